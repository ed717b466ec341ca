//! Why a request gets no answer, as a page or as JSON.

use std::fmt::Display;
use std::time::Duration;

use axum::Json;
use axum::http::StatusCode;
use axum::http::header::{CONTENT_LENGTH, CONTENT_TYPE, RETRY_AFTER};
use axum::response::{IntoResponse, Response};
use maud::html;
use serde_json::json;

use crate::view::format::span;
use crate::view::page::Page;

pub(crate) type Result<T, E = Problem> = std::result::Result<T, E>;

#[derive(Debug, Clone)]
pub(crate) struct Problem {
    pub status: StatusCode,
    pub message: String,
    retry: Option<Duration>,
}

impl Problem {
    pub(crate) fn new(status: StatusCode, message: impl Display) -> Self {
        Self { status, message: message.to_string(), retry: None }
    }

    pub(crate) fn invalid(message: impl Display) -> Self {
        Self::new(StatusCode::BAD_REQUEST, message)
    }

    pub(crate) fn missing(message: impl Display) -> Self {
        Self::new(StatusCode::NOT_FOUND, message)
    }

    /// The visitor, or all visitors together, have had their share.
    pub(crate) fn later(reason: &str, wait: Duration) -> Self {
        let message = format!("{reason} Try again in {}.", span(wait));
        Self { retry: Some(wait), ..Self::new(StatusCode::TOO_MANY_REQUESTS, message) }
    }

    /// The cause goes to the log only, since it may quote the database.
    pub(crate) fn internal(cause: impl Display) -> Self {
        tracing::error!("a page failed: {cause}");
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "The server failed. Its log has the cause.")
    }

    /// `body`, with this problem's status and headers.
    pub(crate) fn respond(self, body: impl IntoResponse) -> Response {
        let mut response = (self.status, body).into_response();
        if let Some(wait) = self.retry {
            response.headers_mut().insert(RETRY_AFTER, (wait.as_secs() + 1).into());
        }
        response.extensions_mut().insert(self);
        response
    }
}

impl From<ramanujan_store::Error> for Problem {
    fn from(error: ramanujan_store::Error) -> Self {
        Self::internal(error)
    }
}

impl IntoResponse for Problem {
    fn into_response(self) -> Response {
        let title = match self.status {
            StatusCode::NOT_FOUND => "Not found",
            StatusCode::BAD_REQUEST => "That cannot be read",
            StatusCode::TOO_MANY_REQUESTS => "Please wait",
            _ => "Something went wrong",
        };
        let body = html! {
            header.heading {
                .eyebrow { "Error " (self.status.as_u16()) }
                h1 { (title) }
                p { (self.message) }
            }
            a.button href="/" { "Go to the home page" }
        };
        self.respond(Page::new(title, body))
    }
}

/// Restates a problem's page as JSON, and so too the router's own refusals.
pub(crate) async fn as_json(response: Response) -> Response {
    let message = match (response.extensions().get::<Problem>(), response.status()) {
        (Some(problem), _) => problem.message.clone(),
        (None, status) if status.is_client_error() => format!("The request is refused: {status}."),
        (None, _) => return response,
    };
    let (mut head, _) = response.into_parts();
    head.headers.remove(CONTENT_TYPE);
    head.headers.remove(CONTENT_LENGTH);
    (head, Json(json!({ "error": message }))).into_response()
}
