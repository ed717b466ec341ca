//! The rules of the library: which constants it admits, what it knows, and what it ranks first.
//!
//! The store hands over rows, and `ramanujan-hypergraph` does the algebra. This joins the two.

mod admit;
mod between;
mod find;
#[doc(hidden)]
pub mod interest;
mod known;
mod look_up;
mod recall;
mod standing;

pub use admit::{Admitted, starters};
pub use between::relations_between;
pub use known::known_edges;
pub use look_up::{derivation, look_up, ties_under};
#[doc(hidden)]
pub use {
    admit::lacking,
    find::{find, holding, same_fractions},
    recall::{candidates, recall},
    standing::{as_held, closed_form, standing_of},
};
