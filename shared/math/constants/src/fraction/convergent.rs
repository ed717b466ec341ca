//! How good a fraction is when it is cut off at a given depth.
//!
//! Both errors follow from the determinant of the product and the size of its denominators, so
//! they need few bits however small they are.

use std::f64::consts::LOG10_2;

use ramanujan_formulas::Written;
use ramanujan_numbers::{Ball, Bits, log2_size};
use rug::Float;

use super::RationalFunction;
use super::limit::Limit;
use super::product::{guard_bits, log_determinant, product};
use crate::{Budget, Error};

/// The accuracy that makes an error's logarithm good to several decimals.
const ERROR_BITS: Bits = Bits(24);
/// The accuracy aimed for in the convergent itself.
const VALUE_BITS: u32 = 128;

/// A fraction cut off after some terms. Errors are in decimal places, `-log10` of a difference.
#[derive(Debug, Clone, PartialEq)]
pub struct Convergent {
    /// The last index that was used.
    pub depth: u64,
    /// The value at that depth, to about 38 digits.
    pub value: Ball,
    /// What the asymptotic model predicts for the error.
    pub predicted_error: Option<f64>,
    /// The difference from the convergent before, unless that is infinite. On slow fractions it
    /// is far smaller than the true error.
    pub error_proxy: Option<f64>,
    /// The difference from the limit. It is infinite if they are equal.
    pub true_error: f64,
}

impl Convergent {
    /// An upper bound on the difference from the limit.
    pub fn error_bound(&self) -> Float {
        let exponent = (-self.true_error / LOG10_2).max(f64::from(i32::MIN / 4));
        Float::with_val(53, exponent).exp2() * 1.001
    }
}

/// `log2` of the size of `ball`, if that is known well.
pub(super) fn log2(ball: &Ball) -> Option<f64> {
    let known = !ball.contains_zero() && ball.accuracy() >= ERROR_BITS;
    known.then(|| log2_size(ball.mid()))
}

/// The convergent of a fraction that neither ends nor diverges, without a predicted error.
pub(super) fn convergent(
    f: &RationalFunction,
    limit: &Limit,
    depth: u64,
    budget: &Budget,
) -> Result<Convergent, Error> {
    let terms = 1..depth + 1;
    budget.spend(100.0 * depth as f64)?;
    let next_term = f.at(depth + 1).unwrap_or_default();
    for bits in [VALUE_BITS, 4 * VALUE_BITS, 16 * VALUE_BITS] {
        let precision = bits + guard_bits(f, &terms, bits);
        let matrix = product(f, terms.clone(), precision, budget)?;
        let [a, b, c, d] = matrix.balls(precision);
        let bottom = &c + &d;
        // The tail is 1 + term/beyond, where the convergent has 1.
        let beyond = limit.tail(depth + 2, Bits(bits / 2), budget)?;
        let term = Ball::from_rational(&next_term, Bits(bits));
        let limit_bottom = &(&bottom * &beyond) + &(&c * &term);
        let (Some(value), Some(bottom), Some(term), Some(limit_bottom)) =
            ((&a + &b).checked_div(&bottom), log2(&bottom), log2(&term), log2(&limit_bottom))
        else {
            continue;
        };
        let step = log_determinant(f, terms) - 2.0 * matrix.dropped as f64 - bottom;
        return Ok(Convergent {
            depth,
            value,
            predicted_error: None,
            error_proxy: log2(&c).map(|previous| (previous - step) * LOG10_2),
            true_error: (limit_bottom - step - term) * LOG10_2,
        });
    }
    Err(Error::Undefined {
        expression: format!("C[{}] at depth {depth}", f.text()),
        reason: "it divides by zero there, or its limit is infinite",
    })
}
