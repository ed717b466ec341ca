//! The list of relations, and that of leads.

use axum::response::Response;
use maud::{Markup, html};
use ramanujan_research::Format;
use ramanujan_store::browse::{
    Listing, Literature, RelationFilter, RelationKind, RelationOrder, Window,
};
use ramanujan_store::graph::{RelationState, RelationStatus, StoredRelation};

use super::search::meant;
use crate::json::{RelationPage, Reply, reply_with_proofs};
use crate::math;
use crate::problem::Result;
use crate::view::{Page, answered_under, field, heading, menu, no_rows, pager};
use crate::visit::{Choice, Parameter, Visit};

type Kind = Choice<RelationKind>;

const LEADS: Kind = ("lead", "Leads", RelationKind::Lead);
const KINDS: [Kind; 4] = [
    ("closed-form", "Closed forms", RelationKind::ClosedForm),
    ("fractions", "Several fractions", RelationKind::Fractions),
    LEADS,
    ("constants", "No fraction", RelationKind::Constants),
];
const STATUSES: [Choice<Literature>; 4] = [
    ("known", "Known", Literature::Says(RelationStatus::Known)),
    ("proven", "Proven", Literature::Says(RelationStatus::Proven)),
    ("conjectured", "Conjectured", Literature::Says(RelationStatus::Conjectured)),
    ("none", "No reference", Literature::Silent),
];
const STATES: [Choice<RelationState>; 3] = [
    ("stored", "Stored", RelationState::Stored),
    ("implied", "Implied", RelationState::Implied),
    ("retracted", "Retracted", RelationState::Retracted),
];
const ORDERS: [Choice<RelationOrder>; 4] = [
    ("interest", "Interest", RelationOrder::Interest),
    ("newest", "Newest", RelationOrder::Newest),
    ("roi", "RoI", RelationOrder::Roi),
    ("simplest", "Simplest", RelationOrder::Simplest),
];

fn proofs() -> Vec<Choice<&'static str>> {
    ramanujan_research::proof_filters().into_iter().map(|name| (name, name, name)).collect()
}

type List = (Window, Listing<StoredRelation>);

/// What the query asks of a relation, and of its proof. The list and its download share this.
pub(super) async fn filter(visit: &Visit) -> Result<(RelationFilter, Option<&'static str>)> {
    let constant = match visit.text("constant")? {
        Some(text) => Some(meant(&mut visit.reader().await?, text).await?.id),
        None => None,
    };
    let filter = RelationFilter {
        state: visit.choice("state", &STATES)?,
        constant,
        kind: visit.choice("kind", &KINDS)?,
        size: visit.number("size", 1000)?,
        order: visit.number("order", 1000)?,
        literature: visit.choice("status", &STATUSES)?,
        sort: visit.choice("sort", &ORDERS)?.unwrap_or_default(),
    };
    Ok((filter, visit.choice("proof", &proofs())?))
}

/// The relations that the query selects. `kind` overrides its parameter.
async fn list(visit: &Visit, kind: Option<RelationKind>) -> Result<List> {
    let ((mut filter, proof), window) = (filter(visit).await?, visit.window()?);
    filter.kind = kind.or(filter.kind);
    Ok((window, visit.reader().await?.browse_explained(&filter, proof, window).await?))
}

/// A page of relations, or `none` if the list is empty.
pub(super) async fn paged(visit: &Visit, (window, list): &List, none: &str) -> Result<Markup> {
    Ok(html! {
        @if list.items.is_empty() { (no_rows(visit, *window, none)) } @else { (visit.relation_table(&list.items).await?) }
        (pager(visit, *window, list, "relation"))
    })
}

/// A page of the list, and the links that download all of it.
async fn with_downloads(visit: &Visit, kind: Option<Kind>, none: &str) -> Result<Markup> {
    let list = list(visit, kind.map(|kind| kind.2)).await?;
    let address = |more: &[(&str, &str)]| {
        let defaults = [("sort", ORDERS[0].0)].into_iter().chain(kind.map(|kind| ("kind", kind.0)));
        visit.unpaged("/api/v1/export", &Vec::from_iter(defaults.chain(more.iter().copied())))
    };
    Ok(html! {
        (paged(visit, &list, none).await?)
        @if list.1.items.iter().any(|relation| relation.state != RelationState::Retracted) {
            .chips #download {
                "Download this list"
                @for format in Format::ALL { a rel="nofollow" href=(address(&[("format", format.name())])) { (format) } }
            }
            .chips {
                "With its fractions as GCFs"
                @for format in Format::ALL {
                    a rel="nofollow" href=(address(&[("format", format.name()), ("fractions", "gcf")])) { (format) }
                }
            }
        }
    })
}

pub(crate) async fn page(visit: Visit) -> Response {
    let list = with_downloads(&visit, None, "No relation matches.").await;
    let form = html! {
        (heading("Relations", html! {
            "The edges of the hypergraph. By default the " a href="/about#interest" { "most interesting" }
            " come first, and those that the prover cannot explain before all others. See also the " a href="/leads" { "leads" } ". "
            (math::c_transform_defined())
        }))
        form.filters {
            (field(&visit, ("constant", "On the constant"), "text", "Any"))
            (menu(&visit, ("kind", "Kind"), Some("Any"), &KINDS))
            (field(&visit, ("size", "Constants"), "number", "Any"))
            (field(&visit, ("order", "Order"), "number", "Any"))
            (menu(&visit, ("proof", "Proof"), Some("Any"), &proofs()))
            (menu(&visit, ("status", "Literature"), Some("Any"), &STATUSES))
            (menu(&visit, ("state", "State"), None, &STATES))
            (menu(&visit, ("sort", "Sort by"), None, &ORDERS))
            button.primary { "Apply" }
        }
    };
    answered_under("/relations", "Relations", form, list)
}

pub(crate) async fn leads(visit: Visit) -> Result<Page> {
    let list = with_downloads(&visit, Some(LEADS), "There are no such leads at present.").await?;
    let body = html! {
        (heading("Leads", "Fractions that are related to each other, but have no closed form in \
            the library. Whoever identifies one of a pair has identified the other."))
        form.filters {
            (field(&visit, ("size", "Constants"), "number", "Any"))
            (field(&visit, ("order", "Order"), "number", "Any"))
            (menu(&visit, ("sort", "Sort by"), None, &ORDERS))
            button.primary { "Apply" }
        }
        (list)
    };
    Ok(Page::new("Leads", body).under("/relations"))
}

pub(crate) async fn api(visit: Visit) -> Reply<RelationPage> {
    let (window, list) = list(&visit, None).await?;
    reply_with_proofs(&visit, RelationPage::of(&visit, window, &list)).await
}

/// The parameters that [`filter`] reads. A download has no retracted relation, and another order.
pub(crate) fn filters(is_download: bool) -> Vec<Parameter> {
    let kind = "Only those with one fraction, with several, with several that have no closed form, or with none.";
    let proof = "Only those with this state of proof, or proved by this method.";
    let (order, states) = match is_download {
        true => ("The order. Without it, the oldest come first.", &STATES[..2]),
        false => ("The order. The first is the default.", &STATES[..]),
    };
    vec![
        Parameter::text("constant", "Only those on this constant: its number, name or definition."),
        Parameter::choice("kind", kind, &KINDS),
        Parameter::number("size", "Only those on this many constants.", 1000),
        Parameter::number("order", "Only those of this order.", 1000),
        Parameter::choice("proof", proof, &proofs()),
        Parameter::choice("status", "What the literature says.", &STATUSES),
        Parameter::choice("state", "The first is the default.", states),
        Parameter::choice("sort", order, &ORDERS),
    ]
}
