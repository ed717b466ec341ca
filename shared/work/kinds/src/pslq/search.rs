//! A unit made ready for searching, with its tuples addressed by position.

use std::ops::Range;

use ramanujan_numbers::Bits;
use ramanujan_protocol::{self as protocol, Claim, Message, Unit};
use ramanujan_relations::{
    Algorithm, Criteria, Factor, Isa, Relation, Searcher, Shape, Space, tuple_seconds,
};

use super::convert::{polynomial, to_ball, to_claim};
use crate::{Error, Fault, Harvest};

/// A claim's RoI on the unit's own values may fall this far short of the cutoff, since kernels may
/// measure it a few bits apart. Any further, and no search could have reported it.
const ROI_MARGIN: f64 = 0.8;

/// The kernels that reduce long vectors in blocks, for each of [`Isa::NAMES`].
pub(crate) const BLOCK_KERNELS: [&str; 4] =
    ["avx2 blocks", "avx512 blocks", "neon blocks", "portable blocks"];

pub(super) fn block_kernel(isa: Isa) -> Option<&'static str> {
    BLOCK_KERNELS.into_iter().find(|name| name.strip_suffix(" blocks") == Some(isa.name()))
}

/// What a unit looks for.
pub fn criteria(unit: &Unit) -> Criteria {
    Criteria {
        shape: Shape { degree: unit.degree, order: unit.order },
        precision: Bits(unit.precision),
        min_roi: unit.min_roi,
    }
}

/// The time that the cost model gives one core for a unit.
pub fn seconds(unit: &Unit) -> f64 {
    tuple_cost(criteria(unit), unit.size) * unit.tuples() as f64
}

pub(super) fn tuple_cost(criteria: Criteria, size: u32) -> f64 {
    tuple_seconds(criteria.shape.monomial_count(size as usize), criteria.precision)
}

struct Block {
    space: Space,
    /// The number in its space of the block's first tuple.
    first: u64,
    positions: Range<u64>,
}

impl Block {
    fn number(&self, position: u64) -> u64 {
        self.first + (position - self.positions.start)
    }
}

pub(crate) struct Pslq {
    pub(super) searcher: Searcher,
    pub(super) kernel: &'static str,
    criteria: Criteria,
    blocks: Vec<Block>,
    pub(crate) tuples: u64,
    pub(crate) tuple_seconds: f64,
}

impl Pslq {
    pub(crate) fn new(unit: &Unit) -> Result<Self, Error> {
        Self::with_kernel(unit, None)
    }

    pub(crate) fn with_kernel(unit: &Unit, kernel: Option<&str>) -> Result<Self, Error> {
        unit.check()?;
        let name = kernel.unwrap_or(Isa::best().name());
        let (algorithm, set) = name
            .strip_suffix(" blocks")
            .map_or((Algorithm::Pslq, name), |set| (Algorithm::Auto, set));
        let isa = Isa::named(set).ok_or(Error::Unrepeatable)?;
        let kernel = block_kernel(isa).filter(|own| *own == name).unwrap_or(isa.name());
        let (mut blocks, mut tuples) = (Vec::new(), 0);
        for block in &unit.blocks {
            let factors = block.factors.iter();
            let factors = factors.map(|f| Factor { values: f.values.clone(), choose: f.choose });
            let space = Space::new(factors.collect())?;
            if block.tuples.end > space.len() {
                return Err(Error::Block);
            }
            let positions = tuples..tuples + (block.tuples.end - block.tuples.start);
            tuples = positions.end;
            blocks.push(Block { space, first: block.tuples.start, positions });
        }
        let mut known = unit.known.clone();
        for class in &unit.classes {
            for (at, &member) in class.iter().enumerate() {
                known.extend(class[..at].iter().map(|&other| vec![other, member]));
            }
        }
        let values = unit.values.iter().map(to_ball).collect();
        let searcher = Searcher::new(values, unit.size as usize, criteria(unit), &known)?;
        let searcher = searcher.with_kernel(algorithm, isa);
        let tuple_seconds = tuple_cost(criteria(unit), unit.size);
        Ok(Self { searcher, kernel, criteria: criteria(unit), blocks, tuples, tuple_seconds })
    }

    /// The relation that a claim states, if a search of its tuple could have found it: it vanishes
    /// within the errors of the unit's values, and is cheap enough.
    pub(crate) fn relation(&self, claim: &Claim) -> Result<Relation, Fault> {
        let (tuple, at) = (self.tuple(claim.position), claim.position);
        let Shape { degree, order } = self.criteria.shape;
        let fits = |exponents: &[u32]| {
            exponents.iter().all(|&e| e <= order) && exponents.iter().sum::<u32>() <= degree
        };
        let inside = !self.searcher.skips(&tuple)
            && claim.members.iter().all(|member| tuple.contains(member))
            && claim.terms.iter().all(|term| fits(&term.exponents));
        let polynomial = polynomial(claim).ok().filter(|_| inside).ok_or(Fault::StrayClaim(at))?;
        let evidence = polynomial.judge(&self.searcher.members(&claim.members));
        if !evidence.is_significant(ROI_MARGIN * self.criteria.min_roi) {
            let why = format!("the one at position {at} does not hold on the unit's own values");
            return Err(Fault::Malformed(protocol::Error::Malformed { what: "claim", why }));
        }
        let members = claim.members.iter().map(|&member| member as usize).collect();
        Ok(Relation { members, polynomial, evidence })
    }

    pub(crate) fn witness_len(&self) -> usize {
        self.searcher.witness_len()
    }

    fn blocks_from(&self, position: u64) -> &[Block] {
        &self.blocks[self.blocks.partition_point(|block| block.positions.end <= position)..]
    }

    /// The tuple at a position, which must be in the unit.
    pub(crate) fn tuple(&self, position: u64) -> Vec<u32> {
        let block = &self.blocks_from(position)[0];
        block.space.tuple(block.number(position))
    }

    pub(crate) fn is_witness(&self, position: u64, bytes: &[u8]) -> bool {
        self.searcher.check_witness(&self.tuple(position), bytes)
    }

    /// Searches these tuples, and appends their witnesses if any are wanted.
    pub(crate) fn search(
        &self,
        positions: Range<u64>,
        mut witnesses: Option<&mut Vec<u8>>,
    ) -> Harvest {
        let mut all = Harvest::default();
        let blocks = self.blocks_from(positions.start).iter();
        for block in blocks.take_while(|block| block.positions.start < positions.end) {
            let start = block.number(positions.start.max(block.positions.start));
            let end = block.number(positions.end.min(block.positions.end));
            let (report, trace) =
                self.searcher.trace(&block.space, start..end, witnesses.as_deref_mut());
            let claim = |(number, found): &(u64, Relation)| {
                let position = block.positions.start + (number - block.first);
                to_claim(position, &found.members, &found.polynomial)
            };
            let claims = report.relations.iter().map(claim).collect();
            all.add(Harvest { trace, claims, gave_up: report.gave_up, skipped: report.skipped });
        }
        all
    }
}
