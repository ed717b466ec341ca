//! The L-function of an elliptic curve over the rationals, which is that of a form of weight 2.

use std::f64::consts::LN_2;

use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};
use rug::{Integer, Rational};

use super::curve::Curve;
use super::growth::number;
use super::job::Job;
use super::mellin::{Bound, Pair, Theta, precision, step};
use crate::error::undefined;
use crate::rational::length;
use crate::{Error, Evaluate, obstacle};

/// By Hasse's theorem no coefficient a(n) exceeds 2n.
const HASSE: Bound = Bound(0.0);
/// The most bits in a coefficient of a model.
const MAX_COEFFICIENT_BITS: u32 = 1_000;
/// The most coefficients of the series, which take minutes to count.
const MAX_COEFFICIENTS: usize = 1 << 20;
/// The precisions at which the functional equation is tried in turn. The first nearly always decides.
const TRIALS: [Bits; 5] = [Bits(24), Bits(64), Bits(128), Bits(256), Bits(512)];

/// The coefficients that give `bits` at this conductor.
fn coefficients(job: &Job, curve: &Curve, conductor: u64, bits: Bits) -> Result<Vec<i64>, Error> {
    let count = HASSE.length(conductor as f64, bits);
    // Each prime takes a few nanoseconds for each of its residues.
    job.charge((count as f64).powi(2) / (count as f64).ln() / 100.0, Bits(0))?;
    let all = (count <= MAX_COEFFICIENTS).then(|| curve.coefficients(count));
    all.flatten().ok_or_else(|| job.too_slow())
}

fn theta(coefficients: &[i64], conductor: u64, bits: Bits) -> Option<Theta> {
    let needed = coefficients.iter().take(HASSE.length(conductor as f64, bits));
    Some(Theta {
        coefficients: needed.map(|&a| number(a, Bits(0))).collect(),
        bound: HASSE,
        order: Rational::new(),
        step: step(conductor, Bits(bits.0.max(64)))?,
    })
}

/// The signs w for which F(1/t) may be w t^2 F(t), at one t.
fn signs(form: &Theta, bits: Bits) -> Option<Vec<i64>> {
    let ratio =
        |top: u32, bottom: u32| Ball::from_rational(&(top, bottom).into(), Bits(bits.0 + 32));
    let (t, nats) = (ratio(9, 8), f64::from(bits.0) * LN_2);
    let (left, right) = (form.at(&ratio(8, 9), nats)?, &t.pow(2) * &form.at(&t, nats)?);
    Some([1, -1].into_iter().filter(|&w| left.overlaps(&(&right * &number(w, bits)))).collect())
}

/// The conductor and the root number. The true pair passes every test, so it is the last one left.
fn functional_equation(job: &Job, curve: &Curve, mut left: Vec<u64>) -> Result<(u64, i64), Error> {
    for bits in TRIALS {
        let all = coefficients(job, curve, left.iter().copied().max().unwrap_or(1), bits)?;
        let mut passed = Vec::new();
        for &conductor in &left {
            job.charge(5.0 * HASSE.length(conductor as f64, bits) as f64, bits)?;
            let signs = theta(&all, conductor, bits).and_then(|form| signs(&form, bits));
            passed.extend(signs.unwrap_or(vec![1, -1]).into_iter().map(|sign| (conductor, sign)));
        }
        if let [only] = passed[..] {
            return Ok(only);
        }
        left.retain(|&conductor| passed.iter().any(|pair| pair.0 == conductor));
    }
    Err(undefined(job.special, obstacle::CONDUCTOR))
}

/// The value, from s and the five coefficients of a model.
pub(super) fn l_value(job: &Job, s: &Formula, model: &[Formula]) -> Result<Ball, Error> {
    let exact = model.iter().map(|a| a.exact(job.budget)).collect::<Result<Option<Vec<_>>, _>>()?;
    let model: Option<[Rational; 5]> = exact.and_then(|exact| exact.try_into().ok());
    let model = model.ok_or_else(|| undefined(job.special, obstacle::MODEL))?;
    if model.iter().any(|a| length(a) > MAX_COEFFICIENT_BITS) {
        let what = "the count of bits in a coefficient of a curve";
        return Err(Error::past(what, MAX_COEFFICIENT_BITS.into()));
    }
    // The discriminant is factored by trial.
    job.charge(1000.0 * model.iter().map(|a| f64::from(length(a))).sum::<f64>(), Bits(0))?;
    let singular = || undefined(job.special, "the curve is singular");
    let mut curve = Curve::new(model).ok_or_else(singular)?;
    let conductors = curve.minimise().and_then(|all| all.iter().map(Integer::to_u64).collect());
    let conductors = conductors.ok_or_else(|| undefined(job.special, obstacle::CONDUCTOR))?;
    let (conductor, sign) = functional_equation(job, &curve, conductors)?;

    let bits = precision(job);
    if sign < 0 && job.integer(s).is_some_and(|s| s == 1) {
        return Ok(number(0, bits));
    }
    let form = theta(&coefficients(job, &curve, conductor, bits)?, conductor, bits);
    let form = form.ok_or_else(|| undefined(job.special, obstacle::EDGE))?;
    Pair { forms: [&form, &form], factor: number(sign, bits), weight: 2.into() }.l_value(job, s)
}
