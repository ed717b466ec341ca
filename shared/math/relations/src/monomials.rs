//! The monomials of a degree and an order.

use ramanujan_numbers::{Ball, Bits};
use rug::Float;
use rug::float::Round;
use rug::ops::{AddAssignRound, MulAssignRound, Pow};

/// Bits added to the working precision of a product, so that rounding is lost in its error.
const GUARD_BITS: u32 = 48;

/// The paper's two measures of a polynomial.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Shape {
    /// The largest sum of the exponents of one monomial.
    pub degree: u32,
    /// The largest single exponent.
    pub order: u32,
}

impl Shape {
    /// Whether neither the degree nor the order is higher than that of `within`.
    pub fn fits(self, within: Self) -> bool {
        self.degree <= within.degree && self.order <= within.order
    }

    /// The number of monomials in `size` constants, 1 included. Counts above a million, which no
    /// search could use, are given as `u64::MAX`.
    pub fn monomial_count(self, size: usize) -> u64 {
        const COUNTED: u64 = 1 << 20;
        let order = self.order.min(self.degree) as usize;
        let degree = (self.degree as usize).min(order.saturating_mul(size));
        if degree.max(size) as u64 > COUNTED {
            return u64::MAX;
        }
        let mut by_degree = vec![0_u64; degree + 1];
        by_degree[0] = 1;
        for _ in 0..size {
            // Multiply by (1 - t^(order + 1)) / (1 - t).
            for d in 1..=degree {
                by_degree[d] += by_degree[d - 1];
            }
            for d in (order + 1..=degree).rev() {
                by_degree[d] -= by_degree[d - order - 1];
            }
            if by_degree.iter().sum::<u64>() > COUNTED {
                return u64::MAX;
            }
        }
        by_degree.iter().sum()
    }

    pub(crate) fn of(exponents: &[u32]) -> Self {
        Self { degree: exponents.iter().sum(), order: exponents.iter().copied().max().unwrap_or(0) }
    }

    /// The exponents of each monomial, in ascending [`rank`]. Witnesses are in this order.
    pub(crate) fn monomials(self, size: usize) -> Vec<Vec<u32>> {
        let mut monomials = vec![Vec::new()];
        for _ in 0..size {
            monomials = monomials
                .iter()
                .flat_map(|head: &Vec<u32>| {
                    let room = self.degree - head.iter().sum::<u32>();
                    (0..=room.min(self.order)).map(|last| [head.as_slice(), &[last]].concat())
                })
                .collect();
        }
        monomials.sort_by(|a, b| rank(a).cmp(&rank(b)));
        monomials
    }
}

/// The order of monomials: by degree, then lexicographically by exponents.
pub(crate) fn rank(exponents: &[u32]) -> (u32, &[u32]) {
    (exponents.iter().sum(), exponents)
}

/// The value of each monomial at `values`, none of which may be zero.
pub(crate) fn evaluate(monomials: &[Vec<u32>], values: &[Ball], precision: Bits) -> Vec<Ball> {
    let working = precision.0 + GUARD_BITS;
    let relative: Vec<Float> = values.iter().map(relative_error).collect();
    let monomial = |exponents: &Vec<u32>| {
        let mut mid = Float::with_val(working, 1);
        for (value, &k) in values.iter().zip(exponents) {
            match k {
                0 => {}
                1 => mid *= value.mid(),
                _ => mid *= Float::with_val(working, value.mid().pow(k)),
            }
        }
        let mut error = first_order_error(exponents, &relative);
        error.add_assign_round(Float::with_val(32, 1) >> (working - 8), Round::Up);
        // (1 + a)(1 + b)... - 1 <= exp(a + b + ...) - 1, which is below s + s^2 for s < 1.
        if error < 1 {
            error.add_assign_round(error.clone().square(), Round::Up);
        } else {
            error.exp_m1_round(Round::Up);
        }
        error.mul_assign_round(&*mid.as_abs(), Round::Up);
        Ball::new(mid, &error)
    };
    monomials.iter().map(monomial).collect()
}

pub(crate) fn relative_error(value: &Ball) -> Float {
    Float::with_val_round(32, value.rad() / &*value.mid().as_abs(), Round::Up).0
}

/// The relative error of a monomial, to first order.
pub(crate) fn first_order_error(exponents: &[u32], relative: &[Float]) -> Float {
    let mut sum = Float::new(32);
    for (error, &k) in relative.iter().zip(exponents).filter(|(_, k)| **k > 0) {
        sum.add_assign_round(Float::with_val_round(32, error * k, Round::Up).0, Round::Up);
    }
    sum
}
