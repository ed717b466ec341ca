//! The command, the site and the metrics say what the explorer has searched and found.

use ramanujan_store::{BatchId, Course, SearchState, Time};
use ramanujan_tests::{Browser, Postgres, Project, Server, block_on, wait_until};
use serde_json::{Value, json};

use crate::explored::{Explored, FORMULA, REASON, SIEVES, SURVEYS, add_small_hits};
use crate::journeys::every_page_fits_a_phone;
use crate::library::{api, body, list};

#[track_caller]
fn says(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "{part} is not in {text}");
    }
}

fn column(rows: &Value, field: &str) -> Value {
    list(rows).iter().map(|row| row[field].clone()).collect()
}

fn add_hits(project: &Project, batch: BatchId, count: u32) {
    let store = project.store();
    block_on(async {
        let mut tx = store.write().await.unwrap();
        add_small_hits(&mut tx, batch, count).await;
        tx.commit().await.unwrap();
    });
}

fn the_command_and_the_site_agree(project: &Project, server: &Server, explored: &Explored) {
    let status = project.json(&["explore", "status"]);
    let classes = json!({ "sporadic": 2, "family": 1, "classical": 1, "untried": 0 });
    assert_eq!((&status["classes"], &status["parametric_families"]), (&classes, &json!(1)));
    assert_eq!(status["states"]["retired"], SIEVES + SURVEYS);
    assert_eq!(column(&status["lines"], "fruitful_seconds"), json!([120.0, 108.0]));
    let best = &status["searches"][0];
    assert_eq!(best["batch"], json!(explored.fruitful[0]));
    assert_eq!((&best["yield"], &best["hits"]), (&json!(2), &json!(4)));
    assert_eq!(best["complete"]["reach"], 2048);
    let all = project.json(&["explore", "status", "--all"]);
    assert_eq!([&status, &all].map(|it| list(&it["searches"]).len()), [20, 57]);
    let text = project.ok(&["explore", "status", "--limit", "1"]).stdout;
    says(
        &text,
        &["complete up to coefficient 2,048", "2 new classes or families", REASON, "listed: 56"],
    );

    let (first, last) = (api(server, "/explorer"), api(server, "/explorer?page=3"));
    for field in ["exploring", "states", "lines", "classes", "backlogs"] {
        assert_eq!(first[field], status[field], "{field}");
    }
    assert_eq!(list(&first["searches"]), &list(&all["searches"])[..25]);
    assert_eq!(list(&last["searches"]), &list(&all["searches"])[50..]);
    assert!(first["next"].is_string() && last["next"].is_null());
    let metrics = [
        "ramanujan_hits 4\n",
        "yield{kind=\"sieve\"} 2\n",
        "yield{kind=\"survey\"} 1\n",
        "searches{state=\"retired\"} 57\n",
        "backlog{method=\"two_constants\"} 0\n",
        "ramanujan_sightings 0\n",
    ];
    says(&body(server, "/metrics"), &metrics);
}

fn the_lists_are_paged_but_keep_the_admins_batches(server: &Server, explored: &Explored) {
    let Explored { admins, fruitful, .. } = explored;
    let families = api(server, "/families");
    assert_eq!(column(&families["families"], "id"), json!([admins[0]]));
    assert_eq!(families["explored"][0]["id"], json!(fruitful[0]));
    assert_eq!((list(&families["explored"]).len(), &families["matches"]), (25, &json!(SIEVES)));

    let fields = api(server, "/fields");
    assert_eq!(column(&fields["fields"], "surveys"), json!([[admins[1]]]));
    let field = json!({ "id": fruitful[1], "field": "pFq(2, 1, -1)", "searches": 27, "yield": 1 });
    assert_eq!(fields["explored"], json!([field]));
    let field = api(server, &format!("/fields/{}?page=2", fruitful[1]));
    assert_eq!(column(&field["surveys"], "id"), json!([fruitful[1], admins[1]]));
    assert_eq!(list(&field["explored"]).len(), 2);

    let status = api(server, "/status");
    assert_eq!(column(&status["batches"], "id"), json!([admins[1], admins[0]]));
    assert_eq!(column(&status["batches"], "open_ended"), json!([false, true]));
    let page = body(server, "/status");
    says(&page, &["No box is complete yet", "no end"]);
    assert_eq!(page.matches("<progress").count(), 1, "only the closed survey has a share");
    let (family, field) = (format!("/families/{}", admins[1]), format!("/fields/{}", admins[0]));
    for path in [&family, &field, "/families/999", "/fields/x", "/parametric/2", "/parametric/x"] {
        assert_eq!(server.get(path).status(), 404, "{path}");
    }
}

fn each_hit_has_its_account(project: &Project, server: &Server, explored: &Explored) {
    let ([member, classical, lower, higher], batch) = (explored.finds, explored.fruitful[0]);
    assert_eq!(column(&api(server, "/sporadic")["hits"], "constant_id"), json!([higher, lower]));
    let family = api(server, "/parametric/1");
    assert_eq!(family["formula"], FORMULA);
    assert_eq!(column(&family["members"], "constant_id"), json!([member]));
    says(&body(server, "/parametric/1"), &[FORMULA, "tested on new members", "not proved"]);
    let page = body(server, "/families");
    let titles = ["Sporadic hits</h2>", "Parametric families</h2>", "Sieved families</h2>"];
    assert!(titles.map(|title| page.find(title).expect(title)).is_sorted());

    let path = format!("/families/{batch}");
    let accounts = column(&api(server, &path)["fractions"], "account");
    assert_eq!(accounts, json!(["family", "classical", "sporadic", "sporadic"]));
    let page = body(server, &path);
    says(&page, &["complete up to coefficient 2,048", REASON, "\"/parametric/1\"", ">classical<"]);
    let place = |id| page.find(&format!("\"/constants/{id}\"")).unwrap();
    assert!([lower, higher, member, classical].map(place).is_sorted());

    says(&body(server, &format!("/constants/{member}")), &["\"/parametric/1\"", "the wide basis"]);
    let constant = api(server, &format!("/constants/{higher}"));
    assert_eq!(constant["account"], "sporadic");
    assert_eq!(column(&constant["attempts"], "state"), json!(vec!["tried"; 9]));
    assert!(!body(server, "/constants/pi").contains("id=\"tried\""));

    // A sporadic hit is listed however many smaller ones there are.
    add_hits(project, batch, 500);
    let hits = column(&api(server, &path)["fractions"], "constant_id");
    assert_eq!(list(&hits)[500..], [json!(higher), json!(lower)]);
}

fn a_class_has_the_family_of_any_member(project: &Project, server: &Server, explored: &Explored) {
    let ([member, _, lower, higher], store) = (explored.finds, project.store());
    block_on(async {
        let mut tx = store.write().await.unwrap();
        for id in [lower, member] {
            tx.add_link(id, 7, lower).await.unwrap();
        }
        tx.commit().await.unwrap();
    });
    assert_eq!(api(server, &format!("/constants/{lower}"))["parametric_family"], 1);
    assert_eq!(column(&api(server, "/sporadic")["hits"], "constant_id"), json!([higher]));
    let classes = json!({ "sporadic": 1, "family": 1, "classical": 1, "untried": 0 });
    assert_eq!(project.json(&["explore", "status"])["classes"], classes);
}

fn a_resting_search_can_be_paused_and_cancelled(project: &Project, batch: BatchId) {
    let (id, store) = (batch.to_string(), project.store());
    project.run(&["batch", "pause", &id]).fails_with("is finished");
    block_on(async {
        let mut tx = store.write().await.unwrap();
        let search = tx.search_of(batch).await.unwrap().unwrap();
        let course = Course { state: SearchState::Resting, last_gains: 1, ..search.course };
        tx.set_course(search.id, (1, SearchState::Retired), &course).await.unwrap();
        tx.commit().await.unwrap();
    });
    let may_grow =
        || block_on(async { store.read().await?.cheapest_resting("sieve", 1e9).await }).unwrap();
    for (verb, grows) in [("pause", false), ("resume", true), ("cancel", false)] {
        project.ok(&["batch", verb, &id]);
        assert_eq!(may_grow().is_some(), grows, "{verb}");
    }
    wait_until("its retirement", || {
        project.json(&["batch", "show", &id])["search"]["reason"] == "an admin cancelled its batch"
    });
}

fn all_is_said(project: &Project) {
    let explored = Explored::fill(project);
    let server = project.serve();
    the_command_and_the_site_agree(project, &server, &explored);
    the_lists_are_paged_but_keep_the_admins_batches(&server, &explored);
    each_hit_has_its_account(project, &server, &explored);
    a_class_has_the_family_of_any_member(project, &server, &explored);
    a_resting_search_can_be_paused_and_cancelled(project, explored.fruitful[0]);
}

#[test]
fn searches_and_finds_are_described_on_sqlite() {
    all_is_said(&Project::new());
}

#[test]
fn searches_and_finds_are_described_on_postgresql() {
    let (project, database) = (Project::empty(), Postgres::start());
    project.ok(&["init", "--database", &database.database()]);
    all_is_said(&project);
}

#[test]
fn starting_and_stopping_say_whether_they_changed_anything() {
    let project = Project::new();
    for (verb, exploring, changed) in [
        ("stop", false, false),
        ("start", true, true),
        ("start", true, false),
        ("stop", false, true),
    ] {
        let expected = json!({ "exploring": exploring, "changed": changed });
        assert_eq!(project.json(&["explore", verb]), expected);
        assert_eq!(project.json(&["explore", "status"])["exploring"], exploring);
    }
    says(&project.ok(&["explore", "start"]).stdout, &["ramanujan serve"]);
}

#[test]
fn a_new_start_resumes_what_the_stop_has_paused_and_nothing_else() {
    let project = Project::new();
    for x in ["1..", "2.."] {
        project.ok(&["batch", "create", "--sieve", "GCF[x*n^2 + x*n + y, n^4]", "--range", x]);
    }
    project.execute_sql("UPDATE batches SET is_background = 1");
    let state = |batch| project.json(&["batch", "show", batch])["state"].clone();
    project.ok(&["explore", "start"]);
    project.ok(&["batch", "pause", "1"]);
    project.ok(&["explore", "stop"]);
    assert_eq!(["1", "2"].map(state), ["paused", "paused"]);
    project.ok(&["explore", "start"]);
    assert_eq!(["1", "2"].map(state), ["paused", "running"]);
}

#[test]
fn a_large_project_does_not_count_its_hits_for_each_visit() {
    let project = Project::new();
    let explored = Explored::fill(&project);
    let server = project.serve();
    let counted_at = || api(&server, "/explorer")["counted_at"].clone();
    add_hits(&project, explored.fruitful[0], 5000);
    let first = counted_at();
    wait_until("the clock to move on", || json!(Time::now()) != first);
    assert_eq!(counted_at(), first);
}

#[test]
fn the_explorers_pages_fit_a_phone() {
    let project = Project::new();
    let Explored { fruitful: [family, field], finds, .. } = Explored::fill(&project);
    let server = project.serve();
    let mut pages = Vec::from(
        ["/explorer", "/families", "/sporadic", "/parametric/1", "/fields"].map(String::from),
    );
    pages.extend([format!("/families/{family}"), format!("/fields/{field}")]);
    pages.push(format!("/constants/{}", finds[0]));
    every_page_fits_a_phone(&Browser::start(&server.url, true), &pages);
}
