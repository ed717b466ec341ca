//! The first proof of search, which released clients make and released servers ask for.
//!
//! Every tuple leaves a witness. The result commits to them in a Merkle tree, and opens the leaves
//! that its own root dictates. That alone shows too little: a witness can be made from part of a
//! tuple, and a host can try root after root. So the check also retraces the released kernel.

mod check;
mod checkpoint;
mod job;
mod ledger;
mod plan;
mod replay;
mod tree;

pub(crate) use check::check;
#[cfg(test)]
pub(crate) use check::check_openings;
pub(crate) use job::WitnessedJob;

#[cfg(any(test, feature = "cheats"))]
pub(crate) use self::{plan::Plan, tree::Tree};
