//! Where stock clients find each handler.

use std::sync::Arc;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::routing::{get, post};
use ramanujan_protocol::limits;
use ramanujan_scheduler::{Limiter, Scheduler};
use ramanujan_store::GroupWriter;
use tokio::sync::{Mutex, Semaphore};

use crate::adapter::Adapter;
use crate::{accounts, scheduling, statistics, teams, transfer};

/// A request is about 8 KB, and 1 KB more for each task that it reports.
const REQUEST_BYTES: usize = 4 << 20;

/// An address may try so many passwords at once, and then one in ten seconds.
const SIGN_INS: u32 = 20;

/// The routes that stock clients call. Until [`enable`](crate::enable) they say that the project
/// does not serve BOINC, and afterwards they work without a restart.
///
/// Each request must carry a [`Peer`](ramanujan_scheduler::Peer). The master page is the web
/// site's home page, which names `/boinc/scheduler`.
pub fn router(scheduler: Scheduler) -> Router {
    let adapter = Adapter {
        writer: GroupWriter::new(scheduler.store().clone()),
        scheduler,
        sign_ins: Limiter::new(0.1, SIGN_INS),
        hashing: Arc::new(Semaphore::new(1)),
        programs: Mutex::default(),
        statistics: Mutex::default(),
    };
    let upload_limit = DefaultBodyLimit::max(limits::RESULT_BYTES + transfer::HEAD_BYTES);
    Router::new()
        .route("/get_project_config.php", get(accounts::project_config))
        .route("/create_account.php", get(accounts::create))
        .route("/lookup_account.php", get(accounts::look_up))
        .route("/team_lookup.php", get(teams::look_up))
        .route("/create_team.php", get(teams::create).post(teams::create))
        .route("/am_get_info.php", get(teams::get_info).post(teams::get_info))
        .route("/am_set_info.php", get(teams::set_info).post(teams::set_info))
        .route("/boinc/sign-in", post(teams::sign_in))
        .route(
            "/boinc/scheduler",
            post(scheduling::call).layer(DefaultBodyLimit::max(REQUEST_BYTES)),
        )
        .route("/boinc/app/{name}", get(transfer::program))
        .route("/boinc/unit/{name}", get(transfer::unit))
        .route("/boinc/upload", post(transfer::upload).layer(upload_limit))
        .route("/stats/", get(statistics::index))
        .route("/stats/{name}", get(statistics::file))
        .with_state(Arc::new(adapter))
}
