//! Parametric families of continued fractions with factorial reduction.
//!
//! A family has the roots of `b` and the second coefficient of `a` linear in its parameters, the next
//! coefficient quadratic, and so on. [`fit`] finds the families through each hit from that hit alone:
//!
//! 1. `trace` expands the trace of p steps of the recurrence around the hit, modulo some primes p.
//! 2. `tangent` finds the rational directions in which that trace stays zero to the first order.
//! 3. `line` follows a direction to the higher orders, which gives a family of one parameter, or none.
//! 4. `sheet` gathers the lines into families, and `canonical` gives each its one form.
//! 5. `search` keeps those whose fresh members pass the exact test, and whose controls fail it.
//!
//! The first four steps only make guesses. The last is strong evidence, but it is no proof.
#![doc(hidden)]

mod canonical;
mod family;
mod json;
mod line;
mod linear;
mod member;
mod print;
mod search;
mod sheet;
mod tangent;
mod terms;
mod trace;

pub use family::Family;
pub use member::Member;
pub use search::fit;

/// Raised when a release can fit more.
pub const VERSION: u32 = 1;
