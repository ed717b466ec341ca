//! The queries behind the web site.
//!
//! A list walks an index in its own order, and counts its matches only a little way past the rows
//! that it returns.

mod activity;
mod batches;
mod boards;
mod constants;
mod finds;
mod listing;
mod outline;
mod recent;
mod relations;

pub use activity::{RankedVolunteer, Totals};
pub use boards::{Discoveries, Ranking};
pub use constants::{ConstantFilter, ConstantOrder};
pub use listing::{Listing, Window};
#[doc(hidden)]
pub use recent::Recent;
pub use relations::{Literature, RelationFilter, RelationKind, RelationOrder};
