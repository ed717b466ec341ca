//! Published values of delta and of irrationality measures, to show beside ours. No search reads them,
//! and the explorer asks only which constants have any.
//!
//! The trajectories are from the notebooks of Leibtag, Barkan, Kalisch, Weinbaum, Shalyt and Kaminer
//! (arXiv:2610.27799). Their values of delta are what `ramanujan walk` computes, and a test holds them to that.

use std::sync::LazyLock;

use ramanujan_constants::{Budget, Constant};
use ramanujan_identify::readout::is_moebius_image;
use serde::{Deserialize, Serialize};

use crate::atlas::CLASS_BITS;
use crate::search::TIE;

/// A published result. All but the source and the measure is `null` if its method is not that of these fields.
#[derive(Debug, Clone, Serialize, Deserialize, schemars::JsonSchema)]
pub struct Published {
    /// The key of the constant.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub constant: String,
    /// Who published it, and when.
    pub source: String,
    /// The field of its trajectory.
    pub field: Option<String>,
    /// Whether that has the inverse transposes.
    pub dual: Option<bool>,
    /// The start, with commas.
    pub start: Option<String>,
    /// The direction, with commas.
    pub direction: Option<String>,
    /// What our method computes for that trajectory.
    pub delta: Option<f64>,
    /// The bound on the irrationality measure that the source proves.
    pub measure: Option<f64>,
}

/// The results for all constants, each constant's in the order of their publication.
pub static PUBLISHED: LazyLock<Vec<Published>> = LazyLock::new(|| {
    let table = include_bytes!("published.tsv");
    let mut rows = csv::ReaderBuilder::new().delimiter(b'\t').from_reader(&table[..]);
    rows.deserialize().collect::<Result<_, _>>().expect("the table is part of the program")
});

/// How a value of delta stands to the best published one. It is equal or higher only by the same method.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, schemars::JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Comparison {
    /// It is lower.
    Below,
    /// They are the same.
    Equal,
    /// It is higher.
    Above,
}

impl Published {
    /// The results for one constant.
    pub fn of(constant: &str) -> impl Iterator<Item = &'static Self> {
        PUBLISHED.iter().filter(move |row| row.constant == constant)
    }

    /// The best published result for a constant, its delta, and how ours stands to that. The delta of another
    /// method is the one that its measure implies.
    pub fn best(constant: &str, ours: f64) -> Option<(&'static Self, f64, Option<Comparison>)> {
        let valued =
            |row: &'static Self| Some((row, row.delta.or(row.measure.map(|x| 1.0 / (x - 1.0)))?));
        let (row, delta) =
            Self::of(constant).filter_map(valued).max_by(|a, b| a.1.total_cmp(&b.1))?;
        let comparison = match ours - delta {
            lead if lead < -TIE => Some(Comparison::Below),
            lead => {
                row.delta.and(Some(if lead > TIE { Comparison::Above } else { Comparison::Equal }))
            }
        };
        Some((row, delta, comparison))
    }
}

/// The key under which a constant's records are kept: that of a published constant or of one of the `others` if it
/// is a Moebius transform of that, and else its own.
pub fn record_key(constant: &Constant, others: &[String]) -> String {
    let value = |constant: &Constant| constant.evaluate(CLASS_BITS, &Budget::unlimited()).ok();
    let mut keys = Vec::from_iter(PUBLISHED.iter().map(|row| &row.constant).chain(others));
    keys.dedup();
    let own = value(constant).filter(|_| keys.iter().all(|key| *key != constant.key()));
    let is_alike = |key: &&String| {
        let other = own.as_ref().and_then(|_| value(&Constant::parse(key).ok()?));
        own.as_ref().zip(other).is_some_and(|(own, other)| is_moebius_image(own, &other))
    };
    keys.into_iter().find(is_alike).map_or(constant.key(), String::as_str).to_owned()
}
