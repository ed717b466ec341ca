//! Many hosts and small units.
//!
//! Each host starts its units on a fixed timetable, and a request's latency counts from when it
//! was due. So a server that falls behind cannot hide it by slowing the hosts down.

use std::time::Duration;

use ramanujan_numbers::Digits;
use ramanujan_protocol::Disposition;
use ramanujan_relations::tuple_seconds;
use ramanujan_store::Error;
use ramanujan_store::graph::ClaimState;
use ramanujan_tests::{Server, block_on, wait_until};
use tokio::task::JoinSet;
use tokio::time::{Instant, sleep_until};

use crate::host::{Host, Target};
use crate::{memory, project};

const HOSTS: u32 = 10_000;
const PAIRS_A_UNIT: u32 = 128;
/// One constant in so many is related to another.
const RELATED_EVERY: u64 = 20;

/// When a unit was due, and the latencies of the request for it and of its report.
type Timing = (Instant, [Duration; 2]);

async fn work(mut host: Host, times: Vec<Instant>) -> std::io::Result<Vec<Timing>> {
    let mut latencies = Vec::new();
    for due in times {
        sleep_until(due).await;
        let (unit, _) = host.fetch(&[]).await?.expect("a unit");
        let fetched = due.elapsed();
        let result = ramanujan_work::solve(&unit).expect("a result");
        let solved = Instant::now();
        assert_eq!(host.call(&result).await?.disposition, Disposition::Stored);
        latencies.push((due, [fetched, solved.elapsed()]));
    }
    Ok(latencies)
}

/// The processor time that the server has used, in seconds.
fn processor_time(server: &Server) -> f64 {
    let stat = std::fs::read_to_string(format!("/proc/{}/stat", server.id())).expect("Linux");
    let ticks = stat.split(' ').skip(13).take(2).map(|field| field.parse::<f64>().expect("ticks"));
    ticks.sum::<f64>() / 100.0
}

fn report(part: &str, timings: &[Timing]) {
    for (at, name) in ["request for work", "report"].into_iter().enumerate() {
        let mut times: Vec<_> = timings.iter().map(|(_, both)| both[at]).collect();
        times.sort();
        let [median, high, worst] =
            [50, 99, 100].map(|share| times[(times.len() - 1) * share / 100]);
        println!(
            "{name}, {part}: median {median:.1?}, 99th percentile {high:.1?}, worst {worst:.1?}"
        );
    }
}

pub(crate) fn run(rate: u32, seconds: u32, inline: bool, database: Option<&str>) {
    let unit_seconds = (f64::from(PAIRS_A_UNIT) + 0.5) * tuple_seconds(4, Digits(50).to_bits());
    let settings = format!("unit_seconds = {unit_seconds:e}\nfirst_quota = 256");
    let project = project(database, &settings, 10_000, RELATED_EVERY);
    project.ok(&["batch", "create", "--from", "x", "--from", "x"]);
    let options = ["--no-upkeep", "--no-validator"];
    let server = project.serve_with(if inline { &options[..1] } else { &options });
    let (target, units) = (Target::of(&server), rate * seconds);

    let (mut latencies, elapsed, used, early_memory, late_memory) = block_on(async {
        let joining: JoinSet<_> = (0..HOSTS).map(|_| Host::register(target.clone())).collect();
        let hosts = joining.join_all().await;
        let (start, before) = (Instant::now(), processor_time(&server));
        let due = |unit: u32| start + Duration::from_secs(unit.into()) / rate;
        let mut working = JoinSet::new();
        for (first, host) in (0..).zip(hosts) {
            let times = (first..units).step_by(HOSTS as usize).map(due).collect();
            working.spawn(work(host.expect("a registered host"), times));
        }
        sleep_until(due(units / 10)).await;
        let early_memory = memory(&server, "VmRSS");
        sleep_until(due(units - HOSTS.min(units))).await;
        let late_memory = memory(&server, "VmRSS");
        let finished = working.join_all().await.into_iter();
        let latencies: Vec<_> = finished.flat_map(|host| host.expect("answers")).collect();
        (latencies, start.elapsed(), processor_time(&server) - before, early_memory, late_memory)
    });

    let per_second = |time: Duration| f64::from(units) / time.as_secs_f64();
    println!(
        "{HOSTS} hosts, {units} units of {PAIRS_A_UNIT} pairs: {:.0} a second",
        per_second(elapsed)
    );
    latencies.sort();
    let tenth = latencies.len() / 10;
    report("all", &latencies);
    report("the first tenth", &latencies[..tenth]);
    report("the last tenth", &latencies[latencies.len() - tenth..]);
    println!("server: {:.2} ms of processor time a unit", 1e3 * used / f64::from(units));
    println!(
        "memory: {early_memory:.0} MB after a tenth of the units, {late_memory:.0} MB at the end"
    );

    let start = Instant::now();
    if inline {
        let store = project.store();
        wait_until("the last result to be assimilated", || {
            let is_busy = block_on(async {
                let mut reader = store.read().await?;
                let has_results = reader.has_pending_results().await?;
                let has_claims = reader.has_claims(ClaimState::Pending).await?;
                Ok::<_, Error>(
                    has_results || has_claims || reader.has_claims(ClaimState::Confirmed).await?,
                )
            });
            !is_busy.expect("the queues")
        });
        let (behind, relations) = (start.elapsed(), project.relations().len());
        assert!(relations > 0, "some planted relations must be found");
        println!(
            "validated, and {relations} relations assimilated, {behind:.1?} after the last report"
        );
        println!("from issue to assimilation: {:.0} units a second", per_second(elapsed + behind));
    } else {
        ramanujan_tests::run(project.program("ramanujan-validator").arg("--one-pass")).ok();
        println!("validator, afterwards: {:.0} results a second", per_second(start.elapsed()));
    }
    let searched = project.json(&["batch", "show", "1"])["searched"].clone();
    assert_eq!(searched, units * PAIRS_A_UNIT, "every result must be stored and accepted");
    if let Ok(file) = std::fs::metadata(project.dir().join("project.db")) {
        println!("database: {} bytes a unit", file.len() / u64::from(units));
    }
}
