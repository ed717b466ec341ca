//! No fast path misses a planted relation that the reference finds.
//!
//! `RAMANUJAN_PLANTED` sets the number of relations.

use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_pslq::{Algorithm, Isa, Options, find, reach};
use rug::rand::RandState;
use rug::{Float, Integer};

use crate::{MIN_ROI, random_number, screen, seeded};

/// Relations of one length and precision that share the lanes.
const GROUP: usize = 5;

#[derive(Debug)]
struct Planted {
    values: Vec<Ball>,
    relation: Vec<Integer>,
    /// The bits between the largest and the smallest value.
    spread: i32,
}

/// Dense or sparse, with any cost up to the most that the cutoff allows.
fn plant(random: &mut RandState, length: usize, precision: Bits) -> Planted {
    let most_cost = (f64::from(precision.0) / MIN_ROI) as u32 - 3;
    let most_terms = (length as u32).min(most_cost / 2);
    let terms = if random.below(2) == 0 { most_terms } else { 2 + random.below(most_terms - 1) };
    let spare = most_cost - 2 * terms;
    let spare = match random.below(3) {
        0 => spare,
        1 => random.below(spare + 1),
        _ => random.below(spare.min(terms * precision.0 / length as u32) + 1),
    };
    let mut bits = vec![1; terms as usize];
    let sharing = if random.below(4) == 0 { 1 + random.below(terms) } else { terms };
    for _ in 0..spare {
        bits[random.below(sharing) as usize] += 1;
    }

    let working = precision.0 + 512;
    // A term far below the largest hides in its error, and no search could tell its coefficient.
    // The numbers outside the relation may have any size.
    let spread = [0, 0, 6, precision.0 / 8, precision.0 / 4][random.below(5) as usize];
    let outside = [spread, spread, 60, 200][random.below(4) as usize];
    let mut values: Vec<Float> =
        (0..length).map(|_| random_number(random, working, outside) >> (outside / 2)).collect();
    let mut relation = vec![Integer::new(); length];
    let mut places: Vec<usize> = (0..length).collect();
    let mut solved = 0;
    for bits in bits {
        solved = places.swap_remove(random.below(places.len() as u32) as usize);
        values[solved] = random_number(random, working, spread) >> (spread / 2);
        let size = (Integer::from(1) << (bits - 1))
            + Integer::from(Integer::random_bits(bits - 1, random));
        relation[solved] = if random.below(2) == 0 { size } else { -size };
    }
    values[solved] *= 0;
    let sum =
        values.iter().zip(&relation).fold(Float::new(working), |sum, (x, c)| sum + x.clone() * c);
    values[solved] = -sum / &relation[solved];

    let content = relation.iter().fold(Integer::new(), |gcd, c| gcd.gcd(c));
    let sign = relation.iter().find(|c| !c.is_zero()).unwrap().clone().signum();
    let exponents = || values.iter().map(|v| v.get_exp().unwrap());
    // Each midpoint is really off, by up to half its radius.
    let mut blur = |x: &Float| {
        let error = (x * random_number(random, 64, 0)) >> (precision.0 + 2);
        Ball::with_accuracy(Float::with_val(precision.0 + 32, x + &error), precision)
    };
    Planted {
        spread: exponents().max().unwrap() - exponents().min().unwrap(),
        relation: relation.into_iter().map(|c| c / &content * &sign).collect(),
        values: values.iter().map(&mut blur).collect(),
    }
}

#[derive(Debug, Default)]
struct Tally {
    planted: usize,
    found_by_all: usize,
    within_reach: usize,
    beyond_the_reference_too: usize,
    faults: Vec<String>,
}

fn check_group(seed: u64, length: usize, tally: &mut Tally) {
    let random = &mut seeded(seed);
    // The reference takes seconds where both the length and the precision are large.
    let choices = if length <= 8 { &[20, 30, 50, 50, 100, 500][..] } else { &[30, 50, 100, 150] };
    let precision = Digits(choices[random.below(choices.len() as u32) as usize]).to_bits();
    let cases: Vec<Planted> = (0..GROUP).map(|_| plant(random, length, precision)).collect();
    let vectors: Vec<Vec<Ball>> = cases.iter().map(|case| case.values.clone()).collect();
    let isas = Isa::available();
    let screened: Vec<_> = isas.iter().map(|&isa| screen(&vectors, precision, isa)).collect();

    for (at, case) in cases.iter().enumerate() {
        let norm =
            Float::with_val(64, case.relation.iter().map(|c| c.clone().square()).sum::<Integer>())
                .sqrt();
        let describe = |fault: &str| {
            let bits: Vec<u32> = case.relation.iter().map(Integer::significant_bits).collect();
            format!(
                "{fault}: seed {seed}, case {at}, {precision}, spread {}, bits {bits:?}",
                case.spread
            )
        };
        let mut finds = |algorithm, isa| {
            let options = Options { algorithm, isa, ..Options::new(precision, MIN_ROI) };
            let solution = find(&case.values, &options).unwrap();
            if solution.norm_bound > norm {
                tally.faults.push(describe(&format!("{algorithm:?} gives a false bound")));
            }
            match solution.relation {
                Some(other) if other != case.relation => {
                    tally.faults.push(describe(&format!("{algorithm:?} finds {other:?}")));
                    false
                }
                found => found.is_some(),
            }
        };
        let mut missed = Vec::new();
        for (&isa, lanes) in isas.iter().zip(&screened) {
            if lanes.as_ref().is_some_and(|lanes| lanes[at].is_some()) {
                missed.push(format!("{isa} lanes"));
            }
            for algorithm in [Algorithm::Pslq, Algorithm::Blocks, Algorithm::Lll] {
                if !finds(algorithm, isa) {
                    missed.push(format!("{isa} {algorithm:?}"));
                }
            }
        }
        let promised = norm.to_f64().log2() < reach(length, precision);
        if missed.is_empty() {
            tally.found_by_all += 1;
        } else if promised {
            tally.faults.push(describe(&format!("within reach, but missed by {missed:?}")));
        } else if finds(Algorithm::Reference, Isa::best()) {
            tally.faults.push(describe(&format!("found by the reference, not by {missed:?}")));
        } else {
            tally.beyond_the_reference_too += 1;
        }
        tally.planted += 1;
        tally.within_reach += usize::from(promised);
    }
}

#[test]
fn fast_paths_find_every_planted_relation_that_the_reference_finds() {
    let total = std::env::var("RAMANUJAN_PLANTED").map_or(3000, |n| n.parse().unwrap());
    // Short vectors are what searches are made of, and long ones are slow in the reference.
    let weight = |length: usize| (length.max(4) as f64).powi(-3);
    let sum: f64 = (2..=30).map(weight).sum();
    let mut tally = Tally::default();
    for length in 2..=30 {
        let groups = (f64::from(total) * weight(length) / sum / GROUP as f64).ceil() as u64;
        for group in 0..groups {
            check_group(group * 100 + length as u64, length, &mut tally);
        }
    }
    tally.faults.dedup();
    println!("{tally:#?}");
    assert!(tally.faults.is_empty(), "{} faults", tally.faults.len());
    assert!(tally.found_by_all > tally.planted / 2);
}

#[test]
fn the_reference_finds_short_planted_relations() {
    let precision = Digits(50).to_bits();
    let options = Options { algorithm: Algorithm::Reference, ..Options::new(precision, MIN_ROI) };
    let mut tried = 0;
    for seed in 0..400 {
        let length = 2 + seed as usize % 7;
        let case = plant(&mut seeded(seed), length, precision);
        let short = |c: &Integer| c.significant_bits() <= 90 / length as u32;
        if case.spread <= 16 && case.relation.iter().all(short) {
            assert_eq!(
                find(&case.values, &options).unwrap().relation,
                Some(case.relation),
                "{seed}"
            );
            tried += 1;
        }
    }
    assert!(tried > 50);
}

#[test]
fn a_relation_is_found_beside_numbers_whose_errors_are_larger_than_its_terms() {
    let mut tally = Tally::default();
    for seed in [508, 718] {
        check_group(seed, seed as usize % 100, &mut tally);
    }
    assert_eq!(tally.faults, [""; 0]);
}

#[test]
fn the_references_bound_holds_on_numbers_of_very_different_sizes() {
    let mut tally = Tally::default();
    for seed in [116_004, 150_604, 23_506, 58_806, 67_607] {
        check_group(seed, seed as usize % 100, &mut tally);
    }
    assert_eq!(tally.faults, [""; 0]);
}
