//! The research commands. Each gives the JSON of its namesake on the command line.

use std::num::NonZeroUsize;
use std::time::Duration;

use pyo3::prelude::*;
use ramanujan_constants::limits::MAX_DIGITS;
use ramanujan_constants::{Constant, Stop, decode_text};
use ramanujan_numbers::{Bits, Digits};
use ramanujan_relations::{Evidence, RelationJson};
use ramanujan_research::{self as research, Input, Query, SurveyQuery, WalkQuery};
use ramanujan_work::Failure;
use ramanujan_work::sieve::{Bounds, Survey};
use serde::Serialize;
use serde_json::{Value, json};

use crate::patience::{ample, aside, invalid};

fn answer<T: Serialize>(
    py: Python<'_>,
    work: impl FnOnce(Stop) -> Result<T, Failure> + Send + 'static,
) -> PyResult<String> {
    aside(py, |stop| Ok(serde_json::to_string(&work(stop)?)?))
}

fn within_limits(digits: u32) -> PyResult<Digits> {
    match (1..=MAX_DIGITS.0).contains(&digits) {
        true => Ok(Digits(digits)),
        false => Err(invalid(format!("a number is evaluated to 1 to {MAX_DIGITS}, not {digits}"))),
    }
}

#[pyfunction]
pub(crate) fn evaluate(py: Python<'_>, text: String, digits: u32) -> PyResult<String> {
    let digits = within_limits(digits)?;
    answer(py, move |_| Ok(research::evaluate(&Constant::parse(&text)?, digits, &ample())?))
}

/// The query is the JSON of a [`WalkQuery`].
#[pyfunction]
pub(crate) fn walk(py: Python<'_>, query: &str) -> PyResult<String> {
    let query: WalkQuery = serde_json::from_str(query).map_err(invalid)?;
    within_limits(query.digits.0)?;
    answer(py, move |_| Ok(research::walk(&query, &ample())?))
}

/// The query is the JSON of a [`SurveyQuery`].
#[pyfunction]
pub(crate) fn survey(
    py: Python<'_>,
    query: &str,
    threads: Option<NonZeroUsize>,
) -> PyResult<String> {
    let query: SurveyQuery = serde_json::from_str(query).map_err(invalid)?;
    answer(py, move |stop| {
        Ok(research::Survey::new(&query)?.run(threads, true, &|_| !stop.is_requested())?)
    })
}

#[pyfunction]
pub(crate) fn recurrence(
    py: Python<'_>,
    relation: String,
    lists: Option<[String; 2]>,
    digits: u32,
) -> PyResult<String> {
    let digits = within_limits(digits)?;
    answer(py, move |_| {
        let lists = lists.as_ref().map(|lists| lists.each_ref().map(String::as_str));
        Ok(research::recurrence(&relation, lists, digits, &ample())?)
    })
}

#[pyfunction]
pub(crate) fn guess(py: Python<'_>, file: Vec<u8>, digits: u32) -> PyResult<String> {
    let digits = within_limits(digits)?;
    answer(py, move |_| Ok(research::guess(&file, digits, &ample())?))
}

/// The answer also has `values`: the canonical text of each number that equations call by a name.
#[pyfunction]
pub(crate) fn identify(
    py: Python<'_>,
    values: Vec<String>,
    constants: Vec<String>,
    degree: Option<u32>,
    order: Option<u32>,
    weight: Option<u32>,
    seconds: Option<f64>,
) -> PyResult<String> {
    let time = seconds.map(Duration::try_from_secs_f64).transpose().map_err(invalid)?;
    answer(py, move |_| {
        let inputs = values.iter().map(|text| Input::parse(text)).collect::<Result<_, _>>()?;
        let (texts, weights): (Vec<_>, Vec<_>) =
            constants.iter().map(|text| Query::split_weight(text)).unzip();
        let with = texts.into_iter().map(Input::parse).collect::<Result<_, _>>()?;
        let query = Query { inputs, with, degree, order, time, ..Query::default() };
        let found = research::Identification::of(&query.report_by_weight(weight, weights)?);
        let inputs = found.inputs.iter().map(|input| (&input.name[..], &input.key[..]));
        let given = query.with.iter();
        let given = given.filter_map(|it| Some((it.name.as_deref()?, it.constant.key())));
        let mut answer = serde_json::to_value(&found)?;
        answer["values"] = inputs.chain(given).collect();
        Ok(answer)
    })
}

#[pyfunction]
pub(crate) fn check(py: Python<'_>, equation: String, digits: Option<u32>) -> PyResult<String> {
    answer(py, move |_| Ok(research::check(&equation, digits.map(Digits), None)?))
}

#[pyfunction]
pub(crate) fn prove(py: Python<'_>, statement: String) -> PyResult<String> {
    answer(py, move |_| Ok(research::prove(&statement)?))
}

#[pyfunction]
pub(crate) fn verify(py: Python<'_>, certificate: Vec<u8>) -> PyResult<String> {
    answer(py, move |_| Ok(research::verify(&decode_text(&certificate)?)?))
}

#[pyfunction]
pub(crate) fn sieve(
    py: Python<'_>,
    template: String,
    ranges: Vec<String>,
    all: bool,
    threads: Option<NonZeroUsize>,
) -> PyResult<String> {
    answer(py, move |stop| {
        let ranges =
            ranges.iter().map(|range| range.parse()).collect::<Result<Vec<Bounds>, _>>()?;
        Survey::new(&template, &ranges, threads)?.run(all, &|_| !stop.is_requested())
    })
}

/// The relations of a JSON export. Their ids and equations are worked out from their constants and
/// terms, as for an import, and their other fields are passed on.
#[pyfunction]
pub(crate) fn read_export(py: Python<'_>, file: Vec<u8>) -> PyResult<String> {
    answer(py, move |_| {
        let text = decode_text(&file)?;
        let (statements, file) =
            (research::read_export(&text)?, serde_json::from_str::<Value>(&text)?);
        let untested = Evidence { holds: true, precision: Bits(0), roi: 0.0 };
        let relation = |(at, statement)| {
            let mut relation = json!(RelationJson::new(statement, &untested));
            for field in ["precision_bits", "roi", "proof"] {
                relation[field] = file["relations"][at][field].clone();
            }
            relation
        };
        Ok(statements.iter().enumerate().map(relation).collect::<Value>())
    })
}
