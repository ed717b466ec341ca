//! A connection, and the statements that it runs.

use std::collections::HashMap;
use std::fmt::Write;
use std::hash::Hash;

use sqlx_core::executor::Executor;
use sqlx_core::pool::PoolConnection;
use sqlx_postgres::Postgres;

use super::{FromRow, Outcome, Value, postgres, sqlite};
use crate::{Error, Result};

/// Longer statements have lists written into them, and would only push others out of the cache.
const LONGEST_CACHED_SQL: usize = 2000;
const KEYS_A_QUERY: usize = 500;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Engine {
    Sqlite,
    Postgres,
}

pub(super) enum Connection {
    Sqlite(sqlite::Connection),
    Postgres(PoolConnection<Postgres>),
}

/// A connection for queries. Each query sees all that was committed before it began.
pub struct Reader {
    connection: Connection,
    /// Whether a statement has failed. Either engine may then have rolled back by itself.
    pub(super) failed: bool,
    /// Whether a statement has changed a row.
    pub(super) changed: bool,
    /// Whether it is in a transaction that runs beside others.
    pub(super) is_concurrent: bool,
    /// Empty unless it belongs to a draft.
    pub(crate) overlay: crate::graph::Overlay,
}

/// Marks a statement that holds an [`id_list`], and so is unlikely to be run again.
pub(super) const LIST_MARK: &str = "/*list*/";

/// The ids as SQL, to stand in `IN ({list})`. An empty list matches nothing.
pub(crate) fn id_list<T: Into<i64> + Copy>(ids: &[T]) -> String {
    let mut list = format!("{LIST_MARK}-1");
    for &id in ids {
        let _ = write!(list, ",{}", id.into());
    }
    list
}

/// A statement with the ids in its `IN (...)`.
pub(crate) fn among<T: Into<i64> + Copy>(sql: &str, ids: &[T]) -> String {
    sql.replace("IN (...)", &format!("IN ({})", id_list(ids)))
}

impl Reader {
    pub(super) fn new(connection: Connection) -> Self {
        let (failed, changed, is_concurrent, overlay) = Default::default();
        Self { connection, failed, changed, is_concurrent, overlay }
    }

    pub(crate) fn engine(&self) -> Engine {
        match self.connection {
            Connection::Sqlite(_) => Engine::Sqlite,
            Connection::Postgres(_) => Engine::Postgres,
        }
    }

    /// The end of a query that locks the rows of `table` that it returns, where that is needed.
    pub(crate) fn locking(&self, table: &str) -> String {
        if self.is_concurrent { format!("FOR NO KEY UPDATE OF {table}") } else { String::new() }
    }

    /// The same for a query that passes over the rows that another transaction has locked.
    pub(crate) fn locking_free(&self, table: &str) -> String {
        self.locking(table) + if self.is_concurrent { " SKIP LOCKED" } else { "" }
    }

    /// Keeps a connection that is inside a transaction from returning to its pool.
    pub(crate) fn close_on_drop(&mut self) {
        // SQLite's pool sees that for itself.
        if let Connection::Postgres(connection) = &mut self.connection {
            connection.close_on_drop();
        }
    }

    /// Runs statements that have neither parameters nor rows.
    pub(crate) async fn script(&mut self, sql: &str) -> Result<()> {
        let outcome = match &mut self.connection {
            Connection::Sqlite(connection) => connection.script(sql).await,
            Connection::Postgres(connection) => {
                connection.execute(sql).await.map(drop).map_err(Error::from)
            }
        };
        self.failed |= outcome.is_err();
        outcome
    }

    /// Runs a statement.
    pub(crate) async fn run(&mut self, sql: &str, args: Vec<Value>) -> Result<Outcome> {
        if self.failed {
            return Err(Error::Aborted);
        }
        let cached = sql.len() <= LONGEST_CACHED_SQL && !sql.contains(LIST_MARK);
        let outcome = match &mut self.connection {
            Connection::Sqlite(connection) => connection.run(sql, args, cached).await,
            Connection::Postgres(connection) => postgres::run(connection, sql, args, cached).await,
        };
        self.failed = outcome.is_err();
        self.changed |= matches!(outcome, Ok((_, 1..))) && !sql.starts_with("SELECT");
        outcome
    }

    /// Every row of a query.
    pub(crate) async fn all<T: FromRow>(&mut self, sql: &str, args: Vec<Value>) -> Result<Vec<T>> {
        let (rows, _) = self.run(sql, args).await?;
        rows.into_iter().map(|columns| T::from_row(&mut columns.into_iter())).collect()
    }

    /// The rows of a query with some keys in its `IN (...)`, by their first column, which is that key.
    pub(crate) async fn by_keys<K, T>(&mut self, sql: &str, keys: &[K]) -> Result<HashMap<K, T>>
    where
        K: FromRow + Into<Value> + Clone + Eq + Hash + Sync,
        T: FromRow,
    {
        let mut rows = HashMap::new();
        for keys in keys.chunks(KEYS_A_QUERY) {
            let places = Vec::from_iter((1..=keys.len()).map(|n| format!("${n}"))).join(",");
            let args = keys.iter().map(|key| key.clone().into()).collect();
            rows.extend(self.all::<(K, T)>(&sql.replace("...", &places), args).await?);
        }
        Ok(rows)
    }

    /// The row of a query that has one at most.
    pub(crate) async fn optional<T: FromRow>(
        &mut self,
        sql: &str,
        args: Vec<Value>,
    ) -> Result<Option<T>> {
        Ok(self.all(sql, args).await?.into_iter().next())
    }

    /// The row of a query that has exactly one.
    pub(crate) async fn one<T: FromRow>(&mut self, sql: &str, args: Vec<Value>) -> Result<T> {
        let row = self.optional(sql, args).await?;
        row.ok_or_else(|| Error::Corrupt(format!("no row for: {sql}")))
    }
}
