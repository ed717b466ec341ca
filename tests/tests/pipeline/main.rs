//! The whole path from a batch to the hypergraph, with honest hosts, cheats and crashes.

mod cheats;
mod crashes;
mod demo;
mod explore;
mod host;
mod hypergraph;
mod path;
mod planted;
mod sieve;
mod survey;
mod upkeep;
