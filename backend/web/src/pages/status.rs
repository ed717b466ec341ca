//! How the search is going: batches, throughput and queues.

use std::time::Duration;

use maud::{Markup, html};
use ramanujan_research::explorer::{Complete, DescribedSearch, Extent};
use ramanujan_store::graph::GraphStatus;
use ramanujan_store::{Batch, BatchState, HostCounts, Reader, Time, UnitCounts};
use ramanujan_work::survey;
use serde::Serialize;

use super::searches;
use crate::json::{Reply, reply};
use crate::plot::Plot;
use crate::problem::Result;
use crate::view::{
    Page, counted, counts, empty, grouped, heading, part_of, section, shortened, span, total,
};
use crate::visit::Visit;

const BARS: u32 = 60;
/// The plot takes the shortest step, in minutes, whose bars reach back to the first result.
const STEPS: [(u64, &str); 4] = [(1, "minute"), (10, "ten minutes"), (60, "hour"), (1440, "day")];
/// Batches that have ended are listed up to this many, newest first.
const ENDED_BATCHES: usize = 30;
/// The explorer's running batches are listed up to this many, oldest first.
const EXPLORERS_BATCHES: usize = 10;
/// The description of a batch's sets is cut at this many characters.
const SHOWN_SETS: usize = 160;

#[derive(Serialize, schemars::JsonSchema)]
struct Progress {
    #[serde(flatten)]
    batch: Batch,
    /// Its kind of work: `pslq`, `sieve` or `survey`.
    kind: String,
    /// What it takes its constants from.
    sets: Vec<String>,
    seconds_left: Option<u64>,
    /// Whether a range of its sieve or survey is open, so that no share of it means anything.
    open_ended: bool,
    /// The largest box of an open-ended batch in which nothing is left to search.
    complete: Option<Complete>,
    /// Its cost, yield and reason, if it is steered.
    search: Option<DescribedSearch>,
}

fn is_open(batch: &Batch) -> bool {
    matches!(batch.state, BatchState::Running | BatchState::Paused)
}

impl Progress {
    async fn of(reader: &mut Reader, batch: Batch, now: Time) -> Result<Self> {
        let left = if is_open(&batch) { reader.time_left(&batch, now).await? } else { None };
        let sets = reader.batch_sets(batch.id).await?.into_iter().map(|set| set.description);
        let kind = reader.batch_kind(batch.id).await?;
        let Extent { is_open: open_ended, complete, .. } =
            Extent::of(reader, &batch, &kind).await?;
        let complete = complete.filter(|_| open_ended);
        let search = DescribedSearch::of_batch(reader, batch.id).await?;
        let seconds_left = left.map(|left| left.as_secs());
        Ok(Self { batch, kind, sets: sets.collect(), seconds_left, open_ended, complete, search })
    }
}

#[derive(Serialize, schemars::JsonSchema)]
struct Throughput {
    start: Time,
    step_seconds: u64,
    #[serde(skip)]
    step_name: &'static str,
    tuples: Vec<u64>,
}

#[derive(Serialize, schemars::JsonSchema)]
pub(crate) struct Status {
    /// The admins' that are open, 10 of the explorer's that run, and the admins' last 30 that ended.
    batches: Vec<Progress>,
    /// How many batches run, with all the explorer's.
    running: u64,
    throughput: Throughput,
    units: UnitCounts,
    hosts: HostCounts,
    #[serde(rename = "hypergraph")]
    graph: GraphStatus,
}

async fn throughput(reader: &mut Reader, now: Time) -> Result<Throughput> {
    let age = now.since(reader.first_throughput().await?.unwrap_or(now)).as_secs() / 60;
    let reaches = |step: &(u64, &str)| step.0 * u64::from(BARS - 1) >= age;
    let (minutes, step_name) = STEPS.into_iter().find(reaches).unwrap_or(STEPS[3]);
    let step = Duration::from_secs(60 * minutes);
    let start = Time(now.0 - now.0 % step.as_millis() as i64) - step * (BARS - 1);
    let mut tuples = vec![0; BARS as usize];
    for (bar, count) in reader.throughput_by(start, step).await? {
        tuples[bar.min(BARS - 1) as usize] += count;
    }
    Ok(Throughput { start, step_seconds: step.as_secs(), step_name, tuples })
}

async fn status(visit: &Visit) -> Result<Status> {
    let mut reader = visit.reader().await?;
    let (mut listed, ended): (Vec<_>, Vec<_>) =
        reader.admins_batches(false).await?.into_iter().rev().partition(is_open);
    let running = reader.running_batches().await?;
    for &(id, ..) in running.iter().filter(|batch| batch.1).take(EXPLORERS_BATCHES) {
        listed.push(reader.existing_batch(id).await?);
    }
    let mut batches = Vec::new();
    for batch in listed.into_iter().chain(ended.into_iter().take(ENDED_BATCHES)) {
        batches.push(Progress::of(&mut reader, batch, visit.now).await?);
    }
    Ok(Status {
        batches,
        running: running.len() as u64,
        throughput: throughput(&mut reader, visit.now).await?,
        units: reader.unit_counts().await?,
        hosts: reader.host_counts(visit.now).await?,
        graph: reader.graph_status().await?,
    })
}

impl Throughput {
    fn plot(&self, width: f64) -> Markup {
        let at = |bar: u32| self.start + Duration::from_secs(self.step_seconds) * bar;
        let shown = if self.step_seconds >= 86_400 { 5..10 } else { 11..16 };
        let marks = (0..BARS).rev().step_by(if width > 500.0 { 10 } else { 20 });
        let title = format!("Tuples searched each {}", self.step_name);
        let plot = Plot {
            description: &title,
            width,
            x_title: "UTC",
            y_title: &title,
            x_end: f64::from(BARS),
            x_marks: marks
                .map(|bar| (f64::from(bar) + 0.5, part_of(at(bar), shown.clone())))
                .collect(),
            y_most: self.tuples.iter().copied().fold(5, u64::max) as f64,
        };
        plot.draw(html! {
            @for (bar, &count) in (0..BARS).zip(&self.tuples).filter(|pair| *pair.1 > 0) {
                @let tip = format!("{}: {}", part_of(at(bar), 0..16), counted(count, "tuple"));
                (plot.bar(f64::from(bar), count as f64, &tip))
            }
        })
    }
}

fn batch_table(batches: &[Progress]) -> Markup {
    html! {
        .table { table {
            thead { tr {
                th { "Batch" } th.minor { "Searches" } th { "Progress" } th.number { "Time left" }
            } }
            tbody {
                @for Progress { batch, kind, sets, seconds_left, open_ended, complete, search } in batches {
                    @let sets = shortened(&sets.join(" × "), SHOWN_SETS);
                    tr {
                        td { span.quiet { (batch.id) " " } bdi { (batch.name.as_ref().unwrap_or(&sets)) } }
                        td.minor.quiet.small {
                            @if batch.name.is_some() { div { bdi { (sets) } } }
                            @if kind == survey::NAME { a href={ "/fields/" (batch.id) } { "A survey" } }
                            @else if !batch.search.is_of_tuples() { a href={ "/families/" (batch.id) } { "A sieve" } } @else {
                                "Degree " (batch.search.degree)
                                ", order " (batch.search.order) ", "
                                (counted(batch.search.precision.to_digits().0, "digit"))
                            }
                        }
                        td {
                            @if let Some(complete) = complete { span.small { "Complete " (complete.in_words(grouped)) } }
                            @else if *open_ended { span.small.quiet { "No box is complete yet" } }
                            @else {
                                progress value=(batch.searched.max(u64::from(batch.tuples == 0)))
                                    max=(batch.tuples.max(1)) aria-label="Progress" {}
                                span.small.quiet.tally { (grouped(batch.searched)) " of " (counted(batch.tuples, if !batch.search.is_of_tuples() { "tile" } else { "tuple" })) }
                            }
                        }
                        td.number {
                            @if let Some(search) = search { (searches::badge(search)) }
                            @else { @match (batch.state, seconds_left) {
                                (BatchState::Running, _) if *open_ended => span.badge.blue { "no end" },
                                (BatchState::Running, Some(left)) => (span(Duration::from_secs(*left))),
                                (BatchState::Running, None) => span.badge.blue { "no results lately" },
                                (BatchState::Finished, _) => span.badge.green { "finished" },
                                (state, _) => span.badge.amber { (state) },
                            } }
                        }
                    }
                }
            }
        } }
    }
}

pub(crate) async fn page(visit: Visit) -> Result<Page> {
    let Status { batches, running, throughput, units, hosts, graph } = status(&visit).await?;
    let left = batches.iter().map(|entry| &entry.batch);
    let left = left.filter(|it| it.state == BatchState::Running && it.search.is_of_tuples());
    let left = left.map(|batch| batch.tuples - batch.searched);
    let body = html! {
        (heading("Status", "A batch is cut into units, which hosts search. The validator judges \
            what they report, and the assimilator commits what it confirms."))
        .totals {
            (total(running, "batch running", "batches running"))
            (total(left.fold(0, u64::saturating_add), "tuple to go", "tuples to go"))
            div { b { (counted(hosts.active, "host")) } "active in the last day" }
            (total(graph.relations, "relation", "relations"))
        }
        (section("Batches", Some(("/explorer", "The explorer’s searches")), html! {
            @if batches.is_empty() { (empty("No batch has been created yet.")) } @else { (batch_table(&batches)) }
        }))
        (section("Throughput", None, html! {
            @if throughput.tuples.iter().all(|&count| count == 0) {
                (empty("No result has been accepted lately."))
            } @else {
                .card { .minor { (throughput.plot(1080.0)) } .narrow { (throughput.plot(340.0)) } }
            }
        }))
        .columns.even {
            (section("Queues", None, counts(&[
                ("Units to be issued again", units.open),
                ("Units with hosts", units.leased),
                ("Results to validate", units.reported),
                ("Claims to validate", graph.claims_to_validate),
                ("Claims to assimilate", graph.claims_to_assimilate),
            ])))
            (section("Outside the hypergraph", None, counts(&[
                ("Relations implied by others", graph.implied),
                ("Relations retracted", graph.retracted),
                ("Claims that need more digits", graph.claims_unconfirmed),
                ("Claims refuted", graph.claims_refuted),
                ("Units and claims set aside", units.set_aside + graph.claims_set_aside),
            ])))
        }
    };
    Ok(Page::new("Status", body).under("/status"))
}

pub(crate) async fn api(visit: Visit) -> Reply<Status> {
    let mut status = status(&visit).await?;
    // The reasons are for the admin.
    status.graph.set_aside.clear();
    reply(status)
}
