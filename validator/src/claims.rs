//! The stage that judges claims.

use ramanujan_numbers::Bits;
use ramanujan_stage::compute;
use ramanujan_store::graph::{Claim, ClaimId, ClaimState, NewClaim, Verdict};
use ramanujan_store::{Result, Store, Time};

use crate::evidence::{Decision, decide, test_bits};
use crate::values::Values;

/// Claims a transaction.
const CLAIMS_A_PASS: usize = 64;
/// A claim that was under way this often when the program died is judged alone from then on.
const ATTEMPTS_IN_COMPANY: u32 = 3;
/// And after this many it is taken for the cause.
const ATTEMPTS_TO_SET_ASIDE: u32 = 12;

pub(crate) async fn pass(store: &Store) -> Result<u64> {
    if !store.read().await?.has_claims(ClaimState::Pending).await? {
        return Ok(0);
    }
    let mut tx = store.write_library().await?;
    let mut claims = tx.take_claims(ClaimState::Pending, CLAIMS_A_PASS as u32).await?;
    if claims.iter().any(|claim| claim.attempts >= ATTEMPTS_IN_COMPANY) {
        claims.truncate(1);
    }
    if let Some(claim) = claims.pop_if(|claim| claim.attempts >= ATTEMPTS_TO_SET_ASIDE) {
        let verdict = Verdict::set_aside("the validator failed each time that it took it up");
        tx.decide_claim(claim.id, ClaimState::Pending, &verdict).await?;
    }
    let ids: Vec<_> = claims.iter().map(|claim| claim.id).collect();
    tx.attempt_claims(&ids, Time::now()).await?;
    tx.commit().await?;
    judge(store, claims).await?;
    // Claims that were set aside count too, or a drain would end before the queue does.
    Ok(ids.len().max(1) as u64)
}

/// Judges those of these claims that wait, and the simpler ones that take their place. Returns the
/// ids of them all.
pub async fn judge_claims(store: &Store, ids: &[ClaimId]) -> Result<Vec<ClaimId>> {
    let (mut all, mut waiting) = (ids.to_vec(), ids.to_vec());
    while !waiting.is_empty() {
        let next = waiting.split_off(waiting.len().saturating_sub(CLAIMS_A_PASS));
        let claims = store.read().await?.claims_among(&next, ClaimState::Pending).await?;
        let more = judge(store, claims).await?;
        all.extend(&more);
        waiting.extend(more);
    }
    Ok(all)
}

/// Records a verdict on each claim, and returns the claims that this leaves to be judged.
async fn judge(store: &Store, claims: Vec<Claim>) -> Result<Vec<ClaimId>> {
    if claims.is_empty() {
        return Ok(Vec::new());
    }
    let bits = |claim: &Claim| {
        test_bits(claim.content.statement.polynomial(), claim.searched, claim.verdict.tested)
    };
    let wanted: Vec<_> = claims.iter().map(|claim| (&claim.content, bits(claim))).collect();
    let values = Values::obtain(store, &wanted).await?;
    let decided = compute(claims, move |claim| match values.of(&claim.content, bits(claim)) {
        Ok(values) => decide(&claim.content.statement, claim.searched, &values, bits(claim)),
        Err(reason) => Verdict::set_aside(reason).into(),
    });
    let decided = decided.await?;

    let (mut again, mut simpler) = (Vec::new(), Vec::new());
    let mut tx = store.write_library().await?;
    for (claim, decision) in decided {
        let Decision { verdict, others } =
            decision.unwrap_or_else(|reason| Verdict::set_aside(reason).into());
        // A retraction in the meantime may have asked for more bits than were used.
        let current = tx.claim_tested_bits(claim.id).await?;
        if current > claim.verdict.tested.max(bits(&claim)) {
            again.push(claim.id);
            continue;
        }
        if !tx.decide_claim(claim.id, ClaimState::Pending, &verdict).await? {
            continue;
        }
        let id = claim.content.statement.id();
        match verdict.state {
            ClaimState::Pending => again.push(claim.id),
            ClaimState::Refuted => {
                tx.retract(id, verdict.precision, verdict.tested, Time::now()).await?;
            }
            ClaimState::SetAside => {
                tracing::error!(claim = claim.id.0, reason = verdict.note, "claim set aside");
            }
            _ => {}
        }
        tracing::debug!(relation = %id, verdict = %verdict.state, "claim judged");
        simpler.extend(others.into_iter().map(|statement| NewClaim {
            content: claim.content.restated(statement),
            provenance: claim.provenance.derived(),
            searched: Bits(0),
        }));
    }
    again.extend(tx.add_claims(&simpler).await?);
    tx.commit().await?;
    Ok(again)
}
