//! The lists of the library as files. They are written a piece at a time, as the visitor takes them.

use std::vec::IntoIter;

use axum::body::Body;
use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::{IntoResponse, Response};
use futures_util::TryStreamExt;
use futures_util::stream::try_unfold;
use ramanujan_research::{Error, Exporter, Format};
use ramanujan_store::ConstantId;
use ramanujan_store::graph::{RelationNumber, RelationState};

use crate::allowance::{aside, turn};
use crate::json::{self, Reply, shaped};
use crate::problem::{Problem, Result};
use crate::visit::{Choice, Visit};

const ROWS_A_PIECE: usize = 500;
/// Whether fractions are written as GCFs.
pub(crate) const NOTATIONS: [Choice<bool>; 2] =
    [("c", "C-transforms", false), ("gcf", "GCFs", true)];

/// A piece of a file, and what is needed for the next unless it is the last.
type Piece<State> = (Vec<u8>, Option<State>);

/// A file whose pieces `next` makes. A failure breaks the connection, so that a part of a file is
/// never taken for the whole.
fn file<State: Send + 'static, Step: Future<Output = Result<Piece<State>>> + Send + 'static>(
    name: &str,
    media_type: &'static str,
    first: State,
    next: fn(State) -> Step,
) -> Response {
    let pieces = try_unfold(Some(first), move |state| async move {
        match state {
            Some(state) => next(state).await.map(Some),
            None => Ok(None),
        }
    });
    let body = Body::from_stream(pieces.map_err(|problem: Problem| problem.message));
    let disposition = format!("attachment; filename=\"{name}\"");
    ([(CONTENT_TYPE, media_type.to_owned()), (CONTENT_DISPOSITION, disposition)], body)
        .into_response()
}

/// The visit, the rows that are still to come, and what writes them.
type Rest<Id, Writer> = (Visit, IntoIter<Id>, Writer);
type Relations = Rest<RelationNumber, Exporter<Vec<u8>>>;
/// It knows what comes before the next row.
type Constants = Rest<ConstantId, &'static str>;

async fn more_relations((visit, mut rest, mut exporter): Relations) -> Result<Piece<Relations>> {
    let _turn = turn(&visit.site.allowance.downloads).await?;
    let numbers = Vec::from_iter(rest.by_ref().take(ROWS_A_PIECE));
    let mut rows = visit.reader().await?.numbered_relations(&numbers).await?;
    rows.retain(|row| row.state != RelationState::Retracted);
    rows.sort_by_cached_key(|row| numbers.iter().position(|&number| number == row.number));
    let explanations = visit.reader().await?.explanations_of(&rows).await?;
    let piece = aside(move || {
        for relation in &rows {
            let explanation = explanations.get(&relation.statement().id());
            let proof = explanation.and_then(|explanation| explanation.proof.as_deref());
            exporter.write_proved(&relation.json(), proof)?;
        }
        if rest.len() == 0 {
            return Ok((exporter.finish()?, None));
        }
        Ok::<_, Error>((std::mem::take(exporter.get_mut()), Some((visit, rest, exporter))))
    });
    piece.await?.map_err(Problem::internal)
}

/// The file in the format `json`. The other formats are text.
#[derive(schemars::JsonSchema)]
#[expect(dead_code, reason = "the file is written in pieces")]
pub(crate) struct RelationFile {
    version: u32,
    relations: Vec<ramanujan_relations::RelationJson>,
}

#[derive(schemars::JsonSchema)]
#[expect(dead_code, reason = "the file is written in pieces")]
pub(crate) struct ConstantFile {
    version: u32,
    constants: Vec<json::Constant>,
}

pub(crate) async fn relations(visit: Visit) -> Reply<RelationFile> {
    let format: Format = visit.text("format")?.unwrap_or("json").parse()?;
    let as_gcfs = visit.choice("fractions", &NOTATIONS)?.unwrap_or_default();
    let (filter, proof) = super::relations::filter(&visit).await?;
    if filter.state == Some(RelationState::Retracted) {
        return Err(Problem::invalid("Retracted relations are false, so no download has them."));
    }
    visit.admit_download()?;
    let mut reader = visit.reader().await?;
    let (mut numbers, names) =
        (reader.listed_relations(&filter, proof).await?, reader.decimal_names().await?);
    drop(reader);
    if visit.given("sort").is_none() {
        numbers.sort();
    }
    let exporter = Exporter::new(format, Vec::new())?.with_names(names).with_gcfs(as_gcfs);
    let name = format!("relations.{}", format.extension());
    shaped(file(&name, format.media_type(), (visit, numbers.into_iter(), exporter), more_relations))
}

async fn more_constants((visit, mut rest, before): Constants) -> Result<Piece<Constants>> {
    let _turn = turn(&visit.site.allowance.downloads).await?;
    let ids = Vec::from_iter(rest.by_ref().take(ROWS_A_PIECE));
    let mut rows = visit.reader().await?.constants(&ids).await?;
    rows.sort_by_cached_key(|row| ids.iter().position(|&id| id == row.id));
    let line = |constant| format!("\n{}", serde_json::json!(json::Constant::of(constant)));
    let lines = Vec::from_iter(rows.iter().map(line));
    let is_last = rest.len() == 0;
    let piece = format!("{before}{}{}", lines.join(","), if is_last { "\n]}\n" } else { "" });
    Ok((piece.into_bytes(), (!is_last).then_some((visit, rest, ","))))
}

pub(crate) async fn constants(visit: Visit) -> Reply<ConstantFile> {
    let (filter, by_delta) = super::constants::filter(&visit)?;
    visit.admit_download()?;
    let ids = visit.reader().await?.listed_constants(&filter, by_delta).await?;
    let first = (visit, ids.into_iter(), "{\"version\": 1, \"constants\": [");
    shaped(file("constants.json", "application/json", first, more_constants))
}
