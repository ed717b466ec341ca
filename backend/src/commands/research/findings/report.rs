//! The data of the page, which `--json` prints.

use std::collections::HashSet;

use anyhow::Result;
use ramanujan_atlas::{Comparison, Published};
use ramanujan_hypergraph::notation::{Endless, on_gcfs};
use ramanujan_library::closed_form;
use ramanujan_relations::{RelationId, Statement};
use ramanujan_store::{Account, NewTrajectory, Reader, StoredFamily};
use serde::Serialize;

use super::hits::Hits;
use super::relations::{Edge, Proof, Relations};
use super::searched::Searched;

/// The most rows of a table, so that the page fits a few screens.
pub(super) const ROWS: usize = 12;

/// The first rows of a list.
#[derive(Serialize)]
pub(super) struct Leading<T> {
    /// The length of the whole list.
    pub(super) count: u64,
    pub(super) first: Vec<T>,
}

impl<T> Leading<T> {
    fn of<U>(all: Vec<U>, row: impl FnMut(U) -> T) -> Self {
        Self { count: all.len() as u64, first: all.into_iter().take(ROWS).map(row).collect() }
    }
}

/// The classes of hits, by what accounts for them.
#[derive(Serialize)]
pub(super) struct Classes {
    pub(super) family: u64,
    pub(super) classical: u64,
    pub(super) sporadic: u64,
    pub(super) untried: u64,
}

/// The edges, by their state of proof.
#[derive(Serialize)]
pub(super) struct Proofs {
    pub(super) proved: u64,
    pub(super) reduced: u64,
    pub(super) unexplained: u64,
    pub(super) untried: u64,
    /// The library calls these proved, and their certificates do not bear that out.
    pub(super) refused: u64,
}

#[derive(Serialize)]
pub(super) struct BestPublished {
    pub(super) delta: f64,
    pub(super) source: &'static str,
    pub(super) by_another_method: bool,
    /// How ours stands to it.
    pub(super) comparison: Option<Comparison>,
}

#[derive(Serialize)]
pub(super) struct Record {
    pub(super) constant: String,
    pub(super) delta: f64,
    pub(super) field: String,
    pub(super) dual: bool,
    pub(super) start: String,
    pub(super) direction: String,
    pub(super) published: Option<BestPublished>,
}

impl Record {
    fn of(found: NewTrajectory) -> Self {
        let NewTrajectory { constant, delta, field, is_dual: dual, start, direction, .. } = found;
        let published =
            Published::best(&constant, delta).map(|(row, delta, comparison)| BestPublished {
                delta,
                source: &row.source,
                by_another_method: row.delta.is_none(),
                comparison,
            });
        Self { constant, delta, field, dual, start, direction, published }
    }
}

#[derive(Serialize)]
pub(super) struct Family {
    pub(super) formula: String,
    pub(super) parameters: u32,
    pub(super) members: u64,
}

#[derive(Serialize)]
pub(super) struct Sporadic {
    pub(super) fraction: String,
    pub(super) delta: Option<f64>,
    /// Its value, or else an equation for it.
    pub(super) closed_form: Option<String>,
    /// Whether every relation behind that has had its certificate verified.
    pub(super) is_proved: bool,
}

#[derive(Serialize)]
pub(super) struct Unexplained {
    pub(super) id: RelationId,
    pub(super) equation: String,
    pub(super) delta: Option<f64>,
    /// How far the library has found it to hold.
    pub(super) digits: u32,
}

/// What a relation gives for one of its constants, if it has order 1 there.
fn solution(statement: &Statement, key: &str) -> Option<String> {
    let variable = statement.keys().iter().position(|own| own == key)?;
    Some(statement.polynomial().solution(variable, &statement.members())?.to_string())
}

impl Unexplained {
    fn of(edge: &Edge, hits: &Hits) -> Self {
        let (stored, hit) = (edge.stored.statement(), edge.hit.map(|at| &hits.sieved[at]));
        // The library has a hit's C-transform, which is another number.
        let on_the_hit = hit.and_then(|hit| {
            let way = Endless::parse(&hit.fraction)?.lowered();
            stored.keys().contains(&way.held).then(|| way.brought_back(stored))?
        });
        Self {
            id: stored.id(),
            equation: on_the_hit.unwrap_or_else(|| on_gcfs(stored)).equation(),
            delta: hit.and_then(|hit| hit.delta),
            digits: edge.stored.precision.to_digits().0,
        }
    }
}

#[derive(Serialize)]
pub(super) struct Report {
    pub(super) searched: Searched,
    /// The different hits that have a value.
    pub(super) convergent_hits: u64,
    pub(super) classes: Classes,
    pub(super) open_classes: u64,
    pub(super) relations: Proofs,
    /// Those of named constants, the ones with a published result first.
    pub(super) records: Leading<Record>,
    /// The limits with no name that have a record.
    pub(super) unnamed_records: u64,
    pub(super) families: Leading<Family>,
    pub(super) sporadic: Leading<Sporadic>,
    pub(super) unexplained: Leading<Unexplained>,
}

async fn sporadic(reader: &mut Reader, relations: &Relations) -> Result<Vec<Sporadic>> {
    let proved = relations.0.iter().filter(|edge| edge.proof == Proof::Proved);
    let proved: HashSet<_> = proved.map(|edge| edge.stored.number).collect();
    let mut rows = Vec::new();
    for hit in reader.sporadic_hits(None, ROWS as u32).await? {
        let found = match Endless::parse(&hit.fraction) {
            Some(fraction) => closed_form(reader, &fraction).await?,
            None => None,
        };
        let is_proved = found
            .as_ref()
            .is_some_and(|(_, edges)| edges.iter().all(|edge| proved.contains(&edge.number)));
        let closed_form = found
            .map(|(form, _)| solution(&form, &hit.fraction).unwrap_or_else(|| form.equation()));
        rows.push(Sporadic { fraction: hit.fraction, delta: hit.delta, closed_form, is_proved });
    }
    Ok(rows)
}

impl Report {
    pub(super) async fn read(
        reader: &mut Reader,
        hits: &Hits,
        relations: &Relations,
        open_classes: usize,
    ) -> Result<Self> {
        let accounts = reader.class_counts().await?;
        let classes = |account| accounts.get(&account).copied().unwrap_or(0);
        let edges = |proof| relations.0.iter().filter(move |edge| edge.proof == proof);
        let with = |proof| edges(proof).count() as u64;

        let records = reader.records(u32::MAX).await?.into_iter().map(|row| row.found);
        let (mut named, unnamed): (Vec<_>, Vec<_>) = records.partition(|found| found.is_named);
        named.sort_by_key(|found| Published::of(&found.constant).next().is_none());
        let family = |StoredFamily { family, members, .. }| Family {
            formula: family.formula,
            parameters: family.parameters,
            members,
        };
        let unexplained = edges(Proof::Unexplained).filter(|edge| edge.is_closed_form());
        Ok(Self {
            searched: Searched::read(reader).await?,
            convergent_hits: hits.sieved.len() as u64,
            classes: Classes {
                family: classes(Account::Family),
                classical: classes(Account::Classical),
                sporadic: classes(Account::Sporadic),
                untried: classes(Account::Untried),
            },
            open_classes: open_classes as u64,
            relations: Proofs {
                proved: with(Proof::Proved),
                reduced: with(Proof::Reduced),
                unexplained: with(Proof::Unexplained),
                untried: with(Proof::Untried),
                refused: with(Proof::Refused),
            },
            records: Leading::of(named, Record::of),
            unnamed_records: unnamed.len() as u64,
            families: Leading::of(reader.parametric_families().await?, family),
            sporadic: Leading {
                count: classes(Account::Sporadic),
                first: sporadic(reader, relations).await?,
            },
            unexplained: Leading::of(unexplained.collect(), |edge| Unexplained::of(edge, hits)),
        })
    }
}
