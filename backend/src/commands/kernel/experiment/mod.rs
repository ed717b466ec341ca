//! `ramanujan roi-experiment`: the paper's measurement of the RoI that chance achieves.

mod plot;

use std::fs;
use std::path::PathBuf;

use anyhow::Context as _;
use indicatif::ProgressBar;
use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{Algorithm, approximate, cost, judge};
use rayon::prelude::*;
use rug::Float;
use rug::rand::RandState;
use serde::Serialize;

use crate::context::{Context, Ending};
use crate::output::table;

/// The precisions of the second panel, in bits.
const GRID: [u32; 7] = [50, 75, 100, 125, 150, 175, 200];

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The folder for roi-pslq.svg and roi-lll.svg
    #[arg(long, default_value = ".", value_name = "DIR")]
    out: PathBuf,
    /// Random vectors for each point
    #[arg(long, default_value_t = 100, value_parser = clap::value_parser!(u32).range(2..=10_000))]
    runs: u32,
    /// The most numbers in a vector
    #[arg(long, default_value_t = 16, value_parser = clap::value_parser!(u32).range(3..=40))]
    max_length: u32,
    /// The seed of the random numbers
    #[arg(long, default_value_t = 1729)]
    seed: u32,
}

#[derive(Clone, Copy, Serialize)]
pub(super) struct Spread {
    pub(super) mean: f64,
    pub(super) deviation: f64,
    max: f64,
}

impl Spread {
    fn of(samples: &[f64]) -> Self {
        let mean = samples.iter().sum::<f64>() / samples.len() as f64;
        let squares: f64 = samples.iter().map(|x| (x - mean).powi(2)).sum();
        let deviation = (squares / (samples.len() as f64 - 1.0)).sqrt();
        Self { mean, deviation, max: samples.iter().copied().fold(0.0, f64::max) }
    }
}

/// The runs on vectors of one length and precision.
#[derive(Serialize)]
pub(super) struct Point {
    pub(super) length: u32,
    pub(super) precision_bits: Bits,
    /// The working precision over the cost: the most that a false relation could claim.
    pub(super) nominal_roi: Spread,
    /// The bits to which the false relation really holds, over the cost.
    pub(super) roi: Spread,
}

#[derive(Serialize)]
pub(super) struct Experiment {
    pub(super) algorithm: &'static str,
    pub(super) runs: u32,
    /// At `50 + 5 * length` bits.
    pub(super) by_length: Vec<Point>,
    pub(super) grid: Vec<Point>,
}

fn measure(args: &Args, algorithm: Algorithm, length: u32, precision: Bits) -> Point {
    let mut random = RandState::new();
    random.seed(&(u64::from(args.seed) << 32 | u64::from(length << 16 | precision.0)).into());
    let (mut nominal, mut real) = (Vec::new(), Vec::new());
    while real.len() < args.runs as usize {
        let mut number = |_| Float::with_val(precision.0, Float::random_bits(&mut random));
        let values: Vec<Ball> =
            (0..length).map(|i| Ball::with_accuracy(number(i), precision)).collect();
        if let Some(relation) = approximate(&values, precision, algorithm) {
            nominal.push(f64::from(precision.0) / cost(&relation) as f64);
            real.push(judge(&relation, &values).roi);
        }
    }
    Point {
        length,
        precision_bits: precision,
        nominal_roi: Spread::of(&nominal),
        roi: Spread::of(&real),
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Ending {
    fs::create_dir_all(&args.out)
        .with_context(|| format!("cannot create {}", args.out.display()))?;
    let lengths = 2..=args.max_length;
    let line: Vec<(u32, u32)> = lengths.clone().map(|n| (n, 50 + 5 * n)).collect();
    let grid: Vec<(u32, u32)> =
        lengths.step_by(2).flat_map(|n| GRID.map(|bits| (n, bits))).collect();
    let bar = ProgressBar::new(2 * (line.len() + grid.len()) as u64);
    let mut experiments = Vec::new();
    for (name, algorithm) in [("pslq", Algorithm::Reference), ("lll", Algorithm::Lll)] {
        let point = |&(length, bits): &(u32, u32)| {
            bar.inc(1);
            measure(args, algorithm, length, Bits(bits))
        };
        let experiment = Experiment {
            algorithm: name,
            runs: args.runs,
            by_length: line.par_iter().map(point).collect(),
            grid: grid.par_iter().map(point).collect(),
        };
        let path = args.out.join(format!("roi-{name}.svg"));
        fs::write(&path, plot::draw(&experiment))
            .with_context(|| format!("cannot write {}", path.display()))?;
        experiments.push(experiment);
    }
    bar.finish_and_clear();

    let row = |name: &str, point: &Point| {
        let [a, b, c] =
            [point.nominal_roi.mean, point.roi.mean, point.roi.max].map(|x| format!("{x:.2}"));
        [name.to_owned(), point.length.to_string(), point.precision_bits.0.to_string(), a, b, c]
    };
    let rows =
        experiments.iter().flat_map(|e| e.by_length.iter().map(|point| row(e.algorithm, point)));
    let header = ["algorithm", "numbers", "bits", "mean nominal RoI", "mean RoI", "highest RoI"];
    context.print(&serde_json::json!({ "experiments": experiments }), || table(header, rows))
}
