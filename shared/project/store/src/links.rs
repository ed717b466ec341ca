//! The classes of fractions that a coboundary links.

use crate::db::among;
use crate::{ConstantId, ConstantSet, Reader, Result, Time, Writer};

impl Reader {
    /// The fractions that can be searched, and that have not been sorted into a class yet.
    pub async fn fractions_to_link(&mut self) -> Result<ConstantSet> {
        let all = self
            .id_set("id", "constants WHERE convergence IS NOT NULL AND searchable = 1", args![])
            .await?;
        Ok(all - self.id_set("constant_id", "links", args![]).await?)
    }

    /// Those of them that are among these.
    #[doc(hidden)]
    pub async fn unlinked(&mut self, ids: &[ConstantId]) -> Result<ConstantSet> {
        let rows = "constants c WHERE id IN (...) AND convergence IS NOT NULL AND searchable = 1
            AND NOT EXISTS (SELECT 1 FROM links WHERE constant_id = c.id)";
        self.id_set("id", &among(rows, ids), args![]).await
    }

    /// Those of them that are hits of the sieve since `since`, and are in no batch yet.
    pub async fn hits_to_link(&mut self, since: Time) -> Result<ConstantSet> {
        let rows = "hits h JOIN constants c ON c.id = h.constant_id
            WHERE h.is_paired = 0 AND h.found_at >= $1 AND c.convergence IS NOT NULL AND c.searchable = 1
            AND NOT EXISTS (SELECT 1 FROM links l WHERE l.constant_id = h.constant_id)";
        self.id_set("h.constant_id", rows, args![since]).await
    }

    /// The first fraction of each of the latest `limit` classes with these invariants, with its text.
    pub async fn firsts_of_classes(
        &mut self,
        invariants: i64,
        limit: u32,
    ) -> Result<Vec<(ConstantId, String)>> {
        let sql = "SELECT c.id, c.key FROM links l JOIN constants c ON c.id = l.constant_id
            WHERE l.invariants = $1 AND l.first_id = l.constant_id ORDER BY l.constant_id DESC LIMIT $2";
        self.all(sql, args![invariants, limit]).await
    }

    /// Each fraction that is not the first of its class, with that one.
    pub async fn linked_pairs(&mut self) -> Result<Vec<(ConstantId, ConstantId)>> {
        let sql = "SELECT constant_id, first_id FROM links WHERE first_id <> constant_id";
        self.all(sql, args![]).await
    }
}

impl Writer {
    /// Records the invariants of a fraction and the first of its class, unless it has them.
    pub async fn add_link(
        &mut self,
        fraction: ConstantId,
        invariants: i64,
        first: ConstantId,
    ) -> Result<()> {
        let sql = "INSERT INTO links (constant_id, invariants, first_id) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING";
        self.execute(sql, args![fraction, invariants, first]).await
    }
}
