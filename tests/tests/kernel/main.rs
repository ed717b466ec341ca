//! `pslq`, `search`, `sieve`, `survey` and `roi-experiment`, through the real program.

mod pslq;
mod published;
mod roi;
mod search;
mod sieve;
mod survey;

use ramanujan_tests::{Run, program, run_with_input};

/// Runs `ramanujan COMMAND - OPTIONS` on `input`.
fn on_input(command: &str, options: &str, input: impl AsRef<[u8]>) -> Run {
    run_with_input(
        program("ramanujan").args([command, "-"]).args(options.split_whitespace()),
        input,
    )
}
