//! The limit of delta: `(l_1 - l_k) / (l_1 + A + S) - 1`.
//!
//! The l are the logarithms of the sizes of the roots, when the steps have determinant 1. `l_1` is the
//! largest that a readout shows, and `l_k` the largest in its error. A is what the large primes add to the
//! denominators. S is the sum of `c ln p` over the few primes that divide every step.
//!
//! Which roots those are, and each rational c, are read off the exact products at two depths. The depths are
//! doubled until each reading is far closer to one possible value than to any other.

use std::f64::consts::LN_2;

use ramanujan_algebra::{log2, prime_factors};
use rug::Integer;

use super::estimate::{log_distance, log_height};
use super::large_primes::{Effort, large_primes};
use super::modular::Rows;
use crate::steps::Singularities;
use crate::{Allowance, Error, Obstacle, Readout, Root, Steps, Walker, unit_rows};

/// The first depth has at least this many steps, and this many moves.
const LEAST_DEPTH: u64 = 24;
const LEAST_MOVES: u64 = 500;
/// Powers of n and complex roots move a logarithm by far less than this between two depths.
const WOBBLE: f64 = 40.0;
/// The power of a small prime strays from its trend by less than this and the bits of the depth. If it
/// strays further, no fraction fits, and the depth is doubled.
const STRAY: f64 = 6.0;
/// What has not shown at this many times the depth that should do will not show.
const MAX_DEEPENING: f64 = 32.0;

/// A prime whose power can grow in every step.
struct SmallPrime {
    prime: Integer,
    /// The rank times its c is a multiple of 1 over this, and over a number up to the rank.
    denominator: f64,
}

fn small_primes(Singularities { modulus, scales, .. }: &Singularities) -> Option<Vec<SmallPrime>> {
    let primes = prime_factors(scales.iter().chain([modulus]))?;
    let small = |prime: Integer| {
        // A factorial has 1/(p - 1) factors p a term, and lacks them if its argument has p below.
        let denominator = if modulus.is_divisible(&prime) { prime.to_f64() - 1.0 } else { 1.0 };
        SmallPrime { prime, denominator }
    };
    Some(primes.into_iter().map(small).collect())
}

/// What one readout shows at a depth, in natural logarithms.
struct Sample {
    /// Its denominator, with the product scaled to determinant 1.
    size: f64,
    /// Its denominator in lowest terms.
    height: f64,
    /// Its distance from the next quotient.
    change: f64,
    /// For each small prime, the rank times minus its power.
    powers: Vec<i64>,
}

fn samples(
    walker: &mut Walker,
    readouts: &[Readout],
    rows: &Rows,
    primes: &[SmallPrime],
) -> Result<Option<Vec<Sample>>, Error> {
    let (determinant, rank) = (walker.determinant(), walker.product().rows().len() as f64);
    let powers =
        primes.iter().map(|p| rows.heights(walker.product(), &determinant, &p.prime, u32::MAX));
    let Some(powers) = powers.collect::<Option<Vec<_>>>() else { return Ok(None) };
    let values = Vec::from_iter(readouts.iter().map(|readout| walker.values(readout)));
    walker.advance(walker.depth() + 1)?;
    let sample = |(set, (values, readout)): (usize, (&Vec<Integer>, &Readout))| Sample {
        size: (log2(&values[1]) - log2(&determinant) / rank) * LN_2,
        height: log_height(values),
        change: log_distance(values, &walker.values(readout)),
        powers: powers.iter().map(|all| all[set]).collect(),
    };
    Ok(Some(values.iter().zip(readouts).enumerate().map(sample).collect()))
}

/// The one of some logarithms that a growth over `span` steps shows, if it shows one clearly.
fn nearest(logarithms: &[f64], growth: f64, span: f64) -> Option<f64> {
    let miss = |l: &f64| (l * span - growth).abs();
    let best = *logarithms.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)))?;
    let gaps = logarithms.iter().map(|l| (l - best).abs()).filter(|&gap| gap > 1e-9);
    let gap = gaps.fold(f64::INFINITY, f64::min) * span;
    (gap >= WOBBLE && miss(&best) < gap / 4.0).then_some(best)
}

impl SmallPrime {
    /// About the fewest steps that tell its simplest values of c apart.
    fn least_span(&self, rank: usize) -> u64 {
        let needed =
            |span: f64| 2.0 * (rank * rank) as f64 * (STRAY + span.log2()) * self.denominator;
        needed(needed(1e4)).ceil() as u64
    }

    /// Its c, from the change in its power over `span` steps.
    fn share(&self, change: i64, span: f64, rank: usize) -> Option<f64> {
        let (rank, stray) = (rank as f64, rank as f64 * (STRAY + span.log2()));
        let denominators = (1..=rank as u32).map(|k| f64::from(k) * self.denominator);
        let mut distinct =
            denominators.take_while(|denominator| span >= 2.0 * stray * denominator * rank);
        distinct.find_map(|denominator| {
            let slope = (change as f64 / span * denominator).round() / denominator;
            ((slope * span - change as f64).abs() <= stray).then_some(slope / rank)
        })
    }
}

/// Delta, if two samples that lie `span` steps apart tell it.
fn delta(
    roots: &[Root],
    large: f64,
    primes: &[SmallPrime],
    [near, far]: [&Sample; 2],
    span: f64,
) -> Option<f64> {
    let mean = roots.iter().map(Root::log_size).sum::<f64>() / roots.len() as f64;
    let logarithms = Vec::from_iter(roots.iter().map(|root| root.log_size() - mean));
    let (growth, height) = (far.size - near.size, (far.height - near.height) / span);
    let first = nearest(&logarithms, growth, span)?;
    let rate = first - nearest(&logarithms, growth + far.change - near.change, span)?;
    if rate < 1e-9 {
        // Against a denominator that grows exponentially, slower convergence counts for nothing.
        return (height * span > WOBBLE && far.change.is_finite()).then_some(-1.0);
    }
    let mut small = 0.0;
    for (at, prime) in primes.iter().enumerate() {
        small += prime.share(far.powers[at] - near.powers[at], span, roots.len())?
            * log2(&prime.prime)
            * LN_2;
    }
    // The primes up to x fall short of their mean by about the root of x.
    let slack = (first.abs() + large.abs() + small.abs()) * 2.0 / span.sqrt() + WOBBLE / span;
    let predicted = first + large + small;
    (predicted > slack && (predicted - height).abs() < slack).then_some(rate / predicted - 1.0)
}

/// The limit of delta for each readout, where the method applies and the effort allows.
pub fn exact_deltas(
    steps: &dyn Steps,
    readouts: &[Readout],
    effort: Effort,
    allowance: &dyn Allowance,
) -> Result<Vec<Option<f64>>, Error> {
    let mut deltas = vec![None; readouts.len()];
    let first = (4 * steps.steady_from()).max(LEAST_DEPTH).max(LEAST_MOVES / steps.moves());
    let is_in_reach =
        |depth: &u64| effort.allows(steps, 8.0 * *depth as f64) && *depth < steps.max_depth();
    let singularities = is_in_reach(&(2 * first)).then(|| steps.singularities().ok()).flatten();
    let Some(singularities) = singularities.filter(|_| !readouts.is_empty()) else {
        return Ok(deltas);
    };
    let past_head = |readout: &Readout| readout.iter().map(|row| steps.head().after(row)).collect();
    let rows = Rows::new(steps, readouts.iter().map(past_head).collect(), allowance)?;
    // Where all roots have one size, delta is -1 whatever the primes add.
    let (large, primes) = if Root::largest(steps.roots()).len() == steps.rank() {
        (vec![0.0; readouts.len()], Vec::new())
    } else {
        let Some(primes) = small_primes(&singularities) else { return Ok(deltas) };
        let small = Vec::from_iter(primes.iter().map(|small| small.prime.clone()));
        let Ok(large) = large_primes(steps, &singularities, &rows, &small, effort, allowance)?
        else {
            return Ok(deltas);
        };
        (large, primes)
    };
    let first = primes.iter().map(|prime| prime.least_span(steps.rank())).fold(first, u64::max);
    let (mut walker, mut earlier) = (Walker::new(steps, allowance), None::<Vec<Sample>>);
    let gaps = Root::gaps(steps.roots());
    let last = MAX_DEEPENING * gaps.map(|gap| WOBBLE / gap).fold(first as f64, f64::max);
    let depths = (0..).map(|doubling| first << doubling).take_while(|&depth| depth as f64 <= last);
    for depth in depths.take_while(is_in_reach) {
        let later = samples(walker.advance(depth)?, readouts, &rows, &primes)?;
        for (at, pair) in earlier.iter().flatten().zip(later.iter().flatten()).enumerate() {
            let span = (depth / 2) as f64;
            deltas[at] = deltas[at].or(delta(steps.roots(), large[at], &primes, pair.into(), span));
        }
        // A quotient that no longer moves has no delta.
        let is_constant =
            |at: usize| later.as_ref().is_none_or(|all| all[at].change == f64::NEG_INFINITY);
        if deltas.iter().enumerate().all(|(at, delta)| delta.is_some() || is_constant(at)) {
            break;
        }
        earlier = later;
    }
    Ok(deltas)
}

/// Whether the denominators of all solutions grow only exponentially, if that can be told.
pub fn has_factorial_reduction(
    steps: &dyn Steps,
    effort: Effort,
    allowance: &dyn Allowance,
) -> Result<Option<bool>, Error> {
    let outcome = match steps.singularities() {
        Ok(singularities) => {
            let all = unit_rows(steps.rank());
            large_primes(
                steps,
                &singularities,
                &Rows::new(steps, vec![all], allowance)?,
                &[],
                effort,
                allowance,
            )?
        }
        Err(obstacle) => Err(obstacle),
    };
    Ok((outcome != Err(Obstacle::OutOfReach)).then_some(outcome.is_ok()))
}
