//! The handle on a database.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use sqlx_core::connection::{ConnectOptions, Connection as _};
use sqlx_postgres::{PgConnectOptions, PgConnection, PgPool, PgPoolOptions};
use tokio::sync::watch;

use super::reader::Connection;
use super::writer::Access;
use super::{Changes, File, PATIENCE, Reader, Writer, sqlite};
use crate::{Location, Result};

const READERS: u32 = 8;
/// For leases, units' contents, reports and verdicts, which each go in groups.
const ROW_WRITERS: u32 = 4;
/// A connection that was used this lately is not tested before it is used again.
const TRUSTED_IDLE: Duration = Duration::from_millis(200);

#[derive(Clone)]
enum Pool {
    Sqlite(Arc<sqlite::Pool>),
    Postgres(PgPool),
}

impl Pool {
    async fn acquire(&self) -> Result<Reader> {
        Ok(Reader::new(match self {
            Self::Sqlite(pool) => Connection::Sqlite(pool.acquire().await?),
            Self::Postgres(pool) => Connection::Postgres(pool.acquire().await?),
        }))
    }

    async fn close(&self) {
        match self {
            Self::Sqlite(pool) => pool.close().await,
            Self::Postgres(pool) => pool.close().await,
        }
    }
}

/// An open database. Clones share its connections. It must be used inside a Tokio runtime.
#[derive(Clone)]
pub struct Store {
    readers: Pool,
    /// One connection, for which this process's writers queue in order.
    writer: Pool,
    /// On SQLite, that same connection.
    row_writers: Pool,
    commits: watch::Sender<()>,
}

impl Store {
    /// Opens the database of the project in `dir`.
    pub async fn open_project(dir: &Path) -> Result<Self> {
        Self::open(&Location::of_project(dir)?).await
    }

    /// Opens a database, creating its file and its tables if need be.
    pub async fn open(location: &Location) -> Result<Self> {
        let store = match location {
            Location::Sqlite(path) => Self::sqlite(File::Project(path.clone())),
            Location::Postgres(url) => Self::postgres(url.parse()?).await?,
        };
        store.migrate().await?;
        Ok(store)
    }

    pub(crate) fn sqlite(file: File) -> Self {
        let pool = |size, cache_kib| Pool::Sqlite(sqlite::Pool::new(file.clone(), size, cache_kib));
        let (readers, writer) = (pool(READERS, 4 << 10), pool(1, 32 << 10));
        Self { readers, row_writers: writer.clone(), writer, commits: Default::default() }
    }

    async fn postgres(options: PgConnectOptions) -> Result<Self> {
        // PgBouncer refuses start-up parameters that it does not know. Floats travel in binary.
        let options = options.extra_float_digits(None).disable_statement_logging();
        // A pool would keep retrying a wrong address, and then report only a time-out.
        PgConnection::connect_with(&options).await?.close().await?;
        let pool = |connections| {
            let pool = PgPoolOptions::new().max_connections(connections).acquire_timeout(PATIENCE);
            let pool = pool.test_before_acquire(false).before_acquire(|connection, state| {
                Box::pin(async move {
                    Ok(state.idle_for < TRUSTED_IDLE || connection.ping().await.is_ok())
                })
            });
            Pool::Postgres(pool.connect_lazy_with(options.clone()))
        };
        Ok(Self {
            readers: pool(READERS),
            writer: pool(1),
            row_writers: pool(ROW_WRITERS),
            commits: Default::default(),
        })
    }

    /// A connection for queries. There are few: drop it before asking for another.
    pub async fn read(&self) -> Result<Reader> {
        self.readers.acquire().await
    }

    /// Begins a transaction, once every earlier one has ended.
    pub async fn write(&self) -> Result<Writer> {
        self.begin(Access::All).await
    }

    /// As [`Self::write`], for a transaction that touches only constants, their values, claims, hits and
    /// the hypergraph. On PostgreSQL it does not hold up the flow of units and results.
    pub async fn write_library(&self) -> Result<Writer> {
        self.begin(Access::Library).await
    }

    /// Begins a transaction that, on PostgreSQL, runs beside others of its kind, in any process. It
    /// never runs beside one from [`Self::write`], and on SQLite it is one.
    ///
    /// Only the methods that lease units, store their contents, take results and accept them are safe
    /// in it. They lock the rows that they rely on. To rule out deadlock, a transaction takes its locks
    /// in this order: the queues of claims, hosts, units, results, volunteers, teams, batches.
    pub async fn write_rows(&self) -> Result<Writer> {
        self.begin(Access::Rows).await
    }

    pub(super) async fn begin(&self, access: Access) -> Result<Writer> {
        let pool = if access == Access::Rows { &self.row_writers } else { &self.writer };
        Writer::begin(pool.acquire().await?, access, self.commits.clone()).await
    }

    /// Follows the changes that this store and its clones commit from now on.
    pub fn changes(&self) -> Changes {
        Changes(self.commits.subscribe())
    }

    /// Closes the connections once they are returned. SQLite then folds its log into the file.
    pub async fn close(&self) {
        self.readers.close().await;
        self.writer.close().await;
        self.row_writers.close().await;
    }
}
