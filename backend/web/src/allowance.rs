//! How much of the server visitors may use, so that the scheduler always has the rest.

use std::sync::Arc;
use std::time::Duration;

use ramanujan_scheduler::Limiter;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};

use crate::problem::{Problem, Result};
use crate::visit::Visit;

/// The time that one identification, check or evaluation may take.
pub(crate) const COMPUTE_TIME: Duration = Duration::from_secs(5);
/// How long a request waits for its turn.
const PATIENCE: Duration = Duration::from_secs(15);
/// Pages drawn at once. Each holds one of the store's eight readers at most.
const PAGES: usize = 4;
/// Pieces of downloads made at once.
const DOWNLOADS: usize = 1;

pub(crate) struct Allowance {
    pub pages: Arc<Semaphore>,
    computations: Arc<Semaphore>,
    pub downloads: Arc<Semaphore>,
    computing: Limiter,
    downloading: Limiter,
    proposing: Limiter,
}

impl Allowance {
    pub(crate) fn new() -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            pages: Arc::new(Semaphore::new(PAGES)),
            computations: Arc::new(Semaphore::new((cores / 2).max(1))),
            downloads: Arc::new(Semaphore::new(DOWNLOADS)),
            computing: Limiter::new(1.0 / 5.0, 20),
            downloading: Limiter::new(1.0 / 60.0, 12),
            proposing: Limiter::new(10.0 / 86_400.0, 10),
        }
    }
}

/// Waits in line for a permit.
pub(crate) async fn turn(permits: &Arc<Semaphore>) -> Result<OwnedSemaphorePermit> {
    let permit = tokio::time::timeout(PATIENCE, permits.clone().acquire_owned()).await;
    let busy = |_| Problem::later("The server is busy with other visitors.", PATIENCE);
    permit.map_err(busy)?.map_err(Problem::internal)
}

/// Runs `work` off the threads that answer requests.
pub(crate) async fn aside<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Problem::internal)
}

impl Visit {
    fn admit(&self, limiter: &Limiter, what: &str) -> Result<()> {
        let refusal = |wait| Problem::later(&format!("Your address has had its {what}."), wait);
        limiter.admit(self.peer).map_err(refusal)
    }

    /// Waits for a core, if the visitor has not asked too often.
    pub(crate) async fn admit_computation(&self) -> Result<Core> {
        self.admit(&self.site.allowance.computing, "share of computations")?;
        Ok(Core(turn(&self.site.allowance.computations).await?))
    }

    pub(crate) fn admit_download(&self) -> Result<()> {
        self.admit(&self.site.allowance.downloading, "share of downloads")
    }

    pub(crate) fn admit_proposal(&self) -> Result<()> {
        self.admit(&self.site.allowance.proposing, "ten proposals a day")
    }
}

/// The right to one core.
pub(crate) struct Core(OwnedSemaphorePermit);

impl Core {
    /// Runs `work`, which must limit its own time. The core stays taken even if the visitor leaves.
    pub(crate) async fn run<T: Send + 'static, E: std::fmt::Display>(
        self,
        work: impl FnOnce() -> Result<T, E> + Send + 'static,
    ) -> Result<T> {
        aside(move || {
            let _held = self.0;
            work().map_err(Problem::invalid)
        })
        .await?
    }
}
