//! The home page, which is also the master page that a BOINC client attaches to.

use maud::{Markup, PreEscaped, html};
use ramanujan_constants::Constant;
use ramanujan_store::browse::{RelationFilter, RelationKind, RelationOrder, Totals, Window};
use ramanujan_store::graph::{ProofState, StoredRelation};

use super::join::attach_command;
use crate::json::{Reply, reply};
use crate::math;
use crate::problem::Result;
use crate::view::{
    Page, ask, counted, day, empty, examples, glossary, grouped, relation_path, relation_table,
    section, snippet, solution,
};
use crate::visit::{Visit, url};

/// The page lists the most interesting few of the newest relations, since most are trivial.
const NEWEST: Window = Window { skip: 0, take: 48 };
const LISTED: usize = 6;
/// Shown until the project has found a closed form of its own.
const FIRST_FRACTION: &str = "C[1/n]";
/// The card shows the first of these closed forms whose two sides are short enough for it.
const CANDIDATES: Window = Window { skip: 0, take: 20 };
const FEATURED_VALUE: usize = 16;
const FEATURED_KEY: usize = 36;

const EXAMPLES: [(&str, &str); 5] = [
    ("Catalan", "Catalan"),
    ("A002117", "A002117"),
    ("1.6180339", "1.6180339"),
    ("C[1/n]", "C[1/n]"),
    ("zeta(2) = pi^2/6", "zeta(2) = pi^2/6"),
];

/// BOINC reads the page in short lines, and takes the scheduler's address from either form.
fn master_lines(base: &str) -> Markup {
    let scheduler = format!("{base}/boinc/scheduler");
    html! {
        (PreEscaped("\n<!-- <scheduler>")) (scheduler) (PreEscaped("</scheduler> -->\n"))
        link rel="boinc_scheduler" href=(scheduler);
        "\n"
    }
}

fn featured(relation: &StoredRelation) -> Option<Markup> {
    let statement = relation.statement();
    let key = statement.keys().last().filter(|key| key.len() <= FEATURED_KEY)?;
    let value =
        solution(statement, key).filter(|value| value.to_string().len() <= FEATURED_VALUE)?;
    let constant = Constant::parse(key).ok()?;
    let fraction = math::with_expansion(&value, constant.as_fraction()?);
    Some(html! {
        .card {
            .eyebrow { "From the library" }
            a.formula.display href=(relation_path(statement)) { (fraction) }
            p.small.quiet {
                (glossary(statement.keys())) "It holds to " (counted(relation.precision.to_digits().0, "digit")) "."
                @if let Some(finder) = &relation.finder { " Found by " bdi { (finder) } "." }
            }
        }
    })
}

fn invitation() -> Option<Markup> {
    let constant = Constant::parse(FIRST_FRACTION).ok()?;
    Some(html! {
        .card {
            .eyebrow { "The kind of question it answers" }
            .formula.display { (math::written_out(constant.as_fraction()?)) }
            p.small.quiet {
                "What is this number? "
                a href=(url("/identify", [("q", FIRST_FRACTION)])) { "Identify it" }
            }
        }
    })
}

fn totals(totals: Totals) -> Markup {
    let people = if totals.volunteers == 1 { "volunteer" } else { "volunteers" };
    let entries = [
        ("constants", totals.constants, "constants", "/constants"),
        ("relations", totals.relations, "relations", "/relations"),
        ("tuples", totals.tuples, "tuples searched", "/status"),
        ("volunteers", totals.volunteers, people, "/volunteers"),
    ];
    html! {
        .totals {
            @for (field, count, label, path) in entries {
                a href=(path) { b data-total=(field) { (grouped(count)) } (label) }
            }
        }
    }
}

pub(crate) async fn page(visit: Visit) -> Result<Page> {
    let mut reader = visit.reader().await?;
    let counts = reader.totals().await?;
    let newest = RelationFilter { sort: RelationOrder::Newest, ..Default::default() };
    let mut newest = reader.browse_relations(&newest, NEWEST).await?.items;
    newest.retain(|relation| !relation.statement().is_identity());
    newest.sort_by(|a, b| b.interest.total_cmp(&a.interest));
    newest.truncate(LISTED);
    let best = RelationFilter { kind: Some(RelationKind::ClosedForm), ..Default::default() };
    let mut card =
        reader.browse_relations(&best, CANDIDATES).await?.items.iter().find_map(featured);
    // Unexplained relations come first, and may all be too long.
    if card.is_none() {
        let proved = reader.browse_explained(&best, Some(ProofState::Proved.as_str()), CANDIDATES);
        card = proved.await?.items.iter().find_map(featured);
    }
    let top = Window { skip: 0, take: LISTED as u32 };
    let (any, state) = (RelationFilter::default(), ProofState::Unexplained.as_str());
    let mut unexplained = reader.browse_explained(&any, Some(state), top).await?.items;
    unexplained.retain(|relation| relation.statement().fractions() > 0);
    let explanations = reader.explanations_of(&[&unexplained[..], &newest].concat()).await?;
    let news = reader.latest_news(1).await?;
    let body = html! {
        .hero {
            div {
                h1 { "A library of relations between mathematical constants" }
                p.lede {
                    "Volunteers’ computers search for formulas that join constants such as π, "
                    "ζ(3) and Catalan’s to continued fractions. Each find is tested again at a "
                    "higher precision, and kept here to browse, cite and download."
                }
                form action="/search" role="search" aria-label="The whole library" {
                    (ask(&visit, "A name, OEIS number, digits, fraction or equation", "Search"))
                }
                (examples("/search", &EXAMPLES))
            }
            @if let Some(card) = card.or_else(invitation) { (card) }
        }
        (totals(counts))
        @for item in &news {
            .notice #news { b { "News" } ", " (day(item.posted_at)) ": " a href=(super::news::path(item)) { (item.title) } }
        }
        @if !unexplained.is_empty() {
            (section("Unexplained", Some(("/relations?proof=unexplained", "All that our prover cannot explain")), relation_table(&unexplained, &explanations)))
        }
        (section("Among the newest finds", Some(("/relations", "All relations, by interest")), html! {
            @if newest.is_empty() {
                (empty("Nothing has been found yet. The first relation could be yours."))
            } @else {
                (relation_table(&newest, &explanations))
            }
        }))
        .columns.even {
            (section("Lend your computer", Some(("/join", "How to join")), html! {
                p.quiet {
                    "The client runs at the lowest priority, and needs no account. Relations "
                    "that it finds carry your name."
                }
                (snippet("attach", &attach_command(&visit)))
            }))
            (section("Bring your own number", Some(("/identify", "Identify")), html! {
                p.quiet {
                    "Paste digits or a continued fraction to look for its closed form, or an "
                    "equation to test it. If your fraction is new, propose it for the library."
                }
                (examples("/identify", &super::identify::EXAMPLES[..4]))
            }))
        }
    };
    Ok(Page::new("Relations between constants", body).with_head(master_lines(&visit.base)))
}

pub(crate) async fn api(visit: Visit) -> Reply<Totals> {
    reply(visit.reader().await?.totals().await?)
}
