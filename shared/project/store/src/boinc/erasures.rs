//! What statistics sites are told to forget.

use crate::{Reader, Result, Time, Writer};

text_enum! {
    /// What was erased, in BOINC's word.
    pub enum Erased {
        /// An account.
        User = "user",
        /// One of its hosts.
        Host = "host",
    }
}

record! {
    /// An account or a host that the statistics files once listed.
    #[derive(Debug, Clone, PartialEq, Eq)]
    pub struct Erasure {
        /// Which of the two.
        pub kind: Erased,
        /// Its number.
        pub number: i64,
        /// The hash that the files gave for it.
        pub cpid: String,
    }
}

impl Reader {
    /// Every erasure that is still remembered.
    pub async fn boinc_erasures(&mut self) -> Result<Vec<Erasure>> {
        self.all("SELECT kind, number, cpid FROM boinc_erasures ORDER BY number", args![]).await
    }
}

impl Writer {
    /// Remembers erasures.
    pub async fn add_boinc_erasures(&mut self, erasures: &[Erasure], now: Time) -> Result<()> {
        let rows =
            erasures.iter().map(|erasure| args![erasure.kind, erasure.number, &erasure.cpid, now]);
        let table = "boinc_erasures (kind, number, cpid, erased_at)";
        self.insert(table, rows.collect(), "ON CONFLICT DO NOTHING").await
    }

    /// Forgets the erasures from before this time.
    pub async fn prune_boinc_erasures(&mut self, before: Time) -> Result<()> {
        self.execute("DELETE FROM boinc_erasures WHERE erased_at < $1", args![before]).await
    }
}
