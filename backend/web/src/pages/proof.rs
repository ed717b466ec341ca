//! What a relation's page shows of its proof, and its certificate as a file.

use axum::extract::Path;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use maud::{Markup, html};
use ramanujan_checker::Certificate;
use ramanujan_store::graph::{Explanation, ProofState, StoredRelation};

use crate::allowance::aside;
use crate::json::{Reply, shaped};
use crate::math;
use crate::problem::{Problem, Result};
use crate::view::{counted, relation_table, section};
use crate::visit::Visit;

/// How many other cases of a general formula are listed.
const CASES: u32 = 8;

/// The words under the equation, which say how far it can be trusted.
pub(super) fn notice(relation: &StoredRelation, explanation: Option<&Explanation>) -> Markup {
    let digits = counted(relation.precision.to_digits().0, "digit");
    html! {
        .notice {
            @match explanation.and_then(|explanation| explanation.proof.as_ref()) {
                Some(method) => { b { "Proved. " } "The method is “" (method) "”. The two sides also agree to " (digits) ". " },
                None => { b { "Numerical evidence, not a proof. " } "The two sides agree to " (digits) ". " },
            }
            @match explanation.map(|explanation| (explanation.proof_state, explanation.reduced_to)) {
                Some((_, Some(other))) => { "It follows from " a href={ "/relations/" (other) } { "another relation" } ", which has no proof. " },
                Some((ProofState::Unexplained, _)) => "Our prover cannot explain it, though the literature may. ",
                _ => {},
            }
            a href="/about#reliability" { "How far this can be trusted" }
        }
    }
}

/// The steps of the proof, and the general formula.
pub(super) async fn sections(
    visit: &Visit,
    relation: &StoredRelation,
    explanation: Option<&Explanation>,
) -> Result<Markup> {
    let mut reader = visit.reader().await?;
    let certificate = reader.certificate(relation.number).await?;
    let cases = reader.same_formula(relation.number, CASES).await?;
    let of_cases = reader.explanations_of(&cases).await?;
    drop(reader);
    let steps =
        aside(|| Some(ramanujan_prover::in_words(&Certificate::from_json(&certificate?).ok()?)))
            .await?;
    let file = format!("/api/v1/relations/{}/certificate", relation.statement().id());
    let is_reduced = explanation.is_some_and(|explanation| explanation.reduced_to.is_some());
    Ok(html! {
        @if let Some(steps) = steps {
            (section(if is_reduced { "Reduction" } else { "Proof" }, Some((&file, "Certificate")), html! {
                ol.steps {
                    @for step in &steps { li { .formula { (math::typeset_equation(&step.equation)) } p.small.quiet { (step.reason) } } }
                }
                p.small.quiet {
                    @if steps.is_empty() { "Multiplying out" } @else { "Putting these into the relation" }
                    " makes its two sides equal. " code { "ramanujan verify" } " checks the certificate in exact arithmetic."
                }
            }))
        }
        @if let Some(formula) = explanation.and_then(|explanation| explanation.general_formula.as_ref()) {
            (section("General formula", None, html! {
                .formula { (math::general_formula(formula)) }
                p.small.quiet {
                    "This relation is one case of it, up to a factor. The formula was fitted to some cases and \
                     tested on new ones. It is not proved for every " i { "k" } "."
                }
                @if !cases.is_empty() { (relation_table(&cases, &of_cases)) }
            }))
        }
    })
}

/// `docs/proofs.md` has its format.
#[derive(schemars::JsonSchema)]
#[expect(dead_code, reason = "the certificate is sent as it is stored")]
pub(crate) struct CertificateFile {
    version: u32,
    equation: String,
    steps: Vec<serde_json::Value>,
}

pub(crate) async fn certificate(visit: Visit, Path(id): Path<String>) -> Reply<CertificateFile> {
    let missing = || Problem::missing("The library has no certificate for such a relation.");
    let mut reader = visit.reader().await?;
    let relation =
        reader.relation(id.parse().map_err(|_| missing())?).await?.ok_or_else(missing)?;
    let certificate = reader.certificate(relation.number).await?.ok_or_else(missing)?;
    let name = format!("attachment; filename=\"{}.certificate.json\"", relation.statement().id());
    let headers = [(CONTENT_TYPE, "application/json".to_owned()), (CONTENT_DISPOSITION, name)];
    shaped((headers, certificate))
}
