//! `ramanujan batch`.

mod create;
mod overlap;
mod placing;
mod show;
mod sieve;
mod survey;
mod wait;

use ramanujan_store::{BatchId, Time};
pub(super) use show::{Progress, describe_units, progress_table};

use crate::context::{Context, Ending};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Search the tuples of a product of sets, but for those that an earlier batch has, or sieve a family, or survey a field
    Create(Box<create::Options>),
    /// Sieve seven well-known families, each for as long as it yields
    Campaign,
    /// List the batches
    List {
        /// Also the explorer's batches that have ended
        #[arg(long)]
        all: bool,
    },
    /// Show a batch's sets, progress and units
    Show {
        /// The batch's number
        batch: BatchId,
    },
    /// Issue no more units of a batch for now
    Pause {
        /// The batch's number
        batch: BatchId,
    },
    /// Issue a batch's units again, those that were set aside included
    Resume {
        /// The batch's number
        batch: BatchId,
    },
    /// Give a batch up
    Cancel {
        /// The batch's number
        batch: BatchId,
    },
    /// Change a batch's priority
    Priority {
        /// The batch's number
        batch: BatchId,
        /// Higher goes first
        #[arg(value_parser = |text: &str| text.trim().parse::<i32>())]
        priority: i32,
    },
    /// Wait until every batch but the explorer's is searched, validated and assimilated
    Wait {
        /// Give up after this long, with exit status 1
        #[arg(long, value_name = "SECONDS")]
        timeout: Option<u32>,
    },
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let store = context.store().await?;
        let batch = match self {
            Self::Create(options) => return create::run(context, &store, *options).await,
            Self::Campaign => return sieve::campaign(context, &store).await,
            Self::List { all } => return show::list(context, &store, all).await,
            Self::Wait { timeout } => return wait::run(context, &store, timeout).await,
            Self::Show { batch } => batch,
            Self::Pause { batch }
            | Self::Resume { batch }
            | Self::Cancel { batch }
            | Self::Priority { batch, .. } => {
                let mut tx = store.write().await?;
                match self {
                    Self::Pause { .. } => tx.pause_batch(batch).await?,
                    Self::Resume { .. } => tx.resume_batch(batch).await?,
                    Self::Priority { priority, .. } => {
                        tx.set_batch_priority(batch, priority).await?
                    }
                    _ => tx.cancel_batch(batch, Time::now()).await?,
                }
                tx.commit().await?;
                batch
            }
        };
        show::one(context, &store, batch).await
    }
}
