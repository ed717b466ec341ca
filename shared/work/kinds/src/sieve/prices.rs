//! The cost model's times for the tests on a tile's survivors, in nanoseconds.
//!
//! They are part of the wire protocol, since a host counts them and the server counts some again.
//! A later release may raise one, but to lower one would make honest hosts look like cheats. They are
//! fitted to the times that the example `sieve_rates` prints.

/// To see whether the tile has had a copy of a survivor.
pub(super) const SURVIVOR: u64 = 2_000;
/// To find the rational roots of a `b`, for each unit of its degree.
pub(super) const ROOTS: u64 = 10_000;
/// To try one split of `b` for an Euler fraction.
pub(super) const SPLIT: u64 = 3_000;

/// To look for an Euler fraction's polynomial of this degree.
pub(super) fn polynomial(degree: usize, d: usize) -> u64 {
    let points = (degree + d + 2) as u64;
    2_000 + points * (100 * d as u64 + points)
}

/// The further primes. A fraction that fails them usually does so at the first three.
pub(super) fn further_primes(passes: bool, d: usize) -> u64 {
    (if passes { 11 } else { 3 }) * (3_500 + 700 * d as u64)
}

/// The exact test, by the share of each prime or else by the growth of the gcd.
pub(super) fn exact(has_rational_roots: bool, d: usize) -> u64 {
    (if has_rational_roots { 200_000 } else { 2_500_000 }) * d as u64
}
