//! The tree.

use std::collections::BTreeSet;
use std::ops::{Add, Div, Mul, Neg, Sub};

use ramanujan_algebra::{Matrix, RationalFunction};
use ramanujan_numbers::{Ball, Digits};
use ramanujan_recurrences::{Periodic, Readout, Solutions, Walk};
use rug::{Integer, Rational};

use crate::limits::MAX_PARAMETERS;
use crate::{Decimal, Error, Function, Name};

/// A real number, or a function of some letters.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Formula {
    /// An integer. The parser makes no negative ones.
    Integer(Integer),
    /// A number that is known only by the digits typed.
    Decimal(Decimal),
    /// A named constant.
    Named(&'static Name),
    /// A name without a value: the `n` of a sum, a parameter, or one that the caller supplied.
    Variable(String),
    /// `C[f]`.
    Fraction(RationalFunction),
    /// `GCF[a, b]`.
    Gcf(RationalFunction, RationalFunction),
    /// The limit of a walk, of a recurrence, or of a fraction with a period.
    Limit(Box<Limit>),
    /// The one term of a `C[f]`, or the two of a `GCF[a, b]`, which may hold parameters beside `n`.
    Template(Vec<Self>),
    /// `-a`.
    Neg(Box<Self>),
    /// `a + b`.
    Add(Box<Self>, Box<Self>),
    /// `a - b`.
    Sub(Box<Self>, Box<Self>),
    /// `a*b`.
    Mul(Box<Self>, Box<Self>),
    /// `a/b`.
    Div(Box<Self>, Box<Self>),
    /// `a^b`.
    Pow(Box<Self>, Box<Self>),
    /// A function, with as many arguments as it takes.
    Call(Function, Vec<Self>),
    /// pFq, by its parameters above and below and its argument. Below -1 it is the analytic
    /// continuation, and with two more parameters above than below it is the Borel sum.
    Hypergeometric(Vec<Self>, Vec<Self>, Box<Self>),
    /// The sum of a term in `n`, from this value of `n` on.
    Sum(Box<Self>, i64),
}

/// A limit that is no `C[f]` and no `GCF[a, b]`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    /// `CF[a, b]`, with a period above 1.
    Fraction(Periodic),
    /// `Rec[coefficients, numerator, denominator]`: that of a quotient of two solutions.
    Recurrence(Solutions),
    /// `Walk[field, start, direction, P, Q]`, or `DualWalk[...]`.
    Walk(Walk, Readout),
}

impl Formula {
    /// An integer, or a fraction in lowest terms.
    pub fn number(value: impl Into<Rational>) -> Self {
        let (top, bottom) = value.into().into_numer_denom();
        let top = Self::linear([(top, None)]);
        if bottom == 1 { top } else { top / Self::Integer(bottom) }
    }

    /// The face value of a decimal. Beyond so many places it keeps a power of ten.
    pub fn exactly(decimal: &Decimal, most_places: u32) -> Self {
        let (digits, exponent) = decimal.scientific();
        match exponent.unsigned_abs() <= most_places {
            true => Self::number(decimal.face_value()),
            false => Self::linear([(digits, Some(Self::number(10).pow(Self::number(exponent))))]),
        }
    }

    /// Its digits, if it is nothing but a decimal with or without a sign.
    pub fn decimal(&self) -> Option<&Decimal> {
        match self {
            Self::Decimal(decimal) => Some(decimal),
            Self::Neg(size) => size.decimal(),
            _ => None,
        }
    }

    /// The formula with each decimal taken as exact.
    #[must_use]
    pub fn at_face_value(&self) -> Self {
        self.replaced(&mut |part| match part {
            Self::Decimal(decimal) => Some(Self::number(decimal.face_value())),
            _ => None,
        })
    }

    /// The leading digits of a number, as if they had been typed.
    pub fn digits(value: &Ball, count: Digits) -> Self {
        let size = Self::Decimal(Decimal::of(value, count));
        if value.mid().is_sign_negative() { -size } else { size }
    }

    /// A name without a value.
    pub fn variable(name: &str) -> Self {
        Self::Variable(name.to_owned())
    }

    /// The sum of integer multiples of some formulas, where `None` stands for 1.
    pub fn linear(terms: impl IntoIterator<Item = (Integer, Option<Self>)>) -> Self {
        let mut sum: Option<Self> = None;
        for (coefficient, factor) in terms.into_iter().filter(|(c, _)| *c != 0) {
            let negative = coefficient.is_negative();
            let signed = |first: Self| if negative && sum.is_none() { -first } else { first };
            let size = coefficient.abs();
            let term = match factor {
                None => signed(Self::Integer(size)),
                Some(factor) if size == 1 => signed(factor),
                Some(factor) => signed(Self::Integer(size)) * factor,
            };
            sum = Some(match sum {
                None => term,
                Some(sum) if negative => sum - term,
                Some(sum) => sum + term,
            });
        }
        sum.unwrap_or(Self::Integer(Integer::ZERO))
    }

    /// The product of any number of factors.
    pub fn product(factors: impl IntoIterator<Item = Self>) -> Self {
        factors.into_iter().reduce(Self::mul).unwrap_or_else(|| Self::number(1))
    }

    /// `self^exponent`.
    #[must_use]
    pub fn pow(self, exponent: Self) -> Self {
        Self::Pow(Box::new(self), Box::new(exponent))
    }

    /// A rational power as people write it: without an exponent 1, and with `sqrt` for 1/2.
    #[must_use]
    pub fn raised(self, exponent: impl Into<Rational>) -> Self {
        match exponent.into() {
            one if one == 1 => self,
            half if half == Rational::from((1, 2)) => Self::Call(Function::Sqrt, vec![self]),
            exponent => self.pow(Self::number(exponent)),
        }
    }

    /// Its image under a Moebius map.
    #[must_use]
    pub fn mapped(&self, map: &Matrix<Integer>) -> Self {
        let [p, q, r, s] = map.four().clone();
        let side = |x, y| Self::linear([(x, Some(self.clone())), (y, None)]);
        if r == 0 && s == 1 { side(p, q) } else { side(p, q) / side(r, s) }
    }

    /// The function pFq, unless it has too many parameters.
    pub fn hypergeometric(above: Vec<Self>, below: Vec<Self>, z: Self) -> Result<Self, Error> {
        let what = "the count of parameters of a hypergeometric function";
        match above.len().max(below.len()) <= MAX_PARAMETERS {
            true => Ok(Self::Hypergeometric(above, below, Box::new(z))),
            false => Err(Error::Limit(what, MAX_PARAMETERS as u64)),
        }
    }

    /// The operands or arguments. A continued fraction without parameters has none.
    pub fn children(&self) -> Vec<&Self> {
        use Formula::*;
        match self {
            Integer(_) | Decimal(_) | Named(_) | Variable(_) | Fraction(_) | Gcf(..) | Limit(_) => {
                Vec::new()
            }
            Neg(a) | Sum(a, _) => vec![a],
            Add(a, b) | Sub(a, b) | Mul(a, b) | Div(a, b) | Pow(a, b) => vec![a, b],
            Call(_, all) | Template(all) => all.iter().collect(),
            Hypergeometric(above, below, z) => above.iter().chain(below).chain([&**z]).collect(),
        }
    }

    /// The same operation on what `change` makes of each of its children.
    #[must_use]
    pub fn map(&self, change: &mut dyn FnMut(&Self) -> Self) -> Self {
        use Formula::*;
        let mut all = |list: &[Self]| Vec::from_iter(list.iter().map(&mut *change));
        match self {
            Integer(_) | Decimal(_) | Named(_) | Variable(_) | Fraction(_) | Gcf(..) | Limit(_) => {
                self.clone()
            }
            Template(terms) => Template(all(terms)),
            Call(function, arguments) => Call(*function, all(arguments)),
            Hypergeometric(above, below, z) => {
                Hypergeometric(all(above), all(below), Box::new(change(z)))
            }
            Sum(term, first) => Sum(Box::new(change(term)), *first),
            Neg(a) => -change(a),
            Add(a, b) => change(a) + change(b),
            Sub(a, b) => change(a) - change(b),
            Mul(a, b) => change(a) * change(b),
            Div(a, b) => change(a) / change(b),
            Pow(a, b) => change(a).pow(change(b)),
        }
    }

    /// The same tree with the outermost parts replaced for which `by` has something.
    #[must_use]
    pub fn replaced(&self, by: &mut dyn FnMut(&Self) -> Option<Self>) -> Self {
        by(self).unwrap_or_else(|| self.map(&mut |child| child.replaced(by)))
    }

    /// The term of a sum at one value of its index.
    #[must_use]
    pub fn at_index(&self, n: impl Into<Rational>) -> Self {
        let n = Self::number(n);
        self.replaced(&mut |part| match part {
            Self::Variable(_) => Some(n.clone()),
            // An inner sum has an index of its own.
            _ => (!part.has_variable()).then(|| part.clone()),
        })
    }

    /// It and all that is in it, from the left.
    pub fn parts(&self) -> impl Iterator<Item = &Self> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || {
            let next = waiting.pop()?;
            waiting.extend(next.children().into_iter().rev());
            Some(next)
        })
    }

    /// Whether it is a continued fraction, in any notation, or the limit of a walk or a recurrence.
    pub fn is_fraction(&self) -> bool {
        matches!(self, Self::Fraction(_) | Self::Gcf(..) | Self::Limit(_))
    }

    /// Whether it is such a limit, or holds one.
    pub fn has_fraction(&self) -> bool {
        self.parts().any(Self::is_fraction)
    }

    /// Whether it holds a sum or a value of pFq.
    #[doc(hidden)]
    pub fn has_series(&self) -> bool {
        self.parts().any(|part| matches!(part, Self::Hypergeometric(..) | Self::Sum(..)))
    }

    /// Whether it holds a name that has no value. The index of a sum is not one, outside the sum.
    pub fn has_variable(&self) -> bool {
        match self {
            Self::Variable(_) | Self::Template(_) => true,
            Self::Sum(term, _) => !term.parameters().is_empty(),
            _ => self.children().into_iter().any(Self::has_variable),
        }
    }

    /// Its names without a value, other than `n`.
    pub fn parameters(&self) -> BTreeSet<&str> {
        let names = self.parts().filter_map(|part| match part {
            Self::Variable(name) if name != "n" => Some(name.as_str()),
            _ => None,
        });
        names.collect()
    }
}

macro_rules! operators {
    ($($Operator:ident $method:ident),*) => {$(
        impl $Operator for Formula {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                Self::$Operator(Box::new(self), Box::new(other))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul, Div div);

impl Neg for Formula {
    type Output = Self;

    fn neg(self) -> Self {
        Self::Neg(Box::new(self))
    }
}

/// The claim that two formulas are equal.
#[derive(Debug, Clone, PartialEq, Eq, derive_more::Display)]
#[display("{left} = {right}")]
pub struct Equation {
    /// What stands before the `=`.
    pub left: Formula,
    /// What stands after it.
    pub right: Formula,
}

impl Equation {
    /// The left side and the right.
    pub fn sides(&self) -> [&Formula; 2] {
        [&self.left, &self.right]
    }
}
