//! Ed25519 keys, and the certificate by which a project's root key vouches for its signing key.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;
use std::{fmt, fs};

use ring::digest::SHA256;
use ring::rand::{SecureRandom, SystemRandom};
use ring::signature::{ED25519, Ed25519KeyPair, KeyPair, UnparsedPublicKey};
use serde::{Deserialize, Serialize};

use crate::bytes::{fixed_bytes, sha256};
use crate::{Error, Fingerprint};

fixed_bytes!(
    /// An Ed25519 public key. A host is known by its own.
    PublicKey, 32, "public key"
);
fixed_bytes!(
    /// An Ed25519 signature.
    Signature, 64, "signature"
);

const KEY_FILE_TAG: &str = "ramanujan-secret-key-v1";

/// What a signature is for. It is signed too, so that no signature serves a second purpose.
pub(crate) struct Purpose(&'static [u8]);

impl Purpose {
    pub(crate) const CERTIFICATE: Self = Self(b"ramanujan certificate\0");
    pub(crate) const UNIT: Self = Self(b"ramanujan unit\0");
    pub(crate) const REQUEST: Self = Self(b"ramanujan request\0");
    pub(crate) const INVITATION: Self = Self(b"ramanujan invitation\0");
}

/// The label of the purpose, then the SHA-256 of the parts in a row.
fn signed_text(purpose: Purpose, parts: &[&[u8]]) -> Vec<u8> {
    let mut hash = ring::digest::Context::new(&SHA256);
    parts.iter().for_each(|part| hash.update(part));
    [purpose.0, hash.finish().as_ref()].concat()
}

impl PublicKey {
    /// The short form that people compare and that join links carry.
    pub fn fingerprint(&self) -> Fingerprint {
        Fingerprint(sha256(&self.0))
    }

    pub(crate) fn verify(
        &self,
        purpose: Purpose,
        parts: &[&[u8]],
        signature: &Signature,
        what: &'static str,
    ) -> Result<(), Error> {
        UnparsedPublicKey::new(&ED25519, &self.0)
            .verify(&signed_text(purpose, parts), &signature.0)
            .map_err(|_| Error::Signature(what))
    }
}

/// An Ed25519 secret key: a project's root key, its signing key, or a host's key.
#[derive(Clone)]
pub struct SecretKey {
    seed: [u8; 32],
    pair: Arc<Ed25519KeyPair>,
}

impl SecretKey {
    /// A new key from the system's random source.
    pub fn generate() -> io::Result<Self> {
        let mut seed = [0; 32];
        (SystemRandom::new().fill(&mut seed))
            .map_err(|_| io::Error::other("the system gives no random numbers"))?;
        Ok(Self::from_seed(seed))
    }

    /// The key with this seed, in the sense of RFC 8032.
    pub fn from_seed(seed: [u8; 32]) -> Self {
        let pair = Ed25519KeyPair::from_seed_unchecked(&seed).expect("any 32 bytes are a seed");
        Self { seed, pair: Arc::new(pair) }
    }

    /// The public half.
    pub fn public(&self) -> PublicKey {
        PublicKey(std::array::from_fn(|i| self.pair.public_key().as_ref()[i]))
    }

    /// Reads a file that [`Self::save`] wrote.
    pub fn load(path: &Path) -> io::Result<Self> {
        let text = fs::read_to_string(path)?;
        let mut seed = [0; 32];
        (text.trim_start_matches('\u{feff}').trim())
            .strip_prefix(KEY_FILE_TAG)
            .and_then(|digits| hex::decode_to_slice(digits.trim(), &mut seed).ok())
            .ok_or_else(|| io::Error::new(io::ErrorKind::InvalidData, "not a secret key file"))?;
        Ok(Self::from_seed(seed))
    }

    /// Writes the key to a file that only its owner can read, replacing any file there. A crash
    /// leaves the old file or the new one.
    pub fn save(&self, path: &Path) -> io::Result<()> {
        let draft = path.with_extension(format!("{}.new", self.public().fingerprint()));
        let mut options = fs::File::options();
        options.write(true).create(true).truncate(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        let written = options.open(&draft).and_then(|mut file| {
            writeln!(file, "{KEY_FILE_TAG} {}", hex::encode(self.seed))?;
            file.sync_all()?;
            drop(file);
            fs::rename(&draft, path)
        });
        written.inspect_err(|_| drop(fs::remove_file(&draft)))
    }

    pub(crate) fn sign(&self, purpose: Purpose, parts: &[&[u8]]) -> Signature {
        let signature = self.pair.sign(&signed_text(purpose, parts));
        Signature(std::array::from_fn(|i| signature.as_ref()[i]))
    }
}

impl fmt::Debug for SecretKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "SecretKey(for {})", self.public())
    }
}

/// A root key's word that a signing key speaks for the project.
///
/// To rotate, issue one for a new key with a higher serial. A client that has seen that serial
/// takes no more units under a lower one.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    /// The project's root key.
    pub root: PublicKey,
    /// The key that signs units.
    pub signing: PublicKey,
    /// Counts the project's signing keys, from 1.
    pub serial: u32,
    /// The root key's signature of the signing key and the serial.
    pub signature: Signature,
}

impl Certificate {
    /// Certifies `signing`. Nothing else needs the root key, so it can be kept offline.
    pub fn issue(root: &SecretKey, signing: PublicKey, serial: u32) -> Self {
        let signature = root.sign(Purpose::CERTIFICATE, &[&signing.0, &serial.to_be_bytes()]);
        Self { root: root.public(), signing, serial, signature }
    }

    /// The project that the certificate names.
    pub fn project(&self) -> Fingerprint {
        self.root.fingerprint()
    }

    /// Checks that the root key of the project `expected` issued this.
    pub fn verify(&self, expected: Fingerprint) -> Result<(), Error> {
        let found = self.project();
        if found != expected {
            return Err(Error::OtherProject { expected, found });
        }
        let parts: [&[u8]; 2] = [&self.signing.0, &self.serial.to_be_bytes()];
        (self.root).verify(Purpose::CERTIFICATE, &parts, &self.signature, "certificate")
    }
}
