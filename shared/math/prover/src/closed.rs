//! Finding the closed form of a fraction or a sum: the search solves for an unknown that equals it.

use ramanujan_algebra::{Polynomial, RationalFunction};
use ramanujan_checker::{Atom, Quotient, Reader, Refusal, Value};
use ramanujan_constants::Budget;
use ramanujan_formulas::{Equation, Formula};
use ramanujan_numbers::Bits;
use rug::Rational;

use crate::memo::Memo;
use crate::search::{self, Reach, certify, searches};
use crate::{Proof, Unproved, print, value};

/// The value without the factors that its two parts share, if they are polynomials in one fraction.
fn cancelled(value: &Quotient) -> Option<Quotient> {
    let atom = value.bottom.atoms().find(|atom| atom.as_fraction().is_some())?;
    let polynomial = |part: &Value| {
        let mut coefficients = Vec::new();
        for (power, coefficient) in part.collect(|other| other == atom) {
            let power = power.get(atom).map_or(Some(0), |k| k.numer().to_usize())?;
            coefficients.resize(coefficients.len().max(power + 1), Rational::new());
            coefficients[power] = coefficient.as_rational()?;
        }
        Some(Polynomial::cleared(&coefficients))
    };
    let ((top, over), (bottom, under)) = (polynomial(&value.top)?, polynomial(&value.bottom)?);
    let degree = bottom.degree();
    let lowest = RationalFunction::lowest(top.scaled(&under), bottom.scaled(&over))?;
    let [top, bottom] =
        lowest.parts().map(|p| p.map(|c| Value::number(c)).value(&Value::power(atom.clone(), 1)));
    let is_shorter = lowest.denominator().degree() < degree;
    is_shorter.then_some(Quotient { top, bottom, is_sure: true })
}

/// The best closed form that the searches give for the value of a formula, with its proof.
fn best_form(formula: &Formula, value: &Quotient, memo: &Memo) -> Option<(Formula, Proof)> {
    let (reader, unknown) = (memo.reader, Atom::Named("x"));
    let goal = reader.subtract(&Value::power(unknown.clone(), 1).into(), value).ok()?.top;
    let mut closed =
        Vec::from_iter(searches(memo, goal, Reach::ClosedForms).filter_map(|search| {
            Some((print::closed_form(reader, &search.goal, &unknown).ok()?, search))
        }));
    // A series that is only written another way has no closed form.
    closed.retain(|(right, _)| {
        !right.has_fraction() && (formula.has_fraction() || !right.has_series())
    });
    // A form in named constants is better than one in series, and then a short one is.
    closed.sort_by_cached_key(|(right, _)| (right.has_series(), print::brevity(right).0));
    closed.into_iter().find_map(|(right, search)| {
        // The same steps serve, unless the checker reads the printed form as other atoms.
        let equation = Equation { left: formula.clone(), right };
        let again = |_| certify(memo, &equation, Reach::ClosedForms);
        let certificate = search.certificate(&equation).or_else(again).ok()?;
        Some((equation.right.substituted(&[]), Proof::of(certificate)))
    })
}

/// Finds a closed form for a formula in continued fractions and sums, and proves it.
pub fn closed_form_of(formula: &Formula, budget: &Budget) -> Result<(Formula, Proof), Unproved> {
    value(formula, Bits(16), &Budget::seconds(1.0))?;
    let (memo, whole) = (Memo::new(Reader(budget), None), Reader(budget).meaning(formula)?);
    let found =
        cancelled(&whole).iter().chain([&whole]).find_map(|value| best_form(formula, value, &memo));
    found.ok_or_else(|| match budget.multiply(1e4, 64) {
        Err(error) => Refusal::from(error).into(),
        Ok(()) if formula.has_fraction() => Unproved::Unreached(search::NO_METHOD.into()),
        Ok(()) => Unproved::Unreached(search::NO_SUM.into()),
    })
}
