//! The TOML files that admins write.

use std::path::Path;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::de::{DeTable, Deserializer};

use crate::{Error, Result};

/// The key `version` of a file. A file without it has version 1, the only one there is.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize)]
#[serde(try_from = "i64")]
pub struct FileVersion;

impl TryFrom<i64> for FileVersion {
    type Error = String;

    fn try_from(version: i64) -> Result<Self, String> {
        match version {
            1 => Ok(Self),
            _ => Err(format!("this release reads version 1 of the file, not version {version}")),
        }
    }
}

/// Reads those keys of a TOML file that are wanted. A person wrote it, in whatever encoding their editor chose.
pub(crate) fn read_toml<T: DeserializeOwned>(
    path: &Path,
    is_wanted: impl Fn(&str) -> bool,
) -> Result<T> {
    const MAX_BYTES: u64 = 1 << 20;
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).map_err(|cause| Error::file(path, cause))?;
    std::io::Read::read_to_end(&mut std::io::Read::take(file, MAX_BYTES + 1), &mut bytes)
        .map_err(|cause| Error::file(path, cause))?;
    if bytes.len() as u64 > MAX_BYTES {
        return Err(Error::file(path, "it is over the limit of 1 MiB"));
    }
    let text =
        ramanujan_constants::decode_text(&bytes).map_err(|cause| Error::file(path, cause))?;
    let read = DeTable::parse(&text).and_then(|mut table| {
        let all = std::mem::take(table.get_mut()).into_iter();
        table.get_mut().extend(all.filter(|(key, _)| is_wanted(key.get_ref())));
        T::deserialize(Deserializer::from(table))
    });
    read.map_err(|mut cause| {
        cause.set_input(Some(&text));
        Error::file(path, cause.to_string().trim_end())
    })
}
