//! Finding a hypergeometric solution of a fraction's recurrence, by Petkovsek's algorithm.
//!
//! For `GCF[a, b]` that is a splitting b = -h1 h2 and a polynomial F with
//! `F(n) a(n) = F(n - 1) h1(n) + F(n + 1) h2(n + 1)`.

use ramanujan_algebra::{Polynomial, RationalFunction, Span, square_root};
use ramanujan_constants::{Budget, CTransform};
use rug::{Integer, Rational};

/// The highest degree of F.
const MAX_DEGREE: usize = 150;
/// The most ways to split b that are tried.
const MAX_SPLITS: usize = 20_000;

/// Small polynomials a and b with `f(n) = b(n)/(a(n - 1) a(n))`.
pub(crate) fn polynomials(f: &RationalFunction) -> (Polynomial, Polynomial) {
    match CTransform::of(f.clone()).ok().and_then(|fraction| fraction.least_gcf()) {
        Some(gcf) => gcf.terms().map(|term| term.numerator().clone()).into(),
        None => (f.denominator().clone(), f.numerator() * &f.denominator().shifted(-1)),
    }
}

/// A polynomial F with `before F(n - 1) + after F(n + 1) = a F(n)`.
fn solution(
    before: &Polynomial,
    a: &Polynomial,
    after: &Polynomial,
    budget: &Budget,
) -> Option<Polynomial> {
    // The operator is p0 F + p1 F' + p2 F''/2 + ..., and the degree of F must cancel its leading term.
    let parts = [&(before + after) - a, after - before, before + after];
    let orders = (0..).zip(&parts).filter(|(_, p)| !p.is_zero());
    let top = orders.map(|(order, p)| p.degree() as isize - order).max()?;
    let [c0, c1, c2] = [0, 1, 2].map(|order| parts[order].coefficient(top + order as isize));
    let indicial = Polynomial::new(vec![c0 * 2u32, c1 * 2u32 - &c2, c2]);
    let degree = (0..=MAX_DEGREE).rfind(|&j| indicial.at(j as u64) == 0)?;
    budget.multiply(((degree + 2).pow(2) * (degree + 40)) as f64 / 4.0, 256).ok()?;
    let mut span = Span::default();
    (0..=degree).map(Polynomial::monomial).find_map(|x| {
        let image = &(&(before * &x.shifted(-1)) + &(after * &x.shifted(1))) - &(a * &x);
        let lower = span.offer(&image)?.into_iter().map(|c| -c);
        Some(Polynomial::cleared(&lower.chain([1.into()]).collect::<Vec<_>>()).0)
    })
}

/// The leading coefficients that h1 can have, if it has this degree.
fn leading(a: &Polynomial, b: &Polynomial, degree: usize) -> Vec<Rational> {
    let other = b.degree() - degree;
    match (degree.cmp(&other), degree.max(other).cmp(&a.degree())) {
        (std::cmp::Ordering::Equal, order) if order.is_ge() => {
            let sum = a.coefficient(degree);
            let root = square_root(&(sum.clone().square() + b.leading().clone() * 4u32).into());
            let roots = root.into_iter().flat_map(|root| [-root.clone(), root]);
            let mut both = Vec::from_iter(roots.map(|root| (root + &sum) / 2u32));
            both.dedup();
            both
        }
        (std::cmp::Ordering::Greater, order) if order.is_eq() => vec![a.leading().into()],
        (std::cmp::Ordering::Less, order) if order.is_eq() => {
            vec![-Rational::from((b.leading(), a.leading()))]
        }
        _ => Vec::new(),
    }
}

/// A rational g with `f(n) = g(n) (g(n - 1) - 1)`.
pub(crate) fn chain(f: &RationalFunction, budget: &Budget) -> Option<RationalFunction> {
    let (a, b) = polynomials(f);
    let leads: Vec<_> = (0..=b.degree()).map(|degree| leading(&a, &b, degree)).collect();
    leads.iter().any(|choices| !choices.is_empty()).then_some(())?;
    let mut divisors = vec![Polynomial::constant(1)];
    for same in b.factors().chunk_by(|x, y| x == y) {
        let mut last = divisors.clone();
        for factor in same {
            last = last.iter().map(|divisor| divisor * factor).collect();
            divisors.extend(last.iter().cloned());
            (divisors.len() <= MAX_SPLITS).then_some(())?;
        }
    }
    let mut splits = divisors
        .iter()
        .flat_map(|divisor| leads[divisor.degree()].iter().map(move |lead| (divisor, lead)));
    splits.find_map(|(divisor, lead)| {
        budget.multiply((20 * (b.degree() + 8).pow(2)) as f64, 64).ok()?;
        // h1 is the divisor times u/v, and the equation is multiplied by u v.
        let (u, v): (Integer, Integer) = (lead.clone() / divisor.leading()).into_numer_denom();
        let (h1, a) = (divisor.scaled(&u.clone().square()), a.scaled(&(u * &v)));
        let h2 = b.checked_div(divisor)?.scaled(&-v.square());
        let polynomial = solution(&h1, &a, &h2.shifted(1), budget)?;
        RationalFunction::lowest(&polynomial.shifted(-1) * &h1, &polynomial * &a)
    })
}

/// Whether the fraction is one of Euler's, and so a hypergeometric series.
pub fn is_eulers(fraction: &CTransform, budget: &Budget) -> bool {
    chain(fraction.term(), budget).is_some()
}
