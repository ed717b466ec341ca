//! From text to tokens.

use crate::error::excerpt;
use crate::limits::{MAX_LENGTH, MAX_TOKENS};
pub(crate) use crate::number::{Kind, Written};
use crate::{Error, number};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Token<'a> {
    pub(crate) kind: Kind,
    /// The token and all that follows it.
    pub(crate) rest: &'a str,
    pub(crate) text: &'a str,
}

const SUPERSCRIPTS: [char; 11] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', '⁻'];

/// Spells typographic characters in ASCII.
pub(crate) fn normalise(text: &str) -> Result<String, Error> {
    if text.len() > MAX_LENGTH {
        return Err(Error::Limit("the length of the text", MAX_LENGTH as u64));
    }
    let mut plain = String::with_capacity(text.len());
    let mut raised = false;
    for c in text.chars() {
        let superscript = SUPERSCRIPTS.iter().position(|&s| s == c);
        if superscript.is_some() != raised {
            plain.push_str(if raised { ")" } else { "^(" });
            raised = !raised;
        }
        if let Some(digit) = superscript {
            plain.push(char::from_digit(digit as u32, 10).unwrap_or('-'));
            continue;
        }
        plain.push_str(match c {
            '−' | '–' | '‐' | '‑' | '‒' => "-",
            '×' | '·' | '⋅' | '∗' => "*",
            '÷' | '⁄' | '∕' => "/",
            '′' => "'",
            '″' => "''",
            '≈' => "=",
            '…' | '⋯' => "...",
            '∞' => " inf ",
            'π' | '𝜋' => " pi ",
            'φ' | 'ϕ' | 'Φ' => " phi ",
            'γ' => " euler_gamma ",
            'ℯ' | 'ⅇ' => " e ",
            'ζ' => " zeta",
            'Γ' => " gamma",
            '√' => " sqrt ",
            '∛' => " cbrt ",
            '½' if plain.trim_end().ends_with(|c: char| c.is_ascii_digit()) => {
                return Err(Error::Syntax("write a mixed number such as 2½ as 2 + 1/2".into()));
            }
            '½' => "(1/2)",
            '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' | '\u{ad}' => "",
            _ if c.is_whitespace() => " ",
            _ => {
                // The full-width forms of ASCII, which East Asian keyboards type.
                let narrow = char::from_u32(u32::from(c).wrapping_sub(0xfee0));
                plain.push(narrow.filter(char::is_ascii_graphic).unwrap_or(c));
                continue;
            }
        });
    }
    if raised {
        plain.push(')');
    }
    number::without_commas(without_ranges(plain))
}

pub(crate) fn is_infinity(word: &str) -> bool {
    ["inf", "infinity", "oo"].iter().any(|name| name.eq_ignore_ascii_case(word))
}

/// Writes `1..inf` as `1, inf`, since the dots would make the number an inexact one.
fn without_ranges(text: String) -> String {
    let mut pieces = text.split("..");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let after = piece.trim_start_matches(['.', ' ', '+']);
        match after.split(|c: char| !c.is_alphanumeric()).next().is_some_and(is_infinity) {
            true => plain.extend([", ", after]),
            false => plain.extend(["..", piece]),
        }
    }
    plain
}

/// How many brackets are open after each token.
pub(crate) fn levels(tokens: &[Token]) -> impl Iterator<Item = i32> {
    tokens.iter().scan(0, |level, token| {
        *level += match token.kind {
            Kind::Symbol('(' | '[' | '{') => 1,
            Kind::Symbol(')' | ']' | '}') => -1,
            _ => 0,
        };
        Some(*level)
    })
}

/// Splits a normalised text.
pub(crate) fn tokens(text: &str) -> Result<Vec<Token<'_>>, Error> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(c) = rest.chars().next() {
        let (kind, length) = match c {
            _ if number::starts(rest) => number::read(rest)?,
            _ if c.is_alphabetic() => {
                let end = rest.find(|c: char| !c.is_alphanumeric() && c != '_');
                let (name, after) = rest.split_at(end.unwrap_or(rest.len()));
                // The primes of a derivative of zeta are part of its name.
                let primes = after.len() - after.trim_start_matches('\'').len();
                (
                    Kind::Name,
                    name.len() + if name.eq_ignore_ascii_case("zeta") { primes } else { 0 },
                )
            }
            '*' if rest.starts_with("**") => (Kind::Symbol('^'), 2),
            '=' if rest.starts_with("==") => (Kind::Symbol('='), 2),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | '[' | ']' | '{' | '}' | ',' | '=' | '!' => {
                (Kind::Symbol(c), 1)
            }
            _ => return Err(Error::Syntax(format!("unexpected {c:?} at `{}`", excerpt(rest)))),
        };
        if tokens.len() == MAX_TOKENS {
            let what = "the count of numbers, names and operators";
            return Err(Error::Limit(what, MAX_TOKENS as u64));
        }
        tokens.push(Token { kind, rest, text: &rest[..length] });
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

/// The pieces between the separators that stand outside all brackets. So the comma of `agm(1, 2)`
/// and the `=` of a sum's range separate nothing.
pub fn outside_brackets(text: &str, separator: char) -> Vec<&str> {
    let mut depth = 0;
    let pieces = text.split(move |c| {
        depth += i32::from(matches!(c, '(' | '[' | '{')) - i32::from(matches!(c, ')' | ']' | '}'));
        c == separator && depth <= 0
    });
    pieces.collect()
}
