//! Expressions and equations in other notations. The library's one parser reads them all.

use std::collections::HashMap;

use pyo3::prelude::*;
use ramanujan_constants::Constant;
use ramanujan_formulas::{Equation, Error, Formula, Names, outside_brackets};
use ramanujan_research::formula_in_sympy;

use crate::patience::aside;

/// The expression, or both sides of the equation.
fn parse(text: &str, names: Names) -> Result<Vec<Formula>, Error> {
    if outside_brackets(text, '=').len() == 1 {
        return Ok(vec![Formula::parse_with(text, names)?]);
    }
    Equation::parse_with(text, names).map(|Equation { left, right }| vec![left, right])
}

/// As [`parse`], with each of `names` as a symbol.
fn parse_symbolic(text: &str, names: &[String]) -> Result<Vec<Formula>, Error> {
    parse(text, &|name| names.iter().find(|known| *known == name).cloned().map(Formula::Variable))
}

#[pyfunction]
pub(crate) fn canonical(py: Python<'_>, text: String) -> PyResult<String> {
    aside(py, move |_| Ok(Constant::parse(&text)?.key().to_owned()))
}

#[pyfunction]
pub(crate) fn latex(py: Python<'_>, text: String, names: Vec<String>) -> PyResult<String> {
    aside(py, move |_| {
        Ok(Vec::from_iter(parse_symbolic(&text, &names)?.iter().map(Formula::latex)).join(" = "))
    })
}

#[pyfunction]
pub(crate) fn sympy_sides(
    py: Python<'_>,
    text: String,
    names: Vec<String>,
) -> PyResult<Vec<String>> {
    aside(py, move |_| {
        Ok(parse_symbolic(&text, &names)?.iter().map(formula_in_sympy).collect::<Result<_, _>>()?)
    })
}

/// The text of each side, with each name replaced by the constant that it stands for.
#[pyfunction]
pub(crate) fn sides(
    py: Python<'_>,
    text: String,
    values: HashMap<String, String>,
) -> PyResult<Vec<String>> {
    aside(py, move |_| {
        let sides = parse(&text, &|name| Formula::parse(values.get(name)?).ok())?;
        Ok(sides.iter().map(Formula::to_string).collect())
    })
}
