//! The spaces of batches, read from their plans.

use std::sync::Arc;

use quick_cache::sync::Cache;
use ramanujan_store::{BatchId, Error, Reader, Result};
use ramanujan_work::Space;

use crate::batch::whole_plan;

/// How many batches' spaces are kept in memory.
const CACHED: usize = 16;

/// The spaces of the batches that were last used. A space never changes.
pub(crate) struct Spaces(Cache<BatchId, Arc<Space>>);

impl Default for Spaces {
    fn default() -> Self {
        Self(Cache::new(CACHED))
    }
}

impl Spaces {
    pub(crate) fn cached(&self, batch: BatchId) -> Option<Arc<Space>> {
        self.0.get(&batch)
    }

    pub(crate) async fn of(&self, reader: &mut Reader, batch: BatchId) -> Result<Arc<Space>> {
        let read = async {
            let (kind, plan) = whole_plan(reader, batch).await?;
            let space = Space::read(&kind, &plan).map(Arc::new);
            space.ok_or_else(|| Error::Corrupt(format!("the plan of batch {batch}")))
        };
        self.0.get_or_insert_async(&batch, read).await
    }
}
