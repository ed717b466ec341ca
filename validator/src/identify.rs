//! Identifying each new constant as `ramanujan identify` would.

use std::collections::HashSet;
use std::time::Duration;

use ramanujan_numbers::Bits;
use ramanujan_relations::Statement;
use ramanujan_research::{Input, Known, Query};
use ramanujan_stage::compute;
use ramanujan_store::graph::{NewClaim, Origin, Provenance};
use ramanujan_store::{ConstantId, Error, Result, Store, Time};

/// The most time that one constant is given.
const TIME: Duration = Duration::from_secs(20);
/// How many of the library's constants it is matched against, besides the named ones.
const LIBRARY_CONSTANTS: u32 = 1000;
/// A constant that was under way this often when the program died is passed over.
const ATTEMPTS: u32 = 5;

/// Tries the newest constant that was not tried yet, and queues what is found as claims. Returns
/// whether there was one.
pub(crate) async fn step(store: &Store) -> Result<bool> {
    if !store.read().await?.has_constants_to_identify().await? {
        return Ok(false);
    }
    let mut tx = store.write_library().await?;
    let taken = tx.take_constant_to_identify().await?;
    tx.commit().await?;
    let Some((id, attempts)) = taken else { return Ok(false) };

    let mut found = Vec::new();
    let constant = store.read().await?.constant(id).await?;
    if let Some(constant) = constant.filter(|_| attempts < ATTEMPTS) {
        found = relations_of(constant.key, library_without(store, id).await?).await?;
    }
    let provenance = Provenance { origin: Origin::Server, host: None, at: Time::now() };
    let mut tx = store.write_library().await?;
    let contents = tx.contents(&found).await?.into_iter().flatten();
    let claims: Vec<_> =
        contents.map(|content| NewClaim { content, provenance, searched: Bits(0) }).collect();
    tx.add_claims(&claims).await?;
    tx.finish_identifying(id).await?;
    tx.commit().await?;
    Ok(true)
}

/// The library's constants to match another against: one of each class is enough.
async fn library_without(store: &Store, id: ConstantId) -> Result<Vec<Known>> {
    let mut reader = store.read().await?;
    let known = match ramanujan_research::library::candidates(&mut reader, LIBRARY_CONSTANTS).await
    {
        Ok(known) => known,
        Err(error) => return Err(Error::Refused(error.to_string())),
    };
    let keys: Vec<_> = known.iter().map(|known| known.key.as_str()).collect();
    let ids: Vec<_> = reader.constant_ids(&keys).await?.into_iter().flatten().collect();
    let members = reader.representatives_of(&ids).await?.into_iter().map(|(member, _)| member);
    let left_out: HashSet<_> = members.chain([id]).collect();
    let kept = known.into_iter().zip(ids).filter(|(_, id)| !left_out.contains(id));
    Ok(kept.map(|(known, _)| known).collect())
}

async fn relations_of(key: String, library: Vec<Known>) -> Result<Vec<Statement>> {
    let identified = compute(vec![key], move |key| {
        let inputs = vec![Input::parse(key)?];
        let query =
            Query { inputs, library: library.clone(), time: Some(TIME), ..Query::default() };
        ramanujan_research::identify(&query)
    });
    let mut found = Vec::new();
    for (key, outcome) in identified.await? {
        match outcome.and_then(|outcome| outcome.map_err(|error| error.to_string())) {
            Ok(answers) => found.extend(answers.statements()),
            Err(reason) => tracing::warn!(constant = key, reason, "it cannot be identified"),
        }
    }
    Ok(found)
}
