//! The demo recovers the paper from an empty hypergraph.

use std::collections::BTreeSet;

use ramanujan_store::graph::{RelationNumber, RelationState, Standing};
use ramanujan_tests::{Project, Server, free_port, python, run, wait_until, workspace};

use crate::planted::{edges, equation, graph_status, read};

const PAPER: &str = include_str!("../../data/paper-relations.tsv");

#[test]
fn the_demo_survives_a_kill_and_ends_with_every_row_of_the_paper_and_no_false_edge() {
    let project = Project::empty();
    let address = format!("127.0.0.1:{}", free_port());
    let mut first = Server::start(project.command(&["demo", "--listen", &address]), &address);
    wait_until("a relation to be shown", || first.stdout().contains("catalan"));
    first.kill();
    let shown = project.ok(&["demo", "--exit", "--listen", "127.0.0.1:0"]).stderr;
    assert!(shown.contains("= 6/(5*zeta3)\nProved (trajectory).\n  1. "), "{shown}");

    let rows: Vec<_> = PAPER.lines().skip(1).filter_map(|row| row.rsplit('\t').next()).collect();
    assert_eq!(rows.len(), 126);
    let missing = read(&project, async |reader| {
        let mut missing = Vec::new();
        for row in &rows {
            if ramanujan_library::look_up(reader, &equation(row)).await? == Standing::New {
                missing.push(row);
            }
        }
        Ok(missing)
    });
    assert!(missing.is_empty(), "{missing:#?}");
    let all = read(&project, async |r| r.relations_since(RelationNumber(0), u32::MAX).await);
    let references = all.iter().filter_map(|relation| relation.reference.as_ref());
    let marked = references.flat_map(|text| text.split([' ', ','])).flat_map(str::parse);
    assert_eq!(marked.collect::<BTreeSet<u32>>(), (1..=126).collect());
    assert_eq!(graph_status(&project).claims_set_aside, 0);
    let apery = project.json(&["constants", "show", "GCF[34n^3 + 51n^2 + 27n + 5, -n^6]"]);
    assert!(apery["tags"].as_array().unwrap().contains(&"sieved".into()));
    let formula = format!("{} = 6/(5*zeta3)", apery["key"].as_str().unwrap());
    assert!(project.relations().iter().any(|relation| relation["equation"] == formula));

    let found = edges(&project);
    let mut again = Server::start(project.command(&["demo", "--listen", &address]), &address);
    wait_until("the summary", || again.stderr().contains("Searched 0 tuples"));
    assert!(again.get("/").text().unwrap().contains("/relations/"));
    again.stop().ok();
    // A server that stays up identifies the sieve's hits in its idle time, and so may add edges that imply others.
    for id in found.difference(&edges(&project)) {
        let relation = read(&project, async |reader| reader.relation(id.parse().unwrap()).await);
        assert_eq!(relation.unwrap().state, RelationState::Implied, "{id}");
    }

    // A script that shares no code with the project.
    let export = project.write("export.json", project.ok(&["export", "--format", "json"]).stdout);
    run(python().arg(workspace().join("docs/check-findings.py")).arg(export)).ok();
}
