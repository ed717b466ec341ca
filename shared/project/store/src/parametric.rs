//! The parametric families of hits, and the hits that are in none.

use std::collections::HashMap;

use crate::constants::digest;
use crate::db::among;
use crate::{BatchId, ConstantId, Reader, Result, Time, Writer};

text_enum! {
    /// What accounts for a hit.
    pub enum Account {
        /// It is a member of a parametric family, or is linked to one.
        Family = "family",
        /// It is in none that has been fitted, but the prover derives it from classical theorems.
        Classical = "classical",
        /// Nothing does.
        Sporadic = "sporadic",
        /// The server has not come to it yet.
        Untried = "untried",
    }
}

/// Joins to the hit `h` what [`FAMILY`], [`ACCOUNT`] and [`IS_NEW_CLASS`] read.
const ACCOUNTED: &str = "LEFT JOIN links l ON l.constant_id = h.constant_id
    LEFT JOIN grouped_hits g ON g.constant_id = h.constant_id
    LEFT JOIN attempts p ON p.constant_id = COALESCE(l.first_id, h.constant_id) AND p.method = 'prover'
    LEFT JOIN attempts f ON f.constant_id = h.constant_id AND f.method = 'families'";
/// Its own family, or else one of another member of its class.
macro_rules! family {
    () => {
        "COALESCE(g.family_id, (SELECT MIN(m.family_id) FROM links k JOIN grouped_hits m ON m.constant_id = k.constant_id
         WHERE k.first_id = l.first_id))"
    };
}
const FAMILY: &str = family!();
const ACCOUNT: &str = concat!(
    "CASE WHEN ",
    family!(),
    " IS NOT NULL THEN 'family' WHEN p.is_solved = 1 THEN 'classical'
     WHEN p.version > 0 AND f.version > 0 THEN 'sporadic' ELSE 'untried' END"
);
/// Whether `h` is the first hit of its class. Surveys' limits, which have no convergence, and hits with no limit do not count.
const IS_NEW_CLASS: &str = "h.convergence IS NOT NULL AND h.constant_id IS NOT NULL
    AND NOT EXISTS (SELECT 1 FROM hits o WHERE o.constant_id = h.constant_id AND o.id < h.id AND o.convergence IS NOT NULL)
    AND NOT EXISTS (SELECT 1 FROM links k JOIN hits o ON o.constant_id = k.constant_id
                    WHERE k.first_id = l.first_id AND o.id < h.id AND o.convergence IS NOT NULL)";

record! {
    /// A formula with parameters, all of whose members have factorial reduction.
    #[derive(Debug, Clone)]
    pub struct NewFamily {
        /// What its members share, in words.
        pub group: String,
        /// As the fitter reads it.
        pub body: String,
        /// As people read it.
        pub formula: String,
        /// How many free parameters it has.
        pub parameters: u32,
    }
}

record! {
    /// A parametric family of the library.
    #[derive(Debug, Clone)]
    pub struct StoredFamily {
        /// Its number.
        pub id: i64,
        /// The family.
        pub family: NewFamily,
        /// When it was fitted.
        pub found_at: Time,
        /// How many hits are members.
        pub members: u64,
    }
}

record! {
    /// The first hit of a class.
    #[derive(Debug, Clone)]
    pub struct ListedHit {
        /// Its C-transform.
        pub constant: ConstantId,
        /// As `GCF[a, b]`.
        pub fraction: String,
        /// The batch that found it.
        pub batch: BatchId,
        /// The values of that batch's parameters, with commas between them.
        pub point: String,
        /// Its class of convergence.
        pub convergence: Option<String>,
        /// It proves nothing.
        pub delta: Option<f64>,
    }
}

#[doc(hidden)]
impl Reader {
    /// The parametric families, those with the most members first.
    pub async fn parametric_families(&mut self) -> Result<Vec<StoredFamily>> {
        let sql = "SELECT id, hit_group, body, formula, parameters, found_at,
                       (SELECT COUNT(*) FROM grouped_hits WHERE family_id = x.id) AS members
                   FROM parametric_families x ORDER BY members DESC, id";
        self.all(sql, args![]).await
    }

    /// The number and the body of each family of a group. One may lie within another, so the widest come first.
    pub async fn families_of_group(&mut self, group: &str) -> Result<Vec<(i64, String)>> {
        let sql = "SELECT id, body FROM parametric_families WHERE hit_group = $1 ORDER BY parameters DESC, id";
        self.all(sql, args![group]).await
    }

    /// The first hits of up to `limit` sporadic classes that one batch or any has found, the highest delta first.
    pub async fn sporadic_hits(
        &mut self,
        batch: Option<BatchId>,
        limit: u32,
    ) -> Result<Vec<ListedHit>> {
        let own = batch.map_or(String::new(), |batch| format!("h.batch_id = {batch} AND"));
        let sql = format!(
            "SELECT h.constant_id, h.fraction, h.batch_id, h.point, h.convergence, h.delta FROM hits h {ACCOUNTED}
             WHERE {own} {IS_NEW_CLASS} AND {ACCOUNT} = 'sporadic' ORDER BY COALESCE(h.delta, -2) DESC, h.id LIMIT $1"
        );
        self.all(&sql, args![limit]).await
    }

    /// How many classes of hits have each account.
    pub async fn class_counts(&mut self) -> Result<HashMap<Account, u64>> {
        let sql = format!(
            "SELECT {ACCOUNT}, COUNT(*) FROM hits h {ACCOUNTED} WHERE {IS_NEW_CLASS} GROUP BY 1"
        );
        Ok(self.all(&sql, args![]).await?.into_iter().collect())
    }

    /// What accounts for each of these constants that is a hit of the sieve, and its family if it has one.
    pub async fn accounts_of(
        &mut self,
        ids: &[ConstantId],
    ) -> Result<HashMap<ConstantId, (Account, Option<i64>)>> {
        let sql = format!(
            "SELECT h.constant_id, {ACCOUNT}, {FAMILY} FROM hits h {ACCOUNTED}
             WHERE h.convergence IS NOT NULL AND h.constant_id IN (...)"
        );
        Ok(self.all(&among(&sql, ids), args![]).await?.into_iter().collect())
    }

    /// The GCF of each of these constants that is a hit of the sieve.
    pub async fn sieved_fractions(
        &mut self,
        ids: &[ConstantId],
    ) -> Result<Vec<(ConstantId, String)>> {
        let sql = "SELECT constant_id, MIN(fraction) FROM hits
                   WHERE convergence IS NOT NULL AND constant_id IN (...) GROUP BY constant_id ORDER BY constant_id";
        self.all(&among(sql, ids), args![]).await
    }

    /// The hits of a group that are in no family.
    pub async fn loose_hits(&mut self, group: &str) -> Result<Vec<ConstantId>> {
        let sql = "SELECT constant_id FROM grouped_hits WHERE hit_group = $1 AND family_id IS NULL";
        self.all(sql, args![group]).await
    }

    /// The fraction and the point of each hit of a batch that was news: the first of a sporadic class, or of a
    /// parametric family.
    pub async fn novel_hits(&mut self, batch: BatchId) -> Result<Vec<(String, String)>> {
        let sql = format!(
            "SELECT h.fraction, h.point FROM hits h {ACCOUNTED} WHERE h.batch_id = $1 AND {IS_NEW_CLASS}
                 AND ({ACCOUNT} = 'sporadic'
                      OR h.constant_id = (SELECT MIN(constant_id) FROM grouped_hits WHERE family_id = g.family_id))"
        );
        self.all(&sql, args![batch]).await
    }
}

#[doc(hidden)]
impl Writer {
    /// Adds a parametric family, unless it is on record, and returns its number.
    pub async fn add_parametric_family(&mut self, family: &NewFamily, now: Time) -> Result<i64> {
        let NewFamily { group, body, formula, parameters } = family;
        let sql = "INSERT INTO parametric_families (digest, hit_group, body, formula, parameters, found_at)
                   VALUES ($1, $2, $3, $4, $5, $6) ON CONFLICT DO NOTHING";
        self.execute(sql, args![digest(body), group, body, formula, *parameters, now]).await?;
        self.one("SELECT id FROM parametric_families WHERE digest = $1", args![digest(body)]).await
    }

    /// Puts hits in a group, each with its family if it has one. A hit keeps a family that it had.
    /// The searches that may have counted one of their classes as sporadic are judged again.
    pub async fn group_hits(
        &mut self,
        group: &str,
        hits: &[(ConstantId, Option<i64>)],
    ) -> Result<()> {
        let placed = Vec::from_iter(hits.iter().filter_map(|&(hit, family)| family.map(|_| hit)));
        let sql = format!(
            "UPDATE searches SET state = 'running' WHERE gains > 0 AND batch_id IN
                 (SELECT b.id FROM hits h JOIN batches b ON b.id = h.batch_id {ACCOUNTED}
                  WHERE b.state = 'finished' AND {FAMILY} IS NULL AND h.constant_id IN
                      (SELECT COALESCE(c.constant_id, x.id) FROM constants x LEFT JOIN links n ON n.constant_id = x.id
                       LEFT JOIN links c ON c.first_id = n.first_id WHERE x.id IN (...)))"
        );
        self.execute(&among(&sql, &placed), args![]).await?;
        let rows = hits.iter().map(|&(hit, family)| args![hit, group, family]).collect();
        let tail = "ON CONFLICT (constant_id) DO UPDATE SET hit_group = excluded.hit_group,
                    family_id = COALESCE(grouped_hits.family_id, excluded.family_id)";
        self.insert("grouped_hits (constant_id, hit_group, family_id)", rows, tail).await
    }
}
