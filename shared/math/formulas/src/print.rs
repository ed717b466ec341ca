//! The canonical text.

use std::fmt;

use crate::{Formula, Written};

/// How tightly an expression holds together, loosest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Binding {
    Sum,
    Product,
    Signed,
    Power,
    Atom,
}

impl Formula {
    pub(crate) fn binding(&self) -> Binding {
        match self {
            Self::Add(..) | Self::Sub(..) => Binding::Sum,
            Self::Mul(..) | Self::Div(..) => Binding::Product,
            Self::Neg(_) => Binding::Signed,
            Self::Integer(value) if value.is_negative() => Binding::Signed,
            Self::Pow(..) => Binding::Power,
            _ => Binding::Atom,
        }
    }

    pub(crate) fn starts_with_minus(&self) -> bool {
        match self {
            Self::Mul(a, _) | Self::Div(a, _) => a.starts_with_minus(),
            _ => self.binding() == Binding::Signed,
        }
    }
}

/// An operand, which gets brackets if it binds less tightly than this.
struct Operand<'a>(&'a Formula, Binding);

impl fmt::Display for Operand<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.binding() < self.1 { write!(f, "({})", self.0) } else { self.0.fmt(f) }
    }
}

fn joined<'a>(all: impl IntoIterator<Item = &'a Formula>) -> String {
    Vec::from_iter(all.into_iter().map(Formula::to_string)).join(", ")
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Binding::{Atom, Power, Product, Sum};
        let after_sign = |b: &Self| if b.starts_with_minus() { Atom } else { Product };
        let listed = || joined(self.children());
        let (a, sign, b) = match self {
            Self::Integer(value) => return write!(f, "{value}"),
            Self::Decimal(decimal) => return decimal.fmt(f),
            Self::Named(named) => return f.write_str(named.name),
            Self::Variable(name) => return f.write_str(name),
            Self::Fraction(term) => return write!(f, "C[{}]", term.text()),
            Self::Gcf(a, b) => return write!(f, "GCF[{}, {}]", a.text(), b.text()),
            Self::Limit(limit) => return limit.notation().fmt(f),
            Self::Template(terms) if terms.len() == 1 => return write!(f, "C[{}]", listed()),
            Self::Template(_) => return write!(f, "GCF[{}]", listed()),
            Self::Neg(a) => return write!(f, "-{}", Operand(a, Power)),
            Self::Call(function, all) => {
                // Square brackets in a key are the mark of a fraction, so a list has round ones.
                let (alone, lists) = function.grouped(all);
                let lists = String::from_iter(lists.map(|list| format!(", ({})", joined(list))));
                return write!(f, "{}({}{lists})", function.name(), joined(alone));
            }
            Self::Hypergeometric(above, below, _) => {
                return write!(f, "hyp{}f{}({})", above.len(), below.len(), listed());
            }
            Self::Sum(term, first) => return write!(f, "sum({term}, n = {first}..inf)"),
            Self::Add(a, b) => (Operand(a, Sum), " + ", Operand(b, after_sign(b))),
            Self::Sub(a, b) => (Operand(a, Sum), " - ", Operand(b, after_sign(b))),
            Self::Mul(a, b) => (Operand(a, Product), "*", Operand(b, Power)),
            Self::Div(a, b) => (Operand(a, Product), "/", Operand(b, Power)),
            Self::Pow(a, b) => (Operand(a, Atom), "^", Operand(b, Atom)),
        };
        write!(f, "{a}{sign}{b}")
    }
}
