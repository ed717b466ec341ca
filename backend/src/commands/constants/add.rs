//! `ramanujan constants add` and `import`. Each is one transaction.

use std::path::PathBuf;

use anyhow::{Context as _, bail};
use ramanujan_constants::{Budget, Constant, Entry, Kind, check_name};
use ramanujan_hypergraph::notation::Endless;
use ramanujan_library::Admitted;
use ramanujan_store::{ConstantId, NewConstant, Store, Time};
use rayon::prelude::*;
use serde::Serialize;
use serde_json::json;

use super::{STORED_DIGITS, Tags, shortened};
use crate::context::{Context, Ending};
use crate::input::{constants, read_bytes};
use crate::output::count;

/// A long import shows this many of its notes. `--json` has them all.
const NOTES_SHOWN: usize = 20;
/// The work that the first digits of one constant may take.
const SECONDS: f64 = 60.0;

#[derive(clap::Args)]
pub(crate) struct AddArgs {
    /// An expression, or a decimal expansion
    #[arg(value_name = "EXPR", allow_hyphen_values = true)]
    formula: String,
    /// A name for it
    #[arg(long)]
    name: Option<String>,
    #[command(flatten)]
    tags: Tags,
}

#[derive(clap::Args)]
pub(crate) struct ImportArgs {
    /// A list, a CSV file with a header, or an OEIS b-file; - for standard input
    file: PathBuf,
    #[command(flatten)]
    tags: Tags,
}

/// An entry as the library will hold it.
struct Prepared {
    row: NewConstant,
    name: Option<String>,
    alias: Option<String>,
    note: Option<String>,
}

#[derive(Serialize)]
struct Added {
    id: ConstantId,
    key: String,
    name: Option<String>,
    new: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    note: Option<String>,
}

/// The constant that the entry's name already means, if the entry is only its digits.
fn built_in(entry: &Entry, budget: &Budget) -> anyhow::Result<Option<Constant>> {
    let Some((name, Ok(meant))) = entry.name.as_ref().map(|name| (name, Constant::parse(name)))
    else {
        return Ok(None);
    };
    let value = |constant: &Constant| constant.evaluate(STORED_DIGITS.to_bits(), budget);
    let its_digits =
        entry.constant.kind() == Kind::Decimal && value(&meant)?.overlaps(&value(&entry.constant)?);
    if meant == entry.constant || its_digits {
        return Ok(Some(meant));
    }
    check_free(name, &meant).map(|()| None)
}

/// Fails unless a name that the parser reads as `meant` may be given to another constant.
pub(super) fn check_free(name: &str, meant: &Constant) -> anyhow::Result<()> {
    // `c1` is free to be a name, although the parser would take it for `C1`.
    if meant.kind() == Kind::Named && name != meant.key() && name.chars().all(char::is_alphanumeric)
    {
        return Ok(());
    }
    bail!("`{name}` already means the constant {meant}: choose another name")
}

fn prepare(entry: &Entry) -> anyhow::Result<Prepared> {
    let budget = Budget::seconds(SECONDS);
    let (typed, mut name, mut notes) = (&entry.constant, entry.name.clone(), Vec::new());
    let constant = if let Some(meant) = built_in(entry, &budget)? {
        name = None;
        let replaced = || format!("These are the digits of {meant}, which takes their place.");
        notes.extend((meant != *typed).then(replaced));
        meant
    } else if let Some(form) = typed.library_form()? {
        notes.push(match Endless::of(typed).and_then(|gcf| gcf.lowered().equation()) {
            Some(tie) => format!("It is stored as its C-transform, and {tie}."),
            None if typed.kind() == Kind::Gcf => {
                format!("{typed} is stored as its C-transform {form}, which may be another number.")
            }
            _ => format!(
                "{typed} is shifted past its zeros and poles to {form}, which is another number."
            ),
        });
        form
    } else {
        typed.clone()
    };
    let shifted = |error| match notes.first() {
        Some(note) => anyhow::Error::new(error).context(note.trim_end_matches('.').to_owned()),
        None => anyhow::Error::new(error),
    };
    let admitted =
        Admitted::new(constant.clone(), STORED_DIGITS.to_bits(), &budget).map_err(shifted)?;
    if let Some(rational) = &admitted.rational {
        let (key, rational) = (shortened(constant.key()), rational.to_string());
        let rational = shortened(&rational);
        notes.push(format!("{key} is the rational number {rational}, so batches leave it out."));
    }
    notes.extend(constant.formula().remarks());
    let alias = entry.typed.split_whitespace().collect::<Vec<_>>().join(" ");
    Ok(Prepared {
        alias: Some(alias).filter(|alias| alias != constant.key() && typed.kind() != Kind::Decimal),
        row: admitted.row(),
        name,
        note: Some(notes.join(" ")).filter(|note| !note.is_empty()),
    })
}

/// Stores every entry or none. `blame` adds to an error the place of the entry at fault.
async fn store_all(
    store: &Store,
    entries: &[Entry],
    tags: &Tags,
    blame: impl Fn(&Entry, anyhow::Error) -> anyhow::Error,
) -> anyhow::Result<Vec<Added>> {
    let prepared: Vec<_> = entries.par_iter().map(prepare).collect();
    let (mut rows, mut labels) = (Vec::new(), Vec::new());
    for (entry, prepared) in entries.iter().zip(prepared) {
        let Prepared { row, name, alias, note } = prepared.map_err(|error| blame(entry, error))?;
        rows.push(row);
        labels.push((entry, name, alias, note));
    }
    let mut writer = store.write().await?;
    let outcomes = writer.add_constants(&rows, Time::now()).await?;
    let mut added = Vec::new();
    for ((row, (id, new)), (entry, name, alias, note)) in rows.into_iter().zip(outcomes).zip(labels)
    {
        if let Some(name) = &name {
            writer.name_constant(id, name).await.map_err(|error| blame(entry, error.into()))?;
        }
        if let Some(alias) = alias
            && writer.find_constant(&alias).await?.is_none()
        {
            writer.add_alias(id, &alias).await?;
        }
        added.push(Added { id, key: row.key, name, new, note });
    }
    tags.give(&mut writer, &added.iter().map(|added| added.id).collect::<Vec<_>>()).await?;
    writer.commit().await?;
    Ok(added)
}

pub(super) async fn add(args: AddArgs, context: &Context) -> Ending {
    let name = args.name.map(|name| name.trim().to_owned());
    name.as_deref().map_or(Ok(()), check_name)?;
    let entry =
        Entry { line: 1, name, constant: Constant::parse(&args.formula)?, typed: args.formula };
    for added in store_all(&context.store().await?, &[entry], &args.tags, |_, error| error).await? {
        added.note.iter().for_each(|note| context.note(note));
        let verb = if added.new { "Added" } else { "The library already has" };
        context.print(&added, || format!("{verb} {}", shortened(&added.key)))?;
    }
    Ok(true)
}

pub(super) async fn import(args: ImportArgs, context: &Context) -> Ending {
    let store = context.store().await?;
    let failed = || format!("nothing was imported from {}", args.file.display());
    let entries =
        constants(&read_bytes(&args.file).with_context(failed)?, context).with_context(failed)?;
    let blame = |entry: &Entry, error: anyhow::Error| error.context(format!("line {}", entry.line));
    let added = store_all(&store, &entries, &args.tags, blame).await.with_context(failed)?;
    let pairs = entries.iter().zip(&added);
    let mut notes = pairs.filter_map(|(entry, added)| Some((entry.line, added.note.as_ref()?)));
    for (line, note) in notes.by_ref().take(NOTES_SHOWN) {
        context.note(format!("line {line}: {note}"));
    }
    if let more @ 1.. = notes.count() {
        context.note(format!("... and {more} more such notes, which --json lists."));
    }
    let new = added.iter().filter(|added| added.new).count() as u64;
    let existing = added.len() as u64 - new;
    context.print(&json!({"added": new, "existing": existing, "constants": added}), || {
        format!("Added {}; the library already had {}.", count(new), count(existing))
    })
}
