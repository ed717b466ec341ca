//! The routes that our own client calls.

use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::{FromRequest, State};
use axum::http::header::CONTENT_TYPE;
use axum::response::{IntoResponse, Response};
use axum::routing::{get, post};
use axum::{Extension, Json, Router};
use futures_util::StreamExt;
use ramanujan_protocol::{
    self as protocol, AccountRequest, Assignment, FromHost, HandBack, Link, Message, ProjectInfo,
    RankedReply, RankedRequest, RefusalCode, Register, Request, Shortage, StatusRequest,
    UnitResult, WorkReply, encode, limits, open_request,
};
use ramanujan_store::{HostId, Time};
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;
use tokio::time::{Instant, sleep, timeout, timeout_at};

use crate::units::wire_id;
use crate::{Error, Peer, Result, Scheduler};

/// An upload may be silent for this long.
const UPLOAD_SILENCE: Duration = Duration::from_secs(60);
/// And may trickle in as slowly as this, in bytes a second: a tenth of a telephone modem.
const SLOWEST_UPLOAD: f64 = 500.0;
/// Bounds the memory that large uploads take together.
static LARGE_UPLOADS: Semaphore = Semaphore::const_new(32);
/// Smaller messages are not worth handing to another thread.
const SMALL_BYTES: usize = 64 << 10;
/// The validator usually frees a host's quota within these waits, sooner than it would ask again.
const QUOTA_WAITS: [Duration; 2] = [Duration::from_millis(50), Duration::from_millis(200)];
/// A host that is over its quota and has work in hand gains nothing by asking before it reports.
const STOCKED_RETRY_SECONDS: u32 = 60;

pub(super) fn routes() -> Router<Scheduler> {
    Router::new()
        .route(ProjectInfo::ROUTE, get(async |State(s): State<Scheduler>| Json(s.info())))
        .route(Register::ROUTE, post(register))
        .route(RankedRequest::ROUTE, post(work))
        .route(UnitResult::ROUTE, post(report))
        .route(HandBack::ROUTE, post(hand_back))
        .route(StatusRequest::ROUTE, post(status))
        .route(Link::ROUTE, post(link))
        .route(AccountRequest::ROUTE, post(account))
}

/// A request that is within the limits, and whose signature is right.
struct Signed<R>(FromHost<R>);

async fn read_body(body: Body, limit: usize) -> Result<Vec<u8>> {
    let too_large = || {
        let message = format!("the request broke off, or is over the limit of {limit} bytes");
        Error::refused(RefusalCode::TooLarge, message)
    };
    let too_slow = |_| Error::refused(RefusalCode::Unavailable, "the upload took too long");
    let size = body.size_hint();
    if size.lower() > limit as u64 {
        let message = format!("the request is over the limit of {limit} bytes");
        return Err(Error::refused(RefusalCode::TooLarge, message));
    }
    let _room = match size.upper().is_none_or(|upper| upper > limits::MESSAGE_BYTES as u64) {
        true => Some(timeout(UPLOAD_SILENCE, LARGE_UPLOADS.acquire()).await.map_err(too_slow)?),
        false => None,
    };
    let (start, mut chunks, mut bytes) = (Instant::now(), body.into_data_stream(), Vec::new());
    loop {
        let earned = start + Duration::from_secs_f64(bytes.len() as f64 / SLOWEST_UPLOAD);
        let next = timeout_at(earned.min(Instant::now()) + UPLOAD_SILENCE, chunks.next());
        match next.await.map_err(too_slow)? {
            None => return Ok(bytes),
            Some(Ok(chunk)) if bytes.len() + chunk.len() <= limit => bytes.extend(chunk),
            Some(_) => return Err(too_large()),
        }
    }
}

impl<R: Request + Send + 'static> FromRequest<Scheduler> for Signed<R> {
    type Rejection = Error;

    async fn from_request(request: axum::extract::Request, scheduler: &Scheduler) -> Result<Self> {
        let bytes = read_body(request.into_body(), R::MAX_BYTES).await?;
        let (project, small) = (scheduler.0.project, bytes.len() < SMALL_BYTES);
        let open = move || open_request(&bytes, project);
        Ok(Self(if small { open()? } else { spawn_blocking(open).await?? }))
    }
}

/// Such a request from a host that is registered.
struct FromKnown<R>(Scheduler, HostId, R);

impl<R: Request + Send + 'static> FromRequest<Scheduler> for FromKnown<R> {
    type Rejection = Error;

    async fn from_request(request: axum::extract::Request, scheduler: &Scheduler) -> Result<Self> {
        let Signed(from) = Signed::<R>::from_request(request, scheduler).await?;
        Ok(Self(scheduler.clone(), scheduler.host(from.host).await?, from.request))
    }
}

fn reply(message: &impl Message) -> Response {
    ([(CONTENT_TYPE, protocol::CONTENT_TYPE)], encode(message)).into_response()
}

async fn register(
    State(scheduler): State<Scheduler>,
    Extension(Peer(address)): Extension<Peer>,
    Signed(from): Signed<Register>,
) -> Result<Response> {
    let release = from.request.client;
    let host = scheduler.register(from.host, from.request, address, Time::now()).await?;
    scheduler.note_release(host, release).await?;
    Ok(reply(&scheduler.standing(host, Time::now()).await?))
}

async fn work(FromKnown(scheduler, host, request): FromKnown<RankedRequest>) -> Result<Response> {
    let RankedRequest { work, urgent_units } = &request;
    scheduler.note_release(host, work.request.client).await?;
    let ask = || scheduler.request_ranked(host, work, *urgent_units, Time::now());
    let (mut grant, mut priorities) = ask().await?;
    for wait in QUOTA_WAITS {
        let idle = grant.units.is_empty() && work.request.held.is_empty();
        if idle && grant.shortage == Some(Shortage::Quota) {
            sleep(wait).await;
            (grant, priorities) = ask().await?;
        }
    }
    let poll_seconds = (*urgent_units > 0).then(|| scheduler.0.lessor.poll_seconds());
    if grant.shortage == Some(Shortage::Quota) && work.request.held.len() > grant.cancel.len() + 1 {
        grant.retry_seconds = STOCKED_RETRY_SECONDS.min(poll_seconds.unwrap_or(u32::MAX));
    }
    let small = grant.units.iter().map(|lease| lease.signed.len()).sum::<usize>() < SMALL_BYTES;
    let assignments = grant.units.into_iter().map(|lease| Assignment {
        unit: lease.signed,
        lease_seconds: lease.deadline.since(Time::now()).as_secs_f64().ceil() as u32,
    });
    let work = WorkReply {
        units: assignments.collect(),
        cancel: grant.cancel.into_iter().map(wire_id).collect(),
        shortage: grant.shortage,
        retry_seconds: grant.retry_seconds,
    };
    let priorities = priorities.into_iter().map(|(unit, rank)| (wire_id(unit), rank)).collect();
    let answer = RankedReply { work, priorities, poll_seconds };
    Ok(if small { reply(&answer) } else { spawn_blocking(move || reply(&answer)).await? })
}

async fn report(FromKnown(scheduler, host, request): FromKnown<UnitResult>) -> Result<Response> {
    Ok(reply(&scheduler.report(host, &request, Time::now()).await?))
}

async fn hand_back(FromKnown(scheduler, host, request): FromKnown<HandBack>) -> Result<Response> {
    Ok(reply(&scheduler.hand_back(host, &request).await?))
}

async fn status(FromKnown(scheduler, host, _): FromKnown<StatusRequest>) -> Result<Response> {
    Ok(reply(&scheduler.standing(host, Time::now()).await?))
}

async fn link(FromKnown(scheduler, host, request): FromKnown<Link>) -> Result<Response> {
    scheduler.link(host, &request, Time::now()).await?;
    Ok(reply(&scheduler.standing(host, Time::now()).await?))
}

async fn account(
    FromKnown(scheduler, host, request): FromKnown<AccountRequest>,
) -> Result<Response> {
    Ok(reply(&scheduler.account(host, &request, Time::now()).await?))
}

#[cfg(test)]
mod tests {
    use futures_util::stream;

    use super::*;

    /// Reads `count` pieces of 50 kB, one every `seconds`, on a clock that only waiting moves.
    async fn upload(count: usize, seconds: u64) -> Result<Vec<u8>> {
        let pieces = stream::iter(0..count).then(move |_| async move {
            sleep(Duration::from_secs(seconds)).await;
            Ok::<_, std::io::Error>(vec![7; 50_000])
        });
        read_body(Body::from_stream(pieces), limits::RESULT_BYTES).await
    }

    #[tokio::test(start_paused = true)]
    async fn a_slow_upload_is_waited_for_and_a_silent_one_is_not() {
        assert_eq!(upload(40, 50).await.unwrap().len(), 2_000_000);
        assert_eq!(upload(1, 61).await.unwrap_err().refusal().code, RefusalCode::Unavailable);
    }
}
