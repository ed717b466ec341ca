//! How much a batch has done. An open-ended one has no whole for that to be a share of.

use ramanujan_atlas::with_commas;
use ramanujan_protocol::Credit;
use ramanujan_store::{Batch, Reader};
use ramanujan_work::{sieve, survey};

use crate::output::count;

/// The cost model's time for a batch's accepted work. Earlier releases did not record what that earned.
pub(crate) fn accepted_seconds(batch: &Batch, credit: f64) -> f64 {
    match credit > 0.0 {
        true => Credit::core_time(credit).as_secs_f64(),
        false => batch.searched as f64 * batch.tuple_seconds,
    }
}

/// The largest box that a batch has searched with no gap.
pub(crate) struct CompleteBox {
    /// How far its open ends reach, if it has any.
    pub(crate) reach: Option<u64>,
    /// Its fractions, or its directions with all their equivalents.
    pub(crate) size: f64,
    /// It in words.
    text: String,
}

/// What a sieve or a survey has covered.
pub(crate) struct Extent {
    pub(crate) is_open: bool,
    pub(crate) complete: Option<CompleteBox>,
    /// About how many fractions it has sieved, in that box or not.
    pub(crate) sieved: u128,
}

impl Extent {
    /// `None` for another kind of work, and for a damaged plan.
    pub(crate) async fn of(
        reader: &mut Reader,
        batch: &Batch,
        kind: &str,
    ) -> anyhow::Result<Option<Self>> {
        if ![sieve::NAME, survey::NAME].contains(&kind) {
            return Ok(None);
        }
        let (plan, end) =
            (reader.batch_plan(batch.id).await?, reader.searched_without_gap(batch).await?);
        Ok(match kind {
            sieve::NAME => {
                sieve::decode(&plan).map(|tiles| Self::of_sieve(&tiles, end, batch.searched))
            }
            _ => survey::Order::read(&plan).map(|(_, tiles)| Self::of_survey(&tiles, end)),
        })
    }

    fn of_sieve(tiles: &sieve::Tiles, end: u64, searched: u64) -> Self {
        let is_open = tiles.plan().family.is_open();
        let shell = tiles.shells().iter().rfind(|shell| shell.1 <= end);
        let complete = shell.map(|&(reach, end)| CompleteBox {
            reach: is_open.then_some(reach),
            size: tiles.fractions_before(end) as f64,
            text: format!("complete up to coefficient {}", count(reach)),
        });
        Self { is_open, complete, sieved: tiles.fractions_before(searched) }
    }

    fn of_survey(tiles: &survey::Tiles, end: u64) -> Self {
        let is_open = tiles.plan().is_open();
        let shell = tiles.shells().into_iter().rfind(|shell| is_open && shell.1 <= end);
        let complete = tiles.complete(end).map(|ranges| {
            let widths =
                ranges.iter().filter_map(|range| Some(f64::from(range.high? - range.low? + 1)));
            let are_alike = ranges.iter().all(|range| *range == ranges[0]);
            let shown = if are_alike { &ranges[..1] } else { &ranges[..] };
            CompleteBox {
                reach: shell.map(|shell| shell.0),
                size: widths.product(),
                text: format!("complete in {}", with_commas(shown)),
            }
        });
        Self { is_open, complete, sieved: 0 }
    }

    /// What stands in place of a share, if the batch is open-ended.
    pub(super) fn text(&self) -> Option<String> {
        let text = self.complete.as_ref().map_or("no box is complete yet", |it| &it.text);
        self.is_open.then(|| text.into())
    }
}
