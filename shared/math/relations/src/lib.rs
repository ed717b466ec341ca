//! Polynomial relations between constants, and the search for them.
//!
//! A relation is an integer [`Polynomial`] that vanishes at some constants, as far as their digits
//! tell. [`find_relations`] gives the minimal relations of one tuple, and a [`Searcher`] those of
//! every tuple in a range of a [`Space`]. A [`Statement`] ties a polynomial to the constants' texts
//! and gives it a permanent id. All that is found is numerical evidence, not proof.

mod criteria;
mod equation;
mod error;
mod limits;
mod minimal;
mod monomials;
mod polynomial;
mod released;
mod searcher;
mod space;
mod statement;

pub use criteria::{Criteria, tuple_seconds};
pub use error::Error;
pub use minimal::{Finding, Relation, find_relations};
pub use monomials::Shape;
pub use polynomial::{Polynomial, Term};
pub use ramanujan_pslq::{Algorithm, Evidence, Isa, Outcome};
pub use searcher::{Report, Searcher};
pub use space::{Factor, Space};
pub use statement::{RelationId, RelationJson, Statement, TermJson};
