//! How a family is cut into numbered tiles. This is part of the wire protocol.
//!
//! The ranges are a list of *boxes*: one, or with open ends a few for each shell. In a box, the two
//! widest parameters span *planes*. A plane is cut into *patches*, and a tile is a run of patches
//! that takes a millisecond by the cost model.

use std::cmp::Reverse;

use crate::family::FIRST_REACH;
use crate::{Error, Family, Fraction, Plan, Term};

/// The cost model's time for one tile.
pub const TILE_SECONDS: f64 = 1e-3;
const TILE_PICOSECONDS: u128 = 1_000_000_000;
/// The largest patch, along `u` and along `v`.
const PATCH: [u64; 2] = [4096, 4096];
/// The model's times, for each prime: to start a patch, to start a table, and to compute a row.
const PATCH_PICOSECONDS: u128 = 200_000;
const TABLE_PICOSECONDS: u128 = 2_000_000;
const ROW_PICOSECONDS: u128 = 700_000;
/// About the size of the primes that every fraction meets.
const USUAL_PRIME: u64 = 24;
/// A batch counts its tiles in a signed word.
const MAX_TILES: u128 = 1 << 62;
/// Some values of `b` let every `a` pass, and only a whole plane of those is dealt with quickly. So a
/// parameter of `b` spans planes only if it is this much wider than the others.
const HANDICAP: u64 = 16;

/// A rectangle of a plane.
#[derive(Debug, Clone)]
pub(crate) struct Patch {
    /// The parameters `u` and `v`. A family with fewer than two has spare ones, which are zero.
    pub(crate) axes: [usize; 2],
    /// The point with the least `u` and `v`.
    pub(crate) corner: Vec<i64>,
    pub(crate) size: [u32; 2],
}

impl Patch {
    /// The member this far from the corner.
    pub(crate) fn member(&self, family: &Family, u: u32, v: u32) -> Fraction {
        let mut point = self.corner.clone();
        point[self.axes[0]] += i64::from(u);
        point[self.axes[1]] += i64::from(v);
        family.member(&point[..family.parameters.len()])
    }

    /// Whether a term is the same all over the patch.
    pub(crate) fn fixes(&self, term: &Term) -> bool {
        self.axes.iter().all(|&axis| term.powers.get(axis).is_none_or(|&power| power == 0))
    }
}

#[derive(Debug, Clone)]
struct Block {
    lows: Vec<i64>,
    widths: Vec<u64>,
    /// The parameters, from the one that varies fastest.
    order: Vec<usize>,
    patch: [u64; 2],
    patches: u128,
    patches_a_tile: u128,
    first_tile: u64,
    fractions_before: u128,
}

impl Block {
    fn new(plan: &Plan, ranges: &[[i64; 2]]) -> Option<Self> {
        let padded = ranges.iter().chain(&[[0; 2]; 2][ranges.len().min(2)..]);
        let (lows, widths): (Vec<_>, Vec<_>) =
            padded.map(|&[low, high]| (low, high.abs_diff(low) + 1)).unzip();
        let is_in_b = |at: usize| plan.family.b.iter().any(|term| term.powers.get(at) > Some(&0));
        let mut order: Vec<_> = (0..widths.len()).collect();
        order.sort_by_key(|&at| {
            Reverse(widths[at].div_ceil(if is_in_b(at) { HANDICAP } else { 1 }))
        });
        order[2..].sort_by_key(|&at| Reverse(widths[at]));
        let plane = [widths[order[0]], widths[order[1]]];
        let across = |patch: [u64; 2]| {
            u128::from(plane[0].div_ceil(patch[0])) * u128::from(plane[1].div_ceil(patch[1]))
        };
        let reuse = u128::from(order.get(2).map_or(1, |&at| (widths[at] / USUAL_PRIME).max(1)));
        let cost = |patch: [u64; 2]| {
            let table = TABLE_PICOSECONDS + ROW_PICOSECONDS * u128::from(patch[1].min(USUAL_PRIME));
            let each_prime = PATCH_PICOSECONDS + table / across(patch).saturating_mul(reuse);
            u128::from(patch[0] * patch[1]) * u128::from(plan.picoseconds)
                + u128::from(plan.depth) * each_prime
        };
        let mut patch = [0, 1].map(|axis| plane[axis].div_ceil(plane[axis].div_ceil(PATCH[axis])));
        while cost(patch) > TILE_PICOSECONDS && patch != [1, 1] {
            let longer = usize::from(patch[1] >= patch[0]);
            patch[longer] = patch[longer].div_ceil(2);
        }
        let patches = order[2..]
            .iter()
            .try_fold(across(patch), |count, &at| count.checked_mul(widths[at].into()))?;
        let patches_a_tile = ((TILE_PICOSECONDS + cost(patch) / 2) / cost(patch)).max(1);
        Some(Self {
            lows,
            widths,
            order,
            patch,
            patches,
            patches_a_tile,
            first_tile: 0,
            fractions_before: 0,
        })
    }

    fn fractions(&self) -> Option<u128> {
        self.widths.iter().try_fold(1_u128, |count, &width| count.checked_mul(width.into()))
    }

    /// A patch, and how many fractions come before it in the box.
    fn patch(&self, mut number: u128) -> (Patch, u128) {
        let (mut corner, mut size, mut offsets) = (self.lows.clone(), [0; 2], [0; 2]);
        let mut planes = 0;
        for (place, &at) in self.order.iter().enumerate() {
            let step = self.patch.get(place).copied().unwrap_or(1);
            let count = u128::from(self.widths[at].div_ceil(step));
            let offset = (number % count) as u64 * step;
            number /= count;
            corner[at] = corner[at].wrapping_add_unsigned(offset);
            if place < 2 {
                (size[place], offsets[place], planes) =
                    (step.min(self.widths[at] - offset) as u32, offset.into(), number);
            }
        }
        let axes = [self.order[0], self.order[1]];
        let [width, height] = axes.map(|at| u128::from(self.widths[at]));
        let before = (planes * height + offsets[1]) * width + offsets[0] * u128::from(size[1]);
        (Patch { axes, corner, size }, before)
    }
}

/// The boxes that make up what lies in `outer` and not in `inner`.
fn boxes_between(inner: &[[i64; 2]], outer: &[[i64; 2]]) -> Vec<Vec<[i64; 2]>> {
    let mut boxes = Vec::new();
    for at in 0..outer.len() {
        for side in [[outer[at][0], inner[at][0] - 1], [inner[at][1] + 1, outer[at][1]]] {
            let slab = || [&inner[..at], &[side], &outer[at + 1..]].concat();
            boxes.extend((side[0] <= side[1]).then(slab));
        }
    }
    boxes
}

/// The numbering of a family's tiles.
#[derive(Debug, Clone)]
pub struct Tiles {
    plan: Plan,
    blocks: Vec<Block>,
    /// How far the open ends reach in each whole shell, and the first tile after it.
    shells: Vec<(u64, u64)>,
    count: u64,
    fractions: u128,
}

impl Tiles {
    /// Open ends reach as far as the coefficients and the counts allow.
    pub fn new(plan: Plan) -> Result<Self, Error> {
        plan.check()?;
        let family = plan.family.clone();
        let ranges = |reach| family.parameters.iter().map(|p| p.within(reach)).collect::<Vec<_>>();
        let (blocks, shells) = Default::default();
        let mut tiles = Self { plan, blocks, shells, count: 0, fractions: 0 };
        tiles.add_shell(FIRST_REACH, &[ranges(FIRST_REACH)]).ok_or(Error::TooLarge)?;
        let reaches = std::iter::successors(Some(2 * FIRST_REACH), |reach| reach.checked_mul(2));
        let reaches = reaches.take_while(|&reach| family.is_open() && family.fits(reach));
        let mut shells =
            reaches.map(|reach| (reach, boxes_between(&ranges(reach / 2), &ranges(reach))));
        while shells.next().and_then(|(reach, boxes)| tiles.add_shell(reach, &boxes)).is_some() {}
        Ok(tiles)
    }

    fn add_shell(&mut self, reach: i64, boxes: &[Vec<[i64; 2]>]) -> Option<()> {
        boxes.iter().try_for_each(|ranges| self.add(ranges))?;
        self.shells.push((reach.unsigned_abs(), self.count));
        Some(())
    }

    fn add(&mut self, ranges: &[[i64; 2]]) -> Option<()> {
        let block = Block::new(&self.plan, ranges)?;
        let count = block.patches.div_ceil(block.patches_a_tile).checked_add(self.count.into());
        let count = count.filter(|&count| count <= MAX_TILES)? as u64;
        let fractions = self.fractions.checked_add(block.fractions()?)?;
        self.blocks.push(Block {
            first_tile: self.count,
            fractions_before: self.fractions,
            ..block
        });
        (self.count, self.fractions) = (count, fractions);
        Some(())
    }

    /// What they are cut from.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// How many tiles there are.
    pub fn count(&self) -> u64 {
        self.count
    }

    /// How far the open ends reach in each shell, and the first tile after it. Closed ranges are one shell.
    #[doc(hidden)]
    pub fn shells(&self) -> &[(u64, u64)] {
        &self.shells
    }

    /// How far the open ends reach in the largest box that lies wholly in the tiles before this one.
    #[doc(hidden)]
    pub fn complete(&self, tile: u64) -> Option<u64> {
        self.shells.iter().rfind(|shell| shell.1 <= tile).map(|shell| shell.0)
    }

    /// How many fractions there are in the tiles before this one. It may be [`Self::count`].
    pub fn fractions_before(&self, tile: u64) -> u128 {
        if tile >= self.count {
            return self.fractions;
        }
        let (block, first) = self.locate(tile);
        block.fractions_before + block.patch(first).1
    }

    /// Whether a tile has the member at this point.
    #[doc(hidden)]
    pub fn holds(&self, tile: u64, point: &[i64]) -> bool {
        let holds = |Patch { axes, corner, size }: Patch| {
            point.iter().zip(corner).enumerate().all(|(at, (value, low))| {
                let width = axes.iter().position(|&axis| axis == at).map_or(1, |side| size[side]);
                (low..low + i64::from(width)).contains(value)
            })
        };
        point.len() == self.plan.family.parameters.len() && self.patches(tile).any(holds)
    }

    fn locate(&self, tile: u64) -> (&Block, u128) {
        let block = &self.blocks[self.blocks.partition_point(|block| block.first_tile <= tile) - 1];
        (block, u128::from(tile - block.first_tile) * block.patches_a_tile)
    }

    pub(crate) fn patches(&self, tile: u64) -> impl Iterator<Item = Patch> {
        let (block, first) = self.locate(tile);
        (first..block.patches.min(first + block.patches_a_tile)).map(|number| block.patch(number).0)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::Parameter;

    #[test]
    fn shells_and_patches_hold_each_point_once_and_small_ones_first() {
        let term = |degree, powers: [u8; 3]| Term { coefficient: 1, degree, powers: powers.into() };
        let range = |low, high| Parameter { name: "x".into(), low, high };
        let family = Family {
            template: String::new(),
            parameters: vec![range(Some(1), None), range(None, None), range(Some(-1), Some(1))],
            a: vec![term(1, [1, 0, 0]), term(0, [0, 1, 0])],
            b: vec![term(2, [0, 0, 1])],
        };
        let tiles =
            Tiles::new(Plan { version: 1, family, level: 1, depth: 5, picoseconds: 3_000_000 })
                .unwrap();
        let wanted: BTreeSet<_> = (1..=129)
            .flat_map(|x| (-128..=128).flat_map(move |y| [-1, 0, 1].map(|z| vec![x, y, z])))
            .collect();
        let mut seen = BTreeSet::new();
        for tile in 0.. {
            assert_eq!(tiles.fractions_before(tile), seen.len() as u128);
            if seen.len() >= wanted.len() {
                break;
            }
            for Patch { axes, corner, size } in tiles.patches(tile) {
                for (u, v) in (0..size[0]).flat_map(|u| (0..size[1]).map(move |v| (u, v))) {
                    let mut point = corner.clone();
                    point[axes[0]] += i64::from(u);
                    point[axes[1]] += i64::from(v);
                    if seen.len() % 97 == 0 {
                        assert!(tiles.holds(tile, &point) && !tiles.holds(tile + 1, &point));
                    }
                    assert!(seen.insert(point));
                }
            }
        }
        assert!(seen == wanted);
        let end = tiles.shells()[2].1;
        assert_eq!(tiles.fractions_before(end), wanted.len() as u128);
        assert_eq!([0, end - 1, end].map(|tile| tiles.complete(tile)), [None, Some(64), Some(128)]);
        assert!(tiles.fractions_before(tiles.count()) > 1 << 64);
    }
}
