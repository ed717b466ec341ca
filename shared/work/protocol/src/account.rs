//! A host's requests about its volunteer's account.

use serde::{Deserialize, Serialize};

use crate::bytes::{fixed_bytes, sha256};

fixed_bytes!(
    /// The secret that signs a browser in to the site.
    SessionKey, 32, "sign-in key"
);
fixed_bytes!(
    /// The SHA-256 of a [`SessionKey`]. A request carries only this, so overhearing or repeating
    /// one signs nobody in.
    SessionDigest, 32, "hash of a sign-in key"
);

impl SessionKey {
    /// What the project stores of it.
    pub fn digest(&self) -> SessionDigest {
        SessionDigest(sha256(&self.0))
    }
}

/// What a volunteer asks of their account.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "action", content = "with", rename_all = "kebab-case")]
#[non_exhaustive]
pub enum AccountRequest {
    /// Changes nothing.
    Show,
    /// Takes this public name.
    Rename(String),
    /// Founds a team of this name, and joins it.
    CreateTeam(String),
    /// Joins the team of this name, in any letter case.
    JoinTeam(String),
    /// Leaves the team, if there is one.
    LeaveTeam,
    /// Lets the holder of a key manage the account on the site, for an hour.
    SignIn(SessionDigest),
    /// Removes all personal data. The volunteer's relations stay, and its hosts get no more work.
    Erase,
}

/// The answer to an [`AccountRequest`].
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AccountStatus {
    /// The number of the volunteer's page.
    pub volunteer: u64,
    /// The name that the project shows.
    pub name: String,
    /// The name of the volunteer's team.
    pub team: Option<String>,
    /// The titles of the volunteer's badges, the highest first.
    pub badges: Vec<String>,
}
