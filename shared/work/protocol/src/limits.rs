//! The limits that both sides apply to what they receive.
//!
//! A limit in bytes holds both for the message as sent and for its contents once decompressed.

/// Any request other than a report, and any reply other than one that carries units.
pub const MESSAGE_BYTES: usize = 256 << 10;
/// One unit.
pub const UNIT_BYTES: usize = 8 << 20;
/// One result, as a report or as a file.
pub const RESULT_BYTES: usize = 8 << 20;
/// A reply that carries units.
pub const WORK_REPLY_BYTES: usize = 16 << 20;
/// Arrays and maps within each other. The deepest message needs six.
pub const NESTING: usize = 12;

/// Values in a unit.
pub const VALUES: usize = 100_000;
/// Constants in a tuple.
pub const TUPLE_SIZE: usize = 64;
/// The degree of a search, and so any exponent in a claim.
pub const DEGREE: u32 = 1024;
/// The precision of a search.
pub const PRECISION_BITS: u32 = 1 << 17;
/// A value's mantissa: twice the highest precision, which leaves room for any guard bits.
pub const MANTISSA_BYTES: usize = 1 << 15;
/// The size of a value's binary exponent. Raised to [`DEGREE`], it stays within MPFR's range.
pub const EXPONENT: u32 = 1 << 19;
/// Known edges in a unit, counting every pair within a class as one.
pub const KNOWN_EDGES: usize = 250_000;
/// Blocks in a unit.
pub const BLOCKS: usize = 4096;
/// Tuples in a unit: ten minutes of a thousand cores on the cheapest tuples.
pub const TUPLES: u64 = 1 << 41;

/// Claims in a result.
pub const CLAIMS: usize = 10_000;
/// The sum of [`Claim::weight`](crate::Claim::weight) over a result.
pub const CLAIM_BYTES: usize = 4 << 20;
/// One coefficient: as long as the highest precision.
pub const COEFFICIENT_BYTES: usize = PRECISION_BITS as usize / 8;
/// Marks in a proof.
pub const MARKS: usize = 1 << 17;
/// The ledger beside them. Its extras take less than half of this.
#[doc(hidden)]
pub const LEDGER_BYTES: usize = 4 << 20;
/// Leaves that a proof of the first version opens.
pub const OPENINGS: usize = 128;
/// Hashes on the path from a leaf to the root.
pub const PATH: usize = 48;

/// Units that a host holds, and so units in any one request or reply.
pub const HELD_UNITS: usize = 256;
/// Kinds of work that a host names.
pub const KINDS: usize = 64;
/// Characters in a host's name.
pub const NAME_CHARS: usize = 64;
/// Characters in any other text from a host.
pub const TEXT_CHARS: usize = 500;
/// Confirmed relations listed in a host's status.
pub const FINDS: usize = 20;
