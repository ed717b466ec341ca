//! The constants that every project starts with.

use crate::{Constant, named};

/// Each starter constant with its tag: `named` for the named constants and `pi*e`, and `paper`
/// for the fractions of the paper's last appendix. No relation comes with them.
pub fn starter_catalogue() -> Vec<(&'static str, Constant)> {
    let parse = |text| Constant::parse(text).expect("the catalogue is well formed");
    let named = named::all().iter().map(Constant::named).chain([parse("pi*e")]);
    let paper = include_str!("paper.txt").lines().filter(|line| !line.starts_with('#')).map(parse);
    named.map(|constant| ("named", constant)).chain(paper.map(|c| ("paper", c))).collect()
}
