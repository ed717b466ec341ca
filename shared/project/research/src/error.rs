//! What can go wrong with a question or a file of relations.

/// Why there is no answer.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A text is no constant, or a constant has no value.
    #[error(transparent)]
    Constant(#[from] ramanujan_constants::Error),
    /// A polynomial or a search is past a limit.
    #[error(transparent)]
    Relation(#[from] ramanujan_relations::Error),
    /// The request or the file makes no sense. The text says why.
    #[error("{0}")]
    Invalid(String),
    /// The project's database failed.
    #[cfg(feature = "store")]
    #[error(transparent)]
    Store(#[from] ramanujan_store::Error),
    /// An export could not be written.
    #[error("cannot write the export")]
    Io(#[from] std::io::Error),
}

#[doc(hidden)]
impl From<ramanujan_formulas::Error> for Error {
    fn from(error: ramanujan_formulas::Error) -> Self {
        Self::Constant(error.into())
    }
}

#[doc(hidden)]
impl From<ramanujan_identify::Error> for Error {
    fn from(error: ramanujan_identify::Error) -> Self {
        match error {
            ramanujan_identify::Error::Constant(error) => error.into(),
            ramanujan_identify::Error::Relation(error) => error.into(),
            ramanujan_identify::Error::Invalid(reason) => Self::Invalid(reason),
        }
    }
}

#[doc(hidden)]
impl From<ramanujan_atlas::Error> for Error {
    fn from(error: ramanujan_atlas::Error) -> Self {
        match error {
            ramanujan_atlas::Error::Constant(error) => error.into(),
            other => Self::Invalid(other.to_string()),
        }
    }
}
