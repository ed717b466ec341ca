//! The rules of credit, standing, badges and barring. They know of a unit only its size and its cost.

mod amounts;
mod badges;
mod verdicts;

pub use amounts::{MODEL_FLOPS, for_seconds, recent};
pub use badges::{Badge, badges, badges_with_records};
pub use verdicts::{accept, accept_all, accept_with_extras, bar, hand_back, link, reject};
