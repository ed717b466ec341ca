//! Seysen's size reduction: each half by itself, and then the second by the first, by rounding.
//!
//! The usual size reduction leaves a triangle whose inverse grows by a bit for every few rows. This
//! one keeps both small, which is what lets doubles describe hundreds of rows.

use pulp::{Simd, WithSimd};

use super::crew::Crew;
use super::product::{Dense, EXACT, View, add_product, is_exact, product, sizes};
use crate::rows::{self, padded};

/// So few rows get the usual size reduction.
const FEW: usize = 16;

/// Rows that hold a triangle, and after it the integer steps that made them.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) width: usize,
    /// The first column of the steps.
    pub(super) steps: usize,
}

/// Reduces some rows, whose diagonal begins in the column `first`. Returns the inverse of their
/// block of the triangle. A step that could be inexact is left to a later pass.
pub(super) fn reduce(crew: &Crew, layout: Layout, rows: &mut [f64], first: usize) -> Dense {
    let count = rows.len() / layout.width;
    if count <= FEW {
        return crew.isa.dispatch(Few { layout, rows, first });
    }
    let half = padded(count / 2);
    let (upper, lower) = rows.split_at_mut(half * layout.width);
    let halves = [(&mut *upper, first), (&mut *lower, first + half)];
    let inverses = crew.map(halves, |(rows, first)| reduce(crew, layout, rows, first));
    let (above, below) = (&inverses[0], &inverses[1]);

    let mut rests = product(crew, View::of(lower, layout.width).after(first), above.view());
    let mut multiples = Dense::zeros(count - half, half);
    crew.isa.dispatch(Split(&mut rests, &mut multiples));
    let upper = View::of(upper, layout.width);
    let has_room = sizes(crew.isa, View::of(lower, layout.width).after(layout.steps))
        .iter()
        .all(|&size| size < EXACT / 2.0);
    if has_room && is_exact(crew.isa, multiples.view(), upper.after(layout.steps)) {
        add_product(crew, lower, multiples.view(), upper);
    } else {
        rests.entries.iter_mut().zip(multiples.entries).for_each(|(rest, whole)| *rest += whole);
    }

    // No caller reads the inverse of the whole.
    if padded(count) == layout.steps {
        return Dense::zeros(0, 0);
    }
    let (mut inverse, corner) =
        (Dense::zeros(count, count), product(crew, below.view(), rests.view()));
    for (i, row) in inverse.rows().enumerate() {
        if let Some(i) = i.checked_sub(half) {
            row[..half].copy_from_slice(&corner.view().row(i)[..half]);
            row[half..count].copy_from_slice(&below.view().row(i)[..count - half]);
        } else {
            row[..half].copy_from_slice(&above.view().row(i)[..half]);
        }
    }
    inverse
}

/// Negates quotients, and moves their whole parts to the second matrix.
struct Split<'a>(&'a mut Dense, &'a mut Dense);

impl WithSimd for Split<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (rest, whole) in self.0.entries.iter_mut().zip(&mut self.1.entries) {
            *whole = -rest.round_ties_even();
            *rest = -*rest - *whole;
        }
    }
}

struct Few<'a> {
    layout: Layout,
    rows: &'a mut [f64],
    first: usize,
}

impl WithSimd for Few<'_> {
    type Output = Dense;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Dense {
        let Self { layout: Layout { width, steps }, rows, first } = self;
        let count = rows.len() / width;
        let (mut inverse, mut sizes) = (Dense::identity(count), [0.0; FEW]);
        for k in 0..count {
            let (earlier, row) = rows[..(k + 1) * width].split_at_mut(k * width);
            sizes[k] = rows::largest(simd, &row[steps..]);
            for (j, other) in earlier.chunks(width).enumerate().rev() {
                let (entry, pivot) = (row[first + j], other[first + j]);
                if entry.abs() > 0.51 * pivot.abs() {
                    let q = (entry / pivot).round_ties_even();
                    if sizes[k] + q.abs() * sizes[j] < EXACT / 2.0 {
                        sizes[k] += q.abs() * sizes[j];
                        rows::subtract_scaled(simd, row, other, q);
                    }
                }
            }
            let (earlier, own) = inverse.entries.split_at_mut(k * inverse.width);
            for (other, &entry) in earlier.chunks(inverse.width).zip(&row[first..]) {
                rows::subtract_scaled(simd, own, other, entry);
            }
            let scale = 1.0 / row[first + k];
            own[..=k].iter_mut().for_each(|entry| *entry *= scale);
        }
        inverse
    }
}
