//! The names of jobs.

use std::path::Path;

use ramanujan_protocol::Fingerprint;
use ramanujan_store::UnitId;

use crate::apps::APP_NAME;
use crate::random_hex;

/// The name of one export of a unit: `ramanujan_PROJECT_UNIT_ATTEMPT`.
///
/// BOINC never takes a name twice, so each export has a new one. BOINC begins the names of a job's
/// output files with it, which is all that ties a result to the job that it was uploaded for.
#[derive(Debug, Clone, PartialEq, Eq, derive_more::Display)]
#[display("{APP_NAME}_{project}_{unit}_{attempt}")]
pub struct JobName {
    /// The start of the project's fingerprint.
    project: String,
    pub(super) unit: UnitId,
    attempt: String,
}

const TAG_CHARS: usize = 8;

impl JobName {
    pub(super) fn new(project: Fingerprint, unit: UnitId) -> Self {
        let project = project.to_string()[..TAG_CHARS].into();
        Self { project, unit, attempt: random_hex::<{ TAG_CHARS / 2 }>() }
    }

    /// The job that a name or a path stands for: the job's own name, or a file's that begins so.
    pub fn of(path: &Path) -> Option<Self> {
        let words: Vec<_> = path.file_name()?.to_str()?.split(['_', '.']).collect();
        let [APP_NAME, project, unit, attempt, ..] = words[..] else { return None };
        let unit = unit.parse().ok()?;
        let whole = project.len() == TAG_CHARS && attempt.len() == TAG_CHARS;
        whole.then(|| Self { project: project.into(), unit, attempt: attempt.into() })
    }

    pub(super) fn is_of(&self, project: Fingerprint) -> bool {
        project.to_string().starts_with(&self.project)
    }
}
