//! What the library says it holds does not depend on how it is asked.

use ramanujan_constants::Equation;
use ramanujan_relations::{RelationJson, Statement};
use ramanujan_tests::{Project, Server, ramanujan, wait_for, workspace};
use serde_json::Value;

use crate::{CATALAN, file_of, project_with_relations, relation};

const CATALAN_GCF: &str = "GCF[3n^2 + 3n + 1, -2n^4]";
/// The README's fraction.
const ZETA5_GCF: &str = "GCF[16n^5 + 40n^4 + 50n^3 + 35n^2 + 13n + 2, -64n^10]";

fn findings() -> Vec<Value> {
    let file = std::fs::read(workspace().join("docs/findings.json")).unwrap();
    serde_json::from_slice::<Value>(&file).unwrap()["relations"].as_array().unwrap().clone()
}

fn constants(relation: &Value) -> Vec<&str> {
    relation["constants"].as_array().unwrap().iter().map(|key| key.as_str().unwrap()).collect()
}

fn with_findings(chosen: impl Fn(&Value) -> bool) -> (Project, Vec<Value>) {
    let (project, mut relations) = (Project::new(), findings());
    relations.retain(chosen);
    project.ok(&["import", &project.write("findings.json", file_of(&relations))]);
    (project, relations)
}

/// By the equivalence transformation, `GCF[a, a(n - 1) a(n) f]` is `a(0) C[f]`.
fn as_gcf(name: &str, transform: &str) -> String {
    let f = &transform[2..transform.len() - 1];
    format!("{name}[3n + 2, (3n - 1)*(3n + 2)*({f})]")
}

fn ask(server: &Server, route: &str, text: &str) -> String {
    let request = server.http().get(format!("{}{route}", server.url)).query(&[("q", text)]);
    request.send().unwrap().text().unwrap()
}

fn api(server: &Server, route: &str, text: &str) -> Value {
    serde_json::from_str(&ask(server, &format!("/api/v1{route}"), text)).unwrap()
}

#[test]
fn findings_of_each_shape_are_stored_as_a_gcf_a_pcf_and_a_c_transform() {
    let mut shapes = std::collections::HashSet::new();
    let shape = |one: &Value| {
        let longest =
            constants(one).into_iter().filter(|key| !key.contains('[')).map(str::len).max();
        (constants(one).len(), one["order"].as_u64(), longest.map(|length| length.ilog2()))
    };
    let mut ids: Vec<_> = findings().into_iter().filter(|one| shapes.insert(shape(one))).collect();
    ids.truncate(24);
    let (project, relations) = with_findings(|one| ids.contains(one));
    assert!(relations.len() > 15);
    let edges: Vec<_> = project.relations().iter().map(|edge| edge["id"].clone()).collect();
    for one in relations {
        for name in ["C", "GCF", "PCF"] {
            let fractions =
                constants(&one).into_iter().filter(|key| key.contains('[') && name != "C");
            let equation = fractions
                .fold(one["equation"].as_str().unwrap().to_owned(), |text, key| {
                    text.replace(key, &format!("({}/2)", as_gcf(name, key)))
                });
            let checked = project.json(&["check", "--digits=60", "--", &equation]);
            match edges.contains(&one["id"]) {
                true => assert_eq!(checked["sources"][0], one["id"], "{equation}"),
                false => assert_eq!(checked["library"], "implied", "{equation}"),
            }
            assert_eq!(checked["library"] == "stored", edges.contains(&one["id"]), "{equation}");
        }
    }
}

#[test]
fn a_closed_form_is_known_however_it_is_written() {
    let has = |one: &Value, keys: &[&str]| constants(one).iter().any(|key| keys.contains(key));
    let (project, _) = with_findings(|one| has(one, &["pi^5", "gamma(1/4)^8/pi^4"]));
    let more = [
        relation(&["catalan", CATALAN], &[(2, &[1, 1]), (-1, &[0, 0])]),
        relation(&["pi", "C[n^2/(4n^2 - 1)]"], &[(1, &[1, 1]), (-4, &[0, 0])]),
        relation(&["zeta2", "GCF[2n + 1, n^4]"], &[(1, &[1, 1]), (-2, &[0, 0])]),
        relation(&["C[1]"], &[(1, &[2]), (-1, &[1]), (-1, &[0])]),
        relation(&["zeta(4)", "pi^4"], &[(90, &[1, 0]), (-1, &[0, 1])]),
        relation(&["atan(2/3)", "C[4n^2/(36n^2 - 9)]"], &[(3, &[1, 1]), (-2, &[0, 0])]),
    ];
    project.ok(&["import", &project.write("more.json", file_of(&more))]);
    let gamma = "GCF[44n^2 + 1, (2n - 1)^4]";
    for (equation, standing) in [
        (format!("{CATALAN_GCF} = 1/(2*catalan)"), "stored"),
        ("2*catalan*PCF(3k^2 + 3k + 1, -2k^4) = 1".into(), "stored"),
        ("GCF[-6n^2 - 6n - 2, -8n^4] = -1/dirichlet_beta(2)".into(), "stored"),
        (format!("{ZETA5_GCF} = 96/(372*zeta(5) - pi^5)"), "stored"),
        (format!("{gamma} = 1/2 + 160*(pi/gamma(1/4)^2)^4"), "stored"),
        (format!("{gamma} = 1/2 + 10*gamma(3/4)^8/pi^4"), "stored"),
        ("ContinuedFractionK[k^2, 2k + 1, {k, 1, Infinity}] = 4/pi - 1".into(), "stored"),
        ("C[n^4/(4n^2 - 1)] = 12/pi^2".into(), "stored"),
        ("GCF[6n + 3, 4n^2] = 4/(pi - 2*atan(3/2))".into(), "stored"),
        ("GCF[2, 4]^2 = 2*GCF[2, 4] + 4".into(), "stored"),
        ("GCF[2n + 3, (n + 1)^2] = pi/(4 - pi)".into(), "implied"),
        ("GCF[2n + 1, n^2]^2 = 16/pi^2".into(), "implied"),
        ("GCF[1, 1] = (1 + sqrt(5))/2".into(), "implied"),
        ("GCF[n + 1, n + 1] = e - 1".into(), "new"),
    ] {
        assert_eq!(project.json(&["check", "--", &equation])["library"], standing, "{equation}");
    }
    let notation = project.json(&["check", &format!("{CATALAN_GCF} = {CATALAN}")]);
    assert_eq!(notation["library"], Value::Null, "it is no relation");
    // It takes a theorem to see that this is the stored closed form.
    let other = project.json(&["check", "GCF[2n + 1, n^2] = 1/hyp2f1(1, 1/2, 3/2, -1)"]);
    assert_eq!(other["library"], "new");
    assert!(other["note"].as_str().unwrap().contains("GCF[2n + 1, n^2] = 4/pi"), "{other}");

    let twice = relation(&["catalan", CATALAN_GCF], &[(2, &[1, 1]), (-1, &[0, 0])]);
    assert_eq!(project.json(&["import", &project.write("2.json", file_of(&[twice]))])["known"], 1);
}

#[test]
fn the_commands_and_the_site_find_a_fraction_in_any_notation() {
    let (project, relations) = with_findings(|one| constants(one).contains(&"pi^5"));
    let (id, key) = (&relations[0]["id"], *constants(&relations[0]).last().unwrap());
    let server = project.serve();
    for typed in [ZETA5_GCF, &ZETA5_GCF.replace("GCF", "PCF"), &as_gcf("GCF", key)] {
        assert_eq!(project.json(&["constants", "show", typed])["key"], key);
        assert_eq!(api(&server, "/search", typed)["constants"][0]["key"], key);
        assert!(ask(&server, "/search", typed).contains("It is in the library"));
    }
    let equation = format!("{ZETA5_GCF} = 96/(372*zeta(5) - pi^5)");
    assert_eq!(api(&server, "/check", &equation)["sources"][0], *id);
    let link = format!("/relations/{}", id.as_str().unwrap());
    assert!(ask(&server, "/search", &equation).contains(&link));
    assert!(ask(&server, "/identify", ZETA5_GCF).contains(&link));
    project.ok(&["relations", "between", ZETA5_GCF, "zeta5", "pi^5"]);

    let found = project.json(&["identify", "--seconds=2", ZETA5_GCF]);
    assert_eq!(found["inputs"][0]["in_library"], true);
    let [only] = &found["relations"].as_array().unwrap()[..] else { panic!("{found}") };
    assert_eq!((&only["id"], &only["library"]), (id, &"stored".into()));
    let form = only["equation"].as_str().unwrap().replacen('x', ZETA5_GCF, 1);
    ramanujan(&["check", &form]).ok();
}

#[test]
fn a_fraction_s_own_c_transform_is_no_discovery() {
    let project = project_with_relations();
    project.ok(&["constants", "add", "C[(n + 5)/(n^3 + 7)]"]);
    let typed = as_gcf("GCF", "C[(n + 5)/(n^3 + 7)]");
    let found = project.run(&["--json", "identify", &typed]).exits(1).json();
    assert!(found["notes"].to_string().contains("2*C[(n + 5)/(n^3 + 7)]"), "{found}");
    let best = &project.json(&["identify", CATALAN_GCF])["relations"][0];
    assert_eq!(
        (&best["equation"], &best["library"]),
        (&"x = 1/(2*catalan)".into(), &"stored".into())
    );
}

#[test]
fn identify_asks_the_prover() {
    // By DLMF 10.10.1, and by Gauss's fraction.
    for (fraction, value) in [
        ("GCF[n + 1, -1]", "besselj(0, 2)/besselj(1, 2)"),
        ("3*GCF[n + 2, -1] + 1", "3*besselj(1, 2)/besselj(2, 2) + 1"),
        ("GCF[14n + 7, 9n^2]", "3/atan(3/7)"),
    ] {
        let found = ramanujan(&["--json", "identify", fraction]).ok().json();
        let form = found["relations"][0]["equation"].as_str().unwrap();
        ramanujan(&["check", &form.replacen('x', value, 1)]).ok();
    }
}

#[test]
fn a_linear_fit_takes_as_many_constants_as_may_be_given() {
    let logarithms = |count: usize| {
        let primes = (2..).filter(|n| (2..*n).all(|d| n % d != 0)).take(count);
        Vec::from_iter(primes.map(|p: u32| format!("log({p})"))).join(",")
    };
    let x = "3*log(127) - log(5)/2 + 4*log(59) - 7*log(83) + log(13) + 1";
    for (count, more) in [(31, ""), (32, ""), (45, ",log(6),log(35)"), (200, "")] {
        let with = logarithms(count) + more;
        let found = ramanujan(&["--json", "identify", x, "--with", &with]).ok().json();
        let form = found["relations"][0]["equation"].as_str().unwrap();
        ramanujan(&["check", &form.replacen('x', &format!("({x})"), 1)]).ok();
    }
}

#[test]
fn a_saved_proof_keeps_its_certificate_on_the_library_s_own_fraction() {
    let project = project_with_relations();
    let before = project.relations().len();
    for typed in [&format!("{CATALAN_GCF} = 1/(2*catalan)"), "GCF[n + 1, -1]"] {
        let proved = project.json(&["prove", "--save", typed]);
        let checked = project.json(&["check", proved["equation"].as_str().unwrap()]);
        let shown = project.json(&["relations", "show", checked["sources"][0].as_str().unwrap()]);
        assert_eq!(shown["certificate"], proved["certificate"]);
        assert_eq!(shown["proof"], proved["method"]);
        assert!(constants(&shown).last().unwrap().starts_with("C["));
    }
    assert_eq!(project.relations().len(), before + 1);
}

#[test]
fn a_proposal_gets_a_closed_form_in_constants_that_the_library_lacked() {
    let project = Project::new();
    let server = project.serve_with(&[]);
    let propose = |text: &str| {
        let request = server.http().post(format!("{}/api/v1/proposals", server.url));
        request.form(&[("q", text)]).send().unwrap().json::<Value>().unwrap()
    };
    for (text, cause) in [
        ("C[(n - 3)/n]", "rational number -3"),
        ("GCF[n + 1, n - 2]", "rational number 1/2"),
        ("C[1/(n - 2)]", "pole"),
    ] {
        assert!(propose(text)["error"].as_str().unwrap().contains(cause), "{}", propose(text));
    }
    assert_eq!(
        propose("GCF[6n + 3, 4n^2]")["equation"],
        "GCF[6n + 3, 4n^2] = 3*C[4n^2/(36n^2 - 9)]"
    );
    assert_eq!(propose("PCF[-12n - 6, 16n^2]")["added"], false);
    propose("GCF[n + 1, -1]");
    for equation in
        ["GCF[6n + 3, 4n^2] = 2/atan(2/3)", "GCF[n + 1, -1] = besselj(0, 2)/besselj(1, 2)"]
    {
        let id = wait_for("the closed form", || {
            let checked = project.json(&["check", "--digits=50", equation]);
            checked["sources"][0]
                .as_str()
                .filter(|_| checked["library"] == "stored")
                .map(String::from)
        });
        wait_for("its proof", || {
            project.json(&["relations", "show", &id])["proof"].as_str().map(drop)
        });
    }
    assert_eq!(project.relations().len(), 2, "the new constants bring no others");
}

#[test]
fn a_fraction_inside_an_expression_is_known_too_and_is_saved_once() {
    let project = Project::new();
    project.ok(&["prove", "GCF[6n + 3, 4n^2]", "--save"]);
    let stored = project.relations();
    for text in ["GCF[6n + 3, 4n^2]", "1/GCF[6n + 3, 4n^2]", "2*C[4n^2/(36n^2 - 9)] + 1"] {
        let found = project.json(&["identify", text, "--save"]);
        let answers = found["relations"].as_array().unwrap();
        assert!(
            !answers.is_empty() && answers.iter().all(|one| one["library"] == "stored"),
            "{found}"
        );
        assert_eq!(project.relations().len(), stored.len(), "{text}");
    }
    let inside = project.json(&["check", "sqrt(GCF[6n + 3, 4n^2]) = sqrt(2/atan(2/3))"]);
    assert!(inside["note"].as_str().unwrap().contains("another closed form"), "{inside}");
    let other =
        project.ok(&["check", "GCF[6n + 3, 4n^2] = 3/sum((-4/9)^n/(2n + 1), n = 0..inf)"]).stdout;
    assert!(other.contains("knows this fraction") && !other.contains("new"), "{other}");
    for trivial in ["sqrt(8) = 2*sqrt(2)", "pi = 3.14159265358979323846", "C[(n - 3)/n] = -3"] {
        assert_eq!(project.json(&["check", trivial])["library"], Value::Null, "{trivial}");
    }
}

#[test]
fn every_published_relation_is_printed_so_that_it_reads_back() {
    for one in findings() {
        let relation: RelationJson = serde_json::from_value(one).unwrap();
        let printed = relation.statement().unwrap().equation();
        let read = |text: &str| Equation::parse(text).expect(text).formula();
        let (ours, mut published) = (read(&printed), read(&relation.equation));
        if Statement::of(&ours) != Statement::of(&published) {
            // The published quotient has a factor that cancels, so the two right sides are compared.
            assert_eq!(ours.left, published.left);
            published.left = ours.right;
            assert_eq!(Statement::of(&published), None, "{printed}");
        }
    }
}
