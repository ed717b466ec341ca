//! The two units of precision.

use std::f64::consts::{LOG2_10, LOG10_2};

use rug::Float;
use serde::{Deserialize, Serialize};

/// A count of significant binary digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Serialize, Deserialize, schemars::JsonSchema, derive_more::Display)]
#[serde(transparent)]
#[display("{_0} bits")]
pub struct Bits(pub u32);

/// A count of significant decimal digits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Serialize, Deserialize, schemars::JsonSchema, derive_more::Display)]
#[serde(transparent)]
#[display("{_0} digits")]
pub struct Digits(pub u32);

/// `log2 |x|`, also where `x` is beyond the range of a double. For zero it is minus infinity.
pub fn log2_size(x: &Float) -> f64 {
    let (mantissa, exponent) = x.to_f64_exp();
    mantissa.abs().log2() + f64::from(exponent)
}

impl Bits {
    /// The whole decimal digits that these bits hold.
    pub fn to_digits(self) -> Digits {
        Digits((f64::from(self.0) * LOG10_2) as u32)
    }
}

impl Digits {
    /// The fewest bits that hold these digits.
    pub fn to_bits(self) -> Bits {
        Bits((f64::from(self.0) * LOG2_10).ceil() as u32)
    }
}
