//! Working out which tuples a new batch has.

use std::collections::{HashMap, HashSet};

use ramanujan_numbers::Bits;
use ramanujan_protocol::{Unit, printable};
use ramanujan_store::{
    Batch, BatchId, BatchSet, BatchState, ConstantId, ConstantSet, NewBatch, Reader, Search, Store,
    Time, names,
};
use ramanujan_work::Space;
use ramanujan_work::pslq::{Cells, Criteria, Layout, Shape, tuple_seconds};

use super::{BatchSpec, sets};
use crate::{Error, Result};

/// The most earlier batches that a new one is compared with.
const MOST_EARLIER: usize = 256;

/// A batch that is ready to be stored, and what an admin should know about it.
#[derive(Debug, Clone)]
pub struct Planned {
    /// The batch.
    pub batch: NewBatch,
    /// The monomials of one tuple.
    pub monomials: u64,
    /// The tuples of the product that are left to earlier batches.
    pub covered: u64,
    /// The constants that are left out because another member of their class is searched.
    pub represented: u64,
    /// The constants that have too few digits to be searched at the full precision.
    pub short: u64,
    /// The constants that are so large or small that their tuples are slow, and outside `reach`.
    pub outsize: u64,
    /// A relation whose coefficients have a norm of this many bits is sure to be found.
    pub reach: Bits,
    /// Whether the precision is enough to find even simple relations.
    pub enough_precision: bool,
}

impl Planned {
    /// Stores the batch. One without tuples is finished at once.
    pub async fn create(&self, store: &Store, now: Time) -> Result<Batch> {
        add(store, Unit::WORK, &self.batch, now).await
    }
}

async fn add(store: &Store, kind: &str, batch: &NewBatch, now: Time) -> Result<Batch> {
    let is_plain = |name: &str| printable(name, usize::MAX) == name && !names::key(name).is_empty();
    if !batch.name.as_deref().is_none_or(is_plain) {
        return Err(Error::invalid("the name is blank, or has control characters"));
    }
    let mut tx = store.write().await?;
    let id = tx.add_batch_of(kind, batch, now).await?;
    let batch = tx.existing_batch(id).await?;
    tx.commit().await?;
    Ok(batch)
}

/// Stores a batch of any kind of work that can read this plan.
pub async fn create_batch_of(store: &Store, kind: &str, plan: Vec<u8>, now: Time) -> Result<Batch> {
    create_named_batch_of(store, kind, plan, None, 0, now).await
}

/// As [`create_batch_of`], with a name and a priority.
pub async fn create_named_batch_of(
    store: &Store,
    kind: &str,
    plan: Vec<u8>,
    name: Option<String>,
    priority: i32,
    now: Time,
) -> Result<Batch> {
    add(store, kind, &batch_of(kind, plan, name, priority)?, now).await
}

/// A batch of all that a plan of some kind of work numbers.
#[doc(hidden)]
pub fn batch_of(
    kind: &str,
    plan: Vec<u8>,
    name: Option<String>,
    priority: i32,
) -> Result<NewBatch> {
    let unreadable = || Error::Invalid(format!("this is no plan for work of the kind {kind}"));
    let price = Space::read(kind, &plan).ok_or_else(unreadable)?.price;
    let (sets, relies_on) = Default::default();
    let search = Search { size: 0, degree: 0, order: 0, precision: Bits(0), min_roi: 0.0 };
    let (tuple_seconds, tuples) = (price.item_seconds, price.items);
    Ok(NewBatch { name, priority, search, tuple_seconds, tuples, sets, plan, relies_on })
}

/// A batch's kind, and its plan as that kind reads it. Part of a plan of PSLQ is in columns.
pub(crate) async fn whole_plan(
    reader: &mut Reader,
    id: BatchId,
) -> ramanujan_store::Result<(String, Vec<u8>)> {
    let Search { size, degree, order, precision, min_roi } =
        reader.existing_batch(id).await?.search;
    let criteria = Criteria { shape: Shape { degree, order }, precision, min_roi };
    let (kind, plan) = (reader.batch_kind(id).await?, reader.batch_plan(id).await?);
    let plan = if kind == Unit::WORK { Layout::plan(size, criteria, &plan) } else { plan };
    Ok((kind, plan))
}

/// Plans a batch and stores it.
pub async fn create_batch(store: &Store, spec: &BatchSpec, now: Time) -> Result<Batch> {
    plan_batch(store, spec).await?.create(store, now).await
}

/// Works out the tuples that `spec` asks for and no earlier batch has. It changes nothing.
pub async fn plan_batch(store: &Store, spec: &BatchSpec) -> Result<Planned> {
    plan_batch_on(store, spec, None).await
}

/// As [`plan_batch`]. The first text of `spec` may only describe its set, which is then `first`.
#[doc(hidden)]
pub async fn plan_batch_on(
    store: &Store,
    spec: &BatchSpec,
    first: Option<ConstantSet>,
) -> Result<Planned> {
    let criteria = spec.criteria()?;
    let size = spec.from.len();
    let Criteria { shape: Shape { degree, order }, precision, min_roi } = criteria;
    let search = Search { size: size as u32, degree, order, precision, min_roi };
    let mut reader = store.read().await?;
    let (sets, represented) = searched_sets(&mut reader, spec, first).await?;
    let all = sets.iter().fold(ConstantSet::new(), |all, set| all | set);
    // Units get half the digits of a constant that has only so many.
    let short = reader.constants_short_of(Bits(2 * search.precision.0)).await?;
    let outsize = reader.constants_outsize(criteria.ordinary_size(size)).await?;
    // At a lower degree, exchanging members of a class can take a relation out of the search.
    let uses_stand_ins = !spec.every_member && spec.degree >= search.size * spec.order;
    let (ids, mut earlier) = earlier_batches(&mut reader, search, &all, uses_stand_ins).await?;
    drop(reader);

    let cells = loop {
        match Cells::new(&sets, &earlier) {
            Some(cells) => break cells,
            None if earlier.is_empty() => {
                return Err(Error::invalid("the sets overlap in too many ways: use fewer"));
            }
            // Forgetting an earlier batch only means searching some tuples again.
            None => earlier.truncate(earlier.len() / 2),
        }
    };
    let too_many = || Error::invalid("the batch would have over 9.2e18 tuples: use smaller sets");
    let (plan, tuples, covered) = cells.lay_out(uses_stand_ins).ok_or_else(too_many)?;
    let monomials = criteria.shape.monomial_count(size);
    let described = |(text, members): (&String, _)| BatchSet { description: text.clone(), members };
    Ok(Planned {
        batch: NewBatch {
            name: spec.name.clone(),
            priority: spec.priority,
            search,
            tuple_seconds: tuple_seconds(monomials, search.precision),
            tuples,
            sets: spec.from.iter().zip(sets).map(described).collect(),
            plan,
            relies_on: cells.relies_on().into_iter().map(|at| ids[at]).collect(),
        },
        monomials,
        covered,
        represented,
        short: short.intersection_len(&all),
        outsize: outsize.intersection_len(&all),
        reach: criteria.reach(size),
        enough_precision: criteria.is_enough(size),
    })
}

/// The constants that a batch draws on, before one of each class is chosen.
pub async fn batch_constants(store: &Store, spec: &BatchSpec) -> Result<ConstantSet> {
    spec.criteria()?;
    let (mut reader, mut all) = (store.read().await?, ConstantSet::new());
    for text in &spec.from {
        all |= sets::resolve(&mut reader, text).await?;
    }
    Ok(all)
}

/// The constants to search for each set, and how many are left to others of their class.
async fn searched_sets(
    reader: &mut Reader,
    spec: &BatchSpec,
    first: Option<ConstantSet>,
) -> Result<(Vec<ConstantSet>, u64)> {
    let rational = reader.constants_unsearchable().await?;
    // A link is known before the hypergraph has it.
    let [classes, links] = match spec.every_member {
        true => Default::default(),
        false => [reader.class_pairs().await?, reader.linked_pairs().await?],
    };
    let (mut resolved, mut represented) = (HashMap::new(), ConstantSet::new());
    resolved.extend(spec.from.first().zip(first.map(|set| set - &rational)));
    for text in &spec.from {
        if !resolved.contains_key(text) {
            let set = sets::resolve(reader, text).await? - &rational;
            let mut spare = spare_members(&set, &classes);
            spare |= spare_members(&(&set - &spare), &links);
            resolved.insert(text, set - &spare);
            represented |= spare;
        }
    }
    Ok((spec.from.iter().map(|text| resolved[text].clone()).collect(), represented.len()))
}

/// All but one of a set's members of each class. That one is the representative if the set has
/// it, and otherwise the oldest.
fn spare_members(set: &ConstantSet, classes: &[(ConstantId, ConstantId)]) -> ConstantSet {
    let mut members: Vec<_> = classes.iter().filter(|(id, _)| set.contains(id.index())).collect();
    members.sort_unstable();
    let mut seen = HashSet::new();
    members.retain(|(_, class)| set.contains(class.index()) || !seen.insert(*class));
    members.into_iter().map(|(id, _)| id.index()).collect()
}

/// The batches that have found, or will find, all that `search` would in tuples that they share
/// with it, newest first, and their sets.
async fn earlier_batches(
    reader: &mut Reader,
    search: Search,
    constants: &ConstantSet,
    uses_stand_ins: bool,
) -> Result<(Vec<BatchId>, Vec<Vec<ConstantSet>>)> {
    let (mut ids, mut products) = (Vec::new(), Vec::new());
    let standing = reader.tuple_batches_wholly(|state| state != BatchState::Cancelled).await?;
    for Batch { id, search: other, tuples, .. } in standing.into_iter().rev() {
        // A higher degree or order will not do: it reaches less far, and skips more tuples.
        let same =
            (other.size, other.degree, other.order) == (search.size, search.degree, search.order);
        let as_good =
            same && other.precision >= search.precision && other.min_roi <= search.min_roi;
        if !as_good || tuples == 0 || ids.len() == MOST_EARLIER {
            continue;
        }
        if !uses_stand_ins
            && Layout::read(&whole_plan(reader, id).await?.1)
                .is_none_or(|layout| layout.uses_stand_ins)
        {
            continue;
        }
        let sets: Vec<_> =
            reader.batch_sets(id).await?.into_iter().map(|set| set.members).collect();
        if sets.iter().all(|set| !set.is_disjoint(constants)) {
            ids.push(id);
            products.push(sets);
        }
    }
    Ok((ids, products))
}
