//! How much a sieve or a survey has done. An open-ended one has no whole for that to be a share of.

use ramanujan_atlas::with_commas;
use ramanujan_store::{Batch, Reader, Result};
use ramanujan_work::{sieve, survey};

/// The largest box of a batch that is searched with no gap.
#[derive(Debug, Clone, PartialEq, serde::Serialize, schemars::JsonSchema)]
pub struct Complete {
    /// How far its open ends reach, if it has any.
    pub reach: Option<u64>,
    /// The ranges that its reach does not tell: the closed ones of a family, or all of a survey.
    pub ranges: String,
    /// Its fractions, or its directions with all their equivalents.
    pub size: f64,
    /// For a survey, how many of the batch's directions have no delta, since that could not be computed.
    pub unsettled: Option<u64>,
}

impl Complete {
    /// The words that follow "complete". `count` writes a number as the caller writes its others.
    pub fn in_words(&self, count: impl Fn(u64) -> String) -> String {
        let ranges = &self.ranges;
        match (self.unsettled, self.reach.map(&count)) {
            (Some(0), _) => format!("for directions in {ranges}"),
            (Some(left), _) => {
                format!("for directions in {ranges}, but for {} with no delta", count(left))
            }
            (None, Some(reach)) if ranges.is_empty() => format!("up to coefficient {reach}"),
            (None, Some(reach)) => format!("up to coefficient {reach} for {ranges}"),
            (None, None) => format!("for {ranges}"),
        }
    }
}

/// What a sieve or a survey has covered.
#[derive(Debug, Clone, Default)]
pub struct Extent {
    /// Whether a range is open.
    pub is_open: bool,
    /// Its largest box with no gap.
    pub complete: Option<Complete>,
    /// About how many fractions it has sieved, in that box or not.
    pub sieved: u128,
}

impl Extent {
    /// That of a batch of this kind. It is empty for PSLQ, and for a damaged plan.
    pub async fn of(reader: &mut Reader, batch: &Batch, kind: &str) -> Result<Self> {
        if batch.search.is_of_tuples() {
            return Ok(Self::default());
        }
        let (plan, end) =
            (reader.batch_plan(batch.id).await?, reader.searched_without_gap(batch).await?);
        let extent = if kind == survey::NAME {
            let unsettled = reader.unsettled_directions(batch.id).await?;
            survey::Order::read(&plan).map(|(_, tiles)| Self::of_survey(&tiles, end, unsettled))
        } else {
            sieve::decode(&plan).map(|tiles| Self::of_sieve(&tiles, end, batch.searched))
        };
        Ok(extent.unwrap_or_default())
    }

    /// That of a family with so many tiles searched, among them all before `end`.
    pub fn of_sieve(tiles: &sieve::Tiles, end: u64, searched: u64) -> Self {
        let family = &tiles.plan().family;
        let closed = family
            .parameters
            .iter()
            .filter_map(|it| Some(format!("{}={}..{}", it.name, it.low?, it.high?)));
        let shell = tiles.shells().iter().rfind(|shell| shell.1 <= end);
        let complete = shell.map(|&(reach, end)| Complete {
            reach: family.is_open().then_some(reach),
            ranges: Vec::from_iter(closed).join(" "),
            size: tiles.fractions_before(end) as f64,
            unsettled: None,
        });
        Self { is_open: family.is_open(), complete, sieved: tiles.fractions_before(searched) }
    }

    fn of_survey(tiles: &survey::Tiles, end: u64, unsettled: u64) -> Self {
        let is_open = tiles.plan().is_open();
        let shell = tiles.shells().into_iter().rfind(|shell| is_open && shell.1 <= end);
        let complete = tiles.complete(end).map(|ranges| {
            let widths =
                ranges.iter().filter_map(|range| Some(f64::from(range.high? - range.low? + 1)));
            let are_alike = ranges.iter().all(|range| *range == ranges[0]);
            Complete {
                reach: shell.map(|shell| shell.0),
                ranges: with_commas(if are_alike { &ranges[..1] } else { &ranges[..] }),
                size: widths.product(),
                unsettled: Some(unsettled),
            }
        });
        Self { is_open, complete, sieved: 0 }
    }
}
