//! Asking for the value of a formula. A series asks for those of its arguments in the same way.

use ramanujan_numbers::{Ball, Bits};
use rug::Rational;

use crate::{Budget, Error};

/// What can be computed of a formula.
pub trait Evaluate {
    /// The value, with a relative accuracy of `bits` if that can be had, and otherwise less.
    ///
    /// A value that is zero, or cancels more deeply than its [disguise](Self::disguise) suggests,
    /// comes as a small ball around zero.
    fn evaluate(&self, bits: Bits, budget: &Budget) -> Result<Ball, Error>;

    /// As [`Self::evaluate`], for a part of a larger formula, which is the one to explain a failure.
    fn refined(&self, bits: Bits, budget: &Budget) -> Result<Ball, Error>;

    /// The value from one pass at this working precision.
    fn once(&self, precision: Bits, budget: &Budget) -> Result<Ball, Error>;

    /// The value, if it follows from integers and fractions that end by exact arithmetic.
    fn exact(&self, budget: &Budget) -> Result<Option<Rational>, Error>;

    /// About the most bits that its least precise part can give, if any part has a limit.
    fn max_bits(&self) -> Option<Bits>;

    /// The bits that it may take to tell it from a simpler number, as far as its parts show.
    /// `pi + 10^-5000` needs 5,000 digits more than `pi`, and a long number can spell out as many
    /// digits as it has.
    fn disguise(&self, budget: &Budget) -> Bits;

    /// Whether it rests on typed or published digits, of which there are no more.
    fn is_measured(&self) -> bool;

    /// Whether it is a continued fraction that does not end.
    fn is_endless(&self) -> bool;
}
