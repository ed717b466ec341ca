//! How large a search or a relation may be.

use ramanujan_numbers::Bits;

/// The most constants in one tuple.
pub(crate) const MAX_SIZE: usize = 32;
/// The most monomials of one tuple, which is all that released clients take.
pub(crate) const MAX_MONOMIALS: u64 = 256;
/// The cheapest relation, `x = 1`, costs 4 bits, so nothing reaches an RoI of 2 below this.
pub(crate) const MIN_PRECISION: Bits = Bits(8);
/// About 300,000 digits.
pub(crate) const MAX_PRECISION: Bits = Bits(1 << 20);
/// The largest exponent of one constant.
pub(crate) const MAX_EXPONENT: u32 = 10_000;
