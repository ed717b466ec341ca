//! How the value of each function is had.

use ramanujan_formulas::{Formula, Function, formula};
use ramanujan_numbers::{Ball, Bits};
use rug::ops::Pow;
use rug::{Float, Integer, Rational};

use crate::error::undefined;
use crate::limits::MAX_BITS;
use crate::{Budget, Error, Evaluate, obstacle};

/// The longest period of a Dirichlet character.
const MAX_MODULUS: i32 = 200;

pub(super) enum Way {
    /// By MPFR. There is no value if the arguments may lie outside the function's real domain.
    Direct(fn(&[Ball]) -> Option<Ball>),
    /// By a formula in the function's [letters](Function::letters).
    Formula(&'static str),
    /// By a formula that depends on the arguments.
    Cases(fn(&Formula, &[Formula]) -> Result<Formula, Error>),
    /// By a series of its own.
    Series,
}

#[deny(clippy::wildcard_enum_match_arm)]
pub(super) fn way(function: Function) -> Way {
    use Function::*;
    use Way::{Cases, Direct, Formula};
    match function {
        Abs => Direct(|x| Some(x[0].abs())),
        Acos => Direct(|x| x[0].acos()),
        Acosh => Direct(|x| x[0].acosh()),
        Agm => Direct(|x| x[0].agm(x.get(1)?)),
        Asin => Direct(|x| x[0].asin()),
        Asinh => Direct(|x| x[0].asinh()),
        Atan => Direct(|x| x[0].atan()),
        Atanh => Direct(|x| x[0].atanh()),
        BesselI => Formula("(x/2)^v/gamma(v + 1)*hyp0f1(v + 1, x^2/4)"),
        BesselJ => Formula("(x/2)^v/gamma(v + 1)*hyp0f1(v + 1, -x^2/4)"),
        BesselK => Formula("sqrt(pi/(2*x))*exp(-x)*hyp2f0(1/2 + v, 1/2 - v, -1/(2*x))"),
        Binomial => Formula("gamma(x + 1)/(gamma(y + 1)*gamma(x - y + 1))"),
        Cbrt => Direct(|x| x[0].root(3)),
        Clausen => Cases(clausen),
        Cos => Direct(|x| x[0].cos()),
        Cosh => Direct(|x| x[0].cosh()),
        Digamma => Formula("polygamma(0, x)"),
        DirichletBeta => Formula("dirichlet_l(s, -4)"),
        DirichletL => Cases(l_series),
        Eint1 => Formula("exp(-x)/x*hyp2f0(1, 1, -1/x)"),
        EllipE => Formula("pi/2*hyp2f1(-1/2, 1/2, 1, m)"),
        EllipK => Formula("pi/2*hyp2f1(1/2, 1/2, 1, m)"),
        Erf => Direct(|x| x[0].erf()),
        Erfc => Direct(|x| x[0].erfc()),
        Erfi => Formula("2*x/sqrt(pi)*exp(x^2)*hyp1f1(1, 3/2, -x^2)"),
        Exp => Direct(|x| x[0].exp()),
        Factorial => Formula("gamma(x + 1)"),
        Gamma => Direct(|x| gamma_of_integer(&x[0]).or_else(|| x[0].gamma())),
        GammaInc => Formula("x^(a - 1)*exp(-x)*hyp2f0(1 - a, 1, -1/x)"),
        GammaIncLower => Formula("x^a*exp(-x)/a*hyp1f1(1, a + 1, x)"),
        Harmonic | HarmonicOfOrder => Cases(harmonic),
        HurwitzZeta | ZetaOfTwo => Formula("lerchphi(1, s, a)"),
        ClCos | ClSin | EllipticL | EtaL | LambertW | LambertWBranch | LerchPhi | Mzv
        | ZetaDerivative => Way::Series,
        Log => Direct(|x| x[0].ln()),
        Polygamma => Cases(polygamma),
        Polylog => Formula("z*lerchphi(z, s, 1)"),
        Sin => Direct(|x| x[0].sin()),
        Sinh => Direct(|x| x[0].sinh()),
        Sqrt => Direct(|x| x[0].sqrt()),
        Tan => Direct(|x| x[0].sin()?.checked_div(&x[0].cos()?)),
        Tanh => Direct(|x| x[0].tanh()),
        Zeta => Direct(|x| zeta_of_integer(&x[0]).or_else(|| x[0].zeta())),
    }
}

/// Whether it is a sum or a special function, whose value comes down to series.
pub(crate) fn is_series(part: &Formula) -> bool {
    match part {
        Formula::Call(function, _) => !matches!(way(*function), Way::Direct(_)),
        _ => matches!(part, Formula::Hypergeometric(..) | Formula::Sum(..)),
    }
}

/// A special function in simpler ones. A sum, pFq and the likes of `lerchphi` have no such definition.
pub fn definition(special: &Formula) -> Result<Option<Formula>, Error> {
    let Formula::Call(function, arguments) = special else { return Ok(None) };
    Ok(match way(*function) {
        Way::Formula(text) => {
            Some(formula(text, &Vec::from_iter(function.letters().zip(arguments))))
        }
        Way::Cases(choose) => Some(choose(special, arguments)?),
        Way::Direct(_) | Way::Series => None,
    })
}

fn integer(argument: &Formula) -> Result<Option<Integer>, Error> {
    let exact = argument.exact(&Budget::seconds(1.0))?.filter(Rational::is_integer);
    Ok(exact.map(|exact| exact.into_numer_denom().0))
}

fn polygamma(special: &Formula, all: &[Formula]) -> Result<Formula, Error> {
    let text = match integer(&all[0])?.filter(|m| *m >= 0) {
        None => return Err(undefined(special, obstacle::ORDER)),
        Some(m) if m == 0 => "(x - 1)/x*hyp3f2(1, 1, x, 2, x + 1, 1) - euler_gamma",
        Some(_) => "(-1)^(m + 1)*gamma(m + 1)*hurwitz_zeta(m + 1, x)",
    };
    Ok(formula(text, &[("m", &all[0]), ("x", &all[1])]))
}

fn clausen(special: &Formula, all: &[Formula]) -> Result<Formula, Error> {
    let order = integer(&all[0])?.ok_or_else(|| undefined(special, obstacle::PARITY))?;
    Ok(Formula::Call(if order.is_even() { Function::ClSin } else { Function::ClCos }, all.into()))
}

/// The sum of `k^-r` for k from 1 to x, or its continuation in x.
fn harmonic(_: &Formula, all: &[Formula]) -> Result<Formula, Error> {
    let (x, r) = (&all[0], all.get(1).cloned().unwrap_or_else(|| Formula::number(1)));
    let [count, order] = [integer(x)?, integer(&r)?].map(|k| k?.to_i32());
    let text = match (count, order) {
        (Some(0), _) => "0*r",
        // A short sum is written out, so that proofs know it as a rational number.
        (Some(count @ 1..=100), Some(order @ -8..=8)) => {
            let terms = (1..=count).map(|k| Rational::from(k).pow(-order));
            return Ok(Formula::number(terms.sum::<Rational>()));
        }
        (_, Some(1)) => "digamma(x + 1) + euler_gamma",
        _ => "zeta(r) - hurwitz_zeta(r, x + 1)",
    };
    Ok(formula(text, &[("x", x), ("r", &r)]))
}

/// The L-series of the Kronecker symbol (d/n), as one Hurwitz zeta value for each residue.
fn l_series(special: &Formula, all: &[Formula]) -> Result<Formula, Error> {
    let (s, d) = (&all[0], integer(&all[1])?.and_then(|d| d.to_i32()));
    let d =
        d.filter(|d| (-MAX_MODULUS..=MAX_MODULUS).contains(d) && *d != 0 && d.rem_euclid(4) < 2);
    let d = d.ok_or_else(|| undefined(special, obstacle::DISCRIMINANT))?;
    let symbols = (1..=d.abs()).map(|a| (a, Integer::from(d).kronecker(&a.into())));
    // The poles of the terms at s = 1 cancel, unless the character is never negative.
    let at_one = integer(s)?.is_some_and(|s| s == 1) && symbols.clone().any(|(_, sign)| sign < 0);
    let (text, turn) = if at_one { ("digamma(a)", -1) } else { ("hurwitz_zeta(s, a)", 1) };
    let term = |a: i32| formula(text, &[("s", s), ("a", &Formula::number((a, d.abs())))]);
    let terms = symbols.map(|(a, sign)| ((turn * sign).into(), Some(term(a))));
    Ok(Formula::linear(terms) / Formula::number(d.abs()).pow(s.clone()))
}

/// The most bits that MPFR gives in about a minute.
pub(crate) fn max_bits(function: Function) -> Bits {
    match function {
        Function::Gamma | Function::Zeta => Bits(40_000),
        Function::Erf | Function::Erfc => Bits(200_000),
        _ => MAX_BITS,
    }
}

/// About how many multiplications of `bits` bits one value takes.
pub(crate) fn cost(function: Function, bits: u32) -> f64 {
    let bits = f64::from(bits);
    match function {
        Function::Abs => 1.0,
        Function::Sqrt | Function::Cbrt => 10.0,
        Function::Gamma => 4.0 * bits,
        Function::Zeta => 3.0 * bits * bits.sqrt(),
        Function::Erf | Function::Erfc => 2.0 * bits,
        _ => 30.0 * bits.log2(),
    }
}

/// Whether the arguments are certain to lie outside its real domain.
pub(crate) fn excludes(function: Function, arguments: &[Ball]) -> bool {
    let x = &arguments[0];
    let (highest, least_size) = (x.bounds().1, x.abs().bounds().0);
    let is_integer = x.is_whole();
    match function {
        Function::Sqrt => highest < 0,
        Function::Log => highest <= 0,
        Function::Asin | Function::Acos => least_size > 1,
        Function::Acosh => highest < 1,
        Function::Atanh => least_size >= 1,
        Function::Gamma => is_integer && highest <= 0,
        Function::Zeta => is_integer && highest == 1,
        Function::Agm => arguments.iter().any(|x| x.bounds().1 < 0),
        _ => false,
    }
}

/// At a high precision, even a long factorial is far quicker than MPFR's gamma.
fn gamma_of_integer(x: &Ball) -> Option<Ball> {
    let (whole, precision) = (x.is_whole(), x.mid().prec());
    let n = x.mid().to_u32_saturating().filter(|&n| whole && (1..8 * precision).contains(&n))?;
    Some(Ball::from_integer(&Integer::factorial(n - 1).into(), Bits(precision)))
}

/// MPFR has a far quicker algorithm for integers.
fn zeta_of_integer(x: &Ball) -> Option<Ball> {
    let whole = x.is_whole();
    let n = x.mid().to_u32_saturating().filter(|&n| whole && (2..u32::MAX).contains(&n))?;
    let precision = x.mid().prec();
    Some(Ball::with_accuracy(Float::with_val(precision, Float::zeta_u(n)), Bits(precision)))
}
