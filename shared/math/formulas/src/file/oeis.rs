//! An entry of the OEIS in its internal format, whose `%S`, `%T` and `%U` lines list the digits.

use super::{FileError, Row};

/// The A-number and the rest of each line with this tag.
fn tagged<'a>(
    text: &'a str,
    tags: &'a [&str],
) -> impl Iterator<Item = (usize, Option<&'a str>, &'a str)> {
    (1..).zip(text.lines()).filter_map(move |(number, line)| {
        let rest = tags.iter().find_map(|tag| line.trim().strip_prefix(tag))?.trim_start();
        let (first, others) = rest.split_once(char::is_whitespace).unwrap_or((rest, ""));
        Some(if first.starts_with('A') {
            (number, Some(first), others.trim())
        } else {
            (number, None, rest)
        })
    })
}

/// `None` if the text has no `%S` line. `notes` is told if the place of the point is a guess.
pub(super) fn read(text: &str, notes: &mut Vec<String>) -> Option<Result<Vec<Row>, FileError>> {
    let starts: Vec<_> = tagged(text, &["%S"]).collect();
    let mut row = |&(line, name, _): &(usize, Option<&str>, &str)| {
        let own = |tags| tagged(text, tags).filter(move |other| other.1 == name);
        let terms = own(&["%S", "%T", "%U"])
            .flat_map(|(number, _, list)| list.split(',').map(move |term| (number, term.trim())));
        let digit = |(number, term): (usize, &str)| match term.as_bytes() {
            [] | [b'0'..=b'9'] => Ok(term.to_owned()),
            _ => Err(FileError::at(
                number,
                "this term is no digit, so the entry is no decimal expansion",
            )),
        };
        let digits: String = terms.map(digit).collect::<Result<_, _>>()?;
        let offset = match own(&["%O"]).next() {
            Some((number, _, list)) => {
                let first = list.split(',').next().unwrap_or(list).trim();
                first
                    .parse::<i32>()
                    .map_err(|_| FileError::at(number, "the offset is no integer"))?
            }
            None => {
                notes.push(format!("Line {line}: the entry has no %O line, so the point is put after the first digit."));
                1
            }
        };
        Ok(Row { line, name: name.map(String::from), value: format!("0.{digits}E{offset}...") })
    };
    // Each entry reads the whole text, so their number is bounded.
    const MAX_ENTRIES: usize = 1000;
    match starts.len() {
        0 => None,
        1..=MAX_ENTRIES => Some(starts.iter().map(&mut row).collect()),
        _ => Some(Err(FileError::whole("the file is past the limit of 1000 entries of the OEIS"))),
    }
}
