//! Runs a stage of the pipeline, as a loop or as a program.
//!
//! A stage is a *pass* that takes some items from a queue in the database, and records what became
//! of them in one transaction. It holds no lock while it computes. So it can be dropped or killed
//! at any moment, and any number of copies can run.

pub mod logging;
mod program;
mod workshop;

use std::any::Any;
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, LazyLock, Mutex};
use std::time::{Duration, Instant};

pub use program::{main, stop_signal};
use ramanujan_store::{Error, Result, Store};
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;
#[doc(hidden)]
pub use workshop::Workshop;

/// How often an idle stage looks for the work of other processes.
const POLL: Duration = Duration::from_millis(250);
/// After a failure, such as a full disk.
const RETRY: Duration = Duration::from_secs(1);
/// Lets work gather, so that a busy server's passes and their commits are few.
const GATHER: Duration = Duration::from_millis(10);
/// That wait doubles up to this, while commits keep waking a stage that they bring no work.
const LONGEST_GATHER: Duration = Duration::from_millis(160);

static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

/// Repeats `pass`, which says how many items it dealt with, until `stop` is cancelled.
pub async fn repeat<F>(name: &str, store: &Store, stop: &CancellationToken, pass: impl Fn() -> F)
where
    F: Future<Output = Result<u64>>,
{
    let forever = async {
        let mut changes = store.changes();
        let (mut last_failure, mut gather) = (None, GATHER);
        loop {
            match pass().await {
                Ok(0) => {
                    let start = Instant::now();
                    changes.wait(POLL).await;
                    let was_woken = start.elapsed() < GATHER;
                    gather = if was_woken { LONGEST_GATHER.min(2 * gather) } else { GATHER };
                    tokio::time::sleep(gather).await;
                }
                Ok(_) => (last_failure, gather) = (None, GATHER),
                Err(error) => {
                    let error = error.to_string();
                    if last_failure.as_ref() != Some(&error) {
                        tracing::error!(stage = name, %error, "a pass failed, and will be retried");
                    }
                    last_failure = Some(error);
                    tokio::time::sleep(RETRY).await;
                }
            }
        }
    };
    stop.run_until_cancelled(forever).await;
}

/// Repeats `pass` until it finds nothing to do, and returns how many items it dealt with.
pub async fn exhaust<F>(pass: impl Fn() -> F) -> Result<u64>
where
    F: Future<Output = Result<u64>>,
{
    let mut total = 0;
    loop {
        match pass().await? {
            0 => return Ok(total),
            count => total += count,
        }
    }
}

/// Works on each item, on all cores. A panic costs its own item only, and becomes its error.
///
/// Each call has threads of its own, so no stage queues behind another's long computations.
pub async fn compute<I, T>(
    items: Vec<I>,
    work: impl Fn(&I) -> T + Send + Sync + 'static,
) -> Result<Vec<(I, Result<T, String>)>>
where
    I: Send + 'static,
    T: Send + 'static,
{
    let threads = CORES.min(items.len());
    let shared = Arc::new((Mutex::new(items.into_iter().enumerate()), work));
    let mut workers = JoinSet::new();
    for _ in 0..threads {
        let shared = shared.clone();
        workers.spawn_blocking(move || {
            let (queue, work) = &*shared;
            let done = std::iter::from_fn(|| queue.lock().ok()?.next()).map(|(place, item)| {
                let outcome = catch_unwind(AssertUnwindSafe(|| work(&item)));
                (place, (item, outcome.map_err(describe_panic)))
            });
            done.collect::<Vec<_>>()
        });
    }
    let mut done = BTreeMap::new();
    while let Some(share) = workers.join_next().await {
        done.extend(share.map_err(|_| Error::Aborted)?);
    }
    Ok(done.into_values().collect())
}

/// The reason to record for an item that caused a panic.
pub fn describe_panic(panic: Box<dyn Any + Send>) -> String {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    format!("the program failed on it: {text}")
}

/// Whether the database is at fault, and not the item at hand.
pub fn is_passing(error: &Error) -> bool {
    !matches!(error, Error::Corrupt(_) | Error::Refused(_))
}

#[cfg(test)]
mod tests {
    #[tokio::test]
    async fn a_panic_costs_only_its_own_item() {
        let outcomes = super::compute(vec![6, 0, 3], |divisor| 12 / divisor).await.unwrap();
        let failure = "the program failed on it: attempt to divide by zero".to_owned();
        assert_eq!(outcomes, [(6, Ok(2)), (0, Err(failure)), (3, Ok(4))]);
    }
}
