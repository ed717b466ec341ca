//! The survey as a kind of work. An item is a tile of directions, and a claim says that it has one for the server
//! to look at: one that reaches a bar, or whose cone is not on the unit's chart.
//!
//! The ledger says where in the tile those are, and what some tiles cost beyond their price.

use std::collections::BTreeSet;
use std::ops::Range;

use ramanujan_protocol::{self as protocol, Claim, Message, UnitId};
use ramanujan_relations::Relation;
pub use ramanujan_survey::{Chart, Plan, TILE_SECONDS, Tiles};
use ramanujan_survey::{Surveyed, Surveyor};
use serde::{Deserialize, Serialize};

use crate::{Error, Failure, Fault, Harvest, Kind, Library, Notes, Price};

/// The name of this kind of work.
pub const NAME: &str = "survey";

/// What a batch is stored with.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Order {
    /// The field, as text.
    pub field: String,
    /// The start, as text.
    pub start: String,
    /// The key of the only constant that is looked for.
    pub constant: Option<String>,
    /// Its tiles. This has the version of the whole.
    pub plan: Plan,
    /// The first [`Charted`], which the library replaces as it learns more.
    #[serde(with = "serde_bytes")]
    pub charted: Vec<u8>,
}

impl Order {
    /// A stored plan and its tiles, unless it is damaged.
    pub fn read(plan: &[u8]) -> Option<(Self, Tiles)> {
        let order: Self = decode(plan)?;
        Tiles::new(order.plan.clone()).ok().map(|tiles| (order, tiles))
    }
}

/// What is known of a batch's cones.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Charted {
    /// What a unit gets.
    pub chart: Chart,
    /// The keys of the constants, by the numbers that the chart has for them.
    pub constants: Vec<String>,
}

/// An [`Order`] or a [`Charted`], as it is stored.
pub fn encode(stored: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec_named(stored).unwrap_or_default()
}

/// Reads what [`encode`] wrote, unless it is damaged.
pub fn decode<'a, T: Deserialize<'a>>(stored: &'a [u8]) -> Option<T> {
    rmp_serde::from_slice(stored).ok()
}

/// The places in a tile that a lead names.
pub fn places(lead: &[u8]) -> Vec<u16> {
    lead.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect()
}

fn lead(Surveyed { finds, strangers, .. }: &Surveyed) -> Vec<u8> {
    let strange = strangers.values().flat_map(|(places, _)| places).copied();
    let places = BTreeSet::from_iter(finds.iter().map(|find| find.place).chain(strange));
    places.into_iter().flat_map(u16::to_le_bytes).collect()
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Unit {
    id: UnitId,
    plan: Plan,
    chart: Chart,
    tiles: Range<u64>,
}

impl Message for Unit {
    const KIND: u8 = protocol::Unit::KIND;
    const NAME: &'static str = "unit";
    const MAX_BYTES: usize = protocol::limits::UNIT_BYTES;
}

pub(crate) struct Surveying {
    tiles: Tiles,
    first: u64,
    surveyor: Surveyor,
    chart: Chart,
}

impl Kind for Surveying {
    const NAME: &'static str = NAME;
    type Space = Order;
    type Unit = Unit;

    fn space(plan: &[u8]) -> Option<(Order, Price)> {
        let (order, tiles) = Order::read(plan)?;
        Some((order, Price { items: tiles.count(), item_seconds: TILE_SECONDS }))
    }

    fn unit(
        order: &Order,
        id: UnitId,
        tiles: Range<u64>,
        library: &mut dyn Library,
    ) -> Result<Unit, Failure> {
        let newer = library.chart()?;
        let Charted { chart, .. } = decode(newer.as_ref().unwrap_or(&order.charted))
            .ok_or("the chart of the survey is damaged")?;
        Ok(Unit { id, plan: order.plan.clone(), chart, tiles })
    }

    fn price(unit: &Unit) -> Price {
        Price { items: unit.tiles.end.saturating_sub(unit.tiles.start), item_seconds: TILE_SECONDS }
    }

    /// Every instruction set gives the same trace, so all go by one name.
    fn prepare(unit: &Unit, kernel: Option<&str>) -> Result<Self, Error> {
        let read = || {
            let (tiles, field) = (Tiles::new(unit.plan.clone())?, &unit.plan.field);
            unit.chart.check(field)?;
            if unit.tiles.is_empty() || unit.tiles.end > tiles.count() {
                return Err(ramanujan_survey::Error::Unreadable);
            }
            let surveyor = Surveyor::new(field.clone())?;
            Ok(Self { tiles, first: unit.tiles.start, surveyor, chart: unit.chart.clone() })
        };
        let work = read()
            .map_err(|cause| protocol::Error::Malformed { what: "unit", why: cause.to_string() })?;
        kernel.is_none_or(|name| name == work.kernel()).then_some(work).ok_or(Error::Unrepeatable)
    }

    fn run(&self, positions: Range<u64>) -> Harvest {
        self.run_noting(positions, &mut Notes::default())
    }

    fn run_noting(&self, positions: Range<u64>, notes: &mut Notes) -> Harvest {
        let price = ((positions.end - positions.start) as f64 * TILE_SECONDS * 1e6) as u64;
        let (mut harvest, mut nanoseconds) = (Harvest::default(), 0);
        for position in positions {
            let surveyed =
                self.tiles.survey((self.first + position, None), &self.surveyor, &self.chart);
            let lead = Some(lead(&surveyed)).filter(|lead| !lead.is_empty());
            let claim = Claim { position, members: Vec::new(), terms: Vec::new() };
            harvest.claims.extend(lead.is_some().then_some(claim));
            notes.leads.extend(lead.map(|lead| (position, lead)));
            harvest.trace = harvest.trace.wrapping_add(surveyed.trace);
            harvest.skipped += u64::from(surveyed.counts.distinct == surveyed.counts.blocked);
            nanoseconds += surveyed.nanoseconds;
        }
        notes.extra += (nanoseconds / 1000).saturating_sub(price);
        harvest
    }

    /// A false claim earns nothing, since no direction is stored before the server has followed it.
    fn judge(&self, claim: &Claim) -> Result<Option<Relation>, Fault> {
        if claim.terms.is_empty() { Ok(None) } else { Err(Fault::StrayClaim(claim.position)) }
    }
}

#[cfg(test)]
mod tests;
