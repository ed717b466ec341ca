//! The accounts and hosts of stock BOINC clients.

use crate::{Credit, HostId, Reader, Result, Time, VolunteerId, Writer};

const SELECT_ACCOUNTS: &str = "SELECT v.id, v.name, v.credit, v.recent_credit, v.recent_at,
        v.created_at, a.email, a.derivation, a.key_digest, a.cross_project_id
    FROM boinc_accounts a JOIN volunteers v ON v.id = a.volunteer_id";

record! {
    /// What a volunteer signs in with.
    #[derive(Clone)]
    pub struct Login {
        /// In lower case. It is never shown, and nothing is sent to it.
        pub email: String,
        /// How the account's key follows from its password.
        pub derivation: String,
        /// The hash of the account's key.
        pub key_digest: Vec<u8>,
        /// What BOINC's statistics sites know the volunteer by, once hashed with the address.
        pub cross_project_id: String,
    }
}

record! {
    /// A volunteer who uses the stock BOINC client.
    #[derive(Clone)]
    pub struct Account {
        /// The volunteer.
        pub volunteer: VolunteerId,
        /// The volunteer's public name.
        pub name: String,
        /// The credit of all its hosts.
        pub credit: Credit,
        /// When it was made.
        pub created_at: Time,
        /// What the volunteer signs in with.
        pub login: Login,
    }
}

record! {
    /// What a client says about its machine.
    #[derive(Debug, Clone, PartialEq)]
    pub struct Machine {
        /// Its id across projects.
        pub cpid: String,
        /// The processor's maker.
        pub vendor: String,
        /// The processor.
        pub model: String,
        /// The operating system.
        pub os_name: String,
        /// Its version.
        pub os_version: String,
        /// How many cores it has.
        pub cores: u32,
        /// Floating-point operations a second on one core.
        pub flops: f64,
        /// Integer operations a second on one core.
        pub iops: f64,
        /// Bytes of memory.
        pub memory: f64,
    }
}

record! {
    /// A host as the statistics export lists it.
    #[derive(Debug, Clone)]
    pub struct CreditedHost {
        /// Its number.
        pub id: HostId,
        /// Its credit.
        pub credit: Credit,
        /// When it attached.
        pub created_at: Time,
        /// When it last asked for work.
        pub seen_at: Time,
        /// What it says it is.
        pub machine: Machine,
    }
}

impl Reader {
    /// The account with this address.
    pub async fn boinc_account_by_email(&mut self, email: &str) -> Result<Option<Account>> {
        self.optional(&format!("{SELECT_ACCOUNTS} WHERE a.email = $1"), args![email]).await
    }

    /// A volunteer's account.
    pub async fn boinc_account(&mut self, volunteer: VolunteerId) -> Result<Option<Account>> {
        self.optional(&format!("{SELECT_ACCOUNTS} WHERE v.id = $1"), args![volunteer]).await
    }

    /// Each of a volunteer's hosts, with its id across projects.
    pub async fn boinc_cpids_of(
        &mut self,
        volunteer: VolunteerId,
    ) -> Result<Vec<(HostId, String)>> {
        let sql = "SELECT h.id, b.cpid FROM hosts h JOIN boinc_hosts b ON b.host_id = h.id WHERE h.volunteer_id = $1";
        self.all(sql, args![volunteer]).await
    }

    /// The account whose key has this hash.
    pub async fn boinc_account_by_key(&mut self, digest: &[u8]) -> Result<Option<Account>> {
        self.optional(&format!("{SELECT_ACCOUNTS} WHERE a.key_digest = $1"), args![digest]).await
    }

    /// The accounts that have credit.
    pub async fn credited_boinc_accounts(&mut self) -> Result<Vec<Account>> {
        self.all(&format!("{SELECT_ACCOUNTS} WHERE v.credit > 0 ORDER BY v.id"), args![]).await
    }

    /// The hosts of stock clients that have credit.
    pub async fn credited_boinc_hosts(&mut self) -> Result<Vec<CreditedHost>> {
        let hosts = self.credited_boinc_hosts_with_owners().await?;
        Ok(hosts.into_iter().map(|(host, _)| host).collect())
    }

    /// The hosts of stock clients that have credit, each with its owner's address.
    pub async fn credited_boinc_hosts_with_owners(
        &mut self,
    ) -> Result<Vec<(CreditedHost, String)>> {
        let sql = "SELECT h.id, h.credit, h.recent_credit, h.recent_at, h.created_at, h.seen_at,
                       b.cpid, b.vendor, b.model, b.os_name, b.os_version, b.cores, b.flops,
                       b.iops, b.memory, COALESCE(a.email, '')
                   FROM boinc_hosts b JOIN hosts h ON h.id = b.host_id
                       LEFT JOIN boinc_accounts a ON a.volunteer_id = h.volunteer_id
                   WHERE h.credit > 0 ORDER BY h.id";
        self.all(sql, args![]).await
    }

    /// The number of the last request of a host, if the host is this volunteer's.
    pub async fn boinc_sequence(&mut self, host: HostId, of: VolunteerId) -> Result<Option<u64>> {
        let sql = "SELECT b.sequence FROM boinc_hosts b JOIN hosts h ON h.id = b.host_id
                   WHERE h.id = $1 AND h.volunteer_id = $2";
        self.optional(sql, args![host, of]).await
    }

    /// The volunteer's first host with this id across projects.
    pub async fn boinc_host_like(&mut self, cpid: &str, of: VolunteerId) -> Result<Option<HostId>> {
        let sql = "SELECT MIN(h.id) FROM hosts h JOIN boinc_hosts b ON b.host_id = h.id
                   WHERE h.volunteer_id = $2 AND b.cpid = $1";
        self.one(sql, args![cpid, of]).await
    }
}

impl Writer {
    /// Adds a volunteer with an account. Returns false if the address has one already.
    pub async fn add_boinc_account(
        &mut self,
        name: &str,
        login: &Login,
        now: Time,
    ) -> Result<bool> {
        if self.boinc_account_by_email(&login.email).await?.is_some() {
            return Ok(false);
        }
        let volunteer = self.add_volunteer(name, now).await?;
        let Login { email, derivation, key_digest, cross_project_id } = login;
        let sql = "INSERT INTO boinc_accounts
                       (volunteer_id, email, derivation, key_digest, cross_project_id)
                   VALUES ($1, $2, $3, $4, $5)";
        let values = args![volunteer, email, derivation, &key_digest[..], cross_project_id];
        self.execute(sql, values).await.map(|()| true)
    }

    /// Replaces what an account is known by across projects.
    pub async fn set_cross_project_id(&mut self, volunteer: VolunteerId, id: &str) -> Result<()> {
        let sql = "UPDATE boinc_accounts SET cross_project_id = $2 WHERE volunteer_id = $1";
        self.execute(sql, args![volunteer, id]).await
    }

    /// Records a host's latest request.
    pub async fn note_boinc_request(
        &mut self,
        host: HostId,
        sequence: u64,
        machine: &Machine,
    ) -> Result<()> {
        let Machine { cpid, vendor, model, os_name, os_version, cores, flops, iops, memory } =
            machine;
        let sql = "INSERT INTO boinc_hosts (host_id, sequence, cpid, vendor, model, os_name,
                       os_version, cores, flops, iops, memory)
                   VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11)
                   ON CONFLICT (host_id) DO UPDATE SET sequence = $2, cpid = $3, vendor = $4,
                       model = $5, os_name = $6, os_version = $7, cores = $8, flops = $9,
                       iops = $10, memory = $11";
        let mut values = args![host, sequence, cpid, vendor, model, os_name, os_version];
        values.extend(args![*cores, *flops, *iops, *memory]);
        self.execute(sql, values).await
    }
}
