//! What a search looks for, what it is sure to find, and what it costs.

use ramanujan_numbers::Bits;
use ramanujan_pslq::{Options, Screen};

use crate::limits::{MAX_MONOMIALS, MAX_PRECISION, MAX_SIZE, MIN_PRECISION};
use crate::{Error, Shape};

/// The relations that a search looks for.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Criteria {
    /// The highest degree and order.
    pub shape: Shape,
    /// The most bits of each value to search with.
    pub precision: Bits,
    /// The least Return on Investment.
    pub min_roi: f64,
}

impl Criteria {
    /// Refuses a search of tuples of `size` constants that is past a limit.
    pub fn check(&self, size: usize) -> Result<(), Error> {
        if !(1..=MAX_SIZE).contains(&size) {
            Err(Error::Size(size))
        } else if self.shape.degree == 0 || self.shape.order == 0 {
            Err(Error::EmptyShape)
        } else if self.shape.monomial_count(size) > MAX_MONOMIALS {
            Err(Error::TooManyMonomials)
        } else if !(MIN_PRECISION..=MAX_PRECISION).contains(&self.precision) {
            Err(Error::Precision(self.precision))
        } else if !(self.min_roi > 0.0 && self.min_roi.is_finite()) {
            Err(Error::Cutoff(self.min_roi))
        } else {
            Ok(())
        }
    }

    pub(crate) fn options(&self) -> Options<'static> {
        Options::new(self.precision, self.min_roi)
    }

    /// A relation that reaches the cutoff is sure to be found if the Euclidean norm of its
    /// coefficients has at most this many bits, and the monomials are of similar size.
    pub fn reach(&self, size: usize) -> Bits {
        let monomials = self.shape.monomial_count(size).clamp(2, 1 << 20) as usize;
        Bits(ramanujan_pslq::reach(monomials, self.precision) as u32)
    }

    /// The kernel is at full speed on constants that are within this factor of 1.
    pub fn ordinary_size(&self, size: usize) -> f64 {
        let bits = self.reach(size).0.clamp(ramanujan_pslq::ORDINARY_SPREAD.0, 1000);
        f64::from((bits / self.shape.order).max(1)).exp2()
    }

    /// Whether the precision is enough to be sure of relations with coefficients of a few bits.
    pub fn is_enough(&self, size: usize) -> bool {
        const FEW_BITS: Bits = Bits(3);
        self.reach(size) >= FEW_BITS && f64::from(self.precision.0) >= 4.0 * self.min_roi
    }
}

/// The time that one core of a current desktop takes for a tuple with no relation.
///
/// Credit is counted from this, so it depends on nothing but its arguments. Fitted to `search` on
/// one Zen 4 core, to within a factor of about two.
pub fn tuple_seconds(monomials: u64, precision: Bits) -> f64 {
    let (m, bits) = (monomials as f64, f64::from(precision.0));
    let per_bit = if Screen::serves(monomials.try_into().unwrap_or(usize::MAX), precision) {
        let cache_misses = 1.0 + (m / 64.0).powi(4);
        (1.2e-9 + 6e-11 * m.powi(2) * (1.0 + m / 2.0) * cache_misses) * (1.0 + bits / 4000.0)
    } else {
        (7e-8 * m + 2.5e-10 * m.powi(3)) * (1.0 + bits / 50_000.0)
    };
    per_bit * bits
}
