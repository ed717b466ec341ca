//! `ramanujan survey`.

use std::num::NonZeroUsize;
use std::time::Duration;

use ramanujan_atlas::Stage;
use ramanujan_research::{Survey, SurveyQuery};

use crate::context::{Context, Ending};
use crate::output::{bar, table};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// Such as 'pFq(3, 2, 1)' or 'MeijerG(5, 2, 5, 5, 1)', with a rational z
    field: String,
    /// The first point: rational numbers with commas between them, the upper parameters first
    #[arg(long, value_name = "LIST")]
    start: String,
    /// A range for each coordinate of a direction, with commas between them, or one for all
    #[arg(long, value_name = "LOW..HIGH,...")]
    directions: String,
    /// Walk with the inverse transposes of the matrices
    #[arg(long)]
    dual: bool,
    /// Look for this constant alone, such as 'zeta(2) + zeta(3)'
    #[arg(long, value_name = "EXPR")]
    constant: Option<String>,
    /// The threads to use [default: one for each core]
    #[arg(long, value_name = "T")]
    threads: Option<NonZeroUsize>,
    /// Compute delta in full for every direction, also where it cannot be the best: slow, for comparison
    #[arg(long)]
    no_bounds: bool,
}

/// Does `work` under a bar for so many tiles, which its argument moves.
pub(crate) fn with_progress<T>(
    tiles: u64,
    work: impl FnOnce(&(dyn Fn(Stage) -> bool + Sync)) -> T,
) -> T {
    let bar = bar(tiles, "{wide_bar} {percent}%, {elapsed} {msg:22}");
    bar.enable_steady_tick(Duration::from_millis(200));
    let outcome = work(&|stage| {
        let (done, message) = match stage {
            Stage::Tiles(done) => (done, "searching"),
            Stage::Charting => (0, "naming a new cone"),
            Stage::Confirming => (0, "confirming a direction"),
        };
        bar.inc(done);
        bar.set_message(message);
        true
    });
    bar.finish_and_clear();
    outcome
}

pub(crate) fn run(args: Args, context: &Context) -> Ending {
    let Args { field, start, directions, dual, constant, threads, no_bounds } = args;
    let survey = Survey::new(&SurveyQuery { field, start, directions, dual, constant })?;
    context.note(format!("Directions to survey: {}.", survey.size()?));
    let report =
        with_progress(survey.tiles.count(), |go_on| survey.run(threads, !no_bounds, go_on))?;
    let rows = report.rows();
    let is_found = !rows.is_empty();
    context.print(&report, || match is_found {
        true => table(["delta (not proved)", "best published", "direction", "constant"], rows),
        false => "No direction to list.".into(),
    })?;
    report.notes.iter().for_each(|note| context.note(note));
    Ok(is_found)
}
