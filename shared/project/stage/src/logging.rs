//! Log lines on standard error.

use std::io::{IsTerminal, stderr};

use tracing::level_filters::LevelFilter;
use tracing_subscriber::EnvFilter;

/// The form of log lines.
#[derive(Debug, Clone, Copy, clap::ValueEnum)]
pub enum LogFormat {
    /// For people
    Text,
    /// One JSON object a line
    Json,
}

/// Logs at `level`, unless `RAMANUJAN_LOG` says otherwise.
pub fn start(format: LogFormat, level: LevelFilter) {
    let filter =
        EnvFilter::builder().with_default_directive(level.into()).with_env_var("RAMANUJAN_LOG");
    let logger = tracing_subscriber::fmt()
        .with_env_filter(filter.from_env_lossy())
        .with_writer(stderr)
        .with_target(false)
        // Reporting that a log line could not be written would panic on a full disk.
        .log_internal_errors(false);
    match format {
        LogFormat::Text => logger.with_ansi(stderr().is_terminal()).init(),
        LogFormat::Json => logger.json().flatten_event(true).init(),
    }
}
