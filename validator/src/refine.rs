//! Testing relations again on more digits.

use ramanujan_numbers::Bits;
use ramanujan_stage::compute;
use ramanujan_store::graph::{RelationNumber, StoredRelation};
use ramanujan_store::{Result, Store, Time};

use crate::values::Values;

/// Relations a transaction.
const RELATIONS_A_STEP: usize = 32;

/// How far relations are refined.
#[derive(Debug, Clone, Copy)]
pub enum Target {
    /// Each to twice the precision that it was last tested at, but not beyond this.
    Double(Bits),
    /// Each to this.
    Exactly(Bits),
}

impl Target {
    fn ceiling(self) -> Bits {
        let (Self::Double(bits) | Self::Exactly(bits)) = self;
        bits
    }

    fn of(self, relation: &StoredRelation) -> Bits {
        match self {
            Self::Double(ceiling) => {
                Bits(relation.tested.0.max(256).saturating_mul(2)).min(ceiling)
            }
            Self::Exactly(bits) => bits,
        }
    }
}

/// What refining did.
#[derive(Debug, Clone, Default)]
pub struct Refined {
    /// How many relations were tested.
    pub tested: u64,
    /// How many of them hold to a higher precision than was known.
    pub raised: u64,
    /// Those that failed.
    pub retracted: Vec<StoredRelation>,
}

/// Tests up to `limit` of the relations that are short of `target`, the least tested first, and
/// retracts those that fail. `progress` is told how many of how many are done.
///
/// Claims that rested on a retracted relation then wait for the validator.
pub async fn refine(
    store: &Store,
    target: Target,
    limit: u32,
    progress: impl Fn(u64, u64),
) -> Result<Refined> {
    let numbers = store.read().await?.relations_tested_below(target.ceiling(), limit).await?;
    let mut refined = Refined::default();
    for step in numbers.chunks(RELATIONS_A_STEP) {
        progress(refined.tested, numbers.len() as u64);
        retest(store, step, target, &mut refined).await?;
    }
    Ok(refined)
}

async fn retest(
    store: &Store,
    numbers: &[RelationNumber],
    target: Target,
    refined: &mut Refined,
) -> Result<()> {
    let relations = store.read().await?.numbered_relations(numbers).await?;
    let wanted: Vec<_> = relations.iter().map(|r| (&r.content, target.of(r))).collect();
    let values = Values::obtain(store, &wanted).await?;
    let judged = compute(relations, move |relation| {
        let values = values.of(&relation.content, target.of(relation))?;
        if values.iter().any(|value| value.contains_zero()) {
            return Err("one of its constants cannot be told from zero".into());
        }
        Ok(relation.statement().polynomial().judge(&values))
    });
    let judged = judged.await?;

    let now = Time::now();
    let mut tx = store.write_library().await?;
    for (relation, evidence) in judged {
        let (id, tested) = (relation.statement().id(), target.of(&relation));
        refined.tested += 1;
        match evidence.and_then(|evidence| evidence) {
            Ok(evidence) if evidence.holds => {
                let raised = tx.refine_relation(relation.number, evidence.precision, tested, now);
                refined.raised += u64::from(raised.await?);
            }
            Ok(evidence) => {
                if tx.retract(id, evidence.precision, tested, now).await? {
                    tracing::warn!(relation = %id, holds_to = evidence.precision.0, "retracted");
                    refined.retracted.push(relation);
                }
            }
            Err(reason) => {
                // It keeps its precision, and stops holding up the others.
                tracing::error!(relation = %id, reason, "a relation cannot be refined");
                tx.refine_relation(relation.number, Bits(0), tested, now).await?;
            }
        }
    }
    tx.commit().await
}

/// Tests the least tested relation further, if it is short of about 5,000 digits. It is one at a time, so
/// that idle time takes about one core, and a new constant does not wait long.
pub async fn retest_one(store: Store) -> Result<u64> {
    Ok(refine(&store, Target::Double(Bits(1 << 14)), 1, |_, _| ()).await?.tested)
}
