//! Registering hosts, linking them, and telling them how they stand.

use std::net::IpAddr;

use ramanujan_protocol::{
    AccountRequest, AccountStatus, BestDirection, Credit, Find, Headline, HostStatus, Link,
    PublicKey, Recommendation, RefusalCode, Register, Release, Standing, limits,
};
use ramanujan_store::{HostId, News, Time};

use crate::accounts::public_name;
use crate::error::{barred_host, unknown_host};
use crate::{Error, Result, Scheduler};

/// How many items of news a client shows.
const HEADLINES: u32 = 3;

impl Scheduler {
    /// Makes the host with this key known, or updates its name and platform.
    pub async fn register(
        &self,
        key: PublicKey,
        request: Register,
        from: IpAddr,
        now: Time,
    ) -> Result<HostId> {
        self.check_release(request.client)?;
        let name = request.name.as_deref().map(public_name).transpose()?;
        if self.store().read().await?.host_by_identity(&key.0).await?.is_none() {
            self.admit_registration(from)?;
        }
        let request = Register { name, ..request };
        let host = self.0.writer.run((key, request, now), |tx, (key, request, now)| {
            Box::pin(tx.register_host(&key.0, request.name.as_deref(), &request.platform, *now))
        });
        Ok(host.await?)
    }

    /// The host that registered with this key.
    pub async fn host(&self, key: PublicKey) -> Result<HostId> {
        let read = async {
            let host = self.store().read().await?.host_by_identity(&key.0).await?;
            Ok(host.ok_or_else(unknown_host)?.id)
        };
        self.0.hosts.get_or_insert_async(&key, read).await
    }

    /// Records the release that one of our own clients says that it is.
    pub(crate) async fn note_release(&self, host: HostId, release: Release) -> Result<()> {
        if self.0.releases.get(&host) != Some(release) {
            let noted = self.0.writer.run((host, release.to_string()), |tx, (host, release)| {
                Box::pin(tx.note_release(*host, release))
            });
            noted.await?;
            self.0.releases.insert(host, release);
        }
        Ok(())
    }

    pub(crate) fn check_release(&self, client: Release) -> Result<()> {
        let oldest = self.settings().min_client;
        if client < oldest {
            let message = format!("the project needs client {oldest} or later, not {client}");
            return Err(Error::refused(RefusalCode::ClientTooOld, message));
        }
        Ok(())
    }

    /// Moves a host to the volunteer whose other host made the invitation.
    pub async fn link(&self, host: HostId, request: &Link, now: Time) -> Result<()> {
        let key = request.invitation.verify(self.0.project)?;
        let mut tx = self.store().write().await?;
        let Some(inviter) = tx.host_by_identity(&key.0).await? else {
            let message = "the link code is from a host that this project does not know";
            return Err(Error::refused(RefusalCode::Malformed, message));
        };
        let host = tx.host(host).await?.ok_or_else(unknown_host)?;
        if host.barred {
            return Err(barred_host(&host));
        }
        if tx.account_state(inviter.volunteer).await?.is_some_and(|state| state.is_erased) {
            let why = "the link code is from an account that is erased";
            return Err(Error::refused(RefusalCode::Malformed, why));
        }
        ramanujan_credit::link(&mut tx, &host, inviter.volunteer, now).await?;
        // Nobody could rename or erase a volunteer who is left with no host.
        if tx.volunteer(host.volunteer).await?.is_some_and(|left| left.hosts == 0) {
            tx.erase_volunteer(host.volunteer, now).await?;
        }
        Ok(tx.commit().await?)
    }

    /// Does what a host asks of its volunteer's account. A barred one may still look, and erase it.
    pub(crate) async fn account(
        &self,
        host: HostId,
        request: &AccountRequest,
        now: Time,
    ) -> Result<AccountStatus> {
        let host = self.store().read().await?.host(host).await?.ok_or_else(unknown_host)?;
        if host.barred && !matches!(request, AccountRequest::Show | AccountRequest::Erase) {
            return Err(barred_host(&host));
        }
        crate::accounts::act(self.store(), host.volunteer, request, now).await?;
        crate::accounts::status(self.store(), host.volunteer).await
    }

    /// A host's credit, results and finds, its volunteer's best direction, and what the admins have to say.
    pub(crate) async fn standing(&self, host: HostId, now: Time) -> Result<Standing> {
        let mut reader = self.store().read().await?;
        // In this order, so that a result that is judged meanwhile is not missing from both.
        let (pending_results, _) = reader.pending_results_of(host).await?;
        let host = reader.host(host).await?.ok_or_else(unknown_host)?;
        let volunteer = reader.volunteer(host.volunteer).await?.ok_or_else(unknown_host)?;
        let (find_count, finds) = reader.finds(host.id, limits::FINDS as u32).await?;
        let finds =
            finds.iter().map(|relation| relation.statement()).filter(|found| !found.is_identity());
        let finds =
            finds.map(|found| Find { id: found.id().to_string(), equation: found.equation() });
        let shown = |credit: ramanujan_store::Credit| Credit {
            total: credit.total,
            recent: ramanujan_credit::recent(credit, now),
        };
        // A reply past the limit could not be read at all.
        let longest = limits::MESSAGE_BYTES / limits::FINDS / 2;
        let best_direction =
            reader.best_of_volunteer(host.volunteer, 1).await?.pop().map(|best| BestDirection {
                constant: best.found.is_named.then_some(best.found.constant),
                delta: best.found.delta,
                field: best.found.field,
                direction: best.found.direction,
                survey: best.found.batch.0 as u64,
                is_record: best.is_record,
            });
        let status = HostStatus {
            host: host.id.0 as u64,
            name: host.name,
            barred: host.barred,
            credit: shown(host.credit),
            volunteer_credit: shown(volunteer.credit),
            volunteer_hosts: volunteer.hosts,
            valid_results: host.accepted,
            invalid_results: host.rejected,
            pending_results,
            find_count,
            finds: finds.filter(|find| find.equation.len() <= longest).collect(),
        };
        let headline = |item: News| Headline {
            id: item.id as u64,
            title: item.title,
            day: item.posted_at.to_string().chars().take_while(|&c| c != 'T').collect(),
        };
        let news = reader.latest_news(HEADLINES).await?.into_iter().map(headline).collect();
        let recommended = (reader.recommended_release().await?).and_then(|(release, link)| {
            Some(Recommendation { release: release.parse().ok()?, link })
        });
        Ok(Standing { status, best_direction, news, recommended })
    }
}
