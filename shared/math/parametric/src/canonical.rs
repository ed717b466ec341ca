//! The one form of a family, whatever hit and whatever order of the roots it came from.
//!
//! Some of the roots are taken as the parameters. Of all ways to choose them, the shortest wins.

use ramanujan_algebra::{Powers, Ring, without_squares};
use rug::Rational;

use crate::family::Family;
use crate::linear::{Row, reduced, solved};
use crate::member::Group;
use crate::terms::{Terms, affine, coefficient, composed, constant, entries, parameter};
use crate::trace::Budget;

/// The work of trying one choice of the parameters.
const CHOICE_WORK: usize = 30_000;

/// Changes a hidden parameter so that it occurs in `terms` only as a squarefree multiple of its square.
fn completing_the_square(terms: &Terms, hidden: usize) -> Option<Terms> {
    let multiple =
        Some(coefficient(terms, &Powers::default().with(hidden, 2))).filter(|c| *c != 0)?;
    let linear = terms.terms().filter(|(powers, _)| powers.of(hidden) == 1);
    let centre = linear.map(|(powers, c)| (powers.with(hidden, 0), c.clone() / &multiple / -2));
    let (outside, _) = without_squares(multiple.numer().clone().abs() * multiple.denom());
    let scale = constant(Rational::from((multiple.denom(), outside)));
    Some(&parameter(hidden).times(&scale) + &centre.collect())
}

/// Every list of `count` different numbers below `end`.
fn arrangements(end: usize, count: usize) -> Vec<Vec<usize>> {
    (0..count).fold(vec![Vec::new()], |all, _| {
        let longer = |start: &Vec<usize>| {
            let unused = (0..end).filter(|at| !start.contains(at));
            Vec::from_iter(unused.map(|at| [&start[..], &[at]].concat()))
        };
        all.iter().flat_map(longer).collect()
    })
}

/// The old parameters in terms of new ones, which are the values of these affine forms.
fn inverse(forms: &[&Row]) -> Option<Vec<Terms>> {
    let count = forms.len();
    let equation = |(at, form): (usize, &&Row)| {
        let unit = (0..count).map(|k| Rational::from(u32::from(k == at)));
        form[..count].iter().cloned().chain(unit).chain([-form[count].clone()]).collect()
    };
    let rows = solved(forms.iter().enumerate().map(equation), count)?;
    Some(rows.iter().map(|row| affine(row)).collect())
}

/// About the length of their text.
fn length(all: &[Terms]) -> u32 {
    let bits = |c: &Rational| c.numer().significant_bits() + c.denom().significant_bits();
    all.iter().flat_map(Terms::terms).map(|(_, c)| 2 * bits(c) + u32::from(*c < 0)).sum()
}

/// The family with these coordinates, in `count` parameters of which only the last may be hidden.
pub(crate) fn family(
    group: &Group,
    mut coordinates: Vec<Terms>,
    count: usize,
    budget: &Budget,
) -> Option<Family> {
    let roots = 2 * group.degree;
    let rank =
        |all: &[Terms]| reduced(all.iter().map(|x| entries(x, count)[..count].to_vec())).len();
    let (free_roots, plain) = (rank(&coordinates[..roots]), rank(&coordinates[..=roots]));
    if plain < count {
        let mut change = Vec::from_iter((0..plain).map(parameter));
        change.push(completing_the_square(&coordinates[roots + 1], plain)?);
        coordinates = coordinates.iter().map(|terms| composed(terms, &change)).collect();
    }
    let forms = Vec::from_iter(coordinates[..=roots].iter().map(|terms| entries(terms, plain)));
    let mut choices = Vec::new();
    for chosen in arrangements(roots, free_roots) {
        budget.spend(CHOICE_WORK);
        (!budget.is_spent()).then_some(())?;
        let places = chosen.iter().copied().chain((free_roots < plain).then_some(roots));
        let Some(mut change) = inverse(&Vec::from_iter(places.map(|at| &forms[at]))) else {
            continue;
        };
        change.push(parameter(plain));
        let others = (0..roots).filter(|at| !chosen.contains(at));
        let mut others = Vec::from_iter(others.map(|at| composed(&coordinates[at], &change)));
        others.sort_by(|x, y| y.cmp(x));
        choices.push(((length(&others), others), change));
    }
    let best = choices.iter().map(|choice| &choice.0).min()?;
    let coefficients = choices.iter().filter(|choice| choice.0 == *best).map(|(_, change)| {
        let all = Vec::from_iter(coordinates[roots..].iter().map(|terms| composed(terms, change)));
        (length(&all), all)
    });
    let roots = (0..free_roots).map(parameter).chain(best.1.iter().cloned()).collect();
    Family::new(group.clone(), roots, coefficients.min()?.1)
}
