//! Signing a BOINC account in to the site.

use axum::response::Redirect;
use ramanujan_protocol::{AccountRequest, SessionKey};

use crate::accounts::{Credentials, Failure, PROJECT_DOWN};
use crate::adapter::Adapter;
use crate::call::Call;
use crate::md5_hex;

impl Adapter {
    async fn start_session(&self, account_key: &str) -> Result<SessionKey, Failure> {
        let volunteer = self.holder(account_key).await?.volunteer;
        let session = SessionKey(rand::random());
        self.act(volunteer, AccountRequest::SignIn(session.digest())).await.map(|()| session)
    }
}

fn to_the_account(session: Result<SessionKey, Failure>, more: &str) -> Redirect {
    Redirect::to(&match session {
        Ok(key) => format!("/account?key={key}{more}"),
        Err(Failure(PROJECT_DOWN, _)) => "/account?failed=busy".into(),
        Err(_) => "/account?failed=wrong".into(),
    })
}

/// The form on the site's account page.
pub(crate) async fn sign_in(call: Call) -> Redirect {
    let (email, password) = (call.get("email").trim().to_ascii_lowercase(), call.get("password"));
    let session = async {
        // Whoever has forgotten the password still has the key, in BOINC's folder.
        if email.is_empty() {
            return call.start_session(password).await;
        }
        let hash = md5_hex(format!("{password}{email}").as_bytes());
        let given = Credentials { email_addr: email, passwd_hash: hash, ..Default::default() };
        call.start_session(&call.look_up(call.peer, &given).await?).await
    };
    to_the_account(session.await, "")
}

/// The page that BOINC's Manager opens for a new account, so that its owner chooses a public name.
pub(crate) async fn finish(call: Call) -> Redirect {
    to_the_account(call.start_session(call.get("auth")).await, "&note=new")
}
