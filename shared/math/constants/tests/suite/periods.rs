//! Multiple zeta values, and the L-values of eta quotients and of elliptic curves.

use ramanujan_constants::{Budget, has_fraction};
use ramanujan_numbers::Bits;
use rand::prelude::*;
use rayon::prelude::*;

use crate::pari::assert_agrees_with_pari;
use crate::{assert_refused, assert_same, constant, digits};

#[test]
fn random_multiple_zeta_values_agree_with_pari() {
    (0..12).into_par_iter().for_each(|seed| {
        let mut random = StdRng::seed_from_u64(seed);
        let depth = random.random_range(1..6);
        let mut all =
            Vec::from_iter((0..depth).map(|_| [-3, -2, -1, 1, 2, 4][random.random_range(0..6)]));
        all[0] += i32::from(all[0] == 1);
        let theirs = format!("polylogmult(abs({all:?}), apply(sign, {all:?}))");
        assert_agrees_with_pari(&format!("zetamult({all:?})"), &theirs, 500);
    });
}

#[test]
fn a_tiny_multiple_zeta_value_has_all_its_digits() {
    assert_same(&format!("mzv({})", ["2"; 50].join(", ")), "pi^100/101!", 300);
}

#[test]
fn eta_quotients_agree_with_pari() {
    let cases = [
        ("eta_l(2, [4], [6])", "lfun(lfunetaquo(Mat([4, 6])), 2)", 500),
        ("eta_l(3, [2, 4], [4, 4])", "lfun(lfunetaquo([2, 4; 4, 4]), 3)", 500),
        ("eta_l(-5/2, [1], [24])", "lfun(lfunetaquo(Mat([1, 24])), -5/2)", 100),
        ("eta_l(3, [1, 11], [2, 2])", "lfun(ellinit([0, -1, 1, -10, -20]), 3)", 100),
        // The theta series of Euler and Jacobi have fractional orders and constant terms.
        ("eta_l(7/3, [1], [1])", "24^(7/3)*lfun(12, 14/3)", 500),
        ("eta_l(1, [1], [3])", "8*lfun(-4, 1)", 100),
        ("eta_l(-1/3, [1, 2, 4], [-2, 5, -2])", "2*zeta(-2/3)", 100),
        ("eta_l(3/2, [1, 2], [2, -1])", "-3/2*zeta(3)", 100),
        ("eta_l(1, [1, 2, 4], [-8, 20, -8])", "-8*log(2)", 500),
        ("eta_l(3, [1, 2], [-4, 8])", "8*(1 - 1/8)*(1 - 1/4)*zeta(3)*zeta(2)", 100),
    ];
    cases
        .par_iter()
        .for_each(|(ours, theirs, digits)| assert_agrees_with_pari(ours, theirs, *digits));
}

#[test]
fn a_quotient_with_fractional_exponents_is_the_limit_of_a_fraction() {
    let quotient = "2/eta_l(2, [1, 2, 3, 6], [9/2, -3/2, -3/2, 9/2])";
    assert_same("GCF[68n^2 + 34n + 5, -4n^4 + 4n^3 - n^2]", quotient, 1700);
}

#[test]
fn elliptic_curves_agree_with_pari() {
    let chosen = [
        ("1", vec![0, -1, 1, -10, -20], 500),
        ("2", vec![1, 0, 1, 4, -6], 500),
        ("-1/2", vec![0, 0, 1, -1, 0], 60),
        // These are not minimal at 2, at 3, and at 2, 3 and 5.
        ("1", vec![-16, 0], 60),
        ("1", vec![0, 729], 60),
        ("2", vec![-432 * 625, 8208 * 15625], 60),
    ];
    let mut random = StdRng::seed_from_u64(0);
    let models = (0..16).map(|_| Vec::from_iter((0..5).map(|_| random.random_range(-2..=2))));
    let cases = Vec::from_iter(chosen.into_iter().chain(models.map(|model| ("3/2", model, 20))));
    cases.par_iter().for_each(|(s, model, digits)| {
        let theirs = format!("lfun(ellinit({model:?}), {s})");
        assert_agrees_with_pari(&format!("elliptic_l({s}, {model:?})"), &theirs, *digits);
    });
    assert_same("elliptic_l(1, [0, 1000003^6/7^12])", "elliptic_l(1, [0, 1])", 100);
}

#[test]
fn an_l_value_that_vanishes_has_no_digits() {
    // The curves have the ranks 1 and 2.
    for text in [
        "elliptic_l(1, [0, 0, 1, -1, 0])",
        "elliptic_l(1, [0, 1, 1, -2, 0])",
        "eta_l(-3, [1], [24])",
    ] {
        assert_eq!(digits(text, 30), "0", "{text}");
    }
}

#[test]
fn what_has_no_value_or_is_out_of_reach_is_refused() {
    for (text, cause) in [
        ("mzv(1, 2)", "diverges"),
        ("mzv(2, 0)", "integers other than 0"),
        ("mzv(5/2, 1)", "integers other than 0"),
        ("mzv(2, 10^30)", "weight"),
        ("mzv()", "empty"),
        ("eta_l(2, [1, 2], [1])", "an exponent for each level"),
        ("eta_l(2, [0], [1])", "positive integers"),
        ("eta_l(2, [1], [pi])", "rational"),
        ("eta_l(2, [1], [-1])", "no L-function"),
        ("eta_l(2, [1, 2, 4], [3, -4, 3])", "no L-function"),
        ("eta_l(2, [3, 3], [1, -1])", "no L-function"),
        ("eta_l(1/2, [1, 2, 4], [-2, 5, -2])", "pole"),
        ("eta_l(2, [101, 103], [1, 1])", "limit"),
        ("eta_l(2, [1], [10^9])", "limit"),
        ("eta_l(10^9, [1], [24])", "limit"),
        ("elliptic_l(1, [1, 2, 3])", "[a4, a6]"),
        ("elliptic_l(1, [-3, 2])", "singular"),
        ("elliptic_l(1, [pi, 2])", "rational"),
        ("elliptic_l(1, [1237, 3111])", "too slowly"),
        ("elliptic_l(1, [10^40 + 1, 3^70])", "conductor"),
    ] {
        assert_refused(text, cause);
    }
    for text in ["mzv(50, 50)", "eta_l(1/3, [1], [24])", "elliptic_l(2, [-1, 0])"] {
        assert!(constant(text).evaluate(Bits(15_000), &Budget::seconds(0.1)).is_err(), "{text}");
    }
}

#[test]
fn each_value_has_one_key_which_is_not_that_of_a_fraction() {
    for (key, texts) in [
        ("mzv(3, -1)", &["zetamult([3,-1])", "MZV[{3, -1}]", "multizeta(3, -1)"][..]),
        ("eta_l(2, (4), (6))", &["eta_l(2, [4], [6])", "EtaL[2, {4}, {6}]"]),
        ("eta_l(2, (1, 2), (2*3, 1/2))", &["eta_l(2,[1,2],[2*3,0.5])"]),
        ("elliptic_l(2, (0, 0, 0, -1, 0))", &["elliptic_l(2, [-1, 0])"]),
    ] {
        for text in texts.iter().chain([&key]) {
            let typed = constant(text);
            assert_eq!(typed.key(), key);
            assert_eq!(typed.expr().special().unwrap().to_string(), key);
        }
        assert!(!has_fraction(key));
    }
    let latex = r"\mathrm{eta\_l}\left(2, \left(4\right), \left(6\right)\right)";
    assert_eq!(constant("eta_l(2, [4], [6])").latex(), latex);
}
