//! Why something is not proved.

use ramanujan_constants::Error;

/// Why a certificate is not accepted.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The file is no certificate.
    #[error("this is no certificate: {0}")]
    Malformed(String),
    /// It does not prove its equation.
    #[error("{0}")]
    Unproved(String),
}

impl Refusal {
    pub(crate) fn at_step(self, number: usize) -> Self {
        Self::Unproved(format!("step {number} fails: {self}"))
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        match error {
            Error::OverBudget => unproved("checking it takes more work than is allowed"),
            other => Self::Unproved(other.to_string()),
        }
    }
}

#[doc(hidden)]
impl From<ramanujan_formulas::Error> for Refusal {
    fn from(error: ramanujan_formulas::Error) -> Self {
        Self::Unproved(error.to_string())
    }
}

pub(crate) fn unproved(reason: &str) -> Refusal {
    Refusal::Unproved(reason.to_owned())
}

pub(crate) fn require(condition: bool, otherwise: &str) -> Result<(), Refusal> {
    if condition { Ok(()) } else { Err(unproved(otherwise)) }
}
