//! Numbers that are known only by their digits.

use std::f64::consts::LOG2_10;
use std::fmt;

use ramanujan_numbers::{Ball, Bits, Digits, Expansion};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::doubt::Doubt;

/// Up to this many digits, a decimal inside a larger expression is exact, as in `sqrt(0.5)`.
/// So few digits could never identify a constant.
pub(crate) const EXACT_DIGITS: usize = 3;

/// A decimal expansion without its sign. Its last digit may have been rounded or cut off, so it
/// stands for any number within one unit of that place. Zeros that pad it, and the digits that a
/// binary number has beyond its precision, stay in its text but do not count.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Decimal {
    /// Without leading zeros, so empty for zero.
    digits: String,
    /// The power of ten of the last digit.
    exponent: i32,
    /// Why its last digits are not real, if they are not.
    doubt: Option<Doubt>,
}

impl Decimal {
    pub(crate) fn new(digits: &str, exponent: i32) -> Self {
        let digits = digits.trim_start_matches('0');
        Self { digits: digits.to_owned(), exponent, doubt: Doubt::of(digits, exponent) }
    }

    /// Up to `count` digits of the size of a number.
    pub(crate) fn of(value: &Ball, count: Digits) -> Self {
        let count = count.min(value.accuracy().to_digits()).0.max(1) as usize;
        let (_, digits, point) = value.mid().to_sign_string_exp(10, Some(count));
        Self::new(&digits, point.unwrap_or(0) - digits.len() as i32)
    }

    /// The significant digits that were typed, and are real.
    pub fn digits(&self) -> Digits {
        Digits(self.real().len() as u32)
    }

    fn real(&self) -> &str {
        &self.digits
            [..self.digits.len() - self.doubt.map_or(0, |doubt| doubt.spoiled(self.exponent))]
    }

    /// Why fewer digits count than were typed, as a sentence.
    pub fn remark(&self) -> Option<String> {
        Some(self.doubt?.remark(self.expansion(false, Digits(8)), self.digits()))
    }

    /// The relative accuracy of [`Self::ball`] at its best.
    pub fn accuracy(&self) -> Bits {
        if let Some(Doubt::Binary(bits, _)) = self.doubt {
            return self.ball(Bits(2 * bits)).accuracy();
        }
        let (head, tail) = self.real().split_at(self.real().len().min(15));
        let log2 = head.parse().map_or(0.0, f64::log2) + tail.len() as f64 * LOG2_10;
        Bits((log2 - 1e-6) as u32)
    }

    /// The number that has these digits and then only zeros.
    pub fn face_value(&self) -> Rational {
        let mantissa: Integer = self.digits.parse().unwrap_or_default();
        let scale = Integer::from(10).pow(self.exponent.unsigned_abs());
        match self.exponent < 0 {
            true => Rational::from((mantissa, scale)),
            false => Rational::from(mantissa * scale),
        }
    }

    /// How far the last digit is from the point, on either side.
    pub(crate) fn places(&self) -> u32 {
        self.exponent.unsigned_abs()
    }

    /// Its digits as an integer, and the power of ten of the last.
    pub(crate) fn scientific(&self) -> (Integer, i32) {
        (self.digits.parse().unwrap_or_default(), self.exponent)
    }

    /// Every number that it may stand for, with a midpoint of `precision` bits.
    pub fn ball(&self, precision: Bits) -> Ball {
        if let Some(Doubt::Binary(_, error)) = self.doubt {
            return Ball::from_rational(&self.face_value(), precision)
                .widened(&(Float::with_val(2, 1) << error));
        }
        let needed = precision.to_digits().0 as usize + 2;
        let kept = &self.digits[..self.real().len().min(needed)];
        let exponent = self.exponent + (self.digits.len() - kept.len()) as i32;
        let mantissa = Ball::from_integer(&kept.parse().unwrap_or_default(), precision);
        // Cutting digits off here can add to the doubt about the last typed one.
        let doubt = if kept.len() < self.real().len() { 2 } else { 1 };
        let mantissa = mantissa.widened(&Float::with_val(2, doubt));
        let scale = Ball::from_integer(&10.into(), precision).pow(exponent.unsigned_abs());
        match exponent < 0 {
            true => mantissa.checked_div(&scale).expect("a power of ten is not zero"),
            false => &mantissa * &scale,
        }
    }

    /// Up to `most` of the real digits.
    pub fn expansion(&self, negative: bool, most: Digits) -> Expansion {
        let shown = &self.digits[..self.real().len().min(most.0 as usize)];
        Expansion::new(negative, shown, self.exponent + self.digits.len() as i32)
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self.digits.is_empty() {
            true => format!("0.e{}", self.exponent),
            false => {
                Expansion::new(false, &self.digits, self.exponent + self.digits.len() as i32).text
            }
        };
        // Without the dots, a short one would read back as exact.
        let dots = if self.digits.len() <= EXACT_DIGITS { "..." } else { "" };
        write!(f, "{text}{dots}")
    }
}
