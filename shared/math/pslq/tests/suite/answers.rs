//! The answers on known numbers, and on numbers with no relation.

use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_pslq::{Algorithm, Error, Isa, Options, Outcome, Solution, find, reach};
use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

use crate::{MIN_ROI, random_vector, screen, seeded};

const ALGORITHMS: [Algorithm; 4] =
    [Algorithm::Pslq, Algorithm::Blocks, Algorithm::Lll, Algorithm::Reference];

fn float(n: u32) -> Float {
    Float::with_val(4000, n)
}

fn solve(numbers: &[Float], digits: u32, algorithm: Algorithm) -> Solution {
    let precision = Digits(digits).to_bits();
    let values: Vec<Ball> = numbers.iter().map(|x| Ball::exact(x.clone())).collect();
    find(&values, &Options { algorithm, ..Options::new(precision, MIN_ROI) }).unwrap()
}

#[test]
fn machins_formula_is_found() {
    let pi = Float::with_val(4000, Constant::Pi);
    let numbers = [pi, float(5).recip().atan(), float(239).recip().atan()];
    for algorithm in ALGORITHMS {
        assert_eq!(solve(&numbers, 30, algorithm).relation.unwrap(), [1, -16, 4]);
    }
}

#[test]
fn a_minimal_polynomial_is_found() {
    let x = float(3).root(3) - float(2).sqrt();
    let powers: Vec<Float> = (0..=6_u32).map(|k| x.clone().pow(k)).collect();
    // (x^3 + 6x - 3)^2 = 2 (3x^2 + 2)^2
    for algorithm in ALGORITHMS {
        assert_eq!(solve(&powers, 40, algorithm).relation.unwrap(), [1, -36, 12, -6, -6, 0, 1]);
    }
}

#[test]
fn a_near_miss_is_no_relation_once_there_are_digits_to_tell() {
    let nearly = (Float::with_val(4000, Constant::Pi) * float(163).sqrt()).exp();
    for algorithm in ALGORITHMS {
        let solution = solve(&[nearly.clone(), float(1)], 60, algorithm);
        assert_eq!(solution.relation, None, "{algorithm:?}");
    }
}

#[test]
fn a_tiny_number_is_not_taken_for_zero() {
    let tiny = Float::with_val(4000, Constant::Pi) >> 400_u32;
    for algorithm in ALGORITHMS {
        assert_eq!(solve(&[float(1), float(2).sqrt(), tiny.clone()], 50, algorithm).relation, None);
    }
}

#[test]
fn random_numbers_have_no_relation_below_the_promised_norm() {
    let random = &mut seeded(1);
    for (length, digits) in [(2, 20), (4, 50), (8, 50), (16, 100), (27, 150), (70, 300)] {
        let precision = Digits(digits).to_bits();
        for algorithm in [Algorithm::Pslq, Algorithm::Blocks, Algorithm::Lll] {
            let values = random_vector(random, length, precision, 2);
            let options = Options { algorithm, ..Options::new(precision, MIN_ROI) };
            let solution = find(&values, &options).unwrap();
            assert_eq!(solution.outcome, Outcome::NoneBelow, "{length} {algorithm:?}");
            assert!(solution.norm_bound.log2() >= reach(length, precision));
        }
    }
}

#[test]
fn too_few_digits_are_told_apart_from_no_relation() {
    let values = random_vector(&mut seeded(2), 30, Bits(30), 0);
    assert_eq!(
        find(&values, &Options::new(Bits(30), 4.0)).unwrap().outcome,
        Outcome::OutOfPrecision
    );
}

#[test]
fn lanes_clear_nearly_all_random_vectors() {
    let random = &mut seeded(3);
    for (length, digits) in
        [(2, 50), (3, 20), (4, 20), (4, 50), (4, 500), (8, 20), (8, 50), (11, 100), (27, 50)]
    {
        let precision = Digits(digits).to_bits();
        let vectors: Vec<_> =
            (0..99).map(|_| random_vector(random, length, precision, 4)).collect();
        for isa in Isa::available() {
            let cleared = screen(&vectors, precision, isa).unwrap().iter().flatten().count();
            assert!(cleared >= 95, "{cleared} at length {length}, {digits} digits, {isa}");
        }
    }
}

#[test]
fn unusable_vectors_are_refused() {
    let one = || Ball::exact(float(1));
    let refusal = |values: &[Ball]| find(values, &Options::new(Bits(100), MIN_ROI)).unwrap_err();
    assert_eq!(refusal(&[one()]), Error::Length(1));
    assert_eq!(refusal(&vec![one(); 513]), Error::Length(513));
    assert_eq!(refusal(&[one(), Ball::new(float(1), &float(2))]), Error::Zero(2));
    assert!(matches!(refusal(&[one(), Ball::exact(float(1) << 100_000_u32)]), Error::Spread(_)));
}
