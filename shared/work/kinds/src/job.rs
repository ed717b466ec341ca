//! A unit under way, which any number of threads work on.

use ramanujan_protocol::{AnyUnit, Unit};

use crate::marks::MarkedJob;
use crate::witnesses::WitnessedJob;
use crate::{CheckpointError, Error, Progress, Step};

/// A unit that is being turned into a result.
///
/// Threads call [`Self::step`] until one of them is given the result. Meanwhile any thread can
/// ask for the progress or a checkpoint, and neither waits for the arithmetic.
pub struct Job(pub(crate) Proving);

#[expect(clippy::large_enum_variant, reason = "a host has a few jobs at a time")]
pub(crate) enum Proving {
    Marked(MarkedJob),
    Witnessed(WitnessedJob),
}

macro_rules! either {
    ($proving:expr, $job:ident => $call:expr) => {
        match $proving {
            Proving::Marked($job) => $call,
            Proving::Witnessed($job) => $call,
        }
    };
}

// A kind's unit is only read, and all that changes is behind a lock that is held for single steps.
impl std::panic::UnwindSafe for Job {}
impl std::panic::RefUnwindSafe for Job {}

impl Job {
    /// Prepares to run `unit` from its start, with the best proof that its server checks.
    pub fn open(unit: AnyUnit) -> Result<Self, Error> {
        match unit.takes_marks() {
            true => Ok(Self(Proving::Marked(MarkedJob::new(unit, None)?))),
            false => Self::new(&unit.contents()?),
        }
    }

    /// Prepares to search `unit` from its start, with the first proof, which every server checks.
    pub fn new(unit: &Unit) -> Result<Self, Error> {
        Ok(Self(Proving::Witnessed(WitnessedJob::with_plan(unit, |plan| plan)?)))
    }

    /// Continues from a checkpoint, which another release or processor may have written. On
    /// failure the job is unchanged.
    pub fn resume(&mut self, checkpoint: &[u8]) -> Result<(), CheckpointError> {
        let outcome = either!(&mut self.0, job => job.resume(checkpoint));
        let (Err(CheckpointError::OtherRelease), Proving::Marked(job)) = (outcome, &self.0) else {
            return outcome;
        };
        // The first release may have begun the unit, with its own proof.
        let first = job.unit.contents().ok().and_then(|unit| Self::new(&unit).ok());
        let mut first = first.ok_or(CheckpointError::OtherRelease)?;
        first.resume(checkpoint).map(|()| *self = first)
    }

    /// All that is done so far, for [`Self::resume`].
    pub fn checkpoint(&self) -> Vec<u8> {
        either!(&self.0, job => job.checkpoint())
    }

    /// How far the search is.
    pub fn progress(&self) -> Progress {
        either!(&self.0, job => job.progress())
    }

    /// Does one part of the work: for a large unit, a ten-thousandth or less.
    ///
    /// `go` is called before each piece of that part: every 50 ms or less, unless a few tuples
    /// take longer. It may block to pause the thread, or return false to leave the part to others.
    pub fn step(&self, go: &mut dyn FnMut() -> bool) -> Result<Step, Error> {
        match &self.0 {
            Proving::Marked(job) => Ok(job.step(go)),
            Proving::Witnessed(job) => job.step(go),
        }
    }
}
