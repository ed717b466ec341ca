//! `account` and `team`.

use clap::Subcommand;
use ramanujan_protocol::{AccountRequest, Message, limits, printable};
use serde_json::json;

use super::{Context, detach, note};
use crate::error::{Error, Result};
use crate::status::Status;

#[derive(Subcommand)]
pub(crate) enum AccountAction {
    /// Change the name that the project shows for you
    Rename {
        /// The new name
        name: String,
    },
    /// Print a link that signs you in to the project's site for an hour
    SignIn,
    /// Erase your name and credit from the project, and leave it; your finds stay
    Erase {
        /// Confirm it, since it cannot be undone
        #[arg(long)]
        yes: bool,
    },
}

#[derive(Subcommand)]
pub(crate) enum TeamAction {
    /// Found a team, and join it
    Create {
        /// Its name
        name: String,
    },
    /// Join a team, and leave any other
    Join {
        /// Its name, in any letter case
        name: String,
    },
    /// Leave your team, which keeps the credit that you earned for it
    Leave,
}

impl Context {
    pub(super) async fn account(&self, action: Option<AccountAction>) -> Result<()> {
        match action {
            None => self.ask(AccountRequest::Show).await,
            Some(AccountAction::Rename { name }) => self.ask(AccountRequest::Rename(name)).await,
            Some(AccountAction::SignIn) => {
                let url = self.account_api().await?.sign_in().await?;
                note("Open this within an hour. Whoever has it can rename or erase your account.");
                self.print(&json!({ "url": url }), &url)
            }
            Some(AccountAction::Erase { yes: true }) => self.erase().await,
            Some(AccountAction::Erase { .. }) => Err(Error::Invalid(
                "this erases your name and credit for good, and stops all your hosts: add --yes to go ahead".into(),
            )),
        }
    }

    pub(super) async fn team(&self, action: Option<TeamAction>) -> Result<()> {
        self.ask(match action {
            None => AccountRequest::Show,
            Some(TeamAction::Create { name }) => AccountRequest::CreateTeam(name),
            Some(TeamAction::Join { name }) => AccountRequest::JoinTeam(name),
            Some(TeamAction::Leave) => AccountRequest::LeaveTeam,
        })
        .await
    }

    async fn ask(&self, request: AccountRequest) -> Result<()> {
        request.check().map_err(|cause| Error::Invalid(cause.to_string()))?;
        let api = self.account_api().await?;
        let account = api.call(&request).await?;
        if let AccountRequest::Rename(_) = request {
            Status::require_account(&self.folder, api.clone()).await?;
        }
        let badges = Some(account.badges.join(", ")).filter(|badges| !badges.is_empty());
        let [name, team, badges] = [Some(&account.name), account.team.as_ref(), badges.as_ref()]
            .map(|text| text.map_or("none".into(), |text| printable(text, limits::TEXT_CHARS)));
        let page = format!("{}/volunteers/{}", api.attachment.url, account.volunteer);
        let text = format!("Name    {name}\nTeam    {team}\nBadges  {badges}\nPage    {page}");
        self.print(&json!(account), &text)
    }

    async fn erase(&self) -> Result<()> {
        let api = self.api()?;
        let _lock = detach::take_over(&self.folder)?;
        api.call(&AccountRequest::Erase).await?;
        self.folder.detach()?;
        self.folder.forget_key()?;
        let project = api.attachment.project;
        let text = format!("Your account at {project} is erased, and this host has left.");
        self.print(&json!({ "erased": true }), &text)
    }
}
