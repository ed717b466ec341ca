//! The matrix fields that are surveyed, and what has been searched completely in each.

use axum::extract::Path;
use maud::{Markup, html};
use ramanujan_atlas::with_commas;
use ramanujan_research::explorer::DescribedSearch;
use ramanujan_store::browse::{Listing, Window};
use ramanujan_store::{Batch, BatchId, BatchState, Reader, StoredTrajectory};
use ramanujan_work::survey::{self, Order, Tiles};

use super::records::{self, ListedTrajectory};
use super::searches;
use crate::allowance::aside;
use crate::json::{Paging, Reply, objects, reply};
use crate::problem::{Problem, Result};
use crate::sums::ExploredField;
use crate::view::{Page, counted, empty, grouped, heading, no_rows, pager, section};
use crate::visit::Visit;

/// One batch in a field.
pub(crate) struct Survey {
    batch: Batch,
    order: Order,
    /// The largest box in which no direction is left.
    complete: Option<String>,
    unsettled: u64,
    best: Vec<StoredTrajectory>,
    search: Option<DescribedSearch>,
}

/// A field, and its batches. It goes by the number of the first.
type Field = Vec<(BatchId, Order)>;

/// What a batch surveys, without its chart.
async fn order_of(reader: &mut Reader, id: BatchId) -> Result<Option<Order>> {
    let order = survey::decode::<Order>(&reader.batch_plan(id).await?);
    Ok(order.map(|order| Order { charted: Vec::new(), ..order }))
}

/// The fields that admins have asked for. The explorer's plans are too many to decode.
async fn fields(reader: &mut Reader) -> Result<Vec<Field>> {
    let mut fields = Vec::<Field>::new();
    for id in reader.admins_batches_of(survey::NAME).await? {
        let Some(order) = order_of(reader, id).await? else { continue };
        match fields.iter_mut().find(|field| field[0].1.field == order.field) {
            Some(field) => field.push((id, order)),
            None => fields.push(vec![(id, order)]),
        }
    }
    Ok(fields)
}

/// A batch's own survey, and the admins' in the same field.
async fn surveys(visit: &Visit, id: &str) -> Result<Vec<Survey>> {
    let missing = || Problem::missing("There is no such field.");
    let (id, mut reader) = (id.parse().map_err(|_| missing())?, visit.reader().await?);
    reader.batch(id).await?.ok_or_else(missing)?;
    let own = order_of(&mut reader, id).await?.ok_or_else(missing)?;
    let field = fields(&mut reader).await?.into_iter().find(|field| field[0].1.field == own.field);
    let (mut field, mut all) = (field.unwrap_or_default(), Vec::new());
    if field.iter().all(|survey| survey.0 != id) {
        field.insert(0, (id, own));
    }
    for (id, order) in field {
        let batch = reader.existing_batch(id).await?;
        let searched = reader.searched_without_gap(&batch).await?;
        let (unsettled, best) =
            (reader.unsettled_directions(id).await?, reader.best_of_batch(id).await?);
        let search = DescribedSearch::of_batch(&mut reader, id).await?;
        all.push((Survey { batch, order, complete: None, unsettled, best, search }, searched));
    }
    drop(reader);
    let completed = |(survey, searched): (Survey, u64)| {
        let complete =
            Tiles::new(survey.order.plan.clone()).ok().and_then(|tiles| tiles.complete(searched));
        Survey { complete: complete.map(|ranges| with_commas(&ranges)), ..survey }
    };
    aside(move || all.into_iter().map(completed).collect()).await
}

/// A window of the explorer's surveys in a field, those that have yielded most first.
async fn explored_in(
    visit: &Visit,
    field: &str,
    window: Window,
) -> Result<Listing<DescribedSearch>> {
    let fields = visit.explored_fields().await?;
    let surveys = fields.iter().find(|it| it.field == field).map_or(&[][..], |it| &it.surveys);
    let surveys = Listing::within(surveys.iter(), window);
    let (mut reader, mut searches) = (visit.reader().await?, Vec::new());
    for (batch, _) in &surveys.items {
        searches.extend(DescribedSearch::of_batch(&mut reader, *batch).await?);
    }
    Ok(surveys.with(searches))
}

fn explored_table(fields: &[&ExploredField]) -> Markup {
    html! {
        .table { table {
            thead { tr { th { "Field" } th.number { "Surveys" } th.number { "Yield" } } }
            tbody { @for field in fields { tr {
                td.wide { a href={ "/fields/" (field.surveys[0].0) } { (field.field) } }
                td.number { (grouped(field.surveys.len() as u64)) }
                td.number { (searches::gains(survey::NAME, field.gains())) }
            } } }
        } }
    }
}

pub(crate) async fn list(visit: Visit) -> Result<Page> {
    let (window, all) = (visit.window()?, visit.explored_fields().await?);
    let explored = Listing::within(all.iter(), window);
    let fields = fields(&mut visit.reader().await?).await?;
    let body = html! {
        (heading("Fields", "A field links the values of a hypergeometric function whose parameters differ by integers. \
            Each direction in it gives a sequence of rational approximations."))
        @if fields.is_empty() && all.is_empty() { (empty("No field is being surveyed.")) }
        @if !fields.is_empty() && window.skip == 0 {
            section { .table { table {
                thead { tr { th { "Field" } th.number { "Rank" } th.number { "Surveys" } } }
                tbody { @for field in &fields { tr {
                    td.wide { a href={ "/fields/" (field[0].0) } { (field[0].1.field) } }
                    td.number { (field[0].1.plan.field.rank()) }
                    td.number { (grouped(field.len() as u64)) }
                } } }
            } } }
        }
        @if !all.is_empty() {
            (section("The explorer’s fields", Some(("/explorer", "How they are chosen")), html! {
                @if explored.items.is_empty() { (no_rows(&visit, window, "")) }
                @else { (explored_table(&explored.items)) (pager(&visit, window, &explored, "field")) }
            }))
        }
    };
    Ok(Page::new("Fields", body).under("/records"))
}

impl Survey {
    fn describe(&self) -> Markup {
        let Self {
            batch,
            order: Order { start, constant, plan, .. },
            complete,
            unsettled,
            best,
            search,
        } = self;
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
                @match search {
                    Some(search) => (searches::facts(search)),
                    None => { dt { "Batch" } dd { (batch.state) } },
                }
            }
            @if best.is_empty() { (empty("Nothing is found yet.")) } @else { (records::table(best)) }
        }
    }
}

pub(crate) async fn page(visit: Visit, Path(id): Path<String>) -> Result<Page> {
    let surveys = surveys(&visit, &id).await?;
    let (title, window) = (&surveys[0].order.field, visit.window()?);
    let explored = explored_in(&visit, title, window).await?;
    let body = html! {
        (heading(title, "A box is complete once every direction in it, or an equivalent one, has been searched from \
            the start. A direction that meets a pole from there, or converges like a power of n, gives nothing."))
        @if window.skip == 0 {
            @for survey in &surveys { (section(&format!("Survey {}", survey.batch.id), None, survey.describe())) }
        }
        @if !explored.items.is_empty() {
            (section("The explorer’s surveys of this field", None, html! {
                (searches::table(&explored.items)) (pager(&visit, window, &explored, "survey"))
            }))
        } @else if window.skip > 0 { (no_rows(&visit, window, "")) }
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
    #[schemars(rename = "ExploredField")]
    ListedExploredField(field: &ExploredField) {
        /// The number of the survey in it that has yielded most.
        id: BatchId = field.surveys[0].0,
        field: String = field.field.clone(),
        /// How many surveys the explorer has made in it.
        searches: usize = field.surveys.len(),
        #[serde(rename = "yield")] gains: u64 = field.gains(),
    }
    FieldList(all: &[Field], explored: &[&ExploredField], paging: Paging) {
        /// All that admins have asked for, on every page.
        fields: Vec<ListedField> = all.iter().map(ListedField::of).collect(),
        /// A page of the explorer's, those that have yielded most first.
        explored: Vec<ListedExploredField> = explored.iter().copied().map(ListedExploredField::of).collect(),
        #[serde(flatten)] paging: Paging = paging,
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
        /// Its cost, yield and reason, if it is steered.
        search: Option<DescribedSearch> = survey.search.clone(),
    }
    FieldDetails(all: &[Survey], paging: Paging, explored: Vec<DescribedSearch>) {
        field: String = all[0].order.field.clone(),
        rank: usize = all[0].order.plan.field.rank(),
        /// The one that was asked for, and all that admins have made in the field.
        surveys: Vec<ListedSurvey> = all.iter().map(ListedSurvey::of).collect(),
        /// A page of the explorer's, those that have yielded most first.
        explored: Vec<DescribedSearch> = explored,
        #[serde(flatten)] paging: Paging = paging,
    }
}

pub(crate) async fn list_api(visit: Visit) -> Reply<FieldList> {
    let (window, all) = (visit.window()?, visit.explored_fields().await?);
    let explored = Listing::within(all.iter(), window);
    let fields = fields(&mut visit.reader().await?).await?;
    reply(FieldList::of(&fields, &explored.items, Paging::of(&visit, window, &explored)))
}

pub(crate) async fn api(visit: Visit, Path(id): Path<String>) -> Reply<FieldDetails> {
    let (window, surveys) = (visit.window()?, surveys(&visit, &id).await?);
    let explored = explored_in(&visit, &surveys[0].order.field, window).await?;
    reply(FieldDetails::of(&surveys, Paging::of(&visit, window, &explored), explored.items))
}
