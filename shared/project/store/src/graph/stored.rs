//! A relation as the hypergraph holds it.

use std::collections::{BTreeMap, HashSet};

use ramanujan_numbers::Bits;
use ramanujan_relations::{Evidence, RelationId, RelationJson, Statement};

use super::{Content, Provenance};
use crate::{ConstantId, Time};

id_types! {
    /// A relation's place in the order in which this project learnt them. Its permanent id, the
    /// same in every project, is a [`RelationId`].
    RelationNumber;
}

text_enum! {
    /// What a relation is to the hypergraph.
    pub enum RelationState {
        /// It is an edge.
        Stored = "stored",
        /// It follows from the edges.
        Implied = "implied",
        /// It failed at a higher precision.
        Retracted = "retracted",
    }
}

text_enum! {
    /// What the literature says of a relation.
    pub enum RelationStatus {
        /// It was known before.
        Known = "known",
        /// It has a proof.
        Proven = "proven",
        /// It is published without a proof.
        Conjectured = "conjectured",
    }
}

text_enum! {
    /// Something that happened to a relation.
    pub enum Event {
        /// The validator confirmed it.
        Confirmed = "confirmed",
        /// It was worked out from confirmed relations, and checked on its constants' values.
        Derived = "derived",
        /// It stopped being an edge, because simpler edges imply it.
        Superseded = "superseded",
        /// It held at a higher precision.
        Refined = "refined",
        /// It failed at a higher precision.
        Retracted = "retracted",
    }
}

record! {
    /// A line of a relation's history.
    #[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
    pub struct HistoryEntry {
        /// When.
        pub at: Time,
        /// What.
        pub event: Event,
        /// The precision that the relation then held to.
        pub precision_bits: Bits,
    }
}

/// A relation that was confirmed or derived.
#[derive(Debug, Clone, PartialEq)]
pub struct StoredRelation {
    /// Its place in this project.
    pub number: RelationNumber,
    /// What it says.
    pub content: Content,
    /// Whether it is an edge.
    pub state: RelationState,
    /// The precision that it holds to.
    pub precision: Bits,
    /// The highest precision that it was tested at, whether or not its constants had as much.
    pub tested: Bits,
    /// Who found it first, and when.
    pub provenance: Provenance,
    /// The name of the volunteer whose host that was.
    pub finder: Option<String>,
    /// What the literature says of it.
    pub status: Option<RelationStatus>,
    /// Where it is published.
    pub reference: Option<String>,
    /// What lists sort by, highest first.
    pub interest: f64,
}

with_content!(StoredRelation: number state precision tested provenance finder status reference interest);

impl StoredRelation {
    /// What it says.
    pub fn statement(&self) -> &Statement {
        &self.content.statement
    }

    /// Its precision and RoI.
    pub fn evidence(&self) -> Evidence {
        let roi = f64::from(self.precision.0) / self.statement().polynomial().cost() as f64;
        Evidence { holds: self.state != RelationState::Retracted, precision: self.precision, roi }
    }

    /// The object that every command and route writes.
    pub fn json(&self) -> RelationJson {
        RelationJson::new(self.statement(), &self.evidence())
    }
}

/// What a draft has changed, as its reader's queries of ties and edges have to show it.
#[derive(Default)]
pub(crate) struct Overlay {
    /// Ties and edges of the database that the draft has taken out.
    pub(super) removed: HashSet<RelationId>,
    /// By member, with the representative.
    pub(super) ties: BTreeMap<ConstantId, (ConstantId, StoredRelation)>,
    pub(super) edges: Vec<StoredRelation>,
}
