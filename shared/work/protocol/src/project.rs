//! What can be read whatever the versions of the two sides, and so is JSON or plain text: the
//! project's description, refusals, and the link that volunteers join by.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Certificate, Error, Fingerprint, VERSION};

/// The release of a program: major, minor and patch number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[derive(derive_more::Display)]
#[serde(try_from = "String", into = "String")]
#[display("{_0}.{_1}.{_2}")]
pub struct Release(pub u32, pub u32, pub u32);

impl Release {
    /// The release of this program.
    pub fn current() -> Self {
        env!("CARGO_PKG_VERSION").parse().expect("Cargo checks the package's version")
    }
}

impl FromStr for Release {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let core = text.trim().split(['-', '+']).next().unwrap_or_default();
        let numbers: Vec<_> = core.splitn(4, '.').map(str::parse).collect();
        match numbers[..] {
            [Ok(major), Ok(minor), Ok(patch)] => Ok(Self(major, minor, patch)),
            _ => Err(Error::malformed("release", "expected three numbers, as in 1.2.0")),
        }
    }
}

impl TryFrom<String> for Release {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Release> for String {
    fn from(release: Release) -> Self {
        release.to_string()
    }
}

/// The JSON answer to `GET` [`ProjectInfo::ROUTE`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct ProjectInfo {
    /// The project's name.
    pub name: String,
    /// The [`VERSION`] that it speaks.
    pub protocol: u8,
    /// The oldest client that it gives work to.
    pub min_client: Release,
    /// Its root key and its present signing key.
    pub certificate: Certificate,
}

impl ProjectInfo {
    /// Its path below the project's URL. It stays the same in every version.
    pub const ROUTE: &str = "/rpc/project";
}

/// The link that a volunteer passes to `ramanujan-client attach`.
pub fn join_link(project_url: &str, project: Fingerprint) -> String {
    format!("{}/#key={project}", project_url.trim_end_matches('/'))
}

/// Whether a text is one web address, which a page may link to.
#[doc(hidden)]
pub fn is_web_address(text: &str) -> bool {
    let rest = text.strip_prefix("https://").or(text.strip_prefix("http://"));
    rest.is_some_and(|rest| {
        !rest.is_empty() && !rest.contains(|c: char| c.is_whitespace() || crate::is_unprintable(c))
    })
}

/// Why a request was refused.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RefusalCode {
    /// The request cannot be read.
    Malformed,
    /// A signature is wrong.
    BadSignature,
    /// The host is not registered. A client registers again and repeats the request.
    UnknownHost,
    /// The host is barred.
    Barred,
    /// The request is past a limit.
    TooLarge,
    /// The client has to be upgraded.
    ClientTooOld,
    /// Too many requests or registrations.
    RateLimited,
    /// The server cannot do it now: its disk is full, say, or its database is down.
    Unavailable,
    /// A reason that only a later release knows.
    #[serde(other)]
    Other,
}

impl RefusalCode {
    /// The HTTP status to send it with.
    pub fn status(self) -> u16 {
        match self {
            Self::Malformed | Self::Other => 400,
            Self::BadSignature | Self::UnknownHost => 401,
            Self::Barred => 403,
            Self::TooLarge => 413,
            Self::ClientTooOld => 426,
            Self::RateLimited => 429,
            Self::Unavailable => 503,
        }
    }
}

/// The JSON body of every answer whose status is not 200. A wait goes in `Retry-After`.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[error("{message}")]
pub struct Refusal {
    /// For the client.
    pub code: RefusalCode,
    /// For the volunteer.
    pub message: String,
}

impl Refusal {
    /// A refusal with this code and message.
    pub fn new(code: RefusalCode, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Version(version) if version < VERSION => RefusalCode::ClientTooOld,
            Error::Version(_) | Error::WrongKind(_) | Error::Malformed { .. } => {
                RefusalCode::Malformed
            }
            Error::Limit { .. } => RefusalCode::TooLarge,
            Error::Signature(_) | Error::OtherProject { .. } => RefusalCode::BadSignature,
        };
        Self::new(code, error.to_string())
    }
}
