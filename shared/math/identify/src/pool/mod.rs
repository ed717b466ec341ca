//! The values of common functions at simple arguments, and the bases of products by weight.

use std::collections::{HashMap, HashSet};
use std::sync::LazyLock;

use ramanujan_constants::{Budget, Constant};
use ramanujan_numbers::{Ball, Bits};

use crate::plan::BROAD;

/// A constant with its value, which is computed once for all questions.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) constant: Constant,
    pub(crate) value: Ball,
}

/// The bits of every entry. A search of a basis takes at most this many: 120 digits.
pub(crate) const BITS: Bits = Bits(400);

impl Entry {
    fn new(text: &str, bits: Bits) -> Option<Self> {
        let constant = Constant::parse(text).ok()?;
        let value = constant.evaluate(Bits(bits.0 + 32), &Budget::unlimited()).ok()?;
        Some(Self { constant, value })
    }
}

fn distinct(entries: impl Iterator<Item = Entry>) -> Vec<Entry> {
    let mut seen = HashSet::new();
    entries.filter(|entry| seen.insert(entry.constant.key().to_owned())).collect()
}

/// Each pattern with each of the arguments in place of its `#`.
fn at(patterns: &str, arguments: &str) -> Vec<String> {
    let each = |argument| patterns.split(' ').map(move |pattern| pattern.replace('#', argument));
    arguments.split(' ').flat_map(each).collect()
}

/// The fractions whose numerator and denominator add up to at most `height`, simplest first.
fn fractions(height: u32, keep: impl Fn(u32, u32) -> bool) -> String {
    let pairs = (2..=height).flat_map(|sum| (1..sum).map(move |q| (sum - q, q)));
    let pairs = pairs.filter(|&(p, q)| keep(p, q) && rug::Integer::from(p).gcd_u(q) == 1);
    let text = |(p, q): (u32, u32)| if q == 1 { p.to_string() } else { format!("{p}/{q}") };
    Vec::from_iter(pairs.map(text)).join(" ")
}

/// Constants of which an input may be a Moebius transform, the most usual first.
pub(crate) static FUNCTIONS: LazyLock<Vec<Entry>> = LazyLock::new(|| {
    let (few, some) = (fractions(5, |_, _| true), fractions(11, |_, _| true));
    let roots = "sqrt(2) sqrt(3) sqrt(5) sqrt(6) sqrt(7) 1/sqrt(2) 1/sqrt(3)";
    let texts = [
        at("log(#)", &fractions(21, |p, q| p > q)),
        at("exp(#)", &fractions(13, |_, _| true)),
        at("sin(#) cos(#) tan(#) atan(#) sinh(#) cosh(#) exp(pi*#) asinh(#)", &some),
        at("asin(#) acos(#) gamma(#) sin(pi*#)", &fractions(19, |p, q| p < q && q <= 12)),
        at("zeta(#)", "7 9 11 13 1/2 3/2 5/2 1/3 4/3"),
        at("pi^#", "7 8 9 10 12"),
        at(
            "sqrt(#) log(#) exp(#) sin(#) cos(#) gamma(#)",
            "pi e euler_gamma phi ln2 1/e 1/pi 2*pi",
        ),
        at("exp(#) sin(#) cos(#) tan(#) atan(#) sinh(#) cosh(#) exp(pi*#) pi*#", roots),
        at(
            "sinh(#)/pi cosh(#)/pi pi/tanh(#) pi*tanh(#) pi/sinh(#) pi/cosh(#)",
            "pi pi/2 2*pi pi*sqrt(2) pi*sqrt(3)/2",
        ),
        at("pi/tan(#) pi*tan(#) pi/sin(#) sin(#)/pi", "pi*sqrt(2) pi*sqrt(3) pi*sqrt(5)/2"),
        at(
            "erf(#) sqrt(pi)*erf(#) erf(#/sqrt(2)) besseli(0,#) besseli(1,#) besselj(0,#) besselj(1,#)",
            &few,
        ),
        at("erfi(#) sqrt(pi)*erfi(#) eint1(#) besselk(0,#) besselk(1,#)", "1 2"),
        at("polylog(2,#) polylog(3,#)", "1/3 1/4 -1/2 -1/3 2/3"),
        at("polylog(4,1/2) polylog(5,1/2) dirichlet_l(#,-3) dirichlet_l(#,-4)", "2 4"),
        at("ellipk(#) ellipe(#)", "1/4 3/4 1/3 2/3 -1"),
        at(
            "log(#)/log(2) log(#)/log(3) log(#)/log(10) log(#)/pi",
            "2 3 5 7 phi pi 1+sqrt(2) 2+sqrt(3)",
        ),
    ];
    distinct(texts.iter().flatten().filter_map(|text| Entry::new(text, BROAD)))
});

/// Each product of one of `first` and one of `second`. A `1` is left out of a product.
fn products(first: &str, second: &str) -> String {
    let product = |a: &str, b: &str| match (a, b) {
        ("1", only) | (only, "1") => only.to_owned(),
        _ => format!("{a}*{b}"),
    };
    let all = first.split(' ').flat_map(|a| second.split(' ').map(move |b| product(a, b)));
    all.filter(|text| text != "1").collect::<Vec<_>>().join(" ")
}

/// The products of the letters whose weights add up to `weight`.
fn graded(letters: &[(&str, u32)], weight: u32) -> Vec<String> {
    let Some((&(letter, own), rest)) = letters.split_first() else {
        return Vec::from_iter((weight == 0).then(|| "1".into()));
    };
    let with_power = |power: u32| {
        let factor = match power {
            0 => "1".into(),
            1 => letter.to_owned(),
            _ => format!("{letter}^{power}"),
        };
        graded(rest, weight - power * own).into_iter().map(move |others| {
            Some(products(&factor, &others)).filter(|text| !text.is_empty()).unwrap_or("1".into())
        })
    };
    (0..=weight / own).flat_map(with_power).collect()
}

/// Constants that are taken to be independent over the rationals, together with 1.
pub(crate) type Basis = Vec<Entry>;

/// A basis for each list of texts. A text that is in several lists is evaluated once.
fn bases(lists: Vec<String>) -> Vec<Basis> {
    let mut known = HashMap::new();
    let mut basis = |list: &str| {
        let each = list.split(' ').filter_map(|text| {
            known.entry(text.to_owned()).or_insert_with(|| Entry::new(text, BITS)).clone()
        });
        distinct(each)
    };
    lists.iter().map(|list| basis(list)).collect()
}

/// Bases for a linear form, the smallest first.
pub(crate) static LINEAR: LazyLock<Vec<Basis>> = LazyLock::new(|| {
    let weights = |letters: &[(&str, u32)], range: std::ops::RangeInclusive<u32>| {
        range.flat_map(|weight| graded(letters, weight)).collect::<Vec<_>>().join(" ")
    };
    let alternating = [("pi", 1), ("ln2", 1), ("catalan", 2), ("zeta3", 3), ("zeta5", 5)];
    let zetas = [("zeta2", 2), ("zeta3", 3), ("zeta5", 5), ("zeta(7)", 7), ("zeta(9)", 9)];
    let gammas = [("euler_gamma", 1), ("ln2", 1), ("zeta2", 2), ("zeta3", 3)];
    let mut lists = vec![
        "pi ln2 log(3) log(5) log(7) euler_gamma pi*sqrt3 log(pi)".into(),
        "pi ln2 euler_gamma log(pi) log(gamma_quarter) log(glaisher) catalan/pi zeta3/pi^2".into(),
        "pi ln2 log(3) euler_gamma log(pi) log(gamma(1/3)) pi*sqrt3 gieseking/pi".into(),
        weights(&alternating, 1..=2),
        weights(&alternating, 3..=3) + " pi^2 ln2 pi",
        weights(&alternating, 1..=3),
        weights(&alternating, 4..=4) + " polylog(4,1/2) dirichlet_l(4,-4)",
        weights(&[("zeta2", 2), ("ln2", 1), ("zeta3", 3)], 1..=4) + " polylog(4,1/2)",
        weights(&[("zeta2", 2), ("ln2", 1), ("zeta3", 3), ("zeta5", 5)], 5..=5)
            + " polylog(5,1/2) ln2*polylog(4,1/2)",
        weights(&zetas, 2..=7),
        weights(&zetas, 8..=9),
        weights(&zetas, 10..=11) + " zeta(11)",
        weights(&gammas, 1..=2),
        weights(&gammas, 3..=3),
        weights(&gammas, 4..=4),
        weights(&[("pi", 1), ("ln2", 1), ("log(3)", 1)], 1..=2) + " polylog(2,1/4)",
        weights(&[("euler_gamma", 1), ("ln2", 1), ("log(pi)", 1)], 1..=2) + " pi^2",
        "pi*sqrt3 log(3) pi^2 gieseking sqrt3*gieseking pi*sqrt3*log(3) pi*log(3) log(3)^2 pi*ln2"
            .into(),
        "zeta3 pi^3 pi^3*sqrt3 pi*gieseking pi^2*log(3) log(3)^3 pi*catalan pi^3*sqrt2".into(),
        "1/pi 1/pi^2 1/pi^3 1/pi^4 pi pi^2 ln2/pi catalan/pi zeta3/pi^2 sqrt3/pi sqrt2/pi".into(),
        "e 1/e e^2 1/e^2 sqrt(e) 1/sqrt(e) e^3 pi/e pi".into(),
        "sin(1) cos(1) sin(2) cos(2) e 1/e e*sin(1) e*cos(1) pi".into(),
        "lemniscate_a lemniscate_b gauss 1/lemniscate_a pi sqrt2*lemniscate_a sqrt2*lemniscate_b"
            .into(),
    ];
    for (root, unit) in
        [("sqrt2", "log(1+sqrt2)"), ("sqrt3", "log(2+sqrt3)"), ("sqrt(5)", "log(phi)")]
    {
        let prime = format!("log({})", root.trim_start_matches("sqrt").trim_matches(['(', ')']));
        let logarithms = format!("1 pi ln2 {prime} {unit}").replace(" log(2)", "");
        lists.push(products(&logarithms, &format!("1 {root}")));
        lists.push(format!("pi^2 catalan {unit}^2 pi*{unit} ln2*{unit} ln2^2 pi*ln2 pi^2*{root} zeta3 pi^2*{unit} {unit}^3"));
    }
    lists.sort_by_key(|list: &String| list.split(' ').count());
    bases(lists)
});

/// Bases for the logarithm of an input, which make that a product of powers.
pub(crate) static LOGARITHMIC: LazyLock<Vec<Basis>> = LazyLock::new(|| {
    let others = [
        "log(5) log(7) log(11) log(13)",
        "log(5) log(gamma_quarter) log(gamma(1/3)) pi",
        "log(5) log(zeta3) log(zeta5) log(catalan) log(ln2)",
        "log(5) log(7) log(zeta3)",
        "euler_gamma catalan/pi log(glaisher) zeta3/pi^2 gieseking/pi pi",
        "log(5) log(phi) log(1+sqrt2) log(2+sqrt3) pi pi*sqrt3",
        "log(1+sqrt2) log(2+sqrt3) log(gamma_quarter) log(gamma(1/3)) log(gamma(1/8))",
        "log(5) log(phi) log(gamma(1/5)) log(gamma(2/5))",
        "log(5) log(log(3)) log(ln2) log(log(phi)) log(log(1+sqrt2)) log(euler_gamma)",
    ];
    bases(others.map(|others| format!("ln2 log(3) log(pi) {others}")).into())
});
