//! The demo, and the upkeep of the hypergraph.

pub(crate) mod demo;
pub(crate) mod refine;
pub(crate) mod relations;
pub(crate) mod submit;
