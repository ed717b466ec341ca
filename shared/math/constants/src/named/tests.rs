//! The named constants against PARI/GP, and against themselves at higher precision.

use std::collections::{BTreeSet, HashMap};
use std::io::Write;
use std::process::{Command, Stdio};

use ramanujan_numbers::{Bits, Digits};
use rayon::prelude::*;
use rug::Float;

use super::tools::{is_below, real};
use super::{GUARD_BITS, Source, all, find};

/// The values that one function of `reference.gp` prints.
fn pari(function: &str, digits: Digits) -> HashMap<String, Float> {
    let mut gp = Command::new("gp")
        .args(["-q", "-f", "-s", "256M"])
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("this test needs gp, from the package pari-gp");
    let script = include_str!("reference.gp");
    let input = format!("default(realprecision, {});\n{script}\n{function}()\n", digits.0 + 20);
    gp.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    let output = String::from_utf8(gp.wait_with_output().unwrap().stdout).unwrap();
    let parse = |text| real(2 * digits.to_bits().0, Float::parse(text).unwrap());
    let lines = output.lines().map(|line| line.split_once(' ').unwrap());
    lines.map(|(name, value)| (name.to_owned(), parse(value))).collect()
}

fn agrees(name: &str, expected: &Float, bits: Bits) -> bool {
    let ball = find(name).unwrap().evaluate(bits);
    ball.accuracy() >= bits && real(64, ball.mid() - expected).abs() <= *ball.rad()
}

#[test]
fn every_computed_constant_agrees_with_pari() {
    let mut checked = BTreeSet::new();
    let mut wrong = Vec::new();
    for (function, digits) in [("quick", Digits(500)), ("slow", Digits(100))] {
        for (name, expected) in pari(function, digits) {
            if !agrees(&name, &expected, digits.to_bits()) {
                wrong.push(format!("{name}: expected {expected}"));
            }
            checked.insert(name);
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
    let others =
        all().iter().filter(|named| !checked.contains(named.name) && !named.is_published());
    assert_eq!(others.map(|named| named.name).collect::<Vec<_>>(), ["conway"]);
}

#[test]
fn conways_constant_agrees_with_the_oeis() {
    let digits = "1.303577269034296391257099112152551890730702504659404875754861390628550";
    assert!(agrees("conway", &real(300, Float::parse(digits).unwrap()), Bits(210)));
}

#[test]
fn no_algorithm_uses_more_than_half_of_its_guard_bits() {
    all().par_iter().for_each(|named| {
        let Source::Computed(_, compute) = named.source else {
            return;
        };
        let deep = compute(3000);
        for p in [GUARD_BITS + 8, 127, 128, 129, 255, 256, 333, 511, 512, 1023, 1024, 2500] {
            let error = (compute(p) - &deep) / &deep;
            assert!(
                is_below(&error, p - GUARD_BITS / 2),
                "{} at {p} bits: {error:.3e}",
                named.name
            );
        }
    });
}

#[test]
fn published_constants_claim_no_more_than_their_digits() {
    let published = all().iter().filter(|named| named.is_published());
    let digits = published.map(|n| (n.name, n.evaluate(Bits(100_000)).accuracy().to_digits().0));
    let expected = [
        ("bernstein", 49),
        ("brun", 8),
        ("mills", 20470),
        ("feigenbaum_delta", 104),
        ("feigenbaum_alpha", 104),
        ("viswanath", 12),
    ];
    assert_eq!(digits.collect::<Vec<_>>(), expected);
}

#[test]
fn names_symbols_and_oeis_entries_are_distinct() {
    let distinct = |cell: fn(&super::Named) -> &'static str| {
        all().iter().map(cell).collect::<BTreeSet<_>>().len()
    };
    assert_eq!([distinct(|n| n.name), distinct(|n| n.latex), distinct(|n| n.oeis)], [90; 3]);
}
