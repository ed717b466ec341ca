//! The API keeps to its description, and the downloads are whole.

use std::collections::BTreeSet;

use ramanujan_tests::{Client, Project, program_path};
use serde_json::Value;

use crate::explored::Explored;
use crate::library::{Library, api, body, list};

/// Checks a value against the part of JSON Schema that the description uses.
fn conforms(value: &Value, schema: &Value, root: &Value) -> Result<(), String> {
    let all = |name: &str| schema[name].as_array().into_iter().flatten();
    if let Some(target) = schema["$ref"].as_str() {
        return conforms(value, root.pointer(&target[1..]).expect(target), root);
    }
    all("allOf").try_for_each(|part| conforms(value, part, root))?;
    let has_type = |name: &Value| match value {
        Value::Null => name == "null",
        Value::Bool(_) => name == "boolean",
        Value::Number(number) => name == "number" || (name == "integer" && !number.is_f64()),
        Value::String(_) => name == "string",
        Value::Array(_) => name == "array",
        Value::Object(_) => name == "object",
    };
    let holds = [
        ("type", has_type(&schema["type"]) || all("type").any(has_type)),
        ("enum", all("enum").any(|word| word == value)),
        ("anyOf", all("anyOf").any(|part| conforms(value, part, root).is_ok())),
        ("oneOf", all("oneOf").any(|part| conforms(value, part, root).is_ok())),
        ("const", schema["const"] == *value),
        ("required", all("required").all(|name| value.get(name.as_str().unwrap()).is_some())),
    ];
    if let Some((rule, _)) = holds.iter().find(|(rule, holds)| !holds && !schema[rule].is_null()) {
        return Err(format!("{value} breaks {rule} {}", schema[rule]));
    }
    for (name, part) in schema["properties"].as_object().into_iter().flatten() {
        conforms(&value[name], part, root).map_err(|fault| format!("{name}: {fault}"))?;
    }
    value
        .as_array()
        .into_iter()
        .flatten()
        .try_for_each(|item| conforms(item, &schema["items"], root))
}

#[test]
fn every_route_answers_as_described_and_the_download_equals_the_export() {
    let library = Library::new();
    let server = &library.server;
    let root = api(server, "/openapi.json");
    let paths = root["paths"].as_object().unwrap();
    assert!(paths.len() > 15);
    for (path, methods) in paths {
        let (operation, answer) = match path.as_str() {
            "/proposals" => {
                let request = server.http().post(format!("{}/api/v1{path}", server.url));
                (&methods["post"], request.form(&[("q", "C[1/n]")]).send().unwrap().json().unwrap())
            }
            "/volunteers/{id}" => (&methods["get"], api(server, "/volunteers/1")),
            "/teams/{id}" => (&methods["get"], api(server, "/teams/1")),
            "/families/{id}" => {
                let batch = library.project.json(&[
                    "batch",
                    "create",
                    "--sieve",
                    "GCF[x*n + 1, n^2]",
                    "--range",
                    "1..2",
                ]);
                (&methods["get"], api(server, &format!("/families/{}", batch["id"])))
            }
            "/fields/{id}" => {
                let survey = "batch create --survey pFq(2,1,-1) --start 1,1,2 --directions 1..2";
                let batch = library.project.json(&Vec::from_iter(survey.split(' ')));
                (&methods["get"], api(server, &format!("/fields/{}", batch["id"])))
            }
            "/parametric/{id}" => {
                let project = Project::new();
                Explored::fill(&project);
                (&methods["get"], api(&project.serve(), "/parametric/1"))
            }
            "/relations/{id}" => {
                (&methods["get"], api(server, &format!("/relations/{}", library.relation_on("e"))))
            }
            "/relations/{id}/certificate" => {
                (&methods["get"], api(server, &path.replace("{id}", &library.relation_on("e"))))
            }
            _ => (&methods["get"], api(server, methods["get"]["x-example"].as_str().expect(path))),
        };
        let schema = &operation["responses"]["200"]["content"]["application/json"]["schema"];
        assert!(schema.is_object(), "{path}");
        assert_eq!(conforms(&answer, schema, &root), Ok(()), "{path}");
        let described = operation["parameters"].as_array().into_iter().flatten();
        // Downloads are rationed.
        for parameter in described.filter(|_| !path.starts_with("/export")) {
            for word in parameter["schema"]["enum"].as_array().into_iter().flatten() {
                let (name, word) = (parameter["name"].as_str().unwrap(), word.as_str().unwrap());
                assert_eq!(
                    conforms(
                        &api(server, &format!("{}?{name}={word}", path.replace("{id}", "1"))),
                        schema,
                        &root
                    ),
                    Ok(())
                );
            }
        }
    }

    let set = |relations: &[Value]| BTreeSet::from_iter(relations.iter().map(Value::to_string));
    assert_eq!(set(list(&api(server, "/export")["relations"])), set(&library.project.relations()));
    for format in ["csv", "latex", "graphml", "pari", "sympy"] {
        let file = body(server, &format!("/api/v1/export?format={format}"));
        assert!(file.contains(&library.relation_on("catalan")), "{format}: {file}");
    }
    // Enough constants for the download to come in several pieces.
    library.project.import("roots", &Vec::from_iter((1..=900).map(|k| format!("sqrt({k}/1009)"))));
    let constants = list(&api(server, "/export/constants")["constants"]).len();
    assert!(constants > 1000 && constants == api(server, "/totals")["constants"]);
    let first = api(server, "/constants");
    assert_eq!((&first["matches"], &first["matches_exact"]), (&1000.into(), &false.into()));
}

#[test]
fn the_examples_work() {
    let project = Project::new();
    let server = project.serve();
    for (page, signs) in [
        ("/identify", &["id=\"answer-0\"", "It holds", "It is false"][..]),
        ("/calculator", &["100 digits"]),
    ] {
        let (html, start) = (body(&server, page), format!("href=\"{page}?q="));
        let queries: Vec<_> =
            html.split(&start).skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
        assert!(queries.len() >= 4);
        for query in queries {
            let answer = body(&server, &format!("{page}?q={query}"));
            assert!(signs.iter().any(|sign| answer.contains(sign)), "{query}: {answer}");
            assert!(!answer.contains("No relation was found"), "{query}");
            assert_eq!(answer.contains("It is false"), query.contains("640320"), "{query}");
        }
    }
    assert!(body(&server, "/identify?q=pi%3D3.1").contains("It cannot be decided"));
    // From OEIS A002117.
    assert_eq!(api(&server, "/eval?q=zeta(3)&digits=20")["value"], "1.2020569031595942853");
}

#[test]
fn the_join_page_gives_a_command_that_attaches_and_the_client_to_run_it() {
    let project = Project::new();
    let server = project.serve();
    let join = api(&server, "/join");
    let command = join["command"].as_str().unwrap();
    assert!(body(&server, "/join").contains(command));
    Client::empty().run(&Vec::from_iter(command.split(' ').skip(1))).ok();
    let client =
        server.get(&format!("/download/{}", join["downloads"][0]["name"].as_str().unwrap()));
    assert_eq!(
        client.content_length(),
        Some(program_path("ramanujan-client").metadata().unwrap().len())
    );

    let folder = project.dir().join("downloads");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join("client_1.0.deb"), "a package").unwrap();
    std::fs::write(folder.join(".notes"), "private").unwrap();
    assert_eq!(list(&api(&server, "/join")["downloads"]).len(), 1);
    assert_eq!(body(&server, "/download/client_1.0.deb"), "a package");
    // From sha256sum.
    assert!(
        body(&server, "/join")
            .contains("c0cd5ccfdb563a59366e33e73001b78fdb8cca5a6c48e2f90fffcde44b81f1f6")
    );
    let offered = [
        ("Windows NT 10.0; Win64; x64", "windows-x86_64-setup.exe"),
        ("X11; Linux x86_64", "linux-x86_64-static.tar.gz"),
        ("X11; Linux aarch64", "linux-aarch64-static.tar.gz"),
        ("Macintosh; Intel Mac OS X 10_15_7", "macos-arm64.tar.gz"),
    ];
    for ending in offered
        .map(|(_, ending)| ending)
        .iter()
        .chain(&["windows-x86_64.zip", "linux-x86_64.tar.gz"])
    {
        std::fs::write(folder.join(format!("ramanujan-client-1.0-{ending}")), "a client").unwrap();
    }
    let join_as = |system: &str| {
        let request = server.http().get(format!("{}/join", server.url));
        request
            .header("user-agent", format!("Mozilla/5.0 ({system})"))
            .send()
            .unwrap()
            .text()
            .unwrap()
    };
    for (system, ending) in offered {
        assert!(
            join_as(system).contains(&format!(
                "href=\"/download/ramanujan-client-1.0-{ending}\" download>Download for"
            )),
            "{system}"
        );
    }
    assert!(!join_as("Linux; Android 14").contains("Download for"));
    for name in [".notes", "..%2Fproject.db"] {
        assert_eq!(server.get(&format!("/download/{name}")).status(), 404, "{name}");
    }
}
