//! A list: one `NAME = VALUE` or bare `VALUE` a line. A value may run over several lines.

use super::{FileError, Row, lines, unquoted};
use crate::error::excerpt;

/// A line with this many digits and nothing else is no integer that anybody would list.
const LONG_RUN: usize = 20;
/// A line with fewer digits than this, after a decimal, is taken for an integer.
const SHORT_RUN: usize = 7;

fn digit_count(text: &str) -> usize {
    text.bytes().filter(u8::is_ascii_digit).count()
}

fn only_digits(text: &str) -> bool {
    text.chars().all(|c| c.is_ascii_digit() || c.is_whitespace())
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// Whether a bracket is still open at the end, so that an `=` there is that of a sum's range.
fn is_open(text: &str) -> bool {
    text.matches(['(', '[']).count() > text.matches([')', ']']).count()
}

/// The name and the value. Besides `=`, a name that is one word may be followed by `:`, `,`, `;`
/// or a tab, as in a table without a header.
fn split(line: &str) -> (Option<&str>, &str) {
    if let Some((name, value)) = line.split_once(['=', '≈']).filter(|(name, _)| !is_open(name)) {
        return (Some(unquoted(name.trim_end().trim_end_matches(':'))), value);
    }
    let cells = line.trim().split_once([':', ',', ';', '\t']);
    let word = |name: &str| {
        name.starts_with(char::is_alphabetic)
            && name.chars().all(|c| c.is_alphanumeric() || c == '_')
    };
    match cells.map(|(name, value)| (unquoted(name), value.trim())) {
        Some((name, value)) if word(name) && !value.is_empty() => (Some(name), value),
        _ => (None, line),
    }
}

/// The entry that later lines may still add to.
struct Open {
    row: Row,
    indent: usize,
    brackets: i64,
    /// Whether it is so far a decimal, with nothing after its digits.
    decimal: bool,
    /// The digits on its last line.
    width: usize,
    /// Whether that line continued the decimal, and was no shorter than the one before.
    wrapped: bool,
}

impl Open {
    fn new(number: usize, line: &str) -> Self {
        let (name, value) = split(line);
        let row = Row { line: number, name: name.map(String::from), value: String::new() };
        let mut open = Self {
            row,
            indent: indent(line),
            brackets: 0,
            decimal: false,
            width: 0,
            wrapped: false,
        };
        open.push(value);
        open
    }

    fn push(&mut self, text: &str) {
        let text = text.trim();
        if self.row.value.is_empty() {
            let parts = text.trim_start_matches(['-', '+', '−']).split_once(['.', ',']);
            self.decimal =
                parts.is_some_and(|(whole, rest)| only_digits(whole) && only_digits(rest));
        } else {
            let more_digits = self.decimal && !text.is_empty();
            self.row.value.push(if more_digits { '\\' } else { ' ' });
            self.wrapped = more_digits && digit_count(text) >= self.width;
            self.decimal &= only_digits(text);
        }
        self.width = digit_count(text);
        self.brackets +=
            text.matches(['(', '[']).count() as i64 - text.matches([')', ']']).count() as i64;
        self.row.value.push_str(text);
    }

    fn is_continued_by(&self, number: usize, line: &str) -> Result<bool, FileError> {
        let value = &self.row.value;
        if line.is_empty() || line.contains('=') {
            return Ok(false);
        }
        if value.is_empty() || self.brackets > 0 || value.ends_with(['\\', '+', '-', '*', '/', '^'])
        {
            return Ok(true);
        }
        let run = line.trim().trim_end_matches(['.', '…']);
        if !self.decimal || !only_digits(run) {
            return Ok(false);
        }
        let count = digit_count(run);
        let no_integer = count >= LONG_RUN
            || (run.starts_with('0') && count > 1)
            || run.len() > count
            || line.ends_with("..")
            || line.ends_with('…');
        let indented = indent(line) > self.indent && self.width >= SHORT_RUN;
        if no_integer || indented || self.wrapped || (value.ends_with('.') && count >= SHORT_RUN) {
            return Ok(true);
        }
        if count < SHORT_RUN {
            return Ok(false);
        }
        let advice = "put a blank line before it, or end that line with `\\`";
        let doubt =
            format!("`{}` may be an integer or more digits of the line before", excerpt(run));
        Err(FileError::at(number, format!("{doubt}: {advice}")))
    }

    fn close(mut self) -> Row {
        self.row.value = unquoted(self.row.value.trim_end_matches([';', ','])).to_owned();
        self.row
    }
}

pub(super) fn read(text: &str) -> Result<Vec<Row>, FileError> {
    let (mut rows, mut current) = (Vec::new(), None::<Open>);
    for (number, line) in lines(text) {
        if let Some(open) = &mut current
            && open.is_continued_by(number, line)?
        {
            open.push(line);
            continue;
        }
        rows.extend(current.take().map(Open::close));
        if !unquoted(line.trim_matches([',', ';'])).is_empty() {
            current = Some(Open::new(number, line));
        }
    }
    rows.extend(current.map(Open::close));
    Ok(rows)
}
