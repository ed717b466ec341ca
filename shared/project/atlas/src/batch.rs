//! The server's part in a survey that volunteers run: preparing it, and following up what they report.

use std::collections::{BTreeMap, BTreeSet};

use ramanujan_survey::{Chart, Direction, Plan, Surveyed, TILE_SECONDS};

use crate::search::TIE;
use crate::{Confirmed, Error, Outcome, Search};

/// The first tiles, which the server searches itself so that hosts start with bars.
pub const PILOT_TILES: u64 = 1024;
/// An open box has so many tiles sampled past each of these reaches, for their cones and their cost.
const SAMPLES: (u64, [i32; 3]) = (128, [6, 12, 20]);
/// The bars rise by about this much as a batch goes on, which makes its tiles cheaper.
const RISE: f64 = 0.05;
/// A tile's counted work is this share of its price on average, so that few stretches need a line in the ledger.
const FILL: f64 = 0.9;

/// A follow-up takes no further tile once it has this many directions for which the kernel has only a bound.
const BOUNDS_AT_ONCE: usize = 32;
/// With more directions than this for which the kernel has not even that, the server would be doing the search.
const FLOOD: usize = 500;

/// What some reported tiles have given.
pub struct FollowUp {
    /// With the new cones, and the raised bars.
    pub chart: Chart,
    /// How many of the tiles it has taken, from the first on.
    pub tiles: usize,
    /// Whether the rest have so much for the exact method that an admin should decide.
    pub is_flood: bool,
    /// The directions that are the best so far, each with its tile.
    pub improvements: Vec<(u64, Confirmed)>,
    /// The directions that could not be followed.
    pub unsettled: BTreeSet<Direction>,
}

fn is_flood(tiles: &[Surveyed]) -> bool {
    tiles.iter().flat_map(|tile| &tile.finds).filter(|find| find.delta.is_infinite()).count()
        > FLOOD
}

impl Search<'_> {
    /// A first chart, and a plan whose tiles take as long as their price says. The bars lie just below the best
    /// values that the server has met, so those are still the hosts' to find.
    pub fn pilot(&self) -> Result<(Plan, Chart), Error> {
        let (plan, count) = (self.tiles.plan(), self.tiles.count());
        let later = SAMPLES
            .1
            .into_iter()
            .filter(|_| plan.is_open())
            .map(|reach| self.tiles.first_past(reach));
        let samples = later.chain([0]).flat_map(|first| first..count.min(first + SAMPLES.0));
        let parts = Vec::from_iter(samples.map(|tile| (tile, None)));
        let mut chart = Chart { bars: [(Chart::ANY, f64::INFINITY)].into(), ..Chart::default() };
        if is_flood(&self.round(&parts, &mut chart)?) {
            return Err(Error::Invalid(
                "the kernel cannot tell delta for hundreds of the directions that were sampled, so the server \
                 would do the work: take shorter directions or another start, or use `ramanujan survey`".into(),
            ));
        }
        let mut chart =
            self.run(0..count.min(PILOT_TILES), Chart { bars: BTreeMap::new(), ..chart })?.chart;

        let bars = chart.bars.clone();
        let raised = bars.iter().map(|(&constant, bar)| (constant, bar + RISE));
        chart.bars = raised.chain([(Chart::ANY, 0.0)]).collect();
        // A few tiles are far dearer than the rest, and the ledger pays for those.
        let cost = |tile: &Surveyed| tile.nanoseconds / tile.numbers;
        let mut costs = Vec::from_iter(self.round(&parts, &mut chart)?.iter().map(cost));
        costs.sort_unstable();
        let size = FILL * TILE_SECONDS * 1e9 / costs[costs.len() / 2] as f64;
        Ok((Plan::new(plan.field.clone(), &plan.ranges, size as u32)?, Chart { bars, ..chart }))
    }

    /// Surveys the reported places of some tiles again, and confirms what reaches a bar.
    pub fn follow_up(
        &self,
        parts: &[(u64, Option<&[u16]>)],
        mut chart: Chart,
    ) -> Result<FollowUp, Error> {
        let (mut surveyed, mut bounds) = (self.round(parts, &mut chart)?, 0);
        let has_room = |tile: &&Surveyed| {
            let more = tile.finds.iter().filter(|find| find.is_bound).count();
            bounds += more;
            bounds - more < BOUNDS_AT_ONCE
        };
        let tiles = surveyed.iter().take_while(has_room).count();
        let is_flood = is_flood(&surveyed.split_off(tiles));
        let (mut finds, mut places) = (Vec::new(), BTreeMap::new());
        for (surveyed, &(tile, _)) in surveyed.into_iter().zip(parts) {
            places.extend(surveyed.finds.iter().map(|find| (find.direction.clone(), tile)));
            finds.extend(surveyed.finds);
        }
        let (mut bars, mut outcome) = (chart.bars.clone(), Outcome { chart, ..Outcome::default() });
        self.confirm(finds, &mut outcome)?;
        let mut improvements = Vec::new();
        for (number, best) in outcome.best {
            if bars.get(&number).is_none_or(|&bar| best.delta.value >= bar) {
                bars.insert(number, best.delta.value + TIE);
                improvements.push((places[&best.direction], best));
            }
        }
        let (chart, unsettled) = (Chart { bars, ..outcome.chart }, outcome.unsettled);
        Ok(FollowUp { chart, tiles, is_flood, improvements, unsettled })
    }
}
