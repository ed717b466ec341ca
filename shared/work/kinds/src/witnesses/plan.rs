//! How a host cuts up a unit. The pieces must stay as released, since the check retraces them.
//!
//! A *piece* is one call of the kernel and of the hash; between pieces a worker can rest or stop.
//! A *stretch* is a run of pieces. Only its hash is remembered, so it is searched again if the proof
//! opens one of its leaves. A *segment* is a run of stretches that one worker takes on, and that a
//! checkpoint holds one hash for. All three are whole subtrees.

use std::ops::Range;

use super::tree::Tree;

/// With at least this many segments, searching 128 of them again costs under 1.6%.
const SEGMENTS: u64 = 8192;
/// The most stretches in a segment. Their hashes take up to 4 MiB, and divide that cost by as much.
const STRETCHES: u64 = 8;
/// The witnesses of a smaller unit stay in memory, and nothing is searched again.
const KEPT_BYTES: u64 = 8 << 20;
/// And those of a still smaller one go into its checkpoints.
const SAVED_BYTES: u64 = 2 << 20;
/// BLAKE3 hashes sixteen chunks at once with AVX-512.
const HASH_LANES: u64 = 16;
/// Hashing a leaf by itself takes about a microsecond: 1% of this.
const CHEAP_LEAF_SECONDS: f64 = 1e-4;
/// The kernel fills its vector lanes from this many tuples on.
const KERNEL_TUPLES: u64 = 64;
/// A piece stays within the processor's cache.
const PIECE_LEAVES: u64 = 64;
/// Short enough for a throttle to be smooth.
const PIECE_SECONDS: f64 = 0.05;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Plan {
    leaves: u64,
    /// The leaves in a piece.
    pub(crate) piece: u64,
    /// The leaves in a segment.
    pub(crate) segment: u64,
    pub(crate) keeps_witnesses: bool,
    pub(crate) saves_witnesses: bool,
}

fn power_of_two_below(number: u64) -> u64 {
    1 << number.max(1).ilog2()
}

impl Plan {
    pub(crate) fn new(tree: &Tree, tuple_seconds: f64) -> Self {
        let leaves = tree.leaves();
        let leaf_seconds = tuple_seconds * tree.tuples_per_leaf() as f64;
        let longest = power_of_two_below(((PIECE_SECONDS / leaf_seconds) as u64).min(PIECE_LEAVES));
        let efficient = if leaf_seconds < CHEAP_LEAF_SECONDS {
            HASH_LANES
        } else {
            KERNEL_TUPLES.div_ceil(tree.tuples_per_leaf()).next_power_of_two()
        };
        let segment = power_of_two_below(leaves / SEGMENTS).max(efficient.min(longest));
        let bytes = tree.bytes(&(0..leaves));
        Self {
            leaves,
            piece: segment.min(longest),
            segment,
            keeps_witnesses: bytes <= KEPT_BYTES,
            saves_witnesses: bytes <= SAVED_BYTES,
        }
    }

    /// The same unit cut at other lengths, if those give whole subtrees.
    pub(crate) fn recut(self, piece: u64, segment: u64) -> Option<Self> {
        let whole = piece.is_power_of_two() && segment.is_power_of_two() && piece <= segment;
        whole.then_some(Self { piece, segment, ..self })
    }

    /// The plan of a unit far larger than a test can afford.
    #[cfg(test)]
    pub(crate) fn forgetful(self, piece: u64, segment: u64) -> Self {
        Self { piece, segment, keeps_witnesses: false, saves_witnesses: false, ..self }
    }

    /// Whether these leaves start and end where pieces do.
    pub(crate) fn is_whole_pieces(&self, leaves: &Range<u64>) -> bool {
        leaves.start.is_multiple_of(self.piece)
            && (leaves.end.is_multiple_of(self.piece) || leaves.end == self.leaves)
    }

    pub(crate) fn segments(&self) -> usize {
        self.leaves.div_ceil(self.segment) as usize
    }

    pub(crate) fn segment_of(&self, leaf: u64) -> usize {
        (leaf / self.segment) as usize
    }

    pub(crate) fn leaves(&self, segment: usize) -> Range<u64> {
        let start = segment as u64 * self.segment;
        start..(start + self.segment).min(self.leaves)
    }

    pub(crate) fn stretches(&self, segment: usize) -> impl Iterator<Item = Range<u64>> {
        runs(self.leaves(segment), self.piece.max(self.segment / STRETCHES))
    }

    pub(crate) fn pieces(&self, stretch: Range<u64>) -> impl Iterator<Item = Range<u64>> {
        runs(stretch, self.piece)
    }
}

fn runs(leaves: Range<u64>, length: u64) -> impl Iterator<Item = Range<u64>> {
    let end = leaves.end;
    leaves.step_by(length as usize).map(move |start| start..(start + length).min(end))
}
