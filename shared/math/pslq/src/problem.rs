//! A vector of numbers made ready for reduction, and the test that a relation must pass.

use ramanujan_numbers::{Ball, Bits, log2_size};
use rug::{Float, Integer};

use crate::basis::{Basis, longest};
use crate::options::{Error, MAX_LENGTH, Options, Progress};
use crate::roi::{cost, judge};

/// The most bits between the largest and the smallest number. Time grows with this spread.
const MAX_SPREAD: i64 = 1 << 16;
/// Fixed-point bits kept below the smallest error.
const GUARD_BITS: i64 = 16;

/// The numbers in fixed point, with their errors.
pub(crate) struct Problem<'a> {
    /// The inputs, no more accurate than the precision asked for.
    pub(crate) values: Vec<Ball>,
    /// The midpoints, scaled so that the largest has `scale` bits.
    pub(crate) fixed: Vec<Integer>,
    pub(crate) scale: i64,
    /// The base-2 logarithm of the Euclidean norm of the errors of `fixed`.
    pub(crate) noise: f64,
    /// The base-2 logarithm of the smallest error of `fixed`.
    pub(crate) least_noise: f64,
    /// The accuracy of the least accurate input.
    pub(crate) precision: Bits,
    /// No relation that costs more than this reaches the cutoff.
    max_cost: f64,
    options: Options<'a>,
}

impl<'a> Problem<'a> {
    pub(crate) fn new(values: &[Ball], options: &Options<'a>) -> Result<Self, Error> {
        if !(2..=MAX_LENGTH).contains(&values.len()) {
            return Err(Error::Length(values.len()));
        }
        let unusable = |v: &Ball| !v.mid().is_normal() || !v.rad().is_finite() || v.contains_zero();
        if let Some(index) = values.iter().position(unusable) {
            return Err(Error::Zero(index + 1));
        }
        let values: Vec<Ball> = values.iter().map(|v| v.capped(options.precision)).collect();
        let exponent = |x: &Float| i64::from(x.get_exp().unwrap_or(0));
        let top = values.iter().map(|v| exponent(v.mid())).max().unwrap_or(0);
        if values.iter().any(|v| top - exponent(v.mid()) > MAX_SPREAD) {
            return Err(Error::Spread(MAX_SPREAD));
        }
        let finest = values.iter().map(|v| exponent(v.rad())).min().unwrap_or(0);
        let scale = top - finest + GUARD_BITS;
        let shift = (scale - top) as i32;
        let scaled = |v: &Ball| (v.mid().clone() << shift).to_integer().unwrap_or_default();
        let fixed = values.iter().map(scaled).collect();
        let errors: Vec<f64> =
            values.iter().map(|v| log2_size(v.rad()) + f64::from(shift)).collect();
        let worst = errors.iter().copied().fold(f64::MIN, f64::max);
        let squares: f64 = errors.iter().map(|e| (2.0 * (e - worst)).exp2()).sum();
        let accuracies = || values.iter().map(Ball::accuracy);
        Ok(Self {
            fixed,
            scale,
            noise: worst + squares.log2() / 2.0,
            least_noise: errors.iter().copied().fold(f64::MAX, f64::min),
            precision: accuracies().min().unwrap_or(Bits(0)),
            max_cost: accuracies().max().map_or(0.0, |b| f64::from(b.0)) / options.min_roi,
            values,
            options: *options,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.fixed.len()
    }

    /// Whether `row` is a relation that reaches the cutoff, and that the caller wants.
    pub(crate) fn accepts(&self, row: &[Integer]) -> bool {
        cost(row) as f64 <= self.max_cost
            && judge(row, &self.values).is_significant(self.options.min_roi)
            && self.options.accept.is_none_or(|accept| accept(row))
    }

    /// Whether the errors can explain a residual of this many bits, in the scale of `fixed`, for a
    /// row with entries of up to `entry_bits`. It is a quick test before [`Self::accepts`].
    pub(crate) fn may_vanish(&self, entry_bits: u32, residual_bits: f64) -> bool {
        residual_bits <= f64::from(entry_bits) + self.noise + (self.len() as f64).log2() + 2.0
    }

    /// The cheapest relation among the rows of `basis`.
    pub(crate) fn relation_in(&self, basis: &Basis) -> Option<Vec<Integer>> {
        (0..self.len())
            .filter(|&i| {
                self.may_vanish(basis.row_bits(i), basis.residual(i).significant_bits().into())
            })
            .map(|i| basis.row(i))
            .filter(|row| self.accepts(row))
            .min_by_key(|row| cost(*row))
            .map(<[Integer]>::to_vec)
    }

    /// `relation` without the terms that are lost in the error of the others, whose coefficients
    /// could be anything.
    pub(crate) fn pruned(&self, mut relation: Vec<Integer>) -> Vec<Integer> {
        let longest = longest(&relation);
        for (at, number) in self.fixed.iter().enumerate() {
            let term = relation[at].significant_bits() + number.significant_bits();
            if !relation[at].is_zero() && f64::from(term) <= self.noise + f64::from(longest) + 2.0 {
                let coefficient = std::mem::take(&mut relation[at]);
                if !self.accepts(&relation) {
                    relation[at] = coefficient;
                }
            }
        }
        relation
    }

    /// Tells the caller that the reduction is `depth` bits deep.
    pub(crate) fn report(&self, depth: f64, log2_norm_bound: f64) {
        if let Some(progress) = self.options.progress {
            progress(Progress {
                fraction: (depth / (self.scale as f64 - self.least_noise)).clamp(0.0, 1.0),
                log2_norm_bound,
            });
        }
    }
}
