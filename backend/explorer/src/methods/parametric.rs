//! Placing each hit in a parametric family, and fitting new families to the hits that are in none.

use std::collections::BTreeMap;

use ramanujan_formulas::Formula;
use ramanujan_parametric::{Family, Member, fit};
use ramanujan_store::{ConstantId, Method, NewFamily, Result, Store, Time};
use ramanujan_work::sieve::has_factorial_reduction;

use super::{InUse, current};
use crate::support::aside;

const HITS_A_PASS: u32 = 128;

type Hits = Vec<(ConstantId, Member)>;

/// Those of these constants that are hits of the sieve, and could be in a family.
async fn members(store: &Store, ids: &[ConstantId]) -> Result<Hits> {
    let member = |(id, text): &(ConstantId, String)| match &Formula::parse(text).ok()? {
        Formula::Gcf(a, b) => Some((*id, Member::of(a.numerator(), b.numerator())?)),
        _ => None,
    };
    let fractions = store.read().await?.sieved_fractions(ids).await?;
    Ok(aside(move || Some(fractions.iter().filter_map(member).collect()))
        .await?
        .unwrap_or_default())
}

/// Records which of a group's families each of these hits is in, and returns those that are in none.
async fn place(store: &Store, group: &str, hits: Hits) -> Result<Vec<Member>> {
    let mut known = store.read().await?.parametric_families(Some(group)).await?;
    // One family may lie within another.
    known.sort_by_key(|it| (std::cmp::Reverse(it.family.parameters), it.id));
    let placed = aside(move || {
        let families = Vec::from_iter(
            known.iter().filter_map(|it| Some((it.id, Family::from_json(&it.family.body)?))),
        );
        let family_of = |member| families.iter().find(|it| it.1.contains(member)).map(|it| it.0);
        let rows = Vec::from_iter(hits.iter().map(|(id, member)| (*id, family_of(member))));
        let loose = hits.iter().zip(&rows).filter(|(_, row)| row.1.is_none());
        Some((loose.map(|(hit, _)| hit.1.clone()).collect(), rows))
    });
    let (loose, rows): (_, Vec<_>) = placed.await?.unwrap_or_default();
    let mut tx = store.write().await?;
    tx.group_hits(group, &rows).await?;
    tx.judge_again(&Vec::from_iter(rows.iter().filter_map(|row| row.1.map(|_| row.0)))).await?;
    tx.commit().await.map(|()| loose)
}

/// Records the families that can be fitted to some hits of a group, and returns whether there are any.
async fn add_families(store: &Store, group: &str, mut loose: Vec<Member>) -> Result<bool> {
    let mut found = Vec::new();
    // One fit may run out of work before it has come to every hit.
    while !loose.is_empty() {
        let (given, count) = (loose.clone(), loose.len());
        let families =
            aside(move || Some(fit(&given, &has_factorial_reduction))).await?.unwrap_or_default();
        loose.retain(|member| !families.iter().any(|family| family.contains(member)));
        found.extend(families);
        if loose.len() == count {
            break;
        }
    }
    let mut tx = store.write_library().await?;
    for family in &found {
        let (body, formula, parameters) =
            (family.to_json(), family.to_string(), family.parameters() as u32);
        tracing::info!(group, formula, "the hits have a parametric family");
        tx.add_parametric_family(
            &NewFamily { group: group.into(), body, formula, parameters },
            Time::now(),
        )
        .await?;
    }
    tx.commit().await.map(|()| !found.is_empty())
}

pub(super) async fn pass(store: &Store, used: &InUse) -> Result<u64> {
    let method = current(Method::Families);
    let due = store.read().await?.due_for(method, used.before(method.0), HITS_A_PASS).await?;
    if due.is_empty() {
        return Ok(0);
    }
    let mut groups = BTreeMap::<String, Hits>::new();
    for (id, member) in members(store, &due).await? {
        groups.entry(member.group()).or_default().push((id, member));
    }
    for (group, hits) in groups {
        let loose = place(store, &group, hits).await?;
        if add_families(store, &group, loose).await? {
            let older = store.read().await?.loose_hits(&group).await?;
            place(store, &group, members(store, &older).await?).await?;
        }
    }
    let mut tx = store.write_library().await?;
    tx.record_attempts(method, &due, None).await?;
    tx.commit().await.map(|()| due.len() as u64)
}
