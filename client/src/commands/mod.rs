//! What each command does.

mod account;
mod detach;
mod run;
mod solve;

use std::fmt::Display;
use std::io::{self, ErrorKind, Write};
use std::time::Duration;

use ramanujan_protocol::{Invitation, Link, Standing, StandingRequest, printable};
use serde_json::json;
use tokio_util::sync::CancellationToken;

pub(crate) use self::account::{AccountAction, TeamAction};
pub(crate) use self::run::give_way;
pub(crate) use self::solve::Solve;
use crate::attach::{JoinLink, attach};
use crate::cli::{Command, ServiceAction};
use crate::context::Context;
use crate::error::Result;
use crate::folder::Flag;
use crate::status::{State, Status};
use crate::system::StopSignals;
use crate::system::service::Service;

/// How long `status` waits for the project before it shows what was last heard.
const STATUS_PATIENCE: Duration = Duration::from_secs(3);

/// Prints a remark on standard error.
pub(crate) fn note(text: impl Display) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// The first request to stop cancels the token, and the second ends the process.
fn stop_on_signal() -> Result<CancellationToken> {
    let (mut signals, stop) = (StopSignals::listen()?, CancellationToken::new());
    let token = stop.clone();
    tokio::spawn(async move {
        signals.next().await;
        stop.cancel();
        signals.next().await;
        std::process::exit(2);
    });
    Ok(token)
}

impl Context {
    fn print(&self, data: &serde_json::Value, text: &str) -> Result<()> {
        let text = if self.json { &format!("{data:#}") } else { text.trim_end() };
        match writeln!(io::stdout(), "{text}") {
            Err(cause) if cause.kind() != ErrorKind::BrokenPipe => Err(cause.into()),
            _ => Ok(()),
        }
    }

    pub(crate) async fn run(self, command: Command) -> Result<()> {
        match command {
            Command::Attach { url, name, anew, key } => {
                self.attach(&JoinLink::parse(&url, key)?, name, anew).await
            }
            Command::Open { no_browser, .. } => self.open(!no_browser).await,
            Command::Run { until_idle, .. } => self.work(until_idle).await,
            Command::Stop => {
                let was_running = self.folder.is_running();
                if was_running {
                    detach::take_over(&self.folder)?;
                }
                let text = if was_running { "Stopped." } else { "It is not running." };
                self.print(&json!({"stopped": was_running}), text)
            }
            Command::Status => self.status().await,
            Command::Pause => self.pause(true).await,
            Command::Resume => self.pause(false).await,
            Command::Link { code } => self.link(code).await,
            Command::Account { action } => self.account(action).await,
            Command::Team { action } => self.team(action).await,
            Command::Detach { force } => self.detach(force).await,
            Command::Service { action } => self.service(action.unwrap_or(ServiceAction::Show)),
            Command::Solve(solve) => {
                let stop = stop_on_signal()?;
                let solving = tokio::task::spawn_blocking(move || solve.run(&self, &stop));
                solving.await.map_err(io::Error::from)?
            }
            Command::Manual(manual) => {
                Ok(manual.write(<crate::cli::Cli as clap::CommandFactory>::command())?)
            }
        }
    }

    async fn attach(&self, link: &JoinLink, name: Option<String>, anew: bool) -> Result<()> {
        let joined = attach(&self.folder, link, name, anew, &self.settings()?).await?;
        let (project, url, key) = (&joined.project, &joined.url, joined.key);
        if link.key.is_none() {
            note(format!("The link had no fingerprint. Check that {url}/join shows {key}."));
        }
        let settings = self.folder.settings();
        let advice = match self.folder.is_running() {
            true => "The running client takes this up.",
            false => {
                "Start with `ramanujan-client run`, or for good with `ramanujan-client service install`."
            }
        };
        self.print(
            &json!({"project": project, "url": url, "key": key, "settings": settings.to_string_lossy()}),
            &format!("Attached to {project} at {url}.\nSettings: {}\n{advice}", settings.display()),
        )
    }

    async fn status(&self) -> Result<()> {
        let attachment = self.folder.attachment()?;
        let ask = async {
            let reply =
                tokio::time::timeout(STATUS_PATIENCE, self.api()?.call(&StandingRequest {})).await;
            Result::<_>::Ok(
                reply.map_err(|_| io::Error::other("the project did not answer in time"))??,
            )
        };
        let standing = ask.await;
        // The answer is shown even if the folder cannot be written.
        if standing.as_ref().is_ok_and(|standing| Status::note(&self.folder, standing).is_ok()) {
            Status::await_that(&self.folder, |status| !status.offline).await;
        }
        let mut status = Status::load(&self.folder);
        if !self.folder.is_running() {
            let is_paused = self.folder.is_set(Flag::Paused);
            let paused = if is_paused { ", and end the pause with `resume`" } else { "" };
            status.reason = Some(format!("start it with `ramanujan-client run`{paused}"));
            (status.state, status.offline, status.tuples_per_second) = (State::Stopped, false, 0);
            status.problems.clear();
        } else if status.state == State::Stopped {
            status = Status { state: State::Idle, reason: Some("starting".into()), ..status };
        }
        match standing {
            Ok(standing) => status.standing = standing,
            Err(cause) => status.problems.push(format!("credit is as last heard: {cause}")),
        }
        let mut data = serde_json::to_value(&status).map_err(io::Error::from)?;
        (data["project"], data["url"], data["key"]) =
            (json!(attachment.project), json!(attachment.url), json!(attachment.key));
        let (project, url) = (&attachment.project, &attachment.url);
        self.print(&data, &format!("Project    {project} at {url}\n{}", status.describe(url)))
    }

    async fn pause(&self, paused: bool) -> Result<()> {
        self.folder.attachment()?;
        let changes = self.folder.is_set(Flag::Paused) != paused;
        self.folder.set(Flag::Paused, paused)?;
        // So that `status` agrees with what is printed.
        let agrees = |status: &Status| !changes || (status.state == State::Paused) == paused;
        Status::await_that(&self.folder, agrees).await;
        let text = match (paused, self.folder.is_running()) {
            (true, _) => "Paused until `ramanujan-client resume`, also across restarts.",
            (false, true) => "Resumed.",
            (false, false) => "No longer paused. Start it with `ramanujan-client run`.",
        };
        self.print(&json!({"paused": paused}), text)
    }

    async fn link(&self, code: Option<Invitation>) -> Result<()> {
        let Some(invitation) = code else {
            let api = self.api()?;
            let code = Invitation::new(&api.key, api.attachment.key);
            note("On each of your other hosts, once it is attached, run:");
            return self.print(&json!({"code": code}), &format!("ramanujan-client link {code}"));
        };
        let standing = Standing::from(self.account_api().await?.call(&Link { invitation }).await?);
        Status::note(&self.folder, &standing)?;
        let (name, hosts) = (printable(&standing.name, 100), standing.volunteer_hosts);
        let text = format!("Linked: {name} now counts the credit of {hosts} hosts.");
        self.print(&json!(standing.status), &text)
    }

    fn service(&self, action: ServiceAction) -> Result<()> {
        let service = Service::new(self.folder.path())?;
        let file = service.file.display();
        let text = match action {
            ServiceAction::Show => {
                let would_be = "`service install` would write";
                let state = if service.is_installed() { "Installed as" } else { would_be };
                note(format!("{state} {file}:"));
                service.text.clone()
            }
            ServiceAction::Install => {
                self.folder.attachment()?;
                drop(detach::take_over(&self.folder)?);
                service.install()?;
                format!("Installed and started: {file}\n{}", service.advice.unwrap_or_default())
            }
            ServiceAction::Uninstall if !service.is_installed() => {
                "No service is installed.".into()
            }
            ServiceAction::Uninstall => {
                service.uninstall()?;
                if self.folder.is_running() {
                    detach::take_over(&self.folder)?;
                }
                format!("Stopped and removed: {file}")
            }
        };
        self.print(&json!({"file": file.to_string(), "installed": service.is_installed()}), &text)
    }
}
