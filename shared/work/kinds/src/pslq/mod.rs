//! The first kind of work: PSLQ on tuples of the library's constants.
//!
//! The sets of a batch may overlap each other and those of earlier batches. So their constants are
//! sorted into *atoms*, whose members are all in the same sets. A *cell* takes a fixed number of
//! constants from each of some atoms. It lies wholly inside or outside any of the batches, and no
//! tuple is in two cells. A batch's tuples are those of its cells, and the [`Layout`] numbers them.

mod cells;
pub(crate) mod convert;
mod known;
mod layout;
pub(crate) mod search;
mod tiles;

use std::ops::Range;

pub use cells::Cells;
pub use layout::Layout;
use ramanujan_numbers::Bits;
use ramanujan_protocol::{AnyUnit, Claim, Unit, UnitDigest, UnitId, Value, limits};
use ramanujan_relations::{Algorithm, Isa, Relation};
pub use ramanujan_relations::{Criteria, Shape, tuple_seconds};
pub(crate) use search::Pslq;

use self::known::Skipped;
use crate::{Error, Failure, Fault, Harvest, Kind, Library, Price};

/// What a unit's values may take, compressed. With its known edges it then stays under 1 MB.
const VALUE_BYTES: u64 = 800_000;
/// Values are this much more accurate than the search, so that their products still are as much.
const GUARD_BITS: u32 = 16;
/// The tuples in a group of any kernel divide this.
const WIDEST_LANES: u64 = 8;

/// How many values a unit of this precision may hold.
fn most_values(precision: Bits) -> u64 {
    // Beside the accurate bits: a byte of guard bits, the sign, and a compressed header.
    let each = u64::from(precision.0 + GUARD_BITS) / 8 + 6;
    (VALUE_BYTES / each).min(limits::VALUES as u64)
}

impl Kind for Pslq {
    const NAME: &'static str = Unit::WORK;
    type Space = Layout;
    type Unit = Unit;

    fn space(plan: &[u8]) -> Option<(Layout, Price)> {
        let layout = Layout::read(plan)?;
        let item_seconds = search::tuple_cost(layout.criteria, layout.size);
        let price = Price { items: layout.tuples(), item_seconds };
        Some((layout, price))
    }

    fn cut(layout: &Layout, first: u64, wanted: u64) -> u64 {
        layout.cut(first, wanted, most_values(layout.criteria.precision))
    }

    fn unit(
        layout: &Layout,
        id: UnitId,
        items: Range<u64>,
        library: &mut dyn Library,
    ) -> Result<Unit, Failure> {
        let Criteria { shape, precision, min_roi } = layout.criteria;
        let (constants, blocks) = layout.tile(items);
        let mut known = Skipped::among(library, layout, &constants)?;
        let accuracy = Bits(precision.0 + GUARD_BITS);
        let found =
            library.values(&constants, accuracy, &|with, without| layout.part(with, without))?;
        let values = (0..).zip(found).map(|(index, value)| {
            value.unwrap_or_else(|| {
                known.edges.push(vec![index]);
                Value { mantissa: 1.into(), exponent: 0, accuracy: accuracy.0 }
            })
        });
        Ok(Unit {
            id,
            size: layout.size,
            degree: shape.degree,
            order: shape.order,
            precision: precision.0,
            min_roi,
            values: values.collect(),
            known: known.edges,
            classes: known.classes,
            blocks,
        })
    }

    fn price(unit: &Unit) -> Price {
        let item_seconds = search::tuple_cost(search::criteria(unit), unit.size);
        Price { items: unit.tuples(), item_seconds }
    }

    fn digest(unit: &Unit, _: &AnyUnit) -> UnitDigest {
        unit.digest()
    }

    fn prepare(unit: &Unit, kernel: Option<&str>) -> Result<Self, Error> {
        Self::with_kernel(unit, kernel)
    }

    fn newer_kernel(unit: &Unit, labelled: &AnyUnit) -> Option<&'static str> {
        let monomials = search::criteria(unit).shape.monomial_count(unit.size as usize);
        let gains = Algorithm::fastest(monomials as usize) == Algorithm::Blocks;
        search::block_kernel(Isa::best()).filter(|_| gains && labelled.takes_blocks())
    }

    fn kernel(&self) -> &'static str {
        self.kernel
    }

    fn grain(&self) -> u64 {
        if self.searcher.has_lanes() { WIDEST_LANES } else { 1 }
    }

    fn run(&self, positions: Range<u64>) -> Harvest {
        self.search(positions, None)
    }

    fn judge(&self, claim: &Claim) -> Result<Option<Relation>, Fault> {
        self.relation(claim).map(Some)
    }
}

#[cfg(test)]
mod tests {
    use ramanujan_numbers::Ball;
    use ramanujan_protocol::{Block, Certificate, Factor, SecretKey, UnitSigner};
    use rand::prelude::*;
    use rug::integer::Order;
    use rug::{Float, Integer};

    use super::known::INDEXES;
    use super::*;

    #[test]
    fn the_fullest_unit_is_under_a_megabyte() {
        let (key, random) = (SecretKey::from_seed([1; 32]), &mut StdRng::seed_from_u64(1));
        let signer =
            UnitSigner::new(key.clone(), Certificate::issue(&key, key.public(), 1)).unwrap();
        for precision in [34, 167, 3322] {
            let (count, accuracy) = (most_values(Bits(precision)) as u32, precision + GUARD_BITS);
            let value = |_| {
                let digits: Vec<u64> = (0..accuracy / 64 + 2).map(|_| random.random()).collect();
                let mid = Float::with_val(2 * accuracy, Integer::from_digits(&digits, Order::Lsf));
                crate::to_value(&Ball::exact(mid >> random.random_range(0..16)), Bits(accuracy))
            };
            let values = (0..count).map(value).collect::<Result<_, _>>().unwrap();
            let edge = |_| vec![random.random_range(0..count), random.random_range(0..count)];
            let unit = Unit {
                id: UnitId(1),
                size: 2,
                degree: 2,
                order: 1,
                precision,
                min_roi: 2.0,
                values,
                known: (0..INDEXES / 2).map(edge).collect(),
                classes: Vec::new(),
                blocks: vec![Block {
                    factors: vec![Factor { values: 0..count, choose: 2 }],
                    tuples: 0..1,
                }],
            };
            let bytes = signer.sign(&unit).unwrap().len();
            assert!((500_000..1_000_000).contains(&bytes), "{bytes} bytes at {precision} bits");
        }
    }
}
