//! The frame around every page.

use axum::response::{Html, IntoResponse, Response};
use maud::{DOCTYPE, Markup, html};

use crate::Face;
use crate::assets::address;

const SECTIONS: [(&str, &str); 9] = [
    ("/constants", "Constants"),
    ("/relations", "Relations"),
    ("/families", "Families"),
    ("/records", "Records"),
    ("/graph", "Hypergraph"),
    ("/identify", "Identify"),
    ("/status", "Status"),
    ("/volunteers", "Volunteers"),
    ("/join", "Join"),
];

const ELSEWHERE: [(&str, &str); 11] = [
    ("/about", "About and reliability"),
    ("/news", "News"),
    ("/privacy", "Privacy"),
    ("/leads", "Leads"),
    ("/explorer", "Explorer"),
    ("/calculator", "Calculator"),
    ("/propose", "Propose a fraction"),
    ("/account", "Your account"),
    ("/api#downloads", "Downloads"),
    ("/api", "API"),
    ("/feed.atom", "Feed"),
];

pub(crate) struct Page {
    title: String,
    section: &'static str,
    head: Markup,
    body: Markup,
}

impl Page {
    pub(crate) fn new(title: impl Into<String>, body: Markup) -> Self {
        Self { title: title.into(), section: "", head: html! {}, body }
    }

    /// Marks an entry of the menu, by its path.
    pub(crate) fn under(self, section: &'static str) -> Self {
        Self { section, ..self }
    }

    /// Adds to the document's head.
    pub(crate) fn with_head(self, head: Markup) -> Self {
        Self { head, ..self }
    }

    fn masthead(&self, name: &str) -> Markup {
        let (plain, accented) = name.split_at(name.find('@').unwrap_or(name.len()));
        html! {
            header.masthead { .frame {
                a.brand href="/" {
                    img src=(address("icon.svg")) alt="" width="26" height="26";
                    span { (plain) b { (accented) } }
                }
                nav aria-label="Sections" {
                    @for (path, label) in SECTIONS {
                        a href=(path) aria-current=[(path == self.section).then_some("page")] {
                            (label)
                        }
                    }
                }
                form action="/search" role="search" {
                    input type="search" name="q" placeholder="Search" aria-label="Search the library"
                        spellcheck="false" autocapitalize="off";
                }
            } }
        }
    }
}

impl IntoResponse for Page {
    fn into_response(self) -> Response {
        let face = Face::current();
        let document = html! {
            (DOCTYPE)
            html lang="en" {
                head {
                    meta charset="utf-8";
                    (self.head)
                    meta name="viewport" content="width=device-width, initial-scale=1";
                    title { (self.title) " · " (face.name) }
                    link rel="icon" href=(address("icon.svg"));
                    link rel="stylesheet" href=(address("site.css"));
                    link rel="alternate" type="application/atom+xml" title="New relations"
                        href="/feed.atom";
                    link rel="alternate" type="application/atom+xml" title="News" href="/news.atom";
                    script defer src=(address("site.js")) {}
                }
                body {
                    a.skip href="#content" { "Skip to the content" }
                    (self.masthead(&face.name))
                    main.frame id="content" { (self.body) }
                    footer { .frame {
                        span { "A relation here is numerical evidence, unless it is marked as proved."
                            @if let Some(operator) = &face.operator { " Run by " a href="/about#project" { bdi { (operator) } } "." }
                        }
                        nav aria-label="More" {
                            @for (path, label) in ELSEWHERE { a href=(path) { (label) } }
                        }
                    } }
                }
            }
        };
        Html(document.0).into_response()
    }
}
