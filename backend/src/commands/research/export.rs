//! `ramanujan export`.

use std::collections::HashSet;

use anyhow::ensure;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use ramanujan_constants::Constant;
use ramanujan_research::{Exporter, Format, proof_filters};
use ramanujan_store::graph::{Explanations, RelationNumber, RelationState, StoredRelation};
use ramanujan_store::{ConstantId, Reader};

use crate::context::{Context, Ending};

/// Rows are read this many at a time.
const PAGE: u32 = 2_000;

#[derive(clap::Args)]
pub(crate) struct Options {
    /// The format to write on standard output
    #[arg(long, default_value = "json", ignore_case = true)]
    #[arg(value_parser = PossibleValuesParser::new(Format::ALL.map(Format::name)).try_map(|name| name.parse::<Format>()))]
    format: Format,
    /// Only the N most interesting relations, best first
    #[arg(long, value_name = "N")]
    top: Option<usize>,
    /// Only relations on a constant with this tag
    #[arg(long)]
    tag: Vec<String>,
    /// No relation on a constant with this tag, or on a shift of such a fraction
    #[arg(long, value_name = "TAG")]
    without_tag: Vec<String>,
    /// Only relations on a fraction that, with its shifts, is in no relation written before
    #[arg(long)]
    one_per_family: bool,
    /// Also the confirmed relations that are no edges, because the edges imply them
    #[arg(long, conflicts_with = "top")]
    implied: bool,
    /// Only relations with this state of proof, or proved by this method
    #[arg(long, value_parser = proof_filters())]
    proof: Option<String>,
    /// Write each fraction as a GCF with integer polynomials, as papers do
    #[arg(long)]
    gcf: bool,
}

/// Which relations to write.
struct Filter {
    tagged: Option<HashSet<String>>,
    /// Keys and shift families.
    excluded: HashSet<String>,
    /// The shift families written so far, if each is wanted once.
    written: Option<HashSet<String>>,
}

fn family(key: &str) -> Option<String> {
    Constant::parse(key).ok()?.shift_family().map(|family| format!("shifts of {family}"))
}

async fn keys_with(reader: &mut Reader, tags: &[String]) -> anyhow::Result<HashSet<String>> {
    let mut keys = HashSet::new();
    for tag in tags {
        let mut page = reader.list_constants(Some(tag), ConstantId(0), PAGE).await?;
        ensure!(!page.is_empty(), "no constant has the tag {tag:?}");
        while let Some(last) = page.last().map(|constant| constant.id) {
            keys.extend(page.into_iter().map(|constant| constant.key));
            page = reader.list_constants(Some(tag), last, PAGE).await?;
        }
    }
    Ok(keys)
}

impl Filter {
    async fn new(reader: &mut Reader, options: &Options) -> anyhow::Result<Self> {
        let excluded = keys_with(reader, &options.without_tag).await?;
        Ok(Self {
            tagged: Some(keys_with(reader, &options.tag).await?).filter(|keys| !keys.is_empty()),
            excluded: excluded.into_iter().map(|key| family(&key).unwrap_or(key)).collect(),
            written: options.one_per_family.then(HashSet::new),
        })
    }

    fn is_open(&self) -> bool {
        self.tagged.is_none() && self.excluded.is_empty() && self.written.is_none()
    }

    fn admits(&mut self, relation: &StoredRelation) -> bool {
        if self.is_open() {
            return true;
        }
        let keys = relation.statement().keys();
        let families: Vec<String> = keys.iter().filter_map(|key| family(key)).collect();
        self.tagged.as_ref().is_none_or(|tagged| keys.iter().any(|key| tagged.contains(key)))
            && !keys.iter().chain(&families).any(|text| self.excluded.contains(text))
            && self.written.as_mut().is_none_or(|written| {
                let before = written.len();
                written.extend(families);
                written.len() > before
            })
    }
}

pub(crate) async fn run(context: &Context, options: Options) -> Ending {
    let store = context.store().await?;
    let mut reader = store.read().await?;
    let mut filter = Filter::new(&mut reader, &options).await?;
    let exporter = Exporter::new(options.format, context.stream())?;
    let mut exporter = exporter.with_names(reader.decimal_names().await?).with_gcfs(options.gcf);
    let mut room = options.top.unwrap_or(usize::MAX);
    let is_open = filter.is_open() && options.proof.is_none();
    let mut write = |page: &[StoredRelation], explanations: Explanations| {
        for relation in page {
            let explanation = explanations.get(&relation.statement().id());
            let is_chosen =
                |name: &String| explanation.is_some_and(|explanation| explanation.is(name));
            if room > 0 && options.proof.iter().all(is_chosen) && filter.admits(relation) {
                room -= 1;
                let proof = explanation.and_then(|explanation| explanation.proof.as_deref());
                exporter.write_proved(&relation.json(), proof)?;
            }
        }
        anyhow::Ok(room > 0)
    };
    if let Some(top) = options.top {
        let enough = u32::try_from(top).ok().filter(|_| is_open).unwrap_or(u32::MAX);
        let ranked = reader.interesting_relations(enough).await?;
        for page in ranked.chunks(PAGE as usize) {
            if !write(page, reader.explanations_of(page).await?)? {
                break;
            }
        }
    } else {
        let implied = options.implied.then_some(RelationState::Implied);
        for state in [RelationState::Stored].into_iter().chain(implied) {
            let mut page = reader.relations(state, RelationNumber(0), PAGE).await?;
            while let Some(last) = page.last().map(|relation| relation.number) {
                write(&page, reader.explanations_of(&page).await?)?;
                page = reader.relations(state, last, PAGE).await?;
            }
        }
    }
    drop(exporter.finish()?);
    Ok(true)
}
