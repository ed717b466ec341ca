//! Where a project keeps its database.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use crate::{Error, Result};

/// The project's folder when `--dir` and `RAMANUJAN_DIR` name none.
pub const DEFAULT_DIR: &str = "ramanujan-project";

/// A database. It has no `Debug` form, since a URL may hold a password.
#[derive(Clone, PartialEq, Eq)]
pub enum Location {
    /// An SQLite file.
    Sqlite(PathBuf),
    /// A PostgreSQL database, by its URL.
    Postgres(String),
}

impl Location {
    /// The file in a project's folder that holds the URL of a database kept elsewhere.
    pub const URL_FILE: &str = "database.url";

    /// The SQLite file that a project in `dir` has unless it was given a URL.
    pub fn default_in(dir: &Path) -> Self {
        Self::Sqlite(dir.join("project.db"))
    }

    /// Reads `postgres://...`, `postgresql://...` or `sqlite:PATH`.
    pub fn from_url(url: &str) -> Result<Self> {
        let url = url.trim_start_matches('\u{feff}').trim();
        match url.split_once(':') {
            Some(("postgres" | "postgresql", _)) => Ok(Self::Postgres(url.to_owned())),
            Some(("sqlite", path)) if !path.trim_matches('/').is_empty() => {
                Ok(Self::Sqlite(path.strip_prefix("//").unwrap_or(path).into()))
            }
            _ => Err(Error::Refused(
                "a database URL looks like postgres://USER:PASSWORD@HOST/NAME or sqlite:PATH"
                    .into(),
            )),
        }
    }

    /// The database of the project in `dir`.
    pub fn of_project(dir: &Path) -> Result<Self> {
        let path = dir.join(Self::URL_FILE);
        match std::fs::read_to_string(&path) {
            Ok(url) => Self::from_url(&url),
            Err(cause) if cause.kind() == ErrorKind::NotFound => match Self::default_in(dir) {
                Self::Sqlite(file) if !file.exists() => Err(Error::NoProject(dir.to_owned())),
                location => Ok(location),
            },
            Err(cause) => Err(Error::File { path, cause }),
        }
    }
}
