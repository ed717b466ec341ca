//! Which constants a walk approximates, and the rows that read each of them out.
//!
//! The walk's limit is a vector v. Rows P and Q read out L if `P v = L Q v`, which is an integer relation
//! on v and `L v`. Each relation is found with half of the digits that it is then tested on.

mod candidates;
mod lattice;
mod namer;
mod sharpen;

use std::time::Duration;

use ramanujan_algebra::Echelon;
use ramanujan_constants::{Budget, Constant, explained};
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_recurrences::{Error as Fault, Readout, Steps, Trajectory, Walk, unit_rows};
use rug::Integer;

use self::lattice::{Relations, relations, spread};
pub use self::namer::{Namer, is_algebraic, is_moebius_image};
use self::sharpen::{Errors, combined};
use crate::{Error, Given, Question};

/// The first search has this many bits for each number of a relation, and as many for two more.
const BITS_A_NUMBER: u32 = 32;
/// A search that finds nothing is repeated with four times the bits, on at most so many candidates. The rows
/// of a start far from the origin are long.
const ROUNDS: [usize; 4] = [usize::MAX, usize::MAX, 7, 4];
/// The third round and later ones are left out unless the walk could give this many times their bits.
const CHEAP: u32 = 200;
/// The time and the digits for `identify`, which is asked where no candidate fits.
const IDENTIFY_TIME: Duration = Duration::from_secs(3);
const IDENTIFY_DIGITS: Digits = Digits(150);

/// A constant, and some readouts of it. Those that converge fastest come first.
#[derive(Clone)]
pub struct Approximated {
    /// The constant. If it has no name, that is the walk's own key.
    pub constant: Constant,
    /// At least one.
    pub readouts: Vec<Readout>,
}

/// The limit at one precision.
struct Search {
    limit: Vec<Ball>,
    own: Relations,
    bits: Bits,
}

impl Search {
    fn is_rational(&self) -> bool {
        self.own.free.len() < 2
    }

    /// A basis of the readouts of a number that use only the independent entries, as far as its bits tell.
    fn readouts(&self, value: &Ball) -> Vec<Readout> {
        let free = &self.own.free;
        let entries = free.iter().map(|&at| &self.limit[at]);
        let values = Vec::from_iter(entries.clone().cloned().chain(entries.map(|x| -&(x * value))));
        let readout = |relation: Vec<Integer>| {
            let (p, q) = relation.split_at(free.len());
            [p, q].map(|row| spread(row.iter().cloned(), free, self.limit.len()))
        };
        let found = relations(&values, self.bits).basis.into_iter().map(readout);
        // A rational number is the quotient of any row by a multiple of it.
        found.filter(|[p, q]| Echelon::of([&p[..], q]).rank() == 2).collect()
    }

    /// The candidates that fit, without those that are Moebius transforms of earlier ones.
    fn among(
        &self,
        candidates: impl Iterator<Item = Constant>,
        budget: &Budget,
    ) -> Vec<Approximated> {
        let rank = |all: &[&[Readout]]| {
            Echelon::of(all.iter().copied().flatten().flatten().map(Vec::as_slice)).rank()
        };
        let mut found = Vec::<Approximated>::new();
        for constant in candidates {
            // Few candidates fit, so only those are computed to all the digits.
            let at =
                |bits| constant.evaluate(bits, budget).map_or(Vec::new(), |x| self.readouts(&x));
            let readouts =
                if at(self.bits).is_empty() { Vec::new() } else { at(Bits(2 * self.bits.0)) };
            let is_alike = |known: &Approximated| {
                let ranks = [rank(&[&known.readouts]), rank(&[&readouts])];
                ranks == [rank(&[&known.readouts, &readouts]); 2]
            };
            if readouts.is_empty() || found.iter().any(is_alike) {
                continue;
            }
            found.push(Approximated { constant, readouts });
            // Then the limit is a list of 1 and these constants, and nothing else is in it.
            let denominators = found.iter().map(|known| &known.readouts[0][1][..]);
            if Echelon::of(denominators).rank() == 1 && found.len() + 1 == self.own.free.len() {
                break;
            }
        }
        found
    }

    /// What `identify` writes the quotient of the first two independent entries in, and then that whole form.
    fn suggested(&self) -> Option<Vec<Constant>> {
        let [bottom, top] = self.own.free[..] else { return None };
        let quotient = self.limit[top].checked_div(&self.limit[bottom])?;
        let digits =
            Formula::digits(&quotient, IDENTIFY_DIGITS.min(quotient.accuracy().to_digits()));
        let inputs = vec![Given { name: None, constant: Constant::of(digits).ok()? }];
        let report = crate::identify(&Question {
            inputs,
            time: Some(IDENTIFY_TIME),
            is_brief: true,
            ..Question::default()
        })
        .ok()?;
        let finding = report.relations.into_iter().next()?;
        let members = finding.statement?.members().into_iter().chain([finding.equation.right]);
        Some(members.flat_map(Constant::of).filter(|constant| !constant.is_measured()).collect())
    }

    /// Puts first those readouts of a constant that cancel more roots, if there are any.
    fn sharpen(&self, errors: &Errors, readouts: &mut Vec<Readout>) {
        let (measure, zero) = (readouts[0].clone(), vec![Integer::new(); self.limit.len()]);
        // A row that the limit satisfies can be added to either row of a readout.
        let idle = self
            .own
            .basis
            .iter()
            .flat_map(|row| [[row.clone(), zero.clone()], [zero.clone(), row.clone()]]);
        let mut space = Vec::from_iter(readouts.iter().cloned().chain(idle));
        for _ in 2..self.limit.len() {
            space.retain(|readout| !errors.is_blind(readout));
            let multiples = errors.cancelling(&space, &measure);
            space = multiples.iter().map(|multiples| combined(multiples, &space)).collect();
            readouts.splice(..0, space.iter().filter(|readout| self.reads_out(readout)).cloned());
        }
    }

    /// Whether the denominator of a readout has a part in the limit.
    fn reads_out(&self, [_, q]: &Readout) -> bool {
        Echelon::of(self.own.basis.iter().chain([q]).map(Vec::as_slice)).rank()
            > self.own.basis.len()
    }

    /// Each independent entry over the first, under the walk's own key.
    fn unnamed(&self, walk: &Walk) -> Result<Vec<Approximated>, Error> {
        let units = unit_rows(self.limit.len());
        let own = |&at: &usize| {
            let readout = [units[at].clone(), units[self.own.free[0]].clone()];
            let key = Formula::of_walk(walk, readout.clone())
                .map_err(ramanujan_constants::Error::from)?;
            Ok(Approximated { constant: Constant::of(key)?, readouts: vec![readout] })
        };
        self.own.free[1..].iter().map(own).collect()
    }
}

/// A limit that is not rational, and the constants in it. It is the same for all walks that have the limit.
struct Named {
    search: Search,
    found: Vec<Approximated>,
}

impl Named {
    /// Searches a direction at rising precision, until something fits or it is seen to be rational.
    fn in_rounds(
        walk: &Walk,
        direction: impl Fn(Bits) -> Result<Option<Vec<Ball>>, Fault>,
        asked: Option<&Constant>,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let mut last = None;
        for (round, most) in (0..).zip(ROUNDS) {
            let wanted =
                Bits((BITS_A_NUMBER * (2 * walk.field().rank() as u32 + 2)) << (2 * round));
            if round > 1 && walk.reach().is_none_or(|reach| reach.0 < CHEAP * wanted.0) {
                break;
            }
            let Some(limit) = direction(Bits(2 * wanted.0)).map_err(explain)? else { break };
            let accuracy = limit.iter().map(|entry| entry.accuracy().0).max().unwrap_or(0);
            let bits = Bits(accuracy / 2).min(wanted);
            let search = Search { own: relations(&limit, bits), limit, bits };
            let found = match asked {
                _ if search.is_rational() => return Ok(None),
                Some(constant) => {
                    let readouts = search.readouts(&constant.evaluate(Bits(2 * bits.0), budget)?);
                    let found = Approximated { constant: constant.clone(), readouts };
                    Vec::from_iter(Some(found).filter(|found| !found.readouts.is_empty()))
                }
                None => search.among(candidates::candidates(walk).take(most), budget),
            };
            if !last.insert(Self { search, found }).found.is_empty() {
                break;
            }
        }
        Ok(last)
    }

    /// The constants that converge exponentially although the largest roots are equal, if there are any.
    fn of_leading(
        walk: &Walk,
        steps: &Trajectory,
        asked: Option<&Constant>,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let named =
            Self::in_rounds(walk, |bits| steps.leading_direction(bits, budget), asked, budget)?;
        Ok(named.filter(|named| !named.found.is_empty()))
    }

    fn of_limit(
        walk: &Walk,
        steps: &Trajectory,
        asked: Option<&Constant>,
        budget: &Budget,
    ) -> Result<Option<Self>, Error> {
        let limit = |bits| steps.limit(&unit_rows(steps.rank()), bits, budget).map(Some);
        let Some(Self { mut search, mut found }) = Self::in_rounds(walk, limit, asked, budget)?
        else {
            return Ok(None);
        };
        if found.is_empty() && asked.is_none() {
            // The rows of a form with so few digits are short, and a Gamma value is slow at many.
            search.bits = search.bits.min(Bits(2 * IDENTIFY_DIGITS.to_bits().0));
            found = search.among(search.suggested().into_iter().flatten(), budget);
        }
        if found.is_empty() && asked.is_none() {
            found = search.unnamed(walk)?;
        }
        Ok(Some(Self { search, found }))
    }

    /// Its constants, with the readouts that suit one walk best.
    fn sharpened(&self, steps: &Trajectory, budget: &Budget) -> Result<Vec<Approximated>, Error> {
        let (search, mut found) = (&self.search, self.found.clone());
        let most =
            found.iter().map(|known| known.readouts.len() + 2 * search.own.basis.len()).max();
        if let Some(count) = most.filter(|&count| count > 1 && steps.rank() > 2) {
            let errors = Errors::new(steps, count, budget).map_err(explain)?;
            found.iter_mut().for_each(|known| search.sharpen(&errors, &mut known.readouts));
        }
        Ok(found)
    }
}

fn explain(fault: Fault) -> Error {
    explained("the walk", fault).into()
}

/// The constants that a walk approximates, or only the one that is asked for. `None` if its limit is rational.
///
/// Where the largest roots are equal, the readouts that converge exponentially all the same are preferred.
pub fn approximated(
    walk: &Walk,
    steps: &Trajectory,
    asked: Option<&Constant>,
    budget: &Budget,
) -> Result<Option<Vec<Approximated>>, Error> {
    let named = match Named::of_leading(walk, steps, asked, budget)? {
        None => Named::of_limit(walk, steps, asked, budget)?,
        leading => leading,
    };
    named.map(|named| named.sharpened(steps, budget)).transpose()
}
