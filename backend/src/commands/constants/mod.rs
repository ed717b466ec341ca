//! Evaluating constants, and the constants of a project.

mod add;
mod browse;
pub(crate) mod eval;
mod generate;
mod moderate;
pub(crate) mod recurrence;
pub(crate) mod walk;

use ramanujan_constants::limits::MAX_DIGITS;
use ramanujan_numbers::Digits;
use ramanujan_store::{ConstantId, Writer};

use crate::context::{Context, Ending};

/// The digits that a new constant is stored with. Batches compute more when they need them.
const STORED_DIGITS: Digits = Digits(100);
const MAX_TAG_LENGTH: usize = 64;

#[derive(clap::Subcommand)]
pub(crate) enum Library {
    /// Add one constant
    Add(add::AddArgs),
    /// Add all the constants of a file, or none if one is at fault
    Import(add::ImportArgs),
    /// Add a family of continued fractions, under the tag `generated` unless --tag is given
    Generate(generate::Args),
    /// List the constants
    List(browse::ListArgs),
    /// Describe one constant
    Show(browse::Chosen),
    /// List the tags
    Tags,
    /// Give a constant another name
    Rename(moderate::RenameArgs),
    /// Take a tag from a constant
    Untag(moderate::UntagArgs),
    /// Let a visitor's proposal into the site's lists, though it has no relation
    Accept(browse::Chosen),
}

impl Library {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        match self {
            Self::Add(args) => add::add(args, context).await,
            Self::Import(args) => add::import(args, context).await,
            Self::Generate(args) => generate::run(args, context).await,
            Self::List(args) => browse::list(args, context).await,
            Self::Show(args) => browse::show(args, context).await,
            Self::Tags => browse::tags(context).await,
            Self::Rename(args) => moderate::rename(args, context).await,
            Self::Untag(args) => moderate::untag(args, context).await,
            Self::Accept(chosen) => moderate::accept(chosen, context).await,
        }
    }
}

#[derive(clap::Args)]
struct Tags {
    /// A tag, by which a batch can name the set; may be repeated
    #[arg(long, value_parser = tag)]
    tag: Vec<String>,
}

impl Tags {
    async fn give(&self, writer: &mut Writer, ids: &[ConstantId]) -> ramanujan_store::Result<()> {
        for tag in &self.tag {
            writer.tag_constants(tag, ids).await?;
        }
        Ok(())
    }
}

/// Reads a count of digits to print.
fn digits() -> clap::builder::RangedI64ValueParser<u32> {
    clap::value_parser!(u32).range(1..=i64::from(MAX_DIGITS.0))
}

fn tag(text: &str) -> Result<String, String> {
    let plain = text.chars().all(|c| c.is_alphanumeric() || "_-.".contains(c));
    match plain && text.starts_with(char::is_alphanumeric) && text.chars().count() <= MAX_TAG_LENGTH
    {
        true => Ok(text.to_owned()),
        false => Err(format!(
            "a tag is one word of up to {MAX_TAG_LENGTH} letters, digits, `_`, `-` and `.`"
        )),
    }
}

/// One line for each label and its text.
fn labelled(rows: impl IntoIterator<Item = (&'static str, String)>) -> String {
    rows.into_iter().map(|(label, text)| format!("{label:<16} {text}\n")).collect()
}

/// A text cut to fit in a line or two.
fn shortened(text: &str) -> String {
    match text.char_indices().nth(150) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}
