//! What has been searched. It follows from the batches alone, so it outlives their units.

use std::collections::HashSet;

use crate::batches::SELECT_BATCHES;
use crate::{Batch, BatchId, BatchSet, BatchState, ConstantId, Reader, Result};

const LATEST_ROUNDS: u32 = 10;

/// A search that a constant took part in.
#[derive(Debug, Clone, PartialEq, serde::Serialize, schemars::JsonSchema)]
pub struct Coverage {
    /// The batch, with its degree, order and precision.
    pub batch: Batch,
    /// The sets that the other constants of its tuples came from: description and size.
    pub partners: Vec<(String, u64)>,
    /// Whether all of it has been searched, the tuples left to earlier batches included.
    pub complete: bool,
    /// The member of the constant's class that stood in for it, if it was not searched itself.
    pub through: Option<ConstantId>,
}

impl Reader {
    /// The batches whose state passes `test`, as does that of every batch that they rely on.
    pub async fn batches_wholly(&mut self, test: fn(BatchState) -> bool) -> Result<Vec<Batch>> {
        let batches = self.batches().await?;
        self.wholly(batches, test).await
    }

    /// The same among the batches of PSLQ, which rely on no others.
    #[doc(hidden)]
    pub async fn tuple_batches_wholly(
        &mut self,
        test: fn(BatchState) -> bool,
    ) -> Result<Vec<Batch>> {
        let batches = self.tuple_batches().await?;
        self.wholly(batches, test).await
    }

    async fn tuple_batches(&mut self) -> Result<Vec<Batch>> {
        self.all(&format!("{SELECT_BATCHES} WHERE size > 0 ORDER BY id"), args![]).await
    }

    async fn wholly(
        &mut self,
        mut batches: Vec<Batch>,
        test: fn(BatchState) -> bool,
    ) -> Result<Vec<Batch>> {
        let mut passed: HashSet<_> =
            batches.iter().filter(|batch| test(batch.state)).map(|batch| batch.id).collect();
        let reliances = self.batch_reliances().await?;
        // A batch may rely on a later one, which has the tuples of its held constants.
        let mut is_settled = false;
        while !std::mem::replace(&mut is_settled, true) {
            for (batch, other) in &reliances {
                is_settled &= passed.contains(other) || !passed.remove(batch);
            }
        }
        batches.retain(|batch| passed.contains(&batch.id));
        Ok(batches)
    }

    /// The searches, finished or under way, of a constant or of another member of its class.
    /// Of the explorer's endless rounds, it has those that tried the class as a find, and the latest.
    pub async fn coverage(&mut self, constant: ConstantId) -> Result<Vec<Coverage>> {
        let sql = "SELECT representative_id FROM class_members WHERE constant_id = $1";
        let representative = self.optional(sql, args![constant]).await?.unwrap_or(constant);
        let members = "class_members WHERE representative_id = $1";
        let mut class = self.id_set("constant_id", members, args![representative]).await?;
        class.insert(representative.index());

        let sql =
            "SELECT id FROM batches WHERE size > 0 AND is_background = 1 ORDER BY id DESC LIMIT $1";
        let mut shown = HashSet::<BatchId>::from_iter(self.all(sql, args![LATEST_ROUNDS]).await?);
        shown.extend(self.attempts_on(constant).await?.iter().filter_map(|attempt| attempt.batch));
        shown.extend(self.admins_batches(false).await?.iter().map(|batch| batch.id));

        let batches = self.tuple_batches().await?;
        let finished = self.wholly(batches.clone(), |state| state == BatchState::Finished).await?;
        let mut searches = Vec::new();
        let standing = self.wholly(batches, |state| state != BatchState::Cancelled).await?;
        for batch in standing.into_iter().filter(|batch| shown.contains(&batch.id)) {
            let mut sets = self.batch_sets(batch.id).await?;
            let itself = sets.iter().position(|set| set.members.contains(constant.index()));
            let Some(place) =
                itself.or_else(|| sets.iter().position(|set| !set.members.is_disjoint(&class)))
            else {
                continue;
            };
            let stand_in = (sets.remove(place).members & &class).min().map(ConstantId::from_index);
            let partner = |set: BatchSet| (set.description, set.members.len());
            searches.push(Coverage {
                partners: sets.into_iter().map(partner).collect(),
                complete: finished.iter().any(|other| other.id == batch.id),
                through: stand_in.filter(|_| itself.is_none()),
                batch,
            });
        }
        Ok(searches)
    }
}
