//! The kernel's front: from directions to the finds among them, with code for each size of field.

use std::collections::BTreeMap;

use crate::cone::Bearing;
use crate::delta::{Gauge, Tally};
use crate::field::mix;
use crate::{Aim, Chart, Cone, ConeKey, Direction, Error, Field, Model};

/// A model's delta is that of the exact method if they differ by less.
const AGREEMENT: f64 = 1e-8;
/// The most models that are tried.
const MAX_CHOICES: usize = 1 << 16;

/// A direction that reaches the bar of a constant.
#[derive(Debug, Clone, PartialEq)]
pub struct Find {
    /// Its place in its tile.
    pub place: u16,
    /// The direction.
    pub direction: Direction,
    /// The number of the constant.
    pub constant: u32,
    /// Its delta, or a bound that may be infinite.
    pub delta: f64,
    /// Whether it is only a bound.
    pub is_bound: bool,
}

/// How many directions there are, when only one of each symmetry class counts.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Counts {
    /// All of them.
    pub distinct: u64,
    /// Those whose cone approximates a constant.
    pub converging: u64,
    /// Those that meet a pole from the start.
    pub blocked: u64,
}

impl Counts {
    /// Takes in further directions.
    pub fn add(&mut self, more: Self) {
        self.distinct += more.distinct;
        self.converging += more.converging;
        self.blocked += more.blocked;
    }
}

/// What some directions have given.
#[derive(Debug, Clone, Default)]
pub struct Surveyed {
    /// In the order of the directions.
    pub finds: Vec<Find>,
    /// For each cone that the chart lacks, the places of its directions and the first of those.
    pub strangers: BTreeMap<ConeKey, (Vec<u16>, Direction)>,
    /// How many there were.
    pub counts: Counts,
    /// A number that only doing the work gives.
    pub trace: u64,
    /// The numbers that they were picked from.
    pub numbers: u64,
    /// The work, by the cost model.
    pub nanoseconds: u64,
}

/// Computes delta for the directions of one field and one start. Threads can share it.
pub struct Surveyor(Gauge);

/// Calls a method with the field's number of alphas and its rank as constants.
macro_rules! sized {
    ($self:ident.$method:ident $arguments:tt) => {
        sized!($self.$method $arguments: 2 2, 3 2, 3 3, 4 3, 4 4, 5 4, 5 5, 6 5, 6 6, 7 6, 7 7, 8 7, 8 8, 9 8)
    };
    ($self:ident.$method:ident $arguments:tt: $($alphas:literal $rank:literal),*) => {
        match ($self.field().alphas(), $self.field().rank()) {
            $(($alphas, $rank) => $self.$method::<$alphas, $rank> $arguments,)*
            _ => unreachable!("the field has been checked"),
        }
    };
}

impl Surveyor {
    /// The surveyor, unless the field is past a limit.
    pub fn new(field: Field) -> Result<Self, Error> {
        field.check().map(|()| Self(Gauge::new(field)))
    }

    /// Its field.
    pub fn field(&self) -> &Field {
        &self.0.field
    }

    /// Adds what one direction gives. The chart must suit the field.
    pub fn survey(&self, place: u16, direction: &[i32], chart: &Chart, all: &mut Surveyed) {
        all.counts.distinct += 1;
        if !chart.blocked.is_empty() && chart.blocked.contains(&self.field().chamber(direction)) {
            all.counts.blocked += 1;
        } else {
            sized!(self.survey_as(place, direction, chart, all));
        }
    }

    /// The cone of a direction, unless all its roots have one size.
    pub fn cone_of(&self, direction: &[i32]) -> Option<ConeKey> {
        sized!(self.bearing_as(direction)).map(|(cone, _)| cone)
    }

    /// A direction of the same cone that is easy to follow with exact integers.
    pub fn specimen(&self, direction: &[i32]) -> Direction {
        let cone = self.cone_of(direction);
        let weighed = |other: Direction| {
            let (own, toil) = sized!(self.bearing_as(&other))?;
            (Some(own) == cone).then_some((toil, other))
        };
        let mut best = (f64::INFINITY, direction.to_vec());
        loop {
            let (reach, own) = (best.1.iter().fold(1, |most, x| x.abs().max(most)), &best.1);
            let scaled =
                |to: i32| own.iter().map(|x| (2 * x * to + reach).div_euclid(2 * reach)).collect();
            // Equal coordinates move together, since a cone may need them to be equal.
            let nudged = own.iter().flat_map(|&value| {
                [-1, 1].map(|change| {
                    own.iter().map(|&x| if x == value { x + change } else { x }).collect()
                })
            });
            let near = (1..=reach).map(scaled).chain(nudged).filter_map(weighed);
            match near.min_by(|a, b| a.0.total_cmp(&b.0)) {
                Some(easier) if easier.0 < best.0 => best = easier,
                _ => return best.1,
            }
        }
    }

    /// The model that gives a direction's exact delta for a row, or else one that bounds it.
    pub fn fit(
        &self,
        direction: &[i32],
        cone: &Cone,
        row: Vec<i64>,
        exact: Option<f64>,
    ) -> Option<Model> {
        sized!(self.fit_as(direction, cone, row, exact))
    }

    fn bearing_as<const N: usize, const R: usize>(
        &self,
        direction: &[i32],
    ) -> Option<(ConeKey, f64)> {
        Bearing::<N, R>::new(self.field(), direction).map(|bearing| (bearing.cone, bearing.toil()))
    }

    fn survey_as<const N: usize, const R: usize>(
        &self,
        place: u16,
        direction: &[i32],
        chart: &Chart,
        all: &mut Surveyed,
    ) {
        all.nanoseconds += prices::roots(N);
        let Some(bearing) = Bearing::<N, R>::new(self.field(), direction) else { return };
        all.trace = mix(all.trace, bearing.cone);
        let Some(cone) = chart.cones.get(&bearing.cone) else {
            let first = || (Vec::new(), direction.to_vec());
            return all.strangers.entry(bearing.cone).or_insert_with(first).0.push(place);
        };
        if cone.aims.is_empty() {
            return;
        }
        all.counts.converging += 1;
        let mut tally = Tally { trace: all.trace, ..Tally::default() };
        let mut nominate = |aim: &Aim, delta: f64| {
            let is_bound =
                delta.is_infinite() || aim.model.as_ref().is_none_or(|it| it.margin.is_some());
            let (direction, constant) = (direction.to_vec(), aim.constant);
            all.finds.push(Find { place, direction, constant, delta, is_bound });
        };
        let read = self.0.with((&bearing, cone), &mut tally, |reading, tally| {
            for aim in &cone.aims {
                let bar = chart.bar(aim.constant);
                let delta = |model| reading.delta(model, bar, tally);
                if let Some(delta) = aim.model.as_ref().map_or(Some(f64::INFINITY), delta) {
                    nominate(aim, delta);
                }
            }
        });
        cone.aims.iter().filter(|_| read.is_none()).for_each(|aim| nominate(aim, f64::INFINITY));
        all.trace = mix(tally.trace, tally.moves);
        all.nanoseconds += prices::readings(N, R, &tally);
    }

    fn fit_as<const N: usize, const R: usize>(
        &self,
        direction: &[i32],
        cone: &Cone,
        row: Vec<i64>,
        exact: Option<f64>,
    ) -> Option<Model> {
        let (field, bearing) = (self.field(), Bearing::<N, R>::new(self.field(), direction)?);
        let measured = self.0.with((&bearing, cone), &mut Tally::default(), |reading, tally| {
            let depths = reading.depths(&row, tally)?;
            // A readout has two rows, so it shows two solutions at least.
            let forms = vec![R - 2; field.small_primes.len()];
            let model = Model { row, roots: [0, R - 1], forms, depths, margin: Some(0.0) };
            Some((reading.large_primes(&model, f64::INFINITY, tally)?, model))
        });
        let (large, highest) = measured??;
        let delta = |model: &Model| {
            Some(bearing.rate(model)? / (bearing.growth(field, model) + large) - 1.0)
        };
        let Some(exact) = exact else { return Some(highest) };
        let choices = field.small_primes.iter().fold(R * R, |all, _| all.saturating_mul(R - 1));
        let model = |mut choice: usize| {
            let mut digit = |base: usize| (choice % base, choice /= base).0;
            let (error, first) = (digit(R), digit(R));
            let forms = field.small_primes.iter().map(|_| digit(R - 1)).collect();
            Model { roots: [first, error], forms, margin: None, ..highest.clone() }
        };
        let fits = |model: &Model| delta(model).is_some_and(|own| (own - exact).abs() < AGREEMENT);
        let fitting = (0..choices.min(MAX_CHOICES)).map(model).find(fits);
        // Then the forms may be wrong, so the bound does without them.
        let bound = Model { forms: Vec::new(), ..highest.clone() };
        fitting.or((delta(&bound) > Some(exact)).then_some(bound))
    }
}

/// The cost model's times, in nanoseconds. They are part of the wire protocol, since a host counts them and
/// the server counts some again. They are fitted to what `bench/survey.py` prints.
pub(crate) mod prices {
    use super::Tally;

    /// To make a direction of its number, and to look for an equivalent one.
    pub(crate) const NUMBER: u64 = 450;

    pub(super) fn roots(alphas: usize) -> u64 {
        80 * alphas.pow(2) as u64
    }

    pub(super) fn readings(alphas: usize, rank: usize, tally: &Tally) -> u64 {
        let (pairs, rank) = (alphas.pow(2) as u64, rank as u64);
        pairs * (tally.counted / 8 + 60 * tally.passes + 16 * tally.cells) + 3 * rank * tally.moves
    }
}
