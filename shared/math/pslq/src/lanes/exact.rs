//! The outer level: each lane's basis and residuals, held exactly.

use pulp::Simd;

use super::limbs::{self, LIMB_BITS, RADIX};
use super::plan::Plan;
use super::sweep::Inner;
use super::vector::{Mask, Vector};

/// Sums of products of integers are exact below this, with room for a carry.
const EXACT: f64 = (1u64 << 52) as f64;
/// Limbs of a residual that go into its double. Lanes may differ in depth by two of them.
const LEADING_LIMBS: usize = 6;

pub(super) struct Exact<S: Simd, const N: usize> {
    limbs: usize,
    entry_limbs: usize,
    /// Leading limbs of the residuals that have become zero in every lane, and are passed over.
    dropped: usize,
    /// One number of `limbs` limbs a row.
    pub(super) residuals: Vec<Vector<S, N>>,
    /// `m` numbers of `entry_limbs` limbs a row.
    basis: Vec<Vector<S, N>>,
    /// The basis in doubles.
    pub(super) rows: Vec<Vector<S, N>>,
    /// The rows less their multiples of row 0; and room for a product.
    projected: Vec<Vector<S, N>>,
}

impl<S: Simd, const N: usize> Exact<S, N> {
    #[inline(always)]
    pub(super) fn new(zero: Vector<S, N>, plan: &Plan) -> Self {
        let m = plan.length;
        Self {
            limbs: plan.limbs,
            entry_limbs: plan.entry_limbs,
            dropped: 0,
            residuals: vec![zero; m * plan.limbs],
            basis: vec![zero; m * m * plan.entry_limbs],
            rows: vec![zero; m * m],
            projected: vec![zero; m * m],
        }
    }

    /// Starts from the identity, once the monomials are in `residuals`.
    #[inline(always)]
    pub(super) fn start(&mut self, m: usize) {
        let zero = self.rows[0].splat(0.0);
        self.dropped = 0;
        self.basis.fill(zero);
        for i in 0..m {
            self.basis[(i * m + i + 1) * self.entry_limbs - 1] = zero.splat(1.0);
        }
    }

    /// The bits by which the unit of the residuals' doubles has shrunk since the start.
    #[inline(always)]
    pub(super) fn shift(&self) -> i64 {
        (self.dropped * LIMB_BITS) as i64
    }

    /// Entry `column` of row 0.
    #[inline(always)]
    pub(super) fn first_row(&self, column: usize) -> &[Vector<S, N>] {
        &self.basis[column * self.entry_limbs..][..self.entry_limbs]
    }

    /// Fills `mu` and `d` afresh, by a Cholesky factorisation of the projected rows' Gram matrix.
    /// The rows are nearly reduced, so squaring their condition does no harm.
    #[inline(always)]
    pub(super) fn refresh(&mut self, inner: &mut Inner<S, N>) {
        let m = inner.m;
        let (mu, d) = (&mut inner.mu[..m * m], &mut inner.d[..m]);
        let (rows, projected) = (&mut self.rows[..m * m], &mut self.projected[..m * m]);
        let end = (self.dropped + LEADING_LIMBS).min(self.limbs);
        for j in 0..m {
            mu[j * m] = limbs::leading(&self.residuals[j * self.limbs..][self.dropped..end]);
        }
        if self.entry_limbs == 1 {
            rows.copy_from_slice(&self.basis);
        } else {
            for (row, entry) in rows.iter_mut().zip(self.basis.chunks_exact(self.entry_limbs)) {
                *row = limbs::whole(entry);
            }
        }
        let one = mu[0].splat(1.0);
        let inverse = one / mu[0];
        for j in 1..m {
            let multiple = mu[j * m] * inverse;
            for c in 0..m {
                projected[j * m + c] = rows[j * m + c].minus(multiple, rows[c]);
            }
            // Row 0 of `projected` holds each 1 / d[k], and row 0 of `mu` each mu[j][k] * d[k].
            for k in 1..=j {
                let (a, b) = (&projected[j * m..][..m], &projected[k * m..][..m]);
                let mut sums = [one.splat(0.0); 2];
                for c in 0..m / 2 {
                    sums[0] = sums[0].plus(a[2 * c], b[2 * c]);
                    sums[1] = sums[1].plus(a[2 * c + 1], b[2 * c + 1]);
                }
                if m % 2 == 1 {
                    sums[0] = sums[0].plus(a[m - 1], b[m - 1]);
                }
                let mut moment = sums[0] + sums[1];
                for i in 1..k {
                    moment = moment.minus(mu[i], mu[k * m + i]);
                }
                if k < j {
                    mu[k] = moment;
                    mu[j * m + k] = moment * projected[k];
                } else {
                    d[j] = moment;
                    projected[j] = one / moment;
                }
            }
        }
    }

    /// Multiplies the basis and the residuals by `u`. Returns those of the `alive` lanes in which
    /// every sum was exact.
    #[inline(always)]
    pub(super) fn apply(&mut self, m: usize, u: &[Vector<S, N>], alive: Mask<S, N>) -> Mask<S, N> {
        let u = &u[..m * m];
        let zero = u[0].splat(0.0);
        let mut growth = zero;
        for i in 0..m {
            let mut sum = zero;
            for j in 0..m {
                sum = sum + u[i * m + j].abs();
            }
            growth = growth.max(sum);
        }
        let mut largest = zero.splat(RADIX);
        for entry in self.basis.chunks_exact(self.entry_limbs) {
            largest = largest.max(entry[0].abs());
        }
        for residual in self.residuals.chunks_exact(self.limbs) {
            largest = largest.max(residual[self.dropped].abs());
        }
        let alive = alive & (growth * largest).below(zero.splat(EXACT));

        let room = &mut self.projected[..2 * m];
        let live = self.limbs - self.dropped;
        limbs::transform(m, u, &mut self.residuals[self.dropped..], self.limbs, live, room);
        let (width, stride) = (self.entry_limbs, m * self.entry_limbs);
        for column in 0..m {
            limbs::transform(m, u, &mut self.basis[column * width..], stride, width, room);
        }
        while self.dropped + 1 < self.limbs {
            let mut top = zero;
            for residual in self.residuals.chunks_exact(self.limbs) {
                top = top + residual[self.dropped].abs();
            }
            if (alive & zero.below(top)).any() {
                break;
            }
            self.dropped += 1;
        }
        alive
    }
}
