//! The edges of the hypergraph, each with what is known of its proof, and `findings.json`.

use std::collections::HashSet;

use anyhow::Result;
use ramanujan_formulas::Equation;
use ramanujan_relations::{RelationJson, Statement};
use ramanujan_research::{Names, verify};
use ramanujan_store::graph::{ProofState, RelationNumber, RelationState, StoredRelation};
use ramanujan_store::{ConstantId, Reader};
use rayon::prelude::*;
use serde::Serialize;

use super::hits::Hits;
use crate::context::Context;
use crate::output::bar;

/// Relations are read and checked this many at a time.
const PAGE: u32 = 200;
/// The version of `findings.json`, which `import` reads as an export.
const VERSION: u32 = 1;

/// How far a relation is explained, in the order of the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Proof {
    Unexplained,
    /// The library calls it proved, but its certificate is missing or does not prove it.
    Refused,
    Untried,
    Reduced,
    /// Its certificate has just been verified.
    Proved,
}

/// What has brought a relation's constants into the library.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Search {
    Sieved,
    Surveyed,
    Library,
}

pub(super) struct Edge {
    pub(super) stored: StoredRelation,
    pub(super) proof: Proof,
    method: Option<&'static str>,
    pub(super) search: Search,
    /// The place of its best hit.
    pub(super) hit: Option<usize>,
}

impl Edge {
    pub(super) fn is_closed_form(&self) -> bool {
        self.stored.statement().fractions() == 1
    }
}

/// The method of a certificate that the checker accepts, if it is one for this relation.
fn verified(certificate: &str, statement: &Statement) -> Option<&'static str> {
    let checked = verify(certificate).ok().filter(|checked| checked.proved)?;
    let is_reworded = || {
        // An earlier release may have printed the same relation in another way.
        let claimed = Equation::parse(&checked.equation).ok().and_then(|it| Statement::of(&it));
        let own = Statement::of(&statement.solved());
        claimed == own && (own.is_some() || statement.is_identity())
    };
    checked.method.filter(|_| checked.equation == statement.equation() || is_reworded())
}

/// Every edge: by its search, then the least explained, the closed forms, and the best.
pub(super) struct Relations(pub(super) Vec<Edge>);

impl Relations {
    pub(super) async fn read(context: &Context, reader: &mut Reader, hits: &Hits) -> Result<Self> {
        let template = "Checking certificates {wide_bar} {human_pos}/{human_len} relations";
        let bar = bar(reader.graph_status().await?.relations, template);
        let mut edges = Vec::new();
        let mut page = reader.relations(RelationState::Stored, RelationNumber(0), PAGE).await?;
        while let Some(last) = page.last().map(|relation| relation.number) {
            let (explanations, mut rows) = (reader.explanations_of(&page).await?, Vec::new());
            for stored in page {
                let state = explanations.get(&stored.statement().id()).map(|it| it.proof_state);
                let certificate = match state {
                    Some(ProofState::Proved) => reader.certificate(stored.number).await?,
                    _ => None,
                };
                rows.push((stored, state, certificate));
            }
            edges.par_extend(rows.into_par_iter().map(|(stored, state, certificate)| {
                let method = certificate.and_then(|text| verified(&text, stored.statement()));
                let proof = match state {
                    Some(ProofState::Proved) => method.map_or(Proof::Refused, |_| Proof::Proved),
                    Some(ProofState::Reduced) => Proof::Reduced,
                    Some(ProofState::Unexplained) => Proof::Unexplained,
                    Some(ProofState::Untried) | None => Proof::Untried,
                };
                let constants = &stored.content.constants;
                let hit = hits.best_of(constants);
                let search = match hit {
                    Some(_) => Search::Sieved,
                    None if constants.iter().any(|id| hits.surveyed.contains(id)) => {
                        Search::Surveyed
                    }
                    None => Search::Library,
                };
                bar.inc(1);
                Edge { stored, proof, method, search, hit }
            }));
            page = reader.relations(RelationState::Stored, last, PAGE).await?;
        }
        bar.finish_and_clear();
        for edge in edges.iter().filter(|edge| edge.proof == Proof::Refused) {
            let id = edge.stored.statement().id();
            context.note(format!("warning: the certificate of relation {id} does not prove it"));
        }
        let rank = |edge: &Edge| (edge.search, edge.proof, !edge.is_closed_form(), edge.hit);
        edges.sort_by(|a, b| b.stored.interest.total_cmp(&a.stored.interest));
        edges.sort_by_cached_key(rank);
        Ok(Self(edges))
    }

    /// The constants of all closed forms.
    pub(super) fn closed_constants(&self) -> HashSet<ConstantId> {
        let forms = self.0.iter().filter(|edge| edge.is_closed_form());
        forms.flat_map(|edge| edge.stored.content.constants.iter().copied()).collect()
    }

    /// The text of `findings.json`, with one relation a line. The proved links of hits are left out.
    pub(super) fn file(&self, names: &Names) -> Result<String> {
        #[derive(Serialize)]
        struct Entry {
            #[serde(flatten)]
            relation: RelationJson,
            proof: Option<&'static str>,
            search: Search,
            #[serde(skip_serializing_if = "Names::is_empty")]
            names: Names,
        }
        let is_link = |edge: &Edge| {
            (edge.search, edge.proof) == (Search::Sieved, Proof::Proved) && !edge.is_closed_form()
        };
        let mut lines = Vec::new();
        for edge in self.0.iter().filter(|edge| !is_link(edge)) {
            let relation = edge.stored.json();
            let named = |key: &String| Some((key.clone(), names.get(key)?.clone()));
            let names = relation.constants.iter().filter_map(named).collect();
            let entry = Entry { relation, proof: edge.method, search: edge.search, names };
            lines.push(format!("\n{}", serde_json::to_string(&entry)?));
        }
        Ok(format!("{{\"version\": {VERSION}, \"relations\": [{}\n]}}\n", lines.join(",")))
    }
}
