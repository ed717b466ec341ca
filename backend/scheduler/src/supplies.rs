//! What a unit takes from the library while it is being made.

use std::sync::Arc;

use ramanujan_numbers::Bits;
use ramanujan_protocol::Value;
use ramanujan_store::{BatchId, ConstantId};
use ramanujan_work::pslq::Shape;
use ramanujan_work::{Failure, Library, Part};
use tokio::runtime::Handle;

use crate::groundwork::{Groundwork, Outline};
use crate::{Result, Scheduler};

/// The library for one unit. Its calls block, so it belongs on a thread of its own.
pub(crate) struct Supplies {
    scheduler: Scheduler,
    batch: BatchId,
    groundwork: Arc<Groundwork>,
    /// The constants whose values the unit has asked for, in order.
    pub(crate) given: Vec<ConstantId>,
}

impl Supplies {
    pub(crate) fn new(scheduler: Scheduler, batch: BatchId, groundwork: Arc<Groundwork>) -> Self {
        Self { scheduler, batch, groundwork, given: Vec::new() }
    }

    async fn outline(&self) -> Result<Option<Arc<Outline>>> {
        let scheduler = &self.scheduler;
        Ok(scheduler.0.outlines.current(scheduler.store(), self.groundwork.last_event).await?)
    }

    async fn representatives(&self, ids: &[ConstantId]) -> Result<Vec<(ConstantId, ConstantId)>> {
        Ok(match self.outline().await? {
            Some(outline) => outline.representatives_of(ids),
            None => self.scheduler.store().read().await?.representatives_of(ids).await?,
        })
    }

    async fn known_edges(&self, ids: &[ConstantId], shape: Shape) -> Result<Vec<Vec<ConstantId>>> {
        if self.outline().await?.is_some_and(|outline| !outline.may_relate(ids)) {
            return Ok(Vec::new());
        }
        let mut reader = self.scheduler.store().read().await?;
        Ok(ramanujan_library::known_edges(&mut reader, ids, shape).await?)
    }
}

fn ids(constants: &[u32]) -> Vec<ConstantId> {
    constants.iter().copied().map(ConstantId::from_index).collect()
}

impl Library for Supplies {
    fn values(
        &mut self,
        constants: &[u32],
        accuracy: Bits,
        part: Part,
    ) -> Result<Vec<Option<Value>>, Failure> {
        let ids = ids(constants);
        self.given.extend(&ids);
        Ok(Handle::current().block_on(async {
            let held = self.groundwork.held_by(self.scheduler.store(), self.batch).await?;
            self.scheduler.values_for(self.batch, &ids, &held, accuracy, part).await
        })?)
    }

    fn chart(&mut self) -> Result<Option<Vec<u8>>, Failure> {
        let read = async { Ok(self.scheduler.store().read().await?.chart(self.batch).await?) };
        let chart: Result<_> = Handle::current().block_on(read);
        Ok(chart?.map(|chart| chart.body))
    }

    fn classes(&mut self, constants: &[u32]) -> Result<Vec<(u32, u32)>, Failure> {
        let pairs = Handle::current().block_on(self.representatives(&ids(constants)))?;
        Ok(pairs.iter().map(|(member, head)| (member.index(), head.index())).collect())
    }

    fn edges(&mut self, constants: &[u32], shape: Shape) -> Result<Vec<Vec<u32>>, Failure> {
        let edges = Handle::current().block_on(self.known_edges(&ids(constants), shape))?;
        Ok(edges.iter().map(|edge| edge.iter().map(|id| id.index()).collect()).collect())
    }
}
