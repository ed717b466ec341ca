//! The bytes of a checkpoint.

use ramanujan_protocol::{Message, decode, encode};

/// Why a checkpoint cannot be used. The unit then has to start from an older one, or afresh.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum CheckpointError {
    /// Its bytes have changed since it was written.
    #[error("the checkpoint is damaged")]
    Damaged,
    /// It is sound, but for another unit.
    #[error("the checkpoint belongs to another unit")]
    OtherUnit,
    /// It is sound, but in a format that this release does not read.
    #[error("the checkpoint was written by another release")]
    OtherRelease,
}

/// A changed claim would be held against the host, so a hash follows zlib's weak checksum.
pub(crate) fn seal(checkpoint: &impl Message) -> Vec<u8> {
    let mut bytes = encode(checkpoint);
    bytes.extend(*blake3::hash(&bytes).as_bytes());
    bytes
}

pub(crate) fn unseal<M: Message>(bytes: &[u8]) -> Result<M, CheckpointError> {
    let (body, _) = (bytes.split_last_chunk::<32>())
        .filter(|(body, hash)| blake3::hash(body) == **hash)
        .ok_or(CheckpointError::Damaged)?;
    decode(body).map_err(|_| CheckpointError::OtherRelease)
}
