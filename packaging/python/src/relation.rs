//! `pslq` and `findpoly`, with the arguments that mpmath's have.

use pyo3::prelude::*;
use ramanujan_constants::Constant;
use ramanujan_constants::limits::MAX_BITS;
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits, Digits, log2_size};
use ramanujan_pslq::{Error, MAX_LENGTH};
use ramanujan_work::Failure;
use rug::Integer;

use crate::number::Binary;
use crate::patience::{ample, aside, here, invalid};
use crate::tolerance::{Finding, Question};

/// mpmath's tolerance is this share of the precision.
const TOLERATED: f64 = 0.75;
/// A tolerance of 1e-7 or more asks for an approximation, such as 22/7.
const APPROXIMATION_BITS: f64 = 23.26;
/// Keeps the rounding of powers far below the error of the number.
const GUARD_BITS: u32 = 32;
/// Where all numbers are exact, each gets this many digits.
const DIGITS_A_NUMBER: u32 = 40;
/// A decimal of up to this many digits, such as 0.5, is meant exactly.
const SHORT: Digits = Digits(4);

#[derive(FromPyObject)]
pub(crate) enum Number {
    Binary(Binary),
    Text(String),
}

/// The least precision of the inexact binary numbers, the tolerance as a binary number, and `maxcoeff` in
/// hexadecimal.
#[derive(FromPyObject)]
pub(crate) struct Settings(Option<u32>, Option<Binary>, Option<String>);

enum Parsed {
    Ball(Ball),
    Constant(Constant),
}

/// The coefficients in hexadecimal, and whether they beat chance.
type Answer = Option<(Vec<String>, bool)>;

fn constant(text: &str) -> Result<Constant, Failure> {
    let constant = Constant::parse(text)?;
    Ok(match constant.digits() {
        Some((negative, decimal)) if decimal.digits() <= SHORT && !text.ends_with(['.', '…']) => {
            let size = Formula::number(decimal.face_value());
            Constant::of(if negative { -size } else { size })?
        }
        _ => constant,
    })
}

/// The numbers as balls, and the question for a vector of `length` that is made of them.
fn prepare(
    py: Python<'_>,
    numbers: Vec<Number>,
    length: usize,
    Settings(working, tolerance, limit): Settings,
) -> PyResult<(Vec<Ball>, Question)> {
    if !(2..=MAX_LENGTH).contains(&length) {
        return Err(invalid(Error::Length(length)));
    }
    let tolerance = tolerance.map(|tol| tol.value()).transpose().map_err(invalid)?;
    let tolerance = tolerance.map(|tol| -log2_size(&tol));
    let needed = Bits(tolerance.map_or(0, |bits| (bits / TOLERATED) as u32));
    let unbounded = Digits(DIGITS_A_NUMBER * length as u32).to_bits().max(needed);
    if working.map_or(unbounded, Bits) > MAX_BITS {
        return Err(invalid(format!("the precision is past the limit of {MAX_BITS}")));
    }
    let has_text = numbers.iter().any(|number| matches!(number, Number::Text(_)));
    let read = move || {
        let parse = |number: &Number| match number {
            Number::Binary(binary) => Ok(Parsed::Ball(binary.ball()?)),
            Number::Text(text) => constant(text).map(Parsed::Constant),
        };
        let parsed = numbers.iter().map(parse).collect::<Result<Vec<_>, Failure>>()?;
        let typed = parsed.iter().filter_map(|number| match number {
            Parsed::Constant(constant) if constant.is_measured() => constant.max_bits(),
            _ => None,
        });
        let precision = typed.chain(working.map(Bits)).min().unwrap_or(unbounded);
        let value = |number| match number {
            Parsed::Ball(ball) => Ok(ball),
            Parsed::Constant(constant) => constant.evaluate(precision, &ample()),
        };
        Ok::<_, Failure>((parsed.into_iter().map(value).collect::<Result<Vec<_>, _>>()?, precision))
    };
    let (values, precision) =
        if has_text { aside(py, move |_| read()) } else { read().map_err(invalid) }?;
    let question = Question {
        precision,
        tolerance: tolerance.unwrap_or((f64::from(precision.0) * TOLERATED).floor()),
        limit: limit.map(|hex| Integer::from_str_radix(&hex, 16)).transpose().map_err(invalid)?,
        approximates: tolerance.is_some_and(|bits| bits < APPROXIMATION_BITS),
    };
    Ok((values, question))
}

fn answer(finding: Finding) -> Answer {
    let written = |relation: Vec<Integer>| relation.iter().map(|c| c.to_string_radix(16)).collect();
    match finding {
        Finding::Relation(relation) => Some((written(relation), true)),
        Finding::Doubtful(relation) => Some((written(relation), false)),
        Finding::Nothing => None,
    }
}

#[pyfunction]
pub(crate) fn pslq(py: Python<'_>, numbers: Vec<Number>, settings: Settings) -> PyResult<Answer> {
    let length = numbers.len();
    let (values, question) = prepare(py, numbers, length, settings)?;
    here(py, |heed| question.answer(&values, heed).map(answer).map_err(invalid))
}

/// The coefficients begin with that of the highest power.
#[pyfunction]
pub(crate) fn findpoly(
    py: Python<'_>,
    x: Number,
    degree: u32,
    settings: Settings,
) -> PyResult<Answer> {
    let (values, question) = prepare(py, vec![x], degree as usize + 1, settings)?;
    if values[0].mid().is_zero() && values[0].rad().is_zero() {
        return Ok(answer(Finding::Relation(vec![1.into(), 0.into()])));
    }
    here(py, |heed| {
        let x = values[0].with_precision(Bits(question.precision.0 + GUARD_BITS));
        let (mut powers, mut best) = (vec![x.pow(0)], Finding::Nothing);
        for exponent in 1..=degree {
            powers.insert(0, x.pow(exponent));
            match (question.answer(&powers, heed).map_err(invalid)?, &best) {
                (found @ Finding::Relation(_), _) => return Ok(answer(found)),
                (other, Finding::Nothing) => best = other,
                _ => {}
            }
        }
        Ok(answer(best))
    })
}
