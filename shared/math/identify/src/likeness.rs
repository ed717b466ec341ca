//! Whether an equation says what a known relation says, however either is written.
//!
//! Two relations are the same if exact algebra turns each into the other. So `sqrt(8)` is
//! `2*sqrt2`, and `zeta(2)` is `pi^2/6`. A closed form that takes a theorem to reach is another one.

use std::collections::BTreeSet;

use ramanujan_checker::{Reader, Step};
use ramanujan_constants::{Budget, Constant, expanded, has_fraction};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_hypergraph::notation::{Endless, Rewording, reworded};
use ramanujan_relations::Statement;

/// The most work for comparing one equation with all that it is compared with.
const SECONDS: f64 = 2.0;
/// The most ways to put the library's fractions for those of an equation.
const MAX_READINGS: usize = 16;

/// How an equation stands to a known relation, from the weaker to the stronger.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likeness {
    /// It follows from that.
    Follows,
    /// Each follows from the other.
    Same,
}

/// An equation on the fractions as a library has them.
pub struct Reading {
    /// The relation.
    pub statement: Statement,
    /// The most that it can share with a relation: a shifted fraction is not the same one.
    pub at_best: Likeness,
}

/// The ways to read `typed` in a library. `ways` has the rewordings of each of its fractions.
pub fn readings(typed: &Statement, ways: &[Vec<Rewording>]) -> Vec<Reading> {
    let mut choices = vec![Vec::new()];
    for ways in ways.iter().filter(|ways| !ways.is_empty()) {
        let longer =
            ways.iter().flat_map(|way| choices.iter().map(move |c| [&c[..], &[way]].concat()));
        choices = longer.take(MAX_READINGS).collect();
    }
    let reading = |choice: Vec<&Rewording>| {
        let is_shifted = choice.iter().any(|way| way.is_shifted);
        let at_best = if is_shifted { Likeness::Follows } else { Likeness::Same };
        Some(Reading { statement: reworded(typed, choice)?, at_best })
    };
    choices.into_iter().filter_map(reading).collect()
}

/// The fractions of a relation that go on for ever, with those that stand inside a function.
pub fn fractions_within(statement: &Statement) -> Vec<Endless> {
    let members = statement.members();
    let fractions =
        BTreeSet::from_iter(members.iter().flat_map(Formula::parts).filter(|x| x.is_fraction()));
    fractions.into_iter().filter_map(|x| Endless::of(&Constant::of(x.clone()).ok()?)).collect()
}

/// Exact algebra, within one allowance of work.
pub struct Algebra(Budget);

impl Default for Algebra {
    fn default() -> Self {
        Self(Budget::seconds(SECONDS))
    }
}

impl Algebra {
    /// Whether the relation holds by the way that its constants are written.
    pub fn is_identity(&self, statement: &Statement) -> bool {
        self.vanishes(statement, statement.members())
    }

    /// Whether it is an identity, says that a number is rational, or gives a number's own digits. None of
    /// these is new to a library.
    pub fn is_trivial(&self, statement: &Statement) -> bool {
        let (terms, constants) = (statement.polynomial().terms(), statement.members());
        let is_digits =
            matches!(&constants[..], [Formula::Decimal(_), _] | [_, Formula::Decimal(_)])
                && matches!(terms, [one, other] if one.coefficient == 1 && other.coefficient == -1);
        (statement.polynomial().shape().degree == 1 && (constants.len() == 1 || is_digits))
            || self.is_identity(statement)
    }

    fn vanishes(&self, statement: &Statement, constants: Vec<Formula>) -> bool {
        let equation =
            Equation { left: statement.polynomial().at(&constants), right: Formula::number(0) };
        let has_logarithms_alone = || {
            let has_no_fraction = !constants.iter().any(Formula::has_fraction);
            let proof =
                has_no_fraction.then(|| ramanujan_prover::proof_of(&equation, &self.0).ok());
            let is_logarithm = |step: &Step| matches!(step, Step::Logarithm { .. });
            proof.flatten().is_some_and(|proof| proof.certificate.steps.iter().all(is_logarithm))
        };
        Reader(&self.0).meaning(&equation.left).is_ok_and(|value| value.top.is_zero())
            || expanded(&equation).is_ok_and(|expanded| expanded.terms.is_empty())
            || has_logarithms_alone()
    }

    /// Whether `goal` vanishes once `given` is solved for a constant that the two share.
    fn gives(&self, given: &Statement, goal: &Statement) -> bool {
        let solved = given.keys().iter().enumerate().rev().find_map(|(variable, key)| {
            let place = goal.keys().iter().position(|other| other == key)?;
            Some((place, given.polynomial().solution(variable, &given.members())?))
        });
        solved.is_some_and(|(place, value)| {
            let mut constants = goal.members();
            constants[place] = value;
            self.vanishes(goal, constants)
        })
    }

    /// How `typed`, which holds and is no identity, stands to `known`.
    pub fn compare(&self, typed: &Statement, known: &Statement) -> Option<Likeness> {
        let fractions = |statement: &Statement| -> Vec<String> {
            statement.keys().iter().filter(|key| has_fraction(key)).cloned().collect()
        };
        if fractions(typed) != fractions(known) {
            return None;
        }
        // This takes a compound constant apart, as the typed equation has been.
        let known = Statement::of(&known.solved())?;
        if *typed == known {
            return Some(Likeness::Same);
        }
        match (self.gives(&known, typed), self.gives(typed, &known)) {
            (true, true) => Some(Likeness::Same),
            (true, false) => Some(Likeness::Follows),
            // The equation names one of the relation's roots, and its digits say that it is the right one.
            (false, true) if typed.fractions() > 0 => Some(Likeness::Follows),
            (false, _) => None,
        }
    }
}
