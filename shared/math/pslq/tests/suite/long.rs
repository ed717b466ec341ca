//! Long vectors, and several vectors with one relation.
//!
//! `RAMANUJAN_LENGTH_STEP=1` plants a relation on every length from 2 to 300.

use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{Algorithm, Error, Isa, Options, Outcome, find_shared, judge, judge_shared};
use rug::rand::RandState;
use rug::{Float, Integer};

use crate::{random_number, random_vector, seeded};

/// Coprime, with a positive first entry and none that is zero.
fn relation(random: &mut RandState, length: usize, bits: u32) -> Vec<Integer> {
    let mut entry = |at| match at {
        0 => Integer::from(1),
        _ => Integer::from(1 + random.below(1 << bits)) * [-1, 1][random.below(2) as usize],
    };
    (0..length).map(&mut entry).collect()
}

fn vector_with(
    random: &mut RandState,
    relation: &[Integer],
    precision: Bits,
    spread: u32,
) -> Vec<Ball> {
    let working = precision.0 + 2 * spread + 200;
    let mut numbers =
        Vec::from_iter(relation[1..].iter().map(|_| random_number(random, working, spread)));
    let sum = numbers
        .iter()
        .zip(&relation[1..])
        .fold(Float::new(working), |sum, (x, c)| sum + x.clone() * c);
    numbers.insert(0, -sum);
    numbers.into_iter().map(|x| Ball::with_accuracy(x, precision)).collect()
}

fn norm(relation: &[Integer]) -> Float {
    Float::with_val(64, relation.iter().map(|c| c.clone().square()).sum::<Integer>()).sqrt()
}

fn options(precision: Bits) -> Options<'static> {
    Options::new(precision, 1.2)
}

#[test]
fn a_relation_is_found_on_any_length_and_no_bound_passes_it() {
    let step = std::env::var("RAMANUJAN_LENGTH_STEP").map_or(43, |n| n.parse().unwrap());
    for length in (2..=300).rev().step_by(step) {
        let random = &mut seeded(length as u64);
        let (bits, spread) = (1 + random.below(20), [0, 0, 20, 300][random.below(4) as usize]);
        let each = 1.25 * f64::from(bits + 2) + 4.0 + 0.04 * length as f64;
        let precision = Bits((each * length as f64) as u32 + spread + 30);
        let planted = relation(random, length, bits);
        let vectors = [vector_with(random, &planted, precision, spread)];
        let found = find_shared(&vectors, &options(precision), 2).unwrap();
        assert_eq!(
            found.relation.as_ref(),
            Some(&planted),
            "{length} numbers, {bits} bits, spread {spread}"
        );
        assert!(found.norm_bound <= norm(&planted), "{length} numbers");

        // A run that passes the relation over ends with it in its basis, where the bound is tightest.
        if length % 3 == 0 {
            let refused = Options { accept: Some(&|_| false), ..options(precision) };
            let bound = find_shared(&vectors, &refused, 2).unwrap().norm_bound;
            assert!(
                bound <= norm(&planted) && bound > norm(&planted) / 64,
                "{length} numbers: {bound}"
            );
        }
    }
}

#[test]
fn sizes_in_a_staircase_or_with_gaps_do_not_stall_a_run() {
    let precision = Bits(700);
    for (seed, length, spread) in [(1, 40, 3000), (2, 20, 7000), (3, 70, 900), (4, 17, 100)] {
        let mut values = random_vector(&mut seeded(seed), length, precision, spread);
        values[1] = &values[0] + &Ball::exact(values[0].mid().clone() >> 450);
        let options = Options {
            algorithm: Algorithm::Blocks,
            accept: Some(&|_| false),
            ..options(precision)
        };
        assert_ne!(find_shared(&[values], &options, 1).unwrap().outcome, Outcome::GaveUp, "{seed}");
    }
}

#[test]
fn the_basis_is_the_same_with_any_threads_and_with_imitated_instructions() {
    let precision = Bits(1500);
    let vectors = [random_vector(&mut seeded(5), 130, precision, 4)];
    let run = |isa, threads| {
        find_shared(&vectors, &Options { isa, ..options(precision) }, threads).unwrap().first_row
    };
    for isa in Isa::available() {
        assert_eq!(run(isa, 1), run(Isa::imitating(isa.name()).unwrap_or(isa), 3), "{isa}");
    }
}

#[test]
fn several_vectors_give_a_relation_that_each_is_too_short_for() {
    for (length, count, precision) in [(3, 2, 50), (20, 4, 160), (60, 30, 64), (12, 40, 50)] {
        let (random, precision) = (&mut seeded(length as u64), Bits(precision));
        let planted = relation(random, length, 20);
        let vectors =
            Vec::from_iter((0..count).map(|_| vector_with(random, &planted, precision, 3)));
        assert_ne!(
            find_shared(&vectors[..1], &options(precision), 1).unwrap().relation.as_ref(),
            Some(&planted)
        );
        let found = find_shared(&vectors, &options(precision), 1).unwrap();
        assert_eq!(found.relation, Some(planted), "{length} numbers");
    }
}

#[test]
fn a_relation_on_one_vector_alone_is_not_shared() {
    let (random, precision) = (&mut seeded(7), Bits(300));
    let planted = relation(random, 6, 4);
    let vectors =
        [vector_with(random, &planted, precision, 0), random_vector(random, 6, precision, 0)];
    assert_eq!(find_shared(&vectors, &options(precision), 1).unwrap().relation, None);
}

#[test]
fn a_vector_that_repeats_others_adds_no_evidence() {
    let (random, precision) = (&mut seeded(8), Bits(200));
    let planted = relation(random, 9, 10);
    let [first, second] = [(); 2].map(|()| vector_with(random, &planted, precision, 0));
    let factor = Ball::exact(random_number(random, 400, 30));
    let mixed = first.iter().zip(&second).map(|(x, y)| &(x * &factor) + y).collect();
    let alone = judge(&planted, &first).precision.0;
    let shared = |vectors: &[Vec<Ball>]| judge_shared(&planted, vectors).precision.0;
    assert!((alone..=alone + 2).contains(&shared(&[first.clone(), first.clone(), first.clone()])));
    assert!((380..=400).contains(&shared(&[first.clone(), second.clone()])));
    assert!(shared(&[first, mixed, second]) <= 400);
}

#[test]
fn a_number_may_be_zero_in_some_vectors_but_not_in_all() {
    let vector = |numbers: &[i32]| {
        Vec::from_iter(numbers.iter().map(|&n| Ball::exact(Float::with_val(32, n))))
    };
    let run = |vectors: &[Vec<Ball>]| {
        find_shared(vectors, &options(Bits(100)), 1).map(|found| found.relation)
    };
    assert_eq!(run(&[vector(&[1, 0, 3]), vector(&[0, 1, 5])]).unwrap().unwrap(), [3, 5, -1]);
    assert_eq!(run(&[vector(&[1, 0, 3]), vector(&[2, 0, 5])]), Err(Error::Zero(2)));
    assert_eq!(run(&[vector(&[1, 2, 3]), vector(&[2, 5])]), Err(Error::Ragged(3, 2)));
}

#[test]
fn the_error_of_a_zero_does_not_set_the_depth() {
    let (random, precision) = (&mut seeded(9), Bits(60));
    let mut vectors = [(); 2].map(|()| random_vector(random, 3, precision, 0));
    let mut with_zero = |exponent: i32| {
        vectors[1][0] = Ball::new(Float::new(32), &(Float::with_val(32, 1) << exponent));
        find_shared(&vectors, &options(precision), 1).map(|found| found.outcome)
    };
    assert_eq!(with_zero(-300_000_000), Ok(Outcome::NoneBelow));
    assert!(matches!(with_zero(300_000_000), Err(Error::Spread(_))));
}
