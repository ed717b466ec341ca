//! The checker alone, with no look at the digits, sees that every term is defined and real.

use ramanujan_checker::{Certificate, Step, verify};
use ramanujan_constants::{Budget, Constant, Error, Expr};
use ramanujan_numbers::Bits;
use rand::prelude::*;
use rayon::prelude::*;

use crate::{certificate, prove};

/// Numbers that are zero, though the checker's forms do not show it.
const ZEROS: [&str; 6] = [
    "(4*atan(1/5) - atan(1/239) - pi/4)",
    "(1 - sin(2*atan(1/2) + 2*atan(1/3)))",
    "(cos(pi/5) - cos(2*pi/5) - 1/2)",
    "(sqrt(3 + 2*sqrt2) - 1 - sqrt2)",
    "(C[2] - 2)",
    "(hyp0f0(1) - e)",
];

/// True equations, if the term has a value, in which it vanishes or cancels.
fn hiding(term: &str) -> [String; 4] {
    [
        format!("0*({term}) = 0"),
        format!("{term} = {term}"),
        format!("({term})^0 = 1"),
        format!("hyp1f1({term}, 1, 0) = 1"),
    ]
}

fn assert_refused(equation: &str) {
    assert!(verify(&certificate(equation, Vec::new())).is_err(), "{equation}");
}

#[test]
fn an_equation_that_holds_only_through_complex_numbers_is_refused() {
    for equation in [
        "besselk(1/2, -1)*besseli(1/2, -1) = -e*sinh(1)",
        "sqrt(-4)*sqrt(-9) = -6",
        "sqrt(-1)^2 = -1",
        "(-4)^(1/2)*(-9)^(1/2) = -6",
        "exp(pi*sqrt(-1)) = -1",
        "cosh(sqrt(-1)) = cos(1)",
        "besselj(1/2, -1)^2 = -2*sin(1)^2/pi",
    ] {
        let refusal = verify(&certificate(equation, Vec::new())).unwrap_err();
        assert!(refusal.to_string().contains("not real"), "{equation}: {refusal}");
        // This fraction is too slow for the prover's own look at the digits.
        assert!(prove(&format!("0*C[10^18/n] + {equation}")).is_err(), "{equation}");
    }
}

#[test]
fn a_term_without_a_real_value_is_refused_where_it_cancels() {
    let terms = "sqrt(-2); (-8)^(1/3); (-2)^(3/2); (-2)^pi; (1 - pi)^(1/2); 0^(-1); log(0); log(-1); \
        log(3 - pi); asin(2); acos(-2); acosh(1/2); acosh(-2); atanh(1); atanh(3); tan(pi/2); \
        gamma(0); gamma(-3); factorial(-1); digamma(-2); polygamma(1, 0); zeta(1); dirichlet_l(1, 1); \
        hurwitz_zeta(2, -1); hurwitz_zeta(1/2, -1/2); lerchphi(1/2, 2, -3); lerchphi(2, 2, 1); \
        polylog(2, 3); polylog(1, 1); polylog(-2, 1); polylog(2, sqrt2); eint1(-1); eint1(0); ellipk(1); \
        ellipe(2); besseli(1/2, -1); besselj(1/3, -2); besselj(-1/2, 0); besselk(1/2, -1); \
        besselk(3/2, -2); besselk(0, -1); besselk(1/2, 0); erf(sqrt(-1)); hyp0f0(sqrt(-1)); \
        hyp1f0(sqrt(-1), 1/2); hyp0f1(1 + sqrt(-1), 1); hyp1f1(1 + sqrt(-1), 1 + sqrt(-1), 1); \
        hyp0f1(-2, 1); hyp0f1(-2, sqrt2); hyp1f1(-3, -2, 1); hyp2f1(1, 1, 2, 1); hyp2f1(1, 1, 2, 2); \
        hyp2f1(1, 1, 2, sqrt2); hyp2f0(1, 1, 1); hyp3f0(1, 1, 1, -1); sum(1/n, n = 1..inf); C[-1]; \
        C[n^3]; C[n - 3]; GCF[0, 1]; GCF[1/n, 1]; mzv(1, 2); eta_l(2, [1], [-1]); \
        elliptic_l(1, [0, 0]); lambertw(-1); lambertw(1, -1); zeta'(1); clausen(1, 0); harmonic(-1); \
        harmonic(-2, 2); harmonic(0, 1/0); gammainc_lower(-1, 1); gammainc_lower(0, 1); \
        gammainc_lower(-1/2, 0); gammainc_lower(1/2, -1); sum(harmonic(n)/n, n = 1..inf); \
        sum(harmonic(n - 2)/2^n, n = 0..inf)";
    terms.split("; ").flat_map(hiding).for_each(|equation| assert_refused(&equation));
}

#[test]
fn a_harmonic_number_is_known_only_outside_a_sum() {
    for equation in ["harmonic(3) = 11/6", "harmonic(3, 2) = 49/36", "harmonic(1/2) = 2 - 2*ln2"] {
        assert!(prove(equation).is_ok(), "{equation}");
    }
    assert_refused("sum(harmonic(n)/2^n, n = 1..inf) = 1");
    for equation in [
        "sum(harmonic(n)/n^2, n = 1..inf) = 2*zeta(3)",
        "sum(harmonic(n, 2)/2^n, n = 1..inf) = 2*polylog(2, 1/2)",
        "GCF[3n + 3, -2n^2]*sum(harmonic(n)/2^n, n = 1..inf) = GCF[3n + 3, -2n^2]*2*ln2",
    ] {
        assert!(prove(equation).is_err(), "{equation}");
    }
}

#[test]
fn a_pole_behind_a_disguised_zero_is_refused() {
    let terms = "1/X; X^(-1); log(X); gamma(X); digamma(X - 1); hurwitz_zeta(2, X); zeta(1 + X); \
        tan(pi/2 + X); atanh(1 + X); hyp0f1(X, 1); hyp0f1(X - 2, 1); hyp1f1(1, X - 1, 1/2); \
        hyp2f1(1, 1, 2, 1 + X); hyp0f2(sqrt(-1)*X, -sqrt(-1)*X, 1); besselk(1/2, X); eint1(X)";
    ZEROS.par_iter().for_each(|zero| {
        for term in terms.split("; ") {
            assert_refused(&format!("0*{} = 0", term.replace('X', zero)));
        }
    });
}

#[test]
fn a_step_whose_right_side_divides_by_a_disguised_zero_is_refused() {
    for zero in ZEROS {
        for right in [format!("0/{zero}"), format!("{zero}/{zero}"), format!("7*{zero}/{zero}")] {
            let given = Some(format!("C[1] = {right}"));
            let assumed = Certificate { given, ..certificate("0*C[1] = 0", vec![Step::Given]) };
            let refusal = verify(&assumed).unwrap_err().to_string();
            assert!(
                refusal.starts_with("step 1 fails") && refusal.contains("divisor"),
                "{refusal}"
            );
        }
    }
}

#[test]
fn terms_that_are_real_are_still_read() {
    let terms = "sqrt(0); cbrt(-8); (-2)^3; sin(pi/7); 1/cos(1); 1/(sin(pi/5) - sin(1)); 1/(e - pi); \
        besseli(2, -1); besselj(1, -2); besselk(1/3, 2); besselk(sqrt(-1), 1); erfi(-1); digamma(-1/2); \
        polylog(2, -3); hurwitz_zeta(3, -1/2); ellipe(1); hyp0f1(-1/2, sqrt2); hyp0f1(-sqrt2, 1); \
        hyp0f1(2 + sin(1), 1); hyp0f1(1 - 3*e*sin(1), 1); hyp1f1(-2, -3, 1); hyp2f0(1, 1, -1); \
        hyp2f1(1 + sqrt(-3), 1 - sqrt(-3), sqrt2, -5); hyp0f2(sqrt(-2), -sqrt(-2), pi)";
    for term in terms.split("; ") {
        assert_eq!(verify(&certificate(&format!("0*({term}) = 0"), Vec::new())), Ok(()), "{term}");
    }
}

#[test]
fn a_function_is_read_rightly_or_not_at_all_where_its_series_fails() {
    // The values are mpmath's, and J(1, 2) is its series.
    for (term, value) in [
        ("besselj(-1, 2)", "-hyp0f1(2, -1)"),
        ("besseli(-1, 2)", "hyp0f1(2, 1)"),
        ("hurwitz_zeta(-1, 1/2)", "1/24"),
        ("zeta(0)", "-1/2"),
        ("dirichlet_beta(0)", "1/2"),
        ("polylog(-2, 3)", "-3/2"),
        ("polylog(0, 3)", "-3/2"),
        ("binomial(-1, 2)", "1"),
    ] {
        let is_accepted = |equation: String| verify(&certificate(&equation, Vec::new())).is_ok();
        assert_eq!(is_accepted(format!("0*{term} = 0")), is_accepted(format!("{term} = {value}")));
    }
}

fn random_term(random: &mut StdRng, depth: u32) -> String {
    let shapes = "X + X; X - X; X*X; X/X; X^X; sqrt(X); sqrt(X); cbrt(X); exp(X); log(X); sin(X); tan(X); \
        asin(X); atan(X); acosh(X); atanh(X); abs(X); gamma(X); zeta(X); erf(X); digamma(X); eint1(X); \
        ellipk(X); besseli(X, X); besselj(X, X); besselk(X, X); polylog(X, X); hurwitz_zeta(X, X); \
        hyp0f1(X, X); hyp1f0(X, X); hyp1f1(X, X, X); hyp2f0(X, X, X); hyp2f1(X, X, X, X)";
    let numbers = "-3; -2; -1; -1/2; -1/3; 0; 1/3; 1/2; 1; 3/2; 2; sqrt2; -pi";
    let choices = if depth == 0 || random.random_ratio(1, 3) { numbers } else { shapes };
    let mut pieces = choices.split("; ").choose(random).unwrap().split('X');
    let first = pieces.next().unwrap().to_owned();
    pieces.fold(first, |text, piece| {
        // Digits cannot tell that the likes of `sqrt2^2` are integers, so those are written out.
        let argument = random_term(random, depth - 1);
        let number = Constant::parse(&argument).unwrap().rational(&Budget::seconds(0.01));
        format!("{text}({}){piece}", number.ok().flatten().map_or(argument, |x| x.to_string()))
    })
}

#[test]
fn a_random_term_that_the_checker_reads_has_a_real_value() {
    let read = (0..3000).into_par_iter().filter_map(|seed| {
        let term = random_term(&mut StdRng::seed_from_u64(seed), 2);
        verify(&certificate(&format!("0*({term}) = 0"), Vec::new())).ok()?;
        match Expr::parse(&term).unwrap().evaluate(Bits(32), &Budget::seconds(0.1)) {
            Ok(_) | Err(Error::OverBudget | Error::TooSlow(_) | Error::Limit { .. }) => Some(None),
            Err(error) => Some(Some(format!("{term}: {error}"))),
        }
    });
    let read: Vec<_> = read.collect();
    let faults: Vec<_> = read.iter().flatten().collect();
    assert!(read.len() > 1000 && faults.is_empty(), "{} were read: {faults:#?}", read.len());
}
