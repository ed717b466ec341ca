//! Combining readouts so that the largest root in their errors cancels.

use std::f64::consts::LN_2;

use ramanujan_constants::Budget;
use ramanujan_numbers::{Ball, Bits, log2_size};
use ramanujan_recurrences::{Error, Readout, Root, Steps, Trajectory, Walker};
use rug::{Float, Integer};

use super::lattice::relations;

/// The errors' proportions are found to this many bits, and as many again for every two of them.
const BITS: f64 = 100.0;
/// Below this, the proportions have not settled: the next roots are complex, or too close.
const LEAST_BITS: f64 = 48.0;
/// The most unit moves for which the errors are followed.
const MAX_MOVES: u64 = 50_000;
/// The depth where the roots are not known, or grow with n.
const UNTOLD_DEPTH: u64 = 64;

/// The errors of a walk's readouts at two depths.
pub(super) struct Errors<'a> {
    walkers: [Walker<'a>; 3],
    bits: u32,
}

impl<'a> Errors<'a> {
    /// For combinations of up to `count` readouts.
    pub(super) fn new(
        steps: &'a Trajectory,
        count: usize,
        budget: &'a Budget,
    ) -> Result<Self, Error> {
        let gaps = Vec::from_iter(Root::gaps(steps.roots()));
        let least = gaps.iter().skip(1).copied().reduce(f64::min);
        let wanted = BITS * (1.0 + count as f64 / 2.0);
        let depth = least.map_or(UNTOLD_DEPTH, |gap| (wanted * LN_2 / gap) as u64 + 2);
        let most = MAX_MOVES / steps.moves() + 2;
        let near = 2 * steps.steady_from() + depth.min(most);
        let far = near + near / 4 + 1;
        // The deepest stands for the limit, so it must be closer than even the smallest root would be.
        let lead = gaps.first().map_or(3.0, |gap| gaps.iter().sum::<f64>() / gap);
        let deepest = ((far as f64 * (lead + 1.0)) as u64).min(far + 4 * most);
        let mut walker = Walker::new(steps, budget);
        let mut at = |depth| walker.advance(depth).cloned();
        Ok(Self { walkers: [at(near)?, at(far)?, at(deepest)?], bits: 2 * wanted as u32 })
    }

    /// Whether a readout is zero at every depth.
    pub(super) fn is_blind(&self, readout: &Readout) -> bool {
        self.walkers.iter().flat_map(|walker| walker.values(readout)).all(|value| value == 0)
    }

    /// The combinations of some readouts whose error is far smaller than the largest of theirs. `measure`
    /// reads out the number that they are errors from.
    pub(super) fn cancelling(&self, readouts: &[Readout], measure: &Readout) -> Vec<Vec<Integer>> {
        let [near, far, deepest] = &self.walkers;
        let limit = deepest.values(measure);
        let errors = |walker: &Walker| {
            let error = |readout: &Readout| {
                let own = walker.values(readout);
                Float::with_val(self.bits, Integer::from(&own[0] * &limit[1]) - &own[1] * &limit[0])
            };
            Vec::from_iter(readouts.iter().map(error))
        };
        let (near, far) = (errors(near), errors(far));
        let Some(largest) =
            (0..far.len()).max_by(|&a, &b| log2_size(&far[a]).total_cmp(&log2_size(&far[b])))
        else {
            return Vec::new();
        };
        let [near, far] =
            [near, far].map(|all| Vec::from_iter(all.iter().map(|x| x.clone() / &all[largest])));
        let gap = |(a, b): (&Float, &Float)| -log2_size(&(a.clone() - b));
        let settled =
            near.iter().zip(&far).map(gap).fold(f64::from(self.bits - 16), f64::min) - 4.0;
        if settled < LEAST_BITS || !far.iter().chain(&near).all(Float::is_finite) {
            return Vec::new();
        }
        let radius = Float::with_val(1, 1) >> settled as u32;
        let balls = Vec::from_iter(far.into_iter().map(|x| Ball::new(x, &radius)));
        relations(&balls, Bits(settled as u32)).basis
    }
}

/// The sum of multiples of some readouts.
pub(super) fn combined(multiples: &[Integer], readouts: &[Readout]) -> Readout {
    [0, 1].map(|side| {
        let entry = |at: usize| {
            ramanujan_algebra::dot(multiples, readouts.iter().map(|readout| &readout[side][at]))
        };
        (0..readouts[0][side].len()).map(entry).collect()
    })
}
