//! What a client calls before it attaches: the project's description, and its accounts.

use std::sync::Arc;

use axum::extract::State;
use axum::http::HeaderMap;
use ramanujan_protocol::{limits, printable};
use ramanujan_scheduler::Peer;
use ramanujan_scheduler::accounts::public_name;
use ramanujan_store::Time;
use ramanujan_store::boinc::{Account, Login};

use crate::adapter::{Adapter, XmlReply};
use crate::call::Call;
use crate::password::{derive_key, key_digest, new_derivation};
use crate::xml::Xml;
use crate::{Error, random_hex};

/// Only the client can enforce it, since the password itself is never sent.
const PASSWORD_CHARS: u32 = 8;
const EMAIL_BYTES: usize = 254;

/// BOINC's number for an error, and its text.
pub(crate) struct Failure(pub(crate) i32, pub(crate) String);

pub(crate) const PROJECT_DOWN: i32 = -183;
pub(crate) const NO_SUCH_ACCOUNT: i32 = -136;
const ACCOUNT_EXISTS: i32 = -137;
const BAD_NAME: i32 = -188;
const BAD_EMAIL: i32 = -205;
const BAD_PASSWORD: i32 = -206;

impl<E: Into<Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self(PROJECT_DOWN, error.into().for_volunteer())
    }
}

/// A document that `fill` writes of the outcome, or else BOINC's error.
pub(crate) fn reply<T>(root: &str, outcome: Result<T, Failure>, fill: fn(&mut Xml, T)) -> XmlReply {
    XmlReply(match outcome {
        Ok(found) => Xml::document(root, |xml| fill(xml, found)),
        Err(Failure(number, text)) => {
            Xml::document("error", |xml| _ = xml.put("error_num", number).put("error_msg", text))
        }
    })
}

fn key_reply(key: Result<String, Failure>) -> XmlReply {
    reply("account_out", key, |xml, key| _ = xml.put("authenticator", key))
}

#[derive(Default)]
pub(crate) struct Credentials {
    pub(crate) email_addr: String,
    pub(crate) passwd_hash: String,
    pub(crate) user_name: String,
    pub(crate) team_name: String,
}

impl Credentials {
    fn of(call: &Call) -> Self {
        let [email_addr, passwd_hash, user_name, team_name] =
            ["email_addr", "passwd_hash", "user_name", "team_name"]
                .map(|name| call.get(name).into());
        Self { email_addr, passwd_hash, user_name, team_name }
    }

    fn email(&self) -> Result<String, Failure> {
        // Clients hash the address with only its ASCII letters in lower case.
        let email = self.email_addr.trim().to_ascii_lowercase();
        let parts = email.split_once('@').is_some_and(|(a, b)| !a.is_empty() && !b.is_empty());
        let plain = !email.chars().any(|c| c.is_whitespace() || c.is_control());
        if parts && plain && email.len() <= EMAIL_BYTES {
            return Ok(email);
        }
        Err(Failure(BAD_EMAIL, "That is not an e-mail address".into()))
    }

    fn name(&self) -> Result<String, Failure> {
        match self.user_name.trim() {
            "" => Ok("Anonymous".into()),
            name if name == printable(name, limits::NAME_CHARS) => {
                public_name(name).map_err(|refusal| Failure(BAD_NAME, refusal.to_string()))
            }
            _ => {
                let limit = limits::NAME_CHARS;
                Err(Failure(BAD_NAME, format!("A name has at most {limit} printable characters")))
            }
        }
    }
}

impl Adapter {
    async fn require_enabled(&self) -> Result<(), Failure> {
        if self.reader().await?.serves_boinc().await? {
            return Ok(());
        }
        Err(Error::NotEnabled.into())
    }

    async fn account(&self, peer: Peer, email: &str) -> Result<Option<Account>, Failure> {
        self.require_enabled().await?;
        if self.sign_ins.admit(peer.0).is_err() {
            return Err(Failure(PROJECT_DOWN, "Too many attempts: wait a minute".into()));
        }
        Ok(self.reader().await?.boinc_account_by_email(email).await?)
    }

    async fn key(&self, derivation: &str, credentials: &Credentials) -> Result<String, Failure> {
        let password = credentials.passwd_hash.to_ascii_lowercase();
        if password.len() != 32 || hex::decode(&password).is_err() {
            return Err(Failure(BAD_PASSWORD, "The password's hash is not an MD5".into()));
        }
        let (turn, derivation) =
            (self.hashing.clone().acquire_owned().await, derivation.to_owned());
        let key = tokio::task::spawn_blocking(move || (derive_key(&derivation, &password), turn).0);
        let unreadable = || Failure(PROJECT_DOWN, "This server cannot check the password".into());
        key.await.ok().flatten().ok_or_else(unreadable)
    }

    async fn sign_in(
        &self,
        account: &Account,
        credentials: &Credentials,
    ) -> Result<Option<String>, Failure> {
        let key = self.key(&account.login.derivation, credentials).await?;
        Ok((key_digest(&key) == account.login.key_digest).then_some(key))
    }

    pub(crate) async fn look_up(
        &self,
        peer: Peer,
        credentials: &Credentials,
    ) -> Result<String, Failure> {
        let Some(account) = self.account(peer, &credentials.email()?).await? else {
            return Err(Failure(NO_SUCH_ACCOUNT, "No account has this e-mail address".into()));
        };
        let key = self.sign_in(&account, credentials).await?;
        key.ok_or_else(|| Failure(BAD_PASSWORD, "The password is wrong".into()))
    }

    /// As on any BOINC project, creating an account again with the same password signs in.
    async fn create(&self, peer: Peer, credentials: &Credentials) -> Result<String, Failure> {
        let (email, name) = (credentials.email()?, credentials.name()?);
        let exists = || Failure(ACCOUNT_EXISTS, "This e-mail address has an account".into());
        if let Some(account) = self.account(peer, &email).await? {
            return self.sign_in(&account, credentials).await?.ok_or_else(exists);
        }
        self.scheduler.admit_registration(peer.0)?;
        let derivation = new_derivation();
        let key = self.key(&derivation, credentials).await?;
        let (key_digest, cross_project_id) = (key_digest(&key), random_hex::<16>());
        let login = Login { email, derivation, key_digest, cross_project_id };
        let mut tx = self.store().write().await?;
        let added = tx.add_boinc_account(&name, &login, Time::now()).await?;
        // As on a BOINC server, a team that does not exist is passed over.
        let account = tx.boinc_account_by_email(&login.email).await?;
        let team = tx.team_called(&credentials.team_name).await?;
        if let Some((account, team)) = account.zip(team).filter(|_| added) {
            tx.set_team(account.volunteer, Some(team.id)).await?;
        }
        tx.commit().await?;
        added.then_some(key).ok_or_else(exists)
    }

    async fn platforms(&self) -> Result<Vec<String>, Failure> {
        self.require_enabled().await?;
        let apps = self.reader().await?.boinc_apps().await?;
        Ok(apps.into_iter().map(|app| app.platform).collect())
    }
}

pub(crate) async fn project_config(
    State(adapter): State<Arc<Adapter>>,
    headers: HeaderMap,
) -> XmlReply {
    let (name, url) = (adapter.scheduler.info().name, adapter.url(&headers));
    let found = adapter.platforms().await.map(|platforms| (name, url, platforms));
    reply("project_config", found, |xml, (name, url, platforms)| {
        xml.put("name", name).put("master_url", url).put("min_passwd_length", PASSWORD_CHARS);
        xml.group("platforms", |xml| {
            for name in platforms {
                xml.group("platform", |xml| _ = xml.put("platform_name", name));
            }
        });
    })
}

pub(crate) async fn create(call: Call) -> XmlReply {
    key_reply(call.create(call.peer, &Credentials::of(&call)).await)
}

pub(crate) async fn look_up(call: Call) -> XmlReply {
    key_reply(call.look_up(call.peer, &Credentials::of(&call)).await)
}
