//! Polynomials, rational functions and matrices, in exact arithmetic.
//!
//! Each is written once, for any [`Ring`]. Nothing here knows a constant or a text, and nothing has a
//! limit of its own: a caller that must bound the work passes in the multiplication, or a size.
//! A division that may fail returns an `Option`.
#![doc(hidden)]

mod dense;
mod echelon;
mod factors;
mod integers;
mod matrix;
mod modular;
mod multivariate;
mod polynomial;
mod ratio;
mod ring;
mod roots;
mod span;
mod sparse;

pub use dense::Dense;
pub use echelon::{Divisible, Echelon, make_primitive};
pub use integers::{
    cleared, content, dot, log2, prime_factors, residue, short_fraction, square_root,
    without_squares,
};
pub use matrix::Matrix;
pub use multivariate::{Multivariate, Powers};
pub use polynomial::Polynomial;
pub use ratio::{Ratio, RationalFunction};
pub use ring::{Ring, power};
pub use span::Span;
pub use sparse::{Monomial, Sparse};
