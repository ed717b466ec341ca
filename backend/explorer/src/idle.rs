//! What the server does when nothing waits for it.

use std::time::{Duration, Instant};

use ramanujan_stage::repeat;
use ramanujan_store::{Reader, Result, Store};
use tokio_util::sync::CancellationToken;

use crate::methods::identify;
use crate::{deltas, formulas};

/// How often unconfirmed and set-aside claims are tried again.
const RETRY: Duration = Duration::from_secs(3600);
/// While a batch runs, upkeep rests this many times as long as it works. It does not wait for the end,
/// since a batch of the sieve may have none.
const REST_WHILE_SEARCHING: u32 = 9;

/// Measures and identifies new constants, and has doubtful claims judged again, until `stop` is
/// cancelled. With nothing else to do it calls `retest`, which says how many relations it has tested.
pub async fn use_idle_time<F>(store: Store, stop: CancellationToken, retest: impl Fn(Store) -> F)
where
    F: Future<Output = Result<u64>>,
{
    tokio::join!(
        repeat("upkeep", &store, &stop, || step(&store, retest(store.clone()))),
        repeat("retries", &store, &stop, || retry(&store)),
    );
}

/// Whether more finds are on their way.
pub(crate) async fn is_busy(reader: &mut Reader) -> Result<bool> {
    Ok(reader.is_exploring().await? || reader.is_searching().await?)
}

async fn step(store: &Store, retest: impl Future<Output = Result<u64>>) -> Result<u64> {
    let mut reader = store.read().await?;
    if reader.has_waiting_claims().await? {
        return Ok(0);
    }
    let (is_exploring, is_searching) = (reader.is_exploring().await?, is_busy(&mut reader).await?);
    drop(reader);
    let start = Instant::now();
    let mut done = u64::from(identify::next_find(store).await?);
    if done == 0 {
        done = deltas::step(store).await?;
    }
    // The prover leaves these until no search runs, and the explorer's never end.
    if done == 0 && is_exploring {
        done = formulas::pass(store).await?;
    }
    if done == 0 {
        done = if identify::next_constant(store).await? { 1 } else { retest.await? };
    }
    if is_searching {
        tokio::time::sleep(start.elapsed() * REST_WHILE_SEARCHING).await;
    }
    Ok(done)
}

/// It runs at the start too, since a new release may bring more digits or mend a fault.
async fn retry(store: &Store) -> Result<u64> {
    let mut tx = store.write_library().await?;
    let claims = tx.retry_all_claims().await?;
    tx.commit().await?;
    tokio::time::sleep(RETRY).await;
    Ok(claims)
}
