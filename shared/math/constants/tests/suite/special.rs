//! Special functions at negative, integer, near-singular and huge arguments, and what is said of
//! those that are not computed.

use ramanujan_constants::{Budget, Equation};
use ramanujan_numbers::{Ball, Bits, Digits};
use rand::prelude::*;
use rayon::prelude::*;
use rug::Float;

use crate::{assert_refused, assert_same, constant, digits, value};

#[track_caller]
fn assert_is(text: &str, expected: &str) {
    let expected = Float::with_val(200, Float::parse(expected).unwrap());
    let found = value(text, 130);
    assert!(
        found.accuracy() >= Bits(130) && found.overlaps(&Ball::with_accuracy(expected, Bits(140))),
        "{text}: {}",
        found.decimal(Digits(45))
    );
}

fn nested(function: &str, core: &str) -> String {
    function.repeat(25) + core + &")".repeat(25)
}

#[test]
fn values_at_the_edges_agree_with_mpmath() {
    let rows = include_str!("special.tsv").par_lines().filter_map(|row| row.split_once('\t'));
    rows.for_each(|(text, expected)| assert_is(text, expected));
}

#[test]
fn what_is_zero_is_not_refused() {
    for text in [
        "binomial(2, 5)",
        "binomial(1/2, -1)",
        "binomial(-3, -1)",
        "besselj(pi, 0)",
        "besseli(-2, 0)",
        "dirichlet_beta(-1)",
        "hurwitz_zeta(-2, 1/2)",
        "polylog(2, sin(pi))",
        "0^pi",
        "lambertw(0)",
        "lambertw(sin(pi))",
        "clausen(pi)",
        "clausen(2*pi)",
        "harmonic(0)",
        "gammainc_lower(1/2, 0)",
        // By Euler's transformation it is a multiple of 1 + z/9.
        "hyp2f1(10/9, 2, 1, -9)",
    ] {
        let found = value(text, 100);
        assert!(found.contains_zero() && *found.rad() < 1e-30, "{text}");
    }
    assert_same("(-2)^sqrt(4)", "4", 100);
}

/// Each identity sets a formula for one region against those of another.
#[test]
fn identities_hold_across_the_regions() {
    const IDENTITIES: [&str; 7] = [
        "hurwitz_zeta(S, A) = hurwitz_zeta(S, A + 1) + A^(-S)",
        "hurwitz_zeta(S, X) + hurwitz_zeta(S, X + 1/2) = 2^S*hurwitz_zeta(S, 2*X)",
        "besselj(S - 1, X) + besselj(S + 1, X) = 2*S/X*besselj(S, X)",
        "polylog(2, -X) + polylog(2, X/(X + 1)) = -log(X + 1)^2/2",
        "hyp2f1(A, S, 1/11, -X) = (1 + X)^(-A)*hyp2f1(A, 1/11 - S, 1/11, X/(X + 1))",
        "ellipk(1/X)*(ellipe(1 - 1/X) - ellipk(1 - 1/X)) + ellipe(1/X)*ellipk(1 - 1/X) = pi/2",
        "digamma(2*X) = digamma(X)/2 + digamma(X + 1/2)/2 + ln2",
    ];
    (0..8 * IDENTITIES.len()).into_par_iter().for_each(|seed| {
        let mut random = StdRng::seed_from_u64(seed as u64);
        let x = format!("(1/7 + 3^{})", random.random_range(0..25));
        let s = format!("({}/2)", 3 * random.random_range(-9..9) + 1);
        let a = format!("({}/4)", random.random_range(1..30));
        let text = IDENTITIES[seed % IDENTITIES.len()];
        let text = text.replace('X', &x).replace('S', &s).replace('A', &a);
        let (left, right) = text.split_once(" = ").unwrap();
        assert_same(left, right, 200);
    });
}

#[test]
fn nested_functions_take_work_in_proportion_to_their_depth() {
    // By mpmath.
    for (core, expected) in [("1/10", "0.28226897529655832444"), ("-1", "-0.14503445160921237993")]
    {
        let text = nested("polylog(2, ", core);
        let found = constant(&text).expansion(Digits(20), &Budget::seconds(1.0)).unwrap().0;
        assert_eq!(found.text, expected);
    }
    assert_eq!(digits(&nested("polylog(2, ", "-0.123456"), 2), "-0.070");
    assert_refused(&nested("polylog(2, ", "1/2"), "its continuation is not real");
    let sums = "sum(".repeat(25) + "1" + &"/2^n, n = 1..inf)".repeat(25);
    assert_same(&sums, "1", 100);
}

#[test]
fn a_decimal_that_reaches_a_singularity_is_named_as_the_cause() {
    for (text, advice) in [
        ("ellipk(0.99999)", "`ellipk(99999/100000)`, which is about 7.1427724505817"),
        (
            "sum(1/n^1.001, n=1..inf)",
            "`sum(1/n^(1001/1000), n = 1..inf)`, which is about 1000.57728",
        ),
        ("zeta(1.001)", "`zeta(1001/1000)`"),
        ("1/(1 - 0.99999)", "which is about 100000"),
        ("atanh(0.99999)", "`atanh(99999/100000)`"),
    ] {
        assert_refused(text, "the digits typed do not settle");
        assert_refused(text, advice);
    }
    assert_same("sum(1/n^(1001/1000), n = 1..inf)", "zeta(1001/1000)", 200);
    assert_eq!(digits("ellipe(0.9999991234)", 8), "1.0000034");
}

/// The values are mpmath's.
#[test]
fn terms_that_cancel_do_not_cost_a_decimal_its_digits() {
    assert_eq!(digits("clsin(10, 1.0471975511965977)", 14), "0.86687022089128");
    assert_eq!(digits("clausen(1.0471975511965977)", 14), "1.0149416064096");
    assert_eq!(digits("zeta_derivative(-2.50000000000001, 1)", 10), "-0.006265736372");
}

#[test]
fn only_what_has_no_real_value_is_said_to_have_none() {
    for text in [
        "ellipk(1)",
        "ellipk(2)",
        "ellipk(1.5001)",
        "digamma(-3)",
        "polygamma(2, 0)",
        "polygamma(1, -10^9)",
        "hurwitz_zeta(1, 1/2)",
        "hurwitz_zeta(1/2, -1/2)",
        "polylog(-2, 1)",
        "besselj(1/2, -1)",
        "besselk(0, 0)",
        "binomial(-1, 1/2)",
        "agm(1, -2)",
    ] {
        assert_refused(text, "has no real value");
    }
    for text in [
        "sqrt(sin(pi))",
        "sin(pi)^(1/2)",
        "1/(1 - erf(1000))",
        "(-1)^(sqrt(2)^2)",
        "polygamma(-1, 2)",
        "dirichlet_l(2, -1003)",
        "hyp3f2(2, 2, 2, 1, 1, 3)",
        "sum(1/sqrt(n) - 1/sqrt(n + 1), n = 1..inf)",
        "sum(1/(n^2 + sqrt(n)), n = 1..inf)",
    ] {
        assert_refused(text, "cannot be evaluated");
    }
    assert_refused("gamma(1/2 - 10^9)", "power of ten");
}

#[test]
fn what_is_out_of_reach_is_refused_without_a_budget() {
    for text in [
        "hyp1f2(1, 2, 3, -10^30)",
        "hyp3f2(1, 1, 1, 2, 3, 1 - 1/10^9)",
        "hurwitz_zeta(-10^9, 1/3)",
        "polylog(-10^6, 3)",
        "polylog(2, 1 - 1/10^100)",
        "sum(1/(n^2 + 10^14), n = 1..inf)",
    ] {
        assert_refused(text, "too slowly");
    }
    for text in ["polylog(1, 1)", "polylog(1/2, 1)", "polylog(-1, 1)"] {
        assert_refused(text, "diverges");
    }
}

#[test]
fn zeta_of_two_integers_is_said_to_have_two_meanings() {
    for text in ["zeta(2,1)", "Zeta[2, 1]", "ζ(2, 1)"] {
        let typed = constant(text);
        assert_eq!(typed.key(), "hurwitz_zeta(2, 1)");
        assert_eq!(typed.latex(), constant(typed.key()).latex());
        assert!(typed.expr().remarks()[0].contains("multiple zeta value"), "{text}");
    }
    assert_eq!(
        Equation::parse("2*zeta(3, 1) = zeta(3, 1) + 1").unwrap().formula().remarks().len(),
        1
    );
    for plain in ["hurwitz_zeta(2, 1)", "zeta(2, 1/2)", "zeta(-1, 2)", "zeta(2)"] {
        assert_eq!(constant(plain).expr().remarks(), [""; 0], "{plain}");
    }
}
