//! `ramanujan serve`: the scheduler, the web site and the stages, in one process.

use std::net::SocketAddr;
use std::path::Path;
use std::time::Duration;

use ramanujan_protocol::join_link;
use ramanujan_scheduler::http::{self, Listener};
use ramanujan_scheduler::{Operator, Scheduler, Settings};
use ramanujan_store::Store;
use ramanujan_web::Face;
use tokio::task::JoinSet;
use tokio_util::sync::CancellationToken;

use crate::context::{Context, Ending};

pub(crate) const DEFAULT_ADDRESS: &str = "127.0.0.1:1729";
/// How long a stop may take. Whatever is cut short was not committed, and is done again.
const STOP_WAIT: Duration = Duration::from_secs(8);

#[derive(Default, clap::Args)]
pub(crate) struct Options {
    /// The address to listen on; port 0 picks a free one
    #[arg(long, value_name = "ADDR", default_value = DEFAULT_ADDRESS)]
    pub(crate) listen: String,
    /// Leave results and claims to `ramanujan-validator`
    #[arg(long)]
    pub(crate) no_validator: bool,
    /// Leave confirmed claims to `ramanujan-assimilator`
    #[arg(long)]
    pub(crate) no_assimilator: bool,
    /// Do not try to prove relations; `ramanujan relations prove` can do that later
    #[arg(long)]
    pub(crate) no_prover: bool,
    /// Do not use idle time to refine relations and identify new constants
    #[arg(long)]
    pub(crate) no_upkeep: bool,
    /// Overrides the setting of this name.
    #[arg(skip)]
    pub(crate) retry_seconds: Option<u32>,
}

/// A running server.
pub(crate) struct Server {
    /// Where it can be reached from this machine.
    pub(crate) url: String,
    pub(crate) scheduler: Scheduler,
    stop: CancellationToken,
    tasks: JoinSet<()>,
}

fn site(scheduler: &Scheduler, face: Face) -> axum::Router {
    let web = ramanujan_web::router_with(
        face,
        ramanujan_web::Settings {
            store: scheduler.store().clone(),
            fingerprint: scheduler.info().certificate.project().to_string(),
            public_url: scheduler.settings().url.clone(),
            downloads: scheduler.dir().join("downloads"),
        },
    );
    let site = http::routes(scheduler.clone()).merge(ramanujan_boinc::router(scheduler.clone()));
    http::guarded(site.merge(web), scheduler.clone())
}

fn local_url(mut address: SocketAddr, settings: &Settings) -> String {
    if address.ip().is_unspecified() {
        address.set_ip(match address {
            SocketAddr::V4(_) => std::net::Ipv4Addr::LOCALHOST.into(),
            SocketAddr::V6(_) => std::net::Ipv6Addr::LOCALHOST.into(),
        });
    }
    format!("{}://{address}", if settings.tls.is_some() { "https" } else { "http" })
}

/// Starts serving the project in `dir`.
pub(crate) async fn start(dir: &Path, options: &Options) -> anyhow::Result<Server> {
    let store = Store::open_project(dir).await?;
    let mut settings = Settings::load(dir)?;
    settings.retry_seconds = options.retry_seconds.unwrap_or(settings.retry_seconds);
    let face = Face::new(&settings, Operator::load(dir)?);
    let scheduler = Scheduler::with_settings(dir, store.clone(), settings).await?;
    let listener = Listener::bind(&options.listen, scheduler.settings().tls.as_ref()).await?;
    let url = local_url(listener.address(), scheduler.settings());

    let (stop, mut tasks) = (CancellationToken::new(), JoinSet::new());
    tasks.spawn(listener.serve(site(&scheduler, face), stop.clone()));
    tasks.spawn(scheduler.clone().do_chores(stop.clone()));
    if !options.no_validator {
        tasks.spawn(ramanujan_validator::run(store.clone(), stop.clone()));
    }
    if !options.no_assimilator {
        tasks.spawn(ramanujan_assimilator::run(store.clone(), stop.clone()));
    }
    tasks.spawn(ramanujan_explorer::follow_hits(store.clone(), stop.clone(), !options.no_prover));
    tasks.spawn(ramanujan_explorer::steer(store.clone(), stop.clone()));
    if !options.no_prover {
        tasks.spawn(ramanujan_explorer::prove_relations(store.clone(), stop.clone()));
    }
    if !options.no_upkeep {
        let retest = ramanujan_validator::retest_one;
        tasks.spawn(ramanujan_explorer::use_idle_time(store, stop.clone(), retest));
    }
    Ok(Server { url, scheduler, stop, tasks })
}

impl Server {
    /// Takes no more requests, lets those under way finish, and closes the database.
    pub(crate) async fn stop(mut self) {
        self.stop.cancel();
        let finish = async {
            while self.tasks.join_next().await.is_some() {}
            self.scheduler.store().close().await;
        };
        let _ = tokio::time::timeout(STOP_WAIT, finish).await;
    }
}

pub(crate) async fn run(context: &Context, options: &Options) -> Ending {
    let signal = tokio::spawn(ramanujan_stage::stop_signal());
    let mut server = start(&context.dir, options).await?;
    let scheduler = &server.scheduler;
    let public_url = scheduler.settings().url.as_ref().unwrap_or(&server.url);
    let link = join_link(public_url, scheduler.info().certificate.project());
    tracing::info!("volunteers join with: ramanujan-client attach '{link}'");
    let started = serde_json::json!({ "url": server.url, "join": link });
    // A server does not need its standard output.
    let _ = context.print(&started, || format!("Serving on {}", server.url));
    let ended = tokio::select! {
        _ = signal => None,
        ended = server.tasks.join_next() => ended,
    };
    tracing::info!("stopping");
    server.stop().await;
    match ended {
        None => Ok(true),
        Some(cause) => anyhow::bail!("a part of the server ended by itself: {cause:?}"),
    }
}
