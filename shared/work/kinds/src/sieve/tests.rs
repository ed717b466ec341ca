//! The sieve against big-integer gcds, and its proof of search.

use std::collections::BTreeSet;

use ramanujan_constants::Polynomial;
use ramanujan_protocol::{AnyUnit, Ledger, Marks, UnitResult};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rug::Integer;

use super::*;
use crate::{CheckError, Fault, Job, Order, judge};

const ZETA_5: &str = "GCF[x*(n^5 + (n + 1)^5) + y*(n^3 + (n + 1)^3) + w*(2n + 1), -z^2*n^10]";

fn tiles(template: &str, ranges: &str) -> Tiles {
    let ranges: Vec<_> = ranges.split_whitespace().map(|range| range.parse().unwrap()).collect();
    Tiles::new(plan(template, &ranges).unwrap()).unwrap()
}

fn hits(tiles: &Tiles) -> Vec<Hit> {
    let mut examiner = Examiner::default();
    (0..tiles.count()).flat_map(|tile| examiner.tile(tiles, tile).hits).collect()
}

/// The definition: after cancelling, a convergent's length per term stops growing. Without factorial
/// reduction it grows by at least half of log 8 from depth 200 to depth 1,600.
fn has_factorial_reduction(Fraction { a, b, .. }: &Fraction) -> bool {
    let at = |c: &[i64], n: u32| c.iter().rfold(Integer::new(), |sum, &c| sum * n + c);
    let [mut p, mut q] = [[Integer::from(1), at(a, 0)], [0.into(), 1.into()]];
    let (mut factorial, mut excess) = (0.0, Vec::new());
    for n in 1..=1600 {
        let (a_n, b_n) = (at(a, n), at(b, n));
        for pair in [&mut p, &mut q] {
            pair[0] *= &b_n;
            pair.swap(0, 1);
            let [old, new] = pair;
            *new += &*old * &a_n;
        }
        factorial += (a.len() - 1) as f64 * f64::from(n).ln();
        if n == 200 || n == 1600 {
            let gcd = p.iter().chain(&q).fold(Integer::new(), |gcd, x| gcd.gcd(x));
            excess
                .push((factorial - f64::from(gcd.significant_bits()) * 2_f64.ln()) / f64::from(n));
        }
    }
    excess[1] - excess[0] < 0.5
}

#[test]
fn small_boxes_of_unlike_families_agree_with_big_integer_gcds() {
    for (template, ranges) in [
        ("GCF[x*n + y, z*n^2]", "x=1..4 y=-2..3 z=-3..3"),
        ("GCF[x*n^2 + x*n + y, z*n^4]", "x=9..12 y=2..4 z=-3..2"),
        ("GCF[3n^2 + x*n + y, -2n^3*(n + z)]", "x=2..7 y=0..5 z=0..3"),
        ("GCF[n^2 + x*n + y, -2n^3*(n + 3)]", "x=3..5 y=2..4"),
        ("GCF[x*n^2 + y*n + 1, z*n^3*(2n - 1)]", "x=3..5 y=3..6 z=-2..2"),
        ("GCF[(2n + 1)*(x*n^2 + x*n + y), z*n^6]", "x=1..17 y=3..5 z=-1..-1"),
        ("GCF[n^4 + (n + 1)^4 + x*(n^2 + (n + 1)^2) + y, -n^8]", "x=-1..8 y=-3..3"),
        ("GCF[(2n + 1)*(x*n^2 + x*n + y), n^4*(27n^2 + w)]", "x=12..14 y=3..5 w=-4..-2"),
        ("GCF[(n^2 + 1)*(x*n^2 + x*n + y), (n^2 + 1)*(n^2 - 2n + 2)*n^4]", "x=10..12 y=2..4"),
        (ZETA_5, "x=1..1 y=0..6 w=-4..0 z=1..1"),
    ] {
        let tiles = tiles(template, ranges);
        let family = &tiles.plan().family;
        let mut points = vec![Vec::new()];
        for parameter in &family.parameters {
            let values = parameter.low.unwrap()..=parameter.high.unwrap();
            points = points
                .iter()
                .flat_map(|start| values.clone().map(|value| [&start[..], &[value]].concat()))
                .collect();
        }
        points.retain(|point| {
            family.member(point).b.last() != Some(&0)
                && has_factorial_reduction(&family.member(point))
        });
        let found: BTreeSet<_> = hits(&tiles).into_iter().map(|hit| hit.fraction.point).collect();
        assert_eq!(found, points.into_iter().collect(), "{template}");
    }
}

/// `RAMANUJAN_PLANTED` sets how many are tried, and then the misses are only counted.
#[test]
fn planted_euler_fractions_with_bad_primes_are_found() {
    let wanted = std::env::var("RAMANUJAN_PLANTED").ok().map(|count| count.parse().unwrap());
    let (mut random, mut missed) = (StdRng::seed_from_u64(1729), Vec::new());
    for _ in 0..wanted.unwrap_or(60) {
        let d = random.random_range(1..=3);
        let [g, h] = [(); 2].map(|()| {
            let mut factor = || {
                let slope = [1, 1, 2, 3, 11, 13, 17, 19, 23][random.random_range(0..9)];
                format!("({slope}*N + {})", random.random_range(0..30))
            };
            (0..d).map(|_| factor()).collect::<Vec<_>>().join("*")
        });
        let [g, h, next_h] = [g.replace('N', "n"), h.replace('N', "n"), h.replace('N', "(n + 1)")];
        let template = format!("GCF[{g} + {next_h} + y, -{g}*{h}]");
        let found = hits(&tiles(&template, "y=0..0"));
        if found.first().map(|hit| hit.nature) != Some(Nature::Euler) {
            missed.push(template);
        }
    }
    println!("{} missed: {missed:?}", missed.len());
    assert!(missed.is_empty() || wanted.is_some());
}

#[test]
fn scaled_and_shifted_copies_of_aperys_fraction_are_found_and_are_of_one_kind() {
    let template = "GCF[c*(2(n + s) + 1)*(17(n + s)^2 + 17(n + s) + 5), -c^2*(n + s)^6]";
    let found: Vec<_> = ["c=1..13 s=0..3", "c=2431..2431 s=70..71"]
        .iter()
        .flat_map(|ranges| hits(&tiles(template, ranges)))
        .collect();
    assert_eq!(found.iter().filter(|hit| hit.nature == Nature::Rare).count(), 13 * 4 + 2);
    assert_eq!(found.iter().map(Hit::kind).collect::<BTreeSet<_>>().len(), 1);
}

#[test]
fn an_euler_fraction_is_told_whatever_the_degree_of_its_polynomial() {
    // Ramanujan's fraction for zeta(3, k + 1), whose polynomial has degree k.
    let found = hits(&tiles("GCF[n^3 + (n + 1)^3 + 2k*(k + 1)*(2n + 1), -n^6]", "k=0..40"));
    assert_eq!(found.iter().filter(|hit| hit.nature == Nature::Euler).count(), 41);
    let found = hits(&tiles("GCF[4n + y, -(2n + 5)*(2n + 16)]", "y=23"));
    assert_eq!(found[0].nature, Nature::Euler);
    let roots = Polynomial::new([0, 0, -3, 1, 12, -4].map(Integer::from).into()).rational_roots();
    assert_eq!(
        Vec::from_iter(roots.iter().map(|root| root.to_string())),
        ["-1/2", "0", "0", "1/2", "3"]
    );
}

#[test]
fn the_sieve_and_the_prover_call_the_same_hits_eulers() {
    let (budget, mut counts) = (ramanujan_constants::Budget::unlimited(), [0; 2]);
    for (template, ranges) in [
        ("GCF[x*n + y, (w*n + 1)*(z*n + 3)]", "x=1..6 y=1..9 w=1..4 z=-4..4"),
        ("GCF[x*n^2 + y*n + w, -z*n^3*(2n - 1)]", "x=1..7 y=0..9 w=1..9 z=-2..4"),
        ("GCF[x*n^2 + y*n + w, -z*(n^2 + 1)*n^2]", "x=1..5 y=0..9 w=1..9 z=-2..4"),
        ("GCF[(2n + 1)*(x*n^2 + x*n + y), -z*n^6]", "x=1..17 y=1..30 z=1..16"),
    ] {
        for hit in hits(&tiles(template, ranges)) {
            let Some(fraction) = hit.transform() else { continue };
            let is_eulers = ramanujan_prover::is_eulers(&fraction, &budget);
            assert_eq!(hit.nature == Nature::Euler, is_eulers, "{}", hit.text());
            counts[usize::from(is_eulers)] += 1;
        }
    }
    assert!(counts.iter().all(|&count| count > 10), "{counts:?}");
}

#[test]
fn a_plane_that_passes_the_familys_level_is_sieved_at_the_next() {
    let template = "GCF[(2n + 1)*(x*n^2 + x*n + y), n^4*(w - 4n^2)]";
    let planes = tiles(template, "x=-20..70 y=-60..60 w=0..9");
    let mut sieve = ramanujan_sieve::Sieve::new(Vectors::default());
    let survivors: usize =
        (0..planes.count()).map(|tile| sieve.tile(&planes, tile).survivors.len()).sum();
    assert!(survivors < 2000, "{survivors}");
    // Each row alone is too small for those tables.
    let rows = (-20..=70).flat_map(|x| hits(&tiles(template, &format!("x={x} y=-60..60 w=1"))));
    let points = |hits: Vec<Hit>| {
        BTreeSet::from_iter(
            hits.into_iter().map(|hit| hit.fraction.point).filter(|point| point[0] == 1),
        )
    };
    let wanted = points(rows.collect());
    assert!(!wanted.is_empty());
    assert_eq!(points(hits(&planes)), wanted);
}

#[test]
fn every_instruction_set_gives_the_same_trace() {
    let tiles = tiles(ZETA_5, "x=1..3 y=-77..300 w=-900..41 z=1..2");
    let traces = Vectors::available()
        .into_iter()
        .map(|(_, vectors)| Examiner::new(vectors).tile(&tiles, 0).trace);
    let traces: BTreeSet<_> = traces.collect();
    assert_eq!(traces.len(), 1);
    assert!(!traces.contains(&0));
}

#[test]
fn a_host_that_skips_tiles_or_hides_a_hit_is_caught() {
    let tiles = tiles("GCF[(2n + 1)*(x*n^2 + x*n + y), z*n^6]", "x=1..900 y=-999..999 z=-999..999");
    let unit = Unit { id: UnitId(1), plan: tiles.plan().clone(), tiles: 0..tiles.count() };
    let unit = AnyUnit::new(NAME, &unit).unwrap();
    let honest = Job::open(unit.clone())
        .unwrap()
        .run(std::num::NonZeroUsize::MIN, |_| Order::Go)
        .unwrap()
        .unwrap();
    assert!(!judge(&unit, &honest).unwrap().sighted.is_empty());
    let fault = |result| match judge(&unit, &result) {
        Err(CheckError::Fault(fault)) => fault,
        other => panic!("{other:?}"),
    };

    let (mut lazy, mut marks) = (honest.clone(), Marks::of(&honest.proof).unwrap());
    marks.bytes.iter_mut().step_by(3).for_each(|mark| *mark ^= 1);
    lazy.proof = marks.into();
    assert!(matches!(fault(lazy), Fault::Witness(_)));
    let mut secretive = honest.clone();
    secretive.claims.clear();
    assert!(matches!(fault(secretive), Fault::DroppedClaim(_)));
    let mut boastful = honest.clone();
    let bare = |position| Claim { position, members: Vec::new(), terms: Vec::new() };
    boastful.claims = (0..tiles.count()).map(bare).collect();
    assert!(matches!(fault(boastful), Fault::StrayClaim(_)));
}

/// Small members of a family whose planes are rich in survivors, and the honest result for them.
fn rich_unit() -> (Tiles, AnyUnit, UnitResult) {
    let template = "GCF[x*n^2 + y*n + w, z*n^2*(2n + u)*(2n + v)]";
    let tiles = tiles(template, "x=0..5 y=-32..32 w=-32..32 z=1..2 u=1..2 v=-1..0");
    let unit = Unit { id: UnitId(1), plan: tiles.plan().clone(), tiles: 0..tiles.count() };
    let unit = AnyUnit::new(NAME, &unit).unwrap();
    let result = Job::open(unit.clone()).unwrap().finish().unwrap();
    (tiles, unit, result)
}

#[test]
fn the_tests_on_survivors_are_paid_for_and_the_bill_cannot_be_padded() {
    let (tiles, unit, honest) = rich_unit();
    let ledger = Ledger::of(&honest.proof).unwrap();
    let altered = |alter: &dyn Fn(&mut Ledger)| {
        let (mut result, mut ledger) = (honest.clone(), ledger.clone());
        alter(&mut ledger);
        ledger.enter_in(&mut result.proof);
        judge(&unit, &result).map(|judged| judged.extra_seconds).map_err(|error| match error {
            CheckError::Fault(fault) => fault,
            other => panic!("{other}"),
        })
    };
    assert!(altered(&|_| ()).unwrap() > tiles.count() as f64 * TILE_SECONDS);
    // A client of release 0.2.0 keeps no ledger.
    assert_eq!(altered(&|ledger| *ledger = Ledger::default()), Ok(0.0));

    let padded = altered(&|ledger| ledger.extras.values_mut().for_each(|extra| *extra += 1));
    assert!(matches!(padded, Err(Fault::Witness(_))));
    let huge = altered(&|ledger| ledger.extras.extend([(0, u64::MAX)]));
    assert_eq!(huge, Err(Fault::Witness(0)));
    let outside = altered(&|ledger| ledger.extras.extend([(tiles.count(), 1)]));
    assert_eq!(outside, Err(Fault::Proof));
    let misled = altered(&|ledger| ledger.leads.values_mut().for_each(|lead| lead.truncate(1)));
    assert!(matches!(misled, Err(Fault::DroppedClaim(_))));
}

#[test]
fn a_tile_costs_the_same_on_any_machine_in_any_order_and_across_a_checkpoint() {
    let (tiles, unit, honest) = rich_unit();
    let extras = Ledger::of(&honest.proof).unwrap().extras;
    for (&tile, (_, vectors)) in extras.keys().rev().zip(Vectors::available()) {
        let cost = Examiner::new(vectors).tile(&tiles, tile).nanoseconds;
        assert_eq!(cost / 1000, TILE_MICROSECONDS + extras[&tile]);
    }
    let [first, mut second] = [(); 2].map(|()| Job::open(unit.clone()).unwrap());
    (0..tiles.count() / 2).for_each(|_| drop(first.step(&mut || true)));
    second.resume(&first.checkpoint()).unwrap();
    assert_eq!(second.finish().unwrap(), honest);
}

#[test]
fn a_lead_gives_the_hits_of_its_tile_and_a_false_one_gives_none() {
    let tiles = tiles("GCF[x*n^2 + x*n + y, z*n^4]", "x=0..12 y=0..4 z=0..1");
    let texts =
        |lead: Option<&[u8]>| Vec::from_iter(rare_hits_at(&tiles, 0, lead).iter().map(Hit::text));
    let (whole, lead) = (texts(None), Examiner::default().tile(&tiles, 0).lead());
    assert!(whole.contains(&"GCF[11n^2 + 11n + 3, n^4]".into()));
    assert_eq!(BTreeSet::from_iter(texts(lead.as_deref())), BTreeSet::from_iter(whole.clone()));
    // The last is Apery's fraction scaled by 2, which lies outside the tile.
    let false_points: [&[i64]; 6] =
        [&[11, 2, 1], &[0, 0, 1], &[11, 3, 0], &[11, 3], &[i64::MIN; 3], &[22, 6, 4]];
    assert_eq!(texts(Some(&rmp_serde::to_vec(&false_points).unwrap())), [""; 0]);
    assert_eq!(texts(Some(b"damaged")), whole);
}

#[test]
fn a_flood_is_told_whatever_the_size_of_its_box() {
    for (template, ranges, is_flood) in [
        ("GCF[x*n + y, z*n^2]", "-60..60", true),
        ("GCF[x*n + y, z*n^2]", "-25..25", true),
        ("GCF[x*n + y, z*n^2]", "-2000..2000", true),
        ("GCF[x*n + y, z*n*(n + u)]", "u=0..3 -40..40", true),
        ("GCF[x*n + y, z*(2n - 1)^2]", "-50..50", true),
        ("GCF[x*(2n + 1), z*n^2]", "1..300", true),
        ("GCF[(n + 1)*(x*n + y), z*n^3*(n + 1)]", "-60..60", true),
        ("GCF[x*n^2 + y*n + w, z*n^2*(2n + u)*(2n + v)]", "x=0.. u=-1..3 v=-1..3 ..", true),
        ("GCF[x*n^2 + y*n + w, z*n^2*(n + u)*(2n + v)]", "x=0.. u=0..2 v=-1..3 ..", true),
        ("GCF[x*n + y, z*n^2]", "-5..5", false),
        ("GCF[x*n^2 + y*n + w, z*n^4]", "-60..60", false),
        ("GCF[c*(11n^2 + 11n + 3), c^2*n^4]", "c=1..3000", false),
    ] {
        assert_eq!(flood(&tiles(template, ranges)).is_some(), is_flood, "{template} {ranges}");
    }
}
