//! The term of a `sum`: its value at each index, and how it grows.

use std::cmp::Ordering;

use ramanujan_algebra::{Dense, Ratio, Ring};
use ramanujan_formulas::{Formula, Function, excerpt};
use ramanujan_numbers::{Ball, Bits, log2_size};

use super::growth::{Growth, cost_of_power, number, power, sign, times_linear};
use super::harmonic::Harmonic;
use super::job::Job;
use super::total::Series;
use crate::error::undefined;
use crate::limits::MAX_DEGREE;
use crate::value::function::cost;
use crate::{Error, definition, obstacle};

/// The most products that a term may be a sum of.
const MAX_PARTS: usize = 64;
/// The most factors that a power is multiplied out to.
const MAX_SIZE: usize = 256;
/// The most harmonic numbers of order 1 in a product.
const MAX_LOGARITHMS: usize = 12;
/// Gamma is carried from one index to the next if its argument moves by no more than this.
const MAX_STEP: i32 = 64;

/// A coefficient, which counts as zero if it may be zero, and equals another only if both are exact.
#[derive(Debug, Clone)]
struct Near(Ball);

impl Ring for Near {
    fn whole(count: i32) -> Self {
        Self(number(count.into(), Bits(0)))
    }

    fn is_zero(&self) -> bool {
        self.0.contains_zero()
    }

    fn accumulate(&mut self, other: &Self) {
        self.0 = &self.0 + &other.0;
    }

    fn negated(self) -> Self {
        Self(-&self.0)
    }

    fn times(&self, other: &Self) -> Self {
        Self(&self.0 * &other.0)
    }
}

impl PartialEq for Near {
    fn eq(&self, other: &Self) -> bool {
        self.0.rad().is_zero() && self.0 == other.0
    }
}

type Polynomial = Dense<Near>;

/// Fujiwara's bound on the size of the roots.
fn radius(coefficients: &[Near]) -> f64 {
    let mut sizes = coefficients.iter().rev().map(|c| log2_size(c.0.mid()));
    let leading = sizes.next().unwrap_or(0.0);
    let bounds = (1u32..).zip(sizes).map(|(gap, size)| ((size - leading) / f64::from(gap)).exp2());
    2.0 * bounds.fold(0.0, f64::max)
}

#[derive(Debug, Clone)]
enum Term {
    /// A quotient of polynomials in n.
    Rational(Ratio<Polynomial>),
    Sum(Vec<Self>),
    Product(Vec<Self>),
    /// A term to a constant power.
    Power(Box<Self>, Ball),
    /// A polynomial to the power of a polynomial.
    Exponential(Polynomial, Polynomial),
    Harmonic(Harmonic),
    /// Gamma of `slope n + offset`, or its inverse, with its last argument and value.
    Gamma {
        slope: Ball,
        offset: Ball,
        inverted: bool,
        last: Option<(Ball, Ball)>,
    },
}

struct Reader<'a> {
    bits: Bits,
    job: &'a Job<'a>,
}

fn unsupported(formula: &Formula) -> Error {
    Error::Syntax(format!(
        "`{}` cannot stand in a sum, whose term is made of rational functions, powers, \
         factorials, binomials, gamma and harmonic numbers",
        excerpt(&formula.to_string())
    ))
}

impl Reader<'_> {
    fn constant(&self, value: Ball) -> Term {
        Term::Rational(Dense::constant(Near(value)).into())
    }

    fn polynomial(&self, formula: &Formula) -> Result<Polynomial, Error> {
        match self.read(formula)? {
            Term::Rational(Ratio { top, bottom }) if bottom.degree() == 0 => {
                let share = |c: &Near| c.0.checked_div(&bottom.coefficient(0).0).map(Near);
                let shares: Option<_> = top.coefficients().iter().map(share).collect();
                shares.map(Dense::new).ok_or_else(|| unsupported(formula))
            }
            _ => Err(unsupported(formula)),
        }
    }

    fn join(&self, a: Term, b: Term, is_sum: bool) -> Result<Term, Error> {
        let (Term::Rational(x), Term::Rational(y)) = (&a, &b) else {
            return Ok(if is_sum { Term::Sum(vec![a, b]) } else { Term::Product(vec![a, b]) });
        };
        let [ours, theirs] = [x, y].map(|ratio| ratio.top.degree().max(ratio.bottom.degree()) + 1);
        if ours + theirs > 2 * MAX_DEGREE {
            return Err(Error::past("the degree of a sum's term", MAX_DEGREE as u64));
        }
        self.job.budget.multiply((6 * ours * theirs) as f64, self.bits.0)?;
        let times = |a: &Polynomial, b: &Polynomial| Ok(a * b);
        if is_sum { x.sum(y, times) } else { x.product(y, times) }.map(Term::Rational)
    }

    fn raise(&self, base: Term, exponent: Ball) -> Result<Term, Error> {
        let whole = exponent.is_whole();
        let small = exponent.mid().to_i32_saturating().filter(|k| whole && k.unsigned_abs() <= 32);
        Ok(match (base, small) {
            (Term::Rational(ratio), Some(k)) if !ratio.top.is_zero() => {
                let base = Term::Rational(if k < 0 { ratio.inverted() } else { ratio });
                let one = self.constant(number(1, self.bits));
                (0..k.abs()).try_fold(one, |power, _| self.join(power, base.clone(), false))?
            }
            // Such a power is multiplied out, so that each logarithm is a factor of its own.
            (base, Some(k)) if k > 0 && base.has_logarithm() => {
                if base.size() * k as usize > MAX_SIZE {
                    return Err(Error::past(
                        "the count of factors in a sum's term",
                        MAX_SIZE as u64,
                    ));
                }
                Term::Product(vec![base; k as usize])
            }
            (Term::Product(factors), Some(_)) => {
                let powers = factors.into_iter().map(|factor| self.raise(factor, exponent.clone()));
                Term::Product(powers.collect::<Result<_, _>>()?)
            }
            // The inverse of gamma has a value at its poles, which binomial(n, 5) needs.
            (Term::Gamma { slope, offset, inverted, .. }, Some(k @ ..0)) => {
                let inverse = Term::Gamma { slope, offset, inverted: !inverted, last: None };
                Term::Power(Box::new(inverse), number((-k).into(), self.bits))
            }
            (base, _) => Term::Power(Box::new(base), exponent),
        })
    }

    fn read(&self, formula: &Formula) -> Result<Term, Error> {
        let whole = |k: i64| number(k, self.bits);
        if !formula.has_variable() {
            return Ok(self.constant(self.job.value(formula, self.bits)?));
        }
        let negated = |formula| self.join(self.constant(whole(-1)), self.read(formula)?, false);
        match formula {
            Formula::Variable(name) if name == "n" => {
                Ok(Term::Rational(Dense::new(vec![Near(whole(0)), Near(whole(1))]).into()))
            }
            // Gamma has a pole at the first argument.
            Formula::Call(Function::Binomial, all)
                if !all[0].has_variable()
                    && self
                        .job
                        .value(&all[0], self.bits)
                        .is_ok_and(|x| integer(&x).is_some_and(|x| x < 0)) =>
            {
                self.read(&ramanujan_formulas::formula(
                    "(-1)^y*binomial(y - x - 1, y)",
                    &[("x", &all[0]), ("y", &all[1])],
                ))
            }
            Formula::Call(Function::Factorial | Function::Binomial, _) => {
                self.read(&definition(formula)?.ok_or_else(|| unsupported(formula))?)
            }
            Formula::Call(Function::Harmonic | Function::HarmonicOfOrder, all) => {
                let line = self.polynomial(&all[0]).unwrap_or(Ring::whole(0));
                let line = Vec::from_iter(line.coefficients().iter().map(|c| c.0.clone()));
                Harmonic::new(self.job, formula, &line, self.bits).map(Term::Harmonic)
            }
            Formula::Neg(a) => negated(a),
            Formula::Add(a, b) => self.join(self.read(a)?, self.read(b)?, true),
            Formula::Sub(a, b) => self.join(self.read(a)?, negated(b)?, true),
            Formula::Mul(a, b) => self.join(self.read(a)?, self.read(b)?, false),
            Formula::Div(a, b) => {
                self.join(self.read(a)?, self.raise(self.read(b)?, whole(-1))?, false)
            }
            Formula::Pow(a, b) if !b.has_variable() => {
                self.raise(self.read(a)?, self.job.value(b, self.bits)?)
            }
            Formula::Pow(a, b) => match (self.polynomial(a)?, self.polynomial(b)?) {
                (base, exponent)
                    if !base.is_zero()
                        && exponent.degree() <= if base.degree() == 0 { 2 } else { 1 } =>
                {
                    Ok(Term::Exponential(base, exponent))
                }
                _ => Err(unsupported(formula)),
            },
            Formula::Call(function, arguments) => {
                let (x, root) = (arguments[0].clone(), |k: i32| Formula::number((1, k)));
                match (function, self.polynomial(&x).unwrap_or(Ring::whole(0)).coefficients()) {
                    (Function::Sqrt, _) => self.read(&x.pow(root(2))),
                    (Function::Cbrt, _) => self.read(&x.pow(root(3))),
                    (Function::Exp, _) => {
                        self.read(&Formula::Call(Function::Exp, vec![root(1)]).pow(x))
                    }
                    (Function::Gamma, [Near(offset), Near(slope)]) => Ok(Term::Gamma {
                        slope: slope.clone(),
                        offset: offset.clone(),
                        inverted: false,
                        last: None,
                    }),
                    (Function::Gamma, [Near(offset)]) => {
                        offset.gamma().map(|x| self.constant(x)).ok_or_else(|| unsupported(formula))
                    }
                    _ => Err(unsupported(formula)),
                }
            }
            _ => Err(unsupported(formula)),
        }
    }
}

/// The integer that `x` is, as far as its digits tell.
fn integer(x: &Ball) -> Option<i32> {
    let nearest = x.mid().to_i32_saturating().filter(|k| k.unsigned_abs() < 1 << 30)?;
    x.overlaps(&number(nearest.into(), Bits(0))).then_some(nearest)
}

impl Term {
    fn children(&self) -> &[Self] {
        match self {
            Self::Sum(terms) | Self::Product(terms) => terms,
            Self::Power(base, _) => std::slice::from_ref(base),
            _ => &[],
        }
    }

    fn size(&self) -> usize {
        self.children().iter().map(Self::size).sum::<usize>().max(1)
    }

    fn has_logarithm(&self) -> bool {
        matches!(self, Self::Harmonic(harmonic) if harmonic.is_logarithmic())
            || self.children().iter().any(Self::has_logarithm)
    }

    /// The product without its factors that grow like ln(n), which are moved to the list.
    fn without_logarithms(self, list: &mut Vec<Harmonic>) -> Self {
        match self {
            Self::Product(factors) => {
                Self::Product(factors.into_iter().map(|x| x.without_logarithms(list)).collect())
            }
            Self::Harmonic(harmonic) if harmonic.is_logarithmic() => {
                list.push(harmonic);
                Self::Product(Vec::new())
            }
            other => other,
        }
    }

    /// The products that it is a sum of, unless they are too many.
    fn parts(self) -> Option<Vec<Self>> {
        let parts = match self {
            Self::Sum(terms) => {
                terms.into_iter().map(Self::parts).collect::<Option<Vec<_>>>()?.concat()
            }
            Self::Product(factors) => {
                factors.into_iter().try_fold(vec![Self::Product(Vec::new())], |sofar, factor| {
                    let choices = factor
                        .parts()
                        .filter(|choices| choices.len() * sofar.len() <= MAX_PARTS)?;
                    let pairs = sofar
                        .iter()
                        .flat_map(|a| choices.iter().map(move |b| vec![a.clone(), b.clone()]));
                    Some(pairs.map(Self::Product).collect())
                })?
            }
            term => vec![term],
        };
        (parts.len() <= MAX_PARTS).then_some(parts)
    }

    /// None if leading terms may cancel, or signs follow no simple pattern.
    fn growth(&self, bits: Bits) -> Option<Growth> {
        let (flat, whole) = (Growth::flat(bits), |k: i64| number(k, bits));
        Some(match self {
            // Zero falls faster than anything.
            Self::Rational(ratio) if ratio.top.is_zero() => Growth { square: whole(-1), ..flat },
            Self::Rational(Ratio { top, bottom }) => {
                let power = whole(top.degree() as i64 - bottom.degree() as i64);
                let radius = radius(top.coefficients()).max(radius(bottom.coefficients()));
                Growth { power, radius, ..flat }
            }
            Self::Product(factors) => factors
                .iter()
                .try_fold(flat, |all, factor| Some(all.times(&factor.growth(bits)?)))?,
            Self::Power(base, exponent) => base.growth(bits)?.to_the(exponent),
            Self::Harmonic(harmonic) => harmonic.growth(bits),
            Self::Sum(terms) => {
                let (a, b) = (terms[0].growth(bits)?, terms[1].growth(bits)?);
                let radius = a.radius.max(b.radius);
                match a.compare(&b) {
                    Ordering::Equal => return None,
                    order => {
                        Growth { is_smooth: false, radius, ..if order.is_gt() { a } else { b } }
                    }
                }
            }
            Self::Exponential(base, exponent) => {
                let [low, linear, square] = [0, 1, 2].map(|at| exponent.coefficient(at).0);
                let (base, exponent) = (base.coefficients(), exponent.coefficients());
                let (Near(leading), degree) = (base.last()?, whole(base.len() as i64 - 1));
                let size = leading.abs().ln()?;
                let steps =
                    if sign(leading).is_lt() { integer(&linear)? + integer(&square)? } else { 0 };
                let turn = if exponent.len() == 3 { radius(&exponent[1..]) } else { 0.0 };
                Growth {
                    square: &size * &square,
                    factorial: &degree * &linear,
                    rate: &size * &linear,
                    power: &degree * &low,
                    alternates: steps % 2 != 0,
                    is_smooth: square.contains_zero(),
                    radius: radius(base).max(turn),
                }
            }
            // Stirling's formula, after the reflection formula if the argument falls.
            Self::Gamma { slope, offset, inverted, .. } => {
                let steps = if sign(slope).is_lt() { integer(slope)? } else { 0 };
                let half = whole(1).checked_div(&whole(2))?;
                let growth = Growth {
                    factorial: slope.clone(),
                    rate: slope * &(&slope.abs().ln()? - &whole(1)),
                    power: offset - &half,
                    alternates: steps % 2 != 0,
                    radius: radius(&[&offset.abs() + &half, slope.clone()].map(Near)),
                    ..flat
                };
                growth.to_the(&whole(if *inverted { -1 } else { 1 }))
            }
        })
    }

    /// The last index at which it may be other than zero, if an inverted gamma ends it.
    fn last(&self) -> Option<i64> {
        match self {
            Self::Product(factors) => factors.iter().filter_map(Self::last).min(),
            Self::Power(base, exponent) if sign(exponent).is_gt() => base.last(),
            Self::Gamma { slope, offset, inverted: true, .. } => {
                let step = integer(slope).filter(|&step| step < 0)?;
                Some((i64::from(integer(offset)?) - 1).div_euclid((-step).into()))
            }
            _ => None,
        }
    }

    fn cost(&self, bits: Bits) -> f64 {
        match self {
            Self::Rational(Ratio { top, bottom }) => (top.degree() + bottom.degree() + 4) as f64,
            Self::Sum(terms) | Self::Product(terms) => {
                terms.iter().map(|term| term.cost(bits)).sum::<f64>() + 2.0
            }
            Self::Power(base, exponent) => base.cost(bits) + cost_of_power(exponent),
            Self::Harmonic(harmonic) => harmonic.cost(),
            Self::Exponential(_, exponent) => {
                20.0 + exponent.coefficients().iter().map(|c| cost_of_power(&c.0)).sum::<f64>()
            }
            Self::Gamma { slope, .. } => integer(slope)
                .map_or(cost(Function::Gamma, bits.0), |step| 4.0 + f64::from(step.abs())),
        }
    }

    fn at(&mut self, n: &Ball) -> Option<Ball> {
        let one = number(1, Bits(n.mid().prec()));
        let at = |p: &Polynomial| p.value(&Near(n.clone())).0;
        match self {
            Self::Rational(Ratio { top, bottom }) => at(top).checked_div(&at(bottom)),
            Self::Sum(terms) => Some(&terms[0].at(n)? + &terms[1].at(n)?),
            Self::Product(factors) => {
                factors.iter_mut().try_fold(one, |product, factor| Some(&product * &factor.at(n)?))
            }
            Self::Power(base, exponent) => power(&base.at(n)?, exponent),
            Self::Harmonic(harmonic) => harmonic.at(n.mid().to_i32_saturating()?.into()),
            Self::Exponential(base, exponent) => power(&at(base), &at(exponent)),
            Self::Gamma { slope, offset, inverted, last } => {
                let x = &(&*slope * n) + offset;
                if integer(&x).is_some_and(|x| x <= 0) {
                    *last = None;
                    return inverted.then(|| number(0, Bits(0)));
                }
                let rising = |from: &Ball, count: i32| {
                    (0..count).fold(one.clone(), |product, k| {
                        &product * &(from + &number(k.into(), Bits(0)))
                    })
                };
                let value =
                    match (last.take(), integer(slope).filter(|step| step.abs() <= MAX_STEP)) {
                        (Some((before, value)), Some(step @ 0..)) => {
                            &value * &rising(&before, step)
                        }
                        (Some((_, value)), Some(step)) => value.checked_div(&rising(&x, -step))?,
                        _ => x.gamma()?,
                    };
                *last = Some((x, value.clone()));
                if *inverted { one.checked_div(&value) } else { Some(value) }
            }
        }
    }
}

/// One convergent series for each product that the term is a sum of.
pub(super) fn parts<'a>(
    job: &'a Job,
    term: &Formula,
    first: i64,
    bits: Bits,
) -> Result<Vec<Series<'a>>, Error> {
    let special = job.special;
    let limit = Error::past("the count of products in a sum's term", MAX_PARTS as u64);
    let parts = Reader { bits, job }.read(term)?.parts().ok_or(limit)?;
    let diverges = match parts.len() {
        1 => "the sum diverges, because its terms do not fall fast enough",
        _ => obstacle::PART,
    };
    let is_alone = parts.len() == 1;
    let series = |part: Term| {
        let mut logarithms = Vec::new();
        let mut part = part.without_logarithms(&mut logarithms);
        if logarithms.len() > MAX_LOGARITHMS {
            return Err(Error::past("the power of harmonic numbers", MAX_LOGARITHMS as u64));
        }
        let mut growth = part.growth(bits).ok_or_else(|| undefined(special, obstacle::GROWTH))?;
        let (last, mut cost) = (part.last(), part.cost(bits));
        for logarithm in &logarithms {
            growth.radius = growth.radius.max(logarithm.growth(bits).radius);
            cost += logarithm.cost() + 4.0 * logarithms.len() as f64;
        }
        if last.is_none() && !growth.converges() {
            // A logarithm in a divisor may just make it converge.
            let reason = if part.has_logarithm() { obstacle::GROWTH } else { diverges };
            return Err(undefined(special, reason));
        }
        let whole = is_alone.then(|| term.clone());
        // Acceleration, which starts further out, needs the logarithms apart from the rest.
        let reach = if logarithms.is_empty() { f64::INFINITY } else { 2.0 * growth.radius + 1.0 };
        let terms = Box::new(move |n: i64| {
            // A binomial coefficient has a value where the poles of its gammas cancel.
            let whole = whole.as_ref().filter(|_| n as f64 <= reach);
            let directly = || Some(vec![job.value(&whole?.at_index(n), bits).ok()?]);
            let term = part.at(&number(n, bits)).and_then(|rest| {
                logarithms.iter_mut().try_fold(vec![rest], |mut term, logarithm| {
                    term.push(number(0, bits));
                    times_linear(&mut term, &logarithm.at(n)?);
                    Some(term)
                })
            });
            term.or_else(directly).filter(|term| term[0].is_finite()).ok_or_else(|| {
                Error::Undefined {
                    expression: format!("{} at n = {n}", excerpt(&special.to_string())),
                    reason: "that term divides by zero, or is not real",
                }
            })
        });
        Ok(Series { first, last, growth, cost, terms })
    };
    parts.into_iter().map(series).collect()
}
