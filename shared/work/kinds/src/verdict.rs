//! What the check of a result comes to.

use ramanujan_protocol::Claim;

use crate::Error;

/// What shows that a result is not an honest answer to its unit.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// It is past a limit, or contradicts itself.
    #[error("{0}")]
    Malformed(ramanujan_protocol::Error),
    /// It answers another unit.
    #[error("the result is for another unit")]
    OtherUnit,
    /// A claim names constants that are not in its tuple, or exceeds the degree or the order.
    #[error("the claim at position {0} is outside the unit's search")]
    StrayClaim(u64),
    /// It says that its claims did not fit, but they do.
    #[error("the result leaves tuples out for no reason")]
    NeedlessCut,
    /// The proof has the wrong shape, or its openings are not those that its root dictates.
    #[error("the proof does not match its unit or its claims")]
    Proof,
    /// The tuples from this position on were not searched as the kernel searches them.
    #[error("the witness of the search at position {0} is wrong")]
    Witness(u64),
    /// A tuple that was searched again has a relation that no search could miss, and it is not claimed.
    #[error("the relation of the tuple at position {0} is not claimed")]
    DroppedClaim(u64),
}

/// Why a result was not accepted.
#[derive(Debug, thiserror::Error)]
pub enum CheckError {
    /// The unit itself cannot be run. The host is not to blame.
    #[error(transparent)]
    Unit(#[from] Error),
    /// The host is to blame.
    #[error(transparent)]
    Fault(#[from] Fault),
}

/// A proof that passed.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Checked {
    /// Relations that the check came upon, and that an honest host's kernel could have missed.
    /// They deserve the same judgement as the host's claims.
    pub missed: Vec<Claim>,
    /// How many witnesses were checked. Of marks, how many tuples they stood for.
    pub witnesses: u64,
    /// How many tuples were searched again.
    pub searched_again: u64,
}
