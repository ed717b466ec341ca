//! One start for each chamber of a field, and none that is a copy of another.
//!
//! Two starts give the same approximations if their parameters agree modulo 1, and their whole forms lie on the
//! same sides. A [`Pattern`] says just that. The dual walk is the plain one from the negated start, so no start
//! here is dual.

use std::collections::HashSet;
use std::iter::successors;

use super::Interval;
use super::symmetry::{Slopes, image, maps};
use crate::Field;
use crate::field::gcd;

/// The parameters by their residues and then by their slopes, each with whether it is an alpha. Then the sign of
/// the excess, if that is a whole form.
type Pattern = (Vec<(i32, bool)>, i32);

/// A parameter's residue, its slope along some direction of the chamber, and whether it is an alpha.
type Parameter = (i32, i32, bool);

/// A start, and open ranges that hold all directions of its chamber up to symmetry.
#[derive(Debug, Clone, PartialEq)]
pub struct Start {
    /// The alphas and then the betas, times the denominator. The last is 0.
    pub parameters: Vec<i32>,
    /// One for each coordinate.
    pub ranges: Vec<Interval>,
}

/// Every list of `length` numbers below `count` that never falls.
pub fn multisets(count: usize, length: usize) -> impl Iterator<Item = Vec<usize>> {
    successors((count > 0).then(|| vec![0; length]), move |last| {
        let at = last.iter().rposition(|&item| item + 1 < count)?;
        Some([&last[..at], &vec![last[at] + 1; length - at]].concat())
    })
}

/// `None` if the excess is whole, and has no slope.
fn pattern(field: &Field, [residues, slopes]: [&Slopes; 2]) -> Option<Pattern> {
    let (n, one) = (field.alphas(), field.denominator);
    let excess = |all| field.forms(all).last().filter(|_| field.drops_a_rank());
    let sign = excess(slopes).filter(|_| excess(residues).unwrap_or(0) % one == 0).map(i32::signum);
    let turned = |turn: i32| {
        let mut all = Vec::from_iter(
            (0..2 * n).map(|at| ((residues[at] + turn).rem_euclid(one), slopes[at], at < n)),
        );
        all.sort_unstable();
        Vec::from_iter(all.into_iter().map(|(residue, _, is_alpha)| (residue, is_alpha)))
    };
    (sign != Some(0)).then(|| ((0..one).map(turned).min().unwrap_or_default(), sign.unwrap_or(0)))
}

/// The residues and the slopes of a point and of all its copies.
fn copies(field: &Field, point: [Slopes; 2]) -> Vec<[Slopes; 2]> {
    let n = field.alphas();
    if field.rank() == 2 {
        // In rank 2 a walk and its dual have the same limit.
        let images = maps(field).into_iter().map(|rows| point.map(|part| image(&rows, &part)));
        return images.flat_map(|image| [image, image.map(|part| part.map(|x| -x))]).collect();
    }
    let inverted = point.map(|part| std::array::from_fn(|at| -part[(at + n) % (2 * n)]));
    [point].into_iter().chain((field.z[0].abs() == field.z[1]).then_some(inverted)).collect()
}

/// Directions of the chambers in which the parameters stand in this order: one with even steps, and then
/// those that lie far out along each edge, so that the excess takes each sign that it can.
fn directions(order: &[(i32, bool)]) -> Vec<Vec<Parameter>> {
    let runs = order.chunk_by(|a, b| a == b).zip(0..);
    let even =
        Vec::from_iter(runs.flat_map(|(run, slope)| run.iter().map(move |it| (it.0, slope, it.1))));
    let far = (order.len() * order.len()) as i32;
    let moved = |(residue, from, _): Parameter, by: i32| {
        let is_moved = |it: &Parameter| it.0 == residue && (it.1 >= from) == (by > 0);
        Vec::from_iter(even.iter().map(|it| (it.0, it.1 + if is_moved(it) { by } else { 0 }, it.2)))
    };
    let whole = |it: &Parameter| moved((it.0, i32::MAX, it.2), -far);
    let edges = even.iter().flat_map(|it| [moved(*it, far), whole(it)]);
    [even.clone()].into_iter().chain(edges).collect()
}

/// The residues and the slopes, with the lowest whole beta last and at rest.
fn pinned(mut all: Vec<Parameter>) -> Option<[Slopes; 2]> {
    let pin = all.remove(all.iter().position(|it| it.0 == 0 && !it.2)?);
    all.sort_by_key(|it| !it.2);
    let part = |of: &dyn Fn(&Parameter) -> i32| std::array::from_fn(|at| all.get(at).map_or(0, of));
    Some([part(&|it| it.0), part(&|it| it.1 - pin.1)])
}

fn start(field: &Field, [residues, slopes]: &[Slopes; 2]) -> Start {
    let last = field.start.len() - 1;
    let base = Field { start: residues[..=last].into(), ..field.clone() }.base(&slopes[..last]);
    let range = |at: usize| match (residues[at], slopes[at].signum()) {
        (0, -1) => Interval { low: None, high: Some(-1) },
        (0, sign) => Interval { low: Some(sign), high: None },
        _ => Interval { low: None, high: None },
    };
    let parameters = base.iter().map(|x| x - base[last]).collect();
    Start { parameters, ranges: (0..last).map(range).collect() }
}

/// The starts with this least common denominator, for so many alphas and for z as a numerator and a denominator.
pub fn starts(alphas: usize, z: [i64; 2], denominator: i32) -> impl Iterator<Item = Start> {
    let (start_point, small_primes) = (vec![0; 2 * alphas], Vec::new());
    let field = Field {
        z,
        denominator,
        start: start_point,
        is_meijer: false,
        is_dual: false,
        small_primes,
    };
    let residues = multisets(denominator as usize, 2 * alphas)
        .filter(move |all| all.iter().fold(denominator, |all, &one| gcd(all, one as i32)) == 1);
    let orders = residues.flat_map(move |residues| {
        let sides =
            (0..1_u32 << (2 * alphas)).filter(move |bits| bits.count_ones() == alphas as u32);
        sides.map(move |bits| {
            Vec::from_iter(
                residues
                    .iter()
                    .zip(0..)
                    .map(|(&residue, at)| (residue as i32, bits >> at & 1 == 1)),
            )
        })
    });
    let mut seen = HashSet::new();
    orders.flat_map(|order| directions(&order)).filter_map(pinned).filter_map(move |point| {
        if seen.contains(&pattern(&field, point.each_ref())?) {
            return None;
        }
        seen.extend(copies(&field, point).iter().flat_map(|copy| pattern(&field, copy.each_ref())));
        Some(start(&field, &point))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn multisets_are_as_many_as_the_binomial_says() {
        let all = HashSet::<_>::from_iter(multisets(6, 4));
        assert!(all.len() == 126 && all.iter().all(|one| one.is_sorted()));
    }

    /// Three alphas and three betas stand in 20 orders. At z = -1 an order is a copy of its mirror image with the
    /// sides exchanged, and 8 are their own, which leaves (20 + 8)/2.
    #[test]
    fn each_order_of_the_parameters_has_one_start() {
        assert_eq!([[1, 2], [-1, 1]].map(|z| starts(3, z, 1).count()), [20, 14]);
        for Start { parameters, ranges } in starts(3, [1, 2], 1) {
            let is_above = |at: usize| ranges[at].low.is_some();
            assert!((0..3).all(|at| (parameters[at] > 0) == is_above(at)), "{parameters:?}");
        }
    }

    /// Thomae's transformation leaves fewer than the 14 orders, each of which has one or two signs of the excess.
    #[test]
    fn the_symmetries_of_rank_two_leave_few() {
        assert!((2..14).contains(&starts(3, [1, 1], 1).count()));
    }
}
