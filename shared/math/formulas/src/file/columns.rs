//! Vectors: a table with one in each column, or a list in brackets as other programs print it.

use super::table::{NAME_HEADINGS, heading_of, leave_out_totals, left_out};
use super::{FileError, Row, decode, lines, rows, unfenced, unquoted};
use crate::outside_brackets;

/// The rows of each vector, and a sentence on each line or column that was left out.
type Vectors = (Vec<Vec<Row>>, Vec<String>);

/// Splits at spaces, but for those around an operator and that before PARI's `E`.
fn words(line: &str) -> Vec<String> {
    let is_operator = |word: &str| ["+", "-", "*", "/", "^"].contains(&word);
    let (mut cells, mut is_open) = (Vec::<String>::new(), false);
    for word in outside_brackets(line, ' ').into_iter().filter(|word| !word.is_empty()) {
        let power = word.strip_prefix('E').map(|power| power.trim_start_matches(['+', '-']));
        let is_power = power.is_some_and(|power| power.starts_with(|c: char| c.is_ascii_digit()));
        match cells.last_mut() {
            Some(last) if is_open || is_operator(word) || is_power => *last += &format!(" {word}"),
            _ => cells.push(word.into()),
        }
        is_open = is_operator(word);
    }
    cells
}

/// The cells of a line, which the first of these marks that it has sets apart, or else spaces.
pub fn cells(line: &str) -> Vec<String> {
    let mut line = line;
    if line.trim_start().starts_with(['[', '{']) {
        // The brackets of a list and of its rows go, and that of a last `Zeta[3]` stays.
        line = line.trim_start_matches(['[', '{', ' ']).trim_end_matches([',', ';', '~', ' ']);
        let closing =
            line.matches([']', '}']).count().saturating_sub(line.matches(['[', '{']).count());
        (0..closing).for_each(|_| line = line.trim_end().strip_suffix([']', '}']).unwrap_or(line));
    }
    let line = line.strip_prefix('|').unwrap_or(line);
    let mut splits = [';', '|', '\t', ','].into_iter().map(|mark| outside_brackets(line, mark));
    match splits.find(|cells| cells.len() > 1) {
        Some(cells) => cells.into_iter().map(|cell| unquoted(cell).into()).collect(),
        None => words(line).iter().map(|word| unquoted(word).into()).collect(),
    }
}

/// One vector: a file of constants, or all its numbers in one pair of brackets.
pub fn vector(bytes: &[u8]) -> Result<Vectors, FileError> {
    let text = decode::lossy(bytes)?;
    let filled = Vec::from_iter(lines(&text).filter(|(_, line)| !line.is_empty()));
    let joined = Vec::from_iter(filled.iter().map(|(_, line)| line.trim())).join(" ");
    if joined.starts_with(['[', '{']) && outside_brackets(&joined, ' ').len() == 1 {
        let row = |value| Row { line: filled[0].0, name: None, value };
        return Ok((vec![cells(&joined).into_iter().map(row).collect()], Vec::new()));
    }
    rows(bytes).map(|(rows, notes)| (vec![rows], notes))
}

/// A vector for each column of numbers. There may be a header, and a column of names.
pub fn columns(bytes: &[u8], is_number: impl Fn(&str) -> bool) -> Result<Vectors, FileError> {
    let (text, mut notes) = (decode::lossy(bytes)?, Vec::new());
    let text = unfenced(&text).unwrap_or_else(|| text.to_string());
    let mut table = Vec::new();
    let is_filled = |text: &str| text.contains(char::is_alphanumeric) && !text.starts_with("sep=");
    for (line, text) in lines(&text).filter(|(_, text)| is_filled(text)) {
        table.push(match outside_brackets(text, '=')[..] {
            [name, rest] if cells(name).len() == 1 => (line, Some(unquoted(name)), cells(rest)),
            _ => (line, None, cells(text)),
        });
    }
    let is_label = |cell: &String| NAME_HEADINGS.contains(&heading_of(cell).as_str());
    let is_word = |cell: &String| cell.starts_with(char::is_alphabetic) && !cell.contains('(');
    let is_header = |cells: &[String]| match cells {
        [corner, _, ..] if corner.is_empty() || cells.iter().any(is_label) => true,
        _ => cells.iter().all(|cell| cell.is_empty() || (is_word(cell) && !is_number(cell))),
    };
    let mut header = Vec::new();
    if table.first().is_some_and(|(_, name, cells)| name.is_none() && is_header(cells)) {
        let (line, _, cells) = table.remove(0);
        notes.push(left_out(line, "a header"));
        header = cells;
    }
    let (mut vectors, mut names) = (Vec::new(), None);
    for at in 0..table.iter().map(|row| row.2.len()).max().unwrap_or(0) {
        let column =
            Vec::from_iter(table.iter().map(|row| row.2.get(at).cloned().unwrap_or_default()));
        let filled = || column.iter().filter(|cell| !cell.is_empty());
        let is_headed =
            header.get(at).is_some_and(|own| is_label(own) || (at == 0 && own.is_empty()));
        if filled().count() == 0 {
        } else if is_headed || (filled().all(is_word) && !filled().all(|cell| is_number(cell))) {
            match names {
                None => names = Some(column),
                Some(_) => notes.push(format!("Column {} holds words, and is left out.", at + 1)),
            }
        } else if let Some(row) = column.iter().position(String::is_empty) {
            return Err(FileError::at(table[row].0, format!("column {} has no value", at + 1)));
        } else {
            vectors.push(column);
        }
    }
    let rows = |(at, column): (usize, Vec<String>)| {
        let row = |(place, value): (usize, String)| {
            let listed = names.as_ref().map(|names| names[place].as_str());
            let name = table[place].1.or(listed).filter(|name| name.contains(char::is_alphabetic));
            Row { line: table[place].0, name: name.map(String::from), value }
        };
        let (mut rows, mut totals) =
            (column.into_iter().enumerate().map(row).collect(), Vec::new());
        leave_out_totals(&mut rows, if at == 0 { &mut notes } else { &mut totals });
        rows
    };
    Ok((vectors.into_iter().enumerate().map(rows).collect(), notes))
}
