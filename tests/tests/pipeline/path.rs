//! From a new batch to a committed edge.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use axum::body::Bytes;
use axum::http::{Method, Uri};
use ramanujan_protocol::{Request, UnitResult, WorkReply, WorkRequest, decode, encode};
use ramanujan_store::graph::ClaimState;
use ramanujan_tests::{Client, Project, block_on, run, wait_until};

use crate::host::Host;
use crate::planted::{self, claim, edges, equation, graph_status, planted_batch, read, run_stages};

#[test]
fn a_batch_ends_as_an_edge_with_its_finder_and_its_reference() {
    let project = Project::new();
    let server = project.serve();
    let fraction = "C[-2n^4/(9n^4 - 3n^2 + 1)]";
    project.ok(&["batch", "create", "--from", fraction, "--from", "named"]);
    Client::named(&server, "First finder").work();
    project.ok(&["batch", "wait"]);

    let [relation] = &project.relations()[..] else { panic!("{:?}", project.relations()) };
    assert_eq!(relation["equation"], format!("{fraction} = 1/(2*catalan)"));
    assert!(relation["precision_bits"].as_u64().unwrap() >= 4 * 167);
    let shown = project.json(&["relations", "show", relation["id"].as_str().unwrap()]);
    assert_eq!(shown["finder"], "First finder");
    assert_eq!(shown["history"][0]["event"], "confirmed");
    assert_eq!(shown["status"], "conjectured");
    assert!(shown["reference"].as_str().unwrap().ends_with("row 49"), "{shown}");
}

#[test]
fn the_stages_work_as_programs_of_their_own() {
    let project = planted::project(100);
    let expected = planted_batch(&project, 0, 12);
    let server = project.serve_with(&["--no-validator", "--no-assimilator", "--no-upkeep"]);
    let host = Host::register(&server, "Host");
    for unit in host.fetch(16) {
        host.ask(&ramanujan_work::solve(&unit).unwrap()).unwrap();
    }
    assert!(edges(&project).is_empty());
    for _ in 0..2 {
        run_stages(&project);
        assert_eq!(edges(&project), expected);
    }
    let mut missing = Project::empty().program("ramanujan-validator");
    missing.current_dir(project.dir());
    run(&mut missing).fails_with("there is no project");
}

#[test]
fn a_near_miss_is_refuted_and_its_host_is_not_blamed() {
    let project = planted::project(100);
    project.import("close", &["sin(2)", "sin(2) + 1/10^70"]);
    project.ok(&["batch", "create", "--from", "close", "--from", "close"]);
    let server = project.serve();
    Client::attached(&server).work();
    project.ok(&["batch", "wait"]);

    assert!(edges(&project).is_empty());
    let refuted = project.json(&["relations", "claims", "--state", "refuted"]);
    // log2(10^70 sin 2) = 232.4.
    assert_eq!(refuted["claims"][0]["note"], "it holds to 232 bits only");
    let host = read(&project, async |reader| reader.hosts().await).remove(0);
    assert_eq!((host.accepted, host.rejected), (1, 0));
}

#[test]
fn an_invented_claim_is_refuted() {
    let project = planted::project(100);
    let claims = claim(&project, &[equation("C[1/n] = e + 1"), equation("7*pi = 22")]);
    assert!(claims.iter().all(|claim| claim.verdict.state == ClaimState::Refuted));
    assert!(edges(&project).is_empty());
}

#[test]
fn a_unit_that_was_altered_on_the_way_is_refused() {
    let project = planted::project(100);
    planted_batch(&project, 0, 4);
    let server = project.serve();
    let reports = Arc::new(AtomicU32::new(0));
    let (url, seen) = (server.url.clone(), reports.clone());
    let alter = move |method: Method, uri: Uri, body: Bytes| async move {
        let http = reqwest::Client::builder().no_proxy().build().unwrap();
        let reply = http.request(method, format!("{url}{uri}")).body(body).send().await.unwrap();
        let (status, mut body) = (reply.status(), reply.bytes().await.unwrap().to_vec());
        seen.fetch_add((uri.path() == UnitResult::ROUTE).into(), Ordering::Relaxed);
        if uri.path() == WorkRequest::ROUTE {
            let mut work: WorkReply = decode(&body).unwrap();
            work.units.iter_mut().for_each(|sent| *sent.unit.last_mut().unwrap() ^= 1);
            body = encode(&work);
        }
        (status, body)
    };
    let proxy = block_on(async {
        let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
        let address = listener.local_addr().unwrap();
        let router = axum::Router::new().fallback(alter);
        tokio::spawn(axum::serve(listener, router).into_future());
        format!("http://{address}")
    });

    let client = Client::empty();
    client.run(&["attach", &proxy]).ok();
    let mut running = client.spawn(&["run", "--cores", "1"]);
    wait_until("the refusal", || running.stderr().contains("signature"));
    running.stop();
    assert_eq!(reports.load(Ordering::Relaxed), 0);
}

#[test]
fn the_first_to_report_a_relation_is_its_finder() {
    let project = planted::project(100);
    let id = planted_batch(&project, 0, 1).pop_first().unwrap();
    project.ok(&["batch", "create", "--from", "left0", "--from", "right0", "--digits", "60"]);
    let server = project.serve_with(&["--no-validator", "--no-assimilator", "--no-upkeep"]);
    let hosts = ["Slow", "Quick"].map(|name| Host::register(&server, name));
    let units = hosts.each_ref().map(|host| host.fetch(1).remove(0));
    for at in [1, 0] {
        hosts[at].ask(&ramanujan_work::solve(&units[at]).unwrap()).unwrap();
    }
    run_stages(&project);
    assert_eq!(project.json(&["relations", "show", &id])["finder"], "Quick");
    assert_eq!(hosts.map(|host| host.judged().find_count), [0, 1]);
}

#[test]
fn a_damaged_unit_or_claim_is_set_aside_and_stops_nothing() {
    let project = planted::project(1);
    let expected = planted_batch(&project, 0, 2);
    let server = project.serve_with(&["--no-validator", "--no-assimilator", "--no-upkeep"]);
    let host = Host::register(&server, "Host");
    let solve = |unit| ramanujan_work::solve(&unit).unwrap();
    let results: Vec<_> = host.fetch(16).into_iter().map(solve).collect();
    for result in &results {
        host.ask(result).unwrap();
    }
    let unit = results.iter().find(|result| result.claims.is_empty()).unwrap().unit;
    let damage = format!(
        "UPDATE unit_files SET body = x'00' WHERE unit_id = {unit};
         INSERT INTO claims (hash, constants, terms, origin, claimed_at, searched_bits, state)
         VALUES ('a', '1', 'nonsense', 'host', 0, 0, 'pending'),
                ('b', '1,99', '1,1,0;-5,0,1', 'host', 0, 0, 'confirmed')"
    );
    project.execute_sql(&damage);

    run_stages(&project);
    assert_eq!(edges(&project), expected);
    assert_eq!(host.judged().invalid_results, 0);
    assert_eq!(read(&project, async |reader| reader.unit_counts().await).set_aside, 1);
    assert_eq!(graph_status(&project).claims_set_aside, 2);
    let status = project.ok(&["status"]).stdout;
    assert!(status.contains("set aside") && status.contains("unreadable"), "{status}");
}
