//! The families that are sieved, and their hits.

use std::collections::{BTreeMap, HashSet};

use axum::extract::Path;
use maud::{Markup, html};
use ramanujan_research::explorer::{Complete, DescribedSearch, Extent};
use ramanujan_store::browse::{Listing, Window};
use ramanujan_store::{Account, Batch, BatchId, BatchState, NewHit, Reader};
use ramanujan_work::sieve::{self, Tiles};

use super::hits::{self, Beside, FoundHit, Hit};
use super::{parametric, searches, sporadic};
use crate::json::{Paging, Reply, objects, reply, reply_with_proofs};
use crate::plot::Plot;
use crate::problem::{Problem, Result};
use crate::view::{Page, empty, grouped, heading, no_rows, pager, section};
use crate::visit::Visit;

/// A page has this many of the smallest hits at most, and as many sporadic ones.
const SHOWN_HITS: u32 = 500;
/// The sporadic hits and the parametric families that lead the list.
const LEADING: Window = Window { skip: 0, take: 8 };

pub(crate) struct Sieved {
    batch: Batch,
    tiles: Tiles,
    hits: u64,
    complete: Option<Complete>,
    search: Option<DescribedSearch>,
}

/// Such as `8.2 × 10^10`.
fn magnitude(count: u128) -> Markup {
    let text = format!("{count:.1e}");
    let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
    html! { @if count < 1_000_000 { (grouped(count as u64)) } @else { (mantissa) " × 10" sup { (exponent) } } }
}

impl Sieved {
    /// The family of a batch, if that is one of the sieve.
    async fn of(reader: &mut Reader, id: BatchId) -> Result<Option<Self>> {
        let Some(batch) = reader.batch(id).await? else { return Ok(None) };
        let Some(tiles) = sieve::decode(&reader.batch_plan(id).await?) else { return Ok(None) };
        let extent = Extent::of_sieve(&tiles, reader.searched_without_gap(&batch).await?, 0);
        Ok(Some(Self {
            complete: extent.complete.filter(|_| extent.is_open),
            hits: reader.flood_gauge(id).await?.0,
            search: DescribedSearch::of_batch(reader, id).await?,
            batch,
            tiles,
        }))
    }

    async fn all(reader: &mut Reader, ids: &[BatchId]) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for &id in ids {
            all.extend(Self::of(reader, id).await?);
        }
        Ok(all)
    }

    async fn listed(visit: &Visit, with_admins: bool, window: Window) -> Result<Listing<Self>> {
        let mut reader = visit.reader().await?;
        let ids = reader.browse_batches(sieve::NAME, with_admins, window).await?;
        Ok(ids.with(Self::all(&mut reader, &ids.items).await?))
    }

    /// One family, with its smallest hits and then the sporadic ones that are not among those.
    async fn one(visit: &Visit, id: &str) -> Result<(Self, Vec<Hit>)> {
        let missing = || Problem::missing("There is no such family.");
        let (id, mut reader) = (id.parse().map_err(|_| missing())?, visit.reader().await?);
        let family = Self::of(&mut reader, id).await?.ok_or_else(missing)?;
        let smallest = reader.hits(id, SHOWN_HITS).await?;
        let shown: HashSet<_> = smallest.iter().filter_map(|found| found.hit.constant).collect();
        let mut hits = Vec::from_iter(smallest.into_iter().map(|found| (id, found)));
        if family.hits > u64::from(SHOWN_HITS) {
            let sporadic = reader.sporadic_hits(Some(id), SHOWN_HITS).await?;
            let others = sporadic.iter().map(|hit| hit.constant).filter(|id| !shown.contains(id));
            hits.extend(reader.first_hits(Some(id), &Vec::from_iter(others)).await?);
        }
        Ok((family, Hit::all(reader, hits).await?))
    }

    /// Units end out of order, so this is the size of as many first tiles as are searched.
    fn sieved(&self) -> u128 {
        self.tiles.fractions_before(self.batch.searched)
    }

    fn size(&self) -> Option<u128> {
        (!self.tiles.plan().family.is_open())
            .then(|| self.tiles.fractions_before(self.tiles.count()))
    }

    fn progress(&self) -> Markup {
        html! { (magnitude(self.sieved())) @if let Some(size) = self.size() { " of " (magnitude(size)) } }
    }
}

fn table(families: &[Sieved]) -> Markup {
    html! {
        .table { table {
            thead { tr {
                th { "Family" } th.minor { "State" } th.number.minor { "Sieved" } th.number { "Hits" }
                th.number title="The sporadic classes and new parametric families that a search has found" { "Yield" }
            } }
            tbody { @for family in families { tr {
                @let template = &family.tiles.plan().family.template;
                @let name = family.batch.name.as_deref().unwrap_or("Family");
                td.wide {
                    a href={ "/families/" (family.batch.id) } { bdi { (name) } }
                    @if name != template { .small.quiet { code { (template) } } }
                    @if let Some(complete) = &family.complete { .small.quiet { "Complete " (complete.in_words(grouped)) } }
                }
                td.minor { @match &family.search {
                    Some(search) => (searches::badge(search)),
                    None => span.badge { (family.batch.state) },
                } }
                td.number.minor { (family.progress()) }
                td.number { (grouped(family.hits)) }
                td.number { @if let Some(search) = &family.search { (grouped(search.gains)) } }
            } } }
        } }
    }
}

/// The sporadic hits and the parametric families, as far as there are any.
async fn leading(visit: &Visit) -> Result<Markup> {
    let hits = sporadic::listed(visit, LEADING).await?.items;
    let families = visit.reader().await?.browse_parametric_families(LEADING).await?.items;
    Ok(html! {
        @if !hits.is_empty() {
            (section("Sporadic hits", Some(("/sporadic", "All sporadic hits")), hits::table(&hits, Beside::Batch)))
        }
        @if !families.is_empty() {
            (section("Parametric families", Some(("/parametric", "All parametric families")), parametric::table(&families)))
        }
    })
}

pub(crate) async fn list(visit: Visit) -> Result<Page> {
    let window = visit.window()?;
    let families = Sieved::listed(&visit, true, window).await?;
    let body = html! {
        (heading("Families", "Volunteers sieve families of continued fractions for the rare members that have \
            factorial reduction. Nearly all fractions with a closed form have it. Most of these hits fall into \
            parametric families, or follow from classical theorems. The rest are sporadic."))
        @if window.skip == 0 { (leading(&visit).await?) }
        (section("Sieved families", Some(("/explorer", "How they are chosen")), html! {
            @if families.items.is_empty() { (no_rows(&visit, window, "No family is being sieved.")) }
            @else { (table(&families.items)) (pager(&visit, window, &families, "sieve")) }
        }))
    };
    Ok(Page::new("Families", body).under("/families"))
}

/// Each convergent hit, by the size of its coefficients and its measure.
fn plot<'a>(hits: impl Iterator<Item = &'a NewHit>) -> Markup {
    let points: Vec<_> =
        hits.filter_map(|hit| Some((hit.size.log10(), (1.0 + hit.delta?).max(0.0)))).collect();
    let x_end = points.iter().map(|point| point.0).fold(2.0, f64::max).floor() + 1.0;
    let plot = Plot {
        description: "The hits, by the size of their coefficients and their irrationality exponent",
        width: 720.0,
        x_title: "Sum of the sizes of the coefficients",
        y_title: "1 + δ",
        x_end,
        x_marks: (0..=x_end as u32).map(|power| (f64::from(power), format!("1e{power}"))).collect(),
        y_most: points.iter().map(|point| point.1).fold(1.0, f64::max),
    };
    plot.draw(html! { @for &point in &points { (plot.dot("mark", point, 0.0)) } })
}

pub(crate) async fn page(visit: Visit, Path(id): Path<String>) -> Result<Page> {
    let (family, mut hits) = Sieved::one(&visit, &id).await?;
    hits.sort_by_key(|hit| !matches!(hit.account, Some((Account::Sporadic, _))));
    let (title, members) = (format!("Family {}", family.batch.id), &family.tiles.plan().family);
    let listed = html! {
        (plot(hits.iter().map(|hit| &hit.found.hit)))
        (hits::table(&hits, Beside::Account))
        @if (hits.len() as u64) < family.hits {
            p.small.quiet { "These are the sporadic hits, and the " (SHOWN_HITS) " smallest." }
        }
    };
    let body = html! {
        (heading(&title, family.batch.name.as_deref().filter(|name| *name != members.template).unwrap_or_default()))
        p { code { (members.template) } " for " code { (members.ranges()) } }
        p {
            @match &family.complete {
                Some(complete) => { "It is " b { "complete " (complete.in_words(grouped)) } ". " },
                None if members.is_open() => "No box of it is complete yet. ",
                None => {},
            }
            (family.progress()) " fractions are sieved"
            // A search's batch is finished between boxes, which would mislead.
            @if family.search.is_none() { ", and the batch is " (family.batch.state) }
            "."
        }
        @if let Some(search) = &family.search { .card { dl.facts { (searches::facts(search)) } } }
        p.quiet {
            "Kinds of hit: " (grouped(family.hits)) ". One member stands for its scaled and shifted copies. At least "
            (grouped(family.batch.gave_up)) " Euler fractions were passed over, by the hosts’ word."
        }
        (section("Hits", None, if hits.is_empty() { empty("None yet.") } else { listed }))
    };
    Ok(Page::new(&title, body).under("/families"))
}

objects! {
    Range(name: &str, low: Option<i64>, high: Option<i64>) {
        name: String = name.into(),
        low: Option<i64> = low,
        high: Option<i64> = high,
    }
    #[schemars(rename = "Family")]
    ListedFamily(sieved: &Sieved) {
        id: BatchId = sieved.batch.id,
        name: Option<String> = sieved.batch.name.clone(),
        state: BatchState = sieved.batch.state,
        template: String = sieved.tiles.plan().family.template.clone(),
        ranges: Vec<Range> =
            sieved.tiles.plan().family.parameters.iter().map(|p| Range::of(&p.name, p.low, p.high)).collect(),
        /// Its number of fractions, unless a range is open.
        size: Option<String> = sieved.size().map(|size| size.to_string()),
        sieved: String = sieved.sieved().to_string(),
        hits: u64 = sieved.hits,
        /// How far its open ranges have been sieved with no gap.
        complete: Option<Complete> = sieved.complete.clone(),
        /// Its cost, yield and reason, if it is steered.
        search: Option<DescribedSearch> = sieved.search.clone(),
    }
    FamilyList(admins: &[Sieved], explored: &[Sieved], paging: Paging) {
        /// All that admins have asked for, on every page.
        families: Vec<ListedFamily> = admins.iter().map(ListedFamily::of).collect(),
        /// A page of the explorer's, those that have yielded most first.
        explored: Vec<ListedFamily> = explored.iter().map(ListedFamily::of).collect(),
        #[serde(flatten)] paging: Paging = paging,
    }
    ListedHit(sieved: &Sieved, hit: &Hit) {
        #[serde(flatten)] hit: FoundHit = FoundHit::of(hit),
        parameters: BTreeMap<String, Option<i64>> = (sieved.tiles.plan().family.parameters.iter())
            .zip(hit.found.hit.point.split(','))
            .map(|(parameter, value)| (parameter.name.clone(), value.parse().ok()))
            .collect(),
    }
    FamilyDetails(sieved: &Sieved, hits: &[Hit]) {
        #[serde(flatten)] family: ListedFamily = ListedFamily::of(sieved),
        fractions: Vec<ListedHit> = hits.iter().map(|hit| ListedHit::of(sieved, hit)).collect(),
    }
}

pub(crate) async fn list_api(visit: Visit) -> Reply<FamilyList> {
    let window = visit.window()?;
    let explored = Sieved::listed(&visit, false, window).await?;
    let mut reader = visit.reader().await?;
    let ids = reader.admins_batches_of(sieve::NAME).await?;
    let admins = Sieved::all(&mut reader, &ids).await?;
    reply(FamilyList::of(&admins, &explored.items, Paging::of(&visit, window, &explored)))
}

pub(crate) async fn api(visit: Visit, Path(id): Path<String>) -> Reply<FamilyDetails> {
    let (family, hits) = Sieved::one(&visit, &id).await?;
    reply_with_proofs(&visit, FamilyDetails::of(&family, &hits)).await
}
