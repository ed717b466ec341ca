//! A stage as a program of its own.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use ramanujan_store::{DEFAULT_DIR, Result, Store};
use tokio_util::sync::CancellationToken;
use tracing::level_filters::LevelFilter;

use crate::logging::{self, LogFormat};

#[derive(Parser)]
#[command(version)]
struct Options {
    /// The project's folder
    #[arg(long, env = "RAMANUJAN_DIR", default_value = DEFAULT_DIR)]
    dir: PathBuf,
    /// Deal with all that waits, and exit
    #[arg(long)]
    one_pass: bool,
    /// The form of log lines on standard error; RAMANUJAN_LOG sets their level
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    log_format: LogFormat,
}

/// Ends at the first Ctrl-C or SIGTERM.
pub async fn stop_signal() {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        if let Ok(mut terminate) = signal(SignalKind::terminate()) {
            tokio::select! {
                _ = terminate.recv() => return,
                _ = tokio::signal::ctrl_c() => return,
            }
        }
    }
    let _ = tokio::signal::ctrl_c().await;
}

/// The whole of a stage's program: `run` until a signal, or `drain` once.
pub fn main(
    name: &'static str,
    about: &'static str,
    run: impl AsyncFnOnce(Store, CancellationToken),
    drain: impl AsyncFnOnce(&Store) -> Result<u64>,
) -> ExitCode {
    let matches = Options::command().name(name).about(about).get_matches();
    let options = Options::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    logging::start(options.log_format, LevelFilter::INFO);
    let work = async {
        let store = Store::open_project(&options.dir).await?;
        if options.one_pass {
            let items = drain(&store).await?;
            tracing::info!(items, "the queue is empty");
        } else {
            tracing::info!("{name} started");
            tokio::select! {
                () = run(store, CancellationToken::new()) => {}
                () = stop_signal() => {}
            }
        }
        Result::<()>::Ok(())
    };
    let outcome = tokio::runtime::Runtime::new().map_err(|e| e.to_string()).and_then(|runtime| {
        let outcome = runtime.block_on(work);
        // A computation under way holds nothing that is not in the database.
        runtime.shutdown_background();
        outcome.map_err(|error| error.to_string())
    });
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    let _ = writeln!(std::io::stderr(), "error: {error}");
    ExitCode::from(2)
}
