//! Integer polynomials in numbered variables, and the elimination of a variable.

use rug::Integer;

use crate::{Monomial, Ratio, Ring, Sparse, content};

/// The exponent of each variable. They compare as lists that go on with zeros for ever.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Powers(Vec<u32>);

impl Powers {
    /// The exponent of one variable.
    pub fn of(&self, variable: usize) -> u32 {
        self.0.get(variable).copied().unwrap_or(0)
    }

    /// The exponents of the first `count` variables.
    pub fn first(&self, count: usize) -> Vec<u32> {
        (0..count).map(|variable| self.of(variable)).collect()
    }

    /// The same, but for the exponent of one variable.
    #[must_use]
    pub fn with(&self, variable: usize, exponent: u32) -> Self {
        let all = 0..self.0.len().max(variable + 1);
        all.map(|at| if at == variable { exponent } else { self.of(at) }).collect()
    }
}

impl FromIterator<u32> for Powers {
    fn from_iter<I: IntoIterator<Item = u32>>(exponents: I) -> Self {
        let mut exponents = Vec::from_iter(exponents);
        while exponents.pop_if(|k| *k == 0).is_some() {}
        Self(exponents)
    }
}

impl Monomial for Powers {
    fn times(&self, other: &Self) -> Self {
        let all = 0..self.0.len().max(other.0.len());
        Self(all.map(|at| self.of(at).saturating_add(other.of(at))).collect())
    }
}

/// A polynomial with integer coefficients, in the variables 0, 1, 2 and so on.
pub type Multivariate = Sparse<Powers, Integer>;

impl Multivariate {
    /// One variable.
    pub fn variable(number: usize) -> Self {
        Self::term(Powers::default().with(number, 1), 1.into())
    }

    /// The variables that occur, in increasing order.
    pub fn variables(&self) -> impl Iterator<Item = usize> {
        let count = self.terms().map(|(powers, _)| powers.0.len()).max().unwrap_or(0);
        (0..count).filter(|&variable| self.degree_in(variable) > 0)
    }

    /// The highest power of a variable.
    pub fn degree_in(&self, variable: usize) -> u32 {
        self.terms().map(|(powers, _)| powers.of(variable)).max().unwrap_or(0)
    }

    /// The length of the longest coefficient.
    pub fn height_bits(&self) -> u32 {
        self.terms().map(|(_, c)| c.significant_bits()).max().unwrap_or(0)
    }

    /// The terms that have `variable` to the power `from`, with that power changed to `to`.
    #[must_use]
    pub fn part(&self, variable: usize, from: u32, to: u32) -> Self {
        let terms = self.terms().filter(|(powers, _)| powers.of(variable) == from);
        terms.map(|(powers, c)| (powers.with(variable, to), c.clone())).collect()
    }

    /// The coefficient of the highest power of `variable`.
    #[must_use]
    pub fn initial(&self, variable: usize) -> Self {
        self.part(variable, self.degree_in(variable), 0)
    }

    /// A partial derivative.
    #[must_use]
    pub fn derivative(&self, variable: usize) -> Self {
        let lowered = |(powers, c): (&Powers, &Integer)| {
            let k = powers.of(variable);
            (powers.with(variable, k.saturating_sub(1)), c.clone() * k)
        };
        self.terms().map(lowered).collect()
    }

    /// The polynomial over the greatest common divisor of its coefficients.
    #[must_use]
    pub fn primitive(self) -> Self {
        let content = content(self.terms().map(|(_, c)| c));
        self.into_iter().map(|(powers, c)| (powers, c.div_exact(&content))).collect()
    }

    /// The pseudo-remainder in `variable`, made primitive. It vanishes wherever both polynomials do,
    /// and has a lower degree in `variable` than `divisor`, in which `variable` must occur.
    pub fn remainder<E>(
        &self,
        divisor: &Self,
        variable: usize,
        times: impl Fn(&Self, &Self) -> Result<Self, E>,
    ) -> Result<Self, E> {
        let (degree, initial) = (divisor.degree_in(variable), divisor.initial(variable));
        let mut rest = self.clone();
        while let Some(excess) = rest.degree_in(variable).checked_sub(degree) {
            let leading = rest.part(variable, degree + excess, excess);
            rest = (&times(&rest, &initial)? - &times(&leading, divisor)?).primitive();
        }
        Ok(rest)
    }

    /// The primitive numerator that is left by putting `value` for `variable`.
    pub fn substituted<E>(
        &self,
        variable: usize,
        value: &Ratio<Self>,
        times: impl Fn(&Self, &Self) -> Result<Self, E>,
    ) -> Result<Self, E> {
        let (mut sum, mut divisor) = (self.initial(variable), Self::whole(1));
        for k in (0..self.degree_in(variable)).rev() {
            divisor = times(&divisor, &value.bottom)?;
            sum = &times(&sum, &value.top)? + &times(&self.part(variable, k, 0), &divisor)?;
        }
        Ok(sum.primitive())
    }
}
