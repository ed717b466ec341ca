//! Group commit: many small changes share one transaction, and so one wait for the disk.

use std::any::Any;
use std::sync::Arc;
use std::time::Duration;

use futures_util::future::BoxFuture;
use tokio::runtime::Handle;
use tokio::sync::{mpsc, oneshot};
use tokio::task::spawn_blocking;
use tokio::time::{Instant, sleep_until};

use super::writer::Access;
use super::{Store, Writer};
use crate::{Error, Result};

/// Bounds how long other writers, and the first change of a group, have to wait.
const LARGEST_GROUP: usize = 128;
/// Callers wait for room beyond this.
const QUEUE: usize = 1024;
/// The statements of a group cost much the same whatever its size. So after a group of several, the
/// next waits this long for each but the first, and a busy server's groups grow. A lone change never waits.
const PAUSE_A_CHANGE: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(30);

/// A change to the database, given its input. It may be run twice, if its first transaction fails.
pub type Change<I, T> = for<'a> fn(&'a mut Writer, &'a I) -> BoxFuture<'a, Result<T>>;

/// One change for a whole group of inputs, which gives an output for each, in order.
pub type GroupChange<I, T> = for<'a> fn(&'a mut Writer, &'a [I]) -> BoxFuture<'a, Result<Vec<T>>>;

type Reply<T> = oneshot::Sender<Result<T>>;

/// A queue of inputs to one change, which is made for many of them at once.
pub struct Groups<I, T> {
    queue: mpsc::Sender<(I, Reply<T>)>,
}

impl<I: Send + Sync + 'static, T: Send + 'static> Groups<I, T> {
    /// Starts the task that commits, which ends when this is dropped. The change runs in
    /// [`Store::write_rows`].
    pub fn new(store: Store, change: GroupChange<I, T>) -> Self {
        Self::start(store, Access::Rows, change)
    }

    fn start(store: Store, access: Access, change: GroupChange<I, T>) -> Self {
        let (queue, mut waiting) = mpsc::channel(QUEUE);
        tokio::spawn(async move {
            let mut group = Vec::new();
            while let size @ 1.. = waiting.recv_many(&mut group, LARGEST_GROUP).await {
                let next = Instant::now() + LONGEST_PAUSE.min(PAUSE_A_CHANGE * (size as u32 - 1));
                // On a thread of its own, where no statement waits its turn behind the requests,
                // and where a panic costs one group and not the queue.
                let commit = commit(store.clone(), access, change, std::mem::take(&mut group));
                let _ = spawn_blocking(|| Handle::current().block_on(commit)).await;
                if access == Access::Rows && size > 1 && waiting.len() < LARGEST_GROUP {
                    sleep_until(next).await;
                }
            }
        });
        Self { queue }
    }

    /// Makes the change, and returns once it is durable. It is made whole or not at all.
    pub async fn run(&self, input: I) -> Result<T> {
        let (reply, outcome) = oneshot::channel();
        self.queue.send((input, reply)).await.map_err(|_| Error::Aborted)?;
        outcome.await.map_err(|_| Error::Aborted)?
    }
}

async fn apply<I, T>(mut tx: Writer, change: GroupChange<I, T>, inputs: &[I]) -> Result<Vec<T>> {
    let outputs = change(&mut tx, inputs).await?;
    tx.commit().await.map(|()| outputs)
}

async fn commit<I, T>(
    store: Store,
    access: Access,
    change: GroupChange<I, T>,
    group: Vec<(I, Reply<T>)>,
) {
    let (inputs, replies): (Vec<_>, Vec<_>) = group.into_iter().unzip();
    let outcome = match store.begin(access).await {
        Ok(tx) => apply(tx, change, &inputs).await,
        Err(error) => {
            let error = Arc::new(error);
            let fail = |reply: Reply<T>| drop(reply.send(Err(Error::Shared(error.clone()))));
            return replies.into_iter().for_each(fail);
        }
    };
    if let Ok(outputs) = outcome {
        let answers = replies.into_iter().zip(outputs);
        return answers.for_each(|(reply, output)| drop(reply.send(Ok(output))));
    }
    // One change may have spoilt it for the others, so each gets a transaction to itself.
    for (input, reply) in inputs.chunks(1).zip(replies) {
        let alone = async {
            apply(store.begin(access).await?, change, input).await?.pop().ok_or(Error::Aborted)
        };
        drop(reply.send(alone.await));
    }
}

type Output = Box<dyn Any + Send>;

trait Job: Send + Sync {
    fn apply<'a>(&'a self, tx: &'a mut Writer) -> BoxFuture<'a, Result<Output>>;
}

impl<I: Send + Sync, T: Send + 'static> Job for (I, Change<I, T>) {
    fn apply<'a>(&'a self, tx: &'a mut Writer) -> BoxFuture<'a, Result<Output>> {
        Box::pin(async move { Ok(Box::new((self.1)(tx, &self.0).await?) as Output) })
    }
}

/// A queue of changes of any kind, which are made one after another and committed in groups.
#[derive(Clone)]
pub struct GroupWriter(Arc<Groups<Box<dyn Job>, Output>>);

impl GroupWriter {
    /// Starts the task that commits. It ends with the last clone.
    pub fn new(store: Store) -> Self {
        Self(Arc::new(Groups::start(store, Access::All, |tx, jobs: &[Box<dyn Job>]| {
            Box::pin(async move {
                let mut outputs = Vec::new();
                for job in jobs {
                    outputs.push(job.apply(tx).await?);
                }
                Ok(outputs)
            })
        })))
    }

    /// Makes a change, and returns once it is durable. It is made whole or not at all.
    pub async fn run<I, T>(&self, input: I, change: Change<I, T>) -> Result<T>
    where
        I: Send + Sync + 'static,
        T: Send + 'static,
    {
        let output = self.0.run(Box::new((input, change))).await?;
        output.downcast().map(|output| *output).map_err(|_| Error::Aborted)
    }
}
