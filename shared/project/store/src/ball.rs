//! A ball as bytes, exactly.
//!
//! A version byte is followed by the midpoint and the radius. Each is a sign byte, then its
//! precision, exponent and mantissa length as little-endian 32-bit numbers, then the mantissa.

use ramanujan_numbers::Ball;
use rug::integer::Order;
use rug::{Float, Integer};

use crate::db::{FromValue, Value};
use crate::{Error, Result};

const VERSION: u8 = 1;
/// Stands in for the sign of an infinite radius.
const INFINITE: u8 = 2;

fn write_float(x: &Float, out: &mut Vec<u8>) {
    let (mantissa, exponent) = x.to_integer_exp().unwrap_or_default();
    let digits = mantissa.to_digits::<u8>(Order::Lsf);
    out.push(if x.is_finite() { u8::from(mantissa.is_negative()) } else { INFINITE });
    out.extend(x.prec().to_le_bytes());
    out.extend(if digits.is_empty() { 0 } else { exponent }.to_le_bytes());
    out.extend((digits.len() as u32).to_le_bytes());
    out.extend(digits);
}

fn read_float(bytes: &mut &[u8]) -> Option<Float> {
    let sign = *bytes.split_off_first()?;
    let mut word = || <[u8; 4]>::try_from(bytes.split_off(..4)?).ok();
    let precision = u32::from_le_bytes(word()?).max(1);
    let exponent = i32::from_le_bytes(word()?);
    let length = u32::from_le_bytes(word()?) as usize;
    let mantissa = Integer::from_digits(bytes.split_off(..length)?, Order::Lsf);
    let size = Float::with_val(precision, mantissa) << exponent;
    Some(match sign {
        0 => size,
        1 => -size,
        _ => Float::with_val(precision, rug::float::Special::Infinity),
    })
}

impl From<&Ball> for Value {
    fn from(ball: &Ball) -> Self {
        let mut bytes = vec![VERSION];
        write_float(ball.mid(), &mut bytes);
        write_float(ball.rad(), &mut bytes);
        Self::Bytes(bytes)
    }
}

impl FromValue for Ball {
    fn from_value(value: Value) -> Result<Self> {
        let read = |bytes: &[u8]| {
            let mut rest = bytes.strip_prefix(&[VERSION])?;
            Some(Ball::new(read_float(&mut rest)?, &read_float(&mut rest)?))
        };
        read(&Vec::from_value(value)?).ok_or_else(|| Error::Corrupt("a constant's value".into()))
    }
}
