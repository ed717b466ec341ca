//! The seam: all that the project has to be told about a kind of work.

use std::ops::Range;

use ramanujan_numbers::Bits;
use ramanujan_protocol::{AnyUnit, Claim, Message, UnitDigest, UnitId, Value};
use ramanujan_relations::{Relation, Shape};
use roaring::RoaringBitmap;

use crate::{Error, Fault};

/// Why a unit cannot be made. The errors of a [`Library`] pass through unchanged.
pub type Failure = Box<dyn std::error::Error + Send + Sync>;

/// A kind of work. A value of the type is one unit, made ready to run.
///
/// A batch is a *space* of numbered *items*, and a unit is a range of them. Everything else, from
/// leases and checkpoints to the proof of search and credit, is the same for all kinds. To add a
/// kind, implement this and [`register`](crate::register) it.
pub trait Kind: Sized + Send + Sync + 'static {
    /// What batches, units and hosts call it. It has no comma.
    const NAME: &'static str;
    /// The numbering of a batch's items.
    type Space: Send + Sync;
    /// A unit's contents, which must have the field `id`.
    type Unit: Message;

    /// Reads the plan that a batch is stored with, and prices the whole of it.
    fn space(plan: &[u8]) -> Option<(Self::Space, Price)>;

    /// How many items from `first` on make a unit: from one to `wanted`.
    fn cut(_space: &Self::Space, _first: u64, wanted: u64) -> u64 {
        wanted
    }

    /// The unit for a range of items.
    fn unit(
        space: &Self::Space,
        id: UnitId,
        items: Range<u64>,
        library: &mut dyn Library,
    ) -> Result<Self::Unit, Failure>;

    /// A unit's size and cost.
    fn price(unit: &Self::Unit) -> Price;

    /// The hash that a result names.
    fn digest(_unit: &Self::Unit, sent: &AnyUnit) -> UnitDigest {
        sent.digest()
    }

    /// Makes a unit ready to run with the kernel of this name, or else with the fastest. A name
    /// that it does not know is [`Error::Unrepeatable`].
    fn prepare(unit: &Self::Unit, kernel: Option<&str>) -> Result<Self, Error>;

    /// A kernel to prefer for this unit, which not every server knows. Its label tells if its own does.
    #[doc(hidden)]
    fn newer_kernel(_: &Self::Unit, _: &AnyUnit) -> Option<&'static str> {
        None
    }

    /// The name of its kernel. Kernels whose traces differ need different names.
    fn kernel(&self) -> &'static str {
        "portable"
    }

    /// How many items are best run together.
    fn grain(&self) -> u64 {
        1
    }

    /// Runs the items at these positions, which count from the unit's start. The same call with
    /// the same kernel must give the same harvest on any machine.
    fn run(&self, positions: Range<u64>) -> Harvest;

    /// As [`Self::run`], for a kind whose items can be far dearer than their price, or hard to search
    /// again for what they hold. The notes must be as repeatable as the harvest.
    #[doc(hidden)]
    fn run_noting(&self, positions: Range<u64>, _notes: &mut Notes) -> Harvest {
        self.run(positions)
    }

    /// Checks that an honest run could have made a claim, whose position is within the unit.
    /// Returns the relation that it puts forward, if any, on the values that the unit asked for.
    fn judge(&self, claim: &Claim) -> Result<Option<Relation>, Fault> {
        let found = self.run(claim.position..claim.position + 1).claims.contains(claim);
        if found { Ok(None) } else { Err(Fault::StrayClaim(claim.position)) }
    }
}

/// The size and the cost of a space or a unit. Credit follows from it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Price {
    /// How many items it has.
    pub items: u64,
    /// The time that one takes on the cost model's core.
    pub item_seconds: f64,
}

/// What running some items gave.
#[derive(Debug, Default)]
pub struct Harvest {
    /// A number that only running them gives. The proof of search rests on it.
    pub trace: u64,
    /// What was found.
    pub claims: Vec<Claim>,
    /// How many things were passed over: tuples that PSLQ gave up on, or hits of the commonest sort.
    pub gave_up: u64,
    /// How many items needed no work.
    pub skipped: u64,
}

impl Harvest {
    /// Takes in the harvest of further items.
    pub fn add(&mut self, more: Self) {
        self.trace = self.trace.wrapping_add(more.trace);
        self.claims.extend(more.claims);
        self.gave_up += more.gave_up;
        self.skipped += more.skipped;
    }
}

/// What running some items adds to the result's ledger.
#[doc(hidden)]
#[derive(Debug, Default)]
pub struct Notes {
    /// The work that they took beyond their price, in microseconds of the cost model.
    pub(crate) extra: u64,
    /// By the position of a claim: where to look within that item.
    pub(crate) leads: Vec<(u64, Vec<u8>)>,
}

/// The plan and the size of that part of a space which has one of the first set of constants, and
/// none of the second.
pub type Part<'a> = &'a dyn Fn(&RoaringBitmap, &RoaringBitmap) -> (Vec<u8>, u64);

/// What a unit may take from the project's library. Constants go by their numbers there.
pub trait Library {
    /// The values of these constants. The unit has to skip those that have none, whose items the
    /// library hands to another batch.
    fn values(
        &mut self,
        constants: &[u32],
        accuracy: Bits,
        part: Part,
    ) -> Result<Vec<Option<Value>>, Failure>;

    /// Those of these constants that another represents, each with its representative.
    fn classes(&mut self, constants: &[u32]) -> Result<Vec<(u32, u32)>, Failure>;

    /// Sets of these constants that are known to have a relation within `shape`.
    fn edges(&mut self, constants: &[u32], shape: Shape) -> Result<Vec<Vec<u32>>, Failure>;

    /// What has been learnt for the unit's batch since that was made, in the terms of its kind of work.
    #[doc(hidden)]
    fn chart(&mut self) -> Result<Option<Vec<u8>>, Failure> {
        Ok(None)
    }
}
