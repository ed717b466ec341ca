//! The numbers of a file, at the precision of a search and at that of a retest.

use std::path::Path;
use std::sync::OnceLock;

use anyhow::{Context as _, Result};
use ramanujan_constants::{Budget, Entry, decode_text, read_constants};
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};

use crate::context::Context;
use crate::input::{constants, name, read_bytes};

/// A relation is tested again at this many times the precision, where the digits can be had.
pub(super) const RETEST_FACTOR: u32 = 4;

/// The most remarks on how the numbers were read.
const REMARKS_SHOWN: usize = 10;
/// Programs such as hplll begin a vector with up to this many lines of sizes.
const SIZE_LINES: usize = 2;

/// Reads a file of constants, or standard input if `path` is `-`.
pub(super) fn read(path: &Path, context: &Context) -> Result<Vec<Entry>> {
    let entries = constants(&numbers(path, context)?, context).with_context(|| name(path))?;
    remark(entries.iter().map(|entry| (entry.line, entry.constant.formula())), context);
    Ok(entries)
}

/// The bytes of a file, without any lines of sizes.
pub(super) fn numbers(path: &Path, context: &Context) -> Result<Vec<u8>> {
    let bytes = read_bytes(path)?;
    let without_sizes = decode_text(&bytes).ok().and_then(|text| without_sizes(&text, context));
    Ok(without_sizes.map_or(bytes, String::into_bytes))
}

/// Says how the numbers on these lines were read, where that is in doubt.
pub(super) fn remark<'a>(numbers: impl Iterator<Item = (usize, &'a Formula)>, context: &Context) {
    let mut remarks = numbers.flat_map(|(line, formula)| {
        formula.remarks().into_iter().map(move |remark| format!("Line {line}: {remark}"))
    });
    remarks.by_ref().take(REMARKS_SHOWN).for_each(|remark| context.note(remark));
    if let more @ 1.. = remarks.count() {
        context.note(format!("The same goes for {more} more numbers."));
    }
}

/// The text with its first lines left blank, if they hold only whole numbers, of which one counts
/// the decimals that follow.
fn without_sizes(text: &str, context: &Context) -> Option<String> {
    let mut lines: Vec<&str> = text.lines().collect();
    let sizes = |line: &str| {
        line.split_whitespace().map(|word| word.parse::<usize>().ok()).collect::<Option<Vec<_>>>()
    };
    let filled = (0..lines.len())
        .filter(|&at| !lines[at].trim().is_empty() && !lines[at].trim_start().starts_with('#'));
    let heads: Vec<_> =
        filled.take(SIZE_LINES).map_while(|at| Some((at, sizes(lines[at])?))).collect();
    // A vector may itself begin with 1, after a line of sizes.
    (1..=heads.len()).rev().find_map(|count| {
        let last = heads[count - 1].0;
        let rest = read_constants(lines[last + 1..].join("\n").as_bytes()).ok()?;
        let is_numeric = |entry: &Entry| entry.constant.digits().is_some() || entry.constant.key() == "1";
        let counts_them = heads[..count].iter().any(|(_, sizes)| sizes.contains(&rest.len()));
        (counts_them && rest.len() > 1 && rest.iter().all(is_numeric)).then_some(())?;
        for (at, _) in &heads[..count] {
            context.note(format!("Line {} gives the size of the vector or its precision, and is left out. To keep it, write {}.0.", at + 1, lines[*at].trim()));
            lines[*at] = "";
        }
        Some(lines.join("\n"))
    })
}

/// One number of a file.
pub(super) struct Number {
    pub(super) entry: Entry,
    pub(super) value: Ball,
    precision: Bits,
    deeper: OnceLock<Ball>,
}

impl Number {
    pub(super) fn new(entry: Entry, precision: Bits) -> Result<Self> {
        let value = entry.constant.evaluate(precision, &Budget::unlimited());
        let value = value.with_context(|| format!("line {}", entry.line))?;
        Ok(Self { entry, value, precision, deeper: OnceLock::new() })
    }

    /// The name that the file gives it, or else its canonical text.
    pub(super) fn label(&self) -> &str {
        self.entry.name.as_deref().unwrap_or(self.entry.constant.key())
    }

    /// The value for a retest, which exposes near misses. It is the first value again if no more
    /// digits can be had.
    pub(super) fn deeper(&self) -> &Ball {
        let bits = Bits(self.precision.0 * RETEST_FACTOR);
        let deeper = || self.entry.constant.evaluate(bits, &Budget::unlimited());
        self.deeper.get_or_init(|| deeper().unwrap_or_else(|_| self.value.clone()))
    }
}
