//! When two names that people typed are the same.

use unicode_normalization::UnicodeNormalization;

/// Characters that show nothing: the default ignorable ones of Unicode, and the blank of Braille.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{115f}' | '\u{1160}' | '\u{17b4}' | '\u{17b5}'
        | '\u{180b}'..='\u{180f}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{206f}' | '\u{2800}'
        | '\u{3164}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}' | '\u{ffa0}' | '\u{e0000}'..='\u{e0fff}')
}

fn with_single_spaces(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// A name as it is stored and shown: composed, and with single spaces.
pub fn shown(name: &str) -> String {
    with_single_spaces(&name.nfc().collect::<String>())
}

/// What names share that differ only in case, spacing, encoding or invisible characters. It is
/// empty for a name that shows nothing.
pub fn key(name: &str) -> String {
    let visible = name.chars().filter(|&c| !is_invisible(c));
    with_single_spaces(&visible.nfkc().collect::<String>().to_lowercase())
}

/// The keys under which release 0.2.0, which did not normalise, may have stored a name.
pub(crate) fn released_keys(name: &str) -> [String; 2] {
    [name.to_owned(), name.nfd().collect()].map(|name| with_single_spaces(&name.to_lowercase()))
}
