//! The sieve's rate on one core for each family of `docs/sieve.md`, beside a plain gcd test with GMP.
//! An argument names the one family to time.

use std::hint::black_box;
use std::num::NonZeroUsize;
use std::ops::Range;

use cpu_time::{ProcessTime, ThreadTime};
use ramanujan_constants::{Polynomial, common_factor};
use ramanujan_numbers::Bits;
use ramanujan_protocol::{UnitId, Value};
use ramanujan_relations::Shape;
use ramanujan_work::sieve::{Examiner, NAME, Plan, TILE_SECONDS, Tiles, Vectors, encode, plan};
use ramanujan_work::{Failure, Job, Library, Order, Part, Space, judge};

/// The depth of the plain test: the least that the Ramanujan Machine's search uses.
const GCD_DEPTH: u64 = 200;
const SECONDS: f64 = 2.0;
/// Half a minute by the cost model: a twentieth of a usual unit.
const CHECKED_TILES: Range<u64> = 1_000_000..1_030_000;

const FAMILIES: [(&str, &str, &str); 6] = [
    (
        "zeta(5)",
        "GCF[x*(n^5 + (n+1)^5) + y*(n^3 + (n+1)^3) + w*(2n+1), -z^2*n^10]",
        "x=1..1000 y=-1000..1000 w=-2048..2047 z=1..10",
    ),
    ("Weight 2", "GCF[x*n^2 + x*n + y, z*n^4]", "x=1..4000 y=-4000..4000 z=-2000..2000"),
    (
        "Weight 3",
        "GCF[(2n+1)*(x*n^2 + x*n + y), n^3*(z*n^3 + w*n)]",
        "x=1..1000 y=-1000..1000 w=-500..500 z=1..50",
    ),
    (
        "zeta(7)",
        "GCF[x*(n^7 + (n+1)^7) + y*(n^5 + (n+1)^5) + w*(n^3 + (n+1)^3) + v*(2n+1), -z^2*n^14]",
        "x=1..10 y=-500..500 w=-1000..1000 v=-1000..1000 z=1..2",
    ),
    (
        "Catalan",
        "GCF[x*n^2 + y*n + w, z*n^2*(2n+u)*(2n+v)]",
        "x=1..500 y=-1000..1000 w=-1000..1000 z=1..8 u=-1..1 v=-1..1",
    ),
    (
        "Any cubic",
        "GCF[x*n^3 + y*n^2 + w*n + v, z*n^4*(2n+u)*(3n+t)]",
        "x=1..50 y=-200..200 w=-300..300 v=-300..300 z=1..2 u=0..1 t=1..2",
    ),
];

fn gcd_rate(plan: &Plan) -> f64 {
    let (start, mut count) = (ThreadTime::now(), 0);
    while start.elapsed().as_secs_f64() < SECONDS / 10.0 {
        count += 1;
        let member = plan.family.member(&vec![1 + count % 50; plan.family.parameters.len()]);
        let [a, b] =
            [member.a, member.b].map(|c| Polynomial::new(c.into_iter().map(Into::into).collect()));
        black_box(common_factor(&a, &b, GCD_DEPTH));
    }
    count as f64 / start.elapsed().as_secs_f64()
}

/// A unit of the sieve needs nothing from a library.
struct NoLibrary;

impl Library for NoLibrary {
    fn values(&mut self, _: &[u32], _: Bits, _: Part) -> Result<Vec<Option<Value>>, Failure> {
        Ok(Vec::new())
    }

    fn classes(&mut self, _: &[u32]) -> Result<Vec<(u32, u32)>, Failure> {
        Ok(Vec::new())
    }

    fn edges(&mut self, _: &[u32], _: Shape) -> Result<Vec<Vec<u32>>, Failure> {
        Ok(Vec::new())
    }
}

/// Runs a unit of the open-ended family for zeta(5), and has it checked.
fn time_the_check() -> Result<(), Failure> {
    let ranges = ["x=1..".parse()?, "z=1..64".parse()?, "..".parse()?];
    let space =
        Space::read(NAME, &encode(&plan(FAMILIES[0].1, &ranges)?)).ok_or("the plan is damaged")?;
    let unit = space.unit(UnitId(1), CHECKED_TILES, &mut NoLibrary)?.0;
    let start = ProcessTime::now();
    let result =
        Job::open(unit.clone())?.run(NonZeroUsize::MIN, |_| Order::Go)?.ok_or("it stopped")?;
    let (work, start) = (start.elapsed().as_secs_f64(), ProcessTime::now());
    judge(&unit, &result)?;
    let check = start.elapsed().as_secs_f64();
    println!("A unit of {work:.1} s is checked in {check:.2} s, or {:.1}%.", 100.0 * check / work);
    Ok(())
}

fn main() -> Result<(), Failure> {
    println!(
        "| Family | Vectors | Fractions a second | Box done | Time over the estimate | Over the price | Gcd tests a second | Ratio |"
    );
    let only = std::env::args().nth(1);
    for (name, template, ranges) in
        FAMILIES.into_iter().filter(|family| only.as_ref().is_none_or(|only| only == family.0))
    {
        let ranges = ranges.split(' ').map(str::parse).collect::<Result<Vec<_>, _>>()?;
        let plain = gcd_rate(&plan(template, &ranges)?);
        for (set, vectors) in Vectors::available() {
            // The time includes the plan, the tables and the exact tests.
            let (start, mut done, mut price) = (ThreadTime::now(), 0, 0.0);
            let (tiles, mut examiner) =
                (Tiles::new(plan(template, &ranges)?)?, Examiner::new(vectors));
            while done < tiles.count() && start.elapsed().as_secs_f64() < SECONDS {
                price += TILE_SECONDS.max(examiner.tile(&tiles, done).nanoseconds as f64 * 1e-9);
                done += 1;
            }
            let seconds = start.elapsed().as_secs_f64();
            let (rate, share) =
                (tiles.fractions_before(done) as f64 / seconds, 100 * done / tiles.count());
            let (model, priced) = (seconds / (done as f64 * TILE_SECONDS), seconds / price);
            println!(
                "| {name} | {set} | {rate:.1e} | {share}% | {model:.1} | {priced:.1} | {plain:.0} | {:.0e} |",
                rate / plain
            );
        }
    }
    if only.is_none() { time_the_check() } else { Ok(()) }
}
