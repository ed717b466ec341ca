//! The work in hand: units that wait, units under way, and results that wait for the project.

use std::cmp::Reverse;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::sync::Arc;
use std::time::Instant;

use ramanujan_protocol::{AnyUnit, Fingerprint, SignedUnit, UnitId, UnitResult, decode, encode};
use ramanujan_work::Job;

use crate::backoff::Backoff;
use crate::pool::{Pool, Task};
use crate::store::{Record, Store, Unavailable};

pub(super) struct Active {
    pub(super) task: Arc<Task>,
    /// Tuples in the last checkpoint.
    pub(super) saved: u64,
    /// Where the next checkpoint goes, and the one after it.
    slots: [Record; 2],
}

impl Active {
    pub(super) fn model_seconds_left(&self) -> f64 {
        let progress = self.task.job.progress();
        (progress.tuples - progress.done) as f64 * self.task.tuple_seconds
    }
}

pub(super) struct Queue {
    project: Fingerprint,
    pub(super) store: Store,
    pub(super) pool: Pool,
    /// With the cost model's time for what is left of each, the most urgent first.
    waiting: VecDeque<(UnitId, f64)>,
    /// As the project last gave them. They are not stored, since each start begins with asking.
    priorities: HashMap<UnitId, i32>,
    pub(super) active: Vec<Active>,
    /// Each has its own back-off, so that one that the project chokes on holds up no other.
    pub(super) results: BTreeMap<UnitId, Backoff>,
    /// Units that this host cannot run, and why.
    pub(super) rejects: VecDeque<(UnitId, String)>,
}

/// The unit, and the serial of the key that signed it.
pub(super) fn verify(
    bytes: &[u8],
    project: Fingerprint,
) -> Result<(AnyUnit, u32), ramanujan_protocol::Error> {
    let signed = SignedUnit::parse(bytes)?;
    Ok((signed.verify_any(project)?, signed.serial()))
}

impl Queue {
    pub(super) fn new(project: Fingerprint, store: Store, pool: Pool) -> Self {
        let (waiting, priorities, active, results, rejects) = Default::default();
        Self { project, store, pool, waiting, priorities, active, results, rejects }
    }

    /// Takes up what an earlier run left, the units that it had begun first.
    pub(super) fn restore(&mut self) -> Result<(), Unavailable> {
        let results = self.store.ids(Record::Result)?;
        self.results = results.into_iter().map(|id| (id, Backoff::default())).collect();
        let (mut units, begun) =
            (self.store.ids(Record::Unit)?, self.store.ids(Record::Checkpoint)?);
        units.sort_by_key(|id| !begun.contains(id));
        self.waiting.clear();
        for id in units {
            if let Some(unit) = self.read_unit(id)? {
                self.waiting.push_back((id, ramanujan_work::cost(&unit)));
            }
        }
        Ok(())
    }

    /// A damaged unit is dropped. The project sends it again, as it does any that a host has lost.
    fn read_unit(&mut self, id: UnitId) -> Result<Option<AnyUnit>, Unavailable> {
        let unit =
            self.store.get(Record::Unit, id)?.and_then(|bytes| verify(&bytes, self.project).ok());
        if unit.is_none() {
            tracing::warn!("unit {id} is damaged in the store, and will be fetched again");
            self.store.remove_unit(id);
        }
        Ok(unit.map(|(unit, _)| unit))
    }

    /// Units that are not finished.
    pub(super) fn units(&self) -> usize {
        self.waiting.len() + self.active.len()
    }

    fn unfinished(&self) -> impl Iterator<Item = UnitId> {
        let active = self.active.iter().map(|active| active.task.id);
        active.chain(self.waiting.iter().map(|unit| unit.0))
    }

    pub(super) fn held(&self) -> Vec<UnitId> {
        let rejects = self.rejects.iter().map(|unit| unit.0);
        self.unfinished().chain(self.results.keys().copied()).chain(rejects).collect()
    }

    pub(super) fn model_seconds_left(&self) -> f64 {
        let active = self.active.iter().map(Active::model_seconds_left);
        active.chain(self.waiting.iter().map(|unit| unit.1)).sum()
    }

    /// Whether the unit was new.
    pub(super) fn add(&mut self, unit: &AnyUnit, signed: Vec<u8>) -> bool {
        let new = !self.held().contains(&unit.id());
        if new {
            self.store.put(Record::Unit, unit.id(), signed);
            self.waiting.push_back((unit.id(), ramanujan_work::cost(unit)));
        }
        new
    }

    /// Puts the most urgent units first. Any other that is under way is saved, and waits for them.
    pub(super) fn rank(&mut self, priorities: Vec<(UnitId, i32)>) {
        let held = self.held();
        self.priorities.extend(priorities);
        self.priorities.retain(|id, _| held.contains(id));
        let Some(top) = self.unfinished().map(|id| self.priority(id)).max() else { return };
        if self.active.iter().any(|active| self.priority(active.task.id) < top) {
            self.checkpoint();
        }
        for at in (0..self.active.len()).rev() {
            let id = self.active[at].task.id;
            if self.priority(id) < top {
                tracing::info!("unit {id} waits for more urgent work");
                self.pool.remove(id);
                self.waiting.push_front((id, self.active.remove(at).model_seconds_left()));
            }
        }
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.make_contiguous().sort_by_key(|unit| Reverse(self.priority(unit.0)));
        self.waiting = waiting;
    }

    /// A unit that the project has not ranked is among the least urgent.
    fn priority(&self, id: UnitId) -> i32 {
        self.priorities.get(&id).or_else(|| self.priorities.values().min()).copied().unwrap_or(0)
    }

    /// Whether this unit went before one that is still to be finished.
    pub(super) fn has_outranked(&self, id: UnitId) -> bool {
        self.unfinished().any(|other| self.priority(other) < self.priority(id))
    }

    /// Gives the workers units until they have `count`.
    pub(super) fn activate(&mut self, count: usize) -> Result<(), Unavailable> {
        while let Some(&(id, _)) = self.waiting.front().filter(|_| self.active.len() < count) {
            if let Some(unit) = self.read_unit(id)? {
                let seconds = ramanujan_work::cost(&unit);
                match Job::open(unit) {
                    Ok(mut job) => {
                        let slots = self.resume(id, &mut job)?;
                        let (saved, tuple_seconds) =
                            (job.progress().done, seconds / job.progress().tuples as f64);
                        let task = Arc::new(Task { id, job, tuple_seconds });
                        self.pool.add(task.clone());
                        self.active.push(Active { task, saved, slots });
                    }
                    Err(cause) => self.reject(id, cause.to_string()),
                }
            }
            self.waiting.retain(|unit| unit.0 != id);
        }
        Ok(())
    }

    /// Continues from the further of the sound checkpoints. Returns their places, that one last.
    fn resume(&mut self, id: UnitId, job: &mut Job) -> Result<[Record; 2], Unavailable> {
        let mut found = Vec::new();
        for slot in [Record::Checkpoint, Record::OtherCheckpoint] {
            let bytes = self.store.get(slot, id)?.filter(|bytes| {
                job.resume(bytes).inspect_err(|cause| tracing::warn!("unit {id}: {cause}")).is_ok()
            });
            found.push((bytes.as_ref().map(|_| job.progress().done), slot, bytes));
        }
        found.sort_by_key(|checkpoint| checkpoint.0);
        if found[1].2.as_ref().is_some_and(|bytes| job.resume(bytes).is_ok()) {
            let progress = job.progress();
            tracing::info!("unit {id} resumes at tuple {} of {}", progress.done, progress.tuples);
        }
        Ok([found[0].1, found[1].1])
    }

    pub(super) fn checkpoint(&mut self) {
        for Active { task, saved, slots } in &mut self.active {
            let done = task.job.progress().done;
            if done != *saved {
                self.store.put(slots[0], task.id, task.job.checkpoint());
                slots.reverse();
                *saved = done;
            }
        }
    }

    /// Forgets a unit, but not its result.
    pub(super) fn drop_unit(&mut self, id: UnitId) {
        self.pool.remove(id);
        self.active.retain(|active| active.task.id != id);
        self.waiting.retain(|unit| unit.0 != id);
        self.store.remove_unit(id);
    }

    /// Forgets all work, done or not.
    pub(super) fn clear(&mut self) {
        for id in self.held() {
            self.drop_unit(id);
            self.drop_result(id);
        }
        self.rejects.clear();
    }

    pub(super) fn reject(&mut self, id: UnitId, why: String) {
        tracing::warn!("unit {id} cannot be run, and is handed back: {why}");
        self.drop_unit(id);
        self.rejects.push_back((id, why));
    }

    pub(super) fn finish(&mut self, result: &UnitResult) {
        self.drop_unit(result.unit);
        self.store.put(Record::Result, result.unit, encode(result));
        self.results.insert(result.unit, Backoff::default());
    }

    /// A result whose turn it is.
    pub(super) fn due_result(&mut self, now: Instant) -> Option<UnitResult> {
        let due = self.results.iter().filter(|(_, backoff)| backoff.is_due(now));
        for id in due.map(|(&id, _)| id).collect::<Vec<_>>() {
            let Ok(bytes) = self.store.get(Record::Result, id) else { continue };
            if let Some(result) = bytes.and_then(|bytes| decode(&bytes).ok()) {
                return Some(result);
            }
            tracing::warn!(
                "the result of unit {id} is damaged in the store, and will be computed again"
            );
            self.drop_result(id);
        }
        None
    }

    pub(super) fn drop_result(&mut self, id: UnitId) {
        self.results.remove(&id);
        self.store.remove(Record::Result, id);
    }
}

#[cfg(test)]
mod tests {
    use ramanujan_protocol::{
        BigInt, Block, Certificate, Factor, SecretKey, Unit, UnitSigner, Value,
    };

    use super::*;

    #[test]
    fn the_checkpoint_before_the_last_serves_if_the_last_is_damaged() {
        let value = |i: i64| {
            let mantissa = BigInt(blake3::hash(&i.to_le_bytes()).as_bytes().to_vec());
            Value { mantissa, exponent: -254, accuracy: 166 }
        };
        let unit = Unit {
            id: UnitId(1),
            size: 2,
            degree: 2,
            order: 1,
            precision: 166,
            min_roi: 2.0,
            values: (0..300).map(value).collect(),
            known: Vec::new(),
            classes: Vec::new(),
            blocks: vec![Block {
                factors: vec![Factor { values: 0..300, choose: 2 }],
                tuples: 0..44_850,
            }],
        };
        let key = SecretKey::from_seed([1; 32]);
        let signer =
            UnitSigner::new(key.clone(), Certificate::issue(&key, key.public(), 1)).unwrap();
        let folder = tempfile::tempdir().unwrap();
        let store = Store::new(folder.path().join("store"));
        let mut queue = Queue::new(signer.certificate().project(), store, Pool::new(|_, _| ()));
        let restart = |queue: &mut Queue| {
            queue.store.commit().unwrap();
            queue.active.clear();
            queue.restore().and_then(|()| queue.activate(1)).unwrap();
            queue.active[0].saved
        };

        let unit = AnyUnit::new(Unit::WORK, &unit).unwrap();
        queue.add(&unit, signer.sign_any(&unit).unwrap());
        let mut saved = vec![restart(&mut queue)];
        for _ in 0..3 {
            queue.active[0].task.job.step(&mut || true).unwrap();
            queue.checkpoint();
            saved.push(restart(&mut queue));
        }
        assert!(saved.is_sorted_by(|a, b| a < b), "{saved:?}");
        queue.store.put(queue.active[0].slots[1], unit.id(), b"torn".to_vec());
        assert_eq!(restart(&mut queue), saved[2]);
    }
}
