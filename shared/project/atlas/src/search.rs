//! Surveying tiles on one machine: charting their cones as they come, and confirming the best directions.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use ramanujan_survey::{Chart, ConeKey, Counts, Direction, Find, Surveyed, Tiles};
use rayon::prelude::*;

use crate::{Atlas, Confirmed, Error};

/// Two values of delta that are closer than this are the same.
pub(crate) const TIE: f64 = 1e-8;
/// The tiles of a round are searched against the same bars. The rounds double in length up to this.
const MAX_ROUND: u64 = 512;
/// Bounds wait for the bars to rise above them, until there are this many.
const MAX_DOUBTFUL: usize = 10_000;

/// The exact method takes long to fail. After so many failures in a cone, its other directions are only counted.
const MAX_FAILURES: u32 = 4;

/// What a search is busy with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    /// So many of its tiles are done.
    Tiles(u64),
    /// It names a new cone.
    Charting,
    /// It follows a direction with exact integers.
    Confirming,
}

/// What a search has found.
#[derive(Debug, Default)]
pub struct Outcome {
    /// The cones, and a bar just below each best value.
    pub chart: Chart,
    /// By the number of a constant.
    pub best: BTreeMap<u32, Confirmed>,
    /// How many directions there were.
    pub counts: Counts,
    /// Those that the exact method was used on.
    pub followed: BTreeSet<Direction>,
    /// Those of them for which it failed.
    pub unsettled: BTreeSet<Direction>,
    /// How many of those each cone has.
    pub(crate) failures: BTreeMap<Option<ConeKey>, u32>,
}

/// A search of some tiles, on the threads of the current pool.
pub struct Search<'a> {
    /// What names and confirms.
    pub atlas: &'a Atlas,
    /// The box.
    pub tiles: &'a Tiles,
    /// Whether a direction is dropped once it cannot beat the best so far.
    pub uses_bounds: bool,
    /// Is told of each step, and ends the search by returning false.
    pub go_on: &'a (dyn Fn(Stage) -> bool + Sync),
}

/// The higher delta is better, and of two equal ones that of the shorter direction.
fn is_better((delta, direction): (f64, &Direction), (known, other): (f64, &Direction)) -> bool {
    let size = |direction: &Direction| direction.iter().map(|x| x.abs()).sum::<i32>();
    match delta - known {
        lead if lead.abs() <= TIE => (size(direction), direction) < (size(other), other),
        lead => lead > 0.0,
    }
}

impl Search<'_> {
    fn tell(&self, stage: Stage) -> Result<(), Error> {
        (self.go_on)(stage).then_some(()).ok_or(Error::Stopped)
    }

    /// Surveys some places of some tiles, after it has charted the cones that they have.
    pub(crate) fn round(
        &self,
        parts: &[(u64, Option<&[u16]>)],
        chart: &mut Chart,
    ) -> Result<Vec<Surveyed>, Error> {
        let survey = |part: (u64, Option<&[u16]>), chart: &Chart| {
            self.tiles.survey(part, self.atlas.surveyor(), chart)
        };
        let first =
            parts.par_iter().map(|&part| self.tell(Stage::Tiles(0)).map(|()| survey(part, chart)));
        let mut all = first.collect::<Result<Vec<_>, _>>()?;
        let strangers = all.iter().rev().flat_map(|tile| &tile.strangers);
        let strangers =
            BTreeMap::from_iter(strangers.map(|(&cone, (_, direction))| (cone, direction)));
        let chamber = |direction: &Direction| self.atlas.surveyor().field().chamber(direction);
        let chambers = BTreeMap::from_iter(
            strangers.values().map(|direction| (chamber(direction), direction)),
        );
        let blocked =
            chambers.into_par_iter().filter(|(_, direction)| self.atlas.is_blocked(direction));
        chart.blocked.par_extend(blocked.map(|(chamber, _)| chamber));
        let open = strangers
            .into_par_iter()
            .filter(|(_, direction)| !chart.blocked.contains(&chamber(direction)));
        let charted = open.map(|(cone, direction)| {
            self.tell(Stage::Charting).map(|()| (cone, self.atlas.chart(direction)))
        });
        chart.cones.extend(charted.collect::<Result<Vec<_>, _>>()?);
        all.par_iter_mut().zip(parts).filter(|(tile, _)| !tile.strangers.is_empty()).for_each(
            |(tile, part)| {
                let places = Vec::from_iter(
                    std::mem::take(&mut tile.strangers).into_values().flat_map(|it| it.0),
                );
                let rest = survey((part.0, Some(&places)), chart);
                tile.finds.extend(rest.finds);
                tile.counts.add(Counts { distinct: 0, ..rest.counts });
            },
        );
        Ok(all)
    }

    /// Follows the finds that may still reach their bars exactly, and keeps what is better than the best.
    pub(crate) fn confirm(&self, mut finds: Vec<Find>, outcome: &mut Outcome) -> Result<(), Error> {
        finds.sort_by(|a, b| a.delta.total_cmp(&b.delta));
        loop {
            let is_open = |find: &Find| {
                !outcome.followed.contains(&find.direction)
                    && find.delta >= outcome.chart.bar(find.constant)
            };
            let highest =
                std::iter::from_fn(|| finds.pop()).filter(is_open).map(|find| find.direction);
            let directions = BTreeSet::from_iter(highest.take(rayon::current_num_threads()));
            if directions.is_empty() {
                return Ok(());
            }
            let cone = |direction: &Direction| self.atlas.surveyor().cone_of(direction);
            let confirm = |direction: Direction| {
                let is_tried = outcome
                    .failures
                    .get(&cone(&direction))
                    .is_none_or(|&count| count < MAX_FAILURES);
                let confirmed = is_tried.then(|| self.atlas.confirm(&direction).ok()).flatten();
                self.tell(Stage::Confirming).map(|()| (confirmed, direction))
            };
            for (confirmed, direction) in
                directions.into_par_iter().map(confirm).collect::<Result<Vec<_>, _>>()?
            {
                let (confirmed, is_whole) = confirmed.unwrap_or_default();
                if !is_whole {
                    *outcome.failures.entry(cone(&direction)).or_default() += 1;
                    outcome.unsettled.insert(direction.clone());
                }
                outcome.followed.insert(direction);
                confirmed.into_iter().for_each(|new| outcome.keep(new));
            }
        }
    }

    /// Goes through the tiles once. A value raises its bar at once, unless the sweep `is_wary` and waits for it
    /// to be confirmed. Returns whether each value that did so was borne out.
    fn sweep(
        &self,
        tiles: Range<u64>,
        is_wary: bool,
        outcome: &mut Outcome,
    ) -> Result<bool, Error> {
        let (mut leaders, mut doubtful) = (BTreeMap::<u32, Find>::new(), Vec::new());
        let (mut first, mut length) = (tiles.start, 1);
        outcome.counts = Counts::default();
        while first < tiles.end {
            let parts =
                Vec::from_iter((first..tiles.end.min(first + length)).map(|tile| (tile, None)));
            for tile in self.round(&parts, &mut outcome.chart)? {
                outcome.counts.add(tile.counts);
                for find in tile.finds {
                    let beats = |old: &Find| {
                        is_better((find.delta, &find.direction), (old.delta, &old.direction))
                    };
                    if find.is_bound || is_wary {
                        doubtful.push(find);
                    } else if leaders.get(&find.constant).is_none_or(beats) {
                        leaders.insert(find.constant, find);
                    }
                }
            }
            if self.uses_bounds {
                leaders.values().for_each(|leader| outcome.raise(leader.constant, leader.delta));
            }
            if is_wary || doubtful.len() > MAX_DOUBTFUL {
                self.confirm(std::mem::take(&mut doubtful), outcome)?;
            }
            self.tell(Stage::Tiles(parts.len() as u64))?;
            (first, length) = (first + length, MAX_ROUND.min(2 * length));
        }
        self.confirm(leaders.values().cloned().collect(), outcome)?;
        let confirmed =
            outcome.best.iter().map(|(&constant, best)| (constant, best.delta.value - TIE));
        outcome.chart.bars = confirmed.collect();
        self.confirm(doubtful, outcome)?;
        let bar = |leader: &Find| outcome.chart.bars.get(&leader.constant).copied();
        Ok(leaders.values().all(|leader| bar(leader) > Some(leader.delta - 2.0 * TIE)))
    }

    /// The best direction of some tiles for each constant. The chart may be empty.
    pub fn run(&self, tiles: Range<u64>, chart: Chart) -> Result<Outcome, Error> {
        let mut outcome = Outcome { chart, ..Outcome::default() };
        // A value that was too high may have hidden better directions.
        if !self.sweep(tiles.clone(), false, &mut outcome)? {
            self.sweep(tiles, true, &mut outcome)?;
        }
        Ok(outcome)
    }
}

impl Outcome {
    fn raise(&mut self, constant: u32, delta: f64) {
        let bar = self.chart.bars.entry(constant).or_insert(-1.0);
        *bar = bar.max(delta - TIE);
    }

    fn keep(&mut self, new: Confirmed) {
        self.raise(new.number, new.delta.value);
        let beats = |old: &Confirmed| {
            is_better((new.delta.value, &new.direction), (old.delta.value, &old.direction))
        };
        if self.best.get(&new.number).is_none_or(beats) {
            self.best.insert(new.number, new);
        }
    }
}
