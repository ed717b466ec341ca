//! Decimal expansions that show only digits that are right.

use rug::Float;
use rug::float::Round;

use crate::{Ball, Digits};

/// A ball around 2 may hold 1.999... as well as 2.000..., and no precision tells which. The round
/// number is printed when the ball pins it down this many digits further than are shown.
const ROUND_NUMBER_MARGIN: usize = 12;

/// Numbers with more zeros than this after the point are printed with an exponent.
const MAX_LEADING_ZEROS: i32 = 5;

/// The leading digits of a number, cut off and not rounded.
#[derive(Debug, Clone, PartialEq, Eq, derive_more::Display)]
#[display("{text}")]
pub struct Expansion {
    /// Such as `-0.0125` or `1.25e-40`. It is `0` when no digit is known.
    pub text: String,
    /// The significant digits in `text`, all right.
    pub digits: Digits,
}

impl Expansion {
    /// The number `0.DIGITS * 10^exponent`, whose first digit is not zero.
    pub fn new(negative: bool, digits: &str, exponent: i32) -> Self {
        let sign = if negative { "-" } else { "" };
        let text = match usize::try_from(exponent) {
            _ if digits.is_empty() => "0".to_owned(),
            Ok(whole) if whole > 0 && whole < digits.len() => {
                format!("{sign}{}.{}", &digits[..whole], &digits[whole..])
            }
            Ok(whole) if whole == digits.len() => format!("{sign}{digits}."),
            _ if (-MAX_LEADING_ZEROS..=0).contains(&exponent) => {
                let zeros = "0".repeat(exponent.unsigned_abs() as usize);
                format!("{sign}0.{zeros}{digits}")
            }
            _ => format!("{sign}{}.{}e{}", &digits[..1], &digits[1..], exponent - 1),
        };
        Self { text, digits: Digits(digits.len() as u32) }
    }
}

fn leading_digits(x: &Float, count: usize) -> (String, i32) {
    let (_, digits, exponent) = x.to_sign_string_exp_round(10, Some(count), Round::Zero);
    (digits, exponent.unwrap_or(0))
}

impl Ball {
    /// Whether every number in the ball begins with the same `digits` significant digits.
    pub fn settles(&self, digits: Digits) -> bool {
        let (low, high) = self.abs().bounds();
        let count = digits.0.max(1) as usize;
        low > 0 && self.is_finite() && leading_digits(&low, count) == leading_digits(&high, count)
    }

    /// Up to `most` significant digits: those that every number in the ball begins with.
    pub fn decimal(&self, most: Digits) -> Expansion {
        if !self.is_finite() || self.contains_zero() || most.0 == 0 {
            return Expansion::new(false, "", 0);
        }
        let known = self.accuracy().to_digits().0 as usize;
        let most = (most.0 as usize).min(known + 1);
        let (low, high) = self.abs().bounds();
        let (low, low_exponent) = leading_digits(&low, most);
        let (high, exponent) = leading_digits(&high, most);
        let shared = match low_exponent == exponent {
            true => (low.bytes().zip(high.bytes()).take_while(|(a, b)| a == b)).count(),
            false => 0,
        };
        let count = shared.max(known.saturating_sub(ROUND_NUMBER_MARGIN).min(most));
        Expansion::new(self.mid().is_sign_negative(), &high[..count], exponent)
    }
}
