//! The theorems that fit a fraction with deg a <= 1 and deg b <= 2.

use ramanujan_algebra::{Polynomial, RationalFunction, square_root};
use ramanujan_checker::Step;
use rug::Rational;

use crate::table::cite;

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

/// Steps that may give `C[f]`, the simplest first. Whether their conditions hold is not tested.
pub(crate) fn theorems(f: &RationalFunction) -> Vec<Step> {
    let mut steps = Vec::new();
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
    steps
}
