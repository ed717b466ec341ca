//! Continued fractions: the C-transform `C[f] = 1 + f(1)/(1 + f(2)/(1 + ...))` and the `GCF`.

mod convergence;
mod convergent;
mod exact;
mod gcf;
mod limit;
mod product;
mod rate;
mod smallest;
mod tail;

use std::hash::{Hash, Hasher};

pub use convergence::{Class, Convergence};
pub use convergent::Convergent;
pub use exact::shared_factor;
pub use gcf::Gcf;
use limit::Limit;
use ramanujan_algebra::{Polynomial, RationalFunction};
use ramanujan_formulas::limits::MAX_SHIFT;
use ramanujan_formulas::{Formula, Written, within_limits};
use ramanujan_numbers::{Ball, Bits};
use rug::ops::DivRounding;
use rug::{Integer, Rational};

pub use crate::error::Divergence;
use crate::limits::{MAX_BITS, MAX_DEPTH};
use crate::{Budget, Error};

/// The positive integers at which `f` is zero, ascending. For the zero function, just 1.
fn zeros(f: &RationalFunction) -> Result<Vec<u64>, Error> {
    if f.numerator().is_zero() { Ok(vec![1]) } else { indexes(f.numerator()) }
}

/// The positive integers at which it has a pole, ascending.
fn poles(f: &RationalFunction) -> Result<Vec<u64>, Error> {
    indexes(f.denominator())
}

fn indexes(polynomial: &Polynomial) -> Result<Vec<u64>, Error> {
    let index = |root: Integer| root.to_u64().filter(|&n| n <= MAX_SHIFT);
    let what = "the index of a zero or pole of the fraction";
    let roots = polynomial.positive_integer_roots().into_iter();
    roots.map(index).collect::<Option<_>>().ok_or(Error::Limit { what, limit: MAX_SHIFT })
}

/// The numerator of `1 + 4f`, over the same denominator.
fn discriminant(f: &RationalFunction) -> Polynomial {
    &f.numerator().scaled(&4.into()) + f.denominator()
}

/// `C[f]`, with `f` exactly as given, from `n = 1`.
#[derive(Debug, Clone, derive_more::Display)]
#[display("C[{}]", f.text())]
pub struct CTransform {
    f: RationalFunction,
    convergence: Convergence,
    /// The last index at which `f` is zero or a pole, or 0.
    last_singularity: u64,
}

impl CTransform {
    /// `C[f]`, unless `f` has a zero or a pole past the limit.
    #[doc(hidden)]
    pub fn of(f: RationalFunction) -> Result<Self, Error> {
        let (zeros, poles) = (zeros(&f)?, poles(&f)?);
        let convergence = match (zeros.first(), poles.first()) {
            (Some(&zero), pole) if pole.is_none_or(|&pole| zero < pole) => Convergence::Ends(zero),
            (_, Some(&pole)) => Convergence::Divergent(Divergence::Pole(pole)),
            _ => Convergence::of(&f),
        };
        let last_singularity = match f.numerator().is_zero() {
            true => 0,
            false => zeros.last().max(poles.last()).copied().unwrap_or(0),
        };
        Ok(Self { f, convergence, last_singularity })
    }

    /// The function that gives the terms.
    #[doc(hidden)]
    pub fn term(&self) -> &RationalFunction {
        &self.f
    }

    /// Its tree.
    #[doc(hidden)]
    pub fn formula(&self) -> Formula {
        Formula::Fraction(self.f.clone())
    }

    /// The higher of the degrees of that function's numerator and denominator.
    pub fn degree(&self) -> usize {
        self.f.degree()
    }

    /// Whether and how it converges. This takes no evaluation, so it cannot foresee an infinite limit.
    pub fn convergence(&self) -> &Convergence {
        &self.convergence
    }

    /// If `f` has zeros or poles, the last one's index and the fraction that follows it, which is
    /// another number.
    pub fn past_singularities(&self) -> Result<Option<(u64, Self)>, Error> {
        if self.last_singularity == 0 {
            return Ok(None);
        }
        let shifted = within_limits(self.f.shifted(self.last_singularity))?;
        Ok(Some((self.last_singularity, Self::of(shifted)?)))
    }

    /// A text that `C[f(n)]` shares with `C[f(n + k)]` for every integer `k`, and with no other.
    /// Such fractions are Moebius transforms of each other for a trivial reason.
    pub fn shift_family(&self) -> String {
        let mut parts = [self.f.denominator(), self.f.numerator()].into_iter();
        // The one shift that puts the mean of the roots in (-1, 0].
        let shift = parts.find(|part| part.degree() > 0).map(|part| {
            let second = part.coefficients()[part.degree() - 1].clone();
            -second.div_floor(Integer::from(part.leading() * part.degree()))
        });
        self.f.shifted(shift.unwrap_or_default()).text()
    }

    /// About the most bits that [`Self::evaluate`] can give.
    pub fn available(&self) -> Bits {
        match self.convergence {
            Convergence::Ends(_) => MAX_BITS,
            Convergence::Divergent(_) => Bits(0),
            _ => Limit::new(&self.f, &self.convergence).available(),
        }
    }

    /// The depth at which the plain convergents are expected to reach `bits`, if within [`MAX_DEPTH`].
    pub fn predicted_depth(&self, bits: Bits) -> Option<u64> {
        match self.convergence {
            Convergence::Ends(end) => Some(end),
            Convergence::Divergent(_) => None,
            _ => (Limit::new(&self.f, &self.convergence).plain_end(1, bits.0)).map(|end| end - 1),
        }
    }

    /// The value of a fraction that ends.
    pub(crate) fn finite_value(&self, budget: &Budget) -> Result<Option<Rational>, Error> {
        let Convergence::Ends(end) = self.convergence else {
            return Ok(None);
        };
        gcf::spend_on_head(&self.f, end, budget)?;
        let term = |n| self.f.at(n).unwrap_or_default();
        let value = gcf::finite_value(end, |_| Rational::from(1), term);
        value.map(Some).ok_or_else(|| self.diverges(Divergence::Infinite))
    }

    fn diverges(&self, reason: Divergence) -> Error {
        let fraction = self.to_string();
        let Divergence::Pole(at) = reason else {
            return Error::Divergent { fraction, reason };
        };
        let shifted = self.past_singularities().ok().flatten();
        Error::Pole { fraction, at, shifted: shifted.map(|(_, shifted)| shifted.to_string()) }
    }

    fn limit(&self) -> Result<Limit<'_>, Error> {
        match self.convergence {
            Convergence::Divergent(reason) => Err(self.diverges(reason)),
            _ => Ok(Limit::new(&self.f, &self.convergence)),
        }
    }

    /// The limit to `bits`, or to as many as can be had.
    pub fn evaluate(&self, bits: Bits, budget: &Budget) -> Result<Ball, Error> {
        let bits = bits.min(MAX_BITS);
        match self.finite_value(budget)? {
            Some(value) => Ok(Ball::from_rational(&value, Bits(bits.0 + 2))),
            None => self.limit()?.tail(1, bits, budget),
        }
    }

    /// The fraction cut off after `f(depth)`, with its errors.
    pub fn at_depth(&self, depth: u64, budget: &Budget) -> Result<Convergent, Error> {
        if depth > MAX_DEPTH {
            return Err(Error::past("the depth", MAX_DEPTH));
        }
        if let Convergence::Ends(end) = self.convergence {
            return Err(Error::Syntax(format!(
                "{self} ends at n = {end}, so it has a value and no depth to choose"
            )));
        }
        Ok(Convergent {
            predicted_error: self.convergence.predicted_places(depth),
            ..convergent::convergent(&self.f, &self.limit()?, depth, budget)?
        })
    }
}

impl PartialEq for CTransform {
    fn eq(&self, other: &Self) -> bool {
        self.f == other.f
    }
}

impl Eq for CTransform {}

impl Hash for CTransform {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.f.hash(state);
    }
}
