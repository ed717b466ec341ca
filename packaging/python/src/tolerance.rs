//! Asking the kernel what mpmath's `pslq` asks: for a relation within a tolerance, whose
//! coefficients are below a limit.
//!
//! The kernel works on balls and stops where their errors drown the residuals. So the numbers are
//! blurred to each of a few precisions in turn. Nearly always the first settles the question: it
//! shows a relation, or a norm bound beyond the limit.

use std::cell::RefCell;
use std::sync::LazyLock;

use ramanujan_numbers::{Ball, Bits, log2_size};
use ramanujan_pslq::chance::{ANY_ROI, norm, rivals, size};
use ramanujan_pslq::{Error, Options, find_shared, judge_shared};
use ramanujan_research::complex::{self, Complex};
use rug::{Float, Integer};

/// A relation must hold to this many bits more than the best that chance would give.
const MARGIN_BITS: f64 = 24.0;
/// The same for one that holds to the last bit of its numbers, as true relations mostly do.
const CLOSE_MARGIN_BITS: f64 = 12.0;
/// Such a close fit is worth a warning unless chance gives several that are as good.
const DOUBTFUL_BITS: f64 = -2.0;

/// Asking the system takes longer than a short search.
static CORES: LazyLock<usize> =
    LazyLock::new(|| std::thread::available_parallelism().map_or(1, usize::from));

pub(crate) struct Question {
    /// The bits to work with.
    pub(crate) precision: Bits,
    /// The residual must be this many bits below the Euclidean norm of the numbers.
    pub(crate) tolerance: f64,
    /// Every coefficient must be smaller.
    pub(crate) limit: Option<Integer>,
    /// Whether any fit within the tolerance will do, though chance explains it.
    pub(crate) approximates: bool,
}

pub(crate) enum Finding {
    Relation(Vec<Integer>),
    /// It fits, but the precision is too low to tell it from chance.
    Doubtful(Vec<Integer>),
    Nothing,
}

/// The real vectors that stand for some complex ones, blurred to a precision if one is given.
fn real_vectors(vectors: &[Vec<Complex>], precision: Option<Bits>) -> Vec<Vec<Ball>> {
    let blurred = |x: &Ball| precision.map_or_else(|| x.clone(), |bits| x.capped(bits));
    let parts = |vector: &Vec<Complex>| {
        complex::parts(&Vec::from_iter(
            vector.iter().map(|Complex(x, y)| Complex(blurred(x), blurred(y))),
        ))
    };
    vectors.iter().flat_map(parts).collect()
}

impl Question {
    /// The base-2 logarithm of the size of a relation's residual.
    fn residual<'a>(&self, relation: &[Integer], values: impl Iterator<Item = &'a Ball>) -> f64 {
        let bits = self.precision.0
            + relation.iter().map(Integer::significant_bits).max().unwrap_or(0)
            + 64;
        let terms = relation.iter().zip(values).map(|(c, x)| Float::with_val(bits, x.mid() * c));
        log2_size(&terms.fold(Float::new(bits), |sum, term| sum + term))
    }

    fn tolerates(&self, relation: &[Integer], vector: &[Complex]) -> bool {
        let (real, imaginary) = (vector.iter().map(|z| &z.0), vector.iter().map(|z| &z.1));
        let length = norm(real.clone().chain(imaginary.clone()).map(|x| log2_size(x.mid())));
        let residuals = [self.residual(relation, real), self.residual(relation, imaginary)];
        norm(residuals.into_iter()) < length - self.tolerance
    }

    /// By how many bits a relation cancels, and whether that is as far as the errors go.
    fn cancelled(&self, relation: &[Integer], vectors: &[Vec<Complex>]) -> (f64, bool) {
        let parts = real_vectors(vectors, None);
        let [values] = &parts[..] else {
            let evidence = judge_shared(relation, &parts);
            return (evidence.precision.0.into(), evidence.holds);
        };
        let used = || relation.iter().zip(values).filter(|(c, _)| !c.is_zero());
        let spread = norm(used().map(|(c, x)| size(c) + log2_size(x.mid())));
        let errors = used().filter(|(_, x)| !x.rad().is_zero());
        let error = norm(errors.map(|(c, x)| size(c) + log2_size(x.rad())));
        let residual = self.residual(relation, values.iter());
        // A ball allows for several roundings, and one rounding is mostly three bits less.
        (spread - residual.max(error - 3.0), residual <= error)
    }

    /// What to make of a candidate, unless it is to be passed over.
    fn weigh(&self, relation: &[Integer], vectors: &[Vec<Complex>]) -> Option<Finding> {
        let is_small = |c: &Integer| self.limit.as_ref().is_none_or(|limit| *c.as_abs() < *limit);
        relation.iter().all(is_small).then_some(())?;
        vectors.iter().all(|vector| self.tolerates(relation, vector)).then_some(())?;
        if self.approximates {
            return Some(Finding::Relation(relation.to_vec()));
        }
        let (bits, is_close) = self.cancelled(relation, vectors);
        let lead = bits - rivals(relation);
        if lead >= if is_close { CLOSE_MARGIN_BITS } else { MARGIN_BITS } {
            return Some(Finding::Relation(relation.to_vec()));
        }
        (is_close && lead >= DOUBTFUL_BITS).then(|| Finding::Doubtful(relation.to_vec()))
    }

    /// The precisions to try, from the coarsest, given the logarithm of the longest relation's norm.
    fn precisions(&self, n: f64, longest: f64) -> Vec<Bits> {
        let (tolerance, finest) = (self.tolerance.max(2.0), f64::from(self.precision.0));
        // A relation that just meets the tolerance vanishes within errors as much smaller as it is long.
        let barely = tolerance + longest.min(tolerance / (n - 1.0) + 2.0);
        let mut steps = if self.approximates {
            (tolerance as u32 - 1..=barely as u32 + 2).map(f64::from).collect()
        } else {
            let enough = n * (longest + 2.0 + 0.06 * n) + 24.0;
            let coarse = tolerance - 1.0;
            vec![enough.min(coarse), coarse, barely - 2.0, (barely + finest) / 2.0, finest]
        };
        steps.dedup();
        steps.into_iter().map(|bits| Bits(bits.min(finest) as u32)).collect()
    }

    /// Searches the numbers, and calls `heed` after each round.
    pub(crate) fn answer(
        &self,
        vectors: &[Vec<Complex>],
        heed: &dyn Fn(),
    ) -> Result<Finding, Error> {
        let n = vectors[0].len() as f64;
        let norm_below = |limit| size(limit).max(0.0) + n.log2() / 2.0;
        let longest = self.limit.as_ref().map_or(f64::INFINITY, norm_below);
        let otherwise = RefCell::new(Finding::Nothing);
        let accept = |relation: &[Integer]| match self.weigh(relation, vectors) {
            Some(Finding::Relation(_)) => true,
            Some(doubtful) if matches!(*otherwise.borrow(), Finding::Nothing) => {
                otherwise.replace(doubtful);
                false
            }
            _ => false,
        };
        for precision in self.precisions(n, longest) {
            let options = Options {
                accept: Some(&accept),
                progress: Some(&|_| heed()),
                ..Options::new(precision, ANY_ROI)
            };
            let solution = find_shared(&real_vectors(vectors, Some(precision)), &options, *CORES)?;
            if let Some(relation) = solution.relation {
                return Ok(Finding::Relation(relation));
            }
            if log2_size(&solution.norm_bound) > longest {
                break;
            }
        }
        Ok(otherwise.into_inner())
    }
}
