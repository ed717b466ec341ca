//! Leasing units and writing them as files.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ramanujan_credit::MODEL_FLOPS;
use ramanujan_protocol::HandBack;
use ramanujan_scheduler::{Bulk, Lease, Scheduler, wire_id};
use ramanujan_store::boinc::ExportedUnit;
use ramanujan_store::{BatchId, HostId, Time};

use super::JobName;
use crate::Error;

/// Units that are leased, and so in memory, at a time.
const AT_A_TIME: u32 = 32;

/// Which units to write, and for whom.
#[derive(Debug, Clone)]
pub struct Export<'a> {
    /// The batch.
    pub batch: BatchId,
    /// Where the files go. It is made if need be.
    pub folder: &'a Path,
    /// The name under which the server or cluster gets its credit.
    pub volunteer: &'a str,
    /// The most units to write.
    pub units: u32,
    /// How long a unit takes, on the cost model's core.
    pub unit_seconds: f64,
    /// How long until a unit with no result may go elsewhere.
    pub lease: Duration,
}

/// A unit that was written.
#[derive(Debug, Clone, serde::Serialize)]
pub struct UnitFile {
    /// Its job's name.
    pub job: String,
    /// The file.
    pub path: PathBuf,
    /// The cost model's estimate, in floating-point operations.
    pub operations: f64,
    /// What the project grants for it.
    pub credit: f64,
}

/// Writes under a hidden name first, so that no job can start on half a file.
fn write(folder: &Path, job: &str, lease: &Lease) -> Result<UnitFile, Error> {
    let (draft, path) = (folder.join(format!(".{job}")), folder.join(format!("{job}.unit")));
    let written = fs::write(&draft, &lease.signed).and_then(|()| fs::rename(&draft, &path));
    written.inspect_err(|_| drop(fs::remove_file(&draft))).map_err(Error::file(&path))?;
    let operations = (lease.seconds * MODEL_FLOPS).ceil();
    let credit = ramanujan_credit::for_seconds(operations / MODEL_FLOPS);
    Ok(UnitFile { job: job.into(), path, operations, credit })
}

async fn host_for(scheduler: &Scheduler, export: &Export<'_>, now: Time) -> Result<HostId, Error> {
    // The hash makes it longer than any public key, so that no client can pass for this host.
    let identity = format!("files {}", crate::md5_hex(export.volunteer.as_bytes()));
    let mut tx = scheduler.store().write().await?;
    let host = tx.register_host(identity.as_bytes(), Some(export.volunteer), "files", now).await?;
    tx.commit().await?;
    Ok(host)
}

/// Records the leases as jobs, and returns their names.
async fn name_jobs(
    scheduler: &Scheduler,
    host: HostId,
    leases: &[Lease],
    now: Time,
) -> Result<Vec<String>, Error> {
    let project = scheduler.info().certificate.project();
    let mut jobs = Vec::new();
    let mut tx = scheduler.store().write().await?;
    for &Lease { unit, ref signed, deadline, .. } in leases {
        let job = JobName::new(project, unit).to_string();
        jobs.push(job.clone());
        let export = ExportedUnit { unit, host, job, deadline, signed: signed.clone() };
        tx.add_exported_unit(&export, now).await?;
    }
    tx.commit().await?;
    Ok(jobs)
}

/// Writes units of a batch that nobody holds, and adds each to `files`. Those are the units that
/// stay leased, even if it then fails.
pub async fn export(
    scheduler: &Scheduler,
    export: &Export<'_>,
    files: &mut Vec<UnitFile>,
) -> Result<(), Error> {
    let Export { batch, folder, unit_seconds, lease, .. } = *export;
    fs::create_dir_all(folder).map_err(Error::file(folder))?;
    let host = host_for(scheduler, export, Time::now()).await?;
    let mut left = export.units;
    while left > 0 {
        let bulk = Bulk { batch: Some(batch), unit_seconds, max_units: left.min(AT_A_TIME), lease };
        let leases = scheduler.lease_in_bulk(host, bulk, Time::now()).await?;
        if leases.is_empty() {
            break;
        }
        left = left.saturating_sub(leases.len() as u32);
        let jobs = name_jobs(scheduler, host, &leases, Time::now()).await?;
        for (index, (job, lease)) in jobs.iter().zip(&leases).enumerate() {
            match write(folder, job, lease) {
                Ok(file) => files.push(file),
                Err(error) => {
                    let units = leases[index..].iter().map(|it| wire_id(it.unit)).collect();
                    scheduler.hand_back(host, &HandBack { units, problem: None }).await?;
                    return Err(error);
                }
            }
        }
    }
    Ok(())
}
