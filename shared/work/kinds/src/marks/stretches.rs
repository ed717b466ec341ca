//! How a unit is cut into stretches, and how one is marked. This is part of the wire protocol.

use std::ops::Range;

use ramanujan_protocol::{UnitDigest, limits};

use crate::kinds::Work;
use crate::{Harvest, Notes};

/// A stretch is long enough that starting it, and marking it, cost next to nothing.
const STRETCH_SECONDS: f64 = 1e-3;
/// A *piece* of a stretch is one call of the kernel. It is short enough for a smooth throttle.
const PIECE_SECONDS: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Stretches {
    digest: UnitDigest,
    items: u64,
    /// The items in a whole stretch.
    pub(crate) length: u64,
    piece: u64,
}

impl Stretches {
    pub(crate) fn new(work: &Work) -> Self {
        let (digest, items) = (work.digest, work.price.items);
        let lasting = |seconds: f64| ((seconds / work.price.item_seconds) as u64).clamp(1, items);
        let length = lasting(STRETCH_SECONDS).max(items.div_ceil(limits::MARKS as u64));
        let [length, piece] =
            [length, lasting(PIECE_SECONDS)].map(|n| n.next_multiple_of(work.kind.grain()));
        Self { digest, items, length, piece }
    }

    pub(crate) fn count(&self) -> usize {
        self.items.div_ceil(self.length) as usize
    }

    pub(crate) fn positions(&self, stretch: usize) -> Range<u64> {
        let start = stretch as u64 * self.length;
        start..(start + self.length).min(self.items)
    }

    /// Runs a stretch, unless `go` refuses one of its pieces. Returns its mark, its harvest and its notes.
    pub(crate) fn run(
        &self,
        work: &Work,
        stretch: usize,
        go: &mut dyn FnMut() -> bool,
    ) -> Option<(u8, Harvest, Notes)> {
        let (positions, mut all) = (self.positions(stretch), Harvest::default());
        let mut notes = Notes::default();
        for start in positions.clone().step_by(self.piece as usize) {
            go().then_some(())?;
            all.add(work.kind.run(start..(start + self.piece).min(positions.end), &mut notes));
        }
        let text = [(stretch as u64).to_le_bytes(), all.trace.to_le_bytes()];
        Some((blake3::keyed_hash(&self.digest.0, text.as_flattened()).as_bytes()[0], all, notes))
    }
}
