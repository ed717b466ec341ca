//! Naming a number.
//!
//! `plan` lists searches, `search` runs one, `structure` tries bases of products, and
//! `retest` retests each hit with every digit that can be had. A hit becomes a relation only if
//! `chance` finds that luck cannot explain it, given how much was tried. A fraction that none of
//! them names goes to the prover. `readout` names the limit of a walk.
//! `likeness` tells whether two relations say the same.
#![doc(hidden)]

mod answer;
mod chance;
pub mod effort;
mod face_value;
mod forms;
mod grading;
mod hit;
pub mod last_digit;
pub mod likeness;
mod long;
mod operand;
mod plan;
mod pool;
mod proof;
mod query;
pub mod readout;
mod retest;
mod search;
mod session;
mod solve;
mod structure;
mod table;
mod weight;

use std::sync::LazyLock;

use ramanujan_constants::Constant;

pub use self::answer::{Finding, Report, Subject, Trust};
pub use self::plan::LIBRARY;
use self::pool::Entry;
pub use self::proof::closed_form;
pub use self::query::{Given, Question};
use self::session::{Aim, Session};

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A constant has no value.
    #[error(transparent)]
    Constant(#[from] ramanujan_constants::Error),
    /// A polynomial or a search is past a limit.
    #[error(transparent)]
    Relation(#[from] ramanujan_relations::Error),
    /// The question makes no sense. The text says why.
    #[error("{0}")]
    Invalid(String),
}

/// Programs that print a double, or that round twice, get up to three last digits wrong.
const DOUBTFUL_BITS: u32 = 10;

/// Looks for relations on the inputs: alone, with the named or given constants, with the
/// library's, and with each other.
pub fn identify(query: &Question) -> Result<Report, Error> {
    query.check()?;
    let mut session = Session::new(query)?;
    let mut irrational = Vec::new();
    for input in 0..query.inputs.len() {
        if session.take_at_face_value(input)? {
            continue;
        } else if let Some(weight) = query.weight {
            session.by_weight(input, weight)?;
        } else if !is_rational(&mut session, input)? {
            identify_irrational(&mut session, input)?;
            irrational.push(input);
        }
    }
    if irrational.len() > 1 {
        let tiers = session.planner()?.together(&irrational);
        session.run(tiers, Aim::Join(&irrational))?;
    }
    Ok(session.finish())
}

/// A number that may be rational relates to everything, so nothing else is tried on it.
fn is_rational(session: &mut Session, input: usize) -> Result<bool, Error> {
    let tier = session.planner()?.rational(input);
    Ok(session.run(vec![tier], Aim::Explain)?.fits)
}

/// Whether the input is a transform of one of some values of functions.
fn is_value(
    session: &mut Session,
    input: usize,
    values: &LazyLock<Vec<Entry>>,
    kind: &str,
) -> Result<bool, Error> {
    if session.is_out_of_time() {
        return Ok(false);
    }
    let functions = session.functions(values)?;
    let tier = session.planner()?.function(input, &functions, kind);
    Ok(session.run(vec![tier], Aim::Explain)?.degree.is_some())
}

/// Whether the input has a form beyond the named constants. The cheapest searches come first.
fn has_structure(session: &mut Session, input: usize) -> Result<bool, Error> {
    let is_found = is_value(session, input, &pool::COMMON, "common functions, such as log(5)")?
        || session.by_structure(input)?
        || session.by_proof(input)?
        || is_value(session, input, &pool::SPECIAL, "special functions, such as zeta(7/2)")?;
    if is_found || session.query.is_brief {
        return Ok(is_found);
    }
    let quartic = session.planner()?.quartic(input);
    Ok(session.run(vec![quartic], Aim::Explain)?.degree.is_some()
        || session.by_rare_structure(input)?)
}

fn identify_irrational(session: &mut Session, input: usize) -> Result<(), Error> {
    let tiers = session.planner()?.algebraic(input);
    let degree = session.run(tiers, Aim::Explain)?.degree;
    let planner = session.planner()?;
    let tiers = match degree {
        _ if planner.has_given_constants() => planner.closed_forms(input),
        Some(..=2) => Vec::new(),
        Some(_) => vec![planner.single(input)],
        None => planner.closed_forms(input),
    };
    let named = session.run(tiers, Aim::Explain)?.degree;
    let is_open = degree.or(named).is_none() && session.query.with.is_empty();
    let is_structured = is_open && has_structure(session, input)?;
    let tier = session.planner()?.library(input);
    let matched = session.run(vec![tier], Aim::Explain)?.degree;

    let is_typed = session.operands[input].constant().and_then(Constant::digits).is_some();
    if is_typed && !is_structured && degree.or(named).or(matched).is_none() {
        let blurred = session.add(session.operands[input].blurred(DOUBTFUL_BITS));
        let planner = session.planner()?;
        let mut tiers = vec![planner.rational(blurred)];
        tiers.extend(planner.algebraic(blurred).into_iter().take(1));
        tiers.push(planner.single(blurred));
        session.run(tiers, Aim::Guess)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The digits are mpmath's.
    #[test]
    fn a_brief_search_knows_special_functions_and_products_of_gamma_values() {
        for (digits, name) in [
            ("0.60500956642915369610387852990987805575991813633914322385036988194296", "zeta(7)"),
            (
                "3.02442182598922186612437690872350202759153650020522772001872820309747",
                "gamma(1/5)",
            ),
        ] {
            let inputs = vec![Given { name: None, constant: Constant::parse(digits).unwrap() }];
            let report = identify(&Question { inputs, is_brief: true, ..Question::default() });
            let equation = report.unwrap().relations[0].equation.to_string();
            assert!(equation.contains(name), "{equation}");
        }
    }
}
