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

    /// A window of the members of a parametric family, the oldest first, each as its GCF.
    pub async fn browse_members(
        &mut self,
        family: i64,
        window: Window,
    ) -> Result<Listing<(ConstantId, String)>> {
        let mut conditions = Conditions::default();
        conditions.bind("family_id = ?", Some(family));
        let select = "SELECT constant_id FROM grouped_hits";
        let ids = self.listing(select, conditions, "constant_id", window).await?;
        Ok(ids.with(self.sieved_fractions(&ids.items).await?))
    }

    /// A batch's hits that have one of these constants, the smallest first.
    pub async fn hits_among(
        &mut self,
        batch: BatchId,
        ids: &[ConstantId],
    ) -> Result<Vec<StoredHit>> {
        let sql = "SELECT x.fraction, x.point, x.size, x.convergence, x.delta, x.constant_id, x.found_at, v.id, v.name
                   FROM hits x JOIN hosts h ON h.id = x.host_id JOIN volunteers v ON v.id = h.volunteer_id
                   WHERE x.batch_id = $1 AND x.constant_id IN (...) ORDER BY x.size, x.id";
        self.all(&among(sql, ids), args![batch]).await
    }
}
