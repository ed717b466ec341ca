//! Batches for the sieve: `batch create --sieve` and `batch campaign`.

use anyhow::{Result, bail};
use ramanujan_scheduler::create_named_batch_of;
use ramanujan_store::{Store, Time};
use ramanujan_work::sieve::{self, Bounds, TILE_SECONDS, Tiles};
use serde_json::{Value, json};

use super::overlap::{self, Earlier};
use super::placing::Placing;
use crate::context::{Context, Ending};
use crate::output::{count, duration};

const CAMPAIGN: &str = include_str!("campaign.tsv");

/// The family of a batch, and how much of it these many tiles hold.
pub(super) fn describe(tiles: &Tiles, searched: Option<u64>) -> (Value, String) {
    let (family, all) = (&tiles.plan().family, tiles.fractions_before(tiles.count()));
    let seconds = tiles.count() as f64 * TILE_SECONDS;
    let mut text = format!("  family     {}\n  ranges     {}\n", family.template, family.ranges());
    text += &match family.is_open() {
        true => "  fractions  no end, the smallest first".into(),
        false => format!(
            "  fractions  {all}, in {} tiles\n  time       {} of one core",
            count(tiles.count()),
            duration(seconds)
        ),
    };
    let sieved = tiles.fractions_before(searched.unwrap_or(0));
    text.extend(searched.map(|_| format!("\n  sieved     about {sieved} fractions")));
    let data = json!({
        "kind": sieve::NAME,
        "template": family.template,
        "ranges": family.parameters,
        "fractions": all.to_string(),
        "sieved": sieved.to_string(),
        "tuples": tiles.count(),
        "core_seconds": seconds,
    });
    (data, text)
}

pub(super) async fn place(
    store: &Store,
    template: &str,
    ranges: &[Bounds],
    placing: Placing,
) -> Result<(Value, String)> {
    let plan = sieve::plan(template, ranges).map_err(anyhow::Error::from_boxed)?;
    let (bytes, tiles) = (sieve::encode(&plan), Tiles::new(plan)?);
    let name = placing.name_or(template)?;
    let (mut data, text) = describe(&tiles, None);
    let earlier = overlap::of_family(&mut store.read().await?, &tiles).await?;
    let overlaps = match earlier {
        Earlier::Parts(overlaps) => overlaps,
        Earlier::Same(id, ()) => {
            (data["id"], data["overlaps"]) = (json!(id), json!([]));
            return Ok((data, format!("Batch {id} has this family already.\n{text}")));
        }
    };
    let whole = if tiles.plan().family.is_open() { "its smallest box" } else { "it" };
    let text = text + &overlap::describe(&overlaps, whole);
    data["overlaps"] = json!(overlaps);
    if let Some(sign) = sieve::flood(&tiles) {
        bail!(
            "{sign}, so factorial reduction singles nothing out: narrow it, or list its hits with `ramanujan sieve`"
        );
    }
    data["id"] = Value::Null;
    if placing.dry_run {
        return Ok((data, format!("This batch would be:\n{text}")));
    }
    let batch =
        create_named_batch_of(store, sieve::NAME, bytes, Some(name), placing.priority, Time::now())
            .await?;
    data["id"] = json!(batch.id);
    Ok((data, format!("Created batch {}.\n{text}", batch.id)))
}

pub(super) async fn campaign(context: &Context, store: &Store) -> Ending {
    let (mut batches, mut lines) = (Vec::new(), Vec::new());
    for line in CAMPAIGN.lines().skip(1) {
        let [name, template, ranges] = line.split('\t').collect::<Vec<_>>()[..] else {
            bail!("the campaign has a damaged line")
        };
        let ranges = ranges.split(' ').map(str::parse).collect::<Result<Vec<_>, _>>();
        let ranges = ranges.map_err(anyhow::Error::msg)?;
        // Whatever an admin creates later goes first.
        let placing = Placing { name: Some(name.into()), priority: -1, dry_run: false };
        let (data, text) = place(store, template, &ranges, placing).await?;
        let id = serde_json::from_value(data["id"].clone())?;
        // An admin's own batch of the same family is left as it is.
        let batch = store.read().await?.existing_batch(id).await?;
        if batch.name.as_deref() == Some(name) {
            ramanujan_explorer::steer_campaign(store, id, name).await?;
        }
        batches.push(data);
        lines.push(text);
    }
    context.note(
        "Each batch grows only while it yields. `ramanujan explore start` gives work without end.",
    );
    context.print(&json!({ "batches": batches }), || lines.join("\n"))
}
