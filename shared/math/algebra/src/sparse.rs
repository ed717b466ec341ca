//! Polynomials in any number of variables.

use std::collections::BTreeMap;
use std::collections::btree_map::{Entry, Iter};

use rug::Rational;

use crate::Ring;

/// A product of powers. The default is 1.
pub trait Monomial: Clone + Ord + Default {
    /// The product.
    #[must_use]
    fn times(&self, other: &Self) -> Self;
}

/// Any things to rational powers.
impl<T: Clone + Ord> Monomial for BTreeMap<T, Rational> {
    fn times(&self, other: &Self) -> Self {
        let mut product = self.clone();
        other.iter().for_each(|(base, k)| *product.entry(base.clone()).or_default() += k);
        product.retain(|_, k| *k != 0);
        product
    }
}

/// Monomials with their coefficients, of which none is zero.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Sparse<M, C>(BTreeMap<M, C>);

impl<M, C> Default for Sparse<M, C> {
    fn default() -> Self {
        Self(BTreeMap::new())
    }
}

impl<M: Monomial, C: Ring> Sparse<M, C> {
    /// One term, or zero.
    pub fn term(monomial: M, coefficient: C) -> Self {
        Self::from_iter([(monomial, coefficient)])
    }

    /// The terms, in the order of their monomials.
    pub fn terms(&self) -> Iter<'_, M, C> {
        self.0.iter()
    }

    /// The number that it is, if it has no variable.
    pub fn as_number(&self) -> Option<C> {
        let is_number = self.0.keys().all(|monomial| *monomial == M::default());
        is_number.then(|| self.0.values().next().cloned().unwrap_or_else(|| C::whole(0)))
    }

    /// The product of each of its terms with each of the other's.
    pub fn products<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (M, C)> + 'a {
        self.terms().flat_map(|(x, c)| other.terms().map(|(y, d)| (x.times(y), c.times(d))))
    }

    /// The product, unless it comes to more than `most` terms at any time.
    pub fn times_within(&self, other: &Self, most: usize) -> Option<Self> {
        self.products(other).try_fold(Self::default(), |mut product, term| {
            product.extend([term]);
            (product.0.len() <= most).then_some(product)
        })
    }
}

impl<M: Monomial, C: Ring> Extend<(M, C)> for Sparse<M, C> {
    fn extend<I: IntoIterator<Item = (M, C)>>(&mut self, terms: I) {
        for (monomial, coefficient) in terms.into_iter().filter(|(_, c)| !c.is_zero()) {
            match self.0.entry(monomial) {
                Entry::Vacant(place) => drop(place.insert(coefficient)),
                Entry::Occupied(mut sum) => {
                    sum.get_mut().accumulate(&coefficient);
                    if sum.get().is_zero() {
                        sum.remove();
                    }
                }
            }
        }
    }
}

impl<M: Monomial, C: Ring> FromIterator<(M, C)> for Sparse<M, C> {
    fn from_iter<I: IntoIterator<Item = (M, C)>>(terms: I) -> Self {
        let mut sum = Self::default();
        sum.extend(terms);
        sum
    }
}

impl<M, C> IntoIterator for Sparse<M, C> {
    type Item = (M, C);
    type IntoIter = std::collections::btree_map::IntoIter<M, C>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<M: Monomial, C: Ring> Ring for Sparse<M, C> {
    fn whole(count: i32) -> Self {
        Self::term(M::default(), C::whole(count))
    }

    fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn accumulate(&mut self, other: &Self) {
        self.extend(other.clone());
    }

    fn negated(self) -> Self {
        Self(self.into_iter().map(|(monomial, c)| (monomial, c.negated())).collect())
    }

    fn times(&self, other: &Self) -> Self {
        self.products(other).collect()
    }
}

crate::operators!([M: Monomial, C: Ring] Sparse<M, C>);
