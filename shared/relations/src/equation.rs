//! A polynomial as a formula. Text, LaTeX and MathML are all printed from that one tree.

use ramanujan_constants::{Equation, Expr};

use crate::polynomial::{Polynomial, Term};

impl Polynomial {
    /// The relation on `constants`, solved for the last of them that has order 1, if one has.
    pub fn formula(&self, constants: &[Expr]) -> Equation {
        let solved = |v: usize| {
            Some(Equation { right: self.solved(v, constants)?, left: constants[v].clone() })
        };
        let zero =
            || Equation { left: sum(self.terms(), constants), right: Expr::Integer(0.into()) };
        (0..self.variables()).rev().find_map(solved).unwrap_or_else(zero)
    }

    /// An expression for `variable` in the other `constants`, if it has order 1.
    pub fn solved(&self, variable: usize, constants: &[Expr]) -> Option<Expr> {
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
        if matches!(sum(&sides[1], constants), Expr::Integer(one) if one == 1) {
            return Some(sum(&sides[0], constants));
        }
        let parts = clear_divisors(&mut sides, constants);
        Some(sum(&sides[0], &parts) / sum(&sides[1], &parts))
    }

    /// [`Self::formula`] as text that the parser reads back, with `names` for the variables.
    pub fn equation(&self, names: &[&str]) -> String {
        self.formula(&as_written(names)).to_string()
    }

    /// [`Self::solved`] as text, with `names` for the variables.
    pub fn solve_for(&self, variable: usize, names: &[&str]) -> Option<String> {
        Some(self.solved(variable, &as_written(names))?.to_string())
    }
}

/// Trees that print as these names. One that needs no brackets is not parsed, since reading a
/// continued fraction takes far longer than all the rest.
fn as_written(names: &[&str]) -> Vec<Expr> {
    let tree = |name: &&str| match is_atom(name) {
        true => Expr::Variable((*name).into()),
        false => (Expr::parse(name).ok().filter(|tree| tree.to_string() == *name))
            .unwrap_or_else(|| Expr::Variable(format!("({name})"))),
    };
    names.iter().map(tree).collect()
}

/// Multiplies both sides of a quotient by the divisors in its constants, so that `2/(e/pi)` becomes
/// `2*pi/e`. Returns what the terms' exponents then refer to.
fn clear_divisors(sides: &mut [Vec<Term>; 2], constants: &[Expr]) -> Vec<Expr> {
    let mut parts = constants.to_vec();
    for (at, constant) in constants.iter().enumerate() {
        let Expr::Div(top, bottom) = constant else { continue };
        // An integer would stand beside the coefficient, as in `3*2*pi`.
        if matches!(**top, Expr::Integer(_)) || matches!(**bottom, Expr::Integer(_)) {
            continue;
        }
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

fn sum(terms: &[Term], constants: &[Expr]) -> Expr {
    let mut sum = None;
    for term in terms {
        let (size, is_negative) = (product(term, constants), term.coefficient.is_negative());
        sum = Some(match sum {
            None if is_negative => negated(size),
            None => size,
            Some(sum) if is_negative => sum - size,
            Some(sum) => plus(sum, size),
        });
    }
    sum.unwrap_or(Expr::Integer(0.into()))
}

/// A term without its sign.
fn product(term: &Term, constants: &[Expr]) -> Expr {
    let size = term.coefficient.clone().abs();
    let powers = constants.iter().zip(&term.exponents).filter(|(_, k)| **k > 0);
    let powers =
        powers.map(
            |(base, &k)| {
                if k == 1 { base.clone() } else { base.clone().pow(Expr::Integer(k.into())) }
            },
        );
    let factors = (size != 1).then_some(Expr::Integer(size)).into_iter().chain(powers);
    factors.reduce(times).unwrap_or(Expr::Integer(1.into()))
}

/// `3*pi*e`, and not `3*(pi*e)`. A number keeps its brackets, since `3*2*pi` reads like a slip.
fn times(left: Expr, right: Expr) -> Expr {
    match right {
        Expr::Mul(first, last) if first.to_string().starts_with(char::is_alphabetic) => {
            times(left, *first) * *last
        }
        _ => left * right,
    }
}

/// `x + pi - 1`, and not `x + (pi - 1)`.
fn plus(left: Expr, right: Expr) -> Expr {
    match right {
        Expr::Add(first, last) => plus(left, *first) + *last,
        Expr::Sub(first, last) => plus(left, *first) - *last,
        _ => left + right,
    }
}

/// `-pi*e`, and not `-(pi*e)`.
fn negated(size: Expr) -> Expr {
    match size {
        Expr::Mul(first, last) => negated(*first) * *last,
        Expr::Div(first, last) => negated(*first) / *last,
        _ => -size,
    }
}

/// Whether `name` is one word, or one word with its bracketed arguments.
pub(crate) fn is_atom(name: &str) -> bool {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let arguments = name.trim_start_matches(is_word);
    let mut depth = 0;
    let closes_at_the_end = arguments.char_indices().all(|(at, c)| {
        depth += i32::from(matches!(c, '(' | '[')) - i32::from(matches!(c, ')' | ']'));
        (depth == 0) == (at + 1 == arguments.len())
    });
    name.starts_with(char::is_alphabetic) && closes_at_the_end && arguments.len() != 1
}
