//! The answers to questions about the hypergraph, which `ramanujan-library` works out.

use ramanujan_relations::{Evidence, Statement};

use super::StoredRelation;

/// What the hypergraph knows of a relation.
#[derive(Debug, Clone, PartialEq)]
pub enum Standing {
    /// It is this edge.
    Stored(Box<StoredRelation>),
    /// It follows from these edges.
    Implied(Vec<StoredRelation>),
    /// No derivation was found. This says nothing about whether it is true.
    New,
}

impl Standing {
    /// `stored`, `implied` or `new`.
    pub fn as_str(&self) -> &'static str {
        match self {
            Self::Stored(_) => "stored",
            Self::Implied(_) => "implied",
            Self::New => "new",
        }
    }
}

/// A relation that was worked out on request.
#[derive(Debug, Clone)]
pub struct Consequence {
    /// What it says.
    pub statement: Statement,
    /// How well it holds on the stored values.
    pub evidence: Evidence,
    /// The edges that it comes from: itself alone, if it is one.
    pub sources: Vec<StoredRelation>,
}
