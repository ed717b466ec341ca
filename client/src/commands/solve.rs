//! `solve`: one unit from a file and its result to a file, for batch systems.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ramanujan_protocol::{AnyUnit, Fingerprint, SignedUnit, encode, limits};
use ramanujan_work::{Job, Order};
use serde_json::json;
use tokio_util::sync::CancellationToken;

use super::{Context, note};
use crate::error::{Error, Result};
use crate::folder::{remove, replace, sibling};
use crate::settings::Cores;
use crate::system;

const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(20);

#[derive(clap::Args)]
pub(crate) struct Solve {
    /// The signed unit
    unit: PathBuf,
    /// Where to write the result; it appears whole or not at all
    result: PathBuf,
    /// Refuse the unit unless the project with this fingerprint signed it
    #[arg(long, value_name = "FINGERPRINT", env = "RAMANUJAN_CLIENT_KEY")]
    key: Option<Fingerprint>,
    /// Cores to compute on: auto, all or a number
    #[arg(long, value_name = "N", default_value = "all", value_parser = Cores::parse)]
    cores: Cores,
    /// Where to keep the progress [default: RESULT.checkpoint]
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
}

impl Solve {
    fn read_unit(&self) -> Result<AnyUnit> {
        let mut bytes = Vec::new();
        let read = File::open(&self.unit)
            .and_then(|file| file.take(limits::UNIT_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(Error::at(&self.unit))?;
        SignedUnit::parse(&bytes)
            .and_then(|signed| signed.verify_any(self.key.unwrap_or(signed.claimed_project())))
            .map_err(|cause| Error::Invalid(format!("{}: {cause}", self.unit.display())))
    }

    pub(super) fn run(self, out: &Context, stop: &CancellationToken) -> Result<()> {
        let unit = self.read_unit()?;
        let latest =
            self.checkpoint.clone().unwrap_or_else(|| sibling(&self.result, ".checkpoint"));
        let previous = sibling(&latest, ".1");
        let place =
            |path: &Path| fs::canonicalize(path).or_else(|_| std::path::absolute(path)).ok();
        let [input, output, saved] = [&self.unit, &self.result, &latest].map(|path| place(path));
        if input == output || saved == input || saved == output {
            return Err(Error::Invalid(
                "the unit, the result and the checkpoint need a file each".into(),
            ));
        }
        ramanujan_work::self_test()?;
        let (id, mut job) = (unit.id(), Job::open(unit)?);
        let tuples = job.progress().tuples;
        for path in [&latest, &previous] {
            match fs::read(path).map(|bytes| job.resume(&bytes)) {
                Ok(Ok(())) => {
                    note(format!("resuming at tuple {} of {tuples}", job.progress().done));
                    break;
                }
                Ok(Err(cause)) => note(format!("{}: {cause}", path.display())),
                Err(_) => {}
            }
        }
        let save = |job: &Job| {
            drop(fs::rename(&latest, &previous));
            replace(&latest, &job.checkpoint())
        };
        // A folder that cannot be written to is better found out before the work than after it.
        save(&job)?;
        let mut saved = Instant::now();
        let result = job.run(self.cores.of(system::cores()), |job| {
            if stop.is_cancelled() || saved.elapsed() >= CHECKPOINT_INTERVAL {
                save(job).unwrap_or_else(note);
                saved = Instant::now();
            }
            if stop.is_cancelled() { Order::Stop } else { Order::Go }
        })?;
        let Some(result) = result else {
            save(&job)?;
            return Err(Error::Invalid("stopped before the end; the same command resumes".into()));
        };
        replace(&self.result, &encode(&result)).inspect_err(|_| drop(save(&job)))?;
        remove(&latest).and(remove(&previous))?;
        let claims = result.claims.len();
        let summary = json!({"unit": id, "tuples": tuples, "claims": claims});
        out.print(&summary, &format!("Unit {id}: {tuples} tuples searched, {claims} found."))
    }
}
