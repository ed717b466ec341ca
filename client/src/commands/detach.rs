//! `detach`: leaving a project in good order.

use std::time::Duration;

use ramanujan_protocol::{HandBack, UnitResult, decode, limits};
use serde_json::json;

use super::{Context, note};
use crate::api::Api;
use crate::error::{Error, Result};
use crate::folder::{Flag, Folder, Lock};
use crate::store::{Record, Store, Unavailable};

/// A running client stops within two seconds, unless the machine is starved.
const STOP_PATIENCE: Duration = Duration::from_secs(30);

/// Asks a running client to stop, and takes its place.
pub(super) fn take_over(folder: &Folder) -> Result<Lock> {
    folder.set(Flag::Stop, true)?;
    let lock = folder.lock(STOP_PATIENCE);
    folder.set(Flag::Stop, false)?;
    lock
}

impl Context {
    pub(super) async fn detach(&self, force: bool) -> Result<()> {
        let (folder, api) = (&self.folder, self.api());
        let project = folder.attachment()?.project;
        let _lock = take_over(folder)?;
        let (reported, handed_back) = match async { settle(folder, &api?).await }.await {
            Ok(counts) => counts,
            Err(cause) if force => {
                note(format!("warning: {cause}"));
                (0, 0)
            }
            Err(cause) => {
                let advice = "Nothing is lost: try again later, or give up the work with --force";
                return Err(Error::Project(format!("{cause}. {advice}")));
            }
        };
        folder.detach()?;
        let text = format!(
            "Left {project}: {reported} results reported, {handed_back} units handed back."
        );
        self.print(&json!({"reported": reported, "handed_back": handed_back}), &text)
    }
}

/// Reports the results and hands back the units, and counts both.
async fn settle(folder: &Folder, api: &Api) -> Result<(usize, usize)> {
    let unavailable = |cause: Unavailable| Error::Invalid(cause.to_string());
    let mut store = Store::new(folder.store());
    let mut reported = 0;
    for id in store.ids(Record::Result).map_err(unavailable)? {
        let bytes = store.get(Record::Result, id).map_err(unavailable)?;
        if let Some(result) = bytes.and_then(|bytes| decode::<UnitResult>(&bytes).ok()) {
            if api.call(&result).await?.digest != result.digest {
                return Err(Error::Project(format!("the project did not acknowledge unit {id}")));
            }
            reported += 1;
        }
    }
    let units = store.ids(Record::Unit).map_err(unavailable)?;
    for units in units.chunks(limits::HELD_UNITS) {
        api.call(&HandBack { units: units.to_vec(), problem: None }).await?;
    }
    Ok((reported, units.len()))
}
