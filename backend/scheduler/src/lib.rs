//! Cuts batches into units, leases them to hosts and takes their results.
//!
//! A batch's items are numbered and never listed. A unit is a range of those numbers, cut when a
//! host asks and sized for that host. All state is in the database, so any number of schedulers
//! can share a project, and any of them can be killed.
//!
//! [`Scheduler`] knows no transport: [`http`] serves it to our own client, and other crates adapt
//! it to BOINC and to files. It judges nothing: a stored result waits for the validator.

pub mod accounts;
mod batch;
mod counters;
mod desk;
mod error;
mod groundwork;
mod held;
mod hosts;
pub mod http;
pub mod keys;
mod leases;
mod limiter;
mod locks;
mod receipts;
mod released;
mod reports;
mod scheduler;
mod settings;
mod spaces;
mod supplies;
mod toml_file;
mod units;
mod values;
mod work;

pub use batch::{
    BatchSpec, Planned, batch_constants, create_batch, create_batch_of, create_named_batch_of,
    plan_batch,
};
#[doc(hidden)]
pub use batch::{PAIRINGS, batch_of, pair_hits, pairing, plan_batch_on};
pub use error::{Error, Result};
pub use http::Peer;
pub use limiter::Limiter;
pub use scheduler::Scheduler;
#[doc(hidden)]
pub use settings::Operator;
pub use settings::{Settings, Tls};
pub use toml_file::FileVersion;
pub use units::{stored_id, wire_id};
pub use work::{Bulk, Grant, Lease};
