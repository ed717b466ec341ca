//! Pieces that several pages share.

use axum::response::{IntoResponse, Response};
use maud::{Markup, Render, html};
use ramanujan_protocol::is_web_address;
use ramanujan_store::browse::{Listing, Window};

use super::format::{counted, grouped};
use super::page::Page;
use crate::problem::Result;
use crate::visit::{Choice, MAX_INPUT, Visit, url};

pub(crate) fn heading(title: &str, lede: impl Render) -> Markup {
    html! { header.heading { h1 { (title) } p { (lede) } } }
}

/// A section, with a link beside its title if there is more to see.
pub(crate) fn section(title: &str, more: Option<(&str, &str)>, content: Markup) -> Markup {
    html! {
        section {
            .section-head {
                h2 { (title) }
                @if let Some((address, label)) = more { a href=(address) { (label) } }
            }
            (content)
        }
    }
}

pub(crate) fn empty(message: impl Render) -> Markup {
    html! { .empty { (message) } }
}

/// Copies the text of the element `id`. It shows only where scripts run.
pub(crate) fn copy_button(id: &str) -> Markup {
    html! { button type="button" data-copy=(id) hidden { "Copy" } }
}

pub(crate) fn snippet(id: &str, text: &str) -> Markup {
    html! { .snippet { pre id=(id) { (text) } (copy_button(id)) } }
}

/// Snippets under their titles, the first one open.
pub(crate) fn snippets(texts: &[(&str, String)]) -> Markup {
    html! {
        .snippets {
            @for (at, (title, text)) in texts.iter().enumerate() {
                details name="snippets" open[at == 0] {
                    summary { (title) }
                    (snippet(&format!("snippet-{at}"), text))
                }
            }
        }
    }
}

/// A decimal expansion in groups of ten, which copies without spaces.
pub(crate) fn digits(id: &str, expansion: &str) -> Markup {
    let (mantissa, exponent) = expansion.split_at(expansion.find('e').unwrap_or(expansion.len()));
    let (whole, places) = mantissa.split_at(mantissa.find('.').map_or(mantissa.len(), |at| at + 1));
    html! {
        p.digits id=(id) {
            b { (whole) }
            @for group in places.as_bytes().chunks(10) { span { (String::from_utf8_lossy(group)) } }
            b { (exponent) }
        }
    }
}

/// The large box for the parameter `q`.
pub(crate) fn ask(visit: &Visit, label: &str, verb: &str) -> Markup {
    html! {
        .ask {
            input id="q" type="text" name="q" value=[visit.given("q")] placeholder=(label)
                aria-label=(label) required maxlength=(MAX_INPUT) spellcheck="false"
                autocapitalize="off" autocomplete="off";
            button.primary { (verb) }
        }
    }
}

/// Links that put each text, given after its label, into the box at `path`.
pub(crate) fn examples(path: &str, examples: &[(&str, &str)]) -> Markup {
    html! {
        .chips.examples {
            "Try"
            @for (label, text) in examples { a href=(url(path, [("q", *text)])) { (label) } }
        }
    }
}

/// A menu of a form. `any` labels the empty choice, if there is one.
pub(crate) fn menu<T>(
    visit: &Visit,
    (name, label): (&str, &str),
    any: Option<&str>,
    choices: &[Choice<T>],
) -> Markup {
    html! {
        label {
            span { (label) }
            select name=(name) {
                @if let Some(any) = any { option value="" { (any) } }
                @for (word, label, _) in choices {
                    option value=(word) selected[visit.given(name) == Some(*word)] { (label) }
                }
            }
        }
    }
}

/// A small box of a form, of type `text` or `number`.
pub(crate) fn field(visit: &Visit, (name, label): (&str, &str), kind: &str, hint: &str) -> Markup {
    html! {
        label {
            span { (label) }
            input type=(kind) name=(name) value=[visit.given(name)] placeholder=(hint)
                min=[(kind == "number").then_some(1)] spellcheck="false" autocapitalize="off";
        }
    }
}

/// The addresses of the pages before and after a window.
pub(crate) fn neighbours<T>(
    visit: &Visit,
    window: Window,
    list: &Listing<T>,
) -> [Option<String>; 2] {
    let more = list.matches > u64::from(window.skip + window.take);
    [
        visit.turned(window, -1).filter(|_| !list.items.is_empty()),
        visit.turned(window, 1).filter(|_| more),
    ]
}

/// Stands in for the rows of a page that has none. `none` is what to say of an empty list.
pub(crate) fn no_rows(visit: &Visit, window: Window, none: impl Render) -> Markup {
    let first = visit.unpaged(&visit.path, &[]);
    match window.skip {
        0 => empty(none),
        _ => empty(
            html! { "The list ends before this page. " a href=(first) { "Go to its first page" } "." },
        ),
    }
}

/// A count in a row of totals, with the noun that suits it.
pub(crate) fn total(count: u64, one: &str, several: &str) -> Markup {
    html! { div { b { (grouped(count)) } (if count == 1 { one } else { several }) } }
}

/// Counts under their labels, in a card.
pub(crate) fn counts(rows: &[(&str, u64)]) -> Markup {
    html! {
        .card { dl.facts { @for (label, count) in rows { dt { (label) } dd.number { (grouped(*count)) } } } }
    }
}

pub(crate) fn pager<T>(visit: &Visit, window: Window, list: &Listing<T>, noun: &str) -> Markup {
    let [previous, next] = neighbours(visit, window, list);
    html! {
        nav.pager aria-label="Pages" {
            span {
                @if !list.items.is_empty() {
                    (grouped(window.skip + 1)) "–" (grouped(window.skip + list.items.len() as u32))
                    " of " @if !list.complete { "more than " } (counted(list.matches, noun))
                }
            }
            div {
                @if let Some(address) = previous { a.button rel="prev" href=(address) { "Previous" } }
                @if let Some(address) = next { a.button rel="next" href=(address) { "Next" } }
            }
        }
    }
}

/// A page with a form: under it comes the answer, or what was wrong with the question.
pub(crate) fn answered(title: &str, form: Markup, answer: Result<Markup>) -> Response {
    answered_under("/identify", title, form, answer.map(|answer| html! { section { (answer) } }))
}

/// [`answered`], under another entry of the menu.
pub(crate) fn answered_under(
    entry: &'static str,
    title: &str,
    form: Markup,
    answer: Result<Markup>,
) -> Response {
    let page = |below: &Markup| Page::new(title, html! { (form) (below) }).under(entry);
    match answer {
        Ok(answer) => page(&answer).into_response(),
        Err(problem) => {
            let notice = html! { section { .notice.red role="alert" { (problem.message) } } };
            problem.respond(page(&notice))
        }
    }
}

/// Text, with its web addresses as links.
pub(crate) fn linked(text: &str) -> Markup {
    html! {
        @for word in text.split_inclusive(' ') {
            @let address = word.trim_end_matches([' ', '.', ',', ';', ')']);
            @if is_web_address(address) {
                a href=(address) rel="nofollow" { (address) } (word[address.len()..])
            } @else { (word) }
        }
    }
}

/// A section of a page of prose.
pub(crate) fn topic(id: &str, title: &str, text: Markup) -> Markup {
    html! { section id=(id) { h2 { (title) } (text) } }
}
