//! The library's constants, with their names, tags and values.

use std::collections::{BTreeMap, HashMap, HashSet};

use ramanujan_numbers::{Ball, Bits};

use crate::db::{among, id_list};
use crate::{ConstantId, ConstantSet, Error, Reader, Result, Time, Writer};

/// The columns of a [`StoredConstant`], from `constants c`.
const SELECT: &str = "SELECT c.id, c.key, c.name, c.kind, c.convergence, c.degree, c.max_bits, c.searchable, c.approximation, c.created_at";

/// The tags of a visitor's proposal, and of one that an admin has accepted.
pub const PROPOSED: &str = "proposed";
/// See [`PROPOSED`].
pub const ACCEPTED: &str = "accepted";

/// A constant to be added.
#[derive(Debug, Clone)]
pub struct NewConstant {
    /// Its canonical text.
    pub key: String,
    /// What kind of text that is.
    pub kind: String,
    /// The convergence class of a C-transform.
    pub convergence: Option<String>,
    /// The degree of a C-transform.
    pub degree: Option<u32>,
    /// The most bits that can be had, if there is a limit.
    pub max_bits: Option<Bits>,
    /// False for a rational number, which batches leave out.
    pub searchable: bool,
    /// Its value, if that has been computed.
    pub value: Option<Ball>,
    /// The shift family of a C-transform, or of that of a GCF.
    pub family: Option<String>,
}

/// A shift family as it is stored. Among a million, two share this with odds of 2^-25.
fn family_number(family: &str) -> i64 {
    digest(family)[..8].iter().fold(0, |number, &byte| number << 8 | i64::from(byte))
}

fn approximation(value: &Ball) -> Option<f64> {
    Some(value.mid().to_f64()).filter(|x| x.is_finite())
}

record! {
    /// A constant of the library.
    #[derive(Debug, Clone, PartialEq, serde::Serialize)]
    pub struct StoredConstant {
        /// Its number in this project.
        pub id: ConstantId,
        /// Its canonical text.
        pub key: String,
        /// The first name that it was given.
        pub name: Option<String>,
        /// What kind of text the key is.
        pub kind: String,
        /// The convergence class of a C-transform.
        pub convergence: Option<String>,
        /// The degree of a C-transform.
        pub degree: Option<u32>,
        /// The most bits that can be had, if there is a limit.
        pub max_bits: Option<Bits>,
        /// False for a rational number, which batches leave out.
        pub searchable: bool,
        /// Its value as a double.
        pub approximation: Option<f64>,
        /// When it was added.
        pub created_at: Time,
    }
}

/// What a key or an alias is indexed by. 128 bits put a collision out of reach.
pub(crate) fn digest(text: &str) -> Vec<u8> {
    blake3::hash(text.as_bytes()).as_bytes()[..16].to_vec()
}

/// The id that the constant with this key has in every project.
pub fn permanent_id(key: &str) -> String {
    hex::encode(digest(key))
}

impl Reader {
    /// The constant with this id.
    pub async fn constant(&mut self, id: ConstantId) -> Result<Option<StoredConstant>> {
        let sql = format!("{SELECT} FROM constants c WHERE c.id = $1");
        self.optional(&sql, args![id]).await
    }

    /// The constants with these ids, in the order of their ids.
    pub async fn constants(&mut self, ids: &[ConstantId]) -> Result<Vec<StoredConstant>> {
        let ids = id_list(ids);
        let sql = format!("{SELECT} FROM constants c WHERE c.id IN ({ids}) ORDER BY c.id");
        self.all(&sql, args![]).await
    }

    /// The constant whose key, or else whose name, alias or permanent id, is exactly `text`.
    pub async fn find_constant(&mut self, text: &str) -> Result<Option<StoredConstant>> {
        let sql = format!(
            "{SELECT} FROM constants c WHERE c.id = COALESCE(
                 (SELECT id FROM constants WHERE digest = $1),
                 (SELECT constant_id FROM aliases WHERE digest = $1),
                 (SELECT id FROM constants WHERE digest = $2))"
        );
        self.optional(&sql, args![digest(text), hex::decode(text).unwrap_or_default()]).await
    }

    /// The id of each key, where the library has it.
    pub async fn constant_ids(&mut self, keys: &[&str]) -> Result<Vec<Option<ConstantId>>> {
        let digests = Vec::from_iter(keys.iter().map(|key| digest(key)));
        let found = self
            .by_keys("SELECT digest, id FROM constants WHERE digest IN (...)", &digests)
            .await?;
        Ok(digests.iter().map(|digest| found.get(digest).copied()).collect())
    }

    /// Up to `limit` constants with ids above `after`, in order; only those with `tag`, if given.
    pub async fn list_constants(
        &mut self,
        tag: Option<&str>,
        after: ConstantId,
        limit: u32,
    ) -> Result<Vec<StoredConstant>> {
        let Some(tag) = tag else {
            let sql = format!("{SELECT} FROM constants c WHERE c.id > $1 ORDER BY c.id LIMIT $2");
            return self.all(&sql, args![after, limit]).await;
        };
        let sql = format!(
            "{SELECT} FROM tags t JOIN constants c ON c.id = t.constant_id
             WHERE t.tag = $1 AND t.constant_id > $2 ORDER BY t.constant_id LIMIT $3"
        );
        self.all(&sql, args![tag, after, limit]).await
    }

    /// The text and the name of every decimal that has one.
    pub async fn decimal_names(&mut self) -> Result<BTreeMap<String, String>> {
        let sql = "SELECT key, name FROM constants WHERE name IS NOT NULL AND kind = 'decimal'";
        Ok(self.all(sql, args![]).await?.into_iter().collect())
    }

    /// How many constants the library has.
    pub async fn count_constants(&mut self) -> Result<u64> {
        self.one("SELECT COUNT(*) FROM constants", args![]).await
    }

    /// Every tag, with how many constants have it.
    pub async fn tags(&mut self) -> Result<Vec<(String, u64)>> {
        self.all("SELECT tag, COUNT(*) FROM tags GROUP BY tag ORDER BY tag", args![]).await
    }

    /// The tags of a constant.
    pub async fn tags_of(&mut self, id: ConstantId) -> Result<Vec<String>> {
        self.all("SELECT tag FROM tags WHERE constant_id = $1 ORDER BY tag", args![id]).await
    }

    /// The names and typed forms of a constant.
    pub async fn aliases_of(&mut self, id: ConstantId) -> Result<Vec<String>> {
        self.all("SELECT alias FROM aliases WHERE constant_id = $1 ORDER BY alias", args![id]).await
    }

    /// The fractions of a shift family, and every GCF that was stored without its family.
    #[doc(hidden)]
    pub async fn shift_family(&mut self, family: &str) -> Result<Vec<StoredConstant>> {
        let sql = format!("{SELECT} FROM constants c WHERE c.family IN ($1, 0)");
        self.all(&sql, args![family_number(family)]).await
    }

    /// `set` with one C-transform of each shift family: the one whose text is shortest.
    pub async fn one_of_each_shift_family(&mut self, set: &ConstantSet) -> Result<ConstantSet> {
        let sql = "SELECT id, family, CAST(LENGTH(key) AS BIGINT) FROM constants
                   WHERE id > $1 AND id <= $2 AND family IS NOT NULL AND kind <> 'gcf'
                   ORDER BY id LIMIT 50000";
        let (mut kept, mut shortest) = (set.clone(), HashMap::new());
        let mut after = i64::from(set.min().unwrap_or(1)) - 1;
        loop {
            let page: Vec<(ConstantId, i64, u32)> =
                self.all(sql, args![after, set.max().unwrap_or(0)]).await?;
            let Some(&(last, ..)) = page.last() else { return Ok(kept) };
            after = last.0;
            for (id, family, length) in page.into_iter().filter(|row| set.contains(row.0.index())) {
                let this = (length, id.index());
                let best = shortest.entry(family).or_insert(this);
                if *best != this {
                    kept.remove(this.max(*best).1);
                    *best = this.min(*best);
                }
            }
        }
    }

    /// The best stored value of each of these constants that has one.
    pub async fn values(&mut self, ids: &[ConstantId]) -> Result<HashMap<ConstantId, Ball>> {
        let sql = "SELECT constant_id, ball FROM constant_values WHERE constant_id IN (...)";
        Ok(self.all(&among(sql, ids), args![]).await?.into_iter().collect())
    }
}

impl Writer {
    /// Gives its shift family to a GCF that was stored without one.
    #[doc(hidden)]
    pub async fn fill_in_family(&mut self, id: ConstantId, family: Option<&str>) -> Result<()> {
        let sql = "UPDATE constants SET family = $2 WHERE id = $1 AND family = 0";
        self.execute(sql, args![id, family.map(family_number)]).await
    }

    /// Adds those constants that the library lacks. Returns each one's id, and whether it is new.
    pub async fn add_constants(
        &mut self,
        constants: &[NewConstant],
        now: Time,
    ) -> Result<Vec<(ConstantId, bool)>> {
        let keys: Vec<_> = constants.iter().map(|constant| constant.key.as_str()).collect();
        let stored = self.constant_ids(&keys).await?;
        // Ids are given here, without gaps, so that a family is one run in a batch's bitmaps.
        let mut last: i64 = self.one("SELECT COALESCE(MAX(id), 0) FROM constants", args![]).await?;
        let mut added = HashMap::new();
        let (mut outcomes, mut rows, mut values) = (Vec::new(), Vec::new(), Vec::new());
        for (constant, stored) in constants.iter().zip(stored) {
            if let Some(id) = stored.or_else(|| added.get(&constant.key).copied()) {
                outcomes.push((id, false));
                continue;
            }
            last += 1;
            let id = ConstantId(last);
            added.insert(&constant.key, id);
            outcomes.push((id, true));
            values.extend(constant.value.as_ref().map(|value| (id, value)));
            let NewConstant { key, kind, convergence, degree, max_bits, searchable, .. } = constant;
            let near = constant.value.as_ref().and_then(approximation);
            let family = constant.family.as_deref().map(family_number);
            let facts = args![convergence.as_ref(), *degree, *max_bits, *searchable, near, family];
            rows.push([args![id, digest(key), key, kind], facts, args![now]].concat());
        }
        let table = "constants
            (id, digest, key, kind, convergence, degree, max_bits, searchable, approximation, family,
             created_at)";
        self.insert(table, rows, "").await?;
        self.write_values(&values).await?;
        Ok(outcomes)
    }

    /// Adds constants, each with a tag, and returns how many of them are new.
    pub async fn add_tagged_constants(
        &mut self,
        catalogue: &[(&str, NewConstant)],
        now: Time,
    ) -> Result<usize> {
        let rows: Vec<_> = catalogue.iter().map(|(_, row)| row.clone()).collect();
        let outcomes = self.add_constants(&rows, now).await?;
        let tags =
            catalogue.iter().zip(&outcomes).map(|(&(tag, _), &(id, _))| args![tag, id]).collect();
        let table = "tags (tag, constant_id)";
        self.insert(table, tags, "ON CONFLICT DO NOTHING").await?;
        Ok(outcomes.iter().filter(|(_, new)| *new).count())
    }

    /// Stores each value that is more accurate than the stored one. No id may come twice.
    pub async fn save_values(&mut self, values: &[(ConstantId, &Ball)]) -> Result<()> {
        let ids: Vec<_> = values.iter().map(|&(id, _)| id).collect();
        let sql = "SELECT id FROM constants WHERE id IN (...) AND approximation IS NULL";
        let blank: HashSet<ConstantId> =
            self.all(&among(sql, &ids), args![]).await?.into_iter().collect();
        for &(id, value) in values.iter().filter(|(id, _)| blank.contains(id)) {
            let sql = "UPDATE constants SET approximation = $2 WHERE id = $1";
            self.execute(sql, args![id, approximation(value)]).await?;
        }
        self.write_values(values).await
    }

    async fn write_values(&mut self, values: &[(ConstantId, &Ball)]) -> Result<()> {
        let rows = values.iter().map(|&(id, ball)| args![id, ball.accuracy(), ball]).collect();
        let tail = "ON CONFLICT (constant_id) DO UPDATE SET accuracy = excluded.accuracy, ball = excluded.ball
                    WHERE excluded.accuracy > constant_values.accuracy";
        self.insert("constant_values (constant_id, accuracy, ball)", rows, tail).await
    }

    /// Gives these constants a tag.
    pub async fn tag_constants(&mut self, tag: &str, ids: &[ConstantId]) -> Result<()> {
        let rows = ids.iter().map(|&id| args![tag, id]).collect();
        self.insert("tags (tag, constant_id)", rows, "ON CONFLICT DO NOTHING").await
    }

    /// Takes a tag from a constant, and returns whether it had it.
    #[doc(hidden)]
    pub async fn untag_constant(&mut self, id: ConstantId, tag: &str) -> Result<bool> {
        let sql = "DELETE FROM tags WHERE tag = $1 AND constant_id = $2";
        Ok(self.changed_by(sql, args![tag, id]).await? == 1)
    }

    /// Gives a constant another name. The old one stays an alias, unless it is to be forgotten.
    #[doc(hidden)]
    pub async fn rename_constant(
        &mut self,
        id: ConstantId,
        name: &str,
        forgets: bool,
    ) -> Result<()> {
        if forgets {
            let sql = "DELETE FROM aliases WHERE constant_id = $1 AND alias = (SELECT name FROM constants WHERE id = $1)";
            self.execute(sql, args![id]).await?;
        }
        self.add_alias(id, name).await?;
        self.execute("UPDATE constants SET name = $2 WHERE id = $1", args![id, name]).await
    }

    /// Makes `alias` mean this constant. Refused if it means another.
    pub async fn add_alias(&mut self, id: ConstantId, alias: &str) -> Result<()> {
        match self.find_constant(alias).await? {
            Some(other) if other.id != id => {
                Err(Error::Refused(format!("{alias} already means {}", other.key)))
            }
            Some(_) => Ok(()),
            None => {
                let sql = "INSERT INTO aliases (digest, alias, constant_id) VALUES ($1, $2, $3)";
                self.execute(sql, args![digest(alias), alias, id]).await
            }
        }
    }

    /// Adds an alias that is also the constant's name, unless it has one.
    pub async fn name_constant(&mut self, id: ConstantId, name: &str) -> Result<()> {
        self.add_alias(id, name).await?;
        let sql = "UPDATE constants SET name = $2 WHERE id = $1 AND name IS NULL";
        self.execute(sql, args![id, name]).await
    }
}
