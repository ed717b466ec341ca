//! Integer relations on vectors of real numbers.
//!
//! [`find`] solves one vector. It returns a relation only if that vanishes within the errors of
//! the inputs and reaches the cutoff for Return on Investment (RoI); this is evidence, not proof.
//! Otherwise it returns a bound below which no relation exists.
//!
//! `docs/kernel.md` describes the algorithms.

mod approximate;
mod basis;
mod blocks;
#[doc(hidden)]
pub mod chance;
mod isa;
mod lanes;
mod lll;
mod multipair;
mod options;
mod problem;
mod reach;
mod reference;
mod roi;
mod rows;
mod skew;
mod solve;
mod witness;

pub use approximate::approximate;
pub use isa::Isa;
pub use lanes::Screen;
pub use options::{Algorithm, Error, MAX_LENGTH, Options, Outcome, Progress, Solution};
pub use reach::reach;
pub use roi::{Evidence, cost, judge, judge_shared};
pub use skew::ORDINARY_SPREAD;
pub use solve::{find, find_shared};
pub use witness::{check_witness, find_witness, find_witness_with, witness_len, write_witness};
