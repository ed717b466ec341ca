//! Continued fractions as Moebius transforms of tame ones.
//!
//! `C[f]` is tame if it converges, and f(n) is not zero, is no pole and is at least
//! `-1/4 - 1/(16n(n + 1))` for all n >= 1. By induction from any depth, its tail at n is then at
//! least `1/2 - 1/(4n)`. So its value is positive and finite, and a few terms give bounds on it.

use ramanujan_algebra::{Matrix, Polynomial, RationalFunction, Ring};
use ramanujan_constants::{Budget, Convergence};
use rug::Rational;

use crate::quotient::Reader;
use crate::refusal::{Refusal, require, unproved};
use crate::{Atom, Quotient, Value};

/// A Moebius map whose entries are polynomials in n.
pub(crate) type Map = Matrix<Polynomial>;

/// The last place from which a fraction may be tame.
const MAX_START: u32 = 1 << 14;

/// The product of two polynomials, charged to the budget.
pub(crate) fn times(
    a: &Polynomial,
    b: &Polynomial,
    budget: &Budget,
) -> Result<Polynomial, Refusal> {
    let (short, long) =
        (a.height_bits().min(b.height_bits()), a.height_bits().max(b.height_bits()));
    let (count, piece) = (((a.degree() + 1) * (b.degree() + 1)) as u32, short.max(512));
    budget.multiply(count.saturating_mul(1 + long / piece).into(), piece.min(long))?;
    Ok(a * b)
}

/// `p(n + by)`, charged to the budget.
pub(crate) fn shifted(p: &Polynomial, by: u32, budget: &Budget) -> Result<Polynomial, Refusal> {
    let degree = p.degree() as u32;
    let pieces = 1 + (p.height_bits() + 14 * degree) / 4096;
    budget.multiply((degree * degree).saturating_mul(pieces).into(), 64)?;
    Ok(p.shifted(by))
}

/// The product of two matrices, charged to the budget.
pub(crate) fn compose(a: &Map, b: &Map, budget: &Budget) -> Result<Map, Refusal> {
    a.try_times(b, |sum, x, y| times(x, y, budget).map(|product| sum.accumulate(&product)))
}

/// The entries at n = 0.
pub(crate) fn values(map: &Map) -> [Value; 4] {
    map.four().each_ref().map(|entry| Value::number(entry.at(0)))
}

/// The map `x -> 1 + top/(bottom x)`.
fn step(top: Polynomial, bottom: Polynomial) -> Map {
    [bottom.clone(), top, bottom, Polynomial::whole(0)].into()
}

/// The map from the tail of `C[f]` after `depth` terms to its value.
pub(crate) fn first_terms(
    f: &RationalFunction,
    depth: u32,
    budget: &Budget,
) -> Result<Map, Refusal> {
    (1..=depth).try_fold(Map::identity(2), |head, n| {
        let [top, bottom] = f.parts().map(|p| Polynomial::constant(p.at(n.into())));
        compose(&head, &step(top, bottom), budget)
    })
}

/// The map from the tail after `skip + count (n + 1)` terms to that after `skip + count n`.
pub fn folded(
    f: &RationalFunction,
    skip: u32,
    count: u32,
    budget: &Budget,
) -> Result<Map, Refusal> {
    (1..=count).try_fold(Map::identity(2), |fold, j| {
        let [top, bottom] = f.parts().map(|p| shifted(p, skip + j, budget));
        let [top, bottom] = [top?, bottom?].map(|p| p.stretched(&count.into()));
        compose(&fold, &step(top, bottom), budget)
    })
}

/// Whether `p` has the sign of its leading coefficient from `start` on, as its coefficients there show.
fn keeps_sign(p: &Polynomial, start: u32, budget: &Budget) -> Result<bool, Refusal> {
    let (there, sign) = (shifted(p, start, budget)?, p.leading().cmp0());
    Ok(there.at(0) != 0 && there.coefficients().iter().all(|c| c.cmp0() != sign.reverse()))
}

/// The first of 0, 1, 2, ..., 8, 12, 18, 27, ... that passes the test.
fn first_start(test: impl Fn(u32) -> Result<bool, Refusal>) -> Result<u32, Refusal> {
    let starts = std::iter::successors(Some(0), |&n| Some(if n < 8 { n + 1 } else { n + n / 2 }));
    for start in starts.take_while(|&start| start <= MAX_START) {
        if test(start)? {
            return Ok(start);
        }
    }
    Err(unproved("a polynomial settles too late"))
}

/// An index from which on the polynomial is never zero.
pub fn nonzero_from(p: &Polynomial, budget: &Budget) -> Result<u32, Refusal> {
    first_start(|start| keeps_sign(p, start, budget))
}

fn is_tame(f: &RationalFunction, budget: &Budget) -> Result<bool, Refusal> {
    let (top, bottom) = (f.numerator(), f.denominator());
    let excess = &(top * &Polynomial::of(&[0, 16, 16])) + &(bottom * &Polynomial::of(&[1, 4, 4]));
    let is_above =
        excess.is_zero() || (excess.leading().is_positive() && keeps_sign(&excess, 1, budget)?);
    Ok(is_above && keeps_sign(top, 1, budget)? && keeps_sign(bottom, 1, budget)? && converges(f))
}

fn converges(f: &RationalFunction) -> bool {
    !f.numerator().is_zero() && !matches!(Convergence::of(f), Convergence::Divergent(_))
}

/// A lower and an upper bound on a tame fraction, from its first terms.
pub(crate) fn bounds(
    f: &RationalFunction,
    depth: u32,
    budget: &Budget,
) -> Result<[Rational; 2], Refusal> {
    let [p, q, r, s] = first_terms(f, depth, budget)?.four().each_ref().map(|entry| entry.at(0));
    budget.multiply(60.into(), p.significant_bits())?;
    let least = Rational::from((1, 2)) - Rational::from((1, 4 * (depth + 1)));
    let mut ends = [(least.clone() * &p + q) / (least * &r + s), Rational::from((p, r))];
    ends.sort();
    Ok(ends)
}

impl Reader<'_> {
    /// The quotient in lowest terms.
    pub(crate) fn lowest(
        &self,
        top: Polynomial,
        bottom: Polynomial,
    ) -> Result<RationalFunction, Refusal> {
        let degree = top.degree().max(bottom.degree()) as u32 + 1;
        let bits = top.height_bits().max(bottom.height_bits()) + 16;
        self.0.multiply(8.into(), degree.saturating_mul(bits))?;
        RationalFunction::lowest(top, bottom).ok_or_else(|| unproved("it divides by zero"))
    }

    pub(crate) fn require_tame(&self, f: &RationalFunction) -> Result<(), Refusal> {
        require(is_tame(f, self.0)?, "its fraction diverges, or is not tame from its first term")
    }

    /// `GCF[a, b]`, or `C[b]` if there is no `a`, and how many terms come before the tame fraction in it.
    #[doc(hidden)]
    pub fn fraction_and_shift(
        &self,
        a: Option<&RationalFunction>,
        b: &RationalFunction,
    ) -> Result<(Quotient, u32), Refusal> {
        let one = Polynomial::whole(1).into();
        let a = a.unwrap_or(&one);
        let term = |f: &RationalFunction, n: u32| {
            f.at(n.into()).ok_or_else(|| unproved("a term of a fraction divides by zero"))
        };
        let whole = |entries: [Rational; 4]| {
            Matrix::from(entries).cleared().map(|x| Polynomial::constant(x))
        };
        // From `start` on the tail is a(start) times C[f(n + start)].
        let before = a.shifted(-1);
        let top =
            times(&times(b.numerator(), a.denominator(), self.0)?, before.denominator(), self.0)?;
        let bottom =
            times(&times(b.denominator(), a.numerator(), self.0)?, before.numerator(), self.0)?;
        let f = self.lowest(top, bottom).ok().filter(converges);
        let start = first_start(|n| {
            let parts = [a.parts().map(|p| (p, n)), b.parts().map(|p| (p, n + 1))].concat();
            for (part, from) in parts.into_iter().filter(|(part, _)| !part.is_zero()) {
                if !keeps_sign(part, from, self.0)? {
                    return Ok(false);
                }
            }
            f.as_ref().map_or(Ok(true), |f| is_tame(&f.shifted(n), self.0))
        })?;
        let (mut head, mut n) = (Map::identity(2), 0);
        while n < start && term(b, n + 1)? != 0 {
            head =
                compose(&head, &whole([term(a, n)?, term(b, n + 1)?, 1.into(), 0.into()]), self.0)?;
            n += 1;
        }
        let tail = match f {
            _ if term(b, n + 1)? == 0 => Value::number(1),
            Some(f) => Value::power(Atom::fraction(f.shifted(n)), 1),
            None => return Err(unproved("a fraction diverges")),
        };
        let head = compose(&head, &whole([term(a, n)?, 0.into(), 0.into(), 1.into()]), self.0)?;
        let Quotient { top, bottom, .. } = self.moebius(&values(&head), &tail.into())?;
        Ok((self.divide(&top.into(), &bottom.into())?, n))
    }
}
