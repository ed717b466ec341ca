//! Units and their leases.
//!
//! A unit goes from open to leased to reported to done. It is open again when its lease ends or
//! its result is rejected.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::ops::Range;

use crate::batches::{OF_KINDS, listed};
use crate::db::{FromValue, Value, among, id_list};
use crate::{Batch, BatchId, ConstantId, HostId, Reader, Result, Time, UnitId, Writer};

pub(crate) const UNIT_COLUMNS: &str =
    "u.id, u.batch_id, u.first_tuple, u.tuples, u.seconds, u.state, u.host_id, u.deadline, u.note";

text_enum! {
    /// Where a unit stands.
    pub enum UnitState {
        /// It waits for a host.
        Open = "open",
        /// A host holds it.
        Leased = "leased",
        /// Its result waits for the validator.
        Reported = "reported",
        /// Its result was accepted.
        Done = "done",
        /// Something is wrong with it, and it waits for an admin.
        SetAside = "set aside",
        /// Its batch was cancelled, or smaller units have replaced it.
        Cancelled = "cancelled",
    }
}

record! {
    /// A range of a batch's tuples.
    #[derive(Debug, Clone, PartialEq, serde::Serialize)]
    pub struct StoredUnit {
        /// Its number.
        pub id: UnitId,
        /// Its batch.
        pub batch: BatchId,
        /// The number, in the batch, of its first tuple.
        pub first_tuple: u64,
        /// How many tuples it has.
        pub tuples: u64,
        /// The cost model's time for it on one core.
        pub seconds: f64,
        /// Where it stands.
        pub state: UnitState,
        /// The host that last held it, or that reported it.
        pub host: Option<HostId>,
        /// When its lease ends.
        pub deadline: Option<Time>,
        /// What last went wrong with it.
        pub note: Option<String>,
    }
}

impl StoredUnit {
    /// The numbers of its tuples in the batch.
    pub fn range(&self) -> Range<u64> {
        self.first_tuple..self.first_tuple + self.tuples
    }
}

impl Batch {
    /// The next `tuples` tuples as a leased unit. [`Writer::add_leased_units`] gives it its number.
    pub fn next_unit(&self, tuples: u64, host: HostId, deadline: Time) -> StoredUnit {
        StoredUnit {
            id: UnitId(0),
            batch: self.id,
            first_tuple: self.cut,
            tuples,
            seconds: tuples as f64 * self.tuple_seconds,
            state: UnitState::Leased,
            host: Some(host),
            deadline: Some(deadline),
            note: None,
        }
    }
}

record! {
    /// A unit's contents. They never change while any host may hold it.
    #[derive(Debug, Clone, PartialEq)]
    pub struct UnitFile {
        /// The hash that a result must name.
        pub digest: Vec<u8>,
        /// The constant behind each value.
        pub constants: Vec<ConstantId>,
        /// The unit, encoded and unsigned.
        pub body: Vec<u8>,
    }
}

impl FromValue for Vec<ConstantId> {
    fn from_value(value: Value) -> Result<Self> {
        let bytes = Vec::<u8>::from_value(value)?;
        let ids = bytes.as_chunks().0.iter().map(|&id| u32::from_le_bytes(id));
        Ok(ids.map(ConstantId::from_index).collect())
    }
}

impl Reader {
    /// The unit with this number, unless it was pruned.
    pub async fn unit(&mut self, id: UnitId) -> Result<Option<StoredUnit>> {
        self.optional(&format!("SELECT {UNIT_COLUMNS} FROM units u WHERE u.id = $1"), args![id])
            .await
    }

    /// Those of these units that are open or leased, each with the priority of its batch.
    #[doc(hidden)]
    pub async fn unit_priorities(&mut self, ids: &[UnitId]) -> Result<Vec<(UnitId, i32)>> {
        let sql = "SELECT u.id, b.priority FROM units u JOIN batches b ON b.id = u.batch_id
             WHERE u.id IN (...) AND u.state IN ('open', 'leased')";
        self.all(&among(sql, ids), args![]).await
    }

    /// The contents of a unit, once it has been built.
    pub async fn unit_file(&mut self, id: UnitId) -> Result<Option<UnitFile>> {
        let sql = "SELECT digest, constants, body FROM unit_files WHERE unit_id = $1";
        self.optional(sql, args![id]).await
    }

    /// The units that a host holds or has reported.
    pub async fn units_out_to(&mut self, host: HostId) -> Result<Vec<StoredUnit>> {
        self.units_out_to_any(&[host]).await
    }

    /// The same for several hosts.
    pub async fn units_out_to_any(&mut self, hosts: &[HostId]) -> Result<Vec<StoredUnit>> {
        let sql = format!(
            "SELECT {UNIT_COLUMNS} FROM units u WHERE u.host_id IN (...) AND u.state IN ('leased', 'reported')"
        );
        let mut units: Vec<StoredUnit> = self.all(&among(&sql, hosts), args![]).await?;
        units.sort_by_key(|unit| unit.id);
        Ok(units)
    }

    /// Those of these units for which a result from this host would still be taken.
    pub async fn units_wanted_from(
        &mut self,
        host: HostId,
        units: &[UnitId],
    ) -> Result<Vec<UnitId>> {
        let wanted = self.wanted_leases(units).await?.into_iter();
        Ok(wanted.filter(|&(_, from)| from == host).map(|(unit, _)| unit).collect())
    }

    /// Those of these units that are still wanted, with each host from which a result would be taken.
    pub async fn wanted_leases(&mut self, units: &[UnitId]) -> Result<Vec<(UnitId, HostId)>> {
        if units.is_empty() {
            return Ok(Vec::new());
        }
        let sql = "SELECT u.id, l.host_id FROM units u JOIN leases l ON l.unit_id = u.id
             WHERE u.id IN (...) AND u.state NOT IN ('done', 'cancelled')";
        self.all(&among(sql, units), args![]).await
    }

    /// The oldest open units of running batches, or `only` of one, that this host has not failed on.
    /// With `kinds`, only those of these kinds of work.
    pub async fn open_units_of(
        &mut self,
        host: HostId,
        only: Option<BatchId>,
        kinds: Option<&[String]>,
        limit: usize,
    ) -> Result<Vec<StoredUnit>> {
        let sql = format!(
            "SELECT {UNIT_COLUMNS} FROM units u WHERE u.state = 'open' AND u.deadline IS NULL
                 AND u.batch_id = COALESCE($3, u.batch_id)
                 AND EXISTS (SELECT 1 FROM batches b WHERE b.id = u.batch_id AND b.state = 'running' AND {OF_KINDS})
                 AND NOT EXISTS (SELECT 1 FROM leases l WHERE l.unit_id = u.id AND l.host_id = $1 AND l.spent = 1)
             ORDER BY u.id LIMIT $4 {}",
            self.locking_free("u")
        );
        self.all(&sql, args![host, listed(kinds), only, limit]).await
    }

    /// The oldest units that were set aside.
    pub async fn units_set_aside(&mut self, limit: u32) -> Result<Vec<StoredUnit>> {
        let sql = format!(
            "SELECT {UNIT_COLUMNS} FROM units u WHERE u.state = 'set aside' ORDER BY u.id LIMIT $1"
        );
        self.all(&sql, args![limit]).await
    }
}

impl Writer {
    /// Makes a unit of the next `tuples` tuples of a batch that this transaction has read, and
    /// leases it.
    pub async fn cut_unit(
        &mut self,
        batch: &Batch,
        tuples: u64,
        host: HostId,
        deadline: Time,
        now: Time,
    ) -> Result<StoredUnit> {
        let mut units = [batch.next_unit(tuples, host, deadline)];
        self.save_cut(batch.id, batch.cut + tuples).await?;
        self.add_leased_units(&mut units, now).await?;
        let [unit] = units;
        Ok(unit)
    }

    /// Stores units from [`Batch::next_unit`] with their leases, and numbers them.
    pub async fn add_leased_units(&mut self, units: &mut [StoredUnit], now: Time) -> Result<()> {
        let head = "INSERT INTO units (batch_id, first_tuple, tuples, seconds, state, host_id, deadline, created_at)";
        let row = |u: &StoredUnit| {
            args![u.batch, u.first_tuple, u.tuples, u.seconds, u.state, u.host, u.deadline, now]
        };
        let (rows, tail) = (units.iter().map(row).collect(), "RETURNING batch_id, first_tuple, id");
        let added = self.run_on_rows(head, rows, tail).await?;
        let numbers = HashMap::<(BatchId, u64), UnitId>::from_iter(added);
        units.iter_mut().for_each(|unit| unit.id = numbers[&(unit.batch, unit.first_tuple)]);
        let leases = units.iter().map(|unit| args![unit.id, unit.host]).collect();
        self.insert("leases (unit_id, host_id)", leases, "").await
    }

    /// Leases a unit that this transaction has seen to be open.
    pub async fn lease_unit(
        &mut self,
        unit: &mut StoredUnit,
        host: HostId,
        deadline: Time,
    ) -> Result<()> {
        let sql = "UPDATE units SET state = 'leased', host_id = $2, deadline = $3 WHERE id = $1";
        self.execute(sql, args![unit.id, host, deadline]).await?;
        (unit.state, unit.host, unit.deadline) = (UnitState::Leased, Some(host), Some(deadline));
        let sql = "INSERT INTO leases (unit_id, host_id) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.execute(sql, args![unit.id, host]).await
    }

    /// Stores a unit's contents. If it has some already, those stand, and are returned.
    pub async fn save_unit_file(
        &mut self,
        unit: UnitId,
        file: &UnitFile,
    ) -> Result<Option<UnitFile>> {
        Ok(self.save_unit_files(&[(unit, file.clone())]).await?.pop().flatten())
    }

    /// The same for several units, each at most once.
    pub async fn save_unit_files(
        &mut self,
        files: &[(UnitId, UnitFile)],
    ) -> Result<Vec<Option<UnitFile>>> {
        let row = |(unit, file): (&UnitId, &UnitFile)| {
            let constants: Vec<u8> =
                file.constants.iter().flat_map(|id| id.index().to_le_bytes()).collect();
            args![*unit, &file.digest[..], constants, &file.body[..]]
        };
        // In order, since another server may be storing some of the same.
        let in_order: BTreeMap<_, _> = files.iter().map(|(unit, file)| (unit, file)).collect();
        let head = "INSERT INTO unit_files (unit_id, digest, constants, body)";
        let rows = in_order.into_iter().map(row).collect();
        let added =
            self.run_on_rows(head, rows, "ON CONFLICT DO NOTHING RETURNING unit_id").await?;
        let added = HashSet::<UnitId>::from_iter(added);
        let mut earlier = Vec::new();
        for (unit, _) in files {
            earlier.push(if added.contains(unit) { None } else { self.unit_file(*unit).await? });
        }
        Ok(earlier)
    }

    /// Ends the leases whose deadline has passed, and returns how many there were.
    pub async fn expire_leases(&mut self, now: Time) -> Result<u64> {
        let sql = format!(
            "UPDATE units SET state = 'open', deadline = NULL
             WHERE id IN (SELECT id FROM units u WHERE state = 'leased' AND deadline <= $1 {})",
            self.locking_free("u")
        );
        self.changed_by(&sql, args![now]).await
    }

    /// Ends a host's lease. Returns whether it held the unit.
    pub async fn end_lease(&mut self, unit: UnitId, host: HostId) -> Result<bool> {
        let sql = "UPDATE units SET state = 'open', deadline = NULL WHERE id = $1 AND host_id = $2 AND state = 'leased'";
        Ok(self.changed_by(sql, args![unit, host]).await? > 0)
    }

    /// Takes a unit that is open or leased out of circulation, until its batch is resumed.
    pub async fn set_unit_aside(&mut self, unit: UnitId, reason: &str) -> Result<()> {
        let sql = "UPDATE units SET state = 'set aside', deadline = NULL, note = $2
                   WHERE id = $1 AND state IN ('open', 'leased')";
        self.execute(sql, args![unit, reason]).await
    }

    /// Keeps the unit from this host, and adds to its failures. Returns how many it now has.
    pub async fn note_failure(
        &mut self,
        unit: UnitId,
        host: HostId,
        note: &str,
        failures: u32,
    ) -> Result<u32> {
        let sql = "UPDATE leases SET spent = 1 WHERE unit_id = $1 AND host_id = $2";
        self.execute(sql, args![unit, host]).await?;
        let sql =
            "UPDATE units SET note = $2, failures = failures + $3 WHERE id = $1 RETURNING failures";
        self.one(sql, args![unit, note, failures]).await
    }

    /// Puts a unit back in the queue, unless another result waits for it or its batch is cancelled.
    pub(crate) async fn reopen_unit(&mut self, unit: UnitId, now: Time) -> Result<()> {
        let sql = "SELECT b.state = 'cancelled', (SELECT MIN(host_id) FROM results WHERE unit_id = $1 AND state = 'pending')
                   FROM units u JOIN batches b ON b.id = u.batch_id WHERE u.id = $1";
        let (cancelled, reporter): (bool, Option<HostId>) = self.one(sql, args![unit]).await?;
        let (state, finished_at) = match reporter {
            Some(_) => (UnitState::Reported, None),
            None if cancelled => (UnitState::Cancelled, Some(now)),
            None => (UnitState::Open, None),
        };
        let sql = "UPDATE units SET state = $2, host_id = $3, deadline = NULL, finished_at = $4 WHERE id = $1";
        self.execute(sql, args![unit, state, reporter, finished_at]).await
    }

    /// Replaces a unit by open ones of `length` tuples each.
    pub async fn split_unit(&mut self, unit: &StoredUnit, length: u64, now: Time) -> Result<()> {
        let sql = "UPDATE units SET state = 'cancelled', deadline = NULL, finished_at = $2,
                       note = 'split, since it has more relations than a result can hold' WHERE id = $1";
        self.execute(sql, args![unit.id, now]).await?;
        if self.existing_batch(unit.batch).await?.state == crate::BatchState::Cancelled {
            return Ok(());
        }
        let piece = |first: u64| {
            let tuples = length.min(unit.range().end - first);
            let seconds = unit.seconds * tuples as f64 / unit.tuples as f64;
            args![unit.batch, first, tuples, seconds, UnitState::Open, now]
        };
        let pieces = unit.range().step_by(length as usize).map(piece).collect();
        let table = "units (batch_id, first_tuple, tuples, seconds, state, created_at)";
        self.insert(table, pieces, "").await
    }

    /// Deletes up to `limit` units that ended before `before`, with their leases and results.
    /// Returns how many. Batches, and so coverage, and credit stay as they are.
    pub async fn prune_units(&mut self, before: Time, limit: u32) -> Result<u64> {
        // The newest unit stays, or SQLite would give its number out again.
        let sql = "SELECT id FROM units WHERE finished_at IS NOT NULL AND finished_at < $1
                   AND id < (SELECT MAX(id) FROM units) LIMIT $2";
        let units = id_list(&self.all::<UnitId>(sql, args![before, limit]).await?);
        for table in ["results", "leases", "unit_files"] {
            self.execute(&format!("DELETE FROM {table} WHERE unit_id IN ({units})"), args![])
                .await?;
        }
        self.changed_by(&format!("DELETE FROM units WHERE id IN ({units})"), args![]).await
    }
}
