//! The values that units carry: remembered, read from the store, or computed.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Duration;

use quick_cache::Weighter;
use quick_cache::sync::Cache;
use ramanujan_constants::{Budget, Constant};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_protocol::Value;
use ramanujan_stage::compute;
use ramanujan_store::{ConstantId, Store, StoredConstant};
use ramanujan_work::to_value;
use tokio::sync::watch;
use tokio::time::{Instant, timeout_at};

use crate::Result;
use crate::locks::lock;

/// The memory for values: about 400,000 of them at 50 digits.
const CACHE_BYTES: u64 = 48 << 20;
/// What a remembered value takes beside its mantissa.
const ENTRY_BYTES: u64 = 96;
/// Values are computed and saved this many at a time, so that a restart loses little.
const AT_ONCE: usize = 4096;
/// Units that are cut together lack the same values. One fetches them, and the others wait this
/// long for it, since it may be busy with a slow value that they do not need.
const WAIT_FOR_ANOTHER: Duration = Duration::from_millis(100);

/// How much work one value may take.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Patience {
    /// While a unit waits for it.
    Short = 1,
    Long = 120,
}

/// Why a constant has no value for a unit.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub(crate) enum Lack {
    #[error("its value takes over {} s to compute", *.0 as u32)]
    Slow(Patience),
    #[error("{0}")]
    Failed(String),
    #[error("it may be zero, or is too large or too small for a unit")]
    Unusable,
}

type Evaluation = Arc<OnceLock<Result<Ball, Lack>>>;

#[derive(Clone)]
struct Bytes;

impl Weighter<(ConstantId, Bits), Value> for Bytes {
    fn weight(&self, (_, accuracy): &(ConstantId, Bits), _: &Value) -> u64 {
        ENTRY_BYTES + u64::from(accuracy.0 / 8)
    }
}

struct Remembered(Cache<(ConstantId, Bits), Value, Bytes>);

impl Default for Remembered {
    fn default() -> Self {
        Self(Cache::with_weighter(AT_ONCE, CACHE_BYTES, Bytes))
    }
}

#[derive(Default)]
pub(crate) struct Values {
    cache: Remembered,
    /// Neighbouring units share most of their values. A unit waits for those that another is
    /// computing, and for no others.
    under_way: Mutex<HashMap<(ConstantId, Bits, Patience), Evaluation>>,
    /// For each value that a unit is fetching, a channel that closes when that is over.
    fetching: Mutex<HashMap<(ConstantId, Bits), watch::Receiver<()>>>,
    /// Computed values that wait for the turn to be saved. Whoever has that saves them all.
    unsaved: Mutex<HashMap<ConstantId, Ball>>,
    saving: tokio::sync::Mutex<()>,
}

impl Values {
    /// Waits for a unit that is fetching some of these values, and then tells others that this one
    /// is fetching the rest, for as long as it keeps the sender.
    async fn take_turn(&self, ids: &[ConstantId], accuracy: Bits) -> watch::Sender<()> {
        let (give_up_at, own) = (Instant::now() + WAIT_FOR_ANOTHER, watch::Sender::new(()));
        loop {
            let mut another = {
                let mut fetching = lock(&self.fetching);
                fetching.retain(|_, channel| channel.has_changed().is_ok());
                let keys = ids.iter().map(|&id| (id, accuracy));
                let keys = keys.filter(|key| !self.cache.0.contains_key(key));
                let another = keys.clone().find_map(|key| fetching.get(&key).cloned());
                let Some(another) = another.filter(|_| Instant::now() < give_up_at) else {
                    fetching.extend(keys.map(|key| (key, own.subscribe())));
                    return own;
                };
                another
            };
            let _ = timeout_at(give_up_at, another.changed()).await;
        }
    }

    /// Each constant's value, or why it has none.
    pub(crate) async fn get(
        self: &Arc<Self>,
        store: &Store,
        ids: &[ConstantId],
        accuracy: Bits,
        patience: Patience,
    ) -> Result<Vec<Result<Value, Lack>>> {
        let recall = |id: &ConstantId| self.cache.0.get(&(*id, accuracy));
        let absent = || Lack::Failed("it is not in the library".into());
        let mut found = Vec::with_capacity(ids.len());
        for ids in ids.chunks(AT_ONCE) {
            let (mut known, mut turn): (Vec<_>, _) = (ids.iter().map(recall).collect(), None);
            if known.iter().any(Option::is_none) {
                turn = Some(self.take_turn(ids, accuracy).await);
                known = ids.iter().map(recall).collect();
            }
            let missing = ids.iter().zip(&known).filter(|(_, value)| value.is_none());
            let missing: Vec<_> = missing.map(|(id, _)| *id).collect();
            let mut loaded = self.load(store, &missing, accuracy, patience, turn).await?;
            let value = |(id, known): (_, Option<_>)| known.map(Ok).or_else(|| loaded.remove(id));
            let values = ids.iter().zip(known).map(value);
            found.extend(values.map(|value| value.unwrap_or_else(|| Err(absent()))));
        }
        Ok(found)
    }

    async fn load(
        self: &Arc<Self>,
        store: &Store,
        ids: &[ConstantId],
        accuracy: Bits,
        patience: Patience,
        turn: Option<watch::Sender<()>>,
    ) -> Result<HashMap<ConstantId, Result<Value, Lack>>> {
        if ids.is_empty() {
            return Ok(HashMap::new());
        }
        let mut reader = store.read().await?;
        let (constants, stored) = (reader.constants(ids).await?, reader.values(ids).await?);
        drop(reader);
        let values = self.clone();
        let each = move |constant: &StoredConstant| {
            // The other half of a limited constant's digits is kept back, to confirm claims with.
            let bits = constant.max_bits.map_or(accuracy, |most| accuracy.min(Bits(most.0 / 2)));
            let stored = stored.get(&constant.id);
            let computed = match stored {
                Some(ball) if ball.accuracy() >= bits => None,
                _ => Some(values.evaluate(constant, bits, patience)?),
            };
            let best = computed.iter().chain(stored).max_by_key(|ball| ball.accuracy());
            Ok((best.and_then(|ball| to_value(ball, bits).ok()).ok_or(Lack::Unusable)?, computed))
        };
        let outcomes = compute(constants, each).await?.into_iter();
        let outcomes =
            outcomes.map(|(constant, end)| (constant.id, end.map_err(Lack::Failed).flatten()));
        let outcomes = HashMap::<_, _>::from_iter(outcomes);

        let value = |(id, outcome): (&ConstantId, &Result<(Value, _), Lack>)| {
            (*id, outcome.as_ref().map(|(value, _)| value.clone()).map_err(Lack::clone))
        };
        let values: HashMap<_, _> = outcomes.iter().map(value).collect();
        for (&id, value) in &values {
            value.iter().for_each(|value| self.cache.0.insert((id, accuracy), value.clone()));
        }
        drop(turn);

        let computed =
            outcomes.iter().filter_map(|(id, o)| Some((*id, o.as_ref().ok()?.1.as_ref()?)));
        let saved = self.save(store, computed.collect()).await;
        lock(&self.under_way)
            .retain(|(id, ..), ball| !outcomes.contains_key(id) || ball.get().is_none());
        saved.map(|()| values)
    }

    async fn save(&self, store: &Store, values: Vec<(ConstantId, &Ball)>) -> Result<()> {
        if values.is_empty() {
            return Ok(());
        }
        lock(&self.unsaved).extend(values.into_iter().map(|(id, ball)| (id, ball.clone())));
        let _turn = self.saving.lock().await;
        let all = std::mem::take(&mut *lock(&self.unsaved));
        if !all.is_empty() {
            let mut tx = store.write_library().await?;
            tx.save_values(&Vec::from_iter(all.iter().map(|(id, ball)| (*id, ball)))).await?;
            tx.commit().await?;
        }
        Ok(())
    }

    fn evaluate(
        &self,
        constant: &StoredConstant,
        bits: Bits,
        patience: Patience,
    ) -> Result<Ball, Lack> {
        let shared =
            lock(&self.under_way).entry((constant.id, bits, patience)).or_default().clone();
        let evaluate = || {
            let budget = Budget::seconds(f64::from(patience as u32));
            Constant::parse(&constant.key)?.evaluate(bits, &budget)
        };
        let lack = |cause| match cause {
            ramanujan_constants::Error::OverBudget => Lack::Slow(patience),
            cause => Lack::Failed(cause.to_string()),
        };
        shared.get_or_init(|| evaluate().map_err(lack)).clone()
    }
}
