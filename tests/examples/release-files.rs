//! Makes a set of the files that every later release has to open. See `tests/data/released`.
//!
//!     cargo run --example release-files tests/data/released/VERSION

use std::fs;
use std::path::{Path, PathBuf};

use ramanujan_protocol::{
    AccountRequest, Fingerprint, ProjectInfo, Register, Release, Request, SecretKey, SignedUnit,
    UnitResult, WorkOfKinds, WorkRequest, decode, sign_request,
};
use ramanujan_tests::{Client, Postgres, Project, Server, copy_folder, wait_for};
use rug::Integer;
use serde_json::{Map, Value, json};

const WARNING: &str = "The keys here are public. They were made for tests: never use them.\n";
/// Every setting but `tls`. The leases outlast the tests, which so depend on no date.
const PROJECT_SETTINGS: &str = r#"name = "Test project with public keys"
url = "http://project.invalid"
unit_seconds = 10
first_unit_seconds = 10
first_quota = 32
lease_seconds = 4000000000
retry_seconds = 1
keep_units_days = 14
min_client = "0.1.0"
requests_per_second = 1000
registrations_per_hour = 100
behind_proxy = false
"#;
/// Every setting.
const CLIENT_SETTINGS: &str = r#"cores = 1
cpu_share = 100
hours = "00:00-12:00, 12:00-24:00"
on_battery = true
max_temperature = 0
max_other_cpu = 100
priority = "normal"
queue_hours = 2
checkpoint_seconds = 1
proxy = "none"
timeout = 60
max_backoff = 1
"#;
const TEAM: &str = "Test team";
const FEW: [&str; 7] = [
    "pi",
    "catalan",
    "(2pi + 1)/(pi + 3)",
    "(pi + 1)/(pi - 2)",
    "sqrt(2)",
    "fraction = C[-2n^4/(9n^4 - 3n^2 + 1)]",
    "digits = 0.57721566490153286060651209008240243104215933593992359880576723488486772677766467",
];
/// Each range of it that is sieved has one hit, which is Apery's fraction for zeta(2).
const FAMILY: &str = "GCF[x*n^2 + x*n + y, z*n^4]";
const HIT: &str = "C[n^4/((11n^2 - 11n + 3)*(11n^2 + 11n + 3))]";
/// The commands whose answers are recorded.
const QUESTIONS: [&str; 8] = [
    "status",
    "teams list",
    "keys show",
    "hosts list",
    "batch list",
    "constants list --tag few",
    "constants show digits",
    "constants show fraction",
];
/// Fields that change with the date or the address, or that are only for show.
const PASSING: [&str; 5] = ["active", "join", "latex", "recent_credit", "seconds_left"];

/// The logarithms of `count` primes from `first` on, which are unrelated.
fn logarithms(first: u32, count: usize) -> Vec<String> {
    let primes =
        std::iter::successors(Some(Integer::from(first)), |p| Some(p.clone().next_prime()));
    primes.take(count).map(|prime| format!("log({prime})")).collect()
}

fn search_pairs(project: &Project, tag: &str, constants: &[impl AsRef<str>], digits: &str) {
    project.import(tag, constants);
    project.ok(&["batch", "create", "--from", tag, "--from", tag, "--digits", digits]);
}

fn ask<R: Request>(
    server: &Server,
    key: &SecretKey,
    project: Fingerprint,
    request: &R,
) -> R::Reply {
    let post = server.http().post(format!("{}{}", server.url, R::ROUTE));
    let reply = post.body(sign_request(request, key, project)).send().unwrap();
    decode(&reply.error_for_status().unwrap().bytes().unwrap()).unwrap()
}

fn sieve(project: &Project, most: u32) {
    let range = format!("x=1..{most}");
    project.ok(&[
        "batch",
        "create",
        "--sieve",
        FAMILY,
        "--range",
        &range,
        "--range",
        "1..3",
        "--priority=-1",
    ]);
}

/// Leases a unit of each kind to a second host. Writes them, and the requests that it has yet to send.
fn write_messages(project: &Project, server: &Server, out: &Path) {
    // So many pairs that the proof has many marks.
    let mut constants = logarithms(101, 109);
    constants.push("(2log(101) + 1)/(log(101) + 3)".into());
    search_pairs(project, "many", &constants, "50");
    sieve(project, 30);

    let info: ProjectInfo = server.get(ProjectInfo::ROUTE).json().unwrap();
    let (key, fingerprint) = (SecretKey::from_seed([1; 32]), info.certificate.project());
    let (name, client) = (Some("Second".into()), Release::current());
    ask(server, &key, fingerprint, &Register { name, platform: "test".into(), client });
    let request =
        WorkRequest { client, held: Vec::new(), cores: 1, speed: 1.0, seconds: 60, max_units: 2 };
    let request = WorkOfKinds { request, kinds: ramanujan_work::kinds() };
    fs::write(out.join("work.request"), sign_request(&request, &key, fingerprint)).unwrap();
    let leases = ask(server, &key, fingerprint, &request).units;
    assert_eq!(leases.len(), 2, "each batch is one unit");
    for (name, lease) in ["signed", "sieve"].into_iter().zip(leases) {
        let unit = SignedUnit::parse(&lease.unit).unwrap().verify_any(fingerprint).unwrap();
        let result: UnitResult = ramanujan_work::Job::open(unit).unwrap().finish().unwrap();
        fs::write(out.join(format!("{name}.unit")), lease.unit).unwrap();
        fs::write(out.join(format!("{name}.result")), sign_request(&result, &key, fingerprint))
            .unwrap();
    }
    let join = AccountRequest::JoinTeam(TEAM.into());
    fs::write(out.join("account.request"), sign_request(&join, &key, fingerprint)).unwrap();
}

/// Stops the client in an outage, with one unit finished, one begun and others waiting.
fn interrupt(project: &Project, server: &mut Server, client: &Client) -> Value {
    // Slow tuples and a small share give small units that take seconds.
    let mut constants = logarithms(11, 16);
    constants.insert(1, "(2log(11) + 1)/(log(11) + 3)".into());
    constants.push("(2log(71) + 1)/(log(71) + 3)".into());
    search_pairs(project, "deep", &constants, "2000");
    sieve(project, 40);

    let mut running = client.spawn(&["run", "--cpu-share", "1"]);
    let status_when = |what: &str, wanted: &dyn Fn(&Value) -> bool| {
        wait_for(what, || {
            let bytes = fs::read(client.dir().join("status.json")).ok()?;
            serde_json::from_slice(&bytes).ok().filter(wanted)
        })
    };
    status_when("all units", &|status| {
        let leased = &project.json(&["status"])["units"]["leased"];
        let listed = project.json(&["batch", "list"]);
        listed["batches"].as_array().unwrap().iter().all(|batch| batch["cut"] == batch["tuples"])
            && status["queued_units"].as_u64().map(|units| units + 2) == leased.as_u64()
    });
    server.stop().ok();
    status_when("a result and a checkpoint", &|status| {
        status["unsent_results"] == 1 && status["unit"]["saved"].as_u64() > Some(0)
    });
    running.stop().ok();
    let status = status_when("the stop", &|status| status["state"] == "stopped");
    assert!(status["unsent_results"] == 1 && status["queued_units"].as_u64() >= Some(2));
    assert!(status["unit"]["saved"].as_u64() < status["unit"]["tuples"].as_u64());
    status
}

fn without_passing_fields(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(without_passing_fields),
        Value::Object(fields) => {
            fields.retain(|name, _| !PASSING.contains(&name.as_str()));
            fields.values_mut().for_each(without_passing_fields);
        }
        _ => {}
    }
}

fn write_json(path: PathBuf, value: &Value) {
    fs::write(path, format!("{value:#}\n")).unwrap();
}

fn write_client(client: &Client, out: &Path) {
    copy_folder(client.dir(), out);
    for name in ["client.log", "lock"] {
        fs::remove_file(out.join(name)).unwrap();
    }
    fs::write(out.join("README"), WARNING).unwrap();
    // The port was a chance one, and the tests attach again to their own.
    let attachment = fs::read(out.join("project.json")).unwrap();
    let url = serde_json::from_slice::<Value>(&attachment).unwrap()["url"].clone();
    for file in ["project.json", "status.json"].map(|name| out.join(name)) {
        let text = fs::read_to_string(&file).unwrap();
        fs::write(file, text.replace(url.as_str().unwrap(), "http://project.invalid")).unwrap();
    }
}

fn main() {
    let out = PathBuf::from(std::env::args_os().nth(1).expect("the folder to make"));
    fs::create_dir(&out).expect("a folder that does not exist yet");
    // The programs do not run in this folder.
    let out = out.canonicalize().unwrap();

    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    project.ok(&["keys", "rotate"]);
    fs::write(project.dir().join("project.toml"), PROJECT_SETTINGS).unwrap();
    fs::write(project.dir().join("keys/README"), WARNING).unwrap();
    let mut server = project.serve();
    let client = Client::named(&server, "First");
    fs::write(client.dir().join("settings.toml"), CLIENT_SETTINGS).unwrap();
    search_pairs(&project, "few", &FEW, "50");
    sieve(&project, 20);
    client.run(&["team", "create", TEAM]).ok();
    client.work();
    project.ok(&["batch", "wait"]);
    let certificate = out.join("certificate.json");
    project.ok(&["prove", HIT, "--save", "--certificate", certificate.to_str().unwrap()]);
    project.ok(&["relations", "prove"]);

    write_messages(&project, &server, &out);
    let status = interrupt(&project, &mut server, &client);
    write_client(&client, &out.join("client"));

    let answer = |question: &str| project.json(&question.split(' ').collect::<Vec<_>>());
    let answers: Map<_, _> = QUESTIONS.into_iter().map(|q| (q.into(), answer(q))).collect();
    let mut answers = Value::Object(answers);
    without_passing_fields(&mut answers);
    let held = json!({
        "units": status["queued_units"],
        "begun": status["unit"]["id"],
        "saved": status["unit"]["saved"],
    });
    write_json(out.join("contents.json"), &json!({"project": answers, "client": held}));
    fs::write(out.join("export.json"), project.ok(&["export", "--format", "json"]).stdout).unwrap();
    project.ok(&["backup", &project.path("backup")]);
    fs::copy(project.path("backup"), out.join("project.backup")).unwrap();
    let (moved, url) = (Project::empty(), Postgres::shared().database());
    moved.ok(&["restore", &project.path("backup"), "--database", &url]);
    fs::write(out.join("postgres.sql"), Postgres::shared().dump(&url)).unwrap();
    copy_folder(project.dir(), &out.join("project"));
    // SQLite makes the index of its log afresh, and an empty log too.
    let [index, log] = ["shm", "wal"].map(|end| out.join(format!("project/project.db-{end}")));
    drop(fs::remove_file(index));
    if fs::metadata(&log).is_ok_and(|log| log.len() == 0) {
        fs::remove_file(log).unwrap();
    }
}
