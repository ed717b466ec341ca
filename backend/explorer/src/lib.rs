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

/// Has PSLQ search the sieve's hits until `stop` is cancelled. With `links`, the prover sorts them into
/// classes first, so that only one of each is searched.
pub async fn follow_hits(store: Store, stop: CancellationToken, links: bool) {
    let pass = async || {
        let hits = match links {
            true => store.read().await?.hits_to_link(Time(0)).await?,
            false => Default::default(),
        };
        link_fractions(&store, &hits, |_| ()).await?;
        pairing::pass(&store).await.map(|()| hits.len())
    };
    repeat("pairing", &store, &stop, pass).await;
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
