//! The newest relations, as an Atom feed.

use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use maud::{PreEscaped, html};
use ramanujan_store::Time;
use ramanujan_store::browse::{RelationFilter, RelationOrder, Window};

use crate::problem::Result;
use crate::view::{counted, relation_path, shortened, tenths, xml_safe};
use crate::visit::Visit;

const ENTRIES: Window = Window { skip: 0, take: 50 };
const PROJECT: &str = "Ramanujan@home";

pub(crate) async fn atom(visit: Visit) -> Result<impl IntoResponse> {
    let filter = RelationFilter { sort: RelationOrder::Newest, ..Default::default() };
    let mut relations = visit.reader().await?.browse_relations(&filter, ENTRIES).await?.items;
    relations.retain(|relation| !relation.statement().is_identity());
    let updated = relations.iter().map(|relation| relation.provenance.at).max();
    let feed = html! {
        (PreEscaped("<?xml version=\"1.0\" encoding=\"utf-8\"?>\n"))
        feed xmlns="http://www.w3.org/2005/Atom" {
            id { (visit.base) "/feed.atom" }
            title { (PROJECT) ": new relations" }
            updated { (updated.unwrap_or(Time(0))) }
            author { name { (PROJECT) } }
            link rel="self" href={ (visit.base) "/feed.atom" } {}
            link href={ (visit.base) "/relations?sort=newest" } {}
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
        }
    };
    Ok(([(CONTENT_TYPE, "application/atom+xml; charset=utf-8")], feed.0))
}
