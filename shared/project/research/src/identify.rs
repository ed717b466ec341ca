//! Naming a number: the question as it is typed, and the answer as it is printed.

use std::time::Duration;

use ramanujan_constants::{Constant, read_constants};
use ramanujan_formulas::{Equation, Formula, is_reserved, outside_brackets};
use ramanujan_identify::{self as engine, Finding, Given, Question, Report, Trust};
use ramanujan_numbers::{Ball, Digits};
use ramanujan_relations::{Evidence, RelationJson, Statement};
use serde::{Serialize, Serializer};

use crate::Error;

/// A number to identify, or to identify others with.
#[derive(Debug, Clone)]
pub struct Input {
    /// What answers call it.
    pub name: Option<String>,
    /// The number.
    pub constant: Constant,
}

impl Input {
    /// A number from a file, which keeps its name if an equation can hold that.
    pub fn new(name: Option<String>, constant: Constant) -> Self {
        Self { name: name.filter(|name| is_free_word(name)), constant }
    }

    /// Reads `VALUE`, `NAME = VALUE`, or the lines of an entry of the OEIS.
    pub fn parse(text: &str) -> Result<Self, Error> {
        if text.trim_start().starts_with('%') {
            let entry = read_constants(text.as_bytes())
                .map_err(|fault| Error::Invalid(fault.to_string()))?
                .remove(0);
            return Ok(Self::new(entry.name, entry.constant));
        }
        let (name, value) = Self::split(text)?;
        Ok(Self { name: name.map(str::to_owned), constant: Constant::parse(value)? })
    }

    pub(crate) fn split(text: &str) -> Result<(Option<&str>, &str), Error> {
        let [name, _, ..] = outside_brackets(text, '=')[..] else { return Ok((None, text)) };
        let value = &text[name.len() + 1..];
        let name = name.trim();
        if !is_free_word(name) {
            return Err(Error::Invalid(
                "a value is written VALUE or NAME = VALUE, with a word for NAME that means nothing \
                 else. To test an equation, use `check`"
                    .into(),
            ));
        }
        Ok((Some(name), value))
    }
}

fn is_free_word(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_')
        && !is_reserved(name)
}

/// A constant of a project's library.
#[derive(Debug, Clone)]
pub struct Known {
    /// Its canonical text.
    pub key: String,
    /// Its value.
    pub value: Ball,
}

/// A question for [`crate::identify`].
#[derive(Debug, Clone, Default)]
pub struct Query {
    /// The numbers to identify.
    pub inputs: Vec<Input>,
    /// The constants to try them with, in place of the named ones and the library.
    pub with: Vec<Input>,
    /// The highest degree of a relation.
    pub degree: Option<u32>,
    /// The highest order of a relation.
    pub order: Option<u32>,
    /// Further constants, of which an input may be a Moebius transform.
    pub library: Vec<Known>,
    /// About how long to search. What is found by then is returned.
    pub time: Option<Duration>,
}

/// How far an answer can be trusted, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, schemars::JsonSchema)]
#[derive(derive_more::Display)]
#[serde(rename_all = "lowercase")]
#[display("{}", format!("{self:?}").to_lowercase())]
pub enum Confidence {
    /// It fits, but so could chance, or it fits all but the last digits. It is not a relation.
    Guess,
    /// Chance would give a fit as good less than once in a million inputs.
    Likely,
    /// Chance would give a fit as good less than once in 10^19 inputs.
    Strong,
    /// It held when the input was computed to at least four times the digits that found it.
    Confirmed,
    /// It is what was typed, written another way.
    Exact,
}

/// A relation on an input, or a guess at one.
#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
pub struct Answer {
    /// The relation on the inputs' names, solved for an input where that is possible.
    #[serde(flatten, serialize_with = "with_latex")]
    #[schemars(with = "Typeset")]
    pub relation: RelationJson,
    /// How far it can be trusted.
    pub confidence: Confidence,
    /// `stored`, `implied` or `new`, if a project was asked.
    pub library: Option<&'static str>,
    /// The relation on the inputs' own texts, unless it only restates them.
    #[serde(skip)]
    pub statement: Option<Statement>,
    /// How well it holds.
    #[serde(skip)]
    pub evidence: Evidence,
}

#[derive(Serialize, schemars::JsonSchema)]
struct Typeset {
    #[serde(flatten)]
    relation: RelationJson,
    /// The equation in LaTeX.
    latex: Option<String>,
}

/// The equation of a relation in LaTeX. Its constants may be the names of inputs.
fn latex(relation: &RelationJson) -> Option<String> {
    let is_input =
        |name: &str| is_free_word(name) && relation.constants.iter().any(|own| own == name);
    let names = |name: &str| is_input(name).then(|| Formula::variable(name));
    Equation::parse_with(&relation.equation, &names).ok().as_ref().map(Equation::latex)
}

fn with_latex<S: Serializer>(relation: &RelationJson, serializer: S) -> Result<S::Ok, S::Error> {
    Typeset { relation: relation.clone(), latex: latex(relation) }.serialize(serializer)
}

impl Answer {
    /// Its equation in LaTeX.
    pub fn latex(&self) -> Option<String> {
        latex(&self.relation)
    }
}

/// An input, as it was understood.
#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
pub struct Subject {
    /// What the answers call it.
    pub name: String,
    /// Its canonical text.
    pub key: String,
    /// Its leading digits.
    pub value: String,
    /// The digits that it is known to, if no more can be computed.
    pub digits: Option<Digits>,
    /// Whether the project's library has it, if a project was asked.
    pub in_library: Option<bool>,
}

/// What a search for closed forms gives.
#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
pub struct Identification {
    /// The inputs.
    pub inputs: Vec<Subject>,
    /// The relations, best first.
    pub relations: Vec<Answer>,
    /// Fits that the digits do not bear out, for inputs that have no relation.
    pub guesses: Vec<Answer>,
    /// The searches that found nothing, each as a phrase.
    pub ruled_out: Vec<String>,
    /// What else the reader should know, each as a sentence.
    pub notes: Vec<String>,
    /// False if the time ran out.
    pub complete: bool,
}

impl Identification {
    /// The relations as claims for a project.
    pub fn statements(&self) -> Vec<Statement> {
        self.relations.iter().filter_map(|answer| answer.statement.clone()).collect()
    }
}

/// Looks for relations on the inputs: alone, with the named or given constants, with the
/// library's, and with each other.
pub fn identify(query: &Query) -> Result<Identification, Error> {
    Ok(Identification::of(&query.report()?))
}

#[doc(hidden)]
impl Query {
    /// The text of a constant to try, and the weight that may follow it after a colon.
    pub fn split_weight(text: &str) -> (&str, Option<u32>) {
        let stated = text
            .rsplit_once(':')
            .and_then(|(text, weight)| Some((text, Some(weight.trim().parse().ok()?))));
        stated.unwrap_or((text, None))
    }

    /// What [`identify`] finds, with each equation still a tree.
    pub fn report(&self) -> Result<Report, Error> {
        self.report_by_weight(None, Vec::new())
    }

    /// The same for a fit by `weight`, on all cores. `weights` are those that are stated for `with`.
    pub fn report_by_weight(
        &self,
        weight: Option<u32>,
        weights: Vec<Option<u32>>,
    ) -> Result<Report, Error> {
        let [inputs, with] = [&self.inputs, &self.with].map(|all| {
            all.iter().cloned().map(|Input { name, constant }| Given { name, constant }).collect()
        });
        let library = self.library.iter().cloned().map(|known| (known.key, known.value)).collect();
        let Self { degree, order, time, .. } = *self;
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Ok(engine::identify(&Question {
            inputs,
            with,
            degree,
            order,
            library,
            time,
            weight,
            weights,
            is_brief: false,
            threads,
        })?)
    }
}

#[doc(hidden)]
impl Identification {
    pub fn of(report: &Report) -> Self {
        let Report { inputs, relations, guesses, ruled_out, notes, complete, .. } = report.clone();
        let subject = |engine::Subject { name, key, value, digits }| Subject {
            name,
            key,
            value,
            digits,
            in_library: None,
        };
        let [relations, guesses] =
            [relations, guesses].map(|all| all.into_iter().map(answer).collect());
        let inputs = inputs.into_iter().map(subject).collect();
        Self { inputs, relations, guesses, ruled_out, notes, complete }
    }
}

fn answer(Finding { shown, equation, statement, evidence, trust }: Finding) -> Answer {
    let (id, equation) = (statement.as_ref().unwrap_or(&shown).id(), equation.to_string());
    let relation = RelationJson { id, equation, ..RelationJson::new(&shown, &evidence) };
    let confidence = match trust {
        Trust::Guess => Confidence::Guess,
        Trust::Likely => Confidence::Likely,
        Trust::Strong => Confidence::Strong,
        Trust::Confirmed | Trust::Recalled => Confidence::Confirmed,
        Trust::Exact => Confidence::Exact,
    };
    let library = (trust == Trust::Recalled).then_some("implied");
    Answer { relation, confidence, library, statement, evidence }
}
