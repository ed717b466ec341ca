//! Work through BOINC, in two ways.
//!
//! - Stock BOINC clients attach to the project itself. [`router`] translates their protocol for
//!   the scheduler, once [`enable`] has given it a signed application.
//! - A BOINC server or a cluster gets units as [`files`], and its results are taken back.
//!
//! Either way a result goes to the same validator and assimilator as any other, and nothing that
//! BOINC says about success, time or credit is believed.

mod accounts;
mod adapter;
mod apps;
mod call;
mod error;
pub mod files;
mod notices;
mod password;
mod reply;
mod request;
mod routes;
mod scheduling;
mod sessions;
mod signing;
mod statistics;
mod teams;
mod transfer;
mod xml;

use std::io::Read;
use std::path::Path;

pub use apps::{Program, enable};
pub use error::Error;
use ramanujan_scheduler::accounts::md5_hex;
pub use routes::router;
pub use signing::{CodeKey, CodeSignature};

/// So many bytes that nobody can guess, in hexadecimal.
fn random_hex<const BYTES: usize>() -> String {
    hex::encode(rand::random::<[u8; BYTES]>())
}

/// A file's bytes, unless it has more than `limit`.
fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).map_err(Error::file(path))?;
    file.take(limit as u64 + 1).read_to_end(&mut bytes).map_err(Error::file(path))?;
    if bytes.len() > limit {
        return Err(Error::Refused(format!("{} has more than {limit} bytes", path.display())));
    }
    Ok(bytes)
}
