//! Handing out units to a group of hosts, in a few statements for the whole group.

use std::collections::HashMap;

use ramanujan_protocol::limits;
use ramanujan_store::{
    Batch, BatchId, HostId, Result, StoredUnit, Time, UnitId, UnitState, Writer,
};

use crate::spaces::Spaces;

/// An open unit up to this many times the right size for a host goes to it before a new one.
const OVERSIZE: f64 = 4.0;
/// How many of the most urgent batches a host with a full queue may be given units of.
const FOREMOST: u32 = 8;
/// No host has this number, so it has failed on no unit.
const NOBODY: HostId = HostId(0);

/// Which work may be leased: that of one batch or any, and of some kinds or any.
pub(crate) type Choice<'a> = (Option<BatchId>, Option<&'a [String]>);

/// How much to lease, in seconds of the cost model's core.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Order<'a> {
    pub(crate) choice: Choice<'a>,
    pub(crate) unit_seconds: f64,
    /// The length of a batch's first units, if they have to start short.
    pub(crate) first_seconds: f64,
    pub(crate) total_seconds: f64,
    pub(crate) units: usize,
    pub(crate) deadline: Time,
}

impl Order<'_> {
    pub(crate) fn is_open(&self) -> bool {
        self.units > 0 && self.total_seconds > 0.0
    }

    pub(crate) fn count(&mut self, unit: &StoredUnit) {
        self.units -= 1;
        self.total_seconds -= unit.seconds;
    }
}

/// Cuts units in memory, and stores them all in [`Self::close`]. Until then they have no numbers.
pub(crate) struct Desk<'a> {
    pub(crate) tx: &'a mut Writer,
    spaces: &'a Spaces,
    now: Time,
    has_open: HashMap<Choice<'a>, bool>,
    /// The batch that the last unit was cut from, with a `cut` that is ahead of the stored one.
    current: Option<(Choice<'a>, Batch)>,
    new: Vec<StoredUnit>,
    foremost: HashMap<&'a [String], Vec<(BatchId, i32)>>,
    priorities: HashMap<BatchId, i32>,
}

impl<'a> Desk<'a> {
    pub(crate) fn new(tx: &'a mut Writer, spaces: &'a Spaces, now: Time) -> Self {
        let (has_open, current, new, foremost, priorities) = Default::default();
        Self { tx, spaces, now, has_open, current, new, foremost, priorities }
    }

    /// The priority of each of these units. Some may have no number yet, so it asks for their batches.
    pub(crate) async fn priorities(&mut self, units: &[StoredUnit]) -> Result<Vec<i32>> {
        let mut unknown = Vec::from_iter(units.iter().map(|unit| unit.batch));
        unknown.retain(|batch| !self.priorities.contains_key(batch));
        if !unknown.is_empty() {
            self.priorities.extend(self.tx.priorities(&unknown).await?);
        }
        Ok(units.iter().map(|unit| self.priorities[&unit.batch]).collect())
    }

    /// The most urgent batches of these kinds that had work when the desk was first asked, with
    /// their priorities.
    pub(crate) async fn foremost(&mut self, kinds: &'a [String]) -> Result<Vec<(BatchId, i32)>> {
        if !self.foremost.contains_key(kinds) {
            self.foremost.insert(kinds, self.tx.foremost_batches(kinds, FOREMOST).await?);
        }
        Ok(self.foremost[kinds].clone())
    }

    async fn open_units(
        &mut self,
        host: HostId,
        choice: Choice<'a>,
        most: usize,
    ) -> Result<Vec<StoredUnit>> {
        if !self.has_open.contains_key(&choice) {
            let any = self.tx.open_units_of(NOBODY, choice.0, choice.1, 1).await?;
            self.has_open.insert(choice, !any.is_empty());
        }
        match self.has_open[&choice] {
            true => self.tx.open_units_of(host, choice.0, choice.1, most).await,
            false => Ok(Vec::new()),
        }
    }

    async fn put_batch_back(&mut self) -> Result<()> {
        match self.current.take() {
            Some((_, batch)) => self.tx.save_cut(batch.id, batch.cut).await,
            None => Ok(()),
        }
    }

    async fn next_batch(&mut self, choice: Choice<'a>) -> Result<Option<&mut Batch>> {
        // Batches of PSLQ go in order. The others take turns, unit by unit.
        let stays = |(own, batch): &(Choice, Batch)| {
            *own == choice && batch.cut < batch.tuples && batch.search.is_of_tuples()
        };
        if !self.current.as_ref().is_some_and(stays) {
            self.put_batch_back().await?;
            self.current =
                self.tx.batch_to_cut(choice.0, choice.1).await?.map(|batch| (choice, batch));
        }
        Ok(self.current.as_mut().map(|(_, batch)| batch))
    }

    pub(crate) async fn has_work(&mut self, host: HostId, choice: Choice<'a>) -> Result<bool> {
        Ok(self.next_batch(choice).await?.is_some()
            || !self.open_units(host, choice, 1).await?.is_empty())
    }

    /// Leases open units that suit the host, then new ones, then any open ones, and takes them off
    /// the order.
    pub(crate) async fn fill(
        &mut self,
        host: HostId,
        order: &mut Order<'a>,
        held: &[UnitId],
    ) -> Result<Vec<StoredUnit>> {
        let mut units = Vec::new();
        if !order.is_open() {
            return Ok(units);
        }
        let mut open = self.open_units(host, order.choice, order.units + held.len()).await?;
        // Its lease ran out, so it is for another host now.
        open.retain(|unit| !held.contains(&unit.id));
        let (suitable, oversize): (Vec<_>, Vec<_>) =
            open.into_iter().partition(|unit| unit.seconds <= OVERSIZE * order.unit_seconds);
        let (mut suitable, mut oversize) = (suitable.into_iter(), oversize.into_iter());
        while order.is_open() {
            let mut unit = suitable.next();
            if unit.is_none() {
                unit = self.cut(host, order).await?.or_else(|| oversize.next());
            }
            let Some(mut unit) = unit else { break };
            if unit.state == UnitState::Open {
                self.tx.lease_unit(&mut unit, host, order.deadline).await?;
            }
            order.count(&unit);
            units.push(unit);
        }
        Ok(units)
    }

    async fn cut(&mut self, host: HostId, order: &Order<'a>) -> Result<Option<StoredUnit>> {
        let Some(id) = self.next_batch(order.choice).await?.map(|batch| batch.id) else {
            return Ok(None);
        };
        let space = self.spaces.of(self.tx, id).await?;
        let Some((_, batch)) = &mut self.current else { return Ok(None) };
        let mut seconds = order.unit_seconds;
        // The first items of a family are its richest, and can take many times their estimate. So a
        // unit of any kind but PSLQ is no longer than all that its batch has had before it.
        if !batch.search.is_of_tuples() {
            seconds = seconds.min(order.first_seconds.max(batch.cut as f64 * batch.tuple_seconds));
        }
        let wanted = ((seconds / batch.tuple_seconds) as u64).clamp(1, limits::TUPLES);
        // A batch that is given one box at a time ends before its space does.
        let items = space.cut(batch.cut, wanted).min(batch.tuples - batch.cut);
        let unit = batch.next_unit(items, host, order.deadline);
        batch.cut += unit.tuples;
        self.new.push(unit.clone());
        Ok(Some(unit))
    }

    /// Stores the new units, gives those among `leased` their numbers, and returns the numbers.
    pub(crate) async fn close(mut self, leased: Vec<&mut StoredUnit>) -> Result<Vec<UnitId>> {
        self.put_batch_back().await?;
        self.tx.add_leased_units(&mut self.new, self.now).await?;
        let numbers: HashMap<_, _> =
            self.new.iter().map(|unit| ((unit.batch, unit.first_tuple), unit.id)).collect();
        for unit in leased {
            unit.id = numbers.get(&(unit.batch, unit.first_tuple)).copied().unwrap_or(unit.id);
        }
        Ok(numbers.into_values().collect())
    }
}
