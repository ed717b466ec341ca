//! `pslq` and `findpoly`, with the arguments that mpmath's have.

use pyo3::prelude::*;
use ramanujan_constants::limits::MAX_BITS;
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Bits, Digits, log2_size};
use ramanujan_pslq::{Error, MAX_LENGTH};
use ramanujan_research::complex::{self, Complex, Values};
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
    Complex(Binary, Binary),
    Text(String),
}

/// The least precision of the inexact binary numbers, the tolerance as a binary number, and `maxcoeff` in
/// hexadecimal.
#[derive(FromPyObject)]
pub(crate) struct Settings(Option<u32>, Option<Binary>, Option<String>);

enum Parsed {
    Value(Complex),
    Formula(Formula),
}

/// The coefficients in hexadecimal, and whether they beat chance.
type Answer = Option<(Vec<String>, bool)>;

fn formula(text: &str) -> Result<Formula, Failure> {
    let formula = complex::parse(text)?;
    let is_short = formula.decimal().is_some_and(|decimal| decimal.digits() <= SHORT);
    Ok(if is_short && !text.ends_with(['.', '…']) { formula.at_face_value() } else { formula })
}

/// The numbers as balls, and the question for a vector of `length` that is made of them.
fn prepare(
    py: Python<'_>,
    numbers: Vec<Number>,
    length: usize,
    Settings(working, tolerance, limit): Settings,
) -> PyResult<(Vec<Complex>, Question)> {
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
            Number::Binary(x) => Ok(Parsed::Value(Complex::real(x.ball()?))),
            Number::Complex(x, y) => Ok(Parsed::Value(Complex(x.ball()?, y.ball()?))),
            Number::Text(text) => formula(text).map(Parsed::Formula),
        };
        let parsed = numbers.iter().map(parse).collect::<Result<Vec<_>, Failure>>()?;
        let typed = parsed.iter().filter_map(|number| match number {
            Parsed::Formula(formula) => complex::typed(formula),
            Parsed::Value(_) => None,
        });
        let precision = typed.chain(working.map(Bits)).min().unwrap_or(unbounded);
        let budget = ample();
        let mut values = Values::new(precision, &budget);
        let value = |number| match number {
            Parsed::Value(value) => Ok(value),
            Parsed::Formula(formula) => values.of(&formula),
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
pub(crate) fn pslq(
    py: Python<'_>,
    vectors: Vec<Vec<Number>>,
    settings: Settings,
) -> PyResult<Answer> {
    let length = vectors.first().map_or(0, Vec::len);
    if let Some(other) = vectors.iter().find(|vector| vector.len() != length) {
        return Err(invalid(Error::Ragged(length, other.len())));
    }
    let (values, question) =
        prepare(py, vectors.into_iter().flatten().collect(), length, settings)?;
    let vectors = Vec::from_iter(values.chunks(length).map(<[Complex]>::to_vec));
    here(py, |heed| question.answer(&vectors, heed).map(answer).map_err(invalid))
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
    if values[0].is_zero() {
        return Ok(answer(Finding::Relation(vec![1.into(), 0.into()])));
    }
    here(py, |heed| {
        let (Complex(x, y), bits) = (&values[0], Bits(question.precision.0 + GUARD_BITS));
        let x = Complex(x.with_precision(bits), y.with_precision(bits));
        let (mut powers, mut best) = (vec![x.pow(0)], Finding::Nothing);
        for exponent in 1..=degree {
            powers.insert(0, x.pow(exponent));
            match (question.answer(std::slice::from_ref(&powers), heed).map_err(invalid)?, &best) {
                (found @ Finding::Relation(_), _) => return Ok(answer(found)),
                (other, Finding::Nothing) => best = other,
                _ => {}
            }
        }
        Ok(answer(best))
    })
}
