//! How large a formula may be.

use ramanujan_numbers::Digits;

/// The most digits that a number may be typed with.
pub const MAX_DIGITS: Digits = Digits(1_000_000);
/// The largest power of ten that it may have.
pub const MAX_EXPONENT: i32 = 1_000_000;
/// The most items in a list that a function takes.
pub(crate) const MAX_LIST: usize = 100;
/// The most parameters above or below in a hypergeometric function.
pub(crate) const MAX_PARAMETERS: usize = 40;
/// The most characters in an expression, digits in groups included.
pub const MAX_LENGTH: usize = 2_000_000;
/// The most numbers, names and operators in an expression.
pub(crate) const MAX_TOKENS: usize = 20_000;
/// The most brackets, signs and powers that may be open at once.
pub(crate) const MAX_NESTING: usize = 64;
/// The longest chain of operations, as in a sum of this many terms.
pub(crate) const MAX_HEIGHT: usize = 300;
/// The most continued fractions in an expression.
pub(crate) const MAX_FRACTIONS: usize = 500;
/// The most walks, recurrences and fractions as lists in an expression.
pub(crate) const MAX_LIMITS: usize = 20;
/// The highest degree of a polynomial in a continued fraction.
pub const MAX_DEGREE: usize = 128;
/// The most digits in a coefficient of such a polynomial.
pub(crate) const MAX_COEFFICIENT_DIGITS: Digits = Digits(100);
/// The most digits in a number of a list, such as a first term of a recurrence.
pub(crate) const MAX_LISTED_DIGITS: Digits = Digits(10_000);
/// The last index at which a continued fraction may have a zero or a pole, or a sum may start.
pub const MAX_SHIFT: u64 = 10_000;
/// The most characters in the name of a constant.
pub(crate) const MAX_NAME_LENGTH: usize = 200;
/// The most bytes in a file of constants.
pub const MAX_FILE_BYTES: usize = 64 << 20;
/// The most terms of an equation that is multiplied out.
pub const MAX_TERMS: usize = 2_000;
