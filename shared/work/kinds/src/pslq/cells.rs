//! The tuples that one product of sets has and some others lack, as cells.

use std::collections::BTreeSet;

use roaring::RoaringBitmap;

/// Bounds the time to plan a batch, and the size of its plan.
const MOST_CELLS: usize = 20_000;
const MOST_ATOMS: usize = 2_000;

/// The atom of each constant of a tuple, in ascending order.
pub(super) type Cell = Vec<u32>;

/// Constants that are all in the same sets.
pub(super) struct Atom {
    pub(super) members: RoaringBitmap,
    /// Bit `i` says whether they are in the batch's set `i`.
    pub(super) sets: u32,
}

/// The tuples of a new batch, and those of its product that earlier batches have.
pub struct Cells {
    pub(super) atoms: Vec<Atom>,
    /// The cells that no earlier product has.
    pub(super) new: Vec<Cell>,
    /// The others, each with the place in the list of an earlier product that has it.
    pub(super) covered: Vec<(Cell, usize)>,
}

impl Cells {
    /// Divides the product of `sets`, unless that takes too many cells. No product has over 32 sets.
    pub fn new(sets: &[RoaringBitmap], earlier: &[Vec<RoaringBitmap>]) -> Option<Self> {
        let mut parts = vec![sets.iter().fold(RoaringBitmap::new(), |all, set| all | set)];
        for set in sets.iter().chain(earlier.iter().flatten()) {
            let halves = parts.iter().flat_map(|part| [part & set, part - set]);
            parts = halves.filter(|half| !half.is_empty()).collect();
            if parts.len() > MOST_ATOMS {
                return None;
            }
        }
        let own = memberships(&parts, sets);
        let others: Vec<_> = earlier.iter().map(|sets| memberships(&parts, sets)).collect();
        let atoms: Vec<_> =
            parts.into_iter().zip(own).map(|(members, sets)| Atom { members, sets }).collect();

        let (mut new, mut covered) = (Vec::new(), Vec::new());
        for cell in all_cells(&atoms, sets.len())? {
            match others.iter().position(|memberships| is_in_product(&cell, memberships)) {
                Some(product) => covered.push((cell, product)),
                None => new.push(cell),
            }
        }
        Some(Self { atoms, new, covered })
    }

    /// The places in the list of the earlier products that have some of the tuples.
    pub fn relies_on(&self) -> BTreeSet<usize> {
        self.covered.iter().map(|&(_, product)| product).collect()
    }
}

/// For each atom, the sets that it is in.
fn memberships(atoms: &[RoaringBitmap], sets: &[RoaringBitmap]) -> Vec<u32> {
    let of = |atom: &RoaringBitmap| {
        let holding =
            (0..).zip(sets).filter(|(_, set)| atom.min().is_some_and(|id| set.contains(id)));
        holding.fold(0, |bits, (at, _): (u32, _)| bits | 1 << at)
    };
    atoms.iter().map(of).collect()
}

fn all_cells(atoms: &[Atom], size: usize) -> Option<BTreeSet<Cell>> {
    let mut cells = BTreeSet::from([Cell::new()]);
    for set in 0..size {
        let choices: Vec<_> =
            (0..).zip(atoms).filter(|(_, atom)| atom.sets >> set & 1 == 1).collect();
        for cell in std::mem::take(&mut cells) {
            for &(index, atom) in &choices {
                let taken = cell.iter().filter(|&&other| other == index).count();
                if (taken as u64) < atom.members.len() {
                    let mut longer = cell.clone();
                    longer.insert(cell.partition_point(|&other| other < index), index);
                    cells.insert(longer);
                }
            }
            if cells.len() > MOST_CELLS {
                return None;
            }
        }
    }
    Some(cells)
}

/// Whether each constant of the cell can be given a set of its own: a bipartite matching.
fn is_in_product(cell: &Cell, memberships: &[u32]) -> bool {
    fn seat(atom: u32, memberships: &[u32], seats: &mut [Option<u32>], tried: &mut u32) -> bool {
        for set in 0..seats.len() {
            if (memberships[atom as usize] & !*tried) >> set & 1 == 1 {
                *tried |= 1 << set;
                if seats[set].is_none_or(|other| seat(other, memberships, seats, tried)) {
                    seats[set] = Some(atom);
                    return true;
                }
            }
        }
        false
    }
    let mut seats = vec![None; cell.len()];
    cell.iter().all(|&atom| seat(atom, memberships, &mut seats, &mut 0))
}
