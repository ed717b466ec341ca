//! The methods that volunteers run: rounds of PSLQ batches on the finds that have gathered.

use std::time::Duration;

use ramanujan_protocol::Unit;
use ramanujan_scheduler::{BatchSpec, PAIRINGS, pairing, plan_batch_on};
use ramanujan_store::{
    BASIS, CLASSICAL, ConstantId, Finds, Method, Reader, Result, SIEVED, SURVEYED, Store, Time,
};
use ramanujan_work::{sieve, survey};

use super::{InUse, basis, current};
use crate::support::{BACKGROUND, refused};

/// What a round is called if no hit of an admin's batch is in it.
const OWN_FINDS: &str = "finds of the explorer";
/// Each method, with the tags of each further constant of its tuples. They are cut into units in this order.
const METHODS: [(Method, &[&[&str]]); 5] = [
    (Method::Named, &[&["named"]]),
    (Method::Algebraic, &[]),
    (Method::Basis, &[&[BASIS, CLASSICAL]]),
    (Method::TwoConstants, &[&[CLASSICAL], &[CLASSICAL]]),
    (Method::Pairs, &[&[SIEVED, SURVEYED]]),
];
/// The highest degree of an algebraic number that is looked for.
const ALGEBRAIC_DEGREE: u32 = 6;
const FINDS_A_ROUND: u32 = 100_000;
/// While finds wait for their round, it is asked this often whether that is due.
const PAUSE: Duration = Duration::from_secs(1);
/// While hits keep coming, the second round of batches follows the first after this long. Each further
/// round within a day doubles the wait, so a day has about ten.
const FIRST_WAIT: Duration = Duration::from_secs(60);
const DAY: Duration = Duration::from_secs(86_400);
/// The explorer's own rounds wait for this part of the time that they have been going on, up to two days.
const PART_OF_THE_AGE: u32 = 8;

/// Whether it is time for another round, after those of the last day.
fn is_due(rounds: &[Time], now: Time) -> bool {
    rounds.split_last().is_none_or(|(&last, earlier)| {
        now.since(last) >= FIRST_WAIT * 2_u32.saturating_pow(earlier.len() as u32)
    })
}

/// The same for the explorer's own finds, after the rounds of the last two days.
fn is_due_in_background(rounds: &[Time], now: Time) -> bool {
    (rounds.first().zip(rounds.last())).is_none_or(|(&first, &last)| {
        now.since(last) >= FIRST_WAIT.max(now.since(first) / PART_OF_THE_AGE)
    })
}

/// Whether a round should start now. The cheaper methods may be `busy` with further finds for it.
async fn is_time(reader: &mut Reader, is_urgent: bool, is_busy: bool, now: Time) -> Result<bool> {
    if !is_urgent {
        return Ok(!reader.is_cutting(OWN_FINDS).await?
            && is_due_in_background(&reader.creations_of(OWN_FINDS, now - 2 * DAY).await?, now));
    }
    let expects_more = is_busy
        || reader.expects_more_hits(sieve::NAME).await?
        || reader.expects_more_hits(survey::NAME).await?;
    Ok(!reader.is_cutting(PAIRINGS).await?
        && (!expects_more || is_due(&reader.creations_of(PAIRINGS, now - DAY).await?, now)))
}

/// Makes one method's batch, unless another server has, and records that these finds have had it.
async fn start(
    store: &Store,
    method: Method,
    spec: Option<BatchSpec>,
    finds: &[ConstantId],
    now: Time,
) -> Result<()> {
    let planned = match spec {
        Some(spec) => {
            let set = finds.iter().map(|id| id.index()).collect();
            Some(plan_batch_on(store, &spec, Some(set)).await.map_err(refused)?.batch)
        }
        None => None,
    };
    let mut tx = store.write().await?;
    let batch = match planned.filter(|batch| batch.tuples > 0) {
        Some(new) if new.priority < 0 => {
            Some(tx.add_background_batch(Unit::WORK, &new, now).await?)
        }
        Some(new) => Some(tx.add_batch_of(Unit::WORK, &new, now).await?),
        None => None,
    };
    if tx.record_attempts(current(method), finds, batch).await? == finds.len() as u64 {
        tx.commit().await?;
    }
    Ok(())
}

/// Starts a round if some finds wait for one, and it is time. Returns whether they have to wait on.
async fn round(store: &Store, used: &InUse, finds: Finds, is_busy: bool) -> Result<bool> {
    let (mut reader, now, earlier) =
        (store.read().await?, Time::now(), used.before(Method::Families));
    let (is_urgent, mut waiting) = (finds == Finds::Urgent, Vec::new());
    for (method, partners) in METHODS.into_iter().filter(|it| used.has(it.0)) {
        let has_finds = !reader.due_for(current(method), earlier, finds, 1).await?.is_empty();
        waiting.extend(has_finds.then_some((method, partners)));
    }
    if waiting.is_empty() && !is_urgent {
        return Ok(false);
    }
    if !waiting.is_empty() && !is_time(&mut reader, is_urgent, is_busy, now).await? {
        return Ok(true);
    }
    drop(reader);
    if waiting.iter().any(|it| matches!(it.0, Method::Basis | Method::TwoConstants)) {
        basis::add(store).await?;
    }
    let tags = store.read().await?.tags().await?;
    for (method, partners) in waiting {
        let mut spec = pairing(&[&[&[SIEVED, SURVEYED][..]], partners].concat(), &tags);
        if let Some(spec) = &mut spec {
            spec.from[0] = "new finds".into();
            if method == Method::Algebraic {
                (spec.degree, spec.order) = (ALGEBRAIC_DEGREE, ALGEBRAIC_DEGREE);
            }
            if !is_urgent {
                (spec.name, spec.priority) = (Some(OWN_FINDS.into()), BACKGROUND + 1);
            }
        }
        let due =
            store.read().await?.due_for(current(method), earlier, finds, FINDS_A_ROUND).await?;
        start(store, method, spec, &due, now).await?;
    }
    let mut tx = store.write().await?;
    tx.settle_hits().await?;
    tx.commit().await.map(|()| false)
}

/// Starts the rounds that are due. The cheaper methods may be `busy` with further finds.
pub(super) async fn pass(store: &Store, used: &InUse, is_busy: bool) -> Result<()> {
    let is_urgent = store.read().await?.has_urgent_hits().await?;
    let is_early = is_urgent && round(store, used, Finds::Urgent, is_busy).await?;
    if (round(store, used, Finds::Background, is_busy).await? || is_early) && !is_busy {
        tokio::time::sleep(PAUSE).await;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_endless_stream_of_hits_gets_a_few_rounds_a_day() {
        let mut rounds: Vec<Time> = Vec::new();
        for minute in 0..30 * 1440 {
            let now = Time(minute * 60_000);
            if is_due(&rounds[rounds.partition_point(|&at| at < now - DAY)..], now) {
                rounds.push(now);
            }
        }
        assert_eq!(rounds[..5], [0, 1, 3, 7, 15].map(|minute| Time(minute * 60_000)));
        assert!((30 * 4..30 * 12).contains(&rounds.len()), "{}", rounds.len());
    }

    #[test]
    fn the_explorers_own_finds_get_many_rounds_at_first_and_four_a_day_in_the_end() {
        let mut rounds: Vec<Time> = Vec::new();
        for now in (0..30 * 1440).map(|minute| Time(minute * 60_000)) {
            if is_due_in_background(
                &rounds[rounds.partition_point(|&at| at < now - 2 * DAY)..],
                now,
            ) {
                rounds.push(now);
            }
        }
        let within = |from: i64, to: i64| {
            rounds.iter().filter(|at| (from..to).contains(&(at.0 / 60_000))).count()
        };
        assert!(within(0, 60) > 15 && (40..50).contains(&within(20 * 1440, 30 * 1440)));
    }
}
