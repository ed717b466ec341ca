//! What claims and relations share: a statement on library constants, and where it came from.

use std::collections::HashMap;

use ramanujan_relations::{Polynomial, RelationId, Statement, Term};

use crate::db::{FromValue, Value};
use crate::{ConstantId, Error, HostId, Result, Time};

text_enum! {
    /// How a relation came to be put forward.
    pub enum Origin {
        /// A host found it in a unit.
        Host = "host",
        /// The server found it while identifying a new constant.
        Server = "server",
        /// A person saved, proposed or imported it.
        Submitted = "submitted",
        /// It was worked out from other relations.
        Derived = "derived",
    }
}

record! {
    /// Who put a relation forward first, and when.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize)]
    pub struct Provenance {
        /// How it was put forward.
        pub origin: Origin,
        /// The host that found it, or found the relation that it was derived from.
        pub host: Option<HostId>,
        /// When it was reported.
        pub at: Time,
    }
}

impl Provenance {
    /// That of a relation worked out from one with this provenance.
    pub fn derived(self) -> Self {
        Self { origin: Origin::Derived, ..self }
    }
}

/// A statement, with the library's id for each of its constants.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Content {
    /// The relation.
    pub statement: Statement,
    /// One for each of the statement's keys.
    pub constants: Vec<ConstantId>,
}

impl Content {
    /// Each constant's key and id.
    pub fn members(&self) -> impl Iterator<Item = (&String, ConstantId)> {
        self.statement.keys().iter().zip(self.constants.iter().copied())
    }

    /// Another statement on some of the same constants.
    pub fn restated(&self, statement: Statement) -> Self {
        let id = |key: &String| self.members().find(|(own, _)| *own == key).map(|(_, id)| id);
        Self { constants: statement.keys().iter().filter_map(id).collect(), statement }
    }

    /// The columns `hash`, `constants` and `terms`.
    pub(super) fn columns(&self) -> Vec<Value> {
        let constants: Vec<_> = self.constants.iter().map(ConstantId::to_string).collect();
        let term = |term: &Term| {
            let exponents: String = term.exponents.iter().map(|k| format!(",{k}")).collect();
            format!("{}{exponents}", term.coefficient)
        };
        let terms: Vec<_> = self.statement.polynomial().terms().iter().map(term).collect();
        args![self.statement.id(), constants.join(","), terms.join(";")]
    }
}

impl From<RelationId> for Value {
    fn from(id: RelationId) -> Self {
        Self::Text(id.to_string())
    }
}

impl FromValue for RelationId {
    fn from_value(value: Value) -> Result<Self> {
        String::from_value(value)?.parse().map_err(|error| Error::Corrupt(format!("{error}")))
    }
}

record! {
    /// The columns `constants` and `terms`.
    pub(super) struct Encoded {
        constants: String,
        terms: String,
    }
}

impl Encoded {
    pub(super) fn constants(&self) -> impl Iterator<Item = ConstantId> {
        self.constants.split(',').filter_map(|id| id.parse().ok())
    }

    pub(super) fn decode(&self, keys: &HashMap<ConstantId, String>) -> Result<Content> {
        let term = |text: &str| {
            let mut numbers = text.split(',');
            let coefficient = numbers.next()?.parse().ok()?;
            let exponents = numbers.map(|k| k.parse().ok()).collect::<Option<_>>()?;
            Some(Term { coefficient, exponents })
        };
        let content = || {
            let terms = self.terms.split(';').map(term).collect::<Option<_>>()?;
            let polynomial = Polynomial::new(terms).ok()?;
            let constants: Vec<_> = self.constants().collect();
            let keys: Vec<_> =
                constants.iter().map(|id| keys.get(id).cloned()).collect::<Option<_>>()?;
            let statement = (keys.len() == polynomial.variables())
                .then(|| Statement::new(keys.clone(), polynomial))?;
            (statement.keys() == keys).then_some(Content { statement, constants })
        };
        content()
            .ok_or_else(|| Error::Corrupt(format!("a relation on constants {}", self.constants)))
    }
}
