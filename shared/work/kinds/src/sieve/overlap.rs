//! Estimating how much of a new family lies in the box of an earlier one.
//!
//! A member counts only if the other family has exactly its coefficients, so scaled and shifted copies are
//! not recognised. A sample can miss a thin overlap, but never reports one that is not there.

use std::collections::BTreeMap;

use ramanujan_sieve::{Family, Plan, Term, Tiles};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::locate::Locator;

/// The size of a sample. A share that is estimated from it has a standard error of at most 0.023.
const SAMPLE: usize = 512;
/// Fewer members in common than this give a share only to within a quarter of itself.
const TELLING: usize = 16;

/// The part of a family in the shells that reach so far.
struct Region<'a> {
    family: &'a Family,
    bounds: Vec<[i64; 2]>,
}

impl<'a> Region<'a> {
    fn new(family: &'a Family, reach: u64) -> Self {
        let reach = i64::try_from(reach).unwrap_or(i64::MAX);
        Self { family, bounds: family.parameters.iter().map(|own| own.within(reach)).collect() }
    }

    fn size(&self) -> f64 {
        self.bounds.iter().map(|&[low, high]| high.abs_diff(low) as f64 + 1.0).product()
    }

    /// All of a small region, or else members that are drawn at random, the same each time.
    fn sample(&self) -> Sample {
        let points: Vec<Vec<i64>> = if self.size() <= SAMPLE as f64 {
            self.bounds.iter().fold(vec![Vec::new()], |points, &[low, high]| {
                let longer =
                    |point: Vec<i64>| (low..=high).map(move |x| [&point[..], &[x]].concat());
                points.into_iter().flat_map(longer).collect()
            })
        } else {
            let mut random = StdRng::seed_from_u64(0);
            let mut draw = |&[low, high]: &[i64; 2]| random.random_range(low..=high);
            (0..SAMPLE).map(|_| self.bounds.iter().map(&mut draw).collect()).collect()
        };
        // The sieve leaves out a member whose `b` has a lower degree than the family's.
        let members = points.iter().map(|point| self.family.member(point));
        let members = members.filter(|member| member.b.last() != Some(&0)).collect();
        Sample { members, weight: self.size() / points.len().max(1) as f64 }
    }

    /// How many members of a sample from `source` lie here.
    fn count(&self, source: &Family, sample: &Sample) -> usize {
        let Some(locator) = Locator::new(self.family, source) else { return 0 };
        let is_inside = |point: &Vec<i64>| {
            point.iter().zip(&self.bounds).all(|(x, [low, high])| (low..=high).contains(&x))
        };
        sample.members.iter().filter_map(|member| locator.point(member)).filter(is_inside).count()
    }
}

struct Sample {
    members: Vec<ramanujan_sieve::Fraction>,
    /// How many members of the region each stands for.
    weight: f64,
}

/// The one polynomial in `n` of which every member's `b` is a multiple, if the terms show one.
fn shape(b: &[Term]) -> Option<BTreeMap<u8, i64>> {
    let mut parts = BTreeMap::<_, BTreeMap<_, _>>::new();
    for term in b {
        parts.entry(&term.powers).or_default().insert(term.degree, term.coefficient);
    }
    let (_, first) = parts.pop_first()?;
    parts.values().all(|part| are_proportional(&first, part)).then_some(first)
}

fn are_proportional(one: &BTreeMap<u8, i64>, other: &BTreeMap<u8, i64>) -> bool {
    let times = |p: &BTreeMap<u8, i64>, by: &BTreeMap<u8, i64>| {
        let leading = by.values().next_back().map_or(0, |&c| i128::from(c));
        Vec::from_iter(p.values().map(|&c| i128::from(c) * leading))
    };
    one.keys().eq(other.keys()) && times(one, other) == times(other, one)
}

/// A new family, or its smallest box if it is open, ready to be compared with earlier ones.
pub struct Overlap<'a> {
    region: Region<'a>,
    first_reach: u64,
    sample: Sample,
    shape: Option<BTreeMap<u8, i64>>,
}

impl<'a> Overlap<'a> {
    /// Draws the sample.
    pub fn new(tiles: &'a Tiles) -> Self {
        let (family, first_reach) = (&tiles.plan().family, tiles.shells()[0].0);
        let region = Region::new(family, first_reach);
        Self { sample: region.sample(), region, first_reach, shape: shape(&family.b) }
    }

    /// The tiles of a stored plan, unless it is damaged or no member is seen to be in both families.
    pub fn meets(&self, plan: &[u8]) -> Option<Tiles> {
        let plan: Plan = rmp_serde::from_slice(plan).ok()?;
        let degree = |family: &Family| family.b.iter().map(|term| term.degree).max();
        let is_of_another_shape = || {
            let shapes = self.shape.as_ref().zip(shape(&plan.family.b));
            shapes.is_some_and(|(ours, theirs)| !are_proportional(ours, &theirs))
        };
        if degree(&plan.family) != degree(self.region.family) || is_of_another_shape() {
            return None;
        }
        let reaches =
            [self.first_reach].into_iter().chain(plan.family.is_open().then_some(u64::MAX));
        let is_met = reaches.rev().any(|reach| self.share(&plan.family, reach) > 0.0);
        is_met.then(|| Tiles::new(plan).ok())?
    }

    /// The share of it, from 0 to 1, in the largest box that lies wholly before a tile of an earlier family.
    pub fn share_before(&self, earlier: &Tiles, tile: u64) -> f64 {
        earlier.complete(tile).map_or(0.0, |reach| self.share(&earlier.plan().family, reach))
    }

    fn share(&self, family: &Family, reach: u64) -> f64 {
        let (earlier, ours) = (Region::new(family, reach), &self.sample);
        let found = earlier.count(self.region.family, ours);
        let mut common = found as f64 * ours.weight;
        // A small box within a large one is seen only from the small one's side.
        if found < TELLING && earlier.size() < self.region.size() {
            let theirs = earlier.sample();
            let found = self.region.count(family, &theirs);
            if found > 0 {
                common = found as f64 * theirs.weight;
            }
        }
        (common / (ours.members.len().max(1) as f64 * ours.weight)).min(1.0)
    }
}
