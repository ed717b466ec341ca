//! These are inside the crate, so that small units can be cut up the way that huge ones are.

mod convert;
mod job;
mod layout;
mod marks;
mod proof;
mod throttle;

use ramanujan_numbers::{Ball, Bits};
use ramanujan_protocol::{Block, Factor, Unit, UnitId};
use rug::Float;
use rug::rand::RandState;

use crate::to_value;

const PRECISION: u32 = 166;

/// Random numbers between 1 and 2.
fn noise(seed: u64, count: usize) -> Vec<Float> {
    let mut random = RandState::new();
    random.seed(&seed.into());
    (0..count).map(|_| Float::with_val(1000, Float::random_bits(&mut random)) + 1).collect()
}

/// `(2x + 1) / (x + 3)`, so that `xy - 2x + 3y - 1 = 0`.
fn partner(x: &Float) -> Float {
    (x.clone() * 2 + 1) / (x.clone() + 3)
}

/// All the subsets of `size` numbers, at order 1.
fn unit_of(numbers: &[Float], size: u32, precision: u32) -> Unit {
    let count = numbers.len() as u64;
    let tuples = (0..u64::from(size)).fold(1, |product, i| product * (count - i) / (i + 1));
    let value = |x: &Float| to_value(&Ball::exact(x.clone()), Bits(precision)).unwrap();
    Unit {
        id: UnitId(7),
        size,
        degree: size.max(2),
        order: 1,
        precision,
        min_roi: 2.0,
        values: numbers.iter().map(value).collect(),
        known: Vec::new(),
        classes: Vec::new(),
        blocks: vec![Block {
            factors: vec![Factor { values: 0..count as u32, choose: size }],
            tuples: 0..tuples,
        }],
    }
}

/// The pairs of `count` numbers, of which only the first and the last are related.
fn planted_pairs(seed: u64, count: usize) -> Unit {
    let mut numbers = noise(seed, count);
    numbers[count - 1] = partner(&numbers[0]);
    unit_of(&numbers, 2, PRECISION)
}
