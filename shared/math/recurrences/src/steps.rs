//! An endless product of integer matrices, and its exact value at a depth.

use std::ops::Range;

use ramanujan_algebra::{Echelon, Matrix, Polynomial, dot, log2, make_primitive};
use rug::{Integer, Rational};

use crate::{Allowance, Error, Root};

/// Up to this many moves, multiplying in one at a time beats splitting.
pub(crate) const LEAF_MOVES: usize = 16;
/// The most moves in a product, times the square of the rank. That takes some minutes.
const MAX_WORK: u64 = 100_000_000;

/// Two rows P and Q. With the first column c of a product, `P c / Q c` approximates a number.
pub type Readout = [Vec<Integer>; 2];

/// The rows of the identity, which read out the first column itself.
pub fn unit_rows(rank: usize) -> Vec<Vec<Integer>> {
    Matrix::identity(rank).rows().map(<[Integer]>::to_vec).collect()
}

/// The same quotient with coprime integers, and with the first of Q that is not zero positive.
pub fn lowest(mut readout: Readout) -> Readout {
    make_primitive(readout.iter_mut().flatten());
    if readout[1].iter().find(|x| **x != 0).is_some_and(Integer::is_negative) {
        readout.iter_mut().flatten().for_each(|x| *x *= -1);
    }
    readout
}

/// The function `offset + slope n`. A step is singular where it passes from 0 to 1, or back.
#[derive(Debug, Clone)]
pub(crate) struct Form {
    pub(crate) slope: i64,
    pub(crate) offset: Rational,
    /// How far it can be off between whole steps.
    pub(crate) rounding: f64,
}

/// Where the steps are singular modulo a prime.
#[derive(Debug, Clone, Default)]
pub struct Singularities {
    /// None of them has the slope 0.
    pub(crate) forms: Vec<Form>,
    /// The common denominator of all parameters. Primes act alike if they agree modulo this.
    pub(crate) modulus: Integer,
    /// Numbers whose prime factors may divide every step.
    pub(crate) scales: Vec<Integer>,
    /// Polynomials in n that vanish where the steps so far are singular, and the next ones undo that.
    pub(crate) apparent: Vec<Polynomial>,
    /// Whether factorial reduction need not be tested.
    pub(crate) is_reduced: bool,
}

/// Why the singularities do not give delta.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// The roots grow unalike, or something is irrational that factorial reduction needs to be rational.
    NoReduction,
    /// It is too large, or of a kind that is not covered.
    OutOfReach,
}

/// The matrices M(0), M(1), ..., each up to a factor. Rows are multiplied from the left.
pub trait Steps {
    /// The size of the matrices.
    fn rank(&self) -> usize;

    /// The moves that make a step. One takes about `rank^2` multiplications.
    fn moves(&self) -> u64;

    /// The first n from which on every step is regular.
    fn regular_from(&self) -> u64;

    /// An n from which on the steps are much as they will be for good.
    fn steady_from(&self) -> u64;

    /// The product of the steps before the regular ones.
    fn head(&self) -> &Matrix<Integer>;

    /// Small matrices whose product leads from one place to a later one. A place between two steps is rounded.
    fn factors(&self, places: Range<f64>) -> Vec<Matrix<Integer>>;

    /// Says that so many whole steps are about to be taken, which may be worth preparing for.
    fn foresee(&self, _count: u64) {}

    /// The characteristic roots, the largest first. Empty if they are not known.
    fn roots(&self) -> &[Root];

    /// Where the steps are singular modulo a prime.
    fn singularities(&self) -> Result<Singularities, Obstacle>;

    /// What a step costs: its moves times the square of the rank.
    fn work(&self) -> u64 {
        self.moves() * self.rank().pow(2) as u64
    }

    /// The greatest depth that is ever walked to.
    fn max_depth(&self) -> u64 {
        MAX_WORK / self.work()
    }
}

/// The product of the regular steps up to some depth.
#[derive(Clone)]
pub struct Walker<'a> {
    steps: &'a dyn Steps,
    allowance: &'a dyn Allowance,
    depth: u64,
    /// The steps before those of the product.
    before: Matrix<Integer>,
    product: Matrix<Integer>,
}

fn bits(matrix: &Matrix<Integer>) -> u32 {
    matrix.entries().iter().map(Integer::significant_bits).max().unwrap_or(0)
}

impl<'a> Walker<'a> {
    /// At the first regular step.
    pub fn new(steps: &'a dyn Steps, allowance: &'a dyn Allowance) -> Self {
        let product = Matrix::identity(steps.rank());
        Self {
            steps,
            allowance,
            depth: steps.regular_from(),
            before: steps.head().clone(),
            product,
        }
    }

    /// The steps that it has taken, with the singular ones.
    pub fn depth(&self) -> u64 {
        self.depth
    }

    /// Goes on to `depth`, unless it is there or beyond.
    pub fn advance(&mut self, depth: u64) -> Result<&mut Self, Error> {
        if depth > self.steps.max_depth() {
            return Err(Error::Limit("the depth", self.steps.max_depth()));
        }
        if depth > self.depth {
            self.allowance
                .charge((depth - self.depth) as f64 * self.steps.work() as f64 * 4.0, 64)?;
            self.steps.foresee(depth - self.depth);
            let more = self.split(self.depth..depth)?;
            // The common factor of a long product and a short one is short, and is left in.
            self.product = match 2 * (depth - self.depth) < self.depth {
                true => self.times(&self.product, &more)?,
                false => self.times(&self.product, &more)?.primitive(),
            };
            self.depth = depth;
        }
        Ok(self)
    }

    fn times(&self, a: &Matrix<Integer>, b: &Matrix<Integer>) -> Result<Matrix<Integer>, Error> {
        // A greatest common divisor costs about as much as 30 multiplications.
        let count = self.steps.rank().pow(3) as f64 + 30.0;
        let (short, long) = (bits(a).min(bits(b)).max(64), bits(a).max(bits(b)).max(64));
        self.allowance.charge(count * f64::from(long / short), short)?;
        Ok(a * b)
    }

    fn split(&self, steps: Range<u64>) -> Result<Matrix<Integer>, Error> {
        let (rank, count) = (self.steps.rank(), steps.end - steps.start);
        let moves = count * self.steps.moves();
        if count == 1 || moves <= 4 * LEAF_MOVES as u64 {
            let factors = self.steps.factors(steps.start as f64..steps.end as f64);
            return Ok(Matrix::primitive_product(rank, factors));
        }
        let middle = steps.start.midpoint(steps.end);
        let [early, late] = [self.split(steps.start..middle)?, self.split(middle..steps.end)?];
        Ok(self.times(&early, &late)?.primitive())
    }

    /// Some rows times the first column of the whole product, up to a factor that they share.
    pub fn values(&self, rows: &[Vec<Integer>]) -> Vec<Integer> {
        rows.iter().map(|row| dot(&self.before.after(row), self.product.column(0))).collect()
    }

    /// Leaves the steps so far out of its product. It gives the bits by which they, and the lengths of some
    /// rows, may have put any solution behind the others in those rows.
    pub(crate) fn start_afresh(&mut self, rows: &[Vec<Integer>]) -> f64 {
        let rank = self.steps.rank();
        let entries = rows.iter().flat_map(|row| self.before.after(row));
        let height = entries.map(|entry| entry.significant_bits()).max().unwrap_or(0);
        let spread = rank as f64 * self.log2_size() - log2(&self.determinant());
        self.before = &self.before * &std::mem::replace(&mut self.product, Matrix::identity(rank));
        spread.max(0.0) + 2.0 * f64::from(height)
    }

    /// The logarithm to base 2 of the product's largest entry.
    pub(crate) fn log2_size(&self) -> f64 {
        self.product.entries().iter().map(log2).fold(0.0, f64::max)
    }

    /// The product of the regular steps, up to a factor.
    pub(crate) fn product(&self) -> &Matrix<Integer> {
        &self.product
    }

    /// The rows, past the singular steps, that are zero in the first column from here on.
    pub fn blind_rows(mut self) -> Result<Vec<Vec<Integer>>, Error> {
        let rank = self.steps.rank();
        let mut sequences = vec![Vec::new(); rank];
        for depth in self.depth..self.depth + rank as u64 + 2 {
            let column = self.advance(depth)?.product.column(0);
            sequences.iter_mut().zip(column).for_each(|(terms, term)| terms.push(term.clone()));
        }
        let mut rows = Vec::from_iter(Echelon::dependences(sequences, rank));
        rows.iter_mut().for_each(|row| row.resize(rank, Integer::new()));
        Ok(rows)
    }

    /// Its determinant, up to sign.
    pub(crate) fn determinant(&self) -> Integer {
        Echelon::of(self.product.rows()).minor()
    }
}
