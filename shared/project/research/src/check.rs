//! Whether an equation holds.

use std::time::Duration;

use ramanujan_constants::Error::{OverBudget, TooSlow};
use ramanujan_constants::limits::MAX_DIGITS;
use ramanujan_constants::{Budget, Constant, Evaluate};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_identify::effort::{self, THOROUGH};
use ramanujan_identify::last_digit;
use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_relations::{Evidence, Polynomial, RelationId, Statement};
use rug::Float;
use serde::Serialize;

use crate::Error;

/// Most false equations fail at this precision.
const FIRST_LOOK: Bits = Bits(210);
/// Evaluated beyond the digits asked, so that the equation is seen to hold to all of them.
const SPARE_BITS: u32 = 32;
/// Both sides are shown to this many digits, or further if they part only later.
const SHOWN: Digits = Digits(30);
/// Sides that differ are shown to this many digits past those that agree.
const PAST_THE_PARTING: u32 = 5;

/// What a test of an equation shows.
#[derive(Debug, Clone, Serialize, schemars::JsonSchema)]
pub struct Checked {
    /// The equation as it was understood.
    pub equation: String,
    /// Whether the sides agree as far as their digits tell. A "no" is certain.
    pub holds: bool,
    /// The bits to which it holds, or at which it fails.
    pub precision_bits: Bits,
    /// The Return on Investment, if the equation is a polynomial relation and no identity.
    pub roi: Option<f64>,
    /// `stored`, `implied` or `new`, if it holds and a project was asked.
    pub library: Option<&'static str>,
    /// The stored relations that it is, or follows from.
    pub sources: Vec<RelationId>,
    /// The leading digits of the left side.
    pub left: String,
    /// The leading digits of the right side.
    pub right: String,
    /// What limits the answer.
    pub note: Option<String>,
    /// The equation as a polynomial relation.
    #[serde(skip)]
    pub statement: Option<Statement>,
}

/// Both sides at one precision.
struct Sides {
    left: Ball,
    right: Ball,
    asked: Bits,
}

impl Sides {
    fn of(equation: &Equation, asked: Bits, budget: &Budget) -> Result<Self, Error> {
        let left = equation.left.evaluate(asked, budget)?;
        Ok(Self { left, right: equation.right.evaluate(asked, budget)?, asked })
    }

    /// The difference against the larger side, or against 1 where both may be zero.
    fn evidence(&self) -> Evidence {
        let difference = &self.left - &self.right;
        let sides = [&self.left, &self.right].into_iter().filter(|side| !side.contains_zero());
        let size = sides.map(|side| side.mid().clone().abs()).reduce(|a, b| a.max(&b));
        let size = size.unwrap_or_else(|| Float::with_val(1, 1));
        if difference.mid().is_zero() && difference.rad().is_zero() {
            return Evidence { holds: true, precision: self.asked, roi: 0.0 };
        }
        // Sides can come with more bits than were asked, and part only there.
        let cap = if difference.contains_zero() { self.asked } else { Bits(u32::MAX) };
        Evidence::weigh(difference.mid(), difference.rad(), &size, cap, 1)
    }

    /// The same sides, with more bits if they differ and the size of the difference is not yet known.
    fn sharpened(self, equation: &Equation, budget: &Budget) -> Self {
        let evidence = self.evidence();
        if evidence.holds || (&self.left - &self.right).accuracy().0 >= SPARE_BITS {
            return self;
        }
        let bits = Bits(self.asked.max(evidence.precision).0 + 2 * SPARE_BITS);
        Self::of(equation, bits, budget).unwrap_or(self)
    }
}

/// How well the equation holds with its denominators cleared.
fn as_relation(
    constants: &[Constant],
    polynomial: &Polynomial,
    bits: Bits,
    budget: &Budget,
) -> Option<Evidence> {
    let values = constants.iter().map(|constant| constant.evaluate(bits, budget).ok());
    let values: Vec<Ball> = values.collect::<Option<_>>()?;
    let usable = !values.is_empty() && !values.iter().any(Ball::contains_zero);
    usable.then(|| polynomial.judge(&values))
}

/// Tests an equation to `digits`: by default to 1,000, and further if its numbers are long, huge or
/// tiny. If the work allowed by `time` runs out first, the answer says how far the test got.
pub fn check(
    equation: &str,
    digits: Option<Digits>,
    time: Option<Duration>,
) -> Result<Checked, Error> {
    if let Some(digits) = digits.filter(|digits| !(1..=MAX_DIGITS.0).contains(&digits.0)) {
        return Err(Error::Invalid(format!(
            "an equation is tested to 1 to {MAX_DIGITS}, not {}",
            digits.0
        )));
    }
    let equation = Equation::parse(equation)?;
    let budget = effort::budget(time);
    let relation = Polynomial::of_equation(&equation);
    // Sides that differ by a rational number are unequal, however small that number is. They are
    // followed until they part, whatever digits were asked.
    let are_unequal = relation.as_ref().is_some_and(|(_, terms)| terms.used().is_empty());
    let asked = digits.filter(|_| !are_unequal).map(Digits::to_bits);
    let wanted = asked.unwrap_or_else(|| default_precision(&equation, &budget));
    let mut steps = effort::steps(FIRST_LOOK, Bits(wanted.0 + SPARE_BITS));
    let mut sides = Sides::of(&equation, steps.next().unwrap_or(FIRST_LOOK), &budget)?;
    let mut note = None;
    for bits in steps {
        if !sides.evidence().holds {
            break;
        }
        match Sides::of(&equation, bits, &budget) {
            Ok(deeper) => sides = deeper,
            Err(Error::Constant(OverBudget | TooSlow(_))) => {
                note = Some("More digits would take more work than is allowed.");
                break;
            }
            Err(error) => return Err(error),
        }
    }

    let sides = sides.sharpened(&equation, &budget);
    let direct = sides.evidence();
    let as_relation =
        relation.as_ref().and_then(|(on, terms)| as_relation(on, terms, sides.asked, &budget));
    let as_relation = as_relation.filter(|evidence| evidence.holds == direct.holds);
    let holds = direct.holds && !are_unequal && !misses_a_last_digit(&equation, &sides, &budget);
    // The terms of the relation may be far smaller than the sides, as in 1 + exp(-100) = 1.
    let precision = as_relation.filter(|_| holds).unwrap_or(direct).precision;
    if are_unequal && direct.holds {
        note = Some(
            "The sides part only beyond the digits that can be had, but exact arithmetic shows that they differ.",
        );
    }
    if holds && note.is_none() && precision < Bits(wanted.min(THOROUGH).0 / 2) {
        note = Some("Its numbers have no more digits to test it with.");
    }
    let is_computed = !equation.left.is_measured() && !equation.right.is_measured();
    if holds && is_computed && digits.is_none() && direct.precision.0 + THOROUGH.0 < wanted.0 {
        note = Some(
            "It has parts so small that the sides may still differ, beyond the digits that can be had.",
        );
    }
    let notes: Vec<_> = equation.remarks().into_iter().chain(note.map(str::to_owned)).collect();
    let roi = as_relation.map(|evidence| (evidence.roi * 10.0).floor() / 10.0);
    let parting = if holds { 0 } else { direct.precision.to_digits().0 + PAST_THE_PARTING };
    let length = SHOWN.max(Digits(parting));
    Ok(Checked {
        equation: equation.to_string(),
        holds,
        precision_bits: precision,
        roi,
        library: None,
        sources: Vec::new(),
        left: shown(&equation.left, &sides.left, length, &budget),
        right: shown(&equation.right, &sides.right, length, &budget),
        note: Some(notes.join(" ")).filter(|note| !note.is_empty()),
        statement: relation.and_then(|(on, terms)| Statement::on(&on, terms)),
    })
}

/// The leading digits of a side. A decimal keeps those that were typed.
fn shown(side: &Formula, value: &Ball, length: Digits, budget: &Budget) -> String {
    let decimal = Constant::of(side.clone()).ok().filter(|side| side.digits().is_some());
    let typed = decimal.and_then(|decimal| decimal.expansion(length, budget).ok());
    typed.map_or_else(|| value.decimal(length), |(digits, _)| digits).text
}

/// Whether one side is a decimal that the other does not give, rounded or cut off. Of two decimals,
/// either may be the one that is taken as it stands.
fn misses_a_last_digit(equation: &Equation, sides: &Sides, budget: &Budget) -> bool {
    let [Ok(left), Ok(right)] =
        [&equation.left, &equation.right].map(|side| Constant::of(side.clone()))
    else {
        return false;
    };
    let misses = |decimal: &Constant, other: &Constant, value: &Ball| {
        decimal.digits()?;
        let exact = last_digit::face_value(other).or_else(|| other.formula().exact(budget).ok()?);
        let (low, high) = match exact {
            Some(exact) => (exact.clone(), exact),
            None => (value.bounds().0.to_rational()?, value.bounds().1.to_rational()?),
        };
        Some(last_digit::excludes(decimal, &low, &high))
    };
    let verdicts = [misses(&left, &right, &sides.right), misses(&right, &left, &sides.left)];
    verdicts.contains(&Some(true)) && !verdicts.contains(&Some(false))
}

fn default_precision(equation: &Equation, budget: &Budget) -> Bits {
    let sides = equation.sides();
    let disguise: u32 = sides.iter().map(|side| side.disguise(budget).0).sum();
    Bits(THOROUGH.0 + disguise)
}
