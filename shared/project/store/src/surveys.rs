//! What surveys find: their charts, and the best trajectories.

use std::collections::HashMap;

use crate::db::among;
use crate::{
    Batch, BatchId, BatchState, ConstantId, HostId, Reader, Result, Time, VolunteerId, Writer,
};

/// The tag of the limits with no name that surveys have found.
pub const SURVEYED: &str = "surveyed";

/// Whether no trajectory for the constant of `t` is better, or as good and earlier. Equivalent directions
/// have values that differ by their rounding.
const IS_RECORD: &str = "NOT EXISTS (SELECT 1 FROM trajectories o WHERE o.constant = t.constant
    AND (o.delta > t.delta + 1e-8 OR o.delta > t.delta - 1e-8 AND o.id < t.id))";

record! {
    /// What has been learnt of a survey since its batch was made.
    #[derive(Debug, Clone)]
    pub struct StoredChart {
        /// How often it has been saved.
        pub revision: u64,
        /// As the survey reads it.
        pub body: Vec<u8>,
        /// How many claimed directions could not be followed.
        pub unsettled: u64,
    }
}

record! {
    /// A direction that is the best of its batch so far for a constant.
    #[derive(Debug, Clone)]
    pub struct NewTrajectory {
        /// Its survey.
        pub batch: BatchId,
        /// The number of the constant on the batch's chart.
        pub class: u32,
        /// The key of the constant, which its Moebius transforms share.
        pub constant: String,
        /// Whether that is a name, and not a walk.
        pub is_named: bool,
        /// The first limit that the project had for the constant.
        pub limit: Option<ConstantId>,
        /// The field.
        pub field: String,
        /// Whether the walk has the inverse transposes.
        pub is_dual: bool,
        /// The start, with commas.
        pub start: String,
        /// The direction, with commas.
        pub direction: String,
        /// It is computed, and proves nothing.
        pub delta: f64,
        /// Who reported it.
        pub host: HostId,
        /// When.
        pub found_at: Time,
    }
}

record! {
    /// A trajectory, and who found it.
    #[derive(Debug, Clone)]
    pub struct StoredTrajectory {
        /// The trajectory.
        pub found: NewTrajectory,
        /// The volunteer whose host reported it.
        pub volunteer: VolunteerId,
        /// Their name.
        pub finder: String,
        /// Whether it is the project's best for its constant.
        pub is_record: bool,
    }
}

/// The trajectories `t` that pass a condition, those of named constants first, and then the best.
fn selected(condition: &str) -> String {
    format!(
        "SELECT t.batch_id, t.class, t.constant, t.is_named, t.limit_id, t.field, t.is_dual, t.start, t.direction,
             t.delta, t.host_id, t.found_at, v.id, v.name, {IS_RECORD}
         FROM trajectories t JOIN hosts h ON h.id = t.host_id JOIN volunteers v ON v.id = h.volunteer_id
         WHERE {condition} ORDER BY t.is_named DESC, t.delta DESC, t.id"
    )
}

#[doc(hidden)]
impl Reader {
    /// A batch's chart, once it has changed.
    pub async fn chart(&mut self, batch: BatchId) -> Result<Option<StoredChart>> {
        let sql = "SELECT revision, body, unsettled FROM charts WHERE batch_id = $1";
        self.optional(sql, args![batch]).await
    }

    /// How many of a batch's claimed directions could not be followed.
    pub async fn unsettled_directions(&mut self, batch: BatchId) -> Result<u64> {
        let sql = "SELECT unsettled FROM charts WHERE batch_id = $1";
        Ok(self.optional(sql, args![batch]).await?.unwrap_or(0))
    }

    /// The project's best trajectory for each of up to `limit` constants.
    pub async fn records(&mut self, limit: u32) -> Result<Vec<StoredTrajectory>> {
        self.all(&(selected(IS_RECORD) + " LIMIT $1"), args![limit]).await
    }

    /// Up to `limit` of the trajectories for one constant.
    pub async fn trajectories_for(
        &mut self,
        constant: &str,
        limit: u32,
    ) -> Result<Vec<StoredTrajectory>> {
        self.all(&(selected("t.constant = $1") + " LIMIT $2"), args![constant, limit]).await
    }

    /// A batch's best trajectory for each constant.
    pub async fn best_of_batch(&mut self, batch: BatchId) -> Result<Vec<StoredTrajectory>> {
        let last = "t.id IN (SELECT MAX(id) FROM trajectories WHERE batch_id = $1 GROUP BY class)";
        self.all(&selected(last), args![batch]).await
    }

    /// The best trajectory that a volunteer's hosts have found for each of up to `limit` constants.
    pub async fn best_of_volunteer(
        &mut self,
        id: VolunteerId,
        limit: u32,
    ) -> Result<Vec<StoredTrajectory>> {
        let own = "v.id = $1 AND t.id = (SELECT o.id FROM trajectories o JOIN hosts g ON g.id = o.host_id
            WHERE g.volunteer_id = $1 AND o.constant = t.constant ORDER BY o.delta DESC, o.id LIMIT 1)";
        self.all(&(selected(own) + " LIMIT $2"), args![id, limit]).await
    }

    /// For each of these volunteers who has any, the number of named constants whose record they hold.
    pub async fn records_held(&mut self, ids: &[VolunteerId]) -> Result<HashMap<VolunteerId, u64>> {
        let sql = format!(
            "SELECT h.volunteer_id, COUNT(*) FROM hosts h JOIN trajectories t ON t.host_id = h.id
             WHERE h.volunteer_id IN (...) AND t.is_named = 1 AND {IS_RECORD} GROUP BY h.volunteer_id"
        );
        Ok(self.all(&among(&sql, ids), args![]).await?.into_iter().collect())
    }

    /// How many of a batch's first items are all searched, with nothing that was seen in them still waiting.
    pub async fn searched_without_gap(&mut self, batch: &Batch) -> Result<u64> {
        // A cancelled batch does not remember where its gaps are, nor the flood that it has dropped.
        if batch.state == BatchState::Cancelled
            && (batch.searched < batch.cut || self.flood_gauge(batch.id).await?.1)
        {
            return Ok(0);
        }
        let sql = "SELECT (SELECT MIN(first_tuple) FROM units WHERE batch_id = $1
                           AND state IN ('open', 'leased', 'reported', 'set aside')),
                          (SELECT MIN(item) FROM sightings WHERE batch_id = $1)";
        let gaps: (Option<u64>, Option<u64>) = self.one(sql, args![batch.id]).await?;
        Ok(gaps.0.into_iter().chain(gaps.1).fold(batch.cut, u64::min))
    }
}

#[doc(hidden)]
impl Writer {
    /// Saves the chart that follows the one which is stored. Returns false if another has been saved meanwhile.
    pub async fn save_chart(&mut self, batch: BatchId, chart: &StoredChart) -> Result<bool> {
        let stored =
            self.optional("SELECT revision FROM charts WHERE batch_id = $1", args![batch]).await?;
        if stored.unwrap_or(0_u64) + 1 != chart.revision {
            return Ok(false);
        }
        let sql = "INSERT INTO charts (batch_id, revision, body, unsettled) VALUES ($1, $2, $3, $4)
                   ON CONFLICT (batch_id) DO UPDATE
                   SET revision = excluded.revision, body = excluded.body, unsettled = excluded.unsettled";
        self.execute(sql, args![batch, chart.revision, &chart.body[..], chart.unsettled]).await?;
        Ok(true)
    }

    /// Adds a trajectory.
    pub async fn add_trajectory(&mut self, new: &NewTrajectory) -> Result<()> {
        let table =
            "trajectories (batch_id, class, constant, is_named, limit_id, field, is_dual, start,
            direction, delta, host_id, found_at)";
        let what = args![new.batch, new.class, &new.constant, new.is_named, new.limit];
        let how = args![
            &new.field,
            new.is_dual,
            &new.start,
            &new.direction,
            new.delta,
            new.host,
            new.found_at
        ];
        self.insert(table, vec![[what, how].concat()], "").await.map(drop)
    }
}
