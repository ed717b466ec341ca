//! Following a direction from a hit to the higher orders.
//!
//! On a line with the parameter h, the coefficient of `x^j` in `a` has the degree `d - j` in h. Its
//! terms of each order follow from linear equations modulo each prime, and the later orders check them.

use ramanujan_algebra::short_fraction;
use rug::{Integer, Rational};

use crate::linear::Row;
use crate::tangent::Sites;
use crate::trace::{Budget, Curve, Prime, Site};

/// So many orders beyond the degree are checked. A symmetry can make every other one vanish.
const CHECKED_ORDERS: usize = 2;
/// A direction is believed once it holds at so many primes. A false one holds at about one in 50.
const WITNESSES: usize = 3;
/// A direction whose equations are singular at so many primes is given up.
const MOST_SINGULAR: usize = 5;
/// A fraction is believed once it is this much shorter than its modulus, so chance gives one in 2^20.
const SPARE_BITS: u32 = 20;

/// Solves a square system, whose right side is its last column.
fn solution(mut rows: Vec<Vec<u32>>, prime: Prime) -> Option<Vec<u32>> {
    let (p, count) = (prime.0, rows.len());
    for at in 0..count {
        let (found, inverse) = (at..count).find_map(|k| Some((k, prime.inverse(rows[k][at])?)))?;
        rows.swap(at, found);
        let ours = Vec::from_iter(rows[at].iter().map(|x| x * inverse % p));
        for row in &mut rows {
            let multiple = p - row[at];
            row.iter_mut().zip(&ours).for_each(|(x, y)| *x = (*x + multiple * y) % p);
        }
        rows[at] = ours;
    }
    Some(rows.iter().map(|row| row[count]).collect())
}

/// `(-1)^d` modulo the prime.
fn sign(site: &Site) -> u32 {
    if site.degree.is_multiple_of(2) { 1 } else { site.prime.0 - 1 }
}

/// The line modulo one prime, up to the order d. None if this prime does not determine it.
fn bent(site: &Site, direction: &[Rational], budget: &Budget) -> Option<Curve> {
    let (d, p) = (site.degree, site.prime.0);
    let direction = direction.iter().map(|x| site.prime.residue(x)).collect::<Option<Vec<_>>>()?;
    let mut curve = site.curve(&direction, 2);
    let place = |power: usize| 3 * d - 1 - power;
    for order in 2..=d {
        curve.iter_mut().for_each(|series| series.push(0));
        let (trace, top) = (site.trace(&curve, budget), d - order);
        let equation = |power: usize| {
            let mut row = Vec::from_iter((0..=top).map(|j| site.gradient[place(j)][power]));
            if power == top {
                row[top] = (row[top] + p - sign(site)) % p;
            }
            row.push((p - trace[power][order]) % p);
            row
        };
        let terms = solution((0..=top).map(equation).collect(), site.prime)?;
        terms.into_iter().enumerate().for_each(|(power, c)| curve[place(power)][order] = c);
    }
    Some(curve)
}

/// Whether the trace along a line is what that of a family would be.
fn holds(site: &Site, mut curve: Curve, budget: &Budget) -> bool {
    let d = site.degree;
    curve.iter_mut().for_each(|series| series.extend([0; CHECKED_ORDERS]));
    site.trace(&curve, budget).iter().enumerate().all(|(power, series)| {
        let top = curve[3 * d - 1 - power][d - power] * sign(site) % site.prime.0;
        series.iter().enumerate().all(|(order, &c)| c == if order + power == d { top } else { 0 })
    })
}

/// Whether a family seems to leave the hit in this direction.
pub(crate) fn is_open(sites: &mut Sites, direction: &[Rational]) -> bool {
    let (budget, mut witnesses) = (sites.budget, 0);
    for index in 0..WITNESSES + MOST_SINGULAR {
        let Some(site) = sites.get(index) else { break };
        match bent(site, direction, budget).map(|curve| holds(site, curve, budget)) {
            Some(false) => break,
            Some(true) if witnesses + 1 == WITNESSES => return true,
            Some(true) => witnesses += 1,
            None => {}
        }
    }
    false
}

/// For each order from 2 to d, the terms of that order in all coordinates.
pub(crate) fn higher_orders(sites: &mut Sites, direction: &[Rational]) -> Option<Vec<Row>> {
    let (budget, d) = (sites.budget, sites.hit.group.degree);
    let mut residues = vec![vec![Integer::new(); direction.len()]; d - 1];
    let mut modulus = Integer::from(1);
    for index in 0.. {
        let site = sites.get(index)?;
        let Some(curve) = bent(site, direction, budget) else { continue };
        let p = site.prime.0;
        let inverse = site.prime.inverse(modulus.mod_u(p))?;
        for (row, order) in residues.iter_mut().zip(2..) {
            for (residue, series) in row.iter_mut().zip(&curve) {
                *residue += &modulus * ((series[order] + p - residue.mod_u(p)) * inverse % p);
            }
        }
        modulus *= p;
        let short = |residue: &Integer| {
            let x = short_fraction(residue, &modulus);
            let bits = x.numer().significant_bits() + x.denom().significant_bits();
            (bits + SPARE_BITS < modulus.significant_bits()).then_some(x)
        };
        let orders: Option<_> =
            residues.iter().map(|row| row.iter().map(short).collect()).collect();
        if orders.is_some() {
            return orders;
        }
    }
    None
}
