//! Solving a relation for an input, with roots where it takes them.

use ramanujan_algebra::{square_root, without_squares};
use ramanujan_constants::{Budget, Evaluate};
use ramanujan_formulas::{Formula, Function};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_relations::Polynomial;
use rug::{Integer, Rational};

/// The roots of a polynomial are told apart at this precision.
const ROOT_BITS: Bits = Bits(1024);

/// A formula for `variable`, whose value is `value`, in the other `members`.
pub(crate) fn solve(
    polynomial: &Polynomial,
    variable: usize,
    members: &[Formula],
    value: &Ball,
) -> Option<Formula> {
    let order = polynomial.order_in(variable);
    if order == 1 {
        return polynomial.solution(variable, members);
    }
    if polynomial.variables() == 1
        && let Some(root) = the_root(surds(polynomial), value)
    {
        return Some(root);
    }
    let is_negative = value.mid().is_sign_negative();
    let lowered = polynomial.terms().iter().map(|term| {
        let (mut exponents, own) = (term.exponents.clone(), term.exponents[variable]);
        exponents[variable] /= order;
        let sign = if is_negative && own % 2 == 1 { -1 } else { 1 };
        (own % order == 0).then(|| (term.coefficient.clone() * sign, exponents))
    });
    let power = Polynomial::of(lowered.collect::<Option<Vec<_>>>()?).ok()?;
    let root = power.solution(variable, members)?.raised((1, order));
    Some(if is_negative { -root } else { root })
}

/// The one of these roots that has this value.
fn the_root(roots: Vec<Formula>, value: &Ball) -> Option<Formula> {
    let mut fitting = roots.into_iter().filter(|root| {
        root.evaluate(ROOT_BITS, &Budget::unlimited()).is_ok_and(|root| root.overlaps(value))
    });
    Some(fitting.next().filter(|_| fitting.next().is_none())?.tidied())
}

fn either_sign(size: Formula) -> [Formula; 2] {
    [-size.clone(), size]
}

/// The roots of a polynomial that is quadratic in its variable, or in the square of that.
fn surds(polynomial: &Polynomial) -> Vec<Formula> {
    let order = polynomial.order_in(0);
    let at = |power: u32| {
        let term = polynomial.terms().iter().find(|term| term.exponents[0] == power);
        term.map_or_else(Integer::new, |term| term.coefficient.clone())
    };
    let (a, b, c) = (at(order), at(order / 2), at(0));
    if order == 2 {
        return quadratic_roots(&a, &b, &c);
    }
    if order != 4 || b == 0 || at(1) != 0 || at(3) != 0 {
        return Vec::new();
    }
    let Some(gap) = square_root(&(a.clone() * &c * 4u32).into()) else {
        let squares = quadratic_roots(&a, &b, &c).into_iter();
        return squares.flat_map(|square| either_sign(square.raised((1, 2)))).collect();
    };
    // The roots are sums of the square roots of u and v, where u + v = -b/2a and (u - v)^2 = c/a.
    let half = |top: Rational| radical((top - &b) / &a / 4u32);
    let (Some(u), Some(v)) = (half(gap.clone()), half(-gap)) else { return Vec::new() };
    vec![u.clone() + v.clone(), u.clone() - v.clone(), v.clone() - u.clone(), -u - v]
}

fn quadratic_roots(a: &Integer, b: &Integer, c: &Integer) -> Vec<Formula> {
    let discriminant = b.clone().square() - Integer::from(a * c) * 4u32;
    if discriminant <= 0 || *b == 0 {
        let size = radical(-Rational::from((c, a))).filter(|_| *b == 0);
        return size.into_iter().flat_map(either_sign).collect();
    }
    let (outside, inside) = without_squares(discriminant);
    let below = a.clone() * 2u32;
    let common = outside.clone().gcd(b).gcd(&below);
    let (whole, root) =
        (Formula::number(-b.clone() / &common), times_root(outside / &common, inside));
    let plus = if *b < 0 { whole.clone() + root.clone() } else { root.clone() + whole.clone() };
    [plus, whole - root].map(|sum| sum / Formula::number(below.clone() / &common)).into()
}

/// The root of a positive number, such as `5*sqrt(2)/6`.
fn radical(square: Rational) -> Option<Formula> {
    let (top, bottom) = Some(square).filter(|square| *square > 0)?.into_numer_denom();
    let ((top, top_inside), (bottom, inside)) = (without_squares(top), without_squares(bottom));
    Some(times_root(top, top_inside * &inside) / Formula::number(bottom * inside))
}

fn times_root(outside: Integer, inside: Integer) -> Formula {
    let root = (inside != 1).then(|| Formula::Call(Function::Sqrt, vec![Formula::Integer(inside)]));
    Formula::linear([(outside, root)])
}
