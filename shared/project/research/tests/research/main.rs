//! `identify` and `check`, against values and formulas from the paper, MPFR and mpmath.

mod check;
mod identify;
mod literature;
mod paper;
mod random;

use ramanujan_research::{Checked, Identification, Input, Query};

fn inputs(texts: &[&str]) -> Vec<Input> {
    texts.iter().map(|text| Input::parse(text).unwrap()).collect()
}

fn query(values: &[&str]) -> Query {
    Query { inputs: inputs(values), ..Query::default() }
}

fn identified(values: &[&str]) -> Identification {
    ramanujan_research::identify(&query(values)).unwrap()
}

fn equations(found: &Identification) -> Vec<&str> {
    found.relations.iter().map(|answer| answer.relation.equation.as_str()).collect()
}

fn checked(equation: &str) -> Checked {
    ramanujan_research::check(equation, None, None).unwrap_or_else(|e| panic!("{equation}: {e}"))
}

/// Asserts that the best answer says that `x` is `expected`, in whatever words.
#[track_caller]
fn assert_names(found: &Identification, expected: &str) {
    let best = equations(found).first().and_then(|equation| equation.strip_prefix("x = "));
    let best = best.unwrap_or_else(|| panic!("not solved as {expected}: {found:#?}"));
    assert!(checked(&format!("{best} = {expected}")).holds, "{best} is not {expected}");
}
