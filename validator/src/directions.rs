//! The stage that follows the directions which hosts report from a survey, and keeps the best.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use ramanujan_atlas::{Atlas, Confirmed, FollowUp, Search, Subject, with_commas};
use ramanujan_library::Admitted;
use ramanujan_relations::{Polynomial, Statement};
use ramanujan_stage::compute;
use ramanujan_store::{
    BatchId, ConstantId, Error, NewConstant, NewHit, NewTrajectory, Result, SURVEYED, Sighting,
    Store, StoredChart, Time, Writer,
};
use ramanujan_work::Failure;
use ramanujan_work::survey::{self, Charted, Order, Tiles};

/// The more are looked at together, the fewer have to be followed, since the best raises the bar for the rest.
const SIGHTINGS_A_PASS: u32 = 1024;
/// The surveys whose limits are remembered.
const KEPT: usize = 16;

struct Survey {
    order: Order,
    tiles: Tiles,
    atlas: Atlas,
}

/// A direction that is the best so far. If its constant is new to the batch, it has the rows of its limit and
/// of the constant's name.
struct Improvement {
    tile: u64,
    best: Confirmed,
    rows: Vec<NewConstant>,
}

/// The surveys that were last worked on.
#[derive(Default)]
pub(crate) struct Surveys(HashMap<BatchId, Arc<Survey>>);

impl Survey {
    fn read(plan: &[u8]) -> Result<Self, Failure> {
        let (order, tiles) = Order::read(plan).ok_or("its plan is damaged")?;
        let is_dual = order.plan.field.is_dual;
        let subject =
            Subject::parse(&order.field, &order.start, is_dual, order.constant.as_deref())?;
        Ok(Self { tiles, atlas: Atlas::new(subject)?, order })
    }

    /// The new chart, the improvements, and how many directions could not be followed.
    fn follow_up(
        &self,
        charted: &[u8],
        sighted: &[(Sighting, Option<Vec<u16>>)],
        is_known: impl Fn(u32) -> bool,
    ) -> Result<(Vec<u8>, Vec<Improvement>, u64), Failure> {
        let Charted { chart, constants } = survey::decode(charted).ok_or("its chart is damaged")?;
        self.atlas.recall(&constants)?;
        let search =
            Search { atlas: &self.atlas, tiles: &self.tiles, uses_bounds: true, go_on: &|_| true };
        let parts =
            Vec::from_iter(sighted.iter().map(|(seen, places)| (seen.item, places.as_deref())));
        let FollowUp { chart, improvements, unsettled } = search.follow_up(&parts, chart)?;
        let improvement = |(tile, best): (u64, Confirmed)| {
            let new =
                [&best.limit].into_iter().chain(&best.name).filter(|_| !is_known(best.number));
            let rows =
                new.map_while(|constant| Admitted::of_key(constant.key()).ok()).map(Admitted::row);
            Improvement { tile, rows: rows.collect(), best }
        };
        let charted = survey::encode(&Charted { chart, constants: self.atlas.constants() });
        Ok((charted, improvements.into_iter().map(improvement).collect(), unsettled))
    }
}

/// Makes a constant of a new limit. Its name becomes a claim, and one without goes to PSLQ as a hit does.
async fn admit(tx: &mut Writer, seen: Sighting, new: &Improvement) -> Result<Option<ConstantId>> {
    let (Improvement { best, rows, .. }, now) = (new, Time::now());
    let Some(&(id, _)) = tx.add_constants(rows, now).await?.first() else { return Ok(None) };
    tx.tag_constants(SURVEYED, &[id]).await?;
    tx.set_delta(id, best.delta.value, false).await?;
    match &best.name {
        Some(name) => {
            let keys = vec![best.limit.key().to_owned(), name.key().to_owned()];
            let equal =
                Polynomial::of([(1, [1, 0]), (-1, [0, 1])]).map(|p| Statement::new(keys, p));
            tx.add_own_claims(&Vec::from_iter(equal.ok().filter(|_| *name != best.limit)), now)
                .await?;
        }
        None => {
            let (fraction, point) = (best.limit.key().to_owned(), with_commas(&best.direction));
            let (delta, constant) = (Some(best.delta.value), Some(id));
            let hit = NewHit { fraction, point, size: 0.0, convergence: None, delta, constant };
            tx.add_hit(seen, &best.number.to_string(), &hit).await?;
        }
    }
    Ok(Some(id))
}

impl Surveys {
    pub(crate) async fn pass(&mut self, store: &Store) -> Result<u64> {
        let waiting = store.read().await?.leads(survey::NAME, true, SIGHTINGS_A_PASS).await?;
        let (count, mut batches) = (waiting.len() as u64, BTreeMap::<_, Vec<_>>::new());
        for (seen, lead) in waiting {
            batches
                .entry(seen.batch)
                .or_default()
                .push((seen, lead.as_deref().map(survey::places)));
        }
        for (batch, sighted) in batches {
            self.settle(store, batch, sighted).await?;
        }
        Ok(count)
    }

    async fn survey(&mut self, store: &Store, batch: BatchId) -> Result<Arc<Survey>> {
        if !self.0.contains_key(&batch) {
            let plan = store.read().await?.batch_plan(batch).await?;
            let read =
                compute(vec![plan], |plan| Survey::read(plan).map_err(|error| error.to_string()));
            let survey = read.await?.remove(0).1.flatten();
            let survey = survey.map_err(|why| Error::Corrupt(format!("batch {batch}: {why}")))?;
            if self.0.len() == KEPT {
                self.0.clear();
            }
            self.0.insert(batch, Arc::new(survey));
        }
        Ok(self.0[&batch].clone())
    }

    /// Follows up some sightings of one batch, and records all that they give in one transaction.
    async fn settle(
        &mut self,
        store: &Store,
        batch: BatchId,
        sighted: Vec<(Sighting, Option<Vec<u16>>)>,
    ) -> Result<()> {
        let (survey, mut reader) = (self.survey(store, batch).await?, store.read().await?);
        let first =
            || StoredChart { revision: 0, body: survey.order.charted.clone(), unsettled: 0 };
        let old = reader.chart(batch).await?.unwrap_or_else(first);
        let known =
            reader.best_of_batch(batch).await?.into_iter().map(|row| (row.found.class, row.found));
        let known: HashMap<_, _> = known.collect();
        drop(reader);

        let own = survey.clone();
        let followed = compute(vec![(old, sighted, known)], move |(old, sighted, known)| {
            own.follow_up(&old.body, sighted, |class| known.contains_key(&class))
                .map_err(|error| error.to_string())
        });
        let ((old, sighted, known), outcome) = followed.await?.remove(0);
        let (body, improvements, unsettled) = outcome.flatten().unwrap_or_else(|reason| {
            tracing::error!(%batch, reason, "some tiles of a survey cannot be followed up");
            (old.body, Vec::new(), sighted.len() as u64)
        });
        let chart =
            StoredChart { revision: old.revision + 1, body, unsettled: old.unsettled + unsettled };

        let mut tx = store.write().await?;
        // Otherwise another validator was quicker, and the next pass starts from its chart.
        if !tx.save_chart(batch, &chart).await? {
            return Ok(());
        }
        let sightings = BTreeMap::from_iter(sighted.into_iter().map(|(seen, _)| (seen.item, seen)));
        for new @ Improvement { tile, best, .. } in &improvements {
            let (seen, Order { field, start, plan, .. }) = (sightings[tile], &survey.order);
            let (constant, is_named, limit) = match known.get(&best.number) {
                Some(first) => (first.constant.clone(), first.is_named, first.limit),
                None => (
                    best.constant().key().into(),
                    best.name.is_some(),
                    admit(&mut tx, seen, new).await?,
                ),
            };
            let (direction, delta) = (with_commas(&best.direction), best.delta.value);
            tracing::info!(%batch, constant, direction, delta, "a survey has a new best direction");
            tx.add_trajectory(&NewTrajectory {
                batch,
                class: best.number,
                constant,
                is_named,
                limit,
                field: field.clone(),
                is_dual: plan.field.is_dual,
                start: start.clone(),
                direction,
                delta,
                host: seen.host,
                found_at: seen.at,
            })
            .await?;
        }
        for seen in sightings.into_values() {
            tx.remove_sighting(seen).await?;
        }
        tx.commit().await
    }
}
