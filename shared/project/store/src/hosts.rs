//! Hosts, their volunteers, and their reputation.

use std::collections::HashMap;
use std::time::Duration;

use crate::db::among;
use crate::{Credit, HostId, Reader, Result, Time, VolunteerId, Writer};

/// `seen_at` is kept only this finely, which saves most requests a write.
const SEEN_STEP: Duration = Duration::from_secs(60);

const SELECT_HOSTS: &str =
    "SELECT h.id, h.volunteer_id, v.name, h.platform, h.barred, h.standing, h.strikes,
    h.accepted, h.rejected, h.credit, h.recent_credit, h.recent_at, h.created_at, h.seen_at
    FROM hosts h JOIN volunteers v ON v.id = h.volunteer_id";

const VOLUNTEER: &str = "id, name, credit, recent_credit, recent_at,
    (SELECT COUNT(*) FROM hosts WHERE volunteer_id = v.id), created_at";

record! {
    /// A volunteer's machine.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Host {
        /// Its number.
        pub id: HostId,
        /// Whose it is.
        pub volunteer: VolunteerId,
        /// Its volunteer's name.
        pub name: String,
        /// Its system, by its own word.
        pub platform: String,
        /// Whether it is refused work.
        pub barred: bool,
        /// Results accepted since its last rejected one.
        pub standing: u32,
        /// Rejected results that it has not worked off.
        pub strikes: u32,
        /// Results accepted in all.
        pub accepted: u64,
        /// Results rejected in all.
        pub rejected: u64,
        /// Its own credit.
        pub credit: Credit,
        /// When it registered.
        pub created_at: Time,
        /// When it last asked for work, to the minute.
        pub seen_at: Time,
    }
}

record! {
    /// The owner of some hosts.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Volunteer {
        /// Its number.
        pub id: VolunteerId,
        /// The name that it chose, which need not be unique.
        pub name: String,
        /// The credit of all its hosts.
        pub credit: Credit,
        /// How many hosts it has.
        pub hosts: u32,
        /// When it joined.
        pub created_at: Time,
    }
}

impl Reader {
    /// The host with this number.
    pub async fn host(&mut self, id: HostId) -> Result<Option<Host>> {
        self.optional(&format!("{SELECT_HOSTS} WHERE h.id = $1"), args![id]).await
    }

    /// The hosts with these numbers.
    pub async fn hosts_among(&mut self, ids: &[HostId]) -> Result<HashMap<HostId, Host>> {
        self.hosts_with(ids, "").await
    }

    async fn hosts_with(&mut self, ids: &[HostId], ending: &str) -> Result<HashMap<HostId, Host>> {
        let sql = format!("{SELECT_HOSTS} WHERE h.id IN (...) {ending}");
        let hosts: Vec<Host> = self.all(&among(&sql, ids), args![]).await?;
        Ok(hosts.into_iter().map(|host| (host.id, host)).collect())
    }

    /// The host that registered with this identity.
    pub async fn host_by_identity(&mut self, identity: &[u8]) -> Result<Option<Host>> {
        self.optional(&format!("{SELECT_HOSTS} WHERE h.identity = $1"), args![identity]).await
    }

    /// Every host, in order of registration.
    pub async fn hosts(&mut self) -> Result<Vec<Host>> {
        self.all(&format!("{SELECT_HOSTS} ORDER BY h.id"), args![]).await
    }

    /// The volunteer with this number.
    pub async fn volunteer(&mut self, id: VolunteerId) -> Result<Option<Volunteer>> {
        Ok(self.volunteers_among(&[id]).await?.remove(&id))
    }

    /// Each volunteer who is not erased, with the name that an admin has hidden if there is one.
    #[doc(hidden)]
    pub async fn volunteers(&mut self) -> Result<Vec<(Volunteer, Option<String>)>> {
        let sql = format!(
            "SELECT {VOLUNTEER}, hidden_name FROM volunteers v WHERE erased_at IS NULL ORDER BY id"
        );
        self.all(&sql, args![]).await
    }

    /// The volunteers with these numbers.
    pub async fn volunteers_among(
        &mut self,
        ids: &[VolunteerId],
    ) -> Result<HashMap<VolunteerId, Volunteer>> {
        let sql = format!("SELECT {VOLUNTEER} FROM volunteers v WHERE id IN (...)");
        let all: Vec<Volunteer> = self.all(&among(&sql, ids), args![]).await?;
        Ok(all.into_iter().map(|one| (one.id, one)).collect())
    }
}

impl Writer {
    /// Adds a volunteer, who has no host yet.
    pub(crate) async fn add_volunteer(&mut self, name: &str, now: Time) -> Result<VolunteerId> {
        let sql =
            "INSERT INTO volunteers (name, recent_at, created_at) VALUES ($1, $2, $2) RETURNING id";
        self.one(sql, args![name, now]).await
    }

    /// Adds a host. Its `identity` is its public key, or other bytes that no other host has.
    pub async fn add_host(
        &mut self,
        identity: &[u8],
        volunteer: VolunteerId,
        platform: &str,
        now: Time,
    ) -> Result<HostId> {
        let sql =
            "INSERT INTO hosts (identity, volunteer_id, platform, recent_at, created_at, seen_at)
                   VALUES ($1, $2, $3, $4, $4, $4) RETURNING id";
        self.one(sql, args![identity, volunteer, platform, now]).await
    }

    /// Adds a host with a volunteer of its own, or updates the host that has this identity.
    pub async fn register_host(
        &mut self,
        identity: &[u8],
        name: Option<&str>,
        platform: &str,
        now: Time,
    ) -> Result<HostId> {
        let Some(host) = self.host_by_identity(identity).await? else {
            let volunteer = self.add_volunteer(name.unwrap_or("Anonymous"), now).await?;
            return self.add_host(identity, volunteer, platform, now).await;
        };
        if host.barred {
            return Ok(host.id);
        }
        let sql = "UPDATE hosts SET platform = $2 WHERE id = $1";
        self.execute(sql, args![host.id, platform]).await?;
        if let Some(name) = name {
            self.rename_volunteer(host.volunteer, name).await?;
        }
        Ok(host.id)
    }

    /// Notes that a host was heard from.
    pub async fn host_seen(&mut self, host: &Host, now: Time) -> Result<()> {
        self.hosts_seen(&[host], now).await
    }

    /// The same for several hosts.
    pub async fn hosts_seen(&mut self, hosts: &[&Host], now: Time) -> Result<()> {
        let due = hosts.iter().filter(|host| now.since(host.seen_at) >= SEEN_STEP);
        let rows = due.map(|host| args![host.id, now]).collect();
        self.update("hosts", "seen_at = column2", rows).await
    }

    /// As [`Reader::hosts_among`], and locks them.
    pub async fn lock_hosts(&mut self, ids: &[HostId]) -> Result<HashMap<HostId, Host>> {
        let ending = format!("ORDER BY h.id {}", self.locking("h"));
        self.hosts_with(ids, &ending).await
    }

    /// Stores each host's volunteer, reputation and credit.
    pub async fn save_hosts(&mut self, hosts: &[Host]) -> Result<()> {
        let assignments = "volunteer_id = column2, barred = column3, standing = column4, strikes = column5,
            accepted = column6, rejected = column7, credit = column8, recent_credit = column9, recent_at = column10";
        let row = |host: &Host| {
            let Host { id, volunteer, barred, standing, strikes, accepted, rejected, .. } = *host;
            let reputation = args![id, volunteer, barred, standing, strikes, accepted, rejected];
            [reputation, host.credit.columns()].concat()
        };
        self.update("hosts", assignments, hosts.iter().map(row).collect()).await
    }

    /// Lets a host start afresh, even on the units that it failed.
    pub async fn pardon_host(&mut self, host: HostId) -> Result<()> {
        let statements = [
            "UPDATE hosts SET barred = 0, strikes = 0
             WHERE id = $1 AND (SELECT erased_at FROM volunteers WHERE id = hosts.volunteer_id) IS NULL",
            "DELETE FROM results WHERE host_id = $1 AND state IN ('rejected', 'revoked')",
            "UPDATE leases SET spent = 0 WHERE host_id = $1 AND spent = 1",
        ];
        self.execute_all(&statements, args![host]).await
    }
}
