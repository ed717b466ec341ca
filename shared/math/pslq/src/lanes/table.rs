//! The powers of each value in limbs, and from them the monomials of a group of tuples.

use pulp::Simd;
use ramanujan_numbers::{Ball, Bits};
use rug::{Assign, Float};

use super::limbs::{self, LIMB_BITS};
use super::vector::Vector;
use crate::rows::power_of_two;

/// Monomials further apart in size than this are left to the general path.
const MAX_SPREAD: f64 = 72.0;

/// How to make one monomial.
#[derive(Debug, Clone, Copy)]
enum Recipe {
    One,
    /// A power of one member of the tuple, by its slot `member * order + exponent - 1`.
    Power(usize),
    /// An earlier monomial times a power.
    Product(usize, usize),
}

#[derive(Debug)]
pub(super) struct Table {
    /// The members of a tuple.
    pub(super) size: usize,
    /// The largest sum of exponents.
    pub(super) degree: u32,
    order: usize,
    limbs: usize,
    recipes: Vec<Recipe>,
    /// For each value and each exponent from 1, a binary exponent and then the limbs of a mantissa
    /// from 1/4 to 1/2. A float holds a limb exactly.
    powers: Vec<f32>,
    /// Of each value, up to the precision.
    accuracies: Vec<u32>,
}

impl Table {
    /// `None` unless each monomial, less its last factor, is a monomial before it.
    pub(super) fn new(
        values: &[Ball],
        monomials: &[Vec<u32>],
        precision: Bits,
        limbs: usize,
    ) -> Option<Self> {
        let order = *monomials.iter().flatten().max()? as usize;
        let recipe = |(at, exponents): (usize, &Vec<u32>)| {
            let Some(last) = exponents.iter().rposition(|&k| k > 0) else {
                return Some(Recipe::One);
            };
            let slot = last * order + exponents[last] as usize - 1;
            let mut rest = exponents.clone();
            rest[last] = 0;
            if rest.iter().all(|&k| k == 0) {
                return Some(Recipe::Power(slot));
            }
            Some(Recipe::Product(monomials[..at].iter().position(|e| *e == rest)?, slot))
        };
        let mut table = Self {
            size: monomials[0].len(),
            degree: monomials.iter().map(|e| e.iter().sum()).max()?,
            order,
            limbs,
            recipes: monomials.iter().enumerate().map(recipe).collect::<Option<_>>()?,
            powers: Vec::with_capacity(values.len() * order * (limbs + 1)),
            accuracies: Vec::with_capacity(values.len()),
        };
        let mut power = Float::new((limbs * LIMB_BITS) as u32 + 32);
        for value in values {
            let mut usable = true;
            power.assign(1);
            for _ in 0..order {
                power *= value.mid();
                usable &= table.push_power(&power);
            }
            table.accuracies.push(if usable { value.accuracy().min(precision).0 } else { 0 });
        }
        Some(table)
    }

    /// Returns false, having pushed a stand-in, if the power is zero or of an absurd size.
    fn push_power(&mut self, power: &Float) -> bool {
        let exponent = power.get_exp().filter(|e| e.unsigned_abs() < 1 << 16);
        let mut rest = exponent
            .and_then(|e| (power.clone() << ((self.limbs * LIMB_BITS) as i32 - e - 1)).to_integer())
            .unwrap_or_default();
        self.powers.push(exponent.map_or(0, |e| e + 1) as f32);
        let first = self.powers.len();
        for _ in 1..self.limbs {
            let limb = (rest.to_i32_wrapping() << (32 - LIMB_BITS)) >> (32 - LIMB_BITS);
            self.powers.push(limb as f32);
            rest -= limb;
            rest >>= LIMB_BITS as u32;
        }
        self.powers.push(rest.to_f32());
        self.powers[first..].reverse();
        exponent.is_some()
    }

    /// The accuracy of a tuple's least accurate member.
    #[inline(always)]
    pub(super) fn accuracy(&self, tuple: &[u32]) -> u32 {
        tuple.iter().map(|&i| self.accuracies[i as usize]).min().unwrap_or(0)
    }

    /// The vectors that [`Self::load`] needs as room.
    pub(super) fn room(&self) -> usize {
        self.size * self.order * (self.limbs + 1) + self.recipes.len()
    }

    /// Writes the monomials of one tuple a lane to `out`, in fixed point and below 1/2.
    #[inline(always)]
    pub(super) fn load<S: Simd, const N: usize>(
        &self,
        tuples: &[u32],
        room: &mut [Vector<S, N>],
        out: &mut [Vector<S, N>],
    ) {
        let limbs = self.limbs;
        let width = self.order * (limbs + 1);
        let zero = out[0].splat(0.0);
        let (powers, exponents) = room.split_at_mut(self.size * width);
        for (member, powers) in powers.chunks_exact_mut(width).enumerate() {
            let mut indexes = tuples[member..].iter().step_by(self.size);
            if indexes.clone().all(|&index| index == tuples[member]) {
                for (to, &from) in
                    powers.iter_mut().zip(&self.powers[tuples[member] as usize * width..])
                {
                    *to = zero.splat(from.into());
                }
                continue;
            }
            for lane in 0..Vector::<S, N>::LANES {
                let index = *indexes.next().unwrap_or(&tuples[member]) as usize;
                for (to, &from) in powers.iter_mut().zip(&self.powers[index * width..]) {
                    to.lanes_mut()[lane] = from.into();
                }
            }
        }

        for (at, recipe) in self.recipes.iter().enumerate() {
            let (done, rest) = out.split_at_mut(at * limbs);
            let monomial = &mut rest[..limbs];
            exponents[at] = match *recipe {
                Recipe::One => {
                    monomial.fill(zero);
                    monomial[0] = zero.splat(limbs::RADIX / 4.0);
                    zero.splat(2.0)
                }
                Recipe::Power(slot) => {
                    monomial.copy_from_slice(&powers[slot * (limbs + 1) + 1..][..limbs]);
                    powers[slot * (limbs + 1)]
                }
                Recipe::Product(earlier, slot) => {
                    let power = &powers[slot * (limbs + 1)..][..=limbs];
                    limbs::multiply(&done[earlier * limbs..][..limbs], &power[1..], monomial);
                    exponents[earlier] + power[0]
                }
            };
        }

        let mut top = exponents[0];
        for exponent in exponents.iter() {
            top = top.max(*exponent);
        }
        let limb_bits = zero.splat(LIMB_BITS as f64);
        for (monomial, exponent) in out.chunks_exact_mut(limbs).zip(exponents.iter()) {
            let mut left = top - *exponent;
            // A monomial of zero makes its lane fail.
            let near = left.below(zero.splat(MAX_SPREAD));
            if near.not().any() {
                left = near.select(left, zero);
                for limb in monomial.iter_mut() {
                    *limb = near.select(*limb, zero);
                }
            }
            while zero.below(left).any() {
                let step = left.min(limb_bits);
                let mut factor = limb_bits - step;
                for lane in factor.lanes_mut() {
                    *lane = power_of_two(*lane as i64);
                }
                limbs::shift_down(monomial, factor);
                left = left - step;
            }
        }
    }
}
