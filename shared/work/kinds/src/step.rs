//! What a job tells those who work on it.

use ramanujan_protocol::UnitResult;

/// What one call of [`Job::step`](crate::Job::step) came to.
#[derive(Debug)]
pub enum Step {
    /// It searched this many tuples, or none if it worked on the proof or was interrupted.
    Worked(u64),
    /// All that is left is in other threads' hands, or the job is over.
    Idle,
    /// It completed the job. Only one call ever returns this.
    Finished(Box<UnitResult>),
}

/// How far a job is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Progress {
    /// Tuples that a checkpoint would now save.
    pub done: u64,
    /// Tuples in the unit.
    pub tuples: u64,
    /// Relations found so far.
    pub claims: usize,
}

impl Progress {
    /// From 0 to 1.
    pub fn fraction(&self) -> f64 {
        self.done as f64 / self.tuples as f64
    }
}
