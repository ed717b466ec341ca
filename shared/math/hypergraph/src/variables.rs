//! Relations as polynomials over a numbered list of constants, and the limits of arithmetic on them.

use ramanujan_algebra::Multivariate;
use ramanujan_numbers::{Ball, Bits};
use ramanujan_relations::{Polynomial, Statement};

/// Elimination can grow without bound. A derivation is abandoned at this many terms, which is
/// twenty times the largest relation that a search can find.
const MAX_TERMS: usize = 5_000;
/// Exchanging or eliminating a constant takes time like the cube of its highest power.
const MAX_ORDER: u32 = 256;

/// A polynomial outgrew [`MAX_TERMS`] or [`MAX_ORDER`].
#[derive(Debug)]
pub(crate) struct TooLarge;

/// The variable that stands for `key`.
pub(crate) fn place(keys: &[&str], key: &str) -> usize {
    keys.iter().position(|known| *known == key).expect("the caller listed every constant")
}

/// The polynomial of `statement` over `keys`, which must hold all of its constants.
pub(crate) fn numbered(statement: &Statement, keys: &[&str]) -> Multivariate {
    let places = Vec::from_iter(statement.keys().iter().map(|key| place(keys, key)));
    statement.polynomial().in_variables(&places)
}

/// The relation `poly = 0` on the variables that occur, if any do.
pub(crate) fn stated(poly: &Multivariate, keys: &[&str]) -> Option<Statement> {
    poly.variables().next()?;
    let polynomial = Polynomial::of(poly.terms().map(|(powers, c)| (c, powers.first(keys.len()))));
    Some(Statement::new(keys.iter().map(|&key| key.to_owned()).collect(), polynomial.ok()?))
}

/// Whether the polynomial is zero at `values`, as far as their accuracy can tell.
pub(crate) fn may_vanish(poly: &Multivariate, values: &[&Ball]) -> bool {
    let precision = Bits(values.iter().map(|value| value.mid().prec()).max().unwrap_or(64));
    let terms = poly.terms().map(|(powers, coefficient)| {
        let factors = values.iter().zip(powers.first(values.len())).filter(|(_, k)| *k > 0);
        factors.fold(Ball::from_integer(coefficient, precision), |term, (x, k)| &term * &x.pow(k))
    });
    terms.reduce(|sum, term| &sum + &term).is_none_or(|sum| sum.contains_zero())
}

/// The product, within the limits.
pub(crate) fn times(a: &Multivariate, b: &Multivariate) -> Result<Multivariate, TooLarge> {
    let is_small = a.terms().len() * b.terms().len() <= 10 * MAX_TERMS;
    is_small.then(|| a.times_within(b, MAX_TERMS)).flatten().ok_or(TooLarge)
}

/// The polynomial, unless `variable` has too high a power in it to be taken out.
pub(crate) fn low_in(poly: &Multivariate, variable: usize) -> Result<&Multivariate, TooLarge> {
    if poly.degree_in(variable) <= MAX_ORDER { Ok(poly) } else { Err(TooLarge) }
}

/// See [`Multivariate::remainder`].
pub(crate) fn remainder(
    poly: &Multivariate,
    by: &Multivariate,
    variable: usize,
) -> Result<Multivariate, TooLarge> {
    low_in(poly, variable)?.remainder(by, variable, times)
}
