//! The page of one constant.

use axum::extract::Path;
use maud::{Markup, html};
use ramanujan_constants::{Constant, has_fraction, named};
use ramanujan_formulas::{Formula, Limit, relation_text};
use ramanujan_numbers::{Ball, Digits, Expansion};
use ramanujan_recurrences::Delta;
use ramanujan_store::browse::{Listing, RelationFilter, Window};
use ramanujan_store::graph::{Class, StoredRelation};
use ramanujan_store::{Coverage, StoredConstant, permanent_id};

use super::citation::Citation;
use super::convergence::{self, Sample};
use super::search::referred;
use super::tried::Tried;
use crate::allowance::aside;
use crate::graph::{Scene, draw};
use crate::json::{self, Relation, Reply, objects, relations, reply_with_proofs};
use crate::math;
use crate::problem::{Problem, Result};
use crate::view::{
    Page, constant_path, copy_button, counted, day, digits, empty, glossary, grouped,
    relation_path, section, shortened, snippets, title_of,
};
use crate::visit::{Visit, url};

const SHOWN_DIGITS: Digits = Digits(100);
const RELATIONS: Window = Window { skip: 0, take: 8 };
const DRAWN_MEMBERS: u32 = 24;
const DRAWING_WIDTH: f64 = 260.0;
/// Longer definitions are left to the API.
const SHOWN_KEY: usize = 2000;
const GCF_DEFINED: &str = "GCF[a, b] is a(0) + b(1)/(a(1) + b(2)/(a(2) + …)).";

pub(crate) struct Details {
    stored: StoredConstant,
    constant: Constant,
    value: Option<Expansion>,
    samples: Vec<Sample>,
    delta: Option<Delta>,
    tags: Vec<String>,
    aliases: Vec<String>,
    class: Class,
    representative: String,
    /// The relations that together give its closed form: its own, or its tie and its
    /// representative's.
    closed_form: Vec<StoredRelation>,
    relations: Listing<StoredRelation>,
    searches: Vec<Coverage>,
    tried: Tried,
}

/// The stored digits, or more if they come at a glance.
fn expansion(constant: &Constant, stored: Option<Ball>) -> Option<Expansion> {
    let stored = stored.map(|value| value.decimal(SHOWN_DIGITS));
    if stored.as_ref().is_some_and(|stored| stored.digits == SHOWN_DIGITS) {
        return stored;
    }
    let fresh = constant.expansion(SHOWN_DIGITS, &super::glance()).ok().map(|pair| pair.0);
    stored.into_iter().chain(fresh).max_by_key(|expansion| expansion.digits)
}

async fn details(visit: &Visit, reference: &str) -> Result<Details> {
    let mut reader = visit.reader().await?;
    let stored = referred(&mut reader, reference).await?;
    let (id, key) = (stored.id, stored.key.clone());
    let value = reader.values(&[id]).await?.remove(&id);
    let delta = super::constants::stored_deltas(&mut reader, &[id]).await?.remove(&id);
    let computed = aside(move || {
        let constant = Constant::parse(&key).map_err(Problem::internal)?;
        let samples = constant.as_fraction().map(convergence::samples).unwrap_or_default();
        let delta = delta.or_else(|| constant.as_fraction()?.exact_or_estimated_delta());
        Ok::<_, Problem>((expansion(&constant, value), samples, delta, constant))
    });
    let (value, samples, delta, constant) = computed.await??;
    let class = reader.class_of(id).await?;
    let closed_form = match has_fraction(&stored.key) {
        true => reader.closed_form_of(id).await?,
        false => Vec::new(),
    };
    let filter = RelationFilter { constant: Some(id), ..Default::default() };
    let mut relations = reader.browse_relations(&filter, RELATIONS).await?;
    // Of a fraction's closed forms, the simplest comes first.
    relations.items.sort_by_cached_key(|relation| {
        let statement = relation.statement();
        let is_form = constant.as_fraction().is_some() && statement.fractions() == 1;
        if is_form { statement.equation().len() } else { usize::MAX }
    });
    let representative = reader.keys(&[class.representative]).await?.into_values().next();
    Ok(Details {
        tags: reader.tags_of(id).await?,
        aliases: reader.aliases_of(id).await?,
        representative: representative.unwrap_or_default(),
        relations,
        searches: reader.coverage(id).await?,
        tried: Tried::on(&mut reader, id).await?,
        stored,
        constant,
        value,
        samples,
        delta,
        class,
        closed_form,
    })
}

/// What the notation of a limit means.
fn limit_defined(limit: &Formula) -> Markup {
    let Formula::Limit(limit) = limit else {
        return if let Formula::Gcf(..) = limit {
            html! { (GCF_DEFINED) }
        } else {
            math::c_transform_defined()
        };
    };
    html! { @match &**limit {
        Limit::Fraction(_) => "CF[a, b] is a(0) + b(0)/(a(1) + b(1)/(a(2) + …)). Each list has blocks of one period, and its last block gives all later ones, with n for the number of the block.",
        Limit::Recurrence(solutions) => {
            "It is the limit of the quotient of two solutions of " code { (shortened(&relation_text(solutions.recurrence(), 0), SHOWN_KEY)) }
            ". The last two lists are their first terms, from u(0) on."
        },
        Limit::Walk(..) => "A walk has a field, a start, a direction and two rows P and Q. It is the limit of Pc/Qc, where c is the first column of the product of the field’s matrices along that ray. A dual walk takes their inverse transposes.",
    } }
}

impl Details {
    fn heading(&self) -> Markup {
        let formula = math::expression(&self.stored.key);
        html! {
            header.heading {
                .eyebrow {
                    @match (self.constant.as_named(), self.constant.as_fraction()) {
                        (Some(_), _) => "Named constant",
                        (_, Some(_)) => "Continued fraction",
                        _ => "Constant",
                    }
                }
                h1.formula {
                    (formula)
                    @if let Some(title) = title_of(&self.stored) { span.called { bdi { (title) } } }
                }
                @if let Some(named) = self.constant.as_named() { p { (named.definition) } }
            }
        }
    }

    fn value(&self) -> Markup {
        let more = url("/calculator", [("q", self.stored.key.as_str()), ("digits", "1000")]);
        html! {
            .card {
                .section-head { h3 { "Value" } @if self.value.is_some() { (copy_button("value")) } }
                @if let Some(value) = &self.value { (digits("value", &value.text)) }
                p.small.quiet {
                    @match &self.value {
                        Some(value) => { (counted(value.digits.0, "digit")) ", cut off and not rounded. " },
                        None => "Its digits have not been computed yet. ",
                    }
                    @if self.constant.digits().is_none() { a href=(more) { "Compute more" } }
                }
            }
        }
    }

    fn facts(&self) -> Markup {
        let Self { stored, class, .. } = self;
        let aliases = self.aliases.iter().filter(|alias| Some(*alias) != stored.name.as_ref());
        html! {
            dl.facts {
                @if let Some(named) = self.constant.as_named() {
                    dt { "Written" } dd { code { (named.name) } }
                    dt { "OEIS" } dd { a href=(named.oeis_url()) { (named.oeis) } }
                    dt { "Computed by" } dd { (named.method) }
                }
                @if let Some(degree) = stored.degree { dt { "Degree" } dd { (degree) } }
                @if let Some(class) = &stored.convergence { dt { "Convergence" } dd { (class) } }
                @if !stored.searchable { dt { "Rational" } dd { "Yes, so no batch searches it" } }
                dt { "Class" }
                dd {
                    @if class.size == 1 {
                        "No other member"
                    } @else if class.representative == stored.id {
                        "Represents " (counted(class.size - 1, "other"))
                    } @else {
                        (counted(class.size, "member")) ", represented by "
                        a href=(constant_path(&self.representative)) {
                            span.formula { (math::expression(&self.representative)) }
                        }
                    }
                }
                @for alias in aliases.take(8) { dt { "Found under" } dd { code { (shortened(alias, 200)) } } }
                @if !self.tags.is_empty() {
                    dt { "Tags" }
                    dd {
                        @for tag in &self.tags {
                            a.badge.blue href=(url("/constants", [("tag", tag.as_str())])) { (tag) } " "
                        }
                    }
                }
                dt { "Added" } dd { (day(stored.created_at)) }
            }
        }
    }

    fn fraction(&self) -> Option<Markup> {
        let limit = self.constant.formula().only_limit()?;
        let is_wrapped =
            !self.constant.formula().is_fraction() && !matches!(limit, Formula::Limit(_));
        let held_by = is_wrapped.then(|| self.constant.transform()).flatten();
        let identify = url("/identify", [("q", self.stored.key.as_str())]);
        Some(html! {
            .card {
                h3 { "Closed form" }
                @for relation in &self.closed_form {
                    @let statement = relation.statement();
                    a.formula.display href=(relation_path(statement)) {
                        (math::relation(statement))
                    }
                    p.small.quiet { (glossary(statement.keys())) }
                }
                @if let Some(transform) = held_by {
                    p.quiet {
                        "It is a Möbius transform of "
                        a.formula href=(url("/search", [("q", transform.to_string().as_str())])) { (math::typeset(&transform.formula())) }
                        ", on which the library keeps its relations."
                    }
                } @else if self.closed_form.is_empty() {
                    p.quiet { "None has been found. " a href=(identify) { "Look for one now" } }
                }
            }
            .card {
                h3 { "Written out" }
                @if let Some(fraction) = self.constant.as_fraction() {
                    .formula.display { (math::written_out(fraction)) }
                    p.small.quiet { (math::c_transform_defined()) " Here its denominators are cleared." }
                } @else {
                    p.small { (limit_defined(limit)) }
                }
                @match self.delta {
                    Some(delta) if delta.is_estimate => p.small { "Its irrationality exponent δ is about " (delta) ". That is an estimate at depth 1,000, and proves nothing." },
                    Some(delta) => p.small { "Its irrationality exponent δ is " (delta) ". That limit is computed from a few primes, and is no proof." },
                    None => {},
                }
                @if let Some(gcf) = self.constant.as_fraction().and_then(math::as_gcf) {
                    .formula.display { (gcf) }
                    p.small.quiet { (GCF_DEFINED) }
                }
            }
        })
    }

    fn searches(&self) -> Markup {
        if self.searches.is_empty() {
            return empty("No batch has searched this constant yet.");
        }
        html! {
            .table { table {
                thead { tr {
                    th { "Together with" } th.number { "Degree" } th.number { "Order" }
                    th.number.minor { "Digits" } th.minor { "State" }
                } }
                tbody {
                    @for Coverage { batch, partners, complete, through } in &self.searches {
                        tr {
                            td {
                                @if partners.is_empty() { "Itself alone" }
                                @for (at, (set, size)) in partners.iter().enumerate() {
                                    @if at > 0 { " × " }
                                    (shortened(set, 60)) span.quiet { " (" (grouped(*size)) ")" }
                                }
                                @if let Some(id) = through {
                                    " " a.small href={ "/constants/" (id) } { "through its class" }
                                }
                            }
                            td.number { (batch.search.degree) }
                            td.number { (batch.search.order) }
                            td.number.minor { (grouped(batch.search.precision.to_digits().0)) }
                            td.minor {
                                @if *complete { span.badge.green { "complete" } }
                                @else { span.badge.amber { "under way" } }
                            }
                        }
                    }
                }
            } }
        }
    }
}

pub(crate) async fn page(visit: Visit, Path(reference): Path<String>) -> Result<Page> {
    let details = details(&visit, &reference).await?;
    let Details { stored, constant, relations, .. } = &details;
    let scene = Scene::around(&mut visit.reader().await?, stored.id, DRAWN_MEMBERS).await?;
    let handle = named::find(&stored.key).map_or(stored.id.to_string(), |n| n.name.to_owned());
    let all = format!("/relations?constant={handle}");
    let more =
        (relations.matches > u64::from(RELATIONS.take)).then_some((&*all, "All its relations"));
    let address = format!("{}{}", visit.base, constant_path(&stored.key));
    let citation = Citation {
        kind: "Constant",
        id: permanent_id(&stored.key),
        latex: constant.latex(),
        date: stored.created_at,
        address: &address,
        note: "Its definition, digits and relations".into(),
    };
    let mut texts = vec![("Expression", stored.key.clone()), ("LaTeX", citation.latex.clone())];
    texts.retain(|_| stored.key.len() <= SHOWN_KEY);
    texts.extend([("BibTeX", citation.bibtex()), ("Link", address.clone())]);
    let body = html! {
        (details.heading())
        .columns {
            div {
                (details.value())
                @if let Some(cards) = details.fraction() { (cards) }
                (details.tried.card())
                (section("Relations", more, html! {
                    @if relations.items.is_empty() { (empty("No relation has been found.")) }
                    @else { (visit.relation_table(&relations.items).await?) }
                }))
                (section("What has been searched", None, details.searches()))
            }
            aside {
                .card { (details.facts()) }
                @if let (Some(fraction), Some(plot)) = (constant.as_fraction(), convergence::plot(&details.samples)) {
                    .card {
                        h3 { "Convergence" }
                        p.small.quiet.sentence { (fraction.convergence().to_string()) "." }
                        (plot)
                    }
                }
                @if scene.relations().next().is_some() {
                    .card {
                        .section-head { h3 { "Neighbourhood" } a href={ "/graph?around=" (handle) } { "Open" } }
                        (draw(&scene, "", DRAWING_WIDTH))
                    }
                }
                .card {
                    h3 { "Copy and cite" }
                    (snippets(&texts))
                    p.small { a href={ "/api/v1/constants/" (handle) } { "This page as JSON" } }
                }
            }
        }
    };
    Ok(Page::new(shortened(title_of(stored).unwrap_or(&stored.key), 80), body).under("/constants"))
}

objects! {
    ConstantDetails(details: Details) {
        #[serde(flatten)] constant: json::Constant = json::Constant::of(&details.stored),
        /// Up to 100 digits, cut off and not rounded.
        value: Option<String> = details.value.as_ref().map(|value| value.text.clone()),
        digits: Digits = details.value.map_or(Digits(0), |value| value.digits),
        latex: String = details.constant.latex(),
        gcf: Option<String> = details.constant.as_fraction().and_then(|f| Some(f.as_gcf()?.to_string())),
        delta: Option<f64> = details.delta.map(|delta| delta.value),
        /// Whether delta is the value at a depth, and not the limit. Neither is a proof.
        delta_is_estimate: Option<bool> = details.delta.map(|delta| delta.is_estimate),
        definition: Option<&'static str> = details.constant.as_named().map(|named| named.definition),
        oeis: Option<&'static str> = details.constant.as_named().map(|named| named.oeis),
        tags: Vec<String> = details.tags,
        aliases: Vec<String> = details.aliases,
        class: Class = details.class,
        /// The relations that together give it.
        closed_form: Vec<Relation> = relations(&details.closed_form),
        /// The eight most interesting.
        relations: Vec<Relation> = relations(&details.relations.items),
        convergents: Vec<Sample> = details.samples,
        searches: Vec<Coverage> = details.searches,
        #[serde(flatten)] tried: Tried = details.tried,
    }
}

pub(crate) async fn api(visit: Visit, Path(reference): Path<String>) -> Reply<ConstantDetails> {
    reply_with_proofs(&visit, ConstantDetails::of(details(&visit, &reference).await?)).await
}
