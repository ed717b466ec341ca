//! An expression's tree as MathML.

use maud::{Markup, html};
use ramanujan_constants::{Expr, Special};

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

pub(super) fn binding(expr: &Expr) -> Binding {
    match expr {
        Expr::Add(..) | Expr::Sub(..) => Binding::Sum,
        Expr::Neg(_) => Binding::Signed,
        Expr::Integer(n) if n.is_negative() => Binding::Signed,
        Expr::Decimal(decimal) if decimal.to_string().starts_with('-') => Binding::Signed,
        Expr::Mul(left, _) if binding(left) == Binding::Signed => Binding::Signed,
        Expr::Div(top, _) if without_sign(top).is_some() => Binding::Signed,
        Expr::Mul(..) | Expr::Div(..) | Expr::Pow(..) => Binding::Product,
        Expr::Variable(_) if matches!(expr.special(), Some(Special::Sum { .. })) => Binding::Sum,
        Expr::Named(named) if Symbol::parse(named.latex).is_compound() => Binding::Product,
        _ => Binding::Atom,
    }
}

/// A product that begins with a minus sign, without it.
fn without_sign(expr: &Expr) -> Option<Expr> {
    match expr {
        Expr::Neg(inner) if binding(inner) > Binding::Signed => Some((**inner).clone()),
        Expr::Integer(n) if n.is_negative() => Some(Expr::Integer(n.clone().abs())),
        Expr::Mul(left, right) => Some(Expr::Mul(Box::new(without_sign(left)?), right.clone())),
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
fn operand(expr: &Expr, needed: Binding) -> Markup {
    if binding(expr) >= needed { mathml(expr) } else { fenced('(', mathml(expr), ')') }
}

/// What follows a plus or a minus sign.
fn summand(expr: &Expr) -> Markup {
    operand(expr, Binding::Product)
}

/// Whether writing it straight after another factor could be misread: as more digits, as a mixed
/// number, or as the index of a root.
fn needs_a_dot_before(expr: &Expr) -> bool {
    match expr {
        Expr::Integer(_) | Expr::Decimal(_) | Expr::Div(..) => true,
        Expr::Mul(first, _) | Expr::Pow(first, _) => needs_a_dot_before(first),
        Expr::Named(named) => Symbol::parse(named.latex).plain().starts_with(char::is_numeric),
        _ => false,
    }
}

/// Whether a factor straight after it would seem to be under its logarithm.
fn needs_a_dot_after(expr: &Expr) -> bool {
    match expr {
        Expr::Named(named) => named.latex.starts_with("\\ln"),
        Expr::Mul(_, last) | Expr::Neg(last) => needs_a_dot_after(last),
        _ => false,
    }
}

pub(super) fn needs_a_dot(left: &Expr, right: &Expr) -> bool {
    needs_a_dot_after(left) || needs_a_dot_before(right)
}

/// Whether it needs a thin space to stand apart from a factor before it.
pub(super) fn starts_with_a_function(expr: &Expr) -> bool {
    match expr {
        Expr::Call(..) => true,
        Expr::Variable(_) => expr.special().is_some(),
        Expr::Named(_) => needs_a_dot_after(expr),
        Expr::Mul(first, _) | Expr::Pow(first, _) => starts_with_a_function(first),
        _ => false,
    }
}

fn product(left: &Expr, right: &Expr) -> Markup {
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
        return number(&shortened(
            text,
            SHOWN_DIGITS.max(text.find('.').unwrap_or(text.len()) + 3),
        ));
    };
    let power = html! { msup { mn { "10" } (number(exponent)) } };
    fenced('(', html! { (decimal(digits)) mo { "×" } (power) }, ')')
}

/// An exponent. A stacked fraction would be too small to read there.
fn raised(expr: &Expr) -> Markup {
    match expr {
        Expr::Div(top, bottom) => html! {
            mrow { (operand(top, Binding::Signed)) mo lspace="0" rspace="0" stretchy="false" { "/" } (operand(bottom, Binding::Atom)) }
        },
        _ => mathml(expr),
    }
}

fn listed(items: &[Expr]) -> Markup {
    html! { @for (at, item) in items.iter().enumerate() { @if at > 0 { mo { "," } } (mathml(item)) } }
}

/// A function's Greek letter, if it has one.
pub(super) fn function_name(name: &str) -> String {
    greek(if name == "gamma" { "Gamma" } else { name }).map_or(name.to_owned(), String::from)
}

fn call(name: &str, arguments: &[Expr]) -> Markup {
    let symbol = match name {
        "sqrt" => return html! { msqrt { (listed(arguments)) } },
        "cbrt" => return html! { mroot { mrow { (listed(arguments)) } mn { "3" } } },
        "gamma" => html! { mi mathvariant="normal" { (function_name(name)) } },
        _ => html! { mi { (function_name(name)) } },
    };
    html! { mrow { (symbol) (fenced('(', listed(arguments), ')')) } }
}

fn special(special: &Special) -> Markup {
    let indexed = |letter: &str, all: &[Expr]| {
        html! { mrow { msub { mi { (letter) } (raised(&all[0])) } (fenced('(', listed(&all[1..]), ')')) } }
    };
    match special {
        Special::Hypergeometric { above, below, z } => html! {
            mrow {
                msub { mrow {} mn { (above.len()) } } msub { mi { "F" } mn { (below.len()) } }
                (fenced('(', html! { (listed(above)) mo { ";" } (listed(below)) mo { ";" } (mathml(z)) }, ')'))
            }
        },
        Special::Sum { term, first } => html! {
            mrow {
                munderover { mo { "∑" } mrow { mi { "n" } mo { "=" } (number(&first.to_string())) } mi { "∞" } }
                (operand(term, Binding::Product))
            }
        },
        Special::Call("factorial", all) => {
            html! { mrow { (operand(&all[0], Binding::Atom)) mo { "!" } } }
        }
        Special::Call("binomial", all) => fenced(
            '(',
            html! { mfrac linethickness="0" { (mathml(&all[0])) (mathml(&all[1])) } },
            ')',
        ),
        Special::Call("polylog", all) => indexed("Li", all),
        Special::Call("polygamma", all) => indexed("ψ", all),
        Special::Call("besseli", all) => indexed("I", all),
        Special::Call("besselj", all) => indexed("J", all),
        Special::Call("besselk", all) => indexed("K", all),
        Special::Call("hurwitz_zeta", all) => call("zeta", all),
        Special::Call("dirichlet_l", all) => indexed("L", &[all[1].clone(), all[0].clone()]),
        Special::Call(name, all) => call(name, all),
        _ => html! { mtext { (special) } },
    }
}

pub(super) fn gcf(a: Expr, b: Expr) -> Markup {
    html! { mrow { mi { "GCF" } (fenced('[', listed(&[a, b]), ']')) } }
}

/// One MathML element.
pub(super) fn mathml(expr: &Expr) -> Markup {
    html! {
        @match expr {
            Expr::Integer(n) => (number(&n.to_string())),
            Expr::Decimal(value) => (decimal(&value.to_string())),
            Expr::Named(named) => (Symbol::parse(named.latex).mathml()),
            Expr::Variable(name) => {
                @match (expr.special(), name.strip_prefix('x').filter(|index| !index.is_empty())) {
                    (Some(value), _) => (special(&value)),
                    (_, Some(index)) => msub { mi { "x" } mn { (index) } },
                    _ => mi { (name) },
                }
            },
            Expr::Fraction(fraction) => mrow {
                mi { "𝒞" } (fenced('[', mathml(&fraction.function().to_expr()), ']'))
            },
            Expr::Gcf(fraction) => (gcf(fraction.a().to_expr(), fraction.b().to_expr())),
            Expr::Neg(inner) => mrow { mo { "−" } (summand(inner)) },
            Expr::Add(left, right) => mrow { (mathml(left)) mo { "+" } (summand(right)) },
            Expr::Sub(left, right) => mrow { (mathml(left)) mo { "−" } (summand(right)) },
            Expr::Mul(left, right) => (product(left, right)),
            Expr::Div(top, bottom) => {
                @match without_sign(top) {
                    Some(size) => mrow { mo { "−" } mfrac { (mathml(&size)) (mathml(bottom)) } },
                    None => mfrac { (mathml(top)) (mathml(bottom)) },
                }
            },
            Expr::Pow(base, exponent) => msup { (operand(base, Binding::Atom)) (raised(exponent)) },
            Expr::Call(function, arguments) => (call(function.name(), arguments)),
        }
    }
}
