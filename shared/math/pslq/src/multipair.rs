//! Multipair PSLQ on one vector, with SIMD along the rows.
//!
//! The state is the one that `lanes::sweep` describes. There are three levels: sweeps in doubles,
//! a basis in machine integers while it fits, and residuals in GMP. A run that meets a jump too
//! large for doubles stops early, and LLL goes on from its basis.

use pulp::Simd;

use crate::basis::{Basis, scaled};
use crate::lll::{BOUND_MARGIN, MAX_TRANSFORM};
use crate::options::{End, Run};
use crate::problem::Problem;
use crate::reference::Rebound;
use crate::rows::{self, Matrix};

/// Two rows are exchanged if that shrinks the first's squared length by this factor.
const DELTA: f64 = 0.8;
/// Sweeps between full size reductions.
const REDUCE_EVERY: u64 = 4;
/// Rows that differ in length by more bits than this are too skewed for one shared exponent.
const MAX_SKEW: u32 = 36;
/// Bits of a residual that must be left above the rounding error of the doubles.
const RESIDUAL_BITS: i32 = 9;

/// Reduces `basis` until a relation shows, or until LLL should take over: near the end of the
/// precision, or at a jump. Those two cases end as [`End::Finished`].
#[inline(always)]
pub(crate) fn solve<S: Simd>(simd: S, problem: &Problem, basis: &mut Basis) -> Run {
    let m = basis.len();
    let mut state = State::new(m);
    let mut rebound = Rebound::default();
    let mut bound = 0.0_f64;
    let end = loop {
        if let Some(relation) = problem.relation_in(basis) {
            break End::Relation(relation);
        }
        let Some(exponent) = state.refresh(simd, basis) else {
            break End::Finished;
        };
        // How far the first residual lies above the error that row 0 passes on to it.
        let residual_bits = f64::from(basis.residual(0).significant_bits());
        let row_bits = f64::from(basis.row_bits(0));
        let headroom = residual_bits - 1.0 - problem.noise - row_bits - (m as f64).log2() / 2.0;
        let shortest =
            state.d[1..].iter().copied().fold(f64::MAX, f64::min).log2() / 2.0 + exponent as f64;
        bound = bound.max(shortest - (1.0 + (-headroom).exp2()).log2() - BOUND_MARGIN);
        let depth = problem.scale as f64 + row_bits - residual_bits;
        problem.report(depth, bound);
        if headroom < 8.0 {
            break End::Finished;
        }
        let steps = state.round(simd, (-(headroom * (m - 1) as f64 / m as f64).min(52.0)).exp2());
        let Some(steps) = steps else {
            break End::Finished;
        };
        basis.apply(&state.u);
        if steps == 0 {
            break End::Finished;
        }
        if rebound.detect(steps, depth) {
            break End::GaveUp;
        }
    };
    Run { end, bound }
}

struct State {
    /// The projected rows, on their way into the factorisation.
    rows: Matrix,
    /// Column 0 holds the residuals, and the diagonal from row 1 holds ones.
    mu: Matrix,
    d: Vec<f64>,
    u: Matrix,
    /// The residual waits while the first squared length is this many times the last.
    slope: f64,
}

impl State {
    fn new(m: usize) -> Self {
        Self {
            rows: rows::zeros(m, m),
            mu: rows::zeros(m, m),
            d: vec![0.0; m],
            u: rows::zeros(m, m),
            slope: (10.0 + 0.25 * m as f64).exp2(),
        }
    }

    /// Factors the exact basis. Returns the exponent of the unit of length, or `None` if doubles
    /// cannot describe the basis.
    #[inline(always)]
    fn refresh<S: Simd>(&mut self, simd: S, basis: &Basis) -> Option<i64> {
        let m = basis.len();
        let bits: Vec<u32> = (0..m).map(|i| basis.row_bits(i)).collect();
        let exponent = *bits.iter().max()?;
        if bits.iter().any(|b| b + MAX_SKEW < exponent) {
            return None;
        }
        let unit = i64::from(basis.residual(0).significant_bits());
        let y: Vec<f64> = (0..m).map(|i| scaled(basis.residual(i), unit)).collect();
        if y[0] == 0.0 || y.iter().any(|y| y.abs() > MAX_TRANSFORM) {
            return None;
        }
        for i in 0..m {
            basis.approximate(i, exponent.into(), &mut self.rows[i]);
            if i > 0 {
                rows::subtract(simd, &mut self.rows, i, 0, y[i] / y[0], m);
            }
        }
        rows::factor(simd, &mut self.rows, &mut self.mu, 1);
        for k in 1..m {
            self.d[k] = 1.0 / self.mu[k][k];
            for (entry, inverse) in self.mu[k][1..=k].iter_mut().zip(&self.d[1..]) {
                *entry *= inverse;
            }
            self.mu[k][k] = 1.0;
        }
        for (row, y) in self.mu.iter_mut().zip(y) {
            row[0] = y;
        }
        for d in &mut self.d[1..] {
            *d = 1.0 / (*d * *d);
        }
        self.d[1..].iter().all(|d| d.is_normal()).then_some(exponent.into())
    }

    /// Sweeps until the doubles are used up, or the first residual has fallen by `fall`. Returns
    /// the steps on the residual, or `None` if the transformation may be inexact.
    #[inline(always)]
    fn round<S: Simd>(&mut self, simd: S, fall: f64) -> Option<u64> {
        let m = self.d.len();
        rows::set_identity(&mut self.u);
        let start = self.mu.iter().map(|row| row[0].abs()).fold(0.0, f64::max);
        let goal = self.mu[0][0].abs() * fall;
        let mut steps = 0;
        let mut exchanged = true;
        // Far more sweeps than a round needs; rounding could otherwise cycle for ever.
        for sweep in 0..1000 + 100 * m as u64 {
            if sweep % REDUCE_EVERY == 0 {
                for j in 2..m {
                    for k in (0..j).rev() {
                        self.reduce(simd, j, k)?;
                    }
                    self.checked_size(simd, j)?;
                }
            }
            self.reduce(simd, 1, 0)?;
            let noise = start * self.checked_size(simd, 1)? * 2.0_f64.powi(RESIDUAL_BITS - 53);
            if self.mu[1][0].abs() < noise.max(goal) {
                break;
            }
            if !exchanged || self.d[1] < self.slope * self.d[m - 1] {
                self.exchange_residuals();
                steps += 1;
            }
            exchanged = false;
            for k in (2..m - 1).step_by(2).chain((1..m - 1).step_by(2)) {
                exchanged |= self.step(simd, k)?;
            }
        }
        Some(steps)
    }

    /// Reduces row `j` by row `k`.
    #[inline(always)]
    fn reduce<S: Simd>(&mut self, simd: S, j: usize, k: usize) -> Option<()> {
        let ratio = if k == 0 { self.mu[j][0] / self.mu[0][0] } else { self.mu[j][k] };
        if ratio.abs() > 0.51 {
            let q = ratio.round_ties_even();
            let m = self.d.len();
            rows::subtract(simd, &mut self.mu, j, k, q, k + 1);
            rows::subtract(simd, &mut self.u, j, k, q, m);
            // Steps by 1 or 2 are many. A chain of them between two full reductions, which check
            // every row, is too short to take an entry from the limit to 2^53.
            if q.abs() > 2.0 {
                (q.abs() <= MAX_TRANSFORM).then_some(())?;
                self.checked_size(simd, j)?;
            }
        }
        Some(())
    }

    /// The largest entry of a row of the transformation, if it is within the limit.
    #[inline(always)]
    fn checked_size<S: Simd>(&self, simd: S, row: usize) -> Option<f64> {
        let largest = rows::largest(simd, &self.u[row]);
        (largest <= MAX_TRANSFORM).then_some(largest)
    }

    #[inline(always)]
    fn exchange_residuals(&mut self) {
        let (first, next) = (self.mu[0][0], self.mu[1][0]);
        let inverse = 1.0 / first;
        for row in &mut self.mu[2..] {
            row[1] = (row[0] - row[1] * next) * inverse;
        }
        (self.mu[0][0], self.mu[1][0]) = (next, first);
        self.d[1] *= (first / next).powi(2);
        self.u.swap(0, 1);
    }

    /// Exchanges rows `k` and `k + 1` if that gains enough.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, k: usize) -> Option<bool> {
        let (upper, lower) = (self.d[k], self.d[k + 1]);
        let mu = self.mu[k + 1][k] - self.mu[k + 1][k].round_ties_even();
        if lower + mu * mu * upper >= DELTA * upper {
            return Some(false);
        }
        self.reduce(simd, k + 1, k)?;
        let mu = self.mu[k + 1][k];
        let length = lower + mu * mu * upper;
        let ratio = upper / length;
        let new_mu = mu * ratio;
        (self.d[k], self.d[k + 1]) = (length, lower * ratio);
        self.mu.swap(k, k + 1);
        self.u.swap(k, k + 1);
        self.mu[k][k..=k + 1].copy_from_slice(&[1.0, 0.0]);
        self.mu[k + 1][k..=k + 1].copy_from_slice(&[new_mu, 1.0]);
        for row in &mut self.mu[k + 2..] {
            let pair = &mut row[k..=k + 1];
            let second = pair[0] - mu * pair[1];
            pair[0] = pair[1] + new_mu * second;
            pair[1] = second;
        }
        Some(true)
    }
}
