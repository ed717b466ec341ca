//! How large an input may be, and how much work it may cause.

use ramanujan_formulas::limits as written;
use ramanujan_numbers::{Bits, Digits};

pub use crate::budget::Budget;
pub use crate::error::{MAX_DEPTH, MAX_EXPONENT};

/// The most digits that a number may be typed with or evaluated to.
pub const MAX_DIGITS: Digits = written::MAX_DIGITS;
/// [`MAX_DIGITS`] with room for guard bits. A constant with this many available has no limit of its own.
pub const MAX_BITS: Bits = Bits(3_400_000);
/// The most characters in an expression, digits in groups included.
pub const MAX_LENGTH: usize = written::MAX_LENGTH;
/// The highest degree of a polynomial in a continued fraction.
pub const MAX_DEGREE: usize = written::MAX_DEGREE;
/// The most bytes in a file of constants.
pub const MAX_FILE_BYTES: usize = written::MAX_FILE_BYTES;
/// The most terms of an equation that is multiplied out.
pub const MAX_TERMS: usize = written::MAX_TERMS;
