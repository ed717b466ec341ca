//! Files of constants: lists, tables from spreadsheets, and the OEIS's b-files and entries.
//!
//! The form is told from the content. A file is read whole or not at all.

mod bfile;
mod columns;
mod decode;
mod list;
mod oeis;
mod sequence;
mod table;

pub use columns::{cells, columns, vector};
pub use decode::decode_text;
pub use sequence::{Sequence, sequence};

use crate::error::excerpt;
use crate::limits::MAX_NAME_LENGTH;
use crate::{Error, Formula};

/// Why a file cannot be read.
#[derive(Debug, Clone, PartialEq)]
pub struct FileError {
    /// The line at fault, unless it is the file as a whole.
    pub line: Option<usize>,
    /// What is wrong.
    pub cause: Error,
}

impl FileError {
    fn at(line: usize, message: impl Into<String>) -> Self {
        Self { line: Some(line), cause: Error::Syntax(message.into()) }
    }

    fn whole(message: &str) -> Self {
        Self { line: None, cause: Error::Syntax(message.into()) }
    }
}

/// One constant of a file, still as text.
pub struct Row {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The name that the file gives it.
    pub name: Option<String>,
    /// Its value as written.
    pub value: String,
}

/// Refuses a text that cannot be the name of a constant.
pub fn check_name(name: &str) -> Result<(), Error> {
    if name.chars().count() > MAX_NAME_LENGTH {
        return Err(Error::Limit("the length of a name", MAX_NAME_LENGTH as u64));
    }
    if !name.contains(char::is_alphabetic) || name.contains(char::is_control) {
        return Err(Error::Syntax(format!(
            "`{}` is no name: it needs a letter, and may have no control characters",
            excerpt(name)
        )));
    }
    Ok(())
}

/// A cell or a side of a line, without the spaces and quotes around it.
fn unquoted(text: &str) -> &str {
    let blank = |c: char| c.is_whitespace() || matches!(c, '\u{200b}' | '\u{feff}');
    let text = text.trim_matches(blank);
    let pairs = [("=\"", '"'), ("\"", '"'), ("'", '\''), ("“", '”'), ("‘", '’'), ("`", '`')];
    let mut inner =
        pairs.iter().filter_map(|&(open, close)| text.strip_prefix(open)?.strip_suffix(close));
    inner.next().unwrap_or(text).trim_matches(blank)
}

/// The lines with their numbers, without comments.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(text.lines().map(|line| line.split('#').next().unwrap_or(line).trim_end()))
}

impl Row {
    /// What its value means, if its name is in order too.
    pub fn formula(&self) -> Result<Formula, Error> {
        self.read(Formula::parse)
    }

    /// The same, with another parser.
    pub fn read<E: From<Error>>(
        &self,
        parse: fn(&str) -> Result<Formula, E>,
    ) -> Result<Formula, E> {
        let mut texts = self.name.iter().chain([&self.value]);
        if texts.any(|text| text.contains(char::REPLACEMENT_CHARACTER)) {
            return Err(Error::Syntax(decode::NOT_UNICODE.into()).into());
        }
        self.name.as_deref().map_or(Ok(()), check_name)?;
        parse(&self.value)
    }
}

/// The text inside Markdown's fences, if it has any, with every other line left blank.
fn unfenced(text: &str) -> Option<String> {
    let is_fence =
        |line: &str| ["```", "~~~"].iter().any(|fence| line.trim_start().starts_with(fence));
    let fences = text.lines().filter(|line| is_fence(line)).count();
    // A lone fence has lost its partner, so nothing tells which side is inside.
    let mut is_inside = fences == 1;
    let lines = text.lines().map(|line| {
        is_inside ^= is_fence(line) && fences > 1;
        if is_inside && !is_fence(line) { line } else { "" }
    });
    (fences > 0).then(|| lines.collect::<Vec<_>>().join("\n"))
}

/// The rows of a file, at least one, and a sentence on each row that was left out and on each guess.
pub fn rows(bytes: &[u8]) -> Result<(Vec<Row>, Vec<String>), FileError> {
    let (text, mut notes) = (decode::lossy(bytes)?, Vec::new());
    let inside = unfenced(&text);
    let text = inside.as_deref().unwrap_or(&text);
    let rows = oeis::read(text, &mut notes).or_else(|| bfile::read(text));
    let mut rows =
        rows.or_else(|| table::read(text, &mut notes)).unwrap_or_else(|| list::read(text))?;
    table::leave_out_totals(&mut rows, &mut notes);
    match rows.is_empty() {
        true => Err(FileError::whole("the file holds no constants")),
        false => Ok((rows, notes)),
    }
}
