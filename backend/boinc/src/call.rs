//! One of BOINC's web calls.

use std::collections::BTreeMap;
use std::sync::Arc;

use axum::Extension;
use axum::body::Bytes;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::response::{IntoResponse, Response};
use ramanujan_scheduler::Peer;

use crate::adapter::Adapter;

#[derive(derive_more::Deref)]
pub(crate) struct Call {
    #[deref]
    adapter: Arc<Adapter>,
    pub(crate) peer: Peer,
    /// Callers put them in the query, in a posted form, or in both.
    parameters: BTreeMap<String, String>,
}

impl Call {
    /// A parameter, which is empty if it was not given.
    pub(crate) fn get(&self, name: &str) -> &str {
        self.parameters.get(name).map_or("", String::as_str)
    }

    /// The names of those that are not empty.
    pub(crate) fn names(&self) -> impl Iterator<Item = &str> {
        self.parameters.keys().map(String::as_str).filter(|name| !self.get(name).is_empty())
    }
}

impl FromRequest<Arc<Adapter>> for Call {
    type Rejection = Response;

    async fn from_request(request: Request, adapter: &Arc<Adapter>) -> Result<Self, Response> {
        let (mut head, body) = request.into_parts();
        let peer = Extension::from_request_parts(&mut head, adapter).await;
        let Extension(peer) = peer.map_err(IntoResponse::into_response)?;
        let query = head.uri.query().unwrap_or_default().to_owned();
        let form = Bytes::from_request(Request::from_parts(head, body), adapter).await;
        let parts = [query.as_bytes(), &form.map_err(IntoResponse::into_response)?];
        let pairs = parts.into_iter().flat_map(|part| form_urlencoded::parse(part).into_owned());
        Ok(Self { adapter: adapter.clone(), peer, parameters: pairs.collect() })
    }
}
