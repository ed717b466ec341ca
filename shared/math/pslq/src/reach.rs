//! How deep a search goes, and which relations it is then sure to have found.
//!
//! After a reduction to a depth of `D` bits, `m` random numbers have combinations with
//! coefficients near `2^(D/m)` that cancel to `D` bits of their terms. A true relation shows
//! when it is shorter than those.

use ramanujan_numbers::Bits;

/// The paper's tolerance: a run may end once a combination cancels to 75% of the precision.
pub(crate) fn tolerance(precision: Bits) -> Bits {
    Bits((u64::from(precision.0) * 3 / 4) as u32)
}

/// The depth in bits that the fast paths reach at least.
///
/// They go past the tolerance, so that they are sure of what a run that ends there finds by luck.
/// The first term reads the tolerance as an absolute residual, as the paper's code does. The
/// second buys three bits a coefficient. They stop short of the precision by what the errors of
/// `m` monomials, of degree up to `m`, add up to.
pub(crate) fn depth(length: usize, precision: Bits) -> f64 {
    let m = length as f64;
    let tolerance = f64::from(tolerance(precision).0);
    (tolerance * m / (m - 1.0))
        .max(tolerance + 3.0 * m + 8.0)
        .min(f64::from(precision.0) - 3.0 * m.log2() + 3.0)
}

/// The base-2 logarithm of the Euclidean norm below which a search misses no relation on `length`
/// numbers of similar size. It is negative if the precision is too low to be sure of any.
pub fn reach(length: usize, precision: Bits) -> f64 {
    let m = length as f64;
    // A random lattice has a vector 2^-s times the usual length with odds near 2^(-s*m), and the
    // norm bound loses a little with each dimension. Fitted so that fewer than one random vector
    // in a thousand fails to reach this bound in a lane.
    let slack = 10.0 / m + 0.6 + 0.06 * m;
    depth(length, precision) / m - slack
}
