//! The server's part in a survey that volunteers run: preparing it, and following up what they report.

use std::collections::BTreeMap;

use ramanujan_survey::{Chart, Plan, TILE_SECONDS};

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

/// What some reported tiles have given.
pub struct FollowUp {
    /// With the new cones, and the raised bars.
    pub chart: Chart,
    /// The directions that are the best so far, each with its tile.
    pub improvements: Vec<(u64, Confirmed)>,
    /// How many directions could not be followed.
    pub unsettled: u64,
}

impl Search<'_> {
    /// A first chart, and a plan whose tiles take as long as their price says. The bars lie just below the best
    /// values that the server has met, so those are still the hosts' to find.
    pub fn pilot(&self) -> Result<(Plan, Chart), Error> {
        let (plan, count) = (self.tiles.plan(), self.tiles.count());
        let Outcome { mut chart, .. } = self.run(0..count.min(PILOT_TILES))?;
        let firsts = if plan.is_open() {
            SAMPLES.1.map(|reach| self.tiles.first_past(reach)).into()
        } else {
            vec![0]
        };
        let tiles = firsts
            .into_iter()
            .map(|first| first.min(count - 1))
            .flat_map(|first| first..count.min(first + SAMPLES.0));
        let parts = Vec::from_iter(tiles.map(|tile| (tile, None)));

        let bars = chart.bars.clone();
        chart.bars.clear();
        chart.bars.insert(Chart::ANY, f64::INFINITY);
        self.round(&parts, &mut chart)?;
        chart.bars = bars.iter().map(|(&constant, bar)| (constant, bar + RISE)).collect();
        chart.bars.insert(Chart::ANY, 0.0);
        // A few tiles are far dearer than the rest, and the ledger pays for those.
        let mut costs = Vec::from_iter(
            self.round(&parts, &mut chart)?.iter().map(|tile| tile.nanoseconds / tile.numbers),
        );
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
        let (mut finds, mut tiles) = (Vec::new(), BTreeMap::new());
        for (surveyed, &(tile, _)) in self.round(parts, &mut chart)?.into_iter().zip(parts) {
            tiles.extend(surveyed.finds.iter().map(|find| (find.direction.clone(), tile)));
            finds.extend(surveyed.finds);
        }
        let (mut bars, mut outcome) = (chart.bars.clone(), Outcome { chart, ..Outcome::default() });
        self.confirm(finds, &mut outcome)?;
        let mut improvements = Vec::new();
        for (number, best) in outcome.best {
            if bars.get(&number).is_none_or(|&bar| best.delta.value >= bar) {
                bars.insert(number, best.delta.value + TIE);
                improvements.push((tiles[&best.direction], best));
            }
        }
        let unsettled = outcome.unsettled.len() as u64;
        Ok(FollowUp { chart: Chart { bars, ..outcome.chart }, improvements, unsettled })
    }
}
