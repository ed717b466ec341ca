//! Results: storing what a host reports, and recording the validator's verdict on it.

use std::collections::{BTreeMap, HashMap};
use std::time::Duration;

use crate::db::{Turn, among, id_list};
use crate::units::UNIT_COLUMNS;
use crate::{
    BatchId, ConstantId, HostId, Reader, Result, ResultId, StoredUnit, Time, UnitId, UnitState,
    VolunteerId, Writer,
};

/// Written so that it matches no partial index. Those of the pending results are mostly dead entries
/// on a busy server, and a planner that believes them small would read them in place of the key.
const STILL_PENDING: &str = "state || '' = 'pending'";

/// A leased unit's state, whether the host has reported it, and the hash of its contents.
type Leased = (UnitState, bool, Option<Vec<u8>>);

/// A result as a host reported it.
#[derive(Debug, Clone)]
pub struct NewResult {
    /// The unit that it names.
    pub unit: UnitId,
    /// The hash of the unit's contents that it names.
    pub digest: Vec<u8>,
    /// Who reports it.
    pub host: HostId,
    /// Whether it says that the unit has more relations than it lists.
    pub overflowed: bool,
    /// The result, encoded and unsigned.
    pub body: Vec<u8>,
}

/// What became of a report.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Receipt {
    /// It waits for the validator.
    Stored,
    /// The host has reported this unit before.
    Duplicate,
    /// The unit has ended, or this host was never given it.
    NotNeeded,
}

record! {
    /// A result that waits for a verdict, with all that is needed to reach one.
    #[derive(Debug, Clone)]
    pub struct PendingResult {
        /// Its number.
        pub id: ResultId,
        /// Its unit.
        pub unit: UnitId,
        /// The unit's batch.
        pub batch: BatchId,
        /// Who reported it.
        pub host: HostId,
        /// The host's volunteer.
        pub volunteer: VolunteerId,
        /// When it was reported.
        pub received_at: Time,
        /// The result, encoded and unsigned.
        pub body: Vec<u8>,
        /// The unit, encoded and unsigned.
        pub unit_body: Vec<u8>,
        /// The constant behind each of the unit's values.
        pub constants: Vec<ConstantId>,
    }
}

/// What a sound result says about its unit, apart from its claims.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Searched {
    /// On how many tuples PSLQ gave up.
    pub gave_up: u64,
    /// If the unit has more relations than a result holds: after how many tuples it was full.
    pub unclaimed_from: Option<u64>,
}

/// A pending result that ends its unit.
#[derive(Debug, Clone)]
pub struct Acceptance {
    /// The result.
    pub result: ResultId,
    /// Who reported it.
    pub host: HostId,
    /// Its unit.
    pub unit: StoredUnit,
    /// What it earns.
    pub credit: f64,
    /// On how many tuples PSLQ gave up.
    pub gave_up: u64,
}

impl Reader {
    /// Whether any result waits for a verdict.
    pub async fn has_pending_results(&mut self) -> Result<bool> {
        self.one("SELECT EXISTS (SELECT 1 FROM results WHERE state = 'pending')", args![]).await
    }

    /// How many of a host's results wait for a verdict, and how many of those have overflowed.
    pub async fn pending_results_of(&mut self, host: HostId) -> Result<(u64, u64)> {
        let sql = "SELECT COUNT(*), COUNT(NULLIF(overflowed, 0)) FROM results WHERE host_id = $1 AND state = 'pending'";
        self.one(sql, args![host]).await
    }

    /// The result, if it still waits for a verdict.
    pub async fn pending_result(&mut self, id: ResultId) -> Result<Option<PendingResult>> {
        Ok(self.pending_results(&[id]).await?.pop())
    }

    /// Those of these results that still wait for a verdict, oldest first.
    pub async fn pending_results(&mut self, ids: &[ResultId]) -> Result<Vec<PendingResult>> {
        let sql = format!("SELECT r.id, r.unit_id, u.batch_id, r.host_id, h.volunteer_id, r.received_at, r.body, f.body, f.constants
             FROM results r JOIN units u ON u.id = r.unit_id JOIN unit_files f ON f.unit_id = r.unit_id
                 JOIN hosts h ON h.id = r.host_id
             WHERE r.id IN (...) AND r.{STILL_PENDING}");
        let mut results: Vec<PendingResult> = self.all(&among(&sql, ids), args![]).await?;
        results.sort_by_key(|result| result.id);
        Ok(results)
    }
}

impl Writer {
    /// Stores a result if its unit is still wanted, however late it is.
    pub async fn add_result(&mut self, result: &NewResult, now: Time) -> Result<Receipt> {
        Ok(self.add_results(&[(result, now)]).await?[0])
    }

    /// The same for several results, each with the time of its arrival.
    pub async fn add_results(&mut self, results: &[(&NewResult, Time)]) -> Result<Vec<Receipt>> {
        let units = id_list(&results.iter().map(|(result, _)| result.unit).collect::<Vec<_>>());
        self.lock_rows(&[("units", units.clone())]).await?;
        let sql = format!(
            "SELECT u.id, l.host_id, u.state, (SELECT COUNT(*) FROM results WHERE unit_id = u.id AND host_id = l.host_id),
                 (SELECT digest FROM unit_files WHERE unit_id = u.id)
             FROM units u JOIN leases l ON l.unit_id = u.id WHERE u.id IN ({units})"
        );
        let mut leases: HashMap<(UnitId, HostId), Leased> =
            self.all(&sql, args![]).await?.into_iter().collect();
        let (mut receipts, mut rows, mut reporters) = (Vec::new(), Vec::new(), BTreeMap::new());
        for &(NewResult { unit, digest, host, overflowed, body }, now) in results {
            receipts.push(match leases.get_mut(&(*unit, *host)) {
                Some((_, true, _)) => Receipt::Duplicate,
                Some((UnitState::Done | UnitState::Cancelled, ..)) => Receipt::NotNeeded,
                Some((state, is_reported, Some(own))) if own == digest => {
                    *is_reported = true;
                    rows.push(args![*unit, *host, "pending", *overflowed, now, &body[..]]);
                    if *state != UnitState::Reported {
                        reporters.entry(*unit).or_insert(args![*unit, *host]);
                    }
                    Receipt::Stored
                }
                _ => Receipt::NotNeeded,
            });
        }
        let table = "results (unit_id, host_id, state, overflowed, received_at, body)";
        self.insert(table, rows, "").await?;
        let reported = "state = 'reported', host_id = column2, deadline = NULL";
        self.update("units", reported, reporters.into_values().collect()).await?;
        Ok(receipts)
    }

    /// Up to `limit` results that wait for a verdict, those taken up longest ago first. So several
    /// validators share the work, and yet one that dies leaves no lock behind.
    pub async fn take_results(&mut self, limit: u32, now: Time) -> Result<Vec<ResultId>> {
        self.take_results_within(limit, &|_, _| true, Duration::ZERO, now).await
    }

    /// As [`Self::take_results`], but only while their count and their bytes, with those of their
    /// units, `fit`. Those that were taken up within `reserved` of `now` are left to their validator.
    pub async fn take_results_within(
        &mut self,
        limit: u32,
        fit: &(dyn Fn(usize, u64) -> bool + Sync),
        reserved: Duration,
        now: Time,
    ) -> Result<Vec<ResultId>> {
        let sql = format!(
            "SELECT id, length(body) + COALESCE((SELECT length(body) FROM unit_files WHERE unit_id = r.unit_id), 0)
             FROM results r WHERE state = 'pending' AND (taken_at <= $2 OR taken_at >= $3)
             ORDER BY taken_at, id LIMIT $1 {}",
            self.locking_free("r")
        );
        let (mut ids, mut bytes) = (Vec::new(), 0);
        for (id, size) in
            self.all::<(ResultId, u64)>(&sql, args![limit, now - reserved, now + reserved]).await?
        {
            bytes += size;
            if !fit(ids.len() + 1, bytes) {
                break;
            }
            ids.push(id);
        }
        let sql = "UPDATE results SET taken_at = $1 WHERE id IN (...)";
        self.execute(&among(sql, &ids), args![now]).await.map(|()| ids)
    }

    /// Moves a result on from pending and reopens its unit. Returns that unit and the host.
    async fn close_result(
        &mut self,
        id: ResultId,
        state: &str,
        note: &str,
        now: Time,
    ) -> Result<Option<(UnitId, HostId)>> {
        let sql = "UPDATE results SET state = $2, note = $3 WHERE id = $1 AND state = 'pending' RETURNING unit_id, host_id";
        let closed = self.optional(sql, args![id, state, note]).await?;
        if let Some((unit, _)) = closed {
            self.reopen_unit(unit, now).await?;
        }
        Ok(closed)
    }

    /// Must come first in a transaction from [`crate::Store::write_rows`] that adds claims or sightings.
    pub async fn lock_claims(&mut self) -> Result<()> {
        self.take_turn(Turn::Library).await
    }

    /// The host and the unit of each of these results that still waits for a verdict. Both are locked.
    pub async fn pending_units(
        &mut self,
        ids: &[ResultId],
    ) -> Result<HashMap<ResultId, (HostId, StoredUnit)>> {
        let ids = id_list(ids);
        let of = |column| format!("SELECT {column} FROM results WHERE id IN ({ids})");
        self.lock_rows(&[("hosts", of("host_id")), ("units", of("unit_id"))]).await?;
        let sql = format!(
            "SELECT r.id, r.host_id, {UNIT_COLUMNS} FROM results r JOIN units u ON u.id = r.unit_id
             WHERE r.id IN ({ids}) AND r.{STILL_PENDING}"
        );
        Ok(self.all(&sql, args![]).await?.into_iter().collect())
    }

    /// Records that these results are accepted, and that their units' others are not needed.
    pub async fn mark_accepted(&mut self, accepted: &[Acceptance]) -> Result<()> {
        // The proofs and the units' values have served, and would be most of the database.
        let row = |a: &Acceptance| args![a.result, a.credit, a.gave_up, Vec::<u8>::new()];
        let assignments = "state = 'accepted', credit = column2, gave_up = column3, body = column4";
        self.update("results", assignments, accepted.iter().map(row).collect()).await?;
        let units = id_list(&accepted.iter().map(|a| a.unit.id).collect::<Vec<_>>());
        let sql = format!(
            "UPDATE results SET state = 'redundant', body = $1 WHERE unit_id IN ({units}) AND {STILL_PENDING}"
        );
        self.execute(&sql, args![Vec::<u8>::new()]).await?;
        self.execute(&format!("DELETE FROM unit_files WHERE unit_id IN ({units})"), args![]).await
    }

    /// Ends the units of these results, and counts them towards their batches.
    pub async fn finish_units(&mut self, accepted: &[Acceptance], now: Time) -> Result<()> {
        let rows = accepted.iter().map(|a| args![a.unit.id, a.host, now]).collect();
        let done = "state = 'done', host_id = column2, deadline = NULL, finished_at = column3";
        self.update("units", done, rows).await?;
        let mut batches = BTreeMap::<BatchId, ([u64; 3], f64)>::new();
        for Acceptance { unit, gave_up, credit, .. } in accepted {
            let ([units, tuples, given_up], earned) = batches.entry(unit.batch).or_default();
            *earned += credit;
            (*units, *tuples, *given_up) = (*units + 1, *tuples + unit.tuples, *given_up + gave_up);
        }
        let statements = [
            "UPDATE batches SET searched = searched + $2, gave_up = gave_up + $3, credit = credit + $7,
                 state = CASE WHEN searched + $2 = tuples AND is_flooded = 0 THEN 'finished' ELSE state END,
                 finished_at = CASE WHEN searched + $2 = tuples AND is_flooded = 0 THEN $4 END
             WHERE id = $1",
            "INSERT INTO throughput (minute, batch_id, units, tuples) VALUES ($6, $1, $5, $2)
             ON CONFLICT (minute, batch_id) DO UPDATE
             SET units = throughput.units + excluded.units, tuples = throughput.tuples + excluded.tuples",
        ];
        for (batch, ([units, tuples, gave_up], credit)) in batches {
            self.take_turn(Turn::Batches).await?;
            let minute = now.unix_seconds() / 60;
            self.execute_all(
                &statements,
                args![batch, tuples, gave_up, now, units, minute, credit],
            )
            .await?;
        }
        Ok(())
    }

    /// Records that a result is rejected, and reopens its unit. Returns that unit and the host,
    /// unless the result has had a verdict.
    pub async fn mark_rejected(
        &mut self,
        id: ResultId,
        reason: &str,
        now: Time,
    ) -> Result<Option<(UnitId, HostId)>> {
        self.close_result(id, "rejected", reason, now).await
    }

    /// For a result that cannot be judged: blames nobody, and leaves the unit for an admin.
    pub async fn set_result_aside(
        &mut self,
        id: ResultId,
        reason: &str,
        now: Time,
    ) -> Result<bool> {
        let Some((unit, _)) = self.close_result(id, "set aside", reason, now).await? else {
            return Ok(false);
        };
        self.set_unit_aside(unit, reason).await?;
        Ok(true)
    }

    /// Withdraws a host's pending results and those accepted `since`, with the progress that they
    /// gave, and reopens their units and those that it holds. Returns how many, and their credit.
    pub async fn withdraw_work(
        &mut self,
        host: HostId,
        since: Time,
        now: Time,
    ) -> Result<(u64, f64)> {
        let sql = "UPDATE results SET state = 'revoked' WHERE host_id = $1 AND state = 'pending'";
        self.execute(sql, args![host]).await?;
        let sql = "SELECT r.id, u.id, u.batch_id, u.tuples, r.gave_up, r.credit
                   FROM units u JOIN results r ON r.unit_id = u.id AND r.host_id = u.host_id
                   WHERE u.host_id = $1 AND u.state = 'done' AND u.finished_at >= $2";
        let recent: Vec<(ResultId, UnitId, BatchId, u64, u64, f64)> =
            self.all(sql, args![host, since]).await?;
        for &(result, unit, batch, tuples, gave_up, credit) in &recent {
            let sql = "UPDATE results SET state = 'revoked', credit = 0 WHERE id = $1";
            self.execute(sql, args![result]).await?;
            // Those who lost the race for the unit may now report it after all.
            let sql = "DELETE FROM results WHERE unit_id = $1 AND state = 'redundant'";
            self.execute(sql, args![unit]).await?;
            let sql = "UPDATE batches SET searched = searched - $2, gave_up = gave_up - $3, finished_at = NULL,
                           credit = CASE WHEN credit > $4 THEN credit - $4 ELSE 0 END,
                           state = CASE WHEN state = 'finished' THEN 'running' ELSE state END
                       WHERE id = $1";
            self.execute(sql, args![batch, tuples, gave_up, credit]).await?;
        }
        let sql = "SELECT id FROM units WHERE host_id = $1 AND state IN ('leased', 'reported')";
        let mut units: Vec<UnitId> = self.all(sql, args![host]).await?;
        units.extend(recent.iter().map(|row| row.1));
        for &unit in &units {
            self.reopen_unit(unit, now).await?;
        }
        Ok((units.len() as u64, recent.iter().map(|row| row.5).sum()))
    }
}
