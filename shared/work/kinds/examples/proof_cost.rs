//! Measures what the proof of search costs an honest host, the validator and a cheat, on one core.
//!
//!     cargo run --release -p ramanujan-work --features cheats --example proof_cost [SECONDS]
//!
//! SECONDS is the cost model's time for the unit that each cheat answers.

use cpu_time::ThreadTime;
use ramanujan_numbers::{Ball, Digits};
use ramanujan_protocol::{AnyUnit, Block, Factor, Unit, UnitId, UnitResult, encode};
use ramanujan_relations::{Searcher, Space};
use ramanujan_work::cheats::{self, Cheat};
use ramanujan_work::{Error, Job, Step, check, criteria, seconds, solve, to_ball, to_value};
use rug::Float;
use rug::rand::RandState;

/// The size of a tuple, the degree, the order and the digits: 4, 8, 27 and 49 monomials.
type Search = (u32, u32, u32, u32);
const SEARCHES: [Search; 4] = [(2, 2, 1, 20), (3, 3, 1, 50), (3, 6, 2, 150), (2, 12, 6, 300)];
const USUAL_SECONDS: f64 = 600.0;
/// How often each cheat's result is checked, with a fresh draw each time.
const CHECKS: u32 = 20;
/// A cheat and the honest search take turns this often, and the median ratio counts.
const TURNS: usize = 5;

/// A unit on random numbers. All but the last member of its tuples differ in enough ways to make
/// `sub_tuples` tuples by themselves.
fn unit((size, degree, order, digits): Search, length: f64, sub_tuples: bool) -> Unit {
    let (id, precision, min_roi) = (UnitId(1), Digits(digits).to_bits(), 2.0);
    let blocks = vec![Block { factors: Vec::new(), tuples: 0..1 }];
    let (values, known, classes) = Default::default();
    let mut unit = Unit {
        id,
        size,
        degree,
        order,
        precision: precision.0,
        min_roi,
        values,
        known,
        classes,
        blocks,
    };
    let tuples = (length / seconds(&unit)) as u64;
    let side = (tuples as f64).powf(1.0 / f64::from(size - u32::from(sub_tuples)));
    let side = side.ceil().min(50_000.0) as u32;
    let mut random = RandState::new();
    let mut number = || Float::with_val(precision.0 + 64, Float::random_bits(&mut random)) + 1;
    let value = |_| to_value(&Ball::exact(number()), precision).expect("a value");
    unit.values = (0..side * size).map(value).collect();
    let factors = (0..size).map(|i| Factor { values: i * side..(i + 1) * side, choose: 1 });
    let tuples = 0..tuples.min(u64::from(side).pow(size));
    unit.blocks = vec![Block { factors: factors.collect(), tuples }];
    unit
}

/// Counts this thread's own time, so that other programs hardly disturb it.
fn timed<T>(action: impl FnOnce() -> T) -> (f64, T) {
    let start = ThreadTime::now();
    let outcome = action();
    (start.elapsed().as_secs_f64(), outcome)
}

fn job(unit: &Unit) -> Result<Job, Error> {
    Job::open(AnyUnit::new(Unit::WORK, unit)?)
}

/// The host's extra time on the first `length` seconds of a unit, as a fraction of the plain
/// search. The two take turns, so that both meet the same weather.
fn host_cost(unit: &Unit, length: f64) -> Result<f64, Error> {
    let factor = |f: &Factor| ramanujan_relations::Factor { values: f.values.clone(), choose: 1 };
    let space = Space::new(unit.blocks[0].factors.iter().map(factor).collect())?;
    let values = unit.values.iter().map(to_ball).collect();
    let searcher = Searcher::new(values, unit.size as usize, criteria(unit), &[])?;
    let (job, mut done, mut proved, mut plain) = (job(unit)?, 0, 0.0, 0.0);
    while plain < length {
        let (time, step) = timed(|| job.step(&mut || true));
        let Step::Worked(tuples) = step? else { break };
        plain += timed(|| searcher.search(&space, done..done + tuples, None)).0;
        (done, proved) = (done + tuples, proved + time);
    }
    Ok(proved / plain - 1.0)
}

type Ease = fn(&Unit) -> Unit;
type Forge = Box<dyn Fn(&Unit) -> Result<UnitResult, Error>>;

/// Each cheat, against marks and then against the first proof.
fn all_cheats() -> Vec<(String, Forge)> {
    let easier: [(&str, Ease); 6] = [
        ("Leaves out one monomial", |u| Unit { degree: u.degree - 1, ..u.clone() }),
        ("Takes two thirds of the degree", |u| Unit { degree: u.degree * 2 / 3, ..u.clone() }),
        ("Stops early, at 90% of the depth", |u| Unit {
            precision: u.precision * 9 / 10,
            ..u.clone()
        }),
        ("Takes 80% of the precision", |u| Unit { precision: u.precision * 4 / 5, ..u.clone() }),
        ("Borrows from a sub-tuple", |u| {
            let mut sub = Unit { size: u.size - 1, ..u.clone() };
            sub.blocks[0].factors.pop();
            sub
        }),
        ("Borrows from the next tuple", |u| {
            let mut next = u.clone();
            next.values.rotate_left(1);
            next
        }),
    ];
    let mut all: Vec<(String, Forge)> = Vec::new();
    for (proof, marks) in [("Marks", true), ("First", false)] {
        let mut add = |name: &str, forge| all.push((format!("{proof} | {name}"), forge));
        for (name, make) in easier {
            add(
                name,
                Box::new(move |u| match marks {
                    true => cheats::mark_in_place_of(u, &make(u), Cheat::Skip(0.0)),
                    false => cheats::solve_in_place_of(u, &make(u)),
                }),
            );
        }
        let forge = if marks { cheats::mark } else { cheats::solve };
        for percent in [100, 20, 5, 1] {
            let skip = move |u: &Unit| forge(u, Cheat::Skip(f64::from(percent) / 100.0));
            add(&format!("Skips {percent}%, and guesses"), Box::new(skip));
        }
        if !marks {
            add("Skips 5%, and grinds its root", Box::new(|u| cheats::grind(u, 0.05)));
        }
    }
    all
}

fn main() -> Result<(), Error> {
    let length = std::env::args().nth(1).map_or(0.5, |text| text.parse().expect("seconds"));
    println!(
        "| Size, degree, order, digits | Host's extra time | Check | Result | Check of a first proof |"
    );
    for search in SEARCHES {
        let host = host_cost(&unit(search, USUAL_SECONDS, false), 4.0 * length)?;
        let small = unit(search, length, false);
        let [marked, first] = [job(&small)?.finish()?, solve(&small)?];
        let [time, first] =
            [&marked, &first].map(|r| timed(|| check(&small, r).expect("honest")).0);
        let bytes = encode(&marked).len();
        println!("| {search:?} | {:.1}% | {time:.2} s | {bytes} B | {first:.2} s |", 100.0 * host);
    }

    println!("\nCost beside the honest search, and how often it is caught.\n");
    println!("| Proof | Cheat | 8 monomials | 27 | 49 |");
    let units = SEARCHES[1..].iter().map(|&search| unit(search, length, true));
    let units: Vec<_> = units.collect();
    for (name, forge) in all_cheats() {
        print!("| {name} |");
        for unit in &units {
            let honestly =
                || if name.starts_with("Marks") { job(unit)?.finish() } else { solve(unit) };
            let mut ratios = [(); TURNS].map(|()| timed(|| forge(unit)).0 / timed(honestly).0);
            ratios.sort_by(f64::total_cmp);
            let result = forge(unit)?;
            let caught = (0..CHECKS).filter(|_| check(unit, &result).is_err()).count() as u32;
            print!(" {:.0}%, caught {}% |", 100.0 * ratios[TURNS / 2], 100 * caught / CHECKS);
        }
        println!();
    }
    Ok(())
}
