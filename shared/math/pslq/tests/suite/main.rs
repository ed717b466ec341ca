//! The kernels, against planted relations and the reference.

mod answers;
mod long;
mod planted;
mod witnesses;

use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{Isa, Screen};
use rug::Float;
use rug::rand::RandState;

const MIN_ROI: f64 = 2.0;

fn seeded(seed: u64) -> RandState<'static> {
    let mut random = RandState::new();
    random.seed(&seed.into());
    random
}

/// Of either sign, and from 1 to `2^(spread + 1)` in size.
fn random_number(random: &mut RandState, bits: u32, spread: u32) -> Float {
    let size =
        (Float::with_val(bits, Float::random_bits(random)) + 1_u32) << random.below(spread + 1);
    if random.below(2) == 0 { size } else { -size }
}

fn random_vector(random: &mut RandState, length: usize, precision: Bits, spread: u32) -> Vec<Ball> {
    let mut ball =
        |_| Ball::with_accuracy(random_number(random, precision.0 + 32, spread), precision);
    (0..length).map(&mut ball).collect()
}

/// Screens vectors of one length. Returns each one's witness if it is cleared, and nothing at all
/// if lanes do not serve this length and precision.
fn screen(vectors: &[Vec<Ball>], precision: Bits, isa: Isa) -> Option<Vec<Option<Vec<u8>>>> {
    let length = vectors[0].len();
    let monomials: Vec<Vec<u32>> =
        (0..length).map(|i| (0..length).map(|j| u32::from(i == j)).collect()).collect();
    let values = vectors.concat();
    let screen = Screen::new(&values, &monomials, precision, MIN_ROI, isa)?;
    let tuples: Vec<u32> = (0..values.len() as u32).collect();
    let width = ramanujan_pslq::witness_len(length, precision);
    let (mut cleared, mut witnesses) = (vec![false; vectors.len()], vec![0; vectors.len() * width]);
    screen.run(&tuples, &mut cleared, &mut witnesses);
    Some(cleared.iter().zip(witnesses.chunks(width)).map(|(c, w)| c.then(|| w.to_vec())).collect())
}
