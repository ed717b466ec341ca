//! A transaction.

use std::fmt::Write;
use std::ops::{Deref, DerefMut};

use tokio::sync::watch;

use super::reader::LIST_MARK;
use super::{Engine, FromRow, PATIENCE, Reader, Value};
use crate::{Error, Result};

/// Both engines take more, but gain nothing by it.
const PARAMETERS_A_STATEMENT: usize = 4000;

type Rows = Vec<Vec<Value>>;

/// What a transaction has to itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Access {
    /// The whole database.
    All,
    /// The constants, the claims and the hypergraph.
    Library,
    /// The rows that it locks.
    Rows,
}

/// What transactions that run side by side take turns at. Each is the number of an advisory lock.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turn {
    /// Changing the library, which the queues of claims and sightings are part of.
    Library = 1730,
    /// Changing how far batches have got. Leases and verdicts come to them in different orders.
    Batches = 1731,
}

/// A transaction. It has every query of a
/// [`Reader`]. Dropped without [`Self::commit`], or after a failed statement, it changes nothing.
pub struct Writer {
    /// Taken when the transaction ends.
    reader: Option<Reader>,
    commits: watch::Sender<()>,
    turns: Vec<Turn>,
}

impl Writer {
    pub(super) async fn begin(
        reader: Reader,
        access: Access,
        commits: watch::Sender<()>,
    ) -> Result<Self> {
        // Made first, so that a caller who stops waiting still rolls back.
        let mut writer = Self { reader: Some(reader), commits, turns: Vec::new() };
        // The lock gives PostgreSQL the one writer that SQLite has. Its number is arbitrary.
        let locks = match access {
            Access::All => "SELECT pg_advisory_xact_lock(1729)",
            Access::Library => &format!(
                "SELECT pg_advisory_xact_lock_shared(1729); SELECT pg_advisory_xact_lock({})",
                Turn::Library as u32
            ),
            // The tables grow faster than their statistics, so the planner is told that every row is
            // near at hand.
            Access::Rows => {
                "SET LOCAL random_page_cost = 0.1; SELECT pg_advisory_xact_lock_shared(1729)"
            }
        };
        let begin = match writer.engine() {
            Engine::Sqlite => "BEGIN IMMEDIATE",
            // Each statement must see what was committed while it waited for a lock, whatever the
            // database's default. A writer whose machine has vanished must not hold a lock for good.
            Engine::Postgres => &format!(
                "BEGIN ISOLATION LEVEL READ COMMITTED; SET LOCAL client_min_messages = warning;
                 SET LOCAL idle_in_transaction_session_timeout = {}; {locks}",
                PATIENCE.as_millis()
            ),
        };
        writer.is_concurrent = writer.engine() == Engine::Postgres && access == Access::Rows;
        writer.script(begin).await?;
        Ok(writer)
    }

    /// Waits for this turn, and keeps it to the end of the transaction.
    pub(crate) async fn take_turn(&mut self, turn: Turn) -> Result<()> {
        if self.is_concurrent && !self.turns.contains(&turn) {
            self.script(&format!("SELECT pg_advisory_xact_lock({})", turn as u32)).await?;
            self.turns.push(turn);
        }
        Ok(())
    }

    /// Locks the rows of each table whose ids a query gives. Later statements see them as they now are.
    pub(crate) async fn lock_rows(&mut self, rows: &[(&str, String)]) -> Result<()> {
        let lock = |(table, ids): &(&str, String)| {
            format!("SELECT FROM {table} WHERE id IN ({ids}) ORDER BY id FOR NO KEY UPDATE;")
        };
        match self.is_concurrent {
            true => self.script(&rows.iter().map(lock).collect::<String>()).await,
            false => Ok(()),
        }
    }

    /// Makes the changes durable.
    pub async fn commit(mut self) -> Result<()> {
        if self.failed {
            return Err(Error::Aborted);
        }
        self.script("COMMIT").await?;
        if self.changed {
            self.commits.send_replace(());
        }
        self.reader = None;
        Ok(())
    }

    /// Runs a statement.
    pub(crate) async fn execute(&mut self, sql: &str, args: Vec<Value>) -> Result<()> {
        self.run(sql, args).await.map(drop)
    }

    /// Runs a statement, and returns how many rows it changed.
    pub(crate) async fn changed_by(&mut self, sql: &str, args: Vec<Value>) -> Result<u64> {
        Ok(self.run(sql, args).await?.1)
    }

    /// Runs statements that share their parameters, none of them NULL.
    pub(crate) async fn execute_all(&mut self, all: &[&str], args: Vec<Value>) -> Result<()> {
        for sql in all {
            self.execute(sql, args.clone()).await?;
        }
        Ok(())
    }

    /// Runs `INSERT INTO {table} VALUES {rows} {tail}` in as few statements as it takes.
    pub(crate) async fn insert(&mut self, table: &str, rows: Rows, tail: &str) -> Result<()> {
        self.run_on_rows::<i64>(&format!("INSERT INTO {table}"), rows, tail).await.map(drop)
    }

    /// Sets columns of many rows of a table. Each of `rows` has an id and then the new values, which
    /// `set` calls `column2`, `column3` and so on.
    pub(crate) async fn update(&mut self, table: &str, set: &str, rows: Rows) -> Result<()> {
        let head = format!("UPDATE {table} SET {set} FROM (");
        let tail = format!(") AS changed WHERE id = column1 {LIST_MARK}");
        self.run_on_rows::<i64>(&head, rows, &tail).await.map(drop)
    }

    /// The rows that `{head} VALUES {rows} {tail}` returns.
    pub(crate) async fn run_on_rows<T: FromRow>(
        &mut self,
        head: &str,
        rows: Rows,
        tail: &str,
    ) -> Result<Vec<T>> {
        let (mut all, mut rows) = (Vec::new(), rows.into_iter().peekable());
        while rows.peek().is_some() {
            let mut sql = format!("{head} VALUES ");
            let mut args = Vec::new();
            while let Some(row) = rows.next_if(|_| args.len() < PARAMETERS_A_STATEMENT) {
                sql.push_str(if args.is_empty() { "(" } else { ",(" });
                for value in row {
                    args.push(value);
                    match self.engine() {
                        // SQLite looks numbered parameters up in a list, which is quadratic.
                        Engine::Sqlite => sql.push_str("?,"),
                        Engine::Postgres => drop(write!(sql, "${},", args.len())),
                    }
                }
                sql.pop();
                sql.push(')');
            }
            all.extend(self.all(&format!("{sql} {tail}"), args).await?);
        }
        Ok(all)
    }
}

impl Deref for Writer {
    type Target = Reader;

    fn deref(&self) -> &Reader {
        self.reader.as_ref().expect("only an ended transaction has no connection")
    }
}

impl DerefMut for Writer {
    fn deref_mut(&mut self) -> &mut Reader {
        self.reader.as_mut().expect("only an ended transaction has no connection")
    }
}

impl Drop for Writer {
    fn drop(&mut self) {
        let Some(mut reader) = self.reader.take() else { return };
        // The next writer waits for this connection, so it cannot overtake the rollback.
        tokio::spawn(async move {
            if reader.script("ROLLBACK").await.is_err() {
                reader.close_on_drop();
            }
        });
    }
}
