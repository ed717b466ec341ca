//! The numbers of a vector, which may be complex.
//!
//! No library holds a complex constant. Here the imaginary unit is the one variable of a formula.

use std::collections::BTreeMap;

use ramanujan_constants::limits::MAX_BITS;
use ramanujan_constants::{Budget, Error, Evaluate};
use ramanujan_formulas::{Formula, Function, excerpt, formula};
use ramanujan_numbers::{Ball, Bits, log2_size};
use rug::Float;

/// Enough for the rounding of products and of their powers.
const GUARD_BITS: u32 = 32;
/// Terms that cancel are evaluated again, with up to twice the precision and this much more.
const CANCELLED_BITS: u32 = 1 << 14;

/// Reads a formula in which `i`, `I` and `j` are the imaginary unit.
pub fn parse(text: &str) -> Result<Formula, Error> {
    let unit = |name: &str| ["i", "I", "j"].contains(&name).then(|| Formula::variable("i"));
    Ok(Formula::parse_with(text, &unit)?)
}

/// The bits of a number that is known only by its digits. A complex one has those of its longer part.
pub fn typed(number: &Formula) -> Option<Bits> {
    let measured = number.is_measured().then_some(number)?;
    match measured.has_variable() {
        true => measured.parts().filter(|part| !part.has_variable()).filter_map(typed).max(),
        false => measured.max_bits(),
    }
}

/// A real part and an imaginary one.
#[derive(Debug, Clone)]
pub struct Complex(pub Ball, pub Ball);

fn whole(number: i32) -> Ball {
    Ball::exact(Float::with_val(32, number))
}

fn is_zero(x: &Ball) -> bool {
    x.mid().is_zero() && x.rad().is_zero()
}

/// The real parts of some numbers, and their imaginary parts unless all are zero.
///
/// Each part of a complex number is given the error of both. A computed zero, such as the second
/// part of `1.0+1.2e-16j`, then counts as one.
pub fn parts(numbers: &[Complex]) -> Vec<Vec<Ball>> {
    let real = numbers.iter().map(|Complex(x, y)| x.widened(y.rad())).collect();
    let is_real = numbers.iter().all(|number| is_zero(&number.1));
    let imaginary = || numbers.iter().map(|Complex(x, y)| y.widened(x.rad())).collect();
    if is_real { vec![real] } else { vec![real, imaginary()] }
}

impl Complex {
    /// A number on the real line.
    pub fn real(x: Ball) -> Self {
        Self(x, whole(0))
    }

    /// Whether it is exactly zero.
    pub fn is_zero(&self) -> bool {
        is_zero(&self.0) && is_zero(&self.1)
    }

    /// The bits by which the larger part exceeds the larger error.
    fn accuracy(&self) -> f64 {
        let larger =
            |part: fn(&Ball) -> &Float| log2_size(part(&self.0)).max(log2_size(part(&self.1)));
        larger(Ball::mid) - larger(Ball::rad)
    }

    fn times(&self, Self(u, v): &Self) -> Self {
        match self {
            Self(x, y) if is_zero(y) && is_zero(v) => Self::real(x * u),
            Self(x, y) => Self(&(x * u) - &(y * v), &(x * v) + &(y * u)),
        }
    }

    fn square_of_size(&self) -> Ball {
        &self.0.pow(2) + &self.1.pow(2)
    }

    fn over(&self, divisor @ Self(u, v): &Self) -> Option<Self> {
        let (Self(x, y), size) = match is_zero(v) {
            true => (self.clone(), u.clone()),
            false => (self.times(&Self(u.clone(), -v)), divisor.square_of_size()),
        };
        Some(Self(x.checked_div(&size)?, if is_zero(&y) { y } else { y.checked_div(&size)? }))
    }

    /// A power with a whole exponent.
    pub fn pow(&self, exponent: u32) -> Self {
        match exponent {
            _ if exponent == 0 || is_zero(&self.1) => Self::real(self.0.pow(exponent)),
            1 => self.clone(),
            _ => self.times(self).pow(exponent / 2).times(&self.pow(exponent % 2)),
        }
    }

    fn exp(&self) -> Option<Self> {
        let size = self.0.exp()?;
        Some(Self(&size * &self.1.cos()?, &size * &self.1.sin()?))
    }

    /// The principal logarithm. There is none if it cannot be told on which side of its cut this lies.
    fn log(&self, pi: &Ball) -> Option<Self> {
        let (Self(x, y), size) = (self, self.square_of_size().sqrt()?);
        let half_angle = |top: &Ball, bottom: &Ball| top.checked_div(bottom)?.atan();
        let angle = match x.mid().is_sign_negative() {
            true if is_zero(y) => pi.clone(),
            true => &half_angle(&(&size - x), y)? * &whole(2),
            false => &half_angle(y, &(&size + x))? * &whole(2),
        };
        Some(Self(size.ln()?, angle))
    }
}

/// Evaluates formulas at one precision. A factor that several of them have is evaluated once.
pub struct Values<'a> {
    bits: Bits,
    budget: &'a Budget,
    known: BTreeMap<Formula, Complex>,
}

impl<'a> Values<'a> {
    /// It gives at least `bits`, unless the digits typed are fewer.
    pub fn new(bits: Bits, budget: &'a Budget) -> Self {
        let bits = Bits(bits.0 + GUARD_BITS).min(MAX_BITS);
        Self { bits, budget, known: BTreeMap::new() }
    }

    /// The value of a formula.
    pub fn of(&mut self, number: &Formula) -> Result<Complex, Error> {
        let (mut value, mut bits) = (self.part(number)?, self.bits);
        let wanted = f64::from(self.bits.0 - GUARD_BITS);
        let most = Bits(2 * bits.0 + CANCELLED_BITS).min(MAX_BITS);
        let wanted = typed(number)
            .or(number.max_bits())
            .map_or(wanted, |typed| wanted.min(f64::from(typed.0) - 2.0));
        while value.accuracy() < wanted && bits < most {
            bits = Bits(2 * bits.0).min(most);
            let Ok(finer) = Self { bits, budget: self.budget, known: BTreeMap::new() }.part(number)
            else {
                break;
            };
            value = finer;
        }
        Ok(value)
    }

    fn part(&mut self, number: &Formula) -> Result<Complex, Error> {
        use Formula::*;
        let is_arithmetic = match number {
            Pow(_, exponent) => matches!(**exponent, Integer(_)),
            _ => matches!(number, Neg(_) | Add(..) | Sub(..) | Mul(..) | Div(..)),
        };
        if let Some(known) = self.known.get(number) {
            return Ok(known.clone());
        } else if (is_arithmetic || number.has_variable())
            && let Some(value) = self.by_parts(number)?
        {
            return Ok(value);
        } else if number.has_variable() {
            return Err(beyond(number));
        }
        let value = match number.evaluate(self.bits, self.budget) {
            // Such as the root of a negative number.
            Err(error @ Error::Undefined { .. }) => self.by_parts(number)?.ok_or(error)?,
            value => Complex::real(value?),
        };
        self.known.insert(number.clone(), value.clone());
        Ok(value)
    }

    /// The value from those of its operands, if it has one that way.
    fn by_parts(&mut self, number: &Formula) -> Result<Option<Complex>, Error> {
        use Formula::*;
        let unit = |x| whole(x).with_precision(self.bits);
        let value = match number {
            Variable(_) => Some(Complex(whole(0), unit(1))),
            Neg(a) => Some(self.part(a).map(|Complex(x, y)| Complex(-&x, -&y))?),
            Add(a, b) | Sub(a, b) => {
                let (Complex(x, y), Complex(u, v)) = (self.part(a)?, self.part(b)?);
                Some(if matches!(number, Add(..)) {
                    Complex(&x + &u, &y + &v)
                } else {
                    Complex(&x - &u, &y - &v)
                })
            }
            Mul(a, b) => Some(self.part(a)?.times(&self.part(b)?)),
            Div(a, b) => self.part(a)?.over(&self.part(b)?),
            Pow(a, b) => match &**b {
                Integer(k) if let Some(k @ 1..) = k.to_u16() => Some(self.part(a)?.pow(k.into())),
                _ => self
                    .log(a)?
                    .map(|log| self.part(b).map(|b| b.times(&log)))
                    .transpose()?
                    .and_then(|z| z.exp()),
            },
            Call(Function::Sqrt, of) => {
                self.by_parts(&of[0].clone().pow(Formula::number((1, 2))))?
            }
            Call(Function::Exp, of) => self.part(&of[0])?.exp(),
            Call(Function::Log, of) => self.log(&of[0])?,
            _ => None,
        };
        Ok(value.filter(|Complex(x, y)| x.is_finite() && y.is_finite()))
    }

    fn log(&mut self, of: &Formula) -> Result<Option<Complex>, Error> {
        let (pi, Complex(x, y)) = (self.part(&formula("pi", &[]))?.0, self.part(of)?);
        Ok(Complex(x.with_precision(self.bits), y).log(&pi))
    }
}

fn beyond(number: &Formula) -> Error {
    let why = match number {
        Formula::Div(..) | Formula::Pow(..) | Formula::Call(Function::Log | Function::Sqrt, _) => {
            "it cannot be told from a pole, or on which side of the negative axis it lies"
        }
        _ => "there are only arithmetic, powers, sqrt, exp and log, so give its decimals",
    };
    Error::Syntax(format!(
        "the complex value of `{}` is not computed: {why}",
        excerpt(&number.to_string())
    ))
}
