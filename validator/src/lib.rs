//! Judges results and claims, and believes nothing that a host says.
//!
//! A result is accepted if its proof of search passes and its claims hold on the unit's own values.
//! That does not make a claim true: each is then tested on digits that no host has seen, and only
//! those that pass go on to the assimilator. A confirmed claim is numerical evidence, not a proof.
//!
//! `docs/trust.md` has the reasoning.

mod claims;
mod directions;
mod evidence;
mod hits;
mod proof;
mod refine;
#[cfg(feature = "released")]
mod released;
mod results;
mod values;

pub use claims::judge_claims;
pub use proof::{Findings, Judgement, check_result};
use ramanujan_stage::{exhaust, repeat};
use ramanujan_store::{Result, Store};
#[doc(hidden)]
pub use refine::retest_one;
pub use refine::{Refined, Target, refine};
#[cfg(feature = "released")]
pub use released::upkeep;
use tokio_util::sync::CancellationToken;

/// Judges results and claims as they come, until `stop` is cancelled.
pub async fn run(store: Store, stop: CancellationToken) {
    let checks = tokio::sync::Mutex::new(results::Checks::default());
    let surveys = tokio::sync::Mutex::new(directions::Surveys::default());
    // Side by side, so that a slow claim holds up no host's credit or quota.
    tokio::join!(
        repeat("results", &store, &stop, || async { checks.lock().await.paced_pass(&store).await }),
        repeat("claims", &store, &stop, || claims::pass(&store)),
        repeat("hits", &store, &stop, || hits::pass(&store)),
        repeat("directions", &store, &stop, || async { surveys.lock().await.pass(&store).await }),
    );
}

/// Judges every result and claim that waits, and returns how many there were.
pub async fn drain(store: &Store) -> Result<u64> {
    let results =
        results::Checks::default().drain(store).await? + exhaust(|| hits::pass(store)).await?;
    let surveys = tokio::sync::Mutex::new(directions::Surveys::default());
    let directions = exhaust(|| async { surveys.lock().await.pass(store).await }).await?;
    Ok(results + directions + exhaust(|| claims::pass(store)).await?)
}
