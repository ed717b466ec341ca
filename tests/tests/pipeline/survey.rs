//! From a box of directions to the page of records, with no admin in between.

use ramanujan_tests::{
    Browser, Client, Postgres, Project, program_at, released_client, run, wait_until,
};
use serde_json::{Value, json};

use crate::sieve::finish_batches;

fn create(project: &Project, field: &str, start: &str, ranges: &str, more: &[&str]) -> Value {
    project.json(
        &[&["batch", "create", "--survey", field, "--start", start, "--directions", ranges], more]
            .concat(),
    )
}

#[test]
fn a_survey_ends_on_the_page_of_records_and_released_clients_get_none_of_it() {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    let batch = create(
        &project,
        "pFq(3,2,1)",
        "3,3,3,6,6",
        "10..15,10..15,10..15,22..30,22..30",
        &["--dual"],
    );
    assert_eq!((&batch["id"], &batch["directions"]), (&json!(1), &json!("17496")));
    let server = project.serve();
    for release in ["e57005c", "b6ffcec"] {
        let (old, folder) = (released_client(release), project.path(release));
        run(program_at(&old).args(["--dir", &folder, "attach", &server.url])).ok();
        run(program_at(&old).args(["--dir", &folder, "run", "--until-idle"])).ok();
    }
    assert_eq!(project.json(&["batch", "show", "1"])["cut"], 0);
    let api = |path: &str| server.get(&format!("/api/v1{path}")).json::<Value>().unwrap();
    assert!(api("/fields/1")["surveys"][0]["complete"].is_null());

    let client = Client::named(&server, "Carlo <b>");
    finish_batches(&project, &client);
    let record = &api("/records")["records"][0];
    assert!((record["measure"].as_f64().unwrap() - 5.441243).abs() < 1e-6, "{record}");
    let facts = ["constant", "finder", "comparison"].map(|name| record[name].as_str().unwrap());
    assert_eq!(facts, ["zeta2", "Carlo <b>", "below"]);
    assert_eq!(api("/fields/1")["surveys"][0]["complete"], batch["ranges"]);
    let equation = project.relations()[0]["equation"].as_str().unwrap().to_owned();
    assert!(
        equation.starts_with("DualWalk[pFq(3, 2, 1)") && equation.ends_with("= zeta2"),
        "{equation}"
    );
    let volunteer = api(&format!("/volunteers/{}", record["volunteer_id"]));
    assert_eq!(
        (&volunteer["badges"], &volunteer["records"]),
        (&json!(["Record holder"]), &json!(1))
    );
    let status = client.json(&["status"]);
    assert!(
        status["credit"]["total"].as_f64().unwrap() > 0.0
            && status["best_direction"]["is_record"] == true
    );
    assert!(client.run(&["status"]).stdout.contains("computed delta of 0.225162 for zeta2"));

    let browser = Browser::start(&server.url, true);
    browser.open("/records");
    assert!(
        ["0.225162", "Carlo <b>", "0.278560"]
            .iter()
            .all(|part| browser.text("#records").contains(part))
    );
    assert!(browser.text("main").contains("none is proved") && browser.count("svg .ring") > 0);
    browser.click("#records a[href='/fields/1']");
    browser.reaches("/fields/1");
    assert!(browser.text("dl").contains("10..15, 10..15, 10..15, 22..30, 22..30"));
    assert_eq!(browser.complaints(), [Value::Null; 0]);
    let again = create(
        &project,
        "pFq(3, 2, 1)",
        "3, 3, 3, 6, 6",
        "10..15,10..15,10..15,22..30,22..30",
        &["--dual"],
    );
    assert_eq!(again["id"], 1);

    // A multiple of the constant has no record of its own, and brings no further relation.
    create(&project, "pFq(3,2,1)", "3,3,3,6,6", "1..4", &["--dual", "--constant", "pi^2"]);
    finish_batches(&project, &client);
    assert_eq!(api("/records")["records"].as_array().unwrap(), std::slice::from_ref(record));
    assert_eq!(api("/fields/2")["surveys"][1]["best"][0]["constant"], "zeta2");
    assert_eq!(project.relations().len(), 1);
    browser.open("/volunteers/3");
    assert!(browser.text("main").contains("0.225162"));
}

#[test]
fn a_limit_with_no_name_goes_to_pslq_and_gets_its_closed_form_on_either_database() {
    for database in [None, Some(Postgres::shared().database())] {
        let project = Project::empty();
        let options = database.iter().flat_map(|url| ["--database", url]);
        project.ok(&Vec::from_iter(["init", "--empty"].into_iter().chain(options)));
        // The limit is a Moebius transform of this value, by Gauss's continued fraction.
        project.import("named", &["hyper([1/5, 1], [6/5], -1/7)"]);
        create(&project, "pFq(2,1,-1/7)", "1/5,1,6/5", "1..2,1..2,3..4", &[]);
        let server = project.serve();
        let client = Client::attached(&server);
        finish_batches(&project, &client);
        create(&project, "pFq(2,1,-1/7)", "6/5,2,16/5", "1..2,1..2,3..4", &[]);
        finish_batches(&project, &client);
        let records = server.get("/api/v1/records").json::<Value>().unwrap();
        assert_eq!(records["records"].as_array().unwrap().len(), 1, "{records}");
        let record = &server.get("/api/v1/records").json::<Value>().unwrap()["records"][0];
        assert!(record["is_named"] == false && record["closed_form"].is_object(), "{record}");
        assert!(server.get("/records").text().unwrap().contains("Limit 2"));
        let volunteer = server.get("/api/v1/volunteers/1").json::<Value>().unwrap();
        assert_eq!((&volunteer["rare_fractions"], &volunteer["records"]), (&json!(0), &json!(0)));
    }
}

#[test]
fn an_open_box_grows_in_shells_and_its_record_rises() {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    assert!(
        create(&project, "pFq(3,2,1)", "3,3,3,6,6", "1..", &["--dual"])["directions"].is_null()
    );
    let mut server = project.serve();
    let client = Client::attached(&server);
    let _running = client.spawn(&["run", "--cores", "1"]);
    let reach = || {
        let complete = project.json(&["batch", "show", "1"])["survey"]["complete"].take();
        complete.as_str().map_or(0, |ranges| ranges.rsplit('.').next().unwrap().parse().unwrap())
    };
    wait_until("a first box", || reach() > 0);
    server.restart();
    wait_until("the box of Rhin and Viola's direction", || reach() >= 28);
    let best = &project.json(&["batch", "show", "1"])["survey"]["best"][0];
    assert!(best["delta"].as_f64().unwrap() > 0.225162, "{best}");
}

#[test]
fn a_batch_that_would_be_the_servers_own_work_or_is_worthless_is_refused() {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    let refused = |options: &str| {
        project.run(&Vec::from_iter(["batch", "create"].into_iter().chain(options.split(' '))))
    };
    refused("--survey pFq(2,1,-1) --start 1/8,1,9/8 --directions 50..80,50..80,190..200")
        .fails_with("would do the work");
    refused("--survey pFq(2,1,1/2) --start 1/2,1,2 --directions 1..4 --constant sqrt(2)")
        .fails_with("is algebraic");
}
