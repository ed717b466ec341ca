//! Families of continued fractions: a template, and a range of integers for each parameter.
//!
//! Members are numbered, never listed. The last parameter varies fastest.

use std::ops::RangeInclusive;

use ramanujan_formulas::{Error as Malformed, Formula, excerpt};
use ramanujan_numbers::{Ball, Bits};

use crate::limits::MAX_DEGREE;
use crate::{Budget, CTransform, Class, Constant, Error, Gcf};

/// Why a member of a family is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Dropped {
    /// It divides by zero at every index, or is past a limit.
    Undefined,
    /// It has no limit.
    Divergent,
    /// Its limit is rational.
    Rational,
    /// It would take too long to reach the precision.
    TooSlow,
}

/// A member that is worth keeping.
#[derive(Debug, Clone)]
pub struct Member {
    /// The C-transform.
    pub constant: Constant,
    /// Its limit.
    pub value: Ball,
}

impl Member {
    /// Evaluates a C-transform to `bits`, or tells why it is of no use.
    pub fn evaluate(constant: Constant, bits: Bits, budget: &Budget) -> Result<Self, Dropped> {
        let reason = |error| match error {
            Error::Divergent { .. } => Dropped::Divergent,
            Error::TooSlow(_) | Error::OverBudget => Dropped::TooSlow,
            _ => Dropped::Undefined,
        };
        let value = constant.evaluate(bits, budget).map_err(reason)?;
        if constant.rational_near(&value, budget).map_err(reason)?.is_some() {
            return Err(Dropped::Rational);
        }
        if value.accuracy() < bits { Err(Dropped::TooSlow) } else { Ok(Self { constant, value }) }
    }
}

/// The fractions that a template gives.
#[derive(Debug, Clone)]
pub struct Family {
    template: Formula,
    parameters: Vec<(String, RangeInclusive<i64>)>,
    size: u64,
}

fn width(range: &RangeInclusive<i64>) -> u64 {
    range.end().abs_diff(*range.start()).saturating_add(1)
}

impl Family {
    /// The family of `template`, such as `C[(a*n + b)/(n + c)]`. A parameter that is not among
    /// `ranges` runs over `otherwise`.
    pub fn new(
        template: &str,
        ranges: &[(String, RangeInclusive<i64>)],
        otherwise: Option<RangeInclusive<i64>>,
    ) -> Result<Self, Error> {
        Self::of(Formula::parse_template(template)?, ranges, otherwise)
    }

    fn of(
        template: Formula,
        ranges: &[(String, RangeInclusive<i64>)],
        otherwise: Option<RangeInclusive<i64>>,
    ) -> Result<Self, Error> {
        let names = Vec::from_iter(template.parameters().into_iter().map(str::to_owned));
        if let Some((name, _)) = ranges.iter().find(|(name, _)| !names.contains(name)) {
            let name = excerpt(name);
            return Err(Error::Syntax(format!("the template has no parameter `{name}`")));
        }
        let mut parameters = Vec::new();
        for name in names {
            let shown = excerpt(&name);
            // A missing `*` would otherwise turn `a*n` into one parameter without a word.
            if name.len() > 1 && name.ends_with('n') && !ranges.iter().any(|range| range.0 == name)
            {
                let factor = excerpt(&name[..name.len() - 1]);
                return Err(Error::Syntax(format!(
                    "write `{shown}` as {factor}*n, or give it a range"
                )));
            }
            let own = ranges.iter().rfind(|(known, _)| *known == name).map(|(_, range)| range);
            match own.or(otherwise.as_ref()) {
                Some(range) if !range.is_empty() => parameters.push((name, range.clone())),
                Some(_) => return Err(Error::Syntax(format!("the range of `{shown}` is empty"))),
                None => return Err(Error::Syntax(format!("the parameter `{shown}` has no range"))),
            }
        }
        let size =
            parameters.iter().try_fold(1u64, |size, (_, range)| size.checked_mul(width(range)));
        let too_many = Error::past("the size of the family", u64::MAX);
        let family = Self { template, parameters, size: size.ok_or(too_many)? };
        // Some faults of a template, such as a function in it, show in every member.
        let ones = Vec::from_iter(family.parameters.iter().map(|(name, _)| (name.as_str(), 1)));
        match family.template.member("n", &ones) {
            Err(error @ (Malformed::Syntax(_) | Malformed::Limit(..)))
                if family.fraction(family.size - 1).is_err() =>
            {
                Err(error.into())
            }
            _ => Ok(family),
        }
    }

    /// Every `C[p(n)/q(n)]` whose polynomials have at most this degree, and coefficients of at
    /// most this size.
    pub fn bounded(degree: usize, size: u32) -> Result<Self, Error> {
        if degree > MAX_DEGREE {
            return Err(Error::past("the degree of the fraction", MAX_DEGREE as u64));
        }
        let sum = |letter| {
            let term =
                |k| Formula::Variable(format!("{letter}{k}")) * Formula::variable("n").raised(k);
            (1..=degree).map(term).fold(term(0), |sum, term| sum + term)
        };
        let size = i64::from(size);
        // Negating both polynomials gives the same fraction, so one coefficient needs no sign.
        let ranges = [(format!("q{degree}"), 0..=size)];
        Self::of(Formula::Template(vec![sum('p') / sum('q')]), &ranges, Some(-size..=size))
    }

    /// How many members it has, those that will be dropped included.
    pub fn size(&self) -> u64 {
        self.size
    }

    /// The member with this number as a convergent C-transform, past any zeros and poles.
    pub fn member(&self, number: u64) -> Result<Constant, Dropped> {
        let fraction = self.fraction(number).map_err(|_| Dropped::Undefined)?;
        match fraction.convergence().class() {
            Class::Finite => Err(Dropped::Rational),
            Class::Divergent => Err(Dropped::Divergent),
            _ => Ok(fraction.into()),
        }
    }

    fn fraction(&self, mut number: u64) -> Result<CTransform, Error> {
        let mut values = Vec::with_capacity(self.parameters.len());
        for (name, range) in self.parameters.iter().rev() {
            values
                .push((name.as_str(), range.start().wrapping_add_unsigned(number % width(range))));
            number /= width(range);
        }
        let term = |at: usize| self.template.children()[at].term("n", &values);
        if self.template.children().len() == 2 {
            return Gcf { a: term(0)?, b: term(1)? }.to_transform();
        }
        let fraction = CTransform::of(term(0)?)?;
        Ok(fraction.past_singularities()?.map_or(fraction, |(_, past)| past))
    }
}
