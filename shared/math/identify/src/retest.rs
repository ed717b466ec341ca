//! Retesting a hit with every digit that can be had, and writing it as an answer.

use std::collections::HashSet;

use ramanujan_constants::{Constant, Evaluate};
use ramanujan_formulas::Equation;
use ramanujan_numbers::{Ball, Bits};
use ramanujan_relations::{Evidence, Polynomial, Statement};

use crate::effort::{self, THOROUGH};
use crate::hit::Hit;
use crate::operand::{Operand, Role};
use crate::session::{Ranked, Retested, Session};
use crate::{Error, Finding, Trust, chance, face_value, solve};

/// As in the validator, a relation is confirmed at four times the precision that found it.
const CONFIRMATION: u32 = 4;
/// Added to the rank of a match in the library, which says less than a closed form.
const AFTER_CLOSED_FORMS: f64 = 1e9;
/// The validator searches all monomials of a relation's shape. Beyond so many, a closed form is
/// claimed whole, as one constant.
pub(crate) const MAX_VALIDATED_MONOMIALS: u64 = 64;

impl Session<'_> {
    /// Judges a hit, and records it if it is a relation or a guess.
    pub(crate) fn retest(&mut self, hit: &Hit) -> Result<Retested, Error> {
        let (values, evidence) = self.deepest_evidence(hit)?;
        if !evidence.holds {
            self.mention_near_miss(hit, evidence.precision);
            return Ok(Retested::Refuted);
        }
        let operands = || hit.members.iter().map(|&member| &self.operands[member]);
        let inputs: Vec<usize> =
            (0..).zip(operands()).filter(|(_, o)| o.is_input()).map(|(v, _)| v).collect();
        let Some(mut trust) =
            chance::trust(&hit.polynomial, &values, &inputs, &evidence, hit.rivals)
                .filter(|_| evidence.is_significant(hit.min_roi))
        else {
            return Ok(Retested::Doubtful);
        };
        let first = &self.operands[hit.members[inputs[0]]];
        let is_computed = !self.constants(hit).any(Constant::is_measured);
        if is_computed && evidence.precision < self.disguise(hit) {
            // It was not tested to where it is most likely to fail.
            trust = Trust::Guess;
        } else if first.role == Role::Blurred
            || face_value::differs_in_the_last_digit(first, &hit.polynomial)
        {
            if trust == Trust::Guess {
                return Ok(Retested::Doubtful);
            }
            let note = format!("The guess for {} does not give its last digits.", first.name);
            if !self.notes.contains(&note) {
                self.notes.push(note);
            }
            trust = Trust::Guess;
        } else if trust == Trust::Strong && evidence.precision.0 >= CONFIRMATION * hit.searched.0 {
            trust = Trust::Confirmed;
        }
        let from_library = operands().any(|operand| operand.role == Role::Library);
        let rank = hit.rivals + if from_library { AFTER_CLOSED_FORMS } else { 0.0 };
        self.record_hit(hit, evidence, trust, rank);
        Ok(if trust == Trust::Guess { Retested::Doubtful } else { Retested::Relation })
    }

    /// Adds a hit as an answer, in the form that its search wrote, if it wrote one.
    pub(crate) fn record_hit(&mut self, hit: &Hit, evidence: Evidence, trust: Trust, rank: f64) {
        let before = self.found.len();
        self.record(&hit.members, &hit.polynomial, evidence, trust, rank);
        let operands = || hit.members.iter().map(|&member| &self.operands[member]);
        let (Some(found), Some(form)) = (self.found.get_mut(before), &hit.written) else { return };
        let Some(input) = operands().find(|operand| operand.is_input()) else { return };
        found.finding.equation = Equation { left: input.shown(), right: form.clone() };
        if hit.polynomial.shape().monomial_count(hit.members.len()) > MAX_VALIDATED_MONOMIALS {
            let named =
                operands().filter_map(|it| Some((it.name.as_str(), it.constant()?.formula())));
            let whole = Constant::of(form.substituted(&Vec::from_iter(named))).ok();
            let pair = input.constant().cloned().zip(whole).filter(|(input, whole)| input != whole);
            let equal = Polynomial::of([(1, [1, 0]), (-1, [0, 1])]).ok();
            found.finding.statement = pair
                .zip(equal)
                .and_then(|(pair, equal)| Statement::on(&<[_; 2]>::from(pair), equal));
        }
    }

    fn constants(&self, hit: &Hit) -> impl Iterator<Item = &Constant> {
        hit.members.iter().filter_map(|&member| self.operands[member].constant())
    }

    fn disguise(&self, hit: &Hit) -> Bits {
        let each = self.constants(hit).map(|constant| constant.formula().disguise(&self.budget).0);
        Bits(each.fold(0, u32::saturating_add))
    }

    /// The values and the evidence at the highest precision reached, or at the first that refutes.
    pub(crate) fn deepest_evidence(&mut self, hit: &Hit) -> Result<(Vec<Ball>, Evidence), Error> {
        let wanted = THOROUGH.0.max((CONFIRMATION + 1) * hit.searched.0);
        let wanted = wanted.saturating_add(self.disguise(hit).0);
        // Digits far beyond those of the shortest decimal test nothing.
        let decimals = self.constants(hit).filter_map(Constant::digits);
        let useful = decimals.map(|(_, decimal)| 2 * decimal.digits().to_bits().0 + 64);
        let mut steps = effort::steps(hit.searched, Bits(useful.fold(wanted, u32::min)));
        loop {
            let values: Vec<Ball> =
                hit.members.iter().map(|&m| self.operands[m].value.clone()).collect();
            let evidence = hit.polynomial.judge(&values);
            let Some(bits) = steps.next().filter(|_| evidence.holds) else {
                return Ok((values, evidence));
            };
            match hit.members.iter().try_for_each(|&m| self.operands[m].refine(bits, &self.budget))
            {
                Ok(()) => {}
                Err(ramanujan_constants::Error::OverBudget) => return Ok((values, evidence)),
                Err(error) => return Err(error.into()),
            }
        }
    }

    /// A false relation that chance cannot explain may point to a slip in the input.
    fn mention_near_miss(&mut self, hit: &Hit, precision: Bits) {
        const LEAD: &str = "A near miss:";
        let is_remarkable = f64::from(precision.0) - hit.rivals > chance::STRONG;
        if is_remarkable && !self.notes.iter().any(|note| note.starts_with(LEAD)) {
            let (_, equation) = self.written(&hit.members, &hit.polynomial);
            self.notes.push(format!("{LEAD} {equation} is false after {}.", precision.to_digits()));
        }
    }

    /// A relation on the names of its operands, and its equation, solved for an input if possible.
    fn written(&self, members: &[usize], polynomial: &Polynomial) -> (Statement, Equation) {
        let operands = || members.iter().map(|&member| &self.operands[member]);
        let shown =
            Statement::new(operands().map(|o| o.name.clone()).collect(), polynomial.clone());
        let tree = |name: &String| operands().find(|o| o.name == *name).map(Operand::shown);
        let trees = Vec::from_iter(shown.keys().iter().filter_map(tree));
        let solved = operands().filter(|operand| operand.is_input()).filter_map(|input| {
            let variable = shown.keys().iter().position(|name| *name == input.name)?;
            let right = solve::solve(shown.polynomial(), variable, &trees, &input.value)?;
            Some((shown.polynomial().order_in(variable), Equation { left: input.shown(), right }))
        });
        let best = solved.min_by_key(|(order, equation)| (*order, equation.to_string().len()));
        let equation = best.map_or_else(|| shown.polynomial().as_equation(&trees), |best| best.1);
        (shown, equation)
    }

    /// Adds an answer, unless it is there already.
    pub(crate) fn record(
        &mut self,
        members: &[usize],
        polynomial: &Polynomial,
        evidence: Evidence,
        trust: Trust,
        rank: f64,
    ) {
        let (shown, equation) = self.written(members, polynomial);
        let has_it = |found: &Ranked| found.finding.shown == shown && found.finding.trust >= trust;
        if self.found.iter().any(has_it) {
            return;
        }

        let operands: Vec<_> = members.iter().map(|&member| &self.operands[member]).collect();
        let inputs = operands.iter().filter(|operand| operand.is_input());
        let keys: Vec<String> = operands.iter().map(|operand| operand.key.clone()).collect();
        let is_claim =
            trust != Trust::Exact && keys.iter().collect::<HashSet<_>>().len() == keys.len();
        let statement = is_claim.then(|| Statement::new(keys, polynomial.clone()));
        self.found.push(Ranked {
            inputs: inputs.map(|input| input.name.clone()).collect(),
            finding: Finding { shown, equation, statement, evidence, trust },
            rank,
        });
    }
}
