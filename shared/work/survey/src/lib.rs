//! Finds the directions of a matrix field whose walks have a high delta.
//!
//! A [`Plan`] numbers the directions of a box in tiles, one of each symmetry class. The characteristic roots
//! of a direction name its *cone*, and a [`Chart`] says what each cone approximates. The [`Surveyor`] then
//! computes delta, or stops as soon as it cannot reach the chart's bar. `docs/survey.md` has the method.
//!
//! A value here only nominates a direction, and proves nothing. Everything is machine numbers, with no I/O.
//! Doubles meet only the operations that IEEE 754 rounds exactly, so all processors agree to the last bit.
#![doc(hidden)]

mod chart;
mod cone;
mod delta;
mod field;
mod roots;
mod space;
mod surveyor;

pub use chart::{Aim, Chart, Cone, ConeKey, Model};
pub use field::{Direction, Error, Field, SmallPrime};
pub use space::{Interval, Plan, Start, TILE_SECONDS, Tiles, multisets, starts};
pub use surveyor::{Counts, Find, Surveyed, Surveyor};
