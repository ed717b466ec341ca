//! Signs of life from a computation that cannot tell how far it has come.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use crate::context::Context;
use crate::output::bar;

/// Work that ends sooner shows nothing.
const SILENCE: Duration = Duration::from_secs(2);
const TICK: Duration = Duration::from_millis(200);

/// Does `work`. If that takes a while, it prints `advice`, and on a terminal the time so far.
pub(crate) fn with_notice<T>(context: &Context, advice: &str, work: impl FnOnce() -> T) -> T {
    let (working, ended) = mpsc::channel::<()>();
    thread::scope(|scope| {
        scope.spawn(move || {
            let outlasts = |time| ended.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
            if outlasts(SILENCE) {
                context.note(format!("Still computing. {advice}"));
                let bar = bar(1, "{spinner} {elapsed}").with_elapsed(SILENCE);
                while outlasts(TICK) {
                    bar.tick();
                }
                bar.finish_and_clear();
            }
        });
        let _working = working;
        work()
    })
}
