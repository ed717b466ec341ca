//! Python's numbers, each with the accuracy that it really has.

use std::f64::consts::LOG10_2;

use pyo3::prelude::*;
use ramanujan_constants::limits::{MAX_BITS, MAX_EXPONENT};
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits, log2_size};
use ramanujan_work::Failure;
use rug::float::Round;
use rug::{Float, Integer};

use crate::patience::aside;

/// A computed number is taken to be off by up to 2 to this power units of its last bit.
const ROUNDING_BITS: u32 = 2;

/// An integer in hexadecimal, a power of two to multiply it by, and its accuracy in bits unless it
/// is exact. Python writes hexadecimal in linear time, and puts no limit on its length.
#[derive(FromPyObject)]
pub(crate) struct Binary(String, i64, Option<u32>);

impl Binary {
    fn accuracy(&self) -> Option<Bits> {
        self.2.map(Bits)
    }

    /// The number as it stands.
    pub(crate) fn value(&self) -> Result<Float, Failure> {
        let Self(mantissa, exponent, _) = self;
        let mantissa = Integer::from_str_radix(mantissa, 16)?;
        let bits = mantissa.significant_bits();
        let size = (*exponent as f64 + f64::from(bits)) * LOG10_2;
        if bits > MAX_BITS.0 || size.abs() > f64::from(MAX_EXPONENT) {
            return Err(format!("a number is past the limit of {MAX_EXPONENT} digits").into());
        }
        Ok(Float::with_val(bits.max(1), mantissa) << *exponent as i32)
    }

    pub(crate) fn ball(&self) -> Result<Ball, Failure> {
        Ok(match self.accuracy() {
            Some(bits) => {
                Ball::with_accuracy(self.value()?, Bits(bits.0.saturating_sub(ROUNDING_BITS)))
            }
            None => Ball::exact(self.value()?),
        })
    }
}

/// A binary number as the parser reads it: a fraction if it is exact, and otherwise a decimal that the
/// true number gives, rounded or cut off.
#[pyfunction]
pub(crate) fn written(py: Python<'_>, number: Binary) -> PyResult<String> {
    aside(py, move |_| {
        let value = number.value()?;
        let Some(bits) = number.accuracy() else {
            return Ok(Formula::number(value.to_rational().unwrap_or_default()).to_string());
        };
        // The end of the ball is cut off at a digit of which the ball spans at most half a unit.
        let leading = (log2_size(&value) * LOG10_2).rem_euclid(1.0);
        let sure = f64::from(bits.0.saturating_sub(ROUNDING_BITS + 2)) * LOG10_2;
        let digits = (sure - leading + 1.0).max(1.0) as usize;
        let negative = value.is_sign_negative();
        let end = number.ball()?.with_precision(Bits(bits.0.saturating_add(32))).abs().bounds().1;
        let (_, digits, exponent) = end.to_sign_string_exp_round(10, Some(digits), Round::Zero);
        let (first, rest) = digits.split_at(1);
        // With a point and an exponent, it is never taken for a whole number.
        let sign = if negative { "-" } else { "" };
        Ok(format!("{sign}{first}.{rest}e{}", exponent.unwrap_or(1) - 1))
    })
}
