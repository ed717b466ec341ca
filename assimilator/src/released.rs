//! The names under which earlier releases offer a part of the explorer's work.

use ramanujan_explorer as explorer;
use ramanujan_store::{ConstantSet, Result, Store};
use tokio_util::sync::CancellationToken;

/// Proves relations and links the sieve's hits as they come, until `stop` is cancelled.
pub async fn run_prover(store: Store, stop: CancellationToken) {
    let links = ramanujan_stage::repeat("links", &store, &stop, || explorer::link_hits(&store));
    tokio::join!(links, explorer::prove_relations(store.clone(), stop.clone()));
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
