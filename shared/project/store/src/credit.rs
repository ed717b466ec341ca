//! The credit of hosts, volunteers and teams.

use crate::db::{Value, id_list};
use crate::{Reader, Result, TeamId, Time, VolunteerId, Writer};

record! {
    /// The credit of a host, a volunteer or a team.
    #[derive(Debug, Clone, Copy, PartialEq)]
    pub struct Credit {
        /// All that was granted.
        pub total: f64,
        /// Credit a day, as it stood at `recent_at`.
        pub recent: f64,
        /// When `recent` was last worked out.
        pub recent_at: Time,
    }
}

impl Credit {
    pub(crate) fn columns(self) -> Vec<Value> {
        args![self.total, self.recent, self.recent_at]
    }
}

impl Reader {
    /// The credit of each of a volunteer's hosts.
    pub async fn credit_of_hosts(&mut self, volunteer: VolunteerId) -> Result<Vec<Credit>> {
        let sql = "SELECT credit, recent_credit, recent_at FROM hosts WHERE volunteer_id = $1";
        self.all(sql, args![volunteer]).await
    }
}

impl Writer {
    /// The credit and the team of each of these volunteers, who are locked.
    pub async fn lock_volunteers(
        &mut self,
        ids: &[VolunteerId],
    ) -> Result<Vec<(VolunteerId, Credit, Option<TeamId>)>> {
        let sql = format!(
            "SELECT id, credit, recent_credit, recent_at, (SELECT team_id FROM team_members WHERE volunteer_id = v.id)
             FROM volunteers v WHERE id IN ({}) ORDER BY id {}",
            id_list(ids),
            self.locking("v")
        );
        self.all(&sql, args![]).await
    }

    /// The credit of each of these teams, which are locked.
    pub async fn lock_teams(&mut self, ids: &[TeamId]) -> Result<Vec<(TeamId, Credit)>> {
        let sql = format!(
            "SELECT id, credit, recent_credit, recent_at FROM teams t WHERE id IN ({}) ORDER BY id {}",
            id_list(ids),
            self.locking("t")
        );
        self.all(&sql, args![]).await
    }

    /// Replaces the credit of volunteers.
    pub async fn set_volunteer_credit(&mut self, credits: &[(VolunteerId, Credit)]) -> Result<()> {
        self.set_credit("volunteers", credits).await
    }

    /// Replaces the credit of teams.
    pub async fn set_team_credit(&mut self, credits: &[(TeamId, Credit)]) -> Result<()> {
        self.set_credit("teams", credits).await
    }

    async fn set_credit(
        &mut self,
        table: &str,
        credits: &[(impl Into<i64> + Copy, Credit)],
    ) -> Result<()> {
        let rows =
            credits.iter().map(|&(id, credit)| [args![id.into()], credit.columns()].concat());
        let assignments = "credit = column2, recent_credit = column3, recent_at = column4";
        self.update(table, assignments, rows.collect()).await
    }
}
