//! `ramanujan constants generate`.
//!
//! The family is taken in blocks. While one block is evaluated on all cores, the one before is
//! stored in a transaction of its own, so an interrupted run keeps its work.

use std::collections::HashSet;
use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use anyhow::bail;
use ramanujan_constants::{Budget, Constant, Dropped, Family, Member};
use ramanujan_library::Admitted;
use ramanujan_numbers::{Bits, Digits};
use ramanujan_store::{ConstantId, NewConstant, Store, Time};
use rayon::prelude::*;
use serde::Serialize;
use tokio::task::spawn_blocking;
use tokio_util::sync::CancellationToken;

use super::{STORED_DIGITS, Tags, labelled};
use crate::context::{Context, Ending};
use crate::output::{bar, count};

/// Members in a block: enough to keep the cores busy, and few enough to store in a moment.
const BLOCK: u64 = 8192;
/// The tag of a family that was given none.
const DEFAULT_TAG: &str = "generated";

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("family").required(true).args(["template", "degree"]))]
pub(crate) struct Args {
    /// A fraction with parameters, such as 'C[(a*n + b)/(n^2 + c)]' or 'GCF[a*n + b, c*n^2]'
    template: Option<String>,
    /// The integers for one parameter, as a=1..5, or for all the others, as -3..3; both ends count
    #[arg(long, value_name = "[NAME=]LOW..HIGH", allow_hyphen_values = true, value_parser = range, conflicts_with = "degree")]
    range: Vec<(Option<String>, RangeInclusive<i64>)>,
    /// In place of a template: every C[p(n)/q(n)] whose polynomials have at most this degree
    #[arg(long, value_name = "D", requires = "coefficients")]
    degree: Option<usize>,
    /// The largest size of their coefficients
    #[arg(long, value_name = "H", conflicts_with = "template")]
    coefficients: Option<u32>,
    /// The digits that are computed and stored for each
    #[arg(long, value_name = "N", default_value_t = STORED_DIGITS.0, value_parser = clap::value_parser!(u32).range(30..=10_000))]
    digits: u32,
    /// Drop a member that is estimated to take longer than this on one core
    #[arg(long, value_name = "MILLISECONDS", default_value_t = 200, value_parser = clap::value_parser!(u32).range(1..))]
    patience: u32,
    /// Stop when this many members are in the library
    #[arg(long, value_name = "N")]
    limit: Option<u64>,
    #[command(flatten)]
    tags: Tags,
}

fn range(text: &str) -> Result<(Option<String>, RangeInclusive<i64>), String> {
    let ramanujan_work::sieve::Bounds { name, low, high } = text.parse()?;
    let (low, high) = low.zip(high).ok_or("write a range as a=1..5 or -3..3")?;
    Ok((name, low..=high))
}

impl Args {
    fn family(&self) -> Result<Family, ramanujan_constants::Error> {
        let Some(template) = &self.template else {
            return Family::bounded(self.degree.unwrap_or(0), self.coefficients.unwrap_or(0));
        };
        let named =
            self.range.iter().filter_map(|(name, range)| Some((name.clone()?, range.clone())));
        let others = self.range.iter().rfind(|(name, _)| name.is_none());
        Family::new(template, &named.collect::<Vec<_>>(), others.map(|(_, range)| range.clone()))
    }
}

/// What became of the members so far. The other counts add up to `examined`.
#[derive(Default, Serialize)]
struct Counts {
    examined: u64,
    added: u64,
    existing: u64,
    duplicate: u64,
    divergent: u64,
    rational: u64,
    undefined: u64,
    too_slow: u64,
}

impl Counts {
    fn kept(&self) -> u64 {
        self.added + self.existing
    }

    fn text(&self) -> String {
        let rows = [
            ("examined", self.examined),
            ("added", self.added),
            ("already stored", self.existing),
            ("duplicate", self.duplicate),
            ("divergent", self.divergent),
            ("rational", self.rational),
            ("undefined", self.undefined),
            ("too slow", self.too_slow),
        ];
        labelled(rows.map(|(label, n)| (label, count(n))))
    }
}

/// What is known of one member.
enum Fate {
    Dropped(Dropped),
    Duplicate,
    Stored(ConstantId),
    Unevaluated(Constant),
    New(NewConstant),
}

/// What a block adds to the library.
#[derive(Default)]
struct Block {
    new: Vec<NewConstant>,
    stored: Vec<ConstantId>,
}

struct Generator {
    family: Arc<Family>,
    bits: Bits,
    seconds: f64,
    limit: u64,
    /// A hash of each convergent member so far.
    seen: HashSet<[u8; 16]>,
    counts: Counts,
    stop: CancellationToken,
}

impl Generator {
    /// Each member as far as that is known without evaluating it.
    async fn classify(&mut self, store: &Store, numbers: Range<u64>) -> anyhow::Result<Vec<Fate>> {
        let family = self.family.clone();
        let members = move || numbers.into_par_iter().map(|number| family.member(number)).collect();
        let members: Vec<_> = spawn_blocking(members).await?;
        let mut is_first = |constant: &Constant| {
            let hash = blake3::hash(constant.key().as_bytes());
            self.seen.insert(std::array::from_fn(|i| hash.as_bytes()[i]))
        };
        let fate = |member| match member {
            Ok(constant) if is_first(&constant) => Fate::Unevaluated(constant),
            Ok(_) => Fate::Duplicate,
            Err(reason) => Fate::Dropped(reason),
        };
        let mut fates: Vec<_> = members.into_iter().map(fate).collect();
        let open = fates.iter().enumerate().filter_map(|(at, fate)| match fate {
            Fate::Unevaluated(constant) => Some((at, constant.key())),
            _ => None,
        });
        let (places, keys): (Vec<_>, Vec<_>) = open.unzip();
        let ids = store.read().await?.constant_ids(&keys).await?;
        for (at, id) in places.into_iter().zip(ids).filter_map(|(at, id)| Some((at, id?))) {
            fates[at] = Fate::Stored(id);
        }
        Ok(fates)
    }

    async fn block(&mut self, store: &Store, numbers: Range<u64>) -> anyhow::Result<Block> {
        let fates = self.classify(store, numbers).await?;
        let (bits, seconds, stop) = (self.bits, self.seconds, self.stop.clone());
        let evaluate = move |fate| match fate {
            Fate::Unevaluated(constant) if !stop.is_cancelled() => {
                match Member::evaluate(constant, bits, &Budget::seconds(seconds)) {
                    Ok(member) => Fate::New(Admitted::from(member).row()),
                    Err(reason) => Fate::Dropped(reason),
                }
            }
            settled => settled,
        };
        let fates: Vec<_> =
            spawn_blocking(|| fates.into_par_iter().with_max_len(16).map(evaluate).collect())
                .await?;
        let (mut block, counts) = (Block::default(), &mut self.counts);
        for fate in fates {
            if counts.kept() == self.limit {
                break;
            }
            *match fate {
                Fate::Unevaluated(_) => continue,
                Fate::Duplicate => &mut counts.duplicate,
                Fate::Dropped(Dropped::Undefined) => &mut counts.undefined,
                Fate::Dropped(Dropped::Divergent) => &mut counts.divergent,
                Fate::Dropped(Dropped::Rational) => &mut counts.rational,
                Fate::Dropped(Dropped::TooSlow) => &mut counts.too_slow,
                Fate::Stored(id) => {
                    block.stored.push(id);
                    &mut counts.existing
                }
                Fate::New(row) => {
                    block.new.push(row);
                    &mut counts.added
                }
            } += 1;
            counts.examined += 1;
        }
        Ok(block)
    }
}

async fn save(store: &Store, block: Block, tags: &Tags) -> anyhow::Result<()> {
    let Block { new, stored: mut ids } = block;
    if new.is_empty() && ids.is_empty() {
        return Ok(());
    }
    let mut writer = store.write().await?;
    ids.extend(writer.add_constants(&new, Time::now()).await?.into_iter().map(|(id, _)| id));
    tags.give(&mut writer, &ids).await?;
    Ok(writer.commit().await?)
}

pub(crate) async fn run(mut args: Args, context: &Context) -> Ending {
    let family = Arc::new(args.family()?);
    let (store, size) = (context.store().await?, family.size());
    if args.tags.tag.is_empty() {
        args.tags.tag.push(DEFAULT_TAG.to_owned());
    }
    let stop = CancellationToken::new();
    let interrupt = stop.clone();
    tokio::spawn(async move { tokio::signal::ctrl_c().await.map(|()| interrupt.cancel()) });
    let mut generator = Generator {
        family,
        bits: Digits(args.digits).to_bits(),
        seconds: f64::from(args.patience) / 1000.0,
        limit: args.limit.unwrap_or(u64::MAX),
        seen: HashSet::new(),
        counts: Counts::default(),
        stop: stop.clone(),
    };
    let bar =
        bar(size, "{wide_bar} {human_pos}/{human_len}, {msg} kept, {eta} left").with_message("0");
    let (mut start, mut unsaved) = (0, Block::default());
    while start < size && generator.counts.kept() < generator.limit && !stop.is_cancelled() {
        let end = start.saturating_add(BLOCK).min(size);
        let next = generator.block(&store, start..end);
        (unsaved, ()) = tokio::try_join!(next, save(&store, unsaved, &args.tags))?;
        start = end;
        bar.set_message(count(generator.counts.kept()));
        bar.set_position(end);
    }
    save(&store, unsaved, &args.tags).await?;
    bar.finish_and_clear();
    let counts = generator.counts;
    context.print(&counts, || counts.text() + &labelled([("tags", args.tags.tag.join(", "))]))?;
    if stop.is_cancelled() {
        bail!("interrupted: what was added is kept, and the same command goes on from there");
    }
    Ok(counts.kept() > 0)
}
