//! The directions in which a hit can move, to the first order.
//!
//! Each prime puts linear congruences on a direction. The integer vectors that meet them all are a
//! lattice. A true direction stays in it as primes are added, and all others grow long.

use rug::Rational;

use crate::linear::{Row, pivot, reduced};
use crate::member::Member;
use crate::trace::{Budget, Prime, Site};

/// Smaller primes divide the denominators of hits. These give over 300 bits, and a direction of degree 2
/// takes at most 110 to rule out.
const PRIMES: std::ops::Range<u32> = 29..256;
/// A direction is given up at this length. Its entries are about the product of the denominators of a
/// hit's roots and of its leading coefficient. Doubles still reduce such vectors well.
const LONGEST: f64 = (1 << 20) as f64;
/// The lattice is final once so many primes in a row leave it alone. Chance does that once in a million.
const QUIET_PRIMES: usize = 4;
/// Lovász's constant, at its usual value.
const LOVASZ: f64 = 0.75;
/// Rounding could make the reduction circle. It takes some tens of steps.
const MOST_STEPS: usize = 1000;

/// A hit modulo more and more primes.
pub(crate) struct Sites<'a> {
    pub(crate) hit: &'a Member,
    pub(crate) budget: &'a Budget,
    primes: std::ops::Range<u32>,
    made: Vec<Site>,
}

impl<'a> Sites<'a> {
    pub(crate) fn new(hit: &'a Member, budget: &'a Budget) -> Self {
        Self { hit, budget, primes: PRIMES, made: Vec::new() }
    }

    /// One of them, unless the primes or the budget have run out.
    pub(crate) fn get(&mut self, index: usize) -> Option<&Site> {
        while self.made.len() <= index {
            let p = self.primes.find(|&p| (2..p).all(|k| p % k != 0))?;
            self.made.extend(Site::new(self.hit, Prime(p), self.budget));
        }
        self.made.get(index).filter(|_| !self.budget.is_spent())
    }
}

/// Keeps the vectors of a lattice that meet a congruence, and says whether any was lost.
fn restrict(basis: &mut [Vec<i64>], form: &[u32], prime: Prime) -> bool {
    let p = i64::from(prime.0);
    let value = |row: &[i64]| {
        row.iter().zip(form).map(|(&x, &c)| x % p * i64::from(c)).sum::<i64>().rem_euclid(p)
    };
    let inverse = |at: usize| Some((at, prime.inverse(value(&basis[at]) as u32)?));
    let Some((first, inverse)) = (0..basis.len()).find_map(inverse) else { return false };
    let lost = basis[first].clone();
    for (at, row) in basis.iter_mut().enumerate() {
        let multiple = if at == first { 1 - p } else { value(row) * i64::from(inverse) % p };
        row.iter_mut().zip(&lost).for_each(|(ours, theirs)| *ours -= multiple * theirs);
    }
    true
}

fn dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Reduces a basis by the method of Lenstra, Lenstra and Lovász, and drops the vectors at its end that
/// no short vector can need.
fn shorten(basis: &mut Vec<Vec<i64>>, budget: &Budget) {
    let floats = |row: &[i64]| Vec::from_iter(row.iter().map(|&x| x as f64));
    let mut orthogonal: Vec<(Vec<f64>, f64)> = Vec::new();
    for _ in 0..MOST_STEPS {
        let at = orthogonal.len();
        let (earlier, [row, ..]) = basis.split_at_mut(at) else { break };
        budget.spend(10 * (at + 1) * row.len());
        let mut last = 0.0;
        for (theirs, (axis, square)) in earlier.iter().zip(&orthogonal).rev() {
            let multiple = (dot(&floats(row), axis) / square).round() as i64;
            row.iter_mut().zip(theirs).for_each(|(ours, theirs)| *ours -= multiple * theirs);
        }
        let mut rest = floats(row);
        for (axis, square) in &orthogonal {
            last = dot(&rest, axis) / square;
            rest.iter_mut().zip(axis).for_each(|(ours, theirs)| *ours -= last * theirs);
        }
        let square = dot(&rest, &rest);
        match orthogonal.pop_if(|(_, before)| square < (LOVASZ - last * last) * *before) {
            Some(_) => basis.swap(at - 1, at),
            None => orthogonal.push((rest, square)),
        }
    }
    let needed = orthogonal.iter().rposition(|(_, square)| *square < LONGEST * LONGEST);
    basis.truncate(needed.map_or(0, |at| at + 1));
}

/// A basis of the directions. It has those of all families through the hit, and where roots are equal
/// or families cross it has more. The roots' differences are small integers in it, as far as can be.
pub(crate) fn directions(sites: &mut Sites) -> Vec<Row> {
    let (roots, budget) = (sites.hit.roots.len(), sites.budget);
    let width = roots + sites.hit.coefficients.len();
    // The roots go on adding up to zero.
    let start = |at| (0..width).map(move |k| i64::from(k == at) - i64::from(k == 0 && at < roots));
    let mut basis = Vec::from_iter((1..width).map(|at| Vec::from_iter(start(at))));
    let (mut index, mut quiet) = (0, 0);
    while quiet < QUIET_PRIMES && !basis.is_empty() {
        let Some(site) = sites.get(index) else { return Vec::new() };
        (index, quiet) = (index + 1, quiet + 1);
        for power in 0..site.degree - 1 {
            let form = Vec::from_iter(site.gradient.iter().map(|all| all[power]));
            if restrict(&mut basis, &form, site.prime) {
                shorten(&mut basis, budget);
                quiet = 0;
            }
        }
    }
    let with_differences = |row: &Vec<i64>| {
        let differences = row[..roots].iter().map(|x| x - row[roots - 1]);
        differences.chain(row.iter().copied()).map(Rational::from).collect()
    };
    let rows = reduced(basis.iter().map(with_differences));
    let rows = rows.into_iter().map(|mut row| row.split_off(roots));
    // Only the third coefficient of `a` can move by itself, by a hidden square.
    rows.filter(|row| pivot(row) <= Some(roots + 1)).collect()
}
