//! What the server does when nothing waits for it.

use std::time::{Duration, Instant};

use ramanujan_numbers::Bits;
use ramanujan_stage::repeat;
use ramanujan_store::{Result, Store};
use tokio_util::sync::CancellationToken;

use crate::{Target, deltas, identify, refine};

/// Relations are refined this far without being asked: about 5,000 digits.
const CEILING: Bits = Bits(1 << 14);
/// One at a time, so that upkeep takes about one core, and a new constant does not wait long.
const RELATIONS_A_STEP: u32 = 1;
/// How often unconfirmed and set-aside claims are tried again.
const RETRY: Duration = Duration::from_secs(3600);
/// While a batch runs, upkeep rests this many times as long as it works. It does not wait for the end,
/// since a batch of the sieve may have none.
const REST_WHILE_SEARCHING: u32 = 9;

/// Measures and identifies new constants, refines relations and retries claims, until `stop` is cancelled.
///
/// What it finds waits for the validator like any other claim.
pub async fn upkeep(store: Store, stop: CancellationToken) {
    tokio::join!(
        repeat("upkeep", &store, &stop, || step(&store)),
        repeat("retries", &store, &stop, || retry(&store)),
    );
}

async fn step(store: &Store) -> Result<u64> {
    let mut reader = store.read().await?;
    if reader.has_waiting_claims().await? {
        return Ok(0);
    }
    let is_searching = reader.is_searching().await?;
    drop(reader);
    let start = Instant::now();
    let measured = deltas::step(store).await?;
    let done = if measured > 0 {
        measured
    } else if identify::step(store).await? {
        1
    } else {
        refine(store, Target::Double(CEILING), RELATIONS_A_STEP, |_, _| ()).await?.tested
    };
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
