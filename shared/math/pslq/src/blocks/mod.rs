//! LLL in blocks, for long vectors and for several vectors at once.
//!
//! The lattice is that of [`crate::lll`], and is also given its weight by degrees. Here rows are
//! exchanged only within small blocks, which move by half their size from one pass to the next. All
//! else is products of matrices. `docs/kernel.md` has the reasons.
//!
//! Logarithms steer the run, so they come from `libm`, which rounds alike on every system.

mod crew;
mod lattice;
mod local;
mod pace;
mod product;
mod profile;
mod round;
mod seysen;
mod triangle;

use rug::Integer;

use self::crew::Crew;
use self::lattice::Lattice;
use self::pace::{FINAL_DELTA, LOOK_EVERY, PASSES_A_REPORT, PASSES_A_ROUND, Pace};
use self::round::Round;
use crate::Isa;
use crate::basis::longest;
use crate::options::{End, Run};
use crate::problem::Problem;

/// Reduces until a relation shows or the precision is used up. Returns the first row too.
pub(crate) fn solve(problem: &Problem, isa: Isa, threads: usize) -> (Run, Vec<Integer>) {
    let crew = Crew::new(isa, threads, problem.len());
    let mut lattice = Lattice::new(&problem.fixed);
    let [floor, last] = problem.weights();
    let mut course = Course {
        pace: Pace::new(problem.len()),
        weight: floor.min(-problem.scale),
        target: floor,
        bound: 0.0,
        quiet: 0,
        passes: 0,
        waited: 0,
        idle: 0,
    };
    let mut is_settled = false;
    let end = loop {
        let Some(mut round) = Round::new(&crew, &mut lattice, course.weight) else {
            break End::GaveUp;
        };
        let shortest = profile::shortest(&round.profile());
        course.bound = course.bound.max(shortest - problem.stretch(course.weight));
        if is_settled && course.target == last {
            break End::Finished;
        } else if is_settled {
            // A relation on the smaller numbers shows only until the weight brings out its own errors.
            course.target = last.min(course.target + LOOK_EVERY.max(problem.len() as i64 / 2));
        } else if course.waited > PASSES_A_ROUND * (5 + problem.len() / 16) {
            break End::GaveUp;
        }
        is_settled = course.run(problem, &crew, &mut round);
        round.end();
        let rows = lattice.rows.iter().map(|row| (&row.entries[..], longest(&row.residuals)));
        if let Some(relation) = problem.relation_among(rows) {
            break End::Relation(relation);
        }
    };
    (Run { end, bound: course.bound }, lattice.rows.swap_remove(0).entries)
}

/// What lasts from one round to the next.
struct Course {
    pace: Pace,
    /// The base-2 logarithms of the weight, of that at which to stop, and of the norm bound.
    weight: i64,
    target: i64,
    bound: f64,
    /// The rows whose residuals were as small as a relation's at the last feed.
    quiet: usize,
    passes: usize,
    /// The passes since the last feed.
    waited: usize,
    /// The last passes in a row that exchanged nothing. After two, both sets of blocks are reduced.
    idle: usize,
}

impl Course {
    /// Makes passes until the exact basis should be looked at. True if it is reduced at the target.
    fn run(&mut self, problem: &Problem, crew: &Crew, round: &mut Round) -> bool {
        let began_at_target = self.weight == self.target;
        self.idle = 0;
        for _ in 0..PASSES_A_ROUND / PASSES_A_REPORT {
            problem.report((self.weight + problem.scale) as f64, self.bound);
            if !crew.enter(|| (0..PASSES_A_REPORT).all(|_| self.pass(round))) {
                return began_at_target && self.idle == 2;
            }
        }
        false
    }

    /// Adds weight if the basis is ready for it, and makes a pass. True if the round goes on.
    fn pass(&mut self, round: &mut Round) -> bool {
        let (pace, was_quiet, profile) = (self.pace, self.quiet, round.profile());
        if self.weight < self.target && (self.idle == 2 || profile::drop(&profile) < pace.drop) {
            let bits = pace.feed.min(self.target - self.weight);
            self.quiet = round.feed(self.weight, bits);
            (self.weight, self.waited, self.idle) = (self.weight + bits, 0, 0);
        }
        (self.passes, self.waited) = (self.passes + 1, self.waited + 1);
        let is_moved = self.passes % 2 == 1 && profile.len() > pace.block;
        let blocks = round.blocks(pace.block, if is_moved { pace.block / 2 } else { 0 });
        let is_last = self.weight == self.target;
        let exchanged = round.pass(&blocks, if is_last { FINAL_DELTA } else { pace.delta });
        self.idle = if exchanged { 0 } else { self.idle + 1 };
        self.quiet <= was_quiet && !(is_last && self.idle == 2) && !round.is_stale()
    }
}
