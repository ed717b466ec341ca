//! Batches: what is to be searched, and how far the search has got.

use std::collections::HashMap;

use ramanujan_numbers::Bits;

use crate::db::{Turn, among};
use crate::hits::DROP_FLOOD;
use crate::{BatchId, ConstantSet, Error, Reader, Result, Time, Writer};

pub(crate) const SELECT_BATCHES: &str =
    "SELECT id, name, state, priority, size, max_degree, max_order, precision_bits, min_roi,
    tuple_seconds, tuples, cut, searched, gave_up, created_at, finished_at FROM batches";

/// Whether a batch's kind is among those in `$2`, which [`listed`] writes.
pub(crate) const OF_KINDS: &str = "($2 = '' OR $2 LIKE '%,' || kind || ',%')";

pub(crate) fn listed(kinds: Option<&[String]>) -> String {
    kinds.map_or_else(String::new, |kinds| format!(",{},", kinds.join(",")))
}

text_enum! {
    /// Where a batch stands.
    pub enum BatchState {
        /// Its units are being issued.
        Running = "running",
        /// No units are issued, but results are taken.
        Paused = "paused",
        /// It was given up.
        Cancelled = "cancelled",
        /// Every tuple is in a unit whose result was accepted.
        Finished = "finished",
    }
}

record! {
    /// What a batch looks for in each tuple.
    #[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, schemars::JsonSchema)]
    pub struct Search {
        /// Constants in a tuple.
        pub size: u32,
        /// The highest total degree of a monomial.
        pub degree: u32,
        /// The highest power of one constant.
        pub order: u32,
        /// The working precision.
        #[serde(rename = "precision_bits")]
        pub precision: Bits,
        /// The RoI cutoff.
        pub min_roi: f64,
    }
}

impl Search {
    /// Whether it is one of PSLQ. Any other kind of work has no tuples, and its plan says what it looks for.
    #[doc(hidden)]
    pub fn is_of_tuples(&self) -> bool {
        self.size > 0
    }
}

record! {
    /// A stored batch.
    #[derive(Debug, Clone, PartialEq, serde::Serialize, schemars::JsonSchema)]
    pub struct Batch {
        /// Its number.
        pub id: BatchId,
        /// What its author called it.
        pub name: Option<String>,
        /// Where it stands.
        pub state: BatchState,
        /// Batches with a higher one go first.
        pub priority: i32,
        /// What it looks for.
        #[serde(flatten)]
        pub search: Search,
        /// The cost model's time for one tuple on one core.
        pub tuple_seconds: f64,
        /// How many tuples it has, without those that it leaves to earlier batches.
        pub tuples: u64,
        /// How many of them have been put in units.
        pub cut: u64,
        /// How many are in units whose result was accepted.
        pub searched: u64,
        /// On how many of those PSLQ gave up, by the hosts' word.
        pub gave_up: u64,
        /// When it was created.
        pub created_at: Time,
        /// When its last result was accepted.
        pub finished_at: Option<Time>,
    }
}

record! {
    /// One of the sets whose product a batch searches, as it was when the batch was created.
    #[derive(Debug, Clone, PartialEq)]
    pub struct BatchSet {
        /// The set as its author gave it.
        pub description: String,
        /// The constants that are searched for it.
        pub members: ConstantSet,
    }
}

/// A batch to be added.
#[derive(Debug, Clone)]
pub struct NewBatch {
    /// What its author calls it.
    pub name: Option<String>,
    /// Batches with a higher one go first.
    pub priority: i32,
    /// What it looks for.
    pub search: Search,
    /// The cost model's time for one tuple on one core.
    pub tuple_seconds: f64,
    /// How many tuples it has.
    pub tuples: u64,
    /// One for each constant of a tuple.
    pub sets: Vec<BatchSet>,
    /// How the tuples are numbered. The store does not look inside.
    pub plan: Vec<u8>,
    /// The earlier batches to which it leaves tuples.
    pub relies_on: Vec<BatchId>,
}

impl Reader {
    /// The batch with this number.
    pub async fn batch(&mut self, id: BatchId) -> Result<Option<Batch>> {
        self.optional(&format!("{SELECT_BATCHES} WHERE id = $1"), args![id]).await
    }

    /// Every batch, oldest first.
    pub async fn batches(&mut self) -> Result<Vec<Batch>> {
        self.all(&format!("{SELECT_BATCHES} ORDER BY id"), args![]).await
    }

    /// The batches that admins have asked for, and if `with_running` the explorer's that run, oldest first.
    #[doc(hidden)]
    pub async fn admins_batches(&mut self, with_running: bool) -> Result<Vec<Batch>> {
        let rest = "WHERE is_background = 0 OR $1 = 1 AND state = 'running' ORDER BY id";
        self.all(&format!("{SELECT_BATCHES} {rest}"), args![with_running]).await
    }

    /// The batch that the next unit is cut from: of those with the highest priority, the oldest.
    /// An admin's batch of another kind than PSLQ may never end, so those take turns.
    /// With `only`, no other batch is considered, and with `kinds`, none of another kind of work.
    pub async fn next_batch_of(
        &mut self,
        only: Option<BatchId>,
        kinds: Option<&[String]>,
    ) -> Result<Option<Batch>> {
        let sql = format!(
            "{SELECT_BATCHES} WHERE state = 'running' AND cut < tuples AND id = COALESCE($1, id) AND {OF_KINDS}
                 AND NOT EXISTS (SELECT 1 FROM held_constants WHERE rest_id = batches.id AND is_waiting = 1)
             ORDER BY priority DESC, CASE WHEN kind = 'pslq' OR is_background = 1 THEN 0 ELSE cut * tuple_seconds END, id LIMIT 1"
        );
        self.optional(&sql, args![only, listed(kinds)]).await
    }

    /// Up to `limit` batches of these kinds that have units to issue, each with its priority, the
    /// highest first.
    #[doc(hidden)]
    pub async fn foremost_batches(
        &mut self,
        kinds: &[String],
        limit: u32,
    ) -> Result<Vec<(BatchId, i32)>> {
        let sql = format!(
            "SELECT id, priority FROM batches WHERE state = 'running' AND {OF_KINDS}
                 AND (cut < tuples OR id IN (SELECT batch_id FROM units WHERE state = 'open'))
             ORDER BY priority DESC, id LIMIT $1"
        );
        self.all(&sql, args![limit, listed(Some(kinds))]).await
    }

    /// The priority of each of these batches.
    #[doc(hidden)]
    pub async fn priorities(&mut self, ids: &[BatchId]) -> Result<HashMap<BatchId, i32>> {
        let sql = "SELECT id, priority FROM batches WHERE id IN (...)";
        Ok(self.all(&among(sql, ids), args![]).await?.into_iter().collect())
    }

    /// The name of a batch's kind of work.
    pub async fn batch_kind(&mut self, id: BatchId) -> Result<String> {
        self.one("SELECT kind FROM batches WHERE id = $1", args![id]).await
    }

    /// The cost model's time for the tuples of running batches that are in no unit yet.
    pub async fn uncut_seconds(&mut self) -> Result<f64> {
        let sql = "SELECT SUM((tuples - cut) * tuple_seconds) FROM batches
                   WHERE state = 'running' AND cut < tuples";
        Ok(self.one::<Option<f64>>(sql, args![]).await?.unwrap_or(0.0))
    }

    /// The sets of a batch, in order.
    pub async fn batch_sets(&mut self, id: BatchId) -> Result<Vec<BatchSet>> {
        let sql =
            "SELECT description, members FROM batch_sets WHERE batch_id = $1 ORDER BY position";
        self.all(sql, args![id]).await
    }

    /// The [`NewBatch::plan`] of a batch.
    pub async fn batch_plan(&mut self, id: BatchId) -> Result<Vec<u8>> {
        self.one("SELECT plan FROM batch_plans WHERE batch_id = $1", args![id]).await
    }

    /// Each batch, with another to which it leaves tuples; oldest first.
    pub async fn batch_reliances(&mut self) -> Result<Vec<(BatchId, BatchId)>> {
        let sql = "SELECT batch_id, earlier_id FROM batch_reliances ORDER BY batch_id, earlier_id";
        self.all(sql, args![]).await
    }

    /// The batch with this number, or an error that says that there is none.
    pub async fn existing_batch(&mut self, id: BatchId) -> Result<Batch> {
        let missing =
            || Error::Refused(format!("there is no batch {id}: see `ramanujan batch list`"));
        self.batch(id).await?.ok_or_else(missing)
    }
}

impl Writer {
    /// As [`Reader::next_batch_of`]. No other transaction cuts a unit until this one ends.
    pub async fn batch_to_cut(
        &mut self,
        only: Option<BatchId>,
        kinds: Option<&[String]>,
    ) -> Result<Option<Batch>> {
        self.take_turn(Turn::Batches).await?;
        self.next_batch_of(only, kinds).await
    }

    /// Records how many tuples of a batch from [`Self::batch_to_cut`] are now in units.
    pub async fn save_cut(&mut self, batch: BatchId, cut: u64) -> Result<()> {
        self.execute("UPDATE batches SET cut = $2 WHERE id = $1 AND cut <> $2", args![batch, cut])
            .await
    }

    /// Adds a batch of a kind of work. One without tuples is finished at once.
    pub async fn add_batch_of(
        &mut self,
        kind: &str,
        batch: &NewBatch,
        now: Time,
    ) -> Result<BatchId> {
        let Search { size, degree, order, precision, min_roi } = batch.search;
        let finished_at = (batch.tuples == 0).then_some(now);
        let state = finished_at.map_or(BatchState::Running, |_| BatchState::Finished);
        let sql = "INSERT INTO batches (name, state, priority, size, max_degree, max_order, precision_bits, min_roi,
                       tuple_seconds, tuples, created_at, finished_at, kind)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13) RETURNING id";
        let NewBatch { name, priority, tuple_seconds, tuples, .. } = batch;
        let search =
            args![name.as_ref(), state, *priority, size, degree, order, precision, min_roi];
        let rest = args![*tuple_seconds, *tuples, now, finished_at, kind];
        let id: BatchId = self.one(sql, [search, rest].concat()).await?;

        let sets = batch.sets.iter().enumerate();
        let sets = sets.map(|(at, set)| args![id, at, &set.description, &set.members]).collect();
        let table = "batch_sets (batch_id, position, description, members)";
        self.insert(table, sets, "").await?;
        let reliances = batch.relies_on.iter().map(|&earlier| args![id, earlier]).collect();
        let table = "batch_reliances (batch_id, earlier_id)";
        self.insert(table, reliances, "").await?;
        let sql = "INSERT INTO batch_plans (batch_id, plan) VALUES ($1, $2)";
        self.execute(sql, args![id, &batch.plan[..]]).await?;
        Ok(id)
    }

    /// Fails if the batch has ended in another state than the one asked for. That of a search has not ended while it may get another box.
    async fn set_batch_state(&mut self, id: BatchId, state: BatchState) -> Result<()> {
        let was = self.existing_batch(id).await?.state;
        let sql =
            "SELECT EXISTS (SELECT 1 FROM searches WHERE batch_id = $1 AND state <> 'retired')";
        let may_grow: bool = self.one(sql, args![id]).await?;
        if was != state
            && (was == BatchState::Cancelled || was == BatchState::Finished && !may_grow)
        {
            return Err(Error::Refused(format!("batch {id} is {was}, and that cannot be changed")));
        }
        self.execute("UPDATE batches SET state = $2 WHERE id = $1", args![id, state]).await
    }

    /// Stops issuing a batch's units.
    pub async fn pause_batch(&mut self, id: BatchId) -> Result<()> {
        self.set_batch_state(id, BatchState::Paused).await
    }

    /// Issues a batch's units again, with those that were set aside. These are built afresh, and
    /// the values that it waited for in vain are tried again. A flood of hits that was held back goes on.
    pub async fn resume_batch(&mut self, id: BatchId) -> Result<()> {
        self.set_batch_state(id, BatchState::Running).await?;
        let sql = "UPDATE batches SET is_flooded = 0,
                       state = CASE WHEN searched = tuples THEN 'finished' ELSE state END,
                       finished_at = CASE WHEN searched = tuples THEN
                           COALESCE((SELECT MAX(finished_at) FROM units WHERE batch_id = $1), created_at) END
                   WHERE id = $1 AND (is_flooded = 1 OR searched = tuples)";
        self.execute(sql, args![id]).await?;
        let sql =
            "UPDATE held_constants SET is_waiting = 1 WHERE rest_id = $1 AND problem IS NOT NULL";
        self.execute(sql, args![id]).await?;
        let aside = "SELECT id FROM units WHERE batch_id = $1 AND state = 'set aside'";
        for table in ["results", "leases", "unit_files"] {
            self.execute(&format!("DELETE FROM {table} WHERE unit_id IN ({aside})"), args![id])
                .await?;
        }
        let sql = "UPDATE units SET state = 'open', host_id = NULL, failures = 0, note = NULL
                   WHERE batch_id = $1 AND state = 'set aside'";
        self.execute(sql, args![id]).await
    }

    /// Gives a batch up. Results that were already reported are still judged.
    pub async fn cancel_batch(&mut self, id: BatchId, now: Time) -> Result<()> {
        self.set_batch_state(id, BatchState::Cancelled).await?;
        let judge_again =
            "UPDATE searches SET state = 'running' WHERE batch_id = $1 AND state = 'resting'";
        self.execute_all(&[DROP_FLOOD, judge_again], args![id]).await?;
        let sql = "UPDATE units SET state = 'cancelled', deadline = NULL, finished_at = $2
                   WHERE batch_id = $1 AND state IN ('open', 'leased', 'set aside')";
        self.execute(sql, args![id, now]).await
    }

    /// Changes a batch's priority.
    pub async fn set_batch_priority(&mut self, id: BatchId, priority: i32) -> Result<()> {
        self.existing_batch(id).await?;
        self.execute("UPDATE batches SET priority = $2 WHERE id = $1", args![id, priority]).await
    }
}
