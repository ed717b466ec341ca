//! The interest of edges. The assimilator works it out, and lists sort by it.

use super::{RelationNumber, StoredRelation};
use crate::db::among;
use crate::{Reader, Result, Writer};

/// What can be said of a relation's interest without looking at any other.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Merit {
    /// Its interest if it is the best of its kin.
    pub score: f64,
    /// Shared by relations that are about the same constants, such as all formulas for pi.
    pub kin: i64,
    /// Shared by relations whose fractions are shifts of each other's.
    pub lineage: i64,
}

record! {
    /// An edge among those of its kin.
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Ranked {
        /// The edge.
        pub number: RelationNumber,
        /// Its [`Merit::score`].
        pub score: f64,
        /// Its [`Merit::lineage`].
        pub lineage: i64,
        /// Its interest as it stands, without what it has for being unexplained.
        pub interest: f64,
    }
}

impl Reader {
    /// The `limit` most interesting edges, best first.
    pub async fn interesting_relations(&mut self, limit: u32) -> Result<Vec<StoredRelation>> {
        let rest = "WHERE r.state = 'stored' ORDER BY r.interest DESC, r.id DESC LIMIT $1";
        self.select_relations(rest, args![limit]).await
    }

    /// The edges of one kin, in an order that does not depend on when they came: best score first.
    pub async fn edges_of_kin(&mut self, kin: i64) -> Result<Vec<Ranked>> {
        let sql = "SELECT id, merit, lineage, interest - bonus FROM relations
                   WHERE state = 'stored' AND kin = $1 ORDER BY merit DESC, hash";
        self.all(sql, args![kin]).await
    }
}

impl Writer {
    /// Replaces the merit of a relation. Its kin then has to be ranked again.
    pub async fn set_merit(&mut self, number: RelationNumber, merit: Merit) -> Result<()> {
        let sql = "UPDATE relations SET merit = $2, kin = $3, lineage = $4 WHERE id = $1";
        self.execute(sql, args![number, merit.score, merit.kin, merit.lineage]).await
    }

    /// Makes the interest of these edges their score times `factor`.
    pub async fn set_interest(&mut self, numbers: &[RelationNumber], factor: f64) -> Result<()> {
        let sql = "UPDATE relations SET interest = merit * $1 + bonus WHERE id IN (...)";
        self.execute(&among(sql, numbers), args![factor]).await
    }
}
