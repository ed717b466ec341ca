//! Where stock clients find each handler.

use std::sync::Arc;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::response::Redirect;
use axum::routing::{MethodFilter, MethodRouter, get, on, post};
use ramanujan_protocol::limits;
use ramanujan_scheduler::{Limiter, Scheduler};
use ramanujan_store::GroupWriter;
use tokio::sync::{Mutex, Semaphore};

use crate::adapter::Adapter;
use crate::{accounts, notices, scheduling, sessions, statistics, teams, transfer};

/// A request is about 8 KB, and 1 KB more for each task that it reports.
const REQUEST_BYTES: usize = 4 << 20;

/// An address may try so many passwords at once, and then one in ten seconds.
const SIGN_INS: u32 = 20;

/// The web calls of BOINC that this project does not answer, and why.
const REFUSED_CALLS: [(&str, &str); 9] = [
    ("am_set_host_info", "This project has no venues"),
    ("apps", "This project lists its platforms in get_project_config.php"),
    ("edit_forum_preferences_action", "This project has no forum"),
    ("forum_get_data", "This project has no forum"),
    ("login_token_lookup", "This project gives out no login tokens"),
    ("pending", "This project lists no pending credit"),
    ("result_status", "This project lists no tasks"),
    ("server_status", "This project gives its status at /api/v1/status"),
    (
        "team_email_list",
        "This project gives out no addresses. It lists members at /api/v1/teams/ID",
    ),
];

type Handler = MethodRouter<Arc<Adapter>>;

/// BOINC's web calls, and the pages that its Manager opens, each by its name without `.php`.
fn web_calls() -> impl Iterator<Item = (&'static str, Handler)> {
    let either = MethodFilter::GET.or(MethodFilter::POST);
    let page = |address: &'static str| get(async move || Redirect::to(address));
    let answered = [
        ("get_project_config", on(either, accounts::project_config)),
        ("create_account", on(either, accounts::create)),
        ("lookup_account", on(either, accounts::look_up)),
        ("team_lookup", on(either, teams::look_up)),
        ("create_team", on(either, teams::create)),
        ("am_get_info", on(either, teams::get_info)),
        ("am_set_info", on(either, teams::set_info)),
        ("show_user", on(either, teams::show_user)),
        ("account_finish", get(sessions::finish)),
        ("get_passwd", page("/account?note=password")),
        ("home", page("/account")),
    ];
    let refused =
        REFUSED_CALLS.map(|(name, why)| (name, on(either, async move || teams::refusal(why))));
    answered.into_iter().chain(refused)
}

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
    // Science United joins the project's address and a call's name with a slash of its own.
    let routes = web_calls().fold(Router::new(), |routes, (name, handler)| {
        routes
            .route(&format!("/{name}.php"), handler.clone())
            .route(&format!("//{name}.php"), handler)
    });
    routes
        .route("/boinc/sign-in", post(sessions::sign_in))
        .route(
            "/boinc/scheduler",
            post(scheduling::call).layer(DefaultBodyLimit::max(REQUEST_BYTES)),
        )
        .route(&format!("/{}", notices::PATH), get(notices::feed))
        .route("/boinc/app/{name}", get(transfer::program))
        .route("/boinc/unit/{name}", get(transfer::unit))
        .route("/boinc/upload", post(transfer::upload).layer(upload_limit))
        .route("/stats/", get(statistics::index))
        .route("/stats/{name}", get(statistics::file))
        .with_state(Arc::new(adapter))
}
