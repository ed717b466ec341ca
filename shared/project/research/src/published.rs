//! Published values of delta and of irrationality measures, to show beside ours. No search reads them.
//!
//! The trajectories are from the notebooks of Leibtag, Barkan, Kalisch, Weinbaum, Shalyt and Kaminer
//! (arXiv:2610.27799). Their values of delta are what `ramanujan walk` computes, and a test holds them to that.

use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

/// Values that are closer than this belong to equivalent directions.
const TIE: f64 = 1e-8;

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

/// How a value of delta stands to that of the best published trajectory, by the same method.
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

    /// The best published trajectory for a constant, its delta, and how ours stands to that.
    pub fn best(constant: &str, ours: f64) -> Option<(&'static Self, f64, Comparison)> {
        let computed = Self::of(constant).filter_map(|row| Some((row, row.delta?)));
        let (row, delta) = computed.max_by(|a, b| a.1.total_cmp(&b.1))?;
        let comparison = match ours - delta {
            lead if lead > TIE => Comparison::Above,
            lead if lead < -TIE => Comparison::Below,
            _ => Comparison::Equal,
        };
        Some((row, delta, comparison))
    }
}
