//! The program: from its arguments to its exit status.

use std::process::ExitCode;

use clap::Parser;

use crate::cli::{Cli, Command};
use crate::commands::{give_way, note};
use crate::context::Context;
use crate::error::{Error, Result};
use crate::folder::Folder;
use crate::system;

impl Cli {
    fn run(self) -> Result<()> {
        let layers = self.layers();
        let needs_folder = !matches!(self.command, Command::Solve(_) | Command::Manual(_));
        let folder = match self.global.dir.or_else(system::default_folder) {
            None if needs_folder => {
                return Err(Error::Invalid("there is no home folder: give --dir".into()));
            }
            folder => Folder(folder.unwrap_or_default()),
        };
        // A browser would inherit the priority, so `open` lowers it later.
        if matches!(self.command, Command::Run { .. }) {
            give_way(&layers.load(&folder.settings())?);
        }
        system::limit_spare_memory();
        let context = Context { folder, layers, json: self.global.json };
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let outcome = runtime.block_on(context.run(self.command));
        // A name lookup that hangs must not hold up the exit.
        runtime.shutdown_background();
        outcome
    }
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    system::use_built_in_name_services();
    let mut arguments: Vec<_> = std::env::args_os().collect();
    #[cfg(windows)]
    if arguments.len() == 1 && system::windows::owns_its_console() {
        return system::windows::start_windowless(&[])
            .map_or(ExitCode::from(2), |()| ExitCode::SUCCESS);
    }
    if arguments[1.min(arguments.len())..] == ["--windowless"]
        || (cfg!(windows) && arguments.len() == 1)
    {
        arguments.push("open".into());
    }
    let cli = Cli::parse_from(arguments);
    let windowless = cli.windowless;
    let Err(error) = cli.run() else { return ExitCode::SUCCESS };
    note(format!("error: {error}"));
    // At log-on, a copy that is already running, or has left its project, is nothing to report.
    if windowless && !matches!(error, Error::AlreadyRunning(_) | Error::NotAttached(_)) {
        #[cfg(windows)]
        system::windows::alert(&error.to_string());
    }
    ExitCode::from(2)
}
