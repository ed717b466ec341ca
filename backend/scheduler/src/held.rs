//! Going on without a constant whose value is slow or cannot be had.
//!
//! The batch's units skip it from then on, and a new batch takes over its tuples. That one waits
//! while the value is computed in the background, and is paused if there is none.

use ramanujan_numbers::Bits;
use ramanujan_protocol::Value;
use ramanujan_store::{BatchId, ConstantId, ConstantSet, NewBatch, Time};
use ramanujan_work::Part;

use crate::values::{Lack, Patience};
use crate::{Result, Scheduler};

impl Scheduler {
    /// The values for a unit of a batch, with none for each constant that it has to skip.
    pub(crate) async fn values_for(
        &self,
        batch: BatchId,
        constants: &[ConstantId],
        held: &ConstantSet,
        accuracy: Bits,
        part: Part<'_>,
    ) -> Result<Vec<Option<Value>>> {
        let store = self.store();
        let wanted: Vec<_> =
            constants.iter().copied().filter(|id| !held.contains(id.index())).collect();
        let mut values = self.0.values.get(store, &wanted, accuracy, Patience::Short).await?;
        // Where most constants are slow, that is the batch's pace, and little could go ahead.
        let slow = values.iter().filter(|value| matches!(value, Err(Lack::Slow(_))));
        if 2 * slow.count() > wanted.len() {
            values = self.0.values.get(store, &wanted, accuracy, Patience::Long).await?;
        }
        let lacks = wanted.iter().zip(&values).map(|(id, value)| (*id, value.as_ref().err()));
        let lacking = Vec::from_iter(lacks.filter_map(|(id, lack)| Some((id, lack?.clone()))));
        if !lacking.is_empty() {
            self.hold(batch, accuracy, part, lacking).await?;
        }
        let mut values = values.into_iter();
        let value = |id: &ConstantId| (!held.contains(id.index())).then(|| values.next()?.ok())?;
        Ok(constants.iter().map(value).collect())
    }

    async fn hold(
        &self,
        id: BatchId,
        accuracy: Bits,
        part: Part<'_>,
        mut lacking: Vec<(ConstantId, Lack)>,
    ) -> Result<()> {
        let mut tx = self.store().write().await?;
        let before: ConstantSet =
            tx.constants_held_by(id).await?.iter().map(|id| id.index()).collect();
        lacking.retain(|(constant, _)| !before.contains(constant.index()));
        let (mut hopeless, mut hopeful) = (Vec::new(), Vec::new());
        for (constant, lack) in lacking {
            tracing::warn!(batch = %id, %constant, problem = %lack, "a constant is held back");
            let list = if lack == Lack::Unusable { &mut hopeless } else { &mut hopeful };
            list.push((constant, lack.to_string()));
        }
        let set = |list: &[(ConstantId, _)]| {
            list.iter().map(|(id, _)| id.index()).collect::<ConstantSet>()
        };
        tx.hold_constants(id, &hopeless, accuracy, None).await?;
        if !hopeful.is_empty() {
            let (plan, tuples) = part(&set(&hopeful), &(before | set(&hopeless)));
            let batch = tx.existing_batch(id).await?;
            let rest = NewBatch {
                name: Some(format!("held back from batch {id}")),
                priority: batch.priority,
                search: batch.search,
                tuple_seconds: batch.tuple_seconds,
                tuples,
                sets: tx.batch_sets(id).await?,
                plan,
                relies_on: vec![id],
            };
            let kind = tx.batch_kind(id).await?;
            let rest = tx.add_batch_of(&kind, &rest, Time::now()).await?;
            tx.share_background(id, rest).await?;
            tx.hold_constants(id, &hopeful, accuracy, Some(rest)).await?;
        }
        Ok(tx.commit().await?)
    }

    /// Computes the values that batches wait for, one at a time. Returns how many it tried.
    pub(crate) async fn compute_held_values(&self) -> Result<u64> {
        let mut tried = 0;
        loop {
            let held = self.store().read().await?.next_held_constant().await?;
            let Some(held) = held else { return Ok(tried) };
            let (store, ids) = (self.store(), [held.constant]);
            let mut values = self.0.values.get(store, &ids, held.accuracy, Patience::Long).await?;
            let problem = values.pop().and_then(Result::err).map(|lack| lack.to_string());
            let mut tx = self.store().write().await?;
            tx.end_wait(&held, problem.as_deref()).await?;
            tx.commit().await?;
            tried += 1;
        }
    }
}
