//! LLL in doubles, fed its precision twenty bits at a time.
//!
//! The lattice has the rows of the basis, each followed by its residual times a weight. Every
//! row has an exponent of its own and size reduction ignores what rounding has blurred (as in
//! Morel, Stehlé and Villard's H-LLL), so numbers of any sizes and near misses are no obstacle.
//! That makes this the path that finishes whatever PSLQ in doubles cannot.

use pulp::Simd;
use rug::Integer;

use crate::basis::{Basis, scaled};
use crate::options::{End, Run};
use crate::problem::Problem;
use crate::rows::{self, Matrix, power_of_two};

/// Bits of weight added at a time. Multipliers grow as large, and must stay below [`MAX_TRANSFORM`].
const FEED_BITS: i64 = 20;
/// Lovász's constant while the weight grows, where a loose reduction saves exchanges.
const QUICK_DELTA: f64 = 0.85;
/// Lovász's constant at the last weight, where the shortest vector must show.
const FINAL_DELTA: f64 = 0.99;
/// Entries of the transformation stay below this, so that one more step is still exact.
pub(crate) const MAX_TRANSFORM: f64 = (1u64 << 25) as f64;
/// A component this far below a row's own length is rounding error, and is not reduced.
const BLUR: f64 = 1.0 / (1u64 << 24) as f64;
/// Taken off the logarithm of the norm bound, to cover rounding in the factorisation.
pub(crate) const BOUND_MARGIN: f64 = 0.02;

/// Continues from `basis` until a relation shows or the precision is used up.
#[inline(always)]
pub(crate) fn solve<S: Simd>(simd: S, problem: &Problem, basis: &mut Basis, mut bound: f64) -> Run {
    let [floor, last] = problem.weights();
    let mut reducer = Reducer::new(basis.len());
    let mut weight = balanced_weight(basis).min(floor - 1);
    let end = loop {
        weight = (weight + FEED_BITS).min(if weight < floor { floor } else { last });
        let Some(shortest) = reducer.reduce(simd, basis, weight, weight >= floor) else {
            break End::GaveUp;
        };
        bound = bound.max(shortest - problem.stretch(weight) - BOUND_MARGIN);
        if let Some(relation) = problem.relation_in(basis) {
            break End::Relation(relation);
        }
        problem.report((weight + problem.scale) as f64, bound);
        if weight >= last {
            break End::Finished;
        }
    };
    Run { end, bound }
}

/// Reduces `basis` up to `weight`. Its first row is then short. Returns false if doubles fail.
#[inline(always)]
pub(crate) fn reduce_to<S: Simd>(simd: S, basis: &mut Basis, target: i64) -> bool {
    let mut reducer = Reducer::new(basis.len());
    let mut weight = balanced_weight(basis);
    loop {
        weight = (weight + FEED_BITS).min(target);
        if reducer.reduce(simd, basis, weight, weight == target).is_none() {
            return false;
        }
        if weight == target {
            return true;
        }
    }
}

/// The largest weight at which no residual outweighs its row.
fn balanced_weight(basis: &Basis) -> i64 {
    (0..basis.len())
        .map(|i| i64::from(basis.row_bits(i)) - i64::from(basis.residual(i).significant_bits()))
        .min()
        .unwrap_or(0)
}

/// Why a pass in doubles ended.
#[derive(PartialEq)]
enum Pass {
    Unchanged,
    Reduced,
    /// The doubles no longer describe the basis.
    Stale,
}

struct Reducer {
    rows: Matrix,
    /// The triangular factor. Row `i` is in units of `2^exponents[i]`.
    lower: Matrix,
    exponents: Vec<i64>,
    /// The steps not yet applied to the exact basis.
    transform: Matrix,
}

impl Reducer {
    fn new(m: usize) -> Self {
        let mut transform = rows::zeros(m, m);
        rows::set_identity(&mut transform);
        Self {
            rows: rows::zeros(m, m + 1),
            lower: rows::zeros(m, m),
            exponents: vec![0; m],
            transform,
        }
    }

    /// Reduces at one weight, and returns the logarithm of a bound on the lattice's shortest
    /// vector. With `thorough`, a fresh factorisation has confirmed the reduction.
    #[inline(always)]
    fn reduce<S: Simd>(
        &mut self,
        simd: S,
        basis: &mut Basis,
        weight: i64,
        thorough: bool,
    ) -> Option<f64> {
        let m = basis.len();
        let delta = if thorough { FINAL_DELTA } else { QUICK_DELTA };
        // Each row may need a few exact steps, and each exchange of very unequal rows a few more.
        for _ in 0..64 + 4 * m * m {
            let shortest = self.refresh(simd, basis, weight)?;
            let pass = self.pass(simd, basis, delta);
            if pass != Pass::Unchanged {
                self.flush(basis);
            }
            if pass == Pass::Unchanged || (pass == Pass::Reduced && !thorough) {
                return Some(shortest);
            }
        }
        None
    }

    /// Factors the exact basis, and returns the logarithm of the least diagonal entry.
    #[inline(always)]
    fn refresh<S: Simd>(&mut self, simd: S, basis: &Basis, weight: i64) -> Option<f64> {
        let m = basis.len();
        for (i, row) in self.rows.iter_mut().enumerate() {
            let residual = basis.residual(i);
            let exponent =
                i64::from(basis.row_bits(i)).max(i64::from(residual.significant_bits()) + weight);
            self.exponents[i] = exponent;
            basis.approximate(i, exponent, row);
            row[m] = scaled(residual, exponent - weight);
        }
        rows::factor(simd, &mut self.rows, &mut self.lower, 0);
        let mut shortest = f64::MAX;
        for (i, row) in self.lower.iter().enumerate() {
            if !row[i].is_normal() {
                return None;
            }
            shortest = shortest.min(row[i].log2() + self.exponents[i] as f64);
        }
        Some(shortest)
    }

    fn flush(&mut self, basis: &mut Basis) {
        basis.apply(&self.transform);
        rows::set_identity(&mut self.transform);
    }

    #[inline(always)]
    fn pass<S: Simd>(&mut self, simd: S, basis: &mut Basis, delta: f64) -> Pass {
        let m = basis.len();
        let mut changed = false;
        let mut k = 1;
        // Far more steps than one feed needs; rounding could otherwise cycle for ever.
        for _ in 0..1000 + 200 * m * m {
            if k == m {
                return if changed { Pass::Reduced } else { Pass::Unchanged };
            }
            match self.size_reduce(simd, basis, k) {
                Pass::Stale => return Pass::Stale,
                Pass::Reduced => changed = true,
                Pass::Unchanged => {}
            }
            let (a, b) = (self.lower[k][k - 1], self.lower[k][k]);
            let length = (a * a + b * b).sqrt();
            let ratio = length / self.lower[k - 1][k - 1]
                * power_of_two(self.exponents[k] - self.exponents[k - 1]);
            if ratio * ratio < delta {
                self.exchange(k, a / length, b / length);
                changed = true;
                k = (k - 1).max(1);
            } else {
                k += 1;
            }
        }
        Pass::Stale
    }

    #[inline(always)]
    fn size_reduce<S: Simd>(&mut self, simd: S, basis: &mut Basis, k: usize) -> Pass {
        let m = basis.len();
        let blur = BLUR * self.lower[k][k].abs();
        let (mut changed, mut exact) = (false, false);
        for j in (0..k).rev() {
            let shift = self.exponents[k] - self.exponents[j];
            let (entry, pivot) = (self.lower[k][j], self.lower[j][j]);
            if entry.abs() <= 0.51 * pivot.abs() * power_of_two(-shift) + blur {
                continue;
            }
            changed = true;
            let ratio = entry / pivot;
            let q = (ratio * power_of_two(shift)).round_ties_even();
            let fits =
                q.abs() * rows::largest(simd, &self.transform[j]) < MAX_TRANSFORM * MAX_TRANSFORM;
            if !exact && (q.abs() >= MAX_TRANSFORM || !fits) {
                self.flush(basis);
                exact = true;
            }
            // `power_of_two` clamps, so a vast multiplier keeps the rest of its shift apart.
            let extra = (shift - 900).max(0);
            let q = if extra > 0 { (ratio * power_of_two(900)).round_ties_even() } else { q };
            rows::subtract(simd, &mut self.lower, k, j, q * power_of_two(extra - shift), j + 1);
            if exact {
                basis.subtract(k, j, &(Integer::from_f64(q).unwrap_or_default() << extra as u32));
            } else {
                rows::subtract(simd, &mut self.transform, k, j, q, m);
            }
        }
        if !changed {
            Pass::Unchanged
        } else if exact || rows::largest(simd, &self.transform[k]) >= MAX_TRANSFORM {
            Pass::Stale
        } else {
            Pass::Reduced
        }
    }

    /// Exchanges rows `k - 1` and `k`, and restores the triangle with a Givens rotation.
    #[inline(always)]
    fn exchange(&mut self, k: usize, cos: f64, sin: f64) {
        self.lower.swap(k - 1, k);
        self.transform.swap(k - 1, k);
        self.exponents.swap(k - 1, k);
        for row in &mut self.lower[k - 1..] {
            let (a, b) = (row[k - 1], row[k]);
            row[k - 1] = cos * a + sin * b;
            row[k] = cos * b - sin * a;
        }
        self.lower[k - 1][k] = 0.0;
    }
}
