//! What people type stays text.

use quick_xml::Reader;
use quick_xml::events::Event;
use ramanujan_tests::{Browser, Project};

use crate::library::{LEAD, Library, api, asking, body};

const MARKUP: &str = "\"'><u id=planted>&lt;]]>-->";

/// The names of a well-formed document's elements.
fn elements(xml: &str) -> Vec<String> {
    let (mut reader, mut names) = (Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().expect(xml) {
            Event::Start(tag) | Event::Empty(tag) => {
                assert!(tag.attributes().all(|attribute| attribute.is_ok()), "{xml}");
                names.push(String::from_utf8_lossy(tag.name().as_ref()).into_owned());
            }
            Event::Eof => return names,
            _ => {}
        }
    }
}

#[test]
fn markup_in_names_notes_and_queries_stays_text() {
    let project = Project::new();
    project.ok(&["constants", "add", LEAD[0], "--name", MARKUP]);
    project.ok(&["batch", "create", "--from", "pi", "--from", "e", "--name", MARKUP]);
    let library = Library::searched(project, MARKUP);
    let (server, id) = (&library.server, library.relation_on(LEAD[0]));
    let reference = format!("{MARKUP} https://example.org/{MARKUP}");
    library.project.ok(&["relations", "annotate", &id, "--reference", &reference]);
    let constant = &api(server, &asking("/search", MARKUP))["constants"][0];
    assert_eq!(constant["name"], MARKUP);

    let browser = Browser::start(&server.url, true);
    let echo = format!("{MARKUP}!");
    for page in [
        "/",
        "/status",
        "/volunteers",
        "/volunteers/1",
        "/constants?sort=newest",
        &format!("/constants/{}", constant["id"]),
        &format!("/relations/{id}"),
        &asking("/search", &echo),
        &asking("/identify", &echo),
        &asking("/calculator", &echo),
        &asking("/propose", &echo),
        &asking("/constants", &echo).replace("?q=", "?tag="),
        &asking("/graph", &echo).replace("?q=", "?around="),
    ] {
        browser.open(page);
        assert_eq!(browser.count("u, #planted"), 0, "{page}");
        let shown =
            "document.body.textContent + [...document.querySelectorAll('input')].map(i => i.value)";
        assert!(browser.eval(shown).as_str().unwrap().contains(MARKUP), "{page}");
        let reply = server.get(page);
        let policy = reply.headers()["content-security-policy"].to_str().unwrap();
        assert!(policy.starts_with("default-src 'none'") && !policy.contains("unsafe"), "{page}");
    }

    for (file, element) in [
        ("/feed.atom", "entry"),
        ("/graph.svg", "circle"),
        ("/api/v1/export?format=graphml", "node"),
    ] {
        let names = elements(&body(server, file));
        assert!(names.contains(&element.to_owned()) && !names.contains(&"u".to_owned()), "{file}");
    }
    assert!(body(server, "/feed.atom").contains("&lt;u id=planted&gt;&amp;lt;"));
    for format in ["csv", "latex", "pari", "sympy"] {
        assert!(!body(server, &format!("/api/v1/export?format={format}")).contains("planted"));
    }
    let home = server.http().get(&server.url).header("host", "a;b$(c)").send().unwrap();
    assert!(!home.text().unwrap().contains("a;b"), "a command to paste holds only a plain host");
}
