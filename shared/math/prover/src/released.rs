//! The forms in which earlier releases offer the prover. Each is converted to today's at once.
#![allow(missing_docs, reason = "each has the documentation of what it is converted to")]

use ramanujan_checker::Certificate;
use ramanujan_constants::{Budget, Equation, Expr, released};

use crate::{Proof, Shown, Unproved};

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Line {
    pub equation: Equation,
    pub reason: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Family {
    pub formula: String,
    pub members: Vec<usize>,
}

released! {
    fn prove(equation: &Equation, budget: &Budget) -> Result<Proof, Unproved> =
        crate::proof_of(&equation.formula(), budget);
    fn reduce(equation: &Equation, given: &Equation, budget: &Budget) -> Result<Proof, Unproved> =
        crate::reduction_of(&equation.formula(), &given.formula(), budget);
    fn derive(expr: &Expr, budget: &Budget) -> Result<Proof, Unproved> =
        Ok(crate::closed_form_of(&expr.formula(), budget)?.1);
    fn explain(certificate: &Certificate) -> Vec<Line> = {
        let line = |Shown { equation, reason }| Line { equation: Equation::of(&equation), reason };
        crate::in_words(certificate).into_iter().map(line).collect()
    };
    fn families(relations: &[Equation], first_new: usize, budget: &Budget) -> Vec<Family> = {
        let relations = Vec::from_iter(relations.iter().map(Equation::formula));
        let all = crate::general_formulas(&relations, first_new, budget).into_iter();
        all.map(|(formula, members)| Family { formula: formula.to_string(), members }).collect()
    };
}
