//! The limit of a product that converges fast enough to be watched.

use std::collections::BTreeSet;
use std::f64::consts::LN_2;

use ramanujan_algebra::log2;
use ramanujan_numbers::{Ball, Bits, log2_size};
use rug::{Float, Integer};

use crate::{Allowance, Error, Root, Steps, Walker, unit_rows};

/// The error is taken to be 2 to this power times the difference between depths.
pub(crate) const MARGIN_BITS: f64 = 16.0;
/// Whatever the roots say, it is followed this far.
const LEAST_PATIENCE: u64 = 256;
/// The bits of an error like `r^sqrt(n)` grow as the depth to the power 0.5, and those of a power of n more
/// slowly than to this one.
const LEAST_GROWTH: f64 = 0.38;
/// Powers of n let rows slip behind the product by less than this between two looks.
const SLIP_BITS: f64 = 4.0;
/// Where the roots promise no convergence, it is followed for at most this many moves.
const MAX_UNPROMISED_MOVES: u64 = 1 << 17;

/// Some numbers over the largest of them.
#[derive(Clone)]
pub(crate) struct Direction {
    entries: Vec<Float>,
    largest: usize,
}

impl Direction {
    /// `None` if all are zero.
    pub(crate) fn of(entries: Vec<Float>) -> Option<Self> {
        let sizes = entries.iter().map(log2_size).enumerate();
        let (largest, _) = sizes.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let divisor = Some(entries[largest].clone()).filter(|x| !x.is_zero())?;
        Some(Self { entries: entries.into_iter().map(|x| x / &divisor).collect(), largest })
    }

    /// The binary places to which the two agree.
    pub(crate) fn agreement(&self, other: &Self) -> f64 {
        let divisor = &other.entries[self.largest];
        let gap = |(a, b): (&Float, &Float)| -log2_size(&(a.clone() * divisor - b));
        let rounding = f64::from(divisor.prec() - 8);
        self.entries.iter().zip(&other.entries).map(gap).fold(rounding, f64::min)
    }

    /// The entries as balls, if it agrees with another depth to so many places.
    pub(crate) fn balls(self, agreement: f64) -> Option<Vec<Ball>> {
        let places = u32::try_from((agreement - MARGIN_BITS) as i64).ok().filter(|&k| k >= 8)?;
        let radius = Float::with_val(1, 1) >> places;
        Some(self.entries.into_iter().map(|entry| Ball::new(entry, &radius)).collect())
    }
}

/// The bits that a step adds, if the largest root stands alone.
pub(crate) fn promised_rate(steps: &dyn Steps) -> Option<f64> {
    let [first, second, ..] = steps.roots() else { return None };
    Some(first.lead_over(second) / LN_2).filter(|&rate| rate > 0.0)
}

/// About the most bits that can be watched, if the roots tell.
pub(crate) fn reach(steps: &dyn Steps) -> Option<Bits> {
    promised_rate(steps).map(|rate| Bits((0.8 * rate * steps.max_depth() as f64) as u32))
}

/// The direction to which some rows times the product tend, to `bits` binary places or as many as can be
/// had. `None` if it does not converge, or only like a power of n.
pub(crate) fn settle(
    steps: &dyn Steps,
    rows: &[Vec<Integer>],
    bits: Bits,
    allowance: &dyn Allowance,
) -> Result<Option<Vec<Ball>>, Error> {
    let rate = promised_rate(steps).filter(|_| reach(steps) > Some(Bits(64)));
    // Powers of n can outweigh a small lead for long.
    let steady = (steps.steady_from() as f64 / rate.unwrap_or(1.0).min(1.0)) as u64;
    let rank = steps.rank() as u64;
    let most = steps.max_depth().saturating_sub(rank + 1) / 9 * 8;
    let most = if rate.is_some() { most } else { most.min(MAX_UNPROMISED_MOVES / steps.moves()) };
    if steady >= most {
        return Ok(None);
    }
    let mut walker = Walker::new(steps, allowance);
    let hidden = walker.advance(steady)?.start_afresh(rows);
    let asked = f64::from(bits.0) + MARGIN_BITS;
    let promised = rate.map(|rate| ((asked + hidden) / rate) as u64);
    let patience = LEAST_PATIENCE + 4 * (steady + promised.unwrap_or(0));
    let look = |walker: &mut Walker| {
        let (values, float) =
            (walker.values(rows), |x| Float::with_val((asked + hidden) as u32 + 32, x));
        let lag = walker.log2_size() - values.iter().map(log2).fold(f64::MIN, f64::max);
        Some((Direction::of(values.into_iter().map(float).collect())?, lag))
    };
    // The first look is a short one, since the rows may cancel the second root and be faster than promised.
    let first = rate.map_or(8, |rate| 2 + (asked / 8.0 / rate) as u64);
    let (mut depth, mut earlier, mut is_growing) =
        ((steady + first).min(most), (steady, 0.0), false);
    loop {
        // A whole window of the last steps must agree, or a pattern that repeats would pass.
        let mut looks = vec![look(walker.advance(depth)?)];
        for further in depth + depth / 8 + 1..=depth + depth / 8 + rank {
            looks.push(look(walker.advance(further)?));
        }
        let last = looks.pop().flatten();
        let agreement =
            |look: &Option<(Direction, f64)>| Some(last.as_ref()?.0.agreement(&look.as_ref()?.0));
        let gained = looks.iter().map(|x| agreement(x).unwrap_or(0.0)).fold(f64::MAX, f64::min);
        // Rows that fall behind the product do not follow its largest solution yet. That may still take over,
        // and only a quotient that is steady beyond all that could be hidden shows that it will not.
        let is_telling =
            rate.is_some_and(|rate| rate * (walker.depth() - depth) as f64 > 2.0 * SLIP_BITS);
        let keeps_up = last.iter().zip(&looks[0]).any(|(last, first)| last.1 - first.1 < SLIP_BITS);
        let trusted = if is_telling && keeps_up { gained } else { gained - hidden };
        if 2 * depth >= 3 * earlier.0 {
            let growth = (depth as f64 / earlier.0.max(1) as f64).powf(LEAST_GROWTH);
            is_growing = gained > 8.0 && gained > growth * earlier.1;
        }
        if trusted >= asked || (depth >= most && (rate.is_some() || is_growing)) {
            return Ok(last.and_then(|(last, _)| last.balls(trusted)));
        }
        if depth >= most || (depth >= patience && !is_growing) {
            return Ok(None);
        }
        let seen =
            ((gained - earlier.1) / (depth - earlier.0).max(1) as f64).max(f64::MIN_POSITIVE);
        let missing = (asked - if is_telling { trusted } else { gained }) / seen * 1.03;
        earlier = (depth, gained);
        let next = if rate.is_some() {
            depth + missing.min(15.0 * depth as f64) as u64
        } else {
            2 * depth
        };
        depth = next.max(walker.depth() + 1).min(most).max(walker.depth());
        if depth + depth / 8 + rank > steps.max_depth() {
            return Ok(None);
        }
    }
}

/// Whether the first column settles as fast as some root's lead over the next would make it.
pub(crate) fn keeps_pace(steps: &dyn Steps, allowance: &dyn Allowance) -> Result<bool, Error> {
    const BITS: u32 = 160;
    let depth = |gap: f64| (f64::from(BITS) * LN_2 / gap + 2.0 * steps.steady_from() as f64) as u64;
    let depths = BTreeSet::from_iter(Root::gaps(steps.roots()).map(depth));
    let (mut walker, rows) = (Walker::new(steps, allowance), unit_rows(steps.rank()));
    let mut look = |depth: u64| {
        let values = walker.advance(depth)?.values(&rows);
        Ok(Direction::of(values.into_iter().map(|x| Float::with_val(BITS, x)).collect()))
    };
    for &depth in depths.range(..=MAX_UNPROMISED_MOVES / 4 / steps.moves()) {
        let looks = look(depth)?.zip(look(depth + 1)?);
        if looks.is_some_and(|(near, far)| near.agreement(&far) > f64::from(BITS) * 0.6) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A generic direction in the space of the solutions of the largest roots, if those are several but not all.
/// It depends on that space alone. Its radius is only what the next root predicts.
pub(crate) fn leading_direction(
    steps: &dyn Steps,
    bits: Bits,
    allowance: &dyn Allowance,
) -> Result<Option<Vec<Ball>>, Error> {
    let (roots, count) = (steps.roots(), Root::largest(steps.roots()).len());
    let Some(next) = roots.get(count).filter(|_| count > 1) else { return Ok(None) };
    // The spare bits cover the powers of n, which the roots do not show.
    let wanted = 1.1 * f64::from(bits.0) + 128.0;
    let depth = 2 * steps.steady_from() + (wanted * LN_2 / roots[0].lead_over(next)) as u64;
    if depth.saturating_mul(steps.moves()) > MAX_UNPROMISED_MOVES {
        return Ok(None);
    }
    let (mut walker, mut columns) = (Walker::new(steps, allowance), Vec::new());
    let float = |x| Float::with_val(wanted as u32, x);
    for k in 1..=count as u64 {
        let values = walker.advance(depth + k)?.values(&unit_rows(roots.len()));
        columns.extend(Direction::of(values.into_iter().map(float).collect()));
    }
    // Each condition takes one dimension away. No constant has anything to do with its weights.
    for condition in 1.. {
        let Some(pivot) = columns.pop() else { break };
        let weights = (1..).map(|k| float(Integer::from(k * k * condition)).sin());
        let weights = Vec::from_iter(weights.take(roots.len()));
        let weigh = |column: &Direction| -> Float {
            column
                .entries
                .iter()
                .zip(&weights)
                .fold(Float::new(wanted as u32), |sum, (x, w)| sum + x * w)
        };
        let cleared = |column: &Direction| {
            let share = weigh(column) / weigh(&pivot);
            let rest =
                column.entries.iter().zip(&pivot.entries).map(|(x, y)| x.clone() - y * &share);
            Direction::of(rest.collect()).filter(|_| column.agreement(&pivot) < f64::from(bits.0))
        };
        columns = columns.iter().filter_map(cleared).collect();
        if columns.is_empty() {
            return Ok(pivot.balls(f64::from(bits.0) + MARGIN_BITS));
        }
    }
    Ok(None)
}
