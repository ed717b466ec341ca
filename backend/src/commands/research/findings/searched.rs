//! What the batches have cost, and what they have searched completely.

use std::collections::BTreeMap;

use ramanujan_protocol::Credit;
use ramanujan_research::explorer::Extent;
use ramanujan_store::{BatchOutcome, Reader};
use ramanujan_work::sieve;
use serde::Serialize;

use crate::output::bar;

/// The complete boxes of the searches of one line, or of an admin's batches of one name.
#[derive(Default, Serialize)]
pub(super) struct Line {
    pub(super) name: String,
    pub(super) kind: String,
    pub(super) boxes: u64,
    /// The least and the greatest reach of those with open ends.
    pub(super) reach: Option<[u64; 2]>,
    /// Their fractions, or their directions with all equivalents.
    pub(super) size: f64,
    /// The directions of their batches whose delta could not be computed.
    pub(super) unsettled: u64,
    /// All the accepted work of their batches, which may have gone further.
    pub(super) core_hours: f64,
}

#[derive(Default, Serialize)]
pub(super) struct Searched {
    /// By the cost model.
    pub(super) core_hours: f64,
    /// One that is in several batches counts in each.
    pub(super) fractions_sieved: f64,
    pub(super) hits: u64,
    pub(super) pslq_tuples: u64,
    /// The costliest first.
    pub(super) lines: Vec<Line>,
}

impl Searched {
    pub(super) async fn read(reader: &mut Reader) -> anyhow::Result<Self> {
        let (mut all, mut lines) = (Self::default(), BTreeMap::<_, Line>::new());
        let batches = reader.batches().await?;
        let bar = bar(batches.len() as u64, "Reading batches {wide_bar} {human_pos}/{human_len}");
        for batch in batches {
            bar.inc(1);
            let BatchOutcome { kind, line, credit, hits } = reader.batch_outcome(batch.id).await?;
            let seconds = Credit::core_time(credit).as_secs_f64();
            all.core_hours += seconds / 3600.0;
            if kind == sieve::NAME {
                all.hits += hits;
            } else if batch.search.is_of_tuples() {
                all.pslq_tuples = all.pslq_tuples.saturating_add(batch.searched);
            }
            let extent = Extent::of(reader, &batch, &kind).await?;
            all.fractions_sieved += extent.sieved as f64;
            let Some(complete) = extent.complete else { continue };
            let name = line.or(batch.name).unwrap_or_else(|| format!("batch {}", batch.id));
            let sum = lines.entry((kind, name)).or_default();
            sum.boxes += 1;
            sum.unsettled += complete.unsettled.unwrap_or(0);
            sum.size += complete.size;
            sum.core_hours += seconds / 3600.0;
            if let Some(reach) = complete.reach {
                let [least, most] = sum.reach.unwrap_or([reach; 2]);
                sum.reach = Some([least.min(reach), most.max(reach)]);
            }
        }
        bar.finish_and_clear();
        all.lines =
            lines.into_iter().map(|((kind, name), sum)| Line { name, kind, ..sum }).collect();
        all.lines.sort_by(|a, b| b.core_hours.total_cmp(&a.core_hours));
        Ok(all)
    }
}
