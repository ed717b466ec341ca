//! How to join, and the files to download.

use axum::extract::{self, Request};
use axum::http::HeaderMap;
use axum::http::header::{USER_AGENT, VARY};
use axum::response::IntoResponse;
use maud::{Markup, html};
use tower_http::services::ServeFile;

use crate::allowance::aside;
use crate::downloads::{Download, Platform, best_for, files_in};
use crate::json::{Reply, objects, reply};
use crate::problem::{Problem, Result};
use crate::view::{Page, heading, snippet, tenths};
use crate::visit::Visit;

pub(super) fn attach_command(visit: &Visit) -> String {
    format!("ramanujan-client attach {} --key {}", visit.base, visit.site.settings.fingerprint)
}

/// The files on offer, and whether BOINC clients are served.
async fn offers(visit: &Visit) -> Result<(Vec<Download>, bool)> {
    let folder = visit.site.settings.downloads.clone();
    let boinc = visit.reader().await?.serves_boinc().await?;
    Ok((aside(move || files_in(&folder)).await?, boinc))
}

fn client(files: &[Download], platform: Option<Platform>) -> Markup {
    html! {
        @if let Some((platform, file)) = platform.and_then(|own| Some((own, best_for(files, own)?))) {
            p { a.button #best href={ "/download/" (file.name) } download { "Download for " (platform) } }
        }
        @if files.is_empty() {
            p.quiet { "This project offers no download. Build the client in a copy of the source:" }
            (snippet("install", "cargo install --locked --path client"))
        } @else {
            .table { table { tbody {
                @for Download { name, bytes, sha256, .. } in files {
                    tr {
                        td.wide {
                            a href={ "/download/" (name) } download { (name) }
                            .small.quiet.checksum { "SHA-256 " (sha256) }
                        }
                        td.number.quiet { (tenths(*bytes as f64 / 1e6)) " MB" }
                    }
                }
            } } }
            p.small.quiet {
                "Install a package as usual. Save a bare program as " code { "ramanujan-client" }
                " in a folder on your path, and make it executable."
            }
        }
    }
}

pub(crate) async fn file(
    visit: Visit,
    extract::Path(name): extract::Path<String>,
    request: Request,
) -> Result<impl IntoResponse> {
    let file = offers(&visit).await?.0.into_iter().find(|file| file.name == name);
    let file = file.ok_or_else(|| Problem::missing("There is no such download."))?;
    ServeFile::new(file.path).try_call(request).await.map_err(Problem::internal)
}

pub(crate) async fn page(visit: Visit, headers: HeaderMap) -> Result<impl IntoResponse> {
    let platform =
        headers.get(USER_AGENT).and_then(|agent| Platform::named_in(agent.to_str().ok()?));
    let link = format!("{}/#key={}", visit.base, visit.site.settings.fingerprint);
    let (files, boinc) = offers(&visit).await?;
    let body = html! {
        (heading("Join", "Lend the search the time that your computer is not using. It needs no \
            account, no password and no e-mail address."))
        .columns {
            ol.steps {
                li { h3 { "Get the client" } (client(&files, platform)) }
                li {
                    h3 { "Start it, and give it this link" }
                    p.quiet {
                        "On Windows, double-click it. Elsewhere, run " code { "ramanujan-client open" }
                        ". A page opens that asks for the link, and then shows your credit and your finds."
                    }
                    (snippet("link", &link))
                }
                li {
                    h3 { "Or, with no browser, attach it to this project" }
                    p.quiet { "Add " code { "--name NAME" } " to have your finds carry a name, which is public." }
                    (snippet("attach", &attach_command(&visit)))
                    p.quiet {
                        "Then let it run. Ctrl-C stops it, and it carries on from there next time. "
                        code { "ramanujan-client status" } " shows your credit and your finds."
                    }
                    (snippet("run", "ramanujan-client run"))
                }
            }
            aside {
                @if boinc {
                    .card {
                        h3 { "Already run BOINC?" }
                        p.small.quiet { "In the BOINC Manager, choose Add project and enter:" }
                        (snippet("boinc", &format!("{}/", visit.base)))
                    }
                }
                .card {
                    h3 { "What runs on your computer" }
                    p.small.quiet {
                        "The client searches lists of numbers for integer relations, at the lowest "
                        "priority. The project sends it data only, never code."
                    }
                    p.small.quiet {
                        "It takes only work that is signed for by the project’s key, whose "
                        "fingerprint is " code { (visit.site.settings.fingerprint) } "."
                    }
                }
            }
        }
    };
    Ok(([(VARY, "User-Agent")], Page::new("Join", body).under("/join")))
}

objects! {
    Joining(visit: &Visit, downloads: Vec<Download>, boinc: bool) {
        url: String = visit.base.clone(),
        fingerprint: String = visit.site.settings.fingerprint.clone(),
        command: String = attach_command(visit),
        /// Each is at /download/NAME.
        downloads: Vec<Download> = downloads,
        boinc: bool = boinc,
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<Joining> {
    let (downloads, boinc) = offers(&visit).await?;
    reply(Joining::of(&visit, downloads, boinc))
}
