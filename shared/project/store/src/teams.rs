//! Teams and their members.

use crate::db::{Value, id_list};
use crate::names::{key, released_keys};
use crate::{Credit, Reader, Result, TeamId, Time, VolunteerId, Writer};

record! {
    /// Volunteers who pool their credit.
    #[derive(Debug, Clone, PartialEq)]
    #[non_exhaustive]
    pub struct Team {
        /// Its number.
        pub id: TeamId,
        /// The name to show.
        pub name: String,
        /// Whether an admin has hidden its own name.
        pub is_hidden: bool,
        /// Who founded it, unless that account is erased.
        pub founder: Option<VolunteerId>,
        /// What its members earned while they were in it.
        pub credit: Credit,
        /// How many members it has.
        pub members: u64,
        /// When it was founded.
        pub created_at: Time,
    }
}

impl Team {
    /// Whether pages and statistics show it. Until it has credit, it could be mere advertising.
    #[doc(hidden)]
    pub fn is_public(&self) -> bool {
        self.credit.total > 0.0
    }
}

impl Reader {
    async fn teams_where(&mut self, rest: &str, args: Vec<Value>) -> Result<Vec<Team>> {
        let sql = format!(
            "SELECT id, name, hidden_name IS NOT NULL, founder_id, credit, recent_credit, recent_at,
                 (SELECT COUNT(*) FROM team_members WHERE team_id = teams.id), created_at
             FROM teams WHERE {rest}"
        );
        self.all(&sql, args).await
    }

    /// Every team, oldest first.
    pub async fn teams(&mut self) -> Result<Vec<Team>> {
        self.teams_where("1 = 1 ORDER BY id", args![]).await
    }

    /// These teams, in the order given.
    pub async fn teams_among(&mut self, ids: &[TeamId]) -> Result<Vec<Team>> {
        let mut teams = self.teams_where(&format!("id IN ({})", id_list(ids)), args![]).await?;
        teams.sort_by_key(|team| ids.iter().position(|&id| id == team.id));
        Ok(teams)
    }

    /// The team with this name, in any letter case and any encoding of its accents.
    pub async fn team_called(&mut self, name: &str) -> Result<Option<Team>> {
        let [as_typed, decomposed] = released_keys(name);
        let rest = "name_key IN ($1, $2, $3) ORDER BY name_key = $1, id DESC";
        Ok(self.teams_where(rest, args![as_typed, decomposed, key(name)]).await?.pop())
    }

    /// Up to `limit` teams with credit whose names hold this text, most credit first.
    pub async fn teams_like(&mut self, text: &str, limit: u32) -> Result<Vec<Team>> {
        let pattern = key(text).replace('!', "!!").replace('%', "!%").replace('_', "!_");
        let rest = "name_key LIKE $1 ESCAPE '!' AND hidden_name IS NULL AND credit > 0
                    ORDER BY credit DESC, id LIMIT $2";
        self.teams_where(rest, args![format!("%{pattern}%"), limit]).await
    }

    /// A volunteer's team.
    pub async fn team_of(&mut self, volunteer: VolunteerId) -> Result<Option<Team>> {
        let rest = "id = (SELECT team_id FROM team_members WHERE volunteer_id = $1)";
        Ok(self.teams_where(rest, args![volunteer]).await?.pop())
    }

    /// Each volunteer who is in a team, with that team.
    pub async fn memberships(&mut self) -> Result<Vec<(VolunteerId, TeamId)>> {
        self.all("SELECT volunteer_id, team_id FROM team_members", args![]).await
    }
}

impl Writer {
    /// Adds a team, which has no member yet.
    pub async fn add_team(
        &mut self,
        name: &str,
        founder: VolunteerId,
        now: Time,
    ) -> Result<TeamId> {
        let sql = "INSERT INTO team_numbers SELECT COALESCE(MAX(number), 0) + 1 FROM team_numbers
                   RETURNING number";
        let id: TeamId = self.one(sql, args![]).await?;
        let sql = "INSERT INTO teams (id, name, name_key, founder_id, recent_at, created_at)
                   VALUES ($1, $2, $3, $4, $5, $5)";
        self.execute(sql, args![id, name, key(name), founder, now]).await.map(|()| id)
    }

    /// Moves a volunteer to a team, or to none. A team that is left with no member and no credit goes,
    /// unless its name is hidden, and so must stay taken.
    pub async fn set_team(&mut self, volunteer: VolunteerId, team: Option<TeamId>) -> Result<()> {
        let sql = "DELETE FROM team_members WHERE volunteer_id = $1 RETURNING team_id";
        let left: Option<TeamId> = self.optional(sql, args![volunteer]).await?;
        let member = team.map(|team| args![volunteer, team]).into_iter().collect();
        self.insert("team_members (volunteer_id, team_id)", member, "").await?;
        let Some(left) = left else { return Ok(()) };
        let sql = format!(
            "DELETE FROM teams WHERE id = $1 AND credit = 0 AND hidden_name IS NULL AND {IS_EMPTY}"
        );
        self.execute(&sql, args![left]).await
    }
}

pub(crate) const IS_EMPTY: &str =
    "NOT EXISTS (SELECT 1 FROM team_members WHERE team_id = teams.id)";
