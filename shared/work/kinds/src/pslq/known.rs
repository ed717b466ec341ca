//! The known edges that let a unit skip tuples. One that is left out only costs a repeated claim.

use std::collections::{BTreeMap, HashMap};

use ramanujan_protocol::limits;

use super::layout::Layout;
use crate::{Failure, Library};

/// The most indexes in all of a unit's edges and classes. Each takes three bytes at most.
pub(crate) const INDEXES: usize = 60_000;

/// Sets of indexes into a unit's values.
#[derive(Default)]
pub(crate) struct Skipped {
    pub(crate) edges: Vec<Vec<u32>>,
    pub(crate) classes: Vec<Vec<u32>>,
}

impl Skipped {
    /// What the hypergraph now knows about a unit's constants.
    pub(crate) fn among(
        library: &mut dyn Library,
        layout: &Layout,
        constants: &[u32],
    ) -> Result<Self, Failure> {
        let (mut known, size, shape) = (Self::default(), layout.size, layout.criteria.shape);
        let mut index: HashMap<u32, u32> = constants.iter().copied().zip(0..).collect();
        let mut classes: BTreeMap<u32, Vec<u32>> = BTreeMap::new();
        for (member, representative) in library.classes(constants)? {
            if layout.stands_in(representative, member) {
                known.edges.extend(index.remove(&member).map(|member| vec![member]));
            } else {
                classes.entry(representative).or_default().extend(index.get(&member));
            }
        }

        let mut indexes = INDEXES.saturating_sub(known.edges.len());
        let left: Vec<_> = constants.iter().copied().filter(|id| index.contains_key(id)).collect();
        let mut edges = library.edges(&left, shape)?;
        edges.retain(|edge| edge.len() <= size as usize);
        edges.sort_by_key(Vec::len);
        for edge in edges {
            let Some(rest) = indexes.checked_sub(edge.len()) else { break };
            indexes = rest;
            known
                .edges
                .extend(edge.iter().map(|id| index.get(id).copied()).collect::<Option<Vec<_>>>());
        }

        // The relation between two members of a class has their product in it.
        if size >= 2 && shape.degree >= 2 {
            // Values that cannot be searched become edges later, and need room too.
            let mut pairs = limits::KNOWN_EDGES.saturating_sub(known.edges.len() + constants.len());
            for class in classes.into_values().filter(|class| class.len() >= 2) {
                let own = class.len() * (class.len() - 1) / 2;
                if own <= pairs && class.len() <= indexes {
                    pairs -= own;
                    indexes -= class.len();
                    known.classes.push(class);
                }
            }
        }
        Ok(known)
    }
}
