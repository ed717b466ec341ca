//! Classes, and the edges between their representatives.

use ramanujan_relations::Shape;

use super::StoredRelation;
use super::content::Encoded;
use crate::db::{Value, among};
use crate::{ConstantId, Reader, Result};

/// The constants that Moebius relations join to one constant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
pub struct Class {
    /// A named constant if the class has one, and otherwise its simplest member.
    pub representative: ConstantId,
    /// How many members it has, the representative included.
    pub size: u64,
}

impl Reader {
    /// The class of a constant. One with no Moebius relation is alone in its own.
    pub async fn class_of(&mut self, constant: ConstantId) -> Result<Class> {
        let sql = "SELECT representative_id FROM class_members WHERE constant_id = $1";
        let representative = self.optional(sql, args![constant]).await?.unwrap_or(constant);
        let sql = "SELECT COUNT(*) + 1 FROM class_members WHERE representative_id = $1";
        Ok(Class { representative, size: self.one(sql, args![representative]).await? })
    }

    /// Those of these constants that another represents, each with its representative.
    pub async fn representatives_of(
        &mut self,
        ids: &[ConstantId],
    ) -> Result<Vec<(ConstantId, ConstantId)>> {
        let sql = "SELECT constant_id, representative_id FROM class_members WHERE constant_id IN (...) ORDER BY constant_id";
        self.all(&among(sql, ids), args![]).await
    }

    /// The edge that joins a constant to its representative, unless it represents itself.
    pub async fn tie_of(&mut self, member: ConstantId) -> Result<Option<StoredRelation>> {
        if let Some((_, tie)) = self.overlay.ties.get(&member) {
            return Ok(Some(tie.clone()));
        }
        let rest = "JOIN class_members m ON m.relation_id = r.id WHERE m.constant_id = $1";
        Ok(self.select_edges(rest, args![member]).await?.pop())
    }

    /// The edges that join the members of a class to its representative.
    pub async fn ties_to(&mut self, representative: ConstantId) -> Result<Vec<StoredRelation>> {
        let rest = "JOIN class_members m ON m.relation_id = r.id WHERE m.representative_id = $1 ORDER BY r.id";
        let mut ties = self.select_edges(rest, args![representative]).await?;
        let drafted = self.overlay.ties.values().filter(|(head, _)| *head == representative);
        ties.extend(drafted.map(|(_, tie)| tie.clone()));
        Ok(ties)
    }

    /// Up to `limit` of the edges on a representative, other than ties.
    pub async fn edges_on(
        &mut self,
        representative: ConstantId,
        limit: u32,
    ) -> Result<Vec<StoredRelation>> {
        let rest = "JOIN edge_members m ON m.relation_id = r.id WHERE m.constant_id = $1 LIMIT $2";
        // Any of those that a draft has taken out may be among them.
        let most = (limit as usize).saturating_add(self.overlay.removed.len());
        let mut edges = self.select_edges(rest, args![representative, most]).await?;
        let is_on_it = |edge: &&StoredRelation| edge.content.constants.contains(&representative);
        edges.extend(self.overlay.edges.iter().filter(is_on_it).cloned());
        edges.truncate(limit as usize);
        Ok(edges)
    }

    /// As [`Self::select_relations`], without the ties and edges that a draft has taken out.
    async fn select_edges(&mut self, rest: &str, args: Vec<Value>) -> Result<Vec<StoredRelation>> {
        let mut edges = self.select_relations(rest, args).await?;
        let removed = &self.overlay.removed;
        edges.retain(|edge| removed.is_empty() || !removed.contains(&edge.statement().id()));
        Ok(edges)
    }

    /// The edges, other than ties, whose constants are all among a few representatives.
    pub async fn edges_among(
        &mut self,
        representatives: &[ConstantId],
    ) -> Result<Vec<StoredRelation>> {
        let rest = "JOIN edge_members m ON m.relation_id = r.id
                    WHERE m.constant_id = $1 AND m.is_last = 1 AND r.size <= $2";
        let mut edges = Vec::new();
        for &last in representatives {
            edges.extend(self.select_edges(rest, args![last, representatives.len()]).await?);
        }
        let is_among = |edge: &StoredRelation| {
            edge.content.constants.iter().all(|id| representatives.contains(id))
        };
        edges.retain(is_among);
        edges.extend(self.overlay.edges.iter().filter(|edge| is_among(edge)).cloned());
        Ok(edges)
    }

    /// The ties of these constants: each member, its representative and the tie's degree.
    pub async fn tie_degrees(
        &mut self,
        ids: &[ConstantId],
    ) -> Result<Vec<(ConstantId, ConstantId, u32)>> {
        let sql = "SELECT m.constant_id, m.representative_id, r.max_degree
             FROM class_members m JOIN relations r ON r.id = m.relation_id
             WHERE m.constant_id IN (...) ORDER BY m.constant_id";
        self.all(&among(sql, ids), args![]).await
    }

    /// The constants and the shape of each edge of at most this order whose newest constant is one
    /// of these.
    pub async fn edge_shapes(
        &mut self,
        ids: &[ConstantId],
        order: u32,
    ) -> Result<Vec<(Vec<ConstantId>, Shape)>> {
        let sql = "SELECT r.constants, r.terms, r.max_degree, r.max_order
             FROM edge_members m JOIN relations r ON r.id = m.relation_id
             WHERE m.constant_id IN (...) AND m.is_last = 1 AND r.max_order <= $1 ORDER BY r.id";
        let rows: Vec<(Encoded, u32, u32)> = self.all(&among(sql, ids), args![order]).await?;
        let shaped = |(edge, degree, order): (Encoded, _, _)| {
            (edge.constants().collect(), Shape { degree, order })
        };
        Ok(rows.into_iter().map(shaped).collect())
    }
}
