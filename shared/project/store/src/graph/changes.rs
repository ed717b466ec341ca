//! Changing the hypergraph. The assimilator decides what to change, and keeps the invariants.

use ramanujan_numbers::Bits;
use ramanujan_relations::{RelationId, Shape};

use super::{
    Content, Event, Merit, Origin, Provenance, RelationNumber, RelationState, RelationStatus,
};
use crate::db::{among, id_list};
use crate::{ConstantId, Result, Time, Writer};

/// The numbers of relations, by their permanent ids.
pub(super) const NUMBERS: &str = "SELECT hash, id FROM relations WHERE hash IN (...)";

/// A relation that has been checked on its constants' values.
#[derive(Debug, Clone)]
pub struct NewRelation {
    /// What it says.
    pub content: Content,
    /// Who found it.
    pub provenance: Provenance,
    /// The precision that it holds to.
    pub precision: Bits,
    /// The accuracy of the values that it was checked on.
    pub tested: Bits,
    /// What its interest is worked out from.
    pub merit: Merit,
}

impl Writer {
    /// Records distinct relations, as implied until they are made edges, and returns their numbers.
    /// One that is on record keeps its state, its annotation and its first finder.
    pub async fn record_relations(
        &mut self,
        relations: &[NewRelation],
        event: Event,
        now: Time,
    ) -> Result<Vec<RelationNumber>> {
        let rows = relations.iter().map(|relation| {
            let polynomial = relation.content.statement.polynomial();
            let (shape, cost) = (polynomial.shape(), polynomial.cost());
            let roi = f64::from(relation.precision.0) / cost as f64;
            let Provenance { origin, host, at } = relation.provenance;
            let Merit { score, kin, lineage } = relation.merit;
            let fractions = relation.content.statement.fractions();
            let (size, Shape { degree, order }) = (polynomial.variables(), shape);
            let facts = args![size, fractions, degree, order, cost, RelationState::Implied];
            let evidence = args![relation.precision, roi, relation.tested, origin, host, at];
            [relation.content.columns(), facts, evidence, args![score, kin, lineage]].concat()
        });
        let table = "relations (hash, constants, terms, size, fractions, max_degree,
                        max_order, cost, state, precision_bits, roi, tested_bits, origin, host_id,
                        found_at, merit, kin, lineage)";
        let tail = "ON CONFLICT (hash) DO UPDATE
                    SET precision_bits = excluded.precision_bits, roi = excluded.roi, tested_bits = excluded.tested_bits
                    WHERE excluded.precision_bits > relations.precision_bits
                        AND relations.state <> 'retracted'";
        self.insert(table, rows.collect(), tail).await?;
        let ids: Vec<RelationId> = relations.iter().map(|r| r.content.statement.id()).collect();
        let rows = self.by_keys::<_, RelationNumber>(NUMBERS, &ids).await?;
        let numbers: Vec<_> = ids.iter().map(|id| rows[id]).collect();
        let (mut members, mut history) = (Vec::new(), Vec::new());
        for (relation, &number) in relations.iter().zip(&numbers) {
            members
                .extend(relation.content.constants.iter().map(|&constant| args![constant, number]));
            history.push(args![number, now, event, relation.precision]);
            let Provenance { origin, host, at } = relation.provenance;
            if origin != Origin::Derived {
                // Results are not validated in the order of their arrival.
                let sql = "UPDATE relations SET origin = $2, host_id = $3, found_at = $4 WHERE id = $1 AND found_at >= $4";
                self.execute(sql, args![number, origin, host, at]).await?;
            }
        }
        let table = "relation_members (constant_id, relation_id)";
        self.insert(table, members, "ON CONFLICT DO NOTHING").await?;
        let table = "relation_history (relation_id, happened_at, event, precision_bits)";
        self.insert(table, history, "").await?;
        Ok(numbers)
    }

    /// Stores each relation as the tie of a member, which has none, to `representative`.
    pub async fn store_ties(
        &mut self,
        representative: ConstantId,
        ties: &[(ConstantId, RelationNumber)],
    ) -> Result<()> {
        let rows = ties.iter().map(|&(member, tie)| args![member, representative, tie]).collect();
        let table = "class_members (constant_id, representative_id, relation_id)";
        self.insert(table, rows, "").await?;
        let numbers: Vec<_> = ties.iter().map(|&(_, tie)| tie).collect();
        self.set_state(&numbers, RelationState::Stored).await
    }

    /// Stores a relation on these representatives as an edge.
    pub async fn store_edge(
        &mut self,
        number: RelationNumber,
        constants: &[ConstantId],
    ) -> Result<()> {
        let last = constants.iter().max();
        let rows = constants.iter().map(|id| args![*id, Some(id) == last, number]).collect();
        let table = "edge_members (constant_id, is_last, relation_id)";
        self.insert(table, rows, "").await?;
        self.set_state(&[number], RelationState::Stored).await
    }

    /// Takes ties or edges out of the hypergraph because others imply them.
    pub async fn supersede(&mut self, numbers: &[RelationNumber], now: Time) -> Result<()> {
        if numbers.is_empty() {
            return Ok(());
        }
        self.unlink(numbers).await?;
        self.set_state(numbers, RelationState::Implied).await?;
        self.log(numbers, Event::Superseded, now).await
    }

    /// Records that a relation held to `precision` when it was tested at `tested`.
    pub async fn refine_relation(
        &mut self,
        number: RelationNumber,
        precision: Bits,
        tested: Bits,
        now: Time,
    ) -> Result<bool> {
        let sql = "UPDATE relations SET tested_bits = $2 WHERE id = $1 AND tested_bits < $2";
        self.execute(sql, args![number, tested]).await?;
        let sql =
            "UPDATE relations SET precision_bits = $2, roi = CAST($2 AS DOUBLE PRECISION) / cost
                   WHERE id = $1 AND precision_bits < $2 AND state <> 'retracted'";
        let raised = self.changed_by(sql, args![number, precision]).await? == 1;
        if raised {
            self.log(&[number], Event::Refined, now).await?;
        }
        Ok(raised)
    }

    /// Retracts a relation that holds to `precision` only, as values of accuracy `tested` show.
    /// Claims that may have been taken as implied by it go back to the validator. False if the
    /// relation is not on record, or is retracted already.
    pub async fn retract(
        &mut self,
        id: RelationId,
        precision: Bits,
        tested: Bits,
        now: Time,
    ) -> Result<bool> {
        let relation = self.relation(id).await?.filter(|r| r.state != RelationState::Retracted);
        let Some(relation) = relation else { return Ok(false) };
        let number = relation.number;
        if relation.state == RelationState::Stored {
            let suspects = self.suspects(number, &relation.content.constants).await?;
            self.reopen_claims(&suspects, tested).await?;
            self.unlink(&[number]).await?;
        }
        let sql = "UPDATE relations SET state = 'retracted', interest = 0, precision_bits = $2, tested_bits = $3,
                       roi = CAST($2 AS DOUBLE PRECISION) / cost WHERE id = $1";
        self.execute(sql, args![number, precision, tested]).await?;
        let sql = "UPDATE claims SET state = 'refuted', note = 'it was retracted', precision_bits = $2, tested_bits = $3
                   WHERE hash = $1 AND state <> 'refuted'";
        self.execute(sql, args![id, precision, tested]).await?;
        self.log(&[number], Event::Retracted, now).await?;
        Ok(true)
    }

    /// The constants whose claims may rest on a stored relation: the member, for a tie, and for
    /// another edge all of its classes.
    async fn suspects(
        &mut self,
        number: RelationNumber,
        constants: &[ConstantId],
    ) -> Result<Vec<ConstantId>> {
        let sql = "SELECT constant_id FROM class_members WHERE relation_id = $1";
        if let Some(member) = self.optional(sql, args![number]).await? {
            return Ok(vec![member]);
        }
        let heads = id_list(constants);
        let sql =
            format!("SELECT constant_id FROM class_members WHERE representative_id IN ({heads})");
        Ok([self.all(&sql, args![]).await?, constants.to_vec()].concat())
    }

    /// Sets what the literature says of a relation. False if it is not on record.
    pub async fn annotate(
        &mut self,
        id: RelationId,
        status: Option<RelationStatus>,
        reference: Option<&str>,
    ) -> Result<bool> {
        let sql = "UPDATE relations SET status = $2, reference = $3 WHERE hash = $1";
        Ok(self.changed_by(sql, args![id, status, reference]).await? == 1)
    }

    /// Says where a relation is published, unless something is said of it already.
    pub async fn mark_published(
        &mut self,
        number: RelationNumber,
        status: RelationStatus,
        reference: &str,
    ) -> Result<()> {
        let sql = "UPDATE relations SET status = $2, reference = $3
                   WHERE id = $1 AND status IS NULL AND reference IS NULL";
        self.execute(sql, args![number, status, reference]).await
    }

    async fn unlink(&mut self, numbers: &[RelationNumber]) -> Result<()> {
        for table in ["class_members", "edge_members"] {
            let sql = format!("DELETE FROM {table} WHERE relation_id IN (...)");
            self.execute(&among(&sql, numbers), args![]).await?;
        }
        Ok(())
    }

    async fn set_state(&mut self, numbers: &[RelationNumber], state: RelationState) -> Result<()> {
        let sql = "UPDATE relations SET state = $1, interest = 0 WHERE id IN (...)";
        self.execute(&among(sql, numbers), args![state]).await
    }

    async fn log(&mut self, numbers: &[RelationNumber], event: Event, now: Time) -> Result<()> {
        let sql = "INSERT INTO relation_history (relation_id, happened_at, event, precision_bits)
             SELECT id, $1, $2, precision_bits FROM relations WHERE id IN (...)";
        self.execute(&among(sql, numbers), args![now, event]).await
    }
}
