//! Formulas as MathML. They are built from parsed trees, so no text becomes markup.

mod expression;
mod inline;
mod released;
mod symbol;
mod written_out;

use maud::{Markup, html};
use ramanujan_constants::{CTransform, has_fraction};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_relations::Statement;
pub use released::*;
pub use symbol::Run;
use symbol::Symbol;

/// Of a text that cannot be typeset, this many characters are shown.
const SHOWN_TEXT: usize = 200;

/// The first `length` characters, and an ellipsis if there are more.
pub fn shortened(text: &str, length: usize) -> String {
    match text.char_indices().nth(length) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn math(content: Markup) -> Markup {
    html! { math displaystyle="true" { (content) } }
}

fn verbatim(text: &str) -> Markup {
    html! { code { (shortened(text, SHOWN_TEXT)) } }
}

/// Reads `x`, `x1`, `x2` and so on, which `identify` calls its inputs.
fn unknown(name: &str) -> Option<Formula> {
    let index = name.strip_prefix('x')?;
    index.bytes().all(|c| c.is_ascii_digit()).then(|| Formula::Variable(name.to_owned()))
}

/// An expression, typeset.
pub fn expression(text: &str) -> Markup {
    Formula::parse(text).map_or_else(|_| verbatim(text), |parsed| typeset(&parsed))
}

/// A tree, typeset.
#[doc(hidden)]
pub fn typeset(formula: &Formula) -> Markup {
    math(expression::mathml(formula))
}

/// An expression as one line of text, unless it holds a continued fraction.
pub fn runs(text: &str) -> Option<Vec<Run>> {
    // Most vertices are fractions, which are slow to parse.
    let tree =
        Some(text).filter(|text| !has_fraction(text)).and_then(|text| Formula::parse(text).ok())?;
    Some(inline::symbol(&tree)?.runs(0))
}

/// An equals sign and a formula. A line can break before them.
fn right_side(content: Markup) -> Markup {
    html! { wbr; (math(html! { mo form="infix" { "=" } (content) })) }
}

/// A continued fraction, written out.
pub fn written_out(fraction: &CTransform) -> Markup {
    math(written_out::mathml(fraction))
}

/// The sentence that says what a C-transform is.
pub fn c_transform_defined() -> Markup {
    let transform =
        html! { mi { "𝒞" } mo stretchy="false" { "[" } mi { "f" } mo stretchy="false" { "]" } };
    html! { (math(transform)) " is 1 + " i { "f" } "(1)/(1 + " i { "f" } "(2)/(1 + …))." }
}

/// The equation between an expression and a fraction that is written out.
#[doc(hidden)]
pub fn with_expansion(value: &Formula, fraction: &CTransform) -> Markup {
    html! { (typeset(value)) (right_side(written_out::mathml(fraction))) }
}

/// An equation, typeset. A narrow screen can break the line before the equals sign.
#[doc(hidden)]
pub fn typeset_equation(Equation { left, right }: &Equation) -> Markup {
    html! { (typeset(left)) (right_side(expression::mathml(right))) }
}

/// A relation, typeset.
pub fn relation(statement: &Statement) -> Markup {
    typeset_equation(&statement.solved())
}

/// An equation that a visitor typed, or one about what they typed, typeset.
pub fn equation(text: &str) -> Markup {
    Equation::parse_with(text, &unknown)
        .map_or_else(|_| verbatim(text), |parsed| typeset_equation(&parsed))
}

/// `GCF[a, b] = value` with the parameter k, typeset.
pub fn general_formula(text: &str) -> Markup {
    Equation::parse_open(text).map_or_else(|_| verbatim(text), |parsed| typeset_equation(&parsed))
}

/// The equation between a C-transform and its smallest GCF.
pub fn as_gcf(fraction: &CTransform) -> Option<Markup> {
    Some(typeset_equation(&Equation { right: fraction.as_gcf()?, left: fraction.formula() }))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The characters of a formula, with `{}` around the parts of fractions and powers.
    fn outline(markup: Markup) -> String {
        let marked = markup.0.replace("<mfrac>", "frac{").replace("<msup>", "pow{");
        let marked = marked.replace("</mfrac>", "}").replace("</msup>", "}");
        let text = marked.split('<').map(|piece| piece.split_once('>').map_or(piece, |p| p.1));
        text.collect::<String>().replace('\u{2062}', "")
    }

    #[test]
    fn brackets_stay_where_the_meaning_needs_them() {
        for (text, shown) in [
            ("1 - (pi - e)", "1−(π−e)"),
            ("(1 + pi)*e", "(1+π)e"),
            ("(1 + pi)/(2*e)", "frac{1+π2e}"),
            ("(-pi)^2", "pow{(−π)2}"),
            ("-(pi + 1)", "−(π+1)"),
            ("2*3^pi", "2⋅pow{3π}"),
            ("2*(1/3)", "2⋅frac{13}"),
            ("e^((1 + pi)/(2*e))", "pow{e(1+π)/(2e)}"),
            ("pi*(-e)", "π(−e)"),
            ("ln2^2", "pow{(ln2)2}"),
            ("gelfond^2", "pow{(pow{eπ})2}"),
            ("ln2*pi", "ln2⋅π"),
            ("dirichlet_l(2, -3)", "L−3(2)"),
            ("eta_l(2, [1, 2], [4, 8])", "eta_l(2,(1,2),(4,8))"),
            ("clausen(1)", "Cl2(1)"),
            ("3*cbrt2", "3⋅23"),
        ] {
            assert_eq!(outline(expression(text)), shown, "{text}");
        }
    }

    #[test]
    fn what_cannot_be_read_is_shown_as_text() {
        assert_eq!(equation("<b>=1").0, "<code>&lt;b&gt;=1</code>");
    }
}
