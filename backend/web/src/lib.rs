//! The library on the web: pages rendered on the server, and the same data as JSON.
//!
//! The site holds no state but the visitors' allowances and some slow sums, and loads nothing from
//! another host. Its SQL is in the store's `browse` module. Whatever computes for a visitor
//! takes a core from a small pool, under a limit of time, so that the scheduler is never starved.

mod allowance;
mod api;
mod assets;
mod downloads;
mod face;
mod graph;
mod json;
mod pages;
pub mod plot;
mod problem;
mod reference;
mod routes;
mod sums;
mod view;
mod visit;

use std::path::PathBuf;
use std::sync::Arc;

use axum::Router;
#[doc(hidden)]
pub use face::Face;
use ramanujan_mathml as math;
use ramanujan_store::Store;

/// What the site needs from the server that mounts it.
pub struct Settings {
    /// The project's database.
    pub store: Store,
    /// The fingerprint of the project's root key, as `attach --key` takes it.
    pub fingerprint: String,
    /// The address that visitors use. Without it, each request's `Host` header is believed.
    pub public_url: Option<String>,
    /// The folder of files that `/join` offers. Without any, it offers the client beside this program.
    pub downloads: PathBuf,
}

struct Site {
    settings: Settings,
    face: Arc<Face>,
    allowance: allowance::Allowance,
    sums: sums::Sums,
}

/// Every page and API route, with a fallback for unknown addresses.
pub fn router(settings: Settings) -> Router {
    router_with(Face::default(), settings)
}

/// The same for a project with a name of its own.
#[doc(hidden)]
pub fn router_with(face: Face, settings: Settings) -> Router {
    routes::all(Arc::new(Site {
        settings,
        face: Arc::new(face),
        allowance: allowance::Allowance::new(),
        sums: sums::Sums::default(),
    }))
}
