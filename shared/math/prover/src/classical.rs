//! The theorems that fit a fraction with deg a <= 1 and deg b <= 2, and one of degree 2 or 3 that
//! converges like a power.

use ramanujan_algebra::{Polynomial, RationalFunction, square_root};
use ramanujan_checker::Step;
use ramanujan_checker::theorems::cite;
use ramanujan_constants::Convergence;
use rug::Rational;

use crate::euler;
use crate::invariants::exponent_squared;
use crate::kernel::{centre, parameter};

/// Each way to write f(n) as `b(n)/(a(n - 1) a(n))` with a = n + h, or with a = 1, which is None.
/// The coefficients of b run from the leading one down.
fn forms(f: &RationalFunction) -> Vec<(Option<Rational>, Vec<Rational>)> {
    let bottom = f.denominator();
    let roots = if bottom.degree() <= 2 { bottom.rational_roots() } else { Vec::new() };
    let shifts = roots.iter().flat_map(|root| [-root.clone(), 1u32 - root.clone()]).map(Some);
    let form = |h: Option<Rational>| {
        let a = h.as_ref().map_or(Polynomial::constant(1), Polynomial::linear);
        let bottom = bottom.scaled(&a.leading().clone().square());
        let b = RationalFunction::lowest(&(&a * &a.shifted(-1)) * f.numerator(), bottom)?;
        (b.denominator().degree() == 0 && b.numerator().degree() <= 2).then_some(())?;
        let coefficients = b.numerator().coefficients().iter().rev();
        Some((h, coefficients.map(|c| Rational::from((c, b.denominator().leading()))).collect()))
    };
    let mut forms: Vec<_> = shifts.chain([None]).filter_map(form).collect();
    forms.dedup();
    forms
}

/// Whether it can be written with deg a <= 1 and deg b <= 2.
pub(crate) fn is_linear(f: &RationalFunction) -> bool {
    !forms(f).is_empty()
}

/// The s and t of a multiple of `n^2 + s n + t`.
fn monic(quadratic: &Polynomial) -> [Rational; 2] {
    [1, 0].map(|power| (quadratic.coefficient(power), quadratic.leading()).into())
}

/// The theorem for a quartic b, which must have a quadratic factor with real roots.
fn dual_hahn(b: &Polynomial, w: &Rational) -> Option<Step> {
    let (mut linear, mut pairs): (Vec<_>, Vec<_>) =
        b.factors().into_iter().partition(|p| p.degree() == 1);
    linear.sort_by_key(parameter);
    pairs.splice(0..0, linear.chunks(2).map(Polynomial::product));
    let mut pairs = Vec::from_iter(pairs.iter().filter(|pair| pair.degree() == 2).map(monic));
    pairs.sort_by_key(|[s, t]| s.clone().square() < t.clone() * 4u32);
    let [[k, l], [s, t]] = &pairs[..] else { return None };
    Some(cite("dual hahn", [s, t, k, l, w]))
}

/// Where factors of a and b have cancelled in f, the least b need not be Wilson's. These are the b for
/// an a of his form that has a pole of f as a root.
fn symmetric(f: &RationalFunction) -> impl Iterator<Item = Polynomial> {
    let m = centre(f.denominator());
    f.denominator().rational_roots().into_iter().filter_map(move |root| {
        let mirrored = -(root.clone() + &m + &m) - 1u32;
        let roots = [root, mirrored, Rational::from((-1, 2)) - &m];
        let a = Polynomial::product(&roots.each_ref().map(Polynomial::with_root));
        (&(&a * &a.shifted(-1)) * f.numerator()).checked_div(&f.denominator().clone().primitive())
    })
}

/// The theorem for a b of degree 6 whose roots are -m plus and minus those of three rational numbers.
fn wilson(b: &Polynomial, w: &Rational) -> Option<Step> {
    let m = centre(b);
    let centred = b.map(|c| Rational::from(c)).shifted(-m.clone());
    let even = [0, 2, 4, 6].map(|power| centred.coefficient(power));
    [1, 3].iter().all(|&power| centred.coefficient(power) == 0).then_some(())?;
    let mut squares: [Rational; 3] =
        Polynomial::cleared(&even).0.rational_roots().try_into().ok()?;
    if let [Some(t), Some(u), Some(v)] = &squares.each_ref().map(square_root) {
        return Some(cite("wilson", [&m, t, u, v, w]));
    }
    // The last root must be real. If it is irrational, the other two need not be multiplied out.
    squares.sort_by_key(|square| (*square >= 0, square_root(square).is_none()));
    Some(cite("wilson with roots", [&m].into_iter().chain(&squares).chain([w])))
}

/// The theorem for a fraction that converges like a power, if its terms have the right degree.
fn of_a_power(f: &RationalFunction) -> Option<Step> {
    matches!(Convergence::of(f), Convergence::InverseQuadratic(_)).then_some(())?;
    let ((_, b), w) = (euler::polynomials(f), exponent_squared(f)?);
    match b.degree() {
        4 => dual_hahn(&b, &w),
        6 => wilson(&b, &w).or_else(|| symmetric(f).find_map(|b| wilson(&b, &w))),
        _ => None,
    }
}

/// Steps that may give `C[f]`, the simplest first. Whether their conditions hold is not tested.
pub(crate) fn theorems(f: &RationalFunction) -> Vec<Step> {
    let mut steps = Vec::new();
    // A member of a general formula may have no terms at all.
    if f.numerator().is_zero() {
        return steps;
    }
    for (h, b) in forms(f) {
        let w = &b[0];
        let lower: Vec<_> = b[1..].iter().map(|c| c.clone() / w).collect();
        match (&h, &lower[..]) {
            (None, []) => steps.push(cite("periodic", [w])),
            (None, [a]) => steps.push(cite("parabolic", [a, w])),
            (None, [s, t]) => steps.push(cite("norlund at 1/2", [s, t, w])),
            (Some(h), []) => steps.push(cite("bessel", [h, w])),
            (Some(h), [a]) => steps.push(cite("kummer", [a, &(h.clone() + w), w])),
            (Some(h), [s, t]) => {
                let excess = h.clone() * 2u32 - s - 1u32;
                if *w == Rational::from((-1, 4)) {
                    steps.push(if excess == 0 {
                        cite("double root", [s, t])
                    } else {
                        cite("tricomi", [s, t, &excess])
                    });
                    continue;
                }
                let gap = square_root(&(s.clone().square() - t.clone() * 4u32));
                if let Some(gap) = gap.filter(|_| excess == 0) {
                    let [a, b] = [-gap.clone(), gap].map(|gap| (gap + s) / 2u32);
                    steps.push(cite("gauss", [&a, &b, w]));
                } else if excess == 0 && *s == 0 {
                    let name =
                        if *w > 0 { "exponential of arctangent" } else { "tangent of logarithm" };
                    steps.push(cite(name, [t, &(w.clone().abs() * 4u32)]));
                }
                steps.push(cite("norlund", [s, t, h, w]));
            }
            _ => {}
        }
    }
    steps.extend(of_a_power(f));
    steps
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fraction_with_no_terms_has_no_theorem() {
        assert!(theorems(&ramanujan_algebra::Polynomial::constant(0).into()).is_empty());
    }
}
