//! One group of tuples, from their monomials to the verdict on each.
//!
//! A lane is cleared only on a certificate that is computed afresh from its exact basis. Whatever
//! else happens to it (a relation, overflow, a stall) it is not cleared, and so cannot be lost.

use pulp::Simd;
use ramanujan_numbers::Bits;

use super::Screen;
use super::exact::Exact;
use super::limbs::{self, LIMB_BITS};
use super::sweep::{Inner, Stops};
use super::vector::{Mask, Vector};
use crate::rows::{ROUNDER, power_of_two};
use crate::witness;

/// The most lanes in any vector.
const MAX_LANES: usize = 32;
/// A residual may land this far below the goal of a round and still have bits left.
const OVERSHOOT: f64 = 1.0 / 64.0;
/// Rounds that only flatten the diagonal, for lanes that are deep but short of their bound.
const FLATTENING_ROUNDS: usize = 2;
/// The squared norm bound that the doubles aim for, against the one to certify.
const AIM: f64 = 4.0;
/// Covers rounding in the Cholesky factorisation, which the determinant is checked for.
const ROUNDING: f64 = 1.01;
/// The relative error of the ratio of two monomials, in doubles.
const RATIO_ERROR: f64 = 8.0 * f64::EPSILON;
/// Adding [`ROUNDER`] leaves an integer of this many bytes in the mantissa, in two's complement.
const SHORT_BYTES: usize = 6;

pub(super) struct Group<'a, S: Simd, const N: usize> {
    screen: &'a Screen,
    exact: Exact<S, N>,
    room: Vec<Vector<S, N>>,
    accuracies: [u32; MAX_LANES],
    /// The largest monomial, and the sum of their squares.
    largest: Vector<S, N>,
    squares: Vector<S, N>,
}

impl<'a, S: Simd, const N: usize> Group<'a, S, N> {
    #[inline(always)]
    pub(super) fn new(zero: Vector<S, N>, screen: &'a Screen) -> Self {
        Self {
            screen,
            exact: Exact::new(zero, &screen.plan),
            room: vec![zero; screen.table.room()],
            accuracies: [0; MAX_LANES],
            largest: zero,
            squares: zero,
        }
    }

    /// Screens one tuple a lane, or fewer, and returns their trace. `witnesses` may be empty.
    #[inline(always)]
    pub(super) fn screen(
        &mut self,
        inner: &mut Inner<S, N>,
        tuples: &[u32],
        cleared: &mut [bool],
        witnesses: &mut [u8],
    ) -> u64 {
        let table = &self.screen.table;
        table.load(tuples, &mut self.room, &mut self.exact.residuals);
        self.accuracies = [table.accuracy(&tuples[..table.size]); MAX_LANES];
        for (accuracy, tuple) in self.accuracies.iter_mut().zip(tuples.chunks_exact(table.size)) {
            *accuracy = table.accuracy(tuple);
        }
        let passed = self.reduce(inner);
        let passed = passed & self.is_unimodular(inner) & self.shows_no_relation(inner);
        let passed = passed.select(self.largest.splat(1.0), self.largest.splat(0.0));
        for (cleared, lane) in cleared.iter_mut().zip(passed.lanes()) {
            *cleared = *lane == 1.0;
        }
        if !witnesses.is_empty() {
            self.write_witnesses(inner, cleared, witnesses);
        }
        // The last length of the factorisation carries the rounding of every row of the basis.
        let (last, mut trace) = (inner.d[inner.m - 1], 0_u64);
        for (&cleared, length) in cleared.iter().zip(last.lanes()) {
            trace = trace.wrapping_add(if cleared { length.to_bits() } else { 0 });
        }
        trace
    }

    /// Runs the rounds, and returns the lanes that reach their norm bound.
    #[inline(always)]
    fn reduce(&mut self, inner: &mut Inner<S, N>) -> Mask<S, N> {
        let (m, plan) = (inner.m, &self.screen.plan);
        let zero = self.largest.splat(0.0);
        let mut bound = zero;
        for (lane, &accuracy) in bound.lanes_mut().iter_mut().zip(&self.accuracies) {
            *lane = plan.targets[accuracy as usize].bound;
        }
        let mut alive = bound.below(zero.splat(f64::INFINITY));
        self.exact.start(m);
        let mut flattening = 0;
        let mut round = 0;
        loop {
            self.exact.refresh(inner);
            if round == 0 {
                alive = alive & self.weigh_monomials(inner);
            }
            let mut last = zero;
            for (lane, &accuracy) in last.lanes_mut().iter_mut().zip(&self.accuracies) {
                *lane = power_of_two(
                    (plan.targets[accuracy as usize].residual + self.exact.shift()).max(-500),
                );
            }
            let last = last * self.largest;
            let first = inner.mu[0];
            let limit = first.abs() * zero.splat(plan.pace.fall);
            let stops = Stops {
                goal: alive.select(limit.max(last), zero.splat(f64::INFINITY)),
                taper: zero.splat(plan.pace.last_slope) / last,
                noise: limit * zero.splat(OVERSHOOT),
                bound: (alive & limit.below(last)).select(bound * bound * zero.splat(AIM), zero),
            };
            let next = inner.mu[m].minus((inner.mu[m] / first).rounded(), first);
            let falling = stops.allow(first, next).any();
            round += 1;
            if !falling || round > plan.max_rounds {
                let certified = alive & self.certify(inner, bound);
                flattening += 1;
                if !(alive & certified.not()).any() || flattening > FLATTENING_ROUNDS {
                    return certified;
                }
            }
            inner.run(stops, &plan.pace);
            alive = self.exact.apply(m, inner.u, alive);
        }
    }

    /// Notes the size of the monomials. Returns the lanes in which they are near enough in size,
    /// and none seems to be an integer multiple of another: see [`crate::skew`].
    #[inline(always)]
    fn weigh_monomials(&mut self, inner: &Inner<S, N>) -> Mask<S, N> {
        let (m, plan) = (inner.m, &self.screen.plan);
        let zero = self.largest.splat(0.0);
        (self.largest, self.squares) = (zero, zero);
        for j in 0..m {
            let monomial = inner.mu[j * m];
            self.largest = self.largest.max(monomial.abs());
            self.squares = self.squares.plus(monomial, monomial);
        }
        let mut least = zero;
        for (lane, &accuracy) in least.lanes_mut().iter_mut().zip(&self.accuracies) {
            *lane = plan.targets[accuracy as usize].least;
        }
        let mut even = zero.below(self.largest);
        for j in 0..m {
            even = even & (least * self.largest).below(inner.mu[j * m].abs());
            let inverse = zero.splat(1.0) / inner.mu[j * m];
            for i in 0..m {
                if i != j {
                    let ratio = inner.mu[i * m] * inverse;
                    let error = ratio.abs() * zero.splat(RATIO_ERROR);
                    even = even & error.below((ratio - ratio.rounded()).abs());
                }
            }
        }
        even
    }

    /// A bound on the Euclidean norm of the monomials' errors, in the unit of the residuals.
    #[inline(always)]
    fn noise(&self, m: usize) -> Vector<S, N> {
        let (plan, table) = (&self.screen.plan, &self.screen.table);
        let mut relative = self.largest;
        for (lane, &accuracy) in relative.lanes_mut().iter_mut().zip(&self.accuracies) {
            *lane = power_of_two(self.exact.shift() - i64::from(accuracy));
        }
        let last_place = power_of_two(self.exact.shift() - ((plan.limbs - 1) * LIMB_BITS) as i64);
        let cut = last_place * ((plan.limbs + 4) * table.size) as f64 * (m as f64).sqrt();
        relative
            .splat(cut)
            .plus(relative * self.squares.sqrt(), relative.splat(f64::from(table.degree)))
    }

    #[inline(always)]
    fn squared_norm(&self, m: usize, row: usize) -> Vector<S, N> {
        let mut sum = self.largest.splat(0.0);
        for entry in &self.exact.rows[row * m..][..m] {
            sum = sum.plus(*entry, *entry);
        }
        sum
    }

    /// The lanes with no relation shorter than `bound`, unless it is row 0.
    ///
    /// A relation `r` has a residual `e` of at most `|r| * noise`. Unless it is a multiple of row 0,
    /// `r - (e / y[0]) * row 0` is a nonzero combination of the projected rows, and so no shorter
    /// than their least Gram-Schmidt length.
    #[inline(always)]
    fn certify(&self, inner: &Inner<S, N>, bound: Vector<S, N>) -> Mask<S, N> {
        let m = inner.m;
        let stretch = self.noise(m) * self.squared_norm(m, 0).sqrt() / inner.mu[0].abs();
        let needed = bound.plus(bound, stretch) * bound.splat(ROUNDING);
        (needed * needed).below(inner.shortest())
    }

    /// The lanes in which `y[0]^2 * d[1] * ... * d[m - 1]` is still the monomials' squared length.
    /// This fails if the basis is not unimodular, or the factorisation is inaccurate.
    #[inline(always)]
    fn is_unimodular(&self, inner: &Inner<S, N>) -> Mask<S, N> {
        let m = inner.m;
        let one = self.largest.splat(1.0);
        // The shift is spread over the factors, so that the product stays in range.
        let (shift, factors) = (2 * self.exact.shift(), m as i64 - 1);
        let mut product =
            inner.mu[0] * inner.mu[0] / self.squares * one.splat(power_of_two(-(shift % factors)));
        for j in 1..m {
            product = product * (inner.d[j] * one.splat(power_of_two(-(shift / factors))));
        }
        (product - one).abs().below(one.splat(ROUNDING - 1.0))
    }

    /// The lanes in which no row both vanishes within the errors and is cheap enough to claim.
    /// This covers row 0, and finds most relations that lie a little beyond the bound.
    #[inline(always)]
    fn shows_no_relation(&self, inner: &Inner<S, N>) -> Mask<S, N> {
        let m = inner.m;
        let one = self.largest.splat(1.0);
        let noise = self.noise(m);
        let max_product = one.splat(self.screen.plan.targets[0].max_product);
        let mut none = one.below(one).not();
        for j in 0..m {
            let mut product = one;
            for entry in &self.exact.rows[j * m..][..m] {
                product = product * (*entry + *entry).abs().max(one);
            }
            let error = noise * self.squared_norm(m, j).sqrt();
            none = none & (error.below(inner.mu[j * m].abs()) | max_product.below(product));
        }
        none
    }

    /// Writes row 0 of each cleared lane. A lane whose row is no witness is cleared no longer.
    #[inline(always)]
    fn write_witnesses(&self, inner: &Inner<S, N>, cleared: &mut [bool], witnesses: &mut [u8]) {
        let m = inner.m;
        let width = witness::entry_len(m, self.screen.plan.precision);
        let (squares, residuals) = (self.squared_norm(m, 0), inner.mu[0].abs() / self.largest);
        let first_row = &self.exact.rows[..m];
        // A loop of fixed length, with no branch, is compiled to vector instructions.
        let (mut deep, shift) = (squares, self.exact.shift() as f64);
        for lane in 0..Vector::<S, N>::LANES {
            let norm = log2_above(squares.lanes()[lane]) / 2.0;
            let residual = log2_above(residuals.lanes()[lane]) - shift;
            let is_deep = witness::is_deep(m, Bits(self.accuracies[lane]), norm, residual);
            deep.lanes_mut()[lane] = if is_deep { 1.0 } else { 0.0 };
        }
        for (lane, cleared) in cleared.iter_mut().enumerate() {
            *cleared &= deep.lanes()[lane].to_bits() != 0;
            for (column, entry) in first_row.iter().enumerate() {
                let out = &mut witnesses[(lane * m + column) * width..];
                match out.first_chunk_mut() {
                    // The next entry overwrites the bytes that are too many.
                    Some(word) if width <= SHORT_BYTES => {
                        *word = (entry.lanes()[lane] + ROUNDER).to_bits().to_le_bytes();
                    }
                    _ => limbs::write_bytes(self.exact.first_row(column), lane, &mut out[..width]),
                }
            }
        }
    }
}

/// From 0.1 to 0.2 more than the base-2 logarithm of a positive number, read off its bits.
#[inline(always)]
fn log2_above(x: f64) -> f64 {
    f64::from((x.to_bits() >> 32) as i32) / f64::from(1 << 20) - 1022.8
}
