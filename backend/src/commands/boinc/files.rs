//! `boinc export`, `boinc collect` and `boinc release`.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context as _, ensure};
use clap::value_parser;
use ramanujan_boinc::Error;
use ramanujan_boinc::files::{self, Collected, JobName};
use ramanujan_protocol::{limits, printable};
use ramanujan_scheduler::Scheduler;
use ramanujan_store::{Batch, BatchId, BatchState};
use serde::Serialize;
use serde_json::json;

use super::{commit_results, scheduler};
use crate::context::{Context, Ending};

#[derive(clap::Args)]
#[command(after_help = "Prints a line a unit: its job's name, its cost in floating-point \
    operations, its credit, and the key that it is signed under. The file is FOLDER/JOB.unit. \
    Exits with 1 if the batch has no unit to give.")]
pub(crate) struct Export {
    /// The batch's number, or `all` for every running batch, by priority
    #[arg(value_parser = batches)]
    batch: Batches,
    /// Where to write the files
    folder: PathBuf,
    /// The most units to write
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u32).range(1..=1_000_000))]
    units: u32,
    /// How long a unit takes on one core
    #[arg(long, value_name = "SECONDS", default_value_t = 600.0)]
    unit_seconds: f64,
    /// How long until a unit with no result may go out again
    #[arg(long, value_name = "DAYS", default_value_t = 30.0)]
    lease_days: f64,
    /// The name that gets the credit and the finds
    #[arg(long, default_value = "Unit files")]
    name: String,
}

#[derive(clap::Args)]
#[command(after_help = "Exits with 1 if a file is invalid, or if there is none.")]
pub(crate) struct Collect {
    /// Result files, or folders whose *.result files to take
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct Release {
    /// Jobs, by their names or their unit files
    #[arg(required = true, value_name = "JOB")]
    jobs: Vec<PathBuf>,
}

#[derive(Clone, Copy)]
enum Batches {
    All,
    One(BatchId),
}

fn batches(text: &str) -> Result<Batches, std::num::ParseIntError> {
    if text == "all" { Ok(Batches::All) } else { text.parse().map(Batches::One) }
}

impl Export {
    async fn export(
        &self,
        scheduler: &Scheduler,
        batches: &[Batch],
        units: &mut Vec<files::UnitFile>,
    ) -> anyhow::Result<()> {
        for batch in batches {
            let export = files::Export {
                batch: batch.id,
                folder: &self.folder,
                volunteer: self.name.trim(),
                units: self.units - units.len() as u32,
                unit_seconds: self.unit_seconds,
                lease: Duration::from_secs_f64(self.lease_days * 86_400.0),
            };
            files::export(scheduler, &export, units).await?;
        }
        Ok(())
    }

    fn check(&self) -> anyhow::Result<()> {
        let within = |number: f64, most: f64| number > 0.0 && number <= most;
        ensure!(within(self.unit_seconds, 86_400.0), "--unit-seconds is above 0 and at most 86400");
        ensure!(within(self.lease_days, 365.0), "--lease-days is above 0 and at most 365");
        ensure!(
            !self.name.trim().is_empty() && self.name == printable(&self.name, limits::NAME_CHARS),
            "--name takes from 1 to {} printable characters",
            limits::NAME_CHARS
        );
        Ok(())
    }

    pub(crate) async fn run(self, context: &Context) -> Ending {
        self.check()?;
        let scheduler = scheduler(context).await?;
        let mut batches = match self.batch {
            Batches::All => scheduler.store().read().await?.batches().await?,
            Batches::One(id) => vec![scheduler.store().read().await?.existing_batch(id).await?],
        };
        batches.retain(|batch| {
            matches!(self.batch, Batches::One(_)) || batch.state == BatchState::Running
        });
        batches.sort_by_key(|batch| std::cmp::Reverse(batch.priority));
        let mut units = Vec::new();
        let outcome = self.export(&scheduler, &batches, &mut units).await;
        // What was written before a failure is leased, so it is listed all the same.
        let key = scheduler.info().certificate.project();
        if context.is_json {
            context.json(&json!({ "key": key, "units": units }))?;
        } else {
            for files::UnitFile { job, operations, credit, .. } in &units {
                context.line(format_args!("{job} {operations:.0} {credit} {key}"))?;
            }
        }
        outcome?;
        context.note(match (units.len(), &batches[..]) {
            (0, [batch]) if batch.state == BatchState::Running => {
                format!("Every unit of batch {} is out.", batch.id)
            }
            (0, [batch]) => format!("Batch {} is {}.", batch.id, batch.state),
            (0, _) => "No batch has a unit to give.".into(),
            (count, _) => format!("Units written to {}: {count}.", self.folder.display()),
        });
        Ok(!units.is_empty())
    }
}

fn result_files(path: &Path) -> std::io::Result<Vec<PathBuf>> {
    if !path.metadata()?.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let mut files: Vec<_> =
        path.read_dir()?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "result"));
    files.sort();
    Ok(files)
}

#[derive(Default, Serialize)]
struct Tally {
    stored: u64,
    not_needed: u64,
    invalid: Vec<Invalid>,
}

#[derive(Serialize)]
struct Invalid {
    file: String,
    reason: String,
}

impl Collect {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let scheduler = scheduler(context).await?;
        let mut paths = Vec::new();
        for path in &self.paths {
            paths.extend(result_files(path).with_context(|| path.display().to_string())?);
        }
        let (mut tally, mut failures) = (Tally::default(), 0);
        for path in &paths {
            let file = path.display().to_string();
            match files::collect(&scheduler, path).await {
                Ok(Collected::Stored) => tally.stored += 1,
                Ok(Collected::NotNeeded) => tally.not_needed += 1,
                Ok(Collected::Invalid(reason)) => {
                    context.note(format_args!("{file} is invalid: {reason}"));
                    tally.invalid.push(Invalid { file, reason });
                }
                // One file must not keep the rest out.
                Err(error @ (Error::File { .. } | Error::Refused(_))) => {
                    context.note(format_args!("{file} was not taken: {error}"));
                    failures += 1;
                }
                Err(error) => return Err(error.into()),
            }
        }
        commit_results(&scheduler).await?;
        context.print(&tally, || {
            let Tally { stored, not_needed, invalid } = &tally;
            format!("Results: {stored} stored, {not_needed} not needed, {} invalid.", invalid.len())
        })?;
        ensure!(failures == 0, "{failures} of the files could not be judged");
        Ok(!paths.is_empty() && tally.invalid.is_empty())
    }
}

impl Release {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let parse = |job: &PathBuf| {
            JobName::of(job).with_context(|| format!("{} is not named after a job", job.display()))
        };
        let jobs: Vec<_> = self.jobs.iter().map(parse).collect::<Result<_, _>>()?;
        let scheduler = scheduler(context).await?;
        let mut released = 0;
        for job in &jobs {
            released += u64::from(files::release(&scheduler, job).await?);
        }
        let text = || format!("Jobs released: {released} of {}.", jobs.len());
        context.print(&json!({ "released": released }), text)?;
        Ok(released > 0)
    }
}
