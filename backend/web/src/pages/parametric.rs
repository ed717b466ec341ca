//! The parametric families that have been fitted to the sieve's hits.

use axum::extract::Path;
use maud::{Markup, html};
use ramanujan_store::browse::{Listing, Window};
use ramanujan_store::{StoredFamily, Time};

use super::hits::{self, Beside, FoundHit, Hit};
use crate::json::{Paging, Reply, objects, reply, reply_with_proofs};
use crate::problem::{Problem, Result};
use crate::view::{Page, day, grouped, heading, no_rows, pager, section, shortened, snippet};
use crate::visit::Visit;

/// A list cuts a formula at this many characters.
const SHOWN_FORMULA: usize = 240;
const NOT_PROVED: &str = "A parametric family is fitted to hits, and then tested on new members with the exact \
    test for factorial reduction. It is not proved.";

pub(super) fn table(families: &[StoredFamily]) -> Markup {
    html! {
        .table { table {
            thead { tr { th { "Family" } th.number.minor { "Parameters" } th.number { "Hits" } } }
            tbody { @for StoredFamily { id, family, members, .. } in families { tr {
                td.wide {
                    a href={ "/parametric/" (id) } { code { (shortened(&family.formula, SHOWN_FORMULA)) } }
                    .small.quiet.sentence { (family.group) }
                }
                td.number.minor { (family.parameters) }
                td.number { (grouped(*members)) }
            } } }
        } }
    }
}

pub(crate) async fn list(visit: Visit) -> Result<Page> {
    let window = visit.window()?;
    let list = visit.reader().await?.browse_parametric_families(window).await?;
    let body = html! {
        (heading("Parametric families", NOT_PROVED))
        @if list.items.is_empty() { (no_rows(&visit, window, "None has been fitted yet.")) }
        @else { (table(&list.items)) (pager(&visit, window, &list, "formula")) }
    };
    Ok(Page::new("Parametric families", body).under("/families"))
}

/// One family, and a window of its members.
async fn one(visit: &Visit, id: &str, window: Window) -> Result<(StoredFamily, Listing<Hit>)> {
    let missing = || Problem::missing("There is no such parametric family.");
    let (id, mut reader) = (id.parse().map_err(|_| missing())?, visit.reader().await?);
    let family = reader.parametric_families_among(&[id]).await?.pop().ok_or_else(missing)?;
    let ids = reader.browse_members(id, window).await?;
    Ok((family, ids.with(Hit::firsts(reader, &ids.items).await?)))
}

pub(crate) async fn page(visit: Visit, Path(id): Path<String>) -> Result<Page> {
    let window = visit.window()?;
    let (StoredFamily { id, family, found_at, members }, list) = one(&visit, &id, window).await?;
    let title = format!("Parametric family {id}");
    let body = html! {
        (heading(&title, NOT_PROVED))
        .card {
            (snippet("formula", &family.formula))
            dl.facts {
                dt { "Its members have" } dd { (family.group) }
                dt { "Free parameters" } dd { (family.parameters) }
                dt { "Hits in it" } dd { (grouped(members)) }
                dt { "Fitted" } dd { (day(found_at)) }
            }
        }
        (section("Members", None, html! {
            @if list.items.is_empty() { (no_rows(&visit, window, "No hit is a member.")) }
            @else { (hits::table(&list.items, Beside::Batch)) (pager(&visit, window, &list, "member")) }
        }))
    };
    Ok(Page::new(&title, body).under("/families"))
}

objects! {
    /// A formula that is fitted to hits and tested on new members. It is not proved.
    ParametricFamily(stored: &StoredFamily) {
        id: i64 = stored.id,
        formula: String = stored.family.formula.clone(),
        /// What its members share, in words.
        group: String = stored.family.group.clone(),
        /// How many free parameters it has.
        parameters: u32 = stored.family.parameters,
        /// How many hits are members.
        hits: u64 = stored.members,
        found_at: Time = stored.found_at,
    }
    ParametricPage(visit: &Visit, window: Window, list: &Listing<StoredFamily>) {
        #[serde(flatten)] paging: Paging = Paging::of(visit, window, list),
        families: Vec<ParametricFamily> = list.items.iter().map(ParametricFamily::of).collect(),
    }
    ParametricDetails(family: &StoredFamily, members: &[Hit], paging: Paging) {
        #[serde(flatten)] family: ParametricFamily = ParametricFamily::of(family),
        members: Vec<FoundHit> = members.iter().map(FoundHit::of).collect(),
        #[serde(flatten)] paging: Paging = paging,
    }
}

pub(crate) async fn list_api(visit: Visit) -> Reply<ParametricPage> {
    let window = visit.window()?;
    let list = visit.reader().await?.browse_parametric_families(window).await?;
    reply(ParametricPage::of(&visit, window, &list))
}

pub(crate) async fn api(visit: Visit, Path(id): Path<String>) -> Reply<ParametricDetails> {
    let window = visit.window()?;
    let (family, list) = one(&visit, &id, window).await?;
    let paging = Paging::of(&visit, window, &list);
    reply_with_proofs(&visit, ParametricDetails::of(&family, &list.items, paging)).await
}
