//! Special functions of inexact numbers.
//!
//! A series asks for its arguments several times, and for more bits each time. If they hold series
//! themselves, the work would multiply at each level. So those are evaluated once, and numbers are
//! written in their place.

use ramanujan_formulas::Function::{ClCos, ClSin, Clausen, ZetaDerivative};
use ramanujan_formulas::{Formula, formula};
use ramanujan_numbers::{Ball, Bits};
use rug::{Float, Integer};

use super::function::is_series;
use crate::error::blame;
use crate::{Budget, Error, Evaluate, series};

/// Over a change of less than 2 to this power, a function with no pole nearby is a parabola.
const NARROW_EXPONENT: i32 = -16;

fn exactly(number: &Float) -> Formula {
    let (mantissa, exponent) = number.to_integer_exp().unwrap_or_default();
    let zeros = mantissa.find_one(0).unwrap_or(0);
    let power = Formula::number(Integer::from(exponent) + zeros);
    Formula::linear([(mantissa >> zeros, Some(Formula::number(2).pow(power)))])
}

/// An expression that stands for every number in the ball.
fn anywhere_in(ball: &Ball) -> Formula {
    // The decimal stands for every number within 1 of zero.
    formula("m + r*0....", &[("m", &exactly(ball.mid())), ("r", &exactly(ball.rad()))])
}

/// The function with parts of its arguments replaced.
fn within(special: &Formula, by: &mut dyn FnMut(&Formula) -> Option<Formula>) -> Formula {
    special.map(&mut |argument| argument.replaced(by))
}

fn is_narrow(ball: &Ball) -> bool {
    ball.rad().get_exp().is_none_or(|exponent| exponent <= NARROW_EXPONENT)
        && ball.accuracy().0 >= NARROW_EXPONENT.unsigned_abs()
}

/// A special function, and the values of some of the parts of its arguments.
struct Split<'a> {
    special: &'a Formula,
    parts: Vec<(Formula, Ball)>,
    bits: Bits,
    budget: &'a Budget,
}

impl<'a> Split<'a> {
    fn new(
        special: &'a Formula,
        is_part: &dyn Fn(&Formula) -> bool,
        bits: Bits,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let mut found = Vec::new();
        within(special, &mut |part| {
            let part = is_part(part).then_some(part)?;
            if !found.contains(part) {
                found.push(part.clone());
            }
            Some(part.clone())
        });
        let parts = found.into_iter().map(|part| part.once(bits, budget).map(|ball| (part, ball)));
        Ok(Self { special, parts: parts.collect::<Result<_, _>>()?, bits, budget })
    }

    /// The value with a `number` in place of each part, which is told the part's position and value.
    fn with(&self, number: &dyn Fn(usize, &Ball) -> Formula) -> Result<Ball, Error> {
        let special = within(self.special, &mut |part| {
            let at = self.parts.iter().position(|(known, _)| known == part)?;
            Some(number(at, &self.parts[at].1))
        });
        series::value(&special, self.bits, self.budget).map_err(|error| blame(self.special, error))
    }

    /// The value at the midpoints, give or take twice what moving each part to either end changes.
    /// None if they are too wide for that.
    fn sampled(&self) -> Result<Option<Ball>, Error> {
        if !self.parts.iter().all(|(_, ball)| is_narrow(ball)) {
            return Ok(None);
        }
        let centre = self.with(&|_, ball| exactly(ball.mid()))?;
        let mut value = centre.clone();
        let inexact = self.parts.iter().enumerate().filter(|(_, part)| !part.1.rad().is_zero());
        for (moved, (_, ball)) in inexact {
            let (low, high) = ball.bounds();
            let at_end = |end: &Float| {
                self.with(&|at, ball| exactly(if at == moved { end } else { ball.mid() }))
            };
            let seen = at_end(&low)?.hull(&at_end(&high)?).hull(&centre);
            value = value.widened(&(seen.rad().clone() << 1u32));
        }
        let is_steady =
            value.rad().is_zero() || value.accuracy().0 >= NARROW_EXPONENT.unsigned_abs();
        Ok(is_steady.then_some(value))
    }

    fn value(&self) -> Result<Ball, Error> {
        if self.parts.is_empty() {
            return series::value(self.special, self.bits, self.budget);
        }
        match self.sampled() {
            Ok(Some(value)) => Ok(value),
            Ok(None) | Err(Error::Undefined { .. }) => self.with(&|_, ball| match ball.rad() {
                radius if radius.is_zero() => exactly(ball.mid()),
                _ => anywhere_in(ball),
            }),
            Err(error) => Err(error),
        }
    }
}

/// The value from one pass at this working precision.
pub(super) fn once(special: &Formula, bits: Bits, budget: &Budget) -> Result<Ball, Error> {
    let is_special = |part: &Formula| is_series(part) && !part.has_variable();
    let is_decimal = |part: &Formula| matches!(part, Formula::Decimal(_));
    let split = Split::new(special, &is_special, bits, budget)?;
    let sampled = || {
        (split.parts.is_empty() && special.parts().any(is_decimal)).then_some(())?;
        Split::new(special, &is_decimal, bits, budget).ok()?.sampled().ok()?
    };
    // The terms of these cancel, and would keep the whole error of a decimal.
    let cancels = matches!(special, Formula::Call(Clausen | ClCos | ClSin | ZetaDerivative, _));
    match cancels.then(sampled).flatten().map_or_else(|| split.value(), Ok) {
        // The formulas for the edges of a domain need exact arguments.
        Err(error @ Error::TooSlow(_)) => sampled().ok_or(error),
        outcome => outcome,
    }
}
