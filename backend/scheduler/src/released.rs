//! What a program that has no explorer needs.

use std::time::Duration;

use ramanujan_store::Time;
use tokio_util::sync::CancellationToken;

use crate::{Scheduler, pair_hits};

/// The time between rounds of pairing, which is also how long a hit waits to be linked.
const ROUND: Duration = Duration::from_secs(30);

impl Scheduler {
    /// Takes up a rotated key, prunes old units, computes slow values and pairs the sieve's hits, until `stop`.
    pub async fn keep_house(self, stop: CancellationToken) {
        let pairing = async {
            loop {
                if let Err(error) = pair_hits(self.store(), Time::now() - ROUND, Time::now()).await
                {
                    tracing::warn!(%error, "the sieve's hits cannot be paired now");
                }
                tokio::time::sleep(ROUND).await;
            }
        };
        tokio::join!(stop.run_until_cancelled(pairing), self.clone().do_chores(stop.clone()));
    }
}
