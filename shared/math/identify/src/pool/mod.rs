//! What a number is compared with, beyond the named constants. Each value is computed once for all
//! questions, when it is first needed.

mod bases;
mod functions;
mod modular;

use std::collections::HashSet;

use ramanujan_constants::{Budget, Constant};
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits};

pub(crate) use self::bases::*;
pub(crate) use self::functions::*;

/// A constant with its value.
#[derive(Clone)]
pub(crate) struct Entry {
    pub(crate) constant: Constant,
    pub(crate) value: Ball,
}

/// The bits of every entry of a basis. A search of one takes at most this many: 120 digits.
pub(crate) const BITS: Bits = Bits(400);

impl Entry {
    /// There is none outside a function's domain.
    fn new(text: &str, bits: Bits) -> Option<Self> {
        let constant = Constant::of(Formula::parse(text).ok()?.tidied().substituted(&[])).ok()?;
        let value = constant.evaluate(Bits(bits.0 + 32), &Budget::unlimited()).ok()?;
        (!value.contains_zero()).then_some(Self { constant, value })
    }
}

/// The entries of some texts, but for repeated ones.
fn entries(texts: impl IntoIterator<Item = String>, bits: Bits) -> Vec<Entry> {
    let mut seen = HashSet::new();
    let all = texts.into_iter().filter_map(|text| Entry::new(&text, bits));
    all.filter(|entry| seen.insert(entry.value.mid().to_f64().abs().to_bits())).collect()
}

/// Each pattern with each of the arguments in place of its `#`. Spaces set them apart.
fn at(patterns: &str, arguments: &str) -> String {
    let each = |argument| patterns.split(' ').map(move |pattern| pattern.replace('#', argument));
    Vec::from_iter(arguments.split(' ').flat_map(each)).join(" ")
}

/// The fractions whose numerator and denominator add up to at most `height`, simplest first.
fn fractions(height: u32, keep: impl Fn(u32, u32) -> bool) -> String {
    let pairs = (2..=height).flat_map(|sum| (1..sum).map(move |q| (sum - q, q)));
    let pairs = pairs.filter(|&(p, q)| keep(p, q) && rug::Integer::from(p).gcd_u(q) == 1);
    let text = |(p, q): (u32, u32)| if q == 1 { p.to_string() } else { format!("{p}/{q}") };
    Vec::from_iter(pairs.map(text)).join(" ")
}

fn words(lists: &[String]) -> impl Iterator<Item = String> {
    lists.iter().flat_map(|list| list.split(' ')).map(String::from)
}
