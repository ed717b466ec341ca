//! A table with a header, as a spreadsheet saves it.

use super::{FileError, Row, unquoted};
use crate::Formula;

const DELIMITERS: [u8; 4] = *b",;\t|";
/// Headings of the column of values, the most telling first.
const VALUE_HEADINGS: [&str; 9] = [
    "value",
    "expression",
    "decimalexpansion",
    "expansion",
    "formula",
    "fraction",
    "decimal",
    "constant",
    "digits",
];
/// Headings of the column of names.
pub(super) const NAME_HEADINGS: [&str; 6] = ["name", "constant", "label", "symbol", "title", "id"];
/// What a row is called that sums up the others.
const TOTALS: [&str; 5] = ["total", "totals", "subtotal", "grandtotal", "sumtotal"];
/// The same, but only in the last row, since a constant may have such a name.
const SUMMARIES: [&str; 3] = ["sum", "average", "mean"];
/// What a row of units has in place of a name or a value.
const UNITS: [&str; 9] =
    ["unit", "units", "unitless", "dimensionless", "none", "na", "n/a", "text", "number"];
/// The most rows of units and further headings below the header.
const FURTHER_HEADERS: usize = 3;
/// The header comes within this many lines, after any title and notes.
const HEADER_LINES: usize = 30;
/// A spreadsheet keeps this many digits of a number, and shows zeros in place of the rest.
const SPREADSHEET_DIGITS: usize = 15;
/// So many zeros after those digits are padding.
const PADDING: usize = 2;

fn records(text: &str, delimiter: u8) -> csv::StringRecordsIntoIter<&[u8]> {
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    builder.from_reader(text.as_bytes()).into_records()
}

/// A heading in lower case, without spaces and marks of emphasis.
pub(super) fn heading_of(cell: &str) -> String {
    unquoted(cell).to_lowercase().replace([' ', '_', '-', '*', ':'], "")
}

fn is_total(name: &str) -> bool {
    TOTALS.contains(&heading_of(name).as_str())
}

pub(super) fn left_out(line: usize, what: &str) -> String {
    format!("Line {line} looks like {what}, and is left out.")
}

pub(super) fn leave_out_totals(rows: &mut Vec<Row>, notes: &mut Vec<String>) {
    let last = rows.last().map(|row| row.line).filter(|_| rows.len() > 2);
    let is_summary = |row: &Row, name: &str| {
        Some(row.line) == last && SUMMARIES.contains(&heading_of(name).as_str())
    };
    let totals = rows.extract_if(.., |row| {
        // A sum that is written as one is a constant.
        row.name.as_ref().is_some_and(|name| {
            is_total(name) || (is_summary(row, name) && !row.value.contains('('))
        })
    });
    notes.extend(totals.map(|row| left_out(row.line, "a total")));
}

struct Header {
    delimiter: u8,
    cells: Vec<String>,
    value: usize,
    name: Option<usize>,
}

impl Header {
    fn parse(line: &str, delimiter: u8) -> Option<Self> {
        let cells: Vec<_> = records(line, delimiter).next()?.ok()?.iter().map(heading_of).collect();
        let column = |heading: &&str| {
            cells.iter().position(|cell| cell == heading || cell.strip_suffix('s') == Some(heading))
        };
        let value = VALUE_HEADINGS.iter().find_map(column)?;
        let name = NAME_HEADINGS.iter().filter_map(column).find(|&name| name != value);
        let data = cells.iter().any(|cell| cell.starts_with(|c: char| c.is_ascii_digit()));
        (!data && !line.starts_with('#')).then_some(Self { delimiter, cells, value, name })
    }

    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    /// Whether a row just below the header gives units or more headings, and no constant.
    fn is_continued_by(&self, record: &csv::StringRecord) -> bool {
        let cell = |column| unquoted(record.get(column).unwrap_or(""));
        let is_label = |cell: &str| {
            let (word, is_bracketed) =
                (heading_of(cell), cell.starts_with(['(', '[']) && cell.ends_with([')', ']']));
            let is_known =
                [&UNITS[..], &NAME_HEADINGS, &VALUE_HEADINGS].concat().contains(&word.as_str());
            is_known || word.is_empty() || word == "—" || word == "–" || is_bracketed
        };
        let (name, value) = (self.name.map_or("", cell), cell(self.value));
        let is_no_value = Formula::parse(value).is_err()
            || ["[1]", "(1)"].contains(&value)
            || (value == "1" && !name.is_empty());
        let is_wordy = !value.starts_with(|c: char| c.is_ascii_digit()) && !value.contains('[');
        is_no_value
            && is_label(name)
            && (is_label(value) || value == "1" || (is_wordy && self.name.is_some()))
    }

    fn row(&self, line: usize, record: &csv::StringRecord) -> Result<Option<Row>, FileError> {
        let cell = |column| unquoted(record.get(column).unwrap_or(""));
        let blank = |from| (from..record.len()).all(|column| cell(column).is_empty());
        let again = cell(self.value).eq_ignore_ascii_case(&self.cells[self.value]);
        let is_rule = record.iter().all(|cell| cell.chars().all(|c| "-:= ".contains(c)));
        if is_rule || cell(0).starts_with('#') || again {
            return Ok(None);
        }
        let width = self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        if !blank(width) {
            let cause = "the row has more cells than the header: put quotes around a value that has a comma";
            return Err(FileError::at(line, cause));
        }
        if cell(self.value).is_empty() {
            let column = &self.cells[self.value];
            return Err(FileError::at(line, format!("the column `{column}` is empty")));
        }
        if is_in_brackets(cell(self.value)) {
            let cause = "a spreadsheet puts a negative number in brackets: write it with a minus sign, or without them";
            return Err(FileError::at(line, cause));
        }
        let name = self.name.map(cell).filter(|name| !name.is_empty()).map(String::from);
        // An apostrophe is how one tells a spreadsheet to keep every digit.
        let value = without_padding(cell(self.value).trim_start_matches('\''));
        Ok(Some(Row { line, name, value }))
    }
}

/// Whether a cell is nothing but a number without a sign, in brackets.
fn is_in_brackets(cell: &str) -> bool {
    let inner = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inner.is_some_and(|inner| inner.chars().all(|c| c.is_ascii_digit() || "., ".contains(c)))
}

/// A decimal without the zeros that a spreadsheet put in place of its digits.
fn without_padding(value: &str) -> String {
    let (mantissa, power) = value.split_at(value.find(['e', 'E']).unwrap_or(value.len()));
    let significant = mantissa.trim_start_matches(['-', '+', '0', '.', ',']);
    let digits = significant.bytes().filter(u8::is_ascii_digit).count();
    let excess = digits.saturating_sub(SPREADSHEET_DIGITS);
    let numeric = significant.chars().all(|c| c.is_ascii_digit() || c == '.' || c == ',');
    let kept = mantissa.strip_suffix(&"0".repeat(excess)).filter(|kept| kept.contains(['.', ',']));
    match kept.filter(|_| numeric && excess >= PADDING) {
        Some(kept) => format!("{kept}{power}"),
        None => value.to_owned(),
    }
}

/// `None` if the text has no header.
pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Option<Result<Vec<Row>, FileError>> {
    let lines = text.lines().take(HEADER_LINES).enumerate();
    let headers =
        lines.flat_map(|(at, line)| DELIMITERS.map(|d| Some((at, Header::parse(line, d)?))));
    // A title such as "Constants" looks like a header, but has fewer cells than the real one.
    let (at, header) = headers.flatten().min_by_key(|(_, header)| usize::MAX - header.filled())?;
    let body = text.splitn(at + 2, '\n').nth(at + 1).unwrap_or("");
    if header.cells.len() == 1 {
        return Some(super::list::read(&("\n".repeat(at + 1) + body)).map(|mut rows| {
            rows.iter_mut().for_each(|row| row.value = without_padding(&row.value));
            rows
        }));
    }
    let mut below_header = at + 1 + FURTHER_HEADERS;
    let rows = records(body, header.delimiter).map(|record| {
        let record = record.map_err(|cause| FileError::whole(&cause.to_string()))?;
        // A record's position is that of the blank lines before it.
        let (line, byte) =
            record.position().map_or((1, 0), |p| (p.line() as usize, p.byte() as usize));
        let blanks = body.as_bytes()[byte..].iter().take_while(|&&c| c == b'\n').count();
        let line = at + 1 + line + blanks;
        let is_filled = record.iter().any(|cell| cell.contains(char::is_alphanumeric));
        let what = match () {
            () if is_filled && line <= below_header && header.is_continued_by(&record) => {
                "a row of units or headings"
            }
            () if record.iter().find(|cell| !cell.trim().is_empty()).is_some_and(is_total) => {
                "a total"
            }
            () => {
                return header
                    .row(line, &record)
                    .inspect(|row| below_header *= usize::from(row.is_none()));
            }
        };
        notes.push(left_out(line, what));
        Ok(None)
    });
    Some(rows.filter_map(Result::transpose).collect())
}
