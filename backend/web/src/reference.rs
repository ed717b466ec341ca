//! The description of the API: in OpenAPI, and as a page that is made from it.

use axum::Json;
use maud::{Markup, html};
use ramanujan_research::Format;
use serde_json::Value;

use crate::api::DESCRIPTION;
use crate::view::{Page, heading, section};

pub(crate) async fn openapi() -> Json<&'static Value> {
    Json(&DESCRIPTION)
}

fn text<'a>(value: &'a Value, field: &str) -> &'a str {
    value[field].as_str().unwrap_or_default()
}

fn operation(path: &str, method: &str, operation: &Value) -> Markup {
    let parameters = operation["parameters"].as_array().into_iter().flatten();
    html! {
        details {
            summary {
                code { (method.to_uppercase()) " /api/v1" (path) }
                span.quiet.small.aside { " " (text(operation, "summary")) }
            }
            @if let Some(description) = operation["description"].as_str() { p.small { (description) } }
            dl.facts {
                @for parameter in parameters {
                    dt { code { (text(parameter, "name")) } }
                    dd {
                        (text(parameter, "description"))
                        @for word in parameter["schema"]["enum"].as_array().into_iter().flatten() {
                            " " span.badge { (word.as_str().unwrap_or_default()) }
                        }
                    }
                }
            }
            @if let Some(example) = operation["x-example"].as_str() {
                p.small { a href={ "/api/v1" (example) } { code { "/api/v1" (example) } } }
            }
        }
    }
}

pub(crate) async fn page() -> Page {
    let paths = DESCRIPTION["paths"].as_object().into_iter().flatten();
    let body = html! {
        (heading("API and downloads", text(&DESCRIPTION["info"], "description")))
        .card id="downloads" {
            h3 { "The whole library" }
            .chips {
                "Relations"
                @for format in Format::ALL {
                    a href={ "/api/v1/export?format=" (format) } rel="nofollow" { (format) }
                }
            }
            .chips { "Constants" a href="/api/v1/export/constants" rel="nofollow" { "json" } }
            .chips { "New relations" a href="/feed.atom" { "Atom feed" } }
        }
        (section("Routes", Some(("/api/v1/openapi.json", "OpenAPI description")), html! {
            .snippets {
                @for (path, methods) in paths {
                    @for (method, details) in methods.as_object().into_iter().flatten() {
                        (operation(path, method, details))
                    }
                }
            }
        }))
    };
    Page::new("API and downloads", body)
}
