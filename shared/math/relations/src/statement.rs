//! A relation tied to the texts of its constants: its permanent id and its JSON.

use std::str::FromStr;

use ramanujan_constants::{Constant, expanded, has_fraction};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_numbers::Bits;
use ramanujan_pslq::Evidence;
use serde::{Deserialize, Serialize};

use crate::{Error, Polynomial, Term};

/// Names what is hashed, with its version. Changing it changes every id.
const ID_CONTEXT: &str = "Ramanujan@home relation id, version 1";
/// 96 bits: a library of 2^32 relations has a collision with odds of 2^-33.
const ID_BYTES: usize = 12;

/// The permanent id of a relation: a hash of its constants' texts and its polynomial. In JSON it is a string.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[derive(Serialize, Deserialize, schemars::JsonSchema, derive_more::Display)]
#[serde(into = "String", try_from = "String")]
#[schemars(with = "String")]
#[display("{}", hex::encode(_0))]
pub struct RelationId([u8; ID_BYTES]);

impl FromStr for RelationId {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut bytes = [0; ID_BYTES];
        hex::decode_to_slice(text, &mut bytes).map_err(|_| Error::Id(text.to_owned()))?;
        Ok(Self(bytes))
    }
}

impl From<RelationId> for String {
    fn from(id: RelationId) -> Self {
        id.to_string()
    }
}

impl TryFrom<String> for RelationId {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse::<Self>()
    }
}

/// A polynomial and its constants, in one order whichever order they came in: fractions last, and
/// otherwise by the length of the text, then by the text. An equation is thus solved for its most
/// intricate constant.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Statement {
    keys: Vec<String>,
    polynomial: Polynomial,
}

impl Statement {
    /// `keys` has the canonical text of each variable. Those that do not occur are dropped.
    ///
    /// # Panics
    /// If there is not one key for each variable.
    pub fn new(keys: Vec<String>, polynomial: Polynomial) -> Self {
        assert_eq!(keys.len(), polynomial.variables(), "one key a variable");
        let mut order = polynomial.used();
        order.sort_by_key(|&v| (has_fraction(&keys[v]), keys[v].len(), &keys[v]));
        Self {
            polynomial: polynomial.reordered(&order),
            keys: order.iter().map(|&v| keys[v].clone()).collect(),
        }
    }

    /// What an equation says of its constants, once its denominators are cleared. `None` for an
    /// identity, for an equation between rational numbers, and for one too large to multiply out.
    #[doc(hidden)]
    pub fn of(equation: &Equation) -> Option<Self> {
        let (constants, polynomial) = Polynomial::of_equation(equation)?;
        Self::on(&constants, polynomial)
    }

    /// The relation on these constants, unless none of them occurs.
    #[doc(hidden)]
    pub fn on(constants: &[Constant], polynomial: Polynomial) -> Option<Self> {
        let keys = constants.iter().map(|constant| constant.key().to_owned()).collect();
        (!polynomial.used().is_empty()).then(|| Self::new(keys, polynomial))
    }

    /// The text of each constant.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    /// The polynomial, whose variables are the [`Self::keys`].
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    /// The permanent id.
    pub fn id(&self) -> RelationId {
        let mut hasher = blake3::Hasher::new_derive_key(ID_CONTEXT);
        for key in &self.keys {
            hasher.update(format!("{}:{key}", key.len()).as_bytes());
        }
        for term in self.polynomial.terms() {
            let exponents: String = term.exponents.iter().map(|k| format!(",{k}")).collect();
            hasher.update(format!(";{}{exponents}", term.coefficient).as_bytes());
        }
        let mut id = [0; ID_BYTES];
        hasher.finalize_xof().fill(&mut id);
        RelationId(id)
    }

    /// How many of its constants are, or hold, a continued fraction.
    pub fn fractions(&self) -> usize {
        self.keys.iter().filter(|key| has_fraction(key)).count()
    }

    /// The tree of each constant. A key that is only a name stands for itself.
    #[doc(hidden)]
    pub fn members(&self) -> Vec<Formula> {
        self.keys.iter().map(|key| member(key)).collect()
    }

    /// The relation as a tree, which can be typeset.
    #[doc(hidden)]
    pub fn solved(&self) -> Equation {
        self.polynomial.as_equation(&self.members())
    }

    /// Whether it only says how one of its constants is written, as `pi*e = e*pi` does.
    pub fn is_identity(&self) -> bool {
        self.keys.iter().any(|key| !is_atom(key))
            && expanded(&self.solved()).is_ok_and(|expanded| expanded.terms.is_empty())
    }

    /// The relation as text that the expression parser reads back.
    pub fn equation(&self) -> String {
        // Reading a continued fraction takes far longer than all the rest, and its text is its key.
        let tree = |key: &String| if is_atom(key) { Formula::variable(key) } else { member(key) };
        self.polynomial.as_equation(&Vec::from_iter(self.keys.iter().map(tree))).to_string()
    }
}

fn member(key: &str) -> Formula {
    Formula::parse(key).unwrap_or_else(|_| Formula::variable(key))
}

/// Whether `name` is one word, or one word with its bracketed arguments.
pub(crate) fn is_atom(name: &str) -> bool {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let arguments = name.trim_start_matches(is_word);
    let mut depth = 0;
    let closes_at_the_end = arguments.char_indices().all(|(at, c)| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        (depth == 0) == (at + 1 == arguments.len())
    });
    name.starts_with(char::is_alphabetic) && closes_at_the_end && arguments.len() != 1
}

/// A term in JSON.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, schemars::JsonSchema)]
pub struct TermJson {
    /// A string, because it may outgrow a double.
    pub coefficient: String,
    /// One for each constant.
    pub exponents: Vec<u32>,
}

impl TermJson {
    /// The polynomial that has these terms.
    #[doc(hidden)]
    pub fn sum(terms: &[Self]) -> Result<Polynomial, Error> {
        let term = |Self { coefficient, exponents }: &Self| {
            let refusal = |_| Error::Coefficient(coefficient.clone());
            Ok((coefficient.parse::<rug::Integer>().map_err(refusal)?, exponents.clone()))
        };
        Polynomial::of(terms.iter().map(term).collect::<Result<Vec<_>, Error>>()?)
    }
}

/// A relation as every command and route writes it.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize, schemars::JsonSchema)]
#[schemars(rename = "Relation")]
pub struct RelationJson {
    /// The permanent id.
    pub id: RelationId,
    /// The relation as text.
    pub equation: String,
    /// The text of each constant.
    pub constants: Vec<String>,
    /// The terms of the polynomial.
    pub terms: Vec<TermJson>,
    /// The largest sum of exponents.
    pub degree: u32,
    /// The largest exponent.
    pub order: u32,
    /// The bits to which it holds.
    pub precision_bits: Bits,
    /// The Return on Investment, rounded down to one decimal as in the paper.
    pub roi: f64,
}

impl RelationJson {
    /// The JSON of `statement`, which holds to `evidence.precision`.
    pub fn new(statement: &Statement, evidence: &Evidence) -> Self {
        let polynomial = statement.polynomial();
        let term = |t: &Term| TermJson {
            coefficient: t.coefficient.to_string(),
            exponents: t.exponents.clone(),
        };
        Self {
            id: statement.id(),
            equation: statement.equation(),
            constants: statement.keys.clone(),
            terms: polynomial.terms().iter().map(term).collect(),
            degree: polynomial.shape().degree,
            order: polynomial.shape().order,
            precision_bits: evidence.precision,
            roi: (u64::from(evidence.precision.0) * 10 / polynomial.cost()) as f64 / 10.0,
        }
    }

    /// What the constants and terms state. The other fields are not believed.
    pub fn statement(&self) -> Result<Statement, Error> {
        let polynomial = TermJson::sum(&self.terms)?;
        if polynomial.variables() != self.constants.len() {
            return Err(Error::Arity);
        }
        Ok(Statement::new(self.constants.clone(), polynomial))
    }
}
