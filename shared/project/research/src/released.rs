//! Exporting the trees of earlier releases.

use ramanujan_constants::Expr;

/// An expression as Python, in the names that a [`crate::Format::Sympy`] script has.
pub fn in_sympy(expr: &Expr) -> Result<String, crate::Error> {
    crate::formula_in_sympy(&expr.formula())
}
