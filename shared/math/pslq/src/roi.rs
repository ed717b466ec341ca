//! The precision of a relation and its Return on Investment.

use ramanujan_numbers::{Ball, Bits};
use rug::float::Round;
use rug::ops::AddAssignRound;
use rug::{Float, Integer};

/// Bits added to the working precision, so that rounding stays far below any input's error.
const GUARD_BITS: u32 = 64;

/// How well a relation holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Evidence {
    /// Whether the residual is zero within the error that the inputs pass on to it.
    pub holds: bool,
    /// How far the residual, or its error if that is larger, lies below the largest term.
    pub precision: Bits,
    /// The precision divided by the [`cost`].
    pub roi: f64,
}

impl Evidence {
    /// Weighs a `residual` known to within `error` against the `largest` term that went into it.
    /// `cap` is the accuracy of the best input.
    pub fn weigh(residual: &Float, error: &Float, largest: &Float, cap: Bits, cost: u64) -> Self {
        let residual = residual.as_abs();
        let holds = *residual <= *error;
        let doubt = if holds { error } else { &*residual };
        let ratio = Float::with_val_round(32, &*largest.as_abs() / doubt, Round::Down).0;
        let bits = ratio.get_exp().map_or(0, |exp| (exp - 1).max(0) as u32);
        let precision = Bits(bits).min(cap);
        Self { holds, precision, roi: f64::from(precision.0) / cost.max(1) as f64 }
    }

    /// Whether the relation holds and reaches the cutoff.
    pub fn is_significant(&self, min_roi: f64) -> bool {
        self.holds && self.roi >= min_roi
    }
}

/// The bits that it takes to write a relation: one for each nonzero coefficient, and its length.
pub fn cost<'a>(coefficients: impl IntoIterator<Item = &'a Integer>) -> u64 {
    let used = coefficients.into_iter().filter(|c| !c.is_zero());
    used.map(|c| 1 + u64::from(c.significant_bits())).sum()
}

/// Judges the claim that the dot product of `coefficients` and `values` is zero.
pub fn judge(coefficients: &[Integer], values: &[Ball]) -> Evidence {
    let longest = values.iter().map(|v| v.mid().prec()).max().unwrap_or(0);
    let working = longest + GUARD_BITS;
    let mut residual = Float::new(working);
    let mut error = Float::new(32);
    let mut largest = Float::new(32);
    let mut cap = Bits(0);
    for (c, value) in coefficients.iter().zip(values).filter(|(c, _)| !c.is_zero()) {
        let term = Float::with_val(working, value.mid() * c);
        let doubt = Float::with_val_round(32, value.rad() * &*c.as_abs(), Round::Up).0;
        let size = Float::with_val(32, &*term.as_abs());
        error.add_assign_round(doubt, Round::Up);
        error.add_assign_round(size.clone() >> (working - GUARD_BITS / 4), Round::Up);
        largest.max_mut(&size);
        residual += term;
        cap = cap.max(value.accuracy());
    }
    Evidence::weigh(&residual, &error, &largest, cap, cost(coefficients))
}

/// Judges the claim that a relation holds on each of some vectors.
///
/// Their precisions add up, as far as the vectors are independent. One that the others give to a
/// third of its bits adds nothing. Such vectors are mostly the values of smooth functions, whose
/// Taylor series cancel more easily than chance would have it.
pub fn judge_shared(coefficients: &[Integer], vectors: &[impl AsRef<[Ball]>]) -> Evidence {
    let each = vectors.iter().map(|vector| (judge(coefficients, vector.as_ref()), vector.as_ref()));
    let each = Vec::from_iter(each);
    if let [(only, _)] = each[..] {
        return only;
    }
    let holds = each.iter().all(|(evidence, _)| evidence.holds);
    // Each vector's terms, in units of its error or of its residual.
    let in_units = |(evidence, vector): &(Evidence, &[Ball])| {
        let used = coefficients.iter().zip(*vector).filter(|(c, _)| !c.is_zero());
        let bits = evidence.precision.0;
        let terms =
            Vec::from_iter(used.map(|(c, v)| Float::with_val(bits + GUARD_BITS, v.mid() * c)));
        let largest = terms.iter().filter_map(Float::get_exp).max()?;
        Some((bits as i32, Vec::from_iter(terms.into_iter().map(|term| term >> largest << bits))))
    };
    // With the largest entry of all as the pivot, an elimination does not magnify the errors. It can
    // only add them up, for which each pivot gives up some bits.
    let (mut left, mut precision) = (Vec::from_iter(each.iter().filter_map(in_units)), 0_u32);
    for rank in 0_u32.. {
        let sizes = left.iter().enumerate().flat_map(|(vector, (_, terms))| {
            terms.iter().enumerate().map(move |(at, term)| (term.get_exp(), vector, at))
        });
        let Some((Some(size), vector, at)) = sizes.max() else { break };
        let Ok(bits @ 1..) = u32::try_from(size - (1 + 4 * rank).pow(2).ilog2() as i32) else {
            break;
        };
        let (own, pivot) = left.swap_remove(vector);
        for (_, terms) in &mut left {
            let multiple = terms[at].clone() / &pivot[at];
            terms.iter_mut().zip(&pivot).for_each(|(term, other)| *term -= &multiple * other);
        }
        precision = precision.saturating_add(if 3 * size >= 2 * own { bits } else { 0 });
    }
    let roi = f64::from(precision) / cost(coefficients).max(1) as f64;
    Evidence { holds, precision: Bits(precision), roi }
}
