//! The tree that programs may match in full, and so can gain no case. A sum or a special function is
//! an [`Expr::Variable`] that holds its text.

use std::ops::{Add, Div, Mul, Neg, Sub};

use ramanujan_formulas::{self as formulas, Formula, Written, excerpt, hypergeometric_orders};
use ramanujan_numbers::{Ball, Bits, Digits};
use ref_cast::RefCast;
use rug::{Integer, Rational};

use super::algebra::{Polynomial, RationalFunction};
use super::wrapper;
use crate::named::{self, Named};
use crate::value::function::is_series;
use crate::{Budget, CTransform, Constant, Error, Evaluate, Expanded, Gcf, released};

pub type Names<'a> = &'a dyn Fn(&str) -> Option<Expr>;

wrapper!(Decimal(formulas::Decimal), ToString::to_string);

impl Decimal {
    released! {
        fn digits(&self) -> Digits = self.0.digits();
        fn remark(&self) -> Option<String> = self.0.remark();
        fn face_value(&self) -> Rational = self.0.face_value();
        fn ball(&self, precision: Bits) -> Ball = self.0.ball(precision);
    }
}

macro_rules! functions {
    ($($Variant:ident)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Function { $($Variant),* }

        impl Function {
            pub const ALL: &[Self] = &[$(Self::$Variant),*];

            released!(fn name(self) -> &'static str = self.today().name(););

            fn today(self) -> formulas::Function {
                match self { $(Self::$Variant => formulas::Function::$Variant),* }
            }
        }
    };
}

functions!(Sqrt Cbrt Exp Log Sin Cos Tan Asin Acos Atan Sinh Cosh Tanh Asinh Acosh Atanh Gamma Zeta Erf Erfc Agm Abs);

#[derive(Debug, Clone, derive_more::Display)]
#[display("{}", self.formula())]
pub enum Expr {
    Integer(Integer),
    Decimal(Decimal),
    Named(&'static Named),
    Variable(String),
    Fraction(CTransform),
    Gcf(Gcf),
    Neg(Box<Expr>),
    Add(Box<Expr>, Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    Mul(Box<Expr>, Box<Expr>),
    Div(Box<Expr>, Box<Expr>),
    Pow(Box<Expr>, Box<Expr>),
    Call(Function, Vec<Expr>),
}

fn exprs(all: &[Formula]) -> Vec<Expr> {
    all.iter().map(Expr::of).collect()
}

fn formulas(all: &[Expr]) -> Vec<Formula> {
    all.iter().map(Expr::formula).collect()
}

fn formulas_for(names: Names) -> impl Fn(&str) -> Option<Formula> {
    move |name| Some(names(name)?.formula())
}

impl Expr {
    #[doc(hidden)]
    pub fn of(formula: &Formula) -> Self {
        let text = || Self::Variable(formula.to_string());
        match formula {
            Formula::Integer(value) => Self::Integer(value.clone()),
            Formula::Decimal(decimal) => Self::Decimal(decimal.clone().into()),
            Formula::Named(name) => Self::Named(named::of(name)),
            Formula::Fraction(f) => {
                CTransform::of(f.clone()).map_or_else(|_| text(), Self::Fraction)
            }
            Formula::Gcf(a, b) => Self::Gcf(Gcf::of(a, b)),
            Formula::Neg(a) => -Self::of(a),
            Formula::Add(a, b) => Self::of(a) + Self::of(b),
            Formula::Sub(a, b) => Self::of(a) - Self::of(b),
            Formula::Mul(a, b) => Self::of(a) * Self::of(b),
            Formula::Div(a, b) => Self::of(a) / Self::of(b),
            Formula::Pow(a, b) => Self::of(a).pow(Self::of(b)),
            // Its own text is that of the function that it was taken for, which needs no remark.
            Formula::Call(formulas::Function::ZetaOfTwo, all) => {
                Self::Variable(format!("zeta({}, {})", all[0], all[1]))
            }
            Formula::Call(function, all) => {
                let released = Function::ALL.iter().find(|known| known.today() == *function);
                released.map_or_else(text, |&function| Self::Call(function, exprs(all)))
            }
            _ => text(),
        }
    }

    #[doc(hidden)]
    pub fn formula(&self) -> Formula {
        match self {
            Self::Integer(value) => Formula::Integer(value.clone()),
            Self::Decimal(decimal) => Formula::Decimal(decimal.0.clone()),
            Self::Named(named) => Formula::Named(named.row),
            Self::Variable(text) => {
                let letter = |name: &str| (name.len() == 1).then(|| Formula::variable(name));
                let special =
                    text.ends_with([')', ']']).then(|| Formula::parse_with(text, &letter).ok());
                let is_special =
                    |formula: &Formula| is_series(formula) || matches!(formula, Formula::Limit(_));
                special.flatten().filter(is_special).unwrap_or_else(|| Formula::variable(text))
            }
            Self::Fraction(fraction) => fraction.formula(),
            Self::Gcf(gcf) => gcf.formula(),
            Self::Neg(a) => -a.formula(),
            Self::Add(a, b) => a.formula() + b.formula(),
            Self::Sub(a, b) => a.formula() - b.formula(),
            Self::Mul(a, b) => a.formula() * b.formula(),
            Self::Div(a, b) => a.formula() / b.formula(),
            Self::Pow(a, b) => a.formula().pow(b.formula()),
            Self::Call(function, all) => Formula::Call(function.today(), formulas(all)),
        }
    }

    pub fn children(&self) -> Vec<&Self> {
        use Expr::{Add, Div, Mul, Pow, Sub};
        match self {
            Self::Neg(a) => vec![a],
            Add(a, b) | Sub(a, b) | Mul(a, b) | Div(a, b) | Pow(a, b) => vec![a, b],
            Self::Call(_, arguments) => arguments.iter().collect(),
            _ => Vec::new(),
        }
    }

    released! {
        fn parse(text: &str) -> Result<Self, Error> = Self::parse_with(text, &|_| None);
        fn parse_with(text: &str, names: Names) -> Result<Self, Error> =
            checked(&Formula::parse_with(text, &formulas_for(names))?);
        fn rational(value: &Rational) -> Self = Self::of(&Formula::number(value));
        fn linear(terms: impl IntoIterator<Item = (Integer, Option<Self>)>) -> Self =
            Self::of(&Formula::linear(terms.into_iter().map(|(c, x)| (c, x.map(|x| x.formula())))));
        fn pow(self, exponent: Self) -> Self = Self::Pow(Box::new(self), Box::new(exponent));
        fn special(&self) -> Option<Special> =
            matches!(self, Self::Variable(_)).then(|| Special::of(&self.formula()))?;
        fn remarks(&self) -> Vec<String> = self.formula().remarks();
        fn any(&self, test: &impl Fn(&Self) -> bool) -> bool =
            test(self)
            || self.children().iter().any(|child| child.any(test))
            || self.special().is_some_and(|it| it.arguments().iter().any(|part| part.any(test)));
        fn is_measured(&self) -> bool = self.formula().is_measured();
        fn disguise(&self, budget: &Budget) -> Bits = self.formula().disguise(budget);
        fn evaluate(&self, bits: Bits, budget: &Budget) -> Result<Ball, Error> =
            self.formula().evaluate(bits, budget);
        fn exact(&self, budget: &Budget) -> Result<Option<Rational>, Error> = self.formula().exact(budget);
        fn max_bits(&self) -> Option<Bits> = self.formula().max_bits();
        fn latex(&self) -> String = self.formula().latex();
    }
}

fn checked(formula: &Formula) -> Result<Expr, Error> {
    crate::constant::check_fractions(formula).map(|()| Expr::of(formula))
}

impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.to_string() == other.to_string()
    }
}

impl Eq for Expr {}

macro_rules! operators {
    ($($Operator:ident $method:ident($($other:ident)?)),*) => {$(
        impl $Operator for Expr {
            type Output = Self;

            fn $method(self $(, $other: Self)?) -> Self {
                Self::$Operator(Box::new(self) $(, Box::new($other))?)
            }
        }
    )*};
}

operators!(Add add(other), Sub sub(other), Mul mul(other), Div div(other), Neg neg());

#[derive(Debug, Clone, PartialEq, Eq, derive_more::Display)]
#[display("{}", self.formula())]
pub struct Equation {
    pub left: Expr,
    pub right: Expr,
}

impl Equation {
    #[doc(hidden)]
    pub fn of(equation: &formulas::Equation) -> Self {
        Self { left: Expr::of(&equation.left), right: Expr::of(&equation.right) }
    }

    #[doc(hidden)]
    pub fn formula(&self) -> formulas::Equation {
        formulas::Equation { left: self.left.formula(), right: self.right.formula() }
    }

    pub fn parse_with(text: &str, names: Names) -> Result<Self, Error> {
        let equation = formulas::Equation::parse_with(text, &formulas_for(names))?;
        Ok(Self { left: checked(&equation.left)?, right: checked(&equation.right)? })
    }

    released! {
        fn parse(text: &str) -> Result<Self, Error> = Self::parse_with(text, &|_| None);
        fn latex(&self) -> String = self.formula().latex();
        fn polynomial(&self) -> Result<Expanded, Error> = crate::expanded(&self.formula());
    }
}

#[derive(Debug, Clone, PartialEq, Eq, derive_more::Display)]
#[non_exhaustive]
#[display("{}", self.formula())]
pub enum Special {
    Hypergeometric { above: Vec<Expr>, below: Vec<Expr>, z: Expr },
    Sum { term: Expr, first: i64 },
    Call(&'static str, Vec<Expr>),
}

impl Special {
    fn of(formula: &Formula) -> Option<Self> {
        match formula {
            Formula::Hypergeometric(above, below, z) => Some(Self::Hypergeometric {
                above: exprs(above),
                below: exprs(below),
                z: Expr::of(z),
            }),
            Formula::Sum(term, first) => Some(Self::Sum { term: Expr::of(term), first: *first }),
            Formula::Call(function, all) => Some(Self::Call(function.name(), exprs(all))),
            _ => None,
        }
    }

    fn formula(&self) -> Formula {
        match self {
            Self::Hypergeometric { above, below, z } => {
                Formula::Hypergeometric(formulas(above), formulas(below), z.formula().into())
            }
            Self::Sum { term, first } => Formula::Sum(term.formula().into(), *first),
            Self::Call(name, all) => {
                let arguments = Vec::from_iter(all.iter().map(Expr::to_string)).join(", ");
                let text = match formulas::Function::find(name) {
                    Some(known) => Formula::Call(known, formulas(all)).to_string(),
                    None => format!("{name}({arguments})"),
                };
                Expr::Variable(text).formula()
            }
        }
    }

    pub fn call(name: &str, mut arguments: Vec<Expr>) -> Result<Self, Error> {
        let (count, function) = (arguments.len(), formulas::Function::find(name));
        match (function.filter(|known| !known.is_reserved()), hypergeometric_orders(name)) {
            (Some(known), _) if known.with_count(count).is_some() => {
                Ok(Self::Call(known.name(), arguments))
            }
            (_, Some((p, q))) if p + q + 1 == count => {
                let (z, below) = (arguments.remove(p + q), arguments.split_off(p));
                Self::hypergeometric(arguments, below, z)
            }
            _ => Err(Error::Syntax(format!(
                "`{}` is no function of {count} arguments",
                excerpt(name)
            ))),
        }
    }

    pub fn hypergeometric(above: Vec<Expr>, below: Vec<Expr>, z: Expr) -> Result<Self, Error> {
        Formula::hypergeometric(formulas(&above), formulas(&below), z.formula())?;
        Ok(Self::Hypergeometric { above, below, z })
    }

    pub fn arguments(&self) -> Vec<&Expr> {
        match self {
            Self::Hypergeometric { above, below, z } => {
                above.iter().chain(below).chain([z]).collect()
            }
            Self::Sum { term, .. } => vec![term],
            Self::Call(_, arguments) => arguments.iter().collect(),
        }
    }

    pub fn definition(&self) -> Result<Option<Expr>, Error> {
        Ok(crate::definition(&self.formula())?.as_ref().map(Expr::of))
    }
}

impl From<Special> for Expr {
    fn from(special: Special) -> Self {
        Self::Variable(special.to_string())
    }
}

impl Constant {
    released! {
        fn from_expr(expr: Expr) -> Result<Self, Error> = Self::of(expr.formula());
        fn expr(&self) -> &Expr = self.released.get_or_init(|| Box::new(Expr::of(self.formula())));
        fn as_decimal(&self) -> Option<(bool, &Decimal)> =
            self.digits().map(|(negative, decimal)| (negative, Decimal::ref_cast(decimal)));
    }
}

impl Polynomial {
    released!(fn to_expr(&self) -> Expr = Expr::of(&self.formula("n")););
}

impl RationalFunction {
    released! {
        fn in_variable(expr: &Expr, index: &str) -> Result<Self, Error> =
            Ok(expr.formula().term(index, &[])?.into());
        fn to_expr(&self) -> Expr = Expr::of(&self.formula("n"));
    }
}

impl CTransform {
    released!(fn smallest_gcf(&self) -> Option<Expr> = self.as_gcf().as_ref().map(Expr::of););
}

impl Gcf {
    released!(fn lowered(&self, budget: &Budget) -> Result<Expr, Error> = Ok(Expr::of(&self.in_its_transform(budget)?)););
}
