//! Signed envelopes. A signature is checked before anything is decompressed.

use crate::error::{at_most, require};
use crate::frame::{after_header, compress, decompress, header_of, pack, take, unpack};
use crate::keys::Purpose;
use crate::{
    AnyUnit, Certificate, Error, Fingerprint, Message, PublicKey, Request, SecretKey, Signature,
    Unit,
};

/// Added to a message's kind when it is signed.
const SIGNED: u8 = 0x80;

/// A project's signing key with its certificate.
#[derive(Debug, Clone)]
pub struct UnitSigner {
    key: SecretKey,
    certificate: Certificate,
}

impl UnitSigner {
    /// Fails unless `certificate` is valid and is for `key`.
    pub fn new(key: SecretKey, certificate: Certificate) -> Result<Self, Error> {
        certificate.verify(certificate.project())?;
        let matches = certificate.signing == key.public();
        require(matches, "certificate", "it is for another signing key")?;
        Ok(Self { key, certificate })
    }

    /// The certificate that goes out with every unit.
    pub fn certificate(&self) -> &Certificate {
        &self.certificate
    }

    /// The unit as it is sent, or written to a file. Fails if a client would refuse it. It has no
    /// label, and so is answered with a proof of the first version.
    pub fn sign(&self, unit: &Unit) -> Result<Vec<u8>, Error> {
        unit.check()?;
        self.sign_any(&AnyUnit::unpacked(pack(unit))?)
    }

    /// A unit of any kind as it is sent, or written to a file.
    pub fn sign_any(&self, unit: &AnyUnit) -> Result<Vec<u8>, Error> {
        let (header, body) = (header_of(Unit::KIND | SIGNED), compress(&unit.packed));
        let certificate = &self.certificate;
        let bytes = [
            &header[..],
            &certificate.root.0,
            &certificate.signing.0,
            &certificate.serial.to_be_bytes(),
            &certificate.signature.0,
            &self.key.sign(Purpose::UNIT, &[&header, &body]).0,
            &body,
        ]
        .concat();
        at_most("the size in bytes", bytes.len(), Unit::MAX_BYTES)?;
        Ok(bytes)
    }
}

/// A unit whose signature has not been checked. Its contents cannot be read.
#[derive(Debug, Clone)]
pub struct SignedUnit<'a> {
    certificate: Certificate,
    signature: Signature,
    body: &'a [u8],
}

impl<'a> SignedUnit<'a> {
    /// Reads the envelope that [`UnitSigner::sign`] wrote.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut body = after_header::<Unit>(bytes, Unit::KIND | SIGNED)?;
        let certificate = Certificate {
            root: PublicKey(take(&mut body, Unit::NAME)?),
            signing: PublicKey(take(&mut body, Unit::NAME)?),
            serial: u32::from_be_bytes(take(&mut body, Unit::NAME)?),
            signature: Signature(take(&mut body, Unit::NAME)?),
        };
        let signature = Signature(take(&mut body, Unit::NAME)?);
        Ok(Self { certificate, signature, body })
    }

    /// The project that the unit says it is from. Verifying against this shows only that the
    /// unit is undamaged, not who made it.
    pub fn claimed_project(&self) -> Fingerprint {
        self.certificate.project()
    }

    /// The serial of the key that is said to have signed it.
    pub fn serial(&self) -> u32 {
        self.certificate.serial
    }

    /// Checks the certificate and then the signature of a unit of any kind.
    pub fn verify_any(&self, project: Fingerprint) -> Result<AnyUnit, Error> {
        self.certificate.verify(project)?;
        let parts: [&[u8]; 2] = [&header_of(Unit::KIND | SIGNED), self.body];
        (self.certificate.signing).verify(Purpose::UNIT, &parts, &self.signature, Unit::NAME)?;
        AnyUnit::unpacked(decompress::<Unit>(self.body)?)
    }

    /// Checks the certificate, the signature and the limits of a unit of PSLQ, in that order.
    pub fn verify(&self, project: Fingerprint) -> Result<VerifiedUnit, Error> {
        Ok(VerifiedUnit { unit: self.verify_any(project)?.contents()?, serial: self.serial() })
    }
}

/// A unit that the project has signed for, and that is within the limits.
#[derive(Debug, Clone, derive_more::Deref)]
pub struct VerifiedUnit {
    #[deref]
    unit: Unit,
    serial: u32,
}

impl VerifiedUnit {
    /// The serial of the key that signed it.
    pub fn serial(&self) -> u32 {
        self.serial
    }

    /// The contents.
    pub fn into_unit(self) -> Unit {
        self.unit
    }
}

/// The body of a host's request. The signature holds for this project and this route only.
pub fn sign_request<R: Request>(request: &R, key: &SecretKey, project: Fingerprint) -> Vec<u8> {
    let (header, body) = (header_of(R::KIND | SIGNED), compress(&pack(request)));
    let signature = key.sign(Purpose::REQUEST, &[&project.0, &header, &body]);
    [&header[..], &key.public().0, &signature.0, &body].concat()
}

/// A request whose signature has been checked. Whether the host is registered has not.
#[derive(Debug, Clone)]
pub struct FromHost<R> {
    /// The key that signed.
    pub host: PublicKey,
    /// What it asks.
    pub request: R,
}

/// Reads and checks what [`sign_request`] wrote.
pub fn open_request<R: Request>(bytes: &[u8], project: Fingerprint) -> Result<FromHost<R>, Error> {
    let mut body = after_header::<R>(bytes, R::KIND | SIGNED)?;
    let host = PublicKey(take(&mut body, R::NAME)?);
    let signature = Signature(take(&mut body, R::NAME)?);
    let parts: [&[u8]; 3] = [&project.0, &header_of(R::KIND | SIGNED), body];
    host.verify(Purpose::REQUEST, &parts, &signature, R::NAME)?;
    Ok(FromHost { host, request: unpack(body)? })
}
