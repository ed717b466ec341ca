//! Equations that are true, false, nearly true, and meaningless.

use std::time::Duration;

use ramanujan_numbers::{Bits, Digits};
use ramanujan_research::check;

use crate::checked;

#[test]
fn true_equations_hold_to_a_thousand_digits() {
    for equation in [
        "zeta(2) = pi^2/6",
        "pi/4 = 4*atan(1/5) - atan(1/239)",
        "sin(pi) = 0",
        "C[n^2] = 1/ln2",
        "1/3 + 1/6 = 1/2",
        "(pi + 1)^2 = pi^2 + 2*pi + 1",
    ] {
        let answer = checked(equation);
        assert!(answer.holds && answer.precision_bits >= Bits(3322), "{answer:#?}");
    }
}

#[test]
fn near_misses_are_false() {
    for equation in [
        "pi = 355/113",
        "exp(pi*sqrt(163)) = 640320^3 + 744",
        "pi + 10^-5000 = pi",
        "sqrt(2 + exp(-9000)) = sqrt(2)",
        "pi + 1.2345e-3000 = pi",
        "exp(-100000) = 0",
        "erf(100) = 1",
        "tanh(3000) = 1",
        "zeta(5000) = 1",
        "pi = 3.15",
        "-3.14160 = -pi",
        "1 = 0.99999999999",
        "1.0 = 1.1",
        "1 = 2",
    ] {
        assert!(!checked(equation).holds, "{equation}");
    }
    // 355/113 is off by 8.5e-8 of pi, which is 2^-23.5.
    assert_eq!(checked("pi = 355/113").precision_bits, Bits(23));
}

#[test]
fn the_roi_is_the_precision_over_the_cost() {
    let answer = checked("C[-2n^4/(9n^4 - 3n^2 + 1)] = 1/(2*catalan)");
    assert!((answer.roi.unwrap() - f64::from(answer.precision_bits.0) / 5.0).abs() < 0.11);
    assert_eq!(checked("pi = pi").roi, None);
}

#[test]
fn a_decimal_holds_only_as_far_as_it_was_typed() {
    for rounded_or_cut in [
        "pi = 3.1416",
        "-3.1415 = -pi",
        "2/3 = 0.667",
        "1/2 = 0.50",
        "2.72 = 2.71828",
        "0.00 = sin(pi)",
    ] {
        assert!(checked(rounded_or_cut).holds, "{rounded_or_cut}");
    }
    assert_eq!(checked("-pi = -3.0").right, "-3.0");
    let answer = checked("pi = 3.14159265358979");
    assert!(answer.holds && answer.note.is_some());
    assert!((Bits(45)..=Bits(50)).contains(&answer.precision_bits), "{answer:#?}");
}

#[test]
fn the_digits_and_the_work_can_be_chosen() {
    let deep = check("zeta(2) = pi^2/6", Some(Digits(20_000)), None).unwrap();
    assert!(deep.precision_bits >= Digits(20_000).to_bits());
    let hurried =
        check("C[n^2] = 1/ln2", Some(Digits(100_000)), Some(Duration::from_millis(200))).unwrap();
    assert!(hurried.holds && hurried.note.unwrap().contains("more work"));
}

#[test]
fn what_has_no_truth_value_is_an_error() {
    for equation in ["pi", "C[-n^2] = 1", "1/(pi - pi) = 1", "log(-1) = 0", "x = 1"] {
        assert!(check(equation, None, None).is_err(), "{equation}");
    }
}

#[test]
fn a_tiny_term_is_seen_and_the_agreeing_digits_are_counted_against_the_sides() {
    // exp(-100) is 2^-144.3, and cos(x) is 1 - x^2/2.
    for (equation, bits) in [
        ("1 + exp(-100) = 1", 144),
        ("erf(40) = 1", 2314),
        ("cos(10^-2000) = 1", 13_288),
        ("1 - erf(40) = 0", 0),
    ] {
        let answer = checked(equation);
        assert!(!answer.holds && answer.precision_bits.0.abs_diff(bits) <= 1, "{answer:#?}");
        assert_ne!(
            answer.left.trim_end_matches(['0', '.']),
            answer.right.trim_end_matches(['0', '.'])
        );
    }
    assert!(checked("1 + exp(-100) = 1").left.starts_with(&format!("1.{}372", "0".repeat(43))));
    assert!(checked("erf(1000) = 1").note.unwrap().contains("may still differ"));
}

#[test]
fn the_bits_at_which_it_fails_do_not_depend_on_the_digits_asked() {
    // The series are 1 + 2^-5000 + ... and 1 - 3^-1000 + ..., and pi is 2^1.65.
    for (equation, digits, bits) in [
        ("1+1/2^500=1", Some(100), 500),
        ("1+1/2^500=1", Some(1), 500),
        ("1/3 + 1/2^5000 = 1/3", Some(100), 4998),
        ("pi + 1/2^500 = pi", Some(100), 501),
        ("sqrt(1 + 3/2^360) = 1", Some(100), 359),
        ("hurwitz_zeta(5000,1)=1", None, 4999),
        ("dirichlet_beta(1000) = 1", None, 1584),
        ("polylog(4000, 1/2) = 1/2", None, 4000),
    ] {
        let answer = check(equation, digits.map(Digits), None).unwrap();
        let is_there = (bits..=bits + 1).contains(&answer.precision_bits.0);
        assert!(!answer.holds && is_there, "{equation}: {}", answer.precision_bits);
        let mut pairs = answer.left.chars().zip(answer.right.chars());
        assert!(pairs.any(|(left, right)| left != right), "{equation}");
    }
    let hidden = checked("brun + 1/2^500 = brun");
    assert!(!hidden.holds && hidden.note.unwrap().contains("only beyond"));
}

#[test]
fn a_text_with_two_meanings_is_answered_with_a_note() {
    let euler = checked("zeta(2,1) = zeta(3)");
    assert!(!euler.holds && euler.note.unwrap().contains("multiple zeta value"));
    assert_eq!(checked("hurwitz_zeta(2, 1) = zeta(2)").note, None);
}
