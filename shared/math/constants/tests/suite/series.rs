//! Sums and special functions, against PARI/GP.

use rand::prelude::*;
use rayon::prelude::*;

use crate::pari::assert_agrees_with_pari;
use crate::{assert_refused, assert_same, constant};

/// Ours and PARI's text for each kind. `a` to `c` are positive fractions, `z` one between -1 and 1,
/// `k` an integer from 2 to 6, and `d` a discriminant.
const KINDS: [(&str, &str); 39] = [
    ("polylog(k, z)", "polylog(k, z)"),
    ("polylog(k, -a - 1)", "real(polylog(k, -a - 1))"),
    ("polygamma(0, a)", "psi(a)"),
    ("polygamma(k, a)", "(-1)^(k + 1)*k!*zetahurwitz(k + 1, a)"),
    ("zeta(1 + b, a)", "zetahurwitz(1 + b, a)"),
    ("dirichlet_l(k - 1, d)", "lfun(d, k - 1)"),
    ("hyp2f1(a, -b, c, z)", "hypergeom([a, -b], [c], z)"),
    ("hyp2f1(a, b, a + b + c, 1)", "gamma(a + b + c)*gamma(c)/gamma(a + c)/gamma(b + c)"),
    ("hyp2f1(a, b, c, -k)", "(1 + k)^-a*hypergeom([a, c - b], [c], k/(k + 1))"),
    ("hyper([a, b, 1/k], [c, k], z)", "hypergeom([a, b, 1/k], [c, k], z)"),
    ("hyp1f1(a, b, -10*c)", "hypergeom([a], [b], -10*c)"),
    ("besselj(a, 5*b) + besseli(k, c)", "besselj(a, 5*b) + besseli(k, c)"),
    ("gammainc(a - k, b) + gamma(c, 0)", "incgam(a - k, b) + gamma(c)"),
    ("sum(binomial(2n - 1, n)*(z/5)^n, n = 0..inf)", "(1 + 1/sqrt(1 - 4*z/5))/2"),
    ("sum(binomial(-2, n)*(z/2)^n, n = 0..inf)", "1/(1 + z/2)^2"),
    ("besselk(k, a) + eint1(b)", "besselk(k, a) + eint1(b)"),
    ("sum(1/((n + a)^k*(n + b)), n = 0..inf)", "sumnumrat(1/((n + a)^k*(n + b)), 0)"),
    ("sum((n - c)/(n^(k + 1) + a), n = 1..inf)", "sumnumrat((n - c)/(n^(k + 1) + a), 1)"),
    ("sum((-1)^n/(n + a)^b, n = 0..inf)", "sumalt(m = 0, (-1)^m/(m + a)^b)"),
    ("sum(z^n*n^k/binomial(2n, n), n = 1..inf)", "suminf(m = 1, z^m*m^k/binomial(2*m, m))"),
    ("sum(binomial(2n, n)/(4^n*(n + a)), n = 0..inf)", "gamma(a)*sqrt(Pi)/gamma(a + 1/2)"),
    (
        "sum(a^n*(2n)!/(3n + k)! - 1/(k^n + b), n = 0..inf)",
        "suminf(m = 0, a^m*(2*m)!/(3*m + k)!) - suminf(m = 0, 1./(k^m + b))",
    ),
    (
        "sum(n^k/(n + a)^n + z^(n^2), n = 1..inf)",
        "suminf(m = 1, m^k/(m + a)^m) + suminf(m = 1, (1.*z)^(m^2))",
    ),
    ("mzv(k, 1, 2, k - 1)", "zetamult([k, 1, 2, k - 1])"),
    ("mzv(-1, k, -2, 1, -k)", "polylogmult([1, k, 2, 1, k], [-1, 1, -1, 1, -1])"),
    ("lambertw(a^k) + lambertw(z/3)", "lambertw(a^k) + lambertw(z/3)"),
    ("lambertw(-1/(e + a^k), -1)", "real(lambertw(-1/(exp(1) + a^k), -1))"),
    ("zeta_derivative(z - k + 4, k - 1)", "zetahurwitz(z - k + 4, 1, k - 1)"),
    ("gammainc(-k, a/100) + gammainc(k, b)", "incgam(-k, a/100) + incgam(k, b)"),
    ("gammainc_lower(a, b)", "incgamc(a, b)"),
    ("clausen(2*k, 20*z)", "imag(polylog(2*k, exp(20*z*I)))"),
    ("clausen(2*k - 3, a)", "real(polylog(2*k - 3, exp(a*I)))"),
    ("clsin(3, a) + clcos(2, b)", "imag(polylog(3, exp(a*I))) + real(polylog(2, exp(b*I)))"),
    ("clsin(1 + a, pi/2)", "lfun(-4, 1 + a)"),
    ("harmonic(a) + harmonic(b, k)", "psi(a + 1) + Euler + zeta(k) - zetahurwitz(k, b + 1)"),
    ("sum(harmonic(n - 1)^2/n^k, n = 1..inf)", "2*zetamult([k, 1, 1]) + zetamult([k, 2])"),
    (
        "sum((-1)^n*harmonic(2n)/n^k, n = 1..inf)",
        "2^k*real(polylogmult([k, 1], [I, 1]) + polylog(k + 1, I))",
    ),
    (
        "sum(z^n*harmonic(3n + 1)*harmonic(n, k)/binomial(2n, n), n = 1..inf)",
        "suminf(m = 1, 1.*z^m*harmonic(3*m + 1)*harmonic(m, k)/binomial(2*m, m))",
    ),
    // This is the derivative of Gauss's sum in its parameter below.
    (
        "sum(gamma(n + a)*gamma(n + b)/(n!*gamma(n + a + b + c))*harmonic(n + a + b + c - 1), n = 0..inf)",
        "gamma(a)*gamma(b)*gamma(c)/gamma(a + c)/gamma(b + c)*(psi(a + c) + psi(b + c) - psi(c) + Euler)",
    ),
];

/// `RAMANUJAN_TEST_SCALE` sets how many cases of each kind are tried.
#[test]
fn random_sums_and_functions_agree_with_pari_to_500_digits() {
    let scale: u64 =
        std::env::var("RAMANUJAN_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    (0..scale * KINDS.len() as u64).into_par_iter().for_each(|seed| {
        let mut random = StdRng::seed_from_u64(seed);
        let mut values = ["a", "b", "c"]
            .map(|name| {
                (name, format!("({}/{})", random.random_range(1..20), random.random_range(2..9)))
            })
            .to_vec();
        values.push(("z", format!("({}/20)", 2 * random.random_range(-10..10) + 1)));
        values.push(("k", random.random_range(2..=6).to_string()));
        values.push(("d", [-3, -4, 5, -7, 8, -8, 12].choose(&mut random).unwrap().to_string()));
        let fill = |text: &str| {
            let words = text.split_inclusive(|c: char| !c.is_alphanumeric() && c != '_');
            let filled = words.map(|word| {
                let name = word.trim_end_matches(|c: char| !c.is_alphanumeric());
                values
                    .iter()
                    .find(|value| value.0 == name)
                    .map_or(word.into(), |value| word.replacen(name, &value.1, 1))
            });
            filled.collect::<String>()
        };
        let (ours, theirs) = KINDS[seed as usize % KINDS.len()];
        assert_agrees_with_pari(&fill(ours), &fill(theirs), 500);
    });
}

#[test]
fn a_sum_that_diverges_or_cannot_be_told_is_refused() {
    for term in [
        "1/n",
        "1/sqrt(n)",
        "(-1)^n",
        "(-1)^n*n/(n + 1)",
        "n!/10^n",
        "(-2)^n/n^9",
        "binomial(2n, n)/4^n",
        "1/n^2 + 1/n",
        "1/10^30",
    ] {
        assert_refused(&format!("sum({term}, n = 1..inf)"), "diverges");
    }
    for (text, cause) in [
        ("sum(1/(n - 700)^2, n = 1..inf)", "at n = 700"),
        ("sum(sin(n)/n^2, n = 1..inf)", "cannot stand in a sum"),
        ("sum(1/(n^2 + sqrt(n)), n = 1..inf)", "irregularly"),
        ("sum(1/n^2, n = 1..10)", "to infinity"),
        ("polylog(1, 1)", "diverges"),
        ("polylog(2, 3)", "diverges"),
        ("hyp2f1(1, 1, -2, 1/2)", "negative integer"),
        ("lambertw(-1/2)", "real domain"),
        ("lambertw(1, -1)", "real domain"),
        ("lambertw(1, 1)", "branch"),
        ("zeta'(1)", "pole"),
        ("zeta_derivative(2, -1)", "order"),
        ("zeta'(-10^9)", "too slowly"),
        ("clausen(1, 0)", "diverges"),
        ("clausen(1/2, 1)", "integer"),
        ("harmonic(-1)", "pole"),
        ("dirichlet_l(2, 3)", "discriminant"),
    ] {
        assert_refused(text, cause);
    }
}

#[test]
fn the_notations_of_other_programs_give_one_key() {
    for (key, texts) in [
        (
            "sum(1/n^2, n = 1..inf)",
            &["Sum[1/k^2, {k, 1, Infinity}]", "Sum(1/j**2, (j, 1, oo))", "sum(1/n², n=1..∞)"][..],
        ),
        ("sum(1/factorial(n), n = 0..inf)", &["sum(1/m!, m = 0..infinity)"]),
        (
            "hyp2f1(1, 1, 2, 1/2)",
            &[
                "Hypergeometric2F1[1, 1, 2, 1/2]",
                "hyper([1, 1], [2], 1/2)",
                "HypergeometricPFQ[{1, 1}, {2}, 0.5]",
            ],
        ),
        (
            "sum(harmonic(n)/n^2, n = 1..inf)",
            &["sum(H(k)/k^2, k = 1..inf)", "sum(HarmonicNumber[n, 1]/n^2, n = 1..inf)"],
        ),
        ("lambertw(2)", &["ProductLog[2]", "LambertW(2, 0)", "ProductLog[0, 2]"]),
        (
            "lambertw(-1/4, -1)",
            &["ProductLog[-1, -1/4]", "LambertW[-1, -1/4]", "LambertW(-1/4, -1)"],
        ),
        ("zeta_derivative(3, 1)", &["zeta'(3)", "ζ′(3)", "zeta_derivative(3)"]),
        ("zeta_derivative(3, 2)", &["zeta''(3)", "Zeta''[3]"]),
        ("clausen(2, 1)", &["clausen(1)"]),
        ("GCF[2n + 1, n^2]", &["PCF(2*n + 1, n**2)", "GCF[2k + 1, k^2]", "pcf(2*x + 1, x**2)"]),
        ("GCF[2n + 1, n^2] - 1", &["ContinuedFractionK[k^2, 2 k + 1, {k, 1, Infinity}]"]),
    ] {
        assert!(texts.iter().chain([&key]).all(|text| constant(text).key() == key), "{key}");
    }
    assert_same("ContinuedFractionK[k, k, {k, 2, Infinity}]", "e - 2", 200);
    assert_same("ContinuedFractionK[k, {k, 1, Infinity}]", "C1", 200);
    assert_same(
        "ContinuedFractionK[1/k^2, 1/k, {k, 1, Infinity}]",
        "1/GCF[1/(n + 1), 1/(n + 1)^2]",
        200,
    );
    assert_refused("C[e/2]", "cannot stand");
    // Euler's fraction for a series of powers is the inverse of its sum.
    assert_same("GCF[n^34 + (n + 1)^34, -n^68]", "1/zeta(34)", 300);
    assert_same("GCF[n^64 + (n + 1)^64, -n^128]", "1/zeta(64)", 300);
}

#[test]
fn an_exponent_that_is_whole_after_a_division_may_have_a_negative_base() {
    crate::assert_same("sum((-1)^((3n + 3)/3)/n^2, n = 1..inf)", "pi^2/12", 100);
    crate::assert_same("sum((-2)^((6n + 6)/6)/n!, n = 0..inf)", "-2*exp(-2)", 100);
}
