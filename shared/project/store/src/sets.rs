//! Sets of constants, as bitmaps of their ids: a family of a million takes a few hundred bytes.

use std::ops::Range;

use ramanujan_numbers::Bits;

use crate::db::{FromValue, Value};
use crate::{ConstantId, Error, Reader, Result};

/// A set of constants, by [`ConstantId::index`].
pub type ConstantSet = roaring::RoaringBitmap;

impl ConstantId {
    /// Its place in a [`ConstantSet`]. Ids count from 1 without gaps, so they fit.
    pub fn index(self) -> u32 {
        self.0 as u32
    }

    /// The constant at this place of a [`ConstantSet`].
    pub fn from_index(index: u32) -> Self {
        Self(index.into())
    }
}

impl From<&ConstantSet> for Value {
    fn from(set: &ConstantSet) -> Self {
        let (mut set, mut bytes) = (set.clone(), Vec::new());
        set.optimize();
        set.serialize_into(&mut bytes).expect("writing to memory");
        Self::Bytes(bytes)
    }
}

impl FromValue for ConstantSet {
    fn from_value(value: Value) -> Result<Self> {
        let bytes = Vec::from_value(value)?;
        Self::deserialize_from(&bytes[..])
            .map_err(|cause| Error::Corrupt(format!("a set of constants: {cause}")))
    }
}

impl Reader {
    /// The ids in `column` of `rows`. They come as one text, since a million rows take seconds.
    pub(crate) async fn id_set(
        &mut self,
        column: &str,
        rows: &str,
        args: Vec<Value>,
    ) -> Result<ConstantSet> {
        let sql = format!("SELECT string_agg(CAST({column} AS TEXT), ',') FROM {rows}");
        let text: Option<String> = self.one(&sql, args).await?;
        let ids = text.iter().flat_map(|text| text.split(',')).map(str::parse);
        let mut ids: Vec<u32> =
            ids.collect::<Result<_, _>>().map_err(|_| Error::Corrupt("a constant's id".into()))?;
        ids.sort_unstable();
        ids.dedup();
        ConstantSet::from_sorted_iter(ids).map_err(|cause| Error::Corrupt(cause.to_string()))
    }

    /// Every constant.
    pub async fn all_constants(&mut self) -> Result<ConstantSet> {
        self.id_set("id", "constants", args![]).await
    }

    /// The constants that have this tag.
    pub async fn constants_tagged(&mut self, tag: &str) -> Result<ConstantSet> {
        self.id_set("constant_id", "tags WHERE tag = $1", args![tag]).await
    }

    /// The C-transforms of this convergence class.
    pub async fn constants_converging(&mut self, class: &str) -> Result<ConstantSet> {
        self.id_set("id", "constants WHERE convergence = $1", args![class]).await
    }

    /// The C-transforms whose degree is in this range.
    pub async fn constants_of_degree(&mut self, degrees: Range<u32>) -> Result<ConstantSet> {
        let rows = "constants WHERE convergence IS NOT NULL AND degree >= $1 AND degree < $2";
        self.id_set("id", rows, args![degrees.start, degrees.end]).await
    }

    /// The constants that cannot be had to this many bits.
    pub async fn constants_short_of(&mut self, bits: Bits) -> Result<ConstantSet> {
        self.id_set("id", "constants WHERE max_bits IS NOT NULL AND max_bits < $1", args![bits])
            .await
    }

    /// The constants whose size is over `bound`, or under its reciprocal.
    pub async fn constants_outsize(&mut self, bound: f64) -> Result<ConstantSet> {
        let rows = "constants WHERE approximation > $1 OR approximation < $2
                        OR approximation BETWEEN $4 AND $3";
        self.id_set("id", rows, args![bound, -bound, bound.recip(), -bound.recip()]).await
    }

    /// The rational constants, which no batch searches.
    pub async fn constants_unsearchable(&mut self) -> Result<ConstantSet> {
        self.id_set("id", "constants WHERE searchable = 0", args![]).await
    }

    /// The convergence classes that the library has fractions of.
    pub async fn convergence_classes(&mut self) -> Result<Vec<String>> {
        let sql =
            "SELECT DISTINCT convergence FROM constants WHERE convergence IS NOT NULL ORDER BY 1";
        self.all(sql, args![]).await
    }

    /// The constants that have a closed form: named ones, expressions, those that an edge ties to
    /// such constants alone, and the members of all their classes.
    pub async fn constants_identified(&mut self) -> Result<ConstantSet> {
        const CLOSED: &str =
            "kind IN ('named', 'expression') AND convergence IS NULL AND key NOT LIKE '%[%'";
        let mut set = self.id_set("id", &format!("constants WHERE {CLOSED}"), args![]).await?;
        let alone = format!(
            "(SELECT MIN(c.id) AS id FROM edge_members m JOIN constants c ON c.id = m.constant_id
              WHERE NOT ({CLOSED}) GROUP BY m.relation_id HAVING COUNT(*) = 1) AS alone"
        );
        set |= self.id_set("id", &alone, args![]).await?;
        let classes = self.class_pairs().await?;
        for (member, representative) in &classes {
            set.extend(set.contains(member.index()).then(|| representative.index()));
        }
        for (member, representative) in &classes {
            set.extend(set.contains(representative.index()).then(|| member.index()));
        }
        Ok(set)
    }

    /// The constants that are in any edge.
    pub async fn constants_related(&mut self) -> Result<ConstantSet> {
        let tied = self.class_pairs().await?.into_iter().flat_map(<[ConstantId; 2]>::from);
        let tied: ConstantSet = tied.map(ConstantId::index).collect();
        Ok(tied | self.id_set("constant_id", "edge_members", args![]).await?)
    }

    /// A number that grows whenever something happens to a relation.
    pub async fn last_relation_event(&mut self) -> Result<u64> {
        self.one("SELECT COALESCE(MAX(id), 0) FROM relation_history", args![]).await
    }

    /// The constants of the edges that are no ties.
    pub async fn edge_constants(&mut self) -> Result<ConstantSet> {
        self.id_set("constant_id", "edge_members", args![]).await
    }

    /// Whether the hypergraph has any edge.
    pub async fn has_edges(&mut self) -> Result<bool> {
        let sql =
            "SELECT EXISTS (SELECT 1 FROM class_members) OR EXISTS (SELECT 1 FROM edge_members)";
        self.one(sql, args![]).await
    }

    /// Each constant that is not the representative of its class, with that representative.
    pub async fn class_pairs(&mut self) -> Result<Vec<(ConstantId, ConstantId)>> {
        let sql = "SELECT string_agg(CAST(constant_id AS TEXT) || ':' || CAST(representative_id AS TEXT), ',')
                   FROM class_members";
        let text: Option<String> = self.one(sql, args![]).await?;
        let pair = |pair: &str| {
            let (member, representative) = pair.split_once(':')?;
            member.parse().ok().zip(representative.parse().ok())
        };
        let pairs: Option<_> = text.iter().flat_map(|text| text.split(',')).map(pair).collect();
        pairs.ok_or_else(|| Error::Corrupt("a class".into()))
    }
}
