//! Running one text of SQL on either engine.
//!
//! Write parameters as `$1`, `$2`, and keep to what both engines have. The traps:
//! - PostgreSQL's `SUM` of integers is not an integer: write `CAST(SUM(x) AS BIGINT)`.
//! - Truth values are stored as 0 and 1: write `WHERE flag = 1`.
//! - Two-argument `MIN` and `MAX` are SQLite's alone: write `CASE`.
//! - A partial index serves only a query that repeats its condition literally.

#[macro_use]
mod macros;

mod changes;
mod group;
mod postgres;
mod reader;
mod sqlite;
mod store;
mod value;
mod writer;

pub use changes::Changes;
pub use group::{Change, GroupChange, GroupWriter, Groups};
pub use reader::Reader;
pub(crate) use reader::{Engine, among, id_list};
pub(crate) use sqlite::File;
pub use store::Store;
pub(crate) use value::{FromRow, FromValue, Row, Value};
pub(crate) use writer::Turn;
pub use writer::Writer;

/// A statement's rows, and how many rows it changed.
pub(crate) type Outcome = (Vec<Vec<Value>>, u64);

/// How long to wait for a connection or for another writer. An import of a million constants is
/// one transaction, and others should outlast it.
const PATIENCE: std::time::Duration = std::time::Duration::from_secs(120);
