//! LaTeX for mathematics mode, which needs no package.

use ramanujan_numbers::Digits;

use crate::print::Binding;
use crate::{Decimal, Equation, Formula, Function, Look, Notation, Written};

/// A longer decimal would not fit on a line.
const SHOWN_DIGITS: Digits = Digits(20);

fn bracketed(inner: &str) -> String {
    format!(r"\left({inner}\right)")
}

fn operand(expr: &Formula, needs_brackets: bool) -> String {
    if needs_brackets { bracketed(&expr.latex()) } else { expr.latex() }
}

fn factor(expr: &Formula) -> String {
    operand(expr, expr.binding() == Binding::Sum || expr.starts_with_minus())
}

fn decimal(decimal: &Decimal) -> String {
    let text = decimal.expansion(false, SHOWN_DIGITS).text;
    match text.split_once('e') {
        Some((mantissa, power)) => bracketed(&format!(r"{mantissa}\ldots \times 10^{{{power}}}")),
        None => format!(r"{text}\ldots"),
    }
}

fn variable(name: &str) -> String {
    let escaped = name.chars().map(|c| match c {
        '_' => r"\_".to_owned(),
        _ if c.is_ascii_alphanumeric() => c.to_string(),
        _ => "?".to_owned(),
    });
    let name: String = escaped.collect();
    match name.split_at_checked(1) {
        Some((_, "")) => name,
        Some((letter, index)) if index.parse::<u32>().is_ok() => format!("{letter}_{{{index}}}"),
        _ => format!(r"\mathrm{{{name}}}"),
    }
}

fn product(a: &Formula, b: &Formula) -> String {
    let (left, right) = (operand(a, a.binding() == Binding::Sum), factor(b));
    // `2 3` would read as 23, `2 1/2` as a mixed number, and `ln 2 pi` as a logarithm of both.
    let number_follows =
        right.starts_with(|c: char| c.is_ascii_digit()) || right.starts_with(r"\frac");
    let dot = if number_follows || left.ends_with(r"\ln 2") { r" \cdot" } else { "" };
    format!("{left}{dot} {right}")
}

fn power(base: &Formula, exponent: &Formula) -> String {
    let compound = matches!(base, Formula::Named(named) if named.latex.contains(['^', ' ']));
    let base = operand(base, compound || base.binding() < Binding::Atom);
    let exponent = match exponent {
        Formula::Div(a, b) => format!("{}/{}", factor(a), operand(b, b.binding() < Binding::Power)),
        _ => exponent.latex(),
    };
    format!("{base}^{{{exponent}}}")
}

fn listed(all: &[Formula]) -> String {
    Vec::from_iter(all.iter().map(Formula::latex)).join(", ")
}

fn notation(item: &Notation) -> String {
    match item {
        Notation::Term(term) => term.latex(),
        Notation::List(name, [open, close], items) => {
            let name = if name.is_empty() { String::new() } else { variable(name) };
            let items = Vec::from_iter(items.iter().map(notation)).join(", ");
            format!(r"{name}\left{open}{items}\right{close}")
        }
    }
}

fn call(function: Function, arguments: &[Formula]) -> String {
    let ((alone, lists), x) = (function.grouped(arguments), &arguments[0]);
    let all = lists.fold(listed(alone), |all, list| format!("{all}, {}", bracketed(&listed(list))));
    match function.look() {
        Look::Name | Look::Lists(_) => variable(function.name()) + &bracketed(&all),
        Look::Command(name) => format!(r"\{name}{}", bracketed(&all)),
        Look::Indexed(symbol, at) => {
            let (index, other) = (arguments[at].latex(), arguments[1 - at].latex());
            format!("{symbol}_{{{index}}}{}", bracketed(&other))
        }
        Look::Root(2) => format!(r"\sqrt{{{all}}}"),
        Look::Root(index) => format!(r"\sqrt[{index}]{{{all}}}"),
        Look::Bars => format!(r"\left|{all}\right|"),
        Look::Factorial => operand(x, x.binding() < Binding::Atom) + "!",
        Look::Binomial => format!(r"{{{} \choose {}}}", x.latex(), arguments[1].latex()),
    }
}

impl Formula {
    /// The expression in LaTeX. A long decimal shows only its first digits.
    pub fn latex(&self) -> String {
        match self {
            Self::Integer(value) => value.to_string(),
            Self::Decimal(value) => decimal(value),
            Self::Named(named) => named.latex.to_owned(),
            Self::Variable(name) => variable(name),
            Self::Fraction(f) => Self::Template(vec![f.formula("n")]).latex(),
            Self::Gcf(a, b) => Self::Template(vec![a.formula("n"), b.formula("n")]).latex(),
            Self::Limit(limit) => notation(&limit.notation()),
            Self::Template(terms) => {
                let name = if terms.len() == 1 { r"\mathcal{C}" } else { r"\mathrm{GCF}" };
                format!(r"{name}\left[{}\right]", listed(terms))
            }
            Self::Hypergeometric(above, below, z) => {
                let inner = format!("{}; {}; {}", listed(above), listed(below), z.latex());
                format!("{{}}_{{{}}}F_{{{}}}{}", above.len(), below.len(), bracketed(&inner))
            }
            Self::Sum(term, first) => {
                bracketed(&format!(r"\sum_{{n={first}}}^{{\infty}} {}", factor(term)))
            }
            Self::Neg(a) => format!("-{}", factor(a)),
            Self::Add(a, b) => format!("{} + {}", a.latex(), factor(b)),
            Self::Sub(a, b) => format!("{} - {}", a.latex(), factor(b)),
            Self::Mul(a, b) => product(a, b),
            Self::Div(a, b) => format!(r"\frac{{{}}}{{{}}}", a.latex(), b.latex()),
            Self::Pow(a, b) => power(a, b),
            Self::Call(function, arguments) => call(*function, arguments),
        }
    }
}

impl Equation {
    /// The equation in LaTeX.
    pub fn latex(&self) -> String {
        format!("{} = {}", self.left.latex(), self.right.latex())
    }
}
