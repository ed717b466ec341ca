//! One search: its cost, its yield, what it has covered, and why it runs or does not.

use ramanujan_protocol::Credit;
use ramanujan_store::{BatchId, BatchState, Reader, Result, SearchState, StoredSearch};
use ramanujan_work::survey;

use super::{Complete, Extent};

/// What so many of a kind of search's gains are called.
pub fn yield_noun(kind: &str, gains: u64) -> &'static str {
    match (kind, gains) {
        (survey::NAME, 1) => "better delta",
        (survey::NAME, _) => "better deltas",
        (_, 1) => "new class or family",
        _ => "new classes or families",
    }
}

/// A sieve or a survey that is given one box at a time.
#[derive(Debug, Clone, serde::Serialize, schemars::JsonSchema)]
#[schemars(rename = "SteeredSearch")]
pub struct DescribedSearch {
    /// Its number.
    pub id: i64,
    /// Its kind of work: `sieve` or `survey`.
    pub kind: String,
    /// The endless list that it comes from.
    pub line: String,
    /// Its family, or its field and start.
    pub name: String,
    /// Its batch, unless it was retired before it had a box.
    pub batch: Option<BatchId>,
    /// Where it stands.
    pub state: SearchState,
    /// Why, as a clause.
    pub reason: String,
    /// Whether its batch is paused, as it is while the explorer is stopped.
    pub paused: bool,
    /// How many boxes it has been given.
    pub boxes: u32,
    /// Its accepted work, in seconds of the cost model's core.
    pub cost_seconds: f64,
    /// The hits that it has by now.
    pub hits: u64,
    /// Sporadic classes and new parametric families for the sieve, and constants with a better delta for a survey.
    #[serde(rename = "yield")]
    pub gains: u64,
    /// The largest box in which nothing is left to search.
    pub complete: Option<Complete>,
}

impl DescribedSearch {
    /// Describes a search. This decodes its plan.
    pub async fn of(reader: &mut Reader, stored: StoredSearch) -> Result<Self> {
        let StoredSearch { id, search, batch, course, credit, stored_hits, .. } = stored;
        let (mut complete, mut paused) = (None, false);
        if let Some(id) = batch {
            let batch = reader.existing_batch(id).await?;
            complete = Extent::of(reader, &batch, &search.kind).await?.complete;
            paused = batch.state == BatchState::Paused;
        }
        Ok(Self {
            id,
            kind: search.kind,
            line: search.line,
            name: search.name,
            batch,
            state: course.state,
            reason: course.reason,
            paused,
            boxes: course.boxes,
            cost_seconds: Credit::core_time(credit).as_secs_f64(),
            hits: stored_hits,
            gains: course.gains,
            complete,
        })
    }

    /// The search that a batch belongs to.
    pub async fn of_batch(reader: &mut Reader, batch: BatchId) -> Result<Option<Self>> {
        let Some(stored) = reader.search_of(batch).await? else { return Ok(None) };
        Self::of(reader, stored).await.map(Some)
    }

    /// Up to `limit` searches after the first `skipped`: those that have yielded most, and then those that run.
    pub async fn list(reader: &mut Reader, skipped: u64, limit: u32) -> Result<Vec<Self>> {
        let mut described = Vec::new();
        for stored in reader.searches(skipped, limit).await? {
            described.push(Self::of(reader, stored).await?);
        }
        Ok(described)
    }

    /// Its state in a word. A search that would run is "paused" while its batch is.
    pub fn standing(&self) -> &'static str {
        match self.state {
            SearchState::Running | SearchState::Resting if self.paused => "paused",
            state => state.as_str(),
        }
    }
}
