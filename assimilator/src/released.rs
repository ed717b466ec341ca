//! The names under which earlier releases offer a part of the explorer's work.

use ramanujan_explorer as explorer;
use ramanujan_store::{ConstantSet, Result, Store};
use tokio_util::sync::CancellationToken;

/// Proves relations as they come, and links the sieve's hits and has them searched, until `stop` is cancelled.
pub async fn run_prover(store: Store, stop: CancellationToken) {
    let hits = explorer::follow_hits(store.clone(), stop.clone(), true);
    tokio::join!(hits, explorer::prove_relations(store, stop));
}

/// Tries every relation that this release's prover has not tried, and returns how many there were.
pub async fn drain_prover(store: &Store) -> Result<u64> {
    explorer::prove_all(store).await
}

/// Sorts these fractions into classes, and returns how many are linked to another.
pub async fn link_fractions(
    store: &Store,
    set: &ConstantSet,
    progress: impl Fn(u64),
) -> Result<u64> {
    explorer::link_fractions(store, set, progress).await
}
