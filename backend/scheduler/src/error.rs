//! What can go wrong in the scheduler.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::time::Duration;

use ramanujan_protocol::{Refusal, RefusalCode};
use ramanujan_store::{ERASED_NAME, Host};

/// The result of a call on the scheduler.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A refusal, or a failure of the server's own.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// A host's request is refused.
    #[error(transparent)]
    Refused(#[from] Refusal),
    /// An address has asked too often, and may ask again after this time.
    #[error("too many requests from this address: try again in {} s", .0.as_secs() + 1)]
    RateLimited(Duration),
    /// The database failed.
    #[error(transparent)]
    Store(#[from] ramanujan_store::Error),
    /// A batch or a unit cannot be made as asked. The text says why.
    #[error("{0}")]
    Invalid(String),
    /// A file of the project is missing or wrong.
    #[error("{}: {problem}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
    },
    /// A task panicked, or the server is stopping.
    #[error("a task of the scheduler ended early: {0}")]
    Task(#[from] tokio::task::JoinError),
}

impl Error {
    /// What to tell the host. The server's own failures are not its business, and pass.
    pub fn refusal(&self) -> Refusal {
        match self {
            Self::Refused(refusal) => refusal.clone(),
            Self::RateLimited(_) => Refusal::new(RefusalCode::RateLimited, self.to_string()),
            _ => Refusal::new(RefusalCode::Unavailable, "the project cannot do this just now"),
        }
    }

    pub(crate) fn refused(code: RefusalCode, message: impl Into<String>) -> Self {
        Refusal::new(code, message).into()
    }

    pub(crate) fn invalid(problem: impl Display) -> Self {
        Self::Invalid(problem.to_string())
    }

    pub(crate) fn file(path: &Path, problem: impl Display) -> Self {
        Self::File { path: path.to_owned(), problem: problem.to_string() }
    }
}

impl From<ramanujan_protocol::Error> for Error {
    fn from(error: ramanujan_protocol::Error) -> Self {
        Self::Refused(error.into())
    }
}

pub(crate) fn unknown_host() -> Error {
    Error::refused(RefusalCode::UnknownHost, "this host is not registered with the project")
}

pub(crate) fn barred_host(host: &Host) -> Error {
    let message = match host.name == ERASED_NAME {
        true => {
            "this host's account is erased: to start anew, run `ramanujan-client account erase --yes` and attach again"
        }
        false => "this host is barred, since its results were wrong: ask the project's admin",
    };
    Error::refused(RefusalCode::Barred, message)
}
