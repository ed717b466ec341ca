//! The book-keeping of a unit under way: which segments are done, and what is to do next.
//!
//! First every segment is searched. Then the root is known, and with it the leaves to open, whose
//! segments are visited again. A second visit that gives another hash never reaches the proof.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use ramanujan_protocol::{Node, Opening, Proof};

use super::plan::Plan;
use super::tree::{Crown, Tree};
use crate::Error;
use crate::claims::Claims;

/// How often this very process may fail to repeat its own arithmetic before it gives up.
const MAX_LAPSES: u32 = 3;

/// What is remembered of a segment, so that less of it has to be searched again.
#[derive(Debug, Clone, Default)]
pub(crate) enum Kept {
    #[default]
    Nothing,
    /// The hash of each stretch.
    Hashes(Box<[Node]>),
    Witnesses(Arc<[u8]>),
}

/// A searched segment.
#[derive(Debug, Clone)]
pub(crate) struct Segment {
    pub(crate) hash: Node,
    pub(crate) gave_up: u64,
    pub(crate) kept: Kept,
    /// It comes from a checkpoint, and so perhaps from another build or processor.
    pub(crate) restored: bool,
}

/// A segment to search, or to open at some leaves.
#[derive(Debug)]
pub(crate) struct Task {
    pub(crate) segment: usize,
    pub(crate) open: Vec<u64>,
    pub(crate) kept: Kept,
}

/// What a task gave.
#[derive(Debug)]
pub(crate) struct Visit {
    pub(crate) segment: Segment,
    pub(crate) claims: Claims,
    /// One for each leaf of the task, with its path as far as the segment's hash.
    pub(crate) openings: Vec<Opening>,
}

/// A commitment that is being opened.
#[derive(Debug)]
struct Proving {
    crown: Crown,
    openings: BTreeMap<u64, Opening>,
    /// Whether a segment gave another hash than before: a restored one, and one of this run.
    foreign: bool,
    lapsed: bool,
}

#[derive(Debug)]
pub(crate) struct Ledger {
    pub(crate) segments: Vec<Option<Segment>>,
    pub(crate) claims: Claims,
    todo: VecDeque<usize>,
    to_open: Vec<Task>,
    running: usize,
    proving: Option<Proving>,
    lapses: u32,
}

impl Ledger {
    pub(crate) fn new(segments: Vec<Option<Segment>>, claims: Claims) -> Self {
        let todo = (0..segments.len()).filter(|&i| segments[i].is_none()).collect();
        Self { segments, claims, todo, to_open: Vec::new(), running: 0, proving: None, lapses: 0 }
    }

    /// The next task, unless all that is left is in other hands.
    pub(crate) fn take(&mut self, tree: &Tree, plan: &Plan) -> Option<Task> {
        if self.todo.is_empty() && self.running == 0 && self.proving.is_none() {
            self.commit(tree, plan);
        }
        let search = |segment| Task { segment, open: Vec::new(), kept: Kept::Nothing };
        let task = self.todo.pop_front().map(search).or_else(|| self.to_open.pop())?;
        self.running += 1;
        Some(task)
    }

    fn commit(&mut self, tree: &Tree, plan: &Plan) {
        let crown = tree.crown(self.segments.iter().flatten().map(|done| done.hash).collect());
        let (claims, cut) = self.claims.list();
        let leaves = tree.challenge(&crown.root(), &claims, cut);
        for open in leaves.chunk_by(|&a, &b| plan.segment_of(a) == plan.segment_of(b)) {
            let segment = plan.segment_of(open[0]);
            let kept = self.segments[segment].as_ref().map(|done| done.kept.clone());
            let (open, kept) = (open.to_vec(), kept.unwrap_or_default());
            self.to_open.push(Task { segment, open, kept });
        }
        let openings = BTreeMap::new();
        self.proving = Some(Proving { crown, openings, foreign: false, lapsed: false });
    }

    /// Takes back a task that was interrupted.
    pub(crate) fn put_back(&mut self, task: Task) {
        self.running -= 1;
        if task.open.is_empty() {
            self.todo.push_front(task.segment);
        } else {
            self.to_open.push(task);
        }
    }

    /// Records a finished task. The last one yields the proof.
    pub(crate) fn record(&mut self, task: Task, visit: Visit) -> Result<Option<Proof>, Error> {
        self.running -= 1;
        let slot = &mut self.segments[task.segment];
        let (Some(proving), Some(before)) = (&mut self.proving, &slot) else {
            *slot = Some(visit.segment);
            self.claims.merge(visit.claims);
            return Ok(None);
        };
        if before.hash == visit.segment.hash {
            for (leaf, mut opening) in task.open.into_iter().zip(visit.openings) {
                opening.path.extend(proving.crown.path(task.segment));
                proving.openings.insert(leaf, opening);
            }
        } else {
            proving.foreign |= before.restored;
            proving.lapsed |= !before.restored;
            *slot = None;
        }
        if self.running > 0 || !self.to_open.is_empty() {
            return Ok(None);
        }
        if !proving.foreign && !proving.lapsed {
            let openings = std::mem::take(&mut proving.openings).into_values().collect();
            return Ok(Some(Proof { root: proving.crown.root(), openings }));
        }

        // Mending only the segments that were caught would draw other leaves, and catch others.
        let foreign = proving.foreign;
        self.lapses += u32::from(proving.lapsed);
        if self.lapses >= MAX_LAPSES {
            return Err(Error::Unrepeatable);
        }
        for (index, slot) in self.segments.iter_mut().enumerate() {
            slot.take_if(|done| foreign && done.restored);
            if slot.is_none() {
                self.todo.push_back(index);
            }
        }
        self.proving = None;
        Ok(None)
    }
}
