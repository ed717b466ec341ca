//! Two steps that replace a tame fraction: by another one, or by a series.

use ramanujan_algebra::{Polynomial, RationalFunction};
use ramanujan_constants::Convergence;
use rug::Rational;

use crate::fraction::{Map, compose, first_terms, folded, shifted, times, values};
use crate::quotient::Reader;
use crate::refusal::{Refusal, require};
use crate::series::{Asymptotics, has_natural_root};
use crate::{Atom, Link, Quotient, Ratio, Value};

/// The most terms that a link may fold into one.
const MAX_FOLD: u8 = 12;

/// The limit of `top/bottom` for large n, unless it is infinite.
fn limit(top: &Polynomial, bottom: &Polynomial) -> Option<Rational> {
    let coefficient = top.coefficient(bottom.degree());
    (!bottom.is_zero() && top.degree() <= bottom.degree())
        .then(|| (coefficient, bottom.leading()).into())
}

/// For a fraction that converges like a power of n: whether it has the same limit when its tail
/// after `fold n` terms is replaced by `matrix(n)` of infinity. It has, unless that value follows
/// the dominant solution of the recurrence. None if the fraction converges faster than any power.
fn keeps_limit(f: &RationalFunction, fold: u8, matrix: &Map) -> Option<bool> {
    let ([top, _, bottom, _], index) = (matrix.four(), Polynomial::of(&[0, fold]));
    Some(match Convergence::of(f) {
        // The tails of the two solutions are m times the roots of 4m^2 = c.
        Convergence::Quadratic(c) => {
            limit(top, &(bottom * &index)).is_none_or(|m| m > 0 || m.square() * 4u32 != c)
        }
        // They are 1/2 + m/n for the roots of 4m^2 + 2m = c. The larger root is the fraction's own.
        Convergence::InverseQuadratic(c) => {
            let excess = &(&(top + top) - bottom) * &index;
            limit(&excess, &(bottom + bottom))
                .is_none_or(|m| m >= Rational::from((-1, 4)) || (m.clone() * 4u32 + 2u32) * m != c)
        }
        _ => return None,
    })
}

impl Reader<'_> {
    pub(crate) fn function(&self, Ratio(top, bottom): &Ratio) -> Result<RationalFunction, Refusal> {
        self.lowest((*top.0).clone(), (*bottom.0).clone())
    }

    fn tame(&self, ratio: &Ratio) -> Result<RationalFunction, Refusal> {
        let f = self.function(ratio)?;
        self.require_tame(&f).map(|()| f)
    }

    /// If A(n) U(n + 1) is a multiple of U(n) B(n), then U(0) takes the convergents of B to those of A.
    pub(crate) fn link(&self, link: &Link) -> Result<(Atom, Quotient), Refusal> {
        let (f, g) = (self.tame(&link.fractions[0])?, self.tame(&link.fractions[1])?);
        let ([skip_f, skip_g], [fold_f, fold_g]) = (link.skips.map(u32::from), link.folds);
        let is_in_range = link.folds.iter().all(|fold| (1..=MAX_FOLD).contains(fold));
        require(is_in_range, "a fold is out of range")?;
        let u = link.map();
        let [p, q, r, s] = u.four().each_ref().map(|entry| shifted(entry, 1, self.0));
        let left =
            compose(&folded(&f, skip_f, fold_f.into(), self.0)?, &[p?, q?, r?, s?].into(), self.0)?;
        let right = compose(&u, &folded(&g, skip_g, fold_g.into(), self.0)?, self.0)?;
        let (left, right, [p, q, r, s]) = (left.four(), right.four(), u.four());
        let pivot = right.iter().position(|entry| !entry.is_zero()).unwrap_or(0);
        for (ours, theirs) in left.iter().zip(right) {
            let holds = times(ours, &right[pivot], self.0)? == times(theirs, &left[pivot], self.0)?;
            require(holds, "the matrix does not link the two fractions")?;
        }
        let determinant = &times(p, s, self.0)? - &times(q, r, self.0)?;
        require(!has_natural_root(&determinant, self.0)?, "the matrix is singular at some index")?;
        let verdicts = [keeps_limit(&f, fold_f, &u), keeps_limit(&g, fold_g, &u.adjugate())];
        let keeps_the_limit = verdicts == [None, None] || verdicts.contains(&Some(true));
        require(keeps_the_limit, "the matrix exchanges the two solutions")?;
        let start = u.map(|entry| Polynomial::constant(entry.at(0)));
        let map = compose(&first_terms(&f, skip_f, self.0)?, &start, self.0)?;
        let map = compose(&map, &first_terms(&g, skip_g, self.0)?.adjugate(), self.0)?;
        let other = Value::power(Atom::fraction(g), 1);
        Ok((Atom::fraction(f), self.moebius(&values(&map), &other.into())?))
    }

    /// If f(n) = g(n) (g(n - 1) - 1), each convergent is `g(0) + (1 - g(0))/S`, for a partial sum S
    /// of the series whose ratio is `g(n + 1)/(1 - g(n + 1))`. This is Euler's formula.
    pub(crate) fn euler(&self, fraction: &Ratio, g: &Ratio) -> Result<(Atom, Quotient), Refusal> {
        let (f, g) = (self.tame(fraction)?, self.function(g)?);
        require(!has_natural_root(g.denominator(), self.0)?, "g has a pole")?;
        let [top, bottom] = g.parts();
        let (next_top, next_bottom) = (shifted(top, 1, self.0)?, shifted(bottom, 1, self.0)?);
        let next = f.shifted(1);
        let left = times(next.numerator(), &times(bottom, &next_bottom, self.0)?, self.0)?;
        let right = times(next.denominator(), &times(&next_top, &(top - bottom), self.0)?, self.0)?;
        require(left == right, "g does not give the fraction")?;
        // Since f is never zero, neither is g(n + 1) or 1 - g(n).
        let ratio = self.lowest(next_top.clone(), &next_bottom - &next_top)?;
        let start = Value::number(g.at(0).unwrap_or_default());
        let asymptotics = Asymptotics::of_ratio(&ratio);
        let value = match asymptotics.converges() {
            true => {
                let map =
                    [start.clone(), &Value::number(1) - &start, Value::number(1), Value::number(0)];
                self.moebius(&map, &Value::power(Atom::series(ratio), 1).into())?
            }
            // The partial sums of the only other kind of series stay bounded, and do not converge.
            false => {
                let Asymptotics { excess, z, exponent } = asymptotics;
                require(z != -1 || excess > 0 || exponent > 0, "the series oscillates")?;
                start.into()
            }
        };
        Ok((Atom::fraction(f), value))
    }
}
