//! Claims, and the hypergraph that confirmed claims are committed to.

mod answers;
mod changes;
mod claims;
mod classes;
mod content;
mod draft;
mod identification;
mod interest;
mod proofs;
mod relations;
mod status;
mod stored;

pub use answers::{Consequence, Standing};
pub use changes::NewRelation;
pub use claims::{Claim, ClaimId, ClaimState, NewClaim, Verdict};
pub use classes::Class;
pub use content::{Content, Origin, Provenance};
pub use draft::{Applied, Draft, Plan};
pub use interest::{Merit, Ranked};
pub(crate) use proofs::STATE;
pub use proofs::{Explanation, Explanations, Finding, ProofState};
pub use status::{GraphStatus, SetAsideClaim};
pub(crate) use stored::Overlay;
pub use stored::{
    Event, HistoryEntry, RelationNumber, RelationState, RelationStatus, StoredRelation,
};
