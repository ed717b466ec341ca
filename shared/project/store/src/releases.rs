//! Which releases the clients run, and which one the admins recommend.

use std::collections::HashMap;

use crate::queues::ACTIVE;
use crate::{HostId, Reader, Result, Time, Writer};

/// The release, and after a space the link if there is one.
const RECOMMENDED: &str = "recommended release";

#[doc(hidden)]
impl Reader {
    /// The release of each host that has named one.
    pub async fn host_releases(&mut self) -> Result<HashMap<HostId, String>> {
        let sql = "SELECT id, client FROM hosts WHERE client IS NOT NULL";
        Ok(self.all(sql, args![]).await?.into_iter().collect())
    }

    /// The `limit` commonest releases among the hosts that asked for work in the last day, each with its count.
    pub async fn release_counts(&mut self, now: Time, limit: u32) -> Result<Vec<(String, u64)>> {
        let sql = "SELECT client, COUNT(*) FROM hosts WHERE client IS NOT NULL AND seen_at >= $1
                   GROUP BY client ORDER BY 2 DESC, client LIMIT $2";
        self.all(sql, args![now - ACTIVE, limit]).await
    }

    /// The release that older clients are told of, and where to get it unless that is the Join page.
    pub async fn recommended_release(&mut self) -> Result<Option<(String, Option<String>)>> {
        let bytes = self.property(RECOMMENDED).await?.unwrap_or_default();
        let text = String::from_utf8_lossy(&bytes);
        let mut words = text.split_whitespace().map(String::from);
        Ok(words.next().map(|release| (release, words.next())))
    }
}

#[doc(hidden)]
impl Writer {
    /// Records the release that a host runs, unless it is barred, as the host of an erased account is.
    pub async fn note_release(&mut self, host: HostId, release: &str) -> Result<()> {
        let sql = "UPDATE hosts SET client = $2 WHERE id = $1 AND barred = 0 AND COALESCE(client, '') <> $2";
        self.execute(sql, args![host, release]).await
    }

    /// Recommends a release, or none. Neither text may have a space.
    pub async fn recommend_release(
        &mut self,
        release: Option<&str>,
        link: Option<&str>,
    ) -> Result<()> {
        let words = Vec::from_iter(
            release.into_iter().flat_map(|release| [release].into_iter().chain(link)),
        );
        self.set_property(RECOMMENDED, words.join(" ").as_bytes()).await
    }
}
