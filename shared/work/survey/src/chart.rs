//! What is known of a field's cones. Others work it out, with big integers and PSLQ.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use crate::{Error, Field};

/// A hash of all that the directions of one cone have in common.
pub type ConeKey = u64;

/// The cones that have been met, and the value to beat for each constant.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    /// Also those that approximate nothing.
    pub cones: BTreeMap<ConeKey, Cone>,
    /// The chambers whose walks meet a pole from the start, and so approximate nothing.
    pub blocked: BTreeSet<ConeKey>,
    /// By the number of a constant: the least delta that is worth reporting.
    pub bars: BTreeMap<u32, f64>,
}

/// Directions whose walks have the same limit, and the same readouts.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Cone {
    /// The point at which its rows are given, as [`Field::base`] gives it.
    pub base: Vec<i32>,
    /// A row counts only up to these, of which the first column shows nothing.
    pub blind: Vec<Vec<i64>>,
    /// Its readouts.
    pub aims: Vec<Aim>,
}

/// A readout of a constant.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Aim {
    /// The number of the constant.
    pub constant: u32,
    /// With none, the kernel cannot tell its delta, and so nominates every direction.
    pub model: Option<Model>,
}

/// What delta is made of for one readout, all over its cone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Model {
    /// A combination of the readout's two rows that has nothing special about it.
    pub row: Vec<i64>,
    /// The place of the largest root in the denominator, and of the largest in the error.
    pub roots: [usize; 2],
    /// For each small prime, the place of the largest of its forms that the rows show. A bound may have none.
    pub forms: Vec<usize>,
    /// For each class of primes, the deficit of the first cell.
    pub depths: Vec<i32>,
    /// If it gives only an upper bound on delta: what is taken off the logarithm of the denominator for that.
    pub margin: Option<f64>,
}

impl Chart {
    /// Among the bars, the number of all constants that have none of their own. In an aim, that of a limit which
    /// could not be named.
    pub const ANY: u32 = u32::MAX;

    /// The least delta that is worth reporting for a constant.
    pub fn bar(&self, constant: u32) -> f64 {
        self.bars.get(&constant).or(self.bars.get(&Self::ANY)).copied().unwrap_or(-1.0)
    }

    /// Whether its lists all have the lengths that suit a field.
    pub fn check(&self, field: &Field) -> Result<(), Error> {
        let rank = field.rank();
        let suits = |model: &Model| {
            model.row.len() == rank
                && model.roots.iter().chain(&model.forms).all(|&place| place < rank)
                && model.forms.len() <= field.small_primes.len()
                && model.depths.len() == field.classes().count()
                && model.depths.iter().all(|depth| (0..100).contains(depth))
        };
        let is_sound = |cone: &Cone| {
            (cone.base.is_empty() || field.is_point(&cone.base))
                && cone.blind.len() < rank
                && cone.blind.iter().all(|row| row.len() == rank)
                && cone.aims.iter().flat_map(|aim| &aim.model).all(suits)
        };
        if self.cones.values().all(is_sound) { Ok(()) } else { Err(Error::Unreadable) }
    }
}
