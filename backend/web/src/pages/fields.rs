//! The matrix fields that are surveyed, and what has been searched completely in each.

use axum::extract::Path;
use maud::{Markup, html};
use ramanujan_atlas::with_commas;
use ramanujan_store::{Batch, BatchId, BatchState, StoredTrajectory};
use ramanujan_work::survey::{self, Order, Tiles};

use super::records::{self, ListedTrajectory};
use crate::allowance::aside;
use crate::json::{Reply, objects, reply};
use crate::problem::{Problem, Result};
use crate::view::{Page, counted, empty, grouped, heading, section};
use crate::visit::Visit;

/// One batch in a field.
pub(crate) struct Survey {
    batch: Batch,
    order: Order,
    /// The largest box in which no direction is left.
    complete: Option<String>,
    unsettled: u64,
    best: Vec<StoredTrajectory>,
}

/// A field, and its batches. It goes by the number of the first.
type Field = Vec<(BatchId, Order)>;

async fn fields(visit: &Visit) -> Result<Vec<Field>> {
    let (mut reader, mut fields) = (visit.reader().await?, Vec::<Field>::new());
    for (id, _) in reader.hit_counts(survey::NAME).await? {
        let Some(order) = survey::decode::<Order>(&reader.batch_plan(id).await?) else { continue };
        let order = Order { charted: Vec::new(), ..order };
        match fields.iter_mut().find(|field| field[0].1.field == order.field) {
            Some(field) => field.push((id, order)),
            None => fields.push(vec![(id, order)]),
        }
    }
    Ok(fields)
}

/// The surveys of the field that a batch is in.
async fn surveys(visit: &Visit, id: &str) -> Result<Vec<Survey>> {
    let has_it = |field: &Field| field.iter().any(|(own, _)| own.to_string() == id);
    let field = fields(visit).await?.into_iter().find(has_it);
    let field = field.ok_or_else(|| Problem::missing("There is no such field."))?;
    let (mut reader, mut all) = (visit.reader().await?, Vec::new());
    for (id, order) in field {
        let batch = reader.existing_batch(id).await?;
        let searched = reader.searched_without_gap(&batch).await?;
        let (unsettled, best) =
            (reader.unsettled_directions(id).await?, reader.best_of_batch(id).await?);
        all.push((Survey { batch, order, complete: None, unsettled, best }, searched));
    }
    drop(reader);
    let completed = |(survey, searched): (Survey, u64)| {
        let complete =
            Tiles::new(survey.order.plan.clone()).ok().and_then(|tiles| tiles.complete(searched));
        Survey { complete: complete.map(|ranges| with_commas(&ranges)), ..survey }
    };
    aside(move || all.into_iter().map(completed).collect()).await
}

pub(crate) async fn list(visit: Visit) -> Result<Page> {
    let fields = fields(&visit).await?;
    let body = html! {
        (heading("Fields", "A field links the values of a hypergeometric function whose parameters differ by integers. \
            Each direction in it gives a sequence of rational approximations."))
        @if fields.is_empty() { (empty("No field is being surveyed.")) } @else {
            .table { table {
                thead { tr { th { "Field" } th.number { "Rank" } th.number { "Surveys" } } }
                tbody { @for field in &fields { tr {
                    td.wide { a href={ "/fields/" (field[0].0) } { (field[0].1.field) } }
                    td.number { (field[0].1.plan.field.rank()) }
                    td.number { (grouped(field.len() as u64)) }
                } } }
            } }
        }
    };
    Ok(Page::new("Fields", body).under("/records"))
}

impl Survey {
    fn describe(&self) -> Markup {
        let Self { batch, order: Order { start, constant, plan, .. }, complete, unsettled, best } =
            self;
        html! {
            dl.facts {
                dt { "Start" } dd { (records::list(start)) @if plan.field.is_dual { ", with the dual walk" } }
                dt { "Directions" } dd { (records::list(&with_commas(&plan.ranges))) }
                @if let Some(constant) = constant { dt { "Only for" } dd { (crate::math::expression(constant)) } }
                dt { "Searched completely" }
                dd {
                    @match complete { Some(ranges) => (records::list(ranges)), None => "No box yet" }
                    @if *unsettled > 0 { ", but for " (counted(*unsettled, "direction")) " whose δ could not be computed" }
                }
                dt { "Batch" } dd { (batch.state) }
            }
            @if best.is_empty() { (empty("Nothing is found yet.")) } @else { (records::table(best)) }
        }
    }
}

pub(crate) async fn page(visit: Visit, Path(id): Path<String>) -> Result<Page> {
    let surveys = surveys(&visit, &id).await?;
    let title = &surveys[0].order.field;
    let body = html! {
        (heading(title, "A box is complete once every direction in it, or an equivalent one, has been searched from \
            the start. A direction that meets a pole from there, or converges like a power of n, gives nothing."))
        @for survey in &surveys { (section(&format!("Survey {}", survey.batch.id), None, survey.describe())) }
    };
    Ok(Page::new(title, body).under("/records"))
}

objects! {
    #[schemars(rename = "Field")]
    ListedField(field: &Field) {
        /// The number of its first survey.
        id: BatchId = field[0].0,
        field: String = field[0].1.field.clone(),
        rank: usize = field[0].1.plan.field.rank(),
        surveys: Vec<BatchId> = field.iter().map(|survey| survey.0).collect(),
    }
    FieldList(all: &[Field]) {
        fields: Vec<ListedField> = all.iter().map(ListedField::of).collect(),
    }
    #[schemars(rename = "Survey")]
    ListedSurvey(survey: &Survey) {
        /// The number of its batch.
        id: BatchId = survey.batch.id,
        state: BatchState = survey.batch.state,
        dual: bool = survey.order.plan.field.is_dual,
        start: String = survey.order.start.clone(),
        /// The range of each coordinate of a direction, with commas between them.
        ranges: String = with_commas(&survey.order.plan.ranges),
        /// The only constant that it looks for.
        constant: Option<String> = survey.order.constant.clone(),
        /// The ranges that have been searched completely.
        complete: Option<String> = survey.complete.clone(),
        /// The directions whose delta could not be computed.
        unsettled: u64 = survey.unsettled,
        best: Vec<ListedTrajectory> = survey.best.iter().map(|row| ListedTrajectory::of(row, &row.found)).collect(),
    }
    FieldDetails(all: &[Survey]) {
        field: String = all[0].order.field.clone(),
        rank: usize = all[0].order.plan.field.rank(),
        surveys: Vec<ListedSurvey> = all.iter().map(ListedSurvey::of).collect(),
    }
}

pub(crate) async fn list_api(visit: Visit) -> Reply<FieldList> {
    reply(FieldList::of(&fields(&visit).await?))
}

pub(crate) async fn api(visit: Visit, Path(id): Path<String>) -> Reply<FieldDetails> {
    reply(FieldDetails::of(&surveys(&visit, &id).await?))
}
