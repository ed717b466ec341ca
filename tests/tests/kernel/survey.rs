use std::collections::BTreeMap;

use ramanujan_atlas::PUBLISHED;
use ramanujan_constants::Budget;
use ramanujan_numbers::Digits;
use ramanujan_research::{WalkQuery, walk};
use ramanujan_tests::{Run, ramanujan};
use serde_json::Value;

/// `question` is the field, the start, the ranges and any options, with spaces between them.
fn survey(question: &str) -> Run {
    let [field, start, ranges, more @ ..] = &Vec::from_iter(question.split(' '))[..] else {
        panic!()
    };
    ramanujan(&[&["survey", field, "--start", start, "--directions", ranges], more].concat())
}

fn deltas(list: &Value) -> BTreeMap<String, f64> {
    let entry =
        |it: &Value| (it["constant"].as_str().unwrap().into(), it["delta"].as_f64().unwrap());
    list.as_array()
        .unwrap()
        .iter()
        .filter(|it| it["delta_is_estimate"] == false)
        .map(entry)
        .collect()
}

fn walked(
    field: &str,
    start: &str,
    direction: &str,
    dual: bool,
    constant: Option<&str>,
) -> BTreeMap<String, f64> {
    let [field, start, direction] = [field, start, direction].map(String::from);
    let (constant, digits) = (constant.map(String::from), Digits(5));
    let query = WalkQuery {
        field,
        start,
        direction,
        dual,
        constant,
        depth: None,
        digits,
        recurrence: false,
    };
    let answer =
        walk(&query, &Budget::unlimited()).map(|answer| serde_json::to_value(answer).unwrap());
    answer.map_or(BTreeMap::new(), |answer| deltas(&answer["approximations"]))
}

/// The measures are those of each source. That of Leibtag et al. is from their notebook (arXiv:2610.27799).
#[test]
fn it_finds_the_published_optima_from_a_box_alone() {
    for (question, constant, measure) in [
        ("pFq(3,2,1) 3,3,3,6,6 0..30 --dual", "zeta2", 5.441243),
        ("pFq(4,3,1) 1,1,1,0,1,1,1 5..12,5..12,5..12,-12..-4,0..4,0..4,0..4", "zeta2", 4.589897),
        ("pFq(3,2,1/2) 1,1,1,2,1 3..9,3..9,3..9,0..3,0..3", "ln2", 3.574554),
        // Rukhadze's.
        ("pFq(2,1,-1) 1,1,2 0..16", "ln2", 3.891400),
        (
            "MeijerG(4,2,4,4,1) 1,1,2,2,1,1,1,1 0,6..8,30..32,31..33,15..19,15..19,15..19,15..19",
            "zeta3",
            5.513891,
        ),
    ] {
        let run = survey(&format!("{question} --json")).ok();
        let best = &run.json()["best"][0];
        assert_eq!(best["constant"], constant, "{question}");
        assert!((best["measure"].as_f64().unwrap() - measure).abs() < 1e-6, "{question}: {best}");
        assert!(run.stderr.contains("is no proof"));
    }
}

#[test]
fn its_list_is_that_of_a_walk_in_every_direction() {
    for question in [
        "pFq(3,2,1) 3,3,3,6,6 1..2,1..3,1..3,3..5,4..5 --dual",
        "pFq(3,2,1) 2,2,3/2,7/2,7/2 1..2,1..2,1..3,3..4,3..4",
        "pFq(2,1,-1) 1/2,1,3/2 -1..3,0..3,2..4",
        "pFq(3,2,1/2) 1,1,1,2,1 3..4,4..6,6,1..2,3..4",
        "pFq(3,2,4) 0,0,1/2,1,1 -3..-2,-2..-1,0..1,0..1,1",
        "pFq(4,3,1) 1,1,1,0,1,1,1 3..4,3..4,4,-3..-2,0..1,1,0..2",
        "MeijerG(5,2,5,5,1) 1,1,0,0,2,0,0,0,0,0 3,3..4,-6,-5..-4,3,0,-1..0,0,1,1 --dual",
    ] {
        let [field, start, ranges, ..] = Vec::from_iter(question.split(' '))[..] else { panic!() };
        let directions = ranges.split(',').fold(vec![String::new()], |all, range| {
            let ends = range.split_once("..").unwrap_or((range, range));
            let values = ends.0.parse::<i32>().unwrap()..=ends.1.parse().unwrap();
            all.iter()
                .flat_map(|first| values.clone().map(move |x| format!("{first},{x}")))
                .collect()
        });
        let (dual, mut plain) = (question.ends_with("dual"), BTreeMap::new());
        for (constant, delta) in
            directions.iter().flat_map(|it| walked(field, start, &it[1..], dual, None))
        {
            let best = plain.entry(constant).or_insert(delta);
            *best = delta.max(*best);
        }
        plain.retain(|_, delta| *delta > -1.0);
        let found = survey(&format!("{question} --json")).ok().json();
        assert_eq!(found["tried"], directions.len().to_string());
        let rounded = |all: BTreeMap<String, f64>| {
            Vec::from_iter(all.iter().map(|it| format!("{} {:.8}", it.0, it.1)))
        };
        assert_eq!(rounded(deltas(&found["best"])), rounded(plain), "{question}");
        for options in ["--no-bounds", "--threads 1"] {
            assert_eq!(
                survey(&format!("{question} --json {options}")).json()["best"],
                found["best"]
            );
        }
    }
}

#[test]
fn it_leaves_out_what_is_worthless_and_says_why() {
    let algebraic = survey("pFq(2,1,1/2) 1/2,1,2 1..4");
    assert!(
        algebraic.code == 1 && algebraic.stderr.contains("Algebraic limits are left out: sqrt"),
        "{}",
        algebraic.stderr
    );
    let blocked = survey("pFq(3,2,1) 3,3,3,6,6 -3..-1 --dual");
    assert!(blocked.code == 1 && blocked.stderr.contains("meet a pole"));
    let other = survey("pFq(3,2,1) 3,3,3,6,6 0..4 --dual --constant catalan");
    assert!(
        other.code == 1 && other.stderr.contains("No direction converges exponentially to catalan")
    );
    let sum = survey(
        "pFq(4,3,1) 1,1,1,0,1,1,1 8..10,8..10,8..10,-5,1..3,1..3,1..3 --constant zeta(2)+zeta(3) --json",
    );
    // Dauguet and Zudilin's direction is in the box.
    assert!(deltas(&sum.json()["best"])["zeta2 + zeta3"] > -0.1012);
}

#[test]
fn bad_input_gets_its_cause() {
    for (question, cause) in [
        ("pFq(3,2,1) 3,3,3,6,6 0..", "open end"),
        ("pFq(3,2,1) 3,3,3,6,6 0..3,0..3", "one for each of 5, not 2"),
        ("pFq(3,2,1) 3,3,3,6,6 3..0", "lower end first"),
        ("pFq(3,2,1) 3,3,3,6,6 0..1/2", "no range of integers"),
        ("pFq(3,2,1) 3,3,3,6,6 0..99999999999999999999", "limit of 200"),
        ("pFq(3,2,1) 3,3,3,6 0..3", "needs 5 numbers"),
        ("pFq(1,1,1) 1,2 0..3", "grow with n"),
        ("pFq(2,1,1/10000019) 1,1,2 0..3", "limit of 1000000"),
        ("pFq(2,1,-1) 1/25,1,2 0..3", "limit of 24"),
        ("pFq(2,1,-1) 1,1,2 0..3 --constant 1/2", "any walk reads out a rational"),
        ("pFq(8,7,1) 1,2,3,4,5,6,7,8,1,2,3,4,5,6,7 -99..99", "too many directions"),
    ] {
        survey(question).fails_with(cause);
    }
}

#[test]
fn the_published_trajectories_have_the_values_that_they_are_shown_with() {
    // Those of rank 7 take minutes.
    let is_short = |direction: &&String| direction.len() < 40;
    for row in PUBLISHED.iter() {
        assert_eq!(
            ramanujan_constants::Constant::parse(&row.constant).unwrap().key(),
            row.constant
        );
        let Some(direction) = row.direction.as_ref().filter(is_short) else { continue };
        let (field, start) = (row.field.as_ref().unwrap(), row.start.as_ref().unwrap());
        let found = walked(field, start, direction, row.dual.unwrap(), Some(&row.constant));
        assert!((found[&row.constant] - row.delta.unwrap()).abs() < 1e-10, "{row:?}");
    }
}

#[test]
fn a_constant_meets_the_best_published_result_under_any_of_its_spellings() {
    let published = |question: &str| {
        let found = survey(&format!("{question} --json")).ok().json();
        1.0 + 1.0 / found["best"][0]["published_delta"].as_f64().unwrap()
    };
    assert!(
        (published("pFq(3,2,1) 3,3,3,6,6 1..2 --dual --constant 1/pi^2") - 4.589897).abs() < 1e-6
    );
    // Zeilberger and Zudilin's measure for pi is far better than any of these trajectories.
    assert!((published("pFq(2,1,-1) 1/2,1,3/2 0..4") - 7.1032).abs() < 1e-3);
}
