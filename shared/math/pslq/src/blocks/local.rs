//! LLL on one block of the diagonal, which fits in the first cache.

use pulp::{Simd, WithSimd};

use super::product::{Dense, EXACT, View};
use crate::rows::{self, Matrix};

/// All rows are size reduced when an entry of the steps may have reached this.
const UNWIELDY: f64 = (1u64 << 17) as f64;
/// What a block still gains after so many sweeps is left to the next pass.
const MAX_SWEEPS: usize = 100;

/// Finds the steps that reduce a block of `lower`. There are none if no rows are to be exchanged.
pub(super) struct Local<'a> {
    pub(super) lower: View<'a>,
    /// Lovász's constant.
    pub(super) delta: f64,
}

impl WithSimd for Local<'_> {
    type Output = Option<Dense>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<Dense> {
        let m = self.lower.len();
        let mut state =
            State { lower: rows::zeros(m, m), steps: rows::zeros(m, m), sizes: vec![1.0; m] };
        rows::set_identity(&mut state.steps);
        for (i, row) in state.lower.iter_mut().enumerate() {
            row[..m].copy_from_slice(&self.lower.row(i)[..m]);
        }
        let mut due = vec![0; m];
        for sweep in 0..MAX_SWEEPS {
            let mut exchanged = false;
            for first in [1, 2] {
                // The tests come first and have no branch, which the processor would mispredict.
                let mut count = 0;
                for k in (first..m).step_by(2) {
                    due[count] = k;
                    count += usize::from(state.gains(k, self.delta));
                }
                for &k in &due[..count] {
                    exchanged |= state.exchange(simd, k);
                }
            }
            if !exchanged && sweep == 0 {
                return None;
            } else if !exchanged {
                break;
            } else if state.sizes.iter().any(|&size| size > UNWIELDY) {
                state.size_reduce(simd);
            }
        }
        state.size_reduce(simd);
        let mut steps = Dense::zeros(m, m);
        steps.rows().zip(&state.steps).for_each(|(row, own)| row[..m].copy_from_slice(&own[..m]));
        Some(steps)
    }
}

struct State {
    lower: Matrix,
    steps: Matrix,
    /// A bound on the entries of each row of `steps`.
    sizes: Vec<f64>,
}

impl State {
    /// Whether row `k` should go before row `k - 1`.
    #[inline(always)]
    fn gains(&self, k: usize, delta: f64) -> bool {
        let (pivot, pair) = (self.lower[k - 1][k - 1], &self.lower[k][k - 1..=k]);
        let along = pair[0] - (pair[0] / pivot).round_ties_even() * pivot;
        along * along + pair[1] * pair[1] < delta * pivot * pivot
    }

    /// Subtracts `q` times row `j` from row `k`, unless that could be inexact.
    #[inline(always)]
    fn subtract<S: Simd>(&mut self, simd: S, k: usize, j: usize, q: f64) -> bool {
        let (size, m) = (self.sizes[k] + q.abs() * self.sizes[j], self.sizes.len());
        if size < EXACT {
            self.sizes[k] = size;
            rows::subtract(simd, &mut self.lower, k, j, q, m);
            rows::subtract(simd, &mut self.steps, k, j, q, m);
        }
        size < EXACT
    }

    #[inline(always)]
    fn size_reduce<S: Simd>(&mut self, simd: S) {
        for k in 0..self.sizes.len() {
            for j in (0..k).rev() {
                let (entry, pivot) = (self.lower[k][j], self.lower[j][j]);
                if entry.abs() > 0.51 * pivot.abs() {
                    self.subtract(simd, k, j, (entry / pivot).round_ties_even());
                }
            }
            self.sizes[k] = rows::largest(simd, &self.steps[k]);
        }
    }

    /// Exchanges rows `k - 1` and `k`, and restores the triangle with a Givens rotation.
    #[inline(always)]
    fn exchange<S: Simd>(&mut self, simd: S, k: usize) -> bool {
        let (pivot, a, b) = (self.lower[k - 1][k - 1], self.lower[k][k - 1], self.lower[k][k]);
        let q = (a / pivot).round_ties_even();
        let a = a - q * pivot;
        if !self.subtract(simd, k, k - 1, q) {
            return false;
        }
        let inverse = 1.0 / (a * a + b * b).sqrt();
        let (cos, sin) = (a * inverse, b * inverse);
        self.lower.swap(k - 1, k);
        self.steps.swap(k - 1, k);
        self.sizes.swap(k - 1, k);
        for row in &mut self.lower[k - 1..] {
            let pair = &mut row[k - 1..=k];
            (pair[0], pair[1]) = (cos * pair[0] + sin * pair[1], cos * pair[1] - sin * pair[0]);
        }
        self.lower[k - 1][k] = 0.0;
        true
    }
}
