//! The formats that the first release lacks: those of the sieve, of proofs and of teams.

use std::fs;

use ramanujan_protocol::{
    AccountRequest, Disposition, SignedUnit, UnitResult, WorkOfKinds, decode, open_request,
};
use ramanujan_tests::{Client, Server, ramanujan};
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
