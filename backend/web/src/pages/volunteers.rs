//! Volunteers, with their credit, their badges and their finds.

use axum::extract::Path;
use maud::{Markup, html};
use ramanujan_credit::{Badge, badges_with_records};
use ramanujan_store::browse::{Discoveries, Listing, Window};
use ramanujan_store::graph::StoredRelation;
use ramanujan_store::{Reader, Team, TeamId, Time, Volunteer, VolunteerId};

use super::boards::{self, figures};
use super::relations::paged;
use crate::json::{Credited, Paging, RelationPage, Reply, objects, reply, reply_with_proofs};
use crate::problem::{Problem, Result};
use crate::view::{Page, counted, day, grouped, section, total};
use crate::visit::Visit;

/// A volunteer's page has their best direction for so many constants.
const SHOWN_DIRECTIONS: u32 = 50;

/// A page of a list, with its place there.
type Paged<T> = (Window, Listing<T>);

pub(crate) struct Member {
    volunteer: Volunteer,
    found: Discoveries,
    /// The constants whose best delta is theirs.
    records: u64,
}

impl Member {
    fn badges(&self) -> Vec<Badge> {
        badges_with_records(self.volunteer.credit.total, self.found, self.records)
    }
}

fn badge(badge: &Badge) -> Markup {
    html! { span.badge.award.blue[badge.worth == 2].green[badge.worth == 3].amber[badge.worth == 4] title=(badge.reason) { (badge.title) } }
}

async fn members(reader: &mut Reader, ids: &[VolunteerId]) -> Result<Vec<Member>> {
    let (found, mut volunteers) =
        (reader.discoveries(ids).await?, reader.volunteers_among(ids).await?);
    let held = reader.records_held(ids).await?;
    let member = |id| {
        let records = held.get(id).copied().unwrap_or(0);
        Some(Member { volunteer: volunteers.remove(id)?, found: *found.get(id)?, records })
    };
    Ok(ids.iter().filter_map(member).collect())
}

/// The part that a visitor asks for of all volunteers, or of a team's.
pub(super) async fn ranked(visit: &Visit, team: Option<TeamId>) -> Result<Paged<Member>> {
    let (window, by, mut reader) =
        (visit.window()?, boards::by_recent(visit)?, visit.reader().await?);
    let ids = reader.volunteer_board(team, boards::ranking(&by), window).await?;
    Ok((window, ids.with(members(&mut reader, &ids.items).await?)))
}

pub(super) fn table(visit: &Visit, list: &Paged<Member>, none: Markup) -> Markup {
    let row = |member: &Member| {
        let Member { volunteer, found, .. } = member;
        let name = html! {
            a href={ "/volunteers/" (volunteer.id) } { bdi { (volunteer.name) } }
            @if let Some(best) = member.badges().first() { " " (badge(best)) }
        };
        let cells = html! {
            td.number.minor { (grouped(found.relations)) } td.number.minor { (grouped(volunteer.hosts)) }
            td.number.minor.quiet { (day(volunteer.created_at)) }
        };
        (name, volunteer.credit, cells)
    };
    let more = html! { th.number.minor { "Finds" } th.number.minor { "Hosts" } th.number.minor { "Joined" } };
    boards::table(visit, list, ("volunteer", none), more, row)
}

pub(crate) async fn list(visit: Visit) -> Result<Page> {
    let lede = "Credit is given for accepted work, in BOINC’s units: a day of one core earns about 1,000. \
        A find is a relation that a volunteer’s host was the first to report.";
    let none = html! { "Nobody has earned credit yet. " a href="/join" { "Be the first" } };
    Ok(boards::page(&visit, "/volunteers", lede, table(&visit, &ranked(&visit, None).await?, none)))
}

objects! {
    #[schemars(rename = "Volunteer")]
    ListedVolunteer(visit: &Visit, member: &Member) {
        id: VolunteerId = member.volunteer.id,
        name: String = member.volunteer.name.clone(),
        hosts: u64 = member.volunteer.hosts.into(),
        finds: u64 = member.found.relations,
        unexplained_finds: u64 = member.found.unexplained,
        rare_fractions: u64 = member.found.fractions,
        /// The constants for which their direction has the project's best delta.
        records: u64 = member.records,
        badges: Vec<&'static str> = member.badges().iter().map(|badge| badge.title).collect(),
        joined_at: Time = member.volunteer.created_at,
        #[serde(flatten)] credit: Credited = Credited::of(visit, member.volunteer.credit),
    }
    VolunteerPage(visit: &Visit, window: Window, list: &Listing<Member>) {
        #[serde(flatten)] paging: Paging = Paging::of(visit, window, list),
        volunteers: Vec<ListedVolunteer> = list.items.iter().map(|one| ListedVolunteer::of(visit, one)).collect(),
    }
    VolunteerDetails(volunteer: ListedVolunteer, team: Option<TeamId>, finds: RelationPage) {
        #[serde(flatten)] volunteer: ListedVolunteer = volunteer,
        #[serde(flatten)] finds: RelationPage = finds,
        team: Option<TeamId> = team,
    }
}

pub(crate) async fn list_api(visit: Visit) -> Reply<VolunteerPage> {
    let (window, list) = ranked(&visit, None).await?;
    reply(VolunteerPage::of(&visit, window, &list))
}

async fn one(visit: &Visit, id: &str) -> Result<(Member, Option<Team>, Paged<StoredRelation>)> {
    let missing = || Problem::missing("There is no such volunteer.");
    let (id, window) = (id.parse().map_err(|_| missing())?, visit.window()?);
    let mut reader = visit.reader().await?;
    if reader.account_state(id).await?.ok_or_else(missing)?.is_erased {
        return Err(Problem::missing(
            "This volunteer’s account is erased. Its finds stay in the library.",
        ));
    }
    let member = members(&mut reader, &[id]).await?.pop().ok_or_else(missing)?;
    // BOINC names a new account after its system's user, who may not have chosen that yet.
    if member.volunteer.credit.total == 0.0 && reader.boinc_account(id).await?.is_some() {
        return Err(Problem::missing("This volunteer’s page appears with their first credit."));
    }
    let mut finds = reader.browse_finds(id, window).await?;
    finds.items.retain(|relation| !relation.statement().is_identity());
    Ok((member, reader.team_of(id).await?.filter(Team::is_public), (window, finds)))
}

pub(crate) async fn page(visit: Visit, Path(id): Path<String>) -> Result<Page> {
    let (member, team, list) = one(&visit, &id).await?;
    let (badges, Member { volunteer, found, .. }) = (member.badges(), member);
    let directions =
        visit.reader().await?.best_of_volunteer(volunteer.id, SHOWN_DIRECTIONS).await?;
    let [credit, recent] = figures(&visit, volunteer.credit);
    let body = html! {
        header.heading {
            .eyebrow { "Volunteer since " (day(volunteer.created_at)) }
            h1 { bdi { (volunteer.name) } }
            @if let Some(team) = &team { p #team { "A member of " (boards::team_link(team)) } }
        }
        .totals {
            div { b { (credit) } "credit" }
            div { b { (recent) } "recent credit a day" }
            (total(found.relations, "find", "finds"))
            div { b { (counted(volunteer.hosts, "host")) } "attached" }
        }
        @if !badges.is_empty() {
            (section("Badges", None, html! {
                dl.facts #badges { @for earned in &badges { dt { (badge(earned)) } dd { (earned.reason) } } }
            }))
        }
        @if !directions.is_empty() { (section("Best directions", None, super::records::table(&directions))) }
        (section("Finds", None, paged(&visit, &list, "None yet. Most units hold no relation.").await?))
    };
    Ok(Page::new(volunteer.name, body).under("/volunteers"))
}

pub(crate) async fn api(visit: Visit, Path(id): Path<String>) -> Reply<VolunteerDetails> {
    let (member, team, (window, list)) = one(&visit, &id).await?;
    let (volunteer, finds) =
        (ListedVolunteer::of(&visit, &member), RelationPage::of(&visit, window, &list));
    reply_with_proofs(&visit, VolunteerDetails::of(volunteer, team.map(|team| team.id), finds))
        .await
}
