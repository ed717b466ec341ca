//! Numerical methods that several constants share. `p` is always the working precision in bits.

use rug::float::Constant;
use rug::{Assign, Float, Integer};

pub(super) fn real<T>(p: u32, value: T) -> Float
where
    Float: Assign<T>,
{
    Float::with_val(p, value)
}

pub(super) fn pi(p: u32) -> Float {
    real(p, Constant::Pi)
}

pub(super) fn ln2(p: u32) -> Float {
    real(p, Constant::Log2)
}

pub(super) fn euler_gamma(p: u32) -> Float {
    real(p, Constant::Euler)
}

pub(super) fn sqrt(p: u32, n: u32) -> Float {
    real(p, n).sqrt()
}

/// Whether `x` is smaller than 2^-bits.
pub(super) fn is_below(x: &Float, bits: u32) -> bool {
    x.get_exp().is_none_or(|exponent| i64::from(exponent) <= -i64::from(bits))
}

/// The primes in order, without end.
pub(super) fn primes() -> impl Iterator<Item = u32> {
    (2u32..).filter(|&n| least_factor(n) == n)
}

fn least_factor(n: u32) -> u32 {
    (2..=n.isqrt()).find(|&d| n.is_multiple_of(d)).unwrap_or(n)
}

/// ln(1), ..., ln(last). Only a prime costs a logarithm.
pub(super) fn logarithms(p: u32, last: u32) -> Vec<Float> {
    let mut logs: Vec<Float> = Vec::with_capacity(last as usize);
    for n in 1..=last {
        let factor = least_factor(n);
        logs.push(if factor == n {
            real(p, n).ln()
        } else {
            real(p, &logs[factor as usize - 1] + &logs[(n / factor) as usize - 1])
        });
    }
    logs
}

/// The root of `f` near `guess`, which must be simple and have about six right digits.
///
/// Newton's method with a difference quotient, doubling the precision at each step. `f` must work
/// at the precision of its argument.
pub(super) fn root(p: u32, guess: f64, f: impl Fn(&Float) -> Float) -> Float {
    /// Kept in hand at each doubling, for the curvature of `f` and cancellation inside it.
    const MARGIN: u32 = 24;
    const FIRST: u32 = 96;
    let mut steps = vec![p];
    while let Some(&last) = steps.last().filter(|&&last| last > FIRST) {
        steps.push(last / 2 + MARGIN);
    }
    steps.extend([FIRST; 4]);
    steps.into_iter().rev().fold(real(53, guess), |x, bits| {
        let x = real(bits, x);
        let step = real(bits, 1) >> (bits / 2);
        let here = f(&x);
        let rise = f(&real(bits, &x + &step)) - &here;
        x - here * step / rise
    })
}

/// The polynomial with these coefficients, highest power first.
pub(super) fn horner(x: &Float, coefficients: impl IntoIterator<Item = i64>) -> Float {
    coefficients.into_iter().fold(real(x.prec(), 0), |sum, coefficient| sum * x + coefficient)
}

/// The sum over k >= 0 of `factor(k) * ratio(1) * ... * ratio(k)`, to `terms` terms, by binary
/// splitting. `ratio` gives a numerator and a denominator.
pub(super) fn hypergeometric(
    p: u32,
    terms: u32,
    factor: impl Fn(u64) -> u64,
    ratio: impl Fn(u64) -> (Integer, Integer),
) -> Float {
    fn split(from: u64, to: u64, leaf: &impl Fn(u64) -> [Integer; 3]) -> [Integer; 3] {
        if to - from == 1 {
            return leaf(from);
        }
        let middle = from.midpoint(to);
        let [left_top, left_bottom, left_sum] = split(from, middle, leaf);
        let [top, bottom, sum] = split(middle, to, leaf);
        let sum = left_sum * &bottom + sum * &left_top;
        [left_top * top, left_bottom * bottom, sum]
    }
    let leaf = |k| {
        let (top, bottom) = ratio(k);
        let sum = Integer::from(&top * factor(k));
        [top, bottom, sum]
    };
    let [_, bottom, sum] = split(1, u64::from(terms.max(2)), &leaf);
    real(p, sum) / real(p, bottom) + factor(0)
}

/// The least n with n! > 2^bits.
pub(super) fn factorial_terms(bits: u32) -> u32 {
    let (mut n, mut size) = (1, 0.0);
    while size <= f64::from(bits) {
        n += 1;
        size += f64::from(n).log2();
    }
    n
}

/// The weights of Cohen, Rodriguez Villegas and Zagier for a(0) - a(1) + a(2) - ...
///
/// If a(k) is the k-th moment of a measure on [0, 1], the sum of `weight(k) * a(k)` over
/// [`Self::scale`] is off by at most 2^-p times that measure's total variation.
pub(super) struct Alternating {
    pub(super) terms: u32,
    pub(super) scale: Integer,
}

impl Alternating {
    pub(super) fn new(p: u32) -> Self {
        // Each term gains log2(3 + sqrt(8)) bits, a little over 2.5.
        let terms = p / 5 * 2 + 4;
        let scale = Self::chebyshev(terms).sum();
        Self { terms, scale }
    }

    /// The sizes of the coefficients of the Chebyshev polynomial T_n(1 - 2x).
    fn chebyshev(n: u32) -> impl Iterator<Item = Integer> {
        let n = u64::from(n);
        (0..=n).scan(Integer::from(1), move |size, k| {
            let next = Integer::from(&*size * (2 * (n + k) * (n - k))) / ((2 * k + 1) * (k + 1));
            Some(std::mem::replace(size, next))
        })
    }

    /// Each k with its weight, which includes the sign.
    pub(super) fn weights(&self) -> impl Iterator<Item = (u32, Integer)> {
        let sizes = (0..self.terms).zip(Self::chebyshev(self.terms));
        sizes.scan(self.scale.clone(), |rest, (k, size)| {
            *rest -= size;
            Some((k, if k % 2 == 0 { rest.clone() } else { -rest.clone() }))
        })
    }

    /// The sum, where `weighted(k, w)` is w * a(k).
    pub(super) fn sum(&self, p: u32, weighted: impl Fn(u32, Float) -> Float) -> Float {
        let terms = self.weights().map(|(k, weight)| weighted(k, real(p, weight)));
        terms.fold(real(p, 0), |sum, term| sum + term) / real(p, &self.scale)
    }
}
