//! What the page shows. All text from the project or the user is escaped by `html!`.

use maud::{DOCTYPE, Markup, html};
use ramanujan_protocol::{Credit, printable};

use super::{Fields, Site};
use crate::error::Error;
use crate::folder::Flag;
use crate::settings;
use crate::status::{EQUATION_CHARS, Status, credit};
use crate::system::service::Service;

/// More would push the limits out of sight.
const SHOWN_FINDS: usize = 5;

/// A setting that the page can change.
pub(super) struct Limit {
    pub name: &'static str,
    label: &'static str,
    default: &'static str,
}

pub(super) const LIMITS: [Limit; 7] = [
    Limit {
        name: "cores",
        label: "Cores: a number, all, or auto for all but one",
        default: "auto",
    },
    Limit { name: "cpu_share", label: "Percent of the time that each works", default: "100" },
    Limit { name: "hours", label: "Hours, such as 22:00-07:00", default: "always" },
    Limit { name: "on_battery", label: "Compute on battery: yes or no", default: "no" },
    Limit {
        name: "idle_minutes",
        label: "Wait until the computer has been unused for (minutes)",
        default: "0",
    },
    Limit { name: "max_temperature", label: "Pause above (°C)", default: "90" },
    Limit {
        name: "max_other_cpu",
        label: "Pause while other programs use over (percent)",
        default: "75",
    },
];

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

/// The page, with what was typed into a form that was refused.
pub(super) fn whole(site: &Site, typed: &Fields, error: Option<&Error>) -> Markup {
    let head = html! { link rel="stylesheet" href="page.css"; script src="page.js" defer {} };
    document(
        head,
        html! {
            @if let Some(error) = error { p.problem #error role="alert" { (error) } }
            @if let Ok(attachment) = site.folder.attachment() {
                p { "This computer works for " a href=(attachment.url) { (attachment.project) } "." }
                form method="post" {
                    @if site.folder.is_set(Flag::Paused) {
                        button #resume formaction="resume" { "Resume" }
                    } @else {
                        button #pause formaction="pause" { "Pause" }
                    }
                    " " button #account formaction="account" { "Account and team" }
                    " " button #quit formaction="quit" { "Quit" }
                }
                #live { (live(site)) }
                (limits(site, typed))
            } @else {
                p { "Lend this computer’s spare time to a search for relations between mathematical constants." }
                form method="post" action="join" {
                    label { "The link from the project’s Join page" input name="link" required autofocus value=[typed.get("link")]; }
                    label { "Your name, to show in public (optional)" input name="name" value=[typed.get("name")]; }
                    (at_log_on(true))
                    button #join { "Start" }
                }
            }
        },
    )
}

fn at_log_on(is_on: bool) -> Markup {
    html! {
        @if cfg!(windows) {
            label { "Start when I log on" input type="checkbox" name="at_log_on" checked[is_on]; }
        }
    }
}

fn limits(site: &Site, typed: &Fields) -> Markup {
    let file = settings::document(&site.folder.settings()).unwrap_or_default();
    let value = |name: &str| {
        let written = file.get(name).and_then(|item| item.as_value());
        let written = written.map(|value| {
            value
                .as_str()
                .map_or_else(|| value.clone().decorated("", "").to_string(), str::to_owned)
        });
        typed.get(name).cloned().or(written)
    };
    let is_measured = |limit: &&Limit| limit.name != "idle_minutes" || !cfg!(target_os = "linux");
    html! {
        h2 { "Limits" }
        form method="post" action="limits" {
            @for &Limit { name, label, default } in LIMITS.iter().filter(is_measured) {
                @if let Some((_, given)) = site.layers.overrides.iter().find(|(own, _)| *own == name) {
                    label { (label) input disabled value=(given) title="This was given when the client started."; }
                } @else {
                    label { (label) input name=(name) placeholder=(default) value=[value(name)]; }
                }
            }
            (at_log_on(Service::new(site.folder.path()).is_ok_and(|service| service.is_installed())))
            button #save { "Save" }
        }
    }
}

/// The part that changes by itself.
pub(super) fn live(site: &Site) -> Markup {
    let (status, url) = (
        Status::load(&site.folder),
        site.folder.attachment().map(|project| project.url).unwrap_or_default(),
    );
    let host = &status.standing;
    html! {
        h2 { "Now" }
        p #activity { @if status.state == crate::status::State::Stopped { "starting" } @else { (status.activity()) } }
        @if let Some(unit) = &status.unit { progress value=(unit.done) max=(unit.tuples) {} }
        @for problem in &status.problems { p.problem { (problem) } }
        @if host.barred { p.problem { "The project has barred this host. Ask its admins." } }
        h2 { "Credit of " (host.name) }
        p #credit { (credit(host.credit.total)) }
        p.quiet {
            (Credit::figure(host.credit.recent)) " a day of late. Results: " (host.valid_results) " accepted, "
            (host.pending_results) " being checked, " (host.invalid_results) " rejected."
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
