//! The spaces of batches, read from their plans.

use std::sync::{Arc, Mutex};

use ramanujan_store::{BatchId, Error, Reader, Result};
use ramanujan_work::Space;

use crate::batch::whole_plan;
use crate::locks::lock;

/// How many batches' spaces are kept in memory.
const CACHED: usize = 16;

/// The spaces of the batches that were last used. A space never changes.
#[derive(Default)]
pub(crate) struct Spaces(Mutex<Vec<(BatchId, Arc<Space>)>>);

impl Spaces {
    pub(crate) fn cached(&self, batch: BatchId) -> Option<Arc<Space>> {
        lock(&self.0).iter().find(|(id, _)| *id == batch).map(|(_, space)| space.clone())
    }

    pub(crate) async fn of(&self, reader: &mut Reader, batch: BatchId) -> Result<Arc<Space>> {
        if let Some(space) = self.cached(batch) {
            return Ok(space);
        }
        let (kind, plan) = whole_plan(reader, batch).await?;
        let corrupt = || Error::Corrupt(format!("the plan of batch {batch}"));
        let (space, mut cached) =
            (Arc::new(Space::read(&kind, &plan).ok_or_else(corrupt)?), lock(&self.0));
        cached.truncate(CACHED - 1);
        cached.insert(0, (batch, space.clone()));
        Ok(space)
    }
}
