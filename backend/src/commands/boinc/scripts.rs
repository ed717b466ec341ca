//! What BOINC's `script_validator` and `script_assimilator` call.
//!
//! These keep the program's exit statuses. The wrappers in `packaging/boinc/bin` turn an error,
//! and a crash too, into BOINC's "try again later".

use std::path::PathBuf;

use ramanujan_boinc::files::{self, Collected, JobName, Verdict};
use serde_json::json;

use super::{commit_results, scheduler};
use crate::context::{Context, Ending};

#[derive(clap::Args)]
pub(crate) struct Validate {
    /// The result file
    file: PathBuf,
}

#[derive(clap::Args)]
pub(crate) struct Compare {
    /// A result file
    first: PathBuf,
    /// Another
    second: PathBuf,
}

#[derive(clap::Args)]
#[command(override_usage = "ramanujan boinc assimilate FILE\n       \
    ramanujan boinc assimilate --error MASK [JOB] ID [BATCH]")]
pub(crate) struct Assimilate {
    /// The job has no result, for the reasons that BOINC's mask gives
    #[arg(long, value_name = "MASK")]
    error: Option<u32>,
    /// The job's result file, or after --error its name and numbers
    #[arg(required = true, value_name = "FILE")]
    words: Vec<PathBuf>,
}

impl Validate {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let reason = match files::examine(&scheduler(context).await?, &self.file).await? {
            Verdict::Valid(..) => None,
            Verdict::Invalid(reason) => Some(reason),
        };
        let (file, valid) = (self.file.display(), reason.is_none());
        context.print(&json!({ "valid": valid, "reason": reason }), || match &reason {
            None => format!("{file} is valid"),
            Some(reason) => format!("{file} is invalid: {reason}"),
        })?;
        Ok(valid)
    }
}

impl Compare {
    pub(crate) fn run(self, context: &Context) -> Ending {
        let same = files::same_answer(&self.first, &self.second)?;
        let text = if same { "The results match" } else { "The results do not match" };
        context.print(&json!({ "match": same }), || text.into())?;
        Ok(same)
    }
}

impl Assimilate {
    /// Any status but 0 stops BOINC's daemon, so nothing that is wrong with one job is an error.
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let one_file = self.error.is_some() || self.words.len() == 1;
        anyhow::ensure!(
            one_file,
            "a job has one result file: give the daemon only the word `files`"
        );
        let scheduler = scheduler(context).await?;
        let subject = &self.words[0];
        let collected = match self.error {
            Some(mask) => {
                Collected::Invalid(format!("BOINC gave up on it, with error mask {mask}"))
            }
            None => files::collect(&scheduler, subject).await?,
        };
        let (outcome, reason) = match collected {
            Collected::Stored => ("stored", None),
            Collected::NotNeeded => ("not needed", None),
            // Releases of BOINC up to 1.4 give only a number. The lease then runs its course.
            Collected::Invalid(reason) => match JobName::of(subject) {
                Some(job) if files::release(&scheduler, &job).await? => ("released", Some(reason)),
                _ => ("ignored", Some(reason)),
            },
        };
        commit_results(&scheduler).await?;
        context.print(&json!({ "outcome": outcome, "reason": reason }), || {
            let reason = reason.as_ref().map_or(String::new(), |reason| format!(" ({reason})"));
            format!("{}: {outcome}{reason}", subject.display())
        })
    }
}
