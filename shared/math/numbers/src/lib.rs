//! Real numbers that carry their accuracy.
//!
//! A [`Ball`] always contains the number that it stands for. [`Bits`] and [`Digits`] are
//! different types, so that one is never taken for the other.

mod arithmetic;
mod ball;
mod expansion;
mod functions;
mod precision;

pub use ball::Ball;
pub use expansion::Expansion;
pub use precision::{Bits, Digits, log2_size};
