//! Gathering the lines through a hit into families.

use ramanujan_algebra::Powers;
use rug::ops::Pow;
use rug::{Integer, Rational};

use crate::line::{higher_orders, is_open};
use crate::linear::{Row, combination, pivot, reduced, solved, spans, tuples};
use crate::tangent::{Sites, directions};
use crate::terms::{MOST_PARAMETERS, Terms, affine};

/// Multiples with no small relation, whose combination stands for all of a space.
const GENERIC: [i32; MOST_PARAMETERS] = [1, 7, -18, 47, 110, -263, 601, 1409];
/// For each dimension, the largest multiple in the directions that are tried one by one. That makes
/// from 121 to 1,120 of them. A larger space is only tried as a whole.
const REACH: [i32; 7] = [0, 0, 16, 6, 3, 1, 1];
/// The work of making a direction and of comparing it with the spaces that are known.
const DIRECTION_WORK: usize = 10_000;

fn is_all_open(sites: &mut Sites, space: &[Row]) -> bool {
    space.len() <= MOST_PARAMETERS && is_open(sites, &combination(space, &GENERIC))
}

/// One of each set of parallel directions with small multiples, the smallest first.
fn small_multiples(dimension: usize) -> Vec<Vec<i32>> {
    let reach = REACH.get(dimension).copied().unwrap_or(0);
    let mut all = tuples(-reach..=reach, dimension);
    all.retain(|multiples| {
        let has_factor = (2..=reach).any(|k| multiples.iter().all(|x| x % k == 0));
        !has_factor && multiples.iter().find(|&&x| x != 0) > Some(&0)
    });
    all.sort_by_key(|multiples| multiples.iter().map(|x| x.abs()).sum::<i32>());
    all
}

/// The directions in which some linear forms are zero.
fn restricted(tangent: &[Row], forms: impl Fn(&Row) -> Row) -> Vec<Row> {
    let count = tangent.first().map_or(0, |row| forms(row).len());
    let rows = reduced(tangent.iter().map(|row| [forms(row), row.clone()].concat()));
    let within = rows.into_iter().filter(|row| pivot(row) >= Some(count));
    within.map(|mut row| row.split_off(count)).collect()
}

/// The spaces of directions in which families seem to leave a hit, each reduced, the largest first.
///
/// If none is found, the search goes further among the fewer directions that keep the hit's roots
/// symmetric, and then among those that keep its equal roots equal.
pub(crate) fn spaces(sites: &mut Sites) -> Vec<Vec<Row>> {
    let (tangent, t) = (directions(sites), &sites.hit.roots);
    let sums =
        |row: &Row| Row::from_iter((0..t.len()).map(|at| row[at].clone() + &row[t.len() - 1 - at]));
    let gaps = |row: &Row| {
        (1..t.len())
            .filter(|&at| t[at] == t[at - 1])
            .map(|at| row[at].clone() - &row[at - 1])
            .collect()
    };
    let is_symmetric = pivot(&sums(t)).is_none();
    let narrower =
        [is_symmetric.then(|| restricted(&tangent, sums)), Some(restricted(&tangent, gaps))];
    let narrower = narrower.into_iter().flatten().filter(|space| space.len() < tangent.len());
    let tries = [tangent.clone()].into_iter().chain(narrower);
    tries
        .map(|space| spaces_within(sites, space))
        .find(|found| !found.is_empty())
        .unwrap_or_default()
}

fn spaces_within(sites: &mut Sites, tangent: Vec<Row>) -> Vec<Vec<Row>> {
    if tangent.is_empty() {
        return Vec::new();
    }
    if is_all_open(sites, &tangent) {
        return vec![reduced(tangent)];
    }
    let small = small_multiples(tangent.len());
    sites.budget.spend(DIRECTION_WORK * small.len());
    let small = small.iter().map(|multiples| combination(&tangent, multiples));
    let open = Vec::from_iter(small.filter(|direction| is_open(sites, direction)));
    let mut spaces: Vec<Vec<Row>> = Vec::new();
    for first in &open {
        if sites.budget.is_spent() || spaces.iter().any(|space| spans(space, first)) {
            continue;
        }
        sites.budget.spend(DIRECTION_WORK * open.len());
        let mut space = reduced([first.clone()]);
        for other in &open {
            if !spans(&space, other) {
                let wider = reduced(space.iter().chain([other]).cloned());
                space = if is_all_open(sites, &wider) { wider } else { space };
            }
        }
        spaces.push(space);
    }
    spaces.sort_by_key(|space| std::cmp::Reverse(space.len()));
    spaces
}

/// The exponents of the monomials of one degree.
fn monomials(degree: usize, variables: usize) -> Vec<Vec<i32>> {
    let mut all = tuples(0..=degree as i32, variables);
    all.retain(|exponents| exponents.iter().sum::<i32>() == degree as i32);
    all
}

/// The coordinates of the family with a space of directions, as polynomials in a multiple of each.
///
/// A form of degree d or less is determined by its values at the exponents of the monomials of degree d.
pub(crate) fn coordinates(sites: &mut Sites, space: &[Row]) -> Option<Vec<Terms>> {
    let (hit, d) = (sites.hit, sites.hit.group.degree);
    let mut coordinates = Vec::from_iter(hit.coordinates().enumerate().map(|(at, start)| {
        affine(&Vec::from_iter(space.iter().map(|row| &row[at]).chain([start]).cloned()))
    }));
    let points = monomials(d, space.len());
    let lines = points.iter().map(|point| higher_orders(sites, &combination(space, point)));
    let lines = lines.collect::<Option<Vec<_>>>()?;
    for order in 2..=d {
        let monomials = monomials(order, space.len());
        let equation = |(point, line): (&Vec<i32>, &Vec<Row>)| {
            let value = |exponents: &Vec<i32>| {
                let powers =
                    point.iter().zip(exponents).map(|(&x, &k)| Integer::from(x).pow(k as u32));
                Rational::from(powers.product::<Integer>())
            };
            monomials.iter().map(value).chain(line[order - 2].iter().cloned()).collect()
        };
        let solution = solved(points.iter().zip(&lines).map(equation), monomials.len())?;
        for (exponents, row) in monomials.iter().zip(solution) {
            let powers = Powers::from_iter(exponents.iter().map(|&k| k as u32));
            coordinates.iter_mut().zip(row).for_each(|(sum, c)| sum.extend([(powers.clone(), c)]));
        }
    }
    Some(coordinates)
}
