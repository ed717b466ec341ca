//! Taking confirmed claims from their queue, so that no one of them can stop the others.

use std::panic::AssertUnwindSafe;
use std::time::{Duration, Instant};

use futures_util::FutureExt;
use ramanujan_library::interest;
use ramanujan_stage::{describe_panic, is_passing};
use ramanujan_store::graph::{ClaimId, ClaimState, Plan, Verdict};
use ramanujan_store::{Error, Result, Store, Time};

use crate::placement::{Placement, Recorded};
use crate::published;

/// The most claims in one transaction.
const CLAIMS_A_PASS: u32 = 128;
/// A draft takes on no further claim after this long, which keeps its transaction short too.
const TIME_A_PASS: Duration = Duration::from_millis(100);
/// The database has to fail this often on one claim, and on no other write, to have it set aside.
const ATTEMPTS_TO_SET_ASIDE: u32 = 12;

pub(crate) async fn pass(store: &Store) -> Result<u64> {
    if !store.read().await?.has_claims(ClaimState::Confirmed).await? {
        return Ok(0);
    }
    let mut tx = store.write_library().await?;
    let claims = tx.take_claims(ClaimState::Confirmed, CLAIMS_A_PASS).await?;
    tx.commit().await?;
    let ids: Vec<_> = claims.iter().map(|claim| claim.id).collect();
    // Claims that were set aside count too, or a drain would end before the queue does.
    Ok(assimilate_some(store, &ids).await?.count.max(1) as u64)
}

/// Commits those of these claims that are confirmed. Returns the claims that follow from them, and
/// that now wait for the validator.
pub async fn assimilate_claims(store: &Store, mut ids: &[ClaimId]) -> Result<Vec<ClaimId>> {
    let mut claimed = Vec::new();
    while !ids.is_empty() {
        let some = &ids[..ids.len().min(CLAIMS_A_PASS as usize)];
        let done = assimilate_some(store, some).await?;
        ids = &ids[done.count..];
        claimed.extend(done.claimed);
    }
    Ok(claimed)
}

/// How many claims were dealt with, and the new claims that came of it.
struct Done {
    count: usize,
    claimed: Vec<ClaimId>,
}

/// Deals with the first of these claims, as many as there is time for.
async fn assimilate_some(store: &Store, ids: &[ClaimId]) -> Result<Done> {
    if let Ok(done) = guarded_commit(store, ids).await {
        return Ok(done);
    }
    let mut claimed = Vec::new();
    // One claim may have spoilt it for the others.
    for &id in ids {
        let outcome = guarded_commit(store, &[id]).await;
        let Err(error) = outcome.map(|done| claimed.extend(done.claimed)) else { continue };
        let mut tx = store.write_library().await?;
        let attempts = tx.claim(id).await?.map_or(0, |claim| claim.attempts);
        if is_passing(&error) && attempts < ATTEMPTS_TO_SET_ASIDE {
            tx.attempt_claims(&[id], Time::now()).await?;
            tx.commit().await?;
            return Err(error);
        }
        tracing::error!(claim = id.0, %error, "claim set aside");
        tx.decide_claim(id, ClaimState::Confirmed, &Verdict::set_aside(error)).await?;
        tx.commit().await?;
    }
    Ok(Done { count: ids.len(), claimed })
}

async fn guarded_commit(store: &Store, ids: &[ClaimId]) -> Result<Done> {
    let outcome = AssertUnwindSafe(commit(store, ids)).catch_unwind().await;
    outcome.unwrap_or_else(|panic| Err(Error::Refused(describe_panic(panic))))
}

async fn commit(store: &Store, ids: &[ClaimId]) -> Result<Done> {
    loop {
        let Some((plan, recorded, count)) = work_out(store, ids).await? else { continue };
        let mut tx = store.write_library().await?;
        let Some(applied) = tx.apply(plan, Time::now()).await? else { continue };
        published::mark(&mut tx, &recorded, &applied).await?;
        interest::rank(&mut tx, recorded.iter().map(|relation| relation.merit.kin).collect())
            .await?;
        tx.commit().await?;
        return Ok(Done { count, claimed: applied.claimed });
    }
}

/// Does all the arithmetic for the first of these claims, with no lock held. Returns the changes,
/// the relations that they touch and the number of claims, or none if it has to be done again.
async fn work_out(store: &Store, ids: &[ClaimId]) -> Result<Option<(Plan, Vec<Recorded>, usize)>> {
    published::prepare();
    let mut draft = store.draft().await?;
    let mut claims = draft.claims_among(ids, ClaimState::Confirmed).await?;
    let (start, mut placement, mut count) = (Instant::now(), Placement::new(&mut draft), 0);
    for id in ids {
        // An id may come twice, and a plan with two verdicts on one claim could never be applied.
        if let Some(at) = claims.iter().position(|claim| claim.id == *id)
            && let Err(error) = placement.assimilate(&claims.swap_remove(at)).await
        {
            // A claim is not to blame for edges that were changed while they were being read.
            return if draft.is_stale().await? { Ok(None) } else { Err(error) };
        }
        count += 1;
        if start.elapsed() > TIME_A_PASS {
            break;
        }
    }
    let touched = placement.touched;
    Ok(Some((draft.into_plan(), touched, count)))
}

#[cfg(test)]
mod tests {
    use ramanujan_constants::{Budget, Constant};
    use ramanujan_library::Admitted;
    use ramanujan_numbers::Bits;
    use ramanujan_relations::{Polynomial, Statement, Term};
    use ramanujan_store::Location;

    use super::*;

    /// A store with the confirmed claims `2*pi = 2 pi` and `3*pi = 3 pi`.
    async fn two_claims(folder: &std::path::Path) -> (Store, Vec<ClaimId>) {
        let store = Store::open(&Location::default_in(folder)).await.unwrap();
        let rows = ["pi", "2*pi", "3*pi"].map(|text| {
            let constant = Constant::parse(text).unwrap();
            Admitted::new(constant, Bits(400), &Budget::unlimited()).unwrap().row()
        });
        let term = |c: i32, exponents: [u32; 2]| Term {
            coefficient: c.into(),
            exponents: exponents.into(),
        };
        let statements = [2, 3].map(|k| {
            let polynomial = Polynomial::new(vec![term(k, [1, 0]), term(-1, [0, 1])]).unwrap();
            Statement::new(vec!["pi".into(), rows[k as usize - 1].key.clone()], polynomial)
        });
        let mut tx = store.write().await.unwrap();
        tx.add_constants(&rows, Time(0)).await.unwrap();
        let ids = tx.submit_claims(&statements, Time(0)).await.unwrap();
        let (state, precision) = (ClaimState::Confirmed, Bits(390));
        for &id in &ids {
            let verdict = Verdict { state, note: None, precision, tested: precision };
            tx.decide_claim(id, ClaimState::Pending, &verdict).await.unwrap();
        }
        tx.commit().await.unwrap();
        (store, ids)
    }

    #[tokio::test]
    async fn the_arithmetic_is_done_while_another_holds_the_lock() {
        let folder = tempfile::tempdir().unwrap();
        let (store, ids) = two_claims(folder.path()).await;
        let mut other = store.write().await.unwrap();
        let (plan, recorded, _) = work_out(&store, &ids[..1]).await.unwrap().unwrap();
        assert_eq!(recorded.len(), 1);
        assert_eq!(other.apply(plan, Time(0)).await.unwrap().unwrap().numbers.len(), 1);
    }

    #[tokio::test]
    async fn a_claim_that_is_named_twice_is_committed_once() {
        let folder = tempfile::tempdir().unwrap();
        let (store, ids) = two_claims(folder.path()).await;
        let (plan, recorded, _) = work_out(&store, &[ids[0], ids[0]]).await.unwrap().unwrap();
        assert_eq!(recorded.len(), 1);
        assert!(store.write().await.unwrap().apply(plan, Time(0)).await.unwrap().is_some());
    }

    #[tokio::test]
    async fn a_plan_that_another_has_overtaken_is_not_applied() {
        let folder = tempfile::tempdir().unwrap();
        let (store, ids) = two_claims(folder.path()).await;
        let (plan, ..) = work_out(&store, &ids[1..]).await.unwrap().unwrap();
        commit(&store, &ids[..1]).await.unwrap();
        assert!(store.write().await.unwrap().apply(plan, Time(0)).await.unwrap().is_none());
        commit(&store, &ids[1..]).await.unwrap();
        assert_eq!(store.read().await.unwrap().graph_status().await.unwrap().relations, 2);
    }
}
