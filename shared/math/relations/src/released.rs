//! The forms in which earlier releases offer a relation as a formula.
#![allow(missing_docs, reason = "each has the documentation of what it is converted to")]

use ramanujan_constants::{Equation, Expr, released};
use ramanujan_formulas::Formula;

use crate::{Polynomial, Statement};

fn formulas(all: &[Expr]) -> Vec<Formula> {
    all.iter().map(Expr::formula).collect()
}

/// Trees that print as these names.
fn as_written(names: &[&str]) -> Vec<Formula> {
    let tree = |name: &&str| match Formula::parse(name) {
        Ok(tree) if tree.to_string() == *name => tree,
        _ if crate::statement::is_atom(name) => Formula::variable(name),
        _ => Formula::Variable(format!("({name})")),
    };
    names.iter().map(tree).collect()
}

impl Polynomial {
    released! {
        fn formula(&self, constants: &[Expr]) -> Equation = Equation::of(&self.as_equation(&formulas(constants)));
        fn solved(&self, variable: usize, constants: &[Expr]) -> Option<Expr> =
            Some(Expr::of(&self.solution(variable, &formulas(constants))?));
        fn equation(&self, names: &[&str]) -> String = self.as_equation(&as_written(names)).to_string();
        fn solve_for(&self, variable: usize, names: &[&str]) -> Option<String> =
            Some(self.solution(variable, &as_written(names))?.to_string());
    }
}

impl Statement {
    released! {
        fn constants(&self) -> Vec<Expr> = self.members().iter().map(Expr::of).collect();
        fn formula(&self) -> Equation = Equation::of(&self.solved());
    }
}
