//! Identifying, checking, proving, exporting, importing and reporting.

pub(crate) mod check;
pub(crate) mod export;
pub(crate) mod findings;
pub(crate) mod identify;
pub(crate) mod import;
pub(crate) mod prove;

use ramanujan_relations::Statement;
use ramanujan_store::Store;
use ramanujan_store::graph::{ClaimState, Verdict};

use crate::commands::graph::submit::submit;
use crate::context::Context;

/// The project, if there is one. It is an error if there is none, and it is needed.
async fn optional_project(context: &Context, is_needed: bool) -> anyhow::Result<Option<Store>> {
    match context.store().await {
        Err(ramanujan_store::Error::NoProject { .. }) if !is_needed => Ok(None),
        store => Ok(Some(store?)),
    }
}

/// Whether the validator found the relation true. A running server may be the one to assimilate it.
fn is_confirmed(verdict: &Verdict) -> bool {
    matches!(verdict.state, ClaimState::Assimilated | ClaimState::Reduced | ClaimState::Confirmed)
}

/// Why the validator kept a relation out of the hypergraph.
fn rejection(statement: &Statement, verdict: &Verdict) -> String {
    let why = verdict.note.as_ref().map_or_else(String::new, |note| format!(" ({note})"));
    format!("{}: {}{why}", verdict.state, statement.equation())
}

/// Has relations validated and stored, and returns a sentence on how many were. That a number is
/// rational is no relation.
async fn save_relations(
    context: &Context,
    store: &Store,
    mut statements: Vec<Statement>,
) -> anyhow::Result<String> {
    statements.retain(|statement| {
        statement.keys().len() > 1 || statement.polynomial().shape().degree > 1
    });
    let mut confirmed = 0;
    for (statement, verdict) in statements.iter().zip(submit(store, &statements).await?) {
        if is_confirmed(&verdict) {
            confirmed += 1;
        } else {
            context.note(rejection(statement, &verdict));
        }
    }
    Ok(format!("Relations confirmed: {confirmed} of {}.", statements.len()))
}
