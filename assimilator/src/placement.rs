//! Finding a confirmed relation's place in the hypergraph.

mod classes;
mod edges;

use std::collections::VecDeque;

use ramanujan_hypergraph::{Moebius, Rewritten, complexity};
use ramanujan_library::interest;
use ramanujan_numbers::Bits;
use ramanujan_relations::{RelationId, Statement};
use ramanujan_store::graph::{
    Claim, ClaimState, Content, Draft, Event, Merit, NewClaim, NewRelation, Provenance,
    StoredRelation, Verdict,
};
use ramanujan_store::{Error, Result};

/// A relation that is on record.
#[derive(Clone)]
pub(crate) struct Recorded {
    pub(crate) id: RelationId,
    pub(crate) content: Content,
    pub(crate) merit: Merit,
    provenance: Provenance,
}

/// Works out the changes for some claims. It holds no lock.
pub(crate) struct Placement<'a> {
    draft: &'a mut Draft,
    /// Relations that the edges do not imply yet: a claim, or the edges that a merger uprooted.
    unplaced: VecDeque<Recorded>,
    /// Every relation that was recorded or moved.
    pub(crate) touched: Vec<Recorded>,
}

impl<'a> Placement<'a> {
    pub(crate) fn new(draft: &'a mut Draft) -> Self {
        Self { draft, unplaced: VecDeque::new(), touched: Vec::new() }
    }

    /// Records a confirmed claim, and changes the edges until they store or imply it.
    pub(crate) async fn assimilate(&mut self, claim: &Claim) -> Result<()> {
        let verdict = Verdict { state: ClaimState::Assimilated, ..claim.verdict.clone() };
        let relation = NewRelation {
            merit: interest::merit(&claim.content.statement),
            content: claim.content.clone(),
            provenance: claim.provenance,
            precision: verdict.precision,
            tested: verdict.tested,
        };
        self.draft.decide_claim(claim.id, verdict);
        let recorded = self.record(vec![relation], Event::Confirmed);
        self.unplaced.extend(recorded);
        while let Some(relation) = self.unplaced.pop_front() {
            self.place(relation).await?;
        }
        Ok(())
    }

    async fn place(&mut self, relation: Recorded) -> Result<()> {
        let (graph, _) = ramanujan_library::ties_under(self.draft, &relation.content).await?;
        match graph.rewrite(&relation.content.statement) {
            Rewritten::Vanished => Ok(()),
            Rewritten::Equivalent(goal) if Moebius::joins(&goal) => {
                self.merge(&goal, &relation).await
            }
            Rewritten::Equivalent(goal) => self.add_edge(goal, &relation).await,
            // Only PSLQ can tell which factor of what is left is the relation.
            Rewritten::Collapsed(goal) => self.claim_unless_implied(goal, &relation).await,
            Rewritten::Contradiction => Err(conflict(&relation.content.statement)),
            Rewritten::TooLarge => {
                Err(Error::Refused("it is too large to restate on its representatives".into()))
            }
        }
    }

    /// Sends a consequence of `source` to the validator, unless edges as simple imply it.
    async fn claim_unless_implied(
        &mut self,
        statement: Statement,
        source: &Recorded,
    ) -> Result<()> {
        let content = self.content(statement).await?;
        let own = complexity(&content.statement);
        let is_usable = |edge: &Statement| complexity(edge) <= own;
        if ramanujan_library::derivation(self.draft, &content, &is_usable).await?.is_none() {
            let provenance = source.provenance.derived();
            self.draft.add_claim(NewClaim { content, provenance, searched: Bits(0) });
        }
        Ok(())
    }

    async fn content(&mut self, statement: Statement) -> Result<Content> {
        let content = self.draft.contents(&[statement]).await?.pop().flatten();
        content.ok_or_else(|| Error::Corrupt("a relation on constants that are missing".into()))
    }

    /// `source` as `statement`, which is equivalent to it given the ties.
    async fn restate(&mut self, source: &Recorded, statement: Statement) -> Result<Recorded> {
        if statement == source.content.statement {
            return Ok(source.clone());
        }
        let content = self.content(statement).await?;
        Ok(self.derive(vec![(content, source.provenance)]).await?.remove(0))
    }

    /// Records distinct relations that follow by algebra. Each is checked on its constants' values
    /// all the same, which gives its precision and would show up a false source.
    async fn derive(&mut self, derived: Vec<(Content, Provenance)>) -> Result<Vec<Recorded>> {
        let ids: Vec<_> = derived.iter().flat_map(|(c, _)| c.constants.iter().copied()).collect();
        let values = self.draft.values(&ids).await?;
        let mut relations = Vec::new();
        for (content, provenance) in derived {
            let own = content.constants.iter().map(|id| values.get(id).cloned());
            let own: Vec<_> = own.collect::<Option<_>>().unwrap_or_default();
            let evidence = content.statement.polynomial().judge(&own);
            if !evidence.holds {
                return Err(conflict(&content.statement));
            }
            let (merit, provenance) = (interest::merit(&content.statement), provenance.derived());
            let precision = evidence.precision;
            relations.push(NewRelation {
                merit,
                content,
                provenance,
                precision,
                tested: precision,
            });
        }
        Ok(self.record(relations, Event::Derived))
    }

    fn record(&mut self, relations: Vec<NewRelation>, event: Event) -> Vec<Recorded> {
        let recorded = relations.iter().cloned().map(|relation| {
            let NewRelation { content, merit, provenance, .. } = relation;
            Recorded { id: content.statement.id(), content, merit, provenance }
        });
        let recorded: Vec<_> = recorded.collect();
        self.draft.record_relations(relations, event);
        self.touched.extend(recorded.iter().cloned());
        recorded
    }

    /// Takes ties or edges out of the hypergraph, and returns them.
    fn remove(&mut self, stored: Vec<StoredRelation>) -> Vec<Recorded> {
        let removed = stored.into_iter().map(|relation| Recorded {
            id: relation.statement().id(),
            merit: interest::merit(relation.statement()),
            content: relation.content,
            provenance: relation.provenance,
        });
        let removed: Vec<_> = removed.collect();
        self.draft.supersede(removed.iter().map(|relation| relation.id).collect());
        self.touched.extend(removed.iter().cloned());
        removed
    }
}

fn conflict(statement: &Statement) -> Error {
    let equation = statement.equation();
    Error::Refused(format!(
        "it and the stored edges disagree on {equation}: `ramanujan refine` retracts what is false"
    ))
}
