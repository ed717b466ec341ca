//! The commands.

mod boinc;
mod constants;
mod graph;
mod kernel;
mod project;
mod research;

use std::path::PathBuf;

use project::{backup, batch, explore, hosts, init, keys, news, serve, status, volunteers};

use crate::context::{Context, Ending};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Create a project: its keys, its database and the starter catalogue
    Init(init::Options),
    /// Run the scheduler, the web site, the validator, the assimilator and the explorer
    Serve(serve::Options),
    /// Create, watch and steer searches
    #[command(subcommand)]
    Batch(batch::Command),
    /// Let the project make and steer its own searches
    #[command(subcommand)]
    Explore(explore::Command),
    /// Show the library's size, the batches, the queues and all that was set aside
    Status,
    /// List, bar and pardon volunteers' machines, and recommend a release
    #[command(subcommand)]
    Hosts(hosts::Command),
    /// List the volunteers, hide a name, or erase an account
    #[command(subcommand)]
    Volunteers(volunteers::Volunteers),
    /// List the teams, and hide a team's name
    #[command(subcommand)]
    Teams(volunteers::Teams),
    /// Post, list and remove the project's news
    #[command(subcommand)]
    News(news::Command),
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
    /// Print the digits of an expression or a continued fraction
    Eval(constants::eval::Args),
    /// Follow a trajectory in a matrix field: its limit, the constants that it approximates, and their delta
    Walk(constants::walk::Args),
    /// Try every direction of a box in a matrix field, and list the best delta for each constant
    Survey(kernel::survey::Args),
    /// Describe a linear recurrence and the limit of its solutions, or guess one from a sequence
    Recurrence(constants::recurrence::Args),
    /// Add constants to the project's library, and look at them
    #[command(subcommand)]
    Constants(constants::Library),
    /// Run a whole project on this machine, and search the starter catalogue
    Demo(graph::demo::Options),
    /// Test the relations on more digits, retract those that fail, and retry undecided claims
    Refine(graph::refine::Options),
    /// List, show, derive and annotate the library's relations
    #[command(subcommand)]
    Relations(graph::relations::Command),
    /// Find a closed form for a number or a continued fraction, or a relation between several
    Identify(research::identify::Options),
    /// Test an equation, and say whether the library stores or implies it
    Check(research::check::Options),
    /// Prove an equation, or find and prove the closed form of a continued fraction or a sum
    Prove(research::prove::Options),
    /// Check a certificate of proof, in exact arithmetic
    Verify(research::prove::VerifyOptions),
    /// Write the library's relations for another program
    Export(research::export::Options),
    /// Validate the relations of a JSON export afresh, and add those that hold
    Import(research::import::Options),
    /// Write a report on what the project has searched and found
    Findings(research::findings::Options),
    /// Find an integer relation on the numbers of a file
    Pslq(kernel::pslq::Args),
    /// Search every subset of a file's constants for polynomial relations
    Search(kernel::search::Args),
    /// Find the members of a family of continued fractions that have factorial reduction
    Sieve(kernel::sieve::Args),
    /// Measure the RoI that random numbers reach, and plot it
    RoiExperiment(kernel::experiment::Args),
    /// Give work to BOINC clients, a BOINC server or a cluster
    #[command(subcommand)]
    Boinc(boinc::Boinc),
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        match self {
            Self::Init(options) => init::run(context, &options).await,
            Self::Serve(options) => serve::run(context, &options).await,
            Self::Batch(command) => command.run(context).await,
            Self::Explore(command) => command.run(context).await,
            Self::Status => status::run(context).await,
            Self::Hosts(command) => command.run(context).await,
            Self::Volunteers(command) => command.run(context).await,
            Self::Teams(command) => command.run(context).await,
            Self::News(command) => command.run(context).await,
            Self::Keys(command) => command.run(context),
            Self::Backup { file } => backup::back_up(context, file).await,
            Self::Restore { file, database } => backup::restore(context, file, database).await,
            Self::Eval(args) => constants::eval::run(&args, context),
            Self::Walk(args) => constants::walk::run(args, context),
            Self::Survey(args) => kernel::survey::run(args, context),
            Self::Recurrence(args) => constants::recurrence::run(&args, context),
            Self::Constants(command) => command.run(context).await,
            Self::Demo(options) => graph::demo::run(context, options).await,
            Self::Refine(options) => graph::refine::run(context, options).await,
            Self::Relations(command) => command.run(context).await,
            Self::Identify(options) => research::identify::run(context, options).await,
            Self::Check(options) => research::check::run(context, options).await,
            Self::Prove(options) => research::prove::run(context, options).await,
            Self::Verify(options) => research::prove::run_verify(context, &options),
            Self::Export(options) => research::export::run(context, options).await,
            Self::Import(options) => research::import::run(context, options).await,
            Self::Findings(options) => research::findings::run(context, options).await,
            Self::Pslq(args) => kernel::pslq::run(&args, context),
            Self::Search(args) => kernel::search::run(&args, context),
            Self::Sieve(args) => kernel::sieve::run(&args, context),
            Self::RoiExperiment(args) => kernel::experiment::run(&args, context),
            Self::Boinc(command) => command.run(context).await,
        }
    }
}
