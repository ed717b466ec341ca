//! Quotients of polynomials.

use rug::{Integer, Rational};

use crate::{Polynomial, Ring};

/// A quotient in which nothing is cancelled. Its operations take the multiplication, which may refuse.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Ratio<R> {
    /// The dividend.
    pub top: R,
    /// The divisor.
    pub bottom: R,
}

impl<R: Ring> From<R> for Ratio<R> {
    fn from(top: R) -> Self {
        Self { top, bottom: R::whole(1) }
    }
}

impl<R: Ring + PartialEq> Ratio<R> {
    /// One over it.
    #[must_use]
    pub fn inverted(self) -> Self {
        Self { top: self.bottom, bottom: self.top }
    }

    /// Its negative.
    #[must_use]
    pub fn negated(self) -> Self {
        Self { top: self.top.negated(), ..self }
    }

    /// The sum.
    pub fn sum<E>(&self, other: &Self, times: impl Fn(&R, &R) -> Result<R, E>) -> Result<Self, E> {
        let (mut sum, more) = match self.bottom == other.bottom {
            true => (self.clone(), other.top.clone()),
            false => {
                let unit = Self { top: other.bottom.clone(), bottom: other.bottom.clone() };
                (self.product(&unit, &times)?, times(&other.top, &self.bottom)?)
            }
        };
        sum.top.accumulate(&more);
        Ok(sum)
    }

    /// The product.
    pub fn product<E>(&self, by: &Self, times: impl Fn(&R, &R) -> Result<R, E>) -> Result<Self, E> {
        Ok(Self { top: times(&self.top, &by.top)?, bottom: times(&self.bottom, &by.bottom)? })
    }

    /// A power.
    pub fn power<E>(&self, k: &Integer, times: impl Fn(&R, &R) -> Result<R, E>) -> Result<Self, E> {
        let raised = |part| crate::power(part, k, &times);
        let power = Self { top: raised(&self.top)?, bottom: raised(&self.bottom)? };
        Ok(if k.is_negative() { power.inverted() } else { power })
    }
}

/// A quotient of integer polynomials with no common factor, not even a constant one, whose
/// denominator has a positive leading coefficient.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RationalFunction(Ratio<Polynomial>);

impl From<Polynomial> for RationalFunction {
    fn from(top: Polynomial) -> Self {
        Self(top.into())
    }
}

impl RationalFunction {
    /// The quotient in lowest terms, unless the denominator is zero.
    pub fn lowest(numerator: Polynomial, denominator: Polynomial) -> Option<Self> {
        (!denominator.is_zero()).then_some(())?;
        let (_, [mut top, mut bottom]) = Polynomial::without_gcd([numerator, denominator]);
        let content = top.content().gcd(&bottom.content()) * bottom.leading().clone().signum();
        top.0.iter_mut().chain(&mut bottom.0).for_each(|c| c.div_exact_mut(&content));
        Some(Self(Ratio { top, bottom }))
    }

    /// The numerator.
    pub fn numerator(&self) -> &Polynomial {
        &self.0.top
    }

    /// The denominator.
    pub fn denominator(&self) -> &Polynomial {
        &self.0.bottom
    }

    /// The numerator and the denominator.
    pub fn parts(&self) -> [&Polynomial; 2] {
        [&self.0.top, &self.0.bottom]
    }

    /// The higher of the degrees of the numerator and the denominator.
    pub fn degree(&self) -> usize {
        self.0.top.degree().max(self.0.bottom.degree())
    }

    /// The length of the longest coefficient.
    pub fn height_bits(&self) -> u32 {
        self.0.top.height_bits().max(self.0.bottom.height_bits())
    }

    /// The value at `n`, unless that is a pole.
    pub fn at(&self, n: u64) -> Option<Rational> {
        let bottom = self.0.bottom.at(n);
        (bottom != 0).then(|| Rational::from((self.0.top.at(n), bottom)))
    }

    /// The function of `n + by`.
    #[must_use]
    pub fn shifted(&self, by: impl Into<Integer>) -> Self {
        let by = by.into();
        Self(Ratio { top: self.0.top.shifted(&by), bottom: self.0.bottom.shifted(by) })
    }
}
