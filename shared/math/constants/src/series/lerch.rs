//! Lerch's transcendent, the sum of `z^n/(n + a)^s` from n = 0.

use std::f64::consts::LN_2;

use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits, log2_size};
use rug::{Float, Integer};

use super::growth::{Growth, cost_of_power, is_zero, number, power, sign};
use super::job::Job;
use super::total::{GUARD_BITS, Series};
use crate::error::{out_of_range, undefined};
use crate::{Error, obstacle};

/// Enough to plan the work.
const ROUGH: Bits = Bits(64);

/// `base^exponent`, as a term of the series.
fn term(job: &Job, base: &Ball, exponent: &Ball) -> Result<Ball, Error> {
    let nearest = Ball::exact(exponent.mid().clone().round());
    power(base, exponent).filter(Ball::is_finite).ok_or_else(|| match sign(base) {
        side if side.is_gt() => out_of_range(),
        side if side.is_lt() && !exponent.overlaps(&nearest) => {
            undefined(job.special, "a term of its series is not real")
        }
        _ if is_zero(base) && sign(exponent).is_lt() => {
            undefined(job.special, "a term of its series divides by zero")
        }
        _ => undefined(job.special, obstacle::EDGE),
    })
}

/// The series, where z is not 1.
pub(super) fn series<'a>(
    job: &'a Job,
    [z, s, a]: [&Formula; 3],
    bits: Bits,
) -> Result<Series<'a>, Error> {
    let (z, exponent, a) = (job.value(z, bits)?, -&job.value(s, bits)?, job.value(a, bits)?);
    // Once n + a is positive, its powers change steadily however large it is.
    let radius = (-a.mid().to_f64()).max(0.0) + exponent.mid().to_f64().max(0.0);
    let mut growth = Growth { power: exponent.clone(), radius, ..Growth::flat(bits) };
    let last = is_zero(&z).then_some(0);
    if last.is_none() {
        let on_the_cut = "its series diverges there, and its continuation is not real";
        growth = growth.in_powers_of(&z, on_the_cut).map_err(|why| undefined(job.special, why))?;
    }
    let (cost, mut scale) = (cost_of_power(&exponent), number(1, bits));
    let terms = Box::new(move |n: i64| {
        let term = &scale * &term(job, &(&a + &number(n, bits)), &exponent)?;
        scale = &scale * &z;
        Ok(vec![term])
    });
    Ok(Series { first: 0, last, growth, cost, terms })
}

/// The sum of the first terms, if s is so large that they are enough.
///
/// For z up to 1, the rest is below its first term and the integral of `(n + a)^-s`. Below -1,
/// where the series diverges, the rest of the continuation is below its first term too.
pub(super) fn leading_terms(job: &Job, [z, s, a]: [&Formula; 3]) -> Result<Option<Ball>, Error> {
    let bits = Bits(job.bits.0 + GUARD_BITS);
    let (order, start) = (job.value(s, ROUGH)?.bounds().0.to_f64(), job.value(a, ROUGH)?.bounds());
    if order <= 2.0 || start.0 <= 0 {
        return Ok(None);
    }
    let z = job.value(z, bits)?;
    let (rate, start) = (log2_size(&z.abs().bounds().1).max(0.0), start.1.to_f64());
    let rest = |n: f64| rate * n - order * (n / start).ln_1p() / LN_2 + (start + n + 1.0).log2();
    let count = (1..=bits.0).find(|&n| rest(n.into()) < -f64::from(bits.0));
    let Some(count) = count.filter(|_| z.bounds().1 <= 1) else { return Ok(None) };
    let (exponent, a) = (-&job.value(s, bits)?, job.value(a, bits)?);
    job.charge(f64::from(count) * cost_of_power(&exponent), bits)?;
    let first = term(job, &a, &exponent)?;
    (1..count)
        .try_fold(first.widened(&(first.abs().bounds().1 >> (bits.0 - 1))), |sum, n| {
            Ok(&sum + &(&z.pow(n) * &term(job, &(&a + &number(n.into(), bits)), &exponent)?))
        })
        .map(Some)
}

/// The value for s = -m and any z but 1. Euler's transformation of the series then ends: it is the
/// sum of `z^k/(1 - z)^(k + 1)` times the k-th difference of `a^m`, for k up to m.
pub(super) fn rational(job: &Job, z: &Formula, m: u32, a: &Formula) -> Result<Ball, Error> {
    let count = f64::from(m) + 1.0;
    let lost = count * (log2_size(job.value(a, ROUGH)?.mid()).max(count.log2()) + 2.0);
    let bits = Bits((job.bits.0 + GUARD_BITS).saturating_add(lost as u32));
    // A subtraction takes far less than a multiplication.
    job.charge(count * (count / 16.0 + 20.0), bits)?;
    let one = Formula::number(1);
    let mut weight = job.value(&(one.clone() / (one - z.clone())), bits)?;
    let (ratio, a) = (&job.value(z, bits)? * &weight, job.value(a, bits)?);
    let mut row: Vec<_> = (0..=m).map(|n| (&a + &number(n.into(), bits)).pow(m)).collect();
    let mut sum = number(0, bits);
    while let Some(first) = row.first() {
        sum = &sum + &(&weight * first);
        weight = &weight * &ratio;
        row = row.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
    }
    Ok(sum)
}

/// The tangent numbers 1, 2, 16, 272 and so on, from Seidel's triangle.
pub(super) fn tangent_numbers() -> impl Iterator<Item = Integer> {
    let mut row = vec![Integer::from(1)];
    let zigzag = std::iter::repeat_with(move || {
        row.push(Integer::new());
        row.reverse();
        let mut sum = Integer::new();
        for entry in &mut row {
            sum += &*entry;
            entry.clone_from(&sum);
        }
        sum
    });
    zigzag.step_by(2)
}

/// Hurwitz's zeta function, which is the value at z = 1, by the Euler-Maclaurin formula.
pub(super) fn hurwitz(job: &Job, s: &Formula, a: &Formula) -> Result<Ball, Error> {
    let order = job.value(s, ROUGH)?;
    let (cost, order, wanted) =
        (cost_of_power(&order), order.mid().to_f64(), f64::from(job.bits.0 + GUARD_BITS));
    // From here on, each correction is at most a ninth of the one before until it is negligible.
    let far = (order.abs() + wanted) / 2.0;
    // Below s = 1 the terms up to there cancel, down to about gamma(1 - s)/(2 pi)^(1 - s).
    let degree = 1.0 - order;
    let lost = if degree > 0.0 { degree * (9.0 * (1.0 + wanted / degree)).log2() } else { 0.0 };
    let bits = Bits((wanted + lost) as u32);
    // This refuses a precision that is out of reach, before any number has it.
    job.allow(degree.max(0.0) * cost, bits)?;

    let whole = |k: i64| number(k, bits);
    let (s, mut x, mut sum) = (job.value(s, bits)?, job.value(a, bits)?, whole(0));
    let (exponent, gap) = (-&s, &s - &whole(1));
    if is_zero(&gap) {
        return Err(undefined(job.special, "its series diverges there"));
    }
    job.charge((far - x.mid().to_f64()).max(0.0) * cost, bits)?;
    while *x.mid() < far {
        sum = &sum + &term(job, &x, &exponent)?;
        x = &x + &whole(1);
    }

    let divided =
        |a: &Ball, b: &Ball| a.checked_div(b).ok_or_else(|| undefined(job.special, obstacle::EDGE));
    let last = term(job, &x, &exponent)?;
    let integral = divided(&(&last * &x), &gap)?;
    sum = &(&sum + &integral) + &divided(&last, &whole(2))?;
    let negligible = Float::with_val(53, &*sum.mid().as_abs()).max(&last.mid().as_abs()) >> bits.0;
    // B(2j)/(2j)! is the j-th tangent number over (2j - 1)! 4^j (4^j - 1), with alternating signs.
    let (mut factor, square) = (divided(&(&last * &s), &(&x * &whole(4)))?, x.pow(2));
    for (j, tangent) in (1u32..).zip(tangent_numbers()) {
        job.charge(12.0 + f64::from(j) / 8.0, bits)?;
        let divisor = Ball::from_integer(&((Integer::from(1) << (2 * j)) - 1u32), bits);
        let correction = divided(&(&factor * &Ball::from_integer(&tangent, bits)), &divisor)?;
        let size = correction.abs().bounds().1;
        if size <= negligible || size <= *sum.rad() {
            return Ok(sum.widened(&(size << 1u32)));
        }
        sum = &sum + &correction;
        let k = i64::from(2 * j);
        let rise = &(&s + &whole(k - 1)) * &(&s + &whole(k));
        factor = divided(&(&factor * &rise), &(&square * &whole(-4 * k * (k + 1))))?;
    }
    Err(job.too_slow())
}
