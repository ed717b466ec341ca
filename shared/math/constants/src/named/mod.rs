//! The named constants: their descriptions and their values.
//!
//! The catalogue of names describes each constant, and one of the modules here computes it. An algorithm
//! runs in plain floating point with guard bits, and cuts its series where the terms fall below
//! that precision. The radius of the result is therefore an estimate with a wide margin, not a
//! proof. The tests hold it against PARI/GP at several precisions.

mod closed;
mod expansions;
mod integrals;
mod primes;
mod published;
mod roots;
mod series;
mod tools;
mod zeta;

#[cfg(test)]
mod tests;

use std::sync::{LazyLock, Mutex, PoisonError};

use ramanujan_formulas::Name;
use ramanujan_numbers::{Ball, Bits};
use rug::Float;

/// Rounding errors grow like a small power of the number of terms, which stays below 2^24.
const GUARD_BITS: u32 = 96;

/// Added to what is asked, so that a caller who rounds still has all the bits it asked for.
const SPARE_BITS: u32 = 8;

/// A constant with a name.
#[derive(Debug)]
pub struct Named {
    /// What it is called in expressions, such as `zeta3`.
    pub name: &'static str,
    /// What it is called in prose.
    pub title: &'static str,
    /// Its decimal expansion in the OEIS, such as `A002117`.
    pub oeis: &'static str,
    /// Its symbol in LaTeX. It needs no package.
    pub latex: &'static str,
    /// One sentence of plain text.
    pub definition: &'static str,
    /// An expression for it in functions, `pi` and `euler_gamma`, where there is one.
    pub formula: Option<&'static str>,
    /// The algorithm, or the source of the published digits.
    pub method: &'static str,
    pub(crate) row: &'static Name,
    source: Source,
    best: Mutex<Option<(Bits, Float)>>,
}

/// Where a value comes from. Each function takes the working precision in bits.
#[derive(Debug, Clone, Copy)]
enum Source {
    /// An algorithm for any precision, and the most bits that it gives in about a minute.
    Computed(Bits, fn(u32) -> Float),
    /// Published data, and the bits that it determines.
    Published(Bits, fn(u32) -> Float),
}

/// For algorithms whose time is nearly linear in the precision.
const fn fast(compute: fn(u32) -> Float) -> Source {
    Source::Computed(Bits(1 << 24), compute)
}

/// For algorithms whose time is about the square of the precision.
const fn quadratic(compute: fn(u32) -> Float) -> Source {
    Source::Computed(Bits(1 << 18), compute)
}

/// For algorithms whose time is about the cube of the precision.
const fn cubic(compute: fn(u32) -> Float) -> Source {
    Source::Computed(Bits(1 << 14), compute)
}

static ALL: LazyLock<Vec<Named>> =
    LazyLock::new(|| Name::all().iter().map(Named::from_row).collect());

/// Every named constant. The twelve of the paper come first.
pub fn all() -> &'static [Named] {
    &ALL
}

/// The constant with exactly this name.
pub fn find(name: &str) -> Option<&'static Named> {
    Name::find(name).map(of)
}

pub(crate) fn of(name: &Name) -> &'static Named {
    &ALL[name.place]
}

impl Named {
    fn from_row(row: &'static Name) -> Self {
        let [name, title, oeis, latex, definition, formula, method] = row.cells;
        let modules = [
            closed::source,
            expansions::source,
            integrals::source,
            primes::source,
            published::source,
            roots::source,
            series::source,
        ];
        let source = modules.iter().find_map(|source| source(name));
        Self {
            name,
            title,
            oeis,
            latex,
            definition,
            formula: Some(formula).filter(|text| !text.is_empty()),
            method,
            row,
            source: source.expect("each constant of the catalogue has a source"),
            best: Mutex::new(None),
        }
    }

    /// The address of its OEIS entry.
    pub fn oeis_url(&self) -> String {
        format!("https://oeis.org/{}", self.oeis)
    }

    /// Whether it is known only as far as others have published it.
    pub(crate) fn is_published(&self) -> bool {
        matches!(self.source, Source::Published(..))
    }

    /// The bits that are published, or else the most that are practical to compute.
    pub fn max_bits(&self) -> Bits {
        let (Source::Computed(bits, _) | Source::Published(bits, _)) = self.source;
        bits
    }

    /// The value, with a relative accuracy of at least `bits`.
    ///
    /// A published constant stops at [`Self::max_bits`]. Any other goes on past it, however long
    /// that takes. The most precise value so far is kept, so asking again costs nothing.
    pub fn evaluate(&self, bits: Bits) -> Ball {
        let asked = Bits(bits.0.saturating_add(SPARE_BITS));
        let (accuracy, compute) = match self.source {
            Source::Computed(_, compute) => (asked, compute),
            Source::Published(known, compute) => (asked.min(known), compute),
        };
        let mut best = self.best.lock().unwrap_or_else(PoisonError::into_inner);
        let value = match &mut *best {
            Some((known, value)) if *known >= accuracy => value,
            stale => &stale.insert((accuracy, compute(accuracy.0 + GUARD_BITS))).1,
        };
        Ball::with_accuracy(Float::with_val(accuracy.0 + SPARE_BITS, value), accuracy)
    }
}
