//! What the client is doing. `run` keeps it in a file, and `status` reads it there.

use std::fmt::Write;
use std::time::{Duration, Instant};
use std::{fs, io};

use indicatif::{HumanCount, HumanDuration};
use ramanujan_protocol::{
    BestDirection, Credit, Recommendation, Release, Standing, StandingRequest, is_web_address,
    printable,
};
use serde::{Deserialize, Serialize};

use crate::api::Api;
use crate::error::{Error, Result};
use crate::folder::{Flag, Folder, sibling};

/// An equation is cut here, for the terminal's sake.
pub(crate) const EQUATION_CHARS: usize = 400;
/// A running client looks at its folder twice a second.
const PATIENCE: Duration = Duration::from_secs(2);
/// All that a host says once its volunteer's account is erased.
pub(crate) const ERASED: &str = "this computer's account has been erased, so it does no more work \
    (`ramanujan-client attach LINK --anew` starts anew)";

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum State {
    Working,
    /// It may not compute.
    Paused,
    /// It has nothing to compute.
    Idle,
    #[default]
    Stopped,
}

/// The unit that is being searched.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct UnitStatus {
    pub(crate) id: u64,
    pub(crate) done: u64,
    /// Tuples that the last checkpoint on disk holds.
    pub(crate) saved: u64,
    pub(crate) tuples: u64,
    pub(crate) claims: usize,
    pub(crate) seconds_left: u64,
}

/// The version of `status.json`. Release 0.1.0 wrote the first without saying so.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Version(u32);

impl Default for Version {
    fn default() -> Self {
        Self(1)
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Status {
    #[serde(default)]
    pub(crate) version: Version,
    pub(crate) state: State,
    /// Why it is not working.
    pub(crate) reason: Option<String>,
    /// Trouble with the network, the disk or the settings.
    pub(crate) problems: Vec<String>,
    /// Whether its last request failed to reach the project.
    #[serde(default)]
    pub(crate) offline: bool,
    pub(crate) cores: usize,
    pub(crate) unit: Option<UnitStatus>,
    pub(crate) tuples_per_second: u64,
    pub(crate) queued_units: usize,
    pub(crate) unsent_results: usize,
    /// What the project last said about the host.
    #[serde(flatten)]
    pub(crate) standing: Standing,
}

impl Status {
    pub(crate) fn load(folder: &Folder) -> Self {
        let bytes = fs::read(folder.status()).unwrap_or_default();
        let status = serde_json::from_slice::<Self>(&bytes).ok();
        status.filter(|status| status.version == Version::default()).unwrap_or_default()
    }

    /// Nothing depends on the file, so it is not worth waking the disk to flush it.
    pub(crate) fn save(&self, folder: &Folder) -> io::Result<()> {
        let (path, mut bytes) = (folder.status(), serde_json::to_vec(self)?);
        let draft = sibling(&path, ".new");
        fs::write(&draft, &bytes).and_then(|()| fs::rename(draft, &path)).or_else(|_| {
            // On a full disk, the blocks that the file already has can still say so.
            let mut file = fs::File::options().write(true).open(path)?;
            bytes.resize(bytes.len().max(file.metadata()?.len() as usize), b' ');
            io::Write::write_all(&mut file, &bytes)
        })
    }

    /// Keeps what the project has just said of the host. A running client is told to ask for itself.
    pub(crate) fn note(folder: &Folder, standing: &Standing) -> Result<()> {
        folder.keep_name(standing)?;
        let known = Self::load(folder);
        if known.standing == *standing && !known.offline {
            Ok(())
        } else if folder.is_running() {
            folder.set(Flag::Refresh, true)
        } else {
            let status = Self { standing: standing.clone(), ..known };
            status.save(folder).map_err(Error::at(&folder.status()))
        }
    }

    /// Asks the project how the host stands, and keeps that. Gives the line to the project, unless the
    /// host's account is erased.
    pub(crate) async fn require_account(folder: &Folder, api: Api) -> Result<Api> {
        let standing = api.call(&StandingRequest {}).await?;
        Self::note(folder, &standing)?;
        if standing.is_erased() { Err(Error::Project(ERASED.into())) } else { Ok(api) }
    }

    /// Gives a running client a moment to publish a status that is as wanted.
    pub(crate) async fn await_that(folder: &Folder, is_wanted: impl Fn(&Self) -> bool) {
        let start = Instant::now();
        while start.elapsed() < PATIENCE && folder.is_running() && !is_wanted(&Self::load(folder)) {
            tokio::time::sleep(Duration::from_millis(50)).await;
        }
    }

    /// One line on what it is doing.
    pub(crate) fn activity(&self) -> String {
        let reason = self.reason.as_deref().unwrap_or_default();
        match (self.state, &self.unit) {
            (State::Working, Some(unit)) => format!(
                "unit {}, {:.0}% done, {} tuples/s, {} left, {} found",
                unit.id,
                (100.0 * unit.done as f64 / unit.tuples as f64).floor(),
                HumanCount(self.tuples_per_second),
                HumanDuration(Duration::from_secs(unit.seconds_left)),
                unit.claims,
            ),
            (State::Working, None) => "working".into(),
            (State::Paused, _) => format!("paused: {reason}"),
            (State::Idle, _) => format!("idle: {reason}"),
            (State::Stopped, _) => format!("not running: {reason}"),
        }
    }

    /// What to say, and where to send the volunteer, if the project at `url` recommends a later release.
    pub(crate) fn upgrade(&self, url: &str) -> Option<(String, String)> {
        let (Recommendation { release, link }, own) =
            (self.standing.recommended.as_ref()?, Release::current());
        let link = link
            .clone()
            .filter(|link| is_web_address(link))
            .unwrap_or_else(|| format!("{url}/join"));
        let words =
            format!("The project recommends release {release}. This is {own}, which works on.");
        (*release > own).then_some((words, link))
    }

    /// All of it, for people. Relations are linked below `url`.
    pub(crate) fn describe(&self, url: &str) -> String {
        let host = &self.standing;
        let mut text = String::new();
        let mut line = |label: &str, value: String| {
            let _ = writeln!(text, "{label:<10} {}", printable(&value, 1000));
        };
        if host.is_erased() {
            line("State", ERASED.into());
            return text;
        }
        line("Host", format!("{} (number {})", host.name, host.host));
        line("State", self.activity());
        self.problems.iter().for_each(|problem| line("Problem", problem.clone()));
        if host.barred {
            line("Problem", "the project has barred this host; ask its admins".into());
        }
        if let Some((words, link)) = self.upgrade(url) {
            line("Upgrade", words);
            line("", format!("  {link}"));
        }
        let (units, results) = (self.queued_units, self.unsent_results);
        let (units, results) = (counted(units, "unit"), counted(results, "result"));
        line("Queue", format!("{units}, {results} to send"));
        let (valid, pending, invalid) =
            (host.valid_results, host.pending_results, host.invalid_results);
        line("Results", format!("{valid} accepted, {pending} being checked, {invalid} rejected"));
        let (total, recent) = (credit(host.credit.total), Credit::figure(host.credit.recent));
        line("Credit", format!("{total} ({recent} a day of late)"));
        if host.volunteer_hosts > 1 {
            let total = Credit::figure(host.volunteer_credit.total);
            line("", format!("{total} on your {} hosts", host.volunteer_hosts));
        }
        if let Some(best) = &host.best_direction {
            line("Best", best_direction(best));
            line("", format!("  {url}/fields/{}", best.survey));
        }
        line("Relations", format!("{} confirmed", host.find_count));
        for find in &host.finds {
            line("", printable(&find.equation, EQUATION_CHARS));
            line("", format!("  {url}/relations/{}", find.id));
        }
        if let Some(item) = host.news.first() {
            line("News", format!("{}: {}", item.day, item.title));
            line("", format!("  {url}/news/{}", item.id));
        }
        text
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// A volunteer's best direction, as a sentence.
pub(crate) fn best_direction(best: &BestDirection) -> String {
    let BestDirection { delta, field, direction, .. } = best;
    let constant = best.constant.as_deref().unwrap_or("a limit with no name");
    let record = if best.is_record { " No direction in the project is better." } else { "" };
    let text = format!(
        "The direction ({direction}) in {field} has a computed delta of {delta:.6} for {constant}.{record}"
    );
    printable(&text, 2 * EQUATION_CHARS)
}

/// Credit, with the time that it stands for.
pub(crate) fn credit(amount: f64) -> String {
    match Credit::core_time(amount) {
        time if time.as_secs() == 0 => Credit::figure(amount),
        time => {
            format!("{}, or {} of a standard core", Credit::figure(amount), HumanDuration(time))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn credit_reads_as_a_figure_and_a_time() {
        assert_eq!([0.0, 0.00123, 67.84].map(Credit::figure), ["0", "0.0012", "67.8"]);
        assert_eq!(credit(3000.0), "3,000, or 3 days of a standard core");
    }
}
