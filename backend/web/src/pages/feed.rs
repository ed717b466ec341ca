//! The newest relations, and the news, as Atom feeds.

use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use maud::{Markup, PreEscaped, html};
use ramanujan_store::Time;
use ramanujan_store::browse::{RelationFilter, RelationOrder, Window};

use crate::problem::Result;
use crate::view::{counted, relation_path, shortened, tenths, xml_safe};
use crate::visit::Visit;

const ENTRIES: Window = Window { skip: 0, take: 50 };

/// The feed of the entries that the site has at `page`.
fn feed(
    visit: &Visit,
    title: &str,
    page: &str,
    updated: Option<Time>,
    entries: Markup,
) -> Response {
    let (project, address) =
        (xml_safe(&visit.site.face.name), format!("{}{}", visit.base, visit.path));
    let feed = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"))
        feed xmlns="http://www.w3.org/2005/Atom" {
            id { (address) }
            title { (project) ": " (title) }
            updated { (updated.unwrap_or(Time(0))) }
            author { name { (project) } }
            link rel="self" href=(address) {}
            link href={ (visit.base) (page) } {}
            (entries)
        }
    };
    ([(CONTENT_TYPE, "application/atom+xml; charset=utf-8")], feed.0).into_response()
}

pub(crate) async fn relations(visit: Visit) -> Result<Response> {
    let filter = RelationFilter { sort: RelationOrder::Newest, ..Default::default() };
    let mut relations = visit.reader().await?.browse_relations(&filter, ENTRIES).await?.items;
    relations.retain(|relation| !relation.statement().is_identity());
    let updated = relations.iter().map(|relation| relation.provenance.at).max();
    let entries = html! {
        @for relation in &relations {
            @let address = format!("{}{}", visit.base, relation_path(relation.statement()));
            entry {
                id { (address) }
                title { (shortened(&relation.statement().equation(), 300)) }
                link href=(address) {}
                updated { (relation.provenance.at) }
                @if let Some(finder) = &relation.finder { author { name { (xml_safe(finder)) } } }
                summary {
                    "It holds to " (counted(relation.precision.to_digits().0, "digit"))
                    ", with an RoI of " (tenths(relation.evidence().roi))
                    ". This is numerical evidence, not a proof."
                    @if let Some(reference) = &relation.reference { " See " (xml_safe(reference)) }
                }
            }
        }
    };
    Ok(feed(&visit, "new relations", "/relations?sort=newest", updated, entries))
}

pub(crate) async fn news(visit: Visit) -> Result<Response> {
    let news = visit.reader().await?.latest_news(ENTRIES.take).await?;
    let entries = html! {
        @for item in &news {
            @let address = format!("{}{}", visit.base, super::news::path(item));
            entry {
                id { (address) }
                title { (xml_safe(&item.title)) }
                link href=(address) {}
                updated { (item.posted_at) }
                content type="html" { (xml_safe(&super::news::text(item).0)) }
            }
        }
    };
    Ok(feed(&visit, "news", "/news", news.iter().map(|item| item.posted_at).max(), entries))
}
