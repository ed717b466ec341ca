//! `ramanujan batch create`.

use std::path::PathBuf;

use ramanujan_research::SurveyQuery;
use ramanujan_scheduler::{BatchSpec, Planned, batch_constants, plan_batch};
use ramanujan_store::{Store, Time};
use serde_json::json;

use super::placing::Placing;
use super::show::{describe_search, describe_sets, numbers};
use crate::context::{Context, Ending};
use crate::output::{bar, count, duration};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// A TOML file with keys named like these options, which override it
    #[arg(required_unless_present_any = ["from", "sieve", "survey"])]
    file: Option<PathBuf>,
    /// A tag, a constant or `all`, once for each constant of a tuple
    ///
    /// Sets are joined by `or`, and filtered by `where`: "paper where unidentified, degree<=4".
    /// The filters are not SET, tag=TAG, tag!=TAG, convergence=CLASS, degree<=N (or <, =, >, >=),
    /// digits>=N, identified, unidentified, related, unrelated and one-per-family.
    #[arg(long, value_name = "SET")]
    from: Vec<String>,
    /// In place of PSLQ: sieve a family, such as 'GCF[x*n^2 + x*n + y, z*n^4]'
    #[arg(long, value_name = "TEMPLATE", conflicts_with_all = ["file", "from", "degree", "order", "digits", "min_roi", "every_member"])]
    sieve: Option<String>,
    /// A parameter's range, or with no name that of all others. Either end may be left open
    #[arg(long, value_name = "[NAME=]LOW..HIGH", allow_hyphen_values = true, requires = "sieve")]
    range: Vec<ramanujan_work::sieve::Bounds>,
    /// In place of PSLQ: survey the directions of a field, such as 'pFq(3, 2, 1)'
    #[arg(long, value_name = "FIELD", requires_all = ["start", "directions"], conflicts_with_all = ["file", "from", "sieve", "range", "degree", "order", "digits", "min_roi", "every_member"])]
    survey: Option<String>,
    /// The survey's first point: rational numbers with commas between them
    #[arg(long, value_name = "LIST", requires = "survey")]
    start: Option<String>,
    /// A range for each coordinate of a direction, or one for all. Either end may be left open
    #[arg(long, value_name = "LOW..HIGH,...", requires = "survey")]
    directions: Option<String>,
    /// Survey with the inverse transposes of the matrices
    #[arg(long, requires = "survey")]
    dual: bool,
    /// Survey for this constant alone
    #[arg(long, value_name = "EXPR", requires = "survey")]
    constant: Option<String>,
    /// The highest total degree of a monomial [default: 2]
    #[arg(long)]
    degree: Option<u32>,
    /// The highest power of one constant [default: 1]
    #[arg(long)]
    order: Option<u32>,
    /// The working precision [default: 50]
    #[arg(long)]
    digits: Option<u32>,
    /// The least Return on Investment of a relation [default: 2]
    #[arg(long, value_name = "ROI")]
    min_roi: Option<f64>,
    /// What to call the batch
    #[arg(long)]
    name: Option<String>,
    /// Higher goes first [default: 0]
    #[arg(long)]
    priority: Option<i32>,
    /// Search all members of a class, not just one, and do not look for links first
    #[arg(long)]
    every_member: bool,
    /// Only say what the batch would be
    #[arg(long)]
    dry_run: bool,
}

impl Options {
    fn spec(self) -> anyhow::Result<BatchSpec> {
        let file = self.file.as_deref().map(BatchSpec::load).transpose()?.unwrap_or_default();
        Ok(BatchSpec {
            version: file.version,
            name: self.name.or(file.name),
            from: if self.from.is_empty() { file.from } else { self.from },
            degree: self.degree.unwrap_or(file.degree),
            order: self.order.unwrap_or(file.order),
            digits: self.digits.unwrap_or(file.digits),
            min_roi: self.min_roi.unwrap_or(file.min_roi),
            priority: self.priority.unwrap_or(file.priority),
            every_member: self.every_member || file.every_member,
        })
    }
}

fn describe(planned: &Planned, seconds: f64) -> String {
    let Planned { batch, monomials, covered, represented, short, outsize, reach, .. } = planned;
    let mut lines = vec![
        describe_sets(&batch.sets),
        describe_search(batch.search),
        format!("  tuples     {}, of {monomials} monomials each", count(batch.tuples)),
        format!("  time       {} of one core", duration(seconds)),
    ];
    lines.push(match planned.enough_precision {
        true => format!("  precision  enough for coefficients of up to {} bits", reach.0),
        false => "  precision  not enough: raise --digits".into(),
    });
    if *covered > 0 {
        let earlier = numbers(&batch.relies_on);
        lines.push(format!("  left out   {} tuples that are in {earlier}", count(*covered)));
    }
    for (constants, remark) in [
        (represented, "left out   constants for which another of their class stands"),
        (short, "note       constants that have too few digits for it"),
        (outsize, "note       huge or tiny constants, whose tuples are far slower"),
    ] {
        if *constants > 0 {
            lines.push(format!("  {remark}: {}", count(*constants)));
        }
    }
    lines.join("\n")
}

/// Links the batch's fractions, so that volunteers search only one of each class.
async fn link(store: &Store, spec: &BatchSpec) -> anyhow::Result<()> {
    let fractions =
        batch_constants(store, spec).await? & store.read().await?.fractions_to_link().await?;
    let bar = bar(fractions.len(), "Linking fractions {wide_bar} {human_pos}/{human_len}");
    ramanujan_explorer::link_fractions(store, &fractions, |more| bar.inc(more)).await?;
    bar.finish_and_clear();
    Ok(())
}

pub(crate) async fn run(context: &Context, store: &Store, options: Options) -> Ending {
    let dry_run = options.dry_run;
    let placing =
        Placing { name: options.name.clone(), priority: options.priority.unwrap_or(0), dry_run };
    if let Some(template) = &options.sieve {
        let (data, text) = super::sieve::place(store, template, &options.range, placing).await?;
        return context.print(&data, || text);
    }
    if let Options {
        survey: Some(field),
        start: Some(start),
        directions: Some(directions),
        dual,
        constant,
        ..
    } = options
    {
        let query = SurveyQuery { field, start, directions, dual, constant };
        return super::survey::create(context, store, &query, placing).await;
    }
    let spec = options.spec()?;
    if !spec.every_member && !dry_run {
        link(store, &spec).await?;
    }
    let planned = plan_batch(store, &spec).await?;
    let created = if dry_run { None } else { Some(planned.create(store, Time::now()).await?) };
    let (id, batch) = (created.map(|batch| batch.id), &planned.batch);
    if !planned.enough_precision && !dry_run {
        context.note("warning: with so few digits, even simple relations can be missed");
    }
    let seconds = batch.tuples as f64 * batch.tuple_seconds;
    let data = json!({
        "id": id,
        "tuples": batch.tuples,
        "monomials": planned.monomials,
        "core_seconds": seconds,
        "precision_bits": batch.search.precision,
        "enough_precision": planned.enough_precision,
        "reach_bits": planned.reach,
        "covered_tuples": planned.covered,
        "relies_on": batch.relies_on,
        "represented_constants": planned.represented,
        "short_constants": planned.short,
        "outsize_constants": planned.outsize,
    });
    let title = match id {
        None => "This batch would be:".into(),
        Some(id) if batch.tuples == 0 => format!("Batch {id} has nothing new to search."),
        Some(id) => format!("Created batch {id}."),
    };
    context.print(&data, || format!("{title}\n{}", describe(&planned, seconds)))
}
