//! Kinds of work: how a batch is cut into units, and how a unit is run, proved and checked.
//!
//! A [`Kind`] says what is particular to one, and there are [`pslq`], [`sieve`] and the survey. The rest serves them all. A
//! [`Space`] cuts units. A [`Job`] turns one into a result on any number of threads, and can be
//! paused, saved and resumed. The result has a mark for each stretch of the unit, and [`judge`] runs
//! some stretches again. `docs/trust.md` says what that shows.

#[cfg(any(test, feature = "cheats"))]
pub mod cheats;
mod check;
mod checkpoint;
mod claims;
mod error;
mod job;
mod kind;
mod kinds;
mod marks;
pub mod pslq;
mod run;
mod self_test;
pub mod sieve;
mod step;
#[doc(hidden)]
pub mod survey;
mod throttle;
mod verdict;
mod witnesses;

pub use check::{Judged, check, judge};
pub use checkpoint::CheckpointError;
pub use error::Error;
pub use job::Job;
pub use kind::{Failure, Harvest, Kind, Library, Notes, Part, Price};
pub use kinds::{KINDS_NOTICE, Space, cost, kinds, kinds_noticed_in, register};
pub use pslq::convert::{polynomial, to_ball, to_integer, to_value};
pub use pslq::search::{criteria, seconds};
pub use run::{Order, solve};
pub use self_test::self_test;
pub use step::{Progress, Step};
pub use throttle::Throttle;
pub use verdict::{CheckError, Checked, Fault};

#[cfg(test)]
mod tests;
