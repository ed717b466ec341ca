//! Numbered tuples. The numbering is part of the wire protocol.

use std::ops::Range;

use crate::Error;
use crate::limits::MAX_SIZE;

/// All the subsets of one size of a run of values.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Factor {
    /// Indexes into the table of values.
    pub values: Range<u32>,
    /// The size of a subset.
    pub choose: u32,
}

/// A product of factors. Its tuples are numbered in lexicographic order, so the last factor
/// changes fastest, and within a factor the indexes ascend.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Space {
    factors: Vec<Factor>,
    /// The number of subsets in each factor.
    counts: Vec<u64>,
    len: u64,
}

impl Space {
    /// The product of `factors`, whose runs must not overlap.
    pub fn new(factors: Vec<Factor>) -> Result<Self, Error> {
        let size = factors.iter().map(|f| f.choose as usize).sum();
        if !(1..=MAX_SIZE).contains(&size) {
            return Err(Error::Size(size));
        }
        for (at, Factor { values, choose }) in factors.iter().enumerate() {
            let overlaps =
                |f: &Factor| f.values.start.max(values.start) < f.values.end.min(values.end);
            if *choose == 0 || values.start > values.end || factors[..at].iter().any(overlaps) {
                return Err(Error::Factors);
            }
        }
        let counts: Vec<u64> =
            factors.iter().map(|f| binomial(f.values.len() as u32, f.choose)).collect();
        let len = counts.iter().fold(1_u64, |product, &count| product.saturating_mul(count));
        if len > i64::MAX as u64 {
            return Err(Error::TooManyTuples);
        }
        Ok(Self { factors, counts, len })
    }

    /// The number of tuples.
    pub fn len(&self) -> u64 {
        self.len
    }

    /// Whether there is no tuple.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The number of values in a tuple.
    pub fn size(&self) -> usize {
        self.factors.iter().map(|f| f.choose as usize).sum()
    }

    /// The factors.
    pub fn factors(&self) -> &[Factor] {
        &self.factors
    }

    /// The tuple with this number.
    ///
    /// # Panics
    /// If `number` is not below [`Self::len`].
    pub fn tuple(&self, mut number: u64) -> Vec<u32> {
        assert!(number < self.len, "tuple {number} of {}", self.len);
        let mut tuple = vec![0; self.size()];
        let mut rest = tuple.as_mut_slice();
        for (factor, &count) in self.factors.iter().zip(&self.counts).rev() {
            let (head, subset) = rest.split_at_mut(rest.len() - factor.choose as usize);
            // Counted from the end, subsets are in the combinatorial number system.
            let mut from_end = count - 1 - number % count;
            for (slot, k) in subset.iter_mut().zip((1..=factor.choose).rev()) {
                let (mut low, mut high) = (k - 1, factor.values.len() as u32);
                while high - low > 1 {
                    let middle = low + (high - low) / 2;
                    if binomial(middle, k) <= from_end {
                        low = middle;
                    } else {
                        high = middle;
                    }
                }
                from_end -= binomial(low, k);
                *slot = factor.values.end - 1 - low;
            }
            number /= count;
            rest = head;
        }
        tuple
    }

    /// Turns `tuple` into the next one; the last wraps around to the first.
    #[inline]
    pub(crate) fn advance(&self, tuple: &mut [u32]) {
        let mut rest = tuple;
        for factor in self.factors.iter().rev() {
            let k = factor.choose as usize;
            let (head, subset) = rest.split_at_mut(rest.len() - k);
            let movable = (0..k).rfind(|&i| subset[i] + ((k - i) as u32) < factor.values.end);
            let (from, first) = movable.map_or((0, factor.values.start), |i| (i, subset[i] + 1));
            for (slot, value) in subset[from..].iter_mut().zip(first..factor.values.end) {
                *slot = value;
            }
            if movable.is_some() {
                return;
            }
            rest = head;
        }
    }
}

/// `n` choose `k`, or `u64::MAX` if that is larger.
fn binomial(n: u32, k: u32) -> u64 {
    if k > n {
        return 0;
    }
    let mut product = 1_u128;
    for i in 0..k.min(n - k) {
        product = product * u128::from(n - i) / u128::from(i + 1);
        if product > u128::from(u64::MAX) {
            return u64::MAX;
        }
    }
    product as u64
}
