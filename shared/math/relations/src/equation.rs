//! A polynomial as a formula. Text, LaTeX and MathML are all printed from that one tree.

use ramanujan_formulas::{Equation, Formula};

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

/// Multiplies both sides of a quotient by the divisors in its constants, so that `2/(e/pi)` becomes
/// `2*pi/e`. Returns what the terms' exponents then refer to.
fn clear_divisors(sides: &mut [Vec<Term>; 2], constants: &[Formula]) -> Vec<Formula> {
    let mut parts = constants.to_vec();
    for (at, constant) in constants.iter().enumerate() {
        let Formula::Div(top, bottom) = constant else { continue };
        let order = sides.iter().flatten().map(|term| term.exponents[at]).max().unwrap_or(0);
        for term in sides.iter_mut().flatten() {
            term.exponents.push(order - term.exponents[at]);
        }
        parts[at] = (**top).clone();
        parts.push((**bottom).clone());
    }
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
