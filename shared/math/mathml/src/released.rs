//! Typesetting the trees of earlier releases.
#![allow(missing_docs, reason = "each has the documentation of what it is converted to")]

use maud::Markup;
use ramanujan_constants::{CTransform, Equation, Expr, released};

released! {
    fn tree(expr: &Expr) -> Markup = crate::typeset(&expr.formula());
    fn sides(equation: &Equation) -> Markup = crate::typeset_equation(&equation.formula());
    fn expansion(value: &Expr, fraction: &CTransform) -> Markup = crate::with_expansion(&value.formula(), fraction);
}
