//! Integer polynomials in one normal form, and how well they vanish.

use ramanujan_algebra::Multivariate;
use ramanujan_constants::{Constant, Expanded, expanded};
use ramanujan_formulas::Equation;
use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::Evidence;
use rug::float::Round;
use rug::ops::{AddAssignRound, MulAssignRound, Pow};
use rug::{Float, Integer};

use crate::Error;
use crate::limits::MAX_EXPONENT;
use crate::monomials::{Shape, first_order_error, rank, relative_error};

/// Bits added to the working precision, so that rounding stays far below any input's error.
const GUARD_BITS: u32 = 64;

/// A coefficient and its monomial.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Term {
    /// Never zero within a polynomial.
    pub coefficient: Integer,
    /// One exponent for each constant.
    pub exponents: Vec<u32>,
}

/// A nonzero polynomial, up to a factor: its coefficients are coprime, its terms descend by degree
/// and then by exponents, and its first coefficient is positive.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Polynomial {
    terms: Vec<Term>,
}

impl Polynomial {
    /// The normal form of the sum of `terms`.
    pub fn new(mut terms: Vec<Term>) -> Result<Self, Error> {
        if terms.iter().any(|t| t.exponents.len() != terms[0].exponents.len()) {
            return Err(Error::Arity);
        }
        if terms.iter().flat_map(|t| &t.exponents).any(|&k| k > MAX_EXPONENT) {
            return Err(Error::Exponent);
        }
        sort(&mut terms);
        terms.dedup_by(|next, kept| {
            let same = next.exponents == kept.exponents;
            if same {
                kept.coefficient += &next.coefficient;
            }
            same
        });
        terms.retain(|t| !t.coefficient.is_zero());
        if terms.is_empty() {
            return Err(Error::ZeroPolynomial);
        }
        let content = ramanujan_algebra::content(terms.iter().map(|t| &t.coefficient));
        for term in &mut terms {
            term.coefficient.div_exact_mut(&content);
        }
        Ok(Self::with_fixed_sign(terms))
    }

    fn with_fixed_sign(mut terms: Vec<Term>) -> Self {
        if terms[0].coefficient.is_negative() {
            for term in &mut terms {
                term.coefficient *= -1;
            }
        }
        Self { terms }
    }

    /// The terms, highest first.
    pub fn terms(&self) -> &[Term] {
        &self.terms
    }

    /// The number of constants that the polynomial takes, whether or not each occurs.
    pub fn variables(&self) -> usize {
        self.terms[0].exponents.len()
    }

    /// The variables that occur, ascending.
    pub fn used(&self) -> Vec<usize> {
        (0..self.variables()).filter(|&v| self.order_in(v) > 0).collect()
    }

    /// The largest exponent of one variable.
    pub fn order_in(&self, variable: usize) -> u32 {
        self.terms.iter().map(|t| t.exponents[variable]).max().unwrap_or(0)
    }

    /// The degree and the order.
    pub fn shape(&self) -> Shape {
        Shape {
            degree: self.terms[0].exponents.iter().sum(),
            order: (0..self.variables()).map(|v| self.order_in(v)).max().unwrap_or(0),
        }
    }

    /// The denominator of the RoI: one bit for each term, and the length of its coefficient.
    pub fn cost(&self) -> u64 {
        ramanujan_pslq::cost(self.terms.iter().map(|t| &t.coefficient))
    }

    /// The same polynomial with old variable `order[i]` as its variable `i`.
    ///
    /// # Panics
    /// If `order` does not name every variable that occurs exactly once.
    pub fn reordered(&self, order: &[usize]) -> Self {
        let once = |v: &usize| order.iter().filter(|o| *o == v).count() == 1;
        assert!(self.used().iter().all(once), "{order:?} is no reordering");
        let mut terms = self.terms.clone();
        for term in &mut terms {
            term.exponents = order.iter().map(|&v| term.exponents[v]).collect();
        }
        sort(&mut terms);
        Self::with_fixed_sign(terms)
    }

    /// Judges the claim that the polynomial vanishes at `values`, one for each variable.
    ///
    /// Errors pass through the gradient, not term by term: where `x - 1` is small but not zero,
    /// `(x - 1)^2` does not pass for zero. A value that may itself be zero supports no claim.
    pub fn judge(&self, values: &[Ball]) -> Evidence {
        let used = self.used();
        let unusable = |&v: &usize| !values[v].mid().is_normal() || values[v].contains_zero();
        if values.len() != self.variables() || used.iter().any(unusable) {
            return Evidence { holds: false, precision: Bits(0), roi: 0.0 };
        }
        let longest = used.iter().map(|&v| values[v].mid().prec()).max();
        let working = longest.unwrap_or(0) + GUARD_BITS;
        let relative: Vec<Float> = values.iter().map(relative_error).collect();
        let mut residual = Float::new(working);
        // Each value times the partial derivative with respect to it.
        let mut slopes = vec![Float::new(working); values.len()];
        let mut error = Float::new(32);
        let mut largest = Float::new(32);
        for term in &self.terms {
            let mut value = Float::with_val(working, &term.coefficient);
            for &v in used.iter().filter(|&&v| term.exponents[v] > 0) {
                value *= Float::with_val(working, values[v].mid().pow(term.exponents[v]));
            }
            for &v in &used {
                slopes[v] += value.clone() * term.exponents[v];
            }
            let size = Float::with_val(32, &*value.as_abs());
            let mut rest = higher_order_error(&term.exponents, &relative);
            rest.add_assign_round(Float::with_val(32, 1) >> (working - GUARD_BITS / 4), Round::Up);
            rest.mul_assign_round(&size, Round::Up);
            error.add_assign_round(rest, Round::Up);
            largest.max_mut(&size);
            residual += value;
        }
        for &v in &used {
            let part = Float::with_val_round(32, &*slopes[v].as_abs() * &relative[v], Round::Up).0;
            error.add_assign_round(part, Round::Up);
        }
        let cap = used.iter().map(|&v| values[v].accuracy()).max();
        let mut evidence =
            Evidence::weigh(&residual, &error, &largest, cap.unwrap_or(Bits(0)), self.cost());
        // A single term is a product of numbers that are not zero, and overflow proves nothing.
        evidence.holds &= self.terms.len() > 1 && largest.is_normal();
        evidence
    }
}

#[doc(hidden)]
impl Polynomial {
    /// The normal form of these coefficients with their exponents.
    pub fn of<C: Into<Integer>, E: Into<Vec<u32>>>(
        terms: impl IntoIterator<Item = (C, E)>,
    ) -> Result<Self, Error> {
        let term =
            |(c, exponents): (C, E)| Term { coefficient: c.into(), exponents: exponents.into() };
        Self::new(terms.into_iter().map(term).collect())
    }

    /// The constants of an equation, and what it says of them once its denominators are cleared.
    /// `None` for an identity, and for an equation too large to multiply out.
    pub fn of_equation(equation: &Equation) -> Option<(Vec<Constant>, Self)> {
        let Expanded { constants, terms } = expanded(equation).ok()?;
        Some((constants, Self::of(terms).ok()?))
    }

    /// The same for arithmetic, with `places[v]` as the number of its variable `v`.
    pub fn in_variables(&self, places: &[usize]) -> Multivariate {
        let powers = |term: &Term| {
            let all = places.iter().zip(&term.exponents);
            all.fold(ramanujan_algebra::Powers::default(), |powers, (&at, &k)| powers.with(at, k))
        };
        self.terms.iter().map(|term| (powers(term), term.coefficient.clone())).collect()
    }
}

fn sort(terms: &mut [Term]) {
    terms.sort_by(|a, b| rank(&b.exponents).cmp(&rank(&a.exponents)));
}

/// A bound on the part of a monomial's relative error that is not linear in the inputs' errors.
fn higher_order_error(exponents: &[u32], relative: &[Float]) -> Float {
    let mut error = first_order_error(exponents, relative);
    // exp(s) - 1 - s is below s^2 for s < 1.
    if error < 1 {
        error.square_round(Round::Up);
    } else {
        error.exp_round(Round::Up);
    }
    error
}
