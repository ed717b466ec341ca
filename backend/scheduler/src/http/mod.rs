//! The scheduler over HTTP, and the listener that serves a whole site.

mod guard;
mod listener;
mod monitoring;
mod rpc;
mod tls;

use axum::Router;
use axum::routing::get;
pub use guard::{Peer, guarded};
pub use listener::Listener;

use crate::Scheduler;

/// The routes of the protocol, `/health` and `/metrics`. They must be served [`guarded`].
pub fn routes(scheduler: Scheduler) -> Router {
    rpc::routes()
        .route("/health", get(monitoring::health))
        .route("/metrics", get(monitoring::metrics))
        .with_state(scheduler)
}
