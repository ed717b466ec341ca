//! Constants that solve an equation. Each starts from a few digits, which only pick the root.

use rug::Float;

use super::tools::{horner, is_below, pi, primes, real, root, sqrt};
use super::{Source, cubic, fast, quadratic};

/// Conway's polynomial, highest power first, as in OEIS A014715.
const CONWAY: [i64; 72] = [
    1, 0, -1, -2, -1, 2, 2, 1, -1, -1, -1, -1, -1, 2, 5, 3, -2, -10, -3, -2, 6, 6, 1, 9, -3, -7,
    -8, -8, 10, 6, 8, -5, -12, 7, -7, 7, 1, -3, 10, 1, -6, -2, -10, -3, 2, 9, -3, 14, -8, 0, -7, 9,
    3, -4, -10, -7, 12, 7, 2, -12, -4, -2, 5, 0, 1, -7, 7, -4, 12, -6, 3, -6,
];

pub(super) fn source(name: &str) -> Option<Source> {
    Some(match name {
        "supergolden" => fast(|p| algebraic(p, 1.465571, &[1, -1, 0, -1])),
        "wallis" => fast(|p| algebraic(p, 2.094551, &[1, 0, -2, -5])),
        "tribonacci" => fast(|p| algebraic(p, 1.839287, &[1, -1, -1, -1])),
        "plastic" => fast(|p| algebraic(p, 1.324718, &[1, 0, -1, -1])),
        "lehmer_salem" => fast(|p| algebraic(p, 1.176281, &[1, 1, 0, -1, -1, -1, -1, -1, 0, 1, 1])),
        "devicci" => fast(|p| algebraic(p, 1.007435, &[4, 0, -28, 0, -7, 0, 16, 0, 16])),
        "conway" => fast(|p| algebraic(p, 1.303577, &CONWAY)),
        "omega" => fast(|p| root(p, 0.567143, |x| x.clone().exp() * x - 1)),
        "dottie" => fast(|p| root(p, 0.739085, |x| x.clone().cos() - x)),
        "laplace_limit" => fast(laplace_limit),
        "goemans_williamson" => fast(goemans_williamson),
        "komornik_loreti" => fast(komornik_loreti),
        "soldner" => quadratic(|p| root(p, 0.372507, |x| x.clone().eint()).exp()),
        "z975" => quadratic(|p| root(p, 1.385904, |x| x.clone().erf() * 20 - 19) * sqrt(p, 2)),
        "backhouse" => cubic(backhouse),
        "foias" => cubic(foias),
        _ => return None,
    })
}

fn algebraic(p: u32, guess: f64, coefficients: &[i64]) -> Float {
    root(p, guess, |x| horner(x, coefficients.iter().copied()))
}

fn laplace_limit(p: u32) -> Float {
    root(p, 0.662743, |x| {
        let hypotenuse = (x.clone().square() + 1u32).sqrt();
        hypotenuse.clone().exp() * x - hypotenuse - 1
    })
}

/// The minimum lies where t = tan(t/2), and is 2/(pi sin t) there.
fn goemans_williamson(p: u32) -> Float {
    let angle = root(p, 2.331122, |t| (t.clone() / 2u32).tan() - t);
    2 / (pi(p) * angle.sin())
}

/// With x = 1/q the Thue-Morse digits sum to 1, and the product of 1 - x^(2^k) over k >= 0 is
/// 1/(1 - x) less twice that sum.
fn komornik_loreti(p: u32) -> Float {
    let equation = |x: &Float| {
        let (mut product, mut power) = (real(x.prec(), 1), x.clone());
        while !is_below(&power, x.prec()) {
            product *= 1 - power.clone();
            power.square_mut();
        }
        product - (1u32 - x.clone()).recip() + 2
    };
    root(p, 0.559525, equation).recip()
}

fn backhouse(p: u32) -> Float {
    // At the zero, each term is 0.54 bits smaller than the one before.
    let terms = |bits: u32| 2 * bits as usize + 16;
    let series: Vec<i64> = [1].into_iter().chain(primes().map(i64::from)).take(terms(p)).collect();
    -root(p, -0.686778, |x| horner(x, series[..terms(x.prec())].iter().rev().copied())).recip()
}

/// Runs x(n) = 1/(x(n + 1)^(1/n) - 1) down from a rough x(n) = n/ln n. Each step shrinks the
/// error by about x(n)/n, so the early steps need few bits.
fn foias(p: u32) -> Float {
    const SLACK: f64 = 64.0;
    // n/x(n) tends to Lambert's W(n), which exceeds ln(n/ln n). SLACK covers the first steps.
    let gain = |n: u32| (f64::from(n) / f64::from(n.max(3)).ln()).ln().max(1.0).log2();
    let (mut last, mut to_gain) = (1, 0.0);
    while to_gain < f64::from(p) + SLACK {
        last += 1;
        to_gain += gain(last);
    }
    let mut x = real(53, f64::from(last) / f64::from(last).ln());
    for n in (1..=last).rev() {
        to_gain -= gain(n);
        x.set_prec((f64::from(p) + 2.0 * SLACK - to_gain) as u32);
        x = ((x.ln() / n).exp() - 1u32).recip();
    }
    x
}
