//! Asking the prover for the closed form of a fraction.

use ramanujan_constants::{Budget, Constant, stand_in};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_relations::{Polynomial, Statement};

use crate::hit::Hit;
use crate::retest::MAX_VALIDATED_MONOMIALS;
use crate::session::Session;
use crate::{Error, Trust};

/// The most work for the prover. It takes milliseconds for nearly all that it can prove.
const SECONDS: f64 = 2.0;
/// A closed form in more constants, the fraction included, is kept whole as one constant. Such a
/// form has radicals that depend on one another, and more monomials than the validator can search.
const MOST_CONSTANTS: usize = 3;

/// The relation that `subject` is `form`, in which there is no fraction, and the constants of that form.
pub fn closed_form(subject: &Constant, form: &Formula) -> Option<(Statement, Vec<Constant>)> {
    // The subject itself would be multiplied out if it were compound.
    let (mut constants, mut polynomial) =
        Polynomial::of_equation(&Equation { left: stand_in(), right: form.clone() })?;
    if constants.len() > MOST_CONSTANTS
        || polynomial.shape().monomial_count(constants.len()) > MAX_VALIDATED_MONOMIALS
    {
        constants.splice(1.., [Constant::of(form.clone()).ok()?]);
        polynomial = Polynomial::of([(1, [1, 0]), (-1, [0, 1])]).ok()?;
    }
    *constants.first_mut()? = subject.clone();
    Some((Statement::on(&constants, polynomial)?, constants.split_off(1)))
}

impl Session<'_> {
    /// Records the closed form that the prover finds for an input. True if it finds one.
    pub(crate) fn by_proof(&mut self, input: usize) -> Result<bool, Error> {
        let constant = &self.query.inputs[input].constant;
        if !constant.formula().has_fraction() || constant.is_measured() {
            return Ok(false);
        }
        let Ok((form, proof)) =
            ramanujan_prover::closed_form_of(constant.formula(), &Budget::seconds(SECONDS))
        else {
            return Ok(false);
        };
        let Some((statement, others)) = closed_form(constant, &form) else { return Ok(false) };
        if !statement.polynomial().shape().fits(self.query.limit()) {
            return Ok(false);
        }
        let mut members = Vec::new();
        for key in statement.keys() {
            members.push(match others.iter().find(|other| other.key() == key) {
                None => input,
                Some(other) => match self.operand_for(other, 0, None) {
                    Err(Error::Constant(_)) => return Ok(false),
                    operand => operand?,
                },
            });
        }
        let (polynomial, name) =
            (statement.polynomial().clone(), self.operands[input].name.clone());
        let hit =
            Hit { written: Some(form), ..Hit::new(members, polynomial, 0.0, crate::plan::BROAD) };
        let (_, evidence) = self.deepest_evidence(&hit)?;
        if evidence.holds {
            self.record_hit(&hit, evidence, Trust::Confirmed, 0.0);
            self.notes.push(format!(
                "The closed form of {name} is proved ({}): `ramanujan prove` gives the steps.",
                proof.method
            ));
        }
        Ok(evidence.holds)
    }
}
