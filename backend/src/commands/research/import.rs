//! `ramanujan import`.

use std::path::PathBuf;

use anyhow::Context as _;
use ramanujan_constants::{Constant, check_name, decode_text};
use ramanujan_library::{look_up, standing_of};
use ramanujan_research::{Names, read_export, read_names};
use ramanujan_store::Store;
use ramanujan_store::graph::{ClaimState, Standing};
use serde::Serialize;

use super::{is_confirmed, rejection};
use crate::commands::graph::submit::submit;
use crate::context::{Context, Ending};
use crate::input;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The output of `export --format json`, or - for standard input
    file: PathBuf,
}

/// How many relations of the file came to which end.
#[derive(Default, Serialize)]
struct Summary {
    read: usize,
    /// Stored or implied before the import.
    known: usize,
    confirmed: usize,
    refuted: usize,
    /// Those that the digits of their constants cannot settle.
    unconfirmed: usize,
}

/// Names the file's decimals, unless a name means something else here.
async fn give_names(context: &Context, store: &Store, names: &Names) -> anyhow::Result<()> {
    let is_free = |name: &str| check_name(name).is_ok() && Constant::parse(name).is_err();
    let names: Vec<_> = names.iter().map(|(key, name)| (key, name, is_free(name))).collect();
    let mut tx = store.write().await?;
    for (key, name, is_free) in names {
        let [Some(id)] = tx.constant_ids(&[key]).await?[..] else { continue };
        if is_free && tx.find_constant(name).await?.is_none_or(|other| other.id == id) {
            tx.name_constant(id, name).await?;
        } else {
            context.note(format!("The name {name:?} is taken or not allowed, and is left out."));
        }
    }
    Ok(tx.commit().await?)
}

pub(crate) async fn run(context: &Context, options: Options) -> Ending {
    let store = context.store().await?;
    let place = || input::name(&options.file);
    let text = decode_text(&input::read_bytes(&options.file)?).with_context(place)?;
    let statements = read_export(&text).with_context(place)?;
    let names = read_names(&text).with_context(place)?;
    let mut summary = Summary { read: statements.len(), ..Summary::default() };

    let mut new = Vec::new();
    let mut reader = store.read().await?;
    for statement in statements {
        // What follows only through another notation is added, since its constants would be lost.
        let is_known = match standing_of(&mut reader, &statement).await? {
            Standing::Stored(_) => true,
            Standing::Implied(_) => look_up(&mut reader, &statement).await? != Standing::New,
            Standing::New => false,
        };
        if is_known {
            summary.known += 1;
        } else {
            new.push(statement);
        }
    }
    drop(reader);

    let verdicts = submit(&store, &new).await.with_context(place)?;
    give_names(context, &store, &names).await?;
    for (statement, verdict) in new.iter().zip(verdicts) {
        match verdict.state {
            _ if is_confirmed(&verdict) => {
                summary.confirmed += 1;
                continue;
            }
            ClaimState::Refuted => summary.refuted += 1,
            _ => summary.unconfirmed += 1,
        }
        context.note(rejection(statement, &verdict));
    }
    let Summary { read, known, confirmed, refuted, unconfirmed } = summary;
    context.print(&summary, || {
        format!("{read} read: {confirmed} confirmed, {known} known already, {refuted} refuted, {unconfirmed} unconfirmed.")
    })?;
    Ok(refuted + unconfirmed == 0)
}
