//! Identifying each new constant as `ramanujan identify` would.

use std::collections::HashSet;
use std::time::Duration;

use ramanujan_constants::{Constant, Kind, has_fraction};
use ramanujan_identify::{Given, Question, identify};
use ramanujan_library::{candidates, lacking};
use ramanujan_numbers::Ball;
use ramanujan_relations::Statement;
use ramanujan_stage::compute;
use ramanujan_store::{
    ConstantId, Finds, Method, NewConstant, Result, Store, StoredConstant, Time,
};

use super::{InUse, current, rows_of};

/// The most time that one constant is given.
const TIME: Duration = Duration::from_secs(20);
/// How many of the library's constants it is matched against, besides the named ones.
const LIBRARY_CONSTANTS: u32 = 1000;
/// A constant that was under way this often when the program died is passed over.
const ATTEMPTS: u32 = 5;

/// Tries the best find that the cheaper methods are done with. Returns whether there was one.
pub(crate) async fn next_find(store: &Store) -> Result<bool> {
    let mut reader = store.read().await?;
    // The batches of PSLQ wait for the links and the prover, if the server has those.
    let used = InUse::read(&mut reader, false).await?;
    let due = reader
        .due_for(current(Method::Identify), used.before(Method::Identify), Finds::All, 1)
        .await?;
    drop(reader);
    let [id] = due[..] else { return Ok(false) };
    let mut tx = store.write_library().await?;
    let attempts = tx.take_to_identify(id).await?;
    tx.commit().await?;
    try_on(store, id, attempts).await.map(|()| true)
}

/// Tries the newest other constant that was not tried yet. Returns whether there was one.
pub(crate) async fn next_constant(store: &Store) -> Result<bool> {
    if !store.read().await?.has_constants_to_identify().await? {
        return Ok(false);
    }
    let mut tx = store.write_library().await?;
    let taken = tx.take_constant_to_identify().await?;
    tx.commit().await?;
    let Some((id, attempts)) = taken else { return Ok(false) };
    try_on(store, id, attempts).await.map(|()| true)
}

/// Queues what is found for a constant as claims.
async fn try_on(store: &Store, id: ConstantId, attempts: u32) -> Result<()> {
    let (mut found, mut new) = (Vec::new(), Vec::new());
    let constant = store.read().await?.constant(id).await?;
    if let Some(constant) = constant.filter(|_| attempts < ATTEMPTS)
        && !has_closed_form(store, &constant).await?
    {
        found = relations_of(constant.key.clone(), library_without(store, id).await?).await?;
        new = needed_constants(store, &constant, &found).await?;
    }
    let mut tx = if new.is_empty() { store.write_library().await? } else { store.write().await? };
    tx.add_constants(&new, Time::now()).await?;
    tx.add_own_claims(&found, Time::now()).await?;
    tx.finish_identifying(id).await?;
    tx.record_attempts(current(Method::Identify), &[id], None).await?;
    tx.commit().await
}

async fn has_closed_form(store: &Store, constant: &StoredConstant) -> Result<bool> {
    Ok(has_fraction(&constant.key)
        && !store.read().await?.closed_form_of(constant.id).await?.is_empty())
}

/// The constants that the library must gain to hold a closed form among those `found`.
///
/// Only a fraction or a decimal brings any. The new constants are identified in their turn, and
/// would bring ever more ways to write the same number.
async fn needed_constants(
    store: &Store,
    constant: &StoredConstant,
    found: &[Statement],
) -> Result<Vec<NewConstant>> {
    if !has_fraction(&constant.key) && constant.kind != Kind::Decimal.name() {
        return Ok(Vec::new());
    }
    let is_closed = |key: &String| *key == constant.key || !has_fraction(key);
    let (mut reader, mut needs) = (store.read().await?, Vec::new());
    for form in found.iter().filter(|form| form.keys().iter().all(is_closed)) {
        needs.push(lacking(&mut reader, std::slice::from_ref(form)).await?);
    }
    drop(reader);
    // The best form comes first, but one on the library's own constants will do as well.
    let keys = needs.into_iter().min_by_key(|keys| !keys.is_empty()).unwrap_or_default();
    rows_of(keys).await
}

/// The library's constants to match another against: one of each class is enough.
async fn library_without(store: &Store, id: ConstantId) -> Result<Vec<(String, Ball)>> {
    let mut reader = store.read().await?;
    let known = candidates(&mut reader, LIBRARY_CONSTANTS).await?;
    let keys: Vec<_> = known.iter().map(|known| known.0.as_str()).collect();
    let ids: Vec<_> = reader.constant_ids(&keys).await?.into_iter().flatten().collect();
    let members = reader.representatives_of(&ids).await?.into_iter().map(|(member, _)| member);
    let left_out: HashSet<_> = members.chain([id]).collect();
    let kept = known.into_iter().zip(ids).filter(|(_, id)| !left_out.contains(id));
    Ok(kept.map(|(known, _)| known).collect())
}

async fn relations_of(key: String, library: Vec<(String, Ball)>) -> Result<Vec<Statement>> {
    let identified = compute(vec![key], move |key| {
        let inputs = vec![Given { name: None, constant: Constant::parse(key)? }];
        let (library, time) = (library.clone(), Some(TIME));
        identify(&Question { inputs, library, time, ..Question::default() })
    });
    let mut found = Vec::new();
    for (key, outcome) in identified.await? {
        match outcome.and_then(|outcome| outcome.map_err(|error| error.to_string())) {
            Ok(report) => found.extend(report.relations.into_iter().flat_map(|one| one.statement)),
            Err(reason) => tracing::warn!(constant = key, reason, "it cannot be identified"),
        }
    }
    Ok(found)
}
