//! The threads that compute. They all work on the first unit, and on the next as that runs out.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{io, thread};

use ramanujan_protocol::{UnitId, UnitResult};
use ramanujan_work::{Job, Step, Throttle};

use crate::system::awake_time;

/// How long a worker waits while all that is left is in other hands.
const STARVED_WAIT: Duration = Duration::from_millis(2);

/// A unit that is being searched.
pub(crate) struct Task {
    pub(crate) id: UnitId,
    pub(crate) job: Job,
    /// The cost model's time for one of its tuples.
    pub(crate) tuple_seconds: f64,
}

/// How a task ended.
pub(crate) enum Ending {
    Finished(Box<UnitResult>),
    Failed(ramanujan_work::Error),
    Panicked,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Pace {
    pub(crate) cores: usize,
    /// Above 0, and at most 1.
    pub(crate) share: f64,
    pub(crate) paused: bool,
}

/// What the workers have done.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Effort {
    pub(crate) tuples: u64,
    pub(crate) model_seconds: f64,
    /// The time that this took, summed over the workers, without their rests.
    pub(crate) core_seconds: f64,
    /// A worker found nothing to do.
    pub(crate) starved: bool,
}

#[derive(Default)]
struct State {
    tasks: Vec<Arc<Task>>,
    pace: Pace,
    effort: Effort,
    closed: bool,
}

struct Shared {
    state: Mutex<State>,
    changed: Condvar,
    on_end: Box<dyn Fn(UnitId, Ending) + Send + Sync>,
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn change(&self, change: impl FnOnce(&mut State)) {
        change(&mut self.state());
        self.changed.notify_all();
    }
}

/// Dropping it stops the workers, but does not wait for them: one tuple can take minutes.
pub(crate) struct Pool {
    shared: Arc<Shared>,
    spawned: usize,
}

impl Pool {
    pub(crate) fn new(on_end: impl Fn(UnitId, Ending) + Send + Sync + 'static) -> Self {
        let (state, changed) = Default::default();
        Self { shared: Arc::new(Shared { state, changed, on_end: Box::new(on_end) }), spawned: 0 }
    }

    pub(crate) fn set_pace(&mut self, pace: Pace) -> io::Result<()> {
        while self.spawned < pace.cores {
            let (shared, index) = (self.shared.clone(), self.spawned);
            let worker = Worker { shared, index, throttle: Throttle::default() };
            thread::Builder::new().name("search".into()).spawn(move || worker.run())?;
            self.spawned += 1;
        }
        if self.shared.state().pace != pace {
            self.shared.change(|state| state.pace = pace);
        }
        Ok(())
    }

    pub(crate) fn add(&self, task: Arc<Task>) {
        self.shared.change(|state| state.tasks.push(task));
    }

    pub(crate) fn remove(&self, id: UnitId) {
        self.shared.change(|state| state.tasks.retain(|task| task.id != id));
    }

    /// What was done since the last call.
    pub(crate) fn take_effort(&self) -> Effort {
        std::mem::take(&mut self.shared.state().effort)
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.shared.change(|state| state.closed = true);
    }
}

struct Worker {
    shared: Arc<Shared>,
    index: usize,
    throttle: Throttle,
}

impl Worker {
    fn run(mut self) {
        while let Some(tasks) = self.wait_for_tasks() {
            if !tasks.iter().any(|task| self.step(task)) {
                self.shared.state().effort.starved = true;
                thread::sleep(STARVED_WAIT);
            }
        }
    }

    fn wait_for_tasks(&mut self) -> Option<Vec<Arc<Task>>> {
        let mut state = self.shared.state();
        while !state.closed {
            if !state.pace.paused && self.index < state.pace.cores && !state.tasks.is_empty() {
                return Some(state.tasks.clone());
            }
            self.throttle = Throttle::default();
            state = self.shared.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    /// Whether the task had anything to do.
    fn step(&mut self, task: &Task) -> bool {
        let (start, mut rested) = (awake_time(), Duration::ZERO);
        let mut go = || {
            let start = awake_time();
            let go = self.rest(task.id);
            rested += awake_time() - start;
            go
        };
        let ending = match catch_unwind(AssertUnwindSafe(|| task.job.step(&mut go))) {
            Ok(Ok(Step::Idle)) => return false,
            Ok(Ok(Step::Worked(tuples))) => {
                let effort = &mut self.shared.state().effort;
                effort.tuples += tuples;
                effort.model_seconds += tuples as f64 * task.tuple_seconds;
                effort.core_seconds += awake_time().saturating_sub(start + rested).as_secs_f64();
                return true;
            }
            Ok(Ok(Step::Finished(result))) => Ending::Finished(result),
            Ok(Err(cause)) => Ending::Failed(cause),
            Err(_) => Ending::Panicked,
        };
        self.shared.state().tasks.retain(|other| other.id != task.id);
        (self.shared.on_end)(task.id, ending);
        true
    }

    /// Waits out a pause or the CPU share's rest, then says whether to go on with the task.
    fn rest(&mut self, id: UnitId) -> bool {
        let mut state = self.shared.state();
        loop {
            let pace = state.pace;
            if state.closed
                || self.index >= pace.cores
                || state.tasks.iter().all(|task| task.id != id)
            {
                return false;
            }
            if pace.paused {
                state = self.shared.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            } else {
                let rest = self.throttle.rest(awake_time(), pace.share, self.index, pace.cores);
                if rest.is_zero() {
                    return true;
                }
                let same = |state: &mut State| state.pace == pace && !state.closed;
                let waited = self.shared.changed.wait_timeout_while(state, rest, same);
                let (guard, waited) = waited.unwrap_or_else(PoisonError::into_inner);
                if waited.timed_out() {
                    return true;
                }
                state = guard;
            }
            self.throttle = Throttle::default();
        }
    }
}
