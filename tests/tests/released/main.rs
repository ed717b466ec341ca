//! The files of every release, opened by the programs of this one. See `tests/data/released`.

mod client;
mod discovery;
mod golden;

use std::fs;
use std::path::{Path, PathBuf};

use ramanujan_protocol::{
    Disposition, Fingerprint, Request, SecretKey, SignedUnit, UnitResult, decode, open_request,
};
use ramanujan_tests::{Client, Postgres, Project, Server, copy_folder, wait_for, workspace};
use serde_json::Value;

/// One of each project's relations. It is from the paper.
const CATALAN: &str = "C[-2n^4/(9n^4 - 3n^2 + 1)] = 1/(2*catalan)";
/// The logarithms that have a partner in the work that is out: one in the signed result, one in
/// the client's unsent result, and one in a unit that it has not begun.
const PLANTED: [&str; 3] = ["log(101)", "log(11)", "log(71)"];

/// The files of one release.
struct Set(PathBuf);

fn sets() -> Vec<Set> {
    let entries = fs::read_dir(workspace().join("tests/data/released")).unwrap();
    let folders = entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_dir());
    let sets: Vec<_> = folders.map(Set).collect();
    assert!(!sets.is_empty());
    sets
}

fn read_json(path: &Path) -> Option<Value> {
    serde_json::from_slice(&fs::read(path).ok()?).ok()
}

impl Set {
    fn path(&self, name: &str) -> String {
        self.0.join(name).to_str().unwrap().into()
    }

    fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.join(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        read_json(&self.0.join(name)).unwrap()
    }

    fn has(&self, name: &str) -> bool {
        self.0.join(name).exists()
    }

    /// How many relations its project has.
    fn found(&self) -> usize {
        self.json("export.json")["relations"].as_array().unwrap().len()
    }

    /// Sends a signed request as it was written, and returns the reply.
    fn send<R: Request>(&self, server: &Server, name: &str) -> R::Reply {
        let post = server.http().post(format!("{}{}", server.url, R::ROUTE));
        decode(&post.body(self.bytes(name)).send().unwrap().bytes().unwrap()).unwrap()
    }

    fn key(&self) -> Fingerprint {
        self.json("contents.json")["project"]["keys show"]["key"].as_str().unwrap().parse().unwrap()
    }

    fn assert_exported_by(&self, project: &Project) {
        let exported = project.ok(&["export", "--format", "json"]).json();
        let mut released = self.json("export.json");
        // A later release may write the same equation more neatly.
        for relation in released["relations"].as_array_mut().unwrap() {
            relation.as_object_mut().unwrap().remove("equation");
        }
        assert_keeps(&exported, &released, &self.path("export.json"));
    }

    /// Panics unless the project answers as it did, and the work that was out can be finished.
    fn assert_whole(&self, project: &Project) {
        for (question, answer) in self.json("contents.json")["project"].as_object().unwrap() {
            let words: Vec<_> = question.split(' ').collect();
            assert_keeps(&project.json(&words), answer, &self.path(question));
        }
        self.assert_exported_by(project);

        let mut server = project.serve();
        if self.has("sieve.unit") {
            self.assert_discovery_goes_on(&server);
        }
        let reply = self.send::<UnitResult>(&server, "signed.result");
        assert_eq!(reply.disposition, Disposition::Stored);
        self.finish_client(&mut server);
        project.ok(&["batch", "wait"]);
        if self.has("sieve.unit") {
            discovery::assert_every_family_has_its_hit(&server);
        }

        project.ok(&["relations", "prove"]);
        let relations = project.relations();
        assert_eq!(relations.len(), self.found() + PLANTED.len());
        let catalan = relations.iter().find(|relation| relation["equation"] == CATALAN).unwrap();
        assert_eq!(catalan["proof"], "theorem");
        for logarithm in PLANTED {
            let has = |relation: &&Value| relation["constants"][0] == logarithm;
            let relation = relations.iter().find(has).unwrap_or_else(|| panic!("{relations:#?}"));
            assert_is_planted(&relation["terms"]);
        }
        let hosts = project.json(&["hosts", "list"])["hosts"].clone();
        let [first, second] = &hosts.as_array().unwrap()[..] else { panic!("{hosts}") };
        assert!(first["rejected"] == 0 && second["rejected"] == 0, "{hosts}");
    }

    /// Has the client finish its units while the server is down, so they must be its own copies.
    fn finish_client(&self, server: &mut Server) {
        let (client, held) = (Client::empty(), self.json("contents.json")["client"].clone());
        copy_folder(&self.0.join("client"), client.dir());
        client.run(&["attach", &server.url]).ok();
        server.kill();
        let mut running = client.spawn(&["run", "--until-idle"]);
        let status = wait_for("the end of the queue", || {
            let status = read_json(&client.dir().join("status.json"));
            status.filter(|status| status["state"] == "idle" && status["queued_units"] == 0)
        });
        let units = held["units"].as_u64().unwrap();
        assert_eq!(status["unsent_results"], units + 1);
        server.restart();

        let log = running.wait().ok().stderr;
        let resumed = format!("unit {} resumes at tuple {} of", held["begun"], held["saved"]);
        assert!(log.contains(&resumed) && !log.contains("damaged"), "{log}");
        assert_eq!(log.matches("is searched").count() as u64, units, "{log}");
        assert_eq!(log.matches("is reported").count() as u64, units + 1, "{log}");
        assert_eq!(client.json(&["status"])["name"], "First");
    }
}

/// Panics unless `now` has all that `then` had. Objects may have gained fields.
#[track_caller]
fn assert_keeps(now: &Value, then: &Value, place: &str) {
    match (now, then) {
        (Value::Object(now), Value::Object(then)) => {
            for (name, then) in then {
                let now = now.get(name).unwrap_or_else(|| panic!("{place} has lost {name}"));
                assert_keeps(now, then, &format!("{place}.{name}"));
            }
        }
        (Value::Array(now), Value::Array(then)) if now.len() == then.len() => {
            for (index, (now, then)) in now.iter().zip(then).enumerate() {
                assert_keeps(now, then, &format!("{place}[{index}]"));
            }
        }
        // serde_json may read a double wrong in its last place.
        (Value::Number(now), Value::Number(then)) if then.is_f64() => {
            let (now, then) = (now.as_f64().unwrap(), then.as_f64().unwrap());
            assert!((now - then).abs() <= 1e-14 * then.abs(), "{place}: {now}, not {then}");
        }
        _ => assert_eq!(now, then, "{place}"),
    }
}

/// Panics unless the terms say that `y = (2x + 1)/(x + 3)`.
#[track_caller]
fn assert_is_planted(terms: &Value) {
    let coefficients: Vec<_> = (0..4).map(|index| &terms[index]["coefficient"]).collect();
    assert_eq!(coefficients, ["1", "-2", "3", "-1"], "{terms}");
}

#[test]
fn a_projects_folder_opens_and_its_client_goes_on_where_it_stopped() {
    for set in sets() {
        let project = Project::empty();
        copy_folder(&set.0.join("project"), project.dir());
        set.assert_whole(&project);
    }
}

#[test]
fn a_backup_restores_the_same_project() {
    for set in sets() {
        let project = Project::empty();
        project.ok(&["restore", &set.path("project.backup")]);
        set.assert_whole(&project);
    }
}

#[test]
fn a_backup_restores_the_same_project_on_postgres() {
    for set in sets() {
        let project = Project::empty();
        project.ok(&[
            "restore",
            &set.path("project.backup"),
            "--database",
            &Postgres::shared().database(),
        ]);
        set.assert_whole(&project);
    }
}

#[test]
fn a_postgres_database_is_migrated_in_place() {
    for set in sets() {
        let (project, url) = (Project::empty(), Postgres::shared().database());
        copy_folder(&set.0.join("project"), project.dir());
        fs::remove_file(project.dir().join("project.db")).unwrap();
        project.write("project/database.url", &url);
        Postgres::shared().load(&url, &set.0.join("postgres.sql"));
        set.assert_whole(&project);
    }
}

#[test]
fn an_export_is_imported_with_the_same_ids() {
    let ids = |relations: &[Value]| {
        let mut ids: Vec<_> = relations.iter().map(|relation| relation["id"].to_string()).collect();
        ids.sort();
        ids
    };
    for set in sets() {
        let project = Project::empty();
        project.ok(&["init", "--empty"]);
        assert_eq!(project.json(&["import", &set.path("export.json")])["confirmed"], set.found());
        let exported = set.json("export.json");
        assert_eq!(ids(&project.relations()), ids(exported["relations"].as_array().unwrap()));
        assert_eq!(project.json(&["check", CATALAN])["library"], "stored");
    }
}

#[test]
fn a_signed_unit_gives_the_claims_of_its_signed_result_whose_proof_still_passes() {
    for set in sets() {
        let (signed, client) = (set.bytes("signed.unit"), Client::empty());
        let unit = SignedUnit::parse(&signed).unwrap().verify(set.key()).unwrap();
        let report = open_request::<UnitResult>(&set.bytes("signed.result"), set.key()).unwrap();
        assert_eq!(report.host, SecretKey::from_seed([1; 32]).public());
        ramanujan_work::check(&unit, &report.request).unwrap();

        let (file, key) = (client.dir().join("result"), set.key().to_string());
        client
            .run(&["solve", &set.path("signed.unit"), file.to_str().unwrap(), "--key", &key])
            .ok();
        let result: UnitResult = decode(&fs::read(file).unwrap()).unwrap();
        assert_eq!((result.digest, result.claims.len()), (report.request.digest, 1));
        assert_eq!(result.claims, report.request.claims);
    }
}
