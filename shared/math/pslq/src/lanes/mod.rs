//! Two-level multipair PSLQ with one tuple in each SIMD lane.
//!
//! Nearly every tuple of a search has no relation. The lanes prove that, up to the norm that
//! [`crate::reach()`] gives, and leave the few other tuples to [`crate::find`].

mod exact;
mod group;
mod limbs;
mod plan;
mod sweep;
mod table;
mod vector;

use pulp::{Simd, WithSimd};
use ramanujan_numbers::{Ball, Bits};

use self::group::Group;
use self::plan::Plan;
use self::sweep::Inner;
use self::table::Table;
use self::vector::Vector;
use crate::Isa;

/// Rules out relations on many vectors at once. Each vector is the monomials of a tuple of values.
#[derive(Debug)]
pub struct Screen {
    plan: Plan,
    table: Table,
    isa: Isa,
}

impl Screen {
    /// Prepares for tuples of `values`. Each of the `monomials` has an exponent for each member of
    /// a tuple, and comes after the monomial that lacks its last factor.
    ///
    /// Returns `None` if lanes cannot serve so many monomials, or this precision.
    pub fn new(
        values: &[Ball],
        monomials: &[Vec<u32>],
        precision: Bits,
        min_roi: f64,
        isa: Isa,
    ) -> Option<Self> {
        let plan = Plan::new(monomials.len(), monomials.first()?.len(), precision, min_roi)?;
        let table = Table::new(values, monomials, precision, plan.limbs)?;
        Some(Self { plan, table, isa })
    }

    /// Whether lanes serve this many monomials at this precision.
    pub fn serves(length: usize, precision: Bits) -> bool {
        Plan::serves(length, precision)
    }

    /// Sets `cleared[i]` if tuple `i` has no relation within reach. `tuples` holds the members of
    /// one tuple after another, as indexes of values.
    ///
    /// Unless `witnesses` is empty, it takes [`crate::witness_len`] bytes for each tuple; those of
    /// a tuple that is not cleared mean nothing.
    ///
    /// # Panics
    /// If the lengths disagree, or an index is out of range.
    pub fn run(&self, tuples: &[u32], cleared: &mut [bool], witnesses: &mut [u8]) {
        self.trace(tuples, cleared, witnesses);
    }

    /// As [`Self::run`], and returns the *trace*: a sum over the last bits of each cleared tuple's
    /// certificate. Only the same arithmetic on the same tuples, in the same groups, gives it.
    pub fn trace(&self, tuples: &[u32], cleared: &mut [bool], witnesses: &mut [u8]) -> u64 {
        let witness_len = crate::witness_len(self.plan.length, self.plan.precision);
        assert_eq!(tuples.len(), cleared.len() * self.table.size);
        assert!(witnesses.is_empty() || witnesses.len() == cleared.len() * witness_len);
        let job = Job { screen: self, tuples, cleared, witnesses };
        // Common small sizes have their loops unrolled and their matrices in registers.
        match self.plan.length {
            _ if self.isa.is_imitated() => self.isa.imitate(Imitated(job)),
            4 => self.isa.natively(Fixed::<4, 16>(job)),
            8 => self.isa.natively(Fixed::<8, 64>(job)),
            _ => self.isa.natively(job),
        }
    }
}

struct Job<'a> {
    screen: &'a Screen,
    tuples: &'a [u32],
    cleared: &'a mut [bool],
    witnesses: &'a mut [u8],
}

impl Job<'_> {
    #[inline(always)]
    fn run_any<S: Simd, const N: usize>(self, simd: S) -> u64 {
        let m = self.screen.plan.length;
        let zero = Vector::<S, N>::new(simd, 0.0);
        let (mu, d, u) = (&mut vec![zero; m * m], &mut vec![zero; m], &mut vec![zero; m * m]);
        self.run(Inner { m, mu, d, u })
    }

    #[inline(always)]
    fn run<S: Simd, const N: usize>(self, mut inner: Inner<S, N>) -> u64 {
        let lanes = Vector::<S, N>::LANES;
        let mut group = Group::new(inner.d[0], self.screen);
        let witness_len = self.witnesses.len() / self.cleared.len().max(1);
        let mut witnesses = self.witnesses.chunks_mut((lanes * witness_len).max(1));
        let mut trace = 0_u64;
        for (tuples, cleared) in
            self.tuples.chunks(lanes * self.screen.table.size).zip(self.cleared.chunks_mut(lanes))
        {
            let witnesses = witnesses.next().unwrap_or_default();
            trace = trace.wrapping_add(group.screen(&mut inner, tuples, cleared, witnesses));
        }
        trace
    }
}

impl WithSimd for Job<'_> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u64 {
        if const { is_doubled::<S>(usize::MAX) } {
            self.run_any::<S, 2>(simd)
        } else {
            self.run_any::<S, 1>(simd)
        }
    }
}

/// A job of `M` monomials.
struct Fixed<'a, const M: usize, const SQUARE: usize>(Job<'a>);

impl<const M: usize, const SQUARE: usize> Fixed<'_, M, SQUARE> {
    #[inline(always)]
    fn run<S: Simd, const N: usize>(self, simd: S) -> u64 {
        let zero = Vector::<S, N>::new(simd, 0.0);
        let (mu, d, u) = (&mut [zero; SQUARE], &mut [zero; M], &mut [zero; SQUARE]);
        self.0.run(Inner { m: M, mu, d, u })
    }
}

impl<const M: usize, const SQUARE: usize> WithSimd for Fixed<'_, M, SQUARE> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u64 {
        if const { is_doubled::<S>(M) } { self.run::<S, 2>(simd) } else { self.run::<S, 1>(simd) }
    }
}

/// A job in another processor's groups. It runs seldom, so no size has code of its own.
struct Imitated<'a>(Job<'a>);

impl WithSimd for Imitated<'_> {
    type Output = u64;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> u64 {
        if const { is_doubled::<S>(4) } && self.0.screen.plan.length == 4 {
            self.0.run_any::<S, 2>(simd)
        } else {
            self.0.run_any::<S, 1>(simd)
        }
    }
}

/// Whether two vectors run side by side. The compiler pairs portable code's doubles into whatever
/// vectors the baseline has, and a small sweep on narrow vectors would wait for its divisions.
const fn is_doubled<S: Simd>(monomials: usize) -> bool {
    let lanes = Vector::<S, 1>::LANES;
    lanes == 1 || (monomials == 4 && lanes < 8)
}
