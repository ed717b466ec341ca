//! Making batches. An admin describes one of PSLQ in the library's terms, which are resolved here.
//! Any other kind of work brings its own plan.

mod pairing;
mod plan;
mod sets;
mod spec;

pub use pairing::{PAIRINGS, pair_hits, pairing};
pub(crate) use plan::whole_plan;
pub use plan::{
    Planned, batch_constants, batch_of, create_batch, create_batch_of, create_named_batch_of,
    plan_batch, plan_batch_on,
};
pub use spec::BatchSpec;
