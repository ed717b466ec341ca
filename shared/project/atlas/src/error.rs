//! Why a survey cannot be made or finished.

/// Why a survey cannot be made or finished.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It makes no sense. The text says why.
    #[error("{0}")]
    Invalid(String),
    /// It is past a limit of the kernel.
    #[error(transparent)]
    Kernel(#[from] ramanujan_survey::Error),
    /// A field or a constant cannot be read, or has no value.
    #[error(transparent)]
    Constant(#[from] ramanujan_constants::Error),
    /// A walk cannot be followed.
    #[error(transparent)]
    Walk(#[from] ramanujan_recurrences::Error),
    /// Its limit cannot be searched.
    #[error(transparent)]
    Limit(#[from] ramanujan_identify::Error),
    /// Whoever asked for it has ended it.
    #[error("the survey was stopped")]
    Stopped,
}

impl From<ramanujan_formulas::Error> for Error {
    fn from(error: ramanujan_formulas::Error) -> Self {
        Self::Constant(error.into())
    }
}
