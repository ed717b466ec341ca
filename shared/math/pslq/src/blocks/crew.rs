//! The instructions and the threads that one reduction works with.

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::Isa;

/// A thread pays for its waking from this many rows on.
const ROWS_A_THREAD: usize = 40;

/// No result depends on how the work is shared.
pub(super) struct Crew {
    pub(super) isa: Isa,
    pool: Option<ThreadPool>,
}

impl Crew {
    /// It works on the caller's thread if no others can be had.
    pub(super) fn new(isa: Isa, threads: usize, rows: usize) -> Self {
        let threads = threads.min(rows / ROWS_A_THREAD);
        let pool = (threads > 1).then(|| ThreadPoolBuilder::new().num_threads(threads).build());
        Self { isa, pool: pool.and_then(Result::ok) }
    }

    pub(super) fn size(&self) -> usize {
        self.pool.as_ref().map_or(1, ThreadPool::current_num_threads)
    }

    /// Runs `work` among the threads, which then stay awake between its steps.
    pub(super) fn enter<R: Send>(&self, work: impl FnOnce() -> R + Send) -> R {
        match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    pub(super) fn join<A: Send, B: Send>(
        &self,
        a: impl FnOnce() -> A + Send,
        b: impl FnOnce() -> B + Send,
    ) -> (A, B) {
        match &self.pool {
            Some(pool) => pool.join(a, b),
            None => (a(), b()),
        }
    }

    pub(super) fn map<T: Send, R: Send>(
        &self,
        jobs: impl IntoIterator<Item = T>,
        work: impl Fn(T) -> R + Sync + Send,
    ) -> Vec<R> {
        let Some(pool) = &self.pool else { return jobs.into_iter().map(work).collect() };
        let jobs = Vec::from_iter(jobs);
        pool.install(|| jobs.into_par_iter().with_max_len(1).map(work).collect())
    }
}
