//! What a batch for the sieve and one for a survey are both given.

use ramanujan_protocol::{limits, printable};

/// How an admin wants a sieve or a survey to be placed.
pub(super) struct Placing {
    pub(super) name: Option<String>,
    pub(super) priority: i32,
    pub(super) dry_run: bool,
}

impl Placing {
    /// The name that was given, or else as much of a description as fits.
    pub(super) fn name_or(&self, description: &str) -> anyhow::Result<String> {
        let name =
            self.name.clone().unwrap_or_else(|| printable(description, limits::TEXT_CHARS - 1));
        let is_short = name.chars().count() <= limits::TEXT_CHARS;
        anyhow::ensure!(
            is_short,
            "the name is over the limit of {} characters",
            limits::TEXT_CHARS
        );
        Ok(name)
    }
}
