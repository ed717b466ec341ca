//! BOINC's web calls for teams and for an account's details.

use axum::response::{IntoResponse, Redirect, Response};
use ramanujan_protocol::AccountRequest;
use ramanujan_scheduler::accounts;
use ramanujan_store::boinc::Account;
use ramanujan_store::{Team, TeamId, Time, VolunteerId};

use crate::accounts::{Failure, NO_SUCH_ACCOUNT, reply};
use crate::adapter::{Adapter, XmlReply};
use crate::call::Call;
use crate::password::key_digest;
use crate::statistics;

/// As on a BOINC server.
const TEAMS_LISTED: u32 = 100;
/// BOINC's number for an error that has none of its own.
const REFUSED: i32 = -1;

/// All that `am_set_info.php` can do here.
const SETTABLE: [&str; 3] = ["account_key", "name", "teamid"];

fn no_team() -> Failure {
    Failure(NO_SUCH_ACCOUNT, "There is no such team".into())
}

impl Adapter {
    pub(crate) async fn holder(&self, key: &str) -> Result<Account, Failure> {
        let account = self.reader().await?.boinc_account_by_key(&key_digest(key.trim())).await?;
        account.ok_or_else(|| Failure(NO_SUCH_ACCOUNT, "The account key is wrong".into()))
    }

    pub(crate) async fn act(
        &self,
        volunteer: VolunteerId,
        request: AccountRequest,
    ) -> Result<(), Failure> {
        match accounts::act(self.store(), volunteer, &request, Time::now()).await {
            Err(refusal @ ramanujan_scheduler::Error::Refused(_)) => {
                Err(Failure(REFUSED, refusal.to_string()))
            }
            outcome => Ok(outcome?),
        }
    }

    async fn teams(&self, numbers: &str) -> Result<Vec<Team>, Failure> {
        let ids = numbers.split(',').filter_map(|number| number.trim().parse::<TeamId>().ok());
        let ids: Vec<_> = ids.take(TEAMS_LISTED as usize).collect();
        Ok(self.reader().await?.teams_among(&ids).await?)
    }

    async fn public_teams(&self, numbers: &str) -> Result<Vec<Team>, Failure> {
        Ok(self.teams(numbers).await?.into_iter().filter(Team::is_public).collect())
    }

    async fn set_info(&self, call: &Call) -> Result<(), Failure> {
        let volunteer = self.holder(call.get("account_key")).await?.volunteer;
        if let Some(name) = call.names().find(|name| !SETTABLE.contains(name)) {
            let name = ramanujan_protocol::printable(name, 40);
            let why = format!(
                "This project can set only name and teamid, not {name}. Nothing was changed"
            );
            return Err(Failure(REFUSED, why));
        }
        let team = match call.get("teamid").trim() {
            "" => None,
            "0" => Some(None),
            number => Some(Some(self.teams(number).await?.pop().ok_or_else(no_team)?.id)),
        };
        if !call.get("name").is_empty() {
            self.act(volunteer, AccountRequest::Rename(call.get("name").into())).await?;
        }
        if let Some(team) = team {
            let mut tx = self.store().write().await?;
            tx.set_team(volunteer, team).await?;
            tx.commit().await?;
        }
        Ok(())
    }
}

pub(crate) async fn look_up(call: Call) -> XmlReply {
    if !call.get("team_id").is_empty() {
        let teams = call.public_teams(call.get("team_id")).await;
        let team = teams.and_then(|mut teams| teams.pop().ok_or_else(no_team));
        return reply("team", team, |xml, team| statistics::team(xml, &team, Time::now()));
    }
    let teams = async {
        match call.get("team_ids") {
            "" => Ok(call.reader().await?.teams_like(call.get("team_name"), TEAMS_LISTED).await?),
            numbers => call.public_teams(numbers).await,
        }
    };
    reply("teams", teams.await, |xml, teams| statistics::teams(xml, &teams, Time::now()))
}

pub(crate) async fn create(call: Call) -> XmlReply {
    let team = async {
        let volunteer = call.holder(call.get("account_key")).await?.volunteer;
        call.act(volunteer, AccountRequest::CreateTeam(call.get("name").into())).await?;
        call.reader().await?.team_of(volunteer).await?.ok_or_else(no_team)
    };
    reply("create_team_reply", team.await, |xml, it| _ = xml.flag("success").put("team_id", it.id))
}

pub(crate) async fn set_info(call: Call) -> XmlReply {
    reply("am_set_info_reply", call.set_info(&call).await, |xml, ()| _ = xml.flag("success"))
}

pub(crate) async fn get_info(call: Call) -> XmlReply {
    let described = async {
        let account = call.holder(call.get("account_key")).await?;
        let team = call.reader().await?.team_of(account.volunteer).await?;
        Ok((account, team))
    };
    reply("am_get_info_reply", described.await, |xml, (account, team)| {
        // This call alone gives the name as a form would.
        let name: String = form_urlencoded::byte_serialize(account.name.as_bytes()).collect();
        xml.flag("success").put("id", account.volunteer).put("name", name);
        xml.put("cpid", statistics::cpid(&account))
            .put("create_time", account.created_at.unix_seconds());
        xml.put("teamid", team.as_ref().map_or(0, |team| team.id.0));
        if team.is_some_and(|team| team.founder == Some(account.volunteer)) {
            xml.flag("teamfounder");
        }
    })
}

/// An account's credit, by its key or its number. Without `format=xml`, that is a page of the site.
pub(crate) async fn show_user(call: Call) -> Response {
    let number = call.get("userid").parse::<VolunteerId>().ok();
    if let Some(number) = number.filter(|_| call.get("format") != "xml") {
        return Redirect::to(&format!("/volunteers/{number}")).into_response();
    }
    let described = async {
        let account = match number {
            // A new account has the name that its owner's system gave, so only credit makes it public.
            Some(number) => {
                let account = call.reader().await?.boinc_account(number).await?;
                account.filter(|account| account.credit.total > 0.0)
            }
            None => Some(call.holder(call.get("auth")).await?),
        };
        let account =
            account.ok_or_else(|| Failure(NO_SUCH_ACCOUNT, "There is no such account".into()))?;
        let team = call.reader().await?.team_of(account.volunteer).await?;
        let team = team.filter(Team::is_public).map(|team| team.id);
        Ok((account, team, Time::now()))
    };
    reply("user", described.await, |xml, (it, team, now)| {
        statistics::user(xml, &it, team.as_ref(), now)
    })
    .into_response()
}

/// The answer to a call for something that this project does not have.
pub(crate) fn refusal(why: &str) -> XmlReply {
    reply("", Err(Failure(REFUSED, why.into())), |_, ()| ())
}
