//! The command line: global options, and exit codes.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{CommandFactory, Parser};
use ramanujan_stage::logging::{self, LogFormat};
use ramanujan_store::DEFAULT_DIR;
use tracing::level_filters::LevelFilter;

use crate::commands::Command;
use crate::context::{Context, Ending};
use crate::{arguments, output};

/// How long background computations may hold up the exit. None of them holds unsaved work.
const EXIT_GRACE: Duration = Duration::from_millis(200);

/// Finds relations between mathematical constants, on one machine or on many volunteers'.
#[derive(Parser)]
#[command(
    name = "ramanujan",
    version,
    after_help = "Exit status: 0 done or found, 1 nothing found or false, 2 error."
)]
struct Cli {
    /// The project's folder
    #[arg(long, global = true, env = "RAMANUJAN_DIR", default_value = DEFAULT_DIR, help_heading = "Global options")]
    dir: PathBuf,
    /// Print results as JSON
    #[arg(long, global = true, help_heading = "Global options")]
    json: bool,
    /// The form of log lines on standard error; RAMANUJAN_LOG sets their level
    #[arg(long, global = true, value_name = "FORMAT", default_value = "text")]
    #[arg(help_heading = "Global options")]
    log_format: LogFormat,
    #[command(subcommand)]
    request: Request,
}

#[derive(clap::Subcommand)]
enum Request {
    #[command(flatten)]
    Command(Command),
    // The manual describes the whole command line, which only this module knows.
    #[command(flatten)]
    Manual(ramanujan_manual::Manual),
}

fn run(cli: Cli) -> Ending {
    let command = match cli.request {
        Request::Command(command) => command,
        Request::Manual(manual) => return Ok(manual.write(Cli::command()).map(|()| true)?),
    };
    // Only a server logs its ordinary work.
    let is_server = matches!(command, Command::Serve(_));
    logging::start(cli.log_format, if is_server { LevelFilter::INFO } else { LevelFilter::WARN });
    let context = Context { dir: cli.dir, is_json: cli.json };
    let runtime = tokio::runtime::Runtime::new()?;
    let outcome = runtime.block_on(command.run(&context));
    runtime.shutdown_timeout(EXIT_GRACE);
    outcome
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    match run(Cli::parse_from(arguments::protect(&Cli::command(), std::env::args_os()))) {
        Ok(is_found) => ExitCode::from(u8::from(!is_found)),
        Err(error) if output::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            let _ = writeln!(std::io::stderr(), "error: {error:#}");
            ExitCode::from(2)
        }
    }
}
