//! When to have PSLQ pair the sieve's hits and the surveys' limits.

use std::time::Duration;

use ramanujan_scheduler::{PAIRINGS, pair_hits};
use ramanujan_store::{Error, Result, Store, Time};
use ramanujan_work::{sieve, survey};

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

/// Has the hits that wait paired, unless more are gathering, or one since `linking_since` is not linked yet.
pub(crate) async fn pass(store: &Store, linking_since: Time) -> Result<()> {
    let (mut reader, now) = (store.read().await?, Time::now());
    if reader.last_unpaired_hit().await?.is_none() {
        return Ok(());
    }
    let rounds = reader.creations_of(PAIRINGS, now - DAY).await?;
    let is_early = !is_due(&rounds, now)
        && (reader.expects_more_hits(sieve::NAME).await?
            || reader.expects_more_hits(survey::NAME).await?);
    drop(reader);
    let refused = |error: ramanujan_scheduler::Error| Error::Refused(error.to_string());
    if is_early || !pair_hits(store, linking_since, now).await.map_err(refused)? {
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
}
