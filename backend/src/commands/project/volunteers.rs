//! `ramanujan volunteers` and `ramanujan teams`.

use anyhow::ensure;
use ramanujan_protocol::AccountRequest;
use ramanujan_scheduler::accounts::act;
use ramanujan_store::{Named, Team, TeamId, Time, VolunteerId};
use serde_json::json;

use crate::context::{Context, Ending};
use crate::output::table;

#[derive(Clone, Copy, clap::Subcommand)]
pub(crate) enum Volunteers {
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

impl Volunteers {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        match self {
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

async fn list(context: &Context) -> Ending {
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
            Self::List => list(context).await,
            Self::Hide { team } => hide(context, Named::Team(team), true).await,
            Self::Unhide { team } => hide(context, Named::Team(team), false).await,
        }
    }
}
