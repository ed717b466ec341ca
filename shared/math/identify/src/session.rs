//! The state of one call of `identify`: its numbers, its clock and what it has found.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::time::Instant;

use ramanujan_constants::{Budget, Constant, named};
use ramanujan_numbers::{Bits, Digits};

use crate::hit::End;
use crate::operand::{Operand, Role};
use crate::plan::{BROAD, Planner, Tier};
use crate::search::Attempt;
use crate::{Error, Finding, Given, Question, Report, Subject, Trust, effort};

/// The most answers that one search gives on one input. The rest say the same at greater length.
const ANSWERS_A_SEARCH: usize = 5;
/// The most hits of one search that are retested.
const HITS_A_SEARCH: usize = 200;
/// An input is shown to this many digits.
const SHOWN: Digits = Digits(30);

/// What ends a list of tiers.
#[derive(Clone, Copy)]
pub(crate) enum Aim<'a> {
    /// A relation on the input.
    Explain,
    /// Relations that tie each of these inputs to another.
    Join(&'a [usize]),
    /// A guess. What is not found is not reported.
    Guess,
}

/// What a list of tiers gave.
#[derive(Default)]
pub(crate) struct Yield {
    /// The degree of a relation.
    pub(crate) degree: Option<u32>,
    /// Whether anything fits the digits, if only by chance.
    pub(crate) fits: bool,
    explained: BTreeSet<usize>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Retested {
    /// More digits show that it is false.
    Refuted,
    /// It fits, but that proves nothing.
    Doubtful,
    Relation,
}

pub(crate) struct Ranked {
    pub(crate) finding: Finding,
    /// The names of the inputs in it.
    pub(crate) inputs: Vec<String>,
    /// Lower is better.
    pub(crate) rank: f64,
}

pub(crate) struct Session<'a> {
    pub(crate) query: &'a Question,
    /// The inputs come first.
    pub(crate) operands: Vec<Operand>,
    /// The first operand with each key that is no input. A library may have very many.
    pub(crate) places: HashMap<String, usize>,
    pub(crate) budget: Budget,
    pub(crate) found: Vec<Ranked>,
    pub(crate) notes: Vec<String>,
    /// The candidates and the library, once a search has needed them.
    others: Option<[Vec<usize>; 2]>,
    pub(crate) deadline: Option<Instant>,
    ruled_out: Vec<String>,
    undecided: Vec<String>,
    complete: bool,
}

impl<'a> Session<'a> {
    pub(crate) fn new(query: &'a Question) -> Result<Self, Error> {
        let (deadline, budget) =
            (query.time.map(|time| Instant::now() + time), effort::budget(query.time));
        let inputs = query.names().into_iter().zip(&query.inputs);
        let operands = inputs
            .map(|(name, input)| Operand::new(name, &input.constant, Role::Input, BROAD, &budget));
        let all = query.inputs.iter().chain(&query.with);
        Ok(Self {
            query,
            operands: operands.collect::<Result<_, _>>()?,
            places: HashMap::new(),
            budget,
            found: Vec::new(),
            notes: all.flat_map(|input| input.constant.formula().remarks()).collect(),
            others: None,
            deadline,
            ruled_out: Vec::new(),
            undecided: Vec::new(),
            complete: true,
        })
    }

    pub(crate) fn add(&mut self, operand: Operand) -> usize {
        if !operand.is_input() {
            self.places.entry(operand.key.clone()).or_insert(self.operands.len());
        }
        self.operands.push(operand);
        self.operands.len() - 1
    }

    /// Whether the time has run out, which leaves the answer incomplete.
    pub(crate) fn is_out_of_time(&mut self) -> bool {
        self.complete &= self.deadline.is_none_or(|deadline| Instant::now() < deadline)
            && !ramanujan_constants::Stop::is_due();
        !self.complete
    }

    pub(crate) fn planner(&mut self) -> Result<Planner<'_>, Error> {
        let others = match self.others.take() {
            Some(others) => others,
            None => self.load_others()?,
        };
        let [candidates, library] = self.others.insert(others);
        Ok(Planner { query: self.query, operands: &self.operands, candidates, library })
    }

    /// The bits to which a constant is first evaluated.
    fn first_bits(&self) -> Bits {
        let accuracies =
            self.operands[..self.query.inputs.len()].iter().map(|input| input.value.accuracy());
        Bits(accuracies.max().map_or(0, |best| best.min(BROAD).0) + 32)
    }

    /// The operand for a given constant, which is added if it is new. A rational one has none.
    pub(crate) fn candidate(
        &mut self,
        given: &Given,
        place: usize,
    ) -> Result<Option<usize>, Error> {
        let name = given.name.clone().unwrap_or_else(|| given.constant.key().to_owned());
        if let Some(&known) = self.places.get(given.constant.key()) {
            return Ok(Some(known));
        } else if given.constant.rational(&self.budget)?.is_some() {
            self.notes.push(format!("{name} is rational, so it is left out."));
            return Ok(None);
        }
        let operand = Operand::new(
            name,
            &given.constant,
            Role::Candidate(place),
            self.first_bits(),
            &self.budget,
        )?;
        Ok(Some(self.add(operand)))
    }

    fn load_others(&mut self) -> Result<[Vec<usize>; 2], Error> {
        let query = self.query;
        let mut keys: HashSet<&str> =
            query.inputs.iter().map(|input| input.constant.key()).collect();
        let (mut candidates, mut library) = (Vec::new(), Vec::new());
        let bits = self.first_bits();
        for given in query.with.iter().filter(|given| keys.insert(given.constant.key())) {
            candidates.extend(self.candidate(given, candidates.len())?);
        }
        if query.with.is_empty() {
            for (place, named) in
                named::all().iter().enumerate().filter(|(_, named)| keys.insert(named.name))
            {
                // These few digits are cached, and are not the asker's to pay for.
                let (role, free) = (Role::Candidate(place), Budget::unlimited());
                let (name, constant) = (named.name.into(), Constant::named(named));
                candidates.push(self.add(Operand::new(name, &constant, role, bits, &free)?));
            }
            let known = query.library.iter().filter(|known| !keys.contains(known.0.as_str()));
            library.extend(known.map(|known| self.add(Operand::known(known))));
        }
        Ok([candidates, library])
    }

    /// Runs tiers until one meets the aim.
    pub(crate) fn run(&mut self, tiers: Vec<Tier>, aim: Aim) -> Result<Yield, Error> {
        let mut total = Yield::default();
        for tier in tiers {
            for search in tier {
                if self.complete {
                    self.run_search(&search, aim, &mut total)?;
                }
            }
            let is_met = match aim {
                Aim::Explain => total.degree.is_some(),
                Aim::Join(inputs) => inputs.iter().all(|input| total.explained.contains(input)),
                Aim::Guess => total.fits,
            };
            if is_met {
                break;
            }
        }
        Ok(total)
    }

    /// Evaluates the inputs to `bits`, and the constants as far as the inputs go. Returns how far that is.
    pub(crate) fn prepare(
        &mut self,
        operands: BTreeSet<usize>,
        mut bits: Bits,
    ) -> Result<Bits, Error> {
        let (inputs, others): (Vec<_>, Vec<_>) =
            operands.into_iter().partition(|&o| self.operands[o].is_input());
        for operand in inputs.into_iter().chain(others) {
            let operand = &mut self.operands[operand];
            if operand.role != Role::Library {
                match operand.refine(bits, &self.budget) {
                    Ok(()) | Err(ramanujan_constants::Error::OverBudget) => {}
                    Err(error) => return Err(error.into()),
                }
            }
            if operand.is_input() {
                bits = bits.min(operand.value.accuracy());
            }
        }
        Ok(bits)
    }

    fn run_search(&mut self, search: &Attempt, aim: Aim, total: &mut Yield) -> Result<(), Error> {
        self.prepare(search.operands(), search.bits)?;
        let (end, mut hits) = search.run(&self.operands, self.deadline)?;
        let least_inputs = if matches!(aim, Aim::Join(_)) { 2 } else { 1 };
        hits.retain(|hit| {
            hit.members.iter().filter(|&&m| self.operands[m].is_input()).count() >= least_inputs
                && hit.polynomial.shape().fits(self.query.limit())
        });
        let mut accepted = 0;
        for hit in hits.iter().take(HITS_A_SEARCH) {
            if accepted == ANSWERS_A_SEARCH * least_inputs * self.query.inputs.len() {
                break;
            }
            let retested = self.retest(hit)?;
            total.fits |= retested != Retested::Refuted;
            if retested == Retested::Relation {
                accepted += 1;
                total.degree = Some(hit.polynomial.shape().degree);
                total.explained.extend(&hit.members);
            }
        }
        self.complete &= !matches!(end, End::OutOfTime);
        if accepted == 0 && !search.what.is_empty() && !matches!(aim, Aim::Guess) {
            // A hit, even a false one, can hide another relation on its tuple.
            let is_unsure = matches!(end, End::Done(_)) && !hits.is_empty();
            self.mention(&search.what, if is_unsure { End::TooFewDigits } else { end });
        }
        Ok(())
    }

    /// Records how a search ended that gave no relation.
    pub(crate) fn mention(&mut self, what: &str, end: End) {
        self.complete &= !matches!(end, End::OutOfTime);
        match end {
            End::Done(bits) if bits.0 > 0 => {
                self.ruled_out
                    .push(format!("{what}, with coefficients below {}", power_of_two(bits)));
            }
            End::Done(_) | End::TooFewDigits => self.undecided.push(what.to_owned()),
            End::TooLarge => {
                self.notes.push(format!("Not tried: {what}. That is too large for one search."))
            }
            End::TooSlow(seconds) => self.notes.push(format!(
                "Not tried: {what}. That takes about {seconds:.0} s: allow it with --seconds, or \
                 name the constants with --with."
            )),
            End::OutOfTime => self.notes.push(format!("The time ran out while trying {what}.")),
        }
    }

    pub(crate) fn finish(mut self) -> Report {
        let inputs = self.operands.iter().zip(&self.query.inputs).map(|(operand, input)| {
            let decimal = input.constant.digits().map(|(_, decimal)| decimal.digits());
            let measured =
                input.constant.is_measured().then(|| operand.value.accuracy().to_digits());
            let shown = input.constant.expansion(SHOWN, &self.budget).map(|(shown, _)| shown);
            Subject {
                name: operand.name.clone(),
                key: operand.key.clone(),
                value: shown.unwrap_or_else(|_| operand.value.decimal(SHOWN)).text,
                digits: decimal.or(measured),
            }
        });
        let inputs = inputs.collect();
        self.found.sort_by(|a, b| a.rank.total_cmp(&b.rank));
        let (guesses, relations): (Vec<_>, Vec<_>) =
            self.found.into_iter().partition(|found| found.finding.trust == Trust::Guess);
        let explained: HashSet<&String> =
            relations.iter().flat_map(|found| &found.inputs).collect();
        let guesses =
            guesses.into_iter().filter(|guess| !guess.inputs.iter().all(|i| explained.contains(i)));
        let guesses = guesses.take(ANSWERS_A_SEARCH).map(|found| found.finding).collect();
        if relations.is_empty() && !self.undecided.is_empty() {
            let undecided = self.undecided.join("; ");
            self.notes.push(match self.ruled_out.is_empty() {
                true => "The search had too few digits to rule anything out.".to_owned(),
                false => format!("The search had too few digits to rule out: {undecided}."),
            });
        }
        Report {
            inputs,
            guesses,
            relations: relations.into_iter().map(|found| found.finding).collect(),
            ruled_out: self.ruled_out,
            notes: self.notes,
            complete: self.complete,
            limit: self.query.limit(),
        }
    }
}

/// `2^bits`, or the power of ten below it if that is shorter to write.
fn power_of_two(bits: Bits) -> String {
    if bits.0 < 10 { (1u32 << bits.0).to_string() } else { format!("10^{}", bits.to_digits().0) }
}
