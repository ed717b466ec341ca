//! One search: a product of groups of values, and the polynomials that it turns up.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use ramanujan_numbers::Bits;
use ramanujan_relations::{Algorithm, Criteria, Isa, Searcher, Shape, Space, tuple_seconds};

use crate::Error;
use crate::chance::{self, MIN_ROI};
use crate::hit::{End, Hit};
use crate::long::Fit;
use crate::operand::{Operand, Product};
use crate::table::{Group, Table};

pub(crate) const LINEAR: Shape = Shape { degree: 1, order: 1 };
/// The clock is read about this often.
const SLICE: Duration = Duration::from_millis(2);
/// A search is narrow if it has one tuple, or no more monomials in all than the one for Moebius
/// transforms of the named constants.
const MAX_NARROW_MONOMIALS: f64 = 400.0;
/// With this much precision a narrow search may hit, so it runs even if it is sure of nothing.
const BITS_A_MONOMIAL_AT_LEAST: u64 = 4;
/// Scaling makes a relation dearer. Below this cutoff, chance fits would swamp a search.
const MIN_ROI_WHEN_SCALED: f64 = 1.6;
/// A longer search runs only if the asker has said how long to wait.
const MAX_UNASKED_SECONDS: f64 = 10.0;

#[derive(Debug, Clone)]
pub(crate) struct Attempt {
    /// What it looks for, or nothing if that is too minor to mention.
    pub(crate) what: String,
    pub(crate) groups: Vec<Group>,
    pub(crate) shape: Shape,
    /// The precision to search at, if the inputs have as much.
    pub(crate) bits: Bits,
}

impl Attempt {
    fn size(&self) -> usize {
        self.groups.iter().map(|group| group.choose as usize).sum()
    }

    pub(crate) fn monomials(&self) -> u64 {
        self.shape.monomial_count(self.size())
    }

    pub(crate) fn operands(&self) -> BTreeSet<usize> {
        let products = self.groups.iter().flat_map(|group| &group.values);
        products.flat_map(Product::operands).collect()
    }

    /// How many tuples it has, at most.
    fn tuples(&self) -> f64 {
        let subsets =
            |group: &Group| chance::log2_choose(group.values.len() as u64, group.choose.into());
        self.groups.iter().map(subsets).sum::<f64>().exp2()
    }

    /// Runs on the values that the operands have now. The hits come simplest first.
    pub(crate) fn run(
        &self,
        operands: &[Operand],
        deadline: Option<Instant>,
    ) -> Result<(End, Vec<Hit>), Error> {
        let inputs = self.operands().into_iter().map(|o| &operands[o]).filter(|o| o.is_input());
        let precision = inputs.map(|input| input.value.accuracy()).fold(self.bits, Bits::min);
        let criteria = Criteria { shape: self.shape, precision, min_roi: MIN_ROI };
        if matches!(criteria.check(self.size()), Err(ramanujan_relations::Error::Size(_)))
            && self.shape == LINEAR
        {
            let members =
                self.operands().into_iter().map(Product::of).chain([Product(Vec::new())]).collect();
            return Fit { members, min_roi: MIN_ROI, threads: 1 }
                .run(operands, precision, deadline);
        }
        if let Some(end) = self.obstacle(&criteria, deadline.is_some()) {
            return Ok((end, Vec::new()));
        }
        let (size, monomials) = (self.size(), self.monomials());
        let table = Table::new(&self.groups, operands, precision, self.leeway());
        let scaling = table.scaling_bits() * self.shape.order;
        let min_roi = if scaling > 0 { MIN_ROI_WHEN_SCALED } else { MIN_ROI };
        let space = Space::new(table.factors.clone())?;
        let searcher =
            Searcher::new(table.values.clone(), size, Criteria { min_roi, ..criteria }, &[])?
                .with_kernel(Algorithm::Auto, Isa::best());

        // A relation is found if its norm is within reach, and kept if its RoI reaches the cutoff.
        let affordable = |roi| (f64::from(precision.0) / roi / monomials as f64) as u32;
        let found = criteria.reach(size).0.min(affordable(min_roi)).saturating_sub(scaling);
        let mut end = End::Done(Bits(found.min(affordable(MIN_ROI)).saturating_sub(2)));
        let tuple_time = Duration::from_secs_f64(tuple_seconds(monomials, precision));
        let slice = (SLICE.div_duration_f64(tuple_time) as u64).clamp(1, 512);
        let (mut hits, mut seen) = (Vec::new(), BTreeSet::new());
        for start in (0..space.len()).step_by(slice as usize) {
            if deadline.is_some_and(|deadline| Instant::now() + tuple_time > deadline) {
                end = End::OutOfTime;
                break;
            }
            let report = searcher.search(&space, start..start + slice, None);
            if report.gave_up > 0 {
                end = End::Done(Bits(0));
            }
            for (_, relation) in report.relations {
                let Some((members, polynomial)) = table.multiplied_out(&relation) else { continue };
                if members.iter().any(|&m| operands[m].is_input())
                    && (scaling == 0
                        || polynomial.cost() as f64 * MIN_ROI <= f64::from(precision.0))
                    && seen.insert((members.clone(), polynomial.clone()))
                {
                    let rivals =
                        chance::rivals(&polynomial, monomials, table.tries(&relation, operands));
                    hits.push(Hit::new(members, polynomial, rivals, precision));
                }
            }
        }
        hits.sort_by(|a, b| a.rivals.total_cmp(&b.rivals));
        Ok((end, hits))
    }

    fn is_broad(&self) -> bool {
        self.tuples() > 1.5 && self.tuples() * self.monomials() as f64 > MAX_NARROW_MONOMIALS
    }

    /// The power of two beyond which an input is scaled. Each is about where the kernel leaves its
    /// fast path, unless the search is small enough for that not to matter.
    fn leeway(&self) -> u32 {
        match self.monomials() {
            _ if self.is_broad() => 6,
            6.. => 16,
            _ => u32::MAX,
        }
    }

    /// Why the search is not worth starting.
    fn obstacle(&self, criteria: &Criteria, has_deadline: bool) -> Option<End> {
        let (size, monomials) = (self.size(), self.monomials());
        match criteria.check(size) {
            Ok(()) => {}
            Err(ramanujan_relations::Error::Precision(_)) => return Some(End::TooFewDigits),
            Err(_) => return Some(End::TooLarge),
        }
        let may_hit = !self.is_broad()
            && u64::from(criteria.precision.0) >= monomials * BITS_A_MONOMIAL_AT_LEAST;
        if !(may_hit || criteria.is_enough(size)) {
            return Some(End::TooFewDigits);
        }
        let seconds = self.tuples() * tuple_seconds(monomials, criteria.precision);
        (seconds > MAX_UNASKED_SECONDS && self.is_broad() && !has_deadline)
            .then_some(End::TooSlow(seconds))
    }
}
