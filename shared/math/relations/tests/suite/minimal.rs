//! A tuple gives its minimal relations, and nothing that only seems to hold.

use ramanujan_numbers::{Ball, Bits};
use ramanujan_relations::{Polynomial, find_relations};
use rug::Float;

use crate::{balls, criteria, float, pi, polynomial};

fn found(numbers: &[Float], degree: u32, order: u32) -> Vec<(Vec<usize>, Polynomial)> {
    let finding = find_relations(&balls(numbers), &criteria(degree, order, 150)).unwrap();
    finding.relations.into_iter().map(|r| (r.members, r.polynomial)).collect()
}

#[test]
fn a_multiple_of_a_relation_is_reduced_to_it() {
    let square_root = polynomial(&[(1, &[2]), (-2, &[0])]);
    assert_eq!(found(&[float(2).sqrt()], 6, 6), [(vec![0], square_root.clone())]);
    assert_eq!(found(&[pi(), float(2).sqrt()], 4, 3), [(vec![1], square_root)]);
}

#[test]
fn a_constant_that_plays_no_part_is_left_out() {
    let moebius = polynomial(&[(1, &[1, 1]), (4, &[0, 1]), (-3, &[1, 0]), (-1, &[0, 0])]);
    let image = (pi() * 3 + 1) / (pi() + 4);
    assert_eq!(found(&[pi(), float(1).exp(), image], 3, 1), [(vec![0, 2], moebius)]);
}

#[test]
fn a_tuple_gives_all_of_its_relations() {
    let phi: Float = (float(5).sqrt() + 1) / 2;
    let expected = [
        (vec![0], polynomial(&[(1, &[2]), (-1, &[1]), (-1, &[0])])),
        (vec![1], polynomial(&[(1, &[2]), (-5, &[0])])),
        (vec![0, 1], polynomial(&[(2, &[1, 0]), (-1, &[0, 1]), (-1, &[0, 0])])),
    ];
    assert_eq!(found(&[phi, float(5).sqrt()], 2, 2), expected);
}

#[test]
fn a_tiny_value_gives_no_relation() {
    let tiny = Float::with_val(200, Float::parse("1.2345678901e-40").unwrap());
    let known_to_fifty_places = Ball::new(tiny, &Float::with_val(32, 1e-50));
    assert_eq!(
        find_relations(&[known_to_fifty_places], &criteria(2, 2, 50)).unwrap().relations,
        []
    );
}

#[test]
fn a_power_of_a_small_difference_is_not_zero() {
    let near_one = Ball::with_accuracy(float(1) + (pi() >> 100), Bits(166));
    assert!(!polynomial(&[(1, &[2]), (-2, &[1]), (1, &[0])]).judge(&[near_one]).holds);
}

#[test]
fn precision_is_capped_by_the_least_accurate_value() {
    let values = [Ball::with_accuracy(pi(), Bits(1000)), Ball::with_accuracy(pi() * 2, Bits(100))];
    let evidence = polynomial(&[(2, &[1, 0]), (-1, &[0, 1])]).judge(&values);
    assert!(evidence.holds);
    assert!((Bits(98)..=Bits(100)).contains(&evidence.precision), "{evidence:?}");
}
