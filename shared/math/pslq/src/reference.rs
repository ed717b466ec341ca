//! Plain one-level PSLQ in MPFR, after Ferguson, Bailey and Arno, "Analysis of PSLQ, an integer
//! relation finding algorithm" (1999). It is slow and obvious: tests compare the fast paths with it.

use ramanujan_numbers::{Bits, log2_size};
use rug::{Float, Integer};

use crate::basis::longest;
use crate::lll::BOUND_MARGIN;
use crate::options::{End, Run};
use crate::problem::Problem;
use crate::reach::tolerance;

/// The logarithm of PSLQ's gamma, sqrt(4/3).
const LOG2_GAMMA: f64 = 0.207_518_749_639_421_9;
/// The paper's grace period: precision may fluctuate for this many steps.
const GRACE_STEPS: u64 = 100;

/// The paper's failsafe for a run whose precision falls again instead of reaching the tolerance.
#[derive(Default)]
pub(crate) struct Rebound {
    steps: u64,
    best: f64,
}

impl Rebound {
    /// Takes the precision after `steps` more steps, and says whether to give up.
    pub(crate) fn detect(&mut self, steps: u64, precision: f64) -> bool {
        self.steps += steps;
        self.best = self.best.max(precision);
        self.steps > GRACE_STEPS && 2.0 * precision < self.best
    }
}

struct Pslq {
    y: Vec<Float>,
    h: Vec<Vec<Float>>,
    /// The columns of the paper's B.
    b: Vec<Vec<Integer>>,
}

pub(crate) fn solve(problem: &Problem) -> Run {
    let m = problem.len();
    let mut pslq = Pslq::new(problem);
    let tolerance = f64::from(tolerance(problem.precision).0);
    // The noise and each number's size, against the length of the vector, as `y` is.
    let size = |x: &Integer| log2_size(&Float::with_val(64, x));
    let length = size(&problem.fixed[0].iter().map(|x| x.clone().square()).sum()) / 2.0;
    let noise = problem.noise - length;
    let sizes: Vec<f64> = problem.fixed[0].iter().map(|x| size(x) - length).collect();
    let mut rebound = Rebound::default();
    let mut bound = 0.0_f64;
    let end = loop {
        let residuals: Vec<f64> = pslq.y.iter().map(log2_size).collect();
        let is_relation = |(column, residual): &(&Vec<Integer>, &f64)| {
            problem.may_vanish(longest(column), *residual + length) && problem.accepts(column)
        };
        if let Some((column, _)) = pslq.b.iter().zip(&residuals).find(is_relation) {
            break End::Relation(column.clone());
        }
        let precisions = pslq.b.iter().zip(&residuals).map(|(column, residual)| {
            let terms = column.iter().zip(&sizes).filter(|(c, _)| !c.is_zero());
            let largest = terms.map(|(c, size)| f64::from(c.significant_bits()) + size);
            largest.fold(f64::MIN, f64::max) - residual
        });
        let precision = precisions.fold(f64::MIN, f64::max);
        let diagonal = (0..m - 1).map(|i| log2_size(&pslq.h[i][i]));
        let exact_bound = -diagonal.fold(f64::MIN, f64::max);
        // 1/max|H_ii| bounds the relations of the midpoints. One that holds only within the
        // errors differs from such a vector by a multiple of the last column.
        let last = f64::from(longest(&pslq.b[m - 1])) + (m as f64).log2() / 2.0;
        let stretch = (1.0 + (noise + last - residuals[m - 1]).exp2()).log2();
        if stretch < 1.0 {
            bound = bound.max(exact_bound - stretch - BOUND_MARGIN);
        }
        problem.report(precision, bound);
        if precision >= tolerance {
            break End::Finished;
        }
        if rebound.detect(1, precision)
            || !exact_bound.is_finite()
            || pslq.h[m - 2][m - 2].is_zero()
        {
            break End::GaveUp;
        }
        pslq.step();
    };
    Run { end, bound }
}

/// The first column whose residual falls this far below the length of the vector.
pub(crate) fn run_to(problem: &Problem, tolerance: Bits) -> Option<Vec<Integer>> {
    let m = problem.len();
    let mut pslq = Pslq::new(problem);
    loop {
        let small = |y: &Float| log2_size(y) <= -f64::from(tolerance.0);
        if let Some(at) = pslq.y.iter().position(small) {
            return Some(pslq.b.swap_remove(at));
        }
        if !pslq.h[m - 2][m - 2].is_normal() {
            return None;
        }
        pslq.step();
    }
}

impl Pslq {
    fn new(problem: &Problem) -> Self {
        let (x, bits) = (&problem.fixed[0], 2 * problem.scale as u32 + 64);
        let m = x.len();
        let float = |value: Float| Float::with_val(bits, value);
        let tail_norm = |k: usize| {
            let squares: Integer = x[k..].iter().map(|x| x.clone().square()).sum();
            Float::with_val(bits, squares).sqrt()
        };
        let s: Vec<Float> = (0..m).map(tail_norm).collect();
        let entry = |i: usize, j: usize| match i.cmp(&j) {
            std::cmp::Ordering::Less => Float::new(bits),
            std::cmp::Ordering::Equal => float(s[j + 1].clone() / &s[j]),
            std::cmp::Ordering::Greater => {
                -Float::with_val(bits, &x[i]) * &x[j] / &s[j] / &s[j + 1]
            }
        };
        let mut pslq = Self {
            y: x.iter().map(|x| Float::with_val(bits, x) / &s[0]).collect(),
            h: (0..m).map(|i| (0..m - 1).map(|j| entry(i, j)).collect()).collect(),
            b: (0..m).map(|i| (0..m).map(|j| Integer::from(i == j)).collect()).collect(),
        };
        pslq.reduce(1, m);
        pslq
    }

    /// Hermite reduction of rows `first..`, against the columns before `columns`.
    fn reduce(&mut self, first: usize, columns: usize) {
        for i in first..self.y.len() {
            for j in (0..i.min(columns)).rev() {
                // Most quotients are under a half, as their exponents show.
                let exponents = self.h[i][j].get_exp().zip(self.h[j][j].get_exp());
                if exponents.is_none_or(|(entry, diagonal)| entry < diagonal - 1) {
                    continue;
                }
                let q = (self.h[i][j].clone() / &self.h[j][j]).to_integer();
                let Some(q) = q.filter(|q| !q.is_zero()) else {
                    continue;
                };
                let step = self.y[i].clone() * &q;
                self.y[j] += step;
                for k in 0..=j {
                    let step = self.h[j][k].clone() * &q;
                    self.h[i][k] -= step;
                }
                let (before, from_i) = self.b.split_at_mut(i);
                for (entry, other) in before[j].iter_mut().zip(&from_i[0]) {
                    *entry += other * &q;
                }
            }
        }
    }

    fn step(&mut self) {
        let m = self.y.len();
        let weighted = |i: usize| LOG2_GAMMA * i as f64 + log2_size(&self.h[i][i]);
        let r = (0..m - 1).max_by(|&i, &j| weighted(i).total_cmp(&weighted(j))).unwrap_or(0);
        self.y.swap(r, r + 1);
        self.h.swap(r, r + 1);
        self.b.swap(r, r + 1);
        if r < m - 2 {
            let length = self.h[r][r].clone().hypot(&self.h[r][r + 1]);
            let cos = self.h[r][r].clone() / &length;
            let sin = self.h[r][r + 1].clone() / &length;
            for row in &mut self.h[r..] {
                let (a, b) = (row[r].clone(), row[r + 1].clone());
                row[r] = a.clone() * &cos + b.clone() * &sin;
                row[r + 1] = b * &cos - a * &sin;
            }
        }
        self.reduce(r + 1, r + 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fall_to_under_half_the_best_precision_ends_a_run_after_the_grace_period() {
        let mut rebound = Rebound::default();
        assert!(!rebound.detect(50, 80.0));
        assert!(!rebound.detect(50, 10.0));
        assert!(!rebound.detect(1, 40.0));
        assert!(rebound.detect(1, 39.0));
    }
}
