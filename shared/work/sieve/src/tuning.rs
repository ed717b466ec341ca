//! Working out a family's level, depth and cost, from samples that are the same on every machine.

use crate::kernel::mix;
use crate::plan::VERSION;
use crate::tables::{Modulus, PRIMES, Table};
use crate::tiles::Patch;
use crate::{Error, Family, Plan, Sieve, Sifted, Tiles, Vectors};

const SAMPLES: u64 = 48;
/// Open ends are sampled among this many first tiles: about a day of one core.
const SAMPLED_TILES: u64 = 1 << 26;
/// The model's times in picoseconds, measured with AVX2: for a fraction at one prime, for a near hit,
/// and for what the host does with a survivor.
const AND: f64 = 1.5;
const NEAR_HIT: f64 = 40e3;
const SURVIVOR: f64 = 3e7;
/// Fewer survivors than this in the samples are luck, and not a flood.
const FLOOD: usize = 8;
/// The proof of search needs near hits in every tile, so the depth leaves about this many.
const NEAR_HITS_A_TILE: f64 = 30.0;

/// Small rectangles from all over the family.
fn samples(tiles: &Tiles) -> Vec<Patch> {
    let count = if tiles.plan().family.is_open() {
        tiles.count().min(SAMPLED_TILES)
    } else {
        tiles.count()
    };
    let sample = |seed: u64| {
        let patches: Vec<_> = tiles.patches(mix(seed) % count).collect();
        let mut patch = patches[mix(!seed) as usize % patches.len()].clone();
        for (side, most) in [128, 64].into_iter().enumerate() {
            let spare = patch.size[side].saturating_sub(most);
            patch.corner[patch.axes[side]] +=
                i64::from(mix(seed << 8 | side as u64) as u32 % (spare + 1));
            patch.size[side] -= spare;
        }
        patch
    };
    (1..=SAMPLES).map(sample).collect()
}

/// One row of a sample's table, with each parameter moved by `moved` times the prime.
fn row(family: &Family, patch: &Patch, p: u32, level: u8, moved: i64) -> u64 {
    let p = i64::from(p);
    let residue = |(place, value): (i64, &i64)| value.rem_euclid(p) + moved * place * p;
    let point: Vec<_> = (1..).zip(&patch.corner).map(residue).collect();
    let table = Table::new(family, Modulus::new(p as u32, level), patch.axes, &point);
    table.compute(point[patch.axes[1]] as i16, (moved * p) as i16)
}

/// The second level serves only where the first rejects nothing, as in a symmetric family, and
/// where it too depends only on the residues.
fn level(family: &Family, samples: &[Patch]) -> u8 {
    let is_second = |patch: &Patch, p: u32| {
        row(family, patch, p, 1, 0).count_ones() == p
            && row(family, patch, p, 2, 0) == row(family, patch, p, 2, 1)
    };
    let mut trials = samples.iter().zip(PRIMES.into_iter().cycle());
    if family.half_degree() > 1 && trials.all(|(patch, p)| is_second(patch, p)) { 2 } else { 1 }
}

impl Plan {
    /// Checks a family, and samples it.
    pub fn new(family: Family) -> Result<Self, Error> {
        let mut plan = Self { version: VERSION, family, level: 1, depth: 7, picoseconds: 10 };
        let draft = Tiles::new(plan.clone())?;
        let samples = samples(&draft);
        plan.level = level(&plan.family, &samples);

        let (mut all, mut most, mut best) = (1.0, 1.0, f64::INFINITY);
        let a_tile = draft.fractions_before(1) as f64;
        for (depth, p) in (1..).zip(PRIMES) {
            let passes = |patch| row(&plan.family, patch, p, plan.level, 0).count_ones();
            let passed: u32 = samples.iter().map(passes).sum();
            let passes = f64::from(passed) / (SAMPLES * u64::from(p)) as f64;
            (all, most) = (all * passes, most * passes + all * (1.0 - passes));
            let cost = f64::from(depth) * AND + most * NEAR_HIT;
            if depth <= 2 || (cost < best && most * a_tile >= NEAR_HITS_A_TILE) {
                (plan.depth, best) = (depth, cost);
            }
        }

        let (mut sieve, mut sifted) = (Sieve::new(Vectors::default()), Sifted::default());
        // One sample with many survivors is a special plane, and says nothing of the others.
        let (mut counts, mut sieved) = (Vec::new(), 0);
        for patch in &samples {
            sieve.patch(&plan, patch, &mut sifted);
            sieved += u32::from(std::mem::take(&mut sifted.is_sieved));
            counts.push(std::mem::take(&mut sifted.survivors).len());
        }
        counts.sort_unstable();
        counts.pop();
        let tried: u32 = samples.iter().map(|patch| patch.size[0] * patch.size[1]).sum();
        let flood = Some(counts.iter().sum::<usize>()).filter(|&count| count >= FLOOD).unwrap_or(0);
        let share = f64::from(sieved.max(1)) / SAMPLES as f64;
        plan.picoseconds =
            (best * share + flood as f64 * SURVIVOR / f64::from(tried)).ceil() as u64;
        Tiles::new(plan.clone()).map(|_| plan)
    }
}
