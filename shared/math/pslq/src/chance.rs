//! The odds that chance gives a relation.
//!
//! A combination of random numbers cancels to `p` bits about once in `2^p` times. So a relation is
//! no accident if its precision is well above the logarithm of the number of its rivals.

use std::f64::consts::{E, PI};

use ramanujan_numbers::Bits;
use rug::Integer;

/// The cutoff for Return on Investment of a search that goes by the odds instead.
pub const ANY_ROI: f64 = 1e-9;
/// Chance gives such a lead about once in four billion searches.
pub const CERTAIN_LEAD: f64 = 32.0;

/// The base-2 logarithm of the number of ways to choose `k` of `n`.
pub fn log2_choose(n: u64, k: u64) -> f64 {
    (0..k.min(n)).map(|i| ((n - i) as f64 / (i + 1) as f64).log2()).sum()
}

/// The base-2 logarithm of a Euclidean norm, given those of the entries.
pub fn norm(sizes: impl Iterator<Item = f64> + Clone) -> f64 {
    let top = sizes.clone().fold(f64::MIN, f64::max);
    top + sizes.map(|size| (2.0 * (size - top)).exp2()).sum::<f64>().log2() / 2.0
}

/// The base-2 logarithm of the size of an integer.
pub fn size(integer: &Integer) -> f64 {
    let (mantissa, exponent) = integer.to_f64_exp();
    mantissa.abs().log2() + f64::from(exponent)
}

/// The base-2 logarithm of the number of relations that are no more intricate, up to sign. They are
/// counted as the points of a ball, and as those of a cube on as few of the numbers.
pub fn rivals(relation: &[Integer]) -> f64 {
    let sizes = relation.iter().filter(|c| !c.is_zero()).map(size);
    let (n, used) = (relation.len() as f64, sizes.clone().count());
    let plus = |size: f64, more: f64| size + (1.0 + more * (-size).exp2()).log2();
    let unit_ball = n / 2.0 * (2.0 * PI * E / n).log2() - (PI * n).log2() / 2.0;
    let ball = unit_ball + n * plus(norm(sizes.clone()), n.sqrt() / 2.0);
    let choices = log2_choose(relation.len() as u64, used as u64);
    ball.min(choices + used as f64 * (1.0 + sizes.fold(0.0, f64::max))) - 1.0
}

/// Whether chance cannot explain a relation that holds to `precision`. Its rivals are also counted
/// as those with as few bits in all, which are fewer if its coefficients differ widely in length.
pub fn is_no_accident(relation: &[Integer], precision: Bits) -> bool {
    let used = relation.iter().filter(|c| !c.is_zero()).count() as u64;
    let bits: u64 = relation.iter().map(|c| u64::from(c.significant_bits())).sum();
    let as_short = log2_choose(relation.len() as u64, used) + log2_choose(bits, used) + bits as f64;
    f64::from(precision.0) >= rivals(relation).min(as_short) + CERTAIN_LEAD
}
