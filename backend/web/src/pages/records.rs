//! The best delta that the surveys have found for each constant, beside the published ones.

use std::collections::BTreeMap;

use maud::{Markup, html};
use ramanujan_atlas::{Comparison, Published};
use ramanujan_recurrences::Delta;
use ramanujan_store::graph::StoredRelation;
use ramanujan_store::{BatchId, ConstantId, NewTrajectory, StoredTrajectory, Time, VolunteerId};

use crate::json::{Relation, Reply, objects, reply_with_proofs};
use crate::math;
use crate::plot::{Plot, round_step};
use crate::problem::Result;
use crate::view::{
    DELTA_TITLE, Page, compact, day, empty, heading, relation_path, section, snippet, solution,
};
use crate::visit::Visit;

/// The page has this many constants at most, the named ones first.
const SHOWN_RECORDS: u32 = 500;
/// So many of those get a section with a plot.
const PLOTTED_RECORDS: usize = 24;
const PLOTTED_TRAJECTORIES: u32 = 200;

pub(crate) struct Record {
    best: StoredTrajectory,
    /// Of a limit that had no name when it was found.
    closed_form: Option<StoredRelation>,
}

async fn records(visit: &Visit) -> Result<Vec<Record>> {
    let mut reader = visit.reader().await?;
    let all = reader.records(SHOWN_RECORDS).await?;
    let unnamed = |row: &StoredTrajectory| row.found.limit.filter(|_| !row.found.is_named);
    let forms = BTreeMap::from_iter(
        reader.closed_forms(&Vec::from_iter(all.iter().filter_map(unnamed))).await?,
    );
    let record =
        |best| Record { closed_form: unnamed(&best).and_then(|id| forms.get(&id).cloned()), best };
    Ok(all.into_iter().map(record).collect())
}

/// The constant of a trajectory, which leads to its limit in the library.
fn constant(found: &NewTrajectory) -> Markup {
    let address = found.limit.map(|id| format!("/constants/{id}"));
    html! {
        @if found.is_named { a.formula href=[address] { (math::expression(&found.constant)) } }
        @else { a href=[address] { "Limit " @if let Some(id) = found.limit { (id) } } }
    }
}

fn finder(row: &StoredTrajectory) -> Markup {
    html! { a href={ "/volunteers/" (row.volunteer) } { bdi { (row.finder) } } }
}

/// Numbers with commas between them, where a line may break.
pub(super) fn list(numbers: &str) -> Markup {
    html! { code { "(" (numbers.replace(',', ", ")) ")" } }
}

fn trajectory(field: &str, is_dual: bool, start: &str, direction: &str) -> Markup {
    html! { (list(direction)) .small.quiet { (field) @if is_dual { ", dual" } ", from " (list(start)) } }
}

/// The best published delta for a trajectory's constant, and how the trajectory stands to it.
fn published(found: &NewTrajectory) -> Option<Markup> {
    let (row, delta, comparison) = Published::best(&found.constant, found.delta)?;
    Some(html! {
        (Delta::exact(delta)) " "
        @match comparison {
            Some(Comparison::Above) => span.badge.green { "ours is higher" },
            Some(Comparison::Equal) => span.badge { "the same" },
            _ => {},
        }
        .small.quiet { (row.source) @if row.delta.is_none() { ", by another method" } }
    })
}

/// Some trajectories, each with its constant.
pub(super) fn table(rows: &[StoredTrajectory]) -> Markup {
    html! { .table { table {
        thead { tr {
            th { "Constant" } th.number title=(DELTA_TITLE) { "δ, computed" } th { "Direction" }
            th.minor { "Found by" } th.number.minor { "On" }
        } }
        tbody { @for row @ StoredTrajectory { found, .. } in rows { tr {
            td { (constant(found)) }
            td.number { (Delta::exact(found.delta)) }
            td {
                a href={ "/fields/" (found.batch) } { (list(&found.direction)) }
                @if row.is_record { " " a.badge href="/records" { "our best" } }
            }
            td.minor { (finder(row)) }
            td.number.minor.quiet { (day(found.found_at)) }
        } } }
    } } }
}

fn overview(records: &[Record]) -> Markup {
    html! {
        .table { table #records {
            thead { tr {
                th { "Constant" } th.number title=(DELTA_TITLE) { "δ, computed" } th { "Direction" }
                th.minor { "Best published" } th.minor { "Found by" } th.number.minor { "On" }
            } }
            tbody { @for Record { best: best @ StoredTrajectory { found, .. }, closed_form } in records { tr {
                td {
                    (constant(found))
                    @if let Some(form) = closed_form.as_ref().map(StoredRelation::statement) {
                        a.formula.small href=(relation_path(form)) {
                            @match solution(form, &found.constant) {
                                Some(value) => { "= " (math::typeset(&value)) },
                                None => "has a closed form",
                            }
                        }
                    }
                }
                td.number { (Delta::exact(found.delta)) }
                td {
                    a href={ "/fields/" (found.batch) } { (trajectory(&found.field, found.is_dual, &found.start, &found.direction)) }
                    .narrow.small.quiet { "Found by " (finder(best)) @if let Some(known) = published(found) { br; "Best published: " (known) } }
                }
                td.minor { (published(found).unwrap_or_default()) }
                td.minor { (finder(best)) }
                td.number.minor.quiet { (day(found.found_at)) }
            } } }
        } }
    }
}

/// Our trajectories and the published ones, by their largest coordinate.
fn plot(constant: &str, ours: &[StoredTrajectory], width: f64) -> Markup {
    // The axis starts at 0.
    let deltas = ours
        .iter()
        .map(|row| row.found.delta)
        .chain(Published::of(constant).filter_map(|row| row.delta));
    let (lift, y_title) =
        if deltas.fold(0.0, f64::min) < 0.0 { (1.0, "1 + δ") } else { (0.0, "δ") };
    let point = |direction: &str, delta: f64| {
        let sizes = direction.split(',').filter_map(|x| x.parse::<f64>().ok()).map(f64::abs);
        (sizes.fold(0.0, f64::max), lift + delta)
    };
    let ours = Vec::from_iter(ours.iter().map(|row| point(&row.found.direction, row.found.delta)));
    let theirs =
        Published::of(constant).filter_map(|row| Some(point(row.direction.as_ref()?, row.delta?)));
    let theirs = Vec::from_iter(theirs);
    let (x_most, y_most) =
        ours.iter().chain(&theirs).fold((5.0, 0.05), |(x, y), it| (it.0.max(x), it.1.max(y)));
    let step = round_step(x_most);
    let marks = (0..=(x_most / step).ceil() as u32).map(|k| f64::from(k) * step);
    let plot = Plot {
        description: "Our trajectories and the published ones, by their size and their irrationality exponent",
        width,
        x_title: "Largest coordinate of the direction",
        y_title,
        x_end: (x_most / step).ceil() * step,
        x_marks: marks.map(|x| (x, compact(x))).collect(),
        y_most,
    };
    plot.draw(html! {
        @for &point in &theirs { (plot.dot("ring", point, 0.0)) }
        @for &point in &ours { (plot.dot("mark", point, 0.0)) }
    })
}

/// All that is known of one named constant. `ours` starts with the record.
fn details(at: usize, found: &NewTrajectory, ours: &[StoredTrajectory]) -> Markup {
    let NewTrajectory { constant, field, start, direction, .. } = found;
    let dual = if found.is_dual { " --dual" } else { "" };
    let command = format!(
        "ramanujan walk '{field}'{dual} --start {start} --direction {direction} --constant '{constant}'"
    );
    html! {
        section {
            .section-head { h2 { (math::expression(constant)) } }
            p {
                "Our best δ is " (Delta::exact(found.delta)) ". "
                @if let Some(measure) = Delta::exact(found.delta).measure() {
                    "If that were proved, the irrationality measure would be at most " (format!("{:.4}", (measure * 1e4).ceil() / 1e4)) "."
                }
            }
            figure {
                .minor { (plot(constant, ours, 720.0)) } .narrow { (plot(constant, ours, 340.0)) }
                figcaption { "Dots: ours, each the best of its survey when it was found. Rings: the published ones." }
            }
            p { "This repeats our best:" }
            (snippet(&format!("walk-{at}"), &command))
            @if Published::of(constant).next().is_some() { .table { table {
                thead { tr { th { "Published by" } th.number { "δ, by our method" } th.number { "Measure, as proved" } th.minor { "Direction" } } }
                tbody { @for row in Published::of(constant) { tr {
                    td { (row.source) }
                    td.number { @if let Some(delta) = row.delta { (Delta::exact(delta)) } }
                    td.number { @if let Some(measure) = row.measure { (measure) } }
                    td.minor { @match (&row.field, &row.start, &row.direction) {
                        (Some(field), Some(start), Some(direction)) => (trajectory(field, row.dual == Some(true), start, direction)),
                        _ => span.quiet { "Another method" },
                    } }
                } } }
            } } }
        }
    }
}

pub(crate) async fn page(visit: Visit) -> Result<Page> {
    let (records, mut sections) = (records(&visit).await?, Vec::new());
    let named = records.iter().map(|record| &record.best.found).filter(|found| found.is_named);
    for (at, found) in named.take(PLOTTED_RECORDS).enumerate() {
        let ours =
            visit.reader().await?.trajectories_for(&found.constant, PLOTTED_TRAJECTORIES).await?;
        sections.push(details(at, found, &ours));
    }
    let body = html! {
        (heading("Records", "Volunteers survey matrix fields for the best rational approximations to each constant. \
            A higher exponent δ is better, and a proof of a positive one would show that the constant is irrational."))
        p.quiet {
            "Every δ here is computed, and none is proved. Ours is called higher only if the same method gives less for the \
            published trajectory. Other methods hold some of the true records, and our list of published results is \
            not complete. The published trajectories are from the notebooks of Leibtag et al., arXiv:2610.27799."
        }
        (section("Our best", Some(("/fields", "What has been searched")), match records.is_empty() {
            true => empty("No survey has found a direction yet."),
            false => overview(&records),
        }))
        @for section in sections { (section) }
    };
    Ok(Page::new("Records", body).under("/records"))
}

objects! {
    /// A direction that was the best of its survey for a constant.
    #[schemars(rename = "Trajectory")]
    ListedTrajectory(row: &StoredTrajectory, found: &NewTrajectory) {
        /// The name of the constant, or else the first limit that the project had for it.
        constant: String = found.constant.clone(),
        is_named: bool = found.is_named,
        /// The library's number for that first limit.
        limit_id: Option<ConstantId> = found.limit,
        /// It is computed, and no proof.
        delta: f64 = found.delta,
        /// The bound on the irrationality measure that would follow from a proof of a positive delta.
        measure: Option<f64> = Delta::exact(found.delta).measure(),
        field: String = found.field.clone(),
        dual: bool = found.is_dual,
        start: String = found.start.clone(),
        direction: Vec<i32> = found.direction.split(',').filter_map(|x| x.parse().ok()).collect(),
        /// The number of the survey's batch.
        survey: BatchId = found.batch,
        /// Whether it is the project's best for its constant.
        is_record: bool = row.is_record,
        finder: String = row.finder.clone(),
        volunteer_id: VolunteerId = row.volunteer,
        found_at: Time = found.found_at,
    }
    #[schemars(rename = "Record")]
    ListedRecord(record: &Record, found: &NewTrajectory) {
        #[serde(flatten)] best: ListedTrajectory = ListedTrajectory::of(&record.best, found),
        /// That of a limit with no name, once the library has one.
        closed_form: Option<Relation> = record.closed_form.as_ref().map(Relation::of),
        published: Vec<Published> = Published::of(&found.constant).cloned().collect(),
        /// How it stands to the best published result. It is equal or above only by the same method.
        comparison: Option<Comparison> = Published::best(&found.constant, found.delta).and_then(|best| best.2),
    }
    RecordList(all: &[Record]) {
        records: Vec<ListedRecord> = all.iter().map(|record| ListedRecord::of(record, &record.best.found)).collect(),
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<RecordList> {
    reply_with_proofs(&visit, RecordList::of(&records(&visit).await?)).await
}
