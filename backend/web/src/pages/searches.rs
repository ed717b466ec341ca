//! A steered search, as several pages show it.

use std::time::Duration;

use maud::{Markup, html};
use ramanujan_research::explorer::{DescribedSearch, yield_noun};
use ramanujan_store::SearchState;
use ramanujan_work::survey;

use crate::view::{grouped, span};

/// A time of one core.
pub(super) fn cost(seconds: f64) -> String {
    match Duration::try_from_secs_f64(seconds) {
        Ok(time) if seconds >= 1.0 => span(time),
        _ if seconds > 0.0 => "under a second".into(),
        _ => "none".into(),
    }
}

/// Such as `2 better deltas`.
pub(super) fn gains(kind: &str, gains: u64) -> String {
    format!("{} {}", grouped(gains), yield_noun(kind, gains))
}

pub(super) fn badge(search: &DescribedSearch) -> Markup {
    let is_live = search.state != SearchState::Retired;
    let runs = search.state == SearchState::Running && !search.paused;
    html! { span.badge.blue[runs].amber[is_live && !runs] { (search.standing()) } }
}

/// Its rows in a list of facts.
pub(super) fn facts(search: &DescribedSearch) -> Markup {
    html! {
        dt { "Search" } dd { (badge(search)) " " (search.reason) }
        dt { "Cost" } dd { (cost(search.cost_seconds)) @if search.cost_seconds > 0.0 { " of one core" } }
        dt { "Yield" } dd { (gains(&search.kind, search.gains)) }
    }
}

pub(super) fn table(searches: &[DescribedSearch]) -> Markup {
    html! {
        .table { table #searches {
            thead { tr {
                th { "Search" } th.minor { "State" } th.number.minor title="Accepted work, as time of one core" { "Cost" }
                th.number.minor { "Hits" } th.number.minor { "Yield" }
            } }
            tbody { @for search in searches { tr {
                @let pages = if search.kind == survey::NAME { "fields" } else { "families" };
                @let (cost, gains) = (cost(search.cost_seconds), gains(&search.kind, search.gains));
                td.wide {
                    a href=[search.batch.map(|batch| format!("/{pages}/{batch}"))] { code { (search.name) } }
                    @if let Some(complete) = &search.complete { .small { "Complete " (complete.in_words(grouped)) } }
                    .small.quiet.sentence { (search.reason) }
                    .narrow.small.quiet { (badge(search)) " Cost: " (cost) " · " (gains) }
                }
                td.minor { (badge(search)) }
                td.number.minor { (cost) }
                td.number.minor { (grouped(search.hits)) }
                td.number.minor { (gains) }
            } } }
        } }
    }
}
