//! Lists of constants, and their closed forms.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use ramanujan_constants::Kind;

use super::listing::{Conditions, Selection};
use super::{Listing, Window};
use crate::db::among;
use crate::graph::StoredRelation;
use crate::{ACCEPTED, ConstantId, PROPOSED, Reader, Result, StoredConstant, Time};

/// 1 if the representative of `c`, whose row of `class_members` is `m`, is no fraction or has an
/// edge on no other fraction. Unlike `OR`, a `CASE` is sure to stop at the first test.
const HAS_CLOSED_FORM: &str = "CASE
    WHEN m.representative_id IN (SELECT id FROM constants WHERE convergence IS NULL) THEN 1
    WHEN EXISTS (SELECT 1 FROM edge_members e CROSS JOIN relations x
                 WHERE e.constant_id = COALESCE(m.representative_id, c.id)
                     AND x.id = e.relation_id AND x.fractions = 1) THEN 1
    ELSE 0 END";

/// The order of a list of constants.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum ConstantOrder {
    /// As they were added.
    #[default]
    Oldest,
    /// The latest first.
    Newest,
    /// The smallest first. Those whose value was never computed are left out.
    Value,
}

/// Which constants to list. The default is all of them.
#[derive(Debug, Clone, Default)]
pub struct ConstantFilter {
    /// Those of this kind.
    pub kind: Option<String>,
    /// Those with this tag.
    pub tag: Option<String>,
    /// The C-transforms of this convergence class.
    pub convergence: Option<String>,
    /// The C-transforms of this degree.
    pub degree: Option<u32>,
    /// The C-transforms that have, or that lack, a closed form.
    pub closed_form: Option<bool>,
    /// Those whose value as a double is in this range.
    pub value: Option<RangeInclusive<f64>>,
    /// How they are sorted.
    pub sort: ConstantOrder,
}

impl ConstantFilter {
    fn selection(&self, by_delta: bool) -> Selection {
        let mut conditions = Conditions::default();
        conditions.bind("c.kind = ?", self.kind.as_ref());
        // A `+` or a `||` keeps SQLite from an index that would leave it all matches to sort.
        let id = if self.sort == ConstantOrder::Value { "+c.id" } else { "c.id" };
        let tagged = format!("{id} IN (SELECT constant_id FROM tags WHERE tag = ?)");
        conditions.bind(&tagged, self.tag.as_ref());
        conditions.bind("c.convergence || '' = ?", self.convergence.as_ref());
        conditions.bind("c.degree = ?", self.degree);
        conditions.bind("c.approximation >= ?", self.value.as_ref().map(|range| *range.start()));
        conditions.bind("c.approximation <= ?", self.value.as_ref().map(|range| *range.end()));
        let mut select = "SELECT c.id FROM constants c";
        if self.closed_form == Some(true) {
            // Most fractions of a real search are on no edge, and need not be probed one by one.
            conditions.add(&format!(
                "{id} IN (SELECT constant_id FROM class_members
                          UNION ALL SELECT constant_id FROM edge_members)"
            ));
        }
        if self.closed_form.is_some() {
            select =
                "SELECT c.id FROM constants c LEFT JOIN class_members m ON m.constant_id = c.id";
            let clause = format!("c.convergence || '' <> '' AND {HAS_CLOSED_FORM} = ?");
            conditions.bind(&clause, self.closed_form);
        }
        let join = if by_delta { " JOIN deltas d ON d.constant_id = c.id" } else { "" };
        let order = match self.sort {
            _ if by_delta => "d.delta DESC, c.id",
            ConstantOrder::Oldest => "c.id",
            ConstantOrder::Newest => "c.id DESC",
            ConstantOrder::Value => {
                conditions.add("c.approximation IS NOT NULL");
                "c.approximation, c.id"
            }
        };
        (format!("{select}{join}"), conditions, order)
    }

    /// Unless it asks for a tag, this leaves out the proposals that have no relation and are not accepted.
    fn vetted_selection(&self, by_delta: bool) -> Selection {
        let mut selection = self.selection(by_delta);
        if self.tag.is_none() {
            selection.1.add(&format!(
                "NOT EXISTS (SELECT 1 FROM tags p WHERE p.tag = '{PROPOSED}' AND p.constant_id = c.id
                     AND NOT EXISTS (SELECT 1 FROM tags a WHERE a.tag = '{ACCEPTED}' AND a.constant_id = p.constant_id)
                     AND NOT EXISTS (SELECT 1 FROM relation_members r JOIN relations x ON x.id = r.relation_id
                                     WHERE r.constant_id = p.constant_id AND x.state <> 'retracted'))"
            ));
        }
        selection
    }
}

impl Reader {
    /// A window of the constants that pass a filter.
    pub async fn browse_constants(
        &mut self,
        filter: &ConstantFilter,
        window: Window,
    ) -> Result<Listing<StoredConstant>> {
        self.constants_in_order(filter.selection(false), window).await
    }

    /// The same for fractions whose irrationality measure is known, the highest first.
    pub async fn browse_by_delta(
        &mut self,
        filter: &ConstantFilter,
        window: Window,
    ) -> Result<Listing<StoredConstant>> {
        self.constants_in_order(filter.selection(true), window).await
    }

    /// The whole list of which [`Self::browse_constants`] or [`Self::browse_by_delta`] gives a window.
    #[doc(hidden)]
    pub async fn listed_constants(
        &mut self,
        filter: &ConstantFilter,
        by_delta: bool,
    ) -> Result<Vec<ConstantId>> {
        self.whole_list(filter.selection(by_delta)).await
    }

    /// A window of either list, without the proposals that nobody has vouched for.
    #[doc(hidden)]
    pub async fn browse_vetted(
        &mut self,
        filter: &ConstantFilter,
        by_delta: bool,
        window: Window,
    ) -> Result<Listing<StoredConstant>> {
        self.constants_in_order(filter.vetted_selection(by_delta), window).await
    }

    async fn constants_in_order(
        &mut self,
        (select, conditions, order): Selection,
        window: Window,
    ) -> Result<Listing<StoredConstant>> {
        let ids: Listing<ConstantId> = self.listing(&select, conditions, order, window).await?;
        let mut constants = self.constants(&ids.items).await?;
        constants.sort_by_cached_key(|c| ids.items.iter().position(|&id| id == c.id));
        Ok(ids.with(constants))
    }

    /// Up to `limit` constants whose name holds `text`, in either case.
    pub async fn constants_called(&mut self, text: &str, limit: u32) -> Result<Vec<ConstantId>> {
        let literal = text.replace('!', "!!").replace('%', "!%").replace('_', "!_");
        let sql = "SELECT id FROM constants WHERE name IS NOT NULL
                   AND LOWER(name) LIKE LOWER($1) ESCAPE '!' ORDER BY name LIMIT $2";
        self.all(sql, args![format!("%{literal}%"), limit]).await
    }

    /// For each of these fractions that has one, the simplest stored relation in which it is the
    /// only fraction.
    pub async fn closed_forms(
        &mut self,
        fractions: &[ConstantId],
    ) -> Result<Vec<(ConstantId, StoredRelation)>> {
        let sql = "SELECT c.id, COALESCE(
                 (SELECT m.relation_id FROM class_members m JOIN relations t ON t.id = m.relation_id
                  WHERE m.constant_id = c.id AND t.fractions = 1),
                 (SELECT x.id FROM edge_members e JOIN relations x ON x.id = e.relation_id
                  WHERE e.constant_id = c.id AND x.fractions = 1 ORDER BY x.max_order, x.size, x.cost, x.id LIMIT 1))
             FROM constants c WHERE c.id IN (...)";
        let pairs: Vec<(ConstantId, Option<_>)> = self.all(&among(sql, fractions), args![]).await?;
        let numbers: Vec<_> = pairs.iter().filter_map(|pair| pair.1).collect();
        let relations = self.numbered_relations(&numbers).await?;
        let forms = pairs.into_iter().filter_map(|(id, number)| {
            Some((id, relations.iter().find(|r| Some(r.number) == number)?.clone()))
        });
        Ok(forms.collect())
    }

    /// The relations that together give the closed form of a fraction: its own, or its tie and then
    /// its representative's.
    #[doc(hidden)]
    pub async fn closed_form_of(&mut self, fraction: ConstantId) -> Result<Vec<StoredRelation>> {
        if let Some((_, own)) = self.closed_forms(&[fraction]).await?.pop() {
            return Ok(vec![own]);
        }
        let Some(tie) = self.tie_of(fraction).await? else { return Ok(Vec::new()) };
        let form = self.closed_forms(&tie.content.constants).await?.pop();
        Ok(form.map_or_else(Vec::new, |(_, form)| vec![tie, form]))
    }

    /// Up to `limit` constants to try a new number against, without the named and the rational
    /// ones. Those that are no fraction are chosen first, then those that represent a class, and
    /// then the oldest.
    pub async fn likely_partners(&mut self, limit: u32) -> Result<BTreeSet<ConstantId>> {
        let mut ids = BTreeSet::new();
        for test in
            ["convergence IS NULL", "id IN (SELECT representative_id FROM class_members)", "1 = 1"]
        {
            let sql = format!(
                "SELECT id FROM constants WHERE {test} AND searchable = 1 AND kind <> $1
                 ORDER BY id LIMIT $2"
            );
            for id in self.all(&sql, args![Kind::Named.name(), limit]).await? {
                if ids.len() < limit as usize {
                    ids.insert(id);
                }
            }
        }
        Ok(ids)
    }

    /// How many constants with this tag were added at `since` or later.
    pub async fn count_tagged_since(&mut self, tag: &str, since: Time) -> Result<u64> {
        let sql = "SELECT COUNT(*) FROM tags t JOIN constants c ON c.id = t.constant_id
                   WHERE t.tag = $1 AND c.created_at >= $2";
        self.one(sql, args![tag, since]).await
    }
}
