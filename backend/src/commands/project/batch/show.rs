//! `ramanujan batch list` and `ramanujan batch show`.

use ramanujan_protocol::{Credit, limits, printable};
use ramanujan_research::explorer::Extent;
use ramanujan_store::{
    Batch, BatchId, BatchSet, BatchState, Reader, Search, Store, StoredSearch, Time, UnitCounts,
};
use ramanujan_work::{sieve, survey};
use serde_json::{Value, json};

use crate::context::{Context, Ending};
use crate::output::{count, duration, table};

/// A batch, and how long it still needs at its recent pace.
#[derive(serde::Serialize)]
pub(crate) struct Progress {
    #[serde(flatten)]
    pub(crate) batch: Batch,
    kind: String,
    seconds_left: Option<f64>,
    /// How far it is complete, in words, if it is open-ended.
    extent: Option<String>,
    /// How far the open ends reach in its largest complete box.
    complete_to: Option<u64>,
}

impl Progress {
    async fn of(reader: &mut Reader, batch: Batch) -> anyhow::Result<Self> {
        let left = reader.time_left(&batch, Time::now()).await?;
        let kind = reader.batch_kind(batch.id).await?;
        let Extent { is_open, complete, .. } = Extent::of(reader, &batch, &kind).await?;
        let words = complete.as_ref().map(|it| format!("complete {}", it.in_words(count)));
        Ok(Self {
            batch,
            kind,
            seconds_left: left.map(|left| left.as_secs_f64()),
            extent: is_open.then(|| words.unwrap_or_else(|| "no box is complete yet".into())),
            complete_to: complete.and_then(|it| it.reach),
        })
    }

    pub(crate) async fn of_each(
        reader: &mut Reader,
        batches: Vec<Batch>,
    ) -> anyhow::Result<Vec<Self>> {
        let mut all = Vec::new();
        for batch in batches {
            all.push(Self::of(reader, batch).await?);
        }
        Ok(all)
    }

    /// An open-ended batch has no time left to speak of.
    fn left(&self) -> Option<String> {
        self.seconds_left.filter(|_| self.extent.is_none()).map(duration)
    }

    /// Rounded down, so that 100% means all.
    fn share(&self) -> String {
        let Batch { searched, tuples, .. } = self.batch;
        let tenths = (1000 * u128::from(searched)).checked_div(tuples.into()).unwrap_or(1000);
        format!("{}.{}%", tenths / 10, tenths % 10)
    }
}

pub(crate) fn progress_table<'a>(batches: impl IntoIterator<Item = &'a Progress>) -> String {
    let row = |progress: &Progress| {
        let Batch { id, name, state, priority, search, tuples, .. } = &progress.batch;
        let [shape, digits] = match search.is_of_tuples() {
            true => [
                format!("{}/{}/{}", search.size, search.degree, search.order),
                search.precision.to_digits().0.to_string(),
            ],
            false => [progress.kind.clone(), String::new()],
        };
        [
            id.to_string(),
            state.to_string(),
            priority.to_string(),
            shape,
            digits,
            if progress.extent.is_some() { "open".into() } else { count(*tuples) },
            progress.extent.clone().unwrap_or_else(|| progress.share()),
            progress.left().unwrap_or_default(),
            name.clone().unwrap_or_default(),
        ]
    };
    let shape = "size/degree/order";
    let header =
        ["batch", "state", "priority", shape, "digits", "tuples", "searched", "left", "name"];
    table(header, batches.into_iter().map(row))
}

pub(super) fn describe_sets(sets: &[BatchSet]) -> String {
    let line = |set: &BatchSet| {
        let description = printable(&set.description, limits::TEXT_CHARS);
        format!("  from       {description} ({})", count(set.members.len()))
    };
    sets.iter().map(line).collect::<Vec<_>>().join("\n")
}

pub(super) fn describe_search(search: Search) -> String {
    let Search { degree, order, precision, min_roi, .. } = search;
    let digits = precision.to_digits().0;
    format!("  search     degree {degree}, order {order}, {digits} digits, RoI {min_roi} or more")
}

pub(crate) fn describe_units(
    UnitCounts { leased, reported, open, set_aside }: &UnitCounts,
) -> String {
    format!("{leased} with hosts, {reported} to validate, {open} to reissue, {set_aside} set aside")
}

/// `batch 1`, or `batches 1, 2`.
pub(super) fn numbers(batches: &[BatchId]) -> String {
    let list: Vec<_> = batches.iter().map(BatchId::to_string).collect();
    format!("{} {}", if list.len() == 1 { "batch" } else { "batches" }, list.join(", "))
}

pub(super) async fn list(context: &Context, store: &Store, all: bool) -> Ending {
    let mut reader = store.read().await?;
    let total = reader.count_batches().await?;
    let batches = if all { reader.batches().await? } else { reader.current_batches().await? };
    let batches = Progress::of_each(&mut reader, batches).await?;
    let left_out = total.saturating_sub(batches.len() as u64);
    context.print(&json!({ "batches": batches, "left_out": left_out }), || {
        let note = format!(
            "The explorer's batches that have ended, which --all lists: {}",
            count(left_out)
        );
        progress_table(&batches) + if left_out > 0 { &note } else { "" }
    })
}

/// What a batch that the explorer steers has cost and yielded, and why it runs or does not.
fn describe_course(found: &StoredSearch) -> (Value, String) {
    let StoredSearch { search, course, server_seconds, credit, .. } = found;
    let host_seconds = Credit::core_time(*credit).as_secs_f64();
    let gains = if search.kind == sieve::NAME {
        "sporadic classes and new families"
    } else {
        "better values of delta"
    };
    let reason = printable(&course.reason, usize::MAX);
    let why = if reason.is_empty() { reason } else { format!(": {reason}") };
    let text = format!(
        "  search     {}{why}\n  cost       {} of the hosts, and {} of the server\n  yield      {gains}: {}",
        course.state,
        duration(host_seconds),
        duration(*server_seconds),
        count(course.gains)
    );
    let data = json!({
        "line": search.line,
        "state": course.state,
        "reason": course.reason,
        "boxes": course.boxes,
        "host_seconds": host_seconds,
        "server_seconds": server_seconds,
        "yield": course.gains,
    });
    (data, text)
}

pub(super) async fn one(context: &Context, store: &Store, id: BatchId) -> Ending {
    let mut reader = store.read().await?;
    let batch = reader.existing_batch(id).await?;
    let progress = Progress::of(&mut reader, batch).await?;
    let (sets, units) = (reader.batch_sets(id).await?, reader.unit_counts_of(id).await?);
    let reliances = reader.batch_reliances().await?.into_iter().filter(|pair| pair.0 == id);
    let relies_on: Vec<_> = reliances.map(|(_, earlier)| earlier).collect();
    let standing = reader.batches_wholly(|state| state != BatchState::Cancelled).await?;
    let has_gap = !standing.iter().any(|batch| batch.id == id);

    let mut data = serde_json::to_value(&progress)?;
    let set = |set: &BatchSet| json!({ "set": set.description, "constants": set.members.len() });
    data["from"] = sets.iter().map(set).collect();
    data["units"] = json!(units);
    data["relies_on"] = json!(relies_on);

    let batch = &progress.batch;
    let name =
        batch.name.as_ref().map(|name| format!(" ({})", printable(name, limits::TEXT_CHARS)));
    let (mut what, mut items) =
        (format!("{}\n{}", describe_sets(&sets), describe_search(batch.search)), "tuples");
    let (hits, is_flooded) = reader.flood_gauge(id).await?;
    if progress.kind == survey::NAME
        && let Some(shown) = super::survey::show(&mut reader, batch).await?
    {
        ((data["survey"], what), items) = (shown, "tiles");
    }
    let is_sieve = progress.kind == sieve::NAME;
    if is_sieve && let Some(tiles) = sieve::decode(&reader.batch_plan(id).await?) {
        (data["family"], what) = super::sieve::describe(&tiles, Some(batch.searched));
        (data["hits"], items) = (json!(hits), "tiles");
        let (hits, euler) = (count(hits), count(batch.gave_up));
        what += &format!("\n  hits       {hits} kinds, and at least {euler} Euler fractions");
    }
    let [searched, tuples] = [batch.searched, batch.tuples].map(count);
    let mut lines = vec![
        format!("Batch {id}{} is {}.", name.unwrap_or_default(), batch.state),
        what,
        format!("  priority   {}", batch.priority),
        format!("  created    {}", batch.created_at),
        match &progress.extent {
            Some(extent) => format!("  searched   {searched} {items}: {extent}"),
            None => format!("  searched   {searched} of {tuples} {items} ({})", progress.share()),
        },
        format!("  units      {}", describe_units(&units)),
    ];
    if let Some(search) = reader.search_of(id).await? {
        let (course, text) = describe_course(&search);
        data["search"] = course;
        lines.push(text);
    }
    lines.extend(progress.left().map(|left| format!("  left       {left}")));
    lines.extend(batch.finished_at.map(|time| format!("  finished   {time}")));
    if batch.gave_up > 0 && !is_sieve {
        lines.push(format!("  gave up    on {} tuples", count(batch.gave_up)));
    }
    if !relies_on.is_empty() {
        lines.push(format!("  left out   the tuples of {}", numbers(&relies_on)));
    }
    if is_flooded && batch.state == BatchState::Paused {
        data["flooded"] = json!(true);
        let (why, takes) = match is_sieve {
            true => ("it has a flood of hits", format!("takes up to {} more", count(sieve::FLOOD))),
            false => {
                ("the server's log says why it stopped following its reports", "tries again".into())
            }
        };
        lines.push(format!("  note       {why}: `batch resume {id}` {takes}"));
    }
    if has_gap && batch.state != BatchState::Cancelled {
        lines.push(
            "  note       it relies on a cancelled batch: create it again to fill the gap".into(),
        );
    }
    context.print(&data, || lines.join("\n"))
}
