//! Leaderboards, and what badges are given for.

use std::collections::HashMap;

use super::listing::Conditions;
use super::{Listing, Window};
use crate::db::{FromValue, among};
use crate::graph::STATE;
use crate::{Credit, HostId, Reader, Result, TeamId, VolunteerId};

/// The order of a leaderboard.
#[derive(Clone, Copy)]
pub enum Ranking<'a> {
    /// By all credit.
    Total,
    /// By this figure, which takes a pass over all rows.
    By(&'a (dyn Fn(Credit) -> f64 + Sync)),
}

record! {
    /// What a volunteer's hosts were the first to see.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    pub struct Discoveries {
        /// Relations.
        pub relations: u64,
        /// Those of them that the prover has tried and cannot explain.
        pub unexplained: u64,
        /// Hits of the sieve.
        pub fractions: u64,
    }
}

impl Reader {
    async fn board<Id: FromValue>(
        &mut self,
        table: &str,
        condition: &str,
        ranking: Ranking<'_>,
        window: Window,
    ) -> Result<Listing<Id>> {
        let Ranking::By(figure) = ranking else {
            let mut conditions = Conditions::default();
            conditions.add(condition);
            let select = format!("SELECT id FROM {table}");
            return self.listing(&select, conditions, "credit DESC, id DESC", window).await;
        };
        let sql = format!(
            "SELECT id, credit, recent_credit, recent_at FROM {table} WHERE {condition} ORDER BY id DESC"
        );
        let rows = self.all::<(Id, Credit)>(&sql, args![]).await?;
        let mut rows: Vec<_> = rows.into_iter().map(|(id, credit)| (id, figure(credit))).collect();
        rows.sort_by(|a, b| b.1.total_cmp(&a.1));
        let matches = if rows.len() > window.skip as usize { rows.len() as u64 } else { 0 };
        let items = rows.into_iter().skip(window.skip as usize).take(window.take as usize);
        Ok(Listing { items: items.map(|(id, _)| id).collect(), matches, complete: true })
    }

    /// A window of the volunteers who have credit, or of all members of a team.
    pub async fn volunteer_board(
        &mut self,
        team: Option<TeamId>,
        ranking: Ranking<'_>,
        window: Window,
    ) -> Result<Listing<VolunteerId>> {
        let condition = match team {
            Some(team) => {
                format!("id IN (SELECT volunteer_id FROM team_members WHERE team_id = {team})")
            }
            None => "credit > 0 AND erased_at IS NULL".into(),
        };
        self.board("volunteers", &condition, ranking, window).await
    }

    /// A window of the teams that have credit.
    pub async fn team_board(
        &mut self,
        ranking: Ranking<'_>,
        window: Window,
    ) -> Result<Listing<TeamId>> {
        self.board("teams", "credit > 0", ranking, window).await
    }

    /// A window of the hosts that have credit. A host says what it is in its own words, so those of a
    /// volunteer whose name is hidden are left out.
    pub async fn host_board(
        &mut self,
        ranking: Ranking<'_>,
        window: Window,
    ) -> Result<Listing<HostId>> {
        let condition = "credit > 0 AND barred = 0
            AND NOT EXISTS (SELECT 1 FROM volunteers v WHERE v.id = hosts.volunteer_id AND v.hidden_name IS NOT NULL)";
        self.board("hosts", condition, ranking, window).await
    }

    /// The discoveries of each of these volunteers.
    pub async fn discoveries(
        &mut self,
        ids: &[VolunteerId],
    ) -> Result<HashMap<VolunteerId, Discoveries>> {
        let found = "FROM hosts h CROSS JOIN relations r WHERE h.volunteer_id = v.id
            AND r.host_id = h.id AND r.origin = 'host' AND r.state <> 'retracted'";
        let sql = format!("SELECT v.id, (SELECT COUNT(*) {found}), (SELECT COUNT(*) {found} AND {STATE} = 'unexplained'),
                 (SELECT COUNT(*) FROM hosts h CROSS JOIN hits x WHERE h.volunteer_id = v.id AND x.host_id = h.id
                  AND x.batch_id NOT IN (SELECT batch_id FROM charts))
             FROM volunteers v WHERE v.id IN (...)");
        Ok(self.all(&among(&sql, ids), args![]).await?.into_iter().collect())
    }
}
