//! Making a unit's contents from its range of items, and signing them.

use std::sync::Arc;

use ramanujan_protocol::{self as protocol, AnyUnit};
use ramanujan_store::{StoredUnit, UnitFile, UnitId};
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;

use crate::groundwork::Groundwork;
use crate::locks::lock;
use crate::supplies::Supplies;
use crate::{Error, Result, Scheduler};

/// A unit is built on one of Tokio's 512 blocking threads, and may wait there for values and commits
/// that need such a thread too. So builds must never have them all.
static BUILDERS: Semaphore = Semaphore::const_new(128);

/// The store's number for a unit that a host names. One out of range names no unit.
pub fn stored_id(unit: protocol::UnitId) -> UnitId {
    UnitId(unit.0 as i64)
}

/// The number that hosts know a stored unit by.
pub fn wire_id(unit: UnitId) -> protocol::UnitId {
    protocol::UnitId(unit.0 as u64)
}

/// Marks a unit as being built, for as long as it lives.
struct Building(Scheduler, UnitId);

impl Drop for Building {
    fn drop(&mut self) {
        lock(&self.0.0.building).remove(&self.1);
    }
}

impl Scheduler {
    async fn sign_stored(&self, file: UnitFile) -> Result<Vec<u8>> {
        let signer = self.signer();
        spawn_blocking(move || signer.sign_any(&AnyUnit::decode(&file.body)?))
            .await?
            .map_err(Error::invalid)
    }

    /// The signed unit, or nothing if another task is building it or it had to be set aside. The
    /// work goes on if the caller stops waiting.
    pub(crate) async fn build_and_sign(
        &self,
        unit: StoredUnit,
        groundwork: Arc<Groundwork>,
    ) -> Result<Option<Vec<u8>>> {
        if !lock(&self.0.building).insert(unit.id) {
            return Ok(None);
        }
        let building = Building(self.clone(), unit.id);
        let task = tokio::spawn(async move {
            let scheduler = &building.0;
            let problem = match scheduler.contents(&unit, groundwork).await {
                Err(Error::Invalid(problem)) => problem,
                Err(Error::Task(error)) if error.is_panic() => error.to_string(),
                outcome => return outcome.map(Some),
            };
            tracing::warn!(unit = %unit.id, problem, "a unit cannot be built, and is set aside");
            let mut tx = scheduler.store().write().await?;
            tx.set_unit_aside(unit.id, &problem).await?;
            tx.commit().await?;
            Ok(None)
        });
        task.await?
    }

    async fn contents(&self, stored: &StoredUnit, groundwork: Arc<Groundwork>) -> Result<Vec<u8>> {
        if !groundwork.is_new(stored.id) {
            let file = self.store().read().await?.unit_file(stored.id).await?;
            if let Some(file) = file {
                return self.sign_stored(file).await;
            }
        }
        let space = match self.0.spaces.cached(stored.batch) {
            Some(space) => space,
            None => self.0.spaces.of(&mut self.store().read().await?, stored.batch).await?,
        };
        let mut supplies = Supplies::new(self.clone(), stored.batch, groundwork);

        let (signer, id, items) = (self.signer(), wire_id(stored.id), stored.range());
        let build = move || {
            let failure = |cause: ramanujan_work::Failure| {
                cause.downcast().map_or_else(Error::invalid, |own| *own)
            };
            let (unit, digest) = space.unit(id, items, &mut supplies).map_err(failure)?;
            let (digest, constants) = (digest.0.to_vec(), supplies.given);
            let file = UnitFile { digest, constants, body: unit.encode() };
            Ok::<_, Error>((signer.sign_any(&unit).map_err(Error::invalid)?, file))
        };
        let place = BUILDERS.acquire().await;
        let (signed, file) = spawn_blocking(build).await??;
        drop(place);
        match self.0.files.run((stored.id, file)).await? {
            Some(file) => self.sign_stored(file).await,
            None => Ok(signed),
        }
    }
}
