//! The worker as a BOINC application.
//!
//! A BOINC client starts it in a slot, where it reads the signed unit `in` and writes the result
//! `out`. It speaks the client's protocol itself and links nothing of BOINC. It computes on one
//! core, and can be killed at any moment: the next start goes on from the last checkpoint.

mod channels;
mod memory;
mod slot;
mod supervisor;

use std::io::Write;
use std::num::NonZeroUsize;
use std::process::ExitCode;

use anyhow::{Context, bail};
use ramanujan_protocol::{Fingerprint, SignedUnit, encode};
use ramanujan_work::Job;

use crate::slot::Slot;
use crate::supervisor::{Ending, Supervisor};

const USAGE: &str = "usage: ramanujan-boinc-app --key FINGERPRINT

A BOINC client runs this program. It searches the unit in the file `in`, which the
project with that key must have signed, and writes the result to the file `out`.";

/// What BOINC's own applications exit with when they are told to abort.
const ABORTED_BY_CLIENT: u8 = 194;

/// Writes a line that the client sends to the project with the task's report. On Windows the client
/// does not collect standard error, but reads the slot's file.
fn log(line: impl std::fmt::Display) {
    let _ = writeln!(std::io::stderr(), "{line}");
    if cfg!(windows) {
        let _ = slot::append_to_report(&line);
    }
}

fn run(project: Fingerprint) -> anyhow::Result<ExitCode> {
    let Some(slot) = Slot::enter()? else {
        slot::ask_for_restart("another copy of the application is still running in this slot")?;
        return Ok(ExitCode::SUCCESS);
    };
    let unit = SignedUnit::parse(&slot.read_unit()?)
        .and_then(|signed| signed.verify_any(project))
        .context("the unit is refused")?;
    ramanujan_work::self_test()?;
    let (id, mut job) = (unit.id(), Job::open(unit)?);
    let tuples = job.progress().tuples;
    match slot.read_checkpoint().map(|checkpoint| job.resume(&checkpoint)) {
        None => log(format_args!("starting unit {id}: {tuples} tuples")),
        Some(Err(error)) => log(format_args!("starting unit {id} again: {error}")),
        Some(Ok(())) => {
            let done = job.progress().done;
            log(format_args!("resuming unit {id} after {done} of {tuples} tuples"));
        }
    }

    let mut supervisor = Supervisor::new(&slot, &job);
    if let Some(result) = job.run(NonZeroUsize::MIN, |job| supervisor.tick(job))? {
        supervisor.report_finished();
        slot.finish(&encode(&result))?;
        log(format_args!("finished with {} claims", result.claims.len()));
    } else if supervisor.ending == Some(Ending::Abort) {
        return Ok(ExitCode::from(ABORTED_BY_CLIENT));
    } else {
        supervisor.save(&job);
    }
    Ok(ExitCode::SUCCESS)
}

fn dispatch(arguments: &[&str]) -> anyhow::Result<ExitCode> {
    let text = match arguments {
        ["--key", fingerprint] => return run(fingerprint.parse()?),
        ["--version" | "-V"] => concat!("ramanujan-boinc-app ", env!("CARGO_PKG_VERSION")),
        // The project reads this text in the program's file.
        ["--kinds"] => ramanujan_work::KINDS_NOTICE,
        ["--help" | "-h"] => USAGE,
        _ => bail!("{USAGE}"),
    };
    writeln!(std::io::stdout(), "{text}")?;
    Ok(ExitCode::SUCCESS)
}

fn main() -> ExitCode {
    std::panic::set_hook(Box::new(|panic| log(panic)));
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let arguments: Vec<_> = arguments.iter().map(|word| word.to_str().unwrap_or("")).collect();
    dispatch(&arguments).unwrap_or_else(|error| {
        log(format_args!("error: {error:#}"));
        ExitCode::from(2)
    })
}
