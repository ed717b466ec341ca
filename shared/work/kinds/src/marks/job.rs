//! A unit under way: which of its stretches are marked, and what they gave.

use std::collections::BTreeSet;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ramanujan_protocol::{AnyUnit, Claim, Ledger, Marks, Message, UnitDigest, UnitResult, limits};
use serde::{Deserialize, Serialize};

use super::stretches::Stretches;
use crate::checkpoint::{seal, unseal};
use crate::claims::Claims;
use crate::kinds::Work;
use crate::{CheckpointError, Error, Notes, Progress, Step};

pub(crate) struct MarkedJob {
    pub(crate) unit: AnyUnit,
    work: Work,
    stretches: Stretches,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    /// One for each stretch that has been begun.
    marks: Vec<u8>,
    /// The begun stretches that a thread has in hand, and those that it has left.
    running: BTreeSet<usize>,
    left: BTreeSet<usize>,
    claims: Claims,
    gave_up: u64,
    ledger: Ledger,
    lead_bytes: usize,
    is_over: bool,
}

/// What a lead takes in a ledger, with its position and its length.
fn lead_size(lead: &[u8]) -> usize {
    lead.len() + 16
}

impl State {
    /// A lead that does not fit is left out, and the server then searches its whole item.
    fn note(&mut self, stretch: usize, Notes { extra, leads }: Notes) {
        self.ledger.extras.extend((extra > 0).then_some((stretch as u64, extra)));
        for (position, lead) in leads {
            if self.lead_bytes + lead_size(&lead) <= limits::LEDGER_BYTES / 4 {
                self.lead_bytes += lead_size(&lead);
                self.ledger.leads.insert(position, lead.into());
            }
        }
    }
}

#[derive(Serialize, Deserialize)]
struct Checkpoint {
    digest: UnitDigest,
    kernel: String,
    #[serde(with = "serde_bytes")]
    marks: Vec<u8>,
    unfinished: BTreeSet<usize>,
    claims: Vec<Claim>,
    unclaimed_from: Option<u64>,
    gave_up: u64,
    #[serde(default)]
    ledger: Ledger,
}

impl Message for Checkpoint {
    const KIND: u8 = 65;
    const NAME: &'static str = "checkpoint";
    const MAX_BYTES: usize = 16 << 20;
}

impl MarkedJob {
    /// With no `kernel` named, it runs with the fastest that this processor has.
    pub(crate) fn new(unit: AnyUnit, kernel: Option<&str>) -> Result<Self, Error> {
        let work = Work::prepare(&unit, kernel)?;
        Ok(Self { unit, stretches: Stretches::new(&work), work, state: Mutex::default() })
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// All marks must be of one kernel, so that of the checkpoint is imitated if need be.
    pub(crate) fn resume(&mut self, checkpoint: &[u8]) -> Result<(), CheckpointError> {
        let saved: Checkpoint = unseal(checkpoint)?;
        let Checkpoint { digest, kernel, marks, unfinished: left, gave_up, ledger, .. } = saved;
        if digest != self.work.digest {
            return Err(CheckpointError::OtherUnit);
        }
        if marks.len() > self.stretches.count() || left.last() >= Some(&marks.len()) {
            return Err(CheckpointError::OtherRelease);
        }
        if kernel != self.work.kind.kernel() {
            let other = Self::new(self.unit.clone(), Some(&kernel));
            *self = other.map_err(|_| CheckpointError::OtherRelease)?;
        }
        let claims = Claims::restore(saved.claims, saved.unclaimed_from);
        let lead_bytes = ledger.leads.values().map(|lead| lead_size(lead)).sum();
        *self.state() =
            State { marks, left, claims, gave_up, ledger, lead_bytes, ..State::default() };
        Ok(())
    }

    pub(crate) fn checkpoint(&self) -> Vec<u8> {
        let state = self.state();
        let (claims, unclaimed_from) = state.claims.list();
        let checkpoint = Checkpoint {
            digest: self.work.digest,
            kernel: self.work.kind.kernel().into(),
            marks: state.marks.clone(),
            unfinished: &state.running | &state.left,
            claims,
            unclaimed_from,
            gave_up: state.gave_up,
            ledger: state.ledger.clone(),
        };
        drop(state);
        seal(&checkpoint)
    }

    pub(crate) fn progress(&self) -> Progress {
        let (state, tuples) = (self.state(), self.work.price.items);
        let begun = (state.marks.len() as u64 * self.stretches.length).min(tuples);
        let unfinished = state.running.iter().chain(&state.left).map(|&at| self.items_in(at));
        Progress { done: begun - unfinished.sum::<u64>(), tuples, claims: state.claims.len() }
    }

    fn items_in(&self, stretch: usize) -> u64 {
        let positions = self.stretches.positions(stretch);
        positions.end - positions.start
    }

    pub(crate) fn step(&self, go: &mut dyn FnMut() -> bool) -> Step {
        let mut state = self.state();
        let next = Some(state.marks.len()).filter(|&next| next < self.stretches.count());
        let Some(stretch) = state.left.pop_first().or(next) else { return self.finish(&mut state) };
        if Some(stretch) == next {
            state.marks.push(0);
        }
        state.running.insert(stretch);
        drop(state);

        let run = self.stretches.run(&self.work, stretch, go);
        let mut state = self.state();
        state.running.remove(&stretch);
        let Some((mark, harvest, notes)) = run else {
            state.left.insert(stretch);
            return Step::Worked(0);
        };
        state.marks[stretch] = mark;
        state.claims.add(harvest.claims);
        state.gave_up += harvest.gave_up;
        state.note(stretch, notes);
        Step::Worked(self.items_in(stretch))
    }

    /// Gives the result to the first thread that finds no stretch in any hand.
    fn finish(&self, state: &mut State) -> Step {
        if !state.running.is_empty() || std::mem::replace(&mut state.is_over, true) {
            return Step::Idle;
        }
        let (claims, unclaimed_from) = state.claims.list();
        let mut proof =
            Marks { kernel: self.work.kind.kernel().into(), bytes: state.marks.clone() }.into();
        if self.unit.takes_ledger() {
            state.ledger.enter_in(&mut proof);
        }
        let (unit, digest, gave_up) = (self.unit.id(), self.work.digest, state.gave_up);
        Step::Finished(UnitResult { unit, digest, claims, unclaimed_from, gave_up, proof }.into())
    }
}
