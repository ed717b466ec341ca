//! Batches for a survey: `batch create --survey`.

use anyhow::Result;
use ramanujan_atlas::{PILOT_TILES, Search, with_commas};
use ramanujan_protocol::limits;
use ramanujan_research::{Survey, SurveyQuery};
use ramanujan_scheduler::create_named_batch_of;
use ramanujan_store::{Batch, Reader, Store, Time};
use ramanujan_work::survey::{self, Charted, Order, TILE_SECONDS, Tiles};
use serde_json::{Value, json};

use super::overlap::{self, Earlier};
use super::placing::Placing;
use crate::commands::kernel::survey::with_progress;
use crate::context::{Context, Ending};
use crate::output::duration;

/// What a batch surveys, and how long that takes if its ranges are closed.
fn describe(order: &Order, tiles: &Tiles) -> (Value, String) {
    let Order { field, start, constant, plan, .. } = order;
    let (ranges, seconds) = (with_commas(&plan.ranges), tiles.count() as f64 * TILE_SECONDS);
    let dual = if plan.field.is_dual { ", dual" } else { "" };
    let mut lines = vec![
        format!("  field      {field}{dual}"),
        format!("  start      {start}"),
        format!("  ranges     {ranges}"),
    ];
    lines.extend(constant.as_ref().map(|constant| format!("  constant   {constant}")));
    let last = with_commas(&tiles.complete(tiles.count()).unwrap_or_default());
    let size =
        tiles.size().map_or(format!("the shortest first, up to {last}"), |size| size.to_string());
    lines.push(format!("  directions {size}"));
    lines.extend(tiles.size().map(|_| format!("  time       {} of one core", duration(seconds))));
    let data = json!({
        "kind": survey::NAME,
        "field": field,
        "dual": plan.field.is_dual,
        "start": start,
        "ranges": ranges,
        "constant": constant,
        "directions": tiles.size().map(|size| size.to_string()),
        "tuples": tiles.count(),
        "core_seconds": seconds,
    });
    (data, lines.join("\n"))
}

/// The same for a stored batch, with what it has covered and found. `None` if its plan is damaged.
pub(super) async fn show(reader: &mut Reader, batch: &Batch) -> Result<Option<(Value, String)>> {
    let Some((order, tiles)) = Order::read(&reader.batch_plan(batch.id).await?) else {
        return Ok(None);
    };
    let (mut data, mut text) = describe(&order, &tiles);
    let complete = tiles
        .complete(reader.searched_without_gap(batch).await?)
        .map(|ranges| with_commas(&ranges));
    text += &format!("\n  complete   {}", complete.as_deref().unwrap_or("no box yet"));
    let unsettled = reader.unsettled_directions(batch.id).await?;
    text.extend(
        (unsettled > 0)
            .then(|| format!("\n  note       directions that could not be followed: {unsettled}")),
    );
    let mut best = Vec::new();
    for row in reader.best_of_batch(batch.id).await? {
        let (delta, direction, constant) =
            (row.found.delta, row.found.direction, row.found.constant);
        text += &format!("\n  best       {delta:.6} (computed) at {direction} for {constant}");
        best.push(json!({ "constant": constant, "delta": delta, "direction": direction }));
    }
    (data["complete"], data["unsettled"], data["best"]) =
        (json!(complete), json!(unsettled), json!(best));
    Ok(Some((data, text)))
}

pub(super) async fn create(
    context: &Context,
    store: &Store,
    query: &SurveyQuery,
    placing: Placing,
) -> Ending {
    let Survey { subject, atlas, tiles } = Survey::new(query)?;
    let (field, start, constant) =
        (subject.field(), subject.start(), subject.asked().map(String::from));
    if atlas.asks_for_algebraic()? {
        anyhow::bail!("the constant is algebraic, so its irrationality measure is known to be 2");
    }
    let (dual, ranges) = (if query.dual { "dual " } else { "" }, with_commas(&tiles.plan().ranges));
    let aim = constant.as_ref().map_or(String::new(), |constant| format!(" for {constant}"));
    let name = placing.name_or(&format!("{dual}{field} from {start} in {ranges}{aim}"))?;
    let mut reader = store.read().await?;
    let earlier =
        overlap::of_survey(&mut reader, [&field, &start], constant.as_deref(), &tiles).await?;
    drop(reader);
    let overlaps = match earlier {
        Earlier::Parts(overlaps) => overlaps,
        Earlier::Same(id, (old, own)) => {
            let (mut data, text) = describe(&old, &own);
            (data["id"], data["overlaps"]) = (json!(id), json!([]));
            return context.print(&data, || format!("Batch {id} has this survey already.\n{text}"));
        }
    };

    context.note("Naming the cones, and timing some tiles.");
    let (plan, chart) = with_progress(tiles.count().min(PILOT_TILES), |go_on| {
        Search { atlas: &atlas, tiles: &tiles, uses_bounds: true, go_on }.pilot()
    })?;
    if chart.cones.values().all(|cone| cone.aims.is_empty()) {
        context
            .note("warning: no direction that was sampled approximates a constant from this start");
    }
    let charted = survey::encode(&Charted { chart, constants: atlas.constants() });
    let advice = "narrow the ranges, or ask for one constant";
    anyhow::ensure!(
        charted.len() < limits::UNIT_BYTES / 2,
        "the box has too many cones for a unit: {advice}"
    );
    let order = Order { field, start, constant, plan, charted };
    let (mut data, text) = describe(&order, &Tiles::new(order.plan.clone())?);
    let text = text + &overlap::describe(&overlaps, "it");
    (data["id"], data["overlaps"]) = (Value::Null, json!(overlaps));
    if placing.dry_run {
        return context.print(&data, || format!("This batch would be:\n{text}"));
    }
    let (plan, now) = (survey::encode(&order), Time::now());
    let batch =
        create_named_batch_of(store, survey::NAME, plan, Some(name), placing.priority, now).await?;
    data["id"] = json!(batch.id);
    context.print(&data, || format!("Created batch {}.\n{text}", batch.id))
}
