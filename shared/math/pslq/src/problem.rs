//! A vector of numbers made ready for reduction, and the test that a relation must pass.

use ramanujan_numbers::{Ball, Bits, log2_size};
use rug::{Float, Integer};

use crate::basis::{Basis, longest};
use crate::chance::norm;
use crate::options::{Error, MAX_LENGTH, Options, Progress};
use crate::roi::{cost, judge_shared};

/// The most bits between the largest and the smallest number. Time grows with this spread.
const MAX_SPREAD: i64 = 1 << 16;
/// Fixed-point bits kept below the smallest error.
const GUARD_BITS: i64 = 16;
/// When the precision runs out all rows vanish, and judging one on many vectors takes an elimination.
const MAX_SHARED_CANDIDATES: usize = 16;

/// The numbers in fixed point, with their errors.
pub(crate) struct Problem<'a> {
    /// The vectors, no more accurate than the precision asked for.
    values: Vec<Vec<Ball>>,
    /// The midpoints. The largest has `scale` bits, and each vector has the same largest error.
    pub(crate) fixed: Vec<Vec<Integer>>,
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
    pub(crate) fn new(vectors: &[&[Ball]], options: &Options<'a>) -> Result<Self, Error> {
        let values = usable(vectors, options.precision)?;
        // The least exponent of one part among the numbers that are not zero, and the most of any.
        let exponents = |vector: &[Ball], part: fn(&Ball) -> &Float| {
            let exponent = |v: &Ball| part(v).get_exp().max(v.rad().get_exp()).map(i64::from);
            let least = vector.iter().filter(|v| !v.contains_zero()).filter_map(exponent).min();
            (least.unwrap_or(0), vector.iter().filter_map(exponent).max().unwrap_or(0))
        };
        let widest = |part| {
            let ranges = values.iter().map(|vector| exponents(vector, part));
            ranges.map(|(least, most)| most - least).max().unwrap_or(0)
        };
        if widest(Ball::mid) > MAX_SPREAD {
            return Err(Error::Spread(MAX_SPREAD));
        }
        let largest_error = widest(Ball::rad) + GUARD_BITS;
        let (mut fixed, mut errors, mut scale) = (Vec::new(), Vec::new(), 0);
        for vector in &values {
            let shift = (largest_error - exponents(vector, Ball::rad).1) as i32;
            scale = scale.max(exponents(vector, Ball::mid).1 + i64::from(shift));
            let scaled = |v: &Ball| (v.mid().clone() << shift).to_integer().unwrap_or_default();
            fixed.push(vector.iter().map(scaled).collect());
            // A zero may have a smaller error than any other number, or none.
            let error =
                |v: &Ball| (log2_size(v.rad()) + f64::from(shift)).max((GUARD_BITS - 1) as f64);
            errors.extend(vector.iter().map(error));
        }
        let accuracies = |vector: &'_ [Ball]| {
            let known = vector.iter().filter(|v| !v.contains_zero()).map(Ball::accuracy);
            (known.clone().min().unwrap_or(Bits(0)), known.max().unwrap_or(Bits(0)))
        };
        let (least, most): (Vec<_>, Vec<_>) = values.iter().map(|v| accuracies(v)).unzip();
        Ok(Self {
            fixed,
            scale,
            noise: norm(errors.iter().copied()),
            least_noise: errors.iter().copied().fold(f64::MAX, f64::min),
            precision: least.into_iter().max().unwrap_or(Bits(0)),
            max_cost: most.iter().map(|bits| f64::from(bits.0)).sum::<f64>() / options.min_roi,
            values,
            options: *options,
        })
    }

    pub(crate) fn len(&self) -> usize {
        self.fixed[0].len()
    }

    /// The base-2 logarithms of two weights for the residuals. At the first, the largest errors weigh
    /// as much as a coefficient. Numbers that are small but accurate can show a relation up to the second.
    pub(crate) fn weights(&self) -> [i64; 2] {
        [self.noise, self.least_noise].map(|noise| -noise.ceil() as i64)
    }

    /// The base-2 logarithm of the factor by which its residuals can lengthen a relation.
    pub(crate) fn stretch(&self, weight: i64) -> f64 {
        let stretch = weight as f64 + self.noise;
        stretch.max(0.0) + (1.0 + (-2.0 * stretch.abs()).exp2()).log2() / 2.0
    }

    /// Whether `row` is a relation that reaches the cutoff, and that the caller wants.
    pub(crate) fn accepts(&self, row: &[Integer]) -> bool {
        cost(row) as f64 <= self.max_cost
            && judge_shared(row, &self.values).is_significant(self.options.min_roi)
            && self.options.accept.is_none_or(|accept| accept(row))
    }

    /// Whether the errors can explain a residual of this many bits, in the scale of `fixed`, for a
    /// row with entries of up to `entry_bits`. It is a quick test before [`Self::accepts`].
    pub(crate) fn may_vanish(&self, entry_bits: u32, residual_bits: f64) -> bool {
        residual_bits <= f64::from(entry_bits) + self.noise + (self.len() as f64).log2() + 2.0
    }

    /// The cheapest relation among the rows of `basis`.
    pub(crate) fn relation_in(&self, basis: &Basis) -> Option<Vec<Integer>> {
        let row = |i| (basis.row(i), basis.residual(i).significant_bits());
        self.relation_among((0..self.len()).map(row))
    }

    /// The cheapest relation among some rows, each with the bits of its largest residual.
    pub(crate) fn relation_among<'r>(
        &self,
        rows: impl Iterator<Item = (&'r [Integer], u32)>,
    ) -> Option<Vec<Integer>> {
        let rows = rows.filter(|&(row, residual)| self.may_vanish(longest(row), residual.into()));
        let mut rows = Vec::from_iter(rows.map(|(row, _)| row));
        rows.sort_by_cached_key(|row| cost(*row));
        rows.truncate(if self.values.len() > 1 { MAX_SHARED_CANDIDATES } else { MAX_LENGTH });
        rows.into_iter().find(|row| self.accepts(row)).map(<[Integer]>::to_vec)
    }

    /// `relation` without the terms that are lost in the error of the others, whose coefficients
    /// could be anything.
    pub(crate) fn pruned(&self, mut relation: Vec<Integer>) -> Vec<Integer> {
        let longest = longest(&relation);
        for at in 0..self.len() {
            let sizes = self.fixed.iter().map(|vector| vector[at].significant_bits());
            let term = relation[at].significant_bits() + sizes.max().unwrap_or(0);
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

/// The vectors that are not all zeros, to at most `precision`.
fn usable(vectors: &[&[Ball]], precision: Bits) -> Result<Vec<Vec<Ball>>, Error> {
    let length = vectors.first().map_or(0, |vector| vector.len());
    if !(2..=MAX_LENGTH).contains(&length) {
        return Err(Error::Length(length));
    } else if vectors.len() > MAX_LENGTH {
        return Err(Error::Vectors(vectors.len()));
    } else if let Some(other) = vectors.iter().find(|vector| vector.len() != length) {
        return Err(Error::Ragged(length, other.len()));
    }
    let is_unusable = |&at: &usize| {
        let mut numbers = vectors.iter().map(|vector| &vector[at]);
        numbers.clone().any(|v| !v.mid().is_finite() || !v.rad().is_finite())
            || numbers.all(Ball::contains_zero)
    };
    if let Some(at) = (0..length).find(is_unusable) {
        return Err(Error::Zero(at + 1));
    }
    let telling = vectors.iter().filter(|vector| !vector.iter().all(Ball::contains_zero));
    Ok(telling.map(|vector| vector.iter().map(|v| v.capped(precision)).collect()).collect())
}
