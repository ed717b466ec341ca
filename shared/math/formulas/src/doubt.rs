//! Digits of a decimal that are not real: zeros that pad it, or the tail of a binary number.

use std::fmt;

use ramanujan_numbers::Digits;
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

/// So many zeros end a true expansion once in 10,000 times, and dropping them then costs little.
const LEAST_PADDING: usize = 4;
/// Digits that are a smaller number than this, but for factors of 2 and 5, are meant exactly.
const LARGEST_EXACT: u32 = 10_000_000;
/// No binary number of these formats has more digits, or a larger power of ten, than this.
const MAX_DIGITS: usize = 1200;
/// The bits of each format, the bits that a number must use, and how many units of the last digit
/// its own last bit must be worth. A random decimal passes at most once in that many times.
const FORMATS: [(u32, u32, u32); 4] =
    [(24, 18, 100_000), (53, 32, 100), (64, 54, 100_000), (113, 65, 100_000)];
/// A computed number is taken to be off by up to 2 to this power units of its last bit.
const ROUNDING_BITS: i32 = 2;

/// Why a decimal has fewer real digits than were typed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Doubt {
    /// So many zeros at its end.
    Padding(usize),
    /// It is a binary number of so many bits, whose error is below 2 to the second number.
    Binary(u32, i32),
}

fn binary(head: &Integer, last: i32, unit: i32) -> Option<Doubt> {
    let ten = |power: i32| Rational::from(10).pow(power);
    let (value, unit) = (ten(last) * head, ten(unit));
    FORMATS.into_iter().filter(|_| !value.is_integer()).find_map(|(bits, least, units)| {
        let nearest = Float::with_val(bits, &value);
        let (mantissa, exponent) = nearest.to_integer_exp()?;
        let is_long = bits - mantissa.find_one(0)? >= least;
        // Programs round the last digit. With many digits to spare it may as well be cut off.
        let spare = (Rational::from(1) << exponent) / &unit;
        let miss = (nearest.to_rational()? - &value).abs() / &unit;
        let fits = spare >= units && (miss.clone() * 2u32 <= 1 || (miss < 1 && spare > 100_000));
        (is_long && fits).then_some(Doubt::Binary(bits, exponent + ROUNDING_BITS))
    })
}

impl Doubt {
    /// What is wrong with these digits, the last of which has this power of ten.
    pub(crate) fn of(digits: &str, exponent: i32) -> Option<Self> {
        let head = digits.trim_end_matches('0');
        let zeros = digits.len() - head.len();
        let last = exponent.checked_add(i32::try_from(zeros).ok()?)?;
        let is_short =
            head.len() <= MAX_DIGITS && exponent.unsigned_abs() as usize <= 2 * MAX_DIGITS;
        let number = || head.parse::<Integer>().ok();
        let padding = || {
            let mut rest = (zeros >= LEAST_PADDING).then(number)??;
            rest.remove_factor_mut(&2.into());
            rest.remove_factor_mut(&5.into());
            // Zeros after the point of a whole number say that it is one.
            (rest >= LARGEST_EXACT && !(exponent < 0 && last >= 0)).then_some(Self::Padding(zeros))
        };
        let exact = (is_short && digits.len() > 12).then(|| binary(&number()?, last, exponent));
        exact.flatten().or_else(padding)
    }

    /// How many of `typed` digits are not real, if the last has this power of ten.
    pub(crate) fn spoiled(self, exponent: i32) -> usize {
        match self {
            Self::Padding(zeros) => zeros,
            Self::Binary(_, error) => {
                ((f64::from(error) * std::f64::consts::LOG10_2).ceil() as i32 - exponent) as usize
            }
        }
    }

    /// A sentence on a decimal that begins like this, and has so many real digits.
    pub(crate) fn remark(self, start: impl fmt::Display, real: Digits) -> String {
        match self {
            Self::Padding(zeros) => format!(
                "{start}... ends in {zeros} zeros, which look like padding, so only its first {real} are used."
            ),
            Self::Binary(bits, _) => format!(
                "{start}... is a binary number of {bits} bits printed in full, so only about {real} of it are used."
            ),
        }
    }
}
