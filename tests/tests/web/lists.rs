//! Filters, orders, pages and the search box, on both databases.

use ramanujan_numbers::Bits;
use ramanujan_research::library::candidates;
use ramanujan_store::Time;
use ramanujan_tests::{Client, Postgres, Project, Server, block_on};
use serde_json::Value;

use crate::library::{CATALAN_FRACTION, LEAD, Library, RELATIONS, api, asking, body, list};

/// A field of each item of a list, over all its pages.
fn column(server: &Server, name: &str, query: &str, field: &str) -> Vec<Value> {
    let (mut next, mut values) = (Some(format!("/api/v1/{name}?{query}")), Vec::new());
    while let Some(path) = next {
        let page = api(server, path.strip_prefix("/api/v1").expect("a whole path"));
        values.extend(list(&page[name]).iter().map(|item| item[field].clone()));
        next = page["next"].as_str().map(String::from);
    }
    values
}

fn descends(values: &[Value]) -> bool {
    values.len() == RELATIONS && values.is_sorted_by(|a, b| a.as_f64() >= b.as_f64())
}

fn relations_are_filtered_and_sorted(library: &Library) {
    let field = |query: &str, field| column(&library.server, "relations", query, field);
    let (catalan, lead) = (library.relation_on("catalan"), library.relation_on(LEAD[0]));
    assert_eq!(field("status=none&kind=lead", "id"), [lead.as_str()]);
    let annotation = ["--status", "proven", "--reference", "A book"];
    library.project.ok(&[&["relations", "annotate", &lead], &annotation[..]].concat());
    for (query, id) in [
        ("constant=catalan", &catalan),
        ("kind=lead", &lead),
        ("kind=fractions&status=proven", &lead),
        ("kind=constants", &library.relation_on("sqrt2")),
        ("size=1&order=2", &library.relation_on("sqrt2")),
    ] {
        assert_eq!(field(query, "id"), [id.as_str()], "{query}");
    }
    assert_eq!(field("kind=closed-form", "id").len(), 3);
    assert_eq!(field("state=retracted", "id").len(), 0);
    assert!(descends(&field("limit=2", "interest")) && descends(&field("sort=roi&limit=3", "roi")));
    assert_eq!(field("sort=newest&limit=1", "id").len(), RELATIONS);
    // C[1/n] - e + 1 costs 6 bits, and 2*G*C - 1 and x^2 - 2 cost 5 each.
    assert!(field("sort=simplest", "id")[..2].contains(&catalan.into()));

    let finds = api(&library.server, "/volunteers/1");
    // The server linked the two fractions of the lead before any unit was made.
    let found = RELATIONS - 1;
    assert_eq!((&finds["finds"], list(&finds["relations"]).len()), (&found.into(), found));
    assert_eq!(column(&library.server, "volunteers", "", "name"), ["Tester"]);
}

fn constants_are_filtered_and_sorted(server: &Server) {
    let field = |query: &str, field| column(server, "constants", query, field);
    assert_eq!(field("tag=few&closed_form=no", "key"), LEAD);
    assert_eq!(field("closed_form=yes&sort=value&tag=few", "key").len(), 3);
    assert_eq!(field("tag=few&convergence=exponential&degree=4", "key"), [CATALAN_FRACTION]);
    assert_eq!(field("sort=newest&tag=few", "key")[0], LEAD[1]);
    assert_eq!(field("kind=named&limit=200", "key")[..2], ["pi", "e"]);
    let values = field("sort=value&limit=60", "approximation");
    assert!(values.is_sorted_by(|a, b| a.as_f64() <= b.as_f64()));
    assert_eq!(values.len() as u64, api(server, "/totals")["constants"]);
}

fn the_box_takes_everything(library: &Library) {
    let server = &library.server;
    for (text, key) in [
        ("Catalan", "catalan"),
        ("Golden Ang", "golden_angle"),
        ("a2117", "zeta3"),
        ("zeta(3)", "zeta3"),
        ("3.14159265358979323846...", "pi"),
        ("2.71828183", "e"),
        ("9, 1, 5, 9, 6, 5, 5, 9", "catalan"),
        ("231406926327792690057290", "gelfond"),
        ("C[ (-4*n**4) / (18*n**4 - 6*n**2 + 2) ]", CATALAN_FRACTION),
    ] {
        let found = api(server, &asking("/search", text));
        let keys: Vec<_> = list(&found["constants"]).iter().map(|c| c["key"].clone()).collect();
        assert_eq!(keys, [key], "{text}");
    }
    for text in ["3.14159265358979323999", "%", "_ _", "\0"] {
        assert_eq!(list(&api(server, &asking("/search", text))["constants"]).len(), 0, "{text}");
    }
    let id = library.relation_on("catalan");
    assert_eq!(server.get(&asking("/search", &id)).url().path(), format!("/relations/{id}"));
    let equation = body(server, &asking("/search", &format!("2*catalan*{CATALAN_FRACTION} = 1")));
    assert!(equation.contains("It holds") && equation.contains(&format!("/relations/{id}")));
    let only_with_pi = body(server, &format!("{}&with=pi", asking("/identify", CATALAN_FRACTION)));
    assert!(only_with_pi.contains("The library has") && only_with_pi.contains(&id));
}

/// The paper's fractions are older than the lead and than the new expression.
fn identify_prefers_expressions_and_representatives(project: &Project) {
    project.ok(&["constants", "add", "tan(1)"]);
    let store = project.store();
    let known = block_on(async { candidates(&mut store.read().await.unwrap(), 3).await }).unwrap();
    assert_eq!(Vec::from_iter(known.iter().map(|it| &it.key)), ["pi*e", LEAD[0], "tan(1)"]);
}

fn all_lists_work(library: &Library) {
    relations_are_filtered_and_sorted(library);
    constants_are_filtered_and_sorted(&library.server);
    the_box_takes_everything(library);
    for page in library.pages() {
        assert!(body(&library.server, &page).contains("</main>"), "{page}");
    }
    let status = api(&library.server, "/status");
    assert_eq!(list(&status["batches"][2]["sets"]), ["few", "named"]);
    let throughput = &status["throughput"]["tuples"];
    let searched: u64 = list(throughput).iter().filter_map(Value::as_u64).sum();
    let planned: u64 =
        list(&status["batches"]).iter().filter_map(|batch| batch["tuples"].as_u64()).sum();
    assert!(searched > 300, "{searched}");
    assert_eq!(searched, planned);
    assert_eq!(searched, api(&library.server, "/totals")["tuples"]);
    identify_prefers_expressions_and_representatives(&library.project);
}

#[test]
fn lists_and_searches_work_on_sqlite() {
    all_lists_work(&Library::new());
}

#[test]
fn lists_and_searches_work_on_postgresql() {
    let (project, database) = (Project::empty(), Postgres::start());
    project.ok(&["init", "--database", &database.database()]);
    all_lists_work(&Library::searched(project, "Tester"));
}

#[test]
fn a_few_digits_find_a_named_constant_among_many_that_begin_alike() {
    let project = Project::new();
    project
        .import("near", &Vec::from_iter((1..=1100).map(|k| format!("1.2000{k:04}123456789123"))));
    let found = api(&project.serve(), "/search?q=1.20");
    assert!(list(&found["constants"]).iter().any(|constant| constant["key"] == "zeta3"), "{found}");
}

#[test]
fn a_retracted_relation_keeps_its_page_and_says_that_it_is_false() {
    let library = Library::new();
    let (id, store) = (library.relation_on("catalan"), library.project.store());
    block_on(async {
        let mut tx = store.write().await.unwrap();
        tx.retract(id.parse().unwrap(), Bits(700), Bits(4000), Time::now()).await.unwrap();
        tx.commit().await.unwrap();
    });
    let page = body(&library.server, &format!("/relations/{id}"));
    assert!(page.contains("This relation is false") && page.contains("note = {Retracted."));
    assert_eq!(column(&library.server, "relations", "state=retracted", "id"), [id.as_str()]);
    assert!(!body(&library.server, "/feed.atom").contains(&id));
}

#[test]
fn a_large_class_folds_and_the_fold_counts_what_is_left_out() {
    const MEMBERS: usize = 70;
    let project = Project::new();
    let multiples: Vec<_> = (2..MEMBERS + 2).map(|k| format!("{k}*catalan + 1")).collect();
    project.import("many", &multiples);
    project.ok(&["batch", "create", "--from", "many", "--from", "catalan", "--every-member"]);
    let server = project.serve();
    Client::attached(&server).work();
    project.ok(&["batch", "wait"]);

    let overview = api(&server, "/graph");
    let (drawn, folded) = (list(&overview["relations"]).len(), &overview["classes"][0]["folded"]);
    assert!(drawn < MEMBERS && *folded == MEMBERS - drawn, "{drawn} drawn, {folded} folded");
    assert!(body(&server, "/graph.svg").contains(&format!(">+{folded}<")));
    assert_eq!(list(&api(&server, "/graph?around=catalan")["relations"]).len(), MEMBERS);
}
