//! A b-file of the OEIS: an index and a digit on each line.
//!
//! The first index, the sequence's offset, is the count of digits before the point.

use super::{FileError, Row, lines};

fn term(line: &str) -> Option<(i64, &str)> {
    let mut words = line.split_whitespace();
    let (index, term) = (words.next()?.replace('−', "-").parse().ok()?, words.next()?);
    let whole = term.trim_start_matches('-').bytes().all(|c| c.is_ascii_digit());
    (whole && term != "-" && words.next().is_none()).then_some((index, term))
}

/// The first A-number in the comments.
fn sequence(text: &str) -> Option<String> {
    let comments = text.lines().filter_map(|line| line.trim_start().strip_prefix('#'));
    let mut words =
        comments.flat_map(|comment| comment.split(|c: char| !c.is_ascii_alphanumeric()));
    let digits = |rest: &str| rest.len() == 6 && rest.bytes().all(|c| c.is_ascii_digit());
    words.find(|word| word.strip_prefix('A').is_some_and(digits)).map(String::from)
}

/// `None` if the text is no b-file.
pub(super) fn read(text: &str) -> Option<Result<Vec<Row>, FileError>> {
    let data = || lines(text).filter(|(_, line)| !line.is_empty());
    let (line, first) = data().next()?;
    // `1 000` is a number with its thousands set apart.
    let (offset, _) = term(first).filter(|(_, term)| term.len() != 3)?;
    let digit = |(place, (number, line)): (usize, (usize, &str))| {
        let expected = i128::from(offset) + place as i128;
        let message = match term(line) {
            Some((index, _)) if i128::from(index) != expected => {
                format!("expected the b-file's index {expected}, not {index}")
            }
            Some((_, digit)) if digit.len() == 1 => return Ok(digit.to_owned()),
            Some(_) => "this term is no digit, so the b-file is no decimal expansion".to_owned(),
            None => "a line of a b-file has an index and a digit".to_owned(),
        };
        Err(FileError::at(number, message))
    };
    let digits: Result<String, _> = data().enumerate().map(digit).collect();
    let row = |digits| Row { line, name: sequence(text), value: format!("0.{digits}E{offset}...") };
    Some(digits.map(|digits| vec![row(digits)]))
}
