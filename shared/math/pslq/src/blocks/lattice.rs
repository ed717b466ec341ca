//! The exact level of a reduction in blocks.

use libm::log2;
use pulp::{Simd, WithSimd};
use rug::Integer;

use super::crew::Crew;
use super::product::View;
use crate::basis::{longest, scaled};
use crate::rows::{self, Matrix, power_of_two};

/// A row is too long if it lies this many bits above each Gram-Schmidt length up to its own.
const TOO_LONG: f64 = 16.0;

/// A candidate relation, and its dot product with each vector.
pub(super) struct Row {
    pub(super) entries: Vec<Integer>,
    pub(super) residuals: Vec<Integer>,
}

/// A unimodular matrix. The lattice has its rows, each followed by its residuals times a weight.
pub(super) struct Lattice {
    pub(super) rows: Vec<Row>,
}

impl Lattice {
    pub(super) fn new(vectors: &[Vec<Integer>]) -> Self {
        let length = vectors[0].len();
        let row = |i: usize| Row {
            entries: (0..length).map(|j| Integer::from(i == j)).collect(),
            residuals: vectors.iter().map(|vector| vector[i].clone()).collect(),
        };
        Self { rows: (0..length).map(row).collect() }
    }

    /// The triangular factor at the weight `2^weight`, and the exponent of each row's unit. Rows that
    /// are too long for that to be accurate are shortened first. There is none if that fails.
    pub(super) fn factor(&mut self, crew: &Crew, weight: i64) -> Option<(Matrix, Vec<i64>)> {
        let mut before = None;
        loop {
            let (mut lower, exponents) = self.factor_as_it_is(crew, weight);
            let mut top = f64::MIN;
            let is_too_long = |&i: &usize| {
                top = top.max(log2(lower[i][i]) + exponents[i] as f64);
                !lower[i][i].is_normal() || exponents[i] as f64 > top + TOO_LONG
            };
            let Some(first) = (0..lower.len()).find(is_too_long) else {
                return Some((lower, exponents));
            };
            let progress = Some((first, -exponents[first]));
            (std::mem::replace(&mut before, progress) < progress).then_some(())?;
            for k in (first..lower.len()).filter(|&k| exponents[k] >= exponents[first]) {
                self.shorten(k, first, &mut lower, &exponents);
            }
        }
    }

    /// Reduces row `k` by the rows before `end`, with the leading bits of multiples of any size.
    fn shorten(&mut self, k: usize, end: usize, lower: &mut Matrix, exponents: &[i64]) {
        let (earlier, [row, ..]) = self.rows.split_at_mut(k) else { return };
        for j in (0..end).rev() {
            let shift = exponents[k] - exponents[j];
            let kept = shift.min(f64::MANTISSA_DIGITS.into());
            let q = (lower[k][j] / lower[j][j] * power_of_two(kept)).round_ties_even();
            let Some(multiple) = Integer::from_f64(q).filter(|q| !q.is_zero()) else { continue };
            rows::subtract(pulp::Scalar, lower, k, j, q * power_of_two(-kept), j);
            let others = earlier[j].entries.iter().chain(&earlier[j].residuals);
            for (own, other) in row.entries.iter_mut().chain(&mut row.residuals).zip(others) {
                *own -= Integer::from(other * &multiple) << (shift - kept) as u32;
            }
        }
    }

    fn factor_as_it_is(&self, crew: &Crew, weight: i64) -> (Matrix, Vec<i64>) {
        let approximate = |Row { entries, residuals }: &Row| {
            let exponent = i64::from(longest(entries)).max(i64::from(longest(residuals)) + weight);
            let mut row = Vec::from_iter(entries.iter().map(|entry| scaled(entry, exponent)));
            row.extend(residuals.iter().map(|residual| scaled(residual, exponent - weight)));
            row.resize(rows::padded(row.len()), 0.0);
            (row, exponent)
        };
        let (rows, exponents) = self.rows.iter().map(approximate).unzip();
        (crew.isa.dispatch(Factor(rows)), exponents)
    }

    /// Multiplies from the left by `steps`, which apply to row `i` times `2^shifts[i]`. The shifts
    /// descend, and no row takes from one with a smaller shift.
    pub(super) fn apply(&mut self, crew: &Crew, steps: View, shifts: &[u32]) {
        let m = self.rows.len();
        // A row is one long integer, with a slot for each entry, so that GMP's loops are long.
        let sizes = self.rows.iter().zip(shifts).map(|(row, shift)| longest(&row.entries) + shift);
        let growth =
            (0..m).map(|i| steps.row(i)[..m].iter().map(|u| u.abs()).sum()).fold(1.0, f64::max);
        let slot = sizes.max().unwrap_or(0) + (growth as u64).ilog2() + 3;
        let old = crew.map(self.rows.iter().zip(shifts), |(row, &shift)| {
            let all = row.residuals.iter().cloned().chain([packed(&row.entries, slot)]);
            Vec::from_iter(all.map(|number| number << shift))
        });
        self.rows = crew.map(0..m, |i| {
            let mut sums = vec![Integer::new(); old[i].len()];
            for (&step, row) in steps.row(i).iter().zip(&old).filter(|(step, _)| **step != 0.0) {
                sums.iter_mut().zip(row).for_each(|(sum, number)| *sum += number * step as i64);
            }
            sums.iter_mut().for_each(|sum| *sum >>= shifts[i]);
            let mut entries = vec![Integer::new(); m];
            unpack(sums.pop().unwrap_or_default(), slot, &mut entries);
            Row { entries, residuals: sums }
        });
    }
}

/// The sum of the entries, each `slot` bits above the one before.
fn packed(entries: &[Integer], slot: u32) -> Integer {
    match entries.split_at(entries.len() / 2) {
        ([], only) => only[0].clone(),
        (low, high) => (packed(high, slot) << (slot * low.len() as u32)) + packed(low, slot),
    }
}

fn unpack(number: Integer, slot: u32, entries: &mut [Integer]) {
    match entries.split_at_mut(entries.len() / 2) {
        ([], only) => only[0] = number,
        (low, high) => {
            let bits = slot * low.len() as u32;
            let rest = Integer::from(number.keep_signed_bits_ref(bits));
            unpack((number - &rest) >> bits, slot, high);
            unpack(rest, slot, low);
        }
    }
}

struct Factor(Matrix);

impl WithSimd for Factor {
    type Output = Matrix;

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Matrix {
        let mut lower = rows::zeros(self.0.len(), self.0.len());
        rows::factor(simd, &mut self.0, &mut lower, 0);
        lower
    }
}
