//! Retracing the released kernel on parts of a unit that the server draws in secret.
//!
//! The paths of a proof give away a node above every leaf, opened or not. A search of all the
//! tuples below such a node must give that node, with one of the instruction sets.

use std::ops::Range;

use ramanujan_protocol::{Claim, Node, Unit};
use ramanujan_relations::Isa;
use rand::Rng;
use rand::rngs::StdRng;
use rand::seq::SliceRandom;

use super::plan::Plan;
use super::tree::{Subtree, Tree};
use crate::marks::samples;
use crate::pslq::Pslq;
use crate::{CheckError, Error, Fault};

/// Leaves that are drawn from the whole unit, and not only from those opened. Each costs about
/// 0.5% of the unit. With two, whatever a host skips, it can expect to lose more than it saves.
const BLIND_DRAWS: usize = 2;

/// What a proof gives away.
pub(crate) struct Revealed {
    pub(super) opened: Vec<u64>,
    pub(super) nodes: Vec<Subtree>,
}

/// The relations that the replay came upon, and how many tuples it searched.
pub(super) fn replay(
    unit: &Unit,
    tree: &Tree,
    revealed: &Revealed,
    random: &mut StdRng,
) -> Result<(Vec<Claim>, u64), CheckError> {
    let tuple_seconds = crate::seconds(unit) / unit.tuples() as f64;
    let plan = Plan::new(tree, tuple_seconds);
    // The kernel groups tuples within a piece, so nothing less than a piece can be retraced.
    let above = |leaf: u64| {
        let is_whole = |node: &&Subtree| plan.is_whole_pieces(&node.leaves);
        let nodes =
            revealed.nodes.iter().filter(is_whole).filter(|node| node.leaves.contains(&leaf));
        nodes.min_by_key(|node| node.leaves.end - node.leaves.start)
    };
    let mut drawn: Vec<_> = revealed.opened.iter().filter_map(|&leaf| above(leaf)).collect();
    drawn.dedup();
    drawn.shuffle(random);
    drawn.truncate(samples(tuple_seconds * (plan.piece * tree.tuples_per_leaf()) as f64));
    for _ in 0..BLIND_DRAWS {
        let node = above(random.random_range(0..tree.leaves()));
        drawn.extend(node.filter(|node| !drawn.contains(node)));
    }

    let mut kernels = Kernels { unit, tree, plan, ready: Vec::new() };
    let (mut relations, mut searched) = (Vec::new(), 0);
    for node in drawn {
        let positions = tree.positions(&node.leaves);
        relations.extend(kernels.retrace(node)?.ok_or(Fault::Witness(positions.start))?);
        searched += positions.end - positions.start;
    }
    Ok((relations, searched))
}

/// The searches of one unit with each instruction set, the one that last matched first.
struct Kernels<'a> {
    unit: &'a Unit,
    tree: &'a Tree,
    plan: Plan,
    ready: Vec<Pslq>,
}

impl Kernels<'_> {
    /// The relations below a node, if the released kernel gives that node.
    fn retrace(&mut self, node: &Subtree) -> Result<Option<Vec<Claim>>, Error> {
        let gives_node = |row: Vec<Node>| self.tree.crown(row).root() == node.hash;
        let (mut rows, mut relations) = (Vec::new(), Vec::new());
        for (at, name) in Isa::NAMES.into_iter().enumerate() {
            if at == self.ready.len() {
                self.ready.push(Pslq::with_kernel(self.unit, Some(name))?);
            }
            relations.clear();
            let hash = |piece: Range<u64>| {
                let mut witnesses = Vec::new();
                let found =
                    self.ready[at].search(self.tree.positions(&piece), Some(&mut witnesses));
                relations.extend(found.claims);
                self.tree.hash(piece.start, &witnesses)
            };
            let row: Vec<_> = self.plan.pieces(node.leaves.clone()).map(hash).collect();
            if gives_node(row.clone()) {
                self.ready.swap(0, at);
                return Ok(Some(relations));
            }
            rows.push(row);
        }
        // A host may have gone on from a checkpoint on another processor.
        let pairs = rows.iter().flat_map(|first| rows.iter().map(move |then| (first, then)));
        let mut joins = pairs.flat_map(|(first, then)| {
            (1..first.len()).map(|at| [&first[..at], &then[at..]].concat())
        });
        let is_short = rows[0].len() <= MOST_JOINED;
        Ok((is_short && joins.any(gives_node)).then_some(relations))
    }
}

/// Bounds the hashing for a node that two processors may have shared. A unit with longer nodes
/// keeps no witnesses in its checkpoints, and is searched again in whole on a new processor.
const MOST_JOINED: usize = 256;
