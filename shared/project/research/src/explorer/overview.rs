//! The sums over all searches and all finds.

use std::collections::HashMap;

use ramanujan_protocol::Credit;
use ramanujan_store::{Account, LineTotals, Method, Reader, Result, SearchState};

/// How many searches are in each state.
#[derive(Debug, Clone, Copy, Default, serde::Serialize, schemars::JsonSchema)]
pub struct SearchCounts {
    /// Their last box is being searched, or their finds are being looked at.
    pub running: u64,
    /// They still yield, but their next box costs more than other finds do.
    pub resting: u64,
    /// They get no further box.
    pub retired: u64,
}

impl SearchCounts {
    /// How many searches there are.
    pub fn total(self) -> u64 {
        self.running + self.resting + self.retired
    }
}

/// The sums over the searches of one endless list.
#[derive(Debug, Clone, serde::Serialize, schemars::JsonSchema)]
pub struct Line {
    /// Its name.
    pub line: String,
    /// Its kind of work: `sieve` or `survey`.
    pub kind: String,
    /// How many searches it has.
    pub searches: u32,
    /// Their accepted work, in seconds of the cost model's core.
    pub cost_seconds: f64,
    /// The hosts' time that they have been given. For a box that is not judged yet, that is an estimate.
    pub host_seconds: f64,
    /// The part of that in first boxes.
    pub first_seconds: f64,
    /// The part in first boxes, and in others up to the last that yielded.
    pub fruitful_seconds: f64,
    /// The server's time for making the searches and for following their directions.
    pub server_seconds: f64,
    /// Their hits.
    pub hits: u64,
    /// Sporadic classes and new parametric families for the sieve, and constants with a better delta for surveys.
    #[serde(rename = "yield")]
    pub gains: u64,
}

impl Line {
    fn new(totals: LineTotals, (credit, hits): (f64, u64)) -> Self {
        Self {
            cost_seconds: Credit::core_time(credit).as_secs_f64(),
            line: totals.line,
            kind: totals.kind,
            searches: totals.searches,
            host_seconds: totals.host_seconds,
            first_seconds: totals.first_seconds,
            fruitful_seconds: totals.fruitful_seconds,
            server_seconds: totals.server_seconds,
            hits,
            gains: totals.gains,
        }
    }
}

/// How the explorer stands. Reading it takes one row for each search and each hit.
#[derive(Debug, Clone, serde::Serialize, schemars::JsonSchema)]
pub struct Overview {
    /// Whether it makes searches of its own.
    pub exploring: bool,
    /// How many searches are in each state.
    pub states: SearchCounts,
    /// The sums for each line that has a search.
    pub lines: Vec<Line>,
}

impl Overview {
    /// Reads it.
    pub async fn of(reader: &mut Reader) -> Result<Self> {
        let mut states = SearchCounts::default();
        for (state, count) in reader.search_counts().await? {
            match state {
                SearchState::Running => states.running = count,
                SearchState::Resting => states.resting = count,
                SearchState::Retired => states.retired = count,
            }
        }
        let outcomes = HashMap::<_, _>::from_iter(reader.line_outcomes().await?);
        let line = |totals: LineTotals| {
            let outcome = outcomes.get(&totals.line).copied().unwrap_or_default();
            Line::new(totals, outcome)
        };
        let lines = reader.line_totals().await?.into_iter().map(line).collect();
        Ok(Self { exploring: reader.is_exploring().await?, states, lines })
    }
}

/// The finds that one method is not done with.
#[derive(Debug, Clone, Copy, serde::Serialize, schemars::JsonSchema)]
pub struct Backlog {
    /// The method.
    pub method: Method,
    /// How many wait for it.
    pub waiting: u64,
}

/// How many classes of hits have each account.
#[derive(Debug, Clone, Copy, serde::Serialize, schemars::JsonSchema)]
pub struct ClassCounts {
    /// Nothing accounts for them.
    pub sporadic: u64,
    /// They are in a parametric family.
    pub family: u64,
    /// The prover derives them from classical theorems.
    pub classical: u64,
    /// The server has not come to them yet.
    pub untried: u64,
}

/// What is known of the finds. Reading it takes several rows for each hit.
#[derive(Debug, Clone, serde::Serialize, schemars::JsonSchema)]
pub struct Census {
    /// The classes of the sieve's hits, by what accounts for them.
    pub classes: ClassCounts,
    /// How many parametric families have been fitted.
    pub parametric_families: u64,
    /// What waits for each method, the cheapest first.
    pub backlogs: Vec<Backlog>,
}

impl Census {
    /// Takes it.
    pub async fn of(reader: &mut Reader) -> Result<Self> {
        let counts = reader.class_counts().await?;
        let count = |account| counts.get(&account).copied().unwrap_or(0);
        let backlogs = reader.backlogs().await?.into_iter();
        Ok(Self {
            classes: ClassCounts {
                sporadic: count(Account::Sporadic),
                family: count(Account::Family),
                classical: count(Account::Classical),
                untried: count(Account::Untried),
            },
            parametric_families: reader.count_parametric_families().await?,
            backlogs: backlogs.map(|(method, waiting)| Backlog { method, waiting }).collect(),
        })
    }
}
