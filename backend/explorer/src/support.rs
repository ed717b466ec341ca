//! What the explorer's parts share.

use ramanujan_stage::compute;
use ramanujan_store::{Error, Result};

/// The priority of the explorer's own searches. Whatever an admin creates goes first.
pub(crate) const BACKGROUND: i32 = -1000;

/// The outcome of some work, on a thread of its own. A panic counts as finding nothing.
pub(crate) async fn aside<T: Send + 'static>(
    work: impl Fn() -> Option<T> + Send + Sync + 'static,
) -> Result<Option<T>> {
    let outcome = compute(vec![()], move |()| work()).await?.pop().map(|(_, outcome)| outcome);
    Ok(outcome.and_then(|outcome| {
        outcome.inspect_err(|reason| tracing::error!(reason, "a computation failed")).ok()?
    }))
}

pub(crate) fn refused(error: ramanujan_scheduler::Error) -> Error {
    Error::Refused(error.to_string())
}
