//! The numbering of tuples, against listing them all.

use std::collections::BTreeSet;
use std::ops::Range;

use ramanujan_numbers::Bits;
use ramanujan_relations::{Factor, Space};
use rand::prelude::*;
use roaring::RoaringBitmap as ConstantSet;

use crate::pslq::{Cells, Criteria, Layout, Shape};

type Tuple = Vec<u32>;

/// Every unordered tuple of distinct constants, one from each set.
fn listed(sets: &[ConstantSet]) -> BTreeSet<Tuple> {
    sets.iter().fold(BTreeSet::from([Tuple::new()]), |starts, set| {
        let mut tuples = BTreeSet::new();
        for start in starts {
            for id in set.iter().filter(|id| !start.contains(id)) {
                let mut tuple = [&start[..], &[id]].concat();
                tuple.sort_unstable();
                tuples.insert(tuple);
            }
        }
        tuples
    })
}

fn laid_out(sets: &[ConstantSet], earlier: &[Vec<ConstantSet>]) -> (Layout, u64) {
    let (stored, tuples, _) = Cells::new(sets, earlier).unwrap().lay_out(true).unwrap();
    (read(sets.len(), &stored), tuples)
}

fn read(size: usize, stored: &[u8]) -> Layout {
    let criteria =
        Criteria { shape: Shape { degree: 2, order: 1 }, precision: Bits(167), min_roi: 2.0 };
    Layout::read(&Layout::plan(size as u32, criteria, stored)).unwrap()
}

/// The tuples of a unit, as a client reads them.
fn tuples_in(layout: &Layout, range: Range<u64>) -> Vec<Tuple> {
    let (constants, blocks) = layout.tile(range);
    let mut tuples = Vec::new();
    for block in blocks {
        let factors =
            block.factors.into_iter().map(|f| Factor { values: f.values, choose: f.choose });
        let space = Space::new(factors.collect()).unwrap();
        for number in block.tuples {
            let indexes = space.tuple(number).into_iter();
            let mut tuple: Tuple = indexes.map(|at| constants[at as usize]).collect();
            tuple.sort_unstable();
            tuples.push(tuple);
        }
    }
    tuples
}

fn random_product(random: &mut StdRng, size: usize) -> Vec<ConstantSet> {
    let library = [400, 130, 40, 14][size - 1];
    let mut sets: Vec<ConstantSet> = Vec::new();
    for _ in 0..size {
        let share = *[0.05, 0.5, 0.95, 1.0].choose(random).unwrap();
        let fresh = (1..=library).filter(|_| random.random_bool(share)).collect();
        let repeated = sets.last().filter(|_| random.random_bool(0.4)).cloned();
        sets.push(repeated.unwrap_or(fresh));
    }
    sets
}

#[test]
fn units_hold_each_new_tuple_exactly_once() {
    for seed in 0..60 {
        let random = &mut StdRng::seed_from_u64(seed);
        let size = 1 + seed as usize % 4;
        let sets = random_product(random, size);
        let earlier: Vec<_> = (0..seed % 3).map(|_| random_product(random, size)).collect();
        let expected = earlier.iter().fold(listed(&sets), |left, sets| &left - &listed(sets));

        let (layout, count) = laid_out(&sets, &earlier);
        let mut found = Vec::new();
        while (found.len() as u64) < count {
            let (first, wanted) = (found.len() as u64, random.random_range(1..3000));
            let length = layout.cut(first, wanted, random.random_range(1..200));
            assert!((1..=wanted).contains(&length), "seed {seed}: {length} of {wanted}");
            found.extend(tuples_in(&layout, first..first + length));
        }
        found.sort();
        assert!(found.iter().eq(&expected), "seed {seed}: {} of {}", found.len(), expected.len());

        let [with, without] = [[2, 5, 9], [3, 9, 11]].map(ConstantSet::from);
        let has = |tuple: &Tuple, set: &ConstantSet| tuple.iter().any(|id| set.contains(*id));
        let (stored, count) = layout.part(&with, &without);
        let mut part = tuples_in(&read(size, &stored), 0..count);
        part.sort();
        found.retain(|tuple| has(tuple, &with) && !has(tuple, &without));
        assert_eq!(part, found, "seed {seed}: the part with some constants");
    }
}

#[test]
fn a_unit_of_a_huge_batch_has_many_tuples_on_few_constants() {
    let set = |ids: Range<u32>| ids.collect::<ConstantSet>();
    let (layout, count) = laid_out(&[set(0..1_500_000), set(0..1_500_000)], &[]);
    assert_eq!(count, 1_500_000 * 1_499_999 / 2);
    let random = &mut StdRng::seed_from_u64(1);
    for _ in 0..5 {
        let (start, units) = (random.random_range(0..count / 2), 8);
        let mut first = start;
        for _ in 0..units {
            let length = layout.cut(first, u64::MAX, 20_000);
            assert!(layout.tile(first..first + length).0.len() <= 20_000);
            first += length;
        }
        // A square tile of 20,000 constants would have 10^8 pairs.
        assert!((first - start) / units > 25_000_000, "{} from {start}", (first - start) / units);
    }
}

#[test]
fn the_order_of_tuples_is_fixed() {
    // 0..40 is halved. First come the 190 pairs of the lower half, then the 400 mixed ones.
    let (layout, _) = laid_out(&[(0..40).collect(), (0..40).collect()], &[]);
    assert_eq!(tuples_in(&layout, 189..192), [[18, 19], [0, 20], [0, 21]]);
    assert_eq!(tuples_in(&layout, 589..591), [[19, 39], [20, 21]]);
}
