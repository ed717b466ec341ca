//! `identify`, `check`, `export` and `import`, as a researcher runs them.

mod commands;
mod exports;
mod findings;
mod import;
mod known;
mod manual;
mod prove;
mod weights;

use ramanujan_tests::Project;
use serde_json::{Value, json};

const CATALAN: &str = "C[-2n^4/(9n^4 - 3n^2 + 1)]";

/// A relation with nothing but what an import believes.
fn relation(constants: &[&str], terms: &[(i64, &[u32])]) -> Value {
    let term = |(coefficient, exponents): &(i64, &[u32])| json!({"coefficient": coefficient.to_string(), "exponents": exponents});
    json!({"constants": constants, "terms": terms.iter().map(term).collect::<Vec<_>>()})
}

fn file_of(relations: &[Value]) -> String {
    json!({"relations": relations}).to_string()
}

/// Known relations of each size, with fractions of each class and each other kind of constant.
fn known_relations() -> Vec<Value> {
    let product = |k: i64, value: i64| [(k, &[1, 1][..]), (-value, &[0, 0])];
    let ratio = |a: i64, b: i64| [(a, &[1, 0][..]), (-b, &[0, 1])];
    vec![
        relation(&["catalan", CATALAN], &product(2, 1)),
        relation(&["ln2", "C[n^2]"], &product(1, 1)),
        relation(&["C1", "C[1/(n^2 + n)]"], &product(1, 1)),
        relation(&["phi"], &[(1, &[2]), (-1, &[1]), (-1, &[0])]),
        relation(&["pi", "zeta2"], &[(1, &[2, 0]), (-6, &[0, 1])]),
        relation(
            &["zeta2", "C[-n^4/(4n^4 + 24n^2 + 49)]"],
            &[(14, &[1, 1]), (-21, &[0, 1]), (-2, &[0, 0])],
        ),
        relation(
            &["pi", "e", "C[n]", "C[1/(2n)]"],
            &[(1, &[1, 1, 2, 0]), (-2, &[0, 0, 2, 2]), (-4, &[0, 0, 1, 1]), (-2, &[0, 0, 0, 0])],
        ),
        relation(&["zeta2", "GCF[2n + 1, n^4]"], &product(1, 2)),
        relation(&["gauss", "agm(1, sqrt(2))"], &product(1, 1)),
        relation(&["cbrt2", "cbrt(-16)"], &ratio(2, -1)),
        relation(&["artin", "1/artin + 1"], &[(1, &[1, 1]), (-1, &[1, 0]), (-1, &[0, 0])]),
        relation(
            &[
                "euler_gamma",
                "-0.5772156649015328606065120900824024310421593359399235988057672348848677",
            ],
            &ratio(1, -1),
        ),
    ]
}

/// A project that has the [`known_relations`].
fn project_with_relations() -> Project {
    let project = Project::new();
    project.ok(&["import", &project.write("known.json", file_of(&known_relations()))]);
    project
}
