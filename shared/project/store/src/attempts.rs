//! What has been tried on each class of finds, and at which version.

use crate::db::{among, id_list};
use crate::{BatchId, ConstantId, Reader, Result, Writer};

text_enum! {
    /// A way to learn what a find is.
    pub enum Method {
        /// Sorting it into a class of linked fractions.
        Links = "links",
        /// Asking the prover for a closed form.
        Prover = "prover",
        /// Placing it in a parametric family.
        Families = "families",
        /// PSLQ with each named constant.
        Named = "named",
        /// PSLQ with each other find.
        Pairs = "pairs",
        /// PSLQ on its powers.
        Algebraic = "algebraic",
        /// PSLQ with each constant of the wide basis.
        Basis = "basis",
        /// PSLQ with two classical constants.
        TwoConstants = "two constants",
        /// All that `ramanujan identify` does.
        Identify = "identify",
    }
}

impl Method {
    /// The cheapest first.
    pub const ALL: [Self; 9] = [
        Self::Links,
        Self::Prover,
        Self::Families,
        Self::Named,
        Self::Pairs,
        Self::Algebraic,
        Self::Basis,
        Self::TwoConstants,
        Self::Identify,
    ];
}

/// Whose finds are meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Finds {
    /// Anybody's.
    All,
    /// The classes that have a new hit of an admin's batch.
    Urgent,
    /// The others.
    Background,
}

/// The methods as SQL, to stand in `IN ({list})`.
pub(crate) fn method_list(methods: &[Method]) -> String {
    methods.iter().fold("''".into(), |list, method| format!("{list}, '{method}'"))
}

/// The rows that every member of a class has, and not only the first.
const OF_MEMBERS: &str = "method IN ('links', 'families')";

record! {
    /// How far one method has got with one class.
    #[derive(Debug, Clone, Copy, serde::Serialize, schemars::JsonSchema)]
    pub struct Attempt {
        /// The method.
        pub method: Method,
        /// The version that was last tried, or 0 while it waits.
        pub version: u32,
        /// The batch in which hosts try it.
        pub batch: Option<BatchId>,
    }
}

#[doc(hidden)]
impl Reader {
    /// The methods that the project uses, the cheapest first. The wider searches add hundreds of constants to the
    /// library, so only a project that steers searches has them.
    pub async fn methods(&mut self) -> Result<Vec<Method>> {
        let steers = self.has_searches().await?;
        let is_wide =
            |method| matches!(method, Method::Algebraic | Method::Basis | Method::TwoConstants);
        Ok(Method::ALL.into_iter().filter(|&method| steers || !is_wide(method)).collect())
    }

    /// Up to `limit` finds that this version of a method has not had, and that `earlier` methods are done with.
    /// Those that it has never had come first.
    pub async fn due_for(
        &mut self,
        (method, version): (Method, u32),
        earlier: &[Method],
        finds: Finds,
        limit: u32,
    ) -> Result<Vec<ConstantId>> {
        // The costliest method cannot keep up, so it takes the best approximations first.
        let order = match method {
            Method::Identify => {
                "COALESCE((SELECT delta FROM deltas WHERE constant_id = a.constant_id), -2) DESC"
            }
            _ => "a.constant_id",
        };
        let chosen = match finds {
            Finds::All => String::new(),
            Finds::Urgent => format!("a.constant_id IN ({URGENT_CLASSES}) AND"),
            Finds::Background => format!("a.constant_id NOT IN ({URGENT_CLASSES}) AND"),
        };
        // A unit that is set aside keeps its batch running until an admin sees to it.
        let sql = format!(
            "SELECT a.constant_id FROM attempts a WHERE a.method = $1 AND a.version < $2 AND {chosen} NOT EXISTS
                 (SELECT 1 FROM attempts e WHERE e.constant_id = a.constant_id AND e.method IN ({})
                      AND (e.version = 0 OR e.batch_id IN (SELECT id FROM batches WHERE state = 'running'
                           AND id NOT IN (SELECT batch_id FROM units WHERE state = 'set aside'))))
             ORDER BY a.version, {order} LIMIT $3",
            method_list(earlier)
        );
        self.all(&sql, args![method, version, limit]).await
    }

    /// How many finds each method has never had, or has in a batch that still runs.
    pub async fn backlogs(&mut self) -> Result<Vec<(Method, u64)>> {
        let mut backlogs = Vec::new();
        for method in self.methods().await? {
            let sql = "SELECT COUNT(*) FROM attempts WHERE method = $1
                       AND (version = 0 OR batch_id IN (SELECT id FROM batches WHERE state IN ('running', 'paused')))";
            backlogs.push((method, self.one(sql, args![method]).await?));
        }
        Ok(backlogs)
    }

    /// What has been tried on a find's class and what waits, the cheapest first.
    pub async fn attempts_on(&mut self, find: ConstantId) -> Result<Vec<Attempt>> {
        let sql = "SELECT method, version, batch_id FROM attempts
                   WHERE constant_id = COALESCE((SELECT first_id FROM links WHERE constant_id = $1), $1)";
        let mut all: Vec<Attempt> = self.all(sql, args![find]).await?;
        let used = self.methods().await?;
        all.retain(|attempt| used.contains(&attempt.method));
        all.sort_by_key(|attempt| attempt.method as u8);
        Ok(all)
    }

    /// Whether a hit of an admin's batch waits to be paired.
    pub async fn has_urgent_hits(&mut self) -> Result<bool> {
        self.one(&format!("SELECT EXISTS ({URGENT_CLASSES})"), args![]).await
    }
}

/// The first of each class that has a hit of an admin's batch which waits to be paired.
pub(crate) const URGENT_CLASSES: &str = "SELECT COALESCE(l.first_id, h.constant_id) FROM hits h
    JOIN batches b ON b.id = h.batch_id LEFT JOIN links l ON l.constant_id = h.constant_id
    WHERE h.is_paired = 0 AND b.is_background = 0";

#[doc(hidden)]
impl Writer {
    /// Has every method wait for a constant, unless it has been a find before.
    pub(crate) async fn add_find(&mut self, find: ConstantId) -> Result<()> {
        let sql = "SELECT EXISTS (SELECT 1 FROM attempts WHERE constant_id = $1)";
        if self.one(sql, args![find]).await? {
            return Ok(());
        }
        let rows = Method::ALL.map(|method| args![find, method]).into();
        self.insert("attempts (constant_id, method)", rows, "").await
    }

    /// Leaves each of these finds that is linked to another to the first of its class.
    pub async fn defer_to_firsts(&mut self, finds: &[ConstantId]) -> Result<()> {
        let linked =
            among("FROM links WHERE constant_id IN (...) AND first_id <> constant_id", finds);
        for first in self.all(&format!("SELECT DISTINCT first_id {linked}"), args![]).await? {
            self.add_find(first).await?;
        }
        let sql = format!(
            "DELETE FROM attempts WHERE NOT {OF_MEMBERS} AND constant_id IN (SELECT constant_id {linked})"
        );
        self.execute(&sql, args![]).await
    }

    /// Records that a version of a method has had these finds, and returns for how many that is news.
    pub async fn record_attempts(
        &mut self,
        (method, version): (Method, u32),
        finds: &[ConstantId],
        batch: Option<BatchId>,
    ) -> Result<u64> {
        let sql = "UPDATE attempts SET version = $2, batch_id = $3
                   WHERE method = $1 AND version < $2 AND constant_id IN (...)";
        self.changed_by(&among(sql, finds), args![method, version, batch]).await
    }

    /// Records that the prover has a closed form for each of the `solved`. The `named` ones among them
    /// are not paired or identified any more. The basis is still tried, since it often gives a shorter form.
    pub async fn record_solved(
        &mut self,
        solved: &[ConstantId],
        named: &[ConstantId],
    ) -> Result<()> {
        let solve =
            "UPDATE attempts SET is_solved = 1 WHERE method = 'prover' AND constant_id IN (...)";
        let spare = format!(
            "DELETE FROM attempts WHERE method IN ('pairs', 'identify') AND version = 0
                 AND constant_id IN ({})",
            id_list(named)
        );
        self.execute_all(&[&among(solve, solved), &spare], args![]).await
    }

    /// Notes that the hits are paired whose constants wait for that no longer.
    pub async fn settle_hits(&mut self) -> Result<()> {
        let sql = "UPDATE hits SET is_paired = 1 WHERE is_paired = 0 AND NOT EXISTS (SELECT 1 FROM attempts a
                       WHERE a.constant_id = COALESCE((SELECT first_id FROM links WHERE constant_id = hits.constant_id), hits.constant_id)
                       AND a.method IN ('named', 'pairs') AND a.version = 0)";
        self.execute(sql, args![]).await
    }
}
