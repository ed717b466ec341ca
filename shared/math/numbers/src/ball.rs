//! A midpoint and a radius.

use rug::Float;
use rug::float::Round;

use crate::Bits;

/// A radius is only an upper bound, so it needs few bits.
pub(crate) const RADIUS_BITS: u32 = 32;
/// Bits of the midpoint kept beyond the accuracy, so that rounding it stays inside the radius.
const GUARD_BITS: u32 = 32;

/// A real number known to lie within `rad` of `mid`.
#[derive(Debug, Clone, PartialEq)]
pub struct Ball {
    mid: Float,
    rad: Float,
}

impl Ball {
    /// The number within `rad` of `mid`. The radius is rounded up.
    pub fn new(mid: Float, rad: &Float) -> Self {
        let rad = Float::with_val_round(RADIUS_BITS, &*rad.as_abs(), Round::Up).0;
        Self { mid, rad }
    }

    /// Exactly `mid`.
    pub fn exact(mid: Float) -> Self {
        Self::new(mid, &Float::new(RADIUS_BITS))
    }

    /// The number within `|mid| * 2^-accuracy` of `mid`.
    pub fn with_accuracy(mid: Float, accuracy: Bits) -> Self {
        let rad = mid.clone() >> accuracy.0;
        Self::new(mid, &rad)
    }

    /// The best estimate of the number.
    pub fn mid(&self) -> &Float {
        &self.mid
    }

    /// A bound on the error of [`Self::mid`].
    pub fn rad(&self) -> &Float {
        &self.rad
    }

    /// Whether it holds nothing but one integer.
    #[doc(hidden)]
    pub fn is_whole(&self) -> bool {
        self.rad().is_zero() && self.mid().is_integer()
    }

    /// Whether the number may be zero.
    pub fn contains_zero(&self) -> bool {
        *self.mid.as_abs() <= self.rad
    }

    /// The relative accuracy, `log2(|mid| / rad)` rounded down: 0 if the number may be zero, and
    /// `u32::MAX` if it is exact.
    pub fn accuracy(&self) -> Bits {
        if self.rad.is_zero() {
            return Bits(u32::MAX);
        }
        // Rounding the radius up must not cost `with_accuracy` a whole bit.
        let size = Float::with_val_round(RADIUS_BITS, &*self.mid.as_abs(), Round::Up).0;
        let ratio = Float::with_val_round(RADIUS_BITS, size / &self.rad, Round::Down).0;
        Bits(ratio.get_exp().map_or(0, |exp| (exp - 1).max(0) as u32))
    }

    /// A ball around this one that is accurate to at most `accuracy`.
    pub fn capped(&self, accuracy: Bits) -> Self {
        let kept = accuracy.0.saturating_add(GUARD_BITS);
        if self.accuracy() > accuracy {
            Self::with_accuracy(Float::with_val(kept, self.mid()), accuracy)
        } else {
            self.clone()
        }
    }
}
