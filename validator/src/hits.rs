//! The stage that tests the hits of a sighted tile again, and makes constants of them.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use ramanujan_constants::{Budget, Constant, Member};
use ramanujan_library::Admitted;
use ramanujan_numbers::Bits;
use ramanujan_stage::compute;
use ramanujan_store::{BatchId, NewConstant, NewHit, Result, SIEVED, Sighting, Store, Time};
use ramanujan_work::sieve::{self, FLOOD, Hit, Tiles, rare_hits_at};
use ramanujan_work::survey;

const SIGHTINGS_A_PASS: u32 = 32;
const STORED_BITS: Bits = Bits(333);
/// A hit that takes longer than this to evaluate is listed, but is no constant.
const PATIENCE_SECONDS: f64 = 10.0;

/// The smallest copy of each kind of rare hit in a tile.
fn rare_hits(tiles: &Tiles, tile: u64, lead: Option<&[u8]>) -> BTreeMap<String, Hit> {
    let mut hits = rare_hits_at(tiles, tile, lead);
    hits.sort_by_key(|hit| std::cmp::Reverse(hit.size()));
    hits.into_iter().map(|hit| (hit.kind(), hit)).collect()
}

fn size(hit: &Hit) -> f64 {
    hit.size().0 as f64 + if hit.size().1 { 0.5 } else { 0.0 }
}

/// A hit's row, and that of its constant if it is new and has a limit, and whether its delta is an
/// estimate.
fn rows(hit: &Hit, is_new: bool) -> (NewHit, Option<NewConstant>, bool) {
    let transform = hit.transform().filter(|_| is_new);
    let delta = transform.as_ref().and_then(|transform| transform.exact_or_estimated_delta());
    let row = NewHit {
        fraction: hit.text(),
        point: ramanujan_atlas::with_commas(&hit.fraction.point),
        size: size(hit),
        convergence: hit.class().map(|class| class.name().into()),
        delta: delta.map(|delta| delta.value),
        constant: None,
    };
    let evaluate =
        |constant| Member::evaluate(constant, STORED_BITS, &Budget::seconds(PATIENCE_SECONDS)).ok();
    let member = transform.map(Constant::from).and_then(evaluate);
    (
        row,
        member.map(|member| Admitted::from(member).row()),
        delta.is_none_or(|delta| delta.is_estimate),
    )
}

pub(crate) async fn pass(store: &Store) -> Result<u64> {
    let mut reader = store.read().await?;
    let sightings = reader.leads(survey::NAME, false, SIGHTINGS_A_PASS).await?;
    let mut families: HashMap<BatchId, Option<Arc<Tiles>>> = HashMap::new();
    for &(Sighting { batch, .. }, _) in &sightings {
        if let std::collections::hash_map::Entry::Vacant(entry) = families.entry(batch) {
            entry.insert(sieve::decode(&reader.batch_plan(batch).await?).map(Arc::new));
        }
    }
    drop(reader);
    let count = sightings.len() as u64;
    let sieve = move |(seen, lead): &(Sighting, Option<Vec<u8>>)| {
        families[&seen.batch].as_ref().map(|tiles| rare_hits(tiles, seen.item, lead.as_deref()))
    };
    for ((seen, _), hits) in compute(sightings, sieve).await? {
        let hits = hits.inspect_err(|reason| tracing::error!(batch = %seen.batch, tile = seen.item, reason, "a tile cannot be sieved"));
        record(store, seen, hits.ok().flatten().unwrap_or_default()).await?;
    }
    Ok(count)
}

/// A batch is paused for an admin to look at each time that it has stored another [`FLOOD`] of hits.
/// The sighting stays if some of its hits found no room.
async fn record(store: &Store, seen: Sighting, hits: BTreeMap<String, Hit>) -> Result<()> {
    let (mut reader, mut wanted) = (store.read().await?, Vec::new());
    let (stored, is_flooded) = reader.flood_gauge(seen.batch).await?;
    if is_flooded {
        return Ok(());
    }
    let (mut room, mut is_whole) = (FLOOD - stored % FLOOD, true);
    for (kind, hit) in hits {
        match reader.hit_size(seen.batch, &kind).await? {
            Some(known) => wanted.extend((size(&hit) < known).then_some((kind, hit, false))),
            None if room == 0 => is_whole = false,
            None => {
                room -= 1;
                wanted.push((kind, hit, true));
            }
        }
    }
    drop(reader);
    let described = compute(wanted, |(_, hit, is_new)| rows(hit, *is_new)).await?;
    let mut tx = store.write().await?;
    let before = tx.flood_gauge(seen.batch).await?.0;
    for ((kind, hit, _), outcome) in &described {
        let (mut row, constant, is_estimate) = outcome.clone().unwrap_or_else(|_| rows(hit, false));
        if let Some(constant) = constant {
            let id = tx.add_constants(&[constant], Time::now()).await?[0].0;
            tx.tag_constants(SIEVED, &[id]).await?;
            if let Some(delta) = row.delta {
                tx.set_delta(id, delta, is_estimate).await?;
            }
            row.constant = Some(id);
        }
        tx.add_hit(seen, kind, &row).await?;
    }
    if tx.flood_gauge(seen.batch).await?.0 / FLOOD > before / FLOOD {
        tx.mark_flooded(seen.batch).await?;
        tracing::warn!(batch = %seen.batch, "a family has a flood of hits, and is paused");
    }
    if is_whole {
        tx.remove_sighting(seen).await?;
    }
    tx.commit().await
}
