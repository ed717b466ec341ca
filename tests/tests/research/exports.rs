//! Each export in the program that it is for.

use std::process::Command;
use std::sync::LazyLock;

use ramanujan_constants::{Budget, Constant, Function, named};
use ramanujan_numbers::{Bits, Digits};
use ramanujan_relations::{Evidence, Polynomial, RelationJson, Statement, Term};
use ramanujan_research::Format;
use ramanujan_tests::{Project, Run, python, run, run_with_input, workspace};
use serde_json::{Value, json};

use crate::{file_of, known_relations, project_with_relations};

const FORMATS: [&str; 6] = ["json", "csv", "latex", "graphml", "pari", "sympy"];

static EXPORTS: LazyLock<[String; 6]> = LazyLock::new(|| {
    let project = project_with_relations();
    FORMATS.map(|format| project.ok(&["export", "--format", format]).stdout)
});

fn export(format: &str) -> &'static str {
    &EXPORTS[FORMATS.iter().position(|known| *known == format).unwrap()]
}

fn relations() -> Vec<Value> {
    serde_json::from_str::<Value>(export("json")).unwrap()["relations"].as_array().unwrap().clone()
}

/// Runs `command` in a scratch folder, with the name of a file that holds `text`.
fn run_on(mut command: Command, name: &str, text: &str) -> Run {
    let scratch = Project::empty();
    let file = scratch.write(name, text);
    run_with_input(command.current_dir(scratch.path("")).arg(file), "")
}

fn command(program: &str, args: &[&str]) -> Command {
    let mut command = Command::new(program);
    command.args(args);
    command
}

fn checker() -> Command {
    let mut command = python();
    command.arg(workspace().join("docs/check-findings.py"));
    command
}

#[test]
fn the_scripts_confirm_their_relations_and_notice_a_false_one() {
    let count = known_relations().len();
    let gp = || command("gp", &["-q", "-f"]);
    let scripts =
        [("pari", &gp as &dyn Fn() -> Command, "10^-90"), ("sympy", &python, "S(10)**-90")];
    for (format, program, tiny) in scripts {
        let good = run_on(program(), "relations.txt", export(format)).ok();
        assert!(
            good.stdout.ends_with(&format!("{count} of {count} relations confirmed\n")),
            "{good:?}"
        );
        assert_eq!(good.stderr, "");
        let spoiled = export(format).replacen(", -1])", &format!(", -1 - {tiny}])"), 1);
        let bad = run_on(program(), "relations.txt", &spoiled).exits(1);
        assert_eq!(bad.stdout.matches("FAILS").count(), 1, "{bad:?}");
    }
}

#[test]
fn the_latex_compiles() {
    let pdflatex =
        command("pdflatex", &["-interaction=nonstopmode", "-halt-on-error", "-draftmode"]);
    run_on(pdflatex, "relations.tex", export("latex")).ok();
    assert_eq!(export("latex").matches("\n\\relation{").count(), known_relations().len());
    assert!(export("latex").contains(r"= \frac{1}{2 G}"));
}

#[test]
fn networkx_reads_the_graphml() {
    let mut networkx = python();
    networkx.arg("-c").arg(
        "import json, sys, networkx as nx
g = nx.read_graphml(sys.argv[1])
label = lambda nodes: sorted(g.nodes[n]['label'] for n in nodes)
found = {d['relation']: label([a, b]) for a, b, d in g.edges(data=True) if d['kind'] == 'relation'}
found |= {d['relation']: label(g[n]) for n, d in g.nodes(data=True) if d['kind'] == 'relation'}
print(json.dumps(found))",
    );
    let members = relations().into_iter().map(|relation| {
        let mut constants = relation["constants"].as_array().unwrap().clone();
        constants.sort_by_key(|constant| constant.as_str().map(str::to_owned));
        (relation["id"].as_str().unwrap().to_owned(), Value::from(constants))
    });
    assert_eq!(
        run_on(networkx, "graph.graphml", export("graphml")).ok().json(),
        Value::Object(members.collect())
    );
}

#[test]
fn the_csv_has_each_relation_and_no_cell_that_a_spreadsheet_would_compute() {
    let rows: Vec<_> = csv::Reader::from_reader(export("csv").as_bytes())
        .into_records()
        .map(Result::unwrap)
        .collect();
    assert_eq!(rows.len(), relations().len());
    for (row, relation) in rows.iter().zip(relations()) {
        assert_eq!(relation["equation"], row[1].trim());
        assert_eq!(relation["terms"], serde_json::from_str::<Value>(&row[3]).unwrap());
        assert!(!row.iter().any(|cell| cell.starts_with(['=', '+', '-', '@'])), "{row:?}");
    }
}

#[test]
fn an_empty_library_exports_valid_files() {
    let project = Project::new();
    let text = |format| project.ok(&["export", "--format", format]).stdout;
    assert_eq!(project.json(&["export"])["relations"], json!([]));
    run_on(command("gp", &["-q", "-f"]), "none.gp", &text("pari")).ok();
    run_on(command("pdflatex", &["-halt-on-error", "-draftmode"]), "none.tex", &text("latex")).ok();
    project.run(&["export", "--format", "xml"]).fails_with("graphml");
}

#[test]
fn an_export_can_leave_out_the_paper_and_the_shifts_of_a_fraction() {
    let project = Project::new();
    for fraction in
        ["C[1/(n^2 + 3n + 2)]", "C[(n + 5)/(2n(n + 1))]", "C[(n + 6)/(2(n + 1)(n + 2))]"]
    {
        project.ok(&["identify", "--save", fraction, "--with", "C1,R2"]);
    }
    let count = |options: &[&str]| {
        project.json(&[&["export"], options].concat())["relations"].as_array().unwrap().len()
    };
    assert_eq!([count(&[]), count(&["--top", "2"]), count(&["--tag", "paper"])], [3, 2, 0]);
    assert_eq!(count(&["--without-tag", "paper"]), 2, "the first is a shift of C[1/(n^2 + n)]");
    assert_eq!(count(&["--without-tag", "paper", "--one-per-family", "--top", "5"]), 1);
    project.run(&["export", "--tag", "papr"]).fails_with("papr");
}

#[test]
fn the_independent_checker_accepts_the_true_and_names_the_rest() {
    let mut relations = relations();
    let unknown = relations.iter().position(|r| r["constants"][0] == "artin").unwrap();
    let unknown = relations.remove(unknown);
    run_on(checker(), "good.json", &file_of(&relations)).ok();

    relations[0]["terms"][0]["coefficient"] = json!("1000001");
    relations[1]["equation"] = json!("pi = 3");
    relations.push(unknown);
    let bad = run_on(checker(), "bad.json", &file_of(&relations)).exits(1).stdout;
    assert_eq!([bad.matches("FAILS").count(), bad.matches("UNCHECKED").count()], [2, 1], "{bad}");
    run(checker().arg("missing.json")).exits(2);
}

/// The claim that `key` has the 110 digits that our own code gives it.
fn claim_of_digits(key: &str) -> Option<Value> {
    let constant = Constant::parse(key).ok()?;
    let (digits, _) = constant.expansion(Digits(110), &Budget::seconds(5.0)).ok()?;
    let term =
        |c: i32, exponents: [u32; 2]| Term { coefficient: c.into(), exponents: exponents.into() };
    let equal = Polynomial::new(vec![term(1, [1, 0]), term(-1, [0, 1])]).unwrap();
    let statement = Statement::new(vec![constant.to_string(), digits.text], equal);
    let claim =
        RelationJson::new(&statement, &Evidence { holds: true, precision: Bits(350), roi: 87.5 });
    (digits.digits == Digits(110)).then(|| json!(claim))
}

/// This many fractions of each class of convergence.
fn fractions(count: u32) -> impl Iterator<Item = String> {
    let templates = [
        "C[n^3*(K + 1 - n)/7]",
        "C[K/(n^2 + K)]",
        "C[(K*n - 1)/(3n + K)]",
        "C[K*n + 1/(n + K)]",
        "C[n^2/K + n + K]",
        "C[-1/4 + K/(7n + 1)]",
        "C[-1/4 + K/(3n^2 + K*n + 1)]",
        "C[-1/4 - 1/(16n^2 + K*n)]",
        "C[-1/4 + 1/(n^3 + K)]",
    ];
    (1..=count).flat_map(move |k| templates.map(|text| text.replace('K', &(k * k + 1).to_string())))
}

#[test]
fn the_checker_and_our_code_agree_on_fractions_of_every_class_and_on_named_constants() {
    let mut claims: Vec<Value> =
        fractions(5).map(|key| claim_of_digits(&key).expect(&key)).collect();
    claims.extend(named::all().iter().filter_map(|named| claim_of_digits(named.name)));
    let report = run_on(checker(), "digits.json", &file_of(&claims)).stdout;
    assert!(
        !report.contains("FAILS") && report.contains("\n112 of 130 relations hold, on 45 families"),
        "{report}"
    );
}

#[test]
fn the_scripts_compute_every_named_constant_and_function_as_our_code_does() {
    let calls = Function::ALL.iter().map(|&function| match function {
        Function::Agm => "agm(2, 1/3)".to_owned(),
        Function::Abs => "abs(e - pi)".to_owned(),
        Function::Acosh => "acosh(5/3)".to_owned(),
        _ => format!("{}(3/7)", function.name()),
    });
    let at_poles =
        ["besselj(-1, 2)", "besseli(-3, 2)", "pi*binomial(-1, 2)", "dirichlet_beta(-5/2)"];
    // PARI's own function loses digits on the first, stops on the second, and SymPy's stalls on the third.
    let at_one = [
        "hyp3f2(5/6, 5/6, 5/6, 10/3, 11/6, 1)",
        "hyp3f2(1 + sqrt(-2), 1 - sqrt(-2), sqrt(17), 5, 3, 1)",
        "hyp3f2(10/3, 23/6, 37/12, 13/2, 49/12, 1)",
    ];
    let names = named::all().iter().map(|named| named.name).chain(at_poles).chain(at_one);
    let names = names.chain([
        "gammainc(1/3, 7/3)",
        "gammainc_lower(1/3, 7/3)",
        "harmonic(1/3)",
        "harmonic(1/3, 2)",
        "zeta''(3/7)",
        "clausen(3/7)",
        "lambertw(3/7)",
        "lambertw(-1/4, -1)",
        "clausen(3, 1)",
        "mzv(3, -1)",
        "eta_l(2, [4], [6])",
        "elliptic_l(2, [-1, 0])",
    ]);
    let keys = names.map(str::to_owned).chain(calls).chain(fractions(2));
    let claims: Vec<RelationJson> = keys
        .filter_map(|key| claim_of_digits(&key))
        .map(|claim| serde_json::from_value(claim).unwrap())
        .collect();
    for (format, program) in
        [(Format::Pari, command("gp", &["-q", "-f"])), (Format::Sympy, python())]
    {
        let mut script = Vec::new();
        ramanujan_research::export(format, &claims, &mut script).unwrap();
        let report = run_on(program, "digits.txt", &String::from_utf8(script).unwrap()).ok();
        assert!(report.stdout.ends_with("\n144 of 144 relations confirmed\n"), "{report:?}");
    }
}

#[test]
fn the_published_findings_hold_in_mpmath() {
    let file = workspace().join("docs/findings.json");
    let text = std::fs::read_to_string(&file).unwrap();
    let count = text.matches(r#"{"id":"#).count();
    assert!(count >= 3000 && text.len() < 3_000_000);
    let report = run(checker().arg(file)).ok().stdout;
    assert!(report.contains(&format!("{count} of {count} relations hold")), "{report}");
}

#[test]
fn the_stand_alone_checker_computes_fractions_as_the_sympy_script_does() {
    let text = |path| std::fs::read_to_string(ramanujan_tests::workspace().join(path)).unwrap();
    let script = text("shared/project/research/src/export/opening.py");
    let shared = &script[script.find("Coefficients = ").unwrap()..script.find("class C(").unwrap()];
    assert!(shared.contains("def ") && text("docs/check-findings.py").contains(shared.trim()));
}
