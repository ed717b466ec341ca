//! A search, as an admin describes it.

use std::path::Path;

use ramanujan_numbers::{Bits, Digits};
use ramanujan_protocol::limits;
use ramanujan_work::pslq::{Criteria, Shape};
use serde::Deserialize;

use crate::toml_file::{FileVersion, read_toml};
use crate::{Error, Result};

/// A batch to be made. It is also the form of a batch file.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BatchSpec {
    /// The format of the file.
    pub version: FileVersion,
    /// What to call it.
    pub name: Option<String>,
    /// One set for each constant of a tuple.
    pub from: Vec<String>,
    /// The highest total degree of a monomial.
    pub degree: u32,
    /// The highest power of one constant.
    pub order: u32,
    /// The working precision, in decimal digits.
    pub digits: u32,
    /// The RoI cutoff.
    #[serde(alias = "min-roi")]
    pub min_roi: f64,
    /// Batches with a higher one go first.
    pub priority: i32,
    /// Whether to search all members of a class, and not just one.
    #[serde(alias = "every-member")]
    pub every_member: bool,
}

impl Default for BatchSpec {
    fn default() -> Self {
        Self {
            version: FileVersion,
            name: None,
            from: Vec::new(),
            degree: 2,
            order: 1,
            digits: 50,
            min_roi: 2.0,
            priority: 0,
            every_member: false,
        }
    }
}

impl BatchSpec {
    /// Reads a batch file.
    pub fn load(path: &Path) -> Result<Self> {
        read_toml(path, |_| true)
    }

    /// What it looks for, if that is within the limits.
    pub(super) fn criteria(&self) -> Result<Criteria> {
        if self.from.is_empty() {
            return Err(Error::invalid(
                "a batch needs a set for each constant of a tuple in `from`",
            ));
        }
        let most_digits = Bits(limits::PRECISION_BITS).to_digits().0;
        let name_length = self.name.as_ref().map_or(0, |name| name.chars().count());
        for (what, number, limit) in [
            ("the degree", self.degree as usize, limits::DEGREE as usize),
            ("the order", self.order as usize, limits::DEGREE as usize),
            ("the number of digits", self.digits as usize, most_digits as usize),
            ("the length of the name", name_length, limits::TEXT_CHARS),
        ] {
            if number > limit {
                return Err(Error::Invalid(format!(
                    "{what} is {number}, over the limit of {limit}"
                )));
            }
        }
        let criteria = Criteria {
            shape: Shape { degree: self.degree, order: self.order },
            precision: Digits(self.digits).to_bits(),
            min_roi: self.min_roi,
        };
        criteria.check(self.from.len()).map_err(Error::invalid)?;
        Ok(criteria)
    }
}
