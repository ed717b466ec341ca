//! A polynomial as a formula. Text, LaTeX and MathML are all printed from that one tree.

use ramanujan_algebra::content;
use ramanujan_formulas::{Equation, Formula};
use rug::Integer;
use rug::ops::Pow;

use crate::polynomial::{Polynomial, Term};

#[doc(hidden)]
impl Polynomial {
    /// The relation on `constants`, solved for the last of them that has order 1, if one has.
    pub fn as_equation(&self, constants: &[Formula]) -> Equation {
        let solved = |v: usize| {
            Some(Equation { right: self.solution(v, constants)?, left: constants[v].clone() })
        };
        let zero =
            || Equation { left: self.at(constants).tidied_outside(), right: Formula::number(0) };
        (0..self.variables()).rev().find_map(solved).unwrap_or_else(zero)
    }

    /// The polynomial of these constants.
    pub fn at(&self, constants: &[Formula]) -> Formula {
        sum(self.terms(), constants)
    }

    /// A formula for `variable` in the other `constants`, if it has order 1.
    pub fn solution(&self, variable: usize, constants: &[Formula]) -> Option<Formula> {
        if self.order_in(variable) != 1 {
            return None;
        }
        let (mut below, mut above): (Vec<Term>, Vec<Term>) =
            self.terms().iter().cloned().partition(|t| t.exponents[variable] == 1);
        for term in &mut below {
            term.exponents[variable] = 0;
        }
        // One side changes sign. Choose the one that leaves fewer sums with no positive term.
        let negative = |terms: &[Term], sign: i32| {
            !terms.is_empty() && terms.iter().all(|t| t.coefficient.clone().signum() != sign)
        };
        let flip_above = !negative(&below, 1) && (!negative(&above, -1) || negative(&below, -1));
        for term in if flip_above { &mut above } else { &mut below } {
            term.coefficient *= -1;
        }
        let mut sides = [above, below].map(positive_first);
        let parts = match sum(&sides[1], constants) == Formula::number(1) {
            true => constants.to_vec(),
            false => clear_divisors(&mut sides, constants),
        };
        Some((sum(&sides[0], &parts) / sum(&sides[1], &parts)).tidied_outside())
    }
}

/// The integer that a product starts with, and the rest of it.
fn peeled(formula: Formula) -> (Integer, Formula) {
    match formula {
        Formula::Integer(k) if k > 0 => (k, Formula::number(1)),
        Formula::Mul(a, b) => {
            let (k, rest) = peeled(*a);
            (k, rest * *b)
        }
        other => (1.into(), other),
    }
}

/// Multiplies both sides of a quotient by the divisors in its constants, so that `2/(e/pi)` becomes
/// `2*pi/e`, and cancels their integer factors. Returns what the terms' exponents then refer to.
fn clear_divisors(sides: &mut [Vec<Term>; 2], constants: &[Formula]) -> Vec<Formula> {
    let mut parts = Vec::from_iter(constants.iter().map(Formula::tidied_outside));
    for at in 0..constants.len() {
        let Formula::Div(top, bottom) = parts[at].clone() else { continue };
        let order = sides.iter().flatten().map(|term| term.exponents[at]).max().unwrap_or(0);
        let [(above, top), (below, bottom)] = [*top, *bottom].map(peeled);
        for Term { coefficient, exponents } in sides.iter_mut().flatten() {
            let k = exponents[at];
            *coefficient *= above.clone().pow(k) * below.clone().pow(order - k);
            exponents.push(order - k);
        }
        parts[at] = top;
        parts.push(bottom);
    }
    let shared = content(sides.iter().flatten().map(|term| &term.coefficient));
    sides.iter_mut().flatten().for_each(|term| term.coefficient /= &shared);
    parts
}

/// Moves the first positive term to the front: `1 - x` reads better than `-x + 1`.
fn positive_first(mut terms: Vec<Term>) -> Vec<Term> {
    if let Some(at) = terms.iter().position(|t| t.coefficient.is_positive()) {
        terms[..=at].rotate_right(1);
    }
    terms
}

fn sum(terms: &[Term], constants: &[Formula]) -> Formula {
    Formula::linear(terms.iter().map(|term| {
        let powers = constants.iter().zip(&term.exponents).filter(|(_, k)| **k > 0);
        let monomial = powers.map(|(base, &k)| base.clone().raised(k)).reduce(|a, b| a * b);
        (term.coefficient.clone(), monomial)
    }))
}
