//! Having PSLQ pair the sieve's hits with the named constants, and with one another.

use std::time::Duration;

use ramanujan_scheduler::{BatchSpec, plan_batch};
use ramanujan_store::{Error, Result, SIEVED, Store, Time};
use ramanujan_work::sieve;

const NAME: &str = "hits of the sieve";
/// These batches are small, and are what the sieve is run for.
const PRIORITY: i32 = 1000;
/// Enough for a closed form whose coefficients have a dozen digits each.
const DIGITS: u32 = 100;
/// While hits wait for their round, it is asked this often whether that is due.
const PAUSE: Duration = Duration::from_secs(1);
/// While hits keep coming, the second round of batches follows the first after this long. Each further
/// round within a day doubles the wait, so a day has about ten.
const FIRST_WAIT: Duration = Duration::from_secs(60);
const DAY: Duration = Duration::from_secs(86_400);

/// Whether it is time for another round, after those of the last day.
fn is_due(rounds: &[Time], now: Time) -> bool {
    rounds.split_last().is_none_or(|(&last, earlier)| {
        now.since(last) >= FIRST_WAIT * 2_u32.saturating_pow(earlier.len() as u32)
    })
}

/// Makes the batches for the hits that wait, unless the last ones are still being handed out, or more
/// hits are gathering.
///
/// A new batch leaves out what earlier ones have, so a crash halfway costs no search twice.
pub(crate) async fn pass(store: &Store) -> Result<()> {
    let mut reader = store.read().await?;
    let Some(last) = reader.last_unpaired_hit().await? else { return Ok(()) };
    let now = Time::now();
    let rounds = reader.creations_of(NAME, now - DAY).await?;
    let is_early = !is_due(&rounds, now) && reader.expects_more_hits(sieve::NAME).await?;
    if is_early || reader.is_cutting(NAME).await? {
        drop(reader);
        tokio::time::sleep(PAUSE).await;
        return Ok(());
    }
    let tags = reader.tags().await?;
    drop(reader);
    let exists = |partner: &&str| tags.iter().any(|(tag, _)| tag == partner);
    for partner in ["named", SIEVED].into_iter().filter(exists) {
        let (name, from) = (Some(NAME.into()), vec![SIEVED.into(), partner.into()]);
        let spec =
            BatchSpec { name, from, digits: DIGITS, priority: PRIORITY, ..Default::default() };
        let refused = |error: ramanujan_scheduler::Error| Error::Refused(error.to_string());
        let planned = plan_batch(store, &spec).await.map_err(refused)?;
        if planned.batch.tuples > 0 {
            planned.create(store, now).await.map_err(refused)?;
        }
    }
    let mut tx = store.write().await?;
    tx.mark_hits_paired(last).await?;
    tx.commit().await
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
}
