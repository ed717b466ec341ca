//! `ramanujan news`.

use std::path::PathBuf;

use anyhow::{Context as _, ensure};
use ramanujan_constants::decode_text;
use ramanujan_protocol::printable;
use ramanujan_store::{News, Time};
use serde_json::json;

use crate::context::{Context, Ending};
use crate::input::{name, read_bytes};
use crate::output::{count, table};

/// BOINC's client keeps 255 bytes of a title.
const TITLE_CHARS: usize = 80;
const TEXT_CHARS: usize = 10_000;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Post an item on the site, in its feed, on the client's page and in BOINC's notices
    Add {
        /// One line
        title: String,
        /// Plain text, with an empty line between paragraphs
        text: Option<String>,
        /// Read the text from a file; - for standard input
        #[arg(long, value_name = "FILE", conflicts_with = "text")]
        file: Option<PathBuf>,
    },
    /// List the items, the newest first
    List,
    /// Remove an item
    Remove {
        /// Its number
        item: i64,
    },
}

/// With single spaces, and without what cannot be printed.
fn one_line(text: &str) -> String {
    Vec::from_iter(printable(text, usize::MAX).split_whitespace()).join(" ")
}

/// Each paragraph on one line, and an empty line between them.
fn paragraphs(text: &str) -> String {
    let lines = Vec::from_iter(text.replace("\r\n", "\n").split(['\n', '\r']).map(one_line));
    let runs = lines.split(String::is_empty).filter(|run| !run.is_empty());
    Vec::from_iter(runs.map(|run| run.join(" "))).join("\n\n")
}

async fn add(context: &Context, title: &str, text: &str) -> Ending {
    let (title, text) = (one_line(title), paragraphs(text));
    ensure!(!title.is_empty(), "the title is blank");
    for (part, words, most) in [("title", &title, TITLE_CHARS), ("text", &text, TEXT_CHARS)] {
        let (length, limit) = (words.chars().count(), count(most as u64));
        ensure!(
            length <= most,
            "the {part} has {} characters, and the limit is {limit}",
            count(length as u64)
        );
    }
    let (mut tx, posted_at) = (context.write().await?, Time::now());
    let id = tx.add_news(&title, &text, posted_at).await?;
    tx.commit().await?;
    context
        .print(&News { id, title, text, posted_at }, || format!("Posted item {id}, at /news/{id}."))
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        match self {
            Self::Add { title, file: Some(file), .. } => {
                let text = decode_text(&read_bytes(&file)?);
                add(context, &title, &text.with_context(|| format!("cannot read {}", name(&file)))?)
                    .await
            }
            Self::Add { title, text, .. } => add(context, &title, &text.unwrap_or_default()).await,
            Self::List => {
                let news = context.read().await?.latest_news(u32::MAX).await?;
                let row = |item: &News| {
                    [item.id.to_string(), item.posted_at.to_string(), item.title.clone()]
                };
                context.print(&json!({ "news": news }), || {
                    table(["item", "posted", "title"], news.iter().map(row))
                })
            }
            Self::Remove { item } => {
                let mut tx = context.write().await?;
                ensure!(
                    tx.remove_news(item).await?,
                    "there is no item {item}: see `ramanujan news list`"
                );
                tx.commit().await?;
                context.print(&json!({ "item": item, "removed": true }), || {
                    format!("Item {item} is removed.")
                })
            }
        }
    }
}
