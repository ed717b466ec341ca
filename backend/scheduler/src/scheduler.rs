//! The scheduler's handle, and its housekeeping.

use std::collections::HashSet;
use std::net::IpAddr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use quick_cache::sync::Cache;
use ramanujan_protocol::{Fingerprint, ProjectInfo, PublicKey, Release, UnitSigner, VERSION};
use ramanujan_store::{
    GroupWriter, Groups, HostId, NewResult, Receipt, Store, Time, UnitFile, UnitId,
};
use tokio_util::sync::CancellationToken;

use crate::counters::Counters;
use crate::groundwork::Outlines;
use crate::leases::{Asking, Decision, Lessor, lease_all};
use crate::locks::lock;
use crate::receipts::store_all;
use crate::spaces::Spaces;
use crate::values::Values;
use crate::{Error, Limiter, Result, Settings, keys};

/// About 10 MB of keys.
const REMEMBERED_HOSTS: usize = 200_000;
/// How soon a rotated key is taken up.
const KEY_CHECK: Duration = Duration::from_secs(1);
const PRUNING: Duration = Duration::from_secs(60);
/// Few enough that hosts hardly notice the transaction.
const PRUNED_AT_ONCE: u32 = 500;
/// An address may use this many seconds of its allowance at once.
const BURST_SECONDS: u32 = 10;

/// A project's scheduler. Clones share it.
#[derive(Clone)]
pub struct Scheduler(pub(crate) Arc<Shared>);

pub(crate) struct Shared {
    dir: PathBuf,
    store: Store,
    settings: Settings,
    signer: Mutex<UnitSigner>,
    requests: Limiter,
    registrations: Limiter,
    pub(crate) project: Fingerprint,
    pub(crate) writer: GroupWriter,
    pub(crate) lessor: Arc<Lessor>,
    pub(crate) leases: Groups<(Arc<Lessor>, Asking), Decision>,
    pub(crate) files: Groups<(UnitId, UnitFile), Option<UnitFile>>,
    pub(crate) reports: Groups<(NewResult, Time), Result<Receipt>>,
    pub(crate) outlines: Outlines,
    pub(crate) spaces: Arc<Spaces>,
    pub(crate) values: Arc<Values>,
    pub(crate) counters: Counters,
    /// The host of each key, which never changes.
    pub(crate) hosts: Cache<PublicKey, HostId>,
    /// The release that the database has for each host, as far as this process knows.
    pub(crate) releases: Cache<HostId, Release>,
    /// The units whose contents a task is making.
    pub(crate) building: Mutex<HashSet<UnitId>>,
}

impl Scheduler {
    /// The scheduler of the project in `dir`, whose database is `store`.
    pub async fn open(dir: &Path, store: Store) -> Result<Self> {
        Self::with_settings(dir, store, Settings::load(dir)?).await
    }

    /// As [`Self::open`], with other settings than those in the project's file.
    pub async fn with_settings(dir: &Path, store: Store, settings: Settings) -> Result<Self> {
        let signer = keys::signer(dir)?;
        let root = store.read().await?.property(keys::ROOT_PROPERTY).await?;
        if root.as_deref() != Some(&signer.certificate().root.0) {
            let problem = "these keys do not belong to the project's database";
            return Err(Error::file(&dir.join(keys::FOLDER), problem));
        }
        let (requests, hosts) = (settings.requests_per_second, settings.registrations_per_hour);
        let spaces = Arc::<Spaces>::default();
        Ok(Self(Arc::new(Shared {
            dir: dir.to_owned(),
            project: signer.certificate().project(),
            signer: Mutex::new(signer),
            requests: Limiter::new(requests.into(), requests.saturating_mul(BURST_SECONDS)),
            registrations: Limiter::new(f64::from(hosts) / 3600.0, hosts),
            writer: GroupWriter::new(store.clone()),
            lessor: Arc::new(Lessor::new(settings.clone(), spaces.clone())),
            leases: Groups::new(store.clone(), |tx, group| Box::pin(lease_all(tx, group))),
            files: Groups::new(store.clone(), |tx, group| Box::pin(tx.save_unit_files(group))),
            reports: Groups::new(store.clone(), |tx, group| Box::pin(store_all(tx, group))),
            outlines: Outlines::default(),
            spaces,
            values: Arc::default(),
            counters: Counters::default(),
            hosts: Cache::new(REMEMBERED_HOSTS),
            releases: Cache::new(REMEMBERED_HOSTS),
            building: Mutex::default(),
            store,
            settings,
        })))
    }

    /// The project's database.
    pub fn store(&self) -> &Store {
        &self.0.store
    }

    /// The project's folder.
    pub fn dir(&self) -> &Path {
        &self.0.dir
    }

    /// The project's settings.
    pub fn settings(&self) -> &Settings {
        &self.0.settings
    }

    /// The project's name and keys.
    pub fn info(&self) -> ProjectInfo {
        ProjectInfo {
            name: self.settings().name.clone(),
            protocol: VERSION,
            min_client: self.settings().min_client,
            certificate: *self.signer().certificate(),
        }
    }

    pub(crate) fn signer(&self) -> UnitSigner {
        lock(&self.0.signer).clone()
    }

    /// Counts a new host or account against its address.
    pub fn admit_registration(&self, address: IpAddr) -> Result<()> {
        self.admit(&self.0.registrations, address)
    }

    pub(crate) fn admit_request(&self, address: IpAddr) -> Result<()> {
        self.admit(&self.0.requests, address)
    }

    fn admit(&self, limiter: &Limiter, address: IpAddr) -> Result<()> {
        if address.to_canonical().is_loopback() && !self.settings().behind_proxy {
            return Ok(());
        }
        limiter.admit(address).map_err(Error::RateLimited)
    }

    /// Takes up a rotated key, prunes old units and computes slow values, until `stop`.
    #[doc(hidden)]
    pub async fn do_chores(self, stop: CancellationToken) {
        let mut pruned_at: Option<Instant> = None;
        let chores = async {
            loop {
                let key = self.take_up_new_key();
                if pruned_at.is_none_or(|at| at.elapsed() >= PRUNING) {
                    pruned_at = Some(Instant::now());
                    if let Err(error) = key.and(self.prune(Time::now()).await) {
                        tracing::warn!(%error, "housekeeping failed");
                    }
                }
                tokio::time::sleep(KEY_CHECK).await;
            }
        };
        let values = async {
            loop {
                if let Err(error) = self.compute_held_values().await {
                    tracing::warn!(%error, "a slow value cannot be computed now");
                }
                tokio::time::sleep(KEY_CHECK).await;
            }
        };
        stop.run_until_cancelled(async { tokio::join!(chores, values) }).await;
    }

    fn take_up_new_key(&self) -> Result<()> {
        let (old, new) = (self.info().certificate, keys::certificate(self.dir())?);
        if new.root == old.root && new.serial > old.serial {
            *lock(&self.0.signer) = keys::signer(self.dir())?;
            tracing::info!(serial = new.serial, "signing with a new key");
        }
        Ok(())
    }

    /// Deletes the units that ended longer ago than the settings keep them. Returns how many.
    async fn prune(&self, now: Time) -> Result<u64> {
        let before = now - Duration::from_secs(86_400) * self.settings().keep_units_days;
        let mut total = 0;
        loop {
            let mut tx = self.store().write().await?;
            if total == 0 {
                tx.prune_boinc_erasures(now - crate::accounts::ERASURES_KEPT).await?;
            }
            let pruned = tx.prune_units(before, PRUNED_AT_ONCE).await?;
            tx.commit().await?;
            total += pruned;
            if pruned < u64::from(PRUNED_AT_ONCE) {
                return Ok(total);
            }
        }
    }
}
