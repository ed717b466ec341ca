//! What the lanes work out once for a size and a precision.

use ramanujan_numbers::Bits;

use super::limbs::{LIMB_BITS, MAX_LIMBS};
use crate::reach::{depth, reach};
use crate::skew::max_lane_spread;

/// Beyond this a lane's matrices overflow the cache, and vectors along the rows do better.
const MAX_LENGTH: usize = 64;
/// A norm bound below 2^3 rules out too little to stand in for a full reduction.
const MIN_REACH: f64 = 3.0;
/// Squared lengths, and products of two, must stay finite in a double.
const MAX_ENTRY_BITS: f64 = 470.0;
/// Fixed-point bits below the precision, for the rounding of products.
const GUARD_BITS: usize = 14;

/// How a round in doubles proceeds. The values were found by timing. They change no answer, but
/// they do change the trace, which released clients are held to.
#[derive(Debug, Clone, Copy)]
pub(super) struct Pace {
    /// Two rows are exchanged if that shrinks the first's squared length by this factor.
    pub(super) delta: f64,
    /// The residual waits while the first squared length is this many times the last.
    pub(super) slope: f64,
    /// The same, once the residual has reached its target.
    pub(super) last_slope: f64,
    /// The most sweeps in a round. The quickest lanes do not wait long for the slowest.
    pub(super) sweeps: usize,
    /// Sweeps between full size reductions.
    pub(super) reduce_every: usize,
    /// The factor by which the residual may fall in a round.
    pub(super) fall: f64,
}

impl Pace {
    fn new(m: f64) -> Self {
        // Of a double's 53 bits, this many go to the fall and to the entries that achieve it.
        let used_bits = 46.0 - 0.1 * m;
        Self {
            delta: 0.85,
            slope: (10.0 + 0.5 * m).min(26.0).exp2(),
            last_slope: (0.45 * m - 4.5).min(16.0).exp2(),
            sweeps: (12.0 + 2.0 * m) as usize,
            reduce_every: if m > 48.0 { 3 } else { (0.5 + m / 4.0).min(5.0) as usize },
            fall: (-used_bits * (m - 1.0) / m).exp2(),
        }
    }
}

/// What one tuple must reach, which depends on the accuracy of its values.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Target {
    /// The exponent of the last residual, against the largest monomial.
    pub(super) residual: i64,
    /// The norm bound. It is infinite if lanes cannot serve this accuracy.
    pub(super) bound: f64,
    /// The least that a monomial may be, against the largest.
    pub(super) least: f64,
    /// No relation reaches the cutoff if the product of its doubled coefficients is above this.
    pub(super) max_product: f64,
}

#[derive(Debug)]
pub(super) struct Plan {
    pub(super) length: usize,
    pub(super) precision: Bits,
    /// The limbs of a residual.
    pub(super) limbs: usize,
    /// The limbs of an entry of the basis.
    pub(super) entry_limbs: usize,
    pub(super) max_rounds: usize,
    pub(super) pace: Pace,
    /// By the accuracy of a tuple, in bits.
    pub(super) targets: Vec<Target>,
}

/// The limbs of a product of `factors` numbers, each of which may start with two zero bits.
fn limbs(factors: usize, precision: Bits) -> usize {
    (precision.0 as usize + GUARD_BITS + 2 * factors).div_ceil(LIMB_BITS)
}

impl Plan {
    pub(super) fn serves(length: usize, precision: Bits) -> bool {
        (2..=MAX_LENGTH).contains(&length)
            && limbs(length, precision) <= MAX_LIMBS
            && depth(length, precision) / length as f64 <= MAX_ENTRY_BITS
            && reach(length, precision) >= MIN_REACH
    }

    /// `None` if lanes cannot serve this size and precision.
    pub(super) fn new(length: usize, size: usize, precision: Bits, min_roi: f64) -> Option<Self> {
        if !Self::serves(length, precision) {
            return None;
        }
        let m = length as f64;
        let entry_bits = depth(length, precision) / m;
        let target = |accuracy: u32| {
            let reach = reach(length, Bits(accuracy));
            Target {
                residual: -(depth(length, Bits(accuracy)) * (m - 1.0) / m).round() as i64,
                bound: if reach < MIN_REACH { f64::INFINITY } else { reach.exp2() },
                least: (-max_lane_spread(length, Bits(accuracy))).exp2(),
                max_product: (f64::from(precision.0) / min_roi).min(1000.0).exp2(),
            }
        };
        // The first limb takes up to 52 bits, of which 8 are left for a steep diagonal.
        let beyond_first = (entry_bits as usize + 8).saturating_sub(52);
        Some(Self {
            length,
            precision,
            limbs: limbs(size, precision),
            entry_limbs: 1 + beyond_first.div_ceil(LIMB_BITS),
            max_rounds: 8 + precision.0 as usize / 8,
            pace: Pace::new(m),
            targets: (0..=precision.0).map(target).collect(),
        })
    }
}
