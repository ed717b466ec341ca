//! An expression's tree as MathML.

use maud::{Markup, html};
use ramanujan_formulas::{Formula, Function, Look, Notation, Written};

use super::Symbol;
use super::symbol::greek;
use crate::shortened;

/// Longer decimals end in an ellipsis. A constant's own page has all its digits.
const SHOWN_DIGITS: usize = 24;

/// How tightly an expression holds together, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Sum,
    /// It begins with a minus sign.
    Signed,
    Product,
    Atom,
}

pub(super) fn binding(formula: &Formula) -> Binding {
    match formula {
        Formula::Add(..) | Formula::Sub(..) => Binding::Sum,
        Formula::Neg(_) => Binding::Signed,
        Formula::Integer(n) if n.is_negative() => Binding::Signed,
        Formula::Mul(left, _) if binding(left) == Binding::Signed => Binding::Signed,
        Formula::Div(top, _) if without_sign(top).is_some() => Binding::Signed,
        Formula::Mul(..) | Formula::Div(..) | Formula::Pow(..) => Binding::Product,
        Formula::Sum(..) => Binding::Sum,
        Formula::Named(named) if Symbol::parse(named.latex).is_compound() => Binding::Product,
        _ => Binding::Atom,
    }
}

/// A product that begins with a minus sign, without it.
fn without_sign(formula: &Formula) -> Option<Formula> {
    match formula {
        Formula::Neg(inner) if binding(inner) > Binding::Signed => Some((**inner).clone()),
        Formula::Integer(n) if n.is_negative() => Some(Formula::Integer(n.clone().abs())),
        Formula::Mul(left, right) => {
            Some(Formula::Mul(Box::new(without_sign(left)?), right.clone()))
        }
        _ => None,
    }
}

fn fenced(open: char, inner: Markup, close: char) -> Markup {
    // Chromium leaves the room of a tall bracket around any that may stretch.
    let is_flat = !["<mfrac", "<msqrt", "<mroot"].iter().any(|tag| inner.0.contains(tag));
    let bracket = |sign| html! { mo stretchy=[is_flat.then_some("false")] { (sign) } };
    html! { mrow { (bracket(open)) (inner) (bracket(close)) } }
}

/// In brackets, unless it binds at least as tightly as `needed`.
fn operand(formula: &Formula, needed: Binding) -> Markup {
    if binding(formula) >= needed { mathml(formula) } else { fenced('(', mathml(formula), ')') }
}

/// What follows a plus or a minus sign.
fn summand(formula: &Formula) -> Markup {
    operand(formula, Binding::Product)
}

/// Whether writing it straight after another factor could be misread: as more digits, as a mixed
/// number, or as the index of a root.
fn needs_a_dot_before(formula: &Formula) -> bool {
    match formula {
        Formula::Integer(_) | Formula::Decimal(_) | Formula::Div(..) => true,
        Formula::Mul(first, _) | Formula::Pow(first, _) => needs_a_dot_before(first),
        Formula::Named(named) => Symbol::parse(named.latex).text().starts_with(char::is_numeric),
        _ => false,
    }
}

/// Whether a factor straight after it would seem to be under its logarithm.
fn needs_a_dot_after(formula: &Formula) -> bool {
    match formula {
        Formula::Named(named) => named.latex.starts_with("\\ln"),
        Formula::Mul(_, last) | Formula::Neg(last) => needs_a_dot_after(last),
        _ => false,
    }
}

pub(super) fn needs_a_dot(left: &Formula, right: &Formula) -> bool {
    needs_a_dot_after(left) || needs_a_dot_before(right)
}

/// Whether it needs a thin space to stand apart from a factor before it.
pub(super) fn starts_with_a_function(formula: &Formula) -> bool {
    match formula {
        Formula::Call(..) | Formula::Hypergeometric(..) | Formula::Sum(..) => true,
        Formula::Named(_) => needs_a_dot_after(formula),
        Formula::Mul(first, _) | Formula::Pow(first, _) => starts_with_a_function(first),
        _ => false,
    }
}

fn product(left: &Formula, right: &Formula) -> Markup {
    html! {
        mrow {
            (operand(left, Binding::Signed))
            @if needs_a_dot(left, right) {
                mo { "⋅" }
            } @else {
                mo rspace=[starts_with_a_function(right).then_some("0.17em")] {
                    "\u{2062}"
                }
            }
            (operand(right, Binding::Product))
        }
    }
}

fn number(text: &str) -> Markup {
    match text.strip_prefix('-') {
        Some(size) => html! { mrow { mo { "−" } mn { (size) } } },
        None => html! { mn { (text) } },
    }
}

fn decimal(text: &str) -> Markup {
    let Some((digits, exponent)) = text.split_once(['e', 'E']) else {
        // Cutting digits off before the point would change the number's size.
        let whole = text.find('.').unwrap_or(text.len());
        return number(&shortened(text, SHOWN_DIGITS.max(whole + 3)));
    };
    let power = html! { msup { mn { "10" } (number(exponent)) } };
    fenced('(', html! { (decimal(digits)) mo { "×" } (power) }, ')')
}

/// An exponent. A stacked fraction would be too small to read there.
fn raised(formula: &Formula) -> Markup {
    match formula {
        Formula::Div(top, bottom) => html! {
            mrow { (operand(top, Binding::Signed)) mo lspace="0" rspace="0" stretchy="false" { "/" } (operand(bottom, Binding::Atom)) }
        },
        _ => mathml(formula),
    }
}

fn listed(items: &[Formula]) -> Markup {
    html! { @for (at, item) in items.iter().enumerate() { @if at > 0 { mo { "," } } (mathml(item)) } }
}

/// A function's Greek letter if it has one, and else its name.
pub(super) fn function_name(function: Function) -> String {
    let letter = if let Look::Command(name) = function.look() { greek(name) } else { None };
    letter.map_or(function.name().to_owned(), String::from)
}

fn call(function: Function, all: &[Formula]) -> Markup {
    let (name, (alone, lists)) = (function_name(function), function.grouped(all));
    html! {
        @match function.look() {
            Look::Root(2) => msqrt { (listed(all)) },
            Look::Root(index) => mroot { mrow { (listed(all)) } mn { (index) } },
            Look::Factorial => mrow { (operand(&all[0], Binding::Atom)) mo { "!" } },
            Look::Binomial => {
                (fenced('(', html! { mfrac linethickness="0" { (mathml(&all[0])) (mathml(&all[1])) } }, ')'))
            },
            Look::Indexed(symbol, at) => mrow {
                msub { mi { (Symbol::parse(symbol).text()) } (raised(&all[at])) } (fenced('(', mathml(&all[1 - at]), ')'))
            },
            Look::Name | Look::Command(_) | Look::Bars | Look::Lists(_) => mrow {
                mi mathvariant=[name.starts_with(char::is_uppercase).then_some("normal")] { (name) }
                (fenced('(', html! { (listed(alone)) @for list in lists { mo { "," } (fenced('(', listed(list), ')')) } }, ')'))
            },
        }
    }
}

fn fraction(terms: &[Formula]) -> Markup {
    html! { mrow { mi { @if terms.len() == 1 { "𝒞" } @else { "GCF" } } (fenced('[', listed(terms), ']')) } }
}

fn notation(item: &Notation) -> Markup {
    match item {
        Notation::Term(term) => mathml(term),
        Notation::List(name, [open, close], items) => {
            let items = html! { @for (at, item) in items.iter().enumerate() { @if at > 0 { mo { "," } } (notation(item)) } };
            html! { mrow { @if !name.is_empty() { mi { (name) } } (fenced(*open, items, *close)) } }
        }
    }
}

/// One MathML element.
pub(super) fn mathml(formula: &Formula) -> Markup {
    html! {
        @match formula {
            Formula::Integer(n) => (number(&n.to_string())),
            Formula::Decimal(value) => (decimal(&value.to_string())),
            Formula::Named(named) => (Symbol::parse(named.latex).mathml()),
            Formula::Variable(name) => {
                @match name.strip_prefix('x').filter(|index| index.parse::<u32>().is_ok()) {
                    Some(index) => msub { mi { "x" } mn { (index) } },
                    None => mi { (name) },
                }
            },
            Formula::Fraction(f) => (fraction(&[f.formula("n")])),
            Formula::Gcf(a, b) => (fraction(&[a.formula("n"), b.formula("n")])),
            Formula::Limit(limit) => (notation(&limit.notation())),
            Formula::Template(terms) => (fraction(terms)),
            Formula::Hypergeometric(above, below, z) => mrow {
                msub { mrow {} mn { (above.len()) } } msub { mi { "F" } mn { (below.len()) } }
                (fenced('(', html! { (listed(above)) mo { ";" } (listed(below)) mo { ";" } (mathml(z)) }, ')'))
            },
            Formula::Sum(term, first) => mrow {
                munderover { mo { "∑" } mrow { mi { "n" } mo { "=" } (number(&first.to_string())) } mi { "∞" } }
                (operand(term, Binding::Product))
            },
            Formula::Neg(inner) => mrow { mo { "−" } (summand(inner)) },
            Formula::Add(left, right) => mrow { (mathml(left)) mo { "+" } (summand(right)) },
            Formula::Sub(left, right) => mrow { (mathml(left)) mo { "−" } (summand(right)) },
            Formula::Mul(left, right) => (product(left, right)),
            Formula::Div(top, bottom) => {
                @match without_sign(top) {
                    Some(size) => mrow { mo { "−" } mfrac { (mathml(&size)) (mathml(bottom)) } },
                    None => mfrac { (mathml(top)) (mathml(bottom)) },
                }
            },
            Formula::Pow(base, exponent) => msup { (operand(base, Binding::Atom)) (raised(exponent)) },
            Formula::Call(function, arguments) => (call(*function, arguments)),
        }
    }
}
