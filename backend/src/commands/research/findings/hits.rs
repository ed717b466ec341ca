//! The constants that the sieve and the surveys have brought into the library.

use std::collections::{HashMap, HashSet};

use ramanujan_protocol::printable;
use ramanujan_store::{ConstantId, Reader, ValuedHit};

pub(super) struct Hits {
    /// One hit of the sieve for each constant, the highest delta first.
    pub(super) sieved: Vec<ValuedHit>,
    places: HashMap<ConstantId, usize>,
    /// The limits that only surveys have met.
    pub(super) surveyed: HashSet<ConstantId>,
}

impl Hits {
    pub(super) async fn read(reader: &mut Reader) -> anyhow::Result<Self> {
        let (sieved, places, surveyed) = Default::default();
        let mut hits = Self { sieved, places, surveyed };
        for hit in reader.valued_hits().await? {
            if hit.convergence.is_none() {
                hits.surveyed.insert(hit.constant);
            } else if *hits.places.entry(hit.constant).or_insert(hits.sieved.len())
                == hits.sieved.len()
            {
                hits.sieved.push(hit);
            }
        }
        Ok(hits)
    }

    /// The place in [`Self::sieved`] of the best hit among some constants.
    pub(super) fn best_of(&self, constants: &[ConstantId]) -> Option<usize> {
        constants.iter().filter_map(|id| self.places.get(id)).min().copied()
    }

    /// The best hit of each class in which none of these constants is a hit or the representative.
    pub(super) fn open(&self, closed: &HashSet<ConstantId>) -> Vec<&ValuedHit> {
        let is_closed = |hit: &&ValuedHit| {
            closed.contains(&hit.constant) || closed.contains(&hit.representative)
        };
        let mut passed: HashSet<_> =
            self.sieved.iter().filter(is_closed).map(|hit| hit.representative).collect();
        self.sieved.iter().filter(|hit| passed.insert(hit.representative)).collect()
    }
}

/// The text of `open-hits.tsv`.
pub(super) fn file(open: &[&ValuedHit]) -> String {
    let line = |hit: &&ValuedHit| {
        let [fraction, convergence] =
            [&hit.fraction[..], hit.convergence.as_deref().unwrap_or_default()]
                .map(|text| printable(text, usize::MAX));
        let delta = hit.delta.map(|delta| format!("{delta:.3}")).unwrap_or_default();
        format!("{fraction}\t{convergence}\t{delta}\n")
    };
    std::iter::once("fraction\tconvergence\tdelta\n".into()).chain(open.iter().map(line)).collect()
}
