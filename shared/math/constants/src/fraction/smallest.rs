//! A C-transform as the literature writes it: the smallest GCF with integer polynomials.
//!
//! `GCF[a, b]` is `a(0)` times the C-transform of `b(n)/(a(n - 1) a(n))`. So the task is to find the
//! smallest `a` for which `a(n - 1) a(n)` is a multiple of the C-transform's denominator.

use ramanujan_algebra::{Polynomial, Ring, without_squares};
use ramanujan_formulas::{Formula, within_limits};

use super::{CTransform, Convergence, Gcf};

impl CTransform {
    /// The GCF with integer polynomials of the least degree that is a multiple of it. None if the
    /// fraction has a zero or a pole.
    #[doc(hidden)]
    pub fn least_gcf(&self) -> Option<Gcf> {
        if self.last_singularity > 0 || matches!(self.convergence, Convergence::Ends(_)) {
            return None;
        }
        let [top, bottom] = self.f.parts();
        let (outside, inside) = without_squares(bottom.content());
        let scale = outside * inside;
        let gcf = |a: Polynomial| {
            let a = if a.leading().is_negative() { a.negated() } else { a }.scaled(&scale);
            let b = (&(&a * &a.shifted(-1)) * top).checked_div(bottom)?;
            // Neither `a(0)` nor any later one may be zero.
            (a.at(0) != 0 && a.positive_integer_roots().is_empty()).then_some(())?;
            Some(Gcf { a: within_limits(a.into()).ok()?, b: within_limits(b.into()).ok()? })
        };
        let covers = [cover(bottom.clone(), -1), cover(bottom.clone(), 1).shifted(1)];
        covers.into_iter().filter_map(gcf).min_by_key(|gcf| over_its_start(gcf).to_string().len())
    }

    /// The same number as that GCF, divided by an integer unless that is 1.
    #[doc(hidden)]
    pub fn as_gcf(&self) -> Option<Formula> {
        self.least_gcf().as_ref().map(over_its_start)
    }
}

fn over_its_start(gcf: &Gcf) -> Formula {
    (gcf.formula() / Formula::number(gcf.a.numerator().at(0))).tidied()
}

/// A polynomial `a` of the least degree for which `a(n) a(n + step)` is a multiple of `rest`, up to a number.
///
/// The factors of `rest` form chains of shifts. The first of a chain has to be covered, and taking
/// it into `a` covers the next one too, which no other choice does.
fn cover(mut rest: Polynomial, step: i32) -> Polynomial {
    let mut a = Polynomial::whole(1);
    while rest.degree() > 0 {
        let (mut firsts, later, mut others) =
            (rest.clone(), rest.shifted(step), Polynomial::whole(1));
        while let (shared, [fewer, _]) = Polynomial::without_gcd([firsts.clone(), later.clone()])
            && shared.degree() > 0
        {
            (firsts, others) = (fewer, &others * &shared);
        }
        (_, [rest, _]) = Polynomial::without_gcd([others, firsts.shifted(step)]);
        a = &a * &firsts.primitive();
    }
    a
}
