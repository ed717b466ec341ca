use proptest::prelude::*;
use ramanujan_numbers::{Ball, Bits};
use ramanujan_relations::{Polynomial, Statement, Term};
use rug::Float;
use rug::float::Constant;

use crate::{Moebius, Rewritten, Subgraph, eliminate};

/// Reads a sum such as `2xy -1 +3xx`, in which each letter is a constant.
fn relation(text: &str) -> Statement {
    let mut letters: Vec<char> = text.chars().filter(char::is_ascii_alphabetic).collect();
    letters.sort_unstable();
    letters.dedup();
    let terms = text.split(' ').map(|term| Term {
        coefficient: term.trim_end_matches(char::is_alphabetic).parse().unwrap(),
        exponents: letters.iter().map(|&letter| term.matches(letter).count() as u32).collect(),
    });
    let terms = terms.filter(|term| term.coefficient != 0).collect();
    let keys = letters.iter().map(char::to_string).collect();
    Statement::new(keys, Polynomial::new(terms).unwrap())
}

fn number(value: f64) -> Float {
    Float::with_val(600, value)
}

fn pi() -> Float {
    Float::with_val(600, Constant::Pi)
}

fn graph(ties: &[(&str, &str)], edges: &[&str], values: &[(&str, Float)]) -> Subgraph {
    let ball = |value: &Float| Ball::with_accuracy(value.clone(), Bits(500));
    Subgraph {
        ties: ties.iter().map(|(key, tie)| (key.to_string(), relation(tie))).collect(),
        edges: edges.iter().map(|edge| relation(edge)).collect(),
        values: values.iter().map(|(key, value)| (key.to_string(), ball(value))).collect(),
    }
}

#[test]
fn two_members_of_a_class_are_related_through_their_ties() {
    // x = 4/p and y = 1/(p - 2), so y = x/(4 - 2x).
    let graph = graph(&[("x", "1xp -4"), ("y", "1yp -2y -1")], &[], &[]);
    let sources = graph.derive(&relation("4y -2xy -1x")).unwrap();
    assert_eq!(sources, [&relation("1xp -4"), &relation("1yp -2y -1")]);
    assert_eq!(graph.derive(&relation("4y -2xy +1x")), None);
}

#[test]
fn an_edge_is_rewritten_onto_representatives() {
    // x = 1/p turns x^2 z = 1 into z = p^2.
    let graph = graph(&[("x", "1xp -1")], &[], &[]);
    let rewritten = graph.rewrite(&relation("1xxz -1"));
    assert_eq!(rewritten, Rewritten::Equivalent(relation("1z -1pp")));
    let collapsed = graph.rewrite(&relation("1xz -1p"));
    assert_eq!(collapsed, Rewritten::Collapsed(relation("1z -1pp")));
    assert_eq!(graph.rewrite(&relation("1xp -2")), Rewritten::Contradiction);
}

#[test]
fn a_product_of_two_relations_is_no_moebius_relation() {
    assert!(Moebius::joins(&relation("1xy -1")));
    assert!(!Moebius::joins(&relation("1xy -2x -3y +6")));
    assert!(!Moebius::joins(&relation("1xxy -1")));
    assert!(!Moebius::joins(&relation("1xyz -1")));
}

#[test]
fn maps_that_agree_on_a_quadratic_number_have_one_normal_form() {
    // For the golden ratio g, (g + 1)/g = 1/(g - 1) = g.
    for text in ["1xg -1g -1", "1xg -1x -1", "1x -1g"] {
        let map = Moebius::giving("x", &relation(text)).unwrap();
        let normal = map.modulo(&relation("1gg -1g -1")).unwrap();
        assert_eq!(normal.statement("x", "g"), relation("1x -1g"));
    }
}

/// The paper's three formulas for l = ln 2, in a = 2/(5 ln 1.5), b = 1/ln 3, c = 2/(7 ln(4/3)).
#[test]
fn two_linear_edges_imply_the_third_through_their_shared_constant() {
    let values = [
        ("l", number(2.0).ln()),
        ("a", (number(1.5).ln() * 2.5f64).recip()),
        ("b", number(3.0).ln().recip()),
        ("c", (number(4.0) / 3u32).ln().recip() / 3.5f64),
    ];
    let edges = ["5lab +2b -5a", "14lbc -7c -2b"];
    let graph = graph(&[], &edges, &values);
    assert_eq!(graph.derive(&relation("35lac -14c -10a")).unwrap().len(), 2);
    assert_eq!(graph.derive(&relation("35lac -14c -11a")), None);
}

#[test]
fn a_derivation_may_pass_through_several_constants() {
    let power = |k| (0..k).fold(number(1.0), |product, _| product * pi());
    let values = [("a", power(1)), ("b", power(2)), ("c", power(4)), ("d", power(8))];
    let graph = graph(&[], &["1aa -1b", "1bb -1c", "1cc -1d"], &values);
    assert_eq!(graph.derive(&relation("1aaaaaaaa -1d")).unwrap().len(), 3);
}

#[test]
fn relations_in_a_number_field_follow_from_one_and_the_minimal_polynomials() {
    let (s, t) = (number(2.0).sqrt(), number(3.0).sqrt());
    let values = [("c", (s.clone() * &t + 2u32) / 3u32), ("s", s), ("t", t)];
    let graph = graph(&[], &["1ss -2", "1tt -3", "3c -2 -1st"], &values);
    assert!(graph.derive(&relation("3c -3cs -1st +2s +2t -2")).is_some());
    assert!(graph.derive(&relation("9cc -12c -2")).is_some());
    assert_eq!(graph.derive(&relation("3c -2 +1st")), None, "the conjugate is another number");
}

#[test]
fn nothing_is_divided_by_a_coefficient_that_vanishes() {
    // (s^2 - 2)(x - 1) = 0 says nothing about x.
    let values = [("s", number(2.0).sqrt()), ("x", pi())];
    let graph = graph(&[], &["1ssx -2x -1ss +2"], &values);
    assert_eq!(graph.derive(&relation("1sx -1s")), None);
}

#[test]
fn elimination_removes_the_shared_constant() {
    let combined = eliminate(&relation("1x -1y -1z"), &relation("1xx -1w"), "x");
    assert_eq!(combined, Some(relation("1yy +2yz +1zz -1w")));
    assert_eq!(eliminate(&relation("1x -1y"), &relation("1x -1y"), "x"), None);
    assert_eq!(eliminate(&relation("1xx -1y"), &relation("1xx -1z"), "x"), None);
}

fn matrix() -> impl Strategy<Value = [i32; 4]> {
    prop::array::uniform4(-30..30).prop_filter("singular", |[a, b, c, d]| a * d != b * c)
}

fn tie(image: &str, argument: &str, [a, b, c, d]: [i32; 4]) -> String {
    format!("{c}{image}{argument} {d}{image} {}{argument} {}", -a, -b)
}

fn apply([a, b, c, d]: [i32; 4], t: &Float) -> Float {
    (t.clone() * a + b) / (t.clone() * c + d)
}

fn holds(statement: &Statement, graph: &Subgraph) -> bool {
    let values: Vec<Ball> = statement.keys().iter().map(|k| graph.values[k].clone()).collect();
    statement.polynomial().judge(&values).holds
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: prop::test_runner::RngSeed::Fixed(1729),
        failure_persistence: None,
        ..ProptestConfig::with_cases(100)
    })]

    #[test]
    fn composed_maps_hold_numerically(outer in matrix(), inner in matrix()) {
        let y = apply(inner, &pi());
        let graph = graph(&[], &[], &[("x", apply(outer, &y)), ("y", y), ("p", pi())]);
        let outer = Moebius::giving("x", &relation(&tie("x", "y", outer))).unwrap();
        let inner = Moebius::giving("y", &relation(&tie("y", "p", inner))).unwrap();
        prop_assert!(holds(&outer.after(&inner).statement("x", "p"), &graph));
        prop_assert!(holds(&outer.after(&inner).inverse().statement("p", "x"), &graph));
    }

    #[test]
    fn normal_forms_hold_numerically(map in matrix()) {
        let root = (number(13.0).sqrt() + 1u32) / 6u32;
        let graph = graph(&[], &[], &[("x", apply(map, &root)), ("r", root)]);
        let map = Moebius::giving("x", &relation(&tie("x", "r", map))).unwrap();
        let normal = map.modulo(&relation("3rr -1r -1")).unwrap();
        prop_assert!(holds(&normal.statement("x", "r"), &graph));
    }

    #[test]
    fn rewritten_edges_hold_numerically(first in matrix(), second in matrix()) {
        let (p, q) = (pi(), number(1.0).exp());
        let (x, y) = (apply(first, &p), apply(second, &q));
        let z = x.clone().square() * &y + 3u32;
        let ties = [("x", &*tie("x", "p", first)), ("y", &*tie("y", "q", second))];
        let mut graph = graph(&ties, &[], &[("p", p), ("q", q), ("z", z)]);
        let original = relation("1xxy +3 -1z");
        let Rewritten::Equivalent(edge) = graph.rewrite(&original) else { panic!("collapsed") };
        prop_assert!(holds(&edge, &graph));
        graph.edges.push(edge);
        prop_assert_eq!(graph.derive(&original).map(|sources| sources.len()), Some(3));
    }
}
