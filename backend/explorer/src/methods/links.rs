//! Sorting fractions into classes of linked ones, so that a batch need search only one of each.

use std::collections::BTreeMap;

use ramanujan_constants::{CTransform, Constant};
use ramanujan_hypergraph::Moebius;
use ramanujan_library::interest::hash;
use ramanujan_prover::{Classes, invariants};
use ramanujan_relations::Statement;
use ramanujan_stage::compute;
use ramanujan_store::{ConstantId, ConstantSet, Finds, Method, Result, Store, Time};

use super::current;

/// The most fractions in one transaction.
const PAGE: usize = 5000;
const FINDS_A_PASS: u32 = 256;
/// The most classes with the same invariants that a fraction is compared with. Missing a link
/// only leaves it to PSLQ.
const CLASSES: usize = 100;

type Fraction = (ConstantId, CTransform);

/// The fractions that share their invariants: the firsts of the known classes, and the new ones.
struct Group {
    invariants: i64,
    firsts: Vec<(ConstantId, String)>,
    new: Vec<Fraction>,
}

fn fraction(key: &str) -> Option<CTransform> {
    Constant::parse(key).ok()?.as_fraction().cloned()
}

/// For each new fraction, the first of its class and the relation between the two.
fn sort(group: &Group) -> Vec<Option<(ConstantId, Statement)>> {
    let (mut classes, mut count) = (Classes::default(), group.firsts.len());
    for (id, key) in &group.firsts {
        fraction(key).iter().for_each(|first| classes.add((*id, key.clone()), first));
    }
    let link = |(id, fraction): &Fraction| {
        let Some(((first, key), map)) = classes.find(fraction) else {
            if count < 2 * CLASSES && group.new.len() > 1 {
                classes.add((*id, fraction.to_string()), fraction);
                count += 1;
            }
            return None;
        };
        Some((*first, Moebius::of(map)?.statement(&fraction.to_string(), key)))
    };
    group.new.iter().map(link).collect()
}

/// Sorts these fractions, and returns how many are linked to another. Each link also becomes a
/// claim, so that the hypergraph gets it. `progress` is told how many more have been sorted.
pub async fn link_fractions(
    store: &Store,
    set: &ConstantSet,
    progress: impl Fn(u64),
) -> Result<u64> {
    let ids: Vec<_> = set.iter().map(ConstantId::from_index).collect();
    let mut linked = 0;
    for page in ids.chunks(PAGE) {
        let mut keys = Vec::from_iter(store.read().await?.keys(page).await?);
        keys.sort();
        let kind = |(_, key): &(ConstantId, String)| {
            fraction(key).and_then(|fraction| Some((hash(&[invariants(&fraction)?]), fraction)))
        };
        let (mut by_invariants, mut rows) = (BTreeMap::<i64, Vec<Fraction>>::new(), Vec::new());
        for ((id, _), outcome) in compute(keys, kind).await? {
            match outcome.ok().flatten() {
                Some((invariants, fraction)) => {
                    by_invariants.entry(invariants).or_default().push((id, fraction))
                }
                None => rows.push((id, 0, id)),
            }
        }
        let mut groups = Vec::new();
        for (invariants, new) in by_invariants {
            let firsts = store.read().await?.firsts_of_classes(invariants, CLASSES as u32).await?;
            groups.push(Group { invariants, firsts, new });
        }
        let mut statements = Vec::new();
        for (group, links) in compute(groups, sort).await? {
            let links = links.unwrap_or_default().into_iter().chain(std::iter::repeat(None));
            for (&(id, _), link) in group.new.iter().zip(links) {
                rows.push((id, group.invariants, link.as_ref().map_or(id, |link| link.0)));
                statements.extend(link.map(|link| link.1));
            }
        }
        let mut tx = store.write_library().await?;
        for (id, invariants, first) in rows {
            tx.add_link(id, invariants, first).await?;
        }
        tx.add_own_claims(&statements, Time::now()).await?;
        tx.commit().await?;
        linked += statements.len() as u64;
        progress(page.len() as u64);
    }
    Ok(linked)
}

/// Sorts some new finds, and returns how many there were. Only the first of a class goes on to the other methods.
pub(crate) async fn pass(store: &Store) -> Result<u64> {
    let (method, mut reader) = (current(Method::Links), store.read().await?);
    let due = reader.due_for(method, &[], Finds::All, FINDS_A_PASS).await?;
    if due.is_empty() {
        return Ok(0);
    }
    let unlinked = reader.unlinked(&due).await?;
    drop(reader);
    link_fractions(store, &unlinked, |_| ()).await?;
    let mut tx = store.write_library().await?;
    tx.defer_to_firsts(&due).await?;
    tx.record_attempts(method, &due, None).await?;
    tx.commit().await.map(|()| due.len() as u64)
}
