//! Sums and products over the primes.
//!
//! The small primes are taken one by one. For the rest, a factor f(1/q) is rewritten as a product
//! of powers of 1 - q^-s, which turns the product over q into powers of zeta(s) with its own small
//! primes removed. Those tend to 1 very quickly.

use rug::ops::Pow;
use rug::{Float, Integer};

use super::tools::{Alternating, euler_gamma, primes, real, sqrt};
use super::{Source, cubic, zeta};

/// A polynomial in 1/q with constant term 1, as its other (power, coefficient) pairs in rising
/// order, and the exponent to which it is raised.
type Factor<'a> = (&'a [(u32, i32)], i32);

const ONE_LESS: &[(u32, i32)] = &[(1, -1)];

pub(super) fn source(name: &str) -> Option<Source> {
    Some(cubic(match name {
        "twin_prime" => |p| product(p, 3, 1, &[(&[(1, -2)], 1), (ONE_LESS, -2)]),
        "artin" => |p| product(p, 2, 1, &[(&[(1, -1), (2, -1)], 1), (ONE_LESS, -1)]),
        "stephens" => |p| product(p, 2, 1, &[(&[(2, -1), (3, -1)], 1), (&[(3, -1)], -1)]),
        "feller_tornier" => |p| (product(p, 2, 1, &[(&[(2, -2)], 1)]) + 1) / 2,
        "heath_brown_moroz" => |p| product(p, 2, 3, &[(ONE_LESS, 7), (&[(1, 7), (2, 1)], 1)]),
        "taniguchi" => |p| product(p, 2, 1, &[(&[(3, -3), (4, 2), (5, 1), (6, -1)], 1)]),
        "hafner_sarnak_mccurley" => hafner_sarnak_mccurley,
        "mertens" => mertens,
        "landau_ramanujan" => landau_ramanujan,
        _ => return None,
    }))
}

/// The split between the primes that are taken singly and the rest.
struct Split {
    small: Vec<u32>,
    /// Each s from 2 up with the logarithm of zeta(s) over the large primes only.
    logs: Vec<(u32, Float)>,
}

impl Split {
    /// Enough for a sum of the logarithms with weights up to 2^(growth * s).
    fn new(p: u32, growth: u32) -> Self {
        let bound_bits = p.ilog2().max(8) - 2;
        let last = p / (bound_bits - growth) + 2;
        let wide = p + growth * last;
        let small: Vec<u32> = primes().take_while(|&q| q < 1 << bound_bits).collect();
        let remove_small = |(s, mut zeta): (u32, Float)| {
            for &q in &small {
                let power = Integer::from(q).pow(s);
                let share = real(wide.saturating_sub(power.significant_bits()) + 32, &zeta) / power;
                zeta -= share;
            }
            (s, log_near_one(zeta))
        };
        let logs = zeta::table(wide, 1, last).map(remove_small).collect();
        Self { small, logs }
    }
}

/// ln(x) to the absolute precision of x. Very near 1 the series beats MPFR's method.
fn log_near_one(x: Float) -> Float {
    const MOST_TERMS: u32 = 24;
    let p = x.prec();
    let excess = real(p, &x - 1u32);
    let smallness = excess.get_exp().map_or(p, |exponent| exponent.min(-1).unsigned_abs());
    let terms = p / smallness + 1;
    if terms > MOST_TERMS {
        return x.ln();
    }
    (1..=terms).rev().fold(real(p, 0), |sum, n| (real(p, 1) / n - sum) * &excess)
}

/// The product of `factors` over the primes from `first` on. No factor may have a complex zero
/// nearer to 0 than 2^-growth, and the terms in 1/q must cancel.
fn product(p: u32, first: u32, growth: u32, factors: &[Factor]) -> Float {
    let split = Split::new(p, growth);
    let mut head = real(p, 1);
    for &q in split.small.iter().filter(|&&q| q >= first) {
        for &(terms, exponent) in factors {
            let visible = terms.iter().take_while(|&&(power, _)| power * q.ilog2() <= p);
            let terms = visible.map(|&(power, c)| real(p, c) / Integer::from(q).pow(power));
            head *= terms.fold(real(p, 1), |sum, term| sum + term).pow(exponent);
        }
    }
    let weights = zeta_weights(factors, split.logs.len() + 1);
    let tail = split.logs.into_iter().map(|(s, log)| log * &weights[s as usize] / s);
    head * tail.fold(real(p, 0), |sum, term| sum + term).exp()
}

/// The w(s), up to s = `last`, for which the factors multiply to the product of
/// (1 - x^s)^(-w(s)/s).
fn zeta_weights(factors: &[Factor], last: usize) -> Vec<Integer> {
    let mut slope = vec![Integer::new(); last + 1];
    for &(terms, exponent) in factors {
        // Newton's identities give the series of x f'(x)/f(x).
        let mut own = vec![Integer::new(); last + 1];
        for n in 1..=last {
            for &(power, c) in terms.iter().take_while(|&&(power, _)| power as usize <= n) {
                let earlier = match n - power as usize {
                    0 => Integer::from(n),
                    rest => -own[rest].clone(),
                };
                own[n] += earlier * c;
            }
            slope[n] += &own[n] * exponent;
        }
    }
    invert_divisor_sums(slope)
}

/// The w for which each `sums[n]` is the sum of w(d) over the divisors d of n.
fn invert_divisor_sums(mut sums: Vec<Integer>) -> Vec<Integer> {
    for d in 1..sums.len() {
        let own = sums[d].clone();
        sums.iter_mut().step_by(d).skip(2).for_each(|multiple| *multiple -= &own);
    }
    sums
}

/// The factor is 1 - (1 - E)^2 = E (2 - E), where E, the product of 1 - q^-n, is Euler's
/// pentagonal series.
fn hafner_sarnak_mccurley(p: u32) -> Float {
    let pentagonal = (1..=p.isqrt()).flat_map(|k| {
        let sign = if k % 2 == 0 { 1 } else { -1 };
        [(k * (3 * k - 1) / 2, sign), (k * (3 * k + 1) / 2, sign)]
    });
    let euler: Vec<_> = pentagonal.collect();
    let mirrored: Vec<_> = euler.iter().map(|&(power, sign)| (power, -sign)).collect();
    product(p, 2, 1, &[(&euler, 1), (&mirrored, 1)])
}

/// gamma plus the sum of ln(1 - 1/q) + 1/q, which for the large primes is the sum of
/// mu(s) ln(zeta(s))/s.
fn mertens(p: u32) -> Float {
    let split = Split::new(p, 0);
    let mut unit = vec![Integer::new(); split.logs.len() + 2];
    unit[1] += 1;
    let moebius = invert_divisor_sums(unit);
    let (mut sum, mut product) = (euler_gamma(p), real(p, 1));
    for &q in &split.small {
        sum += real(p, 1) / q;
        product = product * (q - 1) / q;
    }
    let tail = split.logs.into_iter().map(|(s, log)| log * &moebius[s as usize] / s);
    tail.fold(sum + product.ln(), |sum, term| sum + term)
}

/// 1/sqrt(2) times the product of ((1 - 2^-s) zeta(s)/beta(s))^(1/2s) over s = 2, 4, 8, ...
fn landau_ramanujan(p: u32) -> Float {
    let series = Alternating::new(p);
    // The sum of (-1)^k (step * k + 1)^-s.
    let alternating = |step: u32, s: u32| {
        series.sum(p, |k, weight| match step * k + 1 {
            n if n.ilog2() * s > p => real(p, 0),
            n => weight / Integer::from(n).pow(s),
        })
    };
    let nested = (1..=p.ilog2()).rev().fold(real(p, 1), |inner, level| {
        let s = 1u32 << level;
        let half = real(p, 1) >> s;
        let odd_zeta = alternating(1, s) * (1u32 - half.clone()) / (1u32 - half * 2u32);
        (inner * odd_zeta / alternating(2, s)).sqrt()
    });
    nested.sqrt() / sqrt(p, 2)
}
