//! Polynomials and the continued fractions that are made of them.

use std::ops::{Add, Mul, Neg, Sub};

use ramanujan_algebra::{self as algebra, Ring};
use ramanujan_formulas::Written;
use ref_cast::RefCast;
use rug::{Integer, Rational};

use super::wrapper;
use crate::{CTransform, Convergence, Error, released};

wrapper!(
    #[derive(PartialOrd, Ord)]
    Polynomial(algebra::Polynomial),
    Written::text
);
wrapper!(
    #[derive(PartialOrd, Ord)]
    RationalFunction(algebra::RationalFunction),
    Written::text
);

impl Polynomial {
    released! {
        fn new(coefficients: Vec<Integer>) -> Self = Self(algebra::Dense::new(coefficients));
        fn constant(value: impl Into<Integer>) -> Self = Self::new(vec![value.into()]);
        fn coefficients(&self) -> &[Integer] = self.0.coefficients();
        fn degree(&self) -> usize = self.0.degree();
        fn is_zero(&self) -> bool = self.0.is_zero();
        fn at(&self, n: u64) -> Integer = self.0.at(n);
        fn leading(&self) -> &Integer = self.0.leading();
        fn height_bits(&self) -> u32 = self.0.height_bits();
        fn content(&self) -> Integer = self.0.content();
        fn scaled(&self, factor: &Integer) -> Self = Self(self.0.scaled(factor));
        fn shifted(&self, by: &Integer) -> Self = Self(self.0.shifted(by));
        fn derivative(&self) -> Self = Self(self.0.derivative());
        fn primitive(self) -> Self = Self(self.0.primitive());
        fn gcd(&self, other: &Self) -> Self =
            Self(algebra::Dense::without_gcd([self.0.clone(), other.0.clone()]).0);
        fn checked_div(&self, divisor: &Self) -> Option<Self> = self.0.checked_div(divisor).map(Self);
        fn rational_roots(&self) -> Vec<Rational> = self.0.rational_roots();
    }
}

macro_rules! operators {
    ($($Operator:ident $method:ident),*) => {$(
        impl $Operator for &Polynomial {
            type Output = Polynomial;

            fn $method(self, other: Self) -> Polynomial {
                Polynomial($Operator::$method(&self.0, &other.0))
            }
        }
    )*};
}

operators!(Add add, Sub sub, Mul mul);

impl Neg for Polynomial {
    type Output = Self;

    fn neg(self) -> Self {
        Self(self.0.negated())
    }
}

impl RationalFunction {
    released! {
        fn lowest(numerator: Polynomial, denominator: Polynomial) -> Option<Self> =
            algebra::RationalFunction::lowest(numerator.0, denominator.0).map(Self);
        fn numerator(&self) -> &Polynomial = Polynomial::ref_cast(self.0.numerator());
        fn denominator(&self) -> &Polynomial = Polynomial::ref_cast(self.0.denominator());
        fn degree(&self) -> usize = self.0.degree();
        fn at(&self, n: u64) -> Option<Rational> = self.0.at(n);
        fn shifted(&self, by: &Integer) -> Self = Self(self.0.shifted(by));
        fn height_bits(&self) -> u32 = self.0.height_bits();
    }
}

impl CTransform {
    released! {
        fn new(f: RationalFunction) -> Result<Self, Error> = Self::of(f.0);
        fn function(&self) -> &RationalFunction = RationalFunction::ref_cast(self.term());
    }
}

impl crate::Gcf {
    released! {
        fn a(&self) -> &RationalFunction = RationalFunction::ref_cast(&self.a);
        fn b(&self) -> &RationalFunction = RationalFunction::ref_cast(&self.b);
    }
}

impl Convergence {
    released!(fn eventual(f: &RationalFunction) -> Self = Self::of(f););
}

released! {
    fn common_factor(a: &Polynomial, b: &Polynomial, depth: u64) -> Integer =
        crate::fraction::shared_factor(a, b, depth);
}
