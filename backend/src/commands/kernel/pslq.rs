//! `ramanujan pslq`: one integer relation on one vector.

use std::cell::Cell;
use std::f64::consts::LOG10_2;
use std::io::{IsTerminal, stderr};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Result, bail, ensure};
use indicatif::ProgressBar;
use ramanujan_constants::{Constant, Entry};
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_pslq::chance::{ANY_ROI, is_no_accident};
use ramanujan_pslq::{Error, MAX_LENGTH, Options, Outcome, Progress, find, judge};
use rug::float::Round;
use rug::{Float, Integer};
use serde::Serialize;

use super::Kernel;
use super::input::{self, Number};
use crate::context::{Context, Ending};
use crate::output::bar;

/// With no decimals to set the precision, each number gets room for a coefficient of 20 digits.
const DIGITS_A_NUMBER: u32 = 40;
/// How often a run reports to a log, which cannot redraw a bar.
const LOG_EVERY: Duration = Duration::from_secs(1);

#[derive(clap::Args)]
#[command(
    after_help = "Unless --min-roi is given, a relation with a lower RoI is shown too if chance cannot explain it."
)]
pub(crate) struct Args {
    /// One decimal or expression a line, or - for standard input
    file: PathBuf,
    /// The most digits to use [default: all that are typed, or 40 for each expression]
    #[arg(long, value_parser = clap::value_parser!(u32).range(3..=100_000))]
    digits: Option<u32>,
    #[command(flatten)]
    kernel: Kernel,
}

#[derive(Serialize)]
struct Answer {
    outcome: &'static str,
    coefficients: Option<Vec<String>>,
    precision_bits: Option<Bits>,
    roi: Option<f64>,
    norm_bound: String,
}

/// A decimal of up to this many digits is meant exactly, beside a long one.
const SHORT: Digits = Digits(4);
const LONG: Digits = Digits(12);

/// Programs print one as `1.0` and a half as `0.5`. Among longer decimals those are exact, and not
/// numbers known to a digit or two.
fn read_short_decimals_as_exact(entries: &mut [Entry]) -> Result<()> {
    let digits = |entry: &Entry| entry.constant.digits().map(|(_, decimal)| decimal.digits());
    let has_long = entries.iter().any(|entry| digits(entry) >= Some(LONG));
    for entry in entries {
        let typed = entry.typed.trim();
        let is_whole = typed.strip_suffix(".0").is_some_and(|whole| whole.parse::<i32>().is_ok());
        let is_short = has_long
            && digits(entry) <= Some(SHORT)
            && !typed.ends_with(['.', '…'])
            && !typed.contains(['e', 'E']);
        if let Some((negative, decimal)) = entry.constant.digits().filter(|_| is_whole || is_short)
        {
            let size = Formula::number(decimal.face_value());
            entry.constant = Constant::of(if negative { -size } else { size })?;
        }
    }
    Ok(())
}

fn precision(args: &Args, entries: &[Entry]) -> Bits {
    let typed =
        entries.iter().filter(|e| e.constant.is_measured()).filter_map(|e| e.constant.max_bits());
    let computed = Digits(DIGITS_A_NUMBER * entries.len() as u32).to_bits();
    args.digits.map(|digits| Digits(digits).to_bits()).or(typed.max()).unwrap_or(computed)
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

pub(crate) fn run(args: &Args, context: &Context) -> Ending {
    let mut entries = input::read(&args.file, context)?;
    ensure!((2..=MAX_LENGTH).contains(&entries.len()), Error::Length(entries.len()));
    if let [first, second, ..] = &entries[..]
        && [first, second].iter().all(|entry| entry.typed.trim().parse::<u64>().is_ok())
    {
        context.note(format!(
            "Lines {} and {} are whole numbers, which are always related. If they are sizes, remove them.",
            first.line, second.line
        ));
    }
    read_short_decimals_as_exact(&mut entries)?;
    let precision = precision(args, &entries);
    let numbers = entries.into_iter().map(|entry| Number::new(entry, precision));
    let numbers = numbers.collect::<Result<Vec<_>>>()?;
    let values: Vec<Ball> = numbers.iter().map(|number| number.value.clone()).collect();
    let searched: Vec<Ball> = values.iter().map(|value| value.capped(precision)).collect();
    let retest = |relation: &[Integer]| {
        judge(relation, &numbers.iter().map(|n| n.deeper().clone()).collect::<Vec<_>>())
    };
    let (min_roi, hidden) = (args.kernel.min_roi(), Cell::new(None));
    let accept = |relation: &[Integer]| {
        let evidence = judge(relation, &searched);
        let is_weak = evidence.roi < min_roi;
        let is_true =
            (!is_weak || is_no_accident(relation, evidence.precision)) && retest(relation).holds;
        if is_true && is_weak && args.kernel.min_roi.is_some() {
            hidden.set(hidden.get().or(Some(evidence.roi)));
            return false;
        }
        is_true
    };

    let bar = bar(100, "{bar:30} {percent}% of the precision used, {msg}");
    let options = Options {
        algorithm: args.kernel.algorithm(),
        isa: args.kernel.isa,
        accept: Some(&accept),
        progress: Some(&show_progress(&bar, context)),
        ..Options::new(precision, ANY_ROI)
    };
    let solution = find(&values, &options);
    bar.finish_and_clear();
    let solution = match solution {
        Err(Error::Zero(position)) => bail!(
            "line {}: this is zero as far as its digits tell, and zero relates to everything: leave it out",
            numbers[position - 1].entry.line
        ),
        solution => solution?,
    };

    let evidence = solution.relation.as_deref().map(retest);
    let answer = Answer {
        outcome: match solution.outcome {
            Outcome::Relation => "relation",
            Outcome::NoneBelow => "none_below",
            Outcome::OutOfPrecision => "out_of_precision",
            Outcome::GaveUp => "gave_up",
        },
        coefficients: solution.relation.map(|r| r.iter().map(Integer::to_string).collect()),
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
