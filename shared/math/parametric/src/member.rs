//! A continued fraction up to scaling and any shift of n.

use ramanujan_algebra::{Dense, Polynomial, cleared, square_root, without_squares};
use rug::{Integer, Rational};

/// What all members of a family share.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Group {
    /// The degree d of `a`.
    pub(crate) degree: usize,
    /// The leading coefficient of `b`, when that of `a` is 1.
    pub(crate) leading: Rational,
}

impl Group {
    /// Small integers that `a` and `b` can have as their leading coefficients.
    pub(crate) fn whole_leading(&self) -> (Integer, Integer) {
        let (outside, inside) = without_squares(self.leading.denom().clone());
        (outside * &inside, inside * self.leading.numer())
    }
}

/// A hit up to scaling and any shift of n.
///
/// It is `GCF[x^d + ..., leading (x - 1/2 - t_1) ... (x - 1/2 - t_2d)]`, where x is n plus the number
/// that makes the t add up to zero.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Member {
    pub(crate) group: Group,
    /// The t, ascending.
    pub(crate) roots: Vec<Rational>,
    /// The coefficients of `a`, from that of `x^(d - 1)` down.
    pub(crate) coefficients: Vec<Rational>,
}

impl Member {
    /// None unless `a` has a degree d of at least 2, and `b` has degree 2d and only rational roots.
    pub fn of(a: &Polynomial, b: &Polynomial) -> Option<Self> {
        let degree = a.degree();
        (degree >= 2 && b.degree() == 2 * degree).then_some(())?;
        let roots = Some(b.rational_roots()).filter(|roots| roots.len() == 2 * degree)?;
        let mean = roots.iter().sum::<Rational>() / Integer::from(roots.len());
        let monic = a.map(|c| Rational::from((c, a.leading())));
        let centred = monic.shifted(&mean - Rational::from((1, 2)));
        let leading = Rational::from((b.leading(), a.leading().clone().square()));
        Some(Self {
            group: Group { degree, leading },
            roots: roots.into_iter().map(|root| root - &mean).collect(),
            coefficients: centred.coefficients()[..degree].iter().rev().cloned().collect(),
        })
    }

    /// A short text that all members of one family share, such as "degree 2, roots in the ratio 2".
    /// The roots are the characteristic ones.
    pub fn group(&self) -> String {
        let Group { degree, leading } = &self.group;
        if let Some(gap) = square_root(&(leading.clone() * 4u32 + 1u32)) {
            let ratio = (gap.clone() + 1u32) / (1u32 - gap);
            return format!("degree {degree}, roots in the ratio {ratio}");
        }
        let (a, b) = self.group.whole_leading();
        let a = if a == 1 { String::new() } else { a.to_string() };
        let sign = if b < 0 { '+' } else { '-' };
        format!("degree {degree}, roots of x^2 - {a}x {sign} {}", b.abs())
    }

    /// Its roots, and then its coefficients. A direction has its entries in the same order.
    pub(crate) fn coordinates(&self) -> impl Iterator<Item = &Rational> {
        self.roots.iter().chain(&self.coefficients)
    }

    /// Its `a` and `b` with integer coefficients, for `x = n + shift`.
    pub(crate) fn fraction(&self, shift: &Rational) -> (Polynomial, Polynomial) {
        let one = || Rational::from(1);
        let a = Dense::new(self.coefficients.iter().rev().cloned().chain([one()]).collect());
        let factor = |root| Dense::new(vec![Rational::from((-1, 2)) - root, one()]);
        let b = Dense::product(&Vec::from_iter(self.roots.iter().map(factor)));
        let [a, b] = [a, b.scaled(&self.group.leading)].map(|p| p.shifted(shift.clone()));
        let (outside, inside) = without_squares(cleared(b.coefficients()).1);
        let scale = cleared(a.coefficients()).1.lcm(&(outside * inside));
        let whole = |p: &Dense<Rational>, by: &Integer| p.map(|c| (c.clone() * by).numer().clone());
        (whole(&a, &scale), whole(&b, &scale.clone().square()))
    }
}
