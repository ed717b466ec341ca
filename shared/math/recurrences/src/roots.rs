//! Complex roots of integer polynomials, and the characteristic roots of a product.

use std::convert::Infallible;
use std::f64::consts::{LN_2, TAU};

use ramanujan_algebra::{Polynomial, Ring, log2, power};
use ramanujan_numbers::log2_size;
use rug::{Float, Rational};

/// Enough to tell roots apart, and to raise them to the powers that a direction has.
const BITS: u32 = 128;
/// Sizes whose logarithms are closer than this are taken to be equal. Those of a walk reach
/// thousands, and are doubles.
const TIE: f64 = 1e-10;
/// Roots of very different sizes take a few rounds for each bit between them.
const MAX_ROUNDS: u32 = 100_000;

#[derive(Debug, Clone)]
pub(crate) struct Complex {
    pub(crate) re: Float,
    pub(crate) im: Float,
}

impl Complex {
    pub(crate) fn real(value: impl Into<Rational>) -> Self {
        Self { re: Float::with_val(BITS, value.into()), im: Float::new(BITS) }
    }

    fn norm(&self) -> Float {
        self.re.clone().square() + self.im.clone().square()
    }

    fn log2_size(&self) -> f64 {
        log2_size(&self.norm()) / 2.0
    }

    /// Without a part that is this many bits smaller than the other, and so is only rounding.
    pub(crate) fn cleaned(mut self, bits: u32) -> Self {
        let noise = self.log2_size() - f64::from(bits);
        for part in [&mut self.re, &mut self.im].into_iter().filter(|x| log2_size(x) < noise) {
            *part = Float::new(part.prec());
        }
        self
    }

    pub(crate) fn inverse(&self) -> Self {
        let norm = self.norm();
        Self { re: self.re.clone() / &norm, im: -self.im.clone() / norm }
    }

    pub(crate) fn raised(&self, exponent: i64) -> Self {
        let times = |a: &Self, b: &Self| Ok::<_, Infallible>(a * b);
        let Ok(size) = power(self, &exponent.into(), times);
        if exponent < 0 { size.inverse() } else { size }
    }
}

impl Ring for Complex {
    fn whole(count: i32) -> Self {
        Self { re: Float::with_val(BITS, count), im: Float::new(BITS) }
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    fn accumulate(&mut self, other: &Self) {
        self.re += &other.re;
        self.im += &other.im;
    }

    fn negated(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }

    fn times(&self, other: &Self) -> Self {
        let bits = self.re.prec().max(other.re.prec());
        Self {
            re: Float::with_val(bits, &self.re * &other.re - &self.im * &other.im),
            im: Float::with_val(bits, &self.re * &other.im + &self.im * &other.re),
        }
    }
}

ramanujan_algebra::operators!([] Complex);

/// The roots of an irreducible polynomial, by the method of Durand and Kerner.
pub(crate) fn simple_roots(polynomial: &Polynomial, bits: u32) -> Vec<Complex> {
    // Close roots cost as many bits as they share, and the height bounds those.
    let working = bits.max(BITS) + 32 + polynomial.height_bits() * 2;
    let number = |re: Float| Complex { re, im: Float::new(working) };
    let monic = polynomial.map(|c| number(Float::with_val(working, c) / polynomial.leading()));
    let degree = polynomial.degree();
    if degree == 1 {
        return vec![monic.coefficient(0).negated()];
    }
    let mean_size = (log2(&polynomial.at(0)) - log2(polynomial.leading())) / degree as f64;
    let mut roots = Vec::from_iter((0..degree).map(|k| {
        // The first guesses must have no symmetry that the polynomial has.
        let (sin, cos) = (TAU * (k as f64 + 0.3) / degree as f64 + 0.1).sin_cos();
        let [re, im] = [cos, sin].map(|part| Float::with_val(working, part) << mean_size as i32);
        Complex { re, im }
    }));
    for _ in 0..MAX_ROUNDS {
        let mut has_moved = false;
        for k in 0..degree {
            let others = (0..degree).filter(|&other| other != k);
            let gaps = others.fold(Complex::whole(1), |all, at| &all * &(&roots[k] - &roots[at]));
            let step = &monic.value(&roots[k]) * &gaps.inverse();
            has_moved |= step.log2_size() > roots[k].log2_size() - f64::from(bits.max(BITS));
            roots[k] = &roots[k] - &step;
        }
        if !has_moved {
            break;
        }
    }
    roots.into_iter().map(|root| root.cleaned(bits.max(BITS) - 8)).collect()
}

/// All roots, each as often as it is one.
pub(crate) fn all_roots(polynomial: &Polynomial) -> Vec<Complex> {
    polynomial.factors().iter().flat_map(|factor| simple_roots(factor, BITS)).collect()
}

/// A characteristic root: in step n, some solution is multiplied by about this number times `n^power`.
#[derive(Debug, Clone)]
pub struct Root {
    pub(crate) value: Complex,
    /// The power of n.
    pub power: Rational,
}

impl Root {
    /// The real part and the imaginary one, to over 20 digits.
    pub fn parts(&self) -> [&Float; 2] {
        [&self.value.re, &self.value.im]
    }

    /// The natural logarithm of the number's size.
    pub fn log_size(&self) -> f64 {
        self.value.log2_size() * LN_2
    }

    pub(crate) fn is_real(&self) -> bool {
        self.value.im.is_zero()
    }

    /// The logarithm of how much it outgrows a smaller root in a step. That is infinite for a lower power.
    pub fn lead_over(&self, other: &Self) -> f64 {
        match self.log_size() - other.log_size() {
            _ if self.power > other.power => f64::INFINITY,
            lead if lead < TIE => 0.0,
            lead => lead,
        }
    }

    /// The leads of some sorted roots over the next ones, where they have any.
    pub fn gaps(roots: &[Self]) -> impl Iterator<Item = f64> {
        roots.windows(2).map(|pair| pair[0].lead_over(&pair[1])).filter(|&gap| gap > 0.0)
    }

    /// Puts the largest first.
    pub(crate) fn sorted(mut roots: Vec<Self>) -> Vec<Self> {
        // Rounding keeps a conjugate pair in one order on every machine.
        roots.sort_by_cached_key(|root| {
            let size = (root.log_size() / TIE).round() as i64;
            let signs = (!root.value.im.is_sign_negative(), !root.value.re.is_sign_negative());
            std::cmp::Reverse((root.power.clone(), size, signs))
        });
        roots
    }

    /// Those of some sorted roots that are as large as the first.
    pub(crate) fn largest(roots: &[Self]) -> &[Self] {
        &roots[..roots.iter().take_while(|root| roots[0].lead_over(root) == 0.0).count()]
    }
}
