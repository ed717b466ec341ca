//! A basis as a lower triangle of doubles, and one pass of reduction over it.

use std::ops::Range;

use libm::log2;
use pulp::{Simd, WithSimd};

use super::crew::Crew;
use super::local::Local;
use super::product::{Dense, View, cut, product};
use super::seysen::{self, Layout};
use crate::rows::{self, Matrix, padded};

pub(super) struct Triangle {
    lower: Dense,
    /// A pass works on a copy of each row, which is followed by the steps that it has taken.
    draft: Dense,
    layout: Layout,
    /// Room for the two parts of the triangle.
    parts: [Dense; 2],
}

impl Triangle {
    pub(super) fn new(rows: &Matrix) -> Self {
        let (m, steps) = (rows.len(), padded(rows.len()));
        let (mut lower, draft) = (Dense::zeros(m, m), Dense::zeros(m, 2 * steps));
        lower.rows().zip(rows).for_each(|(own, row)| own[..steps].copy_from_slice(row));
        Self {
            layout: Layout { width: draft.width, steps },
            parts: [lower.clone(), lower.clone()],
            lower,
            draft,
        }
    }

    /// The base-2 logarithm of each Gram-Schmidt length.
    pub(super) fn profile(&self) -> Vec<f64> {
        self.lower.entries.iter().step_by(self.lower.width + 1).map(|x| log2(x.abs())).collect()
    }

    pub(super) fn rows(&self) -> View<'_> {
        self.lower.view()
    }

    /// The integer matrix by which the last pass multiplied the basis.
    pub(super) fn steps(&self) -> View<'_> {
        self.draft.view().after(self.layout.steps)
    }

    /// Gives each row one more coordinate, and rotates that into the triangle.
    pub(super) fn extend(&mut self, mut column: Vec<f64>) {
        // Rows that take their rotations side by side do not wait for their own last result.
        const TOGETHER: usize = 8;
        let width = self.lower.width;
        let mut turns: Vec<(f64, f64)> = Vec::with_capacity(column.len());
        for (rows, column) in
            self.lower.entries.chunks_mut(TOGETHER * width).zip(column.chunks_mut(TOGETHER))
        {
            let first = turns.len();
            for j in 0..first + column.len() {
                let own = j.saturating_sub(first);
                if j >= first {
                    let (x, y) = (rows[own * width + j], column[own]);
                    let length = (x * x + y * y).sqrt();
                    turns.push((x / length, y / length));
                }
                let (cos, sin) = turns[j];
                for (i, y) in column.iter_mut().enumerate().skip(own) {
                    let x = &mut rows[i * width + j];
                    (*x, *y) = (cos * *x + sin * *y, cos * *y - sin * *x);
                }
            }
        }
    }

    /// Finds the steps that reduce each of the blocks, which cover all rows, and then the sizes of
    /// the whole. Returns the rotation of each block in which rows are to be exchanged.
    pub(super) fn plan(
        &mut self,
        crew: &Crew,
        blocks: &[Range<usize>],
        delta: f64,
    ) -> Vec<Option<Dense>> {
        let (layout, lower) = (self.layout, self.lower.view());
        let reduce = |(block, rows): (Range<usize>, &mut [f64])| {
            for (row, i) in rows.chunks_mut(layout.width).zip(block.clone()) {
                row[..=i].copy_from_slice(&lower.row(i)[..=i]);
                row[i + 1..].fill(0.0);
                row[layout.steps + i] = 1.0;
            }
            let old = View::of(rows, layout.width);
            let steps = crew.isa.dispatch(Local { lower: old.after(block.start), delta })?;
            rows.copy_from_slice(&product(crew, steps.view(), old).entries);
            Some(crew.isa.dispatch(Restore { rows, width: layout.width, block }))
        };
        let (rotations, ()) = crew.join(
            || crew.map(split(&mut self.draft, blocks), reduce),
            || cut(crew.isa, &self.lower, &mut self.parts),
        );
        crew.map(split(&mut self.draft, blocks).enumerate(), |(at, (_, rows))| {
            rotate(crew, rows, layout.width, &blocks[..at], &rotations);
        });
        seysen::reduce(crew, layout, &mut self.draft.entries, 0);
        rotations
    }

    /// Takes the steps of a plan. Large multiples have cancelled in the draft and left their errors,
    /// but the steps are small, so the triangle is made afresh from them. `beside` gets them too.
    pub(super) fn follow(
        &mut self,
        crew: &Crew,
        blocks: &[Range<usize>],
        rotations: &[Option<Dense>],
        beside: impl FnOnce(View) + Send,
    ) {
        let (steps, [leading, rest]) = (self.draft.view().after(self.layout.steps), &self.parts);
        let width = self.lower.width;
        let renew = |(at, (block, rows)): (usize, (Range<usize>, &mut [f64]))| {
            rows.copy_from_slice(&product(crew, steps.only(&block), leading.view()).entries);
            let rest = product(crew, steps.only(&block), rest.view());
            rows.iter_mut().zip(rest.entries).for_each(|(sum, rest)| *sum += rest);
            rotate(crew, rows, width, &blocks[..=at], rotations);
            rows.chunks_mut(width).zip(block).for_each(|(row, i)| row[i + 1..].fill(0.0));
        };
        crew.join(|| crew.map(split(&mut self.lower, blocks).enumerate(), renew), || beside(steps));
    }
}

/// Each block with its rows.
fn split<'a>(
    matrix: &'a mut Dense,
    blocks: &'a [Range<usize>],
) -> impl Iterator<Item = (Range<usize>, &'a mut [f64])> {
    let (width, mut rest) = (matrix.width, &mut matrix.entries[..]);
    blocks
        .iter()
        .map_while(move |block| Some((block.clone(), rest.split_off_mut(..block.len() * width)?)))
}

/// Multiplies the columns of each block by its rotation.
fn rotate(
    crew: &Crew,
    rows: &mut [f64],
    width: usize,
    blocks: &[Range<usize>],
    rotations: &[Option<Dense>],
) {
    for (block, rotation) in blocks.iter().zip(rotations) {
        let Some(rotation) = rotation else { continue };
        let mut turned = product(crew, View::of(rows, width).after(block.start), rotation.view());
        for (row, turned) in rows.chunks_mut(width).zip(turned.rows()) {
            row[block.clone()].copy_from_slice(&turned[..block.len()]);
        }
    }
}

/// Makes a block of the diagonal a triangle again, by Householder's reflections of its columns.
/// The result is their product, which the rows below must be multiplied by.
struct Restore<'a> {
    rows: &'a mut [f64],
    width: usize,
    block: Range<usize>,
}

impl WithSimd for Restore<'_> {
    type Output = Dense;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Dense {
        let Self { rows, width, block } = self;
        // Each column of the block, and after it that of the product.
        let m = block.len();
        let mut columns = rows::zeros(m, 2 * m);
        for (j, column) in columns.iter_mut().enumerate() {
            column
                .iter_mut()
                .zip(rows.chunks(width))
                .for_each(|(entry, row)| *entry = row[block.start + j]);
            column[m + j] = 1.0;
        }
        let (mut normal, mut along) = (Vec::new(), vec![0.0; padded(2 * m)]);
        for i in 0..m {
            normal.clear();
            normal.extend(columns[i..].iter().map(|column| column[i]));
            let length = normal.iter().map(|x| x * x).sum::<f64>().sqrt().copysign(normal[0]);
            normal[0] += length;
            let scale = 1.0 / (length * normal[0]);
            along.fill(0.0);
            for (column, x) in columns[i..].iter().zip(&normal) {
                rows::subtract_scaled(simd, &mut along, column, -x * scale);
            }
            for (column, &x) in columns[i..].iter_mut().zip(&normal) {
                rows::subtract_scaled(simd, column, &along, x);
            }
        }
        let mut rotation = Dense::zeros(m, m);
        for (i, (row, turn)) in rows.chunks_mut(width).zip(rotation.rows()).enumerate() {
            for (j, column) in columns.iter().enumerate() {
                (row[block.start + j], turn[j]) =
                    (if j <= i { column[i] } else { 0.0 }, column[m + i]);
            }
        }
        rotation
    }
}
