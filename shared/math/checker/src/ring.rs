//! Polynomials in atoms. Two that are written alike are equal numbers. Two that are not may be equal too.

use std::collections::BTreeMap;

use ramanujan_algebra::{RationalFunction, Ring, Sparse};
use ramanujan_formulas::Formula;
use rug::ops::Pow;
use rug::{Integer, Rational};

/// A number that is not taken apart any further.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Atom {
    /// The imaginary unit, through which sines and cosines are exponentials.
    I,
    /// An integer over 1 with no small factor but itself. Its exponent lies between 0 and 1.
    Prime(Integer),
    /// A positive number whose exponent lies between 0 and 1.
    Root(Value),
    /// Pi.
    Pi,
    /// With the exponent q, it stands for the exponential of q times the monomial.
    Exp(Monomial),
    /// Gamma of a number between 0 and 1/2.
    Gamma(Rational),
    /// The logarithm of a positive number.
    Log(Value),
    /// The arctangent of a positive number.
    Atan(Value),
    /// A positive number, by any text. The checker itself makes none.
    Positive(String),
    /// A positive number, such as a value of a zeta function. Its text gives it its place in a
    /// closed form, which may become the key of a constant.
    #[doc(hidden)]
    Whole(String, Formula),
    /// A named constant that has no formula.
    Named(&'static str),
    /// pFq at numbers that are not all rational. Complex parameters come with their conjugates.
    Hypergeometric(Vec<Value>, Vec<Value>, Value),
    /// The series that starts with 1, and whose term n + 1 is this function of n times its term n.
    Series(ramanujan_constants::RationalFunction),
    /// `C[f]` for a tame f, which is a positive number.
    Fraction(ramanujan_constants::RationalFunction),
}

#[doc(hidden)]
impl Atom {
    pub fn whole(number: Formula) -> Self {
        Self::Whole(number.to_string(), number)
    }

    pub fn series(ratio: RationalFunction) -> Self {
        Self::Series(ratio.into())
    }

    pub fn fraction(f: RationalFunction) -> Self {
        Self::Fraction(f.into())
    }

    pub fn as_series(&self) -> Option<&RationalFunction> {
        if let Self::Series(ratio) = self { Some(ratio) } else { None }
    }

    pub fn as_fraction(&self) -> Option<&RationalFunction> {
        if let Self::Fraction(f) = self { Some(f) } else { None }
    }
}

impl Atom {
    /// Whether it may have any rational exponent, so that its inverse is a monomial too.
    pub(crate) fn is_unit(&self) -> bool {
        matches!(self, Self::I | Self::Prime(_) | Self::Pi | Self::Exp(_) | Self::Gamma(_))
    }

    /// Whether it is an algebraic number by its form.
    pub fn is_algebraic(&self) -> bool {
        matches!(self, Self::I | Self::Prime(_))
            || matches!(self, Self::Root(base) if base.is_algebraic())
    }
}

/// Atoms with their exponents, of which none is zero.
pub type Monomial = BTreeMap<Atom, Rational>;

/// Monomials with their coefficients, of which none is zero.
#[derive(Debug, Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Value(Sparse<Monomial, Rational>);

impl Value {
    /// A rational number.
    pub fn number(value: impl Into<Rational>) -> Self {
        Self(Sparse::term(Monomial::new(), value.into()))
    }

    /// An atom to a power.
    pub fn power(atom: Atom, exponent: impl Into<Rational>) -> Self {
        Self::term(1.into(), Monomial::from([(atom, exponent.into())]))
    }

    /// One term, with the whole powers of its algebraic atoms multiplied out.
    pub fn term(mut coefficient: Rational, mut monomial: Monomial) -> Self {
        let mut factors = Vec::new();
        for (atom, exponent) in &mut monomial {
            let (part, whole) = exponent.clone().fract_floor(Integer::new());
            match (atom, whole.to_i32()) {
                (Atom::I, Some(k)) => {
                    coefficient *= if k.rem_euclid(4) < 2 { 1 } else { -1 };
                    *exponent = k.rem_euclid(2).into();
                }
                (Atom::Prime(p), Some(k)) => {
                    coefficient *= Rational::from(p).pow(k);
                    *exponent = part;
                }
                (Atom::Root(base), Some(k @ 0..)) => {
                    factors.extend(std::iter::repeat_n(base.clone(), k as usize));
                    *exponent = part;
                }
                (Atom::Exp(of), _)
                    if *of == Monomial::from([(Atom::I, 1.into()), (Atom::Pi, 1.into())]) =>
                {
                    // The root of unity is a 24th root, which has radicals, times what is left.
                    let (rest, twelfths) = (exponent.clone() * 12u32).fract_floor(Integer::new());
                    let turn = twelfths.mod_u(24);
                    factors.push(&cosine(turn) + &(&cosine(turn + 18) * &Self::power(Atom::I, 1)));
                    *exponent = rest / 12u32;
                }
                _ => {}
            }
        }
        monomial.retain(|_, exponent| *exponent != 0);
        let term = Self(Sparse::term(monomial, coefficient));
        let proper = factors.iter().filter(|factor| !factor.is_one());
        proper.fold(term, |product, factor| &product * factor)
    }

    /// The terms, in a fixed order.
    pub fn terms(&self) -> impl ExactSizeIterator<Item = (&Monomial, &Rational)> + Clone {
        self.0.terms()
    }

    /// Each atom, as often as it occurs.
    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.0.terms().flat_map(|(monomial, _)| monomial.keys())
    }

    /// Whether it is written as 1.
    pub(crate) fn is_one(&self) -> bool {
        self.0.as_number().is_some_and(|number| number == 1)
    }

    /// Whether it has no terms.
    pub fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    /// Whether it is an algebraic number by its form.
    pub fn is_algebraic(&self) -> bool {
        self.atoms().all(Atom::is_algebraic)
    }

    /// The rational number that it is written as.
    pub fn as_rational(&self) -> Option<Rational> {
        self.0.as_number()
    }

    /// Takes the `chosen` atoms out of each term. Gives each product of them with its coefficient.
    pub fn collect(&self, chosen: impl Fn(&Atom) -> bool) -> BTreeMap<Monomial, Self> {
        let mut groups = BTreeMap::<Monomial, Self>::new();
        for (monomial, coefficient) in self.terms() {
            let (taken, left) = monomial.clone().into_iter().partition(|(atom, _)| chosen(atom));
            groups.entry(taken).or_default().0.extend([(left, coefficient.clone())]);
        }
        groups
    }

    /// The complex conjugate. Every atom but `I` and the exponentials is real.
    pub(crate) fn conjugate(&self) -> Self {
        let mut sum = Self::default();
        for (monomial, coefficient) in self.terms() {
            let mut image = Monomial::new();
            for (atom, k) in monomial {
                let mut include = |atom, k: Rational| *image.entry(atom).or_default() += k;
                match atom {
                    Atom::I => include(Atom::I, -k.clone()),
                    Atom::Exp(of) => {
                        for (of, k) in Self::term(k.clone(), of.clone()).conjugate().0 {
                            include(Atom::Exp(of), k);
                        }
                    }
                    _ => include(atom.clone(), k.clone()),
                }
            }
            sum.0.extend(Self::term(coefficient.clone(), image).0);
        }
        sum
    }

    /// The real part.
    #[doc(hidden)]
    #[must_use]
    pub fn real_part(&self) -> Self {
        &(self + &self.conjugate()) * &Self::number((1, 2))
    }
}

/// The cosine of `twelfths` times pi/12.
pub(crate) fn cosine(twelfths: u32) -> Value {
    let root = |p: u32| Value::power(Atom::Prime(p.into()), (1, 2));
    let divided = |value: Value, divisor: u32| &value * &Value::number((1, divisor));
    match twelfths % 24 {
        0 => Value::number(1),
        1 => divided(&(&root(2) * &root(3)) + &root(2), 4),
        2 => divided(root(3), 2),
        3 => divided(root(2), 2),
        4 => Value::number((1, 2)),
        5 => divided(&(&root(2) * &root(3)) - &root(2), 4),
        6 => Value::number(0),
        k @ 7..=12 => -&cosine(12 - k),
        k => cosine(24 - k),
    }
}

impl Ring for Value {
    fn whole(count: i32) -> Self {
        Self::number(count)
    }

    fn is_zero(&self) -> bool {
        self.0.is_zero()
    }

    fn accumulate(&mut self, other: &Self) {
        self.0.accumulate(&other.0);
    }

    fn negated(self) -> Self {
        Self(self.0.negated())
    }

    fn times(&self, other: &Self) -> Self {
        // Most products are with a rational number, which leaves the monomials as they are.
        if self.atoms().next().is_none() || other.atoms().next().is_none() {
            return Self(&self.0 * &other.0);
        }
        Self(
            self.0.products(&other.0).flat_map(|(monomial, c)| Self::term(c, monomial).0).collect(),
        )
    }
}

ramanujan_algebra::operators!([] Value);

impl std::ops::Neg for &Value {
    type Output = Value;

    fn neg(self) -> Value {
        self.clone().negated()
    }
}
