//! What the commands read to describe all of a project's work at once.

use crate::graph::ClaimId;
use crate::{Batch, BatchId, ConstantId, Reader, Result};

record! {
    /// A batch that is not cancelled, with its plan or the beginning of that.
    #[derive(Debug, Clone)]
    pub struct StandingPlan {
        /// The batch.
        pub batch: BatchId,
        /// Whether the explorer has made it.
        pub is_background: bool,
        /// The bytes.
        pub plan: Vec<u8>,
    }
}

record! {
    /// Where a batch comes from, and what it has cost and brought.
    #[derive(Debug, Clone)]
    pub struct BatchOutcome {
        /// Its kind of work.
        pub kind: String,
        /// The line of its search, if it is one.
        pub line: Option<String>,
        /// What its accepted results have earned. Earlier releases did not record that.
        pub credit: f64,
        /// Its hits.
        pub hits: u64,
    }
}

record! {
    /// A hit of the sieve, or a limit that a survey has met, whose constant is in the library.
    #[derive(Debug, Clone)]
    pub struct ValuedHit {
        /// That constant.
        pub constant: ConstantId,
        /// The representative of its class, which may be itself.
        pub representative: ConstantId,
        /// As the search has it.
        pub fraction: String,
        /// Its class of convergence. The limits of surveys have none.
        pub convergence: Option<String>,
        /// It proves nothing.
        pub delta: Option<f64>,
    }
}

#[doc(hidden)]
impl Reader {
    /// Up to `limit` of the batches of a kind that come after one and are not cancelled, oldest first.
    /// With `bytes`, each plan is cut to that length.
    pub async fn standing_plans(
        &mut self,
        kind: &str,
        bytes: Option<u16>,
        after: BatchId,
        limit: u32,
    ) -> Result<Vec<StandingPlan>> {
        let plan = bytes.map_or("p.plan".into(), |bytes| format!("SUBSTR(p.plan, 1, {bytes})"));
        let sql = format!(
            "SELECT b.id, b.is_background, {plan} FROM batches b JOIN batch_plans p ON p.batch_id = b.id
             WHERE b.kind = $1 AND b.state <> 'cancelled' AND b.id > $2 ORDER BY b.id LIMIT $3"
        );
        self.all(&sql, args![kind, after, limit]).await
    }

    /// The batches that admins have asked for, and the explorer's that run or are paused, oldest first.
    pub async fn current_batches(&mut self) -> Result<Vec<Batch>> {
        let mut batches = self.admins_batches(true).await?;
        let sql = "SELECT id FROM batches WHERE state = 'paused' AND is_background = 1";
        for id in self.all(sql, args![]).await? {
            batches.extend(self.batch(id).await?);
        }
        batches.sort_by_key(|batch| batch.id);
        batches.dedup_by_key(|batch| batch.id);
        Ok(batches)
    }

    /// How many batches there are, of admins and of the explorer.
    pub async fn count_batches(&mut self) -> Result<u64> {
        self.one("SELECT COUNT(*) FROM batches", args![]).await
    }

    /// The outcome of a batch so far.
    pub async fn batch_outcome(&mut self, batch: BatchId) -> Result<BatchOutcome> {
        let sql =
            "SELECT b.kind, s.line, b.credit, (SELECT COUNT(*) FROM hits WHERE batch_id = b.id)
                   FROM batches b LEFT JOIN searches s ON s.batch_id = b.id WHERE b.id = $1";
        self.one(sql, args![batch]).await
    }

    /// Every hit that has a constant, the highest delta first, and then the smallest.
    pub async fn valued_hits(&mut self) -> Result<Vec<ValuedHit>> {
        let sql = "SELECT h.constant_id, COALESCE(m.representative_id, h.constant_id), h.fraction, h.convergence, h.delta
                   FROM hits h LEFT JOIN class_members m ON m.constant_id = h.constant_id
                   WHERE h.constant_id IS NOT NULL ORDER BY COALESCE(h.delta, -2) DESC, h.size, h.id";
        self.all(sql, args![]).await
    }

    /// The latest claim, or 0.
    pub async fn last_claim(&mut self) -> Result<ClaimId> {
        self.one("SELECT COALESCE(MAX(id), 0) FROM claims", args![]).await
    }

    /// Whether a claim up to this one waits for the validator or the assimilator.
    pub async fn has_waiting_claims_to(&mut self, last: ClaimId) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM claims WHERE state IN ('pending', 'confirmed') AND id <= $1)";
        self.one(sql, args![last]).await
    }
}
