//! Derivatives of Hurwitz's zeta function in s. The error is proven.
//!
//! The Euler-Maclaurin formula is applied to power series in the change of s, and Cauchy's estimate
//! on a circle of radius 1 bounds the derivatives of its remainder.

use std::f64::consts::PI;

use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};
use rug::{Float, Integer};

use super::growth::{cost_of_power, is_zero, number, power, times_linear};
use super::job::{GLANCE, Job};
use super::lerch::tangent_numbers;
use super::total::GUARD_BITS;
use crate::error::undefined;
use crate::{Error, obstacle};

/// The highest derivative.
const MAX_ORDER: u32 = 100;

/// How the derivative of some order is had at some s, for any a between 0 and 1.
pub(super) struct Plan {
    order: u32,
    terms: u32,
    corrections: u32,
    /// The binary logarithm of a bound on the remainder.
    rest: f64,
    /// The precision that s and a need.
    pub(super) bits: Bits,
}

impl Plan {
    /// Charges for one value.
    pub(super) fn new(job: &Job, s: &Ball, order: u32) -> Result<Self, Error> {
        let (low, size) = (s.bounds().0.to_f64(), s.abs().bounds().1.to_f64());
        // The derivatives of Riemann's function are about 2^-s.
        let wanted = f64::from(job.bits.0 + GUARD_BITS) + low.max(0.0);
        let far = ((wanted + size) / 2.0 + size).ceil();
        let lost = (2.0 - low).max(0.0) * far.log2() + f64::from(order) * far.ln().log2();
        let bits = Bits((wanted + lost) as u32);
        let each = 150.0 + cost_of_power(s) + 4.0 * f64::from(order) + far / 32.0;
        job.charge(far * each, bits)?;
        // After m corrections the remainder is below 4 |s (s + 1) ... (s + 2m - 1)|/(2 pi)^2m times
        // the integral of x^(-s - 2m) from `far` on.
        let (mut rest, mut corrections) = (3.0 + (2.0 - low) * far.log2(), 0);
        while rest > -wanted || low + 2.0 * f64::from(corrections) < 3.0 {
            corrections += 1;
            let ratio = (size + 2.0 * f64::from(corrections)) / (2.0 * PI * far);
            if ratio >= 1.0 {
                return Err(job.too_slow());
            }
            rest += 2.0 * ratio.log2();
        }
        Ok(Self { order, terms: far as u32, corrections, rest, bits })
    }

    /// None if s may be 1, or a may be 0.
    pub(super) fn value(&self, s: &Ball, a: &Ball) -> Option<Ball> {
        let (whole, exponent) = (|k: i64| number(k, self.bits), -s);
        let (mut x, mut sum) = (a.clone(), whole(0));
        for _ in 0..self.terms {
            let weight = if self.order == 0 { whole(1) } else { (-&x.ln()?).pow(self.order) };
            sum = &sum + &(&power(&x, &exponent)? * &weight);
            x = &x + &whole(1);
        }
        // The rest is x^-s times this series: x/(s - 1), 1/2, and the corrections.
        let inverse = whole(1).checked_div(&(s - &whole(1)))?;
        let geometric = std::iter::successors(Some(&x * &inverse), |c| Some(-&(c * &inverse)));
        let mut series = Vec::from_iter(geometric.take(self.order as usize + 1));
        series[0] = &series[0] + &whole(1).checked_div(&whole(2))?;
        let mut rising = vec![whole(0); series.len()];
        rising[0] = whole(1);
        let (mut scale, square) = (whole(1).checked_div(&(&x * &whole(4)))?, x.pow(2));
        for (j, tangent) in (1..=self.corrections).zip(tangent_numbers()) {
            let k = i64::from(2 * j);
            times_linear(&mut rising, &(s + &whole(k - 2)));
            let divisor = (Integer::from(1) << (2 * j)) - 1u32;
            let [tangent, divisor] = [tangent, divisor].map(|k| Ball::from_integer(&k, self.bits));
            let factor = (&scale * &tangent).checked_div(&divisor)?;
            series.iter_mut().zip(&rising).for_each(|(c, rise)| *c = &*c + &(rise * &factor));
            times_linear(&mut rising, &(s + &whole(k - 1)));
            scale = scale.checked_div(&(&square * &whole(-4 * k * (k + 1))))?;
        }
        // Leibniz's rule for the product, by Horner's scheme in the logarithm.
        let (slope, mut rest, mut factorial) = (-&x.ln()?, whole(0), whole(1));
        for (at, coefficient) in (1..).zip(&series) {
            rest = &(&rest * &slope) + &(coefficient * &factorial);
            factorial = &factorial * &whole((i64::from(self.order) + 1 - at).max(1));
        }
        let error = factorial.bounds().1 * Float::with_val(53, self.rest).exp2();
        Some((&sum + &(&rest * &power(&x, &exponent)?)).widened(&error))
    }
}

/// The derivative of Riemann's function.
pub(super) fn of_zeta(job: &Job, s: &Formula, order: &Formula) -> Result<Ball, Error> {
    let order = job.integer(order).filter(|order| *order >= 0);
    let order = order.ok_or_else(|| undefined(job.special, obstacle::ORDER))?.to_u32();
    let order = order.filter(|&order| order <= MAX_ORDER);
    let order = order.ok_or(Error::past("the order of a derivative", MAX_ORDER.into()))?;
    let plan = Plan::new(job, &job.value(s, GLANCE)?, order)?;
    let (s, one) = (job.value(s, plan.bits)?, number(1, plan.bits));
    let reason = if is_zero(&(&s - &one)) { "it has a pole there" } else { obstacle::EDGE };
    plan.value(&s, &one).ok_or_else(|| undefined(job.special, reason))
}
