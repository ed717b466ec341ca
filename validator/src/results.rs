//! The stage that judges results, and queues their claims.

use std::collections::HashMap;
use std::time::Duration;

use ramanujan_relations::{Relation, Statement};
use ramanujan_stage::{compute, is_passing};
use ramanujan_store::graph::{Content, NewClaim, Origin, Provenance};
use ramanujan_store::{
    Error, PendingResult, Reader, Result, ResultId, Sighting, Store, Time, Writer,
};
use ramanujan_work::Judged;
use tokio::time::{Instant, sleep_until};

use crate::proof::{Findings, Judgement, check_result};

/// Results a transaction. The largest are 16 MB with their units, which bounds the memory.
const RESULTS_A_PASS: usize = 32;
/// A transaction takes up to this many small results, while they come to no more than these bytes.
const SMALL_RESULTS: (u32, u64) = (256, 2 << 20);
/// How long a validator that runs beside others leaves them the results that they have taken up.
const RESERVED: Duration = Duration::from_secs(3);
/// After a pass of several results, the next waits this long for each, so that more can gather.
const PAUSE_A_RESULT: Duration = Duration::from_millis(2);
const LONGEST_PAUSE: Duration = Duration::from_millis(100);

/// As [`pass`], for a validator that keeps running.
pub(crate) async fn paced_pass(store: &Store) -> Result<u64> {
    let start = Instant::now();
    let count = pass(store, RESERVED).await?;
    if (2..SMALL_RESULTS.0.into()).contains(&count) {
        sleep_until(start + LONGEST_PAUSE.min(PAUSE_A_RESULT * count as u32)).await;
    }
    Ok(count)
}

pub(crate) async fn pass(store: &Store, reserved: Duration) -> Result<u64> {
    if !store.read().await?.has_pending_results().await? {
        return Ok(0);
    }
    let fit = |count, bytes| count <= RESULTS_A_PASS || bytes <= SMALL_RESULTS.1;
    let mut tx = store.write_rows().await?;
    let ids = tx.take_results_within(SMALL_RESULTS.0, &fit, reserved, Time::now()).await?;
    tx.commit().await?;
    if ids.is_empty() {
        return Ok(0);
    }
    if judge_all(store, &ids).await.is_ok() {
        return Ok(ids.len() as u64);
    }
    // One result may have spoilt it for the others.
    let mut outcome = Ok(ids.len() as u64);
    for &id in &ids {
        if let Err(error) = judge_alone(store, id).await {
            outcome = Err(error);
        }
    }
    outcome
}

/// Judges one result, and sets it aside if that fails by its own fault.
async fn judge_alone(store: &Store, id: ResultId) -> Result<()> {
    match judge_all(store, &[id]).await {
        Err(error) if !is_passing(&error) => {
            let mut tx = store.write().await?;
            tx.set_result_aside(id, &error.to_string(), Time::now()).await?;
            tx.commit().await
        }
        outcome => outcome,
    }
}

async fn judge_all(store: &Store, ids: &[ResultId]) -> Result<()> {
    let results = store.read().await?.pending_results(ids).await?;
    let judged = compute(results, |result| check_result(&result.unit_body, &result.body)).await?;

    let (mut reader, mut verdicts) = (store.read().await?, Vec::new());
    for (result, judgement) in judged {
        let judgement = judgement.unwrap_or_else(Judgement::Unjudgeable);
        let claims = match &judgement {
            Judgement::Valid(findings) => {
                claims_of(&mut reader, &result, &findings.relations).await?
            }
            _ => Vec::new(),
        };
        verdicts.push(Verdict { result, judgement, claims });
    }
    drop(reader);

    // A rejection may bar a host, which reaches too many rows to be done beside other writers.
    let are_valid = verdicts.iter().all(|verdict| verdict.findings().is_some());
    let mut tx = if are_valid { store.write_rows().await? } else { store.write().await? };
    for run in verdicts.chunk_by(|a, b| a.findings().and(b.findings()).is_some()) {
        let (PendingResult { id, unit, host, .. }, now) = (&run[0].result, Time::now());
        match &run[0].judgement {
            Judgement::Valid(_) => accept(&mut tx, run, now).await?,
            Judgement::Invalid(reason) => {
                tracing::warn!(unit = unit.0, host = host.0, reason, "result rejected");
                ramanujan_credit::reject(&mut tx, *id, reason, now).await?;
            }
            Judgement::Unjudgeable(reason) => {
                tracing::error!(unit = unit.0, host = host.0, reason, "result set aside");
                tx.set_result_aside(*id, reason, now).await?;
            }
        }
    }
    tx.commit().await
}

struct Verdict {
    result: PendingResult,
    judgement: Judgement,
    claims: Vec<NewClaim>,
}

impl Verdict {
    fn findings(&self) -> Option<&Findings> {
        if let Judgement::Valid(findings) = &self.judgement { Some(findings) } else { None }
    }
}

async fn accept(tx: &mut Writer, verdicts: &[Verdict], now: Time) -> Result<()> {
    let valid: Vec<_> =
        verdicts.iter().filter_map(|verdict| Some((verdict, verdict.findings()?))).collect();
    if valid
        .iter()
        .any(|(verdict, found)| !verdict.claims.is_empty() || !found.relations.sighted.is_empty())
    {
        tx.lock_claims().await?;
    }
    let results: Vec<_> =
        valid.iter().map(|(verdict, found)| (verdict.result.id, found.searched)).collect();
    let accepted = ramanujan_credit::accept_all(tx, &results, now).await?;
    for (Verdict { result, claims, .. }, findings) in valid {
        if accepted.contains(&result.id) {
            tx.add_claims(claims).await?;
            add_sightings(tx, result, &findings.relations.sighted).await?;
            tracing::debug!(
                unit = result.unit.0,
                host = result.host.0,
                claims = claims.len(),
                "result accepted"
            );
        }
    }
    Ok(())
}

async fn add_sightings(tx: &mut Writer, result: &PendingResult, positions: &[u64]) -> Result<()> {
    if positions.is_empty() {
        return Ok(());
    }
    let unit = tx.unit(result.unit).await?;
    let first = unit.ok_or_else(|| Error::Corrupt(format!("unit {}", result.unit)))?.range().start;
    let (batch, host, at) = (result.batch, result.host, result.received_at);
    let sightings =
        positions.iter().map(|position| Sighting { batch, item: first + position, host, at });
    tx.add_sightings(&sightings.collect::<Vec<_>>()).await
}

async fn claims_of(
    reader: &mut Reader,
    result: &PendingResult,
    judged: &Judged,
) -> Result<Vec<NewClaim>> {
    let claimed = judged.claimed.iter().map(|found| (found, Some(result.host)));
    let relations = claimed.chain(judged.missed.iter().map(|found| (found, None)));
    let id_at = |index: &usize| result.constants.get(*index).copied();
    let ids: Vec<_> =
        relations.clone().flat_map(|(found, _)| &found.members).filter_map(id_at).collect();
    let keys = if ids.is_empty() { HashMap::new() } else { reader.keys(&ids).await? };
    let ids: HashMap<&String, _> = keys.iter().map(|(&id, key)| (key, id)).collect();
    let claim = |(found, host): (&Relation, Option<_>)| {
        let own = found.members.iter().map(|index| keys.get(&id_at(index)?).cloned());
        let statement = Statement::new(own.collect::<Option<_>>()?, found.polynomial.clone());
        let constants = statement.keys().iter().map(|key| ids[key]).collect();
        let origin = if host.is_some() { Origin::Host } else { Origin::Server };
        let provenance = Provenance { origin, host, at: result.received_at };
        let content = Content { statement, constants };
        Some(NewClaim { content, provenance, searched: found.evidence.precision })
    };
    let claims: Option<_> = relations.map(claim).collect();
    claims.ok_or_else(|| Error::Corrupt(format!("the constants of unit {}", result.unit)))
}
