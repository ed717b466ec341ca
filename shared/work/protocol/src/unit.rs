//! A unit: a piece of a search, as data.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::bytes::{fixed_bytes, sha256};
use crate::error::{at_most, require};
use crate::{Error, Message, limits};

/// A unit's number within its project.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[derive(derive_more::Display)]
#[serde(transparent)]
pub struct UnitId(pub u64);

fixed_bytes!(
    /// The SHA-256 of a unit's contents. It does not depend on the encoding or the signing key.
    UnitDigest, 32, "unit digest"
);

/// An integer of any size: two's complement, least significant byte first. Zero may be empty.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct BigInt(#[serde(with = "serde_bytes")] pub Vec<u8>);

impl BigInt {
    /// Whether this is zero.
    pub fn is_zero(&self) -> bool {
        self.0.iter().all(|&byte| byte == 0)
    }
}

impl From<i64> for BigInt {
    fn from(value: i64) -> Self {
        Self(value.to_le_bytes().to_vec())
    }
}

/// The number `mantissa * 2^exponent`, with a relative error of at most `2^-accuracy`.
///
/// A unit holds thousands, so it is sent as an array of its three fields.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[derive(derive_more::From, derive_more::Into)]
#[serde(from = "(BigInt, i32, u32)", into = "(BigInt, i32, u32)")]
pub struct Value {
    /// Never zero.
    pub mantissa: BigInt,
    /// The power of two.
    pub exponent: i32,
    /// In bits.
    pub accuracy: u32,
}

/// All the ways to choose `choose` values from a run of the unit's table.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Factor {
    /// Indexes into [`Unit::values`].
    pub values: Range<u32>,
    /// How many of them a tuple takes.
    pub choose: u32,
}

/// A range of the tuples of a product, numbered lexicographically with the last factor fastest.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Block {
    /// The factors, whose runs do not overlap.
    pub factors: Vec<Factor>,
    /// The numbers of the tuples to search.
    pub tuples: Range<u64>,
}

/// A piece of a search. It names no constant, host or deadline, so it can be issued again as is.
///
/// A tuple's *position* counts from 0 through the blocks in order.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Unit {
    /// Its number within the project.
    pub id: UnitId,
    /// Constants in a tuple.
    pub size: u32,
    /// The highest total degree of a monomial.
    pub degree: u32,
    /// The highest power of one constant in a monomial.
    pub order: u32,
    /// The working precision, in bits.
    pub precision: u32,
    /// The least RoI of a relation worth claiming.
    pub min_roi: f64,
    /// The table that everything else indexes.
    pub values: Vec<Value>,
    /// Known edges. A tuple that contains one is skipped.
    pub known: Vec<Vec<u32>>,
    /// Sets of values of which every pair counts as a known edge.
    pub classes: Vec<Vec<u32>>,
    /// The tuples to search.
    pub blocks: Vec<Block>,
}

impl Unit {
    /// The name of the kind of work that these units are of.
    pub const WORK: &str = "pslq";

    /// How many tuples it holds, skipped ones included.
    pub fn tuples(&self) -> u64 {
        let lengths = self.blocks.iter().map(|b| b.tuples.end.saturating_sub(b.tuples.start));
        lengths.fold(0, u64::saturating_add)
    }

    /// The hash that a result names and that its proof is bound to.
    pub fn digest(&self) -> UnitDigest {
        let mut bytes = b"ramanujan unit contents\0".to_vec();
        let put = |bytes: &mut Vec<u8>, numbers: &[u64]| {
            bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
        };
        put(&mut bytes, &[self.id.0]);
        put(&mut bytes, &[self.size, self.degree, self.order, self.precision].map(u64::from));
        put(&mut bytes, &[self.min_roi.to_bits(), self.values.len() as u64]);
        for Value { mantissa, exponent, accuracy } in &self.values {
            let exponent = i64::from(*exponent) as u64;
            put(&mut bytes, &[exponent, u64::from(*accuracy), mantissa.0.len() as u64]);
            bytes.extend(&mantissa.0);
        }
        for sets in [&self.known, &self.classes] {
            put(&mut bytes, &[sets.len() as u64]);
            for set in sets {
                put(&mut bytes, &[set.len() as u64]);
                set.iter().for_each(|&index| put(&mut bytes, &[index.into()]));
            }
        }
        put(&mut bytes, &[self.blocks.len() as u64]);
        for Block { factors, tuples } in &self.blocks {
            put(&mut bytes, &[tuples.start, tuples.end, factors.len() as u64]);
            for Factor { values, choose } in factors {
                put(&mut bytes, &[values.start, values.end, *choose].map(u64::from));
            }
        }
        UnitDigest(sha256(&bytes))
    }

    fn check_values(&self) -> Result<(), Error> {
        at_most("the number of values", self.values.len(), limits::VALUES)?;
        for value in &self.values {
            at_most("a mantissa's bytes", value.mantissa.0.len(), limits::MANTISSA_BYTES)?;
            let exponent = value.exponent.unsigned_abs() as usize;
            at_most("a value's exponent", exponent, limits::EXPONENT as usize)?;
            require(!value.mantissa.is_zero(), Self::NAME, "a value is zero")?;
        }
        Ok(())
    }

    fn check_known(&self) -> Result<(), Error> {
        let pairs =
            |class: &Vec<u32>| class.len().saturating_mul(class.len().saturating_sub(1)) / 2;
        let edges = self.classes.iter().map(pairs).fold(self.known.len(), usize::saturating_add);
        at_most("the number of known edges", edges, limits::KNOWN_EDGES)?;
        for set in self.known.iter().chain(&self.classes) {
            let inside = !set.is_empty() && set.iter().all(|&i| (i as usize) < self.values.len());
            require(inside, Self::NAME, "a known edge is empty or names a value that is absent")?;
        }
        Ok(())
    }

    fn check_blocks(&self) -> Result<(), Error> {
        at_most("the number of blocks", self.blocks.len(), limits::BLOCKS)?;
        for block in &self.blocks {
            let chosen: u64 = block.factors.iter().map(|factor| u64::from(factor.choose)).sum();
            let is_whole = chosen == u64::from(self.size);
            require(is_whole, Self::NAME, "a block's tuples have the wrong size")?;
            require(!block.tuples.is_empty(), Self::NAME, "a block is empty")?;
            for Factor { values, choose } in &block.factors {
                let inside = values.end as usize <= self.values.len();
                let fits = inside && (1..=values.len()).contains(&(*choose as usize));
                require(fits, Self::NAME, "a factor does not fit the table of values")?;
            }
        }
        if self.tuples() > limits::TUPLES {
            return Err(Error::Limit { what: "the number of tuples", limit: limits::TUPLES });
        }
        require(!self.blocks.is_empty(), Self::NAME, "it has no tuples")
    }
}

impl Message for Unit {
    const KIND: u8 = 1;
    const NAME: &'static str = "unit";
    const MAX_BYTES: usize = limits::UNIT_BYTES;

    fn check(&self) -> Result<(), Error> {
        for (what, number, limit) in [
            ("the size of a tuple", self.size, limits::TUPLE_SIZE as u32),
            ("the degree", self.degree, limits::DEGREE),
            ("the order", self.order, limits::DEGREE),
            ("the precision in bits", self.precision, limits::PRECISION_BITS),
        ] {
            at_most(what, number as usize, limit as usize)?;
            require(number > 0, Self::NAME, "its size, degree, order or precision is zero")?;
        }
        let cutoff = self.min_roi.is_finite() && self.min_roi > 0.0;
        require(cutoff, Self::NAME, "its RoI cutoff is not a positive number")?;
        self.check_values()?;
        self.check_known()?;
        self.check_blocks()
    }
}
