//! Sieves a family of fractions `GCF[a, b]` for those that may have factorial reduction.
//!
//! With factorial reduction, two periods of the recurrence modulo a prime end in zeros. Whether they
//! do depends only on the parameters' residues, so it is tabulated as bits, and 64 fractions cost
//! one AND for each prime. Each fraction may fail at one prime.
//!
//! That test is an observation and not a theorem, and a survivor is only a candidate. `docs/sieve.md`
//! has the method and its measured miss rate. Everything here is machine integers, with no I/O.

mod family;
mod finer;
mod kernel;
mod modular;
mod plan;
mod tables;
mod tiles;
mod tuning;

pub use family::{Error, Family, Fraction, Parameter, Term};
pub use kernel::{Sieve, Sifted, Vectors};
pub use modular::{Field, passes_further_primes};
pub use plan::Plan;
pub use tiles::{TILE_SECONDS, Tiles};
