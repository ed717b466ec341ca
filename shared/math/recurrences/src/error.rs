//! What can go wrong, and how much work may be done.

/// Why a recurrence or a walk is none, or has no limit.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// It makes no sense. The text says why.
    #[error("{0}")]
    Invalid(String),
    /// The singular steps leave only a rational number. The text says where to start instead.
    #[error("{0}")]
    Pole(String),
    /// What is too large, and the most that is allowed.
    #[error("{0} is past the limit of {1}")]
    Limit(&'static str, u64),
    /// There is no limit.
    #[error("it diverges: {}", .0.reason())]
    Diverges(Divergence),
    /// There may be a limit, but it is out of reach.
    #[error("it does not settle within the steps that are allowed")]
    Unsettled,
    /// The [`Allowance`] ran out.
    #[error("this takes more work than is allowed here")]
    OverBudget,
}

/// Why there is no limit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Divergence {
    /// No real root is as large as some complex ones.
    Circles,
    /// Different roots of one size grow alike.
    Alternates,
}

impl Divergence {
    /// The reason as a clause.
    pub fn reason(self) -> &'static str {
        match self {
            Self::Circles => {
                "its largest characteristic roots are complex, so its quotients circle for ever"
            }
            Self::Alternates => {
                "no solution outgrows all the others, so its quotients swing to and fro for ever"
            }
        }
    }
}

/// What pays for work.
pub trait Allowance {
    /// Charges for `count` multiplications of numbers of `bits` bits.
    fn charge(&self, count: f64, bits: u32) -> Result<(), Error>;
}

/// No bound but the limits of this crate.
impl Allowance for () {
    fn charge(&self, _: f64, _: u32) -> Result<(), Error> {
        Ok(())
    }
}
