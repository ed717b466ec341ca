//! All that crosses the network: units, results, the messages around them, and their signatures.
//!
//! Whatever is decoded here is within the [`limits`] and consistent in itself, and no input makes
//! a decoder panic. That says nothing about whether a result is true: judging it is the
//! validator's job. `docs/protocol.md` describes the bytes.

mod account;
mod any_unit;
mod bytes;
mod error;
mod frame;
mod invitation;
mod keys;
mod ledger;
pub mod limits;
mod marks;
mod messages;
mod project;
mod result;
mod signed;
mod unit;

pub use account::{AccountRequest, AccountStatus, SessionDigest, SessionKey};
pub use any_unit::AnyUnit;
pub use error::{Error, Fingerprint};
pub use frame::{Message, decode, encode};
pub use invitation::Invitation;
pub use keys::{Certificate, PublicKey, SecretKey, Signature};
#[doc(hidden)]
pub use ledger::Ledger;
pub use marks::Marks;
pub use messages::{
    Acknowledgement, Assignment, BestDirection, Credit, Disposition, Find, HandBack, HandedBack,
    Headline, HostStatus, Link, RankedReply, RankedRequest, Recommendation, Register, Request,
    Shortage, Standing, StandingRequest, StatusRequest, WorkOfKinds, WorkReply, WorkRequest,
};
pub use project::{ProjectInfo, Refusal, RefusalCode, Release, is_web_address, join_link};
pub use result::{Claim, Node, Opening, Proof, Term, UnitResult};
pub use signed::{FromHost, SignedUnit, UnitSigner, VerifiedUnit, open_request, sign_request};
pub use unit::{BigInt, Block, Factor, Unit, UnitDigest, UnitId, Value};

/// The version of the format, which every message starts with.
pub const VERSION: u8 = 1;

/// The `Content-Type` of requests and their replies.
pub const CONTENT_TYPE: &str = "application/vnd.ramanujan";

/// The first `max_chars` characters of text from the other side, safe to show in a terminal.
pub fn printable(text: &str, max_chars: usize) -> String {
    let shown = |c| if is_unprintable(c) { ' ' } else { c };
    text.chars().take(max_chars).map(shown).collect()
}

/// Control characters, and those that reverse the direction of the text after them.
fn is_unprintable(c: char) -> bool {
    c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}
