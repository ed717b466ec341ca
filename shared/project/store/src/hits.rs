//! What the sieve finds: sightings, hits, and the irrationality measures of fractions.

use std::collections::BTreeSet;

use crate::constants::digest;
use crate::db::{among, id_list};
use crate::{BatchId, ConstantId, HostId, Reader, Result, Time, VolunteerId, Writer};

/// The tag of the constants that the sieve has found.
pub const SIEVED: &str = "sieved";
/// Forgets the sightings of the batch `$1` if they would wait for ever.
pub(crate) const DROP_FLOOD: &str = "DELETE FROM sightings WHERE batch_id IN
    (SELECT id FROM batches WHERE id = $1 AND is_flooded = 1 AND state = 'cancelled')";

record! {
    /// An item of a batch in which a host saw something.
    #[derive(Debug, Clone, Copy)]
    pub struct Sighting {
        /// The batch.
        pub batch: BatchId,
        /// The item's number in it.
        pub item: u64,
        /// Who saw it.
        pub host: HostId,
        /// When that was reported.
        pub at: Time,
    }
}

record! {
    /// A member of a family that has factorial reduction.
    #[derive(Debug, Clone)]
    pub struct NewHit {
        /// As `GCF[a, b]`.
        pub fraction: String,
        /// The parameters' values, with commas between them.
        pub point: String,
        /// Of several copies, the one with the least of this is kept.
        pub size: f64,
        /// Its class of convergence.
        pub convergence: Option<String>,
        /// Its delta. That is an estimate, unless its constant's is exact.
        pub delta: Option<f64>,
        /// Its C-transform in the library.
        pub constant: Option<ConstantId>,
    }
}

record! {
    /// A hit, and who found it.
    #[derive(Debug, Clone)]
    pub struct StoredHit {
        /// The hit.
        pub hit: NewHit,
        /// When it was reported.
        pub found_at: Time,
        /// The volunteer whose host did that.
        pub volunteer: VolunteerId,
        /// Their name.
        pub finder: String,
    }
}

impl Reader {
    /// Up to `limit` sightings that wait, but for those of flooded batches. The batches take turns.
    pub async fn sightings(&mut self, limit: u32) -> Result<Vec<Sighting>> {
        Ok(self.leads("", false, limit).await?.into_iter().map(|(seen, _)| seen).collect())
    }

    /// The same for the batches that are of a kind, or for those that are not. Each comes with where its host
    /// said to look within the item.
    #[doc(hidden)]
    pub async fn leads(
        &mut self,
        kind: &str,
        is_of_it: bool,
        limit: u32,
    ) -> Result<Vec<(Sighting, Option<Vec<u8>>)>> {
        let sql = format!("SELECT s.batch_id, s.item, s.host_id, s.seen_at, s.lead
             FROM sightings s JOIN batches b ON b.id = s.batch_id WHERE b.is_flooded = 0 AND b.kind {} $1
             ORDER BY ROW_NUMBER() OVER (PARTITION BY s.batch_id ORDER BY s.item), s.batch_id LIMIT $2",
            if is_of_it { "=" } else { "<>" });
        self.all(&sql, args![kind, limit]).await
    }

    /// How many hits a batch has, and whether it is paused for a flood of them.
    #[doc(hidden)]
    pub async fn flood_gauge(&mut self, batch: BatchId) -> Result<(u64, bool)> {
        let sql = "SELECT (SELECT COUNT(*) FROM hits WHERE batch_id = $1), is_flooded FROM batches WHERE id = $1";
        self.one(sql, args![batch]).await
    }

    /// The batches of a kind of work, each with its number of hits.
    pub async fn hit_counts(&mut self, kind: &str) -> Result<Vec<(BatchId, u64)>> {
        let sql =
            "SELECT b.id, (SELECT COUNT(*) FROM hits h WHERE h.batch_id = b.id) FROM batches b
                   WHERE b.kind = $1 ORDER BY b.id";
        self.all(sql, args![kind]).await
    }

    /// Up to `limit` of a batch's hits, the smallest first.
    pub async fn hits(&mut self, batch: BatchId, limit: u32) -> Result<Vec<StoredHit>> {
        let sql = "SELECT x.fraction, x.point, x.size, x.convergence, x.delta, x.constant_id, x.found_at, v.id, v.name
                   FROM hits x JOIN hosts h ON h.id = x.host_id JOIN volunteers v ON v.id = h.volunteer_id
                   WHERE x.batch_id = $1 ORDER BY x.size, x.id LIMIT $2";
        self.all(sql, args![batch, limit]).await
    }

    /// The size of the copy that a batch has of this kind of hit.
    pub async fn hit_size(&mut self, batch: BatchId, kind: &str) -> Result<Option<f64>> {
        let sql = "SELECT size FROM hits WHERE batch_id = $1 AND kind = $2";
        self.optional(sql, args![batch, digest(kind)]).await
    }

    /// The number of the last hit that waits to be paired.
    pub async fn last_unpaired_hit(&mut self) -> Result<Option<i64>> {
        self.one("SELECT MAX(id) FROM hits WHERE is_paired = 0", args![]).await
    }

    /// Whether a batch of this kind may still bring hits, and is as urgent as any whose hits wait to
    /// be paired.
    #[doc(hidden)]
    pub async fn expects_more_hits(&mut self, kind: &str) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM batches b WHERE kind = $1 AND is_flooded = 0
                       AND priority >= (SELECT MAX(priority) FROM batches
                                        WHERE id IN (SELECT batch_id FROM hits WHERE is_paired = 0))
                       AND (id IN (SELECT batch_id FROM sightings) OR state = 'running' AND (cut < tuples
                            OR id IN (SELECT batch_id FROM units WHERE state IN ('open', 'leased', 'reported')))))";
        self.one(sql, args![kind]).await
    }

    /// The different times at which batches of this name were created, from `since` on and in order.
    #[doc(hidden)]
    pub async fn creations_of(&mut self, name: &str, since: Time) -> Result<Vec<Time>> {
        let sql = "SELECT DISTINCT created_at FROM batches WHERE name = $1 AND created_at >= $2 ORDER BY created_at";
        self.all(sql, args![name, since]).await
    }

    /// Whether a batch of this name has tuples that are in no unit yet.
    pub async fn is_cutting(&mut self, name: &str) -> Result<bool> {
        let sql = "SELECT EXISTS (SELECT 1 FROM batches WHERE state = 'running' AND cut < tuples AND name = $1)";
        self.one(sql, args![name]).await
    }

    /// The delta of each of these constants that has one, and whether that is an estimate.
    #[doc(hidden)]
    pub async fn deltas_of(&mut self, ids: &[ConstantId]) -> Result<Vec<(ConstantId, f64, bool)>> {
        let sql = "SELECT constant_id, delta, is_estimate FROM deltas WHERE constant_id IN (...)";
        self.all(&among(sql, ids), args![]).await
    }
}

impl Writer {
    /// Adds sightings, but for those that wait already.
    pub async fn add_sightings(&mut self, sightings: &[Sighting]) -> Result<()> {
        self.add_leads(&Vec::from_iter(sightings.iter().map(|&seen| (seen, None)))).await
    }

    /// The same, each with where to look within its item.
    #[doc(hidden)]
    pub async fn add_leads(&mut self, sightings: &[(Sighting, Option<&[u8]>)]) -> Result<()> {
        let rows =
            sightings.iter().map(|&(s, lead)| args![s.batch, s.item, s.host, s.at, lead]).collect();
        let table = "sightings (batch_id, item, host_id, seen_at, lead)";
        self.insert(table, rows, "ON CONFLICT DO NOTHING").await?;
        for batch in BTreeSet::from_iter(sightings.iter().map(|(seen, _)| seen.batch)) {
            self.execute(DROP_FLOOD, args![batch]).await?;
        }
        Ok(())
    }

    /// Forgets a sighting that has been looked at.
    pub async fn remove_sighting(&mut self, seen: Sighting) -> Result<()> {
        let sql = "DELETE FROM sightings WHERE batch_id = $1 AND item = $2";
        self.execute(sql, args![seen.batch, seen.item]).await
    }

    /// Pauses a batch, even if all its results are in, and holds its sightings back until it is
    /// resumed. Those of a cancelled batch are dropped.
    #[doc(hidden)]
    pub async fn mark_flooded(&mut self, batch: BatchId) -> Result<()> {
        let sql = "UPDATE batches SET is_flooded = 1, finished_at = NULL,
                       state = CASE WHEN state = 'cancelled' THEN state ELSE 'paused' END WHERE id = $1";
        self.execute_all(&[sql, DROP_FLOOD], args![batch]).await
    }

    /// Adds a hit. If the batch has one of its kind, the smaller is shown, and the first finder stays.
    pub async fn add_hit(&mut self, seen: Sighting, kind: &str, hit: &NewHit) -> Result<()> {
        let sql = "INSERT INTO hits (batch_id, kind, fraction, point, size, convergence, delta, constant_id, host_id, found_at, is_paired)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)
                   ON CONFLICT (batch_id, kind) DO UPDATE
                   SET fraction = excluded.fraction, point = excluded.point, size = excluded.size
                   WHERE excluded.size < hits.size";
        let NewHit { fraction, point, size, convergence, delta, constant } = hit;
        let own = args![seen.batch, digest(kind), fraction, point, *size, convergence.as_ref()];
        let rest = args![*delta, *constant, seen.host, seen.at, constant.is_none()];
        self.execute(sql, [own, rest].concat()).await?;
        let Some(find) = *constant else { return Ok(()) };
        self.add_find(find).await?;
        // It may have been a find before it had a GCF to place.
        let sql = "UPDATE attempts SET version = 0 WHERE constant_id = $1 AND method = 'families' AND version > 0
                       AND NOT EXISTS (SELECT 1 FROM grouped_hits WHERE constant_id = $1)";
        self.execute(sql, args![find]).await
    }

    /// Notes that the hits up to this number are paired.
    pub async fn mark_hits_paired(&mut self, last: i64) -> Result<()> {
        self.execute("UPDATE hits SET is_paired = 1 WHERE is_paired = 0 AND id <= $1", args![last])
            .await
    }

    /// Replaces the delta of a constant, and that of its hits.
    #[doc(hidden)]
    pub async fn set_delta(&mut self, id: ConstantId, delta: f64, is_estimate: bool) -> Result<()> {
        let sql = "INSERT INTO deltas (constant_id, delta, is_estimate) VALUES ($1, $2, $3)
                   ON CONFLICT (constant_id) DO UPDATE SET delta = excluded.delta, is_estimate = excluded.is_estimate";
        self.execute(sql, args![id, delta, is_estimate]).await?;
        self.execute("UPDATE hits SET delta = $2 WHERE constant_id = $1", args![id, delta]).await
    }

    /// Removes the deltas of these constants, and of their hits.
    #[doc(hidden)]
    pub async fn withdraw_deltas(&mut self, ids: &[ConstantId]) -> Result<()> {
        let theirs = format!("constant_id IN ({})", id_list(ids));
        let of_hits = format!("UPDATE hits SET delta = NULL WHERE delta IS NOT NULL AND {theirs}");
        self.execute_all(&[&format!("DELETE FROM deltas WHERE {theirs}"), &of_hits], args![]).await
    }
}
