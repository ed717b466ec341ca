//! The permanent page of one relation.

use std::collections::BTreeMap;

use axum::extract::Path;
use maud::{Markup, html};
use ramanujan_constants::{CTransform, Constant, named};
use ramanujan_hypergraph::notation::on_gcfs;
use ramanujan_research::{Notation, formula};
use ramanujan_store::VolunteerId;
use ramanujan_store::graph::{
    Event, HistoryEntry, Origin, RelationState, RelationStatus, Standing, StoredRelation,
};

use super::citation::Citation;
use super::proof;
use crate::allowance::aside;
use crate::json::{Relation, Reply, objects, relations, reply_with_proofs};
use crate::math;
use crate::problem::{Problem, Result};
use crate::view::{
    Page, badges, constant_link, counted, day, grouped, linked, moment, relation_path, section,
    shortened, snippet, snippets, tenths,
};
use crate::visit::Visit;

const NOTATIONS: [(&str, Notation); 3] =
    [("LaTeX", Notation::Latex), ("PARI", Notation::Pari), ("SymPy", Notation::Sympy)];

pub(crate) struct Details {
    relation: StoredRelation,
    history: Vec<HistoryEntry>,
    /// The edges that an implied relation follows from.
    sources: Vec<StoredRelation>,
    volunteer: Option<VolunteerId>,
    address: String,
}

async fn details(visit: &Visit, id: &str) -> Result<Details> {
    let missing =
        || Problem::missing(format!("The library has no relation “{}”.", shortened(id, 40)));
    let mut reader = visit.reader().await?;
    let relation =
        reader.relation(id.parse().map_err(|_| missing())?).await?.ok_or_else(missing)?;
    let mut sources = Vec::new();
    if relation.state == RelationState::Implied
        && let Standing::Implied(edges) =
            ramanujan_library::look_up(&mut reader, relation.statement()).await?
    {
        sources = edges;
    }
    let volunteer = match relation.provenance.host {
        Some(host) => reader.host(host).await?.map(|host| host.volunteer),
        None => None,
    };
    let history = reader.history(relation.number).await?;
    let address = format!("{}{}", visit.base, relation_path(relation.statement()));
    Ok(Details { relation, history, sources, volunteer, address })
}

impl Details {
    fn bibtex(&self) -> String {
        let (statement, digits) =
            (self.relation.statement(), self.relation.precision.to_digits().0);
        let note = match self.relation.state {
            RelationState::Retracted => "Retracted".to_owned(),
            _ => format!("Verified numerically to {digits} digits"),
        };
        let citation = Citation {
            id: statement.id().to_string(),
            kind: "Relation",
            latex: statement.solved().latex(),
            date: self.relation.provenance.at,
            address: &self.address,
            note,
        };
        citation.bibtex()
    }

    /// The relation in each notation that can express it. A script may quote a constant's digits.
    async fn copies(&self) -> Result<Vec<(&'static str, String)>> {
        let json = self.relation.json();
        let (text, link) = (json.equation.clone(), self.address.clone());
        let written = move |(name, notation)| Some((name, formula(notation, &json).ok()?));
        let mut copies =
            aside(move || Vec::from_iter(NOTATIONS.into_iter().filter_map(written))).await?;
        copies.extend([("BibTeX", self.bibtex()), ("Text", text), ("Link", link)]);
        Ok(copies)
    }

    fn facts(&self) -> Markup {
        let Self { relation, .. } = self;
        let json = relation.json();
        html! {
            dl.facts {
                dt { "Precision" }
                dd {
                    (counted(relation.precision.to_digits().0, "digit"))
                    span.quiet { " (" (grouped(relation.precision.0)) " bits)" }
                }
                dt { a href="/about#roi" { "RoI" } } dd { (tenths(json.roi)) }
                dt { "Degree" } dd { (json.degree) }
                dt { "Order" } dd { (json.order) }
                dt { "Found by" }
                dd {
                    @match (&relation.finder, self.volunteer, relation.provenance.origin) {
                        (Some(name), Some(id), origin) => {
                            @if origin == Origin::Derived { "Derived from a find of " }
                            a href={ "/volunteers/" (id) } { bdi { (name) } }
                        },
                        (_, _, Origin::Submitted) => "Submitted to the project",
                        (_, _, Origin::Derived) => "Derived from other relations",
                        _ => "The project’s server",
                    }
                }
                dt { "Found on" } dd { (day(relation.provenance.at)) }
            }
        }
    }

    fn literature(&self, is_proved: bool) -> Markup {
        let Self { relation, .. } = self;
        html! {
            p {
                @match relation.status {
                    Some(RelationStatus::Conjectured) if is_proved => "It was published as a conjecture. The proof above is our prover’s. ",
                    Some(status) => { "It is recorded as " b { (status) } ". " },
                    None => {},
                }
                @match &relation.reference {
                    Some(reference) => (linked(reference)),
                    None => "No reference is on record. That does not show it to be new.",
                }
            }
        }
    }

    fn history(&self) -> Markup {
        html! {
            ol.timeline {
                @for entry in &self.history {
                    @let digits = counted(entry.precision_bits.to_digits().0, "digit");
                    li {
                        span {
                            @match entry.event {
                                Event::Confirmed => { "Confirmed by the validator, to " (digits) },
                                Event::Derived => { "Derived, and checked to " (digits) },
                                Event::Superseded => "Superseded by simpler edges that imply it",
                                Event::Refined => { "Tested again, and held to " (digits) },
                                Event::Retracted => { "Retracted: it fails after " (digits) },
                            }
                        }
                        span.small.quiet { (moment(entry.at)) }
                    }
                }
            }
        }
    }

    fn constants(&self) -> Markup {
        let members = || self.relation.content.members();
        let constants: Vec<_> = members().map(|(key, _)| Constant::parse(key).ok()).collect();
        let fractions = || constants.iter().map(|constant| constant.as_ref()?.as_fraction());
        html! {
            .table { table { tbody {
                @for ((key, _), fraction) in members().zip(fractions()) {
                    tr { td.wide { .spread {
                        (constant_link(key))
                        @if let Some(named) = named::find(key) { span.quiet { (named.title) } }
                        @if let Some(gcf) = fraction.and_then(CTransform::as_gcf) { .formula.small { "= " (math::typeset(&gcf)) } }
                        @if let Some(fraction) = fraction { .formula.small { (math::written_out(fraction)) } }
                    } } }
                }
            } } }
            @if fractions().any(|fraction| fraction.is_some()) {
                p.small.quiet { (math::c_transform_defined()) }
            }
        }
    }
}

pub(crate) async fn page(visit: Visit, Path(id): Path<String>) -> Result<Page> {
    let details = details(&visit, &id).await?;
    let (relation, copies) = (&details.relation, details.copies().await?);
    let (id, equation) = (relation.statement().id(), relation.statement().equation());
    let digits = counted(relation.precision.to_digits().0, "digit");
    let graph = relation.content.constants.last().map(|id| format!("/graph?around={id}"));
    let explanations = visit.reader().await?.explanations(&[id]).await?;
    let proof = proof::sections(&visit, relation, explanations.get(&id)).await?;
    let is_proved = explanations.get(&id).is_some_and(|explanation| explanation.proof.is_some());
    let statement = relation.statement().clone();
    let usual =
        aside(move || Some(on_gcfs(&statement)).filter(|usual| *usual != statement)).await?;
    let body = html! {
        .eyebrow { "Relation " code.id { (id) } " " (badges(relation, &explanations)) }
        .card.stage { h1.formula.display aria-label=(shortened(&equation, 300)) { (math::relation(relation.statement())) } }
        @if relation.state == RelationState::Retracted {
            .notice.red { b { "This relation is false. " } "It held to " (digits) ", and failed when more were computed." }
        } @else {
            (proof::notice(relation, explanations.get(&id)))
        }
        .columns.below {
            div {
                @if let Some(usual) = usual.filter(|_| relation.state != RelationState::Retracted) {
                    (section("As papers write it", None, html! {
                        .card { .formula.display #usual { (math::relation(&usual)) } }
                        .snippets { (snippet("usual-text", &usual.equation())) (snippet("usual-latex", &usual.solved().latex())) }
                    }))
                }
                (proof)
                (section("Its constants", graph.as_deref().map(|to| (to, "See it in the hypergraph")), details.constants()))
                @if !details.sources.is_empty() { (section("It follows from", None, visit.relation_table(&details.sources).await?)) }
                (section("In the literature", None, details.literature(is_proved)))
                (section("Copy and cite", Some((&format!("/api/v1/relations/{id}"), "JSON")), snippets(&copies)))
            }
            aside {
                .card { (details.facts()) }
                .card { .section-head { h3 { "Validation history" } } (details.history()) }
            }
        }
    };
    Ok(Page::new(shortened(&equation, 100), body).under("/relations"))
}

objects! {
    RelationDetails(copies: Vec<(&str, String)>, details: Details) {
        #[serde(flatten)] relation: Relation = Relation::of(&details.relation),
        url: String = details.address,
        history: Vec<HistoryEntry> = details.history,
        follows_from: Vec<Relation> = relations(&details.sources),
        /// Under latex, pari, sympy, bibtex, text and link.
        notations: BTreeMap<String, String> =
            copies.into_iter().map(|(name, text)| (name.to_lowercase(), text)).collect(),
    }
}

pub(crate) async fn api(visit: Visit, Path(id): Path<String>) -> Reply<RelationDetails> {
    let details = details(&visit, &id).await?;
    reply_with_proofs(&visit, RelationDetails::of(details.copies().await?, details)).await
}
