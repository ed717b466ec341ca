//! A researcher's questions as text, and their answers as JSON and files.
//!
//! [`identify`] offers a relation only if it holds to every digit that can be had and chance cannot
//! explain it. Like a "yes" from [`check`], that is numerical evidence and not a proof. Both only
//! compute, and may take seconds. What a project knows is added by `library`, under the feature `store`.

mod check;
mod collection;
#[doc(hidden)]
pub mod complex;
mod error;
mod evaluate;
#[cfg(feature = "store")]
#[doc(hidden)]
pub mod explorer;
mod export;
mod identify;
mod import;
#[cfg(feature = "store")]
pub mod library;
mod prove;
mod recurrence;
mod released;
mod speed;
mod survey;
mod walk;

pub use check::{Checked, check};
#[doc(hidden)]
pub use collection::Collection;
pub use error::Error;
pub use evaluate::{Evaluated, evaluate, evaluate_to_depth};
#[doc(hidden)]
pub use export::formula_in_sympy;
pub use export::{Exporter, Format, Names, Notation, export, formula};
pub use identify::{Answer, Confidence, Identification, Input, Known, Query, Subject, identify};
pub use import::{read_export, read_names};
#[cfg(feature = "store")]
pub use library::proof_filters;
pub use prove::{KnownFraction, ProofStep, Proved, prove, verify};
pub use released::in_sympy;
#[doc(hidden)]
pub use {
    recurrence::{Recurred, guess, recurrence},
    survey::{Survey, SurveyQuery, Surveyed},
    walk::{WalkQuery, Walked, walk},
};
