//! From bytes to text.

use super::FileError;
use crate::Error;
use crate::limits::MAX_FILE_BYTES;

pub(super) const NOT_UNICODE: &str = "the text is in an unknown encoding: save it as UTF-8";

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, odd) = bytes.as_chunks();
    let units = pairs.iter().copied().map(unit).chain(odd.first().map(|_| 0xfffd));
    char::decode_utf16(units).map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    units.map(|unit| char::from_u32(unit).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// The text, with U+FFFD for what cannot be decoded. That does no harm in a comment.
pub(super) fn lossy(bytes: &[u8]) -> Result<String, FileError> {
    if bytes.len() > MAX_FILE_BYTES {
        let cause = Error::Limit("the file's size in bytes", MAX_FILE_BYTES as u64);
        return Err(FileError { line: None, cause });
    }
    let text = match bytes {
        [0xff, 0xfe, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] => utf32(bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..0x80, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..0x80, ..] => utf16(bytes, u16::from_be_bytes),
        [b'P', b'K', 3, 4, ..] | [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            return Err(FileError::whole(
                "this is a workbook or an archive: save it as CSV or text",
            ));
        }
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    // DOS ends a file with Ctrl-Z.
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(['\u{1a}', '\0']);
    if text.contains('\0') {
        return Err(FileError::whole("this is no text file"));
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace(['\r', '\u{2028}'], "\n"))
}

/// A text file in UTF-8, UTF-16 or UTF-32, without its byte-order mark and with `\n` line ends.
pub fn decode_text(bytes: &[u8]) -> Result<String, FileError> {
    let text = lossy(bytes)?;
    match text.lines().position(|line| line.contains(char::REPLACEMENT_CHARACTER)) {
        Some(index) => Err(FileError::at(index + 1, NOT_UNICODE)),
        None => Ok(text),
    }
}
