//! The size of the hypergraph, and the queues before it.

use super::{ClaimId, ClaimState, RelationState};
use crate::{Reader, Result};

/// How many set-aside claims a status lists.
const LISTED: u32 = 20;

record! {
    /// A claim that a stage failed on.
    #[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
    pub struct SetAsideClaim {
        /// The claim.
        pub id: ClaimId,
        /// What went wrong.
        pub reason: String,
    }
}

/// Counts of relations and claims.
#[derive(Debug, Clone, Default, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
pub struct GraphStatus {
    /// The edges of the hypergraph.
    pub relations: u64,
    /// Confirmed relations that follow from the edges.
    pub implied: u64,
    /// Relations that failed at a higher precision.
    pub retracted: u64,
    /// Claims that wait for the validator.
    pub claims_to_validate: u64,
    /// Claims that wait for the assimilator.
    pub claims_to_assimilate: u64,
    /// Claims that wait for more digits.
    pub claims_unconfirmed: u64,
    /// Claims that are false.
    pub claims_refuted: u64,
    /// Claims that a stage failed on.
    pub claims_set_aside: u64,
    /// The latest of those.
    pub set_aside: Vec<SetAsideClaim>,
}

impl Reader {
    /// Whether a claim waits for the validator or the assimilator, as of one moment.
    pub async fn has_waiting_claims(&mut self) -> Result<bool> {
        let sql = "SELECT id FROM claims WHERE state IN ('pending', 'confirmed') LIMIT 1";
        Ok(self.optional::<ClaimId>(sql, args![]).await?.is_some())
    }

    /// Counts the relations and the claims.
    pub async fn graph_status(&mut self) -> Result<GraphStatus> {
        let mut status = GraphStatus::default();
        for (state, count) in
            self.all("SELECT state, COUNT(*) FROM relations GROUP BY state", args![]).await?
        {
            match state {
                RelationState::Stored => status.relations = count,
                RelationState::Implied => status.implied = count,
                RelationState::Retracted => status.retracted = count,
            }
        }
        let sql = "SELECT state, COUNT(*) FROM claims
                   WHERE state IN ('pending', 'confirmed', 'unconfirmed', 'refuted', 'set aside') GROUP BY state";
        for (state, count) in self.all(sql, args![]).await? {
            match state {
                ClaimState::Pending => status.claims_to_validate = count,
                ClaimState::Confirmed => status.claims_to_assimilate = count,
                ClaimState::Unconfirmed => status.claims_unconfirmed = count,
                ClaimState::Refuted => status.claims_refuted = count,
                ClaimState::SetAside => status.claims_set_aside = count,
                ClaimState::Assimilated | ClaimState::Reduced => {}
            }
        }
        let sql = "SELECT id, COALESCE(note, '') FROM claims WHERE state = 'set aside' ORDER BY id DESC LIMIT $1";
        status.set_aside = self.all(sql, args![LISTED]).await?;
        Ok(status)
    }
}
