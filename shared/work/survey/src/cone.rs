//! All that a direction shows before any walk: its cone, and the parts of delta that grow in a fixed way.

use std::array::from_fn;

use crate::field::{Sides, excess, mix, sides};
use crate::roots::roots;
use crate::{ConeKey, Field, Model, SmallPrime};

/// Roots whose logarithms are closer than this have one size.
const TIE: f64 = 1e-7;

/// A direction in a field with `N` alphas and rank `R`.
pub(crate) struct Bearing<const N: usize, const R: usize> {
    /// Adding one number to all slopes changes no walk, so their median is 0, which takes the fewest moves.
    pub(crate) slopes: Sides<i32, N>,
    /// The logarithms of the roots, the largest first, with the sum 0.
    sizes: [f64; R],
    pub(crate) cone: ConeKey,
}

/// The values of a small prime's forms.
fn values<const R: usize>(prime: &SmallPrime, slopes: &[i32]) -> [i64; R] {
    let term = |(&c, &slope): (&i32, &i32)| i64::from(c) * i64::from(slope);
    from_fn(|at| prime.forms[at].iter().zip(slopes).map(term).sum())
}

impl<const N: usize, const R: usize> Bearing<N, R> {
    /// `None` if all roots have one size, so that nothing converges exponentially.
    pub(crate) fn new(field: &Field, direction: &[i32]) -> Option<Self> {
        let slopes = sides::<N>(&field.slopes(direction));
        let all = slopes.as_flattened();
        let has_half_below = |x: &&i32| all.iter().filter(|other| other <= x).count() >= N;
        let median = *all.iter().filter(has_half_below).min()?;
        let slopes = slopes.map(|side| side.map(|x| x - median));

        let mut roots = roots::<N, R>(&slopes, field.z);
        let mean = roots.iter().map(|root| root.size).sum::<f64>() / R as f64;
        let sign = if field.is_dual { -1.0 } else { 1.0 };
        roots.iter_mut().for_each(|root| root.size = sign * (root.size - mean));
        roots.sort_unstable_by(|a, b| b.size.total_cmp(&a.size));
        (roots[0].size - roots[R - 1].size > TIE).then_some(())?;

        let mut cone = if N > R { excess(&slopes).signum() as u64 } else { 0 };
        for alpha in slopes[0] {
            let signs = slopes[1].iter().map(|&beta| (alpha.cmp(&beta) as i32 + 1) as u64);
            cone = mix(cone, signs.fold(0, |bits, sign| bits << 2 | sign));
        }
        for tied in roots.chunk_by(|a, b| a.size - b.size <= TIE) {
            let labels = tied.iter().map(|root| mix(0, root.label.into()));
            cone = mix(cone, labels.fold(0, u64::wrapping_add));
        }
        // In rank 2 a readout shows every solution, so their order does not matter.
        for prime in field.small_primes.iter().filter(|_| R > 2) {
            let values = values::<R>(prime, slopes.as_flattened());
            let ahead = values.map(|x| values.iter().filter(|&&other| other > x).count() as u64);
            cone = mix(cone, ahead.iter().fold(0, |bits, count| bits << 4 | count));
        }
        Some(Self { slopes, sizes: roots.map(|root| root.size), cone })
    }

    /// How fast a readout's error shrinks, if it does.
    pub(crate) fn rate(&self, model: &Model) -> Option<f64> {
        Some(self.sizes[model.roots[0]] - self.sizes[model.roots[1]]).filter(|&rate| rate > TIE)
    }

    /// How fast its denominator grows, without the large primes.
    pub(crate) fn growth(&self, field: &Field, model: &Model) -> f64 {
        let share = |(prime, &place): (&SmallPrime, &usize)| {
            let mut values = values::<R>(prime, self.slopes.as_flattened());
            values.sort_unstable();
            let mean = values.iter().sum::<i64>() as f64 / R as f64;
            prime.unit * (values[R - 1 - place] as f64 - mean)
        };
        self.sizes[model.roots[0]]
            + field.small_primes.iter().zip(&model.forms).map(share).sum::<f64>()
            - model.margin.unwrap_or(0.0)
    }

    /// The sizes of the flattest form and of the steepest.
    pub(crate) fn steepness(&self) -> [i32; 2] {
        let [alphas, betas] = &self.slopes;
        let whole = if N > R { excess(&self.slopes) } else { alphas[0] - betas[0] }.abs();
        let mut ends = [whole; 2];
        for size in alphas.map(|a| betas.map(|b| (a - b).abs())).as_flattened() {
            ends = [ends[0].min(*size), ends[1].max(*size)];
        }
        ends
    }

    /// About the work of following it with exact integers. Close roots take many steps to part.
    pub(crate) fn toil(&self) -> f64 {
        let gaps = self.sizes.windows(2).map(|pair| pair[0] - pair[1]).filter(|&gap| gap > TIE);
        let moves = f64::from(self.moves());
        moves * (moves + 200.0 / gaps.fold(f64::INFINITY, f64::min))
    }

    /// The unit moves of a step.
    pub(crate) fn moves(&self) -> i32 {
        self.slopes.as_flattened().iter().map(|slope| slope.abs()).sum()
    }
}
