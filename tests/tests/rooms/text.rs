//! The mathematics reads text only where input or stored text comes in, and nothing of ours uses the
//! trees of earlier releases.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use ramanujan_tests::workspace;
use syn::visit::{self, Visit};

/// The functions of the mathematics and of the kinds of work that may call a parser, each after its
/// file and with the text that it reads. The parser's own files and the released forms may too.
const DOORS: [(&str, &str); 18] = [
    ("checker/certificate.rs claim", "the equation of a certificate"),
    ("checker/steps.rs step", "the equations in the steps of a certificate"),
    ("constants/catalogue.rs starter_catalogue", "the paper's fractions, from their file"),
    ("constants/constant.rs from_str", "a typed constant, or a stored key"),
    ("constants/constant.rs parse", "a typed constant, or a stored key"),
    ("constants/expand.rs parse", "a typed template"),
    ("constants/family.rs new", "a typed template"),
    ("hypergraph/notation.rs parse", "a stored key"),
    ("identify/operand.rs parsed", "a stored key"),
    ("identify/pool/mod.rs new", "its table of common constants, which is read once"),
    ("kinds/sieve/family.rs from_str", "a typed range"),
    ("kinds/sieve/family.rs plan", "a typed template"),
    ("mathml/lib.rs equation", "a typed equation"),
    ("mathml/lib.rs expression", "a stored key"),
    ("mathml/lib.rs general_formula", "a stored formula"),
    ("mathml/lib.rs runs", "a stored key"),
    ("prover/explain.rs new", "the assumption of a certificate"),
    ("relations/statement.rs member", "a stored key"),
];

/// What a file does outside its tests.
#[derive(Default)]
struct Uses {
    function: String,
    /// The functions that call a parser.
    readers: BTreeSet<String>,
    has_released_tree: bool,
}

impl Visit<'_> for Uses {
    fn visit_signature(&mut self, signature: &syn::Signature) {
        self.function = signature.ident.to_string();
        visit::visit_signature(self, signature);
    }

    fn visit_item_static(&mut self, item: &syn::ItemStatic) {
        self.function = item.ident.to_string();
        visit::visit_item_static(self, item);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names = Vec::from_iter(path.segments.iter().map(|part| part.ident.to_string()));
        self.has_released_tree |= names.iter().any(|name| name == "Expr");
        if let [.., owner, name] = &names[..]
            && (name.starts_with("parse") || name == "from_str")
            && !["Float", "Integer", "Symbol", "serde_json"].contains(&owner.as_str())
        {
            self.readers.insert(self.function.clone());
        }
        visit::visit_path(self, path);
    }

    /// `text.parse()` may give a constant, unless it names another type.
    fn visit_expr_method_call(&mut self, call: &syn::ExprMethodCall) {
        if call.method == "parse" && call.turbofish.is_none() {
            self.readers.insert(self.function.clone());
        }
        visit::visit_expr_method_call(self, call);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        let text = call.tokens.to_string();
        let is_parser = |owner: &&str| text.contains(&format!("{owner} :: parse"));
        if ["Formula", "Equation", "Constant", "Endless"].iter().any(is_parser) {
            self.readers.insert(self.function.clone());
        }
    }

    /// The modules that are written inside a file are its tests.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
}

fn uses(text: &str) -> Uses {
    let mut uses = Uses::default();
    uses.visit_file(&syn::parse_file(text).unwrap());
    uses
}

/// Each source file under a folder that is no test and no released form, by its path from the root.
fn sources(folder: &Path) -> Vec<(String, Uses)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let of_path = |path: std::path::PathBuf| match path.file_stem().unwrap().to_str().unwrap() {
        "tests" | "examples" | "released" => Vec::new(),
        _ if path.is_dir() => sources(&path),
        _ if path.extension().is_none_or(|ending| ending != "rs") => Vec::new(),
        _ => {
            let name = path.strip_prefix(workspace()).unwrap().to_str().unwrap().to_owned();
            vec![(name, uses(&fs::read_to_string(&path).unwrap()))]
        }
    };
    paths.flat_map(of_path).collect()
}

#[test]
fn the_mathematics_calls_a_parser_only_where_text_comes_in() {
    let files = ["shared/math", "shared/work/kinds"]
        .into_iter()
        .flat_map(|x| sources(&workspace().join(x)));
    let mut found = BTreeSet::new();
    for (file, uses) in files.filter(|(file, _)| !file.starts_with("shared/math/formulas/")) {
        let file = file.splitn(3, '/').last().unwrap().replace("src/", "");
        found.extend(uses.readers.into_iter().map(|function| format!("{file} {function}")));
    }
    assert_eq!(found, DOORS.iter().map(|(door, _)| door.to_string()).collect());
}

#[test]
fn each_way_to_call_a_parser_is_seen() {
    for call in
        ["Formula::parse(x)", "x.map(Constant::parse)", "x.parse()", "vec![Equation::parse(x)]"]
    {
        assert!(uses(&format!("fn f() {{ {call}; }}")).readers.contains("f"), "{call}");
    }
}

#[test]
fn only_the_released_forms_use_the_released_tree() {
    let folders =
        ["shared", "backend", "client", "validator", "assimilator", "packaging/python/src"];
    let files = folders.into_iter().flat_map(|folder| sources(&workspace().join(folder)));
    let found =
        Vec::from_iter(files.filter(|(_, uses)| uses.has_released_tree).map(|(file, _)| file));
    // A constant keeps the released tree that it has lent out.
    assert_eq!(found, ["shared/math/constants/src/constant.rs"]);
}
