//! What the explorer has done, as `ramanujan explore status` and the site both say it.

mod overview;
mod search;

pub use overview::{Backlog, Census, ClassCounts, Line, Overview, SearchCounts};
pub use search::{Complete, DescribedSearch, yield_noun};
