//! What the leaderboards of volunteers, teams and hosts share, and the last of those.

use maud::{Markup, html};
use ramanujan_credit::recent;
use ramanujan_store::browse::{Listing, Ranking, Window};
use ramanujan_store::{Credit, Host, HostId, Team, Time};

use crate::json::{Credited, Paging, Reply, objects, reply};
use crate::problem::Result;
use crate::view::{Page, day, grouped, heading, no_rows, pager};
use crate::visit::{Choice, Visit, url};

const BOARDS: [(&str, &str); 3] =
    [("/volunteers", "Volunteers"), ("/teams", "Teams"), ("/hosts", "Hosts")];
pub(crate) const SORTS: [Choice<bool>; 2] =
    [("total", "Total credit", false), ("recent", "Recent credit", true)];

pub(super) fn team_link(team: &Team) -> Markup {
    html! { a href={ "/teams/" (team.id) } { bdi { (team.name) } } }
}

/// How a visitor wants a leaderboard ranked, if that is not by total credit.
pub(super) fn by_recent(visit: &Visit) -> Result<Option<impl Fn(Credit) -> f64 + use<>>> {
    let (now, is_recent) = (visit.now, visit.choice("sort", &SORTS)?.unwrap_or(false));
    Ok(is_recent.then_some(move |credit| recent(credit, now)))
}

pub(super) fn ranking(by: &Option<impl Fn(Credit) -> f64 + Send + Sync>) -> Ranking<'_> {
    by.as_ref().map_or(Ranking::Total, |by| Ranking::By(by))
}

/// Links to each order of the list at `path`.
pub(super) fn orders(visit: &Visit, path: &str) -> Markup {
    let sort = visit.given("sort").unwrap_or(SORTS[0].0);
    html! {
        "by"
        @for (word, label, _) in SORTS {
            a href=(url(path, [("sort", word)])) aria-current=[(word == sort).then_some("true")] { (label) }
        }
    }
}

/// A leaderboard, under links to the others.
pub(super) fn page(visit: &Visit, path: &str, lede: &str, list: Markup) -> Page {
    let title = BOARDS.iter().find(|board| board.0 == path).map_or("", |board| board.1);
    let body = html! {
        (heading(title, lede))
        nav.chips.boards aria-label="Leaderboards" {
            @for (other, label) in BOARDS {
                a href=(url(other, visit.given("sort").map(|sort| ("sort", sort)))) aria-current=[(other == path).then_some("page")] { (label) }
            }
            (orders(visit, path))
            a href="/account" { "Your account" }
        }
        (list)
    };
    Page::new(title, body).under("/volunteers")
}

/// Rows under a rank, a name, both kinds of credit and then `more`. Each gives its name, its credit
/// and its further cells.
pub(super) fn table<T>(
    visit: &Visit,
    (window, list): &(Window, Listing<T>),
    (noun, none): (&str, Markup),
    more: Markup,
    row: impl Fn(&T) -> (Markup, Credit, Markup),
) -> Markup {
    html! {
        @if list.items.is_empty() {
            (no_rows(visit, *window, none))
        } @else {
            .table { table {
                thead { tr {
                    th.number { "Rank" } th { "Name" } th.number { "Credit" } th.number { "Recent, a day" } (more)
                } }
                tbody {
                    @for (rank, (name, credit, cells)) in (window.skip + 1..).zip(list.items.iter().map(row)) {
                        tr {
                            td.number.quiet { (rank) } td.wide { (name) }
                            @for amount in figures(visit, credit) { td.number { (amount) } }
                            (cells)
                        }
                    }
                }
            } }
        }
        (pager(visit, *window, list, noun))
    }
}

/// The total and the recent credit, for people.
pub(super) fn figures(visit: &Visit, credit: Credit) -> [String; 2] {
    [credit.total, recent(credit, visit.now)].map(ramanujan_protocol::Credit::figure)
}

async fn hosts(visit: &Visit) -> Result<(Window, Listing<Host>)> {
    let (window, by, mut reader) = (visit.window()?, by_recent(visit)?, visit.reader().await?);
    let ids = reader.host_board(ranking(&by), window).await?;
    let mut hosts = reader.hosts_among(&ids.items).await?;
    Ok((window, ids.with(ids.items.iter().filter_map(|id| hosts.remove(id)).collect())))
}

pub(crate) async fn host_list(visit: Visit) -> Result<Page> {
    let row = |host: &Host| {
        let name = html! { "Host " (host.id) " " bdi.quiet { (host.platform) } };
        let cells = html! { td.number.minor { (grouped(host.accepted)) } td.number.minor.quiet { (day(host.created_at)) } };
        (name, host.credit, cells)
    };
    let more = html! { th.number.minor { "Results" } th.number.minor { "Joined" } };
    let none = html! { "No host has earned credit yet." };
    let list = table(&visit, &hosts(&visit).await?, ("host", none), more, row);
    let lede = "The machines that have earned credit. The project does not say whose they are.";
    Ok(page(&visit, "/hosts", lede, list))
}

objects! {
    #[schemars(rename = "Host")]
    ListedHost(visit: &Visit, host: &Host) {
        id: HostId = host.id,
        platform: String = host.platform.clone(),
        results: u64 = host.accepted,
        joined_at: Time = host.created_at,
        #[serde(flatten)] credit: Credited = Credited::of(visit, host.credit),
    }
    HostPage(visit: &Visit, window: Window, list: &Listing<Host>) {
        #[serde(flatten)] paging: Paging = Paging::of(visit, window, list),
        hosts: Vec<ListedHost> = list.items.iter().map(|host| ListedHost::of(visit, host)).collect(),
    }
}

pub(crate) async fn host_list_api(visit: Visit) -> Reply<HostPage> {
    let (window, list) = hosts(&visit).await?;
    reply(HostPage::of(&visit, window, &list))
}
