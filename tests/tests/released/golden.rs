//! What may never change: the keys of constants and the ids of relations.

use std::fs::read_to_string;

use ramanujan_constants::Constant;
use ramanujan_relations::RelationJson;
use ramanujan_tests::workspace;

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
