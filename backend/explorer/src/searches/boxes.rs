//! The boxes of a search. Each ends with a shell of its batch's tiles.

use std::ops::RangeInclusive;

use ramanujan_store::{BatchId, Course, Error, Reader, Result, SearchState};
use ramanujan_work::sieve::{self, TILE_SECONDS};
use ramanujan_work::survey::{self, Order};

/// The shells of a family or a field.
#[derive(Debug, Clone)]
pub struct Boxes {
    /// How far each reaches, and the first tile after it. There is one at least.
    shells: Vec<(u64, u64)>,
    /// For each parameter or coordinate, whether it has an open end.
    open: Vec<bool>,
}

impl From<&sieve::Tiles> for Boxes {
    fn from(tiles: &sieve::Tiles) -> Self {
        let open =
            tiles.plan().family.parameters.iter().map(|p| p.low.is_none() || p.high.is_none());
        Self { shells: tiles.shells().into(), open: open.collect() }
    }
}

impl From<&survey::Tiles> for Boxes {
    fn from(tiles: &survey::Tiles) -> Self {
        Self { shells: tiles.shells(), open: vec![true; tiles.plan().ranges.len()] }
    }
}

impl Boxes {
    /// Those of a stored batch of this kind.
    pub async fn of(reader: &mut Reader, kind: &str, batch: BatchId) -> Result<Self> {
        let plan = reader.batch_plan(batch).await?;
        let boxes = match kind {
            sieve::NAME => sieve::decode(&plan).map(|tiles| Self::from(&tiles)),
            _ => Order::read(&plan).map(|(_, tiles)| Self::from(&tiles)),
        };
        boxes.ok_or_else(|| Error::Corrupt(format!("the plan of batch {batch}")))
    }

    /// The first tile after the box that reaches this far.
    pub(super) fn end(&self, reach: u64) -> u64 {
        self.shells.iter().rfind(|shell| shell.0 <= reach).map_or(0, |shell| shell.1)
    }

    /// The cost model's time for it.
    pub fn seconds(&self, reach: u64) -> f64 {
        self.end(reach) as f64 * TILE_SECONDS
    }

    /// The reach of the largest box that is within these reaches and takes at most so long, or else of the smallest.
    pub fn first(&self, seconds: f64, reaches: RangeInclusive<u64>) -> u64 {
        let all = self.shells.iter().map(|shell| shell.0);
        let fits = |&own: &u64| {
            own <= *reaches.start() || own <= *reaches.end() && self.seconds(own) <= seconds
        };
        all.filter(fits).max().unwrap_or(self.shells[0].0)
    }

    /// The reach of the box after this one, which is a third more at least, unless there is none.
    pub fn next(&self, reach: u64) -> Option<u64> {
        let larger = self.shells.iter().map(|shell| shell.0).filter(|&own| own > reach);
        larger.clone().find(|own| 3 * own >= 4 * reach).or(larger.max())
    }

    /// The reach of the box before this one, or 0.
    pub(super) fn previous(&self, reach: u64) -> u64 {
        self.shells.iter().rfind(|shell| 4 * shell.0 <= 3 * reach).map_or(0, |shell| shell.0)
    }

    /// How far out a point lies. It is given as numbers with commas between them.
    pub(super) fn reach_of(&self, point: &str) -> u64 {
        let open = point.split(',').zip(&self.open).filter(|it| *it.1);
        open.filter_map(|(value, _)| value.parse().map(i64::unsigned_abs).ok()).max().unwrap_or(0)
    }

    /// The course of a search that has just been given its first box.
    pub(super) fn begun(&self, reach: u64, hits: u64) -> Course {
        let seconds = self.seconds(reach);
        Course {
            state: SearchState::Running,
            reason: "its first box is not judged yet".into(),
            boxes: 1,
            reach,
            host_seconds: seconds,
            first_seconds: seconds,
            fruitful_seconds: seconds,
            hits,
            gains: 0,
            last_gains: 0,
            next_seconds: 0.0,
        }
    }
}
