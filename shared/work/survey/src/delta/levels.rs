//! The power of a large prime in a denominator, where nothing vanishes: a count of parameters on a circle.
//!
//! Sum the function's series modulo p. A term gains a factor p as its index passes an alpha, and loses one as it
//! passes a beta. The *level* of an alpha is the power just before it. If the rank drops, the level that the excess
//! points to is left out. The lattice of a point is spanned by small vectors times p to these levels, so h is
//! the mean level less the lowest, up to a constant. For the dual walk it is the highest less the mean.

use std::array::from_fn;
use std::sync::OnceLock;

use pulp::{Arch, Simd, WithSimd};

use super::cells::{Cell, periodic_weight};
use crate::field::{Sides, excess};

/// The circle has 2 to this power places. The excess of nine pairs then fits a word.
const CIRCLE_BITS: u32 = 27;
/// The places that a unit move is worth. They part equal slopes, and outweigh the rounding of the phases.
const UNIT: i32 = 32;
const WEIGHT_SCALE: f64 = (1_u64 << 40) as f64;
/// Up to this square of the steepest form, times the denominator, a table for all directions beats finding the
/// cells of one.
const MAX_SHARED: i32 = 40_000;
/// Tables are made for the multiples of this.
const ORDER_STEP: i32 = 4;

/// The sum of the levels and the lowest, less what the quotients by the prime add to each. For the dual
/// walk they are negated. A beta's place is half a `unit` higher than the beta, and `turns` divides by the circle.
#[inline(always)]
fn levels<const N: usize, const R: usize>(
    places: &Sides<i32, N>,
    (unit, sign): (i32, i32),
    turns: impl Fn(i32) -> i32,
) -> [i32; 2] {
    let ([alphas, betas], mut all) = (places, [0; N]);
    for i in 0..N {
        for &beta in betas {
            all[i] -= i32::from(beta > alphas[i]);
        }
        for k in 0..i {
            let is_ahead = i32::from(alphas[k] > alphas[i]);
            all[i] += is_ahead;
            all[k] += 1 - is_ahead;
        }
    }
    let (mut sum, mut lowest, mut second) = (0, i32::MAX, i32::MAX);
    for level in all {
        let level = sign * level;
        (sum, second, lowest) = (sum + level, second.min(lowest.max(level)), lowest.min(level));
    }
    if N == R {
        return [sum, lowest];
    }
    let lost = sign * turns(excess(places) + (N as i32 - 1) * unit / 2);
    [sum - lost, if lost == lowest { second } else { lowest }]
}

/// The lowest level of a point, for a prime. `sign` is -1 for the dual walk.
pub(super) fn lowest<const N: usize, const R: usize>(
    point: &Sides<i32, N>,
    prime: i32,
    sign: i32,
) -> i32 {
    let quotients = point.map(|side| side.map(|x| x.div_euclid(prime)));
    let places = from_fn(|side| {
        from_fn(|at| 2 * (point[side][at] - prime * quotients[side][at]) + side as i32)
    });
    levels::<N, R>(&places, (2, sign), |x| x.div_euclid(2 * prime))[1] + sign * excess(&quotients)
}

/// The middles of the cells of one period, and the integral of `1/x^2` over each and its later copies.
struct Table {
    middles: Vec<i32>,
    weights: Vec<i64>,
}

impl Table {
    /// `walls` rise from 0 to 1. The first cell gets no weight, since h is 0 there.
    fn new(walls: &[f64]) -> Self {
        let middle =
            |ends: &[f64]| (ends[0].midpoint(ends[1]) * f64::from(1 << CIRCLE_BITS)) as i32;
        let tail = |&x: &f64| (periodic_weight(x.max(walls[1])) * WEIGHT_SCALE) as i64;
        let tails = Vec::from_iter(walls.iter().map(tail));
        Self {
            middles: walls.windows(2).map(middle).collect(),
            weights: tails.windows(2).map(|ends| ends[0] - ends[1]).collect(),
        }
    }

    /// With the walls of all forms up to some steepness.
    fn shared(order: i32, denominator: i32) -> Self {
        let bottoms = (1..=order).map(|slope| slope * denominator);
        let fractions = |bottom| (0..=bottom).map(move |top| f64::from(top) / f64::from(bottom));
        let mut walls = Vec::from_iter(bottoms.flat_map(fractions));
        walls.sort_unstable_by(f64::total_cmp);
        walls.dedup();
        Self::new(&walls)
    }
}

/// A ray, and a table to read it with.
struct Integral<'a, const N: usize, const R: usize> {
    table: &'a Table,
    slopes: Sides<i32, N>,
    /// The places at which the parameters start.
    origins: Sides<i32, N>,
    sign: i32,
}

impl<const N: usize, const R: usize> Integral<'_, N, R> {
    /// The rank times h at a place, up to a constant.
    #[inline(always)]
    fn height(&self, x: i32) -> i32 {
        let mut places = self.origins;
        for (place, slope) in places.as_flattened_mut().iter_mut().zip(self.slopes.as_flattened()) {
            *place = place.wrapping_add(slope.wrapping_mul(x)) & ((1 << CIRCLE_BITS) - 1);
        }
        let [all, lowest] = levels::<N, R>(&places, (UNIT, self.sign), |x| x >> CIRCLE_BITS);
        all - R as i32 * lowest
    }
}

/// The integral of the rank times h over `x^2`. The compiler gives each lane of a vector one cell.
impl<const N: usize, const R: usize> WithSimd for Integral<'_, N, R> {
    type Output = i64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> i64 {
        let (first, mut sum) = (self.height(self.table.middles[0]), 0);
        for (&x, &weight) in self.table.middles.iter().zip(&self.table.weights) {
            sum += i64::from(self.height(x) - first) * weight;
        }
        sum
    }
}

/// The tables for one denominator, each made when it is first needed.
pub(super) struct Tables {
    denominator: i32,
    shared: Vec<OnceLock<Table>>,
    vectors: Arch,
}

impl Tables {
    pub(super) fn new(denominator: i32) -> Self {
        let count = (MAX_SHARED / denominator).isqrt() / ORDER_STEP + 1;
        let shared = (0..count).map(|_| OnceLock::new()).collect();
        Self { denominator, shared, vectors: Arch::new() }
    }

    /// What the primes of one class add to the logarithm of a denominator in a step, if h is 0 in the first
    /// cell and has no deficit. It also gives the number of cells that it has looked at.
    pub(super) fn integral<const N: usize, const R: usize>(
        &self,
        [slopes, phases, base]: [&Sides<i32, N>; 3],
        steepest: i32,
        sign: i32,
    ) -> (f64, usize) {
        let (denominator, own) = (self.denominator, OnceLock::new());
        let step = (steepest + ORDER_STEP - 1) / ORDER_STEP;
        let table = match self.shared.get(step as usize) {
            Some(table) => table.get_or_init(|| Table::shared(step * ORDER_STEP, denominator)),
            None => own.get_or_init(|| {
                let mut cell = Cell::<N, R>::first([slopes, phases, base], denominator);
                let mut walls = vec![0.0];
                while cell.low < 1.0 {
                    walls.push(cell.high);
                    cell.advance();
                }
                Table::new(&walls)
            }),
        };
        let origins = from_fn(|side| {
            from_fn(|at| {
                let share = (i64::from(phases[side][at]) << CIRCLE_BITS) / i64::from(denominator);
                share as i32
                    + (UNIT * base[side][at]).div_euclid(denominator)
                    + side as i32 * UNIT / 2
            })
        });
        let sum = self.vectors.dispatch(Integral::<N, R> { table, slopes: *slopes, origins, sign });
        (sum as f64 / WEIGHT_SCALE / R as f64, table.middles.len())
    }
}
