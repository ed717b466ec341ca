//! What may never change: the keys of constants and the ids of relations.

use std::fs::read_to_string;

use ramanujan_constants::Constant;
use ramanujan_relations::RelationJson;
use ramanujan_tests::{Project, workspace};

#[test]
fn each_notation_keeps_its_key_and_its_latex() {
    let table = read_to_string(workspace().join("tests/data/keys.tsv")).unwrap();
    let rows = Vec::from_iter(table.lines().skip(1).map(|row| Vec::from_iter(row.split('\t'))));
    assert!(rows.len() > 150);
    for row in rows {
        for text in &row[..2] {
            let constant = Constant::parse(text).unwrap();
            assert_eq!([constant.key(), &constant.latex()], row[1..], "{text}");
        }
    }
}

#[test]
fn each_published_relation_keeps_its_id_and_its_keys() {
    let text = read_to_string(workspace().join("docs/findings.json")).unwrap();
    let file: serde_json::Value = serde_json::from_str(&text).unwrap();
    let relations: Vec<RelationJson> = serde_json::from_value(file["relations"].clone()).unwrap();
    assert!(relations.len() > 3000);
    for relation in relations {
        assert_eq!(relation.statement().unwrap().id(), relation.id);
        for key in &relation.constants {
            assert_eq!(Constant::parse(key).unwrap().key(), key);
        }
    }
}

#[test]
fn a_number_that_is_identified_again_gets_the_relation_that_a_library_has() {
    let project = Project::new();
    for (number, id) in [
        (
            "4.39716924021415158919280630752835721358019984418824821367819",
            "bbc6eb8487deef9df94a5fa6",
        ),
        (
            "29.6304474151344744095523552129541421215622208892193312631385",
            "d8e17e7199c3487aa421579a",
        ),
        (
            "0.657595361102025291552866250496127316418466361186834769540902",
            "43ff153bd55bbb197f47e0f3",
        ),
        ("GCF[n^11*(n+1)^3+(n+1)^11*(n+2)^3, -n^22*(n+1)^6]", "e299997bb6b2315dc0d2e7ec"),
    ] {
        assert_eq!(project.json(&["identify", number])["relations"][0]["id"], id, "{number}");
    }
}

#[test]
fn a_certificate_spells_its_constants_as_their_keys() {
    let project = Project::new();
    let file = project.write("certificate.json", "");
    project.ok(&["prove", "GCF[3n^3 + 6n^2 + 6n + 2, -2n^6]", "--certificate", &file]);
    let certificate: serde_json::Value =
        serde_json::from_str(&read_to_string(file).unwrap()).unwrap();
    assert_eq!(
        certificate["equation"],
        "GCF[3n^3 + 6n^2 + 6n + 2, -2n^6] = 24/(21*zeta3 + 4*log(2)^3 - 2*pi^2*log(2))"
    );
}
