//! All that a host needs to sieve a family. This is stored with a batch, and sent in each unit.

use serde::{Deserialize, Serialize};

use crate::tables::PRIMES;
use crate::{Error, Family};

pub(crate) const VERSION: u32 = 1;

/// A family, and what sampling it has shown.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Plan {
    pub(crate) version: u32,
    /// What is sieved.
    pub family: Family,
    /// The power of each prime that the tables ask for: 1 or 2.
    pub level: u8,
    /// How many primes every fraction meets. Those that pass are the near hits.
    pub(crate) depth: u8,
    /// The model's time for a fraction, once its tables are made.
    pub(crate) picoseconds: u64,
}

impl Plan {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let is_sound = self.version == VERSION
            && (1..=2).contains(&self.level)
            && (1..=PRIMES.len()).contains(&self.depth.into())
            && (1..1 << 40).contains(&self.picoseconds);
        if is_sound { self.family.check() } else { Err(Error::Unreadable) }
    }
}
