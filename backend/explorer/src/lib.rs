//! Decides what to search, and what to try next on each find.
//!
//! | What | Gets |
//! | --- | --- |
//! | A line of searches | Its share of the hosts' time, by its yield: [`steer`] |
//! | A hit of the sieve, or a survey's limit | Each method once, the cheapest first: [`follow_hits`] |
//! | A relation | A proof or a reduction, and then a general formula: [`prove_relations`] |
//! | A constant | `identify` and its delta, when nothing else waits: [`use_idle_time`] |
//!
//! What it finds is a claim like any other, which the validator judges. It holds no lock while it computes.
#![doc(hidden)]

mod deltas;
mod formulas;
mod idle;
mod methods;
mod proofs;
pub mod searches;
mod support;

pub use idle::use_idle_time;
pub use methods::links::link_fractions;
pub use proofs::keep_proof;
use ramanujan_stage::{exhaust, repeat};
use ramanujan_store::{Result, Store};
pub use searches::{steer, steer_campaign};
use tokio_util::sync::CancellationToken;

/// Sorts some of the sieve's new hits into classes, and returns how many there were.
pub async fn link_hits(store: &Store) -> Result<u64> {
    methods::links::pass(store).await
}

/// Takes each find through the methods until `stop` is cancelled. Links and closed forms need the prover.
pub async fn follow_hits(store: Store, stop: CancellationToken, has_prover: bool) {
    repeat("methods", &store, &stop, || methods::pass(&store, has_prover)).await;
}

/// Proves relations as they come, on one core, until `stop` is cancelled.
pub async fn prove_relations(store: Store, stop: CancellationToken) {
    let pass = async || match proofs::pass(&store).await? {
        // A search may yet add the cases that a general formula lacks.
        0 if !idle::is_busy(&mut store.read().await?).await? => formulas::pass(&store).await,
        count => Ok(count),
    };
    repeat("prover", &store, &stop, pass).await;
}

/// Tries every relation that this release's prover has not tried, and returns how many there were.
pub async fn prove_all(store: &Store) -> Result<u64> {
    let count = exhaust(|| proofs::pass(store)).await?;
    exhaust(|| formulas::pass(store)).await.map(|_| count)
}
