//! What several pages show, but only a pass over all hits or all searches can tell.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::sync::Arc;

use ramanujan_research::explorer::{Census, Overview};
use ramanujan_store::browse::Recent;
use ramanujan_store::{BatchId, ConstantId, Reader, Result, Time};
use ramanujan_work::survey;

use crate::visit::Visit;

/// The list of sporadic hits is this long at most.
pub(crate) const SPORADIC_HITS: u32 = 10_000;

/// The explorer's totals, as of one time.
pub(crate) struct Totals {
    pub at: Time,
    pub overview: Overview,
    pub census: Census,
}

/// A field that the explorer has surveyed.
pub(crate) struct ExploredField {
    pub field: String,
    /// The batch and the yield of each survey, those that have yielded most first.
    pub surveys: Vec<(BatchId, u64)>,
}

impl ExploredField {
    pub(crate) fn gains(&self) -> u64 {
        self.surveys.iter().map(|survey| survey.1).sum()
    }
}

#[derive(Default)]
pub(crate) struct Sums {
    totals: Recent<Totals>,
    sporadic: Recent<Vec<ConstantId>>,
    fields: Recent<Vec<ExploredField>>,
}

async fn totals(mut reader: Reader) -> Result<Totals> {
    let (at, overview) = (Time::now(), Overview::of(&mut reader).await?);
    Ok(Totals { at, overview, census: Census::of(&mut reader).await? })
}

async fn sporadic(mut reader: Reader) -> Result<Vec<ConstantId>> {
    Ok(reader.sporadic_hits(None, SPORADIC_HITS).await?.iter().map(|hit| hit.constant).collect())
}

/// The field in a survey's name, such as "dual pFq(3, 2, 1) from 1,1,1,2,2". Its plan has it too, but is large.
fn field_in(name: &str) -> &str {
    name.split_once(" from ").map_or(name, |parts| parts.0).trim_start_matches("dual ")
}

async fn fields(mut reader: Reader) -> Result<Vec<ExploredField>> {
    let mut surveys = HashMap::<String, Vec<_>>::new();
    for (batch, name, gains) in reader.search_names(survey::NAME).await? {
        surveys.entry(field_in(&name).into()).or_default().push((batch, gains));
    }
    let mut fields = Vec::new();
    for (field, mut surveys) in surveys {
        surveys.sort_by_key(|&(batch, gains)| (Reverse(gains), batch));
        fields.push(ExploredField { field, surveys });
    }
    fields.sort_by_cached_key(|field| (Reverse(field.gains()), field.surveys[0].0));
    Ok(fields)
}

/// In a large project these are a little old. A page that asks for one should hold no reader.
impl Visit {
    pub(crate) async fn explorer_totals(&self) -> Result<Arc<Totals>> {
        self.site.sums.totals.get(&self.site.settings.store, totals).await
    }

    /// The first hit of each sporadic class, the highest delta first.
    pub(crate) async fn sporadic_hits(&self) -> Result<Arc<Vec<ConstantId>>> {
        self.site.sums.sporadic.get(&self.site.settings.store, sporadic).await
    }

    /// Those that have yielded most come first.
    pub(crate) async fn explored_fields(&self) -> Result<Arc<Vec<ExploredField>>> {
        self.site.sums.fields.get(&self.site.settings.store, fields).await
    }
}
