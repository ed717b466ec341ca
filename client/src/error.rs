//! What stops a command.

use std::io;
use std::path::{Path, PathBuf};

/// Why the client cannot go on. Each message says what to do about it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read or written.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: io::Error,
    },
    /// The folder belongs to no project.
    #[error("{} is not attached to a project: run `ramanujan-client attach LINK`", .0.display())]
    NotAttached(PathBuf),
    /// Another copy holds the folder.
    #[error("another ramanujan-client is already running in {}", .0.display())]
    AlreadyRunning(PathBuf),
    /// An argument, a setting or a file makes no sense.
    #[error("{0}")]
    Invalid(String),
    /// The project cannot be reached, or refuses.
    #[error("{0}")]
    Project(String),
    /// A unit cannot be run, or the machine computes wrongly.
    #[error(transparent)]
    Work(#[from] ramanujan_work::Error),
    /// The system refused something.
    #[error("{0}")]
    System(#[from] io::Error),
}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    /// For `map_err`: names the file that an I/O error is about.
    pub(crate) fn at(path: &Path) -> impl FnOnce(io::Error) -> Self {
        move |cause| Self::File { path: path.into(), cause }
    }
}
