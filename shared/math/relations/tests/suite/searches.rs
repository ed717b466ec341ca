//! Numbering tuples, and searching ranges of them.

use ramanujan_relations::{Algorithm, Factor, Isa, Searcher, Shape, Space};
use rug::Float;
use rug::rand::RandState;

use crate::{balls, criteria, float, polynomial};

fn subsets(count: u32, size: u32) -> Space {
    Space::new(vec![Factor { values: 0..count, choose: size }]).unwrap()
}

fn random_numbers(count: usize) -> Vec<Float> {
    let mut random = RandState::new();
    (0..count).map(|_| Float::with_val(2000, Float::random_bits(&mut random)) * 8 - 4).collect()
}

#[test]
fn tuples_are_numbered_in_lexicographic_order() {
    let factors = vec![Factor { values: 7..9, choose: 1 }, Factor { values: 1..7, choose: 3 }];
    let space = Space::new(factors).unwrap();
    let mut expected = Vec::new();
    for a in 7..9 {
        for b in 1..7 {
            for c in b + 1..7 {
                expected.extend((c + 1..7).map(|d| vec![a, b, c, d]));
            }
        }
    }
    assert_eq!((0..space.len()).map(|n| space.tuple(n)).collect::<Vec<_>>(), expected);
}

#[test]
fn a_vast_space_is_numbered_without_being_listed() {
    let space = subsets(1_000_000, 3);
    assert_eq!(space.len(), 166_666_166_667_000_000);
    assert_eq!(space.tuple(space.len() - 1), [999_997, 999_998, 999_999]);
    assert!(Space::new(vec![Factor { values: 0..1_000_000, choose: 5 }]).is_err());
}

#[test]
fn monomials_are_counted_as_in_the_paper() {
    let count = |degree, order, size| Shape { degree, order }.monomial_count(size);
    assert_eq!([count(2, 1, 2), count(3, 1, 3), count(6, 2, 3), count(2, 2, 2)], [4, 8, 27, 6]);
}

#[test]
fn every_kernel_finds_the_planted_pairs_and_leaves_witnesses() {
    let mut numbers = random_numbers(40);
    numbers[17] = (numbers[3].clone() * 1001 - 77) / (numbers[3].clone() * 5 + 12_345);
    numbers[39] = float(1) / &numbers[38];
    numbers[20] = numbers[0].clone() * (1_i64 << 60);
    let expected = [
        (vec![0, 20], polynomial(&[(1 << 60, &[1, 0]), (-1, &[0, 1])])),
        (
            vec![3, 17],
            polynomial(&[(5, &[1, 1]), (12_345, &[0, 1]), (-1001, &[1, 0]), (77, &[0, 0])]),
        ),
        (vec![38, 39], polynomial(&[(1, &[1, 1]), (-1, &[0, 0])])),
    ];
    let space = subsets(40, 2);
    let lanes = Isa::available().into_iter().map(|isa| (Algorithm::Pslq, isa));
    for (algorithm, isa) in lanes.chain([(Algorithm::Lll, Isa::best())]) {
        let searcher = Searcher::new(balls(&numbers), 2, criteria(2, 1, 50), &[]).unwrap();
        let searcher = searcher.with_kernel(algorithm, isa);
        let mut witnesses = Vec::new();
        let report = searcher.search(&space, 0..u64::MAX, Some(&mut witnesses));
        assert_eq!((report.searched, report.skipped, report.gave_up), (780, 0, 0));
        let found: Vec<_> =
            report.relations.into_iter().map(|(_, r)| (r.members, r.polynomial)).collect();
        assert_eq!(found, expected, "{algorithm:?} on {isa}");
        assert_eq!(witnesses.len(), 780 * searcher.witness_len());
        for (number, witness) in (0..).zip(witnesses.chunks(searcher.witness_len())) {
            assert!(searcher.check_witness(&space.tuple(number), witness), "tuple {number}");
        }
    }
}

#[test]
fn a_relation_on_twenty_seven_monomials_is_found() {
    let mut numbers = random_numbers(6);
    // Shaped like Ramanujan's formula for pi*e: 2 (x + y)^2 z = x^2 y^2 + 3.
    let (x, y) = (numbers[1].clone(), numbers[2].clone());
    numbers[4] = ((x.clone() * &y).square() + 3) / (x + y).square() / 2;
    let searcher = Searcher::new(balls(&numbers), 3, criteria(6, 2, 100), &[]).unwrap();
    let report = searcher.search(&subsets(6, 3), 0..20, None);
    let terms: [(i64, &[u32]); 5] =
        [(2, &[2, 0, 1]), (4, &[1, 1, 1]), (2, &[0, 2, 1]), (-1, &[2, 2, 0]), (-3, &[0, 0, 0])];
    let found: Vec<_> =
        report.relations.into_iter().map(|(_, r)| (r.members, r.polynomial)).collect();
    assert_eq!(found, [(vec![1, 2, 4], polynomial(&terms))]);
}

#[test]
fn a_tuple_that_contains_a_known_edge_is_skipped() {
    let known = [vec![5, 2], vec![9], vec![0, 1, 3], vec![0, 1, 4, 6]];
    let searcher =
        Searcher::new(balls(&random_numbers(20)), 3, criteria(3, 1, 30), &known).unwrap();
    let space = subsets(20, 3);
    let mut witnesses = Vec::new();
    let report = searcher.search(&space, 0..space.len(), Some(&mut witnesses));
    // With 9: 19 choose 2. With 2 and 5 but not 9: 17. And the one triple.
    assert_eq!((report.skipped, report.searched), (171 + 17 + 1, 1140 - 189));
    for (number, witness) in (0..).zip(witnesses.chunks(searcher.witness_len())) {
        let tuple = space.tuple(number);
        let contains = known.iter().any(|edge| edge.iter().all(|i| tuple.contains(i)));
        assert_eq!(witness.iter().all(|&byte| byte == 0), contains, "{tuple:?}");
        assert!(searcher.check_witness(&tuple, witness));
    }
}

/// The processor's own vectors are the reference for their imitation.
#[test]
fn an_imitated_kernel_leaves_the_trace_and_the_witnesses_of_the_real_one() {
    let mut numbers = random_numbers(14);
    numbers[3] = (numbers[2].clone() * 2 + 1) / (numbers[2].clone() + 3);
    numbers[5] = numbers[4].clone() * 7 + (numbers[6].clone() >> 90);
    numbers[7] <<= 60;
    let real = Isa::available().into_iter().filter(|isa| isa.name() != "portable");
    for (isa, (size, order, digits)) in real.flat_map(|isa| {
        [(2, 1, 50), (3, 1, 50), (2, 2, 80), (2, 4, 150), (3, 1, 10)].map(|search| (isa, search))
    }) {
        let [native, imitated] = [isa, Isa::imitating(isa.name()).unwrap()].map(|isa| {
            let criteria = criteria(size * order, order, digits);
            let searcher = Searcher::new(balls(&numbers), size as usize, criteria, &[]).unwrap();
            let (searcher, mut witnesses) =
                (searcher.with_kernel(Algorithm::Pslq, isa), Vec::new());
            (searcher.trace(&subsets(14, size), 0..200, Some(&mut witnesses)), witnesses)
        });
        assert!(native == imitated, "{isa}: {size} numbers of order {order} at {digits} digits");
    }
}
