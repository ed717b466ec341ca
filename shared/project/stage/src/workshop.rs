//! Computations of which a slow one holds up no other.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use ramanujan_store::{Error, Result};
use tokio::sync::Semaphore;
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::{Instant, timeout, timeout_at};

use crate::{CORES, describe_panic};

/// An item that takes longer than this gives up its turn on a core, and goes on beside the others.
const TURN: Duration = Duration::from_millis(500);

/// As [`compute`](crate::compute), but what is finished can be collected while the rest goes on.
pub struct Workshop<I, T> {
    turns: Arc<Semaphore>,
    tasks: JoinSet<Option<(I, Result<T, String>)>>,
}

impl<I, T> Default for Workshop<I, T> {
    fn default() -> Self {
        Self { turns: Arc::new(Semaphore::new(*CORES)), tasks: JoinSet::new() }
    }
}

impl<I: Send + 'static, T: Send + 'static> Workshop<I, T> {
    /// Has the work on an item start as soon as a core is free.
    pub fn start(&mut self, item: I, work: fn(&I) -> T) {
        let turns = self.turns.clone();
        self.tasks.spawn(async move {
            let turn = turns.acquire().await;
            let mut task = spawn_blocking(move || {
                let outcome = catch_unwind(AssertUnwindSafe(|| work(&item)));
                (item, outcome.map_err(describe_panic))
            });
            let early = timeout(TURN, &mut task).await;
            drop(turn);
            match early {
                Ok(done) => done.ok(),
                Err(_) => task.await.ok(),
            }
        });
    }

    /// The items that are finished, once all are or the `patience` has run out.
    pub async fn collect(&mut self, patience: Duration) -> Result<Vec<(I, Result<T, String>)>> {
        let (end, mut done) = (Instant::now() + patience, Vec::new());
        while let Ok(Some(joined)) = timeout_at(end, self.tasks.join_next()).await {
            done.push(joined.ok().flatten().ok_or(Error::Aborted)?);
        }
        Ok(done)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc::{self, Receiver};

    use super::*;

    #[tokio::test]
    async fn items_that_are_stuck_on_every_core_hold_up_no_other() {
        let mut workshop = Workshop::<Receiver<u8>, _>::default();
        let gates = (0..=*CORES).map(|_| {
            let (gate, item) = mpsc::channel();
            workshop.start(item, |item| item.recv().unwrap());
            gate
        });
        let gates: Vec<_> = gates.collect();
        gates[*CORES].send(7).unwrap();
        let done = loop {
            let done = workshop.collect(TURN).await.unwrap();
            if !done.is_empty() {
                break done;
            }
        };
        assert_eq!(Vec::from_iter(done.into_iter().map(|done| done.1)), [Ok(7)]);
        drop(gates);
        let rest = workshop.collect(Duration::from_secs(600)).await.unwrap();
        assert!(rest.len() == *CORES && rest.iter().all(|done| done.1.is_err()));
    }
}
