//! `ramanujan refine`.

use indicatif::ProgressBar;
use ramanujan_constants::limits::MAX_DIGITS;
use ramanujan_numbers::Digits;
use ramanujan_relations::RelationJson;
use ramanujan_store::Store;
use ramanujan_store::graph::{ClaimId, ClaimState};
use ramanujan_validator::Target;

use super::submit::settle;
use crate::context::{Context, Ending};
use crate::output::count;

/// Doubling stops at the precision of the paper's library.
const CEILING: Digits = Digits(16_000);
/// Claims read at a time.
const PAGE: u32 = 1000;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Test every relation at this many digits [default: twice its last test, up to 16000]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_DIGITS.0)))]
    digits: Option<u32>,
}

#[derive(serde::Serialize)]
struct Report {
    tested: u64,
    raised: u64,
    retracted: Vec<RelationJson>,
    claims_retried: u64,
    claims_unconfirmed: u64,
    claims_set_aside: u64,
}

pub(crate) async fn run(context: &Context, options: Options) -> Ending {
    let store = context.store().await?;
    let target = match options.digits {
        Some(digits) => Target::Exactly(Digits(digits).to_bits()),
        None => Target::Double(CEILING.to_bits()),
    };
    let bar = ProgressBar::no_length();
    let progress = |done, all| {
        bar.set_length(all);
        bar.set_position(done);
    };
    let refined = ramanujan_validator::refine(&store, target, u32::MAX, progress).await?;
    bar.finish_and_clear();

    let mut tx = store.write().await?;
    let claims_retried = tx.retry_all_claims().await?;
    tx.commit().await?;
    settle_pending(&store).await?;
    let status = store.read().await?.graph_status().await?;
    let report = Report {
        tested: refined.tested,
        raised: refined.raised,
        retracted: refined.retracted.iter().map(|relation| relation.json()).collect(),
        claims_retried,
        claims_unconfirmed: status.claims_unconfirmed,
        claims_set_aside: status.claims_set_aside,
    };
    context.print(&report, || text(&report))
}

/// Among the pending claims are those that were retried, and those that a retraction reopened.
async fn settle_pending(store: &Store) -> anyhow::Result<()> {
    let mut after = ClaimId(0);
    loop {
        let claims = store.read().await?.claims(ClaimState::Pending, after, PAGE).await?;
        let Some(last) = claims.last() else { return Ok(()) };
        after = last.id;
        settle(store, claims.iter().map(|claim| claim.id).collect()).await?;
    }
}

fn text(report: &Report) -> String {
    let mut lines = vec![format!(
        "Relations: {} tested, {} raised to a higher precision, {} retracted.",
        count(report.tested),
        count(report.raised),
        count(report.retracted.len() as u64),
    )];
    lines.extend(report.retracted.iter().map(|r| format!("Retracted {}: {}", r.id, r.equation)));
    if report.claims_retried > 0 {
        lines.push(format!(
            "Claims: {} retried, {} still unconfirmed, {} still set aside.",
            count(report.claims_retried),
            count(report.claims_unconfirmed),
            count(report.claims_set_aside),
        ));
    }
    lines.join("\n")
}
