//! `ramanujan search`: every subset of a file's constants, on this machine.

use std::collections::{BTreeSet, HashSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Instant;

use anyhow::{Context as _, Result, ensure};
use indicatif::ProgressBar;
use ramanujan_constants::{Budget, Entry};
use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_relations::{
    Criteria, Factor, Polynomial, RelationJson, Searcher, Shape, Space, Statement, tuple_seconds,
};
use rayon::prelude::*;
use serde::Serialize;

use super::Kernel;
use super::input::{self, Number};
use crate::context::{Context, Ending};
use crate::output::{bar, count, duration};

/// A thread takes this much work at a time: little enough to share the end of a search evenly.
const CHUNK_SECONDS: f64 = 0.005;
/// A chunk is a whole number of the widest groups of lanes.
const LANES: u64 = 8;
/// A relation is shown if chance would give one as good in under one search of 2^10.
const CHANCE_BITS: f64 = 10.0;

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A file of constants, or - for standard input
    file: PathBuf,
    /// The number of constants in a tuple
    #[arg(long, value_name = "K")]
    size: u32,
    /// The largest sum of exponents in a monomial
    #[arg(long, default_value_t = 2)]
    degree: u32,
    /// The largest exponent of one constant
    #[arg(long, default_value_t = 1)]
    order: u32,
    /// The precision of the search
    #[arg(long, default_value_t = 50, value_parser = clap::value_parser!(u32).range(3..=100_000))]
    digits: u32,
    /// The number of threads [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    #[command(flatten)]
    kernel: Kernel,
}

#[derive(Default, Serialize)]
struct Summary {
    relations: Vec<RelationJson>,
    tuples: u64,
    /// Tuples whose reduction failed.
    gave_up: u64,
    /// Claims that failed at a higher precision.
    near_misses: u64,
    /// Claims that hold, but no better than chance could among so many tuples.
    too_weak: u64,
    seconds: f64,
}

/// What some tuples gave. A relation on part of a tuple comes from many, and is kept once.
#[derive(Default)]
struct Tally {
    claims: BTreeSet<(Vec<usize>, Polynomial)>,
    gave_up: u64,
}

/// Evaluates the entries, without repeats and without those that relate to everything.
fn searchable(mut entries: Vec<Entry>, precision: Bits, context: &Context) -> Result<Vec<Number>> {
    let mut seen = HashSet::new();
    entries.retain(|entry| seen.insert((entry.name.clone(), entry.constant.key().to_owned())));
    let evaluate = |entry: Entry| {
        let number = Number::new(entry, precision)?;
        let Entry { constant, line, .. } = &number.entry;
        let rational = constant.rational(&Budget::unlimited());
        let rational = rational.with_context(|| format!("line {line}"))?.is_some();
        Ok((rational || number.value.contains_zero(), number))
    };
    let evaluated: Vec<Result<(bool, Number)>> = entries.into_par_iter().map(evaluate).collect();
    let mut numbers = Vec::with_capacity(evaluated.len());
    for result in evaluated {
        match result? {
            (true, number) => context.note(format!(
                "line {}: left out, since a rational number relates to everything",
                number.entry.line
            )),
            (false, number) => numbers.push(number),
        }
    }
    Ok(numbers)
}

/// Searches the whole space on every thread of the current pool.
fn search_all(searcher: &Searcher, space: &Space, chunk: u64, bar: &ProgressBar) -> Tally {
    let next = AtomicU64::new(0);
    let parts = rayon::broadcast(|_| {
        let mut found = Tally::default();
        loop {
            let start = next.fetch_add(chunk, Ordering::Relaxed);
            if start >= space.len() {
                return found;
            }
            let report = searcher.search(space, start..start + chunk, None);
            bar.inc(report.searched + report.skipped);
            found.gave_up += report.gave_up;
            found
                .claims
                .extend(report.relations.into_iter().map(|(_, r)| (r.members, r.polynomial)));
        }
    });
    let gave_up = parts.iter().map(|part| part.gave_up).sum();
    Tally { claims: parts.into_iter().flat_map(|part| part.claims).collect(), gave_up }
}

/// Keeps the claims that hold with more digits, and better than chance.
fn retest(found: Tally, numbers: &[Number], tuples: u64) -> Summary {
    let judge = |(members, polynomial): (Vec<usize>, Polynomial)| {
        let values: Vec<Ball> = members.iter().map(|&i| numbers[i].deeper().clone()).collect();
        let evidence = polynomial.judge(&values);
        let labels = members.iter().map(|&i| numbers[i].label().to_owned()).collect();
        (Statement::new(labels, polynomial), evidence)
    };
    let judged: Vec<_> = found.claims.into_par_iter().map(judge).collect();
    let mut summary = Summary { tuples, gave_up: found.gave_up, ..Summary::default() };
    for (statement, evidence) in judged {
        let unexplained = f64::from(evidence.precision.0) - statement.polynomial().cost() as f64;
        if !evidence.holds {
            summary.near_misses += 1;
        } else if unexplained < (tuples as f64).log2() + CHANCE_BITS {
            summary.too_weak += 1;
        } else {
            summary.relations.push(RelationJson::new(&statement, &evidence));
        }
    }
    summary
}

fn search(args: &Args, context: &Context) -> Result<Summary> {
    let started = Instant::now();
    let size = args.size as usize;
    let criteria = Criteria {
        shape: Shape { degree: args.degree, order: args.order },
        precision: Digits(args.digits).to_bits(),
        min_roi: args.kernel.min_roi(),
    };
    criteria.check(size)?;
    let numbers = searchable(input::read(&args.file, context)?, criteria.precision, context)?;
    let given = numbers.len();
    ensure!(given >= size, "a tuple of {size} needs as many constants, and there are {given}");
    let monomials = criteria.shape.monomial_count(size);
    let least = numbers.iter().map(|n| n.value.accuracy()).fold(criteria.precision, Bits::min);
    if !(Criteria { precision: least, ..criteria }).is_enough(size) {
        let digits = least.to_digits();
        context.note(format!(
            "warning: {digits} are too few to be sure of any relation on {monomials} monomials"
        ));
    }

    let space = Space::new(vec![Factor { values: 0..numbers.len() as u32, choose: args.size }])?;
    let values = numbers.iter().map(|number| number.value.clone()).collect();
    let searcher = Searcher::new(values, size, criteria, &[])?;
    let searcher = searcher.with_kernel(args.kernel.algorithm(), args.kernel.isa);
    let chunk = (CHUNK_SECONDS / tuple_seconds(monomials, criteria.precision)) as u64;
    let bar = bar(space.len(), "{bar:30} {percent}% of {human_len} tuples, {eta} left");
    let found = search_all(&searcher, &space, chunk.max(1).next_multiple_of(LANES), &bar);
    bar.finish_and_clear();
    let summary = retest(found, &numbers, space.len());
    Ok(Summary { seconds: started.elapsed().as_secs_f64(), ..summary })
}

pub(crate) fn run(args: &Args, context: &Context) -> Ending {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.threads.map_or(0, usize::from));
    let summary =
        pool.build().context("cannot start the threads")?.install(|| search(args, context))?;
    if context.is_json {
        context.json(&summary)?;
    } else {
        for RelationJson { equation, precision_bits, roi, .. } in &summary.relations {
            context.line(format!("{equation}    # {precision_bits}, RoI {roi:.1}"))?;
        }
    }
    for (number, what) in [
        (summary.near_misses, "Near misses, which failed with more digits"),
        (
            summary.too_weak,
            "Candidates left out because chance could explain them; give more digits",
        ),
        (summary.gave_up, "Tuples on which the reduction gave up, and which may hold a relation"),
    ] {
        if number > 0 {
            context.note(format!("{what}: {}", count(number)));
        }
    }
    let (found, tuples) = (count(summary.relations.len() as u64), count(summary.tuples));
    let time = duration(summary.seconds);
    context.note(format!("Relations: {found}. Tuples: {tuples}. Time: {time}."));
    Ok(!summary.relations.is_empty())
}
