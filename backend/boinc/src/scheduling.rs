//! A stock client's call to the scheduler: who it is, what it is done with, and what it gets.

use std::sync::Arc;

use axum::Extension;
use axum::body::Bytes;
use axum::extract::State;
use axum::http::HeaderMap;
use ramanujan_protocol::{HandBack, Shortage, WorkOfKinds};
use ramanujan_scheduler::{Lease, Peer, wire_id};
use ramanujan_store::boinc::{Account, App, Machine, Task};
use ramanujan_store::{Host, HostId, Time, VolunteerId, Writer};

use crate::adapter::{Adapter, XmlReply};
use crate::apps::{APP_NAME, code_key};
use crate::password::key_digest;
use crate::reply::{self, Offer, Reply, Work};
use crate::request::Request;
use crate::{Error, random_hex};

/// A host that needs nothing still calls this often, to learn its credit and what is cancelled.
const QUIET_SECONDS: u32 = 6 * 3600;
/// How soon a host calls again to see the credit for a result that is still being validated.
const CREDIT_SECONDS: u32 = 30;

/// What a call changes about a host and its tasks, before it is given any work.
struct Visit {
    volunteer: VolunteerId,
    /// None for a new host.
    host: Option<HostId>,
    platform: String,
    sequence: u64,
    machine: Machine,
    new_cross_project_id: Option<String>,
    /// The names of the tasks that it has reported or lost.
    ended: Vec<String>,
    now: Time,
}

async fn record_visit(tx: &mut Writer, visit: &Visit) -> ramanujan_store::Result<HostId> {
    let host = match visit.host {
        Some(host) => host,
        None => {
            // No public key has this length, so no other client can pass for this host.
            let identity = format!("boinc {}", random_hex::<16>());
            tx.add_host(identity.as_bytes(), visit.volunteer, &visit.platform, visit.now).await?
        }
    };
    tx.note_boinc_request(host, visit.sequence, &visit.machine).await?;
    if let Some(id) = &visit.new_cross_project_id {
        tx.set_cross_project_id(visit.volunteer, id).await?;
    }
    for name in &visit.ended {
        tx.remove_boinc_task(name).await?;
    }
    Ok(host)
}

async fn record_offers(
    tx: &mut Writer,
    (offers, now): &(Arc<[Offer]>, Time),
) -> ramanujan_store::Result<()> {
    for Offer { task, input, .. } in offers.iter() {
        tx.add_boinc_task(task, input, *now).await?;
    }
    Ok(())
}

fn offer(lease: Lease, host: HostId) -> Offer {
    let Lease { unit, signed, seconds, deadline } = lease;
    let name = format!("{APP_NAME}_{unit}_{}", random_hex::<6>());
    let task = Task { name, host, unit, token: random_hex::<16>(), uploaded: false, deadline };
    Offer { task, input: signed, seconds }
}

/// The application for the client, or else what to tell its volunteer.
fn app_for(request: &Request, key: &str, apps: &[App]) -> Result<App, String> {
    let differs = |held: &str| !held.split_whitespace().eq(key.split_whitespace());
    if request.code_key.as_deref().is_some_and(differs) {
        return Err("The project has a new key. Remove the project, then add it again".into());
    }
    let runs_on = |platform: &String| apps.iter().find(|app| app.platform == *platform);
    request.platforms.iter().find_map(runs_on).cloned().ok_or_else(|| {
        let platforms: Vec<_> = apps.iter().map(|app| app.platform.as_str()).collect();
        let (own, others) = (&request.platforms[0], platforms.join(", "));
        format!("The project has no application for {own}, only for {others}")
    })
}

impl Adapter {
    /// The host that is calling, unless it is new.
    ///
    /// A client with no number may have missed our reply, and is then known by its machine. One
    /// whose count of requests went back runs on a copy of another's folder, or has attached anew.
    /// Either way it is a new host.
    async fn recognise(
        &self,
        request: &Request,
        account: &Account,
    ) -> Result<Option<HostId>, Error> {
        let mut reader = self.reader().await?;
        let host = match (request.host, request.machine.cpid.as_str()) {
            (None, "") => None,
            (None, cpid) => reader.boinc_host_like(cpid, account.volunteer).await?,
            (named, _) => named,
        };
        let Some(host) = host else { return Ok(None) };
        let last = reader.boinc_sequence(host, account.volunteer).await?;
        Ok(last.filter(|&last| last <= request.sequence).map(|_| host))
    }

    /// Records the call, and returns its host with the tasks that it still has.
    async fn check_in(
        &self,
        request: &Request,
        account: &Account,
        peer: Peer,
        now: Time,
    ) -> Result<(Host, Vec<Task>), Error> {
        let host = self.recognise(request, account).await?;
        let tasks = match host {
            Some(host) => self.reader().await?.boinc_tasks_of(host).await?,
            None => self.scheduler.admit_registration(peer.0).map(|()| Vec::new())?,
        };
        let (held, ended): (Vec<_>, Vec<_>) =
            tasks.into_iter().partition(|task| request.held.contains(&task.name));
        // A lost task is not handed back: its lease stands, so the scheduler sends it again.
        for task in ended.iter().filter(|task| !task.uploaded) {
            if let Some(report) = request.reports.iter().find(|report| report.name == task.name) {
                let (units, problem) = (vec![wire_id(task.unit)], report.problem.clone());
                self.scheduler.hand_back(task.host, &HandBack { units, problem }).await?;
            }
        }
        let visit = Visit {
            volunteer: account.volunteer,
            host,
            platform: format!("BOINC {}", request.platforms[0]),
            // A client that is given a number counts from 0 again.
            sequence: if host.is_some() && host == request.host { request.sequence } else { 0 },
            machine: request.machine.clone(),
            new_cross_project_id: (request.cross_project_id.clone())
                .filter(|id| *id != account.login.cross_project_id),
            ended: ended.into_iter().map(|task| task.name).collect(),
            now,
        };
        let id = self.writer.run(visit, |tx, visit| Box::pin(record_visit(tx, visit))).await?;
        let host = self.reader().await?.host(id).await?;
        let gone = || ramanujan_store::Error::Corrupt(format!("host {id} is gone"));
        Ok((host.ok_or_else(gone)?, held))
    }

    /// Asks the scheduler for work if there is an application to run it, and in any case which
    /// tasks are still wanted.
    async fn schedule(
        &self,
        request: &Request,
        tasks: &[Task],
        app: Option<App>,
        reply: &mut Reply,
        now: Time,
    ) -> Result<(), Error> {
        let host = reply.host.id;
        let held = tasks.iter().map(|task| wire_id(task.unit)).collect();
        let mut asked = request.for_work(held, self.scheduler.settings());
        if app.is_none() {
            asked.max_units = 0;
        }
        let mut asked = WorkOfKinds::from(asked);
        if let Some(app) = &app {
            asked.kinds =
                crate::apps::kinds(&mut self.reader().await?, app).await?.unwrap_or(asked.kinds);
        }
        let grant = self.scheduler.request_kinds(host, &asked, now).await?;
        let unwanted = |task: &&Task| !task.uploaded && grant.cancel.contains(&task.unit);
        reply.aborted.extend(tasks.iter().filter(unwanted).map(|task| task.name.clone()));

        // At its quota, a host that has tasks calls anyway as it finishes each.
        let waits = grant
            .shortage
            .filter(|&why| why != Shortage::Quota || (tasks.is_empty() && grant.units.is_empty()));
        if waits.is_some() && asked.request.max_units > 0 {
            reply.next_call_seconds = reply.next_call_seconds.min(grant.retry_seconds.max(1));
        }
        let offers: Arc<[Offer]> =
            grant.units.into_iter().map(|lease| offer(lease, host)).collect();
        if let Some(app) = app.filter(|_| !offers.is_empty()) {
            let input = (offers.clone(), now);
            self.writer.run(input, |tx, input| Box::pin(record_offers(tx, input))).await?;
            let project = self.scheduler.info().certificate.project();
            reply.work = Some(Work { app, offers, project, flops: request.machine.flops });
        }
        Ok(())
    }

    async fn answer(&self, request: Request, peer: Peer, url: &str) -> Result<String, Error> {
        let now = Time::now();
        let mut reader = self.reader().await?;
        let Some(key) = code_key(&mut reader).await? else {
            return Ok(reply::refusal(&Error::NotEnabled.to_string()));
        };
        let Some(mut account) = reader.boinc_account_by_key(&key_digest(&request.key)).await?
        else {
            return Ok(reply::no_account(&request));
        };
        let app = app_for(&request, &key, &reader.boinc_apps().await?);
        let team = reader.team_of(account.volunteer).await?;
        drop(reader);

        let (host, tasks) = self.check_in(&request, &account, peer, now).await?;
        if let Some(id) = &request.cross_project_id {
            account.login.cross_project_id.clone_from(id);
        }
        let mut reply = Reply {
            project_name: self.scheduler.info().name,
            account,
            team,
            assigns_host: request.host != Some(host.id),
            host,
            code_key: request.code_key.is_none().then_some(key),
            acknowledged: request.reports.iter().map(|report| report.name.clone()).collect(),
            // These are a copied folder's, or long overdue, and their uploads would be refused.
            aborted: (request.held.iter())
                .filter(|name| tasks.iter().all(|task| task.name != **name))
                .cloned()
                .collect(),
            work: None,
            notice: app.as_ref().err().cloned(),
            next_call_seconds: QUIET_SECONDS,
        };
        if reply.host.barred {
            reply.notice = Some("The project has barred this computer. Ask its admin why".into());
            reply.aborted.clone_from(&request.held);
            return Ok(reply.write(url, now));
        }
        if !request.reports.is_empty()
            && self.reader().await?.pending_results_of(reply.host.id).await?.0 > 0
        {
            reply.next_call_seconds = CREDIT_SECONDS;
        }
        let app = app.ok().filter(|_| request.wants_work());
        self.schedule(&request, &tasks, app, &mut reply, now).await?;
        Ok(reply.write(url, now))
    }
}

pub(crate) async fn call(
    State(adapter): State<Arc<Adapter>>,
    Extension(peer): Extension<Peer>,
    headers: HeaderMap,
    body: Bytes,
) -> Result<XmlReply, Error> {
    let request = tokio::task::spawn_blocking(move || Request::parse(&body)).await?;
    let request = request.map_err(|why| Error::Refused(why.to_string()))?;
    let answer = adapter.answer(request, peer, &adapter.url(&headers)).await;
    Ok(XmlReply(answer.unwrap_or_else(|error| reply::unavailable(&error.for_volunteer()))))
}
