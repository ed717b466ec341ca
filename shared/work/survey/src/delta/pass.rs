//! One walk along a ray with one prime, which reads the deficit of each cell.
//!
//! The *deficit* is how far h lies below the value that the levels give, because a small vector is zero under the
//! readout. It is large in the first few cells, and nearly always 0 after them. A prime can raise one by
//! accident, and never lowers one.

use std::array::from_fn;

use super::cells::{Cell, periodic_weight};
use super::levels::lowest;
use super::modulus::Modulus;
use super::walker::{Fences, Walker};
use crate::field::{Sides, excess, mix};

/// What the passes for one readout and one class of primes have in common.
pub(super) struct Ray<'a, const N: usize, const R: usize> {
    pub(super) slopes: &'a Sides<i32, N>,
    pub(super) base: &'a Sides<i32, N>,
    pub(super) phases: Sides<i32, N>,
    pub(super) denominator: i32,
    /// It is -1 for the dual walk.
    pub(super) sign: i32,
    pub(super) first: Cell<N, R>,
    /// The deficit of the first cell.
    pub(super) depth: i32,
    /// The deficit that cells are taken to have, on average, until they have been read.
    pub(super) allowance: i32,
    /// The least deficit that a prime has shown for each later cell.
    pub(super) deficits: Vec<Option<i32>>,
}

pub(super) struct Pass<const N: usize, const R: usize> {
    pub(super) walker: Walker<N, R>,
    /// Where the ray starts for this prime, and what is added before a point on it is rounded down.
    origin: Sides<i32, N>,
    nudges: Sides<f64, N>,
    /// What makes a deficit of the walker's power less the lowest level.
    shift: i32,
    pub(super) cell: Cell<N, R>,
    /// The cells that it has passed, without the first.
    pub(super) count: usize,
    /// Where the last cell with a known deficit ends, and that deficit.
    settled: (f64, i32),
    /// The integral of the deficit over `x^2`, up to there.
    pub(super) loss: f64,
    /// The largest weight of some cells that were too thin to be read, and were taken to have no deficit.
    doubt: f64,
    /// A hash of its readings.
    pub(super) trace: u64,
}

impl<const N: usize, const R: usize> Pass<N, R> {
    pub(super) fn new<'a>(
        ray: &Ray<N, R>,
        modulus: Modulus,
        rows: impl Iterator<Item = &'a Vec<i64>>,
    ) -> Option<Self> {
        let Ray { slopes, base, ref phases, denominator, sign, .. } = *ray;
        let over = |x: i32| if denominator == 1 { x } else { x.div_euclid(denominator) };
        let point: Sides<i32, N> =
            from_fn(|side| from_fn(|at| over(base[side][at] + phases[side][at] * modulus.prime)));
        let is_whole = N > R && excess(base) % denominator == 0;
        let fences = Fences {
            pairs: phases[0].map(|alpha| phases[1].map(|beta| alpha == beta)),
            excess: is_whole.then(|| excess(&point) - over(excess(base))),
        };
        // Parameters with one slope move together. The rest of the base would only push the ray out of its cells.
        let leaders = slopes.map(|side| {
            side.map(|slope| slopes.as_flattened().iter().position(|&x| x == slope).unwrap_or(0))
        });
        let origin = from_fn(|side| {
            from_fn(|at| point[side][at] - over(base.as_flattened()[leaders[side][at]]))
        });
        // A wall lies between the values 0 and 1 of a form, so the betas are rounded lower.
        let nudges = leaders.map(|side| side.map(|leader| if leader < N { 0.75 } else { 0.25 }));
        Some(Self {
            walker: Walker::new((modulus, sign < 0), (base, point, fences), rows)?,
            origin,
            nudges,
            shift: ray.depth + lowest::<N, R>(&point, modulus.prime, sign),
            cell: ray.first.clone(),
            count: 0,
            settled: (ray.first.high, ray.depth),
            loss: 0.0,
            doubt: 0.0,
            trace: 0,
        })
    }

    /// The point nearest to the middle of the cell. It may lie outside a thin one.
    fn target(&self, ray: &Ray<N, R>) -> Sides<i32, N> {
        const POSITIVE: i32 = 1 << 28;
        let steps = (self.cell.low + self.cell.high) / 2.0 * f64::from(self.walker.modulus.prime);
        let mut target = from_fn(|side| {
            from_fn(|at| {
                let moved = steps * f64::from(ray.slopes[side][at]) + self.nudges[side][at];
                self.origin[side][at] + (moved + f64::from(POSITIVE)) as i32 - POSITIVE
            })
        });
        // An excess that never changes must keep clear of its fence, so the parameters of one slope give way.
        if let Some(zero) = self.walker.fences.excess.filter(|_| excess(ray.slopes) == 0) {
            let own = excess(&target) - zero;
            let lack = if excess(ray.base) > 0 { (2 - own).max(0) } else { (-1 - own).min(0) };
            let members = |slope: i32| ray.slopes.map(|side| side.map(|x| i32::from(x == slope)));
            let groups = ray.slopes.as_flattened().iter().map(|&slope| members(slope));
            if let Some(group) = groups.into_iter().find(|group| excess(group) != 0) {
                let surplus = excess(&group);
                let shift = (lack + lack.signum() * (surplus.abs() - 1)) / surplus;
                target = from_fn(|side| from_fn(|at| target[side][at] + shift * group[side][at]));
            }
        }
        target
    }

    /// Goes on to the next cell, and reads it if that `may_walk` and can tell anything new. The last period
    /// starts at `last`, and stands for all later ones. `None` if the digits are used up.
    pub(super) fn step(&mut self, ray: &mut Ray<N, R>, may_walk: bool, last: f64) -> Option<()> {
        self.cell.advance();
        if self.count == ray.deficits.len() {
            ray.deficits.push(None);
        }
        let (mut known, prime) = (ray.deficits[self.count], self.walker.modulus.prime);
        if may_walk
            && known != Some(0)
            && let target = self.target(ray)
            && self.cell.holds(&target, prime)
            && self.walker.go_to(&target)?
        {
            let left = self.walker.modulus.digits - std::mem::take(&mut self.walker.most_lost);
            let spread = || -lowest::<N, R>(&target, prime, 1) - lowest::<N, R>(&target, prime, -1);
            // The levels on the way can be further apart than here, but never by N.
            (left >= N as i32 - 1 || left > spread() + 1).then_some(())?;
            let deficit = self.walker.power - lowest::<N, R>(&target, prime, ray.sign) + self.shift;
            self.trace = mix(self.trace, (self.count as u64) << 8 ^ deficit as u64);
            known = Some(known.map_or(deficit, |earlier| earlier.min(deficit)));
            ray.deficits[self.count] = known;
        }
        self.count += 1;
        if let Some(deficit) = known {
            // Cells that are too thin for every prime are given the benefit of the doubt.
            let (from, earlier) = self.settled;
            self.loss += weight(earlier.max(deficit), [from, self.cell.low], last);
            self.loss += weight(deficit, [self.cell.low, self.cell.high], last);
            if earlier.max(deficit) == 0 && from < self.cell.low {
                self.doubt = self.doubt.max(1.0 / from - 1.0 / self.cell.low);
            }
            self.settled = (self.cell.high, deficit);
        }
        Some(())
    }

    /// The most that the loss can come to.
    pub(super) fn bound(&self, ray: &Ray<N, R>) -> f64 {
        let tail = f64::from(self.settled.1.max(ray.allowance)) / self.settled.0;
        self.loss + f64::from(ray.allowance) * self.doubt + tail
    }
}

/// The integral of a deficit over `x^2` between two places, with the copies of what lies past `last`.
fn weight(deficit: i32, [low, high]: [f64; 2], last: f64) -> f64 {
    if deficit == 0 || low == high {
        return 0.0;
    }
    let turn = last.clamp(low, high);
    let repeated = if turn < high { periodic_weight(turn) - periodic_weight(high) } else { 0.0 };
    f64::from(deficit) * (1.0 / low - 1.0 / turn + repeated)
}
