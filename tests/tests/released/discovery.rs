//! The formats that the first release lacks: those of the sieve, of proofs and of teams.

use std::fs;

use ramanujan_constants::Constant;
use ramanujan_protocol::{
    AccountRequest, Disposition, SignedUnit, UnitResult, WorkOfKinds, decode, open_request,
};
use ramanujan_store::ConstantId;
use ramanujan_tests::{
    Client, Project, Server, block_on, copy_folder, ramanujan, wait_until, workspace,
};
use serde_json::Value;

use crate::{Set, sets};

/// Apery's fraction for zeta(2), whose value is 30/pi^2. Its C-transform is a third of that.
const HIT: &str = "GCF[11n^2 + 11n + 3, n^4]";

fn later_sets() -> Vec<Set> {
    let later: Vec<_> = sets().into_iter().filter(|set| set.has("sieve.unit")).collect();
    assert!(!later.is_empty());
    later
}

fn api(server: &Server, path: &str) -> Value {
    server.get(&format!("/api/v1/{path}")).json().unwrap()
}

impl Set {
    /// Panics unless the stored proof is served, and the second host's requests are still granted.
    pub(crate) fn assert_discovery_goes_on(&self, server: &Server) {
        let hit = &api(server, "families/2")["fractions"][0];
        let path = format!("relations/{}/certificate", hit["closed_form"]["id"].as_str().unwrap());
        assert_eq!(api(server, &path)["steps"], self.json("certificate.json")["steps"]);

        let team = self.send::<AccountRequest>(server, "account.request").team;
        assert_eq!(team.as_deref(), Some("Test team"));
        // The request lists no unit as held, so the host's own are sent again.
        let leases = self.send::<WorkOfKinds>(server, "work.request").units;
        let id =
            |bytes: &[u8]| SignedUnit::parse(bytes).unwrap().verify_any(self.key()).unwrap().id();
        let ids: Vec<_> = leases.iter().map(|lease| id(&lease.unit)).collect();
        assert_eq!(ids, ["signed.unit", "sieve.unit"].map(|name| id(&self.bytes(name))));
        let reply = self.send::<UnitResult>(server, "sieve.result");
        assert_eq!(reply.disposition, Disposition::Stored);
    }
}

/// One family had been sieved, one was with the second host, and one was in the client's store.
pub(crate) fn assert_every_family_has_its_hit(server: &Server) {
    let listed = api(server, "families");
    let hit = |family: &Value| {
        api(server, &format!("families/{}", family["id"]))["fractions"][0]["constant"].clone()
    };
    let hits: Vec<_> = listed["families"].as_array().unwrap().iter().map(hit).collect();
    assert_eq!(hits, [HIT; 3]);
}

#[test]
fn a_certificate_is_still_accepted() {
    for set in later_sets() {
        let checked = ramanujan(&["verify", &set.path("certificate.json"), "--json"]).ok().json();
        assert!(checked["equation"].as_str().unwrap().ends_with("= 10/pi^2"), "{checked}");
    }
}

#[test]
fn a_sieve_unit_gives_its_signed_result_whose_proof_still_passes() {
    for set in later_sets() {
        let (signed, client) = (set.bytes("sieve.unit"), Client::empty());
        let unit = SignedUnit::parse(&signed).unwrap().verify_any(set.key()).unwrap();
        let report = open_request::<UnitResult>(&set.bytes("sieve.result"), set.key()).unwrap();
        assert_eq!(ramanujan_work::judge(&unit, &report.request).unwrap().sighted.len(), 1);

        let file = client.dir().join("result");
        client.run(&["solve", &set.path("sieve.unit"), file.to_str().unwrap()]).ok();
        let result: UnitResult = decode(&fs::read(file).unwrap()).unwrap();
        assert_eq!((result.digest, result.claims), (report.request.digest, report.request.claims));
    }
}

#[test]
fn what_a_release_got_wrong_is_put_right_after_an_upgrade() {
    let project = Project::empty();
    copy_folder(&workspace().join("tests/data/released/0.2.0/project"), project.dir());
    // That release has measured and identified a fraction, and has stored a GCF with no family.
    let [steep, arctangent] = [
        "C[-n^6/(((n - 1)^3 + n^3 + 18006000*(2n - 1))*(n^3 + (n + 1)^3 + 18006000*(2n + 1)))]",
        "GCF[6n + 3, 4n^2]",
    ]
    .map(|text| Constant::parse(text).unwrap().key().to_owned());
    let sql = format!(
        "INSERT INTO constants (id, digest, key, kind, searchable, created_at)
             VALUES (1001, x'01', '{steep}', 'fraction', 1, 0), (1002, x'02', '{arctangent}', 'gcf', 1, 0);
         INSERT INTO deltas VALUES (1001, 0.308);
         INSERT INTO properties VALUES ('deltas.after', CAST('1002' AS BLOB)),
             ('identification.queued_to', CAST('1002' AS BLOB));"
    );
    project.execute_sql(&sql);

    let _server = project.serve_with(&[]);
    wait_until("the closed form", || {
        project.json(&["check", "--digits=50", "PCF[12n + 6, 16n^2] = 4/atan(2/3)"])["library"]
            == "stored"
    });
    let store = project.store();
    let deltas =
        block_on(async { store.read().await?.deltas_of(&[8, 1001].map(ConstantId)).await });
    // The estimate for Apery's fraction for zeta(2), 0.1003, has made way for its limit.
    let [(ConstantId(8), delta, false)] = deltas.unwrap()[..] else { panic!() };
    assert!((1.0 + 1.0 / delta - 11.85078).abs() < 1e-5, "{delta}");
}

#[test]
fn a_fraction_that_was_identified_in_vain_gains_a_proved_closed_form_after_an_upgrade() {
    let project = Project::new();
    project.import("open", &["GCF[72n^2 + 12n + 275, -1296n^4 + 2160n^3 - 1107n^2 + 162n]"]);
    // Every constant has been identified, and then the library is upgraded.
    let sql = concat!(
        "INSERT INTO properties VALUES ('identification.queued_to', x'ffff000000000000');",
        include_str!("../../../shared/project/store/migrations/0015_hypergeometric.sql"),
    );
    project.execute_sql(sql);

    let _server = project.serve_with(&[]);
    wait_until("the proved closed form", || {
        let is_it = |relation: &Value| relation["equation"].as_str().unwrap().contains("hyp3f2");
        project.relations().iter().any(|found| is_it(found) && found["proof"] == "hypergeometric")
    });
}

#[test]
fn an_endless_batch_of_an_earlier_campaign_gets_a_box_and_is_retired() {
    let project = Project::empty();
    copy_folder(&workspace().join("tests/data/released/0.2.0/project"), project.dir());
    project.execute_sql("UPDATE batches SET name = 'zeta(2)' WHERE id = 2");

    let _server = project.serve();
    let search = |batch| project.json(&["batch", "show", batch])["search"].clone();
    wait_until("its retirement", || search("2")["state"] == "retired");
    assert!(search("2")["host_seconds"].as_f64() > Some(0.0) && search("4").is_null());
}
