//! `ramanujan relations`.

use anyhow::{Context as _, anyhow};
use ramanujan_constants::Constant;
use ramanujan_relations::{RelationId, RelationJson};
use ramanujan_research::library::with_proofs;
use ramanujan_research::proof_filters;
use ramanujan_store::browse::Window;
use ramanujan_store::graph::ClaimState::{Pending, Refuted, SetAside, Unconfirmed};
use ramanujan_store::graph::RelationStatus::{Conjectured, Known, Proven};
use ramanujan_store::graph::{ClaimId, ClaimState, RelationStatus, Standing, StoredRelation};
use ramanujan_store::{ConstantId, Reader};
use serde_json::{Value, json};

use crate::arguments::one_of;
use crate::context::{Context, Ending};
use crate::output::{count, table};

/// A reference is a citation, not a note.
const REFERENCE_CHARS: usize = 1000;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// List the edges of the hypergraph, the most interesting first
    List {
        /// How many
        #[arg(long, value_name = "N", default_value_t = 50)]
        top: u32,
        /// Only those with this state of proof, or proved by this method; at most 1000
        #[arg(long, value_parser = proof_filters())]
        proof: Option<String>,
    },
    /// Try to prove the relations that have not been tried, as a running server does by itself
    Prove,
    /// Work out the interest of every edge afresh, as is due after an upgrade
    Rank,
    /// Show a relation with its finder, its history and the edges that imply it
    Show {
        /// Its permanent id
        id: RelationId,
    },
    /// Derive what the hypergraph implies about some constants, with the edges that it comes from
    Between {
        /// Constants of the library, by name or as expressions
        #[arg(value_name = "CONSTANT", required = true, num_args = 1..=8)]
        constants: Vec<String>,
    },
    /// Record what the literature says of a relation
    Annotate(Annotation),
    /// List the claims that did not become relations
    Claims {
        /// Which ones
        #[arg(long, default_value = "unconfirmed", value_parser = one_of(UNDECIDED))]
        state: ClaimState,
        /// How many
        #[arg(long, value_name = "N", default_value_t = 1000)]
        limit: u32,
    },
}

#[derive(clap::Args)]
pub(crate) struct Annotation {
    /// The relation's permanent id
    id: RelationId,
    /// Its standing in the literature
    #[arg(long, required_unless_present_any = ["reference", "clear"], value_parser = one_of(STATUSES))]
    status: Option<RelationStatus>,
    /// Where it is published
    #[arg(long, value_name = "TEXT")]
    reference: Option<String>,
    /// First forget its status and its reference
    #[arg(long)]
    clear: bool,
}

const STATUSES: [(&str, RelationStatus); 3] =
    [("known", Known), ("proven", Proven), ("conjectured", Conjectured)];
const UNDECIDED: [(&str, ClaimState); 4] = [
    ("pending", Pending),
    ("unconfirmed", Unconfirmed),
    ("refuted", Refuted),
    ("set-aside", SetAside),
];

impl Command {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let store = context.store().await?;
        match self {
            Self::List { top, proof } => list(context, &mut store.read().await?, top, proof).await,
            Self::Prove => {
                let tried = ramanujan_explorer::prove_all(&store).await?;
                let counts = store.read().await?.proof_counts().await?;
                let rows = counts.iter().map(|(name, edges)| [name.clone(), count(*edges)]);
                let edges = table(["proof", "edges"], rows);
                let text = || format!("Relations tried: {}.\n{edges}", count(tried));
                context.print(&json!({ "tried": tried, "edges": counts }), text)
            }
            Self::Rank => {
                let ranked = ramanujan_assimilator::rank_all(&store).await?;
                let text = || format!("Edges ranked: {}.", count(ranked));
                context.print(&json!({ "ranked": ranked }), text)
            }
            Self::Show { id } => show(context, &mut store.read().await?, id).await,
            Self::Between { constants } => {
                between(context, &mut store.read().await?, &constants).await
            }
            Self::Annotate(annotation) => {
                let id = annotation.id;
                let mut tx = store.write().await?;
                let (status, reference) = annotation.applied_to(existing(&mut tx, id).await?)?;
                tx.annotate(id, status, reference.as_deref()).await?;
                tx.commit().await?;
                show(context, &mut store.read().await?, id).await
            }
            Self::Claims { state, limit } => {
                claims(context, &mut store.read().await?, state, limit).await
            }
        }
    }
}

impl Annotation {
    fn applied_to(
        self,
        old: StoredRelation,
    ) -> anyhow::Result<(Option<RelationStatus>, Option<String>)> {
        let words = self.reference.as_ref().map(|text| Vec::from_iter(text.split_whitespace()));
        let (status, reference) = (self.status, words.map(|words| words.join(" ")));
        if let Some(text) = &reference {
            let fits = (1..=REFERENCE_CHARS).contains(&text.chars().count());
            anyhow::ensure!(fits, "a reference has from 1 to {REFERENCE_CHARS} characters");
            anyhow::ensure!(!text.contains(char::is_control), "a reference is plain text");
        }
        Ok(match self.clear {
            true => (status, reference),
            false => (status.or(old.status), reference.or(old.reference)),
        })
    }
}

async fn existing(reader: &mut Reader, id: RelationId) -> anyhow::Result<StoredRelation> {
    let relation = reader.relation(id).await?;
    relation.with_context(|| format!("there is no relation {id}: see `ramanujan relations list`"))
}

/// The relation's JSON, with the fields of `more`.
fn extended(relation: RelationJson, more: Value) -> Value {
    let mut all = json!(relation);
    if let (Some(all), Value::Object(more)) = (all.as_object_mut(), more) {
        all.extend(more);
    }
    all
}

fn described(relation: &StoredRelation) -> Value {
    let more = json!({
        "state": relation.state,
        "origin": relation.provenance.origin,
        "finder": relation.finder,
        "found_at": relation.provenance.at,
        "status": relation.status,
        "reference": relation.reference,
        "interest": relation.interest,
    });
    extended(relation.json(), more)
}

fn source_line(source: &StoredRelation) -> String {
    format!("  from {}  {}", source.statement().id(), source.statement().equation())
}

/// The method that proves a relation, or else its state.
fn proof_of(relation: &Value) -> &str {
    relation["proof"].as_str().or(relation["proof_state"].as_str()).unwrap_or_default()
}

async fn list(context: &Context, reader: &mut Reader, top: u32, proof: Option<String>) -> Ending {
    let (all, window) = (Default::default(), Window { skip: 0, take: top });
    let relations = match &proof {
        None => reader.interesting_relations(top).await?,
        Some(proof) => reader.browse_explained(&all, Some(proof), window).await?.items,
    };
    let data = json!({ "relations": relations.iter().map(described).collect::<Vec<_>>() });
    let data = with_proofs(reader, data).await?;
    let row = |(at, relation): (usize, &StoredRelation)| {
        let RelationJson { id, equation, roi, .. } = relation.json();
        let proof = proof_of(&data["relations"][at]).to_owned();
        [id.to_string(), format!("{:.1}", relation.interest), format!("{roi:.1}"), proof, equation]
    };
    let text = || {
        table(["id", "interest", "RoI", "proof", "equation"], relations.iter().enumerate().map(row))
    };
    context.print(&data, text)?;
    Ok(!relations.is_empty())
}

async fn show(context: &Context, reader: &mut Reader, id: RelationId) -> Ending {
    let relation = existing(reader, id).await?;
    let history = reader.history(relation.number).await?;
    let sources = match ramanujan_library::look_up(reader, relation.statement()).await? {
        Standing::Implied(sources) => sources,
        Standing::Stored(_) | Standing::New => Vec::new(),
    };
    let mut data = described(&relation);
    data["history"] = json!(history);
    data["sources"] = sources.iter().map(|source| json!(source.json())).collect();
    let mut data = with_proofs(reader, data).await?;
    let certificate = reader.certificate(relation.number).await?;
    data["certificate"] =
        certificate.map_or(Ok(Value::Null), |text| serde_json::from_str(&text))?;
    context.print(&data, || {
        let RelationJson { equation, precision_bits, roi, .. } = relation.json();
        let finder = relation.finder.as_ref().map(|name| format!(", by {name}"));
        let (origin, at) = (relation.provenance.origin, relation.provenance.at);
        let mut lines = vec![equation, format!("State: {}", relation.state)];
        lines.extend(sources.iter().map(source_line));
        let given = data["reduced_to"].as_str().map(|other| format!(" to {other}"));
        lines.push(format!("Proof: {}{}", proof_of(&data), given.unwrap_or_default()));
        lines.extend(
            data["general_formula"].as_str().map(|text| format!("General formula: {text}")),
        );
        lines.push(format!("Precision: {precision_bits}, RoI {roi:.1}"));
        lines.push(format!("Found: {at} ({origin}{})", finder.unwrap_or_default()));
        lines.extend(relation.status.map(|status| format!("Status: {status}")));
        lines.extend(relation.reference.as_ref().map(|text| format!("Reference: {text}")));
        lines.push("History:".into());
        let events = history.iter();
        lines.extend(events.map(|e| format!("  {}  {} at {}", e.at, e.event, e.precision_bits)));
        lines.join("\n")
    })
}

/// A constant by its name or its definition.
async fn find(reader: &mut Reader, text: &str) -> anyhow::Result<ConstantId> {
    if let Some(found) = ramanujan_library::find(reader, text).await? {
        return Ok(found.id);
    }
    Constant::parse(text)?;
    Err(anyhow!("the library has no {text}: see `ramanujan constants add`"))
}

async fn between(context: &Context, reader: &mut Reader, texts: &[String]) -> Ending {
    let mut ids = Vec::new();
    for text in texts {
        ids.push(find(reader, text).await?);
    }
    let found = ramanujan_library::relations_between(reader, &ids).await?;
    let (mut data, mut lines) = (Vec::new(), Vec::new());
    for consequence in &found {
        let (statement, sources) = (&consequence.statement, &consequence.sources);
        let is_stored = matches!(&sources[..], [edge] if edge.statement() == statement);
        let library = if is_stored { "stored" } else { "implied" };
        let edges: Vec<_> = sources.iter().map(StoredRelation::json).collect();
        let relation = RelationJson::new(statement, &consequence.evidence);
        lines.push(format!("{}  ({library})", relation.equation));
        lines.extend(sources.iter().filter(|_| !is_stored).map(source_line));
        data.push(extended(relation, json!({ "library": library, "sources": edges })));
    }
    if found.is_empty() {
        lines.push("The library has no relation on these constants.".into());
    }
    let data = with_proofs(reader, json!({ "relations": data })).await?;
    context.print(&data, || lines.join("\n"))?;
    Ok(!found.is_empty())
}

async fn claims(context: &Context, reader: &mut Reader, state: ClaimState, limit: u32) -> Ending {
    let (mut data, mut rows) = (Vec::new(), Vec::new());
    for claim in reader.claims(state, ClaimId(0), limit).await? {
        let (equation, note) = (claim.content.statement.equation(), claim.verdict.note);
        data.push(json!({ "claim": claim.id, "state": state, "equation": equation, "note": note }));
        rows.push([claim.id.to_string(), equation, note.unwrap_or_default()]);
    }
    context.print(&json!({ "claims": data }), || table(["claim", "equation", "why"], rows))?;
    Ok(!data.is_empty())
}
