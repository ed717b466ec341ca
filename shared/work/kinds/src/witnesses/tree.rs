//! The Merkle tree over a unit's witnesses, and the choice of the leaves to open.
//!
//! The tree is BLAKE3's own, keyed with the unit's digest, over the leaves laid end to end. So a
//! run of leaves is hashed in one vectorised call, and one leaf can still be opened by itself.
//! Each level pairs neighbours, and an odd last node moves up unchanged.

use std::ops::Range;

use blake3::hazmat::{HasherExt, Mode, merge_subtrees_non_root};
use blake3::{CHUNK_LEN, Hasher};
use ramanujan_protocol::{Claim, Node, Opening, UnitDigest, limits};

/// The shape of one unit's tree. Both sides derive it from the unit alone.
#[derive(Debug, Clone)]
pub(crate) struct Tree {
    key: [u8; 32],
    tuples: u64,
    witness_len: usize,
    /// The smallest subtree of BLAKE3 that holds a witness. What is left over is zeros.
    leaf_len: usize,
}

impl Tree {
    pub(crate) fn new(digest: UnitDigest, tuples: u64, witness_len: usize) -> Self {
        let leaf_len = witness_len.next_power_of_two().max(CHUNK_LEN);
        Self { key: digest.0, tuples, witness_len, leaf_len }
    }

    pub(crate) fn tuples_per_leaf(&self) -> u64 {
        (self.leaf_len / self.witness_len) as u64
    }

    pub(crate) fn leaves(&self) -> u64 {
        self.tuples.div_ceil(self.tuples_per_leaf())
    }

    /// The positions of the tuples in these leaves.
    pub(crate) fn positions(&self, leaves: &Range<u64>) -> Range<u64> {
        let first = |leaf: u64| (leaf * self.tuples_per_leaf()).min(self.tuples);
        first(leaves.start)..first(leaves.end)
    }

    /// The size of the witnesses in these leaves, without padding.
    pub(crate) fn bytes(&self, leaves: &Range<u64>) -> u64 {
        let positions = self.positions(leaves);
        (positions.end - positions.start) * self.witness_len as u64
    }

    /// The part of `witnesses`, which start at leaf `first`, that belongs to `leaves`.
    pub(crate) fn slice<'a>(
        &self,
        witnesses: &'a [u8],
        first: u64,
        leaves: &Range<u64>,
    ) -> &'a [u8] {
        let start = self.bytes(&(first..leaves.start)) as usize;
        &witnesses[start..start + self.bytes(leaves) as usize]
    }

    /// The node above the leaves that start at `first`, which must be a whole subtree.
    pub(crate) fn hash(&self, first: u64, witnesses: &[u8]) -> Node {
        let mut hasher = Hasher::new_keyed(&self.key);
        hasher.set_input_offset(first * self.leaf_len as u64);
        let filled = self.tuples_per_leaf() as usize * self.witness_len;
        if filled == self.leaf_len && witnesses.len().is_multiple_of(filled) {
            hasher.update(witnesses);
        } else {
            let mut padded = Vec::with_capacity(witnesses.len().div_ceil(filled) * self.leaf_len);
            for leaf in witnesses.chunks(filled) {
                padded.extend_from_slice(leaf);
                padded.resize(padded.len() + self.leaf_len - leaf.len(), 0);
            }
            hasher.update(&padded);
        }
        Node(hasher.finalize_non_root())
    }

    /// Opens `leaf` as far as the top of the subtree `leaves`, whose witnesses are given.
    pub(crate) fn open(&self, leaves: &Range<u64>, witnesses: &[u8], leaf: u64) -> Opening {
        let mut path = Vec::new();
        let mut width = 1;
        while width < leaves.end - leaves.start {
            let start = ((leaf / width) ^ 1) * width;
            if start < leaves.end {
                let sibling = start..(start + width).min(leaves.end);
                path.push(self.hash(start, self.slice(witnesses, leaves.start, &sibling)));
            }
            width *= 2;
        }
        let witnesses = self.slice(witnesses, leaves.start, &(leaf..leaf + 1)).to_vec();
        Opening { witnesses, path }
    }

    fn merge(&self, left: &Node, right: &Node) -> Node {
        Node(merge_subtrees_non_root(&left.0, &right.0, Mode::KeyedHash(&self.key)))
    }

    /// Builds the levels above a row of nodes, which must not be empty.
    pub(crate) fn crown(&self, row: Vec<Node>) -> Crown {
        let mut levels = vec![row];
        while let Some(row) = levels.last().filter(|row| row.len() > 1) {
            let parent = |pair: &[Node]| match pair {
                [left, right] => self.merge(left, right),
                _ => pair[0],
            };
            levels.push(row.chunks(2).map(parent).collect());
        }
        Crown(levels)
    }

    /// The node above a row of nodes, and openings continued up to it. Each comes with the index of
    /// the node that it has reached.
    pub(crate) fn join(
        &self,
        row: Vec<Node>,
        openings: Vec<(usize, Opening)>,
    ) -> (Node, Vec<Opening>) {
        let crown = self.crown(row);
        let extend = |(index, mut opening): (usize, Opening)| {
            opening.path.extend(crown.path(index));
            opening
        };
        (crown.root(), openings.into_iter().map(extend).collect())
    }

    /// Every node that an opening of `leaf` holds or leads to, with the root last. None if it has
    /// the wrong lengths.
    pub(crate) fn climb(&self, leaf: u64, opening: &Opening) -> Option<Vec<Subtree>> {
        if opening.witnesses.len() as u64 != self.bytes(&(leaf..leaf + 1)) {
            return None;
        }
        let subtree = |index: u64, width: u64, hash| Subtree {
            leaves: index * width..((index + 1) * width).min(self.leaves()),
            hash,
        };
        let mut node = self.hash(leaf, &opening.witnesses);
        let (mut path, mut nodes) = (opening.path.iter(), vec![subtree(leaf, 1, node)]);
        let (mut index, mut width) = (leaf, 1);
        while width < self.leaves() {
            if (index ^ 1) * width < self.leaves() {
                let sibling = path.next()?;
                nodes.push(subtree(index ^ 1, width, *sibling));
                let (left, right) =
                    if index % 2 == 0 { (&node, sibling) } else { (sibling, &node) };
                node = self.merge(left, right);
            }
            (index, width) = (index / 2, 2 * width);
            nodes.push(subtree(index, width, node));
        }
        path.next().is_none().then_some(nodes)
    }

    /// The leaves to open, in ascending order.
    pub(crate) fn challenge(&self, root: &Node, claims: &[Claim], cut: Option<u64>) -> Vec<u64> {
        let mut text = [self.key, root.0].concat();
        let mut put = |number: u64| text.extend(number.to_le_bytes());
        put(cut.unwrap_or(u64::MAX));
        for claim in claims {
            put(claim.position);
            put(claim.members.len() as u64);
            claim.members.iter().for_each(|&member| put(member.into()));
            put(claim.terms.len() as u64);
            for term in &claim.terms {
                term.exponents.iter().for_each(|&exponent| put(exponent.into()));
                put(term.coefficient.0.len() as u64);
                term.coefficient.0.iter().for_each(|&byte| put(byte.into()));
            }
        }
        let mut stream =
            Hasher::new_derive_key("Ramanujan@home proof of search 1").update(&text).finalize_xof();
        let mut draw = || {
            let mut bytes = [0; 16];
            stream.fill(&mut bytes);
            u128::from_le_bytes(bytes)
        };
        let mut drawn = Vec::new();
        while (drawn.len() as u64) < self.leaves().min(limits::OPENINGS as u64) {
            let leaf = (draw() % u128::from(self.leaves())) as u64;
            if !drawn.contains(&leaf) {
                drawn.push(leaf);
            }
        }
        drawn.sort_unstable();
        drawn
    }
}

/// The levels of a tree from some row up to its root.
#[derive(Debug)]
pub(crate) struct Crown(Vec<Vec<Node>>);

impl Crown {
    pub(crate) fn root(&self) -> Node {
        self.0[self.0.len() - 1][0]
    }

    /// The siblings on the way up from a node of the lowest row.
    pub(crate) fn path(&self, index: usize) -> impl Iterator<Item = Node> {
        let rows = self.0.iter().enumerate();
        rows.filter_map(move |(level, row)| row.get((index >> level) ^ 1).copied())
    }
}

/// A node, and the leaves below it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Subtree {
    pub(crate) leaves: Range<u64>,
    pub(crate) hash: Node,
}
