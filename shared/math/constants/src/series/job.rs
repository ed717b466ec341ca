//! The work that one value of a series may take.

use std::cell::Cell;

use ramanujan_formulas::{Formula, excerpt};
use ramanujan_numbers::{Ball, Bits};
use rug::Integer;

use crate::budget::multiplication_nanoseconds;
use crate::{Budget, Error, Evaluate};

/// The most multiplications for up to a thousand bits, which take a few seconds. More bits need
/// more terms, so the allowance then grows in proportion.
const MAX_MULTIPLICATIONS: f64 = 2e7;
/// What a multiplication of balls takes beyond that of their midpoints.
const BALL_NANOSECONDS: f64 = 250.0;
/// Enough to tell which region an argument is in.
pub(super) const GLANCE: Bits = Bits(64);

fn nanoseconds(count: f64, bits: Bits) -> f64 {
    count * (BALL_NANOSECONDS + multiplication_nanoseconds(bits.0))
}

/// One value to about `bits`. It has an allowance of its own, so that it is given or refused
/// quickly even if the budget is unlimited.
pub(super) struct Job<'a> {
    pub(super) special: &'a Formula,
    pub(super) bits: Bits,
    pub(super) budget: &'a Budget,
    nanoseconds: Cell<f64>,
}

impl<'a> Job<'a> {
    pub(super) fn new(special: &'a Formula, bits: Bits, budget: &'a Budget) -> Self {
        let count = MAX_MULTIPLICATIONS * (f64::from(bits.0) / 1000.0).max(1.0);
        Self { special, bits, budget, nanoseconds: nanoseconds(count, bits).into() }
    }

    /// Takes `count` multiplications of `bits` bits from the allowance.
    pub(super) fn allow(&self, count: f64, bits: Bits) -> Result<(), Error> {
        self.nanoseconds.set(self.nanoseconds.get() - nanoseconds(count, bits));
        if self.nanoseconds.get() >= 0.0 { Ok(()) } else { Err(self.too_slow()) }
    }

    /// Takes them from the budget too.
    pub(super) fn charge(&self, count: f64, bits: Bits) -> Result<(), Error> {
        self.allow(count, bits)?;
        self.budget.multiply(count, bits.0)
    }

    pub(super) fn too_slow(&self) -> Error {
        Error::TooSlow(excerpt(&self.special.to_string()))
    }

    /// The integer that `formula` is known to be.
    pub(super) fn integer(&self, formula: &Formula) -> Option<Integer> {
        let exact = formula.exact(self.budget).ok()?.or_else(|| {
            let ball = formula.refined(GLANCE, self.budget).ok()?;
            ball.mid().to_rational().filter(|_| ball.rad().is_zero())
        })?;
        exact.is_integer().then(|| exact.into_numer_denom().0)
    }

    /// The value with the full precision, even if it is a short exact number.
    pub(super) fn value(&self, formula: &Formula, bits: Bits) -> Result<Ball, Error> {
        Ok(formula.refined(bits, self.budget)?.with_precision(bits))
    }
}
