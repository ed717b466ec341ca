//! The arrows between crates, against the table of rooms in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};

use crate::{name_and_folder, packages};

const NETWORK: &str = "axum hyper reqwest tokio";
const DATABASE: &str = "ramanujan-store rusqlite sqlx-core sled";
/// What a unit is made of.
const INSIDES: &str = "ramanujan-pslq ramanujan-relations rug";
const KERNELS: &str = "ramanujan-sieve ramanujan-survey";

/// What searches and proves.
const DISCOVERY: &str = "ramanujan-explorer ramanujan-identify ramanujan-prover ramanujan-research";
const ALGEBRA: &str =
    "ramanujan-algebra ramanujan-recurrences ramanujan-formulas ramanujan-constants";

/// Each crate, whether even an indirect arrow is forbidden, and where no arrow may lead.
const ROOMS: [(&str, bool, &[&str]); 20] = [
    ("algebra", true, &["ramanujan-numbers ramanujan-formulas ramanujan-constants serde"]),
    ("recurrences", true, &["ramanujan-formulas ramanujan-constants ramanujan-pslq"]),
    ("formulas", true, &["ramanujan-constants ramanujan-pslq"]),
    ("checker", true, &["ramanujan-prover ramanujan-pslq"]),
    ("checker", false, &["ramanujan-numbers"]),
    ("sieve", true, &["rug gmp-mpfr-sys ramanujan-protocol"]),
    ("survey", true, &["rug gmp-mpfr-sys ramanujan-protocol"]),
    ("atlas", true, &[NETWORK, DATABASE]),
    ("client", true, &["ramanujan-store ramanujan-web", DISCOVERY]),
    ("client", false, &[INSIDES, ALGEBRA, KERNELS]),
    ("boinc-app", true, &[NETWORK, DATABASE]),
    ("boinc-app", false, &[INSIDES, ALGEBRA, KERNELS]),
    ("scheduler", false, &[INSIDES, DISCOVERY, KERNELS]),
    ("credit", false, &[INSIDES, ALGEBRA, "ramanujan-work ramanujan-protocol"]),
    ("validator", false, &[DISCOVERY, "ramanujan-scheduler"]),
    ("assimilator", false, &[DISCOVERY, "ramanujan-scheduler ramanujan-checker"]),
    ("explorer", false, &["axum hyper reqwest rusqlite sqlx-core ramanujan-web"]),
    ("store", true, &["ramanujan-hypergraph ramanujan-library ramanujan-credit ramanujan-work"]),
    ("store", false, &["ramanujan-algebra ramanujan-formulas"]),
    ("web", false, &["rusqlite sqlx-core ramanujan-algebra"]),
];
/// The groups of `shared/`. Each may know those before it, and nothing outside `shared/`.
const GROUPS: [&str; 3] = ["shared/math", "shared/work", "shared/project"];

/// The dependencies of each crate of the workspace, without those of tests and of optional features.
fn arrows() -> BTreeMap<String, Vec<String>> {
    let name = |item: &serde_json::Value| item["name"].as_str().unwrap().to_owned();
    let arrows = packages().into_iter().map(|package| {
        let all = package["dependencies"].as_array().unwrap();
        let has_released_names =
            ["store", "validator", "assimilator"].map(|x| format!("ramanujan-{x}"));
        for needed in all.iter().filter(|needed| has_released_names.contains(&name(needed))) {
            assert_eq!(
                needed["uses_default_features"],
                false,
                "{} takes released names",
                name(&package)
            );
        }
        let needed =
            all.iter().filter(|needed| needed["kind"].is_null() && needed["optional"] == false);
        (name(&package), needed.map(name).collect())
    });
    arrows.collect()
}

fn forbidden(arrows: &BTreeMap<String, Vec<String>>) -> Vec<String> {
    let group = |folder: &std::path::Path| {
        GROUPS.iter().position(|x| folder.parent().unwrap().ends_with(x))
    };
    let groups = BTreeMap::from_iter(
        packages()
            .iter()
            .map(name_and_folder)
            .map(|(name, folder)| (name, group(&folder).unwrap_or(GROUPS.len()))),
    );
    let words =
        |walls: &[&'static str]| Vec::from_iter(walls.iter().flat_map(|names| names.split(' ')));
    let mut rooms =
        Vec::from(ROOMS.map(|(room, far, walls)| (format!("ramanujan-{room}"), far, words(walls))));
    for (room, &own) in &groups {
        let mut walls = words(if own < 2 { &[NETWORK, DATABASE] } else { &[] });
        walls.extend(
            groups.iter().filter(|(_, other)| **other > own).map(|(name, _)| name.as_str()),
        );
        rooms.push((room.clone(), true, walls));
    }
    let mut found = Vec::new();
    for (room, even_indirectly, walls) in rooms {
        let (mut next, mut reached) = (arrows[&room].clone(), BTreeSet::new());
        while let Some(name) = next.pop() {
            if reached.insert(name.clone()) && even_indirectly {
                next.extend(arrows.get(&name).into_iter().flatten().cloned());
            }
        }
        found.extend(
            walls
                .into_iter()
                .filter(|name| reached.contains(*name))
                .map(|name| format!("{room} -> {name}")),
        );
    }
    found
}

#[test]
fn no_crate_knows_what_its_room_forbids() {
    let mut arrows = arrows();
    assert_eq!(forbidden(&arrows), [""; 0]);
    arrows.get_mut("ramanujan-numbers").unwrap().push("sled".into());
    assert!(
        forbidden(&arrows).contains(&"ramanujan-work -> sled".into()),
        "an indirect arrow is seen"
    );
    arrows.get_mut("ramanujan-pslq").unwrap().push("ramanujan-protocol".into());
    assert!(forbidden(&arrows).contains(&"ramanujan-pslq -> ramanujan-protocol".into()));
}
