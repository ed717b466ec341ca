//! Trajectories in the contiguity field of a hypergeometric function.

mod field;
mod path;
mod roots;
mod trajectory;

use ramanujan_algebra::{Echelon, cleared, content};
use ramanujan_numbers::{Ball, Bits};
use rug::{Integer, Rational};

pub use self::field::{Family, Field};
use self::trajectory::MAX_SYMBOLIC_WORK;
pub use self::trajectory::Trajectory;
use crate::settle::{keeps_pace, leading_direction, reach, settle};
use crate::{Allowance, Divergence, Error, Root, Solutions, Steps};

/// The largest size of a coordinate of the start or of the direction.
const MAX_COORDINATE: i64 = 1000;
/// The largest common denominator of the start.
const MAX_DENOMINATOR: i64 = 1_000_000;
/// The most unit moves before the last singular step.
const MAX_SINGULAR_MOVES: u64 = 5000;
/// The singular steps may take about a minute.
const MAX_HEAD_COST: f64 = 1e9;

/// A rational start and an integer direction in a field.
///
/// M(n) is the product from `start + n direction` to the next such point. The dual walk has the inverse
/// transposes. The parameters of one kind are sorted, since their order changes no matrix.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Walk {
    field: Field,
    start: Vec<Rational>,
    direction: Vec<i64>,
    is_dual: bool,
}

impl Walk {
    /// The walk, unless its lists do not suit the field.
    pub fn new(
        field: Field,
        start: &[Rational],
        direction: &[Rational],
        is_dual: bool,
    ) -> Result<Self, Error> {
        let [p, q] = field.counts();
        for (name, list) in [("start", start), ("direction", direction)] {
            if list.len() != p + q {
                let (wanted, given) = (p + q, list.len());
                return Err(Error::Invalid(format!(
                    "the {name} needs {wanted} numbers in this field ({p} and then {q}), not {given}"
                )));
            }
        }
        if start.iter().chain(direction).any(|x| *x.as_abs() > MAX_COORDINATE) {
            return Err(Error::Limit("the size of a coordinate", MAX_COORDINATE as u64));
        }
        if cleared(start).1 > MAX_DENOMINATOR {
            return Err(Error::Limit(
                "the common denominator of the start",
                MAX_DENOMINATOR as u64,
            ));
        }
        if !direction.iter().all(Rational::is_integer) || direction.iter().all(|x| *x == 0) {
            return Err(Error::Invalid("the direction must be integers, and not all zero".into()));
        }
        let direction = direction.iter().map(|x| x.numer().to_i64_wrapping());
        let mut axes = Vec::from_iter(direction.zip(start.iter().cloned()));
        axes[..p].sort();
        axes[p..].sort();
        let (direction, start) = axes.into_iter().unzip();
        Ok(Self { field, start, direction, is_dual })
    }

    /// Its field.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// Where it starts.
    pub fn start(&self) -> &[Rational] {
        &self.start
    }

    /// What a step adds.
    pub fn direction(&self) -> &[i64] {
        &self.direction
    }

    /// Whether it has the inverse transposes.
    pub fn is_dual(&self) -> bool {
        self.is_dual
    }

    /// The walk with the shortest steps along the same ray, if that is sure to have the same limit. Where the
    /// largest roots are equal in size, only the longer steps may converge.
    #[must_use]
    pub fn shortest(self) -> Self {
        let steps = Vec::from_iter(self.direction.iter().map(|&x| Integer::from(x)));
        let common = content(&steps).to_i64_wrapping();
        let short =
            Self { direction: self.direction.iter().map(|x| x / common).collect(), ..self.clone() };
        let converges = |steps: Trajectory| {
            steps.regular_from() == 0 && Root::largest(steps.roots()).len() == 1
        };
        if common > 1 && converges(short.trajectory()) { short } else { self }
    }

    fn trajectory(&self) -> Trajectory {
        Trajectory::new(&self.field, &self.start, &self.direction, self.is_dual)
    }

    /// About the most bits of its limit that can be had, if its roots tell.
    pub fn reach(&self) -> Option<Bits> {
        reach(&self.trajectory())
    }

    /// Its matrices, unless the singular steps leave nothing to approximate.
    pub fn steps(&self, allowance: &dyn Allowance) -> Result<Trajectory, Error> {
        let trajectory = self.trajectory();
        let singular = trajectory.regular_from();
        if singular > 1 && singular * trajectory.moves() > MAX_SINGULAR_MOVES {
            let what = "the number of unit moves up to the last singular step";
            return Err(Error::Limit(what, MAX_SINGULAR_MOVES));
        }
        let cost = trajectory.head_cost();
        if cost > MAX_HEAD_COST {
            return Err(Error::Invalid("the first steps cross too many poles of the field: start further along the direction".into()));
        }
        allowance.charge(cost, 64)?;
        if Echelon::of(trajectory.head().rows()).rank() < 2 {
            return Err(Error::Pole(format!(
                "the walk meets a pole of the field in step {singular}, which leaves it nothing but \
                 a rational number: start {singular} {} further along the direction",
                if singular == 1 { "step" } else { "steps" }
            )));
        }
        Ok(trajectory)
    }
}

impl Trajectory {
    /// The direction to which some rows times the first column tend, to `bits` binary places or as many as
    /// can be had. Its largest entry is 1.
    pub fn limit(
        &self,
        rows: &[Vec<Integer>],
        bits: Bits,
        allowance: &dyn Allowance,
    ) -> Result<Vec<Ball>, Error> {
        let largest = Root::largest(self.roots());
        // A singular step can take the largest solutions away.
        let is_hopeless = !largest.is_empty() && !largest.iter().any(Root::is_real);
        if is_hopeless && self.regular_from() == 0 {
            return Err(Error::Diverges(Divergence::Circles));
        }
        match settle(self, rows, bits, allowance)? {
            Some(limit) => Ok(limit),
            None if is_hopeless => Err(Error::Diverges(Divergence::Circles)),
            None if largest.len() == 1 => Err(Error::Unsettled),
            None => match self.solutions(rows, allowance) {
                Err(Error::Limit(..)) => Err(Error::Unsettled),
                solutions => solutions?.extrapolated(bits, allowance),
            },
        }
    }

    /// Whether the first column converges exponentially. Singular steps can take solutions away, and then the
    /// roots alone do not tell.
    pub fn converges_quickly(&self, allowance: &dyn Allowance) -> Result<bool, Error> {
        match Echelon::of(self.head().rows()).rank() == self.rank() {
            true => Ok(Root::largest(self.roots()).len() == 1),
            false => keeps_pace(self, allowance),
        }
    }

    /// If several roots are the largest, the columns tend quickly to a space of that dimension, and within it
    /// slowly or not at all. This is a generic direction in that space, to about `bits` binary places.
    pub fn leading_direction(
        &self,
        bits: Bits,
        allowance: &dyn Allowance,
    ) -> Result<Option<Vec<Ball>>, Error> {
        leading_direction(self, bits, allowance)
    }

    /// The recurrence of the first column, with the solution that each row gives. They are the row's values
    /// from some step on, times a factor that depends on the step alone.
    pub fn solutions(
        &self,
        rows: &[Vec<Integer>],
        allowance: &dyn Allowance,
    ) -> Result<Solutions, Error> {
        let work = self.work().min(MAX_SYMBOLIC_WORK);
        allowance.charge(work.pow(2) as f64, 4 * work as u32)?;
        let what = "for a recurrence, the moves of a step times the square of the rank";
        let step = self.symbolic().ok_or(Error::Limit(what, MAX_SYMBOLIC_WORK))?;
        let rows = Vec::from_iter(rows.iter().map(|row| self.head().after(row)));
        Solutions::of_column(step, rows)
    }
}
