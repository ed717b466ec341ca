//! What to ask the project next, and what to do with its answer. One request is out at a time.

use std::time::{Duration, Instant};

use ramanujan_protocol::{
    Acknowledgement, Disposition, HandBack, RankedReply, RankedRequest, Release, Shortage,
    Standing, StandingRequest, UnitDigest, UnitId, UnitResult, WorkOfKinds, WorkRequest, limits,
    printable,
};

use super::queue::{Queue, verify};
use crate::api::Api;
use crate::backoff::Backoff;
use crate::http::{Failure, Kind, Reply};
use crate::status::{EQUATION_CHARS, ERASED};

/// How often a host with nothing else to ask checks its standing and its units.
const ROUTINE: Duration = Duration::from_secs(1800);
/// The least wait before asking for work that was just refused.
const LEAST_WAIT: Duration = Duration::from_secs(1);
/// An idle host waits this part of the time that it has been idle, so many such hosts are no load.
const IDLE_PER_WAIT: u32 = 10;
/// A reply is held in memory several times over on its way to the store.
const UNITS_A_REQUEST: usize = 2;
/// After this many replies in a row with a unit that is refused, chance is ruled out.
const BAD_REPLIES: u32 = 3;

pub(super) enum Errand {
    Greet,
    Report(Box<UnitResult>),
    HandBack(HandBack),
    Work(RankedRequest),
    Standing,
}

pub(super) enum Answer {
    /// The serial of the project's signing key.
    Greeted(Reply<u32>),
    Reported(UnitId, UnitDigest, Reply<Acknowledgement>),
    HandedBack(Reply<()>),
    Work(RankedRequest, Reply<RankedReply>),
    Standing(Reply<Standing>),
}

impl Errand {
    pub(super) async fn run(self, api: Api) -> Answer {
        match self {
            Self::Greet => {
                let project = api.http.project(Some(api.attachment.key)).await;
                Answer::Greeted(project.map(|info| info.certificate.serial))
            }
            Self::Report(result) => {
                Answer::Reported(result.unit, result.digest, api.call(&*result).await)
            }
            Self::HandBack(request) => Answer::HandedBack(api.call(&request).await.map(drop)),
            Self::Work(request) => {
                let reply = api.call(&request).await;
                Answer::Work(request, reply)
            }
            Self::Standing => Answer::Standing(api.call(&StandingRequest {}).await),
        }
    }
}

/// How much work the host wants in hand.
pub(super) struct Appetite {
    pub(super) cores: usize,
    /// Seconds of the cost model that it gets through in a second.
    pub(super) speed: f64,
    /// None while it may not compute.
    pub(super) queue: Option<Duration>,
}

#[derive(Default)]
pub(super) struct Courier {
    pub(super) max_backoff: Duration,
    /// The newest signing key seen.
    pub(super) serial: u32,
    pub(super) standing: Standing,
    /// Why the last request failed.
    pub(super) failure: Option<Failure>,
    /// Why a result that is still held was not taken.
    pub(super) unreported: Option<String>,
    pub(super) shortage: Option<Shortage>,
    /// The project had no work when the host held none.
    drained: bool,
    /// A result has been reported since the standing was last asked for.
    standing_stale: bool,
    /// The standing goes before any other request.
    is_curious: bool,
    greeted: bool,
    out: bool,
    bad_replies: u32,
    lease: Option<Duration>,
    /// Since when the project has had no work for the host.
    idle_since: Option<Instant>,
    any: Backoff,
    work: Backoff,
    hand_back: Backoff,
    routine: Backoff,
    ask_standing: Backoff,
}

impl Courier {
    /// Whether the project has nothing for this host, and the host nothing for the project.
    pub(super) fn is_done(&self) -> bool {
        self.drained && !self.standing_stale && !self.out
    }

    /// Forgets the waits, since the way to the project has changed.
    pub(super) fn start_over(&mut self) {
        self.greeted = false;
        self.any.reset();
        self.work.reset();
    }

    /// Has the standing asked for at once, unless the project has said how long to wait.
    pub(super) fn refresh(&mut self) {
        self.is_curious = true;
        if self.failure.as_ref().is_none_or(|failure| failure.retry_after.is_none()) {
            self.any.reset();
        }
    }

    /// Whether the last request failed to reach the project.
    pub(super) fn is_offline(&self) -> bool {
        self.failure.as_ref().is_some_and(|failure| failure.kind == Kind::Unreachable)
    }

    pub(super) fn next(
        &mut self,
        queue: &mut Queue,
        appetite: &Appetite,
        now: Instant,
    ) -> Option<Errand> {
        if self.out || !self.any.is_due(now) {
            return None;
        }
        // A host that may not compute has no other request to show it that an outage is over.
        let probes = appetite.queue.is_none() && self.failure.is_some() && self.bad_replies == 0;
        let errand = if !self.greeted {
            Errand::Greet
        } else if std::mem::take(&mut self.is_curious) {
            Errand::Standing
        } else if let Some(result) = queue.due_result(now) {
            Errand::Report(Box::new(result))
        } else if let Some((id, why)) = queue.rejects.front().filter(|_| self.hand_back.is_due(now))
        {
            Errand::HandBack(HandBack {
                units: vec![*id],
                problem: Some(printable(why, limits::TEXT_CHARS)),
            })
        } else if let Some(request) = self.work_request(queue, appetite, now) {
            Errand::Work(request)
        } else if probes || self.ask_standing.is_due(now) || (self.drained && self.standing_stale) {
            Errand::Standing
        } else {
            return None;
        };
        self.out = true;
        Some(errand)
    }

    fn work_request(
        &self,
        queue: &Queue,
        appetite: &Appetite,
        now: Instant,
    ) -> Option<RankedRequest> {
        // Work that would outlast its lease is work that another host does too.
        let wanted =
            appetite.queue?.min(self.lease.map_or(Duration::MAX, |lease| lease / 2)).as_secs_f64();
        let in_hand = queue.model_seconds_left() / appetite.speed;
        let hungry = queue.units() < 2 || in_hand < 0.75 * wanted;
        if !self.work.is_due(now) || !(hungry || self.routine.is_due(now)) {
            return None;
        }
        let held = queue.held();
        // The last places are kept for urgent units.
        let room = limits::HELD_UNITS.saturating_sub(held.len());
        let ordinary = if hungry { room.saturating_sub(UNITS_A_REQUEST) } else { 0 };
        let request = WorkRequest {
            client: Release::current(),
            held,
            cores: appetite.cores as u32,
            speed: appetite.speed,
            seconds: (wanted - in_hand).max(1.0) as u32,
            max_units: ordinary.min(UNITS_A_REQUEST) as u32,
        };
        let work = WorkOfKinds { request, kinds: ramanujan_work::kinds() };
        Some(RankedRequest { work, urgent_units: room.min(UNITS_A_REQUEST) as u32 })
    }

    pub(super) fn receive(&mut self, answer: Answer, api: &Api, queue: &mut Queue, now: Instant) {
        self.out = false;
        let cap = self.max_backoff;
        let outcome = match answer {
            Answer::Greeted(reply) => reply.map(|serial| {
                self.serial = self.serial.max(serial);
                self.greeted = true;
            }),
            Answer::Reported(id, digest, reply) => {
                let outcome = reply.and_then(|ack| self.acknowledged(id, digest, &ack, queue, now));
                if let (Err(failure), Some(backoff)) = (&outcome, queue.results.get_mut(&id))
                    && failure.kind != Kind::Unreachable
                {
                    // Longer than the wait for all requests, so that others get their turn.
                    backoff.fail(now + cap.min(2 * LEAST_WAIT), cap);
                    self.unreported =
                        Some(format!("the result of unit {id} is kept: {}", failure.message));
                }
                outcome
            }
            Answer::HandedBack(reply) => {
                if reply.is_ok() {
                    queue.rejects.pop_front();
                    self.hand_back.reset();
                } else {
                    self.hand_back.fail(now + LEAST_WAIT, cap);
                }
                reply
            }
            Answer::Work(request, reply) => {
                reply.and_then(|reply| self.take_work(&request, reply, api, queue, now))
            }
            Answer::Standing(reply) => {
                self.standing_stale = false;
                self.ask_standing.fail(now, ROUTINE);
                reply.map(|standing| self.take_standing(standing, now))
            }
        };
        match outcome {
            Ok(()) => {
                self.any.reset();
                self.failure.take_if(|_| self.bad_replies == 0);
            }
            Err(Failure { kind: Kind::Barred, .. }) if !self.standing.barred => {
                self.is_curious = true;
                self.any.hold(now, LEAST_WAIT);
            }
            Err(failure) => {
                self.any.fail(now, cap);
                self.any.hold(now, failure.retry_after.unwrap_or_default());
                if self.failure.as_ref().is_none_or(|last| last.message != failure.message) {
                    tracing::warn!("{}", failure.message);
                }
                self.failure = Some(failure);
            }
        }
    }

    fn acknowledged(
        &mut self,
        id: UnitId,
        digest: UnitDigest,
        ack: &Acknowledgement,
        queue: &mut Queue,
        now: Instant,
    ) -> Reply<()> {
        if ack.digest != digest {
            let why = format!("the project acknowledged another result than that of unit {id}");
            return Err(Failure::new(Kind::Refused, why));
        }
        match ack.disposition {
            Disposition::NotNeeded => tracing::info!("unit {id} was no longer needed"),
            Disposition::Stored | Disposition::Duplicate => tracing::info!("unit {id} is reported"),
        }
        queue.drop_result(id);
        self.unreported.take_if(|_| queue.results.is_empty());
        self.work.reset();
        // The batch that this unit was of may have more.
        if queue.has_outranked(id) {
            self.routine.reset();
        }
        self.standing_stale = true;
        self.ask_standing.reset();
        self.ask_standing.hold(now, 2 * LEAST_WAIT);
        Ok(())
    }

    fn take_work(
        &mut self,
        asked: &RankedRequest,
        RankedReply { work: reply, priorities, poll_seconds }: RankedReply,
        api: &Api,
        queue: &mut Queue,
        now: Instant,
    ) -> Reply<()> {
        let request = &asked.work.request;
        let poll = poll_seconds.map_or(ROUTINE, |seconds| Duration::from_secs(seconds.into()));
        self.routine.reset();
        self.routine.hold(now, poll.clamp(LEAST_WAIT, ROUTINE));
        for &id in reply.cancel.iter().filter(|id| request.held.contains(id)) {
            tracing::debug!("unit {id} is cancelled");
            queue.drop_unit(id);
        }
        let (mut added, mut bad) = (false, None);
        for assignment in
            reply.units.into_iter().take(request.max_units.max(asked.urgent_units) as usize)
        {
            match verify(&assignment.unit, api.attachment.key) {
                Ok((unit, serial)) if serial >= self.serial => {
                    self.serial = serial;
                    self.lease = Some(Duration::from_secs(assignment.lease_seconds.into()));
                    added |= queue.add(&unit, assignment.unit);
                }
                Ok(_) => bad = Some("it is signed with a key that the project has replaced".into()),
                Err(cause) => bad = Some(cause.to_string()),
            }
        }
        queue.rank(priorities);
        self.shortage = reply.shortage;
        self.drained = reply.shortage == Some(Shortage::NoWork)
            && request.held.is_empty()
            && !added
            && bad.is_none();
        self.idle_since = self.idle_since.or(Some(now)).filter(|_| self.drained);
        if let Some(since) = self.idle_since {
            self.work.hold(now, ((now - since) / IDLE_PER_WAIT).min(self.max_backoff));
        }
        let emptied = !request.held.is_empty() && queue.held().is_empty();
        if (reply.shortage.is_some() || !added) && !emptied {
            self.work.hold(now, Duration::from_secs(reply.retry_seconds.into()).max(LEAST_WAIT));
        }
        let Some(why) = bad else {
            self.bad_replies = 0;
            return Ok(());
        };
        self.bad_replies += 1;
        self.work.fail(now, self.max_backoff);
        let kind = if self.bad_replies < BAD_REPLIES { Kind::Refused } else { Kind::Lasting };
        Err(Failure::new(kind, format!("a unit was refused: {why}")))
    }

    fn take_standing(&mut self, standing: Standing, now: Instant) {
        if standing.is_erased() && !self.standing.is_erased() {
            tracing::warn!("{ERASED}");
        }
        for find in standing.finds.iter().rev().filter(|find| !self.standing.finds.contains(find)) {
            tracing::info!("confirmed: {}", printable(&find.equation, EQUATION_CHARS));
        }
        // Otherwise the waits double, since relations are confirmed after their result is.
        if standing.valid_results + standing.pending_results == 0 {
            self.ask_standing.hold(now, ROUTINE);
        }
        self.standing = standing;
    }
}
