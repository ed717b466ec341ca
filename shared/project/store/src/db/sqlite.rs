//! A pool of SQLite connections.
//!
//! A trip to another thread costs several times as much as a small statement, and all writers wait
//! for the one that is making it. So the statements of a transaction run on the caller's thread.
//! What may take long goes to another: a reader's query, the wait for the lock, and the commit.

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rusqlite::OpenFlags;
use rusqlite::types::ValueRef;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::task::{coop, spawn_blocking};

use super::{Outcome, PATIENCE, Value};
use crate::{Error, Result};

/// The write-ahead log is cut back to this after a large transaction.
const WAL_BYTES: u32 = 64 << 20;
const CACHED_STATEMENTS: usize = 200;

/// A database file.
#[derive(Clone)]
pub(crate) enum File {
    /// A project's, with a write-ahead log. It is created if need be.
    Project(PathBuf),
    /// One that exists, and has no log beside it once it is closed.
    Single(PathBuf),
}

pub(super) struct Pool {
    file: File,
    cache_kib: u32,
    size: u32,
    places: Arc<Semaphore>,
    idle: Mutex<Vec<rusqlite::Connection>>,
}

impl Pool {
    pub(super) fn new(file: File, size: u32, cache_kib: u32) -> Arc<Self> {
        let places = Arc::new(Semaphore::new(size as usize));
        Arc::new(Self { file, cache_kib, size, places, idle: Mutex::default() })
    }

    fn idle(&self) -> MutexGuard<'_, Vec<rusqlite::Connection>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn connect(&self) -> Result<rusqlite::Connection> {
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        let (path, flags, journal) = match &self.file {
            File::Project(path) => (path, flags | OpenFlags::SQLITE_OPEN_CREATE, "WAL"),
            File::Single(path) => (path, flags, "DELETE"),
        };
        // SQLite would take a relative path that starts with `file:` for a URI.
        let path = std::path::Path::new(".").join(path);
        let connection = rusqlite::Connection::open_with_flags(path, flags)?;
        connection.busy_timeout(PATIENCE)?;
        connection.set_prepared_statement_cache_capacity(CACHED_STATEMENTS);
        // An acknowledged result must survive a power cut. On macOS a plain fsync leaves it in the
        // drive's cache, and other systems ignore `fullfsync`. A file without a log commits by
        // deleting its journal, which only `EXTRA` syncs.
        connection.execute_batch(&format!(
            "PRAGMA fullfsync = ON; PRAGMA checkpoint_fullfsync = ON; PRAGMA synchronous = EXTRA;
             PRAGMA journal_mode = {journal}; PRAGMA foreign_keys = ON; PRAGMA secure_delete = FAST;
             PRAGMA journal_size_limit = {WAL_BYTES}; PRAGMA cache_size = -{}",
            self.cache_kib
        ))?;
        Ok(connection)
    }

    pub(super) async fn acquire(self: &Arc<Self>) -> Result<Connection> {
        let place = tokio::time::timeout(PATIENCE, self.places.clone().acquire_owned()).await;
        let place = place.map_err(|_| Error::Database("no connection came free".into()))?;
        let place = place.map_err(|_| Error::Database("it is closed".into()))?;
        let (pool, idle) = (self.clone(), self.idle().pop());
        let raw = match idle {
            Some(raw) => raw,
            None => elsewhere(move || pool.connect()).await?,
        };
        let loan = Loan { raw: Some(raw), pool: self.clone(), _place: place };
        Ok(Connection(Arc::new(tokio::sync::Mutex::new(loan))))
    }

    /// Closes the connections once they are returned.
    pub(super) async fn close(&self) {
        let _all = self.places.acquire_many(self.size).await;
        self.places.close();
        self.idle().clear();
    }
}

async fn elsewhere<T: Send + 'static>(
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> Result<T> {
    spawn_blocking(work).await.map_err(|cause| Error::Database(cause.into()))?
}

struct Loan {
    /// Taken when the loan ends.
    raw: Option<rusqlite::Connection>,
    pool: Arc<Pool>,
    _place: OwnedSemaphorePermit,
}

impl Loan {
    fn raw(&self) -> &rusqlite::Connection {
        self.raw.as_ref().expect("only an ended loan has no connection")
    }
}

impl Drop for Loan {
    fn drop(&mut self) {
        // One that is inside a transaction is closed instead, which rolls that back.
        if let Some(raw) = self.raw.take().filter(rusqlite::Connection::is_autocommit) {
            self.pool.idle().push(raw);
        }
    }
}

/// A connection of a pool. A statement holds the lock to its end even if its caller stops waiting,
/// so that no later one can overtake it.
pub(super) struct Connection(Arc<tokio::sync::Mutex<Loan>>);

impl Connection {
    pub(super) async fn script(&mut self, sql: &str) -> Result<()> {
        let (loan, sql) = (self.0.clone().lock_owned().await, sql.to_owned());
        elsewhere(move || Ok(loan.raw().execute_batch(&sql)?)).await
    }

    pub(super) async fn run(
        &mut self,
        sql: &str,
        args: Vec<Value>,
        cached: bool,
    ) -> Result<Outcome> {
        coop::consume_budget().await;
        let loan = self.0.clone().lock_owned().await;
        if !loan.raw().is_autocommit() {
            return run(loan.raw(), sql, &args, cached);
        }
        let sql = sql.to_owned();
        elsewhere(move || run(loan.raw(), &sql, &args, cached)).await
    }
}

fn run(raw: &rusqlite::Connection, sql: &str, args: &[Value], cached: bool) -> Result<Outcome> {
    let (mut kept, mut fresh);
    let statement: &mut rusqlite::Statement = if cached {
        kept = raw.prepare_cached(sql)?;
        &mut kept
    } else {
        fresh = raw.prepare(sql)?;
        &mut fresh
    };
    for place in 1..=statement.parameter_count() {
        // To SQLite, `$2` is only a name, and its place is where it first stands.
        let number = statement.parameter_name(place).map_or(Ok(place), |name| name[1..].parse());
        let arg = number.ok().and_then(|number| args.get(number.checked_sub(1)?));
        let arg = match arg.ok_or(rusqlite::Error::InvalidParameterCount(args.len(), place))? {
            Value::Null => ValueRef::Null,
            Value::Integer(n) => ValueRef::Integer(*n),
            Value::Real(x) => ValueRef::Real(*x),
            Value::Text(text) => ValueRef::Text(text.as_bytes()),
            Value::Bytes(bytes) => ValueRef::Blob(bytes),
        };
        statement.raw_bind_parameter(place, arg)?;
    }
    let (columns, is_query) = (statement.column_count(), statement.readonly());
    let (mut rows, mut steps) = (Vec::new(), statement.raw_query());
    while let Some(row) = steps.next()? {
        let column = |index| {
            Ok(match row.get_ref(index)? {
                ValueRef::Null => Value::Null,
                ValueRef::Integer(n) => Value::Integer(n),
                ValueRef::Real(x) => Value::Real(x),
                ValueRef::Text(_) => Value::Text(row.get(index)?),
                ValueRef::Blob(bytes) => Value::Bytes(bytes.to_vec()),
            })
        };
        rows.push((0..columns).map(column).collect::<Result<_>>()?);
    }
    Ok((rows, if is_query { 0 } else { raw.changes() }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Up to 3.51.2, two connections that write and checkpoint at once could corrupt a database:
    /// see "The WAL-Reset Bug" in <https://sqlite.org/wal.html>.
    #[test]
    fn the_bundled_sqlite_is_free_of_the_wal_reset_bug() {
        assert!(rusqlite::version_number() >= 3_051_003, "it is {}", rusqlite::version());
    }

    #[test]
    fn every_connection_waits_for_the_drive_itself() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("project.db");
        for file in [File::Project(path.clone()), File::Single(path)] {
            let connection = Pool::new(file, 1, 1024).connect().unwrap();
            let setting = |name| connection.pragma_query_value(None, name, |row| row.get(0));
            let settings = ["synchronous", "fullfsync", "checkpoint_fullfsync"].map(setting);
            assert_eq!(settings, [Ok(3), Ok(1), Ok(1)]);
        }
    }
}
