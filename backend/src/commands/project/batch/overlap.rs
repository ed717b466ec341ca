//! The earlier batches that have a part of a new sieve or survey.

use anyhow::Result;
use ramanujan_atlas::with_commas;
use ramanujan_protocol::{limits, printable};
use ramanujan_store::{BatchId, Reader, StandingPlan};
use ramanujan_work::survey::Order;
use ramanujan_work::{sieve, survey};

use crate::output::count;

/// Plans are read this many at a time.
const PAGE: u32 = 1000;
/// The field and the start are within so many bytes of a survey's plan. Its chart can have a million.
const SURVEY_HEAD: u16 = 1024;
/// The text names this many batches.
const NAMED: usize = 10;

/// What an earlier batch has of a new one.
#[derive(serde::Serialize)]
pub(super) struct Overlap {
    batch: BatchId,
    name: Option<String>,
    /// The share of the new box, from 0 to 1, in the box that it has been given.
    share: f64,
    /// The share in the box that it has searched completely.
    searched_share: f64,
    /// For a survey, the directions in both boxes.
    #[serde(skip_serializing_if = "Option::is_none")]
    ranges: Option<String>,
    /// For a survey, the only constant that the earlier batch looks for.
    #[serde(skip_serializing_if = "Option::is_none")]
    constant: Option<String>,
}

/// What the earlier batches make of a new one.
pub(super) enum Earlier<T> {
    /// An admin has asked for the very same before.
    Same(BatchId, T),
    /// These have a part of it, the largest first.
    Parts(Vec<Overlap>),
}

fn sorted<T>(mut overlaps: Vec<Overlap>) -> Earlier<T> {
    overlaps.sort_by(|a, b| b.share.total_cmp(&a.share));
    Earlier::Parts(overlaps)
}

/// What `choose` makes of those plans of a kind that it takes.
async fn chosen<T>(
    reader: &mut Reader,
    kind: &str,
    bytes: Option<u16>,
    choose: impl Fn(StandingPlan) -> Option<T>,
) -> Result<Vec<T>> {
    let (mut taken, mut after) = (Vec::new(), BatchId(0));
    loop {
        let page = reader.standing_plans(kind, bytes, after, PAGE).await?;
        let Some(last) = page.last() else { return Ok(taken) };
        after = last.batch;
        taken.extend(page.into_iter().filter_map(&choose));
    }
}

pub(super) async fn of_family(reader: &mut Reader, tiles: &sieve::Tiles) -> Result<Earlier<()>> {
    let (bytes, new) = (sieve::encode(tiles.plan()), sieve::Overlap::new(tiles));
    let choose = |old: StandingPlan| match old.plan == bytes {
        true => Some((old.batch, !old.is_background, tiles.clone())),
        false => new.meets(&old.plan).map(|tiles| (old.batch, false, tiles)),
    };
    let mut overlaps = Vec::new();
    for (id, is_repeated, old) in chosen(reader, sieve::NAME, None, choose).await? {
        if is_repeated {
            return Ok(Earlier::Same(id, ()));
        }
        let batch = reader.existing_batch(id).await?;
        let ends = [batch.tuples, reader.searched_without_gap(&batch).await?];
        let [given, searched_share] = ends.map(|end| new.share_before(&old, end));
        // Each is an estimate of its own.
        let share = given.max(searched_share);
        let (name, ranges, constant) = (batch.name, None, None);
        overlaps.extend((share > 0.0).then_some(Overlap {
            batch: id,
            name,
            share,
            searched_share,
            ranges,
            constant,
        }));
    }
    Ok(sorted(overlaps))
}

/// The ends of the largest box that lies wholly before a tile.
fn box_before(tiles: &survey::Tiles, tile: u64) -> Option<Vec<[i32; 2]>> {
    tiles.complete(tile)?.iter().map(|range| Some([range.low?, range.high?])).collect()
}

fn directions(ends: &[[i32; 2]]) -> f64 {
    ends.iter().map(|[low, high]| f64::from((high - low + 1).max(0))).product()
}

pub(super) async fn of_survey(
    reader: &mut Reader,
    [field, start]: [&str; 2],
    constant: Option<&str>,
    tiles: &survey::Tiles,
) -> Result<Earlier<(Order, survey::Tiles)>> {
    let choose = |old: StandingPlan| {
        let head = String::from_utf8_lossy(&old.plan);
        (head.contains(field) && head.contains(start)).then_some((old.batch, old.is_background))
    };
    let (plan, ours) = (tiles.plan(), box_before(tiles, tiles.count()).unwrap_or_default());
    let mut overlaps = Vec::new();
    for (id, is_background) in chosen(reader, survey::NAME, Some(SURVEY_HEAD), choose).await? {
        let Some((order, old)) = Order::read(&reader.batch_plan(id).await?) else { continue };
        let theirs = order.constant.as_deref();
        if (&order.field[..], &order.start[..], order.plan.field.is_dual)
            != (field, start, plan.field.is_dual)
            || theirs.zip(constant).is_some_and(|(theirs, ours)| theirs != ours)
        {
            continue;
        }
        if !is_background && theirs == constant && order.plan.ranges == plan.ranges {
            return Ok(Earlier::Same(id, (order, old)));
        }
        let batch = reader.existing_batch(id).await?;
        let common = |tile| {
            let both = |(a, b): (&[i32; 2], [i32; 2])| [a[0].max(b[0]), a[1].min(b[1])];
            let common = Vec::from_iter(ours.iter().zip(box_before(&old, tile)?).map(both));
            (directions(&common) > 0.0).then_some(common)
        };
        let Some(given) = common(batch.tuples) else { continue };
        let searched = common(reader.searched_without_gap(&batch).await?);
        let share = |ends: &[[i32; 2]]| directions(ends) / directions(&ours);
        let ranges = Vec::from_iter(given.iter().map(|[low, high]| format!("{low}..{high}")));
        overlaps.push(Overlap {
            batch: id,
            name: batch.name,
            share: share(&given),
            searched_share: searched.as_deref().map_or(0.0, share),
            ranges: Some(with_commas(&ranges)),
            constant: order.constant,
        });
    }
    Ok(sorted(overlaps))
}

fn percent(share: f64) -> String {
    match (100.0 * share).round() {
        _ if share >= 1.0 => "100%".into(),
        0.0 => "under 1%".into(),
        100.0 => "over 99%".into(),
        rounded => format!("{rounded}%"),
    }
}

/// The lines that follow the description of a new batch. `whole` is what the shares are of.
pub(super) fn describe(overlaps: &[Overlap], whole: &str) -> String {
    let line = |Overlap { batch, name, share, searched_share, ranges, constant }: &Overlap| {
        let name = name.as_ref().map(|name| format!(" ({})", printable(name, limits::TEXT_CHARS)));
        let ranges = ranges.as_ref().map(|ranges| format!(", at {ranges}"));
        let aim = constant.as_ref().map(|constant| format!(", for {constant} alone"));
        let [name, ranges, aim] = [name, ranges, aim].map(Option::unwrap_or_default);
        let (verb, done) = match *searched_share {
            done if done >= *share => ("has searched", String::new()),
            0.0 => ("is to search", String::new()),
            done => ("is to search", format!(", and is done with {}", percent(done))),
        };
        format!(
            "\n  overlaps   batch {batch}{name} {verb} {} of {whole}{ranges}{aim}{done}",
            percent(*share)
        )
    };
    let mut text: String = overlaps.iter().take(NAMED).map(line).collect();
    if overlaps.len() > NAMED {
        let more = count((overlaps.len() - NAMED) as u64);
        text += &format!("\n  overlaps   {more} more, which --json lists");
    }
    text
}
