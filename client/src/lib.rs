//! The volunteer's client of Ramanujan@home: it fetches signed units, searches them and reports.
//!
//! It runs nothing that the pinned key has not signed for, and keeps a result until the project
//! has acknowledged it. [`main`] is the program; [`volunteer`] runs a host inside another one.

mod api;
mod attach;
mod backoff;
mod cli;
mod commands;
mod context;
mod engine;
mod error;
mod folder;
mod hours;
mod http;
mod log;
mod manners;
mod page;
mod pool;
mod program;
mod settings;
mod status;
mod store;
mod system;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use tokio_util::sync::CancellationToken;

pub use crate::error::Error;
pub use crate::program::main;
use crate::settings::{Cores, Layers, Proxy, Settings};

/// A host that runs inside another program.
#[derive(Debug, Clone)]
pub struct Volunteer {
    /// Its folder, which is created if need be.
    pub dir: PathBuf,
    /// The project's address or join link.
    pub url: String,
    /// The name to show.
    pub name: String,
    /// The cores to compute on. With none given, all.
    pub cores: Option<NonZeroUsize>,
    /// Whether to return once the project has no work for it.
    pub until_idle: bool,
}

/// Attaches, and works until `stop` is cancelled.
///
/// It uses no proxy, leaves the priority alone, and pauses for neither battery, heat nor load.
pub async fn volunteer(host: Volunteer, stop: CancellationToken) -> Result<(), Error> {
    let defaults = Settings {
        cores: host.cores.map_or(Cores::All, Cores::Exactly),
        on_battery: true,
        max_temperature: None,
        max_other_cpu: None,
        queue: cli::UNTIL_IDLE_QUEUE,
        proxy: Proxy::None,
        max_backoff: Duration::from_secs(2),
        ..Settings::default()
    };
    let (folder, link) = (folder::Folder(host.dir), attach::JoinLink::parse(&host.url, None)?);
    let attaching = attach::attach(&folder, &link, Some(host.name), false, &defaults);
    if stop.run_until_cancelled(attaching).await.transpose()?.is_none() {
        return Ok(());
    }
    let layers = Layers { defaults, overrides: Vec::new() };
    let lock = folder.lock(folder::LOCK_PATIENCE)?;
    let run =
        engine::Run { folder, lock, layers, until_idle: host.until_idle, show: Box::new(|_| ()) };
    run.until(stop).await
}
