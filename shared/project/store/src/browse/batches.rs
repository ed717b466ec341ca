//! Batches and searches, of which the explorer makes too many to read them all.

use super::listing::Conditions;
use super::{Listing, Window};
use crate::{BatchId, Reader, Result};

/// The first condition lets SQLite see that the index of unfinished batches will do.
const IS_RUNNING: &str = "state IN ('running', 'paused') AND state = 'running'";

#[doc(hidden)]
impl Reader {
    /// The batches of a kind of work that admins have asked for, oldest first.
    pub async fn admins_batches_of(&mut self, kind: &str) -> Result<Vec<BatchId>> {
        let sql = "SELECT id FROM batches WHERE kind = $1 AND is_background = 0 ORDER BY id";
        self.all(sql, args![kind]).await
    }

    /// A window of the batches of a kind of work: the admins' if `with_admins`, and then the explorer's.
    /// Within each, those that have yielded most come first.
    pub async fn browse_batches(
        &mut self,
        kind: &str,
        with_admins: bool,
        window: Window,
    ) -> Result<Listing<BatchId>> {
        let mut conditions = Conditions::default();
        conditions.bind("b.kind = ?", Some(kind));
        if !with_admins {
            conditions.add("b.is_background = 1");
        }
        let select = "SELECT b.id FROM batches b LEFT JOIN searches s ON s.batch_id = b.id";
        self.listing(select, conditions, "b.is_background, COALESCE(s.gains, 0) DESC, b.id", window)
            .await
    }

    /// The batch, the name and the yield of each search of a kind that has had a box, oldest first.
    pub async fn search_names(&mut self, kind: &str) -> Result<Vec<(BatchId, String, u64)>> {
        let sql = "SELECT batch_id, name, gains FROM searches WHERE kind = $1 AND batch_id IS NOT NULL ORDER BY id";
        self.all(sql, args![kind]).await
    }

    /// Each running batch, oldest first, with whether it is the explorer's and how many tuples it has left.
    pub async fn running_batches(&mut self) -> Result<Vec<(BatchId, bool, u64)>> {
        let sql = format!(
            "SELECT id, is_background, tuples - searched FROM batches WHERE {IS_RUNNING} ORDER BY id"
        );
        self.all(&sql, args![]).await
    }

    /// The tuples and tiles in the accepted results of all batches.
    pub async fn count_searched(&mut self) -> Result<u64> {
        self.one("SELECT CAST(COALESCE(SUM(searched), 0) AS BIGINT) FROM batches", args![]).await
    }
}
