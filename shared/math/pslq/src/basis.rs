//! The exact level of a reduction: a unimodular integer matrix, and each row's residual.

use rug::{Assign, Integer};

use crate::rows::{Matrix, power_of_two};

/// Row `i` is a candidate relation, and residual `i` its dot product with the numbers.
pub(crate) struct Basis {
    length: usize,
    entries: Vec<Integer>,
    residuals: Vec<Integer>,
    /// Room for a product, kept so that a round allocates nothing.
    spare: Vec<Integer>,
}

/// The bits of a row's longest entry.
pub(crate) fn longest(row: &[Integer]) -> u32 {
    row.iter().map(Integer::significant_bits).max().unwrap_or(0)
}

impl Basis {
    pub(crate) fn new(numbers: &[Integer]) -> Self {
        let length = numbers.len();
        Self {
            length,
            entries: (0..length * length)
                .map(|at| Integer::from(at / length == at % length))
                .collect(),
            residuals: numbers.to_vec(),
            spare: vec![Integer::new(); length],
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.length
    }

    pub(crate) fn row(&self, i: usize) -> &[Integer] {
        &self.entries[i * self.length..][..self.length]
    }

    pub(crate) fn residual(&self, i: usize) -> &Integer {
        &self.residuals[i]
    }

    /// The length of the longest entry of row `i`.
    pub(crate) fn row_bits(&self, i: usize) -> u32 {
        longest(self.row(i))
    }

    /// Writes row `i`, divided by `2^exponent`, to the start of `out`.
    pub(crate) fn approximate(&self, i: usize, exponent: i64, out: &mut [f64]) {
        for (out, entry) in out.iter_mut().zip(self.row(i)) {
            *out = scaled(entry, exponent);
        }
    }

    /// Subtracts `q` times row `j` from row `k > j`.
    pub(crate) fn subtract(&mut self, k: usize, j: usize, q: &Integer) {
        let (head, tail) = self.entries.split_at_mut(k * self.length);
        for (target, source) in tail.iter_mut().zip(&head[j * self.length..][..self.length]) {
            *target -= source * q;
        }
        let (head, tail) = self.residuals.split_at_mut(k);
        tail[0] -= &head[j] * q;
    }

    /// Multiplies from the left by `transform`, whose entries are integers below 2^52.
    pub(crate) fn apply(&mut self, transform: &Matrix) {
        let m = self.length;
        let transform: Vec<i64> =
            transform.iter().flat_map(|row| &row[..m]).map(|&u| u as i64).collect();
        apply_to_column(&transform, &mut self.residuals, 1, &mut self.spare);

        let growth = transform.iter().map(|u| u.unsigned_abs()).max().unwrap_or(0) * m as u64;
        let longest = (0..m).map(|i| self.row_bits(i)).max().unwrap_or(0);
        if longest + growth.max(1).ilog2() + 1 >= i128::BITS {
            for column in 0..m {
                apply_to_column(&transform, &mut self.entries[column..], m, &mut self.spare);
            }
            return;
        }
        // Machine integers are ten times as fast as GMP's here, and nearly always enough.
        let mut old = vec![0; m];
        for column in 0..m {
            for (old, entry) in old.iter_mut().zip(self.entries[column..].iter().step_by(m)) {
                *old = entry.to_i128_wrapping();
            }
            for (entry, row) in
                self.entries[column..].iter_mut().step_by(m).zip(transform.chunks(m))
            {
                entry.assign(row.iter().zip(&old).map(|(&u, b)| i128::from(u) * b).sum::<i128>());
            }
        }
    }
}

/// Multiplies the column made of every `stride`-th entry by `transform`.
fn apply_to_column(
    transform: &[i64],
    column: &mut [Integer],
    stride: usize,
    spare: &mut [Integer],
) {
    let m = spare.len();
    for (sum, row) in spare.iter_mut().zip(transform.chunks(m)) {
        sum.assign(0);
        for (&u, entry) in row.iter().zip(column.iter().step_by(stride)) {
            if u != 0 {
                *sum += entry * u;
            }
        }
    }
    for (entry, sum) in column.iter_mut().step_by(stride).zip(spare) {
        std::mem::swap(entry, sum);
    }
}

/// `x / 2^exponent` as a double, or zero if that is too small to matter beside 1.
pub(crate) fn scaled(x: &Integer, exponent: i64) -> f64 {
    let (mantissa, bits) = match x.to_i64() {
        Some(small) => (small as f64, 0),
        None => x.to_f64_exp(),
    };
    let shift = i64::from(bits) - exponent;
    if shift < -400 { 0.0 } else { mantissa * power_of_two(shift) }
}
