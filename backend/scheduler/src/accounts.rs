//! What volunteers may do with their accounts, whether from a client, the site or BOINC.

use std::time::Duration;

use md5::{Digest, Md5};
use ramanujan_protocol::{AccountRequest, AccountStatus, Message, RefusalCode};
use ramanujan_store::boinc::{Erased, Erasure};
use ramanujan_store::{ERASED_NAME, Store, Time, VolunteerId, Writer, names};

use crate::{Error, Result};

/// How long a volunteer stays signed in to the site.
pub const SESSION: Duration = Duration::from_secs(3600);
/// How long statistics sites are told of an erasure.
pub(crate) const ERASURES_KEPT: Duration = Duration::from_secs(60 * 86_400);

/// What statistics sites know an account or a host by: its id across projects, hashed with its
/// owner's address as BOINC does. It does not give the address away.
pub fn public_cpid(id: &str, email: &str) -> String {
    if id.is_empty() { String::new() } else { md5_hex(format!("{id}{email}").as_bytes()) }
}

/// BOINC's checksum.
#[doc(hidden)]
pub fn md5_hex(bytes: &[u8]) -> String {
    hex::encode(Md5::digest(bytes))
}

fn refused(message: impl Into<String>) -> Error {
    Error::refused(RefusalCode::Other, message)
}

/// A volunteer's or a team's name as the project keeps it, unless nobody may have it.
#[doc(hidden)]
pub fn public_name(name: &str) -> Result<String> {
    match names::key(name) {
        key if key.is_empty() => Err(refused("the name is blank")),
        key if key == names::key(ERASED_NAME) => {
            Err(refused(format!("“{ERASED_NAME}” stands for erased accounts: choose another name")))
        }
        _ => Ok(names::shown(name)),
    }
}

async fn erase(tx: &mut Writer, volunteer: VolunteerId, now: Time) -> Result<()> {
    if let Some(account) = tx.boinc_account(volunteer).await? {
        let erasure = |kind, number, id: &str| Erasure {
            kind,
            number,
            cpid: public_cpid(id, &account.login.email),
        };
        let mut erasures =
            vec![erasure(Erased::User, volunteer.0, &account.login.cross_project_id)];
        for (host, id) in tx.boinc_cpids_of(volunteer).await? {
            erasures.push(erasure(Erased::Host, host.0, &id));
        }
        tx.add_boinc_erasures(&erasures, now).await?;
    }
    Ok(tx.erase_volunteer(volunteer, now).await?)
}

async fn apply(
    tx: &mut Writer,
    volunteer: VolunteerId,
    request: &AccountRequest,
    now: Time,
) -> Result<()> {
    let state = tx.account_state(volunteer).await?;
    let state = state.ok_or_else(|| refused(format!("there is no volunteer {volunteer}")))?;
    match request {
        AccountRequest::Erase => erase(tx, volunteer, now).await?,
        _ if state.is_erased => return Err(refused("this account is erased")),
        AccountRequest::Rename(_) | AccountRequest::CreateTeam(_) if state.is_hidden => {
            return Err(refused(
                "the project's admin has hidden this account's name, so it can choose no other",
            ));
        }
        AccountRequest::Rename(name) => tx.rename_volunteer(volunteer, &public_name(name)?).await?,
        AccountRequest::CreateTeam(name) => {
            // Anyone can make such an account with one request, and spammers do.
            if tx.boinc_account(volunteer).await?.is_some_and(|own| own.credit.total <= 0.0) {
                return Err(refused("an account needs some credit before it can start a team"));
            }
            let taken =
                |name| format!("there is a team “{name}” already: join it, or choose another name");
            let team = match tx.team_called(name).await? {
                None => tx.add_team(&public_name(name)?, volunteer, now).await?,
                // A request may be repeated.
                Some(team) if team.founder == Some(volunteer) => team.id,
                Some(_) => return Err(refused(taken(name.trim()))),
            };
            tx.set_team(volunteer, Some(team)).await?;
        }
        AccountRequest::JoinTeam(name) => {
            let team = tx.team_called(name).await?;
            let team =
                team.ok_or_else(|| refused(format!("there is no team “{}”", name.trim())))?;
            tx.set_team(volunteer, Some(team.id)).await?;
        }
        AccountRequest::LeaveTeam => tx.set_team(volunteer, None).await?,
        AccountRequest::SignIn(digest) => {
            tx.start_session(&digest.0, volunteer, now + SESSION, now).await?
        }
        _ => {}
    }
    Ok(())
}

/// Does what a volunteer asks, once the caller has made sure who that is.
pub async fn act(
    store: &Store,
    volunteer: VolunteerId,
    request: &AccountRequest,
    now: Time,
) -> Result<()> {
    request.check()?;
    if *request != AccountRequest::Show {
        let mut tx = store.write().await?;
        apply(&mut tx, volunteer, request, now).await?;
        tx.commit().await?;
    }
    Ok(())
}

/// How an account stands.
pub async fn status(store: &Store, volunteer: VolunteerId) -> Result<AccountStatus> {
    let (mut reader, mut status) = (store.read().await?, AccountStatus::default());
    let found = reader.discoveries(&[volunteer]).await?.remove(&volunteer).unwrap_or_default();
    status.team = reader.team_of(volunteer).await?.map(|team| team.name);
    if let Some(own) = reader.volunteer(volunteer).await? {
        let records = reader.records_held(&[volunteer]).await?.into_values().sum();
        let badges = ramanujan_credit::badges_with_records(own.credit.total, found, records);
        status.badges = badges.iter().map(|badge| badge.title.to_owned()).collect();
        (status.volunteer, status.name) = (volunteer.0 as u64, own.name);
    }
    Ok(status)
}
