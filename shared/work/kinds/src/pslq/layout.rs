//! The numbering of a batch's tuples, and the cutting of ranges from it.

use std::ops::Range;

use ramanujan_numbers::Bits;
use ramanujan_protocol::{self as protocol, Block, limits};
use ramanujan_relations::{Criteria, Factor, Shape, Space};
use roaring::RoaringBitmap;
use serde::{Deserialize, Serialize};
use serde_bytes::{ByteBuf, Bytes};

use super::cells::{Atom, Cell, Cells};
use super::tiles::{Step, is_leaf, walk};

/// Stands for the stored form, and for the order of the tuples.
const VERSION: u8 = 1;
/// Leaves room for the blocks that the ends of a piece add, should the unit be split.
const MOST_BLOCKS: usize = limits::BLOCKS / 2;

/// A layout as the store keeps it.
#[derive(Serialize, Deserialize)]
struct Stored {
    version: u8,
    uses_stand_ins: bool,
    /// Each atom's members, as a Roaring bitmap, and its sets.
    atoms: Vec<(ByteBuf, u32)>,
    cells: Vec<Cell>,
}

/// The tuples of a batch, by number. A constant's *place* counts through the atoms in order.
pub struct Layout {
    pub(crate) size: u32,
    pub(crate) criteria: Criteria,
    /// Whether units skip a constant that has joined a class, if its representative is searched.
    pub uses_stand_ins: bool,
    atoms: Vec<Atom>,
    /// The constant at each place.
    constants: Vec<u32>,
    /// The number of each cell's first tuple, and its tuples in terms of places.
    cells: Vec<(u64, Space)>,
    /// The same cells in terms of atoms.
    stored_cells: Vec<Cell>,
}

/// Each cell as a space of places. None if one has more tuples than can be numbered.
fn spaces<'a>(atoms: &[Atom], cells: impl IntoIterator<Item = &'a Cell>) -> Option<Vec<Space>> {
    let mut end = 0;
    let run = |atom: &Atom| {
        let start = end;
        end += atom.members.len() as u32;
        start..end
    };
    let runs: Vec<_> = atoms.iter().map(run).collect();
    let factor = |same: &[u32]| {
        Some(Factor { values: runs.get(same[0] as usize)?.clone(), choose: same.len() as u32 })
    };
    let space =
        |cell: &Cell| Space::new(cell.chunk_by(u32::eq).map(factor).collect::<Option<_>>()?).ok();
    cells.into_iter().map(space).collect()
}

/// How many tuples these cells have, unless that is more than can be numbered.
fn count<'a>(atoms: &[Atom], cells: impl IntoIterator<Item = &'a Cell>) -> Option<u64> {
    let add = |sum: i64, space: &Space| sum.checked_add(space.len() as i64);
    Some(spaces(atoms, cells)?.iter().try_fold(0, add)? as u64)
}

/// The stored form of the layout of these cells.
fn encode(atoms: &[Atom], cells: &[Cell], uses_stand_ins: bool) -> Vec<u8> {
    let atom = |atom: &Atom| {
        let (mut members, mut bytes) = (atom.members.clone(), Vec::new());
        members.optimize();
        members.serialize_into(&mut bytes).expect("writing to memory");
        (ByteBuf::from(bytes), atom.sets)
    };
    let atoms = atoms.iter().map(atom).collect();
    let stored = Stored { version: VERSION, uses_stand_ins, atoms, cells: cells.to_vec() };
    rmp_serde::to_vec(&stored).expect("writing to memory")
}

fn add_places(places: &mut RoaringBitmap, tile: &Space) {
    for factor in tile.factors() {
        places.insert_range(factor.values.clone());
    }
}

impl Cells {
    /// The stored form of the layout of the new tuples, their number, and that of the others. None
    /// if they are too many to number.
    pub fn lay_out(&self, uses_stand_ins: bool) -> Option<(Vec<u8>, u64, u64)> {
        let covered = count(&self.atoms, self.covered.iter().map(|(cell, _)| cell))?;
        let new = count(&self.atoms, &self.new)?;
        Some((encode(&self.atoms, &self.new, uses_stand_ins), new, covered))
    }
}

impl Layout {
    /// The whole plan of a batch, whose row holds what it looks for apart from its stored layout.
    pub fn plan(size: u32, criteria: Criteria, stored: &[u8]) -> Vec<u8> {
        let Criteria { shape, precision, min_roi } = criteria;
        let plan = (size, shape.degree, shape.order, precision.0, min_roi, Bytes::new(stored));
        rmp_serde::to_vec(&plan).expect("writing to memory")
    }

    /// Reads what [`Self::plan`] wrote.
    pub fn read(plan: &[u8]) -> Option<Self> {
        let (size, degree, order, precision, min_roi, bytes): (_, _, _, _, _, &Bytes) =
            rmp_serde::from_slice(plan).ok()?;
        let stored = rmp_serde::from_slice(bytes).ok().filter(|s: &Stored| s.version == VERSION)?;
        let atom = |(members, sets): &(ByteBuf, u32)| {
            Some(Atom { members: RoaringBitmap::deserialize_from(&members[..]).ok()?, sets: *sets })
        };
        let atoms: Vec<_> = stored.atoms.iter().map(atom).collect::<Option<_>>()?;
        let mut end = 0;
        let numbered = |space: Space| {
            end += space.len();
            (end - space.len(), space)
        };
        let (shape, precision) = (Shape { degree, order }, Bits(precision));
        Some(Self {
            size,
            criteria: Criteria { shape, precision, min_roi },
            uses_stand_ins: stored.uses_stand_ins,
            constants: atoms.iter().flat_map(|atom| &atom.members).collect(),
            cells: spaces(&atoms, &stored.cells)?.into_iter().map(numbered).collect(),
            stored_cells: stored.cells,
            atoms,
        })
    }

    /// The stored form and the number of those tuples that have a constant of `with`, and none of
    /// `without`.
    pub(crate) fn part(&self, with: &RoaringBitmap, without: &RoaringBitmap) -> (Vec<u8>, u64) {
        // Atom `i` becomes atom `2i`, and its members of `with` become atom `2i + 1`.
        let halves = |Atom { members, sets }: &Atom| {
            [members - with - without, (members & with) - without]
                .map(|members| Atom { members, sets: *sets })
        };
        let atoms: Vec<_> = self.atoms.iter().flat_map(halves).collect();
        let mut cells = Vec::new();
        for cell in &self.stored_cells {
            let mut parts = vec![Cell::new()];
            for same in cell.chunk_by(u32::eq) {
                let counts = (0..=same.len()).map(|taken| [same.len() - taken, taken]);
                let fits = |counts: &[usize; 2]| {
                    (0..2).all(|half| {
                        counts[half] as u64 <= atoms[2 * same[0] as usize + half].members.len()
                    })
                };
                let tail = |[rest, taken]: [usize; 2]| {
                    [vec![2 * same[0]; rest], vec![2 * same[0] + 1; taken]].concat()
                };
                let tails: Vec<_> = counts.filter(fits).map(tail).collect();
                parts = parts
                    .iter()
                    .flat_map(|head| tails.iter().map(|tail| [&head[..], tail].concat()))
                    .collect();
            }
            cells.extend(parts.into_iter().filter(|part| part.iter().any(|atom| atom % 2 == 1)));
        }
        (encode(&atoms, &cells, self.uses_stand_ins), count(&atoms, &cells).unwrap_or(0))
    }

    pub(crate) fn tuples(&self) -> u64 {
        self.cells.last().map_or(0, |(first, cell)| first + cell.len())
    }

    /// Whether tuples with `member` can be skipped, as those with `representative` are searched.
    pub(crate) fn stands_in(&self, representative: u32, member: u32) -> bool {
        let sets = |id: u32| {
            let atom = self.atoms.iter().find(|atom| atom.members.contains(id));
            atom.map_or(0, |atom| atom.sets)
        };
        self.uses_stand_ins && sets(member) & !sets(representative) == 0
    }

    fn walk(&self, range: Range<u64>, mut visit: impl FnMut(&Space, Range<u64>) -> Step) {
        let from = self.cells.partition_point(|(first, cell)| first + cell.len() <= range.start);
        let mut cells = self.cells[from..].iter();
        let _ = cells.try_for_each(|(first, cell)| walk(cell, *first, &range, &mut visit));
    }

    /// How many tuples from `first` on make a unit: up to `wanted`, and at least one. They need no
    /// more than `most_values` constants, unless the smallest tile does.
    pub(crate) fn cut(&self, first: u64, wanted: u64, most_values: u64) -> u64 {
        let (mut places, mut tuples, mut blocks) = (RoaringBitmap::new(), 0, 0);
        self.walk(first..first.saturating_add(wanted), |tile, part| {
            let length = part.end - part.start;
            if length < tile.len() && !is_leaf(tile) {
                return Step::Enter;
            }
            let runs = tile.factors().iter().map(|factor| factor.values.clone());
            let new = |run: Range<u32>| run.len() as u64 - places.range_cardinality(run);
            let fits = places.len() + runs.map(new).sum::<u64>() <= most_values;
            if blocks < MOST_BLOCKS && (fits || (tuples == 0 && is_leaf(tile))) {
                add_places(&mut places, tile);
                (tuples, blocks) = (tuples + length, blocks + 1);
                Step::Pass
            } else if is_leaf(tile) || blocks == MOST_BLOCKS || tuples >= length / 2 {
                // The next unit does better to start with a whole tile.
                Step::Stop
            } else {
                Step::Enter
            }
        });
        tuples
    }

    /// The constants that a range of tuples needs, and its blocks in terms of their indexes.
    pub(crate) fn tile(&self, range: Range<u64>) -> (Vec<u32>, Vec<Block>) {
        let (mut places, mut tiles) = (RoaringBitmap::new(), Vec::new());
        self.walk(range, |tile, part| {
            if part.end - part.start < tile.len() && !is_leaf(tile) {
                return Step::Enter;
            }
            add_places(&mut places, tile);
            tiles.push((tile.factors().to_vec(), part));
            Step::Pass
        });
        let factor = |Factor { values, choose }| {
            let start = places.rank(values.start) as u32 - 1;
            protocol::Factor { values: start..start + values.len() as u32, choose }
        };
        let block = |(factors, tuples): (Vec<Factor>, _)| Block {
            factors: factors.into_iter().map(factor).collect(),
            tuples,
        };
        let constant = |place: u32| self.constants[place as usize];
        (places.iter().map(constant).collect(), tiles.into_iter().map(block).collect())
    }
}
