//! The database of a project: SQLite by default, PostgreSQL by URL, through the same queries.
//!
//! A [`Store`] hands out a [`Reader`] for queries and a [`Writer`] for changes. A writer is one
//! transaction, and a database has one writer at a time, whichever process it is in. So code that
//! reads and then writes through one writer needs no further locking. Never compute for long, and
//! never ask for a second writer, while you hold one. The flow of units and results is too heavy for
//! that, and has [`Store::write_rows`].
//!
//! The store holds rows and no rules: those are in `ramanujan-library` and `ramanujan-credit`. It
//! has no clock: a query that needs the time takes a [`Time`].

#[cfg(feature = "released")]
extern crate self as ramanujan_store;

#[macro_use]
mod db;

pub mod boinc;
pub mod browse;
pub mod graph;

mod accounts;
mod attempts;
mod backup;
mod ball;
mod batches;
mod constants;
mod coverage;
mod credit;
mod error;
mod held;
mod hits;
mod hosts;
mod ids;
mod links;
mod location;
mod migrations;
#[doc(hidden)]
pub mod names;
mod news;
mod overview;
mod parametric;
mod properties;
mod queues;
#[cfg(feature = "released")]
mod released;
mod releases;
mod results;
mod searches;
mod sets;
mod surveys;
mod teams;
mod time;
mod units;

pub use accounts::{AccountState, ERASED_NAME, Named};
#[doc(hidden)]
pub use attempts::{Attempt, Finds, Method};
pub use backup::{BackedUpFile, Backup};
pub use batches::{Batch, BatchSet, BatchState, NewBatch, Search};
#[doc(hidden)]
pub use constants::{ACCEPTED, PROPOSED, permanent_id};
pub use constants::{NewConstant, StoredConstant};
pub use coverage::Coverage;
pub use credit::Credit;
pub use db::{Change, Changes, GroupChange, GroupWriter, Groups, Reader, Store, Writer};
pub use error::{Error, Result};
pub use held::HeldConstant;
pub use hits::{NewHit, SIEVED, Sighting, StoredHit};
pub use hosts::{Host, Volunteer};
pub use ids::{BatchId, ConstantId, HostId, ResultId, TeamId, UnitId, VolunteerId};
pub use location::{DEFAULT_DIR, Location};
#[doc(hidden)]
pub use news::News;
#[doc(hidden)]
pub use overview::{BatchOutcome, StandingPlan, ValuedHit};
#[doc(hidden)]
pub use parametric::{Account, ListedHit, NewFamily, StoredFamily};
pub use queues::{HostCounts, UnitCounts};
#[cfg(feature = "released")]
#[expect(deprecated)]
pub use released::MODEL_FLOPS;
pub use results::{Acceptance, NewResult, PendingResult, Receipt, Searched};
#[doc(hidden)]
pub use searches::{BASIS, CLASSICAL, Course, LineTotals, NewSearch, SearchState, StoredSearch};
pub use sets::ConstantSet;
#[doc(hidden)]
pub use surveys::{NewTrajectory, SURVEYED, StoredChart, StoredTrajectory};
pub use teams::Team;
pub use time::Time;
pub use units::{StoredUnit, UnitFile, UnitState};
