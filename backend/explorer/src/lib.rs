//! Decides what to try next on each find, and tries it.
//!
//! | A find | Gets |
//! | --- | --- |
//! | A hit of the sieve | Links to other fractions, and then batches of PSLQ: [`follow_hits`] |
//! | A relation | A proof or a reduction, and then a general formula: [`prove_relations`] |
//! | A constant | Its delta and then `identify`, when nothing else waits: [`use_idle_time`] |
//!
//! What it finds is a claim like any other, which the validator judges. It holds no lock while it computes.
#![doc(hidden)]

mod deltas;
mod families;
mod identify;
mod idle;
mod links;
mod pairing;
mod proofs;

pub use idle::use_idle_time;
pub use links::link_fractions;
pub use proofs::keep_proof;
use ramanujan_stage::{exhaust, repeat};
use ramanujan_store::{Result, Store, Time};
use tokio_util::sync::CancellationToken;

/// Sorts the sieve's new hits into classes, and returns how many there were.
pub async fn link_hits(store: &Store) -> Result<u64> {
    let hits = store.read().await?.hits_to_link(Time(0)).await?;
    link_fractions(store, &hits, |_| ()).await.map(|_| hits.len())
}

/// Has PSLQ search the sieve's hits until `stop` is cancelled. If it `links_first`, only one hit of each
/// class is searched.
pub async fn follow_hits(store: Store, stop: CancellationToken, links_first: bool) {
    let pass = async || {
        let linked = if links_first { link_hits(&store).await } else { Ok(0) };
        // Without links, or while they fail, no hit waits for them.
        let since = if links_first && linked.is_ok() { Time(0) } else { Time(i64::MAX) };
        pairing::pass(&store, since).await.and(linked)
    };
    repeat("links and pairing", &store, &stop, pass).await;
}

/// Proves relations as they come, on one core, until `stop` is cancelled.
pub async fn prove_relations(store: Store, stop: CancellationToken) {
    let pass = async || match proofs::pass(&store).await? {
        // A search may yet add the members that a family lacks.
        0 if !store.read().await?.is_searching().await? => families::pass(&store).await,
        count => Ok(count),
    };
    repeat("prover", &store, &stop, pass).await;
}

/// Tries every relation that this release's prover has not tried, and returns how many there were.
pub async fn prove_all(store: &Store) -> Result<u64> {
    let count = exhaust(|| proofs::pass(store)).await?;
    exhaust(|| families::pass(store)).await.map(|_| count)
}
