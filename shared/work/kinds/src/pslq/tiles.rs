//! The order of a cell's tuples, in which any range of them needs few constants.
//!
//! A cell is halved along its longest run again and again, as in a k-d tree, and its tuples are
//! numbered tile by tile. So a range of N pairs needs about `2 sqrt(N)` constants. Stored units
//! name their tuples by these numbers, so the order must never change.

use std::ops::{ControlFlow, Range};

use ramanujan_relations::{Factor, Space};

/// A tile whose runs are no longer than this is not halved.
const LEAF_RUN: usize = 32;

/// What a walk does with a tile.
pub(super) enum Step {
    /// Goes on to the next.
    Pass,
    /// Goes through its parts.
    Enter,
    Stop,
}

pub(super) fn is_leaf(tile: &Space) -> bool {
    tile.factors().iter().all(|factor| factor.values.len() <= LEAF_RUN)
}

/// The tiles that make up one that is no leaf, in order.
fn parts(tile: &Space) -> impl Iterator<Item = Space> {
    let factors = tile.factors();
    let at = (0..factors.len()).max_by_key(|&at| factors[at].values.len()).unwrap_or(0);
    let Factor { values, choose } = factors[at].clone();
    let middle = values.start + values.len() as u32 / 2;
    (0..=choose).filter_map(move |upper| {
        let halves = [(values.start..middle, choose - upper), (middle..values.end, upper)];
        let halves = halves.into_iter().filter(|(_, choose)| *choose > 0);
        let mut factors = factors.to_vec();
        factors.splice(at..=at, halves.map(|(values, choose)| Factor { values, choose }));
        let part = Space::new(factors).expect("a part of a space is a space");
        (!part.is_empty()).then_some(part)
    })
}

/// Shows `visit` the tiles that meet `range`, each with the part of its own numbers that is in it.
/// The tuples of `tile` are numbered from `first`. A leaf must not be entered.
pub(super) fn walk(
    tile: &Space,
    mut first: u64,
    range: &Range<u64>,
    visit: &mut impl FnMut(&Space, Range<u64>) -> Step,
) -> ControlFlow<()> {
    if first >= range.end {
        return ControlFlow::Break(());
    }
    if first + tile.len() <= range.start {
        return ControlFlow::Continue(());
    }
    match visit(tile, range.start.saturating_sub(first)..tile.len().min(range.end - first)) {
        Step::Pass => ControlFlow::Continue(()),
        Step::Stop => ControlFlow::Break(()),
        Step::Enter => parts(tile).try_for_each(|part| {
            first += part.len();
            walk(&part, first - part.len(), range, visit)
        }),
    }
}
