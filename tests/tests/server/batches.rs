//! Creating and steering batches.

use ramanujan_protocol::Shortage;
use ramanujan_tests::{Project, workspace};
use serde_json::json;

use crate::fixtures::{
    Engine, Host, asking, batch, logs, on_both_engines, project, small_search, units_of,
};

on_both_engines!(
    a_repeated_batch_has_only_the_new_tuples,
    batches_are_served_by_priority_and_can_be_paused_and_cancelled,
);

fn a_repeated_batch_has_only_the_new_tuples(engine: Engine) {
    let project = project(engine, "");
    let tuples = |options: &[&str]| batch(&project, &["x", "x"], options)["tuples"].clone();
    project.import("x", &logs(0..10));
    assert_eq!(tuples(&[]), 45);
    assert_eq!(tuples(&[]), 0);
    project.import("x", &logs(10..13));
    assert_eq!(tuples(&[]), 78 - 45);
    assert_eq!(tuples(&["--dry-run", "--digits", "40"]), 0);
    for harder in [["--digits", "60"], ["--order", "2"], ["--min-roi", "1.5"]] {
        assert_eq!(tuples(&["--dry-run", harder[0], harder[1]]), 78, "{harder:?}");
    }

    project.ok(&["batch", "cancel", "1"]);
    assert!(project.ok(&["batch", "show", "3"]).stdout.contains("relies on a cancelled batch"));
    assert_eq!(tuples(&[]), 78);
}

fn batches_are_served_by_priority_and_can_be_paused_and_cancelled(engine: Engine) {
    let project = small_search(engine, &units_of(10));
    batch(&project, &["x", "x", "x"], &["--priority", "1"]);
    let server = project.serve();
    let (host, mut held) = (Host::new(&server), Vec::new());
    let mut next_size = || {
        let unit = host.fetch(&held);
        held.push(unit.id);
        unit.size
    };
    assert_eq!(next_size(), 3);
    project.ok(&["batch", "pause", "2"]);
    assert_eq!(next_size(), 2);
    project.ok(&["batch", "resume", "2"]);
    assert_eq!(next_size(), 3);
    project.ok(&["batch", "priority", "2", "-1"]);
    assert_eq!(next_size(), 2);

    project.run(&["batch", "wait", "--timeout", "0"]).exits(1);
    project.ok(&["batch", "cancel", "1"]);
    project.ok(&["batch", "pause", "2"]);
    let reply = host.call(&asking(1, &held)).unwrap();
    assert_eq!((reply.cancel, reply.shortage), (vec![held[1], held[3]], Some(Shortage::NoWork)));
    assert_eq!(project.run(&["batch", "wait", "--json"]).exits(1).json()["unfinished"], json!([2]));
    project.run(&["batch", "resume", "1"]).fails_with("is cancelled");
    project.run(&["batch", "show", "9"]).fails_with("no batch 9");
}

#[test]
fn a_dry_run_counts_and_creates_nothing() {
    let project = project(Engine::Sqlite, "");
    project.import("x", &logs(0..10));
    let planned = batch(&project, &["x", "x", "x"], &["--dry-run"]);
    // 1, x, y, z, xy, xz, yz.
    assert_eq!((&planned["tuples"], &planned["monomials"]), (&json!(120), &json!(7)));
    assert_eq!(planned["enough_precision"], true);
    let starved = batch(
        &project,
        &["x"; 3],
        &["--dry-run", "--degree", "6", "--order", "2", "--digits", "10"],
    );
    assert_eq!((&starved["monomials"], &starved["enough_precision"]), (&json!(27), &json!(false)));
    assert_eq!(project.json(&["batch", "list"])["batches"], json!([]));
}

#[test]
fn a_wrong_batch_is_refused_with_its_cause() {
    let project = project(Engine::Sqlite, "");
    project.import("x", &logs(0..300));
    for (options, cause) in [
        (&["--from", "y"][..], "(tags: x)"),
        (&["--from", "sqrt(7)"], "not in the library"),
        (&["--from", "x where big"], "is no filter"),
        (&["--from", "x where degree<=many"], "whole number"),
        (&["--from", "x where tag=y"], "no tag"),
        (&["--from", "x", "--digits", "4000000000"], "over the limit"),
        (&["--from", "x", "--degree", "0"], "degree"),
        (&["--from", "x", "--min-roi", "-1"], "RoI"),
        (&[&["--degree", "1"], &["--from", "x"].repeat(16)[..]].concat(), "smaller sets"),
        (&["missing.toml"], "missing.toml"),
        (&[&project.write("a.toml", "from = ['x']\ndigit = 9")], "unknown field `digit`"),
        (&[&project.write("b.toml", "version = 1\ndigits = 30")], "`from`"),
        (&[&project.write("c.toml", "version = 2\nfrom = ['x']")], "not version 2"),
    ] {
        project.run(&[&["batch", "create"], options].concat()).fails_with(cause);
    }
}

#[test]
fn a_batch_file_is_read_however_it_was_saved() {
    let project = project(Engine::Sqlite, "");
    project.import("x", &logs(0..10));
    let text = "\u{feff}name = \"Möbius\"\r\nfrom = [\"x\", \"x\"]\r\nmin-roi = 3\r\norder = 2\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for (id, bytes) in [("1", text.as_bytes()), ("2", &utf16)] {
        project.ok(&["batch", "create", &project.write("batch.toml", bytes), "--degree", "3"]);
        let shown = project.json(&["batch", "show", id]);
        let read = json!([shown["name"], shown["min_roi"], shown["order"], shown["degree"]]);
        assert_eq!(read, json!(["Möbius", 3.0, 2, 3]));
    }
}

fn batch_files(folder: &str) -> Vec<std::path::PathBuf> {
    let files = std::fs::read_dir(workspace().join(folder)).unwrap().map(|f| f.unwrap().path());
    let files: Vec<_> =
        files.filter(|path| path.extension().is_some_and(|e| e == "toml")).collect();
    assert!(!files.is_empty());
    files
}

#[test]
fn the_batches_of_the_findings_are_accepted_and_have_enough_precision() {
    let project = Project::new();
    project.import("values", &["sqrt(e)", "tan(1/2)", "e*sqrt(pi)*erfc(1)", "gamma(1/4)^4/pi^2"]);
    project.import("laplace", &["C[n]"]);
    project.import("kummer", &["C[1/(2n)]"]);
    let known = "named or values where digits>=200, not ramanujan";
    let classics =
        "pi or e or ln2 or zeta2 or zeta3 or zeta5 or catalan or sqrt2 or sqrt3 or lemniscate_a";
    for (sets, options) in [
        (&["all"][..], "--order=2"),
        (&["all where not named, not values", known], ""),
        (&["all where degree<=2, unidentified, one-per-family"; 2], ""),
        (&["all where degree>2, unidentified, one-per-family"; 2], ""),
        (&["all where unidentified, one-per-family", classics, classics], "--degree=3 --digits=80"),
        (&["all where unidentified, related", known, known], "--degree=3 --digits=60"),
        (&["laplace", "kummer where related", "pi*e"], "--degree=6 --order=2 --digits=120"),
    ] {
        let options = Vec::from_iter(options.split_whitespace().chain(["--dry-run"]));
        assert_eq!(batch(&project, sets, &options)["enough_precision"], true, "{sets:?}");
    }
}

#[test]
fn every_example_describes_a_search_of_the_starter_catalogue() {
    let project = Project::new();
    for path in batch_files("examples") {
        let planned = project.json(&["batch", "create", path.to_str().unwrap(), "--dry-run"]);
        assert!(
            planned["tuples"].as_u64() > Some(0) && planned["enough_precision"] == true,
            "{path:?}"
        );
    }
}
