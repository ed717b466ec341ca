//! What a search is asked, and how it can end.

use ramanujan_numbers::Bits;
use rug::{Float, Integer};

use crate::Isa;

/// The most numbers in one vector. Beyond this, doubles cannot hold a reduced basis.
pub const MAX_LENGTH: usize = 512;
/// The same for any algorithm but [`Algorithm::Blocks`], since they keep their bases less tidy.
pub(crate) const MAX_PLAIN_LENGTH: usize = 256;

/// Why a vector cannot be searched.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// Too few numbers or too many.
    #[error("a search for a relation takes from 2 to {MAX_LENGTH} numbers, not {0}")]
    Length(usize),
    /// The number at this position, counted from 1, may be zero.
    #[error(
        "number {0} is zero, as far as its digits tell, and zero relates to everything: leave it out"
    )]
    Zero(usize),
    /// The sizes lie more than this many bits apart.
    #[error("the numbers differ in size by more than a factor of 2^{0}: scale them")]
    Spread(i64),
    /// One of several vectors has another length than the first.
    #[error("the vectors have {0} and {1} numbers: they must be of one length")]
    Ragged(usize, usize),
    /// Too many vectors.
    #[error("at most {MAX_LENGTH} vectors can share a relation, not {0}")]
    Vectors(usize),
    /// Only [`Algorithm::Blocks`] takes several vectors, or a very long one.
    #[error(
        "this algorithm takes one vector of up to {MAX_PLAIN_LENGTH} real numbers: leave the choice to the program"
    )]
    Algorithm,
}

/// How to reduce.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Algorithm {
    /// Two-level multipair PSLQ.
    Pslq,
    /// LLL in doubles, fed its precision in steps.
    Lll,
    /// Plain PSLQ in MPFR, which stops at the tolerance.
    Reference,
    /// LLL in blocks, with products of matrices between them.
    Blocks,
    /// The fastest for the number of values: PSLQ for few, and blocks for many.
    #[default]
    Auto,
}

impl Algorithm {
    /// What [`Self::Auto`] means for one vector of this length.
    #[doc(hidden)]
    pub fn fastest(length: usize) -> Self {
        if length <= 32 { Self::Pslq } else { Self::Blocks }
    }
}

/// How far a long run has come.
#[derive(Debug, Clone, Copy)]
pub struct Progress {
    /// The share of the precision that is used up.
    pub fraction: f64,
    /// The base-2 logarithm of the norm below which there is no relation.
    pub log2_norm_bound: f64,
}

/// A further test of a relation.
type Accept<'a> = &'a dyn Fn(&[Integer]) -> bool;

/// What to look for.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    /// The most bits of each number to rely on.
    pub precision: Bits,
    /// The least Return on Investment of a relation.
    pub min_roi: f64,
    /// How to reduce.
    pub algorithm: Algorithm,
    /// The instructions to reduce with.
    pub isa: Isa,
    /// The run passes over relations that this refuses.
    pub accept: Option<Accept<'a>>,
    /// Called after each round.
    pub progress: Option<&'a dyn Fn(Progress)>,
}

impl Options<'_> {
    /// The fastest search at this precision and cutoff.
    pub fn new(precision: Bits, min_roi: f64) -> Self {
        Self {
            precision,
            min_roi,
            algorithm: Algorithm::default(),
            isa: Isa::best(),
            accept: None,
            progress: None,
        }
    }
}

/// How a run ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Outcome {
    /// It found a relation.
    Relation,
    /// It reached the norm bound that the precision promises.
    NoneBelow,
    /// The precision ran out short of that bound: there are too few digits, the numbers differ
    /// widely in size, or a short combination vanishes but does not reach the cutoff.
    OutOfPrecision,
    /// It stopped making progress.
    GaveUp,
}

/// The answer for one vector.
#[derive(Debug, Clone)]
pub struct Solution {
    /// How the run ended.
    pub outcome: Outcome,
    /// The relation, if one was found. Its first nonzero coefficient is positive.
    pub relation: Option<Vec<Integer>>,
    /// No relation has a smaller Euclidean norm.
    pub norm_bound: Float,
    /// The first row of the reduced basis, which is nearly always a witness. The reference leaves
    /// this empty.
    pub first_row: Vec<Integer>,
}

pub(crate) enum End {
    Relation(Vec<Integer>),
    Finished,
    GaveUp,
}

/// What an algorithm returns. `bound` is the base-2 logarithm of the norm bound.
pub(crate) struct Run {
    pub(crate) end: End,
    pub(crate) bound: f64,
}
