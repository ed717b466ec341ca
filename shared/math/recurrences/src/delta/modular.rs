//! The power of one prime in the denominators of a product.

use ramanujan_algebra::{Echelon, Matrix, make_primitive};
use rug::Integer;
use rug::ops::Pow;

use crate::{Allowance, Error, Steps, Walker};

/// The digits that a product is first kept to, beyond those that its determinant takes.
const SPARE_DIGITS: u32 = 6;

/// The power of a prime in an integer that is not zero.
fn valuation(value: &Integer, prime: &Integer) -> u32 {
    value.clone().remove_factor(prime).1
}

/// The place of an integer with the least power of a prime, and that power, unless all are zero.
fn least_valuation(all: &[Integer], prime: &Integer) -> Option<(usize, u32)> {
    if let Some(unit) = all.iter().position(|value| !value.is_divisible(prime)) {
        return Some((unit, 0));
    }
    let nonzero = all.iter().enumerate().filter(|(_, value)| **value != 0);
    nonzero.map(|(at, value)| (at, valuation(value, prime))).min_by_key(|&(_, power)| power)
}

/// Sets of rows whose denominators are wanted, each as it stands past the singular steps.
pub(super) struct Rows {
    pub(super) sets: Vec<Vec<Vec<Integer>>>,
    /// A row counts only up to these, of which the first column shows nothing.
    blind: Vec<Vec<Integer>>,
}

impl Rows {
    pub(super) fn new(
        steps: &dyn Steps,
        mut sets: Vec<Vec<Vec<Integer>>>,
        allowance: &dyn Allowance,
    ) -> Result<Self, Error> {
        sets.iter_mut().for_each(|rows| make_primitive(rows.iter_mut().flatten()));
        Ok(Self { sets, blind: Walker::new(steps, allowance).blind_rows()? })
    }

    /// For each set, the rank times h: minus the least power of a prime in its rows times a product that is
    /// scaled to determinant 1. `None` if that takes more than `digits` digits of the product.
    pub(super) fn heights(
        &self,
        product: &Matrix<Integer>,
        determinant: &Integer,
        prime: &Integer,
        digits: u32,
    ) -> Option<Vec<i64>> {
        let (mut pivots, mut lost) = (Vec::<(usize, Vec<Integer>)>::new(), 0);
        let reduced = |row: &Vec<Integer>, pivots: &[(usize, Vec<Integer>)]| {
            pivots.iter().fold(product.after(row), |row, (place, pivot)| {
                let cleared =
                    |(x, y): (&Integer, &Integer)| x.clone() * &pivot[*place] - y * &row[*place];
                row.iter().zip(pivot).map(cleared).collect()
            })
        };
        for row in &self.blind {
            let row = reduced(row, &pivots);
            let (place, power) = least_valuation(&row, prime)?;
            let divisor = prime.clone().pow(power);
            pivots.push((place, row.into_iter().map(|x| x.div_exact(&divisor)).collect()));
            lost += power;
        }
        let in_determinant = i64::from(valuation(determinant, prime));
        let height = |rows: &Vec<Vec<Integer>>| {
            let entries = Vec::from_iter(rows.iter().flat_map(|row| reduced(row, &pivots)));
            let (_, least) =
                least_valuation(&entries, prime).filter(|(_, least)| lost + least < digits)?;
            Some(in_determinant - i64::from(least) * product.rows().len() as i64)
        };
        self.sets.iter().map(height).collect()
    }

    /// [`Self::heights`] at each of some places, from a walk modulo powers of the prime.
    pub(super) fn profile(
        &self,
        steps: &dyn Steps,
        prime: u64,
        places: &[f64],
    ) -> Option<Vec<Vec<i64>>> {
        (0..5).find_map(|doubling| self.read(steps, prime, places, SPARE_DIGITS << doubling))
    }

    /// Only the lattice that the product's rows span matters. It is unchanged by reducing them modulo a
    /// higher power of the prime than their determinant has.
    fn read(
        &self,
        steps: &dyn Steps,
        prime: u64,
        places: &[f64],
        spare: u32,
    ) -> Option<Vec<Vec<i64>>> {
        let p = Integer::from(prime);
        let (mut product, mut determinant) = (Matrix::identity(steps.rank()), Integer::from(1));
        let (mut modulus, mut from) = (p.clone().pow(spare), steps.regular_from() as f64);
        let reading = |&place: &f64| {
            for factor in steps.factors(std::mem::replace(&mut from, place)..place) {
                product = &product * &factor;
                if !is_regular(&factor, prime) {
                    let common = p.clone().pow(least_valuation(product.entries(), &p)?.1);
                    product.entries_mut().iter_mut().for_each(|entry| entry.div_exact_mut(&common));
                    determinant = Echelon::of(product.rows()).minor();
                    modulus = p.clone().pow(valuation(&determinant, &p) + spare);
                }
                product.entries_mut().iter_mut().for_each(|entry| *entry %= &modulus);
            }
            self.heights(&product, &determinant, &p, spare)
        };
        places.iter().map(reading).collect()
    }
}

/// Whether a prime of at most 31 bits does not divide the determinant.
fn is_regular(matrix: &Matrix<Integer>, prime: u64) -> bool {
    let residues = matrix.map(|entry| u64::from(entry.mod_u(prime as u32)));
    let mut rows = Vec::from_iter(residues.rows().map(<[u64]>::to_vec));
    while let Some(row) = rows.pop() {
        let Some(place) = row.iter().position(|&entry| entry != 0) else { return false };
        for other in &mut rows {
            let multiple = prime - other[place];
            other
                .iter_mut()
                .zip(&row)
                .for_each(|(x, y)| *x = (*x * row[place] + multiple * y) % prime);
        }
    }
    true
}
