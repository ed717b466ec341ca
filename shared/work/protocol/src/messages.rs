//! The requests of a host and their replies.
//!
//! Each request is a `POST` of [`sign_request`](crate::sign_request) to its route, and each can be
//! repeated without harm. Times are durations, so the two clocks need not agree.

use serde::{Deserialize, Serialize};

use crate::error::{at_most, require};
use crate::{
    AccountRequest, AccountStatus, Error, Invitation, Ledger, Message, Release, Unit, UnitDigest,
    UnitId, UnitResult, limits,
};

/// A message from a host.
pub trait Request: Message {
    /// Its path below the project's URL.
    const ROUTE: &'static str;
    /// The body of an answer with status 200, written by [`encode`](crate::encode).
    type Reply: Message;
}

/// Makes a host known to the project, or updates what it knows.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Register {
    /// The name to show in public. With none, a new host is anonymous and a known one unchanged.
    pub name: Option<String>,
    /// The operating system and the processor's family, as in `linux-x86_64`.
    pub platform: String,
    /// The client's release.
    pub client: Release,
}

/// Asks for units.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WorkRequest {
    /// The client's release.
    pub client: Release,
    /// Every unit that the host has, finished or not. A unit leased to it that is missing here
    /// was lost, and is sent again.
    pub held: Vec<UnitId>,
    /// The cores that it computes on.
    pub cores: u32,
    /// Seconds of the cost model's one core that the whole host gets through in a second.
    pub speed: f64,
    /// How many more seconds of its time the host wants to fill.
    pub seconds: u32,
    /// The most units to send. With 0, the host only asks which of its units are still wanted.
    pub max_units: u32,
}

/// A [`WorkRequest`] that says which kinds of work the host can run. It is the same message with
/// one more field, so either side may be of the first release.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WorkOfKinds {
    /// How much it wants.
    #[serde(flatten)]
    pub request: WorkRequest,
    /// The names of the kinds.
    #[serde(default = "first_kinds")]
    pub kinds: Vec<String>,
}

fn first_kinds() -> Vec<String> {
    vec![Unit::WORK.into()]
}

/// A host that names no kind gets PSLQ.
impl From<WorkRequest> for WorkOfKinds {
    fn from(request: WorkRequest) -> Self {
        Self { request, kinds: first_kinds() }
    }
}

/// A [`WorkOfKinds`] from a host that runs its most urgent units first. It is the same message with
/// one more field.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct RankedRequest {
    /// What it wants for its queue.
    #[serde(flatten)]
    pub work: WorkOfKinds,
    /// How many units it takes even with a full queue, if they outrank one that it holds.
    #[serde(default)]
    pub urgent_units: u32,
}

/// A [`WorkReply`] with two more fields. Those of a server that lacks them are empty.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct RankedReply {
    /// The units.
    #[serde(flatten)]
    pub work: WorkReply,
    /// The priority of each unit that is leased to the host, the new ones included.
    #[serde(default)]
    pub priorities: Vec<(UnitId, i32)>,
    /// How soon a host with a full queue should ask whether there is more urgent work.
    #[serde(default)]
    pub poll_seconds: Option<u32>,
}

/// A unit, leased to the host.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Assignment {
    /// What [`UnitSigner::sign`](crate::UnitSigner::sign) wrote.
    #[serde(with = "serde_bytes")]
    pub unit: Vec<u8>,
    /// How long until the unit may go to another host.
    pub lease_seconds: u32,
}

/// Why a host got less work than it asked for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Shortage {
    /// The project has nothing more for this host. `run --until-idle` ends on this alone.
    NoWork,
    /// There is work, but the host has to wait until more of its results are validated.
    Quota,
    /// There is work, but it is not ready yet.
    Preparing,
    /// A reason that only a later release knows.
    #[serde(other)]
    Other,
}

/// The answer to a [`WorkRequest`].
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct WorkReply {
    /// New units, and lost ones.
    pub units: Vec<Assignment>,
    /// Held units that are no longer wanted. A finished one is reported all the same.
    pub cancel: Vec<UnitId>,
    /// Set if there was no more to give.
    pub shortage: Option<Shortage>,
    /// After a shortage, the least wait before asking again. A host that has since reported a
    /// result may ask sooner.
    pub retry_seconds: u32,
}

/// What became of a reported result. In every case the host may now forget it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Disposition {
    /// It is durably stored, and will be validated.
    Stored,
    /// This host had reported it before.
    Duplicate,
    /// The unit was finished by another host or cancelled, or was never issued to this one.
    #[serde(other)]
    NotNeeded,
}

/// The answer to a [`UnitResult`]. Nothing else lets a host drop a result.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Acknowledgement {
    /// The [`UnitResult::digest`] of the result that is meant.
    pub digest: UnitDigest,
    /// What became of it.
    pub disposition: Disposition,
}

/// Gives up units, so that others get them at once. This is no fault.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct HandBack {
    /// The units.
    pub units: Vec<UnitId>,
    /// Set if the host cannot run them, to say why. They should not be sent to it again.
    pub problem: Option<String>,
}

/// The answer to a [`HandBack`].
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct HandedBack {
    /// How many leases ended.
    pub released: u32,
}

/// Asks for the host's standing.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StatusRequest {}

/// Adds the host to the volunteer whose other host made the invitation.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Link {
    /// What `ramanujan-client link` printed on the other host.
    pub invitation: Invitation,
}

/// Credit, in BOINC's cobblestones.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Credit {
    /// All that was ever granted.
    pub total: f64,
    /// The recent average, a day.
    pub recent: f64,
}

impl Credit {
    /// An amount for people: `12,345`, `67.8`, or for a first small unit `0.0012`.
    pub fn figure(amount: f64) -> String {
        if !(amount > 0.0 && amount < 100.0) {
            let digits = (amount as u64).to_string();
            let groups = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
            return groups.collect::<Vec<_>>().join(",");
        }
        format!("{amount:.*}", (1.0 - amount.log10().floor()).clamp(1.0, 9.0) as usize)
    }

    /// How long the cost model's core works for an amount: it earns 1,000 a day.
    pub fn core_time(amount: f64) -> std::time::Duration {
        std::time::Duration::try_from_secs_f64(amount * 86.4).unwrap_or_default()
    }
}

/// A confirmed relation that a host was the first to find.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Find {
    /// Its permanent id, as in `/relations/{id}`.
    pub id: String,
    /// Its equation.
    pub equation: String,
}

/// A host's standing: the answer to [`Register`], [`StatusRequest`] and [`Link`].
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct HostStatus {
    /// The number that the project shows the host under.
    pub host: u64,
    /// The name that the project shows.
    pub name: String,
    /// Whether it is barred.
    pub barred: bool,
    /// Its own credit.
    pub credit: Credit,
    /// The credit of all its volunteer's hosts.
    pub volunteer_credit: Credit,
    /// How many hosts its volunteer has, this one included.
    pub volunteer_hosts: u32,
    /// Its results that were accepted.
    pub valid_results: u64,
    /// Its results that were rejected.
    pub invalid_results: u64,
    /// Its results that wait for the validator.
    pub pending_results: u64,
    /// How many confirmed relations it was the first to find.
    pub find_count: u64,
    /// The latest of those, newest first: at most [`limits::FINDS`].
    pub finds: Vec<Find>,
}

/// A [`StatusRequest`] whose answer is read as a [`Standing`].
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StandingRequest {}

/// A [`HostStatus`] with more fields, which a server may lack.
#[doc(hidden)]
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize, derive_more::Deref)]
pub struct Standing {
    /// All that every server says.
    #[deref]
    #[serde(flatten)]
    pub status: HostStatus,
    /// The best that the volunteer's hosts have found in a survey.
    #[serde(default)]
    pub best_direction: Option<BestDirection>,
    /// The latest news, the newest first.
    #[serde(default)]
    pub news: Vec<Headline>,
    /// The release that the project's admins recommend.
    #[serde(default)]
    pub recommended: Option<Recommendation>,
}

/// An item of the project's news.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Headline {
    /// Its number, as in `/news/{id}`.
    pub id: u64,
    /// Plain text.
    pub title: String,
    /// The day, as in `2027-01-31`.
    pub day: String,
}

/// A release that volunteers should upgrade to. An older client still gets work.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Recommendation {
    /// The release.
    pub release: Release,
    /// Where to get it, unless that is `/join`.
    pub link: Option<String>,
}

impl From<HostStatus> for Standing {
    fn from(status: HostStatus) -> Self {
        Self { status, ..Self::default() }
    }
}

/// A direction that was the best of its survey for a constant when it was found.
#[doc(hidden)]
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BestDirection {
    /// The constant, if it has a name.
    pub constant: Option<String>,
    /// It is computed, and proves nothing.
    pub delta: f64,
    /// The field.
    pub field: String,
    /// The direction, with commas.
    pub direction: String,
    /// The number of the survey, as in `/fields/{survey}`.
    pub survey: u64,
    /// Whether it is still the project's best for its constant.
    pub is_record: bool,
}

impl HostStatus {
    /// Whether its volunteer's account is erased. Such a host is barred, under a name that nobody may take.
    #[doc(hidden)]
    pub fn is_erased(&self) -> bool {
        self.barred && self.name == "A former volunteer"
    }
}

fn check_name(name: &str) -> Result<(), Error> {
    check_text("the length of the name", name, limits::NAME_CHARS)?;
    require(!name.trim().is_empty(), "name", "it is blank")
}

fn check_text(what: &'static str, text: &str, limit: usize) -> Result<(), Error> {
    at_most(what, text.chars().count(), limit)?;
    let plain = !text.chars().any(crate::is_unprintable);
    require(plain, "text", "it has control characters")
}

/// Gives each message its kind, its name, its limit in bytes if that is not the usual one, and its check.
macro_rules! messages {
    ($($Message:ty = $kind:expr, $name:expr $(, at most $bytes:expr)? $(, checked $this:ident $check:block)?;)*) => {$(
        impl Message for $Message {
            const KIND: u8 = $kind;
            const NAME: &'static str = $name;
            $(const MAX_BYTES: usize = $bytes;)?
            $(fn check(&$this) -> Result<(), Error> $check)?
        }
    )*};
}

messages! {
    Register = 3, "registration", checked self {
        self.name.as_deref().map_or(Ok(()), check_name)?;
        check_text("the length of the platform", &self.platform, limits::NAME_CHARS)
    };
    WorkRequest = 4, "request for work", checked self {
        at_most("the number of units held", self.held.len(), limits::HELD_UNITS)?;
        at_most("the number of units asked for", self.max_units as usize, limits::HELD_UNITS)?;
        let positive = self.speed.is_finite() && self.speed > 0.0;
        require(positive, Self::NAME, "the speed is not a positive number")
    };
    WorkOfKinds = WorkRequest::KIND, WorkRequest::NAME, checked self {
        at_most("the number of kinds of work", self.kinds.len(), limits::KINDS)?;
        let check = |kind: &String| check_text("the length of a kind's name", kind, limits::NAME_CHARS);
        self.kinds.iter().try_for_each(check).and(self.request.check())
    };
    RankedRequest = WorkRequest::KIND, WorkRequest::NAME, checked self { self.work.check() };
    WorkReply = 5, "reply with work", at most limits::WORK_REPLY_BYTES, checked self {
        at_most("the number of units sent", self.units.len(), limits::HELD_UNITS)?;
        at_most("the number of units cancelled", self.cancel.len(), limits::HELD_UNITS)
    };
    RankedReply = WorkReply::KIND, WorkReply::NAME, at most WorkReply::MAX_BYTES, checked self {
        at_most("the number of priorities", self.priorities.len(), limits::HELD_UNITS)?;
        self.work.check()
    };
    Acknowledgement = 6, "acknowledgement";
    HandBack = 7, "hand-back", checked self {
        at_most("the number of units handed back", self.units.len(), limits::HELD_UNITS)?;
        let problem = self.problem.as_deref().unwrap_or_default();
        check_text("the length of the problem", problem, limits::TEXT_CHARS)
    };
    HandedBack = 8, "reply to a hand-back";
    StatusRequest = 9, "request for status";
    HostStatus = 10, "host status";
    StandingRequest = StatusRequest::KIND, StatusRequest::NAME;
    Standing = HostStatus::KIND, HostStatus::NAME;
    Link = 11, "request to link";
    AccountRequest = 12, "request about an account", checked self {
        match self {
            Self::Rename(name) | Self::CreateTeam(name) | Self::JoinTeam(name) => check_name(name),
            _ => Ok(()),
        }
    };
    AccountStatus = 13, "account status";
    Ledger = 14, "ledger", at most limits::LEDGER_BYTES;
}

macro_rules! routes {
    ($($route:literal: $request:ty => $reply:ty;)*) => {$(
        impl Request for $request {
            const ROUTE: &'static str = $route;
            type Reply = $reply;
        }
    )*};
}

routes! {
    "/rpc/register": Register => HostStatus;
    "/rpc/work": WorkRequest => WorkReply;
    "/rpc/work": WorkOfKinds => WorkReply;
    "/rpc/work": RankedRequest => RankedReply;
    "/rpc/report": UnitResult => Acknowledgement;
    "/rpc/hand-back": HandBack => HandedBack;
    "/rpc/status": StatusRequest => HostStatus;
    "/rpc/status": StandingRequest => Standing;
    "/rpc/link": Link => HostStatus;
    "/rpc/account": AccountRequest => AccountStatus;
}
