//! Reading the files that users name.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context as _, Result, ensure};
use ramanujan_constants::limits::MAX_FILE_BYTES;
use ramanujan_constants::{Entry, read_constants_with_notes};

use crate::context::Context;

/// What a message calls `path`.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// The contents of a file, or of standard input if `path` is `-`. Reading stops just past the
/// limit, so that a larger file is refused at once.
pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>> {
    let (mut bytes, limit) = (Vec::new(), MAX_FILE_BYTES as u64 + 1);
    let read = match path == Path::new("-") {
        true => io::stdin().take(limit).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| file.take(limit).read_to_end(&mut bytes)),
    };
    read.with_context(|| format!("cannot read {}", name(path)))?;
    let megabytes = MAX_FILE_BYTES >> 20;
    ensure!(bytes.len() <= MAX_FILE_BYTES, "{} is over the limit of {megabytes} MB", name(path));
    Ok(bytes)
}

/// The constants of a file. What was left out or guessed is said on standard error.
pub(crate) fn constants(bytes: &[u8], context: &Context) -> Result<Vec<Entry>> {
    let (entries, notes) = read_constants_with_notes(bytes)?;
    notes.iter().for_each(|note| context.note(note));
    Ok(entries)
}
