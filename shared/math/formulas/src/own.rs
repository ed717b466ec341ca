//! The formulas that are written in this program's own source.

use std::collections::HashMap;
use std::sync::{LazyLock, PoisonError, RwLock};

use crate::Formula;

static READ: LazyLock<RwLock<HashMap<&str, &Formula>>> = LazyLock::new(RwLock::default);

/// A formula of ours, with trees in the place of its letters. Its text is read only once.
///
/// # Panics
/// If the text is no formula. It is `'static`, so no user can have written it.
pub fn formula(text: &'static str, values: &[(&str, &Formula)]) -> Formula {
    let known = READ.read().unwrap_or_else(PoisonError::into_inner).get(text).copied();
    let tree = known.unwrap_or_else(|| {
        let tree = Formula::parse_open(text).unwrap_or_else(|error| panic!("{text}: {error}"));
        let mut read = READ.write().unwrap_or_else(PoisonError::into_inner);
        read.entry(text).or_insert_with(|| Box::leak(Box::new(tree)))
    });
    tree.substituted(values)
}
