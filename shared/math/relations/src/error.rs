//! What can be wrong with a polynomial or a search.

use ramanujan_numbers::Bits;

use crate::limits::{MAX_EXPONENT, MAX_MONOMIALS, MAX_PRECISION, MAX_SIZE, MIN_PRECISION};

/// Why a polynomial cannot be made, or a search cannot be run.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// All terms cancel.
    #[error("the polynomial is zero")]
    ZeroPolynomial,
    /// Terms, names or values disagree on the number of constants.
    #[error("every term needs one exponent for each constant")]
    Arity,
    /// An exponent is past the limit.
    #[error("an exponent is above the limit of {MAX_EXPONENT}")]
    Exponent,
    /// A coefficient does not parse.
    #[error("the coefficient {0:?} is not an integer")]
    Coefficient(String),
    /// An id does not parse.
    #[error("{0:?} is not the id of a relation, which has 24 hexadecimal digits")]
    Id(String),
    /// A tuple is empty or past the limit.
    #[error("a tuple has from 1 to {MAX_SIZE} constants, not {0}")]
    Size(usize),
    /// The degree or the order is zero.
    #[error("the degree and the order must be at least 1")]
    EmptyShape,
    /// The shape has too many monomials.
    #[error(
        "this size, degree and order give more than {MAX_MONOMIALS} monomials, the limit: lower one of them"
    )]
    TooManyMonomials,
    /// The precision is outside the limits.
    #[error("the precision must be from {MIN_PRECISION} to {MAX_PRECISION}, not {0}")]
    Precision(Bits),
    /// The cutoff is not a positive number.
    #[error("the RoI cutoff must be a positive number, not {0}")]
    Cutoff(f64),
    /// The factors of a space overlap, or run backwards.
    #[error("the factors of a space must be runs of values that do not overlap")]
    Factors,
    /// The tuples cannot be numbered.
    #[error("there are more than 2^63 tuples")]
    TooManyTuples,
    /// A known edge names a value that is not in the table.
    #[error("a known edge is empty, or names a value that is not in the table")]
    KnownEdge,
    /// The monomials cannot be reduced.
    #[error(transparent)]
    Vector(#[from] ramanujan_pslq::Error),
}
