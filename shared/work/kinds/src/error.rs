//! Why a unit cannot be made or run.

/// Why a unit cannot be made or run.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// It is past a limit of the protocol, or contradicts itself.
    #[error(transparent)]
    Unit(#[from] ramanujan_protocol::Error),
    /// It asks for a search that cannot be done.
    #[error(transparent)]
    Search(#[from] ramanujan_relations::Error),
    /// A block names tuples that its factors do not have.
    #[error("a block of the unit runs past the end of its product")]
    Block,
    /// A number cannot go into a unit.
    #[error("a value may be zero, or is too large or too small for a unit")]
    Value,
    /// The same search gave different witnesses again and again.
    #[error("this machine does not repeat its own arithmetic: it may be too hot or overclocked")]
    Unrepeatable,
    /// A search whose answer is known gave another.
    #[error(
        "the self-test failed: this machine or this build computes wrongly, so it will not run"
    )]
    SelfTest,
}
