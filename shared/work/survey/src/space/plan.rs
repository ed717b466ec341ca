//! All that numbers the directions of a survey. This is stored with a batch, and sent in each unit.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::field::MAX_COORDINATE;
use crate::{Error, Field};

const VERSION: u32 = 1;
/// A place in a tile is two bytes.
const MAX_TILE: u32 = 1 << 16;

/// The values of one coordinate. Either end may be open.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Interval {
    /// Its least value.
    pub low: Option<i32>,
    /// Its greatest value.
    pub high: Option<i32>,
}

impl Interval {
    /// Its ends, if those that are open go no further from 0 than they must to come to `reach`.
    pub(super) fn within(self, reach: i32) -> [i32; 2] {
        let low = self.low.unwrap_or(self.high.unwrap_or(0).min(-reach));
        [low, self.high.unwrap_or(low.max(reach))]
    }

    /// Its values are numbered so that a longer reach only adds to them.
    pub(super) fn value(self, number: i32) -> i32 {
        match (self.low, self.high) {
            (Some(low), _) => low + number,
            (None, Some(high)) => high - number,
            (None, None) if number % 2 == 1 => (number + 1) / 2,
            (None, None) => -number / 2,
        }
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [low, high] = [self.low, self.high].map(|x| x.map_or(String::new(), |x| x.to_string()));
        write!(f, "{low}..{high}")
    }
}

/// A field, a start and a box.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Plan {
    version: u32,
    /// Where it walks.
    pub field: Field,
    /// One for each coordinate.
    pub ranges: Vec<Interval>,
    /// How many numbers a tile has. Not each is a direction that has to be looked at.
    pub tile: u32,
}

impl Plan {
    /// One range may stand for all.
    pub fn new(field: Field, ranges: &[Interval], tile: u32) -> Result<Self, Error> {
        let ranges =
            if let [one] = ranges { vec![*one; field.coordinates()] } else { ranges.into() };
        let plan = Self { version: VERSION, field, ranges, tile: tile.clamp(1, MAX_TILE) };
        plan.check().map(|()| plan)
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        if self.version != VERSION || !(1..=MAX_TILE).contains(&self.tile) {
            return Err(Error::Unreadable);
        }
        self.field.check()?;
        if self.ranges.len() != self.field.coordinates() {
            return Err(Error::Ranges(self.field.coordinates(), self.ranges.len()));
        }
        for range in &self.ranges {
            let mut ends = range.low.iter().chain(&range.high);
            if ends.any(|end| end.unsigned_abs() > MAX_COORDINATE as u32) {
                return Err(Error::Limit("the size of a coordinate", MAX_COORDINATE.into()));
            }
            if let [low, high] = range.within(0)
                && low > high
            {
                return Err(Error::Empty(low, high));
            }
        }
        Ok(())
    }

    /// Whether a range has an open end.
    pub fn is_open(&self) -> bool {
        self.ranges.iter().any(|range| range.low.is_none() || range.high.is_none())
    }
}
