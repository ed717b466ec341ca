//! `ramanujan pslq`: one integer relation on one vector, or on several at once.

use std::cell::{Cell, RefCell};
use std::f64::consts::LOG10_2;
use std::io::{IsTerminal, stderr};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use indicatif::ProgressBar;
use ramanujan_identify::effort::THOROUGH;
use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_pslq::chance::{ANY_ROI, is_no_accident};
use ramanujan_pslq::{
    Error, Evidence, Options, Outcome, Progress, Solution, find_shared, judge_shared,
};
use rug::float::Round;
use rug::{Float, Integer};
use serde::Serialize;

use super::Kernel;
use super::input::RETEST_FACTOR;
use super::vectors::Vectors;
use crate::context::{Context, Ending};
use crate::output::bar;

/// With no decimals to set the precision, each number gets room for a coefficient of 20 digits.
const DIGITS_A_NUMBER: u32 = 40;
/// Digits of expressions are costly, so a first run has this many for each number.
const FIRST_DIGITS_A_NUMBER: u32 = 10;
/// How often a run reports to a log, which cannot redraw a bar.
const LOG_EVERY: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(
    after_help = "Unless --min-roi is given, a relation with a lower RoI is shown too if chance cannot explain it."
)]
pub(crate) struct Args {
    /// One real or complex number a line, or - for standard input. The relation must hold in each file
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Each line has several numbers, and the relation must hold in each column
    #[arg(long)]
    columns: bool,
    /// The most digits to use [default: all that are typed, or 40 for each expression]
    #[arg(long, value_parser = clap::value_parser!(u32).range(3..=100_000))]
    digits: Option<u32>,
    /// The number of threads [default: one for each core]
    #[arg(long, value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    #[command(flatten)]
    kernel: Kernel,
}

#[derive(Serialize)]
struct Answer {
    outcome: &'static str,
    coefficients: Option<Vec<String>>,
    formula: Option<String>,
    precision_bits: Option<Bits>,
    roi: Option<f64>,
    norm_bound: String,
}

/// Rounded down, so that it stays a bound.
fn bound_text(bound: &Float) -> String {
    match bound.to_integer_round(Round::Down) {
        Some((whole, _)) if whole < 1_000_000 => whole.to_string(),
        _ => bound.to_string_radix_round(10, Some(4), Round::Down),
    }
}

/// Rounded down to one decimal place.
fn tenths(value: f64) -> f64 {
    (10.0 * value).floor() / 10.0
}

fn show_progress(bar: &ProgressBar, context: &Context) -> impl Fn(Progress) {
    let last_line = Cell::new(Instant::now());
    let is_log = !stderr().is_terminal();
    move |progress| {
        let percent = (100.0 * progress.fraction) as u64;
        let digits = tenths(progress.log2_norm_bound * LOG10_2);
        let bound = format!("no relation below a norm of 10^{digits:.1}");
        if is_log && last_line.get().elapsed() >= LOG_EVERY {
            last_line.set(Instant::now());
            context.note(format!("{percent}% of the precision used, {bound}"));
        }
        bar.set_position(percent);
        bar.set_message(bound);
    }
}

/// One search of the vectors, at one precision or two.
struct Fit<'a> {
    args: &'a Args,
    vectors: Vectors,
    precision: Bits,
    /// The last relation that was retested, and how it held.
    retested: RefCell<Option<(Vec<Integer>, Evidence)>>,
    /// The RoI of a relation that only the cutoff keeps from being shown.
    hidden: Cell<Option<f64>>,
}

impl Fit<'_> {
    /// Judges a relation that was found at `bits` with more digits, which exposes near misses.
    fn retest(&self, relation: &[Integer], bits: Bits) -> Option<Evidence> {
        if let Some((_, evidence)) = self.retested.borrow().as_ref().filter(|it| it.0 == relation) {
            return Some(*evidence);
        }
        let most = Bits(RETEST_FACTOR * self.precision.0);
        let deeper =
            if bits < self.precision { most.min(Bits(2 * bits.0).max(THOROUGH)) } else { most };
        let deeper = Bits(deeper.0.saturating_add(self.vectors.disguise(relation).0));
        let deeper = self.vectors.limit(relation).map_or(deeper, |limit| deeper.min(limit));
        let at = |bits| self.vectors.values(bits, |at| !relation[at].is_zero());
        let evidence = judge_shared(relation, &at(deeper).or_else(|_| at(bits)).ok()?);
        self.retested.replace(Some((relation.to_vec(), evidence)));
        Some(evidence)
    }

    fn solve(&self, bits: Bits, context: &Context) -> Result<(Solution, Option<Evidence>)> {
        let (kernel, values) = (&self.args.kernel, self.vectors.values(bits, |_| true)?);
        let capped = |vector: &Vec<_>| Vec::from_iter(vector.iter().map(|x: &Ball| x.capped(bits)));
        let searched = Vec::from_iter(values.iter().map(capped));
        let accept = |relation: &[Integer]| {
            let evidence = judge_shared(relation, &searched);
            let is_weak = evidence.roi < kernel.min_roi();
            let is_true = (!is_weak || is_no_accident(relation, evidence.precision))
                && self.retest(relation, bits).is_some_and(|evidence| evidence.holds);
            if is_true && is_weak && kernel.min_roi.is_some() {
                self.hidden.set(self.hidden.get().or(Some(evidence.roi)));
                return false;
            }
            is_true
        };
        self.hidden.set(None);
        let bar = bar(100, "{bar:30} {percent}% of the precision used, {msg}");
        let options = Options {
            algorithm: kernel.algorithm(),
            isa: kernel.isa,
            accept: Some(&accept),
            progress: Some(&show_progress(&bar, context)),
            ..Options::new(bits, ANY_ROI)
        };
        let threads = self.args.threads.map_or_else(rayon::current_num_threads, usize::from);
        let solution = find_shared(&values, &options, threads);
        bar.finish_and_clear();
        let solution = match solution {
            Err(Error::Zero(position)) => bail!(
                "line {}: this is zero as far as its digits tell, and zero relates to everything: leave it out",
                self.vectors.line(position - 1)
            ),
            solution => solution?,
        };
        let evidence = solution.relation.as_ref().and_then(|relation| self.retest(relation, bits));
        Ok((solution, evidence))
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Ending {
    let vectors = Vectors::read(&args.files, args.columns, context)?;
    let for_each = |digits: u32| Digits(digits * vectors.len() as u32).to_bits();
    let asked = args.digits.map(|digits| Digits(digits).to_bits());
    let precision = asked.or(vectors.typed()).unwrap_or(for_each(DIGITS_A_NUMBER));
    // A short vector is retested at the same precision whichever run finds its relation.
    let first = Some(for_each(FIRST_DIGITS_A_NUMBER)).filter(|first| {
        2 * first.0 <= precision.0
            && RETEST_FACTOR * precision.0 > THOROUGH.0
            && vectors.has_expressions()
    });
    let fit =
        Fit { args, vectors, precision, retested: RefCell::default(), hidden: Cell::default() };
    let early =
        first.and_then(|bits| fit.solve(bits, context).ok()).filter(|early| early.1.is_some());
    let (solution, evidence) = early.map_or_else(|| fit.solve(precision, context), Ok)?;
    let (min_roi, hidden) = (args.kernel.min_roi(), &fit.hidden);
    let equation = solution.relation.as_ref().and_then(|relation| fit.vectors.equation(relation));
    let answer = Answer {
        outcome: match solution.outcome {
            Outcome::Relation => "relation",
            Outcome::NoneBelow => "none_below",
            Outcome::OutOfPrecision => "out_of_precision",
            Outcome::GaveUp => "gave_up",
        },
        coefficients: solution.relation.map(|r| r.iter().map(Integer::to_string).collect()),
        formula: equation.map(|equation| equation.to_string()),
        precision_bits: evidence.map(|e| e.precision),
        roi: evidence.map(|e| tenths(e.roi)),
        norm_bound: bound_text(&solution.norm_bound),
    };
    let none = format!("No relation has a norm below {}.", answer.norm_bound);
    context.print(&answer, || match (&answer.coefficients, solution.outcome) {
        (Some(coefficients), _) => coefficients.join(" "),
        (None, _) if hidden.get().is_some() => none,
        (None, Outcome::GaveUp) => format!("{none} The run then stopped making progress, and gave up."),
        (None, Outcome::OutOfPrecision) => format!(
            "{none} The precision ran out early: give more digits, or lower --min-roi to see weaker candidates."
        ),
        (None, _) => none,
    })?;
    if let (Some(bits), Some(roi), false) = (answer.precision_bits, answer.roi, context.is_json) {
        answer.formula.iter().for_each(|formula| context.note(formula));
        let why = if roi < min_roi { " That is low, but chance cannot explain it." } else { "" };
        context.note(format!("Holds to {bits}, with an RoI of {roi:.1}.{why}"));
    }
    if let (Some(roi), None) = (hidden.get().map(tenths), evidence) {
        context.note(format!(
            "A relation that chance cannot explain has an RoI of {roi:.1}. Leave out --min-roi to see it."
        ));
    }
    Ok(evidence.is_some())
}
