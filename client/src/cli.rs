//! The command line.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use ramanujan_protocol::{Fingerprint, Invitation};

use crate::commands::{AccountAction, Solve, TeamAction};
use crate::settings::Layers;

/// A job that someone waits for has no outage to ride out, and should leave work for others.
pub(crate) const UNTIL_IDLE_QUEUE: Duration = Duration::from_secs(1200);

/// Lends this computer's spare time to a search for relations between mathematical constants.
#[derive(Parser)]
#[command(name = "ramanujan-client", version, after_help = "Exit status: 0 done, 2 error.")]
pub(crate) struct Cli {
    #[command(flatten)]
    pub(crate) global: Global,
    /// There is no console: with no command, do `open`, and show an error in a box
    #[arg(long, hide = true)]
    pub(crate) windowless: bool,
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub(crate) struct Global {
    /// The client's folder [default: ramanujan-client in your data folder]
    #[arg(long, global = true, env = "RAMANUJAN_CLIENT_DIR")]
    pub(crate) dir: Option<PathBuf>,
    /// Print results as JSON
    #[arg(long, global = true)]
    pub(crate) json: bool,
    /// system, none, or http://name:password@host:port
    #[arg(long, global = true, env = "RAMANUJAN_CLIENT_PROXY", hide_env_values = true)]
    proxy: Option<String>,
    /// Give up a request after this much silence
    #[arg(long, global = true, value_name = "SECONDS", env = "RAMANUJAN_CLIENT_TIMEOUT")]
    timeout: Option<String>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Show the client's page in a browser, and start the client unless it is running
    Open {
        /// Only print the page's address
        #[arg(long)]
        no_browser: bool,
        #[command(flatten)]
        options: Box<RunOptions>,
    },
    /// Join a project, or change this host's name or the project's address
    Attach {
        /// The link from the project's Join page
        url: String,
        /// The name to show in public [default: the present one, or anonymous]
        #[arg(long)]
        name: Option<String>,
        /// If this host's account has been erased, start again as a new host
        #[arg(long)]
        anew: bool,
        /// The fingerprint of the project's key, if the link does not carry it
        #[arg(long, value_name = "FINGERPRINT")]
        key: Option<Fingerprint>,
    },
    /// Fetch units, search them and report, until stopped
    Run {
        /// Exit once the project has no work for this host
        #[arg(long)]
        until_idle: bool,
        #[command(flatten)]
        options: Box<RunOptions>,
    },
    /// Show what the client is doing, its credit and the relations it found
    Status,
    /// Stop computing until `resume`
    Pause,
    /// End a pause
    Resume,
    /// Have a running client save its work and exit
    Stop,
    /// Count several hosts' credit together: print a code here, and give it on the others
    Link {
        /// The code that another of your hosts printed
        code: Option<Invitation>,
    },
    /// Show your name, team and badges; or rename, sign in to the site, or erase the account
    Account {
        #[command(subcommand)]
        action: Option<AccountAction>,
    },
    /// Found, join or leave a team
    Team {
        #[command(subcommand)]
        action: Option<TeamAction>,
    },
    /// Report finished work, hand back the rest, and leave the project
    Detach {
        /// Leave even if the project cannot be told
        #[arg(long)]
        force: bool,
    },
    /// Run the client in the background whenever you are logged in
    Service {
        #[command(subcommand)]
        action: Option<ServiceAction>,
    },
    /// Search one unit file and write its result file, with no network
    Solve(Solve),
    #[command(flatten)]
    Manual(ramanujan_manual::Manual),
}

#[derive(Subcommand, Clone, Copy)]
pub(crate) enum ServiceAction {
    /// Set up and start a systemd user unit, a launchd agent or a Windows start-up app
    Install,
    /// Stop it and remove it
    Uninstall,
    /// Print what `install` writes
    Show,
}

/// Each overrides the setting of the same name, and is checked where that is.
#[derive(Args, serde::Serialize)]
#[command(next_help_heading = "Settings (these override settings.toml)")]
pub(crate) struct RunOptions {
    /// Cores to compute on: auto (all but one), all or a number
    #[arg(long, value_name = "N", env = "RAMANUJAN_CLIENT_CORES")]
    cores: Option<String>,
    /// The part of the time that each core works
    #[arg(long, value_name = "PERCENT", env = "RAMANUJAN_CLIENT_CPU_SHARE")]
    cpu_share: Option<String>,
    /// When to compute: always, or spans such as 22:00-07:00
    #[arg(long, value_name = "SPANS", env = "RAMANUJAN_CLIENT_HOURS")]
    hours: Option<String>,
    /// Compute on battery too
    #[arg(long, value_name = "BOOL", num_args = 0..=1, default_missing_value = "true", env = "RAMANUJAN_CLIENT_ON_BATTERY")]
    on_battery: Option<String>,
    /// Pause above this temperature; 0 for no limit
    #[arg(long, value_name = "CELSIUS", env = "RAMANUJAN_CLIENT_MAX_TEMPERATURE")]
    max_temperature: Option<String>,
    /// Pause while other programs use more of the processor than this; 100 for no limit
    #[arg(long, value_name = "PERCENT", env = "RAMANUJAN_CLIENT_MAX_OTHER_CPU")]
    max_other_cpu: Option<String>,
    /// Compute only after this long without a key or a move of the mouse (Windows and macOS)
    #[arg(long, value_name = "MINUTES", env = "RAMANUJAN_CLIENT_IDLE_MINUTES")]
    idle_minutes: Option<String>,
    /// Serve the page that `open` shows
    #[arg(long, value_name = "BOOL", env = "RAMANUJAN_CLIENT_PAGE")]
    page: Option<String>,
    /// lowest or normal
    #[arg(long, env = "RAMANUJAN_CLIENT_PRIORITY")]
    priority: Option<String>,
    /// Work to keep in hand
    #[arg(long, value_name = "HOURS", env = "RAMANUJAN_CLIENT_QUEUE_HOURS")]
    queue_hours: Option<String>,
    /// The time between checkpoints
    #[arg(long, value_name = "SECONDS", env = "RAMANUJAN_CLIENT_CHECKPOINT_SECONDS")]
    checkpoint_seconds: Option<String>,
    /// The longest wait after a failed request
    #[arg(long, value_name = "SECONDS", env = "RAMANUJAN_CLIENT_MAX_BACKOFF")]
    max_backoff: Option<String>,
}

impl Cli {
    pub(crate) fn layers(&self) -> Layers {
        let mut layers = Layers::default();
        let mut given = serde_json::json!({});
        if let Command::Run { options, .. } | Command::Open { options, .. } = &self.command {
            given = serde_json::json!(options);
        }
        given["proxy"] = self.global.proxy.clone().into();
        given["timeout"] = self.global.timeout.clone().into();
        for (name, value) in given.as_object().into_iter().flatten() {
            let text = value.as_str().filter(|text| !text.is_empty());
            layers.overrides.extend(text.map(|text| (name.clone(), text.to_owned())));
        }
        if let Command::Run { until_idle: true, .. } = self.command {
            (layers.defaults.max_other_cpu, layers.defaults.queue) = (None, UNTIL_IDLE_QUEUE);
            layers.defaults.page = false;
        }
        layers
    }
}
