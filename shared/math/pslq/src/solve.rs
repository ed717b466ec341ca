//! Solving one vector: the options, the choice of algorithm and the possible answers.

use pulp::{Simd, WithSimd};
use ramanujan_numbers::Ball;
use rug::{Float, Integer};

use crate::basis::Basis;
use crate::options::{Algorithm, End, Error, Options, Outcome, Run, Solution};
use crate::problem::Problem;
use crate::reach::reach;
use crate::{lll, multipair, reference, skew};

/// Looks for an integer relation on `values`.
pub fn find(values: &[Ball], options: &Options) -> Result<Solution, Error> {
    let problem = Problem::new(values, options)?;
    let mut first_row = Vec::new();
    let (run, promised) = match options.algorithm {
        Algorithm::Reference => {
            let depth = crate::reach::tolerance(problem.precision);
            (reference::solve(&problem), reach(problem.len(), depth) - 2.0)
        }
        algorithm => {
            let mut basis = Basis::new(&problem.fixed);
            let run = options.isa.dispatch(InDoubles(&problem, algorithm, &mut basis));
            first_row.extend_from_slice(basis.row(0));
            (run, reach(problem.len(), problem.precision))
        }
    };
    let missed = options.algorithm != Algorithm::Reference && !matches!(run.end, End::Relation(_));
    let found_late = missed.then(|| skew::second_look(&problem)).flatten();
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
                End::GaveUp => *basis = Basis::new(&problem.fixed),
            }
        }
        lll::solve(simd, problem, basis, bound)
    }
}
