//! Constants that are sums of series.

use std::f64::consts::{LN_2, LOG2_E, PI};

use rug::ops::Pow;
use rug::{Float, Integer};

use super::tools::{
    Alternating, euler_gamma, factorial_terms, hypergeometric, ln2, logarithms, pi, real, sqrt,
};
use super::{Source, cubic, fast, quadratic, zeta};

pub(super) fn source(name: &str) -> Option<Source> {
    Some(match name {
        "zeta3" => fast(zeta3),
        "C1" => fast(|p| bessel(p, 1) / bessel(p, 0)),
        "R2" => fast(|p| hypergeometric(p, factorial_terms(p), |_| 1, |k| quotient(1, 2 * k + 1))),
        "gompertz" => fast(gompertz),
        "zeta5" => quadratic(zeta5),
        "gieseking" => quadratic(gieseking),
        "glaisher" => cubic(glaisher),
        "porter" => cubic(porter),
        "somos" => cubic(somos),
        "mrb" => cubic(mrb),
        "khinchin" => cubic(khinchin),
        "niven" => {
            cubic(|p| zeta::table(p, 1, p).fold(real(p, 1), |sum, (_, z)| sum + 1 - z.recip()))
        }
        "lebesgue" => cubic(lebesgue),
        "kepler_bouwkamp" => cubic(kepler_bouwkamp),
        "madelung" => cubic(madelung),
        _ => return None,
    })
}

fn quotient(top: impl Into<Integer>, bottom: u64) -> (Integer, Integer) {
    (top.into(), bottom.into())
}

/// The sum of (-1)^k (205k^2 + 250k + 77) k!^10 / (64 (2k + 1)!^5), which gains ten bits a term.
fn zeta3(p: u32) -> Float {
    let ratio = |k| (-Integer::from(k).pow(5), Integer::from(4 * k + 2).pow(5));
    hypergeometric(p, p / 10 + 2, |k| 205 * k * k + 250 * k + 77, ratio) / 64
}

fn zeta5(p: u32) -> Float {
    let term = |k, weight| weight / Integer::from(k + 1u32).pow(5);
    Alternating::new(p).sum(p, term) * 16 / 15
}

/// I_order(2), for order 0 or 1.
fn bessel(p: u32, order: u64) -> Float {
    hypergeometric(p, factorial_terms(p / 2) + 1, |_| 1, |k| quotient(1, k * (k + order)))
}

/// e (1/(1 * 1!) - 1/(2 * 2!) + ... - gamma).
fn gompertz(p: u32) -> Float {
    let ratio = |k| quotient(-Integer::from(k), (k + 1) * (k + 1));
    (hypergeometric(p, factorial_terms(p), |_| 1, ratio) - euler_gamma(p)) * real(p, 1).exp()
}

/// The sines are sqrt(3)/2 times 1, 1, 0, -1, -1, 0, ...
fn gieseking(p: u32) -> Float {
    let square = |n: u32| u64::from(n).pow(2);
    let term = |k, weight: Float| weight.clone() / square(3 * k + 1) + weight / square(3 * k + 2);
    Alternating::new(p).sum(p, term) * sqrt(p, 3) / 2
}

/// zeta'(2)/pi^2, from the derivative of 1 - 2^-s + 3^-s - ... = (1 - 2^(1-s)) zeta(s).
fn zeta_slope(p: u32) -> Float {
    let series = Alternating::new(p);
    let logs = logarithms(p, series.terms);
    let sum = series.sum(p, |k, weight| weight * &logs[k as usize] / u64::from(k + 1).pow(2));
    sum * -2 / pi(p).square() - ln2(p) / 6
}

fn glaisher(p: u32) -> Float {
    ((euler_gamma(p) + (pi(p) * 2u32).ln()) / 12u32 - zeta_slope(p) / 2u32).exp()
}

fn porter(p: u32) -> Float {
    let bracket = ln2(p) * 3 + euler_gamma(p) * 4 - zeta_slope(p) * 24 - 2;
    bracket * ln2(p) * 6 / pi(p).square() - 0.5
}

fn somos(p: u32) -> Float {
    logarithms(p, p).into_iter().rev().fold(real(p, 0), |sum, log| (sum + log) >> 1u32).exp()
}

fn mrb(p: u32) -> Float {
    let series = Alternating::new(p);
    let logs = logarithms(p, series.terms);
    -series.sum(p, |k, weight| weight * ((logs[k as usize].clone() / (k + 1)).exp() - 1u32))
}

/// ln K ln 2 is the sum of (zeta(2n) - 1)/n times 1 - 1/2 + ... + 1/(2n - 1).
fn khinchin(p: u32) -> Float {
    let (mut sum, mut harmonic) = (real(p, 0), real(p, 1));
    for (s, zeta) in zeta::table(p, 2, p) {
        sum += (zeta - 1u32) * &harmonic / (s / 2);
        harmonic -= real(p, 1) / s / (s + 1);
    }
    (sum / ln2(p)).exp()
}

/// (4/pi^2) (2 S + gamma + 2 ln 2), where S is the sum of ln(k)/(4k^2 - 1). Summed by parts, S is
/// the sum of (3^-s + 5^-s + ...)/(s - 1) over even s.
fn lebesgue(p: u32) -> Float {
    let odd_powers = |s: u32, zeta: Float| zeta.clone() - (zeta >> s) - 1u32;
    let terms = zeta::table(p, 2, p / 3 * 2).map(|(s, zeta)| odd_powers(s, zeta) / (s - 1));
    let sum = terms.fold(real(p, 0), |sum, term| sum + term);
    (sum * 2 + euler_gamma(p) + ln2(p) * 2) * 4 / pi(p).square()
}

/// -ln cos(pi/n) is the sum of (2^s - 1) zeta(s) n^-s / (s/2) over even s.
fn kepler_bouwkamp(p: u32) -> Float {
    // With the factors below n = 64 taken out, the terms fall like 32^-s, and 2^s magnifies the
    // rounding error of each.
    const FIRST_IN_SERIES: u32 = 64;
    let last = p / 5 + 2;
    let wide = p + last;
    let mut powers = vec![real(wide, 1); FIRST_IN_SERIES as usize - 1];
    let mut log = real(p, 0);
    for (s, zeta) in zeta::table(wide, 2, last) {
        let mut tail = zeta.clone();
        for (n, power) in (1u32..).zip(&mut powers) {
            *power /= n * n;
            tail -= &*power;
        }
        log -= ((tail.clone() << s) - tail) * zeta / (s / 2);
    }
    (3..FIRST_IN_SERIES).fold(log.exp(), |product, n| product * (pi(p) / n).cos())
}

/// Tyagi's formula: a closed form, and twice the sum of (-1)^(i+j+k)/(r (exp(8 pi r) - 1)) over
/// the lattice points at distance r > 0.
fn madelung(p: u32) -> Float {
    let reach = (f64::from(p) * LN_2 / (8.0 * PI)) as i32 + 1;
    let mut points = vec![0u32; (reach * reach) as usize + 1];
    for i in -reach..=reach {
        for j in -reach..=reach {
            for k in -reach..=reach {
                if let Some(count) = points.get_mut((i * i + j * j + k * k) as usize) {
                    *count += 1;
                }
            }
        }
    }
    let mut sum = real(p, 0);
    for (square, &count) in (0u32..).zip(&points).skip(1).filter(|&(_, &count)| count > 0) {
        let smallness = (8.0 * PI * f64::from(square).sqrt() * LOG2_E) as u32;
        let bits = p.saturating_sub(smallness) + 32;
        let distance = sqrt(bits, square);
        let term = count / (((pi(bits) * &distance * 8u32).exp() - 1u32) * distance);
        sum += if square % 2 == 0 { term } else { -term };
    }
    // gamma(1/8) gamma(3/8) / (pi^(3/2) sqrt(2)), by the elliptic integral of modulus sqrt(2) - 1.
    let modulus = sqrt(p, 2) - 1u32;
    let mean = (modulus.clone() * 2u32).sqrt().agm(&real(p, 1));
    let gammas = (modulus * sqrt(p, 128)).sqrt() / mean;
    let closed = ln2(p) / pi(p) / 4 + pi(p) * 4 / 3 - sqrt(p, 8).recip() - gammas + 0.125;
    closed + sum * 2
}
