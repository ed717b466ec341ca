//! Tables at the next level, for a patch in which every fraction passes most of those of its family.
//!
//! Some planes have more symmetry than the rest, such as those where `b` has the roots 1/2 and -1/2.
//! These tables depend on the other parameters' whole values, so they are made for each patch.

use crate::Plan;
use crate::modular::{Field, vanishes};
use crate::tiles::Patch;

/// A smaller patch has fewer fractions than these tables have entries.
const LEAST_AREA: u32 = 4096;
/// The model's times in nanoseconds: to start on an entry, for each step, and for each step and each
/// unit of the family's degree.
const ENTRY: u64 = 400;
const STEP: u64 = 5;
const STEP_A_DEGREE: u64 = 5;

/// A prime's rows from the patch's corner on. None if there is no next level, or if it
/// depends on more than the residues of `u` and `v`. The model's time is added to `spent`.
pub(crate) fn table(plan: &Plan, patch: &Patch, p: u32, spent: &mut u64) -> Option<Vec<u64>> {
    let ([width, height], level) = (patch.size, u32::from(plan.level) + 1);
    if level as usize > plan.family.half_degree() || width * height < LEAST_AREA {
        return None;
    }
    let step = STEP + STEP_A_DEGREE * plan.family.half_degree() as u64;
    let mut row = |left: u32, v: u32| {
        *spent += u64::from(p) * (ENTRY + u64::from(2 * p + 1) * step);
        let passes = |&u: &u32| {
            let member = patch.member(&plan.family, (left + u).min(width - 1), v);
            member.b.last().is_some_and(|leading| leading % i64::from(p) == 0)
                || vanishes(&member, Field(u64::from(p).pow(level)), 2 * p as usize + 1)
        };
        (0..p).filter(passes).fold(0_u64, |bits, u| bits | 1 << u)
    };
    let rows: Vec<_> = (0..p.min(height)).map(|v| row(0, v)).collect();
    let repeats = |v: u32| {
        let moved =
            (width > p).then(|| (row(p, v) ^ rows[v as usize]) << (64 - (width - p).min(p)));
        moved.is_none_or(|differences| differences == 0)
            && (v + p >= height || row(0, v + p) == rows[v as usize])
    };
    (0..height.min(3)).all(repeats).then_some(rows)
}
