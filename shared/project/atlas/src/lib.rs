//! The exact side of a survey: what each cone approximates, and what a nominated direction really gives.
//!
//! The kernel in `ramanujan-survey` only nominates. An [`Atlas`] names the limit of each cone by PSLQ, fits the
//! kernel's model to the exact delta of one direction in it, and confirms a nomination as `ramanujan walk` would.
//! A [`Search`] does all that for a box on one machine. A confirmed delta is computed, and proves nothing.
#![doc(hidden)]

mod atlas;
mod batch;
mod cones;
mod error;
mod published;
mod rows;
mod search;
mod small_primes;
mod subject;

pub use atlas::{Atlas, Confirmed};
pub use batch::{FollowUp, PILOT_TILES};
pub use error::Error;
pub use published::{Comparison, PUBLISHED, Published, record_key};
pub use ramanujan_survey::Tiles;
pub use search::{Outcome, Search, Stage};
pub use subject::{Subject, parse_ranges, with_commas};
