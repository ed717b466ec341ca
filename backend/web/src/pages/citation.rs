//! BibTeX entries.

use ramanujan_store::Time;

use crate::Face;
use crate::view::part_of;

/// A longer formula would make no title, so its id stands for it.
const TITLE_BYTES: usize = 1000;
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

pub(super) struct Citation<'a> {
    /// `Relation` or `Constant`.
    pub(super) kind: &'static str,
    /// Its permanent id.
    pub(super) id: String,
    pub(super) latex: String,
    /// When the library got it.
    pub(super) date: Time,
    pub(super) address: &'a str,
    pub(super) note: String,
}

/// Text as TeX takes it. BibTeX counts braces even after a backslash, so those are named.
fn escaped(text: &str) -> String {
    let escape = |c| match c {
        '#' | '$' | '%' | '&' | '_' => format!("\\{c}"),
        '{' => r"\textbraceleft{}".into(),
        '}' => r"\textbraceright{}".into(),
        '\\' => r"\textbackslash{}".into(),
        '^' => r"\textasciicircum{}".into(),
        '~' => r"\textasciitilde{}".into(),
        '<' => r"\textless{}".into(),
        '>' => r"\textgreater{}".into(),
        '|' => r"\textbar{}".into(),
        c => c.to_string(),
    };
    text.chars().map(escape).collect()
}

impl Citation<'_> {
    pub(super) fn bibtex(&self) -> String {
        let Self { kind, id, latex, date, address, note } = self;
        let formula =
            if latex.len() <= TITLE_BYTES { format!(": {{${latex}$}}") } else { String::new() };
        let month =
            part_of(*date, 5..7).parse().ok().and_then(|month: usize| MONTHS.get(month - 1));
        let fields = [
            format!("author = {{{{{}}}}}", escaped(&Face::current().name)),
            format!("title = {{{kind} {id}{formula}}}"),
            format!("year = {{{}}}", part_of(*date, 0..4)),
            format!("month = {}", month.unwrap_or(&"{}")),
            format!("howpublished = {{\\url{{{address}}}}}"),
            format!("note = {{{note}. In the library since {}}}", part_of(*date, 0..10)),
        ];
        format!("@misc{{ramanujan-{id},\n  {}\n}}", fields.join(",\n  "))
    }
}
