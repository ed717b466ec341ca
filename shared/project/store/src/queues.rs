//! Totals that show how the work is flowing.

use std::time::Duration;

use crate::UnitState::{Leased, Open, Reported, SetAside};
use crate::attempts::URGENT_CLASSES;
use crate::{BatchId, BatchState, Reader, Result, Time};

/// A host counts as active if it asked for work within this time.
pub(crate) const ACTIVE: Duration = Duration::from_secs(86_400);

record! {
    /// How many units wait at each stage.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
    pub struct UnitCounts {
        /// Waiting to be issued again.
        pub open: u64,
        /// With hosts.
        pub leased: u64,
        /// Waiting for the validator.
        pub reported: u64,
        /// Waiting for an admin.
        pub set_aside: u64,
    }
}

record! {
    /// How many hosts there are.
    #[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
    pub struct HostCounts {
        /// All that ever registered.
        pub total: u64,
        /// Those that asked for work in the last day.
        pub active: u64,
        /// Those that are barred.
        pub barred: u64,
    }
}

impl Reader {
    /// The units that wait, in all batches.
    pub async fn unit_counts(&mut self) -> Result<UnitCounts> {
        self.count_units("").await
    }

    /// The units of one batch that wait.
    pub async fn unit_counts_of(&mut self, batch: BatchId) -> Result<UnitCounts> {
        self.count_units(&format!("AND batch_id = {batch}")).await
    }

    async fn count_units(&mut self, also: &str) -> Result<UnitCounts> {
        let count = |state| format!("(SELECT COUNT(*) FROM units WHERE state = '{state}' {also})");
        let counts = [Open, Leased, Reported, SetAside].map(count);
        self.one(&format!("SELECT {}", counts.join(", ")), args![]).await
    }

    /// Whether a running batch has tuples still to be searched, or any result awaits its verdict. The
    /// explorer's own batches never end, and do not count.
    pub async fn is_searching(&mut self) -> Result<bool> {
        let units = "units u JOIN batches b ON b.id = u.batch_id AND b.is_background = 0";
        let sql = format!(
            "SELECT EXISTS (SELECT 1 FROM batches WHERE state = 'running' AND cut < tuples AND is_background = 0)
                 OR EXISTS (SELECT 1 FROM {units} JOIN results r ON r.unit_id = u.id WHERE r.state = 'pending')
                 OR EXISTS (SELECT 1 FROM batches WHERE id IN (SELECT batch_id FROM sightings)
                            AND is_flooded = 0 AND is_background = 0)
                 OR EXISTS ({URGENT_CLASSES})
                 OR EXISTS (SELECT 1 FROM {units} WHERE u.state IN ('open', 'leased') AND b.state = 'running')
                 OR EXISTS (SELECT 1 FROM searches s JOIN batches b ON b.id = s.batch_id
                            WHERE s.state = 'running' AND b.state = 'finished' AND b.is_background = 0)"
        );
        self.one(&sql, args![]).await
    }

    /// The hosts, counted at `now`.
    pub async fn host_counts(&mut self, now: Time) -> Result<HostCounts> {
        let sql = "SELECT COUNT(*), COUNT(CASE WHEN seen_at >= $1 THEN 1 END), COUNT(NULLIF(barred, 0)) FROM hosts";
        self.one(sql, args![now - ACTIVE]).await
    }

    /// The time that a batch still needs at its pace of the last hour, if it has had one.
    pub async fn time_left(&mut self, batch: &crate::Batch, now: Time) -> Result<Option<Duration>> {
        let since = (now - Duration::from_secs(3600)).max(batch.created_at);
        let sql = "SELECT CAST(COALESCE(SUM(tuples), 0) AS BIGINT) FROM throughput WHERE minute >= $1 AND batch_id = $2";
        let recent: u64 = self.one(sql, args![since.unix_seconds() / 60, batch.id]).await?;
        let left =
            (batch.tuples - batch.searched) as f64 / recent as f64 * now.since(since).as_secs_f64();
        Ok(Duration::try_from_secs_f64(left).ok().filter(|_| batch.state == BatchState::Running))
    }
}
