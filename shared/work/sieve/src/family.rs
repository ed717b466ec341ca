//! A family: two polynomials in `n` and in the parameters, and a range for each parameter.

use serde::{Deserialize, Serialize};

pub(crate) const MAX_PARAMETERS: usize = 12;
/// The most terms of `a` or `b`, once multiplied out.
const MAX_TERMS: usize = 4096;
const MAX_POWER: u8 = 40;
/// Every coefficient of every member is smaller than this.
const MAX_COEFFICIENT: f64 = (1_u64 << 62) as f64;
/// Roots of `b` up to here are found with machine integers.
const EARLY: i64 = 64;
/// How far an open end reaches in the first shell. Each further shell doubles it.
pub(crate) const FIRST_REACH: i64 = 32;

/// Why a family cannot be sieved.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says it")]
pub enum Error {
    #[error("the range of `{0}` is empty")]
    EmptyRange(String),
    #[error("b is zero, so every fraction ends at once")]
    ZeroB,
    #[error("a is zero, so no fraction has a value")]
    ZeroA,
    #[error(
        "a has degree {a} and b has degree {b}, and the test says nothing about such fractions: \
         factorial reduction needs a b of even degree 2d, with d at least 1, and an a of degree d or less"
    )]
    Unbalanced { a: u8, b: u8 },
    #[error("a coefficient can overflow 62 bits: narrow the ranges")]
    Overflow,
    #[error(
        "a family has at most {MAX_PARAMETERS} parameters, {MAX_TERMS} terms and powers of {MAX_POWER}"
    )]
    TooComplex,
    #[error("the family is too large to be numbered: narrow the ranges, or leave their ends open")]
    TooLarge,
    #[error("the plan is damaged, or is of a later release")]
    Unreadable,
}

/// An integer parameter. An end that is not given is open.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Parameter {
    /// Its name in the template.
    pub name: String,
    /// Its least value.
    pub low: Option<i64>,
    /// Its greatest value.
    pub high: Option<i64>,
}

impl Parameter {
    /// Its least and greatest value in the shells that reach this far.
    #[doc(hidden)]
    pub fn within(&self, reach: i64) -> [i64; 2] {
        let low = self.low.unwrap_or(self.high.map_or(0, |high| high.min(0)).saturating_sub(reach));
        [low, self.high.unwrap_or(low.max(0).saturating_add(reach))]
    }
}

/// An integer times a power of `n` and a power of each parameter.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Term {
    /// The integer.
    pub coefficient: i64,
    /// The power of `n`.
    pub degree: u8,
    /// The power of each parameter.
    pub powers: Vec<u8>,
}

/// The fractions `GCF[a, b]` for all values of some parameters.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Family {
    /// The text that it was made from.
    pub template: String,
    /// Its parameters.
    pub parameters: Vec<Parameter>,
    /// The terms of the partial denominator.
    pub a: Vec<Term>,
    /// The terms of the partial numerator.
    pub b: Vec<Term>,
}

/// One member. The coefficients go up from that of `n^0`, to the degrees `d` and `2d`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Fraction {
    /// The value of each parameter.
    pub point: Vec<i64>,
    /// The partial denominator.
    pub a: Vec<i64>,
    /// The partial numerator.
    pub b: Vec<i64>,
}

impl Fraction {
    /// Whether `b` is zero at one of the first indexes. A sum that overflows cannot come back to zero.
    pub(crate) fn ends_early(&self) -> bool {
        let at = |n: i128| {
            self.b.iter().try_rfold(0_i128, |sum, &c| sum.checked_mul(n)?.checked_add(c.into()))
        };
        let lowest = self.b.iter().find(|&&c| c != 0).copied().unwrap_or(0);
        (1..=EARLY).any(|n| lowest % n == 0 && at(n.into()) == Some(0))
    }
}

fn degree(terms: &[Term]) -> u8 {
    terms.iter().map(|term| term.degree).max().unwrap_or(0)
}

impl Family {
    pub(crate) fn check(&self) -> Result<(), Error> {
        let count = self.parameters.len();
        let is_plain = |term: &Term| {
            term.powers.len() == count && term.powers.iter().all(|&power| power <= MAX_POWER)
        };
        let (a, b) = (degree(&self.a), degree(&self.b));
        if count > MAX_PARAMETERS
            || self.a.len().max(self.b.len()) > MAX_TERMS
            || b > MAX_POWER
            || !self.a.iter().chain(&self.b).all(is_plain)
        {
            return Err(Error::TooComplex);
        }
        let is_empty = |p: &&Parameter| p.low.zip(p.high).is_some_and(|(low, high)| low > high);
        if let Some(parameter) = self.parameters.iter().find(is_empty) {
            return Err(Error::EmptyRange(parameter.name.clone()));
        }
        let sizes = self.sizes(FIRST_REACH);
        match () {
            () if self.b.iter().all(|term| term.size(&sizes) == 0.0) => Err(Error::ZeroB),
            () if self.a.iter().all(|term| term.size(&sizes) == 0.0) => Err(Error::ZeroA),
            () if b == 0 || b % 2 == 1 || 2 * u32::from(a) > b.into() => {
                Err(Error::Unbalanced { a, b })
            }
            () if !self.fits(FIRST_REACH) => Err(Error::Overflow),
            () => Ok(()),
        }
    }

    fn sizes(&self, reach: i64) -> Vec<f64> {
        let size = |p: &Parameter| p.within(reach).map(i64::unsigned_abs).into_iter().max();
        self.parameters.iter().map(|p| size(p).unwrap_or(0) as f64).collect()
    }

    /// Whether no coefficient overflows in the shells that reach this far.
    pub(crate) fn fits(&self, reach: i64) -> bool {
        let sizes = self.sizes(reach);
        let fits = |terms: &[Term]| {
            let mut sums = vec![0.0; usize::from(degree(terms)) + 1];
            terms.iter().for_each(|term| sums[usize::from(term.degree)] += term.size(&sizes));
            sums.iter().all(|&sum| sum < MAX_COEFFICIENT)
        };
        sizes.iter().all(|&size| size < MAX_COEFFICIENT) && fits(&self.a) && fits(&self.b)
    }

    /// Half the degree of `b`.
    pub(crate) fn half_degree(&self) -> usize {
        usize::from(degree(&self.b) / 2)
    }

    /// The terms that make up the leading coefficient of `b`.
    pub(crate) fn leading_terms(&self) -> impl Iterator<Item = &Term> {
        let top = degree(&self.b);
        self.b.iter().filter(move |term| term.degree == top)
    }

    /// Whether some parameter has an open end.
    pub fn is_open(&self) -> bool {
        self.parameters.iter().any(|p| p.low.is_none() || p.high.is_none())
    }

    /// The ranges as a user would give them.
    pub fn ranges(&self) -> String {
        let end = |end: Option<i64>| end.map(|end| end.to_string()).unwrap_or_default();
        let range = |p: &Parameter| format!("{}={}..{}", p.name, end(p.low), end(p.high));
        self.parameters.iter().map(range).collect::<Vec<_>>().join(" ")
    }

    /// The member at a point within the ranges.
    pub fn member(&self, point: &[i64]) -> Fraction {
        let coefficients = |terms: &[Term], degree: usize| {
            let mut sums = vec![0; degree + 1];
            terms.iter().for_each(|term| sums[usize::from(term.degree)] += term.at(point));
            sums
        };
        let d = self.half_degree();
        Fraction {
            point: point.to_vec(),
            a: coefficients(&self.a, d),
            b: coefficients(&self.b, 2 * d),
        }
    }
}

impl Term {
    /// It multiplies one factor at a time, since `powi` may round differently on another machine.
    fn size(&self, sizes: &[f64]) -> f64 {
        let powers = sizes.iter().zip(&self.powers);
        let factors = powers.flat_map(|(&size, &power)| std::iter::repeat_n(size, power.into()));
        factors.fold(self.coefficient.unsigned_abs() as f64, |product, size| {
            (product * size).min(f64::MAX)
        })
    }

    /// A factor of zero may follow an overflow, and the product is right all the same.
    pub(crate) fn at(&self, point: &[i64]) -> i64 {
        let factors =
            point.iter().zip(&self.powers).map(|(value, &power)| value.wrapping_pow(power.into()));
        factors.fold(self.coefficient, i64::wrapping_mul)
    }
}
