//! What the explorer has searched, what that cost and yielded, and what waits.

use std::sync::Arc;

use maud::{Markup, html};
use ramanujan_research::explorer::{Census, DescribedSearch, Line, Overview};
use ramanujan_store::Time;
use ramanujan_store::browse::{Listing, Window};

use super::searches::{self, cost, gains};
use crate::json::{Paging, Reply, objects, reply};
use crate::problem::Result;
use crate::sums::Totals;
use crate::view::{Page, counts, grouped, heading, moment, no_rows, pager, section, total};
use crate::visit::Visit;

pub(crate) struct Explored {
    is_on: bool,
    totals: Arc<Totals>,
    window: Window,
    searches: Listing<DescribedSearch>,
}

async fn explored(visit: &Visit) -> Result<Explored> {
    let (window, totals) = (visit.window()?, visit.explorer_totals().await?);
    let mut reader = visit.reader().await?;
    let items = DescribedSearch::list(&mut reader, window.skip.into(), window.take).await?;
    // The totals may be older than the page.
    let known = totals.overview.states.total().max(u64::from(window.skip) + items.len() as u64);
    let searches =
        Listing { matches: if items.is_empty() { 0 } else { known }, complete: true, items };
    Ok(Explored { is_on: reader.is_exploring().await?, totals, window, searches })
}

fn line_table(lines: &[Line]) -> Markup {
    html! {
        .table { table {
            thead { tr {
                th { "Line" } th.minor { "Kind" } th.number { "Searches" } th.number.minor { "Hosts’ time" }
                th.number.minor { "Hits" } th.number { "Yield" }
            } }
            tbody { @for line in lines { tr {
                td { (line.line) }
                td.minor { (line.kind) }
                td.number { (grouped(line.searches)) }
                td.number.minor { (cost(line.cost_seconds)) }
                td.number.minor { (grouped(line.hits)) }
                td.number { (gains(&line.kind, line.gains)) }
            } } }
        } }
    }
}

fn finds(Census { classes, backlogs, .. }: &Census) -> Markup {
    let backlogs = backlogs.iter().map(|backlog| (backlog.method.as_str(), backlog.waiting));
    html! {
        .columns.even {
            (section("Classes of hits", Some(("/sporadic", "The sporadic hits")), counts(&[
                ("Sporadic", classes.sporadic),
                ("In a parametric family", classes.family),
                ("Classical", classes.classical),
                ("Untried", classes.untried),
            ])))
            (section("Waiting for each method", None, counts(&Vec::from_iter(backlogs))))
        }
    }
}

pub(crate) async fn page(visit: Visit) -> Result<Page> {
    let Explored { is_on, totals, window, searches } = explored(&visit).await?;
    let Totals { at, overview: Overview { states, lines, .. }, census } = &*totals;
    let body = html! {
        (heading("Explorer", html! {
            "The explorer makes searches, the simplest first, and gives each a small box. A search grows while it \
            yields sporadic classes, new families or better values of δ for its cost, and is retired when it does not. It is "
            b { @if is_on { "on" } @else { "off" } } "."
        }))
        .totals {
            (total(states.running, "search running or paused", "searches running or paused"))
            div { b { (grouped(states.retired)) } "retired, and " (grouped(states.resting)) " resting" }
            (total(census.classes.sporadic, "sporadic class", "sporadic classes"))
            (total(census.parametric_families, "parametric family", "parametric families"))
        }
        @if window.skip == 0 {
            @if !lines.is_empty() { (section("Lines of search", None, line_table(lines))) }
            (finds(census))
        }
        (section("Searches", None, html! {
            @if searches.items.is_empty() { (no_rows(&visit, window, "No search has been made yet.")) }
            @else { (searches::table(&searches.items)) (pager(&visit, window, &searches, "row")) }
        }))
        p.small.quiet { "The totals are as of " (moment(*at)) ". A line’s time and hits include estimates for the boxes under way." }
    };
    Ok(Page::new("Explorer", body).under("/status"))
}

objects! {
    Explorer(visit: &Visit, explored: Explored) {
        #[serde(flatten)] overview: Overview = Overview { exploring: explored.is_on, ..explored.totals.overview.clone() },
        #[serde(flatten)] census: Census = explored.totals.census.clone(),
        /// When the totals were taken. A large project does not take them for each request.
        counted_at: Time = explored.totals.at,
        #[serde(flatten)] paging: Paging = Paging::of(visit, explored.window, &explored.searches),
        /// Those that run, and then those that have yielded most.
        searches: Vec<DescribedSearch> = explored.searches.items,
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<Explorer> {
    reply(Explorer::of(&visit, explored(&visit).await?))
}
