//! Between the numbers and polynomials of the mathematics and those of the wire.

use ramanujan_numbers::{Ball, Bits};
use ramanujan_protocol::{BigInt, Claim, Term, Value, limits};
use ramanujan_relations::{self as relations, Polynomial};
use rug::float::Round;
use rug::integer::Order;
use rug::{Float, Integer};

use crate::Error;

/// Mantissa bits beyond the accuracy, so that rounding costs none of it.
const GUARD_BITS: u32 = 8;

/// The wire form of an integer.
pub(crate) fn to_bigint(integer: &Integer) -> BigInt {
    let bytes = integer.signed_bits().div_ceil(8);
    let mut digits = Integer::from(integer.keep_bits_ref(8 * bytes)).to_digits(Order::Lsf);
    digits.resize(bytes as usize, 0);
    BigInt(digits)
}

/// The integer with this wire form.
pub fn to_integer(wire: &BigInt) -> Integer {
    let unsigned = Integer::from_digits(&wire.0, Order::Lsf);
    if wire.0.last().is_some_and(|&top| top >= 0x80) {
        unsigned - (Integer::from(1) << (8 * wire.0.len()))
    } else {
        unsigned
    }
}

/// The value to put in a unit: it contains `ball`, and gives away no more than `bits` of it.
pub fn to_value(ball: &Ball, bits: Bits) -> Result<Value, Error> {
    let bits = bits.min(ball.accuracy()).min(Bits(limits::PRECISION_BITS + 64));
    let mid = Float::with_val(bits.0 + GUARD_BITS, ball.mid());
    let (mantissa, exponent) = (mid.to_integer_exp())
        .filter(|(_, exponent)| exponent.unsigned_abs() <= limits::EXPONENT)
        .filter(|_| !ball.contains_zero())
        .ok_or(Error::Value)?;
    let shift = Float::with_val_round(32, &mid - ball.mid(), Round::AwayZero).0.abs();
    let rad = Float::with_val_round(32, &shift + ball.rad(), Round::Up).0;
    let accuracy = Ball::new(mid, &rad).accuracy().min(bits).0;
    Ok(Value { mantissa: to_bigint(&mantissa), exponent, accuracy })
}

/// The number that a unit's value stands for.
pub fn to_ball(value: &Value) -> Ball {
    let mantissa = to_integer(&value.mantissa);
    let mid = Float::with_val(mantissa.significant_bits().max(2), mantissa) << value.exponent;
    Ball::with_accuracy(mid, Bits(value.accuracy.min(2 * limits::PRECISION_BITS)))
}

/// The claim that `polynomial` vanishes on `members`, which index a unit's values.
pub(crate) fn to_claim(position: u64, members: &[usize], polynomial: &Polynomial) -> Claim {
    let term = |term: &relations::Term| Term {
        coefficient: to_bigint(&term.coefficient),
        exponents: term.exponents.clone(),
    };
    Claim {
        position,
        members: members.iter().map(|&member| member as u32).collect(),
        terms: polynomial.terms().iter().map(term).collect(),
    }
}

/// The polynomial of a claim, with one variable for each of its members.
pub fn polynomial(claim: &Claim) -> Result<Polynomial, relations::Error> {
    let term = |term: &Term| relations::Term {
        coefficient: to_integer(&term.coefficient),
        exponents: term.exponents.clone(),
    };
    Polynomial::new(claim.terms.iter().map(term).collect())
}
