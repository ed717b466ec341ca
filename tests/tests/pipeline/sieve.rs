//! From a family to a formula, with no admin in between.

use ramanujan_protocol::Credit;
use ramanujan_store::graph::Standing;
use ramanujan_store::{BatchId, ConstantId, HostId, NewHit, Sighting, Time, Writer};
use ramanujan_tests::{Client, Postgres, Project, program_at, released_client, run, wait_until};
use serde_json::Value;

use crate::planted::{equation, read};

const FAMILY: &str = "GCF[(2n + 1)*(x*n^2 + x*n + y), z*n^6]";

#[test]
fn a_sieved_family_ends_in_aperys_formula_and_a_released_client_gets_none_of_it() {
    sieve_and_name(&[]);
}

#[test]
fn the_same_holds_on_postgres() {
    sieve_and_name(&["--database", &Postgres::shared().database()]);
}

/// Has the client work until no batch is left, also of those that the server makes for the hits.
pub(crate) fn finish_batches(project: &Project, client: &Client) {
    wait_until("the batches to end", || {
        client.work();
        project.run(&["batch", "wait", "--timeout", "1"]).stdout.contains("Every batch")
    });
}

fn sieve_and_name(options: &[&str]) {
    let project = Project::empty();
    project.ok(&[&["init", "--empty"], options].concat());
    project.import("named", &["pi", "zeta3", "catalan"]);
    project.ok(&[
        "batch",
        "create",
        "--sieve",
        FAMILY,
        "--range",
        "x=1..200",
        "--range",
        "-300..300",
    ]);
    let server = project.serve();

    let (old, folder) = (released_client("e57005c"), project.path("old"));
    run(program_at(&old).args(["--dir", &folder, "attach", &server.url])).ok();
    run(program_at(&old).args(["--dir", &folder, "run", "--until-idle"])).ok();
    assert_eq!(project.json(&["batch", "show", "1"])["cut"], 0);

    let client = Client::named(&server, "Roger");
    finish_batches(&project, &client);
    let apery =
        equation("C[-n^6/((34n^3 - 51n^2 + 27n - 5)*(34n^3 + 51n^2 + 27n + 5))] = 6/(5*zeta3)");
    assert_ne!(
        read(&project, async |reader| ramanujan_library::look_up(reader, &apery).await),
        Standing::New
    );
    assert!(client.json(&["status"])["credit"]["total"].as_f64().unwrap() > 0.0);

    let family: Value = server.get("/api/v1/families/1").json().unwrap();
    assert_eq!((&family["sieved"], &family["size"]), (&"72240200".into(), &"72240200".into()));
    let is_apery = |hit: &&Value| hit["parameters"]["x"] == 17 && hit["parameters"]["y"] == 5;
    let hit = family["fractions"].as_array().unwrap().iter().find(is_apery).unwrap();
    assert!(hit["finder"] == "Roger" && hit["closed_form"].is_object(), "{hit}");
    let page = server.get("/families/1").text().unwrap();
    assert!(page.contains("<svg") && page.contains("Roger"));
    let best: Value = server.get("/api/v1/constants?sort=delta").json().unwrap();
    assert_eq!(best["constants"][0]["id"], hit["constant_id"]);
}

#[test]
fn a_hit_shows_the_closed_form_of_its_class_when_it_has_none_of_its_own() {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    project.import("named", &["zeta2", "catalan"]);
    let family = "GCF[(2n + 1)*(4n^2 + 4n + y), -16n^6 + n^4]";
    project.ok(&["batch", "create", "--sieve", family, "--range", "y=1..12"]);
    let server = project.serve();
    let client = Client::attached(&server);
    finish_batches(&project, &client);
    project.ok(&["batch", "create", "--from=sieved", "--from=zeta2", "--from=catalan"]);
    finish_batches(&project, &client);

    // By mpmath, y = 2 gives 4/(16G - pi^2) and y = 12 gives 36/(144G - 9 pi^2 - 40).
    let family: Value = server.get("/api/v1/families/1").json().unwrap();
    let hits = family["fractions"].as_array().unwrap();
    let [first, second] =
        [2, 12].map(|y| hits.iter().find(|hit| hit["parameters"]["y"] == y).unwrap());
    assert!(first["closed_form"].is_object() && first["class_closed_form"].is_null(), "{first}");
    assert_eq!(second["class_closed_form"], first["closed_form"]);
    let link = format!("/relations/{}\">= ", first["closed_form"]["id"].as_str().unwrap());
    assert!(server.get("/families/1").text().unwrap().matches(&link).count() >= 2);
}

#[test]
fn the_campaign_gives_each_family_a_small_box_and_they_take_turns() {
    let project = Project::new();
    let campaign = project.json(&["batch", "campaign"]);
    let batches = campaign["batches"].as_array().unwrap();
    let fractions = |batch: &Value| batch["fractions"].as_str().unwrap().parse::<u128>().unwrap();
    assert!(batches.len() > 5 && batches.iter().all(|batch| fractions(batch) > 10_u128.pow(18)));
    let ids = |all: &Value| {
        Vec::from_iter(all["batches"].as_array().unwrap().iter().map(|it| it["id"].clone()))
    };
    assert_eq!(ids(&project.json(&["batch", "campaign"])), ids(&campaign));
    let listed = project.json(&["batch", "list"]);
    assert!(
        listed["batches"]
            .as_array()
            .unwrap()
            .iter()
            .all(|it| it["tuples"].as_u64() < Some(1_000_000)),
        "{listed}"
    );

    let server = project.serve();
    let client = Client::attached(&server);
    let _running = client.spawn(&["run", "--cores", "1"]);
    wait_until("a unit of a second family", || project.json(&["batch", "show", "2"])["cut"] != 0);
    let flood = ["batch", "create", "--sieve", "GCF[x*(2n + 1), z*n^2]", "--range", "1.."];
    project.run(&flood).fails_with("singles nothing out");
    let flood = ["batch", "create", "--sieve", "GCF[x*n+y, z*n^2]", "--range", "-60..60"];
    project.run(&flood).fails_with("singles nothing out");
}

/// Gives batch 1 a made-up hit, of host 1.
pub(crate) async fn add_hit(tx: &mut Writer, kind: &str, constant: Option<ConstantId>) {
    let seen = Sighting { batch: BatchId(1), item: 0, host: HostId(1), at: Time::now() };
    let (fraction, point) = Default::default();
    let hit = NewHit { fraction, point, size: 1.0, convergence: None, delta: None, constant };
    tx.add_hit(seen, kind, &hit).await.unwrap();
}

fn add_hits(project: &Project, count: u64) {
    let store = project.store();
    ramanujan_tests::block_on(async {
        let mut tx = store.write().await.unwrap();
        for kind in 0..count {
            add_hit(&mut tx, &kind.to_string(), None).await;
        }
        tx.commit().await.unwrap();
    });
}

#[test]
fn a_flood_stops_at_its_limit_though_all_results_are_in_and_goes_on_when_resumed() {
    for database in [None, Some(Postgres::shared().database())] {
        let project = Project::empty();
        let options = database.iter().flat_map(|url| ["--database", url]);
        project.ok(&Vec::from_iter(["init", "--empty"].into_iter().chain(options)));
        // These are Gauss's fractions for six different arctangents.
        let family = "GCF[x*(2n + 1), n^2]";
        project.ok(&["batch", "create", "--sieve", family, "--range", "x=1..6"]);
        let server = project.serve();
        let client = Client::attached(&server);
        add_hits(&project, 19_996);
        client.work();
        let show = || project.json(&["batch", "show", "1"]);
        wait_until("the pause", || {
            client.work();
            project.run(&["batch", "wait", "--timeout", "1"]).stdout.contains("Paused")
        });
        assert_eq!((&show()["hits"], &show()["flooded"]), (&20_000.into(), &true.into()));

        project.ok(&["batch", "resume", "1"]);
        finish_batches(&project, &client);
        assert_eq!((&show()["hits"], &show()["state"]), (&20_002.into(), &"finished".into()));
    }
}

#[test]
fn a_unit_that_is_rich_in_survivors_earns_more_than_its_estimate() {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    let family = "GCF[(2n + 1)*(x*n^2 + x*n + y), n^4*(w - 4n^2)]";
    let ranges = ["--range=x=1..70", "--range=y=-60..60", "--range=w=0..9"];
    let batch = project.json(&[&["batch", "create", "--sieve", family][..], &ranges].concat());
    let server = project.serve_with(&["--no-validator", "--no-upkeep"]);
    let client = Client::attached(&server);
    let _running = client.spawn(&["run", "--cores", "1"]);
    let show = || project.json(&["batch", "show", "1"]);
    wait_until("the result", || show()["units"]["reported"] == 1);
    run(project.program("ramanujan-validator").arg("--one-pass")).ok();

    let credit = project.json(&["hosts", "list"])["hosts"][0]["credit"].as_f64().unwrap();
    assert!(
        Credit::core_time(credit).as_secs_f64() > 2.0 * batch["core_seconds"].as_f64().unwrap()
    );
    assert_ne!(show()["hits"], 0);
}

#[test]
fn urgent_work_goes_ahead_of_the_sieve_units_that_a_client_has_queued() {
    let project = Project::new();
    let settings = "first_unit_seconds = 600\nretry_seconds = 1";
    std::fs::write(project.dir().join("project.toml"), settings).unwrap();
    project.ok(&["batch", "create", "--sieve", FAMILY, "--range", "1..", "--priority", "-1"]);
    let server = project.serve();
    let client = Client::attached(&server);
    let _running = client.spawn(&["run", "--cores", "1"]);
    let units = || project.json(&["batch", "show", "1"])["units"]["leased"].clone();
    wait_until("a full queue", || units().as_u64() >= Some(8));

    project.import("few", &["pi", "e", "C[1/n]"]);
    project.ok(&["batch", "create", "--from", "few", "--from", "few"]);
    wait_until("the urgent batch", || project.json(&["batch", "show", "2"])["state"] == "finished");
    assert_eq!(project.json(&["batch", "show", "1"])["searched"], 0);
}

#[test]
fn a_hit_is_not_paired_before_it_is_linked() {
    let project = Project::new();
    project.ok(&["batch", "create", "--sieve", "GCF[x*(2n + 1), n^2]", "--range", "x=1..6"]);
    project.ok(&["constants", "add", "C[n^2/(196n^2 - 49)]", "--tag", "sieved"]);
    let (store, now) = (project.store(), Time::now());
    ramanujan_tests::block_on(async {
        let mut tx = store.write().await.unwrap();
        tx.register_host(b"a host", None, "any", now).await.unwrap();
        let constant = tx.find_constant("C[n^2/(196n^2 - 49)]").await.unwrap().map(|it| it.id);
        add_hit(&mut tx, "a kind", constant).await;
        tx.commit().await.unwrap();
    });
    let pair = || ramanujan_tests::block_on(ramanujan_scheduler::pair_hits(&store, Time(0), now));
    assert!(!pair().unwrap());
    ramanujan_tests::block_on(ramanujan_explorer::link_hits(&store)).unwrap();
    assert!(pair().unwrap());
}
