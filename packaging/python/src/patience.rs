//! Long work, done without the GIL and given up on Ctrl-C.

use std::any::Any;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use ramanujan_constants::{Budget, Stop};
use ramanujan_work::Failure;
use rug::float::{FreeCache, free_cache};

/// How often Python gets to run its signal handlers.
const TICK: Duration = Duration::from_millis(50);
/// The limits on expressions suit a main thread, and Python's other threads may have far less stack.
const STACK_BYTES: usize = 16 << 20;
/// A year. Only a limited budget heeds a [`Stop`].
const AMPLE_SECONDS: f64 = 3e7;

/// A budget that runs out only on Ctrl-C.
pub(crate) fn ample() -> Budget {
    Budget::seconds(AMPLE_SECONDS)
}

pub(crate) fn invalid(error: impl ToString) -> PyErr {
    PyValueError::new_err(error.to_string())
}

fn crashed() -> PyErr {
    PyRuntimeError::new_err("ramanujan_home met a fault of its own: please report this input")
}

/// Runs `work` on a thread of its own. On Ctrl-C this returns at once, and the thread ends at its
/// next step. An error of the work becomes a `ValueError`.
pub(crate) fn aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce(Stop) -> Result<T, Failure> + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, receiver)) = (Stop::default(), mpsc::channel());
    let heeded = stop.clone();
    thread::Builder::new().stack_size(STACK_BYTES).spawn(move || {
        heeded.clone().heed();
        // Nobody listens after Ctrl-C.
        let _ = sender.send(work(heeded));
        free_cache(FreeCache::Local);
    })?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(result) => return result.map_err(invalid),
                Err(RecvTimeoutError::Disconnected) => return Err(crashed()),
                Err(RecvTimeoutError::Timeout) => signals().inspect_err(|_| stop.request())?,
            }
        }
    })
}

fn signals() -> PyResult<()> {
    Python::try_attach(|py| py.check_signals()).unwrap_or(Ok(()))
}

/// Runs `work` on this thread, for work that may take less time than a thread takes to start. It
/// must call its argument often. That unwinds on Ctrl-C, so the work must share no state.
pub(crate) fn here<T: Send>(
    py: Python<'_>,
    work: impl FnOnce(&dyn Fn()) -> PyResult<T> + Send,
) -> PyResult<T> {
    py.detach(|| {
        let last = Cell::new(Instant::now());
        let heed = || {
            if last.get().elapsed() > TICK {
                signals().unwrap_or_else(|error| resume_unwind(Box::new(error)));
                last.set(Instant::now());
            }
        };
        let raised = |cause: Box<dyn Any + Send>| {
            cause.downcast().map_or_else(|_| crashed(), |error| *error)
        };
        catch_unwind(AssertUnwindSafe(|| work(&heed))).map_err(raised)?
    })
}
