//! A result: what a host found in a unit, and its proof of having searched.

use serde::{Deserialize, Serialize};

use crate::bytes::fixed_bytes;
use crate::error::{at_most, require};
use crate::{BigInt, Error, Message, UnitDigest, UnitId, limits};

fixed_bytes!(
    /// A node of the Merkle tree over a unit's witnesses.
    Node, 32, "hash"
);

/// A coefficient times a monomial.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Term {
    /// Never zero.
    pub coefficient: BigInt,
    /// One for each of the claim's members.
    pub exponents: Vec<u32>,
}

/// A relation that a host says it found. It carries no precision or RoI: none would be believed.
/// A kind of work that finds no relations gives only the position.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Claim {
    /// The position in the unit of the first tuple that showed it.
    pub position: u64,
    /// The constants, as indexes into the unit's values.
    pub members: Vec<u32>,
    /// The polynomial that is said to vanish on them.
    pub terms: Vec<Term>,
}

impl Claim {
    /// An upper bound on its encoded size.
    pub fn weight(&self) -> usize {
        let term = |term: &Term| 32 + term.coefficient.0.len() + 3 * term.exponents.len();
        48 + 5 * self.members.len() + self.terms.iter().map(term).sum::<usize>()
    }

    fn check(&self) -> Result<(), Error> {
        at_most("the number of constants in a claim", self.members.len(), limits::TUPLE_SIZE)?;
        require(self.members.is_empty() == self.terms.is_empty(), "claim", "it is half empty")?;
        let repeats = (1..self.members.len()).any(|i| self.members[..i].contains(&self.members[i]));
        require(!repeats, "claim", "it names a constant twice")?;
        for Term { coefficient, exponents } in &self.terms {
            at_most("a coefficient's bytes", coefficient.0.len(), limits::COEFFICIENT_BYTES)?;
            require(!coefficient.is_zero(), "claim", "a coefficient is zero")?;
            let matches = exponents.len() == self.members.len();
            require(matches, "claim", "a term does not have one exponent for each constant")?;
            let highest = exponents.iter().max().map_or(0, |&exponent| exponent as usize);
            at_most("an exponent", highest, limits::DEGREE as usize)?;
        }
        Ok(())
    }
}

/// One leaf of the tree, and the way from it to the root.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Opening {
    /// The witnesses of the leaf's tuples, in order.
    #[serde(with = "serde_bytes")]
    pub witnesses: Vec<u8>,
    /// The sibling at each level that has one, from the leaf upwards.
    pub path: Vec<Node>,
}

/// A commitment to a witness for every tuple, opened where the commitment itself dictates. The
/// second version of the proof has the same fields: see [`Marks`](crate::Marks).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Proof {
    /// The root of the tree.
    pub root: Node,
    /// The chosen leaves, in ascending order.
    pub openings: Vec<Opening>,
}

/// The answer to a unit.
///
/// A host sends it as a signed request. Under BOINC or a batch system there is no host key, and
/// it is a plain file: see [`encode`](crate::encode).
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct UnitResult {
    /// The unit's number.
    pub unit: UnitId,
    /// The unit's contents.
    pub digest: UnitDigest,
    /// Each relation found, once, by ascending position.
    pub claims: Vec<Claim>,
    /// Set if there were more relations than a result may hold: the position of the first tuple
    /// whose relations are not all listed. From there on, the unit has to be searched again.
    pub unclaimed_from: Option<u64>,
    /// On how many tuples PSLQ gave up, by the host's word.
    pub gave_up: u64,
    /// Evidence that the tuples were searched.
    pub proof: Proof,
}

impl Message for UnitResult {
    const KIND: u8 = 2;
    const NAME: &'static str = "result";
    const MAX_BYTES: usize = limits::RESULT_BYTES;

    fn check(&self) -> Result<(), Error> {
        at_most("the number of claims", self.claims.len(), limits::CLAIMS)?;
        let weight = self.claims.iter().map(Claim::weight).sum();
        at_most("the size of the claims in bytes", weight, limits::CLAIM_BYTES)?;
        self.claims.iter().try_for_each(Claim::check)?;
        let openings = &self.proof.openings;
        at_most("the number of opened leaves", openings.len(), limits::OPENINGS)?;
        (openings.iter()).try_for_each(|o| at_most("a path's length", o.path.len(), limits::PATH))
    }
}
