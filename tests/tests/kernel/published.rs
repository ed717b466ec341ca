//! The sieve, on the fractions that the Ramanujan Machine has published.

use ramanujan_tests::{ramanujan, workspace};

#[test]
fn all_but_one_of_the_ramanujan_machines_fractions_are_hits() {
    let table =
        std::fs::read_to_string(workspace().join("tests/data/ramanujan-machine.tsv")).unwrap();
    let fractions =
        Vec::from_iter(table.lines().skip(1).map(|line| line.split_once('\t').unwrap().1));
    let is_missed = |fraction: &&str| {
        let family = fraction.replacen("GCF[", "GCF[x + ", 1);
        let run = ramanujan(&["sieve", "--json", "--all", &family, "--range", "x=0"]);
        run.json()["fractions"].as_array().unwrap().is_empty()
    };
    assert_eq!(fractions.len(), 30);
    // This one has no factorial reduction, and their own tests give it no closed form.
    let missed = Vec::from_iter(fractions.into_iter().filter(is_missed));
    assert_eq!(missed, ["GCF[2*(n^3 + (n + 1)^3) + 13*(2n + 1), -4n^6]"]);
}
