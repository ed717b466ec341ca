//! Classes of constants, and the relations that follow from stored ones.
//!
//! Constants joined by [`Moebius`] relations form a class. The hypergraph stores one *tie* from
//! each member to the class's representative, and every other edge on representatives only. A
//! [`Subgraph`] is a part of it in memory, and derives what that part implies.
//!
//! A derivation is exact algebra on the stored polynomials, so an implied relation is as true as
//! its sources. Values only serve to see that what is divided by is not zero. Failing to derive a
//! relation does not show that it is independent of the stored ones.

mod chain;
mod moebius;
#[doc(hidden)]
pub mod notation;
mod subgraph;
#[cfg(test)]
mod tests;
mod variables;

pub use moebius::Moebius;
pub use subgraph::{Rewritten, Subgraph, complexity, eliminate};
