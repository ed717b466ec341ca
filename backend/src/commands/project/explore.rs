//! `ramanujan explore`.

use ramanujan_research::explorer::{
    Census, ClassCounts, DescribedSearch, Line, Overview, SearchCounts, yield_noun,
};
use serde_json::json;

use crate::context::{Context, Ending};
use crate::output::{count, duration, table};

#[derive(Clone, Copy, clap::Subcommand)]
pub(crate) enum Command {
    /// Have the server make and steer searches of its own, below your batches
    Start,
    /// Make no more searches, and pause those that are under way
    Stop,
    /// Show what each search has cost and yielded, and why it runs or was retired
    Status {
        /// How many searches to list: those that have yielded most, and then those that run
        #[arg(long, value_name = "N", default_value_t = 20)]
        limit: u32,
        /// List every search
        #[arg(long, conflicts_with = "limit")]
        all: bool,
    },
}

#[derive(serde::Serialize)]
struct Status {
    #[serde(flatten)]
    overview: Overview,
    #[serde(flatten)]
    census: Census,
    searches: Vec<DescribedSearch>,
}

fn gains(kind: &str, gains: u64) -> String {
    format!("{} {}", count(gains), yield_noun(kind, gains))
}

fn line_table(lines: &[Line]) -> String {
    let row = |line: &Line| {
        [
            line.line.clone(),
            line.kind.clone(),
            count(line.searches.into()),
            duration(line.cost_seconds),
            count(line.hits),
            gains(&line.kind, line.gains),
        ]
    };
    table(["line", "kind", "searches", "hosts' time", "hits", "yield"], lines.iter().map(row))
}

/// A search takes three lines, since its name and its reason are both long.
fn describe(search: &DescribedSearch) -> String {
    let DescribedSearch { kind, name, reason, .. } = search;
    let batch = search.batch.map_or("No batch".into(), |batch| format!("Batch {batch}"));
    let complete = match &search.complete {
        Some(complete) => format!("complete {}", complete.in_words(count)),
        None => "no box is complete".into(),
    };
    let (cost, hits) = (duration(search.cost_seconds), count(search.hits));
    let mut text = format!("{batch}, {kind}: {name}\n");
    if search.batch.is_some() {
        let gains = gains(kind, search.gains);
        text += &format!("  cost {cost}; hits {hits}; yield {gains}; {complete}\n");
    }
    let colon = if reason.is_empty() { "" } else { ": " };
    text + &format!("  {}{colon}{reason}", search.standing())
}

impl Status {
    fn text(&self) -> String {
        let Self { overview: Overview { exploring, states, lines }, census, searches } = self;
        let SearchCounts { running, resting, retired } = *states;
        let ClassCounts { sporadic, family, classical, untried } = census.classes;
        let [running, resting, retired, sporadic, family, classical, untried] =
            [running, resting, retired, sporadic, family, classical, untried].map(count);
        let backlogs = census.backlogs.iter();
        let backlogs = backlogs.map(|it| format!("{} {}", it.method, count(it.waiting)));
        let under_way = if *exploring { "running" } else { "paused or running" };
        let mut text = vec![
            match exploring {
                true => "The explorer is on.".into(),
                false => "The explorer is off. `ramanujan explore start` starts it.".into(),
            },
            format!("searches  {running} {under_way}, {resting} resting, {retired} retired"),
            format!(
                "classes   {sporadic} sporadic, {family} in a family, {classical} classical, {untried} untried"
            ),
            format!("families  {} parametric", count(census.parametric_families)),
            format!("backlogs  {}", Vec::from_iter(backlogs).join(", ")),
        ];
        if !lines.is_empty() {
            text.push(format!("\n{}", line_table(lines)));
        }
        text.extend(searches.iter().map(describe));
        let more = states.total().saturating_sub(searches.len() as u64);
        if more > 0 {
            text.push(format!("\nNot listed: {}. `--all` lists every search.", count(more)));
        }
        text.join("\n")
    }
}

async fn status(context: &Context, limit: u32) -> Ending {
    let mut reader = context.read().await?;
    let status = Status {
        overview: Overview::of(&mut reader).await?,
        census: Census::of(&mut reader).await?,
        searches: DescribedSearch::list(&mut reader, 0, limit).await?,
    };
    context.print(&status, || status.text())
}

async fn switch(context: &Context, is_on: bool) -> Ending {
    let mut tx = context.write().await?;
    let was_on = tx.is_exploring().await?;
    tx.set_exploring(is_on).await?;
    tx.commit().await?;
    let text = match (was_on, is_on) {
        (false, true) => {
            "The explorer is on. `ramanujan serve` makes its searches, and need not be restarted if it runs.\n\
             Your own batches go first. `ramanujan explore status` shows what it finds."
        }
        (true, false) => {
            "The explorer is off. Its sieves and surveys are paused, and its finds are still looked at.\n\
             `ramanujan explore start` goes on from here."
        }
        (true, true) => "The explorer is on already. `ramanujan serve` makes its searches.",
        (false, false) => "The explorer is off already.",
    };
    context.print(&json!({ "exploring": is_on, "changed": was_on != is_on }), || text.into())
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        match self {
            Self::Start => switch(context, true).await,
            Self::Stop => switch(context, false).await,
            Self::Status { limit, all } => {
                status(context, if all { u32::MAX } else { limit }).await
            }
        }
    }
}
