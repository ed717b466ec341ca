//! BOINC's web calls for teams and for an account's details, and signing in to the site.

use std::sync::Arc;

use axum::extract::State;
use axum::response::Redirect;
use axum::{Extension, Form};
use ramanujan_protocol::{AccountRequest, SessionKey};
use ramanujan_scheduler::{Peer, accounts};
use ramanujan_store::boinc::Account;
use ramanujan_store::{Team, TeamId, Time, VolunteerId};
use serde::Deserialize;

use crate::accounts::{Credentials, Failure, NO_SUCH_ACCOUNT, PROJECT_DOWN, reply};
use crate::adapter::{Adapter, XmlReply};
use crate::password::key_digest;
use crate::xml::Xml;
use crate::{md5_hex, statistics};

/// As on a BOINC server.
const TEAMS_LISTED: u32 = 100;
/// BOINC's number for an error that has none of its own.
const REFUSED: i32 = -1;

/// The parameters of all these calls, from the query or from a posted form.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct Call {
    account_key: String,
    name: String,
    teamid: String,
    team_id: String,
    team_ids: String,
    team_name: String,
}

fn no_team() -> Failure {
    Failure(NO_SUCH_ACCOUNT, "There is no such team".into())
}

impl Adapter {
    async fn holder(&self, key: &str) -> Result<Account, Failure> {
        let account =
            self.store().read().await?.boinc_account_by_key(&key_digest(key.trim())).await?;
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
        Ok(self.store().read().await?.teams_among(&ids).await?)
    }

    async fn set_info(&self, call: &Call) -> Result<(), Failure> {
        let volunteer = self.holder(&call.account_key).await?.volunteer;
        let team = match call.teamid.trim() {
            "" => None,
            "0" => Some(None),
            number => Some(Some(self.teams(number).await?.pop().ok_or_else(no_team)?.id)),
        };
        if !call.name.is_empty() {
            self.act(volunteer, AccountRequest::Rename(call.name.clone())).await?;
        }
        if let Some(team) = team {
            let mut tx = self.store().write().await?;
            tx.set_team(volunteer, team).await?;
            tx.commit().await?;
        }
        Ok(())
    }

    async fn start_session(&self, peer: Peer, form: &SignIn) -> Result<SessionKey, Failure> {
        let key = match form.email.trim().to_ascii_lowercase() {
            // Whoever has forgotten the password still has the key, in BOINC's folder.
            email if email.is_empty() => form.password.clone(),
            email => {
                let hash = md5_hex(format!("{}{email}", form.password).as_bytes());
                self.look_up(peer, &Credentials::new(email, hash)).await?
            }
        };
        let volunteer = self.holder(&key).await?.volunteer;
        let session = SessionKey(rand::random());
        self.act(volunteer, AccountRequest::SignIn(session.digest())).await.map(|()| session)
    }
}

pub(crate) async fn look_up(
    State(adapter): State<Arc<Adapter>>,
    Form(call): Form<Call>,
) -> XmlReply {
    let now = Time::now();
    if !call.team_id.is_empty() {
        let team = adapter
            .teams(&call.team_id)
            .await
            .and_then(|mut teams| teams.pop().ok_or_else(no_team));
        return reply(
            "team",
            team.map(|team| move |xml: &mut Xml| statistics::team(xml, &team, now)),
        );
    }
    let teams = async {
        match call.team_ids.is_empty() {
            true => {
                Ok(adapter.store().read().await?.teams_like(&call.team_name, TEAMS_LISTED).await?)
            }
            false => adapter.teams(&call.team_ids).await,
        }
    };
    reply(
        "teams",
        teams.await.map(|teams| move |xml: &mut Xml| statistics::teams(xml, &teams, now)),
    )
}

pub(crate) async fn create(
    State(adapter): State<Arc<Adapter>>,
    Form(call): Form<Call>,
) -> XmlReply {
    let created = async {
        let volunteer = adapter.holder(&call.account_key).await?.volunteer;
        adapter.act(volunteer, AccountRequest::CreateTeam(call.name.clone())).await?;
        let team = adapter.store().read().await?.team_of(volunteer).await?.ok_or_else(no_team)?;
        Ok(move |xml: &mut Xml| _ = xml.flag("success").put("team_id", team.id))
    };
    reply("create_team_reply", created.await)
}

pub(crate) async fn set_info(
    State(adapter): State<Arc<Adapter>>,
    Form(call): Form<Call>,
) -> XmlReply {
    reply(
        "am_set_info_reply",
        adapter.set_info(&call).await.map(|()| |xml: &mut Xml| _ = xml.flag("success")),
    )
}

pub(crate) async fn get_info(
    State(adapter): State<Arc<Adapter>>,
    Form(call): Form<Call>,
) -> XmlReply {
    let described = async {
        let account = adapter.holder(&call.account_key).await?;
        let team = adapter.store().read().await?.team_of(account.volunteer).await?;
        Ok(move |xml: &mut Xml| {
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
    };
    reply("am_get_info_reply", described.await)
}

/// The form on the site's account page.
#[derive(Default, Deserialize)]
#[serde(default)]
pub(crate) struct SignIn {
    email: String,
    password: String,
}

pub(crate) async fn sign_in(
    State(adapter): State<Arc<Adapter>>,
    Extension(peer): Extension<Peer>,
    Form(form): Form<SignIn>,
) -> Redirect {
    Redirect::to(&match adapter.start_session(peer, &form).await {
        Ok(key) => format!("/account?key={key}"),
        Err(Failure(PROJECT_DOWN, _)) => "/account?failed=busy".into(),
        Err(_) => "/account?failed=wrong".into(),
    })
}
