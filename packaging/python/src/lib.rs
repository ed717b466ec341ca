//! The compiled part of the Python package, `ramanujan_home._native`.
//!
//! Numbers arrive as text or in binary, and answers leave as the JSON that the command line prints.
//! `ramanujan_home/_native.pyi` has the signatures.
#![cfg(feature = "python")]

mod commands;
mod export;
mod notation;
mod number;
mod patience;
mod relation;
mod tolerance;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::commands::{
        check, evaluate, guess, identify, prove, read_export, recurrence, sieve, survey, verify,
        walk,
    };
    #[pymodule_export]
    use crate::export::Export;
    #[pymodule_export]
    use crate::notation::{canonical, latex, sides, sympy_sides};
    #[pymodule_export]
    use crate::number::written;
    #[pymodule_export]
    use crate::relation::{findpoly, pslq};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
