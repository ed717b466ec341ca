//! `ramanujan volunteers` and `ramanujan teams`.

use anyhow::ensure;
use ramanujan_protocol::AccountRequest;
use ramanujan_scheduler::accounts::act;
use ramanujan_store::{Named, Team, TeamId, Time, Volunteer, VolunteerId};
use serde_json::json;

use crate::context::{Context, Ending};
use crate::output::table;

#[derive(Clone, Copy, clap::Subcommand)]
pub(crate) enum Volunteers {
    /// List the volunteers, with their hosts and credit
    List,
    /// Show a stand-in for an offensive name everywhere, and let its owner choose no other
    Hide {
        /// The number in the address of the volunteer's page
        volunteer: VolunteerId,
    },
    /// Show a hidden name again, and let its owner change it
    Unhide {
        /// The volunteer's number
        volunteer: VolunteerId,
    },
    /// Remove a volunteer's personal data for good, and keep the relations
    Erase {
        /// The volunteer's number
        volunteer: VolunteerId,
    },
}

#[derive(Clone, Copy, clap::Subcommand)]
pub(crate) enum Teams {
    /// List the teams, with their members and credit
    List,
    /// Show a stand-in for an offensive name everywhere
    Hide {
        /// The team's number
        team: TeamId,
    },
    /// Show a hidden name again
    Unhide {
        /// The team's number
        team: TeamId,
    },
}

async fn hide(context: &Context, whose: Named, hidden: bool) -> Ending {
    let (kind, number) = match whose {
        Named::Volunteer(id) => ("volunteer", id.0),
        Named::Team(id) => ("team", id.0),
    };
    let mut tx = context.write().await?;
    ensure!(tx.hide_name(whose, hidden).await?, "there is no {kind} {number}");
    tx.commit().await?;
    let state = if hidden { "hidden" } else { "shown" };
    context.print(&json!({ kind: number, "hidden": hidden }), || {
        format!("The name of {kind} {number} is {state}.")
    })
}

async fn list_volunteers(context: &Context) -> Ending {
    let all = context.read().await?.volunteers().await?;
    let record = |(it, hidden): &(Volunteer, Option<String>)| {
        json!({
            "id": it.id,
            "name": it.name,
            "hidden_name": hidden,
            "hosts": it.hosts,
            "credit": it.credit.total,
            "joined_at": it.created_at,
        })
    };
    let row = |(it, hidden): &(Volunteer, Option<String>)| {
        let name =
            hidden.as_ref().map_or(it.name.clone(), |own| format!("{} (hidden: {own})", it.name));
        let credit = format!("{:.2}", it.credit.total);
        [it.id.to_string(), it.hosts.to_string(), credit, it.created_at.to_string(), name]
    };
    let data = json!({ "volunteers": Vec::from_iter(all.iter().map(record)) });
    context.print(&data, || {
        table(["volunteer", "hosts", "credit", "joined", "name"], all.iter().map(row))
    })
}

impl Volunteers {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        match self {
            Self::List => list_volunteers(context).await,
            Self::Hide { volunteer } => hide(context, Named::Volunteer(volunteer), true).await,
            Self::Unhide { volunteer } => hide(context, Named::Volunteer(volunteer), false).await,
            Self::Erase { volunteer } => {
                let store = context.store().await?;
                act(&store, volunteer, &AccountRequest::Erase, Time::now()).await?;
                let erased = json!({ "volunteer": volunteer, "erased": true });
                context.print(&erased, || format!("Volunteer {volunteer} is erased."))
            }
        }
    }
}

async fn list_teams(context: &Context) -> Ending {
    let teams = context.read().await?.teams().await?;
    let record = |team: &Team| json!({ "id": team.id, "name": team.name, "hidden": team.is_hidden, "founder": team.founder, "members": team.members, "credit": team.credit.total });
    let row = |team: &Team| {
        let credit = format!("{:.2}", team.credit.total);
        [team.id.to_string(), team.members.to_string(), credit, team.name.clone()]
    };
    let data = json!({ "teams": teams.iter().map(record).collect::<Vec<_>>() });
    context.print(&data, || table(["team", "members", "credit", "name"], teams.iter().map(row)))
}

impl Teams {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        match self {
            Self::List => list_teams(context).await,
            Self::Hide { team } => hide(context, Named::Team(team), true).await,
            Self::Unhide { team } => hide(context, Named::Team(team), false).await,
        }
    }
}
