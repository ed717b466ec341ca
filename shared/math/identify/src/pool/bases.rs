//! Bases: constants that are taken to be independent over the rationals, together with 1.

use std::collections::HashMap;
use std::ops::RangeInclusive;
use std::sync::{LazyLock, Mutex, PoisonError};

use ramanujan_constants::Constant;
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{Options, find};
use rug::Integer;

use super::{BITS, Entry, at, fractions};
use crate::chance::MIN_ROI;
use crate::grading::{graded, usual_weight};

pub(crate) type Basis = Vec<Entry>;

/// Several bases have the same constants, each of which is evaluated once.
fn listed(texts: &str) -> Basis {
    static KNOWN: LazyLock<Mutex<HashMap<String, Option<Entry>>>> = LazyLock::new(Mutex::default);
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let entry =
        |text: &str| known.entry(text.into()).or_insert_with(|| Entry::new(text, BITS)).clone();
    texts.split(' ').filter_map(entry).collect()
}

/// A power as it comes in iterated integrals, whose coefficients are then short: divided by the
/// factorial of its exponent, or an even zeta value.
fn power(letter: &Entry, exponent: u32) -> (Formula, Ball) {
    if letter.constant.key() == "zeta2" {
        let Entry { constant, value } = listed(&format!("zeta({})", 2 * exponent)).remove(0);
        return (constant.formula().clone(), value);
    }
    let scale = rug::Rational::from((1, Integer::from(Integer::factorial(exponent))));
    let value = &letter.value.pow(exponent) * &Ball::from_rational(&scale, Bits(2 * BITS.0));
    (letter.constant.formula().clone().raised(exponent) * Formula::number(scale), value)
}

/// The products of some letters that have these weights.
fn products(letters: &str, weights: RangeInclusive<u32>) -> Basis {
    let letters = listed(letters);
    let own =
        Vec::from_iter(letters.iter().filter_map(|letter| usual_weight(letter.constant.formula())));
    assert_eq!(own.len(), letters.len(), "each letter has a weight");
    let product = |exponents: Vec<u32>| {
        let powers = letters
            .iter()
            .zip(exponents)
            .filter(|(_, k)| *k > 0)
            .map(|(letter, k)| power(letter, k));
        let (formula, value) = powers.reduce(|(a, x), (b, y)| (a * b, &x * &y))?;
        Some(Entry { constant: Constant::of(formula).ok()?, value })
    };
    weights.flat_map(|weight| graded(&own, weight)).filter_map(product).collect()
}

/// A basis for each of the `pure` weights, and one for all weights up to each of the `mixed`.
fn by_weight(letters: &str, pure: RangeInclusive<u32>, mixed: &[u32]) -> Vec<Basis> {
    let ranges = pure.map(|weight| weight..=weight).chain(mixed.iter().map(|&most| 1..=most));
    ranges.map(|weights| products(letters, weights)).collect()
}

/// Those of some constants that do not depend on earlier ones.
fn independent(mut basis: Basis) -> Basis {
    loop {
        let values = Vec::from_iter(basis.iter().map(|entry| entry.value.clone()));
        let relation = find(&values, &Options::new(BITS, MIN_ROI)).ok().and_then(|it| it.relation);
        let Some(last) = relation.and_then(|it| it.iter().rposition(|c| *c != 0)) else {
            return basis;
        };
        basis.remove(last);
    }
}

fn shortest_first(bases: impl IntoIterator<Item = Vec<Basis>>) -> Vec<Basis> {
    let mut bases = Vec::from_iter(bases.into_iter().flatten());
    bases.sort_by_key(Vec::len);
    bases
}

const ZETAS: &str = "zeta2 zeta3 zeta5 zeta(7) zeta(9) zeta(11)";
/// Alternating sums have these letters, and those with a period of 4 have pi too.
const ALTERNATING: &str = "ln2 zeta3 polylog(4,1/2) zeta5 polylog(5,1/2)";
/// What sums over the gamma and the Barnes function have, beside the logarithms of primes.
const BARNES: &str = "euler_gamma log(pi) log(glaisher) log(gamma_quarter) log(gamma(1/3)) \
    catalan/pi gieseking/pi zeta3/pi^2 zeta5/pi^4 pi pi*sqrt3 pi^2";

/// Short bases for a linear form.
pub(crate) static LINEAR: LazyLock<Vec<Basis>> = LazyLock::new(|| {
    let mut lists = Vec::from_iter(
        [
            "pi ln2 log(3) log(5) log(7) euler_gamma pi*sqrt3 log(pi)",
            "pi ln2 euler_gamma log(pi) log(gamma_quarter) log(glaisher) catalan/pi zeta3/pi^2",
            "pi ln2 log(3) euler_gamma log(pi) log(gamma(1/3)) pi*sqrt3 gieseking/pi",
            "pi*sqrt3 log(3) pi^2 gieseking sqrt3*gieseking pi*sqrt3*log(3) pi*log(3) log(3)^2 pi*ln2",
            "zeta3 pi^3 pi^3*sqrt3 pi*gieseking pi^2*log(3) log(3)^3 pi*catalan pi^3*sqrt2",
            "1/pi 1/pi^2 1/pi^3 1/pi^4 pi pi^2 ln2/pi catalan/pi zeta3/pi^2 sqrt3/pi sqrt2/pi",
            "e 1/e e^2 1/e^2 sqrt(e) 1/sqrt(e) e^3 pi/e pi",
            "sin(1) cos(1) sin(2) cos(2) e 1/e e*sin(1) e*cos(1) pi",
            "lemniscate_a lemniscate_b gauss 1/lemniscate_a pi sqrt2*lemniscate_a sqrt2*lemniscate_b",
        ]
        .map(String::from),
    );
    for (root, unit, odd_prime) in
        [("sqrt2", "1+sqrt2", ""), ("sqrt3", "2+sqrt3", " log(3)"), ("sqrt(5)", "phi", " log(5)")]
    {
        let logarithms = at(&format!("# #*{root}"), &format!("pi ln2 log({unit}){odd_prime}"));
        lists.push(format!("{root} {logarithms} euler_gamma"));
        let squares =
            format!("pi^2 catalan #^2 pi*# ln2*# ln2^2 pi*ln2 pi^2*{root} zeta3 pi^2*# #^3");
        lists.push(at(&squares, &format!("log({unit})")));
    }
    shortest_first([
        lists.iter().map(|list| listed(list)).collect(),
        by_weight(&format!("pi catalan dirichlet_l(4,-4) {ALTERNATING}"), 3..=4, &[2, 3]),
        by_weight(&format!("zeta2 {ALTERNATING}"), 5..=5, &[4]),
        vec![products(ZETAS, 2..=7), products(ZETAS, 8..=9), products(ZETAS, 10..=11)],
        by_weight("euler_gamma ln2 zeta2 zeta3", 3..=4, &[2]),
        vec![products("pi ln2 log(3) polylog(2,-1/2)", 1..=2)],
        vec![products("euler_gamma ln2 log(pi) zeta2", 1..=2)],
    ])
});

/// Longer bases, and rarer ones.
pub(crate) static WIDE: LazyLock<Vec<Basis>> = LazyLock::new(|| {
    // All iterated integrals from 0 to 1/2 with poles at 0, 1 and -1, up to weight 4.
    let at_a_half = format!(
        "zeta2 ln2 log(3) zeta3 polylog(2,-1/2) {} {}",
        at("polylog(3,#)", "-1/2 1/3"),
        at("polylog(4,#)", "1/2 -1/2 1/3 -1/3 2/3"),
    );
    // Few digits reach only short coefficients in so long a basis, so each letter is also left out.
    let without =
        |letter| Vec::from_iter(at_a_half.split(' ').filter(|other| *other != letter)).join(" ");
    shortest_first([
        vec![listed(&format!("ln2 log(3) log(5) log(7) {BARNES}"))],
        vec![
            listed(&at("pi^#", "1 2 3 4 5 6 7 8")),
            products("pi catalan zeta3 dirichlet_l(4,-4) zeta5", 1..=5),
        ],
        by_weight(&format!("{ZETAS} zeta(13) mzv(5,3) mzv(7,3) mzv(3,5,3)"), 8..=13, &[]),
        by_weight(ZETAS, 14..=14, &[8, 9, 11]),
        by_weight("zeta2 ln2 zeta3 zeta5", 6..=6, &[5]),
        by_weight(&format!("zeta2 {ALTERNATING} polylog(6,1/2) mzv(-5,-1)"), 6..=6, &[5]),
        by_weight("euler_gamma zeta2 zeta3 zeta5", 5..=6, &[4]),
        by_weight("euler_gamma ln2 log(pi) zeta2 zeta3", 3..=3, &[]),
        by_weight(&at_a_half, 3..=4, &[3]),
        at_a_half.split(' ').map(|letter| products(&without(letter), 4..=4)).collect(),
    ])
});

const PRIMES: &str = "ln2 log(3) log(5) log(7)";
const UNITS: &str = "log(phi) log(1+sqrt2) log(2+sqrt3)";

/// Bases for the logarithm of an input, which make that a product of powers.
pub(crate) static LOGARITHMIC: LazyLock<Vec<Basis>> = LazyLock::new(|| {
    let others = [
        "log(pi) log(11) log(13)",
        "log(pi) log(gamma_quarter) log(gamma(1/3)) pi",
        "log(pi) log(zeta3) log(zeta5) log(catalan) log(ln2)",
        &format!("log(pi) {UNITS} pi pi*sqrt3"),
        &format!("log(pi) {UNITS} log(gamma_quarter) log(gamma(1/3)) log(gamma(1/8))"),
        "log(pi) log(log(3)) log(ln2) log(log(phi)) log(log(1+sqrt2)) log(euler_gamma)",
        BARNES,
    ];
    others.map(|others| listed(&format!("{PRIMES} {others}"))).into()
});

/// The same for the values of gamma and of the sine at the multiples of one fraction.
pub(crate) static GAMMAS: LazyLock<Vec<Basis>> = LazyLock::new(|| {
    let level = |n: u32| {
        let arguments = fractions(2 * n, |p, q| 2 * p < q && n.is_multiple_of(q));
        let [sines, gammas] =
            ["log(sin(pi*#))", "log(gamma(#))"].map(|pattern| at(pattern, &arguments));
        independent(listed(&format!("{PRIMES} log(pi) {UNITS} {sines} {gammas}")))
    };
    [5, 7, 9, 15, 16, 20, 24].map(level).into()
});

/// What a linear form may have beside any one value of a function.
pub(crate) static SUMMANDS: LazyLock<Vec<Basis>> = LazyLock::new(|| {
    let lists = [
        "pi pi^2 ln2 log(3) euler_gamma log(pi) zeta3 catalan",
        "pi sqrt2 sqrt3 sqrt(5) pi*sqrt3 e 1/e sqrt(e)",
    ];
    lists.map(listed).into()
});

/// The same for the logarithm of a product.
pub(crate) static FACTORS: LazyLock<Vec<Basis>> =
    LazyLock::new(|| vec![listed(&format!("{PRIMES} log(pi) {UNITS}"))]);
