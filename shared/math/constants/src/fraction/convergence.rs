//! Whether and how fast `C[f]` converges, read off the behaviour of `D(n) = 1 + 4f(n)` for large `n`.

use std::f64::consts::{LN_10, PI};
use std::fmt;
use std::str::FromStr;

use rug::Rational;

use super::RationalFunction;
use crate::{Divergence, Error};

/// The kinds of convergence, fastest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, derive_more::Display)]
#[display("{}", self.name())]
pub enum Class {
    /// A term is zero, so the fraction ends.
    Finite,
    /// The error falls like a power of `n!`.
    Factorial,
    /// The error falls like `r^n`.
    Exponential,
    /// The error falls like `r^sqrt(n)`.
    Subexponential,
    /// The error falls like a power of `n`.
    Power,
    /// The error falls like `1/ln(n)`.
    Logarithmic,
    /// There is no limit.
    Divergent,
}

impl Class {
    /// Every class.
    pub const ALL: [Self; 7] = [
        Self::Finite,
        Self::Factorial,
        Self::Exponential,
        Self::Subexponential,
        Self::Power,
        Self::Logarithmic,
        Self::Divergent,
    ];

    /// The word under which it is printed and stored.
    pub fn name(self) -> &'static str {
        match self {
            Self::Finite => "finite",
            Self::Factorial => "factorial",
            Self::Exponential => "exponential",
            Self::Subexponential => "subexponential",
            Self::Power => "power",
            Self::Logarithmic => "logarithmic",
            Self::Divergent => "divergent",
        }
    }
}

impl FromStr for Class {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut classes = Self::ALL.into_iter();
        let found = classes.find(|class| class.name().eq_ignore_ascii_case(text));
        found.ok_or_else(|| {
            let names = Self::ALL.map(Self::name).join(", ");
            Error::Syntax(format!("the classes of convergence are {names}"))
        })
    }
}

/// How a C-transform converges. Each `c` is the leading coefficient of `D(n) = 1 + 4f(n)`.
#[derive(Debug, Clone, PartialEq)]
pub enum Convergence {
    /// `f` is zero at this index, where the fraction ends.
    Ends(u64),
    /// `f(n)` is like `coefficient / n^order`.
    Factorial {
        /// How fast `f` falls.
        order: usize,
        /// Its leading coefficient.
        coefficient: Rational,
    },
    /// `D(n)` tends to `c > 0`.
    Exponential(Rational),
    /// `D(n)` is like `c*n`, with `c > 0`.
    Linear(Rational),
    /// `D(n)` is like `c*n^2`, with `c > 0`.
    Quadratic(Rational),
    /// `D(n)` is like `c/n`, with `c > 0`.
    InverseLinear(Rational),
    /// `n^2 D(n)` tends to `c >= -1/4`.
    InverseQuadratic(Rational),
    /// There is no limit.
    Divergent(Divergence),
}

impl Convergence {
    /// The behaviour for large `n`, whatever zeros and poles come first. `f` is not zero.
    #[doc(hidden)]
    pub fn of(f: &RationalFunction) -> Self {
        let (top, bottom) = (f.numerator(), f.denominator());
        if top.degree() < bottom.degree() {
            return Self::Factorial {
                order: bottom.degree() - top.degree(),
                coefficient: Rational::from((top.leading(), bottom.leading())),
            };
        }
        let discriminant = super::discriminant(f);
        let c = Rational::from((discriminant.leading(), bottom.leading()));
        match discriminant.degree() as isize - bottom.degree() as isize {
            growth if growth < -2 || c.is_zero() => Self::InverseQuadratic(Rational::new()),
            -2 if c >= Rational::from((-1, 4)) => Self::InverseQuadratic(c),
            _ if c.is_negative() => Self::Divergent(Divergence::Oscillates),
            -1 => Self::InverseLinear(c),
            0 => Self::Exponential(c),
            1 => Self::Linear(c),
            2 => Self::Quadratic(c),
            _ => Self::Divergent(Divergence::Splits),
        }
    }

    /// The kind of convergence.
    pub fn class(&self) -> Class {
        match self {
            Self::Ends(_) => Class::Finite,
            Self::Factorial { .. } => Class::Factorial,
            Self::Exponential(_) => Class::Exponential,
            Self::Linear(_) | Self::InverseLinear(_) => Class::Subexponential,
            Self::InverseQuadratic(c) if *c == Rational::from((-1, 4)) => Class::Logarithmic,
            Self::Quadratic(_) | Self::InverseQuadratic(_) => Class::Power,
            Self::Divergent(_) => Class::Divergent,
        }
    }

    /// The `s` for which the error falls like `n^-s`, in the class [`Class::Power`].
    fn exponent(&self) -> Option<f64> {
        match self {
            Self::Quadratic(c) => Some(2.0 / c.to_f64().sqrt()),
            Self::InverseQuadratic(c) if self.class() == Class::Power => {
                Some((c.clone() * 4u32 + 1u32).to_f64().sqrt())
            }
            _ => None,
        }
    }

    /// The decimal places that the asymptotic model predicts to be right at `depth`.
    pub fn predicted_places(&self, depth: u64) -> Option<f64> {
        let n = depth.max(1) as f64;
        let nats = match self {
            Self::Ends(_) | Self::Divergent(_) => return None,
            Self::Factorial { order, coefficient } => {
                let stirling = n * n.ln() - n + (2.0 * PI * n).ln() / 2.0;
                *order as f64 * stirling - n * coefficient.to_f64().abs().ln()
            }
            Self::Exponential(c) => n * contraction(c),
            Self::Linear(c) => 4.0 * (n / c.to_f64()).sqrt(),
            Self::InverseLinear(c) => 4.0 * (n * c.to_f64()).sqrt(),
            Self::Quadratic(_) | Self::InverseQuadratic(_) => match self.exponent() {
                Some(exponent) => exponent * n.ln(),
                None => n.ln().max(1.0).ln(),
            },
        };
        Some(nats / LN_10)
    }
}

/// `ln |(1 + sqrt(c)) / (1 - sqrt(c))|`, without cancellation near `c = 1`.
fn contraction(c: &Rational) -> f64 {
    let root = c.to_f64().sqrt();
    match (0.5..2.0).contains(&root) {
        true => 2.0 * root.ln_1p() - (c.clone() - 1u32).to_f64().abs().ln(),
        false => 2.0 * root.min(root.recip()).atanh(),
    }
}

impl fmt::Display for Convergence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.class())?;
        let short = |x: f64| format!("{x:.3e}").parse::<f64>().unwrap_or(x);
        match (self, self.exponent()) {
            (Self::Ends(n), _) => write!(f, "it ends at n = {n}"),
            (Self::Divergent(reason), _) => write!(f, "{reason}"),
            (Self::Factorial { order: 1, .. }, _) => f.write_str("the error falls like 1/n!"),
            (Self::Factorial { order, .. }, _) => write!(f, "the error falls like 1/n!^{order}"),
            (Self::Exponential(c), _) => {
                write!(f, "each term adds {} digits", short(contraction(c) / LN_10))
            }
            (Self::Linear(_) | Self::InverseLinear(_), _) => {
                let rate = self.predicted_places(1).unwrap_or(0.0);
                write!(f, "n terms give {} sqrt(n) digits", short(rate))
            }
            (_, Some(exponent)) => write!(f, "the error falls like n^-{}", short(exponent)),
            (_, None) => f.write_str("the error falls like 1/ln(n)"),
        }
    }
}
