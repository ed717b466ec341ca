//! The signature that a stock client demands of an application.
//!
//! BOINC fixes the scheme: RSA with a 1024-bit modulus, over the file's MD5 in hexadecimal, with
//! PKCS #1 v1.5 padding and no DigestInfo. That is weak, so this key signs nothing else, and no
//! server needs it.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use rug::Integer;
use rug::integer::Order;

use crate::{Error, md5_hex};

const BYTES: usize = 128;
const EXPONENT: u32 = 65_537;
const KEY_TAG: &str = "ramanujan-boinc-key-v1";
const SIGNATURE_TAG: &str = "ramanujan-boinc-signature-v1";

/// The secret key that signs applications.
pub struct CodeKey {
    modulus: Integer,
    secret: Integer,
}

/// An application's signature, with the public key that made it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct CodeSignature {
    modulus: Integer,
    value: Integer,
}

/// A 512-bit prime, large enough for the product of two to have 1024 bits.
fn prime() -> Integer {
    loop {
        let mut bytes: [u8; BYTES / 2] = rand::random();
        bytes[0] |= 0xc0;
        let prime = Integer::from_digits(&bytes, Order::Msf).next_prime();
        if prime.significant_bits() == 512 && prime.mod_u(EXPONENT) != 1 {
            return prime;
        }
    }
}

/// The number that is signed for a file.
fn padded(file: &[u8]) -> Integer {
    let block = [&[0, 1][..], &[0xff; BYTES - 35], &[0], md5_hex(file).as_bytes()].concat();
    Integer::from_digits(&block, Order::Msf)
}

/// Numbers of 128 bytes each, in lines of 32 bytes, then a line with a dot.
fn hex_block(numbers: &[&Integer]) -> String {
    let digits: String = numbers.iter().map(|n| format!("{n:0256x}")).collect();
    let lines = (0..digits.len()).step_by(64).map(|at| format!("{}\n", &digits[at..at + 64]));
    lines.collect::<String>() + ".\n"
}

/// Reads a file that holds a tag, a modulus and a smaller positive number.
fn load(path: &Path, tag: &str, what: &'static str) -> Result<(Integer, Integer), Error> {
    let bytes = crate::read_file(path, 4096)?;
    let text = ramanujan_constants::decode_text(&bytes).unwrap_or_default();
    let words: Vec<_> = text.split_whitespace().collect();
    let number = |digits| Integer::from_str_radix(digits, 16).ok();
    let numbers = match words[..] {
        [first, modulus, other] if first == tag => number(modulus).zip(number(other)),
        _ => None,
    };
    let sound = |(modulus, other): &(Integer, Integer)| {
        modulus.significant_bits() == 1024 && modulus.is_odd() && *other > 0 && other < modulus
    };
    numbers.filter(sound).ok_or_else(|| Error::Refused(format!("{} is not {what}", path.display())))
}

impl CodeKey {
    /// A new random key.
    pub fn generate() -> Self {
        let (p, q) = (prime(), prime());
        let modulus = Integer::from(&p * &q);
        let secret = Integer::from(EXPONENT).invert(&(p - 1u32).lcm(&(q - 1u32)));
        Self { modulus, secret: secret.expect("the exponent is a prime that divides neither") }
    }

    /// Reads a file that [`Self::save`] wrote.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let (modulus, secret) = load(path, KEY_TAG, "a key for BOINC applications")?;
        let key = Self { modulus, secret };
        if !key.sign(b"").is_for(b"") {
            return Err(Error::Refused(format!("the key in {} is damaged", path.display())));
        }
        Ok(key)
    }

    /// Writes the key to a new file that only its owner can read.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let write = || -> io::Result<()> {
            let folder = path.parent().unwrap_or(path);
            fs::create_dir_all(folder)?;
            let mut draft = tempfile::NamedTempFile::new_in(folder)?;
            writeln!(draft, "{KEY_TAG}\n{:x}\n{:x}", self.modulus, self.secret)?;
            draft.as_file().sync_all()?;
            draft.persist_noclobber(path)?;
            Ok(())
        };
        write().map_err(Error::file(path))
    }

    /// Signs the bytes of an application.
    pub fn sign(&self, file: &[u8]) -> CodeSignature {
        let value = padded(file).secure_pow_mod(&self.secret, &self.modulus);
        CodeSignature { modulus: self.modulus.clone(), value }
    }
}

impl CodeSignature {
    /// Reads a file that [`Self::save`] wrote.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let (modulus, value) =
            load(path, SIGNATURE_TAG, "a signature from `ramanujan boinc sign`")?;
        Ok(Self { modulus, value })
    }

    /// Writes the signature and its public key.
    pub fn save(&self, path: &Path) -> Result<(), Error> {
        let text = format!("{SIGNATURE_TAG}\n{:x}\n{:x}\n", self.modulus, self.value);
        fs::write(path, text).map_err(Error::file(path))
    }

    pub(crate) fn is_for(&self, file: &[u8]) -> bool {
        self.value.clone().pow_mod(&EXPONENT.into(), &self.modulus) == Ok(padded(file))
    }

    /// The public key as a client reads it.
    pub(crate) fn key_text(&self) -> String {
        format!("1024\n{}", hex_block(&[&self.modulus, &EXPONENT.into()]))
    }

    /// The signature as a client reads it.
    pub(crate) fn text(&self) -> String {
        hex_block(&[&self.value])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Made by `openssl genrsa 1024`.
    const MODULUS: &str = "\
        b72d356553b8ee647e35831458b6d32a3f1910da973ccaa8024302c7e20b6eca04adb321112d15b7b60137\
        f941773f73fdefc26687b61c912a7da81ae8b1c547477302c9065c3b500f8e9dc5096bb3db7f82fcc2f0b9\
        f4b7ac0d3297e5e1bc65041002eb1ed86ccfdbfe03503830525c658cb485172265eb0a9f0d4577e5f92f";
    const SECRET: &str = "\
        523d89eba45b332d0b3d1b4cd747be27098d4773dcd2fe69d01a25f5781789f649837319358cf86332e3f9\
        2d7fa6fa66296cabeb3ca316d0563374762063301ebe0d3776507dde6c40f4aefb2f2a631013992ddf27a5\
        5c35c60d51fa81972117bfa80821ab4ef9dcafaa9a9a60024cb68b5d4588f27bd251678e2b4e189b2081";
    /// What `openssl pkeyutl -sign` makes of the MD5 of `hello\n`, in hexadecimal.
    const SIGNATURE: &str = "\
        9dba06409051b028137d8e3ea1ae069fcd8bfadc64d8b18d1cf11011973ab869aa340be2b5918067ee408c\
        e4241f53958f98f2b2c7cac0e3c238058cf463121900368e0ccb967235597f6146b5d9f155ad77df57560a\
        2e7d23ae2055cc79301d6dfcee1d90a892bbd6cdd777b25f245ef204e5b6e500b52cbca2cb48b8491ed1";

    #[test]
    fn a_signature_is_the_one_that_openssl_makes() {
        let [modulus, secret] = [MODULUS, SECRET].map(|n| Integer::from_str_radix(n, 16).unwrap());
        let signature = CodeKey { modulus, secret }.sign(b"hello\n");
        assert_eq!(signature.text().replace('\n', ""), format!("{SIGNATURE}."));
        let key = signature.key_text();
        assert_eq!(key.replace('\n', ""), format!("1024{MODULUS}{:0>256}.", "10001"));
        let lengths: Vec<_> = key.lines().map(str::len).collect();
        assert_eq!(lengths, [4, 64, 64, 64, 64, 64, 64, 64, 64, 1]);
    }

    #[test]
    fn a_saved_key_signs_one_file_and_is_never_overwritten() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("keys/boinc.key");
        let key = CodeKey::generate();
        key.save(&path).unwrap();
        assert!(CodeKey::generate().save(&path).is_err());
        let signature = CodeKey::load(&path).unwrap().sign(b"one");
        assert_eq!(signature, key.sign(b"one"));
        assert!(signature.is_for(b"one") && !signature.is_for(b"two"));
        assert!(CodeSignature::load(&path).is_err());
    }
}
