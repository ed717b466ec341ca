//! The bytes of every message: a header, its signatures if any, then compressed MessagePack.

use std::io::{Read, Write};

use flate2::Compression;
use flate2::bufread::ZlibDecoder;
use flate2::write::ZlibEncoder;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{at_most, require};
use crate::{Error, VERSION, limits};

const MAGIC: &[u8; 4] = b"RMJN";

/// Something that is sent or stored on its own.
pub trait Message: Serialize + DeserializeOwned {
    /// The header's last byte, which keeps one kind of message from passing for another.
    const KIND: u8;
    /// What errors call it.
    const NAME: &'static str;
    /// The most bytes that it may take, as sent and once decompressed.
    const MAX_BYTES: usize = limits::MESSAGE_BYTES;

    /// Checks the limits, and whatever else the types cannot express. Decoding always does.
    fn check(&self) -> Result<(), Error> {
        Ok(())
    }
}

/// Encodes a message without a signature: a reply, or a result as a file.
pub fn encode<M: Message>(message: &M) -> Vec<u8> {
    [&header_of(M::KIND)[..], &compress(&pack(message))].concat()
}

/// Reads and checks what [`encode`] wrote.
pub fn decode<M: Message>(bytes: &[u8]) -> Result<M, Error> {
    unpack(after_header::<M>(bytes, M::KIND)?)
}

pub(crate) fn header_of(kind: u8) -> [u8; 6] {
    let [a, b, c, d] = *MAGIC;
    [a, b, c, d, VERSION, kind]
}

pub(crate) fn after_header<M: Message>(bytes: &[u8], kind: u8) -> Result<&[u8], Error> {
    at_most("the size in bytes", bytes.len(), M::MAX_BYTES)?;
    match bytes.strip_prefix(MAGIC) {
        Some([version, ..]) if *version != VERSION => Err(Error::Version(*version)),
        Some([_, found, rest @ ..]) if *found == kind => Ok(rest),
        _ => Err(Error::WrongKind(M::NAME)),
    }
}

/// Splits a fixed-size field off the front of `bytes`.
pub(crate) fn take<const N: usize>(
    bytes: &mut &[u8],
    what: &'static str,
) -> Result<[u8; N], Error> {
    let (field, rest) =
        (bytes.split_first_chunk()).ok_or_else(|| Error::malformed(what, "it is cut short"))?;
    *bytes = rest;
    Ok(*field)
}

/// Fields go by name, so that a later release can add optional ones within a version.
pub(crate) fn pack(message: &impl Serialize) -> Vec<u8> {
    rmp_serde::to_vec_named(message).expect("messages hold only plain data")
}

pub(crate) fn compress(packed: &[u8]) -> Vec<u8> {
    // Mantissas and witnesses are noise, so a higher level would gain next to nothing.
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
    (encoder.write_all(packed).and_then(|()| encoder.finish())).expect("writing to memory")
}

pub(crate) fn unpack<M: Message>(compressed: &[u8]) -> Result<M, Error> {
    let message: M = read(&decompress::<M>(compressed)?, M::NAME)?;
    message.check().map(|()| message)
}

pub(crate) fn decompress<M: Message>(compressed: &[u8]) -> Result<Vec<u8>, Error> {
    let mut packed = Vec::new();
    let mut decoder = ZlibDecoder::new(compressed);
    (decoder.by_ref().take(M::MAX_BYTES as u64 + 1)).read_to_end(&mut packed).map_err(|cause| {
        Error::malformed(M::NAME, format!("it is damaged or cut short ({cause})"))
    })?;
    at_most("the decompressed size in bytes", packed.len(), M::MAX_BYTES)?;
    require(decoder.get_ref().is_empty(), M::NAME, "other bytes follow it")?;
    Ok(packed)
}

pub(crate) fn read<T: DeserializeOwned>(packed: &[u8], what: &'static str) -> Result<T, Error> {
    let mut reader = rmp_serde::Deserializer::from_read_ref(packed);
    reader.set_max_depth(limits::NESTING);
    T::deserialize(&mut reader).map_err(|cause| match cause {
        rmp_serde::decode::Error::DepthLimitExceeded => {
            Error::Limit { what: "the depth of nesting", limit: limits::NESTING as u64 }
        }
        // The cause may quote the input, at any length.
        _ => Error::malformed(what, crate::printable(&cause.to_string(), 200)),
    })
}
