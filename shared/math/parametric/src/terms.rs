//! Polynomials in a family's parameters.

use ramanujan_algebra::{Powers, Ring, Sparse};
use rug::Rational;

/// No family has more parameters than this, without the shift. Each has a letter.
pub(crate) const MOST_PARAMETERS: usize = 8;

/// A polynomial in the parameters 0, 1, 2 and so on.
pub(crate) type Terms = Sparse<Powers, Rational>;

pub(crate) fn constant(value: Rational) -> Terms {
    Terms::term(Powers::default(), value)
}

pub(crate) fn parameter(number: usize) -> Terms {
    Terms::term(Powers::default().with(number, 1), 1.into())
}

/// The sum of a multiple of each parameter and a constant, which is the last entry.
pub(crate) fn affine(entries: &[Rational]) -> Terms {
    let powers = |at: usize| Powers::default().with(at, (at + 1 < entries.len()).into());
    entries.iter().enumerate().map(|(at, c)| (powers(at), c.clone())).collect()
}

/// The entries of which [`affine`] makes the terms of degree 0 and 1.
pub(crate) fn entries(terms: &Terms, count: usize) -> Vec<Rational> {
    let powers = |at: usize| Powers::default().with(at, (at < count).into());
    (0..=count).map(|at| coefficient(terms, &powers(at))).collect()
}

pub(crate) fn coefficient(terms: &Terms, powers: &Powers) -> Rational {
    terms.terms().find(|term| term.0 == powers).map(|term| term.1.clone()).unwrap_or_default()
}

pub(crate) fn total_degree(powers: &Powers) -> u32 {
    powers.first(MOST_PARAMETERS).into_iter().fold(0, u32::saturating_add)
}

fn evaluated<R: Ring>(terms: &Terms, values: &[R], lift: impl Fn(Rational) -> R) -> R {
    let mut sum = R::whole(0);
    for (powers, c) in terms.terms() {
        let mut product = lift(c.clone());
        for (at, value) in values.iter().enumerate() {
            (0..powers.of(at)).for_each(|_| product.scale(value));
        }
        sum.accumulate(&product);
    }
    sum
}

/// Its value. Every parameter that occurs must have one.
pub(crate) fn value(terms: &Terms, values: &[Rational]) -> Rational {
    evaluated(terms, values, |c| c)
}

/// What it becomes with a polynomial in place of each parameter.
pub(crate) fn composed(terms: &Terms, values: &[Terms]) -> Terms {
    evaluated(terms, values, constant)
}
