//! The hits of the sieve and their parametric families, a page at a time.

use super::listing::Conditions;
use super::{Listing, Window};
use crate::db::among;
use crate::{BatchId, ConstantId, Reader, Result, StoredFamily, StoredHit};

const MEMBERS: &str = "(SELECT COUNT(*) FROM grouped_hits WHERE family_id = x.id)";

#[doc(hidden)]
impl Reader {
    /// How many hits there are. This walks a whole index.
    pub async fn count_hits(&mut self) -> Result<u64> {
        self.one("SELECT COUNT(*) FROM hits", args![]).await
    }

    /// How many sightings wait to be looked at, without those that a flood holds back.
    pub async fn count_sightings(&mut self) -> Result<u64> {
        let sql = "SELECT COUNT(*) FROM sightings s JOIN batches b ON b.id = s.batch_id WHERE b.is_flooded = 0";
        self.one(sql, args![]).await
    }

    /// How many parametric families have been fitted.
    pub async fn count_parametric_families(&mut self) -> Result<u64> {
        self.one("SELECT COUNT(*) FROM parametric_families", args![]).await
    }

    /// These parametric families, those with the most members first.
    pub async fn parametric_families_among(&mut self, ids: &[i64]) -> Result<Vec<StoredFamily>> {
        let sql = format!(
            "SELECT id, hit_group, body, formula, parameters, found_at, {MEMBERS} AS members
             FROM parametric_families x WHERE id IN (...) ORDER BY members DESC, id"
        );
        self.all(&among(&sql, ids), args![]).await
    }

    /// A window of the parametric families, the oldest first. Counting every family's members
    /// to sort by them would read a row for each hit.
    pub async fn browse_parametric_families(
        &mut self,
        window: Window,
    ) -> Result<Listing<StoredFamily>> {
        let select = "SELECT id FROM parametric_families";
        let ids = self.listing::<i64>(select, Conditions::default(), "id", window).await?;
        let mut families = self.parametric_families_among(&ids.items).await?;
        families.sort_by_key(|family| family.id);
        Ok(ids.with(families))
    }

    /// A window of the members of a parametric family, the oldest first.
    pub async fn browse_members(
        &mut self,
        family: i64,
        window: Window,
    ) -> Result<Listing<ConstantId>> {
        let mut conditions = Conditions::default();
        conditions.bind("family_id = ?", Some(family));
        self.listing("SELECT constant_id FROM grouped_hits", conditions, "constant_id", window)
            .await
    }

    /// For each of these constants in turn that has one, its first hit in one batch or in any, with that batch.
    pub async fn first_hits(
        &mut self,
        batch: Option<BatchId>,
        ids: &[ConstantId],
    ) -> Result<Vec<(BatchId, StoredHit)>> {
        let sql = "SELECT x.batch_id, x.fraction, x.point, x.size, x.convergence, x.delta, x.constant_id, x.found_at, v.id, v.name
                   FROM hits x JOIN hosts h ON h.id = x.host_id JOIN volunteers v ON v.id = h.volunteer_id
                   WHERE x.id IN (SELECT MIN(id) FROM hits WHERE constant_id IN (...) AND convergence IS NOT NULL
                                  AND batch_id = COALESCE($1, batch_id) GROUP BY constant_id)";
        let mut hits: Vec<(BatchId, StoredHit)> = self.all(&among(sql, ids), args![batch]).await?;
        hits.sort_by_cached_key(|(_, found)| {
            ids.iter().position(|&id| Some(id) == found.hit.constant)
        });
        Ok(hits)
    }
}
