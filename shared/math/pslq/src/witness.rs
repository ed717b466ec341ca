//! Witnesses: what a finished reduction leaves behind for the first proof of search.
//!
//! A witness for `m` numbers is a nonzero integer vector `w` such that, for some depth `D` between
//! the tolerance and the precision, `|w| <= s * 2^(D/m)` and `|w . x| <= s * 2^(D/m - D) * max|x|`.
//! It takes a lattice reduction to find one and a dot product to check it. Part of the numbers
//! can yield one too, so it shows only that some reduction was run.
//!
//! This definition and the encoding are part of the wire protocol. Each entry is written in two's
//! complement, least significant byte first, in a width set by `m` and the unit's precision.

use ramanujan_numbers::{Ball, Bits, log2_size};
use rug::integer::Order;
use rug::{Float, Integer};

use crate::Isa;
use crate::approximate::approximate_with;
use crate::options::Algorithm;
use crate::reach::tolerance;

/// The logarithm of `s`. LLL guarantees `0.22 * (m - 1)` and does far better in practice; the
/// rest covers rounding the depth, and the errors of the numbers.
fn slack(length: usize) -> f64 {
    3.0 + 0.11 * length as f64
}

pub(crate) fn entry_len(length: usize, precision: Bits) -> usize {
    let bits = f64::from(precision.0) / length as f64 + slack(length) + 1.0;
    (bits / 8.0).floor() as usize + 1
}

/// The bytes of a witness for `length` numbers.
pub fn witness_len(length: usize, precision: Bits) -> usize {
    length * entry_len(length, precision)
}

/// Whether `bytes` encode a witness for `values`. `accuracy` takes the place of `precision` in
/// the depth, for numbers that are known to fewer bits than that.
pub fn check_witness(values: &[Ball], precision: Bits, accuracy: Bits, bytes: &[u8]) -> bool {
    let length = values.len();
    if length < 2 || bytes.len() != witness_len(length, precision) {
        return false;
    }
    let width = entry_len(length, precision);
    let entries = bytes
        .chunks(width)
        .map(|bytes| Integer::from_digits(bytes, Order::Lsf).keep_signed_bits(8 * width as u32));
    let mut residual = Float::new(precision.0 + 64);
    let mut norm = Integer::new();
    for (entry, value) in entries.zip(values) {
        residual += Float::with_val(precision.0 + 64, value.mid() * &entry);
        norm += entry.square();
    }
    let largest = values.iter().map(|v| log2_size(v.mid())).fold(f64::MIN, f64::max);
    let norm = log2_size(&Float::with_val(53, norm)) / 2.0;
    norm.is_finite() && is_deep(length, accuracy, norm, log2_size(&residual) - largest)
}

/// The definition, given the logarithms of `|w|` and of `|w . x| / max|x|`.
#[inline(always)]
pub(crate) fn is_deep(length: usize, accuracy: Bits, norm: f64, residual: f64) -> bool {
    let m = length as f64;
    let (least_depth, most_depth) =
        (m * (norm - slack(length)), (slack(length) - residual) * (m / (m - 1.0)));
    (least_depth <= most_depth)
        & (least_depth <= f64::from(accuracy.0))
        & (f64::from(tolerance(accuracy).0) <= most_depth)
}

/// Writes a witness for `values` to `out`, which has [`witness_len`] bytes. Returns false, and
/// writes nothing, if the reduction fails.
pub fn find_witness(values: &[Ball], accuracy: Bits, out: &mut [u8]) -> bool {
    find_witness_with(Isa::best(), values, accuracy, out)
}

/// [`find_witness`] with these instructions.
pub fn find_witness_with(isa: Isa, values: &[Ball], accuracy: Bits, out: &mut [u8]) -> bool {
    let exponent = |v: &Ball| v.mid().get_exp().map_or(i64::MIN, i64::from);
    let top = values.iter().map(exponent).max().unwrap_or(0);
    let width = out.len() / values.len().max(1);
    // A number that is negligible beside the largest is a witness all by itself.
    if let Some(tiny) =
        values.iter().position(|v| exponent(v) < top.saturating_sub(accuracy.0.into()))
    {
        out.fill(0);
        out[tiny * width] = 1;
        return true;
    }
    approximate_with(isa, values, accuracy, Algorithm::Lll)
        .is_some_and(|row| write_witness(&row, out))
}

/// Encodes `row` in `out`, which has [`witness_len`] bytes. Returns false, and writes nothing, if
/// an entry is too long.
pub fn write_witness(row: &[Integer], out: &mut [u8]) -> bool {
    let width = out.len() / row.len().max(1);
    if row.is_empty() || row.iter().any(|entry| entry.significant_bits() as usize >= 8 * width) {
        return false;
    }
    for (entry, out) in row.iter().zip(out.chunks_mut(width)) {
        entry.clone().keep_bits(8 * width as u32).write_digits(out, Order::Lsf);
    }
    true
}
