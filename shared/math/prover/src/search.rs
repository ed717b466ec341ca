//! The search: steps are applied to the goal, which is a polynomial that must become zero.

use ramanujan_algebra::RationalFunction;
use ramanujan_checker::{
    Atom, Certificate, Ratio, Reader, Refusal, Step, VERSION, Value, has_natural_root,
    nonzero_from, verify,
};
use ramanujan_constants::Budget;
use ramanujan_formulas::{Equation, Formula};

use crate::kernel::Series;
use crate::memo::Memo;
use crate::seeds::seeds;
use crate::series::Basis;
use crate::{classical, euler, link, logarithms, table};

pub(crate) const NO_METHOD: &str = "no method reaches it: the fraction is not Euler's, not a classical \
    hypergeometric quotient, and not linked to a fraction from the table of theorems";
const NO_MATCH: &str = "no method reaches it: no known identity makes the two sides equal";

/// How many terms may be taken off a fraction so that the conditions of a theorem hold.
const SHIFTS: [u16; 8] = [0, 1, 2, 4, 8, 20, 60, 200];

/// Which way to take, where a fraction has several closed forms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strategy {
    EulerFirst,
    /// The simplest classical theorem, and only then Euler's formula.
    ClassicalFirst,
    /// The most general classical theorem.
    GeneralFirst,
    /// No closed form at all.
    LinksOnly,
}

impl Strategy {
    pub(crate) const ALL: [Self; 3] = [Self::EulerFirst, Self::ClassicalFirst, Self::GeneralFirst];
}

pub(crate) struct Search<'a> {
    reader: Reader<'a>,
    memo: Memo<'a>,
    given: Option<&'a Equation>,
    pub(crate) goal: Value,
    steps: Vec<Step>,
    basis: Basis,
    /// Whether another strategy could take another way.
    had_a_choice: bool,
}

impl<'a> Search<'a> {
    pub(crate) fn new(reader: Reader<'a>, goal: Value, given: Option<&'a Equation>) -> Self {
        let memo = Memo::new(reader, given.map(Equation::to_string));
        let (steps, basis, had_a_choice) = Default::default();
        Self { reader, memo, given, goal, steps, basis, had_a_choice }
    }

    /// Takes the steps if the checker accepts them all, and they rid the goal of `atom`.
    fn take(&mut self, atom: Option<&Atom>, steps: Vec<Step>) -> bool {
        let (mut goal, mut taken) = (self.goal.clone(), Vec::new());
        for step in steps {
            let Ok(outcome) = self.memo.step(&step) else { return false };
            let (replaced, value) = &*outcome;
            if goal.atoms().any(|atom| atom == replaced) {
                let Ok(next) = self.reader.substitute(&goal, replaced, value) else {
                    return false;
                };
                goal = next;
                taken.push(step);
            } else if matches!(replaced, Atom::Fraction(_)) && !goal.is_zero() {
                return false;
            }
        }
        let is_rid = goal.atoms().all(|other| Some(other) != atom);
        if is_rid {
            self.goal = goal;
            self.steps.extend(taken);
        }
        is_rid
    }

    fn replace(&mut self, f: &RationalFunction, steps: Vec<Step>) -> bool {
        self.take(Some(&Atom::fraction(f.clone())), steps)
    }

    fn atoms(&self, pick: fn(&Atom) -> Option<&RationalFunction>) -> Vec<RationalFunction> {
        let mut all: Vec<_> = self.goal.atoms().filter_map(pick).cloned().collect();
        all.sort_by_key(|f| (f.numerator().degree(), f.degree(), f.height_bits(), f.clone()));
        all.dedup();
        all
    }

    /// The fractions in the goal, the simplest first.
    fn fractions(&self) -> Vec<RationalFunction> {
        self.atoms(Atom::as_fraction)
    }

    /// Replaces `C[f]` by `C[g]`, and then takes the further steps.
    fn link(&mut self, f: &RationalFunction, g: &RationalFunction, further: &[Step]) -> bool {
        let link = if f == g {
            Some(Vec::new())
        } else {
            link::between(f, g, self.reader.0).map(|step| vec![step])
        };
        link.is_some_and(|link| self.replace(f, [&link[..], further].concat()))
    }

    fn by_euler(&mut self, f: &RationalFunction) -> bool {
        let budget = self.reader.0;
        let Some(g) = euler::chain(f, budget) else { return false };
        let has_a_pole = has_natural_root(g.denominator(), budget).unwrap_or(false);
        let skip =
            if has_a_pole { nonzero_from(g.denominator(), budget).unwrap_or(0) as u16 } else { 0 };
        let [fraction, g] = [f, &g].map(|function| Ratio::of(&function.shifted(skip)));
        let shift = (skip > 0).then(|| link::shift(f, skip));
        self.replace(f, shift.into_iter().chain([Step::Euler { fraction, g }]).collect())
    }

    fn by_classical_theorem(&mut self, f: &RationalFunction, strategy: Strategy) -> bool {
        SHIFTS.into_iter().any(|skip| {
            let mut theorems = classical::theorems(&f.shifted(skip));
            if strategy == Strategy::GeneralFirst {
                theorems.reverse();
            }
            let shift = (skip > 0).then(|| link::shift(f, skip));
            theorems
                .into_iter()
                .any(|theorem| self.replace(f, shift.iter().cloned().chain([theorem]).collect()))
        })
    }

    fn evaluate(&mut self, f: &RationalFunction, strategy: Strategy) -> bool {
        let is_classical = !classical::theorems(f).is_empty();
        self.had_a_choice |= is_classical;
        let euler_first = strategy == Strategy::EulerFirst && f.degree() > 0;
        (euler_first && self.by_euler(f))
            || (is_classical && self.by_classical_theorem(f, strategy))
            || (!euler_first && self.by_euler(f))
            || table::sporadic(f, self.reader.0)
                .into_iter()
                .any(|(theorem, g)| self.link(f, &g, &[theorem]))
            || (!is_classical && self.by_classical_link(f, strategy))
    }

    fn by_classical_link(&mut self, f: &RationalFunction, strategy: Strategy) -> bool {
        let budget = self.reader.0;
        let mut tame =
            seeds(f).into_iter().filter_map(|g| table::tame(&Formula::Fraction(g), budget));
        tame.find(|g| self.link(f, g, &[])).is_some_and(|g| self.evaluate(&g, strategy))
    }

    fn reduce_series(&mut self) {
        // The value that a theorem gives may hold new series.
        let series = |search: &Self| search.atoms(Atom::as_series);
        let mut reduced = Vec::new();
        while let Some(ratio) = series(self)
            .into_iter()
            .find(|ratio| !self.basis.holds(ratio) && !reduced.contains(ratio))
        {
            let steps = self.basis.reduce(&self.memo, Series::new(&ratio));
            reduced.push(ratio);
            self.take(None, steps);
        }
    }

    pub(crate) fn run(&mut self, strategy: Strategy) {
        let anchor = self.given.and_then(|given| table::tame(&given.left, self.reader.0));
        let mut kept: Vec<_> = anchor.iter().cloned().collect();
        for f in self.fractions() {
            if !kept.iter().any(|g| f == *g || self.link(&f, g, &[])) {
                kept.push(f);
            }
        }
        if let Some(anchor) = anchor {
            self.replace(&anchor, vec![Step::Given]);
        }
        // The series that the equation itself names come first, so the others are put in their terms.
        self.reduce_series();
        if strategy != Strategy::LinksOnly {
            for f in self.fractions() {
                self.evaluate(&f, strategy);
            }
            self.reduce_series();
        }
        for step in logarithms::relations(&self.goal, self.reader.0) {
            self.take(None, vec![step]);
        }
    }

    /// The certificate, if the checker accepts it.
    fn conclude(&self, equation: &Equation) -> Result<Certificate, Refusal> {
        if !self.goal.is_zero() {
            self.reader.0.multiply(1e4, 64)?;
            return Err(Refusal::Unproved(
                if self.fractions().is_empty() { NO_MATCH } else { NO_METHOD }.into(),
            ));
        }
        let certificate = |steps: Vec<Step>| {
            let given = self.memo.given.clone().filter(|_| steps.contains(&Step::Given));
            let certificate =
                Certificate { version: VERSION, equation: equation.to_string(), given, steps };
            // Reading it back applies the limits of the format.
            verify(&Certificate::from_json(&certificate.to_json())?).map(|()| certificate)
        };
        // A step that is taken twice is needed only the second time.
        let steps = self.steps.iter().enumerate();
        let last = steps.filter(|&(at, step)| !self.steps[at + 1..].contains(step));
        certificate(last.map(|(_, step)| step.clone()).collect())
            .or_else(|_| certificate(self.steps.clone()))
    }
}

/// A certificate that the checker accepts, by the first strategy that gives one.
pub(crate) fn certify(
    equation: &Equation,
    given: Option<&Equation>,
    strategies: &[Strategy],
    budget: &Budget,
) -> Result<Certificate, Refusal> {
    let reader = Reader(budget);
    let goal =
        reader.subtract(&reader.meaning(&equation.left)?, &reader.meaning(&equation.right)?)?.top;
    let mut first_refusal = None;
    for &strategy in strategies {
        let mut search = Search::new(reader, goal.clone(), given);
        search.run(strategy);
        match search.conclude(equation) {
            Ok(certificate) => return Ok(certificate),
            Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
        }
        if !search.had_a_choice {
            break;
        }
    }
    Err(first_refusal.unwrap_or_else(|| Refusal::Unproved(NO_METHOD.into())))
}
