//! General formulas for relations that differ only in a parameter k.
//!
//! The coefficients of such fractions lie on a line. Each number in their closed forms is then fitted
//! by a rational function of k, and the formula is tested on members that played no part in the fit.
//! That is numerical evidence: only single members are proved.

use std::collections::BTreeMap;

use ramanujan_algebra::{Polynomial, RationalFunction, Ring, Span, cleared};
use ramanujan_checker::{Reader, Step, theorems};
use ramanujan_constants::{Budget, CTransform, Evaluate, Gcf, expanded, stand_in};
use ramanujan_formulas::{Equation, Formula, Function, Written};
use ramanujan_numbers::Bits;
use rug::{Integer, Rational};

use crate::{classical, euler, print};

/// A line needs this many relations, and no coefficient may move by more than `MAX_SLOPE` with k.
const LEAST_MEMBERS: usize = 3;
const MAX_SLOPE: i64 = 4;
/// How many members the prover works out, if the stored ones do not show the formula.
const SAMPLES: i64 = 8;
/// The new members lie this far past the last known one.
const TESTS: [i64; 3] = [11, 14, 19];
const TEST_BITS: Bits = Bits(200);

/// The coefficients of a, the constant factor of b, and the coefficients of its other factors.
type Point = Vec<i64>;
/// The number of coefficients in each of those parts.
type Shape = Vec<usize>;

fn point(f: &RationalFunction) -> Option<(Shape, Point)> {
    let (a, b) = euler::polynomials(f);
    let factors = b.factors();
    let parts = [vec![a, b.checked_div(&Polynomial::product(&factors))?], factors].concat();
    let coefficients =
        parts.iter().flat_map(Polynomial::coefficients).map(|c| c.to_i32().map(i64::from));
    let shape = parts.iter().map(|part| part.degree() + 1).collect();
    Some((shape, coefficients.collect::<Option<_>>()?))
}

struct Line<'a> {
    shape: &'a Shape,
    origin: Point,
    slope: Point,
}

impl Line<'_> {
    /// The fraction, with the parameter k.
    fn template(&self) -> Formula {
        let mut entries = self.origin.iter().zip(&self.slope);
        let mut parts = self.shape.iter().map(|&count| {
            let terms =
                entries.by_ref().take(count).enumerate().map(|(power, (&origin, &slope))| {
                    let n = (power > 0).then(|| Formula::variable("n").raised(power));
                    let with_k =
                        Formula::product([Formula::variable("k")].into_iter().chain(n.clone()));
                    [(origin.into(), n), (slope.into(), Some(with_k))]
                });
            Formula::linear(Vec::from_iter(terms.flatten()).into_iter().rev())
        });
        Formula::Template(Vec::from_iter(parts.next().into_iter().chain([Formula::product(parts)])))
            .tidied()
    }

    /// The member, and the number that it is its C-transform times.
    fn member(&self, k: i64) -> Option<(CTransform, Rational)> {
        let Ok(Formula::Gcf(a, b)) = self.template().member("n", &[("k", k)]) else { return None };
        Some((Gcf::of(&a, &b).to_transform().ok()?, a.at(0)?))
    }
}

/// The formula with each rational number in it replaced by what `hole` makes of it.
fn with_holes(whole: &Formula, hole: &mut dyn FnMut(Rational) -> Formula) -> Formula {
    let may_be_rational =
        |part: &Formula| !matches!(part, Formula::Fraction(_) | Formula::Hypergeometric(..));
    whole.replaced(&mut |part| match part {
        Formula::Named(name) if name.name == "ln2" => {
            Some(Formula::Call(Function::Log, vec![hole(2.into())]))
        }
        _ if part.parts().all(may_be_rational) => {
            Some(hole(Reader(&Budget::seconds(0.01)).meaning(part).ok()?.as_rational()?))
        }
        _ => None,
    })
}

/// The simplest rational function through the points, if one point at least is to spare.
fn interpolate(points: &[(i64, Rational)]) -> Option<RationalFunction> {
    let (values, divisor) =
        cleared(&points.iter().map(|point| point.1.clone()).collect::<Vec<_>>());
    let mut span = Span::default();
    // The columns are 1, y, k, k y, k^2 and so on.
    let weights = (0..points.len()).find_map(|column| {
        let entry = |(at, (k, _)): (usize, &(i64, Rational))| {
            let factor = if column % 2 == 1 { &values[at] } else { &divisor }.clone();
            (0..column / 2).fold(factor, |entry, _| entry * *k)
        };
        span.offer(&Polynomial::new(points.iter().enumerate().map(entry).collect()))
    })?;
    let (all, _) = cleared(&[weights, vec![(-1).into()]].concat());
    let side = |first: usize| Polynomial::new(all.iter().skip(first).step_by(2).cloned().collect());
    RationalFunction::lowest(side(0).negated(), side(1))
}

/// One expression in k for all the samples, which must be alike but for their numbers.
fn generalise(samples: &[(i64, Formula)]) -> Option<Formula> {
    let mut columns = BTreeMap::<usize, Vec<(i64, Rational)>>::new();
    let mut outlines = samples.iter().map(|(k, sample)| {
        let mut at = 0;
        with_holes(sample, &mut |x| {
            columns.entry(at).or_default().push((*k, x));
            at += 1;
            Formula::Variable("k".into())
        })
    });
    let first = outlines.next()?;
    outlines.all(|outline| outline == first).then_some(())?;
    let in_k = |points: &Vec<_>| Some(interpolate(points)?.formula("k"));
    let mut fitted = columns.values().map(in_k).collect::<Option<Vec<_>>>()?.into_iter();
    let mut next = |x| fitted.next().unwrap_or_else(|| Formula::number(x));
    Some(with_holes(&samples[0].1, &mut next).tidied())
}

/// `scale` times the right side of a relation on one other constant, as `(p c + q)/(r c + s)` with
/// the first of r and s that is not zero made 1.
fn as_moebius(right: &Formula, scale: &Rational) -> Option<Formula> {
    let expanded = expanded(&Equation { left: stand_in(), right: right.clone() }).ok()?;
    let [_, constant] = &expanded.constants[..] else { return None };
    expanded.terms.iter().all(|(_, exponents)| exponents[1] < 2).then_some(())?;
    let coefficient = |wanted: [u32; 2]| {
        let term = expanded.terms.iter().find(|term| term.1 == wanted);
        term.map_or(Integer::new(), |term| term.0.clone())
    };
    let [p, q, r, s] =
        [[0, 1], [0, 0], [1, 1], [1, 0]].map(|exponents| Rational::from(coefficient(exponents)));
    let pivot = Some(if r == 0 { s.clone() } else { r.clone() }).filter(|pivot| *pivot != 0)?;
    let side = |x: Rational, y: Rational| {
        Formula::number(x / &pivot) * constant.formula().clone() + Formula::number(y / &pivot)
    };
    Some(side(-p * scale, -q * scale) / side(r, s))
}

/// `scale` times the fraction as one series, by Euler's formula.
fn as_series(fraction: &CTransform, scale: &Rational, budget: &Budget) -> Option<Formula> {
    let g = euler::chain(fraction.term(), budget)?;
    let (start, next) = (g.at(0)?, g.shifted(1));
    let ratio =
        RationalFunction::lowest(next.numerator().clone(), next.denominator() - next.numerator())?;
    let [first, second] = [start.clone(), 1u32 - start].map(|x| Formula::number(x * scale));
    Some(first + second / print::hypergeometric(&ratio)?)
}

/// `scale` times the fraction as a quotient of two series, by a classical theorem.
fn as_quotient(fraction: &CTransform, scale: &Rational, _: &Budget) -> Option<Formula> {
    let Step::Theorem { name, parameters } =
        classical::theorems(fraction.term()).into_iter().next()?
    else {
        return None;
    };
    let (theorem, values) = theorems::cited(&name, &parameters).ok()?;
    let Equation { left, right } = theorem.instance(&values).ok()?;
    let own = if let Formula::Gcf(a, _) = left { a.at(0).filter(|a| *a != 0)? } else { 1.into() };
    let factor = Formula::number(scale.clone() / own);
    // The theorem's own factor joins ours.
    let Formula::Div(top, bottom) = &right else { return Some(factor * right) };
    let Formula::Mul(first, second) = &**top else { return Some(factor * right) };
    Some(factor * (**first).clone() * (**second).clone() / (**bottom).clone())
}

/// The formula for a line, from the relations at some values of k.
fn formula_of(line: &Line, known: &[(i64, &Equation)], budget: &Budget) -> Option<Equation> {
    let last = known.iter().map(|member| member.0).max()?;
    let holds = |value: &Formula, k: i64| {
        let sides = [
            line.template().member("n", &[("k", k)]),
            Ok(value.substituted(&[("k", &Formula::number(k))])),
        ];
        let [left, right] = sides.map(|side| side.ok()?.evaluate(TEST_BITS, budget).ok());
        left.zip(right).is_some_and(|(left, right)| {
            left.accuracy().min(right.accuracy()) >= TEST_BITS && left.overlaps(&right)
        })
    };
    let fit = |samples: Option<Vec<(i64, Formula)>>| {
        let tests =
            TESTS.into_iter().map(|past| last + past).chain(known.iter().map(|member| member.0));
        generalise(&samples?).filter(|value| tests.into_iter().all(|k| holds(value, k)))
    };
    let worked_out = |closed: fn(&CTransform, &Rational, &Budget) -> Option<Formula>| {
        let sample = |k| {
            line.member(k)
                .and_then(|(fraction, scale)| Some((k, closed(&fraction, &scale, budget)?)))
        };
        fit((last + 3..last + 3 + SAMPLES).map(sample).collect())
    };
    let stored = known
        .iter()
        .map(|&(k, equation)| Some((k, as_moebius(&equation.right, &line.member(k)?.1)?)));
    let value = fit(stored.collect())
        .or_else(|| worked_out(as_series))
        .or_else(|| worked_out(as_quotient))?;
    Some(Equation { left: line.template(), right: value })
}

/// The formulas in k that several relations are cases of, each with the places of those relations.
/// Each relation has a C-transform alone on the left. Each formula has a case from the place
/// `first_new` on, and no relation is a case of two.
pub fn general_formulas(
    relations: &[Equation],
    first_new: usize,
    budget: &Budget,
) -> Vec<(Equation, Vec<usize>)> {
    let mut by_shape = BTreeMap::<Shape, Vec<(usize, Point)>>::new();
    for (at, relation) in relations.iter().enumerate() {
        if let Formula::Fraction(fraction) = &relation.left
            && let Some((shape, point)) = point(fraction)
        {
            by_shape.entry(shape).or_default().push((at, point));
        }
    }
    let (mut found, mut is_taken) = (Vec::new(), vec![false; relations.len()]);
    for (shape, points) in &by_shape {
        for (own, start) in points.iter().filter(|(at, _)| *at >= first_new) {
            let mut lines = BTreeMap::<Point, Vec<(i64, usize)>>::new();
            for (other, end) in
                points.iter().filter(|(other, _)| !is_taken[*other] && !is_taken[*own])
            {
                let gap: Point = end.iter().zip(start).map(|(x, y)| x - y).collect();
                let Some(sign) = gap.iter().find(|&&x| x != 0).map(|x| x.signum()) else {
                    continue;
                };
                let common = gap.iter().fold(Integer::new(), |common, &x| common.gcd(&x.into()));
                let steps = sign * common.to_i64_wrapping();
                let slope: Point = gap.iter().map(|x| x / steps).collect();
                if slope.iter().all(|x| x.abs() <= MAX_SLOPE) {
                    lines.entry(slope).or_insert_with(|| vec![(0, *own)]).push((steps, *other));
                }
            }
            let mut lines: Vec<_> =
                lines.into_iter().filter(|(_, members)| members.len() >= LEAST_MEMBERS).collect();
            lines.sort_by_key(|(slope, members)| {
                (std::cmp::Reverse(members.len()), slope.iter().map(|x| x.abs()).sum::<i64>())
            });
            let family = lines.into_iter().take(3).find_map(|(slope, mut members)| {
                // The parameter counts the last coefficient that moves with it.
                let (from, by) = start.iter().zip(&slope).rfind(|(_, by)| **by != 0)?;
                let offset = from.div_euclid(*by);
                let origin = start.iter().zip(&slope).map(|(x, by)| x - offset * by).collect();
                members.sort_unstable();
                let known: Vec<_> =
                    members.iter().map(|&(steps, at)| (steps + offset, &relations[at])).collect();
                let formula = formula_of(&Line { shape, origin, slope }, &known, budget)?;
                Some((formula, Vec::from_iter(members.iter().map(|member| member.1))))
            });
            family.iter().flat_map(|family| &family.1).for_each(|&at| is_taken[at] = true);
            found.extend(family);
        }
    }
    found
}
