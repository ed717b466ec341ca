//! Teams, with their credit and their members.

use axum::extract::Path;
use maud::html;
use ramanujan_store::browse::{Listing, Window};
use ramanujan_store::{Team, TeamId, Time};

use super::boards::{self, figures};
use super::volunteers;
use crate::json::{Credited, Paging, Reply, objects, reply};
use crate::problem::{Problem, Result};
use crate::view::{Page, day, grouped, section, total};
use crate::visit::{Visit, url};

async fn ranked(visit: &Visit) -> Result<(Window, Listing<Team>)> {
    let (window, by, mut reader) =
        (visit.window()?, boards::by_recent(visit)?, visit.reader().await?);
    let ids = reader.team_board(boards::ranking(&by), window).await?;
    Ok((window, ids.with(reader.teams_among(&ids.items).await?)))
}

pub(crate) async fn list(visit: Visit) -> Result<Page> {
    let row = |team: &Team| {
        let cells = html! { td.number.minor { (grouped(team.members)) } td.number.minor.quiet { (day(team.created_at)) } };
        (boards::team_link(team), team.credit, cells)
    };
    let none = html! { "There is no team yet. " a href="/account" { "Found the first" } };
    let more = html! { th.number.minor { "Members" } th.number.minor { "Founded" } };
    let list = boards::table(&visit, &ranked(&visit).await?, ("team", none), more, row);
    let lede = "A team keeps the credit that its members earn while they are in it.";
    Ok(boards::page(&visit, "/teams", lede, list))
}

objects! {
    #[schemars(rename = "Team")]
    ListedTeam(visit: &Visit, team: &Team) {
        id: TeamId = team.id,
        name: String = team.name.clone(),
        members: u64 = team.members,
        founded_at: Time = team.created_at,
        #[serde(flatten)] credit: Credited = Credited::of(visit, team.credit),
    }
    TeamPage(visit: &Visit, window: Window, list: &Listing<Team>) {
        #[serde(flatten)] paging: Paging = Paging::of(visit, window, list),
        teams: Vec<ListedTeam> = list.items.iter().map(|team| ListedTeam::of(visit, team)).collect(),
    }
    TeamDetails(team: ListedTeam, members: volunteers::VolunteerPage) {
        #[serde(flatten)] team: ListedTeam = team,
        #[serde(flatten)] members: volunteers::VolunteerPage = members,
    }
}

pub(crate) async fn list_api(visit: Visit) -> Reply<TeamPage> {
    let (window, list) = ranked(&visit).await?;
    reply(TeamPage::of(&visit, window, &list))
}

async fn one(visit: &Visit, id: &str) -> Result<Team> {
    let ids = Vec::from_iter(id.parse().ok());
    let team = visit.reader().await?.teams_among(&ids).await?.pop();
    team.filter(Team::is_public).ok_or_else(|| Problem::missing("No such team has credit."))
}

pub(crate) async fn page(visit: Visit, Path(id): Path<String>) -> Result<Page> {
    let team = one(&visit, &id).await?;
    let (members, [credit, recent]) =
        (volunteers::ranked(&visit, Some(team.id)).await?, figures(&visit, team.credit));
    let body = html! {
        header.heading {
            .eyebrow { "Team since " (day(team.created_at)) }
            h1 { bdi { (team.name) } }
        }
        .totals {
            div { b { (credit) } "credit" }
            div { b { (recent) } "recent credit a day" }
            (total(team.members, "member", "members"))
            @if !team.is_hidden { div { a.button #join href=(url("/account", [("team", &team.name[..])])) { "Join this team" } } }
        }
        (section("Members", None, html! {
            nav.chips.boards aria-label="Order" { (boards::orders(&visit, &format!("/teams/{}", team.id))) }
            (volunteers::table(&visit, &members, html! { "All its members have left." }))
        }))
    };
    Ok(Page::new(team.name, body).under("/volunteers"))
}

pub(crate) async fn api(visit: Visit, Path(id): Path<String>) -> Reply<TeamDetails> {
    let team = one(&visit, &id).await?;
    let (window, members) = volunteers::ranked(&visit, Some(team.id)).await?;
    let members = volunteers::VolunteerPage::of(&visit, window, &members);
    reply(TeamDetails::of(ListedTeam::of(&visit, &team), members))
}
