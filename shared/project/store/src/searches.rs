//! The searches that the explorer steers: what each has cost and yielded, and why it runs or does not.

use crate::attempts::method_list;
use crate::db::among;
use crate::{BatchId, Method, NewBatch, Reader, Result, Time, Writer};

/// The property that is "on" from `explore start` to `explore stop`.
const EXPLORING: &str = "exploring";
/// The property that lists the batches which the last stop has paused, in eight bytes each.
const STOPPED: &str = "explorer.stopped";
/// The tag of the constants that each find is tried against.
pub const BASIS: &str = "basis";
/// The tag of those that it is tried against two at a time.
pub const CLASSICAL: &str = "classical";

text_enum! {
    /// Where a search stands.
    #[derive(Default)]
    pub enum SearchState {
        /// Its last box is being searched, or its finds are being looked at.
        #[default]
        Running = "running",
        /// It still yields, but its next box costs more than other finds do.
        Resting = "resting",
        /// It gets no further box.
        Retired = "retired",
    }
}

record! {
    /// What a search is.
    #[derive(Debug, Clone)]
    pub struct NewSearch {
        /// The same for all its copies.
        pub key: String,
        /// Its kind of work.
        pub kind: String,
        /// The endless list that it comes from.
        pub line: String,
        /// Its place there.
        pub place: u32,
        /// Its family, or its field and start.
        pub name: String,
    }
}

record! {
    /// How a search has gone. Until a box is judged, its time and its hits are estimates.
    #[derive(Debug, Clone, Default, PartialEq)]
    pub struct Course {
        /// Where it stands.
        pub state: SearchState,
        /// Why, as a clause.
        pub reason: String,
        /// How many boxes it has been given.
        pub boxes: u32,
        /// How far the last one reaches.
        pub reach: u64,
        /// The hosts' time for all of them.
        pub host_seconds: f64,
        /// That for the first.
        pub first_seconds: f64,
        /// That for the first, and for the others up to the last that yielded.
        pub fruitful_seconds: f64,
        /// Its hits.
        pub hits: u64,
        /// Its yield: sporadic classes and new parametric families, or constants with a better delta.
        pub gains: u64,
        /// The part of that in its outermost shell.
        pub last_gains: u64,
        /// The hosts' time for its next box.
        pub next_seconds: f64,
    }
}

record! {
    /// A search on record.
    #[derive(Debug, Clone)]
    pub struct StoredSearch {
        /// Its number.
        pub id: i64,
        /// What it is.
        pub search: NewSearch,
        /// Its batch, unless it was retired before it had a box.
        pub batch: Option<BatchId>,
        /// How it has gone.
        pub course: Course,
        /// The server's time for making it, and for following its directions.
        pub server_seconds: f64,
        /// What its accepted results have earned.
        pub credit: f64,
        /// The hits that it has by now.
        pub stored_hits: u64,
    }
}

record! {
    /// The sums over the searches of one line.
    #[derive(Debug, Clone, Default)]
    pub struct LineTotals {
        /// The line.
        pub line: String,
        /// Its kind of work.
        pub kind: String,
        /// How many searches it has.
        pub searches: u32,
        /// The place of its next one.
        pub next_place: u32,
        /// The hosts' time.
        pub host_seconds: f64,
        /// The part of that in first boxes.
        pub first_seconds: f64,
        /// The part in first boxes, and in others up to the last that yielded.
        pub fruitful_seconds: f64,
        /// The server's time for making them and for following their directions.
        pub server_seconds: f64,
        /// Their hits.
        pub hits: u64,
        /// Their yield.
        pub gains: u64,
    }
}

const SELECT_SEARCHES: &str = "SELECT s.id, s.key, s.kind, s.line, s.place, s.name, s.batch_id, s.state, s.reason,
    s.boxes, s.reach, s.host_seconds, s.first_seconds, s.fruitful_seconds, s.hits, s.gains, s.last_gains,
    s.next_seconds, s.server_seconds, COALESCE(b.credit, 0), (SELECT COUNT(*) FROM hits WHERE batch_id = s.batch_id)
    FROM searches s LEFT JOIN batches b ON b.id = s.batch_id";

#[doc(hidden)]
impl Reader {
    /// Whether the explorer makes searches of its own.
    pub async fn is_exploring(&mut self) -> Result<bool> {
        Ok(self.property(EXPLORING).await?.is_some_and(|value| value == b"on"))
    }

    /// Whether any search has ever been steered.
    pub async fn has_searches(&mut self) -> Result<bool> {
        self.one("SELECT EXISTS (SELECT 1 FROM searches)", args![]).await
    }

    /// Up to `limit` searches after the first `skipped`: those that have yielded most, and then those that run.
    pub async fn searches(&mut self, skipped: u64, limit: u32) -> Result<Vec<StoredSearch>> {
        let order = "ORDER BY s.gains DESC, CASE WHEN s.state = 'running' THEN 0 ELSE 1 END, s.id";
        self.all(&format!("{SELECT_SEARCHES} {order} LIMIT $1 OFFSET $2"), args![limit, skipped])
            .await
    }

    /// The search that a batch belongs to.
    pub async fn search_of(&mut self, batch: BatchId) -> Result<Option<StoredSearch>> {
        self.optional(&format!("{SELECT_SEARCHES} WHERE s.batch_id = $1"), args![batch]).await
    }

    /// The line of the search with this key, and its place there.
    pub async fn place_of_search(&mut self, key: &str) -> Result<Option<(String, u32)>> {
        self.optional("SELECT line, place FROM searches WHERE key = $1", args![key]).await
    }

    /// How many searches are in each state.
    pub async fn search_counts(&mut self) -> Result<Vec<(SearchState, u64)>> {
        self.all("SELECT state, COUNT(*) FROM searches GROUP BY state ORDER BY state DESC", args![])
            .await
    }

    /// The searches that run, each with whether its last box is searched and `methods` have had all its finds.
    pub async fn running_searches(
        &mut self,
        methods: &[Method],
    ) -> Result<Vec<(StoredSearch, bool)>> {
        let is_ripe = format!(
            ", CASE WHEN b.state = 'finished' AND NOT EXISTS (SELECT 1 FROM sightings WHERE batch_id = b.id)
             AND NOT EXISTS (SELECT 1 FROM hits h JOIN attempts a ON a.constant_id = h.constant_id
                             WHERE h.batch_id = b.id AND a.method IN ({}) AND a.version = 0)
             THEN 1 ELSE 0 END FROM searches s",
            method_list(methods)
        );
        let sql = SELECT_SEARCHES.replace("FROM searches s", &is_ripe);
        self.all(&format!("{sql} WHERE s.state = 'running' ORDER BY s.id"), args![]).await
    }

    /// The resting search of a kind that promises the cheapest finds, of those whose next box takes at most so long.
    pub async fn cheapest_resting(
        &mut self,
        kind: &str,
        seconds: f64,
    ) -> Result<Option<StoredSearch>> {
        let rest = "WHERE s.state = 'resting' AND b.state = 'finished' AND s.kind = $1 AND s.next_seconds <= $2
                    ORDER BY s.next_seconds / s.last_gains, s.id LIMIT 1";
        self.optional(&format!("{SELECT_SEARCHES} {rest}"), args![kind, seconds]).await
    }

    /// The sums for each line that has a search.
    pub async fn line_totals(&mut self) -> Result<Vec<LineTotals>> {
        let sql = "SELECT line, kind, COUNT(*), MAX(place) + 1, SUM(host_seconds), SUM(first_seconds),
                       SUM(fruitful_seconds), SUM(server_seconds), CAST(SUM(hits) AS BIGINT), CAST(SUM(gains) AS BIGINT)
                   FROM searches GROUP BY kind, line ORDER BY kind, line";
        self.all(sql, args![]).await
    }

    /// For each line, the credit for its accepted work and the hits that it has by now.
    pub async fn line_outcomes(&mut self) -> Result<Vec<(String, (f64, u64))>> {
        let sql = "SELECT s.line, SUM(b.credit), CAST(SUM((SELECT COUNT(*) FROM hits WHERE batch_id = b.id)) AS BIGINT)
                   FROM searches s JOIN batches b ON b.id = s.batch_id GROUP BY s.line";
        self.all(sql, args![]).await
    }

    /// The cost model's time for the explorer's work of one kind that is in no unit yet.
    pub async fn background_seconds(&mut self, kind: &str) -> Result<f64> {
        let sql = "SELECT SUM((tuples - cut) * tuple_seconds) FROM batches
                   WHERE state = 'running' AND cut < tuples AND is_background = 1 AND kind = $1";
        Ok(self.one::<Option<f64>>(sql, args![kind]).await?.unwrap_or(0.0))
    }

    /// The cost model's time for all the work that has been accepted since then.
    pub async fn seconds_accepted(&mut self, since: Time) -> Result<f64> {
        let sql = "SELECT SUM(t.tuples * b.tuple_seconds) FROM throughput t JOIN batches b ON b.id = t.batch_id
                   WHERE t.minute >= $1";
        Ok(self.one::<Option<f64>>(sql, args![since.unix_seconds() / 60]).await?.unwrap_or(0.0))
    }

    /// The constant and the direction of each trajectory of a batch that was better than all before it. A survey
    /// meets new constants without end, so only those count that have been met before, that the library lists,
    /// or that are `known`.
    pub async fn better_directions(
        &mut self,
        batch: BatchId,
        known: &[&str],
    ) -> Result<Vec<(String, String)>> {
        let places = String::from_iter((0..known.len()).map(|at| format!(", ${}", at + 2)));
        let earlier = "FROM trajectories o WHERE o.constant = t.constant AND o.id < t.id";
        let sql = format!(
            "SELECT t.constant, t.direction FROM trajectories t WHERE t.batch_id = $1
                 AND NOT EXISTS (SELECT 1 {earlier} AND o.delta > t.delta - 1e-6)
                 AND (EXISTS (SELECT 1 {earlier} AND o.batch_id <> t.batch_id) OR t.constant IN (''{places}) OR t.constant IN
                     (SELECT c.key FROM tags g JOIN constants c ON c.id = g.constant_id
                      WHERE g.tag IN ('named', '{BASIS}', '{CLASSICAL}')))"
        );
        let known = known.iter().flat_map(|&key| args![key]);
        self.all(&sql, args![batch].into_iter().chain(known).collect()).await
    }
}

#[doc(hidden)]
impl Writer {
    /// Starts or stops the explorer, and with it the boxes that are under way. One that an admin has paused stays so.
    pub async fn set_exploring(&mut self, is_on: bool) -> Result<()> {
        match (self.is_exploring().await?, is_on) {
            (true, false) => {
                let sql = "UPDATE batches SET state = 'paused' WHERE state = 'running' AND is_background = 1
                               AND kind <> 'pslq' RETURNING id";
                let paused: Vec<i64> = self.all(sql, args![]).await?;
                let bytes = Vec::from_iter(paused.into_iter().flat_map(i64::to_le_bytes));
                self.set_property(STOPPED, &bytes).await?;
            }
            (false, true) => {
                let bytes = self.property(STOPPED).await?.unwrap_or_default();
                let ids = bytes.as_chunks().0.iter().map(|&id| BatchId(i64::from_le_bytes(id)));
                let sql =
                    "UPDATE batches SET state = 'running' WHERE state = 'paused' AND is_flooded = 0
                               AND searched < tuples AND id IN (...)";
                self.execute(&among(sql, &Vec::from_iter(ids)), args![]).await?;
            }
            _ => {}
        }
        let value = if is_on { "on" } else { "off" };
        self.set_property(EXPLORING, value.as_bytes()).await
    }

    /// Adds a batch that no admin has asked for.
    pub async fn add_background_batch(
        &mut self,
        kind: &str,
        batch: &NewBatch,
        now: Time,
    ) -> Result<BatchId> {
        let id = self.add_batch_of(kind, batch, now).await?;
        self.execute("UPDATE batches SET is_background = 1 WHERE id = $1", args![id])
            .await
            .map(|()| id)
    }

    /// Has a batch that was split off from another be the explorer's if that one is.
    pub async fn share_background(&mut self, whole: BatchId, part: BatchId) -> Result<()> {
        let sql = "UPDATE batches SET is_background = (SELECT is_background FROM batches WHERE id = $1) WHERE id = $2";
        self.execute(sql, args![whole, part]).await
    }

    /// Adds a search that took the server so long to make. Returns false if there is a copy of it.
    pub async fn add_search(
        &mut self,
        new: &NewSearch,
        batch: Option<BatchId>,
        course: &Course,
        seconds: f64,
        now: Time,
    ) -> Result<bool> {
        let sql = "INSERT INTO searches (key, kind, line, place, name, batch_id, server_seconds, created_at, state, reason)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, 'running', '') ON CONFLICT DO NOTHING RETURNING id";
        let row = args![&new.key, &new.kind, &new.line, new.place, &new.name, batch, seconds, now];
        match self.optional(sql, row).await? {
            Some(id) => self.set_course(id, (0, SearchState::Running), course).await,
            None => Ok(false),
        }
    }

    /// Records how a search has gone since it had so many boxes and was in that state. Returns false if
    /// another server was quicker.
    pub async fn set_course(
        &mut self,
        id: i64,
        since: (u32, SearchState),
        new: &Course,
    ) -> Result<bool> {
        let sql = "UPDATE searches SET state = $4, reason = $5, boxes = $6, reach = $7, host_seconds = $8,
                       first_seconds = $9, fruitful_seconds = $10, hits = $11, gains = $12, last_gains = $13,
                       next_seconds = $14 WHERE id = $1 AND boxes = $2 AND state = $3";
        let what = args![id, since.0, since.1, new.state, &new.reason, new.boxes, new.reach];
        let times = args![new.host_seconds, new.first_seconds, new.fruitful_seconds];
        let rest = args![new.hits, new.gains, new.last_gains, new.next_seconds];
        Ok(self.changed_by(sql, [what, times, rest].concat()).await? == 1)
    }

    /// Adds to the server's time for the search of a batch, if it has one.
    pub async fn charge_search(&mut self, batch: BatchId, seconds: f64) -> Result<()> {
        let sql = "UPDATE searches SET server_seconds = server_seconds + $2 WHERE batch_id = $1";
        self.execute(sql, args![batch, seconds]).await
    }

    /// Has a batch end with this item, or with the last that is in a unit if that is later.
    pub async fn set_batch_end(&mut self, batch: BatchId, end: u64, now: Time) -> Result<()> {
        let resize =
            "UPDATE batches SET tuples = CASE WHEN cut > $2 THEN cut ELSE $2 END WHERE id = $1";
        self.execute(resize, args![batch, end]).await?;
        let sql = "UPDATE batches SET state = CASE WHEN searched = tuples THEN 'finished' ELSE 'running' END,
                       finished_at = CASE WHEN searched = tuples THEN COALESCE(finished_at, $2) END
                   WHERE id = $1 AND state IN ('running', 'finished')";
        self.execute(sql, args![batch, now]).await
    }
}
