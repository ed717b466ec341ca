//! The work in doubles between two updates of the exact basis.
//!
//! Rounding only distorts the lengths a little, as if the space were sheared, and later steps do
//! not make that worse. Nor does more weight, because it is added as a new coordinate, computed
//! from the exact residuals. So a round can go on until its steps outgrow a double.

use std::ops::Range;

use libm::log2;
use rug::Integer;

use super::crew::Crew;
use super::lattice::Lattice;
use super::product::{Dense, add_product, is_exact, sizes};
use super::profile::{self, SHORT};
use super::triangle::Triangle;
use crate::rows::power_of_two;

/// The largest entry fills this many of the 127 bits in which residuals are followed.
const WINDOW_BITS: i64 = 116;
/// A residual that is this far below the length of its row may be that of a relation.
const QUIET: f64 = 1.0 / (1u64 << 24) as f64;
/// An ordinary pass has steps of under 10 bits.
const LARGE_STEP: f64 = (1u64 << 24) as f64;

pub(super) struct Round<'a> {
    crew: &'a Crew,
    lattice: &'a mut Lattice,
    /// Row `i` of the triangle is the lattice's times `2^(shifts[i] - exponent)`.
    triangle: Triangle,
    shifts: Vec<u32>,
    exponent: i64,
    /// What the lattice must be multiplied by to catch up with the triangle.
    steps: Dense,
    /// Room for its next value.
    spare: Dense,
}

impl<'a> Round<'a> {
    /// There is none if doubles cannot describe the basis.
    pub(super) fn new(crew: &'a Crew, lattice: &'a mut Lattice, weight: i64) -> Option<Self> {
        let (mut lower, exponents) = lattice.factor(crew, weight)?;
        let lengths = lower.iter().enumerate().map(|(i, row)| log2(row[i]) + exponents[i] as f64);
        let profile = Vec::from_iter(lengths);
        let (shifts, exponent) = (profile::shifts(&profile), profile::top(&profile) as i64);
        for ((row, own), &shift) in lower.iter_mut().zip(exponents).zip(&shifts) {
            let scale = power_of_two(own + i64::from(shift) - exponent);
            row.iter_mut().for_each(|entry| *entry *= scale);
        }
        let (triangle, steps) = (Triangle::new(&lower), Dense::identity(lower.len()));
        Some(Self { crew, lattice, triangle, shifts, exponent, spare: steps.clone(), steps })
    }

    /// The base-2 logarithm of each Gram-Schmidt length in the lattice.
    pub(super) fn profile(&self) -> Vec<f64> {
        let shifted = self.triangle.profile().into_iter().zip(&self.shifts);
        shifted.map(|(length, &shift)| length + self.exponent as f64 - f64::from(shift)).collect()
    }

    /// Whether the last pass took steps so large that they blurred the triangle, or the shifts are
    /// far from those that the lengths now call for.
    pub(super) fn is_stale(&self) -> bool {
        let mut shifts = profile::shifts(&self.profile()).into_iter().zip(&self.shifts);
        profile::top(&sizes(self.crew.isa, self.triangle.steps())) > LARGE_STEP
            || shifts.any(|(wanted, &shift)| {
                wanted.abs_diff(shift) > SHORT || (wanted == 0 && shift > 0)
            })
    }

    /// Raises the weight from `2^weight` by `bits`, and returns the number of quiet rows.
    pub(super) fn feed(&mut self, weight: i64, bits: i64) -> usize {
        let lengths = sizes(self.crew.isa, self.triangle.rows());
        let unit = log2(profile::top(&lengths)).ceil() as i64 - WINDOW_BITS;
        let added = (power_of_two(2 * bits) - 1.0).sqrt();
        let mut is_quiet = vec![true; lengths.len()];
        for vector in 0..self.lattice.rows[0].residuals.len() {
            let mut column = self.residuals(vector, self.exponent + unit - weight);
            for ((residual, length), is_quiet) in column.iter_mut().zip(&lengths).zip(&mut is_quiet)
            {
                *residual *= power_of_two(unit);
                *is_quiet &= residual.abs() < QUIET * length;
                *residual *= added;
            }
            self.triangle.extend(column);
        }
        is_quiet.into_iter().filter(|&is_quiet| is_quiet).count()
    }

    /// The residuals of the triangle's rows over `2^unit`. The higher bits of the lattice's are
    /// known to cancel, and the lower ones do not matter.
    fn residuals(&self, vector: usize, unit: i64) -> Vec<f64> {
        let window = |residual: &Integer, shift: u32| {
            Integer::from(residual >> (unit - i64::from(shift)) as i32).to_i128_wrapping()
        };
        let rows = self.lattice.rows.iter().zip(&self.shifts);
        let old = Vec::from_iter(rows.map(|(row, &shift)| window(&row.residuals[vector], shift)));
        let new = |i: usize| {
            let terms = self.steps.view().row(i).iter().zip(&old);
            terms.fold(0_i128, |sum, (&u, y)| sum.wrapping_add(y.wrapping_mul((u as i64).into())))
                as f64
        };
        let share = old.len().div_ceil(self.crew.size());
        let rows = |first: usize| Vec::from_iter((first..old.len().min(first + share)).map(new));
        self.crew.map((0..old.len()).step_by(share), rows).concat()
    }

    /// Blocks of `size` rows, moved along by `offset`. None has rows with different shifts.
    pub(super) fn blocks(&self, size: usize, offset: usize) -> Vec<Range<usize>> {
        let (m, mut blocks) = (self.shifts.len(), Vec::new());
        let is_end =
            |&i: &usize| i == m || i % size == offset || self.shifts[i - 1] != self.shifts[i];
        (1..=m).filter(is_end).fold(0, |start, end| {
            blocks.push(start..end);
            end
        });
        blocks
    }

    /// Returns whether any rows were exchanged.
    pub(super) fn pass(&mut self, blocks: &[Range<usize>], delta: f64) -> bool {
        let crew = self.crew;
        let rotations = self.triangle.plan(crew, blocks, delta);
        let Self { triangle, lattice, steps, spare, shifts, .. } = self;
        triangle.follow(crew, blocks, &rotations, |latest| {
            if !is_exact(crew.isa, latest, steps.view()) {
                lattice.apply(crew, steps.view(), shifts);
                *steps = Dense::identity(shifts.len());
            }
            spare.entries.fill(0.0);
            add_product(crew, &mut spare.entries, latest, steps.view());
            std::mem::swap(steps, spare);
        });
        rotations.iter().any(Option::is_some)
    }

    /// Brings the lattice up to date.
    pub(super) fn end(self) {
        self.lattice.apply(self.crew, self.steps.view(), &self.shifts);
    }
}
