//! The one way by which a constant enters the library.

use std::collections::BTreeSet;

use ramanujan_constants::{Budget, Constant, Error, Member, starter_catalogue};
use ramanujan_hypergraph::notation::Endless;
use ramanujan_numbers::{Ball, Bits};
use ramanujan_relations::Statement;
use ramanujan_store::{NewConstant, Reader};
use rug::Rational;

/// The starter catalogue is stored with values of about 100 digits.
const STARTER_BITS: Bits = Bits(333);
/// The accuracy that a relation's new constant is first computed to, and the most work for that.
const FIRST_BITS: Bits = Bits(256);
const SECONDS_A_CONSTANT: f64 = 60.0;

/// A constant that has been seen to have a value, and has been tested for being rational.
#[derive(Debug, Clone)]
pub struct Admitted {
    constant: Constant,
    value: Ball,
    /// The rational number that it is. Batches leave such a constant out.
    pub rational: Option<Rational>,
}

impl Admitted {
    /// Evaluates a constant to `bits`, which should be a few hundred.
    pub fn new(constant: Constant, bits: Bits, budget: &Budget) -> Result<Self, Error> {
        let value = constant.evaluate(bits, budget)?;
        Ok(Self { rational: constant.rational_near(&value, budget)?, constant, value })
    }

    /// Evaluates the constant with this canonical text.
    #[doc(hidden)]
    pub fn of_key(key: &str) -> Result<Self, Error> {
        let constant = Constant::parse(key)?;
        if constant.key() != key {
            return Err(Error::Syntax(format!("the library writes {key} as {constant}")));
        }
        Self::new(constant, FIRST_BITS, &Budget::seconds(SECONDS_A_CONSTANT))
    }

    /// Its row, which has all that follows from its kind.
    pub fn row(self) -> NewConstant {
        NewConstant { searchable: self.rational.is_none(), ..row(&self.constant, Some(self.value)) }
    }
}

/// A member of a family has passed the same tests.
impl From<Member> for Admitted {
    fn from(Member { constant, value }: Member) -> Self {
        Self { constant, value, rational: None }
    }
}

pub(crate) fn row(constant: &Constant, value: Option<Ball>) -> NewConstant {
    NewConstant {
        key: constant.key().to_owned(),
        kind: constant.kind().name().to_owned(),
        convergence: constant.class().map(|class| class.name().to_owned()),
        degree: constant.degree(),
        max_bits: constant.max_bits(),
        searchable: true,
        value,
        family: constant.shift_family().or_else(|| Some(Endless::of(constant)?.family())),
    }
}

/// The constants of these relations that the library lacks.
pub async fn lacking(
    reader: &mut Reader,
    statements: &[Statement],
) -> ramanujan_store::Result<Vec<String>> {
    let keys: BTreeSet<&str> = statements.iter().flat_map(Statement::keys).map(|k| &**k).collect();
    let keys = Vec::from_iter(keys);
    let ids = reader.constant_ids(&keys).await?;
    Ok(keys.into_iter().zip(ids).filter(|(_, id)| id.is_none()).map(|(k, _)| k.into()).collect())
}

/// The rows of the starter catalogue, with their tags. None of it is rational.
pub fn starters() -> Vec<(&'static str, NewConstant)> {
    let value = |constant: &Constant| constant.evaluate(STARTER_BITS, &Budget::unlimited()).ok();
    let all = starter_catalogue();
    all.iter().map(|(tag, constant)| (*tag, row(constant, value(constant)))).collect()
}
