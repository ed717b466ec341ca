//! Work through BOINC.

mod app;
mod files;
mod scripts;

use ramanujan_scheduler::Scheduler;

use crate::context::{Context, Ending};

#[derive(clap::Subcommand)]
pub(crate) enum Boinc {
    /// Sign a worker and offer it to stock BOINC clients
    Enable(app::Enable),
    /// Sign a worker with a key that is kept offline; needs no project
    Sign(app::Sign),
    /// Write a batch's units as files, for a BOINC server or a cluster
    Export(files::Export),
    /// Take result files back, and commit their relations
    Collect(files::Collect),
    /// Give up failed jobs, so that their units can go out again
    Release(files::Release),
    /// Check a result file's proof of search, for BOINC's script_validator
    Validate(scripts::Validate),
    /// Check that two result files answer one unit, for BOINC's script_validator
    Compare(scripts::Compare),
    /// Take a finished or failed job, for BOINC's script_assimilator
    Assimilate(scripts::Assimilate),
}

impl Boinc {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        match self {
            Self::Enable(command) => command.run(context).await,
            Self::Sign(command) => command.run(context),
            Self::Export(command) => command.run(context).await,
            Self::Collect(command) => command.run(context).await,
            Self::Release(command) => command.run(context).await,
            Self::Validate(command) => command.run(context).await,
            Self::Compare(command) => command.run(context),
            Self::Assimilate(command) => command.run(context).await,
        }
    }
}

async fn scheduler(context: &Context) -> anyhow::Result<Scheduler> {
    Ok(Scheduler::open(&context.dir, context.store().await?).await?)
}

/// Validates and assimilates all that waits, so that no server has to be running.
async fn commit_results(scheduler: &Scheduler) -> anyhow::Result<()> {
    ramanujan_validator::drain(scheduler.store()).await?;
    ramanujan_assimilator::drain(scheduler.store()).await?;
    Ok(())
}
