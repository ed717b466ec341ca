//! Lists of relations.

use super::listing::{Conditions, Selection};
use super::{Listing, Window};
use crate::graph::{RelationNumber, RelationState, RelationStatus, STATE, StoredRelation};
use crate::{ConstantId, Reader, Result, VolunteerId};

/// Up to this many relations of a constant are fetched and sorted. If it has more, walking the
/// order's index meets enough of them sooner.
const FEW_RELATIONS: u64 = 4000;

/// The order of a list of relations.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum RelationOrder {
    /// The most interesting first.
    #[default]
    Interest,
    /// The latest first.
    Newest,
    /// The highest RoI first.
    Roi,
    /// The fewest bits of coefficients first.
    Simplest,
}

/// What a relation joins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RelationKind {
    /// One fraction, and otherwise no fraction.
    ClosedForm,
    /// Several fractions.
    Fractions,
    /// Only fractions, none of which has a closed form.
    Lead,
    /// No fraction.
    Constants,
}

/// What the literature says of a relation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Literature {
    /// This.
    Says(RelationStatus),
    /// Nothing that is on record.
    Silent,
}

/// Which relations to list. The default is every edge of the hypergraph, by interest.
#[derive(Debug, Clone, Default)]
pub struct RelationFilter {
    /// Those in this state, in place of the edges.
    pub state: Option<RelationState>,
    /// Those on this constant.
    pub constant: Option<ConstantId>,
    /// Those of this kind.
    pub kind: Option<RelationKind>,
    /// Those on this many constants.
    pub size: Option<u32>,
    /// Those of this order.
    pub order: Option<u32>,
    /// Those of which the literature says this.
    pub literature: Option<Literature>,
    /// How they are sorted.
    pub sort: RelationOrder,
}

impl Reader {
    /// A window of the relations that pass a filter.
    pub async fn browse_relations(
        &mut self,
        filter: &RelationFilter,
        window: Window,
    ) -> Result<Listing<StoredRelation>> {
        self.browse_explained(filter, None, window).await
    }

    /// [`Self::browse_relations`], but only those with this state of proof or this method.
    pub async fn browse_explained(
        &mut self,
        filter: &RelationFilter,
        proof: Option<&str>,
        window: Window,
    ) -> Result<Listing<StoredRelation>> {
        let (select, conditions, order) = self.relations_passing(filter, proof).await?;
        let numbers = self.listing(&select, conditions, order, window).await?;
        self.relations_listed(numbers).await
    }

    /// The whole list of which [`Self::browse_explained`] gives a window.
    #[doc(hidden)]
    pub async fn listed_relations(
        &mut self,
        filter: &RelationFilter,
        proof: Option<&str>,
    ) -> Result<Vec<RelationNumber>> {
        let selection = self.relations_passing(filter, proof).await?;
        self.whole_list(selection).await
    }

    async fn relations_passing(
        &mut self,
        filter: &RelationFilter,
        proof: Option<&str>,
    ) -> Result<Selection> {
        let mut select = "SELECT r.id FROM relations r";
        let mut conditions = Conditions::default();
        conditions.bind("r.state = ?", Some(filter.state.unwrap_or(RelationState::Stored)));
        conditions.bind(&format!("? IN (r.proof, {STATE})"), proof);
        conditions.bind("r.size = ?", filter.size);
        conditions.bind("r.max_order = ?", filter.order);
        match filter.literature {
            Some(Literature::Says(status)) => conditions.bind("r.status = ?", Some(status)),
            Some(Literature::Silent) => conditions.add("r.status IS NULL"),
            None => {}
        }
        match filter.kind {
            Some(RelationKind::ClosedForm) => conditions.add("r.fractions = 1"),
            Some(RelationKind::Fractions) => conditions.add("r.fractions > 1"),
            Some(RelationKind::Constants) => conditions.add("r.fractions = 0"),
            Some(RelationKind::Lead) => conditions.add(
                "r.fractions > 1 AND r.fractions = r.size AND NOT EXISTS (
                     SELECT 1 FROM relation_members l CROSS JOIN edge_members e CROSS JOIN relations x
                     WHERE l.relation_id = r.id AND e.constant_id = l.constant_id
                         AND x.id = e.relation_id AND x.fractions = 1)",
            ),
            None => {}
        }
        if let Some(constant) = filter.constant {
            let sql = "SELECT COUNT(*) FROM relation_members WHERE constant_id = $1";
            let clause = if self.one::<u64>(sql, args![constant]).await? <= FEW_RELATIONS {
                // SQLite keeps the tables of a CROSS JOIN in the order given.
                select = "SELECT r.id FROM relation_members m CROSS JOIN relations r";
                "m.constant_id = ? AND r.id = m.relation_id"
            } else {
                "EXISTS (SELECT 1 FROM relation_members m
                         WHERE m.constant_id = ? AND m.relation_id = r.id)"
            };
            conditions.bind(clause, Some(constant));
        }
        let order = match filter.sort {
            RelationOrder::Interest => "r.interest DESC, r.id DESC",
            RelationOrder::Newest => "r.id DESC",
            RelationOrder::Roi => "r.roi DESC, r.id DESC",
            RelationOrder::Simplest => "r.cost, r.id",
        };
        Ok((select.into(), conditions, order))
    }

    /// A window of the relations that a volunteer's hosts were the first to find, newest first.
    pub async fn browse_finds(
        &mut self,
        volunteer: VolunteerId,
        window: Window,
    ) -> Result<Listing<StoredRelation>> {
        let mut conditions = Conditions::default();
        conditions.add("r.origin = 'host' AND r.state <> 'retracted'");
        let own = "r.host_id IN (SELECT id FROM hosts WHERE volunteer_id = ?)";
        conditions.bind(own, Some(volunteer));
        let select = "SELECT r.id FROM relations r";
        let numbers = self.listing(select, conditions, "r.id DESC", window).await?;
        self.relations_listed(numbers).await
    }

    async fn relations_listed(
        &mut self,
        numbers: Listing<RelationNumber>,
    ) -> Result<Listing<StoredRelation>> {
        let mut relations = self.numbered_relations(&numbers.items).await?;
        relations.sort_by_cached_key(|r| numbers.items.iter().position(|&n| n == r.number));
        Ok(numbers.with(relations))
    }
}
