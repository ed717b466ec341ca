//! The inner level: multipair PSLQ in doubles, with no branch that depends on one lane.
//!
//! The state is that of PSLQ, kept for the inverse of H and without square roots. Row `j` is a
//! candidate relation with residual `y[j]`. Rows 1 and up, less the multiple of row 0 that makes
//! their residual vanish, have squared Gram-Schmidt lengths `d[j]`, the reciprocals of H's squared
//! diagonal, and coefficients `mu[j][k]`. Column 0 of `mu` holds `y`. `u` collects the steps.
//!
//! Any sequence of steps is sound, since `u` stays unimodular. Rounding can only waste time.

use pulp::Simd;

use super::plan::Pace;
use super::vector::{Mask, Vector};

/// The doubles of one round. The matrices have `m` rows of `m` entries.
pub(super) struct Inner<'a, S: Simd, const N: usize> {
    pub(super) m: usize,
    pub(super) mu: &'a mut [Vector<S, N>],
    pub(super) d: &'a mut [Vector<S, N>],
    pub(super) u: &'a mut [Vector<S, N>],
}

/// Where the residuals stop in one round.
#[derive(Clone, Copy)]
pub(super) struct Stops<S: Simd, const N: usize> {
    /// `y[0]` comes as near to this as it can, by ratio.
    pub(super) goal: Vector<S, N>,
    /// A residual below this is rounding error.
    pub(super) noise: Vector<S, N>,
    /// The slope allowed, as a multiple of `y[0]`. It flattens the diagonal towards the end of the
    /// last round, so that row 0 ends short.
    pub(super) taper: Vector<S, N>,
    /// The squared norm bound to reach before the round ends. Zero but in a last round.
    pub(super) bound: Vector<S, N>,
}

impl<S: Simd, const N: usize> Stops<S, N> {
    /// The lanes in which `next` should replace `first` as `y[0]`.
    #[inline(always)]
    pub(super) fn allow(&self, first: Vector<S, N>, next: Vector<S, N>) -> Mask<S, N> {
        let next = next.abs();
        (self.goal * self.goal).below(first.abs() * next) & self.noise.below(next)
    }
}

impl<S: Simd, const N: usize> Inner<'_, S, N> {
    /// Sweeps until the residuals reach `stops`.
    #[inline(always)]
    pub(super) fn run(&mut self, stops: Stops<S, N>, pace: &Pace) {
        let m = self.m;
        let one = stops.goal.splat(1.0);
        for i in 0..m {
            for j in 0..m {
                self.u[i * m + j] = one.splat(if i == j { 1.0 } else { 0.0 });
            }
        }
        let (delta, slope) = (one.splat(pace.delta), one.splat(pace.slope));
        let mut inverse = one / self.mu[0];
        let mut exchanged = one.below(one).not();
        let mut until_reduction = 0;
        for _ in 0..pace.sweeps {
            if until_reduction == 0 {
                self.reduce_all(inverse);
                until_reduction = pace.reduce_every;
            }
            until_reduction -= 1;

            // The residual falls faster than the other pairs can pass the gain along, and a steep
            // diagonal would use up the mantissa. So it waits for them, as PSLQ's gamma makes it.
            let slope = slope.min(stops.taper * self.mu[0].abs());
            let ready = self.d[1].below(slope * self.d[m - 1]) | exchanged.not();
            let wanted = self.step_residual(&mut inverse, stops, ready);
            exchanged = one.below(one);
            for k in 1..m / 2 {
                exchanged = exchanged | self.step(2 * k, delta);
            }
            for k in 0..(m - 1) / 2 {
                exchanged = exchanged | self.step(2 * k + 1, delta);
            }
            if !wanted.any() && !(exchanged & self.shortest().below(stops.bound)).any() {
                break;
            }
        }
        self.reduce_all(inverse);
    }

    /// The square of PSLQ's norm bound.
    #[inline(always)]
    pub(super) fn shortest(&self) -> Vector<S, N> {
        let mut least = self.d[1];
        for k in 2..self.m {
            least = least.min(self.d[k]);
        }
        least
    }

    /// One step of Euclid's algorithm on `y[0]` and `y[1]`: PSLQ's exchange that needs no
    /// rotation. `inverse` is `1 / y[0]`. Returns the lanes that have not reached `stops`.
    #[inline(always)]
    fn step_residual(
        &mut self,
        inverse: &mut Vector<S, N>,
        stops: Stops<S, N>,
        ready: Mask<S, N>,
    ) -> Mask<S, N> {
        let m = self.m;
        let first = self.mu[0];
        let q = self.mu[m].times_rounded(*inverse);
        let next = self.mu[m].minus(q, first);
        let wanted = stops.allow(first, next);
        let exchange = wanted & ready;
        for j in 2..m {
            let old = self.mu[j * m + 1];
            self.mu[j * m + 1] = exchange.select(self.mu[j * m].minus(old, next) * *inverse, old);
        }
        self.mu[0] = exchange.select(next, first);
        self.mu[m] = exchange.select(first, next);
        *inverse = first.splat(1.0) / self.mu[0];
        let growth = self.mu[m] * *inverse;
        self.d[1] = exchange.select(self.d[1] * growth * growth, self.d[1]);
        reduce_and_exchange(self.u, m, 0, m, q, exchange);
        wanted
    }

    /// Reduces row `k + 1` by row `k`, and exchanges them in the lanes that gain by it.
    #[inline(always)]
    fn step(&mut self, k: usize, delta: Vector<S, N>) -> Mask<S, N> {
        let m = self.m;
        let at = (k + 1) * m + k;
        let q = self.mu[at].rounded();
        let mu = self.mu[at] - q;
        let (upper, lower) = (self.d[k], self.d[k + 1]);
        let moment = mu * upper;
        let length = lower.plus(moment, mu);
        let exchange = length.below(delta * upper);
        let ratio = upper / length;
        let new_mu = mu * ratio;
        self.d[k] = exchange.select(length, upper);
        self.d[k + 1] = exchange.select(lower * ratio, lower);
        self.mu[at] = exchange.select(new_mu, mu);
        for j in k + 2..m {
            let (a, b) = (self.mu[j * m + k], self.mu[j * m + k + 1]);
            let second = a.minus(mu, b);
            self.mu[j * m + k] = exchange.select(b.plus(new_mu, second), a);
            self.mu[j * m + k + 1] = exchange.select(second, b);
        }
        reduce_and_exchange(self.mu, m, k, k, q, exchange);
        reduce_and_exchange(self.u, m, k, m, q, exchange);
        exchange
    }

    /// Reduces every row from 2 up by all the rows before it.
    #[inline(always)]
    fn reduce_all(&mut self, inverse: Vector<S, N>) {
        let m = self.m;
        for j in 2..m {
            // The multipliers go in row 0 of `mu`, which has only one entry of its own.
            let (head, row) = self.mu.split_at_mut(j * m);
            for k in (1..j).rev() {
                let mut entry = row[k];
                for i in (k + 1..j).rev() {
                    entry = entry.minus(head[i], head[i * m + k]);
                }
                head[k] = entry.rounded();
                row[k] = entry - head[k];
            }
            let mut residual = row[0];
            for i in 1..j {
                residual = residual.minus(head[i], head[i * m]);
            }
            let q = residual.times_rounded(inverse);
            row[0] = residual.minus(q, head[0]);

            let (done, row) = self.u.split_at_mut(j * m);
            for block in 0..m / BLOCK {
                subtract_rows::<S, N, BLOCK>(row, done, m, block * BLOCK, q, &head[..j]);
            }
            for column in m - m % BLOCK..m {
                subtract_rows::<S, N, 1>(row, done, m, column, q, &head[..j]);
            }
        }
    }
}

/// Columns that are summed at once, in registers.
const BLOCK: usize = 4;

/// Subtracts `first` times row 0 of `rows`, and `others[i]` times each further row `i`, from
/// `WIDTH` columns of `row`.
#[inline(always)]
fn subtract_rows<S: Simd, const N: usize, const WIDTH: usize>(
    row: &mut [Vector<S, N>],
    rows: &[Vector<S, N>],
    m: usize,
    column: usize,
    first: Vector<S, N>,
    others: &[Vector<S, N>],
) {
    let row = &mut row[column..][..WIDTH];
    let mut sums = [first; WIDTH];
    for c in 0..WIDTH {
        sums[c] = row[c].minus(first, rows[column + c]);
    }
    for i in 1..others.len() {
        let source = &rows[i * m + column..][..WIDTH];
        for c in 0..WIDTH {
            sums[c] = sums[c].minus(others[i], source[c]);
        }
    }
    row.copy_from_slice(&sums);
}

/// Subtracts `q` times row `k` from row `k + 1`, then exchanges them in some lanes.
#[inline(always)]
fn reduce_and_exchange<S: Simd, const N: usize>(
    matrix: &mut [Vector<S, N>],
    m: usize,
    k: usize,
    columns: usize,
    q: Vector<S, N>,
    exchange: Mask<S, N>,
) {
    let (upper, lower) = matrix[k * m..].split_at_mut(m);
    let (upper, lower) = (&mut upper[..columns], &mut lower[..columns]);
    for c in 0..columns {
        let (old, reduced) = (upper[c], lower[c].minus(q, upper[c]));
        upper[c] = exchange.select(reduced, old);
        lower[c] = exchange.select(old, reduced);
    }
}
