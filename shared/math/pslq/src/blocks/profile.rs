//! What the base-2 logarithms of the Gram-Schmidt lengths tell.

use crate::lll::BOUND_MARGIN;

/// Rows are short if they lie this many bits below the longest.
pub(super) const SHORT: u32 = 8;

pub(super) fn top(profile: &[f64]) -> f64 {
    profile.iter().copied().fold(f64::MIN, f64::max)
}

/// The most by which a length lies below an earlier one. Reduction lessens it.
pub(super) fn drop(profile: &[f64]) -> f64 {
    let step = |(top, drop): (f64, f64), &length: &f64| (top.max(length), drop.max(top - length));
    profile.iter().fold((f64::MIN, 0.0), step).1
}

/// A bound on the shortest vector. The lengths of a basis that drops by 36 bits are off by far
/// less than a bit in doubles, and the error doubles with each further bit.
pub(super) fn shortest(profile: &[f64]) -> f64 {
    let margin = BOUND_MARGIN + (drop(profile) - 36.0).exp2();
    profile.iter().copied().fold(f64::MAX, f64::min) - margin
}

/// The powers of two by which to lengthen the rows, so that none is short.
///
/// Leading rows that are shorter than all later ones need not be exchanged with them. The later
/// rows can then be reduced by multiples of them, and only the leading bits of those matter.
pub(super) fn shifts(profile: &[f64]) -> Vec<u32> {
    let tops = profile.iter().scan(f64::MIN, |top, &length| {
        *top = top.max(length);
        Some(*top)
    });
    let (tops, highest) = (Vec::from_iter(tops), top(profile));
    let (mut shifts, mut shift, mut least_later) = (vec![0; profile.len()], 0, f64::MAX);
    for i in (0..profile.len()).rev() {
        if tops[i] < least_later {
            shift = ((highest - tops[i]) as u32).saturating_sub(SHORT);
        }
        shifts[i] = shift;
        least_later = least_later.min(profile[i]);
    }
    shifts
}
