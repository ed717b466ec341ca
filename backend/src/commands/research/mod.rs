//! Identifying, checking, proving, exporting and importing.

mod check;
mod export;
mod identify;
mod import;
mod prove;

pub(crate) use prove::describe as describe_proof;
use ramanujan_relations::Statement;
use ramanujan_store::Store;
use ramanujan_store::graph::{ClaimState, Verdict};

use crate::commands::graph::submit;
use crate::context::{Context, Outcome};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Find a closed form for a number or a continued fraction, or a relation between several
    Identify(identify::Options),
    /// Test an equation, and say whether the library stores or implies it
    Check(check::Options),
    /// Prove an equation, or find and prove the closed form of a continued fraction
    Prove(prove::Options),
    /// Check a certificate of proof, in exact arithmetic
    Verify(prove::VerifyOptions),
    /// Write the library's relations for another program
    Export(export::Options),
    /// Validate the relations of a JSON export afresh, and add those that hold
    Import(import::Options),
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> anyhow::Result<Outcome> {
        match self {
            Self::Identify(options) => identify::run(context, options).await,
            Self::Check(options) => check::run(context, options).await,
            Self::Prove(options) => prove::run(context, options).await,
            Self::Verify(options) => prove::run_verify(context, &options),
            Self::Export(options) => export::run(context, options).await,
            Self::Import(options) => import::run(context, options).await,
        }
    }
}

/// The project, if there is one.
async fn optional_project(context: &Context) -> anyhow::Result<Option<Store>> {
    match context.store().await {
        Err(ramanujan_store::Error::NoProject { .. }) => Ok(None),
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
            context.out.note(rejection(statement, &verdict));
        }
    }
    Ok(format!("Relations confirmed: {confirmed} of {}.", statements.len()))
}
