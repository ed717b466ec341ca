//! What a host adds to its marks about the items that were out of the ordinary.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::{Error, Opening, Proof, decode, encode};

/// It travels as a second opening of a proof that has marks. Any entry may be left out, and the
/// server tests those that are there by running their stretches again.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Ledger {
    /// By stretch: the work that it took beyond its estimate, in microseconds of the cost model.
    pub extras: BTreeMap<u64, u64>,
    /// By the position of a claim: where to look within that item, in the terms of its kind of work.
    pub leads: BTreeMap<u64, ByteBuf>,
}

impl Ledger {
    /// The first version of the proof that may have one.
    pub const VERSION: u8 = 3;

    /// The ledger beside a proof's marks. It is empty if there is none.
    pub fn of(proof: &Proof) -> Result<Self, Error> {
        proof.openings.get(1).map_or(Ok(Self::default()), |opening| decode(&opening.witnesses))
    }

    /// Puts it beside a proof's marks, in place of any other.
    pub fn enter_in(&self, proof: &mut Proof) {
        proof.openings.truncate(1);
        if *self != Self::default() {
            proof.openings.push(Opening { witnesses: encode(self), path: Vec::new() });
        }
    }
}
