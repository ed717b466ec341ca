//! Products of the terms' matrices by binary splitting, with a proven bound on their rounding.
//!
//! With `f(n) = p/q`, the step `t -> 1 + f(n)/t` is the Moebius map of `[[q, p], [q, 0]]`.

use std::ops::Range;

use ramanujan_algebra::Matrix;
use ramanujan_numbers::{Ball, Bits};
use rug::{Assign, Float, Integer};

use super::{Polynomial, RationalFunction};
use crate::budget::multiplication_nanoseconds;
use crate::{Budget, Error};

/// Up to this many terms, multiplying in one at a time beats splitting.
const LEAF_TERMS: u64 = 32;

/// The map `t -> (a*t + b)/(c*t + d)`, whose entries are cut to a working precision.
#[derive(Debug, Clone)]
pub(super) struct Rounded {
    entries: Matrix<Integer>,
    /// Each entry is off by at most 2 to this power. `None` while they are exact.
    error: Option<i64>,
    /// The low bits that were cut off.
    pub(super) dropped: u64,
}

impl Rounded {
    fn bits(&self) -> i64 {
        let lengths = self.entries.entries().iter().map(Integer::significant_bits);
        lengths.max().unwrap_or(0).into()
    }

    pub(super) fn times(&self, other: &Self, precision: u32) -> Self {
        let errors = [
            self.error.map(|error| error + other.bits()),
            other.error.map(|error| error + self.bits()),
            self.error.zip(other.error).map(|(a, b)| a + b),
        ];
        let mut product = Self {
            entries: &self.entries * &other.entries,
            // Two products with three sources of error each: less than 2^3 times the largest.
            error: errors.into_iter().flatten().max().map(|error| error + 3),
            dropped: self.dropped + other.dropped,
        };
        if let Ok(excess @ 1..) = u32::try_from(product.bits() - i64::from(precision)) {
            product.entries.entries_mut().iter_mut().for_each(|entry| *entry >>= excess);
            let carried = product.error.map_or(0, |error| error - i64::from(excess));
            product.error = Some(carried.max(0) + 1);
            product.dropped += u64::from(excess);
        }
        product
    }

    /// `a`, `b`, `c` and `d`.
    pub(super) fn balls(&self, precision: u32) -> [Ball; 4] {
        let error = match self.error {
            // Past the entries' own size the bound says nothing, and must not overflow.
            Some(error) => Float::with_val(1, 1) << error.min(self.bits() + 8) as u32,
            None => Float::new(1),
        };
        let ball = |entry| Ball::from_integer(entry, Bits(precision)).widened(&error);
        self.entries.four().each_ref().map(ball)
    }
}

/// A polynomial that is evaluated in machine integers for as long as they suffice.
struct Term<'a> {
    polynomial: &'a Polynomial,
    small: Vec<i128>,
}

impl<'a> Term<'a> {
    fn new(polynomial: &'a Polynomial, last: u64) -> Self {
        let small = polynomial.coefficients().iter().rev();
        let small = match size_bits(polynomial, last) < 126.0 {
            true => small.map(Integer::to_i128_wrapping).collect(),
            false => Vec::new(),
        };
        Self { polynomial, small }
    }

    fn assign(&self, n: u64, value: &mut Integer) {
        if self.small.is_empty() {
            return self.polynomial.assign_at(n, value);
        }
        let mut sum = 0;
        for coefficient in &self.small {
            sum = sum * i128::from(n) + coefficient;
        }
        match i64::try_from(sum) {
            Ok(short) => value.assign(short),
            Err(_) => value.assign(sum),
        }
    }
}

/// A bound on the length of the polynomial's values up to `last`.
fn size_bits(polynomial: &Polynomial, last: u64) -> f64 {
    let powers = polynomial.degree() as f64 * (last.max(2) as f64).log2();
    f64::from(polynomial.height_bits()) + powers + 1.0
}

fn term_bits(f: &RationalFunction, last: u64) -> f64 {
    size_bits(f.numerator(), last).max(size_bits(f.denominator(), last))
}

/// Bits to add to the working precision for a product of `terms`. Each level of the tree at which
/// entries are cut can lose about `log2(n)` of them to cancellation, and more if the tails are
/// large, which makes the entries differ in size by `sqrt(f)`.
pub(super) fn guard_bits(f: &RationalFunction, terms: &Range<u64>, precision: u32) -> u32 {
    let exact_bits = (terms.end - terms.start) as f64 * term_bits(f, terms.end);
    let levels = (exact_bits / f64::from(precision)).log2().max(0.0) + 1.0;
    let tails = f.numerator().height_bits().saturating_sub(f.denominator().height_bits()) / 2;
    32 + (levels * ((terms.end as f64).log2() + 6.0 + f64::from(tails))) as u32
}

/// The map that takes the tail at `terms.end` to the tail at `terms.start`.
pub(super) fn product(
    f: &RationalFunction,
    terms: Range<u64>,
    precision: u32,
    budget: &Budget,
) -> Result<Rounded, Error> {
    let count = (terms.end - terms.start) as f64;
    let term_bits = term_bits(f, terms.end);
    // Eight products a node, and twice as much again in the levels below.
    let nodes = count * term_bits / f64::from(precision);
    let making = count * (150.0 + term_bits * (2.0 + term_bits / 32.0));
    budget.spend(making + nodes * 24.0 * multiplication_nanoseconds(precision))?;
    let top = Term::new(f.numerator(), terms.end);
    let bottom = Term::new(f.denominator(), terms.end);
    Ok(split(&top, &bottom, terms, precision))
}

fn split(top: &Term, bottom: &Term, terms: Range<u64>, precision: u32) -> Rounded {
    if terms.end - terms.start <= LEAF_TERMS {
        return leaf(top, bottom, terms);
    }
    let middle = terms.start.midpoint(terms.end);
    let left = split(top, bottom, terms.start..middle, precision);
    left.times(&split(top, bottom, middle..terms.end, precision), precision)
}

fn leaf(top: &Term, bottom: &Term, terms: Range<u64>) -> Rounded {
    let mut entries = [1, 0, 0, 1].map(|value| {
        let mut entry = Integer::with_capacity(LEAF_TERMS as usize * 64);
        entry.assign(value);
        entry
    });
    let [a, b, c, d] = &mut entries;
    let (mut p, mut q) = (Integer::new(), Integer::new());
    for n in terms {
        top.assign(n, &mut p);
        bottom.assign(n, &mut q);
        step(a, b, &p, &q);
        step(c, d, &p, &q);
    }
    Rounded { entries: entries.into(), error: None, dropped: 0 }
}

/// Multiplies the row `(x, y)` by one term's matrix.
fn step(x: &mut Integer, y: &mut Integer, p: &Integer, q: &Integer) {
    *y += &*x;
    *y *= q;
    *x *= p;
    std::mem::swap(x, y);
}

/// `log2` of the size of the exact product's determinant.
pub(super) fn log_determinant(f: &RationalFunction, terms: Range<u64>) -> f64 {
    let (mut mantissa, mut exponent) = (1.0f64, 0i64);
    let mut value = Integer::new();
    for polynomial in [f.numerator(), f.denominator()] {
        let term = Term::new(polynomial, terms.end);
        for n in terms.clone() {
            term.assign(n, &mut value);
            let (factor, length) = value.to_f64_exp();
            mantissa *= factor.abs();
            exponent += i64::from(length);
            if mantissa < 1.0 / f64::from(1u32 << 30) {
                mantissa *= f64::from(1u32 << 30);
                exponent -= 30;
            }
        }
    }
    exponent as f64 + mantissa.log2()
}
