//! The stage that judges results, and queues their claims.

use std::collections::{HashMap, HashSet};
use std::time::Duration;

use ramanujan_relations::{Relation, Statement};
use ramanujan_stage::{Workshop, is_passing};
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
/// A pass records the outcomes that it has after this long, and leaves slower checks to a later one.
const PATIENCE: Duration = Duration::from_millis(500);

/// The results that this validator is checking.
#[derive(Default)]
pub(crate) struct Checks {
    workshop: Workshop<PendingResult, Judgement>,
    under_way: HashSet<ResultId>,
}

impl Checks {
    /// As [`Self::pass`], for a validator that keeps running.
    pub(crate) async fn paced_pass(&mut self, store: &Store) -> Result<u64> {
        let start = Instant::now();
        let count = self.pass(store, RESERVED).await?;
        if (2..SMALL_RESULTS.0.into()).contains(&count) {
            sleep_until(start + LONGEST_PAUSE.min(PAUSE_A_RESULT * count as u32)).await;
        }
        Ok(count)
    }

    /// Judges every result that waits, and returns how many there were.
    pub(crate) async fn drain(mut self, store: &Store) -> Result<u64> {
        let mut total = 0;
        loop {
            match self.pass(store, Duration::ZERO).await? {
                0 if self.under_way.is_empty() => return Ok(total),
                count => total += count,
            }
        }
    }

    async fn pass(&mut self, store: &Store, reserved: Duration) -> Result<u64> {
        let mut outcome = self.take_more(store, reserved).await;
        let judged = self.workshop.collect(PATIENCE).await?.into_iter();
        let judged =
            judged.map(|(result, end)| (result, end.unwrap_or_else(Judgement::Unjudgeable)));
        let mut judged: Vec<_> = judged.collect();
        judged.sort_by_key(|(result, _)| result.id);
        for (result, _) in &judged {
            self.under_way.remove(&result.id);
        }
        if !judged.is_empty() && record(store, &judged).await.is_err() {
            // One result may have spoilt it for the others.
            for one in judged.chunks(1) {
                if let Err(error) = record(store, one).await {
                    outcome = set_aside(store, one[0].0.id, error).await.and(outcome);
                }
            }
        }
        outcome.map(|unreadable| unreadable + judged.len() as u64)
    }

    /// Starts on further results, unless many are under way. Returns how many could not be read.
    async fn take_more(&mut self, store: &Store, reserved: Duration) -> Result<u64> {
        if self.under_way.len() >= RESULTS_A_PASS
            || !store.read().await?.has_pending_results().await?
        {
            return Ok(0);
        }
        let room = RESULTS_A_PASS - self.under_way.len();
        let fit = |count, bytes| count <= room || bytes <= SMALL_RESULTS.1;
        let mut tx = store.write_rows().await?;
        let mut ids = tx.take_results_within(SMALL_RESULTS.0, &fit, reserved, Time::now()).await?;
        tx.commit().await?;
        ids.retain(|id| !self.under_way.contains(id));
        if self.start(store, &ids).await.is_ok() {
            return Ok(0);
        }
        let mut unreadable = 0;
        for id in ids {
            if let Err(error) = self.start(store, &[id]).await {
                set_aside(store, id, error).await?;
                unreadable += 1;
            }
        }
        Ok(unreadable)
    }

    async fn start(&mut self, store: &Store, ids: &[ResultId]) -> Result<()> {
        for result in store.read().await?.pending_results(ids).await? {
            self.under_way.insert(result.id);
            self.workshop.start(result, check);
        }
        Ok(())
    }
}

fn check(result: &PendingResult) -> Judgement {
    let start = Instant::now();
    let judgement = check_result(&result.unit_body, &result.body);
    let seconds = start.elapsed().as_secs_f64();
    tracing::debug!(unit = result.unit.0, seconds, "result checked");
    judgement
}

/// Sets a result aside if the error is its own fault, and otherwise passes the error on.
async fn set_aside(store: &Store, id: ResultId, error: Error) -> Result<()> {
    if is_passing(&error) {
        return Err(error);
    }
    let mut tx = store.write().await?;
    tx.set_result_aside(id, &error.to_string(), Time::now()).await?;
    tx.commit().await
}

async fn record(store: &Store, judged: &[(PendingResult, Judgement)]) -> Result<()> {
    let (mut reader, mut outcomes) = (store.read().await?, Vec::new());
    for (result, judgement) in judged {
        let claims = match judgement {
            Judgement::Valid(findings) => {
                claims_of(&mut reader, result, &findings.relations).await?
            }
            _ => Vec::new(),
        };
        outcomes.push(Outcome { result, judgement, claims });
    }
    drop(reader);

    // A rejection may bar a host, which reaches too many rows to be done beside other writers.
    let are_valid = outcomes.iter().all(|verdict| verdict.findings().is_some());
    let mut tx = if are_valid { store.write_rows().await? } else { store.write().await? };
    for run in outcomes.chunk_by(|a, b| a.findings().and(b.findings()).is_some()) {
        let (PendingResult { id, unit, host, .. }, now) = (run[0].result, Time::now());
        match run[0].judgement {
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

struct Outcome<'a> {
    result: &'a PendingResult,
    judgement: &'a Judgement,
    claims: Vec<NewClaim>,
}

impl Outcome<'_> {
    fn findings(&self) -> Option<&Findings> {
        if let Judgement::Valid(findings) = self.judgement { Some(findings) } else { None }
    }
}

async fn accept(tx: &mut Writer, outcomes: &[Outcome<'_>], now: Time) -> Result<()> {
    let valid = Vec::from_iter(outcomes.iter().filter_map(|one| Some((one, one.findings()?))));
    if valid.iter().any(|(one, it)| !one.claims.is_empty() || !it.relations.sighted.is_empty()) {
        tx.lock_claims().await?;
    }
    let results = valid
        .iter()
        .map(|(one, found)| (one.result.id, found.searched, found.relations.extra_seconds));
    let results = Vec::from_iter(results);
    let accepted = ramanujan_credit::accept_with_extras(tx, &results, now).await?;
    for (Outcome { result, claims, .. }, findings) in valid {
        if accepted.contains(&result.id) {
            tx.add_claims(claims).await?;
            add_sightings(tx, result, &findings.relations).await?;
            let (unit, host) = (result.unit.0, result.host.0);
            tracing::debug!(unit, host, claims = claims.len(), "result accepted");
        }
    }
    Ok(())
}

async fn add_sightings(tx: &mut Writer, result: &PendingResult, judged: &Judged) -> Result<()> {
    if judged.sighted.is_empty() {
        return Ok(());
    }
    let unit = tx.unit(result.unit).await?;
    let first = unit.ok_or_else(|| Error::Corrupt(format!("unit {}", result.unit)))?.range().start;
    let (batch, host, at) = (result.batch, result.host, result.received_at);
    let sightings = judged.sighted.iter().map(|position| {
        let lead = judged.leads.get(position).map(Vec::as_slice);
        (Sighting { batch, item: first + position, host, at }, lead)
    });
    tx.add_leads(&sightings.collect::<Vec<_>>()).await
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
