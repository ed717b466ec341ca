//! How the commands show batches that have no end, and those of the explorer.

use ramanujan_store::graph::{ClaimState, Verdict};
use ramanujan_store::{BatchId, Course, NewBatch, NewSearch, Search, SearchState, Time};
use ramanujan_tests::{Client, Process, Project, block_on, wait_until};
use ramanujan_work::sieve::{self, TILE_SECONDS, Tiles};
use serde_json::{Value, json};

use crate::fixtures::{Engine, on_both_engines, project};

on_both_engines!(the_explorers_batches_are_in_nobodys_way);

const FAMILY: &str = "GCF[x*n^2 + x*n + y, 7n^4]";

/// Adds a search of the explorer's, whose batch ends with so many boxes.
fn add_search(project: &Project, boxes: usize) -> BatchId {
    let plan = sieve::plan(FAMILY, &["1..".parse().unwrap()]).unwrap();
    let shells = Tiles::new(plan.clone()).unwrap().shells()[..boxes].to_vec();
    let batch = NewBatch {
        name: Some(FAMILY.into()),
        priority: -1,
        search: Search {
            size: 0,
            degree: 0,
            order: 0,
            precision: ramanujan_numbers::Bits(0),
            min_roi: 0.0,
        },
        tuple_seconds: TILE_SECONDS,
        tuples: shells.last().map_or(0, |shell| shell.1),
        sets: Vec::new(),
        plan: sieve::encode(&plan),
        relies_on: Vec::new(),
    };
    let [key, kind, line, name] =
        [&boxes.to_string(), sieve::NAME, "a line", FAMILY].map(String::from);
    let course = Course {
        state: SearchState::Retired,
        reason: "it has stopped yielding".into(),
        boxes: boxes as u32,
        gains: 3,
        ..Course::default()
    };
    let (store, now) = (project.store(), Time::now());
    block_on(async {
        let mut tx = store.write().await.unwrap();
        let id = tx.add_background_batch(sieve::NAME, &batch, now).await.unwrap();
        let search = NewSearch { key, kind, line, place: 0, name };
        tx.add_search(&search, Some(id), &course, 0.0, now).await.unwrap();
        tx.commit().await.unwrap();
        id
    })
}

fn the_explorers_batches_are_in_nobodys_way(engine: Engine) {
    let project = project(engine, "");
    let [ended, running] = [0, 2].map(|boxes| add_search(&project, boxes));
    let listed = |command: &[&str]| -> Value {
        project.json(command)["batches"]
            .as_array()
            .unwrap()
            .iter()
            .map(|it| it["id"].clone())
            .collect()
    };
    assert_eq!(listed(&["batch", "list"]), json!([running]));
    assert_eq!(listed(&["batch", "list", "--all"]), json!([ended, running]));
    assert_eq!(listed(&["status"]), json!([]));
    project.ok(&["batch", "wait", "--timeout", "0"]);
    project.ok(&["batch", "pause", "2"]);
    assert_eq!(listed(&["batch", "list"]), json!([running]));
    project.ok(&["batch", "wait", "--timeout", "0"]);

    let shown = project.ok(&["batch", "show", "2"]).stdout;
    assert!(
        shown.contains("retired: it has stopped yielding") && shown.contains("families: 3"),
        "{shown}"
    );
    // An admin may take a family further than the explorer did.
    let created = project.json(&["batch", "create", "--sieve", FAMILY, "--range", "1.."]);
    assert_eq!((&created["id"], &created["overlaps"][0]["batch"]), (&json!(3), &json!(running)));

    assert!(!project.ok(&["status"]).stdout.contains("explore status"));
    let store = project.store();
    block_on(async {
        let mut tx = store.write().await.unwrap();
        tx.set_exploring(true).await.unwrap();
        tx.commit().await.unwrap();
    });
    assert!(project.ok(&["status"]).stdout.contains("explore status"));
}

#[test]
fn an_open_family_says_how_far_it_is_complete() {
    let project = project(Engine::Sqlite, "");
    project.ok(&["batch", "create", "--sieve", FAMILY, "--range", "1.."]);
    assert!(project.ok(&["status"]).stdout.contains("no box is complete yet"));
    let server = project.serve();
    let client = Client::attached(&server);
    let _running = client.spawn(&["run", "--cores", "1"]);
    wait_until("a box", || {
        project.json(&["batch", "show", "1"])["complete_to"].as_u64() >= Some(32)
    });
    for command in [&["status"][..], &["batch", "list"], &["batch", "show", "1"]] {
        let text = project.ok(command).stdout;
        assert!(text.contains("complete up to coefficient "), "{text}");
        assert!(!text.contains('%') && !text.contains("years"), "{text}");
    }
}

#[test]
fn waiting_ends_though_the_explorer_always_has_a_claim_waiting() {
    let project = project(Engine::Sqlite, "");
    project.import("x", &["pi", "e"]);
    let (store, mut made, mut waiting) = (project.store(), 0, Vec::new());
    let mut replace_the_claim = || {
        made += 1;
        let terms = [(made, [1, 0]), (-1, [0, 1])]
            .map(|(c, exponents)| json!({ "coefficient": c.to_string(), "exponents": exponents }));
        let file = json!({ "relations": [{ "constants": ["pi", "e"], "terms": terms }] });
        let statements = ramanujan_research::read_export(&file.to_string()).unwrap();
        block_on(async {
            let mut tx = store.write().await.unwrap();
            tx.set_exploring(true).await.unwrap();
            for &claim in &waiting {
                tx.decide_claim(claim, ClaimState::Pending, &Verdict::set_aside("")).await.unwrap();
            }
            waiting = tx.submit_claims(&statements, Time::now()).await.unwrap();
            tx.commit().await.unwrap();
        });
    };
    replace_the_claim();
    project.run(&["batch", "wait", "--timeout", "0"]).exits(1);
    let mut wait = Process::spawn(&mut project.command(&["batch", "wait"]));
    wait_until("the wait to end", || {
        replace_the_claim();
        !wait.is_running()
    });
    wait.wait().ok();
}
