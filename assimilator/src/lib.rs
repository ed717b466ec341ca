//! Commits confirmed claims to the hypergraph.
//!
//! After every transaction:
//! - each member of a class has one *tie*, a Moebius relation to the class's representative;
//! - every other edge is on representatives only;
//! - each relation on record was checked on its constants' values.
//!
//! An edge is not kept where simpler ones are found to imply it. The search for such a derivation
//! is bounded, so a redundant edge may stay, but no relation is dropped without one.

mod placement;
mod published;
#[cfg(feature = "released")]
mod released;
mod representative;
mod stage;

use std::collections::BTreeSet;

use ramanujan_library::interest;
use ramanujan_stage::{exhaust, repeat};
use ramanujan_store::graph::{RelationNumber, RelationState};
use ramanujan_store::{Result, Store};
#[cfg(feature = "released")]
pub use released::*;
pub use stage::assimilate_claims;
use tokio_util::sync::CancellationToken;

/// Commits claims as they are confirmed, until `stop` is cancelled.
pub async fn run(store: Store, stop: CancellationToken) {
    repeat("assimilator", &store, &stop, || stage::pass(&store)).await;
}

/// Commits every confirmed claim that waits, and returns how many there were.
pub async fn drain(store: &Store) -> Result<u64> {
    exhaust(|| stage::pass(store)).await
}

/// Scores and ranks every edge afresh, by this release's weights. Returns how many there are.
pub async fn rank_all(store: &Store) -> Result<u64> {
    const PAGE: u32 = 1000;
    let (mut after, mut kins, mut count) = (RelationNumber(0), BTreeSet::new(), 0);
    loop {
        let edges = store.read().await?.relations(RelationState::Stored, after, PAGE).await?;
        let Some(last) = edges.last() else { break };
        after = last.number;
        let merits: Vec<_> = edges.iter().map(|edge| interest::merit(edge.statement())).collect();
        let mut tx = store.write_library().await?;
        for (edge, merit) in edges.iter().zip(merits) {
            kins.insert(merit.kin);
            tx.set_merit(edge.number, merit).await?;
        }
        tx.commit().await?;
        count += edges.len() as u64;
    }
    for some in Vec::from_iter(kins).chunks(PAGE as usize) {
        let mut tx = store.write_library().await?;
        interest::rank(&mut tx, some.iter().copied().collect()).await?;
        tx.commit().await?;
    }
    Ok(count)
}
