//! Running one job to its end on threads of its own.

use std::num::NonZeroUsize;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use ramanujan_protocol::{Unit, UnitResult};

use crate::{Error, Job, Step};

/// How often the supervisor is called.
const TICK: Duration = Duration::from_millis(100);
/// How long a thread with nothing to do waits before it looks again.
const IDLE: Duration = Duration::from_millis(1);

/// What the supervisor of [`Job::run`] wants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Order {
    /// Compute.
    Go,
    /// Hold still, and lose nothing.
    Pause,
    /// Return without a result. The job can be run again, or saved.
    Stop,
}

struct Orders(Mutex<Order>, Condvar);

impl Orders {
    /// A stop is final.
    fn give(&self, order: Order) {
        let mut present = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if *present != Order::Stop {
            *present = order;
        }
        self.1.notify_all();
    }

    /// Waits out a pause, then says whether to go on.
    fn go(&self) -> bool {
        let order = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let order = self.1.wait_while(order, |order| *order == Order::Pause);
        *order.unwrap_or_else(PoisonError::into_inner) == Order::Go
    }
}

/// Stops the other threads when one ends, so that a panic cannot leave them waiting for it.
struct StopOnDrop<'a>(&'a Orders);

impl Drop for StopOnDrop<'_> {
    fn drop(&mut self) {
        self.0.give(Order::Stop);
    }
}

impl Job {
    /// Works on `threads` threads until there is a result, or until told to stop.
    ///
    /// `supervise` is called on this thread, at once and then ten times a second, also during a
    /// pause. It is the place to report progress and to save checkpoints.
    pub fn run(
        &self,
        threads: NonZeroUsize,
        mut supervise: impl FnMut(&Self) -> Order,
    ) -> Result<Option<UnitResult>, Error> {
        let orders = Orders(Mutex::new(supervise(self)), Condvar::new());
        let (sender, outcomes) = mpsc::channel();
        thread::scope(|scope| {
            let _stop = StopOnDrop(&orders);
            for sender in vec![sender; threads.get()] {
                let orders = &orders;
                scope.spawn(move || {
                    let _stop = StopOnDrop(orders);
                    if let Some(outcome) = self.work(&mut || orders.go()).transpose() {
                        drop(sender.send(outcome));
                    }
                });
            }
            loop {
                match outcomes.recv_timeout(TICK) {
                    Ok(outcome) => return outcome.map(Some),
                    Err(RecvTimeoutError::Disconnected) => return Ok(None),
                    Err(RecvTimeoutError::Timeout) => orders.give(supervise(self)),
                }
            }
        })
    }

    /// Works on this thread alone until there is a result.
    pub fn finish(&self) -> Result<UnitResult, Error> {
        Ok(self.work(&mut || true)?.expect("only a refusal to go on leaves no result"))
    }

    fn work(&self, go: &mut dyn FnMut() -> bool) -> Result<Option<UnitResult>, Error> {
        while go() {
            match self.step(go)? {
                Step::Worked(_) => {}
                Step::Idle => thread::sleep(IDLE),
                Step::Finished(result) => return Ok(Some(*result)),
            }
        }
        Ok(None)
    }
}

/// Searches a whole unit on this thread, with the first proof.
pub fn solve(unit: &Unit) -> Result<UnitResult, Error> {
    Job::new(unit)?.finish()
}
