//! What `identify` finds.

use ramanujan_formulas::Equation;
use ramanujan_numbers::Digits;
use ramanujan_relations::{Evidence, Shape, Statement};

/// How far a finding can be trusted, from least to most. `docs/researchers.md` gives the odds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs)]
pub enum Trust {
    Guess,
    Likely,
    Strong,
    Confirmed,
    /// No search found it, but a library implies it.
    Recalled,
    Exact,
}

/// A relation on an input, or a guess at one.
#[derive(Debug, Clone)]
pub struct Finding {
    /// The relation on the inputs' names.
    pub shown: Statement,
    /// The same, solved for an input where that is possible.
    pub equation: Equation,
    /// The relation on the inputs' own texts, unless it only restates them.
    pub statement: Option<Statement>,
    /// How well it holds.
    pub evidence: Evidence,
    /// How far it can be trusted.
    pub trust: Trust,
}

/// An input: what findings call it, its key, its leading digits, and how many it has if they end.
#[derive(Debug, Clone)]
#[allow(missing_docs)]
pub struct Subject {
    pub name: String,
    pub key: String,
    pub value: String,
    pub digits: Option<Digits>,
}

/// All that `identify` has to say.
#[derive(Debug, Clone)]
pub struct Report {
    /// The inputs.
    pub inputs: Vec<Subject>,
    /// The relations, best first.
    pub relations: Vec<Finding>,
    /// Fits that the digits do not bear out, for inputs that have no relation.
    pub guesses: Vec<Finding>,
    /// The searches that found nothing, each as a phrase.
    pub ruled_out: Vec<String>,
    /// What else the reader should know, each as a sentence.
    pub notes: Vec<String>,
    /// False if the time ran out.
    pub complete: bool,
    /// The highest degree and order that were asked for.
    pub limit: Shape,
}
