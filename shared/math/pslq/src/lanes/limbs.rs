//! Exact multi-limb arithmetic in doubles, one number a lane.
//!
//! A number is a slice of signed limbs of 24 bits, the most significant first. A limb times an
//! integer below 2^28, or a sum of a hundred products of limbs, is exact in a double, so the fused
//! multiply-add that every vector unit has does all the work.

use pulp::Simd;

use super::vector::Vector;

pub(super) const LIMB_BITS: usize = 24;
pub(super) const RADIX: f64 = (1u64 << LIMB_BITS) as f64;
/// A column of a product has this many terms of 46 bits, and must stay below 2^53.
pub(super) const MAX_LIMBS: usize = 100;

/// Multiplies a column of `m` numbers by the matrix `u`. The numbers have `limbs` limbs and start
/// `stride` apart. Every limb but the first ends in `[-2^23, 2^23]`. `room` holds `2 * m` vectors.
#[inline(always)]
pub(super) fn transform<S: Simd, const N: usize>(
    m: usize,
    u: &[Vector<S, N>],
    column: &mut [Vector<S, N>],
    stride: usize,
    limbs: usize,
    room: &mut [Vector<S, N>],
) {
    let radix = u[0].splat(RADIX);
    let inverse = radix.splat(1.0 / RADIX);
    let (old, carries) = room[..2 * m].split_at_mut(m);
    for carry in carries.iter_mut() {
        *carry = radix.splat(0.0);
    }
    for limb in (0..limbs).rev() {
        for j in 0..m {
            old[j] = column[j * stride + limb];
        }
        for i in 0..m {
            let row = &u[i * m..][..m];
            let mut sum = row[0] * old[0];
            for j in 1..m {
                sum = sum.plus(row[j], old[j]);
            }
            sum = sum + carries[i];
            if limb > 0 {
                carries[i] = sum.times_rounded(inverse);
                sum = sum.minus(carries[i], radix);
            }
            column[i * stride + limb] = sum;
        }
    }
}

/// The product of two fractions, whose first limbs count in 2^-24. It is cut to the same length,
/// with an error of less than one last place for each limb.
#[inline(always)]
pub(super) fn multiply<S: Simd, const N: usize>(
    a: &[Vector<S, N>],
    b: &[Vector<S, N>],
    out: &mut [Vector<S, N>],
) {
    let length = out.len();
    let radix = a[0].splat(RADIX);
    let inverse = radix.splat(1.0 / RADIX);
    let mut carried = radix.splat(0.0);
    for column in (1..=length).rev() {
        let mut sum = radix.splat(0.0);
        for (a, b) in a[..column].iter().zip(b[..column].iter().rev()) {
            sum = sum.plus(*a, *b);
        }
        sum = sum + carried;
        carried = sum.times_rounded(inverse);
        if column < length {
            out[column] = sum.minus(carried, radix);
        }
    }
    out[0] = carried;
}

/// Multiplies a fraction by `factor / 2^24`, where `factor` is a power of two from 1 to 2^24.
/// Its limbs stay at most 2^24 in size.
#[inline(always)]
pub(super) fn shift_down<S: Simd, const N: usize>(
    number: &mut [Vector<S, N>],
    factor: Vector<S, N>,
) {
    let radix = factor.splat(RADIX);
    let scale = factor * factor.splat(1.0 / RADIX);
    let mut from_above = factor.splat(0.0);
    for limb in number.iter_mut() {
        let kept = limb.times_rounded(scale);
        let dropped = (*limb * factor).minus(kept, radix);
        *limb = kept + from_above;
        from_above = dropped;
    }
}

/// The number as a double, in units of its first limb.
#[inline(always)]
pub(super) fn leading<S: Simd, const N: usize>(number: &[Vector<S, N>]) -> Vector<S, N> {
    let inverse = number[0].splat(1.0 / RADIX);
    let mut sum = number[number.len() - 1];
    for limb in number.iter().rev().skip(1) {
        sum = limb.plus(sum, inverse);
    }
    sum
}

/// The number as a double, in units of its last limb.
#[inline(always)]
pub(super) fn whole<S: Simd, const N: usize>(number: &[Vector<S, N>]) -> Vector<S, N> {
    let radix = number[0].splat(RADIX);
    let mut sum = number[0];
    for limb in &number[1..] {
        sum = limb.plus(sum, radix);
    }
    sum
}

/// Writes one lane of an integer in two's complement, least significant byte first.
#[inline(always)]
pub(super) fn write_bytes<S: Simd, const N: usize>(
    number: &[Vector<S, N>],
    lane: usize,
    out: &mut [u8],
) {
    let mut pending = 0_i64;
    let mut limbs = number.iter().rev();
    for bytes in out.chunks_mut(LIMB_BITS / 8) {
        if let Some(limb) = limbs.next() {
            pending += limb.lanes()[lane] as i64;
        }
        for byte in bytes {
            *byte = pending as u8;
            pending >>= 8;
        }
    }
}
