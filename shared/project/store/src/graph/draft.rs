//! Changes to the hypergraph that are worked out with no lock held, and then made at once.

use std::collections::{HashMap, HashSet};

use ramanujan_relations::RelationId;

use super::changes::NUMBERS;
use super::{
    ClaimId, ClaimState, Event, NewClaim, NewRelation, Overlay, RelationNumber, RelationState,
    StoredRelation, Verdict,
};
use crate::{ConstantId, Reader, Result, Store, Time, Writer};

enum Change {
    Record(Vec<NewRelation>, Event),
    Ties(ConstantId, Vec<(ConstantId, RelationId)>),
    Edge(RelationId, Vec<ConstantId>),
    Supersede(Vec<RelationId>),
    Claim(NewClaim),
}

/// A reader that sees ties and edges as they will be once its changes are made.
#[derive(derive_more::Deref, derive_more::DerefMut)]
pub struct Draft {
    #[deref]
    #[deref_mut]
    reader: Reader,
    plan: Plan,
    recorded: HashMap<RelationId, NewRelation>,
}

/// The changes of a draft, and what they take for granted.
pub struct Plan {
    /// The last entry in the history of all relations when the draft began.
    seen: i64,
    verdicts: Vec<(ClaimId, Verdict)>,
    changes: Vec<Change>,
}

/// What came of a plan.
#[derive(Debug, Default)]
pub struct Applied {
    /// The number of each relation that was recorded or moved.
    pub numbers: HashMap<RelationId, RelationNumber>,
    /// The claims that now wait for the validator.
    pub claimed: Vec<ClaimId>,
}

impl Store {
    /// Begins a draft. It takes a reader's connection, and keeps no writer waiting.
    pub async fn draft(&self) -> Result<Draft> {
        let mut reader = self.read().await?;
        let seen = reader.one("SELECT COALESCE(MAX(id), 0) FROM relation_history", args![]).await?;
        let plan = Plan { seen, verdicts: Vec::new(), changes: Vec::new() };
        Ok(Draft { reader, plan, recorded: HashMap::new() })
    }
}

impl Reader {
    /// Every change to the ties and edges leaves an entry in the history.
    async fn graph_has_changed_since(&mut self, seen: i64) -> Result<bool> {
        let sql =
            "SELECT EXISTS (SELECT 1 FROM relation_history WHERE id > $1 AND event <> 'refined')";
        self.one(sql, args![seen]).await
    }
}

impl Draft {
    /// Whether another has changed the hypergraph, so that what this draft read may be wrong.
    pub async fn is_stale(&mut self) -> Result<bool> {
        self.reader.graph_has_changed_since(self.plan.seen).await
    }

    /// Whether the relation is a tie or an edge.
    pub async fn is_stored(&mut self, id: RelationId) -> Result<bool> {
        let Overlay { removed, ties, edges } = &self.reader.overlay;
        let mut added = edges.iter().chain(ties.values().map(|(_, tie)| tie));
        if added.any(|edge| edge.statement().id() == id) {
            return Ok(true);
        }
        let is_kept = !removed.contains(&id);
        Ok(is_kept && self.relation(id).await?.is_some_and(|r| r.state == RelationState::Stored))
    }

    /// Moves a confirmed claim on.
    pub fn decide_claim(&mut self, id: ClaimId, verdict: Verdict) {
        self.plan.verdicts.push((id, verdict));
    }

    /// As [`Writer::add_claims`].
    pub fn add_claim(&mut self, claim: NewClaim) {
        self.plan.changes.push(Change::Claim(claim));
    }

    /// As [`Writer::record_relations`].
    pub fn record_relations(&mut self, relations: Vec<NewRelation>, event: Event) {
        self.recorded.extend(relations.iter().map(|r| (r.content.statement.id(), r.clone())));
        self.plan.changes.push(Change::Record(relations, event));
    }

    /// A recorded relation as queries will show it. Its number is later than any in the database.
    async fn as_stored(&mut self, id: RelationId) -> Result<StoredRelation> {
        let Some(new) = self.recorded.get(&id).cloned() else {
            let missing = || crate::Error::Corrupt(format!("relation {id} is not on record"));
            return self.relation(id).await?.ok_or_else(missing);
        };
        let later = self.plan.changes.len() as i64 * (1 << 20) + self.overlay.ties.len() as i64;
        Ok(StoredRelation {
            number: RelationNumber((1 << 62) + later),
            content: new.content,
            state: RelationState::Stored,
            precision: new.precision,
            tested: new.tested,
            provenance: new.provenance,
            finder: None,
            status: None,
            reference: None,
            interest: 0.0,
        })
    }

    /// As [`Writer::store_ties`].
    pub async fn store_ties(
        &mut self,
        representative: ConstantId,
        ties: Vec<(ConstantId, RelationId)>,
    ) -> Result<()> {
        for &(member, id) in &ties {
            let tie = self.as_stored(id).await?;
            self.overlay.ties.insert(member, (representative, tie));
        }
        self.plan.changes.push(Change::Ties(representative, ties));
        Ok(())
    }

    /// As [`Writer::store_edge`].
    pub async fn store_edge(&mut self, id: RelationId) -> Result<()> {
        let edge = self.as_stored(id).await?;
        self.plan.changes.push(Change::Edge(id, edge.content.constants.clone()));
        self.overlay.edges.push(edge);
        Ok(())
    }

    /// As [`Writer::supersede`].
    pub fn supersede(&mut self, ids: Vec<RelationId>) {
        let gone: HashSet<_> = ids.iter().copied().collect();
        self.overlay.edges.retain(|edge| !gone.contains(&edge.statement().id()));
        self.overlay.ties.retain(|_, (_, tie)| !gone.contains(&tie.statement().id()));
        self.overlay.removed.extend(gone);
        self.plan.changes.push(Change::Supersede(ids));
    }

    /// Gives the connection back.
    pub fn into_plan(self) -> Plan {
        self.plan
    }
}

impl Writer {
    /// Makes a plan's changes. If the hypergraph or a claim has changed since its draft began, this
    /// returns none, and the transaction must be dropped.
    pub async fn apply(&mut self, plan: Plan, now: Time) -> Result<Option<Applied>> {
        if self.graph_has_changed_since(plan.seen).await? {
            return Ok(None);
        }
        for (id, verdict) in &plan.verdicts {
            if !self.decide_claim(*id, ClaimState::Confirmed, verdict).await? {
                return Ok(None);
            }
        }
        let mut applied = Applied::default();
        for change in plan.changes {
            match change {
                Change::Claim(claim) => applied.claimed.extend(self.add_claims(&[claim]).await?),
                Change::Record(relations, event) => {
                    let numbers = self.record_relations(&relations, event, now).await?;
                    let ids = relations.iter().map(|relation| relation.content.statement.id());
                    applied.numbers.extend(ids.zip(numbers));
                }
                // What becomes a tie or an edge has been recorded or superseded before.
                Change::Ties(representative, ties) => {
                    let numbered = |&(member, id): &(_, RelationId)| (member, applied.numbers[&id]);
                    let ties: Vec<_> = ties.iter().map(numbered).collect();
                    self.store_ties(representative, &ties).await?;
                }
                Change::Edge(id, constants) => {
                    self.store_edge(applied.numbers[&id], &constants).await?;
                }
                Change::Supersede(ids) => {
                    applied.numbers.extend(self.by_keys::<_, RelationNumber>(NUMBERS, &ids).await?);
                    let numbers: Vec<_> = ids.iter().map(|id| applied.numbers[id]).collect();
                    self.supersede(&numbers, now).await?;
                }
            }
        }
        Ok(Some(applied))
    }
}
