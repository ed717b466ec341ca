//! The sieve as a kind of work. An item is a tile of a family, and a claim says that it has a hit.
//!
//! The ledger says where in the tile the hits are, and what the tile cost if that was more than its
//! price. Euler fractions can number millions, so they are only counted, as `gave_up`.

mod euler;
mod examine;
mod family;
mod flood;
mod listing;
mod locate;
mod overlap;
mod prices;

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

pub use examine::{Examined, Examiner, Hit, Nature, has_factorial_reduction, rare_hits_at};
pub use family::{Bounds, plan};
#[doc(hidden)]
pub use flood::{FLOOD, flood};
pub use listing::{Listed, Listing, Members, Survey};
#[doc(hidden)]
pub use overlap::Overlap;
use ramanujan_protocol::{self as protocol, Claim, Message, UnitId};
use ramanujan_relations::Relation;
pub use ramanujan_sieve::{Fraction, Plan, TILE_SECONDS, Tiles, Vectors};
use serde::{Deserialize, Serialize};

use crate::{Error, Failure, Fault, Harvest, Kind, Library, Notes, Price};

/// The name of this kind of work.
pub const NAME: &str = "sieve";
/// A tile's price. One whose counted work is less than this costs no less.
const TILE_MICROSECONDS: u64 = (TILE_SECONDS * 1e6) as u64;

/// A plan as a batch stores it.
pub fn encode(plan: &Plan) -> Vec<u8> {
    rmp_serde::to_vec_named(plan).unwrap_or_default()
}

/// The tiles of a stored plan, unless it is damaged.
pub fn decode(plan: &[u8]) -> Option<Tiles> {
    Tiles::new(rmp_serde::from_slice(plan).ok()?).ok()
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Unit {
    id: UnitId,
    plan: Plan,
    tiles: Range<u64>,
}

impl Message for Unit {
    const KIND: u8 = protocol::Unit::KIND;
    const NAME: &'static str = "unit";
    const MAX_BYTES: usize = protocol::limits::UNIT_BYTES;
}

fn price(items: u64) -> Price {
    Price { items, item_seconds: TILE_SECONDS }
}

pub(crate) struct Sieving {
    tiles: Tiles,
    first: u64,
    /// Those that no thread is using, with their tables.
    spare: Mutex<Vec<Examiner>>,
}

impl Kind for Sieving {
    const NAME: &'static str = NAME;
    type Space = Plan;
    type Unit = Unit;

    fn space(plan: &[u8]) -> Option<(Plan, Price)> {
        decode(plan).map(|tiles| (tiles.plan().clone(), price(tiles.count())))
    }

    fn unit(
        plan: &Plan,
        id: UnitId,
        tiles: Range<u64>,
        _: &mut dyn Library,
    ) -> Result<Unit, Failure> {
        Ok(Unit { id, plan: plan.clone(), tiles })
    }

    fn price(unit: &Unit) -> Price {
        price(unit.tiles.end.saturating_sub(unit.tiles.start))
    }

    /// Every instruction set gives the same trace, so all go by one name.
    fn prepare(unit: &Unit, kernel: Option<&str>) -> Result<Self, Error> {
        let malformed = |why: String| protocol::Error::Malformed { what: "unit", why };
        let tiles = Tiles::new(unit.plan.clone()).map_err(|cause| malformed(cause.to_string()))?;
        if unit.tiles.is_empty() || unit.tiles.end > tiles.count() {
            return Err(malformed("its tiles are not those of its family".into()).into());
        }
        let work = Self { tiles, first: unit.tiles.start, spare: Mutex::default() };
        kernel.is_none_or(|name| name == work.kernel()).then_some(work).ok_or(Error::Unrepeatable)
    }

    fn run(&self, positions: Range<u64>) -> Harvest {
        self.run_noting(positions, &mut Notes::default())
    }

    fn run_noting(&self, positions: Range<u64>, notes: &mut Notes) -> Harvest {
        let spare = || self.spare.lock().unwrap_or_else(PoisonError::into_inner);
        let mut examiner = spare().pop().unwrap_or_default();
        let mut harvest = Harvest::default();
        for position in positions {
            let examined = examiner.tile(&self.tiles, self.first + position);
            notes.leads.extend(examined.lead().map(|lead| (position, lead)));
            let Examined { trace, hits, is_sieved, nanoseconds, .. } = examined;
            notes.extra += (nanoseconds / 1000).saturating_sub(TILE_MICROSECONDS);
            let ordinary = hits.iter().filter(|hit| hit.nature != Nature::Rare).count();
            let claim = Claim { position, members: Vec::new(), terms: Vec::new() };
            let claims = Vec::from_iter((ordinary < hits.len()).then_some(claim));
            harvest.add(Harvest {
                trace: trace.wrapping_add(hits.len() as u64),
                claims,
                gave_up: ordinary as u64,
                skipped: u64::from(!is_sieved),
            });
        }
        spare().push(examiner);
        harvest
    }

    /// The tiles with hits can be most of a unit's work, so only those that the audit draws are run
    /// again. A false claim earns nothing, since no hit is stored untested.
    fn judge(&self, claim: &Claim) -> Result<Option<Relation>, Fault> {
        if claim.terms.is_empty() { Ok(None) } else { Err(Fault::StrayClaim(claim.position)) }
    }
}

#[cfg(test)]
mod tests;
