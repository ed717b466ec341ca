//! What a search gives.

use ramanujan_formulas::Formula;
use ramanujan_numbers::Bits;
use ramanujan_relations::Polynomial;

use crate::chance::MIN_ROI;

/// A polynomial that vanishes at the precision of a search, and has an input among its variables.
#[derive(Debug, Clone)]
pub(crate) struct Hit {
    /// The operand that each variable stands for.
    pub(crate) members: Vec<usize>,
    pub(crate) polynomial: Polynomial,
    /// The base-2 logarithm of the number of polynomials that are tried and are no more intricate.
    pub(crate) rivals: f64,
    pub(crate) min_roi: f64,
    pub(crate) searched: Bits,
    /// What its one input is, if the search knows a neater form than the polynomial.
    pub(crate) written: Option<Formula>,
}

impl Hit {
    pub(crate) fn new(
        members: Vec<usize>,
        polynomial: Polynomial,
        rivals: f64,
        bits: Bits,
    ) -> Self {
        Self { members, polynomial, rivals, min_roi: MIN_ROI, searched: bits, written: None }
    }
}

/// How a search ended.
pub(crate) enum End {
    /// It missed no relation whose coefficients have at most these bits.
    Done(Bits),
    TooFewDigits,
    TooLarge,
    /// It would take about this many seconds.
    TooSlow(f64),
    OutOfTime,
}
