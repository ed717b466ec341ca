//! `run` and `open`: the engine, with its page.

use std::time::Duration;

use serde_json::json;
use tokio_util::sync::CancellationToken;

use super::{Context, note, stop_on_signal};
use crate::engine::Run;
use crate::error::{Error, Result};
use crate::folder::{Flag, LOCK_PATIENCE, Lock, sibling};
use crate::page::Page;
use crate::settings::Settings;
use crate::system;

/// How often a client that has no project looks whether it has been given one.
const WAITING_STEP: Duration = Duration::from_millis(200);

/// Lowers the priority if the settings say so. On Linux that holds for threads that start later.
pub(crate) fn give_way(settings: &Settings) {
    if settings.lowest_priority
        && let Err(cause) = system::lower_priority()
    {
        note(format!("warning: cannot lower the priority: {cause}"));
    }
}

impl Context {
    pub(super) async fn work(self, until_idle: bool) -> Result<()> {
        let stop = stop_on_signal()?;
        self.folder.attachment()?;
        let lock = self.folder.lock(LOCK_PATIENCE)?;
        let page = self.settings()?.page.then(|| Page::serve(&self, &stop));
        let _page = page
            .transpose()
            .inspect_err(|cause| note(format!("warning: there is no page: {cause}")));
        self.run_engine(lock, until_idle, stop).await
    }

    pub(super) async fn open(self, in_browser: bool) -> Result<()> {
        self.folder.create()?;
        let lock = match self.folder.lock(LOCK_PATIENCE) {
            Err(Error::AlreadyRunning(_)) => {
                return self.show(&Page::address(&self.folder)?, in_browser);
            }
            lock => lock?,
        };
        let stop = stop_on_signal()?;
        self.folder.set(Flag::Stop, false)?;
        let page = Page::serve(&self, &stop)?;
        self.show(&page.url, in_browser)?;
        while matches!(self.folder.attachment(), Err(Error::NotAttached(_))) {
            if stop.is_cancelled() || self.folder.is_set(Flag::Stop) {
                return Ok(());
            }
            tokio::time::sleep(WAITING_STEP).await;
        }
        let settings = self.settings()?;
        give_way(&settings);
        self.run_engine(lock, false, stop).await
    }

    fn show(&self, url: &str, in_browser: bool) -> Result<()> {
        if in_browser
            && let Err(cause) = system::open_in_browser(url, &sibling(&self.folder.page(), ".html"))
        {
            note(format!("warning: cannot start a browser: {cause}"));
        }
        self.print(&json!({"page": url}), &format!("The client's page is {url}"))
    }

    async fn run_engine(self, lock: Lock, until_idle: bool, stop: CancellationToken) -> Result<()> {
        let show = Box::new(crate::log::start(self.folder.log()));
        Run { folder: self.folder, lock, layers: self.layers, until_idle, show }.until(stop).await
    }
}
