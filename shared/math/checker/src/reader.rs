//! The meaning of an expression, as a quotient of polynomials in atoms.

use ramanujan_algebra::Polynomial;
use ramanujan_constants::{definition, walk_as_fraction};
use ramanujan_formulas::{Formula, Function, Written, formula};
use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::quotient::Reader;
use crate::refusal::{Refusal, require, unproved};
use crate::{Atom, Quotient, Value};

/// The largest argument of gamma and of the zeta functions, and the largest denominator of one.
const MAX_ARGUMENT: u32 = 1000;

/// Named constants that the catalogue gives no formula for.
const NAMED: [(&str, &str); 4] = [
    ("catalan", "dirichlet_l(2, -4)"),
    ("gieseking", "3*sqrt(3)/4*dirichlet_l(2, -3)"),
    ("C1", "besseli(1, 2)/besseli(0, 2)"),
    ("gompertz", "hyp2f0(1, 1, -1)"),
];

/// Whether the duplication formula leads from `x`, between 0 and 1/2, to simpler arguments.
fn is_doubled(x: &Rational) -> bool {
    x.denom().is_even() && (!x.denom().is_divisible_u(4) || *x > Rational::from((1, 4)))
}

/// The value of the likes of `3/4`, which theorems are full of.
fn plain_number(formula: &Formula) -> Option<Rational> {
    match formula {
        Formula::Integer(value) => Some(value.into()),
        Formula::Div(top, bottom) => match (&**top, &**bottom) {
            (Formula::Integer(top), Formula::Integer(bottom)) if *bottom != 0 => {
                Some((top, bottom).into())
            }
            _ => None,
        },
        _ => None,
    }
}

pub(crate) fn beyond_reach(formula: &Formula) -> Refusal {
    let start = String::from_iter(formula.to_string().chars().take(60));
    Refusal::Unproved(format!("no method reaches `{start}`"))
}

impl Reader<'_> {
    /// What an expression means. Unless the divisor is zero, every term of the expression has a
    /// real value. The one exception is a pair of conjugate parameters of pFq.
    #[doc(hidden)]
    pub fn meaning(&self, formula: &Formula) -> Result<Quotient, Refusal> {
        self.arithmetic(formula, Self::leaf)
    }

    /// A parameter of pFq, which may be put together from square roots of negative numbers.
    fn parameter(&self, formula: &Formula) -> Result<Value, Refusal> {
        let leaf = |reader: &Self, leaf: &Formula| match leaf {
            Formula::Call(Function::Sqrt, x) => reader.complex_root(&reader.meaning(&x[0])?),
            _ => reader.leaf(leaf),
        };
        self.arithmetic(formula, leaf)?.whole()
    }

    /// Carries out the four operations on what `leaf` makes of all else.
    fn arithmetic(
        &self,
        formula: &Formula,
        leaf: fn(&Self, &Formula) -> Result<Quotient, Refusal>,
    ) -> Result<Quotient, Refusal> {
        self.0.multiply(40.into(), 64)?;
        if let Some(number) = plain_number(formula) {
            return Ok(Value::number(number).into());
        }
        let part = |a| self.arithmetic(a, leaf);
        match formula {
            Formula::Neg(a) => self.subtract(&Value::number(0).into(), &part(a)?),
            Formula::Add(a, b) => self.add(&part(a)?, &part(b)?),
            Formula::Sub(a, b) => self.subtract(&part(a)?, &part(b)?),
            Formula::Mul(a, b) => self.multiply(&part(a)?, &part(b)?),
            Formula::Div(a, b) => self.divide(&part(a)?, &part(b)?),
            _ => leaf(self, formula),
        }
    }

    fn leaf(&self, formula: &Formula) -> Result<Quotient, Refusal> {
        match formula {
            Formula::Decimal(_) => {
                Err(unproved("a decimal stands for a range of numbers, so nothing is proved of it"))
            }
            Formula::Fraction(f) => Ok(self.fraction_and_shift(None, f)?.0),
            Formula::Gcf(a, b) => Ok(self.fraction_and_shift(Some(a), b)?.0),
            Formula::Pow(a, b) => {
                let (a, b) = (self.meaning(a)?, self.meaning(b)?);
                match b.as_rational() {
                    Some(exponent) => self.power(&a, &exponent),
                    None => self.exp(&self.times(&self.log(&a)?, &b.whole()?)?),
                }
            }
            Formula::Call(function, arguments) => self.call(formula, *function, arguments),
            Formula::Hypergeometric(above, below, z) => {
                self.charge_for_copies(formula)?;
                let [above, below]: [Result<_, _>; 2] =
                    [above, below].map(|all| all.iter().map(|x| self.parameter(x)).collect());
                self.hypergeometric(above?, below?, self.meaning(z)?.whole()?)
            }
            Formula::Sum(term, first) => self.sum(term, *first),
            Formula::Limit(limit) => {
                let reason =
                    "no method reaches a limit that is no fraction, and no short walk of rank 2";
                let (f, map) = walk_as_fraction(limit, self.0).ok_or_else(|| unproved(reason))?;
                let map = map.four().each_ref().map(Value::number);
                let Quotient { top, bottom, .. } =
                    self.moebius(&map, &self.fraction_and_shift(None, &f)?.0)?;
                self.divide(&top.into(), &bottom.into())
            }
            Formula::Named(name) => {
                match (NAMED.iter().find(|row| row.0 == name.name), name.formula()) {
                    _ if name.name == "pi" => Ok(Value::power(Atom::Pi, 1).into()),
                    (Some((_, text)), _) => self.known(text, &[]),
                    (_, Some(own)) => Ok(Quotient { is_sure: true, ..self.meaning(own)? }),
                    _ => Ok(Value::power(Atom::Named(name.name), 1).into()),
                }
            }
            _ => Err(beyond_reach(formula)),
        }
    }

    /// A definition holds several copies of its arguments.
    pub(crate) fn charge_for_copies(&self, formula: &Formula) -> Result<(), Refusal> {
        let size = |part: &Formula| match part {
            Formula::Integer(value) => 2 + value.significant_bits() / 4,
            Formula::Fraction(f) => (f.degree() as u32 + 1) * (2 + f.height_bits()),
            Formula::Gcf(a, b) => {
                [a, b].map(|f| (f.degree() as u32 + 1) * (2 + f.height_bits())).iter().sum()
            }
            _ => 3,
        };
        Ok(self.0.multiply(formula.parts().map(size).fold(0, u32::saturating_add).into(), 1024)?)
    }

    /// Reads a formula of ours, which is known to have a value.
    fn known(&self, text: &'static str, values: &[(&str, &Formula)]) -> Result<Quotient, Refusal> {
        Ok(Quotient { is_sure: true, ..self.meaning(&formula(text, values))? })
    }

    fn rational(&self, formula: &Formula) -> Result<Rational, Refusal> {
        let small = |x: &Rational| *x.as_abs() <= MAX_ARGUMENT && *x.denom() <= MAX_ARGUMENT;
        self.meaning(formula)?.as_rational().filter(small).ok_or_else(|| beyond_reach(formula))
    }

    #[deny(clippy::wildcard_enum_match_arm)]
    fn call(
        &self,
        call: &Formula,
        function: Function,
        all: &[Formula],
    ) -> Result<Quotient, Refusal> {
        use Function::*;
        let whole = || self.meaning(&all[0])?.whole();
        // The functions in such a formula are all real only where the one that it defines is.
        let defined = |text| {
            self.charge_for_copies(call)?;
            self.meaning(&formula(text, &Vec::from_iter(function.letters().zip(all))))
        };
        let is_whole = |x, least: i32| self.rational(x).is_ok_and(|x| x.is_integer() && x >= least);
        let order = |s: &Formula| {
            let s =
                Some(self.rational(s)?).filter(|s| s.is_integer() && (1..=100).contains(s.numer()));
            s.map(|s| s.numer().to_u32_wrapping()).ok_or_else(|| beyond_reach(call))
        };
        match function {
            Sqrt => defined("x^(1/2)"),
            Cbrt => defined("x/abs(x)^(2/3)"),
            Cosh => defined("(exp(x) + exp(-x))/2"),
            Sinh => defined("(exp(x) - exp(-x))/2"),
            Tanh => defined("sinh(x)/cosh(x)"),
            Tan => defined("sin(x)/cos(x)"),
            Asin => defined("2*atan(x/(1 + sqrt(1 - x^2)))"),
            Acos => defined("pi/2 - asin(x)"),
            Asinh => defined("log(x + sqrt(x^2 + 1))"),
            Acosh => defined("log(x + sqrt(x^2 - 1))"),
            Atanh => defined("log((1 + x)/(1 - x))/2"),
            Zeta => defined("hurwitz_zeta(x, 1)"),
            Erf => defined("2*x/sqrt(pi)*exp(-x^2)*hyp1f1(1, 3/2, x^2)"),
            Erfc => defined("1 - erf(x)"),
            Exp => self.exp(&whole()?),
            Cos => self.wave(Value::number(1), &whole()?),
            Sin => self.wave(Value::power(Atom::I, -1), &whole()?),
            Log => self.log(&self.meaning(&all[0])?).map(Quotient::from),
            Atan => self.atan(whole()?).map(Quotient::from),
            Gamma => self.gamma(&self.rational(&all[0])?),
            Abs => {
                let x = whole()?;
                Ok(if self.sign(&x)?.is_lt() { -&x } else { x }.into())
            }
            HurwitzZeta | ZetaOfTwo => self.zeta(order(&all[0])?, &self.rational(&all[1])?),
            LerchPhi => {
                let (s, a) = (order(&all[1])?, self.rational(&all[2])?);
                require(a > 0 || !a.is_integer(), "it divides by zero")?;
                let above = [vec![Value::number(&a); s as usize], vec![Value::number(1)]].concat();
                let below = vec![Value::number(a.clone() + 1u32); s as usize];
                let series = self.hypergeometric(above, below, whole()?)?;
                self.multiply(&series, &Value::number(a.pow(s).recip()).into())
            }
            Agm => {
                let is_positive =
                    |x| Ok::<_, Refusal>(self.sign(&self.meaning(x)?.whole()?)?.is_gt());
                require(
                    is_positive(&all[0])? && is_positive(&all[1])?,
                    "an argument is not positive",
                )?;
                // DLMF 19.8.5, with the series of the elliptic integral, which is positive.
                Ok(Quotient { is_sure: true, ..defined("x/hyp2f1(1/2, 1/2, 1, 1 - y^2/x^2)")? })
            }
            // Gamma may have poles here that the coefficient has not.
            Binomial if is_whole(&all[0], i32::MIN) && is_whole(&all[1], 0) => {
                let (x, y) = (self.rational(&all[0])?, self.rational(&all[1])?);
                Ok(Value::number(x.numer().clone().binomial(y.numer().to_u32_wrapping())).into())
            }
            // DLMF 8.2.3 and 8.5.1. The logarithm refuses an x that is not positive.
            GammaInc if self.rational(&all[0]).is_ok_and(|a| !a.is_integer()) => {
                defined("gamma(a) - exp(a*log(x) - x)/a*hyp1f1(1, a + 1, x)")
            }
            Clausen | ClCos | ClSin | EllipticL | EtaL | LambertW | LambertWBranch | Mzv
            | ZetaDerivative => Err(beyond_reach(call)),
            BesselI | BesselJ | BesselK | Binomial | Digamma | DirichletBeta | DirichletL
            | Eint1 | EllipE | EllipK | Erfi | Factorial | GammaInc | GammaIncLower | Harmonic
            | HarmonicOfOrder | Polygamma | Polylog => {
                self.charge_for_copies(call)?;
                self.meaning(&definition(call)?.ok_or_else(|| beyond_reach(call))?)
            }
        }
    }

    /// Splits `x` into a number above 0 and at most 1, and the numbers that lie one step apart between the two.
    fn unit_interval(&self, x: &Rational) -> Result<(Rational, Vec<Rational>), Refusal> {
        require(*x > 0 || !x.is_integer(), "a function has a pole there")?;
        let steps = x.clone().ceil().numer().to_i32_wrapping() - 1;
        let base = x.clone() - steps;
        self.0.multiply((200 * steps.unsigned_abs()).into(), 20 * steps.unsigned_abs())?;
        let between = (steps.min(0)..steps.max(0)).map(|k| base.clone() + k).collect();
        Ok((base, between))
    }

    /// By the recurrence, reflection and duplication formulas (DLMF 5.5.1, 5.5.3 and 5.5.5).
    fn gamma(&self, argument: &Rational) -> Result<Quotient, Refusal> {
        let (x, between) = self.unit_interval(argument)?;
        let known = |text| self.known(text, &[("x", &Formula::number(&x))]);
        let base = match x.clone().into_numer_denom() {
            _ if x == 1 => Value::number(1).into(),
            _ if x == Rational::from((1, 2)) => known("sqrt(pi)")?,
            _ if x > Rational::from((1, 2)) => known("pi/(sin(pi*x)*gamma(1 - x))")?,
            _ if is_doubled(&x) => known("2^(1 - 2*x)*sqrt(pi)*gamma(2*x)/gamma(x + 1/2)")?,
            _ => Value::power(Atom::Gamma(x.clone()), 1).into(),
        };
        let product: Rational = between.iter().product();
        let factor = if *argument > 0 { product } else { product.recip() };
        self.multiply(&base, &Value::number(factor).into())
    }

    /// The sum of `(n + x)^-s` over n = 0, 1, ..., by splitting it into residue classes.
    fn zeta(&self, s: u32, argument: &Rational) -> Result<Quotient, Refusal> {
        require(s > 1, "a function has a pole there")?;
        let (x, between) = self.unit_interval(argument)?;
        self.0.multiply((4 * between.len() as u32).into(), 20 * s * between.len() as u32)?;
        let (order, start) = (Formula::number(s), Formula::number(&x));
        let values = [("x", &start), ("s", &order), ("W", &whole_line(s, &start))];
        let known = |text| self.known(text, &values);
        let whole = |number| Quotient::from(Value::power(Atom::whole(number), 1));
        let atom = |text| whole(formula(text, &values));
        let (is_even, q) = (s.is_multiple_of(2), x.denom());
        let base = match x.numer().to_u8().zip(q.to_u8()) {
            Some((1, 1)) if is_even => known("hurwitz_zeta(s, 1/2)/(2^s - 1)")?,
            Some((1, 1)) => whole(Formula::Call(Function::Zeta, vec![order.clone()])),
            Some((1, 2)) if is_even => known("W/2")?,
            Some((1, 2)) => known("(2^s - 1)*hurwitz_zeta(s, 1)")?,
            Some((1, q @ (3 | 4))) => {
                let (sum, l_value) = match q {
                    3 => ("(3^s - 1)*hurwitz_zeta(s, 1)/2", "dirichlet_l(s, -3)"),
                    _ => ("(4^s - 2^s)*hurwitz_zeta(s, 1)/2", "dirichlet_l(s, -4)"),
                };
                let l_value = self.multiply(&atom(l_value), &known("1/(2*x^s)")?)?;
                self.add(&known(sum)?, &if is_even { l_value } else { known("W/2")? })?
            }
            _ if x > Rational::from((1, 2)) => known("W - (-1)^s*hurwitz_zeta(s, 1 - x)")?,
            _ if is_doubled(&x) => known("2^s*hurwitz_zeta(s, 2*x) - hurwitz_zeta(s, x + 1/2)")?,
            _ => atom("hurwitz_zeta(s, x)"),
        };
        let head: Rational = between.into_iter().map(|k| k.pow(s).recip()).sum();
        self.add(&base, &Value::number(if *argument > 0 { -head } else { head }).into())
    }
}

/// The sum of `(n + x)^-s` over all integers n, which is a derivative of `pi cot(pi x)`.
fn whole_line(s: u32, x: &Formula) -> Formula {
    let one_plus_square = Polynomial::of(&[1, 0, 1]);
    let derivative =
        (1..s).fold(Polynomial::monomial(1), |p, _| &p.derivative() * &one_plus_square);
    let cotangent = formula("cos(pi*x)/sin(pi*x)", &[("x", x)]);
    let sum = derivative.formula("c").substituted(&[("c", &cotangent)]);
    formula("pi", &[]).raised(s) * sum / Formula::Integer(Integer::factorial(s - 1).into())
}
