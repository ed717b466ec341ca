//! `ramanujan findings`.

use std::fs;

use ramanujan_store::graph::{Finding, RelationNumber, RelationState};
use ramanujan_tests::{Client, Postgres, Project, block_on, copy_folder, wait_until, workspace};
use serde_json::{Value, json};

use crate::{file_of, known_relations};

/// Has the files written, and returns the page, the relations and the open hits.
fn files(project: &Project) -> (String, Vec<Value>, String) {
    project.ok(&["findings", &project.path("out")]);
    let read = |name| fs::read_to_string(project.path(&format!("out/{name}"))).unwrap();
    let file: Value = serde_json::from_str(&read("findings.json")).unwrap();
    assert_eq!(file["version"], 1);
    (read("findings.md"), file["relations"].as_array().unwrap().clone(), read("open-hits.tsv"))
}

fn imported(project: &Project) -> Value {
    let other = Project::empty();
    other.ok(&["init", "--empty"]);
    other.json(&["import", &project.path("out/findings.json")])["read"].take()
}

#[test]
fn an_empty_library_has_a_page_and_a_wrong_folder_is_refused() {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    let (page, relations, open) = files(&project);
    assert!(page.contains("| Proved relations | 0 |") && page.contains("No family"), "{page}");
    assert_eq!((relations.len(), &open[..]), (0, "fraction\tconvergence\tdelta\n"));
    assert_eq!(imported(&project), 0);
    assert!(page.starts_with(project.ok(&["findings"]).stdout.trim_end()));
    let file = project.write("file", "");
    project.run(&["findings", &format!("{file}/out")]).fails_with("cannot write in the folder");
}

#[test]
fn a_released_library_gives_the_fields_of_the_published_file() {
    let project = Project::empty();
    copy_folder(&workspace().join("tests/data/released/0.2.0/project"), project.dir());
    let (_, relations, _) = files(&project);
    let published = fs::read(workspace().join("docs/findings.json")).unwrap();
    let published: Value = serde_json::from_slice(&published).unwrap();
    let fields = |one: &Value| Vec::from_iter(one.as_object().unwrap().keys().cloned());
    assert_eq!(fields(&relations[0]), fields(&published["relations"][0]));
    assert_eq!(imported(&project), relations.len());
    let report = project.json(&["findings"]);
    assert!(report["searched"]["core_hours"].as_f64() > Some(0.0), "{report}");
    assert!(report["relations"]["proved"] != 0 && report["relations"]["refused"] == 0, "{report}");
}

#[test]
fn a_relation_is_not_called_proved_on_the_certificate_of_another() {
    let project = Project::new();
    project.ok(&["import", &project.write("one.json", file_of(&known_relations()[..1]))]);
    let certificate = project.json(&["prove", "C[n^2] = 1/ln2"])["certificate"].to_string();
    let store = project.store();
    block_on(async {
        let mut tx = store.write().await.unwrap();
        let stored = tx.relations(RelationState::Stored, RelationNumber(0), 1).await.unwrap();
        let forged = Finding::Proved { method: "theorem".into(), certificate };
        tx.record_finding(stored[0].number, 1, &forged).await.unwrap();
        tx.commit().await.unwrap();
    });
    let counts = project.json(&["findings"])["relations"].take();
    assert_eq!((&counts["proved"], &counts["refused"]), (&json!(0), &json!(1)));
    let (page, relations, _) = files(&project);
    assert!(page.contains("certificate was refused") && relations[0]["proof"].is_null(), "{page}");
}

#[test]
fn a_sieve_and_a_survey_are_reported_and_a_name_stays_text() {
    sieve_survey_and_report(&[]);
}

#[test]
fn the_same_holds_on_postgres() {
    sieve_survey_and_report(&["--database", &Postgres::shared().database()]);
}

fn sieve_survey_and_report(options: &[&str]) {
    let project = Project::empty();
    project.ok(&[&["init", "--empty"], options].concat());
    project.import("named", &["2*zeta2 + 5*dirichlet_l(2, -3)"]);
    let create = |options: &[&str]| project.ok(&[&["batch", "create"], options].concat());
    // By mpmath, y = 2 gives 16/3 over that constant. The second family's hit has a modular L-value.
    let family = "GCF[10n^2 + 7n + y, -16n^4]";
    create(&["--sieve", family, "--range=y=1..3", "--name", "<b>|[a](b) # `c`"]);
    create(&["--sieve", "GCF[68n^2 + 34n + y, -4n^4 + 4n^3 - n^2]", "--range=y=4..5"]);
    create(&["--survey=pFq(2,1,-1)", "--start=1,1,2", "--directions=1..4"]);
    let server = project.serve();
    let client = Client::attached(&server);
    wait_until("the batches to end", || {
        client.work();
        project.run(&["batch", "wait", "--timeout", "1"]).code == 0
    });
    drop(server);
    project.ok(&["relations", "prove"]);

    let (page, relations, open) = files(&project);
    assert!(page.contains("| Fractions sieved, summed over the batches | 5 |"), "{page}");
    assert!(page.contains(r"| \<b\>\|\[a\](b) \# \`c\` | sieve | 1 |  | 3 |"), "{page}");
    assert!(page.contains("| survey | 1 |  | 64 |") && page.contains("| `ln2` | 0."), "{page}");
    assert!(page.contains("`GCF[10n^2 + 7n + 2, -16n^4] = 16/("), "{page}");
    assert_eq!(relations[0]["search"], "sieved");
    let hit = "GCF[68n^2 + 34n + 5, -4n^4 + 4n^3 - n^2]\texponential\t0.";
    assert!(open.lines().count() == 2 && open.contains(hit), "{open}");
}
