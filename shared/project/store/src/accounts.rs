//! Volunteers' names and sessions, and erasing them.

use crate::teams::IS_EMPTY;
use crate::{Reader, Result, TeamId, Time, VolunteerId, Writer};

/// What an erased volunteer is called.
pub const ERASED_NAME: &str = "A former volunteer";

/// Whose name is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Named {
    /// A volunteer's.
    Volunteer(VolunteerId),
    /// A team's.
    Team(TeamId),
}

record! {
    /// What has been done to a volunteer's account.
    #[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
    #[non_exhaustive]
    pub struct AccountState {
        /// Whether an admin has hidden its name.
        pub is_hidden: bool,
        /// Whether it is erased.
        pub is_erased: bool,
    }
}

impl Reader {
    /// The state of the volunteer with this number.
    pub async fn account_state(&mut self, id: VolunteerId) -> Result<Option<AccountState>> {
        let sql =
            "SELECT hidden_name IS NOT NULL, erased_at IS NOT NULL FROM volunteers WHERE id = $1";
        self.optional(sql, args![id]).await
    }

    /// The volunteer whose session has this hash, unless it has ended.
    pub async fn session(&mut self, digest: &[u8], now: Time) -> Result<Option<VolunteerId>> {
        let sql = "SELECT volunteer_id FROM sessions WHERE digest = $1 AND expires_at > $2";
        self.optional(sql, args![digest, now]).await
    }
}

impl Writer {
    /// Changes a volunteer's name, unless it is hidden or the account is erased.
    pub async fn rename_volunteer(&mut self, id: VolunteerId, name: &str) -> Result<()> {
        let sql = "UPDATE volunteers SET name = $2 WHERE id = $1 AND hidden_name IS NULL AND erased_at IS NULL";
        self.execute(sql, args![id, name]).await
    }

    /// Puts a stand-in in place of a name, or the name back. Returns false if there is no such name.
    pub async fn hide_name(&mut self, whose: Named, hidden: bool) -> Result<bool> {
        let (table, id, stand_in, exists) = match whose {
            Named::Volunteer(id) => {
                ("volunteers", id.0, format!("Volunteer {id}"), "erased_at IS NULL")
            }
            Named::Team(id) => ("teams", id.0, format!("Team {id}"), "1 = 1"),
        };
        let change = match hidden {
            true => "hidden_name = COALESCE(hidden_name, name), name = $2",
            false => "name = COALESCE(hidden_name, name), hidden_name = NULL",
        };
        let sql = format!("UPDATE {table} SET {change} WHERE id = $1 AND {exists}");
        Ok(self.changed_by(&sql, args![id, stand_in]).await? > 0)
    }

    /// Starts a session in place of the volunteer's earlier ones, and forgets all that have ended.
    pub async fn start_session(
        &mut self,
        digest: &[u8],
        id: VolunteerId,
        until: Time,
        now: Time,
    ) -> Result<()> {
        let statements = [
            "DELETE FROM sessions WHERE volunteer_id = $2 OR expires_at <= $4",
            "INSERT INTO sessions (digest, volunteer_id, expires_at) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING",
        ];
        self.execute_all(&statements, args![digest, id, until, now]).await
    }

    /// Ends a volunteer's session.
    pub async fn end_session(&mut self, id: VolunteerId) -> Result<()> {
        self.execute("DELETE FROM sessions WHERE volunteer_id = $1", args![id]).await
    }

    /// Removes all that a volunteer or its hosts said of themselves, with their credit and dates. The
    /// hosts stay, barred, so that their relations have a finder and their clients are told to stop.
    pub async fn erase_volunteer(&mut self, id: VolunteerId, now: Time) -> Result<()> {
        let hosts = "(SELECT id FROM hosts WHERE volunteer_id = $1)";
        let statements = [
            "DELETE FROM sessions WHERE volunteer_id = $1",
            "DELETE FROM boinc_accounts WHERE volunteer_id = $1",
            &format!("DELETE FROM boinc_hosts WHERE host_id IN {hosts}"),
            &format!("DELETE FROM boinc_tasks WHERE host_id IN {hosts}"),
            &format!("UPDATE units SET state = 'open', deadline = NULL WHERE state = 'leased' AND host_id IN {hosts}"),
            // A host's own words on why it failed may name a user or a folder.
            &format!(
                "UPDATE units SET note = 'a host failed on it' WHERE note IS NOT NULL
                     AND EXISTS (SELECT 1 FROM leases WHERE unit_id = units.id AND spent = 1 AND host_id IN {hosts})"
            ),
            "UPDATE hosts SET platform = '', client = NULL, barred = 1, credit = 0, recent_credit = 0, recent_at = 0,
                 created_at = 0, seen_at = 0 WHERE volunteer_id = $1",
            "UPDATE volunteers SET name = $2, hidden_name = NULL, erased_at = $3, credit = 0, recent_credit = 0,
                 recent_at = 0, created_at = 0 WHERE id = $1",
            // People name a team of one after themselves.
            &format!("DELETE FROM teams WHERE founder_id = $1 AND {IS_EMPTY}"),
            "UPDATE teams SET founder_id = NULL WHERE founder_id = $1",
        ];
        self.set_team(id, None).await?;
        self.execute_all(&statements, args![id, ERASED_NAME, now]).await
    }
}
