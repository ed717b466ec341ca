//! LaTeX for mathematics mode, which needs no package.

use ramanujan_numbers::Digits;

use super::print::Binding;
use super::{Decimal, Equation, Expr, Function, Special};

/// A longer decimal would not fit on a line.
const SHOWN_DIGITS: Digits = Digits(20);

fn bracketed(inner: &str) -> String {
    format!(r"\left({inner}\right)")
}

fn operand(expr: &Expr, needs_brackets: bool) -> String {
    if needs_brackets { bracketed(&expr.latex()) } else { expr.latex() }
}

fn factor(expr: &Expr) -> String {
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

fn product(a: &Expr, b: &Expr) -> String {
    let (left, right) = (operand(a, a.binding() == Binding::Sum), factor(b));
    // `2 3` would read as 23, `2 1/2` as a mixed number, and `ln 2 pi` as a logarithm of both.
    let number_follows =
        right.starts_with(|c: char| c.is_ascii_digit()) || right.starts_with(r"\frac");
    let dot = if number_follows || left.ends_with(r"\ln 2") { r" \cdot" } else { "" };
    format!("{left}{dot} {right}")
}

fn power(base: &Expr, exponent: &Expr) -> String {
    let compound = matches!(base, Expr::Named(named) if named.latex.contains(['^', ' ']));
    let base = operand(base, compound || base.binding() < Binding::Atom);
    let exponent = match exponent {
        Expr::Div(a, b) => format!("{}/{}", factor(a), operand(b, b.binding() < Binding::Power)),
        _ => exponent.latex(),
    };
    format!("{base}^{{{exponent}}}")
}

fn call(function: Function, arguments: &[Expr]) -> String {
    let arguments = arguments.iter().map(Expr::latex).collect::<Vec<_>>().join(", ");
    let name = match (function, function.name()) {
        (Function::Sqrt, _) => return format!(r"\sqrt{{{arguments}}}"),
        (Function::Cbrt, _) => return format!(r"\sqrt[3]{{{arguments}}}"),
        (Function::Abs, _) => return format!(r"\left|{arguments}\right|"),
        (Function::Log, _) => r"\ln".to_owned(),
        (Function::Gamma, _) => r"\Gamma".to_owned(),
        (_, name @ ("asin" | "acos" | "atan")) => format!(r"\arc{}", &name[1..]),
        (_, name @ ("exp" | "sin" | "cos" | "tan" | "sinh" | "cosh" | "tanh" | "zeta")) => {
            format!(r"\{name}")
        }
        (_, name) => format!(r"\mathrm{{{name}}}"),
    };
    name + &bracketed(&arguments)
}

fn special(special: &Special) -> String {
    let listed = |all: &[Expr]| all.iter().map(Expr::latex).collect::<Vec<_>>().join(", ");
    let indexed = |letter: &str, all: &[Expr]| {
        format!("{letter}_{{{}}}{}", all[0].latex(), bracketed(&listed(&all[1..])))
    };
    match special {
        Special::Hypergeometric { above, below, z } => {
            let inner = format!("{}; {}; {}", listed(above), listed(below), z.latex());
            format!("{{}}_{{{}}}F_{{{}}}{}", above.len(), below.len(), bracketed(&inner))
        }
        Special::Sum { term, first } => {
            bracketed(&format!(r"\sum_{{n={first}}}^{{\infty}} {}", factor(term)))
        }
        Special::Call("factorial", all) => operand(&all[0], all[0].binding() < Binding::Atom) + "!",
        Special::Call("binomial", all) => {
            format!(r"{{{} \choose {}}}", all[0].latex(), all[1].latex())
        }
        Special::Call("polylog", all) => indexed(r"\mathrm{Li}", all),
        Special::Call("polygamma", all) => indexed(r"\psi", all),
        Special::Call("besseli", all) => indexed("I", all),
        Special::Call("besselj", all) => indexed("J", all),
        Special::Call("besselk", all) => indexed("K", all),
        Special::Call("hurwitz_zeta", all) => call(Function::Zeta, all),
        Special::Call("dirichlet_l", all) => indexed("L", &[all[1].clone(), all[0].clone()]),
        Special::Call(name, all) => variable(name) + &bracketed(&listed(all)),
    }
}

impl Expr {
    /// The expression in LaTeX. A long decimal shows only its first digits.
    pub fn latex(&self) -> String {
        match self {
            Self::Integer(value) => value.to_string(),
            Self::Decimal(value) => decimal(value),
            Self::Named(named) => named.latex.to_owned(),
            Self::Variable(name) => self.special().map_or_else(|| variable(name), |s| special(&s)),
            Self::Fraction(fraction) => {
                format!(r"\mathcal{{C}}\left[{}\right]", fraction.function().to_expr().latex())
            }
            Self::Gcf(gcf) => {
                let [a, b] = [gcf.a(), gcf.b()].map(|term| term.to_expr().latex());
                format!(r"\mathrm{{GCF}}\left[{a}, {b}\right]")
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
