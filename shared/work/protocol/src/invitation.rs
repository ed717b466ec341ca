//! The code by which a volunteer links a second host to the first.

use crate::bytes::fixed_bytes;
use crate::keys::Purpose;
use crate::{Error, Fingerprint, PublicKey, SecretKey, Signature};

fixed_bytes!(
    /// A host's consent that whoever shows this may add their credit to its volunteer's. It is
    /// the host's key and a signature, so the server keeps nothing to check it.
    Invitation, 96, "link code"
);

impl Invitation {
    /// The invitation of the host with this key, for this project.
    pub fn new(host: &SecretKey, project: Fingerprint) -> Self {
        let mut bytes = [0; 96];
        bytes[..32].copy_from_slice(&host.public().0);
        bytes[32..].copy_from_slice(&host.sign(Purpose::INVITATION, &[&project.0]).0);
        Self(bytes)
    }

    /// The host that invites.
    pub fn verify(&self, project: Fingerprint) -> Result<PublicKey, Error> {
        let host = PublicKey::try_from(&self.0[..32])?;
        let signature = Signature::try_from(&self.0[32..])?;
        host.verify(Purpose::INVITATION, &[&project.0], &signature, "link code")?;
        Ok(host)
    }
}
