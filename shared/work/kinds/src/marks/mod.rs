//! The proof of search: a mark for each stretch of a unit, which the server samples in secret.
//!
//! A mark is one byte of a hash of the stretch's trace. A host that has not run the stretch, with
//! the kernel that it names, guesses it once in 256 times. The host commits to every mark by
//! sending them all, and only then does the server choose which stretches to run again.

mod audit;
mod job;
mod stretches;

pub(crate) use audit::{audit, extra_seconds, samples};
pub(crate) use job::MarkedJob;
#[cfg(any(test, feature = "cheats"))]
pub(crate) use stretches::Stretches;
