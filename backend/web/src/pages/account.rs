//! A volunteer's own page, to change a name or a team, or to erase the account.
//!
//! A cookie only decides what the page shows. A change needs the key in its form, which no other
//! site can read.

use axum::body::Bytes;
use axum::http::header::{CACHE_CONTROL, COOKIE, SET_COOKIE};
use axum::http::{HeaderMap, HeaderName};
use axum::response::{IntoResponse, Redirect, Response};
use maud::{Markup, html};
use ramanujan_protocol::{AccountRequest, AccountStatus, SessionKey, limits};
use ramanujan_scheduler::Error;
use ramanujan_scheduler::accounts::{SESSION, act, status};
use ramanujan_store::VolunteerId;

use crate::problem::{Problem, Result};
use crate::view::{Page, heading, section, shortened, snippet};
use crate::visit::{Visit, url};

const SESSION_COOKIE: &str = "session";
/// The team that a visitor wants to join. Signing in may happen in another tab.
const TEAM_COOKIE: &str = "team";
/// What has to be typed to erase an account.
const CONFIRMATION: &str = "erase";

async fn signed_in(visit: &Visit, key: Option<&str>) -> Result<Option<(SessionKey, VolunteerId)>> {
    let Some(key) = key.and_then(|key| key.parse::<SessionKey>().ok()) else { return Ok(None) };
    let volunteer = visit.reader().await?.session(&key.digest().0, visit.now).await?;
    Ok(volunteer.map(|volunteer| (key, volunteer)))
}

fn cookie(headers: &HeaderMap, name: &str) -> Option<String> {
    let lines = headers.get_all(COOKIE).iter().filter_map(|line| line.to_str().ok());
    let cookies = lines.flat_map(|line| line.split(';'));
    let mut pairs = cookies.flat_map(|cookie| form_urlencoded::parse(cookie.trim().as_bytes()));
    pairs.find(|(key, value)| key == name && !value.is_empty()).map(|(_, value)| value.into())
}

fn set_cookie(visit: &Visit, name: &str, value: &str) -> [(HeaderName, String); 1] {
    let secure = if visit.base.starts_with("https:") { "; Secure" } else { "" };
    let value: String = form_urlencoded::byte_serialize(value.as_bytes()).collect();
    let age = SESSION.as_secs();
    let scope = format!("Path=/account; Max-Age={age}; HttpOnly; SameSite=Lax{secure}");
    [(SET_COOKIE, format!("{name}={value}; {scope}"))]
}

async fn standing(visit: &Visit, volunteer: VolunteerId) -> Result<AccountStatus> {
    status(&visit.site.settings.store, volunteer).await.map_err(Problem::internal)
}

async fn ask(visit: &Visit, volunteer: VolunteerId, request: &AccountRequest) -> Result<()> {
    let outcome = act(&visit.site.settings.store, volunteer, request, visit.now).await;
    outcome.map_err(|error| match error {
        Error::Refused(refusal) => Problem::invalid(format!("That cannot be done: {refusal}.")),
        error => Problem::internal(error),
    })
}

fn framed(problem: Option<&str>, content: Markup) -> Response {
    let body = html! {
        (heading("Your account", "Your name, your team, and what the project keeps about you."))
        @if let Some(problem) = problem { .notice.red role="alert" { (problem) } }
        (content)
    };
    ([(CACHE_CONTROL, "no-store")], Page::new("Your account", body).under("/volunteers"))
        .into_response()
}

async fn ways_to_sign_in(visit: &Visit) -> Result<Markup> {
    let serves_boinc = visit.reader().await?.serves_boinc().await?;
    Ok(html! {
        (section("Sign in from your client", None, html! {
            p { "Press " b { "Account and team" } " on the client’s page, or open the link that this prints:" }
            (snippet("sign-in", "ramanujan-client account sign-in"))
        }))
        @if serves_boinc {
            (section("Sign in with a BOINC account", None, html! {
                form.filters.account method="post" action="/boinc/sign-in" {
                    label { span { "E-mail address" } input name="email" autocomplete="username"; }
                    label { span { "Password" } input name="password" type="password" required; }
                    button.primary #boinc { "Sign in" }
                }
                p.quiet.small { "Without your password, leave the address empty and give your account key." }
            }))
        }
    })
}

/// `outcome` is an action with what came of it, which stands below its form.
fn forms(
    team: Option<&str>,
    key: SessionKey,
    account: &AccountStatus,
    outcome: Option<(&str, Markup)>,
) -> Markup {
    let outcome_of = |actions: &[&str]| {
        html! { @if let Some((_, notice)) = outcome.as_ref().filter(|(action, _)| actions.contains(action)) { (notice) } }
    };
    let form = |fields: Markup| {
        html! { form.filters.account method="post" action="/account" { input type="hidden" name="key" value=(key); (fields) } }
    };
    let text = |name: &str, label: &str, value: Option<&str>| {
        html! { label { span { (label) } input name=(name) value=[value] required maxlength=(limits::NAME_CHARS); } }
    };
    let button = |action: &str, label: &str| html! { button id=(action) name="do" value=(action) { (label) } };
    html! {
        (section("Name", Some((&format!("/volunteers/{}", account.volunteer), "Your public page")), html! {
            (form(html! { (text("name", "Shown in public", Some(&account.name))) (button("rename", "Rename")) }))
            (outcome_of(&["rename"]))
        }))
        (section("Team", Some(("/teams", "All teams")), html! {
            @if let Some(team) = &account.team {
                p #team { "You are in " b { bdi { (team) } } ". It keeps the credit that you have earned for it if you leave." }
                (form(button("leave", "Leave the team")))
            }
            (form(html! { (text("team", "A team’s name", team)) (button("join", "Join this team")) (button("create", "Create a new team")) }))
            (outcome_of(&["join", "create", "leave"]))
            p.quiet.small { "A new team appears on the public pages once it has credit." }
        }))
        (section("Erase the account", None, html! {
            p { "This removes your name, your address, your credit and all that your machines said about themselves. \
                Your hosts get no more work. Your finds stay in the library, without your name. It cannot be undone." }
            (form(html! { (text("confirm", &format!("Type “{CONFIRMATION}”"), None)) (button("erase", "Erase my account")) }))
            (outcome_of(&["erase"]))
        }))
        (form(button("sign-out", "Sign out")))
    }
}

pub(crate) async fn page(visit: Visit, headers: HeaderMap) -> Result<Response> {
    // The key moves to a cookie, and so out of the address bar.
    if let Some((key, _)) = signed_in(&visit, visit.given("key")).await? {
        let page = url("/account", visit.given("note").map(|note| ("note", note)));
        let cookie = set_cookie(&visit, SESSION_COOKIE, &key.to_string());
        return Ok((cookie, Redirect::to(&page)).into_response());
    }
    let problem = match visit.given("failed") {
        Some("wrong") => Some("No account has that address and password, or that key."),
        Some(_) => Some("The project cannot sign you in just now. Try again in a minute."),
        None => visit.given("key").map(|_| "That link has expired."),
    };
    let asked = visit.given("team").map(|team| shortened(team, limits::NAME_CHARS));
    let team = asked.or_else(|| cookie(&headers, TEAM_COOKIE));
    let session = signed_in(&visit, cookie(&headers, SESSION_COOKIE).as_deref()).await?;
    let note = match (visit.given("note"), session, &team) {
        (Some("new"), Some(_), _) => Some(html! {
            "Welcome. The name below came from BOINC, which takes it from your computer. "
            b { "Everyone can see it" } ", so change it if you would rather be known by another."
        }),
        (Some("password"), ..) => Some(html! {
            "This project sends no e-mail, so it cannot reset a password. Your account key works in its place. \
             It stands as " code { "authenticator" } " in this project’s file " code { "account_*.xml" } ", in BOINC’s data folder."
        }),
        (_, None, Some(team)) => Some(html! { "Sign in to join " b { bdi { (team) } } "." }),
        _ => None,
    };
    let content = match session {
        Some((key, volunteer)) => {
            let saved = html! { .notice.green #saved role="status" { "Your name is saved." } };
            let outcome = (visit.given("note") == Some("renamed")).then_some(("rename", saved));
            forms(team.as_deref(), key, &standing(&visit, volunteer).await?, outcome)
        }
        None => ways_to_sign_in(&visit).await?,
    };
    // Once the form has shown the team, the cookie has done its work.
    let wanted = team.filter(|_| session.is_none()).unwrap_or_default();
    let page =
        framed(problem, html! { @if let Some(note) = note { .notice #note { (note) } } (content) });
    Ok((set_cookie(&visit, TEAM_COOKIE, &wanted), page).into_response())
}

async fn change(visit: &Visit, volunteer: VolunteerId) -> Result<Response> {
    let text = |name| visit.given(name).unwrap_or_default().to_owned();
    let request = match visit.required("do")? {
        "rename" => AccountRequest::Rename(text("name")),
        "join" => AccountRequest::JoinTeam(text("team")),
        "create" => AccountRequest::CreateTeam(text("team")),
        "leave" => AccountRequest::LeaveTeam,
        "erase" if text("confirm").eq_ignore_ascii_case(CONFIRMATION) => AccountRequest::Erase,
        "erase" => {
            return Err(Problem::invalid(format!("Type “{CONFIRMATION}” to erase the account.")));
        }
        "sign-out" => {
            let mut tx = visit.site.settings.store.write().await?;
            tx.end_session(volunteer).await?;
            tx.commit().await?;
            AccountRequest::Show
        }
        _ => return Err(Problem::invalid("The form asks for nothing that this page does.")),
    };
    ask(visit, volunteer, &request).await?;
    Ok(match request {
        AccountRequest::Erase => framed(
            None,
            html! { .notice.green { "Your account is erased. Thank you for your work." } },
        ),
        AccountRequest::Rename(_) => Redirect::to("/account?note=renamed").into_response(),
        _ => Redirect::to("/account").into_response(),
    })
}

pub(crate) async fn post(visit: Visit, body: Bytes) -> Result<Response> {
    let visit = visit.with_form(&body);
    let Some((key, volunteer)) = signed_in(&visit, visit.given("key")).await? else {
        let problem = Problem::invalid("You are no longer signed in.");
        let page = framed(Some(&problem.message), ways_to_sign_in(&visit).await?);
        return Ok(problem.respond(page));
    };
    let problem = match change(&visit, volunteer).await {
        Ok(response) => return Ok(response),
        Err(problem) => problem,
    };
    let action = visit
        .given("do")
        .filter(|action| ["rename", "join", "create", "leave", "erase"].contains(action));
    let outcome =
        action.map(|action| (action, html! { .notice.red role="alert" { (problem.message) } }));
    let content = forms(visit.given("team"), key, &standing(&visit, volunteer).await?, outcome);
    let page = framed(action.is_none().then_some(&problem.message), content);
    Ok(problem.respond(page))
}
