//! What the prover has made of each relation.

use std::collections::{BTreeMap, HashMap};

use ramanujan_relations::RelationId;

use super::{RelationNumber, StoredRelation};
use crate::db::id_list;
use crate::{Reader, Result, Writer};

/// What the prover found.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Finding {
    /// A proof.
    Proved {
        /// The name of its method.
        method: String,
        /// Its certificate.
        certificate: String,
    },
    /// A proof from another relation, which has none.
    Reduced {
        /// That relation.
        to: RelationNumber,
        /// The certificate, which assumes it.
        certificate: String,
    },
    /// Nothing.
    Unexplained {
        /// What its last fraction shares with those that it may be linked to.
        invariants: i64,
        /// What is added to its interest.
        bonus: f64,
    },
}

text_enum! {
    /// How far the prover explains a relation.
    pub enum ProofState {
        /// It has a proof.
        Proved = "proved",
        /// It follows from another relation, which has none.
        Reduced = "reduced",
        /// The prover has tried it, and found neither.
        Unexplained = "unexplained",
        /// The prover has not come to it yet.
        Untried = "untried",
    }
}

/// The [`ProofState`] of the relation `r`.
pub(crate) const STATE: &str = "CASE WHEN r.proof IS NOT NULL THEN 'proved'
    WHEN r.reduced_to IS NOT NULL THEN 'reduced' WHEN r.tried > 0 THEN 'unexplained' ELSE 'untried' END";

record! {
    /// What is on record of a relation's proof.
    #[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
    #[non_exhaustive]
    pub struct Explanation {
        /// The name of the method that proves it.
        pub proof: Option<String>,
        /// How far it is explained.
        pub proof_state: ProofState,
        /// The relation that it is reduced to.
        pub reduced_to: Option<RelationId>,
        /// The formula in k that it is a case of.
        pub general_formula: Option<String>,
    }
}

impl Explanation {
    /// Whether this is the name of its state or of its method.
    pub fn is(&self, name: &str) -> bool {
        self.proof.as_deref() == Some(name) || self.proof_state.as_str() == name
    }
}

/// The explanations of some relations.
pub type Explanations = HashMap<RelationId, Explanation>;

impl Reader {
    /// The explanation of each of these relations that is on record.
    pub async fn explanations(&mut self, ids: &[RelationId]) -> Result<Explanations> {
        let sql = format!(
            "SELECT r.hash, r.proof, {STATE}, (SELECT hash FROM relations WHERE id = r.reduced_to),
                    (SELECT formula FROM formulas WHERE id = r.formula_id)
             FROM relations r WHERE r.hash IN (...)"
        );
        self.by_keys(&sql, ids).await
    }

    /// [`Self::explanations`], for relations that are at hand.
    pub async fn explanations_of(&mut self, relations: &[StoredRelation]) -> Result<Explanations> {
        let ids: Vec<_> = relations.iter().map(|relation| relation.statement().id()).collect();
        self.explanations(&ids).await
    }

    /// How many edges each method proves, and how many of the others are in each state.
    pub async fn proof_counts(&mut self) -> Result<BTreeMap<String, u64>> {
        let sql = format!(
            "SELECT COALESCE(r.proof, {STATE}), COUNT(*) FROM relations r WHERE r.state = 'stored' GROUP BY 1"
        );
        Ok(self.all(&sql, args![]).await?.into_iter().collect())
    }

    /// The certificate of a relation that is proved or reduced.
    pub async fn certificate(&mut self, number: RelationNumber) -> Result<Option<String>> {
        let sql = "SELECT certificate FROM certificates WHERE relation_id = $1";
        self.optional(sql, args![number]).await
    }

    /// Up to `limit` unproved relations that this version of the prover has not tried, newest first.
    pub async fn relations_to_prove(
        &mut self,
        version: u32,
        limit: u32,
    ) -> Result<Vec<StoredRelation>> {
        let rest =
            "WHERE r.proof IS NULL AND r.tried < $1 ORDER BY r.tried DESC, r.id DESC LIMIT $2";
        self.select_relations(rest, args![version, limit]).await
    }

    /// Up to `limit` reduced relations whose assumption has been proved since, or is no edge any more.
    pub async fn stale_reductions(&mut self, limit: u32) -> Result<Vec<StoredRelation>> {
        let rest = "JOIN relations given ON given.id = r.reduced_to
            WHERE r.reduced_to IS NOT NULL AND (given.state <> 'stored' OR given.invariants IS NULL) LIMIT $1";
        self.select_relations(rest, args![limit]).await
    }

    /// Up to `limit` unexplained edges whose last fraction has these invariants, best first.
    pub async fn unexplained_alike(
        &mut self,
        invariants: i64,
        limit: u32,
    ) -> Result<Vec<StoredRelation>> {
        let rest =
            "WHERE r.invariants = $1 AND r.state = 'stored' ORDER BY r.interest DESC LIMIT $2";
        self.select_relations(rest, args![invariants, limit]).await
    }

    /// The latest `limit` edges up to `last` that give one fraction in closed form, and are in no family.
    pub async fn closed_forms_alone(
        &mut self,
        last: RelationNumber,
        limit: u32,
    ) -> Result<Vec<StoredRelation>> {
        let rest =
            "WHERE r.state = 'stored' AND r.fractions = 1 AND r.formula_id IS NULL AND r.id <= $1
            ORDER BY r.id DESC LIMIT $2";
        self.select_relations(rest, args![last, limit]).await
    }

    /// Up to `limit` of the other edges that are cases of the same general formula.
    pub async fn same_formula(
        &mut self,
        number: RelationNumber,
        limit: u32,
    ) -> Result<Vec<StoredRelation>> {
        let rest =
            "WHERE r.formula_id = (SELECT formula_id FROM relations WHERE id = $1) AND r.id <> $1
            AND r.state = 'stored' ORDER BY r.id LIMIT $2";
        self.select_relations(rest, args![number, limit]).await
    }

    /// The edges of one kin for which another member of their family stands in the ranking.
    pub async fn further_cases(&mut self, kin: i64) -> Result<Vec<RelationNumber>> {
        let sql = "SELECT r.id FROM relations r JOIN formulas f ON f.id = r.formula_id
            WHERE r.state = 'stored' AND r.kin = $1 AND f.relation_id <> r.id";
        self.all(sql, args![kin]).await
    }
}

impl Writer {
    /// Records what this version of the prover found.
    pub async fn record_finding(
        &mut self,
        number: RelationNumber,
        version: u32,
        finding: &Finding,
    ) -> Result<()> {
        let (method, to, certificate, invariants, bonus) = match finding {
            Finding::Proved { method, certificate } => {
                (Some(method), None, Some(certificate), None, 0.0)
            }
            Finding::Reduced { to, certificate } => (None, Some(*to), Some(certificate), None, 0.0),
            Finding::Unexplained { invariants, bonus } => {
                (None, None, None, Some(*invariants), *bonus)
            }
        };
        let sql = "UPDATE relations SET tried = $2, proof = $3, reduced_to = $4, invariants = $5,
            interest = interest - bonus + $6, bonus = $6 WHERE id = $1 AND proof IS NULL";
        if self.changed_by(sql, args![number, version, method, to, invariants, bonus]).await? == 0 {
            return Ok(());
        }
        self.execute("DELETE FROM certificates WHERE relation_id = $1", args![number]).await?;
        if let Some(certificate) = certificate {
            let sql = "INSERT INTO certificates (relation_id, certificate) VALUES ($1, $2)";
            self.execute(sql, args![number, certificate]).await?;
        }
        Ok(())
    }

    /// Records that these relations are cases of a formula. The first stands for all, unless the
    /// formula is known already. Returns their kins, which have to be ranked again.
    pub async fn add_family(
        &mut self,
        formula: &str,
        members: &[RelationNumber],
    ) -> Result<Vec<i64>> {
        let Some(&first) = members.first() else { return Ok(Vec::new()) };
        let sql =
            "INSERT INTO formulas (formula, relation_id) VALUES ($1, $2) ON CONFLICT DO NOTHING";
        self.execute(sql, args![formula, first]).await?;
        let members = id_list(members);
        let sql = format!(
            "UPDATE relations SET formula_id = (SELECT id FROM formulas WHERE formula = $1) WHERE id IN ({members})"
        );
        self.execute(&sql, args![formula]).await?;
        let sql = format!(
            "UPDATE relations SET interest = interest - bonus, bonus = 0 WHERE id IN ({members})
             AND id <> (SELECT relation_id FROM formulas WHERE formula = $1)"
        );
        self.execute(&sql, args![formula]).await?;
        self.all(&format!("SELECT kin FROM relations WHERE id IN ({members})"), args![]).await
    }
}
