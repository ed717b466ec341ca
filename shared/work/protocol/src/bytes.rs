//! Fixed-size identifiers: raw bytes in MessagePack, hexadecimal everywhere else.

macro_rules! fixed_bytes {
    ($(#[$doc:meta])* $name:ident, $len:literal, $what:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, derive_more::Display)]
        #[display("{}", hex::encode(_0))]
        pub struct $name(pub [u8; $len]);

        impl TryFrom<&[u8]> for $name {
            type Error = $crate::Error;

            fn try_from(bytes: &[u8]) -> Result<Self, Self::Error> {
                let wrong = |_| $crate::Error::malformed($what, concat!("expected ", $len, " bytes"));
                bytes.try_into().map(Self).map_err(wrong)
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::Error;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                let mut bytes = [0; $len];
                hex::decode_to_slice(text.trim(), &mut bytes).map_err(|_| {
                    let why = format!("expected {} hexadecimal digits", 2 * $len);
                    $crate::Error::malformed($what, why)
                })?;
                Ok(Self(bytes))
            }
        }

        impl std::fmt::Debug for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({self})", stringify!($name))
            }
        }

        impl serde::Serialize for $name {
            fn serialize<S: serde::Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
                if to.is_human_readable() { to.collect_str(self) } else { to.serialize_bytes(&self.0) }
            }
        }

        impl<'de> serde::Deserialize<'de> for $name {
            fn deserialize<D: serde::Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
                if from.is_human_readable() {
                    String::deserialize(from)?.parse().map_err(serde::de::Error::custom)
                } else {
                    serde_bytes::deserialize(from).map(Self)
                }
            }
        }
    };
}

pub(crate) use fixed_bytes;

/// The first bytes of a SHA-256.
pub(crate) fn sha256<const LENGTH: usize>(bytes: &[u8]) -> [u8; LENGTH] {
    let hash = ring::digest::digest(&ring::digest::SHA256, bytes);
    std::array::from_fn(|i| hash.as_ref()[i])
}
