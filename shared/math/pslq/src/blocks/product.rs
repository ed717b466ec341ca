//! Products of matrices of doubles.
//!
//! Each entry is one chain of multiply-adds in a fixed order, whatever the tiles and the threads.
//! A trace needs that, and no library of linear algebra promises it.

use std::ops::Range;

use pulp::{Simd, WithSimd};

use super::crew::Crew;
use crate::Isa;
use crate::rows::{self, padded};

/// Sums of integers below this are exact in doubles.
pub(super) const EXACT: f64 = (1u64 << 53) as f64;
/// The leading bits of an entry leave 20 bits for what multiplies it.
const LEADING: f64 = (1u64 << 32) as f64;
/// The rows of a tile, whose sums stay in registers.
const TILE_ROWS: usize = 4;
/// Fewer multiply-adds than this are not worth handing to another thread.
const SHARED_WORK: usize = 100_000;

/// A matrix in one piece. Its width is padded to whole vectors.
#[derive(Clone)]
pub(super) struct Dense {
    pub(super) width: usize,
    pub(super) entries: Vec<f64>,
}

impl Dense {
    pub(super) fn zeros(rows: usize, columns: usize) -> Self {
        // With an odd number of cache lines in a row, a column falls in all sets of the cache.
        let width = padded(columns) | padded(1);
        Self { width, entries: vec![0.0; rows * width] }
    }

    pub(super) fn identity(size: usize) -> Self {
        let mut matrix = Self::zeros(size, size);
        matrix.entries.iter_mut().step_by(matrix.width + 1).for_each(|entry| *entry = 1.0);
        matrix
    }

    pub(super) fn view(&self) -> View<'_> {
        View::of(&self.entries, self.width)
    }

    pub(super) fn rows(&mut self) -> impl Iterator<Item = &mut [f64]> {
        self.entries.chunks_mut(self.width)
    }
}

/// Some rows of a matrix, from one of its columns on.
#[derive(Clone, Copy)]
pub(super) struct View<'a> {
    entries: &'a [f64],
    width: usize,
    first: usize,
}

impl<'a> View<'a> {
    pub(super) fn of(entries: &'a [f64], width: usize) -> Self {
        Self { entries, width, first: 0 }
    }

    pub(super) fn after(self, first: usize) -> Self {
        Self { first, ..self }
    }

    pub(super) fn only(self, rows: &Range<usize>) -> Self {
        Self { entries: &self.entries[rows.start * self.width..rows.end * self.width], ..self }
    }

    #[inline(always)]
    pub(super) fn len(self) -> usize {
        self.entries.len() / self.width
    }

    #[inline(always)]
    pub(super) fn row(self, i: usize) -> &'a [f64] {
        &self.entries[i * self.width + self.first..(i + 1) * self.width]
    }
}

/// Adds `a * b` to `out`, which is as wide as `b`. Zeros that end the rows of `a` or begin the
/// columns of `b` cost nothing.
pub(super) fn add_product(crew: &Crew, out: &mut [f64], a: View, b: View) {
    let shares = (out.len() * b.len() / SHARED_WORK).min(2 * crew.size());
    if shares < 2 || crew.size() == 1 {
        return crew.isa.dispatch(Product { out, a, b });
    }
    let rows = a.len().div_ceil(shares).next_multiple_of(TILE_ROWS);
    let parts = out.chunks_mut(rows * b.width).zip(a.entries.chunks(rows * a.width));
    crew.map(parts, |(out, entries)| {
        crew.isa.dispatch(Product { out, a: View { entries, ..a }, b })
    });
}

pub(super) fn product(crew: &Crew, a: View, b: View) -> Dense {
    let mut entries = vec![0.0; a.len() * b.width];
    add_product(crew, &mut entries, a, b);
    Dense { width: b.width, entries }
}

/// Cuts a matrix into its leading bits and the rest. Small integers times the first part have exact
/// sums, so their product with the two has none of the errors that cancelling terms leave.
pub(super) fn cut(isa: Isa, whole: &Dense, parts: &mut [Dense; 2]) {
    isa.dispatch(Cut(whole, parts));
}

struct Cut<'a>(&'a Dense, &'a mut [Dense; 2]);

impl WithSimd for Cut<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(whole, [leading, rest]) = self;
        let rounder = rows::ROUNDER * rows::largest(simd, &whole.entries) / LEADING;
        for ((whole, leading), rest) in
            whole.entries.iter().zip(&mut leading.entries).zip(&mut rest.entries)
        {
            *leading = whole + rounder - rounder;
            *rest = whole - *leading;
        }
    }
}

/// The largest entry of each row.
pub(super) fn sizes(isa: Isa, matrix: View) -> Vec<f64> {
    isa.dispatch(Sizes(matrix))
}

struct Sizes<'a>(View<'a>);

impl WithSimd for Sizes<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Vec<f64> {
        let mut sizes = vec![0.0; self.0.len()];
        for (i, size) in sizes.iter_mut().enumerate() {
            *size = rows::largest(simd, self.0.row(i));
        }
        sizes
    }
}

/// Whether each sum in `a * b` is exact for integers, with as much again added to it.
pub(super) fn is_exact(isa: Isa, a: View, b: View) -> bool {
    isa.dispatch(IsExact(a, sizes(isa, b)))
}

struct IsExact<'a>(View<'a>, Vec<f64>);

impl WithSimd for IsExact<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        let Self(a, mut sizes) = self;
        sizes.resize(padded(sizes.len()), 0.0);
        let mut is_exact = true;
        for i in 0..a.len() {
            let mut sum = simd.splat_f64s(0.0);
            for (entry, size) in S::as_simd_f64s(a.row(i)).0.iter().zip(S::as_simd_f64s(&sizes).0) {
                sum = simd.mul_add_e_f64s(simd.abs_f64s(*entry), *size, sum);
            }
            is_exact &= simd.reduce_sum_f64s(sum) < EXACT / 2.0;
        }
        is_exact
    }
}

struct Product<'a> {
    out: &'a mut [f64],
    a: View<'a>,
    b: View<'a>,
}

impl WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let end = |i: usize| self.a.row(i)[..self.b.len()].iter().rposition(|&x| x != 0.0);
        let ends = Vec::from_iter((0..self.a.len()).map(|i| end(i).map_or(0, |last| last + 1)));
        let (vectors, mut column) = (self.b.width / S::F64_LANES, 0);
        while column < vectors {
            column += match vectors - column {
                4.. if S::REGISTER_COUNT >= 32 => self.panel::<S, 4>(simd, column, &ends),
                2.. => self.panel::<S, 2>(simd, column, &ends),
                _ => self.panel::<S, 1>(simd, column, &ends),
            };
        }
    }
}

impl Product<'_> {
    /// Works on `N` vectors of each row, and returns `N`.
    #[inline(always)]
    fn panel<S: Simd, const N: usize>(&mut self, simd: S, column: usize, ends: &[usize]) -> usize {
        let columns = column * S::F64_LANES..(column + N) * S::F64_LANES;
        let mut start = 0;
        while start < self.b.len()
            && rows::largest(simd, &self.b.row(start)[columns.clone()]) == 0.0
        {
            start += 1;
        }
        for (tile, ends) in ends.chunks(TILE_ROWS).enumerate() {
            let (row, terms) = (tile * TILE_ROWS, start..ends.iter().copied().fold(0, usize::max));
            if terms.is_empty() {
            } else if ends.len() == TILE_ROWS {
                self.tile::<S, TILE_ROWS, N>(simd, row, column, terms);
            } else {
                for row in row..row + ends.len() {
                    self.tile::<S, 1, N>(simd, row, column, terms.clone());
                }
            }
        }
        N
    }

    #[inline(always)]
    fn tile<S: Simd, const M: usize, const N: usize>(
        &mut self,
        simd: S,
        row: usize,
        column: usize,
        terms: Range<usize>,
    ) {
        let vectors = self.b.width / S::F64_LANES;
        let out = &mut S::as_mut_simd_f64s(self.out).0[row * vectors + column..];
        let (mut a, mut sums) = ([&[][..]; M], [[simd.splat_f64s(0.0); N]; M]);
        for i in 0..M {
            a[i] = &self.a.row(row + i)[terms.start..][..terms.len()];
            sums[i].copy_from_slice(&out[i * vectors..][..N]);
        }
        let b = S::as_simd_f64s(self.b.entries).0[terms.start * vectors..].chunks_exact(vectors);
        for (k, b) in (0..terms.len()).zip(b) {
            let b = &b[column..][..N];
            for i in 0..M {
                let factor = simd.splat_f64s(a[i][k]);
                for j in 0..N {
                    sums[i][j] = simd.mul_add_e_f64s(factor, b[j], sums[i][j]);
                }
            }
        }
        for i in 0..M {
            out[i * vectors..][..N].copy_from_slice(&sums[i]);
        }
    }
}
