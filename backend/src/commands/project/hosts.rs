//! `ramanujan hosts`.

use anyhow::Context as _;
use ramanujan_store::{Host, HostId, Time, UnitState};
use serde_json::json;

use crate::context::{Context, Ending};
use crate::output::table;

#[derive(Clone, Copy, clap::Subcommand)]
pub(crate) enum Command {
    /// List the hosts, with their results and credit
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
}

async fn list(context: &Context) -> Ending {
    let (hosts, now) = (context.read().await?.hosts().await?, Time::now());
    let record = |host: &Host| {
        json!({
            "id": host.id,
            "volunteer": host.volunteer,
            "name": host.name,
            "platform": host.platform,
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
            host.platform.clone(),
            host.name.clone(),
        ]
    };
    let header =
        ["host", "", "accepted", "rejected", "credit", "a day", "seen", "platform", "name"];
    let data = json!({ "hosts": hosts.iter().map(record).collect::<Vec<_>>() });
    context.print(&data, || table(header, hosts.iter().map(row)))
}

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let (Self::Bar { host } | Self::Pardon { host } | Self::Release { host }) = self else {
            return list(context).await;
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
