//! Requests to the project over HTTP, and what can go wrong with them.

use std::net::IpAddr;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use ramanujan_protocol::{
    CONTENT_TYPE, Fingerprint, ProjectInfo, Refusal, RefusalCode, Release, VERSION, limits,
    printable,
};
use reqwest::header::{self, HeaderMap};
use reqwest::{RequestBuilder, StatusCode, Url, redirect};
use tokio::time::{Instant, timeout, timeout_at};

use crate::settings::{Proxy, Settings};

/// An upload vanishes into buffers, where its progress cannot be seen. So silence counts only from
/// when it would have arrived at this many bytes a second. Each failure halves the rate.
const UPLOAD_RATE: u32 = 16_000;
/// The rate below which an upload, or a reply, is not waited for.
const SLOWEST_RATE: u32 = 500;
/// As many redirections as browsers once followed.
const MOST_MOVES: usize = 5;
/// How the message for a refusal begins.
pub(crate) const REFUSED: &str = "the project refused";
const PROXY_PASSWORD: &str = "the proxy wants a name and a password, or another one: \
    give its address as http://name:password@host:port (setting: proxy)";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Nothing would get through now.
    Unreachable,
    /// This request failed. Others may not.
    Refused,
    UnknownHost,
    /// The host is barred, or its account is erased. Its standing says which.
    Barred,
    /// Somebody has to act: the client is too old, or the project is another one.
    Lasting,
}

#[derive(Debug, Clone)]
pub(crate) struct Failure {
    pub(crate) kind: Kind,
    pub(crate) message: String,
    pub(crate) retry_after: Option<Duration>,
}

impl Failure {
    pub(crate) fn new(kind: Kind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), retry_after: None }
    }
}

pub(crate) type Reply<T> = Result<T, Failure>;

/// The way to one project. Clones share what they learn of it.
#[derive(Clone)]
pub(crate) struct Http {
    client: reqwest::Client,
    url: String,
    /// The proxy that the settings name, without its password.
    proxy: Option<String>,
    silence: Duration,
    learnt: Arc<Mutex<Learnt>>,
}

struct Learnt {
    /// Where the project has moved to, and whether that may be remembered for good.
    moved: Option<(String, bool)>,
    upload_rate: u32,
}

enum Answer {
    Body(Vec<u8>),
    /// The project's new address, and whether that may be remembered for good.
    Moved(String, bool),
}

impl Http {
    pub(crate) fn new(url: &str, settings: &Settings) -> Reply<Self> {
        let invalid =
            |cause: reqwest::Error| Failure::new(Kind::Lasting, causes(&cause.without_url()));
        let local = Url::parse(url).is_ok_and(|url| is_loopback(&url));
        let builder = reqwest::Client::builder()
            .user_agent(concat!("ramanujan-client/", env!("CARGO_PKG_VERSION")))
            .tls_built_in_root_certs(!(local && url.starts_with("http:")))
            .connect_timeout(settings.timeout)
            .redirect(redirect::Policy::none());
        #[cfg(not(target_os = "linux"))]
        let builder = crate::system::with_platform_verifier(builder)
            .map_err(|cause| Failure::new(Kind::Lasting, causes(&cause)))?;
        let builder = match &settings.proxy {
            Proxy::At(proxy) => builder.proxy(reqwest::Proxy::all(proxy.clone()).map_err(invalid)?),
            Proxy::System => builder,
            Proxy::None => builder.no_proxy(),
        };
        Ok(Self {
            client: builder.build().map_err(invalid)?,
            url: url.into(),
            proxy: match &settings.proxy {
                Proxy::At(proxy) => Some(proxy.origin().ascii_serialization()),
                _ => None,
            },
            silence: settings.timeout,
            learnt: Arc::new(Mutex::new(Learnt { moved: None, upload_rate: UPLOAD_RATE })),
        })
    }

    fn learnt(&self) -> MutexGuard<'_, Learnt> {
        self.learnt.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Where requests go.
    pub(crate) fn address(&self) -> String {
        self.learnt().moved.clone().map_or_else(|| self.url.clone(), |(url, _)| url)
    }

    /// The address that the project has moved to for good, if it has.
    pub(crate) fn new_home(&self) -> Option<String> {
        self.learnt().moved.clone().and_then(|(url, lasts)| lasts.then_some(url))
    }

    /// The project's description, if it is the project with the key `expected` and takes this
    /// client. Redirections are followed.
    pub(crate) async fn project(&self, expected: Option<Fingerprint>) -> Reply<ProjectInfo> {
        self.find_project(self.url.clone(), true, expected).await
    }

    /// Looks for the project from `url` on. Only once it is found do requests go there.
    async fn find_project(
        &self,
        mut url: String,
        mut lasts: bool,
        expected: Option<Fingerprint>,
    ) -> Reply<ProjectInfo> {
        for _ in 0..=MOST_MOVES {
            let request = self.client.get(format!("{url}{}", ProjectInfo::ROUTE));
            match self.send(request, ProjectInfo::ROUTE, 0, limits::MESSAGE_BYTES).await? {
                Answer::Moved(next, for_good) => (url, lasts) = (next, lasts && for_good),
                Answer::Body(body) => {
                    let info = self.expected_project(&url, &body, expected)?;
                    self.learnt().moved = (url != self.url).then_some((url, lasts));
                    return Ok(info);
                }
            }
        }
        Err(self.moves_for_ever())
    }

    fn moves_for_ever(&self) -> Failure {
        Failure::new(Kind::Unreachable, format!("{} redirects in a circle", self.url))
    }

    fn expected_project(
        &self,
        url: &str,
        body: &[u8],
        expected: Option<Fingerprint>,
    ) -> Reply<ProjectInfo> {
        let info: ProjectInfo = serde_json::from_slice(body).map_err(|_| self.not_a_project())?;
        let key = expected.unwrap_or(info.certificate.project());
        info.certificate.verify(key).map_err(|cause| {
            let message = format!("{url} is not the expected project: {cause}");
            Failure::new(Kind::Lasting, message)
        })?;
        if info.protocol > VERSION || info.min_client > Release::current() {
            let least =
                format!("it needs release {} and protocol {}", info.min_client, info.protocol);
            return Err(self.too_old(&least));
        }
        Ok(info)
    }

    /// Posts to a route, and again wherever the project with this key has moved.
    pub(crate) async fn post(
        &self,
        route: &str,
        body: Vec<u8>,
        limit: usize,
        key: Fingerprint,
    ) -> Reply<Vec<u8>> {
        for _ in 0..=MOST_MOVES {
            let post = self.client.post(format!("{}{route}", self.address()));
            let post = post.header(header::CONTENT_TYPE, CONTENT_TYPE).body(body.clone());
            match self.send(post, route, body.len(), limit).await {
                Ok(Answer::Body(reply)) => return Ok(reply),
                Ok(Answer::Moved(url, for_good)) => {
                    let lasts =
                        for_good && self.learnt().moved.as_ref().is_none_or(|moved| moved.1);
                    self.find_project(url, lasts, Some(key)).await?;
                }
                Err(failure) => {
                    // The old address knows best where a project is that has moved for a while.
                    self.learnt().moved.take_if(|(_, lasts)| !*lasts);
                    return Err(failure);
                }
            }
        }
        Err(self.moves_for_ever())
    }

    /// Sends a request of `size` bytes, and reads a reply of up to `limit`.
    async fn send(
        &self,
        request: RequestBuilder,
        route: &str,
        size: usize,
        limit: usize,
    ) -> Reply<Answer> {
        let at_rate =
            |bytes: usize, rate: u32| Duration::from_secs_f64(bytes as f64 / f64::from(rate));
        let rate = self.learnt().upload_rate;
        let Ok(response) = timeout(self.silence + at_rate(size, rate), request.send()).await else {
            self.learnt().upload_rate = (rate / 2).max(SLOWEST_RATE);
            return Err(self.silent());
        };
        let mut response = response.map_err(|cause| self.unreachable(cause))?;
        if let Some(location) = response.headers().get(header::LOCATION)
            && response.status().is_redirection()
        {
            let to = location.to_str().ok().and_then(|to| response.url().join(to).ok());
            let to = to.ok_or_else(|| self.not_a_project())?;
            return redirection(response.url(), to, route, response.status());
        }
        let (start, mut body) = (Instant::now(), Vec::new());
        loop {
            let earned = (start + at_rate(body.len(), SLOWEST_RATE)).min(Instant::now());
            let chunk = timeout_at(earned + self.silence, response.chunk()).await;
            let chunk =
                chunk.map_err(|_| self.silent())?.map_err(|cause| self.unreachable(cause))?;
            let Some(chunk) = chunk else { break };
            if body.len() + chunk.len() > limit {
                let message =
                    format!("the reply of {} is over the limit of {limit} bytes", self.url);
                return Err(Failure::new(Kind::Refused, message));
            }
            body.extend(chunk);
        }
        if response.status() == StatusCode::OK {
            return Ok(Answer::Body(body));
        }
        let failure = self.refusal(response.status(), &body);
        Err(Failure { retry_after: retry_after(response.headers(), SystemTime::now()), ..failure })
    }

    fn refusal(&self, status: StatusCode, body: &[u8]) -> Failure {
        let Ok(Refusal { code, message }) = serde_json::from_slice(body) else {
            return match status {
                StatusCode::PROXY_AUTHENTICATION_REQUIRED => {
                    Failure::new(Kind::Unreachable, PROXY_PASSWORD)
                }
                StatusCode::NOT_FOUND => self.not_a_project(),
                _ => Failure::new(Kind::Refused, format!("{} answered {status}", self.url)),
            };
        };
        let message = printable(&message, limits::TEXT_CHARS);
        let kind = match code {
            RefusalCode::ClientTooOld => return self.too_old(&message),
            RefusalCode::UnknownHost => Kind::UnknownHost,
            RefusalCode::Barred => Kind::Barred,
            _ => Kind::Refused,
        };
        Failure::new(kind, format!("{REFUSED}: {message}"))
    }

    pub(crate) fn not_a_project(&self) -> Failure {
        let advice = "check the link, and whether this network wants you to sign in";
        let message = format!("{} does not answer as a Ramanujan@home project: {advice}", self.url);
        Failure::new(Kind::Unreachable, message)
    }

    pub(crate) fn too_old(&self, detail: &str) -> Failure {
        let (release, url) = (Release::current(), &self.url);
        let message = format!(
            "this client ({release}) is too old for the project: {detail}. To upgrade, install the \
             one from {url}/join over it; your credit and your work are kept"
        );
        Failure::new(Kind::Lasting, message)
    }

    fn cannot_reach(&self, cause: &str) -> String {
        let way = self.proxy.as_ref().map(|proxy| format!(" through the proxy {proxy}"));
        format!("cannot reach {}{}: {cause}", self.address(), way.unwrap_or_default())
    }

    fn silent(&self) -> Failure {
        Failure::new(Kind::Unreachable, self.cannot_reach("it did not answer in time"))
    }

    fn unreachable(&self, cause: reqwest::Error) -> Failure {
        if cause.is_timeout() {
            return self.silent();
        }
        let url = self.address();
        let cause = causes(&cause.without_url());
        let message = if cause.contains("certificate") {
            format!(
                "the TLS certificate of {url} was not accepted (cause: {cause}): check this machine's \
                 date, and that it trusts the certificate's issuer (SSL_CERT_FILE names others)"
            )
        } else if cause.contains("proxy authorization required") {
            PROXY_PASSWORD.into()
        } else if cause.contains("corrupt message") {
            self.cannot_reach("it does not answer in HTTPS")
        } else {
            self.cannot_reach(&cause)
        };
        Failure::new(Kind::Unreachable, message)
    }
}

/// What a redirection of a request for `route` says of the project's address.
///
/// It may lead neither out of TLS nor from elsewhere into this machine. Anyone on the path can
/// forge one over plain HTTP, so such a one is followed but never remembered.
fn redirection(from: &Url, mut to: Url, route: &str, status: StatusCode) -> Reply<Answer> {
    let is_secure = from.scheme() == "https";
    let is_allowed = to.scheme() == "https" || (to.scheme() == "http" && !is_secure);
    if !is_allowed || !to.username().is_empty() || (is_loopback(&to) && !is_loopback(from)) {
        let to = printable(&to.origin().ascii_serialization(), limits::TEXT_CHARS);
        let message = format!("the project redirects to {to}, which is not safe to follow");
        return Err(Failure::new(Kind::Unreachable, message));
    }
    to.set_query(None);
    to.set_fragment(None);
    let url = to.as_str().strip_suffix(route).unwrap_or(to.as_str()).trim_end_matches('/');
    let for_good = matches!(status, StatusCode::MOVED_PERMANENTLY | StatusCode::PERMANENT_REDIRECT);
    Ok(Answer::Moved(url.into(), for_good && (is_secure || is_loopback(from))))
}

/// The innermost cause, which alone says what happened.
fn causes(error: &(dyn std::error::Error + 'static)) -> String {
    let last = std::iter::successors(Some(error), |error| error.source()).last();
    printable(&last.unwrap_or(error).to_string(), limits::TEXT_CHARS)
}

pub(crate) fn is_loopback(url: &Url) -> bool {
    let host = url.host_str().unwrap_or_default().trim_matches(['[', ']']);
    host == "localhost"
        || host.parse::<IpAddr>().is_ok_and(|ip| ip.is_loopback() || ip.is_unspecified())
}

/// A date counts from the reply's own `Date`, since our clock may be wrong.
fn retry_after(headers: &HeaderMap, now: SystemTime) -> Option<Duration> {
    let text = |name| headers.get(name)?.to_str().ok();
    let date = |name| httpdate::parse_http_date(text(name)?).ok();
    match text(header::RETRY_AFTER)?.trim().parse() {
        Ok(seconds) => Some(Duration::from_secs(seconds)),
        Err(_) => date(header::RETRY_AFTER)?.duration_since(date(header::DATE).unwrap_or(now)).ok(),
    }
}

impl From<Failure> for crate::Error {
    fn from(failure: Failure) -> Self {
        Self::Project(failure.message)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_move_is_followed_only_where_that_is_safe_and_remembered_only_if_it_cannot_be_forged() {
        let outcome = |from: &str, to: &str, status: u16| {
            let [from, to] = [from, to].map(|url| Url::parse(&format!("{url}/rpc/work")).unwrap());
            match redirection(&from, to, "/rpc/work", StatusCode::from_u16(status).unwrap()) {
                Ok(Answer::Moved(url, lasts)) => Some((url, lasts)),
                _ => None,
            }
        };
        let (old, new) = ("https://a.example", "https://b.example/r");
        assert_eq!(outcome(old, new, 301), Some((new.into(), true)));
        assert_eq!(outcome(old, new, 302), Some((new.into(), false)));
        assert_eq!(outcome("http://a.example", new, 308), Some((new.into(), false)));
        for to in
            ["http://b.example", "https://127.0.0.1", "ftp://b.example", "https://me@b.example"]
        {
            assert_eq!(outcome(old, to, 301), None, "{to}");
        }
    }

    #[test]
    fn retry_after_does_not_depend_on_our_clock() {
        let wait = |text: &str| {
            let mut headers = HeaderMap::new();
            headers.insert(header::DATE, "Sun, 06 Nov 1994 08:49:37 GMT".parse().unwrap());
            headers.insert(header::RETRY_AFTER, text.parse().unwrap());
            retry_after(&headers, SystemTime::UNIX_EPOCH).map(|wait| wait.as_secs())
        };
        assert_eq!(wait("120"), Some(120));
        assert_eq!(wait("Sun, 06 Nov 1994 08:50:07 GMT"), Some(30));
        assert_eq!([wait("Sat, 05 Nov 1994 08:50:07 GMT"), wait("soon")], [None, None]);
    }
}
