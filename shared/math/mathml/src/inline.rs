//! An expression on one line, for the label of a vertex.

use ramanujan_formulas::{Formula, Function};

use super::Symbol;
use super::expression::{Binding, binding, function_name, needs_a_dot, starts_with_a_function};

fn bracketed(inner: Symbol) -> Symbol {
    Symbol::Row(vec![Symbol::Sign('('), inner, Symbol::Sign(')')])
}

/// In brackets, unless it binds at least as tightly as `needed`.
fn operand(formula: &Formula, needed: Binding) -> Option<Symbol> {
    symbol(formula).map(|inner| if binding(formula) >= needed { inner } else { bracketed(inner) })
}

fn call(function: Function, arguments: &[Formula]) -> Option<Symbol> {
    if let (Function::Sqrt, [radicand]) = (function, arguments) {
        return Some(Symbol::Root(None, Box::new(operand(radicand, Binding::Atom)?)));
    }
    let mut list = Vec::new();
    for argument in arguments {
        list.extend([symbol(argument)?, Symbol::Sign(',')]);
    }
    list.pop();
    Some(Symbol::Row(vec![Symbol::Upright(function_name(function)), bracketed(Symbol::Row(list))]))
}

/// There is none if the expression holds a continued fraction, a sum or a special function.
pub(super) fn symbol(formula: &Formula) -> Option<Symbol> {
    let infix = |(left, before), sign, (right, after)| {
        Some(Symbol::Row(vec![operand(left, before)?, Symbol::Sign(sign), operand(right, after)?]))
    };
    match formula {
        Formula::Integer(n) => Some(Symbol::Number(n.to_string())),
        Formula::Decimal(value) => Some(Symbol::Number(value.to_string())),
        Formula::Named(named) => Some(Symbol::parse(named.latex)),
        Formula::Neg(inner) => {
            Some(Symbol::Row(vec![Symbol::Sign('−'), operand(inner, Binding::Product)?]))
        }
        Formula::Add(a, b) => infix((a, Binding::Sum), '+', (b, Binding::Product)),
        Formula::Sub(a, b) => infix((a, Binding::Sum), '−', (b, Binding::Product)),
        Formula::Mul(a, b) if needs_a_dot(a, b) || matches!(**a, Formula::Div(..)) => {
            infix((a, Binding::Signed), '·', (b, Binding::Product))
        }
        Formula::Mul(a, b) => {
            let space = if starts_with_a_function(b) { '\u{2009}' } else { '\u{200a}' };
            infix((a, Binding::Signed), space, (b, Binding::Product))
        }
        Formula::Div(a, b) => infix((a, Binding::Signed), '/', (b, Binding::Atom)),
        Formula::Pow(base, exponent) => {
            let base = operand(base, Binding::Atom)?;
            Some(Symbol::Above(Box::new(base), Box::new(symbol(exponent)?)))
        }
        Formula::Call(function, arguments) if function.is_reserved() => call(*function, arguments),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_label_keeps_the_brackets_that_one_line_needs() {
        let label = |text| {
            Some(symbol(&Formula::parse(text).unwrap())?.text().replace(char::is_whitespace, ""))
        };
        for (text, shown) in [
            ("e*sqrt(pi)*erfc(1)", "e√πerfc(1)"),
            ("gamma(1/3)/(2*pi)", "Γ(1/3)/(2π)"),
            ("sqrt(pi*e/2)", "√(πe/2)"),
            ("1/2*pi - (e + 1)", "1/2·π−(e+1)"),
        ] {
            assert_eq!(label(text).as_deref(), Some(shown), "{text}");
        }
        assert_eq!(label("1 + C[1/n]"), None);
    }
}
