//! Parts of the hypergraph that are small enough to draw.

use std::collections::HashMap;

use crate::db::among;
use crate::graph::RelationNumber;
use crate::{ConstantId, Reader, Result};

impl Reader {
    /// The representatives of the `limit` largest classes.
    pub async fn largest_classes(&mut self, limit: u32) -> Result<Vec<ConstantId>> {
        let sql = "SELECT representative_id FROM class_members GROUP BY representative_id
                   ORDER BY COUNT(*) DESC, representative_id LIMIT $1";
        self.all(sql, args![limit]).await
    }

    /// How many other constants each of these represents, where it represents any.
    pub async fn member_counts(&mut self, ids: &[ConstantId]) -> Result<HashMap<ConstantId, u64>> {
        let sql = "SELECT representative_id, COUNT(*) FROM class_members
             WHERE representative_id IN (...) GROUP BY representative_id";
        Ok(self.all(&among(sql, ids), args![]).await?.into_iter().collect())
    }

    /// The ties of the `limit` oldest members of a class.
    pub async fn first_ties(
        &mut self,
        representative: ConstantId,
        limit: u32,
    ) -> Result<Vec<RelationNumber>> {
        let sql = "SELECT relation_id FROM class_members WHERE representative_id = $1
                   ORDER BY constant_id LIMIT $2";
        self.all(sql, args![representative, limit]).await
    }

    /// The `limit` most interesting edges that are not ties; only those on `constant`, if given.
    pub async fn leading_edges(
        &mut self,
        constant: Option<ConstantId>,
        limit: u32,
    ) -> Result<Vec<RelationNumber>> {
        let Some(constant) = constant else {
            let sql = "SELECT id FROM relations WHERE state = 'stored'
                       AND (size <> 2 OR max_order > 1) ORDER BY interest DESC, id DESC LIMIT $1";
            return self.all(sql, args![limit]).await;
        };
        let sql = "SELECT r.id FROM edge_members e CROSS JOIN relations r
                   WHERE e.constant_id = $1 AND r.id = e.relation_id
                   ORDER BY r.interest DESC, r.id DESC LIMIT $2";
        self.all(sql, args![constant, limit]).await
    }
}
