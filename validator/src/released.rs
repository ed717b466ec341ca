//! The name under which earlier releases offer a part of the explorer's work.

use ramanujan_store::Store;
use tokio_util::sync::CancellationToken;

/// Measures and identifies new constants, refines relations and retries claims, until `stop` is cancelled.
pub async fn upkeep(store: Store, stop: CancellationToken) {
    ramanujan_explorer::use_idle_time(store, stop, crate::retest_one).await;
}
