//! Markdown in which no text from the library can become markup.

use ramanujan_protocol::printable;

/// These marks mean nothing within a line, once all others are escaped.
const HARMLESS: &str = ",;'\"()+-=/^%?";

/// Text that is shown as it is, in a table's cell too.
pub(super) fn text(text: &str) -> String {
    let escaped = |c: char| {
        let is_markup = c.is_ascii_punctuation() && !HARMLESS.contains(c);
        is_markup.then_some('\\').into_iter().chain([c])
    };
    printable(text, usize::MAX).chars().flat_map(escaped).collect()
}

/// A formula in a table's cell. One that could end its span or its cell is written as text.
pub(super) fn code(formula: &str) -> String {
    match formula.is_empty() || formula.contains(['`', '|', '\\']) {
        true => text(formula),
        false => format!("`{}`", printable(formula, usize::MAX)),
    }
}

/// A table whose cells are Markdown already.
pub(super) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let lines = [header, ["---"; N]].into_iter().map(|cells| cells.map(String::from)).chain(rows);
    Vec::from_iter(lines.map(|cells| format!("| {} |", cells.join(" | ")))).join("\n")
}
