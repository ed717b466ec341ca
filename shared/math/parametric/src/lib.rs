//! Parametric families of continued fractions with factorial reduction.
#![doc(hidden)]
#![allow(dead_code)]

mod member;

pub use member::Member;
use ramanujan_algebra::Polynomial;

/// Raised when a release can fit more.
pub const VERSION: u32 = 1;

/// A family.
#[derive(Clone, Debug)]
pub struct Family(String);

impl Family {
    /// Whether it has this member.
    pub fn contains(&self, _: &Member) -> bool {
        false
    }

    /// Its free parameters, with the shift of n.
    pub fn parameters(&self) -> usize {
        1
    }

    /// Its canonical text.
    pub fn to_json(&self) -> String {
        self.0.clone()
    }

    /// Reads that text.
    pub fn from_json(_: &str) -> Option<Self> {
        None
    }
}

impl std::fmt::Display for Family {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str(&self.0)
    }
}

/// New families among some members of one group.
pub fn fit(_: &[Member], _: &dyn Fn(&Polynomial, &Polynomial) -> bool) -> Vec<Family> {
    Vec::new()
}
