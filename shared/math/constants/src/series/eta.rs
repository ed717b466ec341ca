//! The L-function of an eta quotient, the product of `eta(d tau)^e` over some levels d.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};
use rug::ops::Pow;
use rug::{Integer, Rational};

use super::growth::{number, power};
use super::job::Job;
use super::mellin::{Bound, Pair, Theta, precision, step};
use crate::error::undefined;
use crate::{Error, Evaluate, obstacle};

/// The largest common multiple of the levels.
const MAX_LEVEL: u32 = 10_000;
/// The largest size of an exponent, and the largest common denominator of them all.
const MAX_EXPONENT: u32 = 1_000;

/// The exponent of each level.
struct Quotient(BTreeMap<u32, Rational>);

impl Quotient {
    fn read(job: &Job, levels: &[Formula], exponents: &[Formula]) -> Result<Self, Error> {
        let (mut factors, mut multiple) = (BTreeMap::<u32, Rational>::new(), Integer::from(1));
        for (level, exponent) in levels.iter().zip(exponents) {
            let level = job.integer(level).filter(|level| *level > 0);
            let (level, exponent) = level
                .zip(exponent.exact(job.budget)?)
                .ok_or_else(|| undefined(job.special, obstacle::QUOTIENT))?;
            multiple.lcm_mut(&level);
            if multiple > MAX_LEVEL {
                return Err(Error::past("the common multiple of the levels", MAX_LEVEL.into()));
            }
            *factors.entry(level.to_u32_wrapping()).or_default() += exponent;
        }
        factors.retain(|_, exponent| *exponent != 0);
        let quotient = Self(factors);
        let is_large = |exponent: &Rational| *exponent.as_abs() > MAX_EXPONENT;
        if quotient.0.values().any(is_large) || quotient.denominator() > MAX_EXPONENT {
            let what = "the size or the common denominator of the exponents";
            return Err(Error::past(what, MAX_EXPONENT.into()));
        }
        Ok(quotient)
    }

    fn denominator(&self) -> Integer {
        self.0.values().fold(Integer::from(1), |all, exponent| all.lcm(exponent.denom()))
    }

    fn with_levels(&self, change: impl Fn(u32) -> u32) -> Self {
        Self(self.0.iter().map(|(&level, exponent)| (change(level), exponent.clone())).collect())
    }

    /// The sum of the exponents, each times a function of its level.
    fn weighted(&self, weight: impl Fn(u32) -> Rational) -> Rational {
        self.0.iter().map(|(&level, exponent)| weight(level) * exponent).sum()
    }

    /// Whether it grows without bound towards the fractions with this denominator.
    fn has_pole(&self, cusp: u32) -> bool {
        self.weighted(|level| (Integer::from(cusp).gcd_u(level).square(), level).into()) < 0
    }

    /// The first coefficients of the product, from its logarithmic derivative.
    fn coefficients(&self, job: &Job, count: usize, bits: Bits) -> Result<Vec<Ball>, Error> {
        let denominator = self.denominator();
        let (size, length) = (count as f64, 2.0 * count as f64 * denominator.to_f64().log2());
        job.charge(size * size * (1.0 + length / 1000.0) / 40.0, Bits(0))?;
        let mut slopes = vec![0i64; count];
        for (&level, exponent) in &self.0 {
            let whole = Rational::from(exponent * &denominator).numer().to_i64_wrapping();
            for part in (level as usize..count).step_by(level as usize) {
                (part..count).step_by(part).for_each(|n| slopes[n] -= whole * part as i64);
            }
        }
        // The n-th coefficient is an integer over the denominator to the power 2n.
        let mut scaled = vec![denominator.clone().pow(2 * count as u32)];
        for n in 1..count {
            let mut sum = Integer::new();
            scaled.iter().rev().zip(&slopes[1..]).for_each(|(a, &slope)| sum += a * slope);
            scaled.push(sum.div_exact(&(denominator.clone() * n)));
        }
        let unit = Ball::from_rational(&Rational::from((1, &scaled[0])), bits);
        let rest = scaled[1..].iter().map(|a| &Ball::from_integer(a, bits) * &unit);
        Ok([number(1, bits)].into_iter().chain(rest).collect())
    }

    fn theta(&self, job: &Job, level: u32, step: &Ball) -> Result<Theta, Error> {
        // This is Cauchy's estimate, since the generating function of partitions is below
        // exp(pi^2/(6h)) on the circle of radius exp(-h).
        let sizes = self.0.iter().map(|(&d, exponent)| exponent.to_f64().abs() / f64::from(d));
        let (bound, bits) = (Bound(PI * PI / 6.0 * sizes.sum::<f64>()), precision(job));
        let coefficients = self.coefficients(job, bound.length(level.into(), bits), bits)?;
        let order = self.weighted(|level| (level, 24).into());
        Ok(Theta { coefficients, bound, order, step: step.clone() })
    }
}

/// The value, from s, the levels and as many exponents.
pub(super) fn l_value(job: &Job, s: &Formula, lists: &[Formula]) -> Result<Ball, Error> {
    let (levels, exponents) = lists.split_at(lists.len() / 2);
    let (typed, bits) = (Quotient::read(job, levels, exponents)?, precision(job));
    let common = typed.0.keys().fold(Integer::new(), |all, &d| all.gcd_u(d)).to_u32_wrapping();
    if common == 0 {
        return Err(undefined(job.special, "the quotient is constant, so it has no L-function"));
    }
    let quotient = typed.with_levels(|d| d / common);
    let level = quotient.0.keys().fold(Integer::from(1), |all, &d| all.lcm_u(d)).to_u32_wrapping();
    if (1..=level).any(|cusp| level.is_multiple_of(cusp) && quotient.has_pole(cusp)) {
        let reason = "the quotient has a pole at a cusp, so it has no L-function";
        return Err(undefined(job.special, reason));
    }
    let edge = || undefined(job.special, obstacle::EDGE);
    let step = step(level.into(), bits).ok_or_else(edge)?;
    // Each factor turns by eta(i/t) = sqrt(t) eta(it).
    job.charge(400.0 * quotient.0.len() as f64, bits)?;
    let logarithm = quotient.0.iter().try_fold(number(0, bits), |sum, (&d, exponent)| {
        let base = Ball::from_rational(&(level, d * d).into(), bits).ln()?;
        Some(&sum + &(&base * &Ball::from_rational(&(exponent.clone() / 4u32), bits)))
    });
    let factor = logarithm.and_then(|logarithm| logarithm.exp()).ok_or_else(edge)?;
    let form = quotient.theta(job, level, &step)?;
    let image = quotient.with_levels(|d| level / d).theta(job, level, &step)?;
    let weight = quotient.weighted(|_| (1, 2).into());
    let value = Pair { forms: [&form, &image], factor, weight }.l_value(job, s)?;
    Ok(&value * &power(&number(common.into(), bits), &-&job.value(s, bits)?).ok_or_else(edge)?)
}
