//! The state of a unit under way with the first proof.

use ramanujan_protocol::{Claim, Message, Node, UnitDigest};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::ledger::{Kept, Ledger, Segment};
use super::plan::Plan;
use super::tree::Tree;
use crate::CheckpointError;
use crate::claims::Claims;

/// A segment's hash, the tuples given up in it, and its witnesses if they are saved.
#[derive(Serialize, Deserialize)]
struct Saved(Node, u64, Option<ByteBuf>);

#[derive(Serialize, Deserialize)]
pub(crate) struct Checkpoint {
    digest: UnitDigest,
    piece_leaves: u64,
    segment_leaves: u64,
    segments: Vec<Option<Saved>>,
    claims: Vec<Claim>,
    unclaimed_from: Option<u64>,
}

impl Message for Checkpoint {
    const KIND: u8 = 64;
    const NAME: &'static str = "checkpoint";
    const MAX_BYTES: usize = 16 << 20;
}

impl Checkpoint {
    pub(crate) fn of(ledger: &Ledger, digest: UnitDigest, plan: Plan) -> Self {
        let save = |done: &Segment| {
            let witnesses = match &done.kept {
                Kept::Witnesses(bytes) if plan.saves_witnesses => Some(ByteBuf::from(&bytes[..])),
                _ => None,
            };
            Saved(done.hash, done.gave_up, witnesses)
        };
        let segments = ledger.segments.iter().map(|slot| slot.as_ref().map(save)).collect();
        let (claims, unclaimed_from) = ledger.claims.list();
        let (piece_leaves, segment_leaves) = (plan.piece, plan.segment);
        Self { digest, piece_leaves, segment_leaves, segments, claims, unclaimed_from }
    }

    /// The work that is done, and `plan` as it has to be cut to go on from there.
    pub(crate) fn restore(
        self,
        digest: UnitDigest,
        tree: &Tree,
        plan: Plan,
    ) -> Result<(Ledger, Plan), CheckpointError> {
        if self.digest != digest {
            return Err(CheckpointError::OtherUnit);
        }
        let plan = (plan.recut(self.piece_leaves, self.segment_leaves))
            .filter(|plan| plan.segments() == self.segments.len())
            .ok_or(CheckpointError::OtherRelease)?;
        let restore = |(index, slot): (usize, Option<Saved>)| {
            let Saved(hash, gave_up, witnesses) = slot?;
            let whole = |bytes: &ByteBuf| bytes.len() as u64 == tree.bytes(&plan.leaves(index));
            let kept = witnesses.filter(whole).map(|bytes| Kept::Witnesses(bytes[..].into()));
            Some(Segment { hash, gave_up, kept: kept.unwrap_or_default(), restored: true })
        };
        let segments = self.segments.into_iter().enumerate().map(restore).collect();
        Ok((Ledger::new(segments, Claims::restore(self.claims, self.unclaimed_from)), plan))
    }
}
