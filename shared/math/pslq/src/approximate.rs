//! The combination that a reduction holds when it reaches the tolerance, relation or not.

use pulp::{Simd, WithSimd};
use ramanujan_numbers::{Ball, Bits};
use rug::Integer;

use crate::basis::Basis;
use crate::options::{Algorithm, Options};
use crate::problem::Problem;
use crate::reach::tolerance;
use crate::{Isa, lll, reference};

/// A short integer vector that cancels the midpoints of `values` to about the tolerance of
/// `precision`. On random numbers this is a false relation, whose RoI shows what chance achieves.
///
/// Returns `None` if the values cannot be searched, or the reduction fails.
pub fn approximate(values: &[Ball], precision: Bits, algorithm: Algorithm) -> Option<Vec<Integer>> {
    approximate_with(Isa::best(), values, precision, algorithm)
}

pub(crate) fn approximate_with(
    isa: Isa,
    values: &[Ball],
    precision: Bits,
    algorithm: Algorithm,
) -> Option<Vec<Integer>> {
    const GUARD_BITS: u32 = 16;
    let midpoints: Vec<Ball> = values.iter().map(|v| Ball::exact(v.mid().clone())).collect();
    let options = Options::new(Bits(precision.0 + GUARD_BITS), f64::MAX);
    let problem = Problem::new(&[&midpoints], &options).ok()?;
    if algorithm != Algorithm::Lll {
        return reference::run_to(&problem, tolerance(precision));
    }
    let mut basis = Basis::new(&problem.fixed[0]);
    let weight = i64::from(tolerance(precision).0) + 1 - problem.scale;
    isa.dispatch(ReduceTo(&mut basis, weight)).then(|| basis.row(0).to_vec())
}

struct ReduceTo<'a>(&'a mut Basis, i64);

impl WithSimd for ReduceTo<'_> {
    type Output = bool;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> bool {
        lll::reduce_to(simd, self.0, self.1)
    }
}
