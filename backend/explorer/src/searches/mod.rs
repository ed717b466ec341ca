//! Making searches, and steering them by their yield. `docs/explorer.md` has the rules.

mod boxes;
mod judging;
mod lines;
mod making;
mod policy;
mod shapes;

use std::time::{Duration, Instant};

use ramanujan_stage::repeat;
use ramanujan_store::{Reader, Result, Store, Time};
use ramanujan_work::{sieve, survey};
use tokio_util::sync::CancellationToken;

pub use self::boxes::Boxes;
pub use self::judging::steer_campaign;
pub use self::lines::{Idea, Line};
pub use self::making::draft;
pub use self::policy::{Books, HIT_SECONDS};
pub use self::shapes::Symmetry;

/// The hosts' speed is that of this last stretch of time.
const RECENT: Duration = Duration::from_secs(600);
/// A step that found nothing to do rests for this long, or for this many times as long as it took.
const REST: (Duration, u32) = (Duration::from_millis(500), 50);

async fn read_books(reader: &mut Reader) -> Result<Books> {
    let now = Time::now();
    let busy = reader.seconds_accepted(now - RECENT).await? / RECENT.as_secs_f64();
    let hosts = reader.host_counts(now).await?.active.max(1);
    Ok(Books { cores: busy.max(hosts as f64), lines: reader.line_totals().await? })
}

/// Every commit wakes a stage, and these have nothing to do after most.
async fn paced(step: impl Future<Output = Result<u64>>) -> Result<u64> {
    let start = Instant::now();
    let count = step.await?;
    if count == 0 {
        tokio::time::sleep((start.elapsed() * REST.1).clamp(REST.0, 10 * REST.0)).await;
    }
    Ok(count)
}

/// Judges boxes, and while the project explores keeps work ready, until `stop` is cancelled.
pub async fn steer(store: Store, stop: CancellationToken) {
    let maker = making::Maker::default();
    let refill = async |kind| maker.refill(&store, kind).await.map(u64::from);
    tokio::join!(
        repeat("judging", &store, &stop, || paced(judging::pass(&store))),
        repeat("new families", &store, &stop, || paced(refill(sieve::NAME))),
        repeat("new surveys", &store, &stop, || paced(refill(survey::NAME))),
    );
}
