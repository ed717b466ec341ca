//! The routes that stock clients call, and what their handlers share.

use std::collections::HashMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use axum::body::Bytes;
use axum::http::uri::Authority;
use axum::http::{HeaderMap, header};
use axum::response::{IntoResponse, Response};
use ramanujan_scheduler::{Limiter, Scheduler};
use ramanujan_store::{GroupWriter, Reader, Store};
use tokio::sync::{Mutex, Semaphore};

pub(crate) struct Adapter {
    pub(crate) scheduler: Scheduler,
    pub(crate) writer: GroupWriter,
    pub(crate) sign_ins: Limiter,
    /// Hashing passwords takes one core at most.
    pub(crate) hashing: Arc<Semaphore>,
    /// By file name, which never changes its bytes.
    pub(crate) programs: Mutex<HashMap<String, Bytes>>,
    pub(crate) statistics: Mutex<Option<Export>>,
}

/// A document with status 200, which BOINC uses for its errors too.
pub(crate) struct XmlReply(pub(crate) String);

impl IntoResponse for XmlReply {
    fn into_response(self) -> Response {
        let kind = (header::CONTENT_TYPE, "text/xml; charset=utf-8");
        ([kind, (header::CACHE_CONTROL, "no-store")], self.0).into_response()
    }
}

impl Adapter {
    pub(crate) fn store(&self) -> &Store {
        self.scheduler.store()
    }

    pub(crate) async fn reader(&self) -> ramanujan_store::Result<Reader> {
        self.store().read().await
    }

    /// The project's URL with a final slash: as configured, or else as the client called it.
    pub(crate) fn url(&self, headers: &HeaderMap) -> String {
        let settings = self.scheduler.settings();
        if let Some(url) = &settings.url {
            return format!("{url}/");
        }
        let text = |name: &str| headers.get(name)?.to_str().ok();
        let secure = settings.tls.is_some() || text("x-forwarded-proto") == Some("https");
        let scheme = if secure { "https" } else { "http" };
        let host = text("host").filter(|host| host.parse::<Authority>().is_ok());
        format!("{scheme}://{}/", host.unwrap_or("localhost"))
    }
}

/// The files of one export.
pub(crate) struct Export {
    pub(crate) files: Vec<(&'static str, Bytes)>,
    pub(crate) made: Instant,
    pub(crate) lifetime: Duration,
}
