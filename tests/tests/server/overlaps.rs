//! What a new sieve or survey is told of earlier ones.

use ramanujan_tests::{Client, Project};
use serde_json::{Value, json};

use crate::fixtures::{Engine, on_both_engines, project};

on_both_engines!(
    a_family_is_found_in_the_boxes_of_other_templates,
    a_survey_names_the_directions_that_it_shares
);

const ZAGIER: &str = "GCF[x*n^2 + x*n + y, z*n^4]";

fn sieve<'a>(template: &'a str, ranges: &'a str, more: &[&'a str]) -> Vec<&'a str> {
    let ranges = ranges.split(' ').flat_map(|range| ["--range", range]);
    ["batch", "create", "--sieve", template]
        .into_iter()
        .chain(ranges)
        .chain(more.iter().copied())
        .collect()
}

/// Each batch that a dry run names, with its share.
fn shares(project: &Project, template: &str, ranges: &str) -> Vec<(u64, f64)> {
    let planned = project.json(&sieve(template, ranges, &["--dry-run"]));
    let pair = |it: &Value| (it["batch"].as_u64().unwrap(), it["share"].as_f64().unwrap());
    planned["overlaps"].as_array().unwrap().iter().map(pair).collect()
}

fn a_family_is_found_in_the_boxes_of_other_templates(engine: Engine) {
    let project = project(engine, "");
    project.ok(&sieve(ZAGIER, "x=1..10 y=1..10 z=1..2", &[]));
    assert_eq!(shares(&project, ZAGIER, "x=6..15 y=1..10 z=1..2"), [(1, 0.5)]);
    assert_eq!(shares(&project, ZAGIER, "x=11..15 y=1..10 z=1..2"), []);
    assert_eq!(shares(&project, "GCF[x*n^2 + x*n + y, z*n^3*(2n - 1)]", "1..5"), []);
    // Only the members with p = q are in the first family.
    assert_eq!(shares(&project, "GCF[p*n^2 + q*n + r, n^4]", "1..4"), [(1, 0.25)]);
    assert_eq!(shares(&project, "GCF[k^2*(n^2 + n) + 3, 2n^4]", "k=1..4"), [(1, 0.75)]);

    // No sample of these two million would meet the first family's 200.
    let [(1, share)] = shares(&project, ZAGIER, "x=1..1000 y=1..1000 z=1..2")[..] else { panic!() };
    assert!((share - 1e-4).abs() < 1e-12, "{share}");

    let squares = "GCF[x*n^2 + x*n + y, -z^2*n^4]";
    project.ok(&sieve(squares, "x=1..100 y=1..100 z=1..4", &[]));
    let [(2, share)] = shares(&project, squares, "x=1..100 y=1..100 z=3..6")[..] else { panic!() };
    assert!((share - 0.5).abs() < 0.1, "{share}");

    project.ok(&["batch", "cancel", "1"]);
    assert_eq!(shares(&project, ZAGIER, "x=6..15 y=1..10 z=1..2"), []);
}

#[test]
fn work_that_is_done_is_told_from_work_that_is_planned() {
    let project = project(Engine::Sqlite, "");
    project.ok(&sieve(ZAGIER, "x=1..10 y=1..10 z=1..2", &["--name", "first"]));
    let create = |more| project.ok(&sieve(ZAGIER, "x=6..15 y=1..10 z=1..2", more)).stdout;
    assert!(create(&["--dry-run"]).contains("batch 1 (first) is to search 50% of it"));
    let server = project.serve();
    Client::attached(&server).work();
    project.settle();
    assert!(create(&[]).contains("batch 1 (first) has searched 50% of it"));
}

fn a_survey_names_the_directions_that_it_shares(engine: Engine) {
    let project = project(engine, "");
    let overlaps = |start: &str, ranges: &str, more: &[&str]| {
        let survey = [
            "batch",
            "create",
            "--survey",
            "pFq(2,1,-1)",
            "--start",
            start,
            "--directions",
            ranges,
        ];
        project.json(&[&survey, more].concat())["overlaps"].take()
    };
    assert_eq!(overlaps("1,1,2", "1..4", &[]), json!([]));
    let found = overlaps("1,1,2", "3..6,1..4,1..4", &["--dry-run"]);
    let found = json!([
        found[0]["batch"],
        found[0]["share"],
        found[0]["searched_share"],
        found[0]["ranges"]
    ]);
    assert_eq!(found, json!([1, 0.5, 0.0, "3..4,1..4,1..4"]));
    assert_eq!(overlaps("1,1,2", "5..6", &["--dry-run"]), json!([]));
    assert_eq!(overlaps("1,1,3", "1..3", &["--dry-run"]), json!([]));
    assert_eq!(overlaps("1,1,2", "1..3", &["--dry-run", "--dual"]), json!([]));
}
