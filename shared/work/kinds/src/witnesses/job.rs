//! A unit under way, with the first proof.

use std::ops::Range;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ramanujan_protocol::{Node, Opening, Unit, UnitDigest, UnitId, UnitResult};

use super::checkpoint::Checkpoint;
use super::ledger::{Kept, Ledger, Segment, Task, Visit};
use super::plan::Plan;
use super::tree::Tree;
use crate::checkpoint::{seal, unseal};
use crate::claims::Claims;
use crate::pslq::Pslq;
use crate::{CheckpointError, Error, Progress, Step};

pub(crate) struct WitnessedJob {
    id: UnitId,
    digest: UnitDigest,
    search: Pslq,
    tree: Tree,
    plan: Plan,
    ledger: Mutex<Ledger>,
}

/// What the searches of one visit gave.
#[derive(Default)]
struct Gathered {
    /// Those of the last piece, or of all if the plan keeps them.
    witnesses: Vec<u8>,
    claims: Claims,
    gave_up: u64,
}

impl WitnessedJob {
    pub(crate) fn with_plan(unit: &Unit, adjust: impl Fn(Plan) -> Plan) -> Result<Self, Error> {
        let search = Pslq::new(unit)?;
        let digest = unit.digest();
        let tree = Tree::new(digest, unit.tuples(), search.witness_len());
        let plan = adjust(Plan::new(&tree, search.tuple_seconds));
        let ledger = Mutex::new(Ledger::new(vec![None; plan.segments()], Claims::default()));
        Ok(Self { id: unit.id, digest, search, tree, plan, ledger })
    }

    /// Another processor may have written the checkpoint, and may find other witnesses. If the proof
    /// runs into that, the restored part is searched again; it never makes a proof wrong.
    pub(crate) fn resume(&mut self, checkpoint: &[u8]) -> Result<(), CheckpointError> {
        let checkpoint: Checkpoint = unseal(checkpoint)?;
        let (ledger, plan) = checkpoint.restore(self.digest, &self.tree, self.plan)?;
        (self.ledger, self.plan) = (Mutex::new(ledger), plan);
        Ok(())
    }

    pub(crate) fn checkpoint(&self) -> Vec<u8> {
        let checkpoint = Checkpoint::of(&self.ledger(), self.digest, self.plan);
        seal(&checkpoint)
    }

    /// How far the search is. The proof follows it and takes under 2% as long.
    pub(crate) fn progress(&self) -> Progress {
        let ledger = self.ledger();
        let done = ledger.segments.iter().enumerate().filter(|(_, slot)| slot.is_some());
        Progress {
            done: done.map(|(segment, _)| self.tuples_in(segment)).sum(),
            tuples: self.search.tuples,
            claims: ledger.claims.len(),
        }
    }

    pub(crate) fn step(&self, go: &mut dyn FnMut() -> bool) -> Result<Step, Error> {
        let Some(task) = self.ledger().take(&self.tree, &self.plan) else {
            return Ok(Step::Idle);
        };
        let Some(visit) = self.visit(&task, go) else {
            self.ledger().put_back(task);
            return Ok(Step::Worked(0));
        };
        let searched = if task.open.is_empty() { self.tuples_in(task.segment) } else { 0 };
        let mut ledger = self.ledger();
        let Some(proof) = ledger.record(task, visit)? else {
            return Ok(Step::Worked(searched));
        };
        let (claims, unclaimed_from) = ledger.claims.list();
        let gave_up = ledger.segments.iter().flatten().map(|done| done.gave_up).sum();
        let (unit, digest) = (self.id, self.digest);
        let result = UnitResult { unit, digest, claims, unclaimed_from, gave_up, proof };
        Ok(Step::Finished(result.into()))
    }

    fn visit(&self, task: &Task, go: &mut dyn FnMut() -> bool) -> Option<Visit> {
        let (mut hashes, mut openings, mut harvest) = (Vec::new(), Vec::new(), Gathered::default());
        for (index, leaves) in self.plan.stretches(task.segment).enumerate() {
            let is_opened = task.open.iter().any(|leaf| leaves.contains(leaf));
            hashes.push(match &task.kept {
                Kept::Hashes(kept) if !is_opened => kept[index],
                _ => {
                    let (hash, opened) = self.visit_stretch(task, leaves, &mut harvest, go)?;
                    openings.extend(opened.into_iter().map(|opening| (index, opening)));
                    hash
                }
            });
        }
        let kept = match self.plan.keeps_witnesses {
            true => Kept::Witnesses(harvest.witnesses.into()),
            false => Kept::Hashes(hashes[..].into()),
        };
        let (hash, openings) = self.tree.join(hashes, openings);
        let segment = Segment { hash, gave_up: harvest.gave_up, kept, restored: false };
        Some(Visit { segment, claims: harvest.claims, openings })
    }

    /// The hash of a stretch, and the task's openings in it as far as that hash.
    fn visit_stretch(
        &self,
        task: &Task,
        stretch: Range<u64>,
        harvest: &mut Gathered,
        go: &mut dyn FnMut() -> bool,
    ) -> Option<(Node, Vec<Opening>)> {
        let (mut hashes, mut openings) = (Vec::new(), Vec::new());
        for leaves in self.plan.pieces(stretch) {
            if !go() {
                return None;
            }
            let witnesses = if let Kept::Witnesses(kept) = &task.kept {
                self.tree.slice(kept, self.plan.leaves(task.segment).start, &leaves)
            } else {
                if !self.plan.keeps_witnesses {
                    harvest.witnesses.clear();
                }
                let start = harvest.witnesses.len();
                let found =
                    self.search.search(self.tree.positions(&leaves), Some(&mut harvest.witnesses));
                harvest.claims.add(found.claims);
                harvest.gave_up += found.gave_up;
                &harvest.witnesses[start..]
            };
            for &leaf in task.open.iter().filter(|&leaf| leaves.contains(leaf)) {
                openings.push((hashes.len(), self.tree.open(&leaves, witnesses, leaf)));
            }
            hashes.push(self.tree.hash(leaves.start, witnesses));
        }
        Some(self.tree.join(hashes, openings))
    }

    fn tuples_in(&self, segment: usize) -> u64 {
        let positions = self.tree.positions(&self.plan.leaves(segment));
        positions.end - positions.start
    }

    pub(crate) fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
