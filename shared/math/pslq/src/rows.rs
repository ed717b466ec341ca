//! Arithmetic on rows of doubles. It is inlined so that it takes on the caller's vector width.

use pulp::Simd;

/// Rows are padded to a multiple of the widest vector, so that no loop has a remainder.
const PADDING: usize = 8;
/// Adding and subtracting 1.5 * 2^52 rounds a double below 2^51 to an integer.
pub(crate) const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// A matrix whose rows are exchanged by pointer.
pub(crate) type Matrix = Vec<Vec<f64>>;

#[inline(always)]
pub(crate) fn padded(length: usize) -> usize {
    length.next_multiple_of(PADDING)
}

pub(crate) fn zeros(rows: usize, columns: usize) -> Matrix {
    vec![vec![0.0; padded(columns)]; rows]
}

pub(crate) fn set_identity(matrix: &mut Matrix) {
    for (i, row) in matrix.iter_mut().enumerate() {
        row.fill(0.0);
        row[i] = 1.0;
    }
}

/// `2^exponent`, clamped to the range in which products of doubles stay finite and normal.
#[inline(always)]
pub(crate) fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((exponent.clamp(-960, 960) + 1023) as u64) << 52)
}

/// Subtracts `q` times row `j` from row `k > j`, in at least the first `columns` columns.
#[inline(always)]
pub(crate) fn subtract<S: Simd>(
    simd: S,
    a: &mut Matrix,
    k: usize,
    j: usize,
    q: f64,
    columns: usize,
) {
    let (head, tail) = a.split_at_mut(k);
    subtract_scaled(simd, &mut tail[0][..padded(columns)], &head[j], q);
}

#[inline(always)]
pub(crate) fn subtract_scaled<S: Simd>(simd: S, target: &mut [f64], source: &[f64], q: f64) {
    let minus_q = simd.splat_f64s(-q);
    for (t, s) in S::as_mut_simd_f64s(target).0.iter_mut().zip(S::as_simd_f64s(source).0) {
        *t = simd.mul_add_e_f64s(minus_q, *s, *t);
    }
}

#[inline(always)]
fn dot<S: Simd>(simd: S, a: &[f64], b: &[f64]) -> f64 {
    let mut sum = simd.splat_f64s(0.0);
    for (a, b) in S::as_simd_f64s(a).0.iter().zip(S::as_simd_f64s(b).0) {
        sum = simd.mul_add_e_f64s(*a, *b, sum);
    }
    simd.reduce_sum_f64s(sum)
}

#[inline(always)]
pub(crate) fn largest<S: Simd>(simd: S, row: &[f64]) -> f64 {
    let mut most = simd.splat_f64s(0.0);
    for x in S::as_simd_f64s(row).0 {
        most = simd.max_f64s(most, simd.abs_f64s(*x));
    }
    simd.reduce_max_f64s(most)
}

/// Modified Gram-Schmidt on rows `first..`: fills the lower triangle of `lower`, so that
/// `rows = lower * Q` with orthonormal `Q`. `rows` is used up.
#[inline(always)]
pub(crate) fn factor<S: Simd>(simd: S, rows: &mut Matrix, lower: &mut Matrix, first: usize) {
    for row in lower.iter_mut() {
        row.fill(0.0);
    }
    for j in first..rows.len() {
        let (head, tail) = rows.split_at_mut(j + 1);
        let pivot = &mut head[j];
        let norm = dot(simd, pivot, pivot).sqrt();
        lower[j][j] = norm;
        let inverse = 1.0 / norm;
        for x in pivot.iter_mut() {
            *x *= inverse;
        }
        for (row, out) in tail.iter_mut().zip(&mut lower[j + 1..]) {
            out[j] = dot(simd, row, pivot);
            subtract_scaled(simd, row, pivot, out[j]);
        }
    }
}
