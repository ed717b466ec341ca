//! The batches in which PSLQ pairs the sieve's hits, and the limits of surveys, with the named constants and
//! with one another.

use ramanujan_store::{SIEVED, SURVEYED, Store, Time};

use super::plan::plan_batch;
use super::spec::BatchSpec;
use crate::Result;

/// What these batches are called.
pub const PAIRINGS: &str = "hits of the sieve";
/// They are small, and are what the sieve is run for.
const PRIORITY: i32 = 1000;
/// Enough for a closed form whose coefficients have a dozen digits each.
const DIGITS: u32 = 100;

/// A batch whose sets each have the constants with some tags, unless one of them has none of the project's `tags`.
pub fn pairing(sets: &[&[&str]], tags: &[(String, u64)]) -> Option<BatchSpec> {
    let set = |wanted: &&[&str]| {
        let present = wanted.iter().copied().filter(|name| tags.iter().any(|(tag, _)| tag == name));
        Some(Vec::from_iter(present).join(" or ")).filter(|set| !set.is_empty())
    };
    let (name, from) = (Some(PAIRINGS.into()), sets.iter().map(set).collect::<Option<_>>()?);
    Some(BatchSpec { name, from, digits: DIGITS, priority: PRIORITY, ..Default::default() })
}

/// For a program that has no explorer: makes the batches for the hits that wait, unless the last ones are still being handed out, or a hit
/// since `linking_since` has yet to be linked. Returns whether it made them.
///
/// A new batch leaves out what earlier ones have, so a crash halfway costs no search twice.
pub async fn pair_hits(store: &Store, linking_since: Time, now: Time) -> Result<bool> {
    let mut reader = store.read().await?;
    let Some(last) = reader.last_unpaired_hit().await? else { return Ok(false) };
    if !reader.hits_to_link(linking_since).await?.is_empty() || reader.is_cutting(PAIRINGS).await? {
        return Ok(false);
    }
    let tags = reader.tags().await?;
    drop(reader);
    let hits = &[SIEVED, SURVEYED][..];
    for spec in
        [&["named"], hits].into_iter().filter_map(|partner| pairing(&[hits, partner], &tags))
    {
        let planned = plan_batch(store, &spec).await?;
        if planned.batch.tuples > 0 {
            planned.create(store, now).await?;
        }
    }
    let mut tx = store.write().await?;
    tx.mark_hits_paired(last).await?;
    Ok(tx.commit().await.map(|()| true)?)
}
