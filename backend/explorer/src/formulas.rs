//! Finding the general formulas that new closed forms are cases of.

use std::collections::BTreeSet;

use ramanujan_constants::Budget;
use ramanujan_library::interest::rank;
use ramanujan_store::graph::RelationNumber;
use ramanujan_store::{Result, Store};

use crate::support::aside;

/// The last relation that has been looked at.
const PROGRESS: &str = "families.after";
/// A pass takes this many new relations, and compares them with this many closed forms in all.
const NEW: i64 = 500;
const COMPARED: u32 = 3000;
const SECONDS: f64 = 60.0;

/// Returns how many relations it has moved past.
pub(crate) async fn pass(store: &Store) -> Result<u64> {
    let mut reader = store.read().await?;
    let after = reader.bookmark(PROGRESS).await?;
    let last = reader.last_relation().await?.0.min(after + NEW);
    if last <= after {
        return Ok(0);
    }
    let mut relations = reader.closed_forms_alone(RelationNumber(last), COMPARED).await?;
    drop(reader);
    relations.reverse();
    let first_new = relations.partition_point(|relation| relation.number.0 <= after);
    let families = aside(move || {
        (first_new < relations.len()).then_some(())?;
        let equations: Vec<_> =
            relations.iter().map(|relation| relation.statement().solved()).collect();
        let families =
            ramanujan_prover::general_formulas(&equations, first_new, &Budget::seconds(SECONDS));
        let numbered = families.into_iter().map(|(formula, mut members)| {
            members.sort_by(|&a, &b| relations[b].interest.total_cmp(&relations[a].interest));
            (formula.to_string(), Vec::from_iter(members.iter().map(|&at| relations[at].number)))
        });
        Some(numbered.collect::<Vec<_>>())
    });
    let families = families.await?.unwrap_or_default();
    let (mut tx, mut kins) = (store.write_library().await?, BTreeSet::new());
    for (formula, members) in families {
        kins.extend(tx.add_family(&formula, &members).await?);
    }
    rank(&mut tx, kins).await?;
    tx.set_property(PROGRESS, last.to_string().as_bytes()).await?;
    tx.commit().await?;
    Ok((last - after) as u64)
}
