//! Setting up, serving and looking after a project.

mod backup;
mod batch;
mod hosts;
pub(crate) mod init;
mod keys;
pub(crate) mod serve;
mod status;
mod volunteers;

use std::path::PathBuf;

use tracing::level_filters::LevelFilter;

use crate::context::{Context, Outcome};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Create a project: its keys, its database and the starter catalogue
    Init(init::Options),
    /// Run the scheduler, the web site, the validator and the assimilator
    Serve(serve::Options),
    /// Create, watch and steer searches
    #[command(subcommand)]
    Batch(batch::Command),
    /// Show the library's size, the batches, the queues and all that was set aside
    Status,
    /// List, bar and pardon volunteers' machines
    #[command(subcommand)]
    Hosts(hosts::Command),
    /// Hide a volunteer's name, or erase an account
    #[command(subcommand)]
    Volunteers(volunteers::Volunteers),
    /// List the teams, and hide a team's name
    #[command(subcommand)]
    Teams(volunteers::Teams),
    /// Show and rotate the project's keys
    #[command(subcommand)]
    Keys(keys::Command),
    /// Copy the project, running or not, to one file
    Backup {
        /// The file to write
        file: PathBuf,
    },
    /// Make a project from a backup, in a folder that has none
    Restore {
        /// What `backup` wrote
        file: PathBuf,
        /// An empty PostgreSQL database to restore into [default: SQLite]
        #[arg(long, value_name = "URL")]
        database: Option<String>,
    },
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> anyhow::Result<Outcome> {
        match self {
            Self::Init(options) => init::run(context, &options).await,
            Self::Serve(options) => serve::run(context, &options).await,
            Self::Batch(command) => command.run(context).await,
            Self::Status => status::run(context).await,
            Self::Hosts(command) => command.run(context).await,
            Self::Volunteers(command) => command.run(context).await,
            Self::Teams(command) => command.run(context).await,
            Self::Keys(command) => command.run(context),
            Self::Backup { file } => backup::back_up(context, file).await,
            Self::Restore { file, database } => backup::restore(context, file, database).await,
        }
    }

    /// Only a server logs its ordinary work.
    pub(crate) fn log_level(&self) -> LevelFilter {
        if matches!(self, Self::Serve(_)) { LevelFilter::INFO } else { LevelFilter::WARN }
    }
}
