//! Numbers of very different sizes.
//!
//! A reduction finds short relations. Between numbers of very different sizes a relation can be
//! cheap and yet long, because one large coefficient makes up for the difference. So as the spread
//! of sizes grows, a vector gets more than the lanes' certificate. The thresholds lie several bits
//! below the least spreads at which planted relations were seen to need each step.

use ramanujan_numbers::Bits;
use rug::Integer;

use crate::options::End;
use crate::problem::Problem;
use crate::reach::reach;
use crate::reference;

/// The lanes clear numbers that lie this far apart in size, however short their reach.
pub const ORDINARY_SPREAD: Bits = Bits(12);
/// Beyond this length the reference is too slow for a second opinion.
const MAX_REFERENCE_LENGTH: usize = 16;
/// The bits of the smaller coefficient of a lopsided ratio.
const MAX_DENOMINATOR_BITS: u32 = 32;

/// The most bits between the largest and the smallest number of a vector that lanes may clear.
pub(crate) fn max_lane_spread(length: usize, precision: Bits) -> f64 {
    (reach(length, precision) + 2.0 * (length as f64 - 7.0)).max(ORDINARY_SPREAD.0.into())
}

/// A relation that a finished reduction may have passed over.
pub(crate) fn second_look(problem: &Problem) -> Option<Vec<Integer>> {
    let m = problem.len();
    let reach = reach(m, problem.precision).max(8.0);
    let size = |i: usize| f64::from(problem.fixed[0][i].significant_bits());
    let gaps = || (0..m).flat_map(|i| (0..m).map(move |j| (i, j, size(i) - size(j))));
    let lopsided = gaps().filter(|&(_, _, gap)| gap >= reach - 2.0);
    let ratios = lopsided.filter_map(|(large, small, _)| ratio(problem, large, small));
    ratios.min_by_key(|relation| crate::cost(relation)).or_else(|| {
        let skewed = gaps().any(|(_, _, gap)| gap > reach + 2.0 * m as f64);
        match (skewed && m <= MAX_REFERENCE_LENGTH).then(|| reference::solve(problem))?.end {
            End::Relation(relation) => Some(relation),
            End::Finished | End::GaveUp => None,
        }
    })
}

/// A relation on two of the numbers, by Euclid's algorithm.
fn ratio(problem: &Problem, large: usize, small: usize) -> Option<Vec<Integer>> {
    // Each is a residual, and the coefficients of the large and the small number that leave it.
    let mut older = [problem.fixed[0][large].clone(), 1.into(), 0.into()];
    let mut newer = [problem.fixed[0][small].clone(), 0.into(), 1.into()];
    while !newer[0].is_zero() && newer[1].significant_bits() <= MAX_DENOMINATOR_BITS {
        let quotient = older[0].clone().div_rem_round(newer[0].clone()).0;
        for (old, new) in older.iter_mut().zip(&newer) {
            *old -= new * &quotient;
        }
        std::mem::swap(&mut older, &mut newer);
        // The two terms are of one size, and cancel as far as the less accurate number allows.
        let term = newer[1].significant_bits() + problem.fixed[0][large].significant_bits();
        if newer[0].significant_bits() + problem.precision.0 <= term + 2 {
            let mut row = vec![Integer::new(); problem.len()];
            [row[large], row[small]] = [newer[1].clone(), newer[2].clone()];
            if problem.accepts(&row) {
                return Some(row);
            }
        }
    }
    None
}
