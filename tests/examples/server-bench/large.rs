//! A batch of 10^12 pairs.

use std::time::Instant;

use ramanujan_tests::block_on;

use crate::host::{Host, Target};
use crate::{memory, project};

/// The fewest constants that have 10^12 pairs.
const CONSTANTS: u64 = 1_414_215;
const UNITS: usize = 12;

pub(crate) fn run() {
    let project = project(None, "first_unit_seconds = 600\nfirst_quota = 256", CONSTANTS, u64::MAX);
    for from in [&["x", "x"][..], &["x", "x", "x"]] {
        let sets = from.iter().flat_map(|set| ["--from", set]);
        let args: Vec<_> = ["batch", "create"].into_iter().chain(sets).collect();
        let start = Instant::now();
        let tuples = project.json(&args)["tuples"].clone();
        println!("{tuples} tuples of {CONSTANTS} constants: created in {:.2?}", start.elapsed());
    }

    let server = project.serve();
    let mut host = block_on(Host::register(Target::of(&server))).expect("a registered host");
    let mut held = Vec::new();
    while held.len() < UNITS {
        let start = Instant::now();
        let Some((unit, bytes)) = block_on(host.fetch(&held)).expect("an answer") else { continue };
        let (tuples, values, seconds) =
            (unit.tuples(), unit.values.len(), ramanujan_work::seconds(&unit));
        let elapsed = start.elapsed();
        println!(
            "{tuples} pairs ({seconds:.0} s), {values} values, {bytes} bytes, sent in {elapsed:.2?}"
        );
        held.push(unit.id);
    }
    println!("server's peak memory: {:.0} MB", memory(&server, "VmHWM"));
}
