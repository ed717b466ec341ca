//! The stage that follows the directions which hosts report from a survey, and keeps the best.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;
use std::time::Instant;

use ramanujan_atlas::{Atlas, Confirmed, FollowUp, Search, Subject, record_key, with_commas};
use ramanujan_constants::Constant;
use ramanujan_library::Admitted;
use ramanujan_relations::{Polynomial, Statement};
use ramanujan_stage::{compute, is_passing};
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

/// Some sightings of one batch, and what the library has for it.
struct Task {
    sighted: Vec<(Sighting, Option<Vec<u16>>)>,
    chart: Option<StoredChart>,
    /// The batch's best trajectories, by the numbers of their constants.
    known: HashMap<u32, NewTrajectory>,
    /// The project's best trajectories.
    records: Vec<NewTrajectory>,
}

/// What the library has of a direction's constant.
enum Acquaintance {
    /// A trajectory for it.
    Old(NewTrajectory),
    /// Nothing. These are the key for its records, and the rows of its limit and of its name.
    New(String, Vec<NewConstant>),
}

impl Task {
    fn acquaintance(&self, best: &Confirmed) -> Acquaintance {
        if let Some(known) = self.known.get(&best.number) {
            return Acquaintance::Old(known.clone());
        }
        // A name is not given up for a limit that has none.
        let records =
            || self.records.iter().filter(|record| record.is_named || best.name.is_none());
        let key =
            record_key(best.constant(), &Vec::from_iter(records().map(|it| it.constant.clone())));
        let admitted =
            |constant: &Constant| Admitted::of_key(constant.key()).ok().map(Admitted::row);
        match records().find(|record| record.constant == key) {
            Some(record) => Acquaintance::Old(record.clone()),
            None => Acquaintance::New(
                key,
                [&best.limit].into_iter().chain(&best.name).map_while(admitted).collect(),
            ),
        }
    }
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

    fn follow_up(
        &self,
        task: &Task,
    ) -> Result<(StoredChart, FollowUp, Vec<Acquaintance>), Failure> {
        let old = task.chart.as_ref();
        let body = old.map_or(&self.order.charted, |old| &old.body);
        let Charted { chart, constants } = survey::decode(body).ok_or("its chart is damaged")?;
        self.atlas.recall(&constants)?;
        let search =
            Search { atlas: &self.atlas, tiles: &self.tiles, uses_bounds: true, go_on: &|_| true };
        let parts = Vec::from_iter(
            task.sighted.iter().map(|(seen, places)| (seen.item, places.as_deref())),
        );
        let mut followed = search.follow_up(&parts, chart)?;
        let constants =
            followed.improvements.iter().map(|(_, best)| task.acquaintance(best)).collect();
        let charted = Charted {
            chart: std::mem::take(&mut followed.chart),
            constants: self.atlas.constants(),
        };
        let chart = StoredChart {
            revision: old.map_or(0, |old| old.revision) + 1,
            body: survey::encode(&charted),
            unsettled: old.map_or(0, |old| old.unsettled) + followed.unsettled.len() as u64,
        };
        Ok((chart, followed, constants))
    }
}

/// Makes a constant of a new limit. Its name becomes a claim, and one without goes to PSLQ as a hit does.
async fn admit(
    tx: &mut Writer,
    seen: Sighting,
    best: &Confirmed,
    rows: &[NewConstant],
) -> Result<Option<ConstantId>> {
    let now = Time::now();
    let Some(&(id, _)) = tx.add_constants(rows, now).await?.first() else { return Ok(None) };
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
            tx.tag_constants(SURVEYED, &[id]).await?;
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
            match self.settle(store, batch, sighted).await {
                // Its sightings wait for an admin, and hold up no other batch.
                Err(error) if !is_passing(&error) => {
                    tracing::error!(%batch, %error, "a survey cannot be followed up, and is paused");
                    let mut tx = store.write().await?;
                    tx.mark_flooded(batch).await?;
                    tx.commit().await?;
                }
                outcome => outcome?,
            }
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
        let chart = reader.chart(batch).await?;
        let known =
            reader.best_of_batch(batch).await?.into_iter().map(|row| (row.found.class, row.found));
        let records = reader.records(u32::MAX).await?.into_iter().map(|row| row.found).collect();
        let task = Task { sighted, chart, known: known.collect(), records };
        drop(reader);

        let (own, start) = (survey.clone(), Instant::now());
        let followed =
            compute(vec![task], move |task| own.follow_up(task).map_err(|error| error.to_string()));
        let (Task { sighted, .. }, outcome) = followed.await?.remove(0);
        let (chart, followed, constants) = outcome.flatten().map_err(Error::Refused)?;

        let (seconds, mut tx) = (start.elapsed().as_secs_f64(), store.write().await?);
        tx.charge_search(batch, seconds).await?;
        // Otherwise another validator was quicker, and the next pass starts from its chart.
        if !tx.save_chart(batch, &chart).await? {
            return Ok(());
        }
        let sightings = BTreeMap::from_iter(
            sighted[..followed.tiles].iter().map(|&(seen, _)| (seen.item, seen)),
        );
        for ((tile, best), constant) in followed.improvements.iter().zip(constants) {
            let (seen, Order { field, start, plan, .. }) = (sightings[tile], &survey.order);
            let (constant, is_named, limit) = match constant {
                Acquaintance::Old(old) => (old.constant, old.is_named, old.limit),
                Acquaintance::New(key, rows) => {
                    let is_named = best.name.is_some() || key != best.limit.key();
                    (key, is_named, admit(&mut tx, seen, best, &rows).await?)
                }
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
        for direction in followed.unsettled.iter().map(|direction| with_commas(direction)) {
            tracing::warn!(%batch, direction, "the delta of a reported direction cannot be computed");
        }
        if followed.is_flood {
            tracing::warn!(%batch, "a survey leaves too many directions to the server, and is paused");
            tx.mark_flooded(batch).await?;
        }
        tx.commit().await
    }
}
