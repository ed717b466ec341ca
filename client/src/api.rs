//! A host's signed requests to its project.

use ramanujan_protocol::{
    self as protocol, AccountRequest, Error, HostStatus, Message, Register, Release, Request,
    SecretKey, SessionKey, VERSION,
};

use crate::folder::Attachment;
use crate::http::{Failure, Http, Kind, Reply};
use crate::settings::Settings;

/// A host's line to its project.
#[derive(Clone)]
pub(crate) struct Api {
    pub(crate) http: Http,
    pub(crate) attachment: Attachment,
    pub(crate) key: SecretKey,
}

impl Api {
    pub(crate) fn new(attachment: Attachment, key: SecretKey, settings: &Settings) -> Reply<Self> {
        Ok(Self { http: Http::new(&attachment.url, settings)?, attachment, key })
    }

    pub(crate) async fn register(&self) -> Reply<HostStatus> {
        self.post(&registration(self.attachment.name.clone())).await
    }

    /// The address that signs a browser in to the volunteer's account on the site.
    pub(crate) async fn sign_in(&self) -> Reply<String> {
        let key = SessionKey(rand::random());
        self.call(&AccountRequest::SignIn(key.digest())).await?;
        Ok(format!("{}/account?key={key}", self.attachment.url))
    }

    /// Makes a request. A project that has forgotten the host, as after a restore, is joined again.
    pub(crate) async fn call<R: Request>(&self, request: &R) -> Reply<R::Reply> {
        match self.post(request).await {
            Err(Failure { kind: Kind::UnknownHost, .. }) => {}
            reply => return reply,
        }
        self.register().await?;
        self.post(request).await
    }

    async fn post<R: Request>(&self, request: &R) -> Reply<R::Reply> {
        let body = protocol::sign_request(request, &self.key, self.attachment.key);
        let body = self.http.post(R::ROUTE, body, R::Reply::MAX_BYTES, self.attachment.key).await?;
        protocol::decode(&body).map_err(|why| match why {
            Error::Version(theirs) if theirs > VERSION => self.http.too_old(&why.to_string()),
            Error::WrongKind(_) => self.http.not_a_project(),
            _ => Failure::new(Kind::Refused, format!("the project's reply cannot be read: {why}")),
        })
    }
}

pub(crate) fn registration(name: Option<String>) -> Register {
    let platform = format!("{}-{}", std::env::consts::OS, std::env::consts::ARCH);
    Register { name, platform, client: Release::current() }
}
