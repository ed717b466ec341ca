//! What the page shows. All text from the project or the user is escaped by `html!`.

use maud::{DOCTYPE, Markup, html};
use ramanujan_protocol::{Credit, printable};

use super::site::{Fields, PROXY, Problem, SETTINGS, Setting, Site};
use crate::folder::Flag;
use crate::settings;
use crate::status::{EQUATION_CHARS, ERASED, State, Status, best_direction, credit};
use crate::system::service::Service;

/// More would push the settings out of sight.
const SHOWN_FINDS: usize = 5;
/// How those remarks in the client's messages begin that help only at a terminal.
const ASIDES: [&str; 5] =
    [" (os error ", " (cause: ", " (setting: ", " (`ramanujan-client ", " (SSL_CERT_FILE "];

/// What came of the last form.
#[derive(Default)]
pub(super) struct Outcome<'a> {
    /// The action that has just been done.
    pub(super) done: Option<&'a str>,
    /// What was typed into a form that was refused, and why it was.
    pub(super) typed: Fields,
    pub(super) problem: Option<Problem>,
}

impl Outcome<'_> {
    /// The problem, if it is that of this field.
    fn problem_of(&self, field: Option<&str>) -> Option<Markup> {
        let problem = self.problem.as_ref().filter(|problem| problem.field == field)?;
        Some(
            html! { p.problem #error role="alert" { @if field.is_none() { "That did not work: " } (without_asides(&problem.text)) } },
        )
    }

    /// A field of a form. It has the focus and is followed by its problem, if it has one.
    fn input(&self, name: &str, label: &str, hint: Option<&str>, value: Option<&str>) -> Markup {
        let problem = self.problem_of(Some(name));
        let value = self.typed.get(name).map(String::as_str).or(value);
        let is_wrong = problem.is_some();
        html! {
            label {
                (label)
                input name=(name) placeholder=[hint] value=[value] autofocus[is_wrong]
                    aria-invalid=[is_wrong.then_some("true")] aria-describedby=[is_wrong.then_some("error")];
            }
            (problem.unwrap_or_default())
        }
    }

    fn confirmation(&self, action: &str, text: &str) -> Markup {
        html! { @if self.done == Some(action) { " " span #done role="status" { (text) } } }
    }
}

/// A message without its [`ASIDES`].
fn without_asides(message: &str) -> String {
    let mut text = message.to_owned();
    while let Some(start) = ASIDES.iter().find_map(|aside| text.find(aside)) {
        let mut depth = 0;
        let closes = |c| {
            depth += i32::from(c == '(') - i32::from(c == ')');
            c == ')' && depth == 0
        };
        let end = text[start..].find(closes).map_or(text.len(), |length| start + length + 1);
        text.replace_range(start..end, "");
    }
    text
}

fn document(head: Markup, body: Markup) -> Markup {
    html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width";
                title { "Ramanujan@home" }
                link rel="icon" href="data:,";
                (head)
            }
            body { main { h1 { "Ramanujan@home" } (body) } }
        }
    }
}

/// Leads on to the project's site. The page's policy would not let a form be redirected there.
pub(super) fn onward(url: &str) -> Markup {
    let head = html! { meta http-equiv="refresh" content={ "0; url=" (url) }; };
    document(head, html! { p { a href=(url) { "Go to your account" } } })
}

pub(super) fn farewell() -> Markup {
    document(html! {}, html! { p { "The client has stopped, and has kept its work." } })
}

pub(super) fn whole(site: &Site, outcome: &Outcome) -> Markup {
    let head = html! { link rel="stylesheet" href="page.css"; script src="page.js" defer {} };
    let newcomer = html! {
        (outcome.input("name", "Your name, to show in public (optional)", None, None))
        details open[outcome.problem.as_ref().is_some_and(|problem| problem.field != Some("name"))] {
            summary { "If your network needs a proxy" }
            (settings(site, outcome, &[PROXY]))
        }
    };
    let body = html! {
        (outcome.problem_of(None).unwrap_or_default())
        @if let Ok(attachment) = site.folder.attachment() {
            @let project = html! { a href=(attachment.url) { (attachment.project) } };
            @if Status::load(&site.folder).standing.is_erased() {
                #live { (live(site)) }
                form.wide method="post" action="anew" {
                    p { "You can work for " (project) " again, as a new volunteer." }
                    (newcomer)
                    button #anew { "Start anew" } " " button #quit formaction="quit" { "Quit" }
                }
            } @else {
                p { "This computer works for " (project) "." }
                #live { (live(site)) }
                h2 #limits { "Settings" }
                form method="post" action="limits" {
                    (settings(site, outcome, SETTINGS))
                    (at_log_on(Service::new(site.folder.path()).is_ok_and(|service| service.is_installed())))
                    button #save { "Save" } (outcome.confirmation("limits", "Saved."))
                }
                (linking(site, outcome))
            }
        } @else {
            p { "Lend this computer’s spare time to a search for relations between mathematical constants." }
            form.wide method="post" action="join" {
                (outcome.input("link", "The link from the project’s Join page", None, None))
                (newcomer)
                (at_log_on(true))
                button #join { "Start" }
            }
        }
    };
    document(head, body)
}

fn at_log_on(is_on: bool) -> Markup {
    html! {
        @if cfg!(windows) {
            label { "Start when I log on" input type="checkbox" name="at_log_on" checked[is_on]; }
        }
    }
}

fn settings(site: &Site, outcome: &Outcome, shown: &[Setting]) -> Markup {
    let file = settings::document(&site.folder.settings()).unwrap_or_default();
    let written = |name: &str| {
        let value = file.get(name)?.as_value()?;
        let bare = || value.clone().decorated("", "").to_string();
        Some(value.as_str().map_or_else(bare, str::to_owned))
    };
    html! {
        @for &(name, label, default) in shown {
            @if let Some((_, given)) = site.layers.overrides.iter().find(|(own, _)| *own == name) {
                label { (label) input disabled value=(given) title="This was given when the client started."; }
            } @else {
                (outcome.input(name, label, Some(default), written(name).as_deref()))
            }
        }
    }
}

fn linking(site: &Site, outcome: &Outcome) -> Markup {
    html! {
        details #link open[outcome.done == Some("link") || outcome.typed.contains_key("code")] {
            summary { h2 { "Several computers" } }
            p {
                "To count their credit together, copy the code of your first computer to the page of each other one. "
                "A computer that takes a code gives up its own name and team, and brings its credit along. "
                "Keep the code to yourself: whoever has it can change or erase your account."
            }
            form.wide method="post" action="link" {
                @if let Ok(code) = site.code() {
                    label { "This computer’s code" textarea #own-code readonly rows="4" { (code) } }
                }
                (outcome.input("code", "The code of your first computer", None, None))
                button #take-code { "Link" } (outcome.confirmation("link", &format!("Linked. This computer now works for {}.", Status::load(&site.folder).standing.name)))
            }
        }
    }
}

/// The parts that change by themselves, each with an id.
pub(super) fn live(site: &Site) -> Markup {
    let status = Status::load(&site.folder);
    let (host, url) =
        (&status.standing, site.folder.attachment().map(|project| project.url).unwrap_or_default());
    if host.is_erased() {
        return html! { p #erased { (without_asides(ERASED)) "." } };
    }
    html! {
        form #controls method="post" {
            @if site.folder.is_set(Flag::Paused) {
                button #resume formaction="resume" { "Resume" }
            } @else {
                button #pause formaction="pause" { "Pause" }
            }
            " " button #account formaction="account" { "Account and team" }
            " " button #quit formaction="quit" { "Quit" }
        }
        section #now {
            h2 { "Now" }
            p #activity { @if status.state == State::Stopped { "starting" } @else { (without_asides(&status.activity())) } }
            @if let Some(unit) = &status.unit { progress value=(unit.done) max=(unit.tuples) {} }
            @for problem in &status.problems { p.problem { (without_asides(problem)) } }
            @if host.barred { p.problem { "The project has barred this computer. Ask its admins." } }
            @if let Some((words, link)) = status.upgrade(&url) { p #upgrade { (words) " " a href=(link) { "Get the new one" } } }
        }
        section #standing {
            h2 { "Credit of " (host.name) }
            p #credit { (credit(host.volunteer_credit.total)) }
            p.quiet {
                (Credit::figure(host.volunteer_credit.recent)) " a day of late"
                @if host.volunteer_hosts > 1 {
                    ", on " (host.volunteer_hosts) " computers. This one has earned " (Credit::figure(host.credit.total))
                }
                ". This computer’s results: " (host.valid_results) " accepted, "
                (host.pending_results) " being checked, " (host.invalid_results) " rejected."
            }
            @if let Some(best) = &host.best_direction {
                h2 { "Your best direction" }
                p #best { (best_direction(best)) " " a href={ (url) "/fields/" (best.survey) } { "See its survey" } }
            }
            @if !host.news.is_empty() {
                h2 { "News" }
                ul #news { @for item in &host.news {
                    li { a href={ (url) "/news/" (item.id) } { bdi { (item.title) } } " " span.quiet { (item.day) } }
                } }
            }
            h2 { "Finds" }
            p.quiet { "Relations that this computer was the first to report: " (host.find_count) }
            ul #finds {
                @for find in host.finds.iter().take(SHOWN_FINDS) {
                    li { a href={ (url) "/relations/" (find.id) } { (ramanujan_mathml::equation(&printable(&find.equation, EQUATION_CHARS))) } }
                }
            }
        }
    }
}
