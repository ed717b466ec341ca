//! Constants that MPFR has, or that are short expressions in its functions.

use rug::Float;
use rug::float::Constant;
use rug::ops::Pow;

use super::tools::{euler_gamma, ln2, pi, real, sqrt};
use super::{Source, fast};

pub(super) fn source(name: &str) -> Option<Source> {
    Some(fast(match name {
        "pi" => pi,
        "e" => |p| real(p, 1).exp(),
        "phi" => |p| (sqrt(p, 5) + 1) / 2,
        "sqrt2" => |p| sqrt(p, 2),
        "sqrt3" => |p| sqrt(p, 3),
        "ln2" => ln2,
        "zeta2" => |p| pi(p).square() / 6,
        "catalan" => |p| real(p, Constant::Catalan),
        "C2" => |p| (real(p, 2).exp() - 7) / 2,
        "cbrt2" => |p| real(p, 2).cbrt(),
        "cbrt3" => |p| real(p, 3).cbrt(),
        "root12of2" => |p| real(p, 2).cbrt().sqrt().sqrt(),
        "euler_gamma" => euler_gamma,
        "lemniscate_a" => |p| pi(p) / mean(p) / 2,
        "lemniscate_b" => |p| mean(p) / 2,
        "gauss" => |p| mean(p).recip(),
        "gamma_quarter" => gamma_quarter,
        "connective" => |p| (sqrt(p, 2) + 2u32).sqrt(),
        "ramanujan" => |p| (pi(p) * sqrt(p, 163)).exp(),
        "parabolic" => |p| real(p, 1).asinh() + sqrt(p, 2),
        "gelfond" => |p| pi(p).exp(),
        "gelfond_schneider" => |p| (ln2(p) * sqrt(p, 2)).exp(),
        "golden_angle" => |p| pi(p) * (3 - sqrt(p, 5)),
        "sierpinski" => |p| (euler_gamma(p) + mean(p).ln() - ln2(p) / 2u32) * pi(p) * 2,
        "levy_beta" => levy_beta,
        "levy" => |p| levy_beta(p).exp(),
        "van_der_pauw" => |p| pi(p) / ln2(p),
        "magic_angle" => |p| sqrt(p, 2).atan(),
        "lochs" => |p| real(p, 10).ln() / levy_beta(p) / 2,
        "robbins" => robbins,
        "weierstrass" => weierstrass,
        "erdos_tenenbaum_ford" => |p| 1 - (ln2(p).ln() + 1) / ln2(p),
        "square_capacity" => |p| (mean(p) * sqrt(p, 2)).recip(),
        _ => return None,
    }))
}

/// The arithmetic-geometric mean of 1 and sqrt(2).
fn mean(p: u32) -> Float {
    sqrt(p, 2).agm(&real(p, 1))
}

fn gamma_quarter(p: u32) -> Float {
    ((pi(p) * 2u32).pow(3u32).sqrt() / mean(p)).sqrt()
}

fn levy_beta(p: u32) -> Float {
    pi(p).square() / ln2(p) / 12
}

fn robbins(p: u32) -> Float {
    let plain = (sqrt(p, 2) * 17 - sqrt(p, 3) * 6 - pi(p) * 7 + 4) / 105;
    plain + (real(p, 1).asinh() + real(p, 2).acosh() * 2) / 5
}

fn weierstrass(p: u32) -> Float {
    sqrt(p, 32).sqrt() * pi(p).sqrt() * (pi(p) / 8u32).exp() / gamma_quarter(p).square()
}
