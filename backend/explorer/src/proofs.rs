//! Trying each relation: it is then proved, reduced to another, or unexplained.

use ramanujan_checker::Certificate;
use ramanujan_constants::{Budget, CTransform};
use ramanujan_formulas::{Equation, Formula};
use ramanujan_library::interest::{UNEXPLAINED, hash};
use ramanujan_prover::{Method, VERSION, invariants, proof_of, reduction_of};
use ramanujan_relations::RelationId;
use ramanujan_store::graph::{Finding, StoredRelation};
use ramanujan_store::{Result, Store};

use crate::support::aside;

const RELATIONS_A_PASS: u32 = 32;
/// The most work for the proof of one relation, and again for its reduction.
const SECONDS: f64 = 5.0;
/// The most unexplained relations that one is compared with.
const CANDIDATES: u32 = 40;

async fn reduced(store: &Store, relation: &StoredRelation, equation: Equation) -> Result<Finding> {
    let text = match &equation.left {
        Formula::Fraction(f) => CTransform::of(f.clone()).ok().as_ref().and_then(invariants),
        _ => None,
    };
    let invariants = hash(text.as_slice());
    let mut others = store.read().await?.unexplained_alike(invariants, CANDIDATES).await?;
    others.retain(|other| other.number != relation.number && text.is_some());
    let finding = aside(move || {
        let budget = Budget::seconds(SECONDS);
        others.iter().find_map(|other| {
            let certificate =
                reduction_of(&equation, &other.statement().solved(), &budget).ok()?.certificate;
            Some(Finding::Reduced { to: other.number, certificate: certificate.to_json() })
        })
    });
    // A relation between named constants alone is mostly a matter of their definitions.
    let bonus = if relation.statement().fractions() > 0 { UNEXPLAINED } else { 0.0 };
    Ok(finding.await?.unwrap_or(Finding::Unexplained { invariants, bonus }))
}

fn proved(certificate: &Certificate) -> Finding {
    let method = Method::of(certificate).name().into();
    Finding::Proved { method, certificate: certificate.to_json() }
}

/// Gives a relation a proof that was found elsewhere, unless it has one or is not on record. The
/// checker must have accepted the certificate, whose equation must be that relation in some notation.
pub async fn keep_proof(store: &Store, id: RelationId, certificate: &Certificate) -> Result<()> {
    let finding = proved(certificate);
    let mut tx = store.write_library().await?;
    if let Some(relation) = tx.relation(id).await? {
        tx.record_finding(relation.number, VERSION, &finding).await?;
    }
    tx.commit().await
}

/// Returns how many relations it has tried.
pub(crate) async fn pass(store: &Store) -> Result<u64> {
    let mut reader = store.read().await?;
    let mut relations = reader.relations_to_prove(VERSION, RELATIONS_A_PASS).await?;
    if relations.is_empty() {
        relations = reader.stale_reductions(RELATIONS_A_PASS).await?;
    }
    drop(reader);
    // The others of a class are reduced to the first, so that should be the best.
    relations.sort_by(|a, b| b.interest.total_cmp(&a.interest));
    let mut findings = Vec::new();
    for (at, relation) in relations.iter().enumerate() {
        let equation = relation.statement().solved();
        let stated = equation.clone();
        let finding = match aside(move || proof_of(&stated, &Budget::seconds(SECONDS)).ok()).await?
        {
            Some(proof) => proved(&proof.certificate),
            None => reduced(store, relation, equation).await?,
        };
        // The next relation may be reduced to an unexplained one, which must be on record by then.
        let is_due = matches!(finding, Finding::Unexplained { .. }) || at + 1 == relations.len();
        findings.push((relation.number, finding));
        if is_due {
            let mut tx = store.write_library().await?;
            for (number, finding) in findings.drain(..) {
                tx.record_finding(number, VERSION, &finding).await?;
            }
            tx.commit().await?;
        }
    }
    Ok(relations.len() as u64)
}
