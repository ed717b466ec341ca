//! Claims: the queue before the validator, and that between it and the assimilator.

use std::collections::HashSet;

use ramanujan_numbers::Bits;
use ramanujan_relations::{RelationId, Statement};

use super::content::Encoded;
use super::{Content, Origin, Provenance};
use crate::db::{Row, Value, among, id_list};
use crate::{ConstantId, Error, Reader, Result, Time, Writer};

const RETRY: &str =
    "UPDATE claims SET state = 'pending' WHERE state IN ('unconfirmed', 'set aside')";

id_types! {
    /// A claim. A relation that is claimed again keeps its first claim's id.
    ClaimId;
}

text_enum! {
    /// Where a claim stands.
    pub enum ClaimState {
        /// It waits for the validator.
        Pending = "pending",
        /// It waits for the assimilator.
        Confirmed = "confirmed",
        /// The hypergraph stores or implies it.
        Assimilated = "assimilated",
        /// It holds, but only because simpler relations do. Those were claimed in its place.
        Reduced = "reduced",
        /// It is false.
        Refuted = "refuted",
        /// It holds as far as the digits of its constants go, which is not far enough.
        Unconfirmed = "unconfirmed",
        /// A stage failed on it. `refine` tries it again.
        SetAside = "set aside",
    }
}

/// A relation to be judged.
#[derive(Debug, Clone)]
pub struct NewClaim {
    /// What is claimed.
    pub content: Content,
    /// Who claims it.
    pub provenance: Provenance,
    /// The precision that it had in the search that found it, or 0 if none is known.
    pub searched: Bits,
}

record! {
    /// What was decided about a claim.
    #[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
    pub struct Verdict {
        /// Where that leaves it.
        pub state: ClaimState,
        /// Why, unless it was confirmed.
        pub note: Option<String>,
        /// The precision that it held to.
        pub precision: Bits,
        /// The accuracy of the values that it was judged on. It is never judged on less again.
        pub tested: Bits,
    }
}

impl Verdict {
    /// The verdict on a claim that a stage could not deal with.
    pub fn set_aside(reason: impl ToString) -> Self {
        let note = Some(reason.to_string());
        Self { state: ClaimState::SetAside, note, precision: Bits(0), tested: Bits(0) }
    }
}

/// A stored claim.
#[derive(Debug, Clone)]
pub struct Claim {
    /// Its number in this project.
    pub id: ClaimId,
    /// What is claimed.
    pub content: Content,
    /// Who claimed it first.
    pub provenance: Provenance,
    /// The precision that it had in the search that found it.
    pub searched: Bits,
    /// The latest verdict.
    pub verdict: Verdict,
    /// How often a validator has taken it up without reaching a verdict.
    pub attempts: u32,
}

with_content!(Claim: id provenance searched verdict attempts);

impl Reader {
    /// The claim with this id.
    pub async fn claim(&mut self, id: ClaimId) -> Result<Option<Claim>> {
        let mut claims = self.claims_where("id = $1", args![id]).await?;
        claims.pop().map(|(_, claim)| claim).transpose()
    }

    /// Those of these claims that are in `state` and can be read, in order.
    pub async fn claims_among(&mut self, ids: &[ClaimId], state: ClaimState) -> Result<Vec<Claim>> {
        let condition = format!("id IN ({}) AND state = $1 ORDER BY id", id_list(ids));
        let claims = self.claims_where(&condition, args![state]).await?;
        Ok(claims.into_iter().flat_map(|(_, claim)| claim).collect())
    }

    /// Up to `limit` readable claims in `state` with ids above `after`, in order.
    pub async fn claims(
        &mut self,
        state: ClaimState,
        after: ClaimId,
        limit: u32,
    ) -> Result<Vec<Claim>> {
        let condition = "state = $1 AND id > $2 ORDER BY id LIMIT $3";
        let claims = self.claims_where(condition, args![state, after, limit]).await?;
        Ok(claims.into_iter().flat_map(|(_, claim)| claim).collect())
    }

    /// The least accuracy that a claim may be judged on.
    pub async fn claim_tested_bits(&mut self, id: ClaimId) -> Result<Bits> {
        self.one("SELECT tested_bits FROM claims WHERE id = $1", args![id]).await
    }

    /// Whether any claim is in `state`.
    pub async fn has_claims(&mut self, state: ClaimState) -> Result<bool> {
        let sql = "SELECT id FROM claims WHERE state = $1 LIMIT 1";
        Ok(self.optional::<ClaimId>(sql, args![state]).await?.is_some())
    }

    async fn claims_where(
        &mut self,
        condition: &str,
        args: Vec<Value>,
    ) -> Result<Vec<(ClaimId, Result<Claim>)>> {
        let sql = format!(
            "SELECT id, constants, terms, id, origin, host_id, claimed_at, searched_bits,
                    state, note, precision_bits, tested_bits, attempts
             FROM claims WHERE {condition}"
        );
        let rows: Vec<(ClaimId, Encoded, Row)> = self.all(&sql, args).await?;
        let keys =
            self.keys(&Vec::from_iter(rows.iter().flat_map(|row| row.1.constants()))).await?;
        let claim = |encoded: Encoded, rest| Claim::with(encoded.decode(&keys)?, rest);
        Ok(rows.into_iter().map(|(id, encoded, rest)| (id, claim(encoded, rest))).collect())
    }
}

impl Writer {
    /// Queues claims for the validator, and returns their ids. A relation that was claimed before
    /// is not judged again, but an earlier report of it becomes its provenance.
    pub async fn add_claims(&mut self, claims: &[NewClaim]) -> Result<Vec<ClaimId>> {
        if claims.is_empty() {
            return Ok(Vec::new());
        }
        let hashes: Vec<RelationId> = claims.iter().map(|c| c.content.statement.id()).collect();
        let mut seen = HashSet::new();
        let distinct: Vec<_> =
            claims.iter().zip(&hashes).filter(|(_, hash)| seen.insert(*hash)).collect();
        let rows = distinct.iter().map(|(claim, _)| {
            let Provenance { origin, host, at } = claim.provenance;
            [claim.content.columns(), args![origin, host, at, claim.searched, ClaimState::Pending]]
                .concat()
        });
        let table =
            "claims (hash, constants, terms, origin, host_id, claimed_at, searched_bits, state)";
        let tail = "ON CONFLICT (hash) DO UPDATE
                    SET origin = excluded.origin, host_id = excluded.host_id, claimed_at = excluded.claimed_at
                    WHERE excluded.claimed_at < claims.claimed_at AND excluded.origin <> 'derived'";
        self.insert(table, rows.collect(), tail).await?;
        let ids = self
            .by_keys::<_, ClaimId>("SELECT hash, id FROM claims WHERE hash IN (...)", &hashes)
            .await?;
        let members = distinct.iter().flat_map(|(claim, hash)| {
            claim.content.constants.iter().map(|&constant| args![constant, ids[*hash]])
        });
        let table = "claim_members (constant_id, claim_id)";
        self.insert(table, members.collect(), "ON CONFLICT DO NOTHING").await?;
        let ids: Vec<ClaimId> = hashes.iter().map(|hash| ids[hash]).collect();
        // Results are not validated in the order of their arrival.
        let sql = "UPDATE relations SET (origin, host_id, found_at) =
                 (SELECT origin, host_id, claimed_at FROM claims WHERE hash = relations.hash)
             WHERE id IN (SELECT r.id FROM claims c JOIN relations r ON r.hash = c.hash
                 WHERE c.id IN (...) AND c.claimed_at < r.found_at AND c.origin <> 'derived')";
        self.execute(&among(sql, &ids), args![]).await?;
        Ok(ids)
    }

    /// Queues relations that a person puts forward. Refused unless the library has their constants.
    pub async fn submit_claims(
        &mut self,
        statements: &[Statement],
        now: Time,
    ) -> Result<Vec<ClaimId>> {
        let provenance = Provenance { origin: Origin::Submitted, host: None, at: now };
        let mut claims = Vec::new();
        for (content, statement) in self.contents(statements).await?.into_iter().zip(statements) {
            let refused = |why| Error::Refused(format!("{} {why}", statement.equation()));
            if statement.keys().windows(2).any(|pair| pair[0] == pair[1]) {
                return Err(refused("lists one constant twice"));
            }
            let content = content.filter(|content| !content.constants.is_empty());
            let content = content.ok_or_else(|| refused("is not on constants of the library"))?;
            claims.push(NewClaim { content, provenance, searched: Bits(0) });
        }
        let ids = self.add_claims(&claims).await?;
        self.execute(&among(&format!("{RETRY} AND id IN (...)"), &ids), args![]).await.map(|()| ids)
    }

    /// Queues what the server has found by itself, but for relations on constants that the library lacks.
    #[doc(hidden)]
    pub async fn add_own_claims(&mut self, statements: &[Statement], at: Time) -> Result<()> {
        let provenance = Provenance { origin: Origin::Server, host: None, at };
        let contents = self.contents(statements).await?.into_iter().flatten();
        let claims = contents.map(|content| NewClaim { content, provenance, searched: Bits(0) });
        self.add_claims(&Vec::from_iter(claims)).await.map(drop)
    }

    /// Up to `limit` claims in `state`, those that were never or longest ago taken first. Taking
    /// locks nothing, so a crash delays nothing. Unreadable claims are set aside.
    pub async fn take_claims(&mut self, state: ClaimState, limit: u32) -> Result<Vec<Claim>> {
        let condition = "state = $1 ORDER BY taken_at, id LIMIT $2";
        let mut claims = Vec::new();
        for (id, claim) in self.claims_where(condition, args![state, limit]).await? {
            match claim {
                Ok(claim) => claims.push(claim),
                Err(error) => drop(self.decide_claim(id, state, &Verdict::set_aside(error)).await?),
            }
        }
        Ok(claims)
    }

    /// Counts an attempt on these claims, and moves them behind the others of their queue.
    pub async fn attempt_claims(&mut self, ids: &[ClaimId], now: Time) -> Result<()> {
        let ids = id_list(ids);
        let sql =
            format!("UPDATE claims SET attempts = attempts + 1, taken_at = $1 WHERE id IN ({ids})");
        self.execute(&sql, args![now]).await
    }

    /// Records a verdict. False, and nothing changes, if the claim is no longer in state `from`.
    pub async fn decide_claim(
        &mut self,
        id: ClaimId,
        from: ClaimState,
        verdict: &Verdict,
    ) -> Result<bool> {
        let sql = "UPDATE claims SET state = $3, note = $4, precision_bits = $5, attempts = 0, taken_at = 0,
                       tested_bits = CASE WHEN tested_bits > $6 THEN tested_bits ELSE $6 END
                   WHERE id = $1 AND state = $2";
        let Verdict { state, note, precision, tested } = verdict;
        let args = args![id, from, *state, note.as_ref(), *precision, *tested];
        Ok(self.changed_by(sql, args).await? == 1)
    }

    /// Sends every claim that is unconfirmed or set aside to the validator again.
    pub async fn retry_all_claims(&mut self) -> Result<u64> {
        self.changed_by(RETRY, args![]).await
    }

    /// Has the claims on one of `constants` judged again, at `precision` or more, but for those that
    /// are false or are edges themselves.
    pub(super) async fn reopen_claims(
        &mut self,
        constants: &[ConstantId],
        precision: Bits,
    ) -> Result<()> {
        let sql = "UPDATE claims SET state = 'pending', tested_bits = CASE WHEN tested_bits > $1 THEN tested_bits ELSE $1 END
             WHERE state <> 'refuted'
                 AND id IN (SELECT claim_id FROM claim_members WHERE constant_id IN (...))
                 AND NOT EXISTS (SELECT 1 FROM relations r WHERE r.hash = claims.hash AND r.state = 'stored')";
        self.execute(&among(sql, constants), args![precision]).await
    }
}
