//! What all large primes together add to the denominators, from a walk modulo a few of them.
//!
//! Scale the steps to determinant 1, and let h be minus the least power of a prime p in some rows times
//! the product of N steps. It is a step function of `x = N/p` alone, which steps where a form passes a
//! multiple of p. With factorial reduction it has period 1, nearly always from `x = 1` on. By the prime number theorem,
//! the primes together then add the integral of `h(x)/x^2` for each step.

use std::collections::BTreeMap;

use rug::Integer;

use super::characters::Characters;
use super::modular::Rows;
use super::walls::Walls;
use crate::steps::Singularities;
use crate::{Allowance, Error, Obstacle, Steps};

/// The h of a recurrence can depend on a character that none of its parameters shows, such as that modulo 3
/// for `GCF[68n^2 + 34n + 5, -n^2 (2n - 1)^2]`. So many primes all agree by chance once in 30,000 times.
const SAMPLE: usize = 16;
/// If some primes of a class disagree, so many tell an accident from a division.
const JURY: usize = 10;
/// Two primes of size p have an accident in the same cell once in p^2 cells. Below this, a third is asked.
const SAFE_PRIME: u64 = 3000;
/// The further primes that a class may need, before it is taken that they do not agree.
const SPARE_PRIMES: usize = 4;
/// The classes are made finer by these moduli, until none is divided.
const REFINEMENTS: [u32; 15] = [1, 3, 4, 5, 8, 12, 7, 9, 15, 20, 24, 28, 40, 60, 120];
/// A step of up to this many moves is walked for a third period, even where factorial reduction is certain.
/// The first few steps are small matrices, in which a minor can be zero, and that lowers h in one period.
const SHORT_STEP: u64 = 16;
/// If the second period and the third differ, this many are read.
const MOST_PERIODS: usize = 5;
/// The primes have too many classes modulo a larger number.
const MAX_MODULUS: u32 = 10_000;

/// How much an exact delta may cost, and where the primes are taken from.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    /// The most moves in each of its two parts, times the square of the rank.
    pub work: f64,
    /// The least prime that is walked with. All give the same, but for accidents that others outvote.
    pub least_prime: u64,
}

impl Effort {
    /// Up to a fifth of a second, for each of many.
    pub const BRIEF: Self = Self { work: 2e6, least_prime: 100 };
    /// Up to half a second.
    pub const SHORT: Self = Self { work: 5e6, ..Self::BRIEF };
    /// Up to some minutes, for one that was asked for.
    pub const PATIENT: Self = Self { work: 2e9, ..Self::BRIEF };

    pub(super) fn allows(self, steps: &dyn Steps, count: f64) -> bool {
        count * steps.work() as f64 <= self.work
    }
}

/// The rank times h at each place, for each set of rows.
type Profile = Vec<Vec<i64>>;

/// Why the primes of a class give no integral.
enum Failure {
    Obstacle(Obstacle),
    /// They fall into several kinds.
    Divided,
    Fault(Error),
}

/// The walks modulo primes for some sets of rows.
struct Reader<'a> {
    steps: &'a dyn Steps,
    singularities: &'a Singularities,
    rows: &'a Rows,
    small_primes: &'a [Integer],
    effort: Effort,
    allowance: &'a dyn Allowance,
    /// By the number of periods, and by prime.
    profiles: BTreeMap<(usize, u64), Profile>,
    /// The steps so far.
    spent: f64,
}

impl Reader<'_> {
    /// The rank times the integral for each set, from at least `least_count` primes of a class.
    fn integrals(
        &mut self,
        [class, modulus]: [u32; 2],
        periods: usize,
        least_count: usize,
    ) -> Result<Vec<f64>, Failure> {
        let Self { steps, singularities, rows, .. } = *self;
        let Singularities { forms, scales, apparent, is_reduced, .. } = singularities;
        let walls = Walls::new(forms, class.into(), steps.regular_from());
        // No form may reach the square of the prime.
        let steepest = forms
            .iter()
            .map(|form| form.slope.unsigned_abs() * form.offset.denom().to_u64_wrapping())
            .max();
        let below_square = (periods as u64 + 1) * steepest.unwrap_or(1);
        let least = (walls.least_prime() as u64).max(below_square).max(self.effort.least_prime);
        let suits = |prime: &Integer| {
            let is_quiet = |place: f64| {
                apparent.iter().all(|factor| !factor.at(place.round() as u64).is_divisible(prime))
            };
            prime.mod_u(modulus) == class % modulus
                && scales.iter().all(|scale| *scale == 0 || !scale.is_divisible(prime))
                && walls.places(prime.to_u64_wrapping(), periods).all(is_quiet)
        };
        let next = |prime: &Integer| Some(prime.clone().next_prime());
        let primes = std::iter::successors(Some(least.into()), next)
            .skip(1)
            .take(1000 + 100 * modulus as usize);
        let is_ours = |&&(own, prime): &&(usize, u64)| {
            own == periods && prime % u64::from(modulus) == u64::from(class % modulus)
        };
        let mut primes = primes.filter(suits).map(|prime| prime.to_u64_wrapping());
        // A long step has so many cells that most primes have an accident in one.
        let has_few_cells = !is_reduced || steps.moves() <= SHORT_STEP;
        let characters =
            Characters::new(if *is_reduced { self.small_primes } else { &[] }, modulus);
        loop {
            let known = self.profiles.iter().filter(|(key, _)| is_ours(key));
            let (tried, ours): (Vec<_>, Vec<_>) =
                known.map(|(&(_, prime), profile)| (prime, profile)).unzip();
            if if has_few_cells { is_divided(&ours) } else { differ_widely(&ours) } {
                return Err(Failure::Divided);
            }
            let untested = characters.untested(tried.iter().copied());
            let is_unanimous = ours.iter().all(|profile| *profile == ours[0]);
            let wanted = match least {
                _ if has_few_cells && !is_unanimous => least_count.max(JURY),
                ..SAFE_PRIME => least_count.max(3),
                _ => least_count,
            };
            let is_enough = ours.len() >= wanted && untested == 0;
            let agreed: Option<Vec<_>> =
                (0..rows.sets.len()).map(|set| consensus(&ours, set)).collect();
            match agreed.map(|all| all.iter().map(|h| walls.integral(h)).collect()) {
                Some(None) if is_unanimous || is_enough => {
                    return Err(Failure::Obstacle(Obstacle::NoReduction));
                }
                Some(Some(integrals)) if is_enough => return Ok(integrals),
                _ => {}
            }
            let is_telling = |&prime: &u64| {
                let tests_more =
                    || characters.untested(tried.iter().copied().chain([prime])) < untested;
                !tried.contains(&prime) && (tried.is_empty() || untested == 0 || tests_more())
            };
            let is_affordable = |&prime: &u64| {
                let walked =
                    if tried.is_empty() { 2.0 } else { 1.0 } * (prime * periods as u64) as f64;
                let may_go_on = untested > 0 || ours.len() < wanted + SPARE_PRIMES;
                prime < 1 << 31 && may_go_on && self.effort.allows(steps, self.spent + walked)
            };
            let prime = primes.find(is_telling).filter(is_affordable);
            let prime = prime.ok_or(Failure::Obstacle(Obstacle::OutOfReach))?;
            let walked = (prime * periods as u64) as f64;
            self.allowance
                .charge(walked * (4 * steps.work()) as f64, 64)
                .map_err(Failure::Fault)?;
            self.spent += walked;
            let profile = rows.profile(steps, prime, &Vec::from_iter(walls.places(prime, periods)));
            self.profiles.extend(profile.map(|profile| ((periods, prime), profile)));
        }
    }

    /// The mean of the integrals over the classes of primes modulo a number.
    fn mean(&mut self, modulus: u32) -> Result<Vec<f64>, Failure> {
        let (steps, is_reduced) = (self.steps, self.singularities.is_reduced);
        let classes =
            Vec::from_iter((1..=modulus).filter(|&k| Integer::from(k).gcd_u(modulus) == 1));
        let periods = if is_reduced && steps.moves() > SHORT_STEP { 2 } else { 3 };
        let least_count = if is_reduced { 2 } else { SAMPLE.div_ceil(classes.len()).max(3) };
        let mut sums = vec![0.0; self.rows.sets.len()];
        for (done, &class) in (1..).zip(&classes) {
            let before = self.spent;
            let integrals = match self.integrals([class, modulus], periods, least_count) {
                Err(Failure::Obstacle(Obstacle::NoReduction)) => {
                    self.integrals([class, modulus], MOST_PERIODS, least_count)
                }
                first => first,
            };
            let count = (classes.len() * steps.rank()) as f64;
            sums.iter_mut().zip(integrals?).for_each(|(sum, integral)| *sum += integral / count);
            if !self.effort.allows(steps, (self.spent - before) * (classes.len() - done) as f64) {
                return Err(Failure::Obstacle(Obstacle::OutOfReach));
            }
        }
        Ok(sums)
    }
}

/// What the large primes add to the logarithm of a denominator in each step, for each set of rows.
pub(super) fn large_primes(
    steps: &dyn Steps,
    singularities: &Singularities,
    rows: &Rows,
    small_primes: &[Integer],
    effort: Effort,
    allowance: &dyn Allowance,
) -> Result<Result<Vec<f64>, Obstacle>, Error> {
    let mut reader = Reader {
        steps,
        singularities,
        rows,
        small_primes,
        effort,
        allowance,
        profiles: BTreeMap::new(),
        spent: 0.0,
    };
    let moduli =
        REFINEMENTS.iter().filter_map(|&finer| singularities.modulus.clone().lcm_u(finer).to_u32());
    for modulus in moduli.filter(|&modulus| modulus <= MAX_MODULUS) {
        match reader.mean(modulus) {
            Ok(sums) => return Ok(Ok(sums)),
            Err(Failure::Obstacle(obstacle)) => return Ok(Err(obstacle)),
            Err(Failure::Fault(error)) => return Err(error),
            Err(Failure::Divided) => {}
        }
    }
    Ok(Err(Obstacle::OutOfReach))
}

/// How many primes give each reading at a place.
fn tally(profiles: &[&Profile], place: usize, set: usize) -> BTreeMap<i64, usize> {
    let mut counts = BTreeMap::new();
    profiles.iter().for_each(|profile| *counts.entry(profile[place][set]).or_default() += 1);
    counts
}

/// Whether two readings at one place each come from several primes. Accidents seldom strike twice there.
fn is_divided(profiles: &[&Profile]) -> bool {
    let at =
        |place, set| tally(profiles, place, set).values().filter(|&&count| count > 1).count() > 1;
    let first = profiles.first().into_iter().flat_map(|first| first.iter().enumerate());
    first.into_iter().any(|(place, sets)| (0..sets.len()).any(|set| at(place, set)))
}

/// Whether two primes differ at more places than accidents explain.
fn differ_widely(profiles: &[&Profile]) -> bool {
    let differences =
        |other: &&Profile| profiles[0].iter().zip(*other).filter(|(a, b)| a != b).count();
    profiles.iter().any(|other| differences(other) > 4 + other.len() / 32)
}

/// The highest reading at each place that two primes give. A prime that divides a minor by accident lowers
/// one. A higher one comes from a prime in the recurrence's own numbers, and takes a jury to overrule.
fn consensus(profiles: &[&Profile], set: usize) -> Option<Vec<i64>> {
    let at = |place: usize| {
        let overruled = usize::from(profiles.len() >= JURY);
        let mut readings = tally(profiles, place, set).into_iter().rev().take(1 + overruled);
        readings.find(|&(_, count)| count > 1).map(|(h, _)| h)
    };
    (0..profiles.first()?.len()).map(at).collect()
}
