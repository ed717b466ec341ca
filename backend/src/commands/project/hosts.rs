//! `ramanujan hosts`.

use anyhow::Context as _;
use ramanujan_protocol::{Release, is_web_address, limits};
use ramanujan_store::{Host, HostId, Time, UnitState};
use serde_json::json;

use crate::context::{Context, Ending};
use crate::output::table;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the hosts, with their results, credit and release
    List,
    /// Refuse a host work, and have its work of the last 7 days done again
    Bar {
        /// The host's number
        host: HostId,
    },
    /// Let a barred host start afresh
    Pardon {
        /// The host's number
        host: HostId,
    },
    /// Give a host's units to others without waiting for their deadline
    Release {
        /// The host's number
        host: HostId,
    },
    /// Have older clients say that there is a newer release, and work on
    Recommend {
        /// Such as 1.2.0
        #[arg(required_unless_present = "none")]
        release: Option<Release>,
        /// Where to get it [default: the project's Join page]
        #[arg(long, value_name = "URL", value_parser = web_address)]
        link: Option<String>,
        /// Recommend no release any more
        #[arg(long, conflicts_with_all = ["release", "link"])]
        none: bool,
    },
}

fn web_address(text: &str) -> Result<String, String> {
    let is_good = is_web_address(text) && text.chars().count() <= limits::TEXT_CHARS;
    is_good.then(|| text.to_owned()).ok_or_else(|| {
        format!(
            "a link starts with https:// or http://, and has up to {} characters and no space",
            limits::TEXT_CHARS
        )
    })
}

async fn recommend(context: &Context, release: Option<Release>, link: Option<String>) -> Ending {
    let (mut tx, release) = (context.write().await?, release.map(String::from));
    tx.recommend_release(release.as_deref(), link.as_deref()).await?;
    tx.commit().await?;
    context.print(&json!({ "release": release, "link": link }), || match &release {
        Some(release) => format!(
            "Release {release} is recommended. Clients of 0.2.0 and before cannot show that."
        ),
        None => "No release is recommended.".into(),
    })
}

async fn list(context: &Context) -> Ending {
    let (mut reader, now) = (context.read().await?, Time::now());
    let (hosts, releases) = (reader.hosts().await?, reader.host_releases().await?);
    let recommended = reader.recommended_release().await?.map(|it| it.0);
    let record = |host: &Host| {
        json!({
            "id": host.id,
            "volunteer": host.volunteer,
            "name": host.name,
            "platform": host.platform,
            "release": releases.get(&host.id),
            "barred": host.barred,
            "strikes": host.strikes,
            "accepted": host.accepted,
            "rejected": host.rejected,
            "credit": host.credit.total,
            "recent_credit": ramanujan_credit::recent(host.credit, now),
            "seen_at": host.seen_at,
        })
    };
    let row = |host: &Host| {
        [
            host.id.to_string(),
            if host.barred { "barred" } else { "" }.into(),
            host.accepted.to_string(),
            host.rejected.to_string(),
            format!("{:.2}", host.credit.total),
            format!("{:.2}", ramanujan_credit::recent(host.credit, now)),
            host.seen_at.to_string(),
            releases.get(&host.id).cloned().unwrap_or_default(),
            host.platform.clone(),
            host.name.clone(),
        ]
    };
    let header = [
        "host", "", "accepted", "rejected", "credit", "a day", "seen", "release", "platform",
        "name",
    ];
    let data = json!({ "hosts": hosts.iter().map(record).collect::<Vec<_>>(), "recommended": recommended });
    let note = recommended.map(|release| format!("Release {release} is recommended."));
    context.print(&data, || table(header, hosts.iter().map(row)) + &note.unwrap_or_default())
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let host = match self {
            Self::List => return list(context).await,
            Self::Recommend { release, link, .. } => {
                return recommend(context, release, link).await;
            }
            Self::Bar { host } | Self::Pardon { host } | Self::Release { host } => host,
        };
        let mut tx = context.write().await?;
        let missing = || format!("there is no host {host}: see `ramanujan hosts list`");
        tx.host(host).await?.with_context(missing)?;
        let (done, reopened) = match self {
            Self::Bar { .. } => {
                ("barred", ramanujan_credit::bar(&mut tx, host, Time::now()).await?)
            }
            Self::Pardon { .. } => ("pardoned", tx.pardon_host(host).await.map(|()| 0)?),
            _ => {
                let mut units = tx.units_out_to(host).await?;
                units.retain(|unit| unit.state == UnitState::Leased);
                for unit in &units {
                    tx.end_lease(unit.id, host).await?;
                }
                ("released", units.len() as u64)
            }
        };
        tx.commit().await?;
        context.print(&json!({ "host": host, "units_reopened": reopened }), || match reopened {
            0 => format!("Host {host} is {done}."),
            _ => format!("Host {host} is {done}. Units to be issued again: {reopened}."),
        })
    }
}
