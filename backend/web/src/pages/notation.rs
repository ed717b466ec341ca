//! The ways to write a number, for the pages that read one.

use maud::{Markup, html};

use crate::view::section;

/// A way to write a number, and its meaning.
type Form = (&'static str, &'static str);

pub(super) const DIGITS: Form = (
    "0.5772156649",
    "Digits. They are taken to be right as far as they go, so paste all that you have and add no zeros.",
);
pub(super) const EXPRESSION: Form = (
    "2pi/sqrt(3) + zeta(3)",
    "An expression, in the named constants and the usual functions. A * may be left out.",
);
pub(super) const C_TRANSFORM: Form =
    ("C[f]", "The C-transform 1 + f(1)/(1 + f(2)/(1 + …)), where f is a rational function of n.");
pub(super) const GCF: Form = ("GCF[a, b]", "The fraction a(0) + b(1)/(a(1) + b(2)/(a(2) + …)).");
pub(super) const SEVERAL: Form = ("A; B", "Several numbers, to try against each other as well.");

/// How to write what a page reads.
pub(super) fn notation(forms: &[Form]) -> Markup {
    let list = html! {
        .card { dl.facts.stacked { @for (form, meaning) in forms { dt { code { (form) } } dd { (meaning) } } } }
    };
    section("Notation", Some(("/constants?kind=named", "The named constants")), list)
}
