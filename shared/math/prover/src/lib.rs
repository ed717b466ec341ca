//! Searches for proofs of relations on continued fractions.
//!
//! Nothing here has to be trusted. The search guesses freely, with floating point and with PSLQ, and
//! returns a proof only after `ramanujan-checker` has accepted its certificate. Finding none says
//! nothing about whether an equation is true. `docs/proofs.md` describes the methods.

mod classes;
mod classical;
mod euler;
mod explain;
mod family;
mod invariants;
mod kernel;
mod link;
mod logarithms;
mod memo;
mod method;
mod print;
mod released;
mod search;
mod seeds;
mod series;
mod table;
mod telescope;
mod waves;

pub use classes::Classes;
pub use invariants::invariants;
pub use method::Method;
use ramanujan_checker::{Atom, Certificate, Reader, Refusal, Value};
use ramanujan_constants::{Budget, Error, Evaluate};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_numbers::Bits;
pub use released::*;
use search::{Search, Strategy, certify};
#[doc(hidden)]
pub use {euler::is_eulers, explain::Shown, explain::in_words, family::general_formulas};

/// Raised when a release can prove more, so that a library's unproved relations are tried again.
pub const VERSION: u32 = 3;

/// The sides are compared to this many bits first, which spares the search most false equations.
const SCREEN_BITS: Bits = Bits(80);
/// They are compared to this many when there is no proof, to give the better reason.
const REASON_BITS: Bits = Bits(1500);

/// A certificate that the checker has accepted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// The deepest method in it.
    pub method: Method,
    /// The equation and the steps.
    pub certificate: Certificate,
}

/// Why there is no proof.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Unproved {
    /// Digits show that the equation is false.
    #[error("the equation is false: its sides differ")]
    False,
    /// A side has no value.
    #[error(transparent)]
    Undefined(Error),
    /// It may be true.
    #[error("{0}")]
    Unreached(String),
}

impl From<Refusal> for Unproved {
    fn from(refusal: Refusal) -> Self {
        Self::Unreached(refusal.to_string())
    }
}

fn compare(equation: &Equation, bits: Bits, budget: &Budget) -> Result<(), Unproved> {
    let [left, right] = [&equation.left, &equation.right].map(|side| side.evaluate(bits, budget));
    match (left, right) {
        (Ok(left), Ok(right)) if !left.overlaps(&right) => Err(Unproved::False),
        (Err(error), _) | (_, Err(error))
            if !matches!(error, Error::OverBudget | Error::TooSlow(_)) =>
        {
            Err(Unproved::Undefined(error))
        }
        _ => Ok(()),
    }
}

fn search(
    equation: &Equation,
    given: Option<&Equation>,
    strategies: &[Strategy],
    budget: &Budget,
) -> Result<Proof, Unproved> {
    compare(equation, SCREEN_BITS, &Budget::seconds(1.0))?;
    let certificate = certify(equation, given, strategies, budget)?;
    Ok(Proof { method: Method::of(&certificate), certificate })
}

/// Proves an equation.
#[doc(hidden)]
pub fn proof_of(equation: &Equation, budget: &Budget) -> Result<Proof, Unproved> {
    search(equation, None, &Strategy::ALL, budget).map_err(|unproved| match unproved {
        Unproved::Unreached(_) => {
            compare(equation, REASON_BITS, &Budget::seconds(0.5)).err().unwrap_or(unproved)
        }
        other => other,
    })
}

/// Shows that an equation follows from a `given` one, which has a fraction alone on its left.
#[doc(hidden)]
pub fn reduction_of(
    equation: &Equation,
    given: &Equation,
    budget: &Budget,
) -> Result<Proof, Unproved> {
    search(equation, Some(given), &[Strategy::LinksOnly], budget)
}

/// Solves for the unknown after the search has done all that it can with `formula`.
fn rewrite(formula: &Formula, budget: &Budget, strategy: Strategy) -> Result<Equation, Unproved> {
    let (reader, unknown) = (Reader(budget), Atom::Named("x"));
    let goal =
        reader.subtract(&Value::power(unknown.clone(), 1).into(), &reader.meaning(formula)?)?.top;
    let mut search = Search::new(reader, goal, None);
    search.run(strategy);
    let right = print::solution(reader, &print::with_names(reader, search.goal), &unknown)?;
    Ok(Equation { left: formula.clone(), right })
}

/// Finds a closed form for a formula in continued fractions, and proves it.
#[doc(hidden)]
pub fn closed_form_of(formula: &Formula, budget: &Budget) -> Result<(Formula, Proof), Unproved> {
    let itself = Equation { left: formula.clone(), right: formula.clone() };
    compare(&itself, Bits(16), &Budget::seconds(1.0))?;
    let closed = Strategy::ALL.iter().map(|&way| rewrite(formula, budget, way));
    let mut closed = closed.collect::<Result<Vec<_>, _>>()?;
    closed.retain(|equation| !equation.right.has_fraction());
    // A form in named constants is better than one in pFq, and then a short one is.
    closed.sort_by_cached_key(|equation| {
        let has_series =
            equation.right.parts().any(|part| matches!(part, Formula::Hypergeometric(..)));
        (has_series, print::brevity(&equation.right).0)
    });
    closed.dedup();
    let proof = closed.into_iter().find_map(|equation| {
        let proof = search(&equation, None, &Strategy::ALL, budget).ok()?;
        Some((equation.right.substituted(&[]), proof))
    });
    proof.ok_or_else(|| Unproved::Unreached(search::NO_METHOD.into()))
}
