//! Predicts the depth that a precision needs, by adding up what each term contributes.
//!
//! A term shrinks the error by about `|(1 + sqrt(D)) / (1 - sqrt(D))|`. The sum follows the terms
//! that are really there, so it stays close where the asymptotic model has not yet set in. It
//! only plans work: no digit rests on it.

use std::f64::consts::LN_2;

use rug::Integer;

use super::{Polynomial, RationalFunction};
use crate::limits::MAX_DEPTH;

/// Each stride of the sum covers this fraction of the terms so far.
const STRIDE: u64 = 16;

pub(super) struct Rate {
    numerator: Vec<f64>,
    denominator: Vec<f64>,
    discriminant: Vec<f64>,
}

impl Rate {
    pub(super) fn new(f: &RationalFunction) -> Self {
        let floats = |p: &Polynomial| p.coefficients().iter().map(Integer::to_f64).collect();
        Self {
            numerator: floats(f.numerator()),
            denominator: floats(f.denominator()),
            discriminant: floats(&super::discriminant(f)),
        }
    }

    /// The bits gained by the term at `n`.
    fn gain(&self, n: f64) -> f64 {
        // In powers of 1/n, which cannot overflow.
        let scaled = |p: &[f64]| p.iter().fold(0.0, |sum, c| sum / n + c);
        let growth = |p: &[f64]| p.len() as i32 - self.denominator.len() as i32;
        let bottom = scaled(&self.denominator);
        let root =
            (scaled(&self.discriminant) / bottom * n.powi(growth(&self.discriminant))).sqrt();
        let gain = if (0.5..2.0).contains(&root) {
            let term = (4.0 * scaled(&self.numerator) / bottom).abs().log2();
            2.0 * (1.0 + root).log2() - term - f64::from(growth(&self.numerator)) * n.log2()
        } else {
            2.0 * root.min(root.recip()).atanh() / LN_2
        };
        if gain.is_finite() { gain } else { 0.0 }
    }

    /// The first index, and the bits gained up to it, at which the terms from `start` on and a
    /// tail known to `tail_bits` give `bits` together. It stops after [`MAX_DEPTH`] terms.
    pub(super) fn reach(
        &self,
        start: u64,
        bits: f64,
        tail_bits: impl Fn(f64) -> f64,
    ) -> (u64, f64) {
        let (mut n, mut gained) = (start, 0.0);
        while n < start + MAX_DEPTH {
            let missing = bits - gained - tail_bits(n as f64);
            if missing <= 0.0 {
                break;
            }
            let stride = (1 + (n - start) / STRIDE).min(start + MAX_DEPTH - n);
            let gain = self.gain(n as f64 + (stride - 1) as f64 / 2.0);
            let stride = stride.min(((missing / gain) as u64).saturating_add(1));
            n += stride;
            gained += gain * stride as f64;
        }
        (n, gained)
    }
}
