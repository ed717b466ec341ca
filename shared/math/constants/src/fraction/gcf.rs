//! Generalized continued fractions, and their conversion to C-transforms.

use std::f64::consts::LOG10_2;

use ramanujan_algebra::{Matrix, RationalFunction, content};
use ramanujan_formulas::{Formula, excerpt, within_limits};
use ramanujan_numbers::{Ball, Bits};
use rug::{Integer, Rational};

use super::convergent::log2;
use super::{CTransform, Convergent, Divergence, poles, zeros};
use crate::{Budget, Error};

/// `GCF[a, b]`, which is `a(0) + b(1)/(a(1) + b(2)/(a(2) + ...))`.
#[derive(Debug, Clone, PartialEq, Eq, Hash, derive_more::Display)]
#[display("{}", self.formula())]
pub struct Gcf {
    pub(crate) a: RationalFunction,
    pub(crate) b: RationalFunction,
}

impl Gcf {
    /// `GCF[a, b]`.
    #[doc(hidden)]
    pub fn of(a: &RationalFunction, b: &RationalFunction) -> Self {
        Self { a: a.clone(), b: b.clone() }
    }

    /// The partial denominators, and the partial numerators.
    #[doc(hidden)]
    pub fn terms(&self) -> [&RationalFunction; 2] {
        [&self.a, &self.b]
    }

    /// Its tree.
    #[doc(hidden)]
    pub fn formula(&self) -> Formula {
        Formula::Gcf(self.a.clone(), self.b.clone())
    }

    /// The same number, as a rational number or a Moebius transform of [`Self::to_transform`].
    #[doc(hidden)]
    pub fn in_its_transform(&self, budget: &Budget) -> Result<Formula, Error> {
        let end = zeros(&self.b)?.first().copied();
        let depth = end.map_or_else(|| self.regular_from(), Ok)?;
        [&self.a, &self.b].iter().try_for_each(|term| spend_on_head(term, 2 * depth, budget))?;
        if let Some(at) = self.first_pole()?.filter(|&at| end.is_none_or(|end| at < end)) {
            return Err(Error::Pole {
                fraction: self.to_string(),
                at,
                shifted: self.to_transform().ok().map(|shifted| shifted.to_string()),
            });
        }
        let a = |n| self.a.at(n).unwrap_or_default();
        let b = |n| self.b.at(n).unwrap_or_default();
        let Some(end) = end else {
            let (transform, start) = (self.to_transform()?, self.regular_from()?);
            return Ok(transform.formula().mapped(&head(start, a, b, &a(start))));
        };
        finite_value(end, a, b).map(Formula::number).ok_or_else(|| Error::Divergent {
            fraction: self.to_string(),
            reason: Divergence::Infinite,
        })
    }

    fn first_pole(&self) -> Result<Option<u64>, Error> {
        let at_zero = self.a.at(0).is_none().then_some(0);
        let poles = [poles(&self.a)?, poles(&self.b)?].concat();
        Ok(poles.into_iter().chain(at_zero).min())
    }

    /// The first index from which on no `a(n)` or `b(n + 1)` is zero or a pole.
    fn regular_from(&self) -> Result<u64, Error> {
        let of_a = [zeros(&self.a)?, poles(&self.a)?].concat();
        let at_zero = self.a.at(0).is_none_or(|a| a.is_zero()).then_some(0);
        let of_a = of_a.into_iter().chain(at_zero).map(|n| n + 1);
        let of_b = [zeros(&self.b)?, poles(&self.b)?].concat();
        Ok(of_a.chain(of_b).max().unwrap_or(0))
    }

    /// The C-transform of `b(n)/(a(n - 1) a(n))`, shifted past the zeros and poles of both.
    pub fn to_transform(&self) -> Result<CTransform, Error> {
        let before = self.a.shifted(-1);
        let f = RationalFunction::lowest(
            &(self.b.numerator() * before.denominator()) * self.a.denominator(),
            &(self.b.denominator() * before.numerator()) * self.a.numerator(),
        );
        let reason = "all its partial denominators are zero";
        let f = f.ok_or_else(|| Error::Undefined { expression: self.to_string(), reason })?;
        CTransform::of(within_limits(within_limits(f)?.shifted(self.regular_from()?))?)
    }

    /// Whether a partial numerator is zero, so that the value is rational.
    pub fn ends(&self) -> bool {
        zeros(&self.b).is_ok_and(|zeros| !zeros.is_empty())
    }

    /// About the most bits that can be had, unless it ends.
    pub(crate) fn available(&self) -> Option<Bits> {
        Some(self.to_transform().ok().filter(|_| !self.ends())?.available())
    }

    /// The fraction cut off after `b(depth)/a(depth)`, with its errors.
    pub fn at_depth(&self, depth: u64, budget: &Budget) -> Result<Convergent, Error> {
        const BITS: Bits = Bits(128);
        // This refuses poles, and charges for the first terms.
        self.in_its_transform(budget)?;
        if self.ends() {
            return Err(Error::Syntax(format!(
                "{self} ends, so it has a value and no depth to choose"
            )));
        }
        let (transform, start) = (self.to_transform()?, self.regular_from()?);
        if depth <= start {
            let message = format!("{self} has zero terms early on: choose a depth over {start}");
            return Err(Error::Syntax(message));
        }
        let a = |n| self.a.at(n).unwrap_or_default();
        let map = head(start, a, |n| self.b.at(n).unwrap_or_default(), &a(start));
        let determinant = Ball::from_integer(&map.determinant(), BITS);
        let [p, q, r, s] = map.four().each_ref().map(|entry| Ball::from_integer(entry, BITS));
        let bottom = |x: &Ball| &(&r * x) + &s;
        let inner = transform.at_depth(depth - start, budget)?;
        // The map multiplies the distance between two numbers by its determinant over their bottoms.
        let places = |other: &Ball| {
            let bottoms = log2(&bottom(&inner.value))? + log2(&bottom(other))?;
            Some((bottoms - log2(&determinant)?) * LOG10_2)
        };
        let before = match r.contains_zero() {
            true => Ok(inner.value.clone()),
            false => transform.at_depth(depth - start - 1, budget).map(|before| before.value),
        };
        let value = (&(&p * &inner.value) + &q).checked_div(&bottom(&inner.value));
        let (Some(value), Some(gain)) = (value, places(&transform.evaluate(BITS, budget)?)) else {
            let expression = excerpt(&format!("{self} at depth {depth}"));
            return Err(Error::Undefined { expression, reason: "it divides by zero" });
        };
        let proxy_gain = before.ok().and_then(|before| places(&before));
        Ok(Convergent {
            depth,
            value,
            predicted_error: inner.predicted_error,
            error_proxy: inner.error_proxy.zip(proxy_gain).map(|(proxy, gain)| proxy + gain),
            true_error: inner.true_error + gain,
        })
    }
}

/// Charges for multiplying out `depth` values of `term` exactly.
pub(super) fn spend_on_head(
    term: &RationalFunction,
    depth: u64,
    budget: &Budget,
) -> Result<(), Error> {
    let term_bits = f64::from(term.height_bits()) + 14.0 * term.degree() as f64;
    budget.spend((depth as f64 * (1.0 + term_bits / 64.0)).powi(2) * 4.0)
}

/// The integer matrix of `x -> a(0) + b(1)/(a(1) + ... + b(depth)/(scale * x))`.
fn head(
    depth: u64,
    a: impl Fn(u64) -> Rational,
    b: impl Fn(u64) -> Rational,
    scale: &Rational,
) -> Matrix<Integer> {
    let whole = |entries: [Rational; 4]| Matrix::from(entries).cleared();
    let step = |n| match n < depth {
        true => whole([a(n), b(n + 1), 1.into(), 0.into()]),
        false => whole([scale.clone(), 0.into(), 0.into(), 1.into()]),
    };
    let map = Matrix::product(0..depth + 1, &step);
    let [_, _, r, s] = map.four();
    let common = content(map.entries()) * if *r < 0 || (*r == 0 && *s < 0) { -1 } else { 1 };
    map.map(|entry| entry.clone().div_exact(&common))
}

/// The value of a fraction whose `b(end)` is the first to be zero, unless it is infinite.
pub(super) fn finite_value(
    end: u64,
    a: impl Fn(u64) -> Rational,
    b: impl Fn(u64) -> Rational,
) -> Option<Rational> {
    let [p, q, r, s] = head(end - 1, &a, b, &a(end - 1)).four().clone();
    let bottom = r + s;
    (!bottom.is_zero()).then(|| Rational::from((p + q, bottom)))
}
