//! Reading relations and their history.

use std::collections::HashMap;

use ramanujan_numbers::Bits;
use ramanujan_relations::{RelationId, Statement};

use super::content::Encoded;
use super::{Content, HistoryEntry, RelationNumber, RelationState, StoredRelation};
use crate::db::{Row, Value, among};
use crate::{ConstantId, HostId, Reader, Result};

impl Reader {
    /// The relations that `rest` selects. It is SQL that follows `FROM relations r`.
    pub(crate) async fn select_relations(
        &mut self,
        rest: &str,
        args: Vec<Value>,
    ) -> Result<Vec<StoredRelation>> {
        let sql = format!(
            "SELECT r.constants, r.terms, r.id, r.state, r.precision_bits, r.tested_bits, r.origin, r.host_id,
                    r.found_at,
                    (SELECT v.name FROM hosts h JOIN volunteers v ON v.id = h.volunteer_id WHERE h.id = r.host_id),
                    r.status, r.reference, r.interest
             FROM relations r {rest}"
        );
        let rows: Vec<(Encoded, Row)> = self.all(&sql, args).await?;
        let keys =
            self.keys(&Vec::from_iter(rows.iter().flat_map(|row| row.0.constants()))).await?;
        rows.into_iter()
            .map(|(encoded, rest)| StoredRelation::with(encoded.decode(&keys)?, rest))
            .collect()
    }

    /// The relation with this permanent id, in any state.
    pub async fn relation(&mut self, id: RelationId) -> Result<Option<StoredRelation>> {
        Ok(self.select_relations("WHERE r.hash = $1", args![id]).await?.pop())
    }

    /// Up to `limit` relations in `state` with numbers above `after`, in order.
    pub async fn relations(
        &mut self,
        state: RelationState,
        after: RelationNumber,
        limit: u32,
    ) -> Result<Vec<StoredRelation>> {
        let rest = "WHERE r.state = $1 AND r.id > $2 ORDER BY r.id LIMIT $3";
        self.select_relations(rest, args![state, after, limit]).await
    }

    /// The number of the latest relation, or 0.
    pub async fn last_relation(&mut self) -> Result<RelationNumber> {
        self.one("SELECT COALESCE(MAX(id), 0) FROM relations", args![]).await
    }

    /// Up to `limit` relations in any state with numbers above `after`, in order.
    pub async fn relations_since(
        &mut self,
        after: RelationNumber,
        limit: u32,
    ) -> Result<Vec<StoredRelation>> {
        self.select_relations("WHERE r.id > $1 ORDER BY r.id LIMIT $2", args![after, limit]).await
    }

    /// Up to `limit` of the edges on a constant, with numbers above `after`, in order.
    pub async fn relations_of(
        &mut self,
        constant: ConstantId,
        after: RelationNumber,
        limit: u32,
    ) -> Result<Vec<StoredRelation>> {
        let rest = "WHERE r.id IN (
            SELECT m.relation_id FROM relation_members m
            WHERE m.constant_id = $1 AND m.relation_id > $2
                AND (SELECT state FROM relations WHERE id = m.relation_id) = 'stored'
            ORDER BY m.relation_id LIMIT $3) ORDER BY r.id";
        self.select_relations(rest, args![constant, after, limit]).await
    }

    /// The relations with these numbers, in order.
    pub async fn numbered_relations(
        &mut self,
        numbers: &[RelationNumber],
    ) -> Result<Vec<StoredRelation>> {
        self.select_relations(&among("WHERE r.id IN (...) ORDER BY r.id", numbers), args![]).await
    }

    /// The relations that were never tested at `precision`, least tested first, but at most `limit`.
    pub async fn relations_tested_below(
        &mut self,
        precision: Bits,
        limit: u32,
    ) -> Result<Vec<RelationNumber>> {
        let sql = "SELECT id FROM relations WHERE state <> 'retracted' AND tested_bits < $1
                   ORDER BY tested_bits, id LIMIT $2";
        self.all(sql, args![precision, limit]).await
    }

    /// How many relations a host was the first to find, and the latest `limit`, newest first.
    pub async fn finds(&mut self, host: HostId, limit: u32) -> Result<(u64, Vec<StoredRelation>)> {
        let own = "WHERE r.host_id = $1 AND r.origin = 'host' AND r.state <> 'retracted'";
        let count =
            self.one(&format!("SELECT COUNT(*) FROM relations r {own}"), args![host]).await?;
        let rest = format!("{own} ORDER BY r.id DESC LIMIT $2");
        Ok((count, self.select_relations(&rest, args![host, limit]).await?))
    }

    /// All that happened to a relation, oldest first.
    pub async fn history(&mut self, relation: RelationNumber) -> Result<Vec<HistoryEntry>> {
        let sql = "SELECT happened_at, event, precision_bits FROM relation_history WHERE relation_id = $1 ORDER BY id";
        self.all(sql, args![relation]).await
    }

    /// The canonical text of each of these constants.
    pub async fn keys(&mut self, ids: &[ConstantId]) -> Result<HashMap<ConstantId, String>> {
        if ids.is_empty() {
            return Ok(HashMap::new());
        }
        let sql = "SELECT id, key FROM constants WHERE id IN (...)";
        Ok(self.all(&among(sql, ids), args![]).await?.into_iter().collect())
    }

    /// Each statement with its constants' ids, or `None` where the library lacks one of them.
    pub async fn contents(&mut self, statements: &[Statement]) -> Result<Vec<Option<Content>>> {
        let keys: Vec<&str> = statements.iter().flat_map(|s| s.keys()).map(|key| &**key).collect();
        let mut ids = self.constant_ids(&keys).await?.into_iter();
        let content = |statement: &Statement| {
            let own: Vec<_> = ids.by_ref().take(statement.keys().len()).collect();
            let constants = own.into_iter().collect::<Option<_>>()?;
            Some(Content { statement: statement.clone(), constants })
        };
        Ok(statements.iter().map(content).collect())
    }
}
