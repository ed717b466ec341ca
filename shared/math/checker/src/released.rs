//! The forms in which earlier releases offer the checker's parts. Each is converted to today's at once.
#![allow(missing_docs, reason = "each has the documentation of what it is converted to")]

use ramanujan_constants::{Budget, Equation, Expr, Polynomial, RationalFunction, released};
use rug::Rational;

use crate::theorems::Theorem;
use crate::{Asymptotics, Quotient, Ratio, Reader, Refusal, fraction};

/// The matrix of `x -> (p x + q)/(r x + s)`, as `[p, q, r, s]`.
pub type Matrix = [Polynomial; 4];

fn entries(map: fraction::Map) -> Matrix {
    map.four().clone().map(Polynomial::from)
}

released! {
    fn product(a: &Matrix, b: &Matrix, budget: &Budget) -> Result<Matrix, Refusal> = {
        let [a, b] = [a, b].map(|all| all.each_ref().map(|entry| (**entry).clone()).into());
        fraction::compose(&a, &b, budget).map(entries)
    };
    fn head(f: &RationalFunction, depth: u32, budget: &Budget) -> Result<Matrix, Refusal> =
        fraction::first_terms(f, depth, budget).map(entries);
    fn fold(f: &RationalFunction, skip: u32, count: u32, budget: &Budget) -> Result<Matrix, Refusal> =
        crate::folded(f, skip, count, budget).map(entries);
    fn clear_from(p: &Polynomial, budget: &Budget) -> Result<u32, Refusal> = crate::nonzero_from(p, budget);
    fn has_root_from(p: &Polynomial, budget: &Budget) -> Result<bool, Refusal> =
        crate::has_natural_root(p, budget);
}

impl From<&RationalFunction> for Ratio {
    fn from(f: &RationalFunction) -> Self {
        Self::of(f)
    }
}

impl Asymptotics {
    released!(fn of(ratio: &RationalFunction) -> Self = Self::of_ratio(ratio););
}

impl Reader<'_> {
    released! {
        fn read(&self, expr: &Expr) -> Result<Quotient, Refusal> = self.meaning(&expr.formula());
        fn fraction(&self, a: Option<&RationalFunction>, b: &RationalFunction) -> Result<Quotient, Refusal> =
            Ok(self.fraction_and_shift(a.map(|a| &**a), b)?.0);
    }
}

impl Theorem {
    released! {
        fn equation(&self, values: &[Rational]) -> Result<Equation, Refusal> =
            Ok(Equation::of(&self.instance(values)?));
        fn left_side(&self, values: &[Rational]) -> Result<Expr, Refusal> = Ok(Expr::of(&self.subject(values)?));
        fn conditions(&self, values: &[Rational]) -> Result<Vec<Expr>, Refusal> =
            Ok(self.positives(values)?.iter().map(Expr::of).collect());
    }
}
