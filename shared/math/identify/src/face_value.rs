//! Inputs that need no search: integers, short fractions, zero, and named constants by name.

use ramanujan_constants::{Constant, Evaluate};
use ramanujan_numbers::Bits;
use ramanujan_relations::{Evidence, Polynomial};
use rug::Rational;

use crate::effort::THOROUGH;
use crate::hit::Hit;
use crate::operand::{Operand, Role};
use crate::plan::BROAD;
use crate::session::{Retested, Session};
use crate::{Error, Trust, last_digit};

/// A decimal such as `2.7` or `0.0625` is meant exactly, while `0.333` and `0.93301` are the
/// first digits of something. These are the largest numerator and denominator of the first kind.
const PLAIN_NUMERATOR: u32 = 99_999;
const PLAIN_DENOMINATOR: u32 = 16;

/// Exact answers come before all others.
const FIRST: f64 = -1.0;

fn equal_to(value: &Rational) -> Result<Polynomial, Error> {
    Ok(Polynomial::of([(value.denom().clone(), [1]), (-value.numer().clone(), [0])])?)
}

/// Whether `polynomial` makes a decimal a rational number that has another last digit.
pub(crate) fn differs_in_the_last_digit(operand: &Operand, polynomial: &Polynomial) -> bool {
    let (Some(constant), [above, below]) = (operand.constant(), polynomial.terms()) else {
        return false;
    };
    let value = -Rational::from((&below.coefficient, &above.coefficient));
    above.exponents == [1] && last_digit::excludes(constant, &value, &value)
}

impl Session<'_> {
    /// Adds an answer that holds to this precision, and that no search has to rank.
    fn read_off(
        &mut self,
        members: &[usize],
        polynomial: Polynomial,
        precision: Bits,
        trust: Trust,
    ) {
        let roi = f64::from(precision.0) / polynomial.cost() as f64;
        self.record(members, &polynomial, Evidence { holds: true, precision, roi }, trust, FIRST);
    }

    /// Answers what can be read off an input. True if there is nothing more to say about it.
    pub(crate) fn take_at_face_value(&mut self, input: usize) -> Result<bool, Error> {
        let constant = &self.query.inputs[input].constant;
        let operand = &self.operands[input];
        let accuracy = operand.value.accuracy().min(THOROUGH);
        let exact = match last_digit::face_value(constant) {
            Some(value) => {
                let is_whole = value.is_integer() && (*operand.value.rad() < 2 || value.is_zero());
                let is_plain = *value.denom() <= PLAIN_DENOMINATOR
                    && *value.numer().as_abs() <= PLAIN_NUMERATOR;
                (is_whole || is_plain).then_some((value, accuracy))
            }
            None => constant.formula().exact(&self.budget)?.map(|value| (value, THOROUGH)),
        };
        if let Some((value, precision)) = exact {
            self.read_off(&[input], equal_to(&value)?, precision, Trust::Exact);
            return Ok(true);
        }
        if operand.value.contains_zero() && self.is_zero(input, constant)? {
            return Ok(true);
        }
        if constant.as_named().is_some() {
            let (name, role) = (constant.key().into(), Role::Candidate(0));
            let itself = Operand::new(name, constant, role, THOROUGH, &self.budget)?;
            let (precision, itself) = (itself.value.accuracy().min(THOROUGH), self.add(itself));
            let polynomial = Polynomial::of([(1, [1, 0]), (-1, [0, 1])])?;
            self.read_off(&[input, itself], polynomial, precision, Trust::Exact);
        } else if !constant.is_measured()
            && let Some(value) = constant.rational(&self.budget)?.filter(|value| !value.is_zero())
        {
            let polynomial = equal_to(&value)?;
            let searched = BROAD.max(Bits(polynomial.cost() as u32));
            let hit = Hit::new(vec![input], polynomial, 0.0, searched);
            return Ok(self.retest(&hit)? != Retested::Refuted);
        }
        Ok(false)
    }

    /// Whether an input still cannot be told from zero at a much higher precision.
    fn is_zero(&mut self, input: usize, constant: &Constant) -> Result<bool, Error> {
        let bits = Bits(THOROUGH.0 + constant.formula().disguise(&self.budget).0);
        let operand = &mut self.operands[input];
        operand.refine(bits, &self.budget)?;
        if !operand.value.contains_zero() {
            return Ok(false);
        }
        let places =
            operand.value.rad().get_exp().map_or(bits.0, |exponent| (-exponent).max(0) as u32);
        if constant.is_measured() || places < bits.0 / 2 {
            self.notes.push(format!("Not one significant digit of {} is certain.", operand.name));
        } else {
            self.read_off(&[input], equal_to(&Rational::new())?, Bits(places), Trust::Confirmed);
            // Zero supports no claim: the validator weighs a residual against the size of the terms.
            self.found.last_mut().into_iter().for_each(|found| found.finding.statement = None);
        }
        Ok(true)
    }
}
