//! `ramanujan constants list`, `show` and `tags`.

use std::io::Write;

use anyhow::Context as _;
use ramanujan_constants::{Budget, Constant};
use ramanujan_numbers::Digits;
use ramanujan_store::{ConstantId, Reader, StoredConstant, permanent_id};
use serde::Serialize;
use serde_json::json;

use super::{labelled, shortened};
use crate::context::{Context, Ending};
use crate::output::{count, table};

const PAGE: u64 = 2000;
const SHOWN_DIGITS: Digits = Digits(50);

#[derive(clap::Args)]
pub(crate) struct ListArgs {
    /// Only those with this tag
    #[arg(long)]
    tag: Option<String>,
    /// At most this many
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
}

#[derive(clap::Args)]
pub(crate) struct Chosen {
    /// Its name, its text in any form, its number or its permanent id
    #[arg(allow_hyphen_values = true)]
    pub(super) constant: String,
}

fn line(constant: &StoredConstant) -> String {
    let class = constant.convergence.as_ref().unwrap_or(&constant.kind);
    let name = constant.name.as_ref().map(|name| format!("{name} = ")).unwrap_or_default();
    format!("{:>7}  {class:<14}  {name}{}", constant.id.0, shortened(&constant.key))
}

pub(super) async fn list(args: ListArgs, context: &Context) -> Ending {
    let mut reader = context.read().await?;
    let json = context.is_json;
    let (mut after, mut listed) = (ConstantId(0), 0);
    if json {
        write!(context.stream(), "{{\"constants\": [")?;
    }
    loop {
        let wanted = args.limit.map_or(PAGE, |limit| PAGE.min(limit - listed));
        let page = reader.list_constants(args.tag.as_deref(), after, wanted as u32).await?;
        let Some(last) = page.last() else { break };
        after = last.id;
        let mut out = context.stream();
        for constant in &page {
            match json {
                true => {
                    write!(out, "{}\n  {}", if listed == 0 { "" } else { "," }, json!(constant))?
                }
                false => writeln!(out, "{}", line(constant))?,
            }
            listed += 1;
        }
        out.flush()?;
    }
    if json {
        context.line("\n]}")?;
    } else if listed == 0 {
        context.note("No constants. `ramanujan constants tags` lists the tags.");
    }
    Ok(listed > 0)
}

pub(super) async fn tags(context: &Context) -> Ending {
    let tags = context.read().await?.tags().await?;
    let list: Vec<_> =
        tags.iter().map(|(tag, size)| json!({"tag": tag, "constants": size})).collect();
    let rows = tags.into_iter().map(|(tag, size)| [tag, count(size)]);
    context.print(&json!({"tags": list}), || table(["tag", "constants"], rows))
}

pub(super) async fn find(
    reader: &mut Reader,
    text: &str,
) -> anyhow::Result<Option<StoredConstant>> {
    if let Ok(id) = text.parse()
        && let Some(found) = reader.constant(ConstantId(id)).await?
    {
        return Ok(Some(found));
    }
    Ok(ramanujan_library::find(reader, text).await?)
}

#[derive(Serialize)]
struct Shown {
    #[serde(flatten)]
    stored: StoredConstant,
    permanent_id: String,
    value: String,
    digits: Digits,
    latex: String,
    gcf: Option<String>,
    tags: Vec<String>,
    aliases: Vec<String>,
    title: Option<&'static str>,
    definition: Option<&'static str>,
    method: Option<&'static str>,
    oeis: Option<String>,
}

impl Shown {
    fn text(&self, constant: &Constant) -> String {
        let available = self.stored.max_bits.map(|bits| bits.to_digits().to_string());
        let rows = [
            ("constant", Some(self.stored.key.clone())),
            ("as a GCF", self.gcf.clone()),
            ("id", Some(self.stored.id.0.to_string())),
            ("permanent id", Some(self.permanent_id.clone())),
            ("name", self.stored.name.clone()),
            ("title", self.title.map(String::from)),
            ("definition", self.definition.map(String::from)),
            ("value", Some(self.value.clone())),
            ("available", available.map(|digits| format!("about {digits}"))),
            ("convergence", constant.as_fraction().map(|f| f.convergence().to_string())),
            ("searched", (!self.stored.searchable).then(|| "no: it is rational".into())),
            ("method", self.method.map(String::from)),
            ("OEIS", self.oeis.clone()),
            ("LaTeX", Some(self.latex.clone())),
            ("tags", Some(self.tags.join(", "))),
            ("aliases", Some(self.aliases.join("; "))),
        ];
        let filled = rows.into_iter().filter_map(|(label, text)| Some((label, text?)));
        labelled(filled.filter(|(_, text)| !text.is_empty()))
    }
}

pub(super) async fn show(args: Chosen, context: &Context) -> Ending {
    let mut reader = context.read().await?;
    let Some(stored) = find(&mut reader, args.constant.trim()).await? else {
        context.note(format!("The library has no constant {:?}.", shortened(&args.constant)));
        if context.is_json {
            context.json(&())?;
        }
        return Ok(false);
    };
    let constant = Constant::parse(&stored.key).context("the stored text cannot be read")?;
    let (expansion, _) = constant.expansion(SHOWN_DIGITS, &Budget::unlimited())?;
    let named = constant.as_named();
    let shown = Shown {
        permanent_id: permanent_id(&stored.key),
        value: expansion.text,
        digits: expansion.digits,
        latex: constant.latex(),
        gcf: constant.as_fraction().and_then(|f| Some(f.as_gcf()?.to_string())),
        tags: reader.tags_of(stored.id).await?,
        aliases: reader.aliases_of(stored.id).await?,
        title: named.map(|named| named.title),
        definition: named.map(|named| named.definition),
        method: named.map(|named| named.method),
        oeis: named.map(|named| named.oeis_url()),
        stored,
    };
    context.print(&shown, || shown.text(&constant))
}
