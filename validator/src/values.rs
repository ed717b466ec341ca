//! The values that claims are tested on. They come from the constants' texts, never from a host.

use std::collections::HashMap;

use ramanujan_constants::{Budget, Constant, Error};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_stage::compute;
use ramanujan_store::graph::Content;
use ramanujan_store::{ConstantId, Result, Store};

/// The most work that one value is worth. A costlier constant is had to fewer bits.
const SECONDS_A_VALUE: f64 = 30.0;
/// Below this, fewer bits would save nothing.
const FEWEST_BITS: Bits = Bits(128);

/// Each constant's value, or why it has none.
pub(crate) struct Values(HashMap<ConstantId, Result<Ball, String>>);

impl Values {
    /// The constants of these relations, each to the bits beside it or as far as it goes. What has
    /// to be computed is stored.
    pub(crate) async fn obtain(store: &Store, wanted: &[(&Content, Bits)]) -> Result<Self> {
        let mut needs: HashMap<ConstantId, (String, Bits)> = HashMap::new();
        for &(content, bits) in wanted {
            for (key, id) in content.members() {
                let need = needs.entry(id).or_insert_with(|| (key.clone(), bits));
                need.1 = need.1.max(bits);
            }
        }
        let ids: Vec<_> = needs.keys().copied().collect();
        let stored = store.read().await?.values(&ids).await?;
        needs.retain(|id, (key, bits)| stored.get(id).is_none_or(|v| falls_short(v, key, *bits)));
        let needs = needs.into_iter().collect();
        let computed = compute(needs, |(_, (key, bits))| evaluate(key, *bits)).await?;

        let mut values: HashMap<_, _> = stored.into_iter().map(|(id, v)| (id, Ok(v))).collect();
        let mut improved = Vec::new();
        for ((id, _), value) in computed {
            let value = value.and_then(|value| value);
            if let (Some(Ok(old)), Ok(new)) = (values.get(&id), &value)
                && old.accuracy() >= new.accuracy()
            {
                continue;
            }
            values.insert(id, value);
            improved.push(id);
        }
        let improved: Vec<_> =
            improved.iter().filter_map(|id| Some((*id, values[id].as_ref().ok()?))).collect();
        if !improved.is_empty() {
            let mut tx = store.write_library().await?;
            tx.save_values(&improved).await?;
            tx.commit().await?;
        }
        Ok(Self(values))
    }

    /// The values of one of the relations that they were obtained for, to at most `bits`.
    pub(crate) fn of(&self, content: &Content, bits: Bits) -> Result<Vec<Ball>, String> {
        let value = |id| self.0[id].as_ref().map(|value| value.capped(bits)).map_err(Clone::clone);
        content.constants.iter().map(value).collect()
    }
}

/// Whether computing a constant again would bring it nearer to `bits` than `value` is.
fn falls_short(value: &Ball, key: &str, bits: Bits) -> bool {
    let limit = || Constant::parse(key).ok()?.max_bits();
    value.accuracy() < bits && limit().is_none_or(|limit| value.accuracy() < limit)
}

fn evaluate(key: &str, mut bits: Bits) -> Result<Ball, String> {
    let constant = Constant::parse(key).map_err(|error| error.to_string())?;
    loop {
        match constant.evaluate(bits, &Budget::seconds(SECONDS_A_VALUE)) {
            Err(Error::OverBudget) if bits > FEWEST_BITS => bits = Bits(bits.0 / 2),
            outcome => return outcome.map_err(|error| error.to_string()),
        }
    }
}
