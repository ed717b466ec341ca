//! Why bytes from outside were refused.

use crate::VERSION;
use crate::bytes::fixed_bytes;

fixed_bytes!(
    /// The first half of a public key's SHA-256. A project is known by that of its root key.
    Fingerprint, 16, "key fingerprint"
);

/// Why a message, a unit, a result or a key was refused.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The bytes are something else altogether, or a message of another kind.
    #[error("this is not a Ramanujan@home {0}")]
    WrongKind(&'static str),
    /// The bytes are in a version of the format that this program does not read.
    #[error("this is format version {0}, but this program reads version {VERSION}")]
    Version(u8),
    /// Something is past one of the [`limits`](crate::limits).
    #[error("{what} is over the limit of {limit}")]
    Limit {
        /// What was counted.
        what: &'static str,
        /// The most that is allowed.
        limit: u64,
    },
    /// The bytes are damaged, or what they say contradicts itself.
    #[error("malformed {what}: {why}")]
    Malformed {
        /// What was being read.
        what: &'static str,
        /// What is wrong with it.
        why: String,
    },
    /// A signature does not match.
    #[error("the signature of the {0} is wrong: it was altered, or signed for another project")]
    Signature(&'static str),
    /// A unit comes from another project than the expected one.
    #[error("signed by the project with key {found}, not by {expected}")]
    OtherProject {
        /// The pinned key.
        expected: Fingerprint,
        /// The key that signed.
        found: Fingerprint,
    },
}

impl Error {
    pub(crate) fn malformed(what: &'static str, why: impl ToString) -> Self {
        Self::Malformed { what, why: why.to_string() }
    }
}

pub(crate) fn at_most(what: &'static str, count: usize, limit: usize) -> Result<(), Error> {
    if count > limit { Err(Error::Limit { what, limit: limit as u64 }) } else { Ok(()) }
}

pub(crate) fn require(holds: bool, what: &'static str, why: &str) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::malformed(what, why)) }
}
