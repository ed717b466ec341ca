//! What can go wrong in the store.

use std::path::PathBuf;

/// The result of a query.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure of the database, or a change that it refuses.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The database failed or cannot be reached. Trying again later may work.
    #[error("the database failed: {0}")]
    Database(Box<dyn std::error::Error + Send + Sync>),
    /// The folder holds no project.
    #[error("there is no project in {}: run `ramanujan init`, or name its folder with --dir", .0.display())]
    NoProject(PathBuf),
    /// A file cannot be read or written.
    #[error("{}: {cause}", path.display())]
    File {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// A later version of the program has changed the schema.
    #[error(
        "the database has schema {found}, and this program knows only {known}: upgrade the program"
    )]
    TooNew {
        /// The database's version.
        found: i64,
        /// The last version that this program has.
        known: i64,
    },
    /// Stored data is not what this program writes.
    #[error("the database holds unreadable data: {0}")]
    Corrupt(String),
    /// The request contradicts what is stored. The text says how.
    #[error("{0}")]
    Refused(String),
    /// A transaction was used after one of its statements had failed.
    #[error("the transaction was given up after an earlier failure")]
    Aborted,
    /// A failure that a whole group of changes met.
    #[error(transparent)]
    Shared(std::sync::Arc<Error>),
}

impl From<sqlx_core::Error> for Error {
    fn from(error: sqlx_core::Error) -> Self {
        Self::Database(error.into())
    }
}

impl From<rusqlite::Error> for Error {
    fn from(error: rusqlite::Error) -> Self {
        Self::Database(error.into())
    }
}
