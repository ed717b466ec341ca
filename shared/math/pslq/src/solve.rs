//! Solving one vector: the options, the choice of algorithm and the possible answers.

use pulp::{Simd, WithSimd};
use ramanujan_numbers::Ball;
use rug::{Float, Integer};

use crate::basis::Basis;
use crate::options::{Algorithm, End, Error, MAX_PLAIN_LENGTH, Options, Outcome, Run, Solution};
use crate::problem::Problem;
use crate::reach::{reach, tolerance};
use crate::{blocks, lll, multipair, reference, skew};

/// Looks for an integer relation on `values`, on this thread.
pub fn find(values: &[Ball], options: &Options) -> Result<Solution, Error> {
    find_shared(&[values], options, 1)
}

/// Looks for an integer relation that holds on each of the `vectors`, with up to so many `threads`.
/// The answer does not depend on their number.
///
/// The real and imaginary parts of complex numbers are two such vectors. A number may be zero in
/// some vectors, but not in all.
pub fn find_shared(
    vectors: &[impl AsRef<[Ball]>],
    options: &Options,
    threads: usize,
) -> Result<Solution, Error> {
    let problem = Problem::new(&Vec::from_iter(vectors.iter().map(AsRef::as_ref)), options)?;
    let (length, is_shared) = (problem.len(), problem.fixed.len() > 1);
    let algorithm = match options.algorithm {
        Algorithm::Auto if is_shared => Algorithm::Blocks,
        Algorithm::Auto => Algorithm::fastest(length),
        chosen => chosen,
    };
    let (run, first_row) = match algorithm {
        Algorithm::Blocks => blocks::solve(&problem, options.isa, threads),
        _ if is_shared || length > MAX_PLAIN_LENGTH => return Err(Error::Algorithm),
        Algorithm::Reference => (reference::solve(&problem), Vec::new()),
        _ => {
            let mut basis = Basis::new(&problem.fixed[0]);
            (
                options.isa.dispatch(InDoubles(&problem, algorithm, &mut basis)),
                basis.row(0).to_vec(),
            )
        }
    };
    let promised = match algorithm {
        Algorithm::Reference => reach(length, tolerance(problem.precision)) - 2.0,
        _ => reach(length, problem.precision),
    };
    let missed = algorithm != Algorithm::Reference && !matches!(run.end, End::Relation(_));
    let found_late = (missed && !is_shared).then(|| skew::second_look(&problem)).flatten();
    let (outcome, relation) = match found_late.map_or(run.end, End::Relation) {
        End::Relation(relation) => {
            (Outcome::Relation, Some(with_fixed_sign(problem.pruned(relation))))
        }
        End::Finished if run.bound >= promised.max(1.0) => (Outcome::NoneBelow, None),
        End::Finished => (Outcome::OutOfPrecision, None),
        End::GaveUp => (Outcome::GaveUp, None),
    };
    Ok(Solution {
        outcome,
        relation,
        first_row,
        norm_bound: Float::with_val(53, run.bound.fract().exp2()) << run.bound as i32,
    })
}

fn with_fixed_sign(relation: Vec<Integer>) -> Vec<Integer> {
    match relation.iter().find(|c| !c.is_zero()) {
        Some(first) if first.is_negative() => relation.into_iter().map(|c| -c).collect(),
        _ => relation,
    }
}

struct InDoubles<'a>(&'a Problem<'a>, Algorithm, &'a mut Basis);

impl WithSimd for InDoubles<'_> {
    type Output = Run;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Run {
        let Self(problem, algorithm, basis) = self;
        let mut bound = 0.0;
        if algorithm == Algorithm::Pslq {
            let run = multipair::solve(simd, problem, basis);
            bound = run.bound;
            match run.end {
                End::Relation(_) => return run,
                End::Finished => {}
                End::GaveUp => *basis = Basis::new(&problem.fixed[0]),
            }
        }
        lll::solve(simd, problem, basis, bound)
    }
}
