//! Placing each hit in a parametric family, and fitting new families to the hits that are in none.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use ramanujan_formulas::Formula;
use ramanujan_parametric::{Family, Member, fit};
use ramanujan_store::{ConstantId, Finds, Method, NewFamily, Result, Store, Time};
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

/// For each hit, the first of these families that it is in.
fn holders(families: &[Family], hits: &Hits) -> Vec<(ConstantId, Option<usize>)> {
    let holder = |member| families.iter().position(|family| family.contains(member));
    hits.iter().map(|(id, member)| (*id, holder(member))).collect()
}

/// Places new hits of a group in its families, and fits more to the rest. Those may hold older hits too.
async fn place(store: &Store, group: &str, hits: Hits) -> Result<()> {
    let stored = store.read().await?.families_of_group(group).await?;
    let fitted = aside(move || {
        let read = |(id, body): &(i64, String)| Some((*id, Family::from_json(body)?));
        let (ids, known): (Vec<_>, Vec<_>) = stored.iter().filter_map(read).unzip();
        let held = holders(&known, &hits);
        let loose = hits.iter().zip(&held).filter(|(_, row)| row.1.is_none());
        let loose = Hits::from_iter(loose.map(|(hit, _)| hit.clone()));
        let found =
            fit(&Vec::from_iter(loose.iter().map(|it| it.1.clone())), &has_factorial_reduction);
        let rows = Vec::from_iter(held.iter().map(|&(hit, at)| (hit, at.map(|at| ids[at]))));
        Some((rows, loose, found))
    });
    let (rows, mut loose, mut found) = fitted.await?.unwrap_or_default();
    let mut held = Vec::new();
    if !found.is_empty() {
        let older = store.read().await?.loose_hits(group).await?;
        loose.extend(members(store, &older).await?);
        found.sort_by_key(|family| Reverse(family.parameters()));
        let families = found.clone();
        held = aside(move || Some(holders(&families, &loose))).await?.unwrap_or_default();
    }

    let (mut tx, mut ids) = (store.write().await?, Vec::new());
    for family in &found {
        let (body, formula, parameters) =
            (family.to_json(), family.to_string(), family.parameters() as u32);
        tracing::info!(group, formula, "the hits have a parametric family");
        let new = NewFamily { group: group.into(), body, formula, parameters };
        ids.push(tx.add_parametric_family(&new, Time::now()).await?);
    }
    let mut rows = BTreeMap::from_iter(rows);
    rows.extend(held.iter().filter_map(|&(hit, at)| Some((hit, Some(ids[at?])))));
    tx.group_hits(group, &Vec::from_iter(rows)).await?;
    tx.commit().await
}

pub(super) async fn pass(store: &Store, used: &InUse) -> Result<u64> {
    let method = current(Method::Families);
    let due =
        store.read().await?.due_for(method, used.before(method.0), Finds::All, HITS_A_PASS).await?;
    if due.is_empty() {
        return Ok(0);
    }
    let mut groups = BTreeMap::<String, Hits>::new();
    for (id, member) in members(store, &due).await? {
        groups.entry(member.group()).or_default().push((id, member));
    }
    for (group, hits) in groups {
        place(store, &group, hits).await?;
    }
    let mut tx = store.write_library().await?;
    tx.record_attempts(method, &due, None).await?;
    tx.commit().await.map(|()| due.len() as u64)
}
