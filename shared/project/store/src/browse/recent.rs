//! Sums over whole tables, which a large project cannot afford at each request.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::{Reader, Result, Store};

/// With fewer hits and batches than this, a sum takes milliseconds, and is read for each request.
const FEW_ROWS: u64 = 5_000;
/// An answer is kept this many times as long as it took to read, so that reading takes 2% of a core.
const KEPT_FOR: u32 = 50;
/// It is kept at least as long as Prometheus commonly waits between scrapes.
const KEPT_AT_LEAST: Duration = Duration::from_secs(15);

/// An answer, and when it is due to be read again.
type Kept<T> = Option<(Arc<T>, Instant)>;

/// The last answer to a slow question about one project.
#[doc(hidden)]
pub struct Recent<T> {
    kept: Arc<Mutex<Kept<T>>>,
    reading: Arc<tokio::sync::Mutex<()>>,
}

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self { kept: Arc::default(), reading: Arc::default() }
    }
}

fn copy<T>(kept: &Mutex<Kept<T>>) -> Kept<T> {
    kept.lock().unwrap_or_else(PoisonError::into_inner).clone()
}

impl<T: Send + Sync + 'static> Recent<T> {
    /// What `read` gives now, in a small project. In a large one it is the last answer, and only the
    /// first request waits: a request that finds the answer old has it read again for later ones.
    /// The caller should hold no reader.
    pub async fn get<F>(&self, store: &Store, read: fn(Reader) -> F) -> Result<Arc<T>>
    where
        F: Future<Output = Result<T>> + Send + 'static,
    {
        let (kept, store) = (self.kept.clone(), store.clone());
        let last = copy(&kept);
        if last.is_none() {
            let mut reader = store.read().await?;
            let sql = "SELECT COALESCE((SELECT MAX(id) FROM hits), 0) + COALESCE((SELECT MAX(id) FROM batches), 0)";
            if reader.one::<u64>(sql, args![]).await? < FEW_ROWS {
                return read(reader).await.map(Arc::new);
            }
        }
        let renew = move |turn| async move {
            let _held = turn;
            if let Some((answer, _)) = copy(&kept).filter(|last| Instant::now() < last.1) {
                return Ok(answer);
            }
            let started = Instant::now();
            let answer = Arc::new(read(store.read().await?).await?);
            let due = Instant::now() + KEPT_AT_LEAST.max(KEPT_FOR * started.elapsed());
            *kept.lock().unwrap_or_else(PoisonError::into_inner) = Some((answer.clone(), due));
            Ok(answer)
        };
        let Some((answer, due)) = last else {
            // The task goes on if its visitor leaves, so that the next one need not start again.
            let task = tokio::spawn(renew(self.reading.clone().lock_owned().await));
            return task
                .await
                .unwrap_or_else(|error| std::panic::resume_unwind(error.into_panic()));
        };
        if due <= Instant::now()
            && let Ok(turn) = self.reading.clone().try_lock_owned()
        {
            tokio::spawn(renew(turn));
        }
        Ok(answer)
    }
}
