//! The four operations and integer powers. A result has the precision of its longest operand.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

use rug::float::Round;
use rug::ops::AssignRound;
use rug::{Float, Integer, Rational};

use crate::ball::RADIUS_BITS;
use crate::{Ball, Bits};

/// An upper bound on the size of `value`, with few bits.
pub(crate) fn above<T>(value: T) -> Float
where
    Float: AssignRound<T, Round = Round, Ordering = Ordering>,
{
    Float::with_val_round(RADIUS_BITS, value, Round::AwayZero).0.abs()
}

/// The most that rounding to nearest can have moved `mid`.
pub(crate) fn rounding_error(mid: &Float) -> Float {
    above(mid) >> mid.prec()
}

fn above_sum(a: &Float, b: &Float) -> Float {
    above(a + b)
}

impl Ball {
    /// `value` rounded to `precision`, give or take `error` and that rounding.
    pub(crate) fn rounded<T>(precision: u32, value: T, error: &Float) -> Self
    where
        Float: AssignRound<T, Round = Round, Ordering = Ordering>,
    {
        let (mid, rounding) = Float::with_val_round(precision, value, Round::Nearest);
        if rounding == Ordering::Equal {
            return Self::new(mid, error);
        }
        let rad = above_sum(&rounding_error(&mid), error);
        Self::new(mid, &rad)
    }

    /// An integer, rounded to `precision` if it is longer.
    pub fn from_integer(value: &Integer, precision: Bits) -> Self {
        Self::rounded(precision.0.max(1), value, &Float::new(RADIUS_BITS))
    }

    /// A fraction, rounded to `precision`.
    pub fn from_rational(value: &Rational, precision: Bits) -> Self {
        Self::rounded(precision.0.max(1), value, &Float::new(RADIUS_BITS))
    }

    /// The same number with a midpoint of `precision` bits, which later operations then work at.
    pub fn with_precision(&self, precision: Bits) -> Self {
        Self::rounded(precision.0.max(1), self.mid(), self.rad())
    }

    /// The same midpoint, with `error` added to the radius.
    pub fn widened(&self, error: &Float) -> Self {
        Self::new(self.mid().clone(), &above(self.rad() + &*error.as_abs()))
    }

    /// A ball that contains both, and all between them.
    pub fn hull(&self, other: &Self) -> Self {
        let half_gap = above(self.mid() - other.mid()) >> 1u32;
        let error = above(&half_gap + &self.rad().clone().max(other.rad()));
        let doubled =
            Self::rounded(self.joint_precision(other), self.mid() + other.mid(), &(error << 1u32));
        Self::new(doubled.mid().clone() >> 1u32, &(above(doubled.rad()) >> 1u32))
    }

    /// Whether the two may be the same number.
    pub fn overlaps(&self, other: &Self) -> bool {
        (self - other).contains_zero()
    }

    /// Whether neither the midpoint nor the radius has overflowed.
    pub fn is_finite(&self) -> bool {
        self.mid().is_finite() && self.rad().is_finite()
    }

    /// A lower and an upper bound.
    pub fn bounds(&self) -> (Float, Float) {
        let precision = self.mid().prec().max(RADIUS_BITS);
        (
            Float::with_val_round(precision, self.mid() - self.rad(), Round::Down).0,
            Float::with_val_round(precision, self.mid() + self.rad(), Round::Up).0,
        )
    }

    /// The absolute value.
    pub fn abs(&self) -> Self {
        Self::new(self.mid().clone().abs(), self.rad())
    }

    /// The quotient, unless the divisor may be zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if divisor.contains_zero() {
            return None;
        }
        let size = divisor.mid().as_abs();
        let least = Float::with_val_round(RADIUS_BITS, &*size - divisor.rad(), Round::Down).0;
        let size = Float::with_val_round(RADIUS_BITS, &*size, Round::Down).0;
        let quotient = above(&above(self.mid()) / &size);
        let spread = above(&above(&quotient * divisor.rad()) + self.rad());
        let error = above(&spread / &least);
        Some(Self::rounded(self.joint_precision(divisor), self.mid() / divisor.mid(), &error))
    }

    /// An integer power. The zeroth power is 1.
    pub fn pow(&self, exponent: u32) -> Self {
        let mut power = Self::exact(Float::with_val(self.mid().prec(), 1));
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power = &power * self;
            }
        }
        power
    }

    fn joint_precision(&self, other: &Self) -> u32 {
        self.mid().prec().max(other.mid().prec())
    }
}

impl Add for &Ball {
    type Output = Ball;

    fn add(self, other: Self) -> Ball {
        let error = above(self.rad() + other.rad());
        Ball::rounded(self.joint_precision(other), self.mid() + other.mid(), &error)
    }
}

impl Sub for &Ball {
    type Output = Ball;

    fn sub(self, other: Self) -> Ball {
        let error = above(self.rad() + other.rad());
        Ball::rounded(self.joint_precision(other), self.mid() - other.mid(), &error)
    }
}

impl Mul for &Ball {
    type Output = Ball;

    fn mul(self, other: Self) -> Ball {
        let reach = above(&above(self.mid()) + self.rad());
        let error = above(&above(&reach * other.rad()) + &above(&above(other.mid()) * self.rad()));
        Ball::rounded(self.joint_precision(other), self.mid() * other.mid(), &error)
    }
}

impl Neg for &Ball {
    type Output = Ball;

    fn neg(self) -> Ball {
        Ball::new(-self.mid().clone(), self.rad())
    }
}
