//! What building a unit asks the database, asked once for a whole group of units.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use ramanujan_store::{BatchId, ConstantId, ConstantSet, Reader, Result, Store, UnitId};
use tokio::sync::Mutex;

/// A unit that is built later than this after its lease asks afresh which constants are held back.
const FRESH: Duration = Duration::from_millis(250);
/// The outline is read again at least this often.
const LONGEST_KEPT: Duration = Duration::from_secs(10);
/// It is not read again within this many times as long as reading it took.
const REST_FACTOR: u32 = 20;

/// How things stood when some units were leased.
#[derive(Debug)]
pub(crate) struct Groundwork {
    at: Instant,
    /// The units that were cut just then, and so have no stored contents.
    new: HashSet<UnitId>,
    held: HashMap<BatchId, Vec<ConstantId>>,
    /// Changes when the hypergraph does.
    pub(crate) last_event: u64,
}

impl Groundwork {
    pub(crate) async fn read(
        reader: &mut Reader,
        batches: HashSet<BatchId>,
        new: Vec<UnitId>,
    ) -> Result<Arc<Self>> {
        let mut held = HashMap::new();
        for batch in batches {
            held.insert(batch, reader.constants_held_by(batch).await?);
        }
        let last_event = if held.is_empty() { 0 } else { reader.last_relation_event().await? };
        Ok(Arc::new(Self { at: Instant::now(), new: new.into_iter().collect(), held, last_event }))
    }

    pub(crate) fn is_new(&self, unit: UnitId) -> bool {
        self.new.contains(&unit)
    }

    pub(crate) async fn held_by(&self, store: &Store, batch: BatchId) -> Result<ConstantSet> {
        let set = |ids: &Vec<ConstantId>| ids.iter().map(|id| id.index()).collect();
        match self.held.get(&batch).filter(|_| self.at.elapsed() < FRESH) {
            Some(held) => Ok(set(held)),
            None => Ok(set(&store.read().await?.constants_held_by(batch).await?)),
        }
    }
}

/// The classes of the hypergraph, and the constants of its other edges.
pub(crate) struct Outline {
    representatives: HashMap<ConstantId, ConstantId>,
    in_edges: ConstantSet,
    last_event: u64,
    at: Instant,
    took: Duration,
}

impl Outline {
    /// As [`Reader::representatives_of`].
    pub(crate) fn representatives_of(&self, ids: &[ConstantId]) -> Vec<(ConstantId, ConstantId)> {
        let mut pairs: Vec<_> =
            ids.iter().filter_map(|id| Some((*id, *self.representatives.get(id)?))).collect();
        pairs.sort();
        pairs
    }

    /// False if no two of these constants share a class, and the class of none is in an edge.
    pub(crate) fn may_relate(&self, ids: &[ConstantId]) -> bool {
        let mut seen = HashSet::new();
        let mut classes = ids.iter().map(|id| self.representatives.get(id).unwrap_or(id));
        classes.any(|class| !seen.insert(class) || self.in_edges.contains(class.index()))
    }
}

/// Keeps an outline, which spares most units their questions about the hypergraph.
#[derive(Default)]
pub(crate) struct Outlines(Mutex<Option<Arc<Outline>>>);

impl Outlines {
    /// An outline that knows of `last_event`, unless the hypergraph changes too fast to keep one.
    pub(crate) async fn current(
        &self,
        store: &Store,
        last_event: u64,
    ) -> Result<Option<Arc<Outline>>> {
        let mut kept = self.0.lock().await;
        let is_current =
            |kept: &Outline| kept.last_event >= last_event && kept.at.elapsed() < LONGEST_KEPT;
        if kept
            .as_ref()
            .is_none_or(|kept| !is_current(kept) && kept.at.elapsed() > kept.took * REST_FACTOR)
        {
            let mut reader = store.read().await?;
            let start = Instant::now();
            let representatives = reader.class_pairs().await?.into_iter().collect();
            let in_edges = reader.edge_constants().await?;
            let (at, took) = (Instant::now(), start.elapsed());
            *kept = Some(Arc::new(Outline { representatives, in_edges, last_event, at, took }));
        }
        Ok(kept.clone().filter(|kept| is_current(kept)))
    }
}
