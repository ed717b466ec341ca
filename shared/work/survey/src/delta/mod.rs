//! Delta for one readout: the levels give it at once, but for the deficits, which take a walk.
//!
//! A short walk with a small prime bounds the deficits, and that rules most directions out. For the others,
//! larger primes read every cell of two periods.

mod cells;
mod levels;
mod modulus;
mod pass;
mod walker;

use self::cells::{Cell, phases};
use self::levels::Tables;
use self::modulus::Modulus;
use self::pass::{Pass, Ray};
use crate::cone::Bearing;
use crate::field::{Sides, mix, sides};
use crate::{Cone, Field, Model};

/// The most that the steepest form times the denominator can be, for the primes that there are.
const MAX_FINENESS: i32 = 1100;
/// The largest form of a base, in units. A larger one would push the circle's places out of their cells.
const MAX_BASE_FORM: i32 = 500;
/// The first walk ends where the steepest form has passed this many multiples of its prime.
const COARSE_REACH: f64 = 10.0;
/// Its prime is this many times the steepest form. About half of the cells are then too thin to be read.
const COARSE_ROOM: f64 = 0.75;
/// Smaller primes have too many accidents to bound anything.
const LEAST_COARSE_PRIME: i32 = 17;
/// So many larger primes must all have an accident in one cell for delta to come out too high.
const FINE_PRIMES: usize = 4;
/// The first of those is at least this, with up to four alphas and with more. Those need more digits.
const LEAST_FINE_PRIME: [i32; 2] = [100, 30];
/// A step of up to this many moves is read for a third period, since its second can still be irregular.
const SHORT_STEP: i32 = 16;

/// What some work has cost, and a hash that only doing it gives.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Tally {
    pub(crate) passes: u64,
    pub(crate) cells: u64,
    pub(crate) moves: u64,
    /// The cells whose levels were counted.
    pub(crate) counted: u64,
    pub(crate) trace: u64,
}

/// What all directions of a field share.
pub(crate) struct Gauge {
    pub(crate) field: Field,
    classes: Vec<(i32, Vec<Modulus>)>,
    tables: Tables,
}

/// A direction with the rays of its cone.
pub(crate) struct Reading<'a, const N: usize, const R: usize> {
    gauge: &'a Gauge,
    bearing: &'a Bearing<N, R>,
    cone: &'a Cone,
    rays: Vec<Ray<'a, N, R>>,
    steepest: i32,
    /// Whether deficits can come back in force. They do where a form never changes, and near the lines on which a
    /// function with fractions for parameters is a quotient of Gamma values.
    may_relapse: bool,
    /// A prime must be larger than every form of the base.
    least_prime: i32,
    /// What the levels add to the logarithm of a denominator.
    generic: f64,
}

impl Gauge {
    pub(crate) fn new(field: Field) -> Self {
        let classes = field.classes().map(|class| (class, Modulus::all(&field, class))).collect();
        Self { tables: Tables::new(field.denominator), classes, field }
    }

    /// Shows `read` a direction of a cone, unless it is too large.
    pub(crate) fn with<const N: usize, const R: usize, T>(
        &self,
        (bearing, cone): (&Bearing<N, R>, &Cone),
        tally: &mut Tally,
        read: impl FnOnce(&mut Reading<N, R>, &mut Tally) -> T,
    ) -> Option<T> {
        let (denominator, [flattest, steepest]) = (self.field.denominator, bearing.steepness());
        (!cone.base.is_empty() && steepest * denominator <= MAX_FINENESS).then_some(())?;
        let least_prime = self.field.forms(&cone.base).map(i32::abs).max()? + denominator;
        (least_prime <= MAX_BASE_FORM * denominator).then_some(())?;
        let (slopes, base): (_, Sides<i32, N>) = (&bearing.slopes, sides(&cone.base));
        let (sign, mut generic) = (if self.field.is_dual { -1 } else { 1 }, 0.0);
        let ray = |&(class, _): &(i32, _)| {
            let phases = phases(&base, denominator, class);
            let all = [slopes, &phases, &base];
            let (integral, cells) = self.tables.integral::<N, R>(all, steepest, sign);
            generic += integral / self.classes.len() as f64;
            tally.counted += cells as u64;
            let (first, deficits) = (Cell::first(all, denominator), Vec::with_capacity(32));
            Ray {
                slopes,
                base: &base,
                phases,
                denominator,
                sign,
                first,
                depth: 0,
                allowance: 0,
                deficits,
            }
        };
        let rays = self.classes.iter().map(ray).collect();
        let mut reading = Reading {
            gauge: self,
            bearing,
            cone,
            rays,
            steepest,
            may_relapse: flattest == 0 || denominator > 1,
            least_prime,
            generic,
        };
        Some(read(&mut reading, tally))
    }
}

impl<const N: usize, const R: usize> Reading<'_, N, R> {
    fn restart(&mut self, depths: &[i32]) {
        for (ray, &depth) in self.rays.iter_mut().zip(depths) {
            (ray.depth, ray.allowance) = (depth, if self.may_relapse { depth.max(1) } else { 1 });
            ray.deficits.clear();
        }
    }

    fn periods(&self) -> f64 {
        if self.bearing.moves() > SHORT_STEP { 2.0 } else { 3.0 }
    }

    /// The least prime for a walk to `end`. No form may reach its square, and it is `room` times the steepest form,
    /// so that cells have points in them.
    fn prime_for(&self, end: f64, room: f64) -> i32 {
        let steepest = f64::from(self.steepest);
        (end * steepest + N as f64).max(room * steepest) as i32 * self.gauge.field.denominator
    }

    /// Reads all classes up to `end`, each with the prime that comes `later` places after the `least`. Cells
    /// past the last deficit are taken as known if that is not 0. Returns the mean loss, or a bound on it as
    /// soon as that is below `needed`.
    fn walk(
        &mut self,
        row: &Vec<i64>,
        (least, later): (i32, usize),
        [end, needed]: [f64; 2],
        tally: &mut Tally,
    ) -> Option<f64> {
        let (count, last) = (self.rays.len() as f64, self.periods() - 1.0);
        let mut passes = Vec::with_capacity(self.rays.len());
        for (ray, (_, primes)) in self.rays.iter().zip(&self.gauge.classes) {
            let first = primes.partition_point(|m| m.prime < least.max(self.least_prime));
            let rows = self.cone.blind.iter().chain([row]);
            let doubtful = ray.deficits.iter().rposition(|known| *known > Some(0));
            let horizon = if later == 0 { usize::MAX } else { doubtful.map_or(1, |at| at + 2) };
            passes.push((Pass::new(ray, *primes.get(first + later)?, rows)?, horizon));
        }
        let outcome = loop {
            let (mut bound, mut loss, mut is_over) = (0.0, 0.0, true);
            for ((pass, horizon), ray) in passes.iter_mut().zip(&mut self.rays) {
                if pass.cell.high < end {
                    pass.step(ray, pass.count <= *horizon, last)?;
                    is_over = false;
                }
                (bound, loss) = (bound + pass.bound(ray), loss + pass.loss);
            }
            match is_over {
                true if end > last => break loss / count,
                _ if is_over || bound < needed * count => break bound / count,
                _ => {}
            }
        };
        for (pass, _) in passes {
            tally.passes += 1;
            tally.cells += pass.count as u64;
            tally.moves += pass.walker.moves;
            tally.trace = mix(tally.trace, pass.trace);
        }
        Some(outcome)
    }

    /// With primes that leave room in nearly every cell.
    fn walk_finely(&mut self, row: &Vec<i64>, needed: f64, tally: &mut Tally) -> Option<f64> {
        let least = self
            .prime_for(self.periods(), self.periods() + 1.0)
            .max(LEAST_FINE_PRIME[usize::from(N > 4)]);
        let mut loss = f64::INFINITY;
        for later in 0..FINE_PRIMES {
            if loss >= needed {
                loss = self.walk(row, (least, later), [self.periods(), needed], tally)?;
            }
        }
        Some(loss)
    }

    fn lowest_deficits(&self) -> impl Iterator<Item = i32> {
        self.rays.iter().map(|ray| ray.deficits.iter().flatten().fold(ray.depth, |a, &b| a.min(b)))
    }

    /// For each class, the deficit of the first cell, if some cell of this direction has none.
    pub(crate) fn depths(&mut self, row: &Vec<i64>, tally: &mut Tally) -> Option<Vec<i32>> {
        const AMPLE: i32 = 64;
        self.restart(&vec![AMPLE; self.rays.len()]);
        self.walk_finely(row, f64::NEG_INFINITY, tally)?;
        Some(self.lowest_deficits().map(|lowest| AMPLE - lowest).collect())
    }

    /// What the large primes add, if nothing has a deficit but the first cell.
    fn ceiling(&self) -> f64 {
        let gains = self.rays.iter().map(|ray| f64::from(ray.depth) / ray.first.high);
        self.generic + gains.sum::<f64>() / self.rays.len() as f64
    }

    /// What the large primes add to the logarithm of a denominator, or a lower bound that is above `enough`.
    pub(crate) fn large_primes(
        &mut self,
        model: &Model,
        enough: f64,
        tally: &mut Tally,
    ) -> Option<f64> {
        self.restart(&model.depths);
        let (ceiling, row) = (self.ceiling(), &model.row);
        let (needed, mut loss) = (ceiling - enough, f64::INFINITY);
        if needed > 0.0 {
            let end = (COARSE_REACH / f64::from(self.steepest)).min(1.0);
            let least = self.prime_for(end, COARSE_ROOM).max(LEAST_COARSE_PRIME);
            loss = self.walk(row, (least, 0), [end, needed], tally).unwrap_or(loss);
        }
        if loss >= needed {
            loss = self.walk_finely(row, needed, tally)?;
        }
        self.lowest_deficits().all(|lowest| lowest >= 0).then_some(ceiling - loss)
    }

    /// Delta, unless it is below the bar. It is infinite if the direction does not act like its cone.
    pub(crate) fn delta(&mut self, model: &Model, bar: f64, tally: &mut Tally) -> Option<f64> {
        let (rate, growth) =
            (self.bearing.rate(model)?, self.bearing.growth(&self.gauge.field, model));
        let enough = rate / (1.0 + bar).max(0.0) - growth;
        match self.large_primes(model, enough, tally) {
            Some(large) if large > enough => None,
            Some(large) if growth + large > 0.0 => Some(rate / (growth + large) - 1.0),
            _ => Some(f64::INFINITY),
        }
    }
}
