//! A unit of any kind of work, as those see it who only carry it.

use serde::{Deserialize, Serialize};

use crate::error::at_most;
use crate::frame::{after_header, compress, decompress, header_of, pack, read};
use crate::{Error, Ledger, Marks, Message, Unit, UnitDigest, UnitId, limits};

/// The fields that stand beside a unit's own. The first release knew only `id`, and ignores the
/// others; a unit of its making has their defaults.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
struct Label {
    #[serde(skip_serializing)]
    id: UnitId,
    #[serde(default = "first_kind")]
    kind: String,
    /// The newest proof of search that the unit's server checks.
    #[serde(default)]
    proof: u8,
}

/// The version of the proof from which a server can retrace a reduction in blocks.
const BLOCKS_PROOF: u8 = 4;

fn first_kind() -> String {
    Unit::WORK.into()
}

#[derive(Serialize)]
struct Labelled<'a, C> {
    #[serde(flatten)]
    contents: &'a C,
    #[serde(flatten)]
    label: &'a Label,
}

/// A unit whose contents have not been read. Only its kind of work knows what they are.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct AnyUnit {
    label: Label,
    pub(crate) packed: Vec<u8>,
}

impl AnyUnit {
    /// Labels `contents`, which must have a field `id`, and none called `kind` or `proof`.
    pub fn new(kind: &str, contents: &impl Message) -> Result<Self, Error> {
        contents.check()?;
        // The digest of any other kind covers its label, which so must stay as it is.
        let proof = if kind == Unit::WORK { BLOCKS_PROOF } else { Ledger::VERSION };
        let label = Label { id: UnitId(0), kind: kind.into(), proof };
        Self::unpacked(pack(&Labelled { contents, label: &label }))
    }

    pub(crate) fn unpacked(packed: Vec<u8>) -> Result<Self, Error> {
        at_most("the decompressed size in bytes", packed.len(), Unit::MAX_BYTES)?;
        let label: Label = read(&packed, Unit::NAME)?;
        at_most("the length of the kind's name", label.kind.len(), limits::NAME_CHARS)?;
        Ok(Self { label, packed })
    }

    /// The unit without a signature, as a project stores it.
    pub fn encode(&self) -> Vec<u8> {
        [&header_of(Unit::KIND)[..], &compress(&self.packed)].concat()
    }

    /// Reads what [`Self::encode`] wrote, or what [`encode`](crate::encode) made of a [`Unit`].
    pub fn decode(bytes: &[u8]) -> Result<Self, Error> {
        Self::unpacked(decompress::<Unit>(after_header::<Unit>(bytes, Unit::KIND)?)?)
    }

    /// Its number within the project.
    pub fn id(&self) -> UnitId {
        self.label.id
    }

    /// A hash of its bytes, for a kind of work that has no digest of its own.
    pub fn digest(&self) -> UnitDigest {
        UnitDigest(crate::bytes::sha256(&self.packed))
    }

    /// The name of its kind of work.
    pub fn kind(&self) -> &str {
        &self.label.kind
    }

    /// Whether its server checks [`Marks`].
    pub fn takes_marks(&self) -> bool {
        self.label.proof >= Marks::VERSION
    }

    /// Whether its server reads a [`Ledger`].
    #[doc(hidden)]
    pub fn takes_ledger(&self) -> bool {
        self.label.proof >= Ledger::VERSION
    }

    /// Whether its server knows the kernels that reduce in blocks.
    #[doc(hidden)]
    pub fn takes_blocks(&self) -> bool {
        self.label.proof >= BLOCKS_PROOF
    }

    /// Reads and checks its contents.
    pub fn contents<C: Message>(&self) -> Result<C, Error> {
        let contents: C = read(&self.packed, C::NAME)?;
        contents.check().map(|()| contents)
    }
}
