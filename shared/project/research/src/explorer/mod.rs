//! What the explorer has done, as `ramanujan explore status` and the site both say it.

mod extent;
mod overview;
mod search;

pub use extent::{Complete, Extent};
pub use overview::{Backlog, Census, ClassCounts, Line, Overview, SearchCounts};
pub use search::{DescribedSearch, yield_noun};
