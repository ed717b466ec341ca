//! `ramanujan batch wait`.

use std::time::{Duration, Instant};

use ramanujan_store::{Batch, BatchState, Store};
use serde_json::json;

use super::show::numbers;
use crate::context::{Context, Ending};
use crate::output::bar;

const POLL: Duration = Duration::from_millis(100);

/// Waits until nothing more will happen without an admin. Returns false if the time ran out.
async fn until_still(store: &Store, limit: Option<Duration>) -> anyhow::Result<bool> {
    let started = Instant::now();
    let bar = bar(0, "{wide_bar} {percent}%, {human_pos} tuples, {eta} left");
    let (mut watched, mut last_claim) = (Vec::new(), None);
    loop {
        let mut reader = store.read().await?;
        // In this order, since results become claims.
        if reader.is_searching().await? {
            last_claim = None;
        } else {
            // The explorer brings claims without end, so those that come later do not count.
            let last = match last_claim {
                Some(last) if reader.is_exploring().await? => last,
                _ => reader.last_claim().await?,
            };
            last_claim = Some(last);
            if !reader.has_waiting_claims_to(last).await? {
                return Ok(true);
            }
        }
        if limit.is_some_and(|limit| started.elapsed() >= limit) {
            return Ok(false);
        }
        if !bar.is_hidden() {
            let mut batches = reader.admins_batches(false).await?;
            batches
                .retain(|batch| batch.state == BatchState::Running || watched.contains(&batch.id));
            watched = batches.iter().map(|batch| batch.id).collect();
            let sum = |of: fn(&Batch) -> u64| batches.iter().map(of).fold(0, u64::saturating_add);
            bar.set_length(sum(|batch| batch.tuples));
            bar.set_position(sum(|batch| batch.searched));
        }
        drop(reader);
        tokio::time::sleep(POLL).await;
    }
}

pub(crate) async fn run(context: &Context, store: &Store, timeout: Option<u32>) -> Ending {
    let still =
        until_still(store, timeout.map(|seconds| Duration::from_secs(seconds.into()))).await?;
    let mut batches = store.read().await?.admins_batches(false).await?;
    batches.retain(|batch| matches!(batch.state, BatchState::Running | BatchState::Paused));
    let unfinished: Vec<_> = batches.iter().map(|batch| batch.id).collect();
    let done = still && unfinished.is_empty();
    context.print(&json!({ "done": done, "unfinished": unfinished }), || match (done, still) {
        (true, _) => "Every batch is searched, validated and assimilated.".into(),
        (_, true) => format!(
            "Paused, or with units set aside: {}. See `ramanujan status`.",
            numbers(&unfinished)
        ),
        _ => "The time ran out. See `ramanujan status`.".into(),
    })?;
    Ok(done)
}
