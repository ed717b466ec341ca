//! Plays the explorer's own rules through a year of a large project, with the costs of a real one.
//!
//!     cargo run --release -p ramanujan-tests --example year -- FOLDER [HOSTS [CORES]]
//!
//! FOLDER is a project on SQLite that has explored for a while, such as `bench/explore.py --keep` leaves. Each
//! line's further searches are taken to be like those that it has had there, with as many hits and as much yield.
//! No search is grown, so the server has more to make than it would have.

use std::collections::HashMap;
use std::path::Path;

use ramanujan_explorer::searches::{Books, Boxes, HIT_SECONDS, Line, draft};
use ramanujan_store::{LineTotals, Reader, Store};
use ramanujan_tests::block_on;
use ramanujan_work::sieve;

const DAY: f64 = 86_400.0;
/// A finished unit with its lease and its result, and for how many days that is kept. A host has one in ten minutes.
const UNIT: (f64, f64) = (300.0, 14.0);
/// A row of the work that is accepted in a minute. One batch is at the head of the queue, and a few are ending.
const MINUTE_BYTES: f64 = 4.0 * 30.0;

/// What one search of a line has been like, on average.
struct Measured {
    boxes: Boxes,
    making_seconds: f64,
    hits: f64,
    gains: f64,
    /// The part of the searches that get a box.
    taken: f64,
    bytes: f64,
}

async fn measure(reader: &mut Reader, line: Line) -> ramanujan_store::Result<Option<Measured>> {
    let mut searches = reader.searches(0, u32::MAX).await?;
    searches.retain(|it| it.search.line == line.name());
    let (count, mut bytes, mut boxes) = (searches.len() as f64, 0, None);
    let batches = Vec::from_iter(searches.iter().filter_map(|it| it.batch));
    for &batch in &batches {
        bytes += reader.batch_plan(batch).await?.len()
            + reader.chart(batch).await?.map_or(0, |it| it.body.len());
        boxes = Some(Boxes::of(reader, line.kind(), batch).await?);
    }
    let mean = |of: fn(&ramanujan_store::StoredSearch) -> f64| {
        searches.iter().map(of).sum::<f64>() / count
    };
    Ok(boxes.map(|boxes| Measured {
        boxes,
        making_seconds: mean(|it| it.server_seconds),
        hits: mean(|it| it.stored_hits as f64),
        gains: mean(|it| it.course.gains as f64),
        taken: batches.len() as f64 / count,
        bytes: bytes as f64 / count + 1000.0,
    }))
}

/// A line of the sieve that the project has not come to is drafted now. Such a line of surveys is left out.
fn drafted(line: Line) -> Option<Measured> {
    let (idea, start) =
        (line.ideas().next().filter(|_| line.kind() == sieve::NAME)?, std::time::Instant::now());
    let (boxes, making_seconds) = (draft(line, &idea).ok()?.boxes, start.elapsed().as_secs_f64());
    Some(Measured { boxes, making_seconds, hits: 1.0, gains: 0.0, taken: 1.0, bytes: 2000.0 })
}

fn play(lines: &HashMap<Line, Measured>, hosts: f64, cores: f64, hit_bytes: f64, row_seconds: f64) {
    let totals = |line: &Line| LineTotals {
        line: line.name(),
        kind: line.kind().into(),
        ..Default::default()
    };
    let (mut books, mut counts) = (Books { cores, lines: Vec::new() }, HashMap::<Line, f64>::new());
    let (mut now, mut ready, mut idle, mut bytes, mut reports) =
        (0.0, 0.0, 0.0, 0.0, [1.0, 7.0, 30.0, 365.0].into_iter().peekable());
    println!("day  searches  hits        server's cores  hosts idle  database");
    while let Some(&day) = reports.peek() {
        let smallest = |line: Line| {
            lines.get(&line).map_or(f64::INFINITY, |it| {
                it.boxes.seconds(it.boxes.first(0.0, line.first_reaches()))
            })
        };
        let line = books.next_line(None, smallest);
        let measured = &lines[&line];
        let making_seconds = measured.making_seconds + row_seconds * counts.values().sum::<f64>();
        let seconds = measured.taken
            * measured
                .boxes
                .seconds(measured.boxes.first(books.first_box_seconds(line), line.first_reaches()));
        let count = counts.entry(line).and_modify(|count| *count += 1.0).or_insert(1.0);
        if books.totals(line).is_none() {
            books.lines.push(totals(&line));
        }
        let own = books.lines.iter_mut().find(|it| it.line == line.name()).expect("it is there");
        (own.searches, own.hits, own.gains) =
            (*count as u32, (*count * measured.hits) as u64, (*count * measured.gains) as u64);
        own.host_seconds += seconds;
        own.server_seconds += making_seconds;
        bytes += measured.bytes + measured.hits * hit_bytes;

        // The hosts work while the server makes the search, and then until the next is wanted.
        let short = (making_seconds * cores - ready).max(0.0);
        (idle, ready) = (idle + short / cores, ready + short - making_seconds * cores + seconds);
        let surplus = (ready - books.reserve()).max(0.0);
        (now, ready) = (now + making_seconds + surplus / cores, ready - surplus);
        if now >= day * DAY {
            let sum = |of: fn(&LineTotals) -> f64| books.lines.iter().map(of).sum::<f64>();
            let (searches, hits) = (sum(|it| it.searches.into()), sum(|it| it.hits as f64));
            let server = (sum(|it| it.server_seconds) + hits * HIT_SECONDS) / now;
            let all =
                bytes + hosts * 144.0 * day.min(UNIT.1) * UNIT.0 + day * 1440.0 * MINUTE_BYTES;
            println!(
                "{day:<4} {searches:<9} {hits:<11} {server:<15.3} {:<11} {:.1} GB",
                format!("{idle:.0} s"),
                all / 1e9
            );
            reports.next();
        }
    }
}

fn main() -> Result<(), ramanujan_work::Failure> {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let number = |at: usize, usual: f64| arguments.get(at).map_or(Ok(usual), |text| text.parse());
    let folder = Path::new(arguments.first().ok_or("name a project's folder")?);
    let (hosts, mut lines, mut hits) = (number(1, 1000.0)?, HashMap::new(), 0);
    let mut row_seconds = 0.0;
    block_on(async {
        let mut reader = Store::open_project(folder).await?.read().await?;
        for line in Line::all() {
            lines.extend(
                measure(&mut reader, line).await?.or_else(|| drafted(line)).map(|it| (line, it)),
            );
        }
        let start = std::time::Instant::now();
        let totals = reader.line_totals().await?;
        row_seconds = start.elapsed().as_secs_f64()
            / totals.iter().map(|it| f64::from(it.searches)).sum::<f64>();
        hits = totals.iter().map(|it| it.hits).sum();
        Ok::<_, ramanujan_store::Error>(())
    })?;
    (hits > 0).then_some(()).ok_or("the project has not explored yet")?;
    let hit_bytes = std::fs::metadata(folder.join("project.db"))?.len() as f64 / hits as f64;
    println!(
        "{hosts} hosts, and {:.1} kB for each hit with all that follows from it. Summing the searches takes {:.1} µs for each",
        hit_bytes / 1e3,
        row_seconds * 1e6
    );
    play(&lines, hosts, hosts * number(2, 4.0)?, hit_bytes, row_seconds);
    Ok(())
}
