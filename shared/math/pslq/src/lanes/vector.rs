//! One double for each lane, with arithmetic operators.
//!
//! A [`Vector`] is `N` machine vectors side by side. Their operations are independent, which hides
//! the latency of a division. Everything is inlined, and no closure is used, so that it is all
//! compiled for the instruction set that `S` stands for.

use std::ops::{Add, BitAnd, BitOr, Div, Mul, Sub};

use pulp::{Simd, bytemuck};

use crate::isa::compares_for_extremes;
use crate::rows::ROUNDER;

/// pulp's vectors are aligned only as a double is, and loads that straddle cache lines cost up to
/// a third of the speed. A larger alignment would double the size of AVX2's vectors.
#[derive(Clone, Copy)]
#[repr(align(32))]
pub(super) struct Vector<S: Simd, const N: usize>(S, [S::f64s; N]);

/// One truth value for each lane.
#[derive(Clone, Copy)]
pub(super) struct Mask<S: Simd, const N: usize>(S, [S::m64s; N]);

/// Builds the array `[$value; N]`, with `$i` running over its indexes.
macro_rules! each {
    ($i:ident => $value:expr) => {{
        let $i = 0;
        let mut parts = [$value; N];
        let mut $i = 1;
        while $i < N {
            parts[$i] = $value;
            $i += 1;
        }
        parts
    }};
}

macro_rules! operator {
    ($type:ident, $trait:ident, $name:ident, $method:ident) => {
        impl<S: Simd, const N: usize> $trait for $type<S, N> {
            type Output = Self;

            #[inline(always)]
            fn $name(self, other: Self) -> Self {
                Self(self.0, each!(i => self.0.$method(self.1[i], other.1[i])))
            }
        }
    };
}

operator!(Vector, Add, add, add_f64s);
operator!(Vector, Sub, sub, sub_f64s);
operator!(Vector, Mul, mul, mul_f64s);
operator!(Vector, Div, div, div_f64s);
operator!(Mask, BitAnd, bitand, and_m64s);
operator!(Mask, BitOr, bitor, or_m64s);

impl<S: Simd, const N: usize> Vector<S, N> {
    pub(super) const LANES: usize = N * size_of::<S::f64s>() / size_of::<f64>();

    #[inline(always)]
    pub(super) fn new(simd: S, x: f64) -> Self {
        Self(simd, [simd.splat_f64s(x); N])
    }

    /// `x` in every lane.
    #[inline(always)]
    pub(super) fn splat(self, x: f64) -> Self {
        Self::new(self.0, x)
    }

    #[inline(always)]
    pub(super) fn lanes(&self) -> &[f64] {
        bytemuck::cast_slice(&self.1)
    }

    #[inline(always)]
    pub(super) fn lanes_mut(&mut self) -> &mut [f64] {
        bytemuck::cast_slice_mut(&mut self.1)
    }

    /// `self + a * b`, fused where the processor can.
    #[inline(always)]
    pub(super) fn plus(self, a: Self, b: Self) -> Self {
        Self(self.0, each!(i => self.0.mul_add_e_f64s(a.1[i], b.1[i], self.1[i])))
    }

    /// `self - a * b`, fused where the processor can.
    #[inline(always)]
    pub(super) fn minus(self, a: Self, b: Self) -> Self {
        Self(self.0, each!(i => self.0.negate_mul_add_e_f64s(a.1[i], b.1[i], self.1[i])))
    }

    /// The integer nearest to `self * factor`, or some integer if that is above 2^51.
    #[inline(always)]
    pub(super) fn times_rounded(self, factor: Self) -> Self {
        self.splat(ROUNDER).plus(self, factor) - self.splat(ROUNDER)
    }

    /// The nearest integer, or some integer above 2^51.
    #[inline(always)]
    pub(super) fn rounded(self) -> Self {
        (self + self.splat(ROUNDER)) - self.splat(ROUNDER)
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        Self(self.0, each!(i => self.0.abs_f64s(self.1[i])))
    }

    #[inline(always)]
    pub(super) fn sqrt(self) -> Self {
        Self(self.0, each!(i => self.0.sqrt_f64s(self.1[i])))
    }

    #[inline(always)]
    pub(super) fn max(self, other: Self) -> Self {
        if compares_for_extremes::<S>() {
            return other.below(self).select(self, other);
        }
        Self(self.0, each!(i => self.0.max_f64s(self.1[i], other.1[i])))
    }

    #[inline(always)]
    pub(super) fn min(self, other: Self) -> Self {
        if compares_for_extremes::<S>() {
            return self.below(other).select(self, other);
        }
        Self(self.0, each!(i => self.0.min_f64s(self.1[i], other.1[i])))
    }

    /// False where either side is not a number.
    #[inline(always)]
    pub(super) fn below(self, other: Self) -> Mask<S, N> {
        Mask(self.0, each!(i => self.0.less_than_f64s(self.1[i], other.1[i])))
    }
}

impl<S: Simd, const N: usize> Mask<S, N> {
    #[inline(always)]
    pub(super) fn select(self, if_true: Vector<S, N>, if_false: Vector<S, N>) -> Vector<S, N> {
        Vector(self.0, each!(i => self.0.select_f64s(self.1[i], if_true.1[i], if_false.1[i])))
    }

    #[inline(always)]
    pub(super) fn not(self) -> Self {
        Self(self.0, each!(i => self.0.not_m64s(self.1[i])))
    }

    #[inline(always)]
    pub(super) fn any(self) -> bool {
        let mut all = self.1[0];
        for part in &self.1[1..] {
            all = self.0.or_m64s(all, *part);
        }
        self.0.first_true_m64s(all) < size_of::<S::f64s>() / size_of::<f64>()
    }
}
