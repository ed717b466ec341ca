//! `ramanujan identify`.

use std::fmt::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::Context as _;
use ramanujan_constants::{Budget, Entry};
use ramanujan_formulas::outside_brackets;
use ramanujan_library::{Admitted, find};
use ramanujan_numbers::Bits;
use ramanujan_research::{Answer, Identification, Input, Query, library};
use ramanujan_store::{Store, Time};

use super::optional_project;
use crate::context::{Context, Ending};
use crate::input;
use crate::waiting::with_notice;

/// Reading and trying this many takes a few seconds.
const LIBRARY_LIMIT: u32 = 200_000;
/// The accuracy that a saved constant is first stored with.
const SAVED_BITS: Bits = Bits(384);

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Decimals, expressions or continued fractions, each as VALUE or NAME=VALUE
    #[arg(value_name = "VALUE", required_unless_present = "file")]
    values: Vec<String>,
    /// Read values from a file of constants, or from standard input if FILE is -
    #[arg(long)]
    file: Option<PathBuf>,
    /// Try these constants or expressions, in place of the named constants and the library
    #[arg(long, value_name = "NAME,...")]
    with: Vec<String>,
    /// Fit to the products of this weight, of the zeta values or of the constants of --with. One whose weight is not the usual is written VALUE:WEIGHT
    #[arg(long, value_name = "W")]
    weight: Option<u32>,
    /// The highest degree of a relation
    #[arg(long)]
    degree: Option<u32>,
    /// The highest power of one constant in a relation
    #[arg(long)]
    order: Option<u32>,
    /// Stop searching after about this long
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    seconds: Option<u32>,
    /// Add the values and their relations to the project, through the validator
    #[arg(long)]
    save: bool,
    /// Print the equations in LaTeX
    #[arg(long)]
    latex: bool,
}

pub(crate) async fn run(context: &Context, options: Options) -> Ending {
    let store = optional_project(context, options.save).await?;
    let mut query = Query {
        degree: options.degree,
        order: options.order,
        time: options.seconds.map(|seconds| Duration::from_secs(seconds.into())),
        ..Query::default()
    };
    for text in &options.values {
        query.inputs.push(read_value(store.as_ref(), text).await?);
    }
    if let Some(path) = &options.file {
        let entries = input::constants(&input::read_bytes(path)?, context)
            .with_context(|| input::name(path))?;
        let input = |entry: Entry| Input::new(entry.name, entry.constant);
        query.inputs.extend(entries.into_iter().map(input));
    }
    let items = options.with.iter().flat_map(|list| outside_brackets(list, ','));
    let items = items.filter(|item| !item.trim().is_empty());
    let (texts, weights): (Vec<_>, Vec<_>) = items.map(Query::split_weight).unzip();
    for text in texts {
        query.with.push(read_value(store.as_ref(), text).await.context("--with")?);
    }
    if let Some(store) =
        store.as_ref().filter(|_| query.with.is_empty() && options.weight.is_none())
    {
        query.library = library::candidates(&mut store.read().await?, LIBRARY_LIMIT).await?;
        if query.library.len() == LIBRARY_LIMIT as usize {
            context.note(format!("Only {LIBRARY_LIMIT} of the library's constants are tried."));
        }
    }

    let advice = "--seconds limits the search, and Ctrl-C stops it.";
    let mut report =
        with_notice(context, advice, || query.report_by_weight(options.weight, weights))?;
    let mut found = Identification::of(&report);
    if let Some(store) = &store {
        if options.save {
            save(context, store, &query, &found).await?;
        }
        found = library::answer(&mut store.read().await?, &query, &mut report).await?;
    }
    context.print(&found, || describe(&found, options.latex))?;
    Ok(!found.relations.is_empty())
}

async fn read_value(store: Option<&Store>, text: &str) -> anyhow::Result<Input> {
    Ok(match store {
        Some(store) => Input::parse(&library::expression(&mut store.read().await?, text).await?)?,
        None => Input::parse(text)?,
    })
}

/// Stores the irrational inputs that the library lacks in any notation, and has their relations validated.
async fn save(
    context: &Context,
    store: &Store,
    query: &Query,
    found: &Identification,
) -> anyhow::Result<()> {
    let is_rational = |name: &String| {
        let says_so = |a: &Answer| a.relation.degree == 1 && a.relation.constants == [name.clone()];
        found.relations.iter().any(says_so)
    };
    let mut constants = Vec::new();
    for (input, subject) in query.inputs.iter().zip(&found.inputs) {
        if is_rational(&subject.name) {
            context.note(format!("{} is rational, so it is not saved.", subject.name));
        } else if input.name.is_some()
            || find(&mut store.read().await?, &subject.key).await?.is_none()
        {
            let admitted = Admitted::new(input.constant.clone(), SAVED_BITS, &Budget::unlimited())?;
            constants.push((input, admitted.row()));
        }
    }
    let mut tx = store.write().await?;
    let mut added = 0;
    for (input, constant) in constants {
        for (id, is_new) in tx.add_constants(&[constant], Time::now()).await? {
            added += usize::from(is_new);
            if let Some(name) = &input.name {
                tx.name_constant(id, name).await?;
            }
        }
    }
    tx.commit().await?;

    let mut statements = Vec::new();
    for typed in found.statements() {
        let held = ramanujan_library::as_held(&mut store.read().await?, &typed).await?;
        statements.extend(held.filter(|held| !statements.contains(held)));
    }
    let saved = super::save_relations(context, store, statements).await?;
    context.note(format!("New constants: {added}. {saved}"));
    Ok(())
}

fn describe(found: &Identification, in_latex: bool) -> String {
    let mut text = String::new();
    for input in &found.inputs {
        let digits = input.digits.map_or_else(String::new, |digits| format!("  ({digits})"));
        let known = if input.in_library == Some(true) { "  (in the library)" } else { "" };
        let _ = writeln!(text, "{} ~ {}{digits}{known}", input.name, input.value);
    }
    if found.relations.is_empty() {
        text += "\nNo relation found.\n";
    }
    for answer in found.relations.iter().chain(&found.guesses) {
        let Answer { relation, confidence, library, .. } = answer;
        let library = library.map_or_else(String::new, |standing| format!(", {standing}"));
        let (bits, roi) = (relation.precision_bits, relation.roi);
        let latex = in_latex.then(|| answer.latex()).flatten();
        let equation = latex.as_ref().unwrap_or(&relation.equation);
        let _ = writeln!(text, "\n{equation}\n    {confidence}: {bits}, RoI {roi}{library}");
    }
    if found.relations.is_empty() && !found.ruled_out.is_empty() {
        let _ = writeln!(text, "\nRuled out:\n  {}", found.ruled_out.join("\n  "));
    }
    for note in &found.notes {
        let _ = writeln!(text, "\n{note}");
    }
    text
}
