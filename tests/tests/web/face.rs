//! A project's own name, its news, its constants' lasting addresses, and moderation.

use ramanujan_tests::{Browser, Client, ENTER, Postgres, Project, Server, python, run};
use serde_json::{Value, json};

use crate::journeys::every_page_fits_a_phone;
use crate::library::{Library, api, asking, body, list};

const NAME: &str = "R&D <Euler_1>@home {50%";
const TITLE: &str = "Zoë's <b>first</b> & last";
const PROPOSAL: &str = "C[(n + 3)/(n^2 + 11)]";

fn named(project: Project) -> Project {
    let settings =
        format!("name = '{NAME}'\noperator = 'The <i>Group'\ncontact = 'admin@example.org'\n");
    project.write("project/project.toml", settings);
    project
}

/// The title of a feed, and the title and the content of each entry, as Python reads them.
fn feed(project: &Project, server: &Server, path: &str) -> Value {
    let script = "import json, sys, xml.etree.ElementTree as E; feed = E.parse(sys.argv[1]).getroot()
entries = [[it.findtext('{*}' + name) for name in ('title', 'content')] for it in feed.findall('{*}entry')]
print(json.dumps([feed.findtext('{*}title'), entries]))";
    let file = project.write("feed.xml", body(server, path));
    run(python().args(["-c", script, &file])).ok().json()
}

#[test]
fn the_projects_name_reaches_every_page_its_feed_and_a_citation_that_bibtex_and_latex_read() {
    let library = Library::searched(named(Project::new()), "Tester");
    let (project, server) = (&library.project, &library.server);
    let browser = Browser::start(&server.url, true);
    let relation = format!("/relations/{}", library.relation_on("catalan"));
    for page in ["/", "/privacy", "/nowhere", &relation] {
        browser.open(page);
        assert_eq!(browser.text(".brand"), NAME, "{page}");
        assert!(browser.eval("document.title").as_str().unwrap().ends_with(NAME), "{page}");
    }
    browser.click("footer a[href='/about#project']");
    browser.reaches("/about");
    assert_eq!(
        browser.text("#operator"),
        format!("{NAME} is run by The <i>Group. Contact: admin@example.org")
    );
    assert_eq!(browser.count("#operator a[href='mailto:admin@example.org']"), 1);
    assert_eq!(feed(project, server, "/feed.atom")[0], format!("{NAME}: new relations"));
    assert_eq!(api(server, "/project")["name"], NAME);

    let entries = [&relation[..], "/constants/catalan"].map(|page| {
        browser.open(page);
        let entry = "[...document.querySelectorAll('pre')].map(it => it.textContent).find(it => it.startsWith('@misc'))";
        browser.eval(entry).as_str().unwrap().to_owned()
    });
    let found = &api(server, &relation)["found_at"].as_str().unwrap()[..10].to_owned();
    assert!(entries[0].contains(found) && entries[0].contains("n^{4}"), "{}", entries[0]);
    project.write("library.bib", entries.join("\n"));
    let paper = r"\documentclass{article}\usepackage{url}\begin{document}
        \nocite{*}\bibliographystyle{plain}\bibliography{library}\end{document}";
    project.write("paper.tex", paper);
    for program in ["latex", "bibtex", "latex"] {
        let options = (program == "latex").then_some("-halt-on-error");
        run(std::process::Command::new(program)
            .args(options)
            .arg("paper")
            .current_dir(project.path("")))
        .ok();
    }
    let written = std::fs::read_to_string(project.path("paper.bbl")).unwrap();
    assert_eq!(written.matches(r"{R\&D \textless{}Euler\_1").count(), 2, "{written}");
}

#[test]
fn news_is_on_the_site_and_in_a_feed_until_it_is_removed() {
    for database in [None, Some(Postgres::shared().database())] {
        let project = Project::empty();
        let options = database.iter().flat_map(|url| ["--database", url]);
        project.ok(&Vec::from_iter(["init", "--empty"].into_iter().chain(options)));
        let server = project.serve();
        let file = project.write(
            "news.txt",
            "\u{feff}One <line>\r\nand  more.\r\n \r\n\r\nSee https://example.org/a?b&c.\r\n",
        );
        project.ok(&["news", "add", TITLE, "--file", &file]);
        project.ok(&["news", "add", "A mistake"]);
        project.ok(&["news", "remove", "2"]);
        project.run(&["news", "remove", "2"]).fails_with("there is no item 2");
        project.run(&["news", "add", " \t"]).fails_with("the title is blank");
        project
            .run(&["news", "add", &"é".repeat(81)])
            .fails_with("81 characters, and the limit is 80");
        assert_eq!(server.get("/news/2").status(), 404);

        let browser = Browser::start(&server.url, true);
        browser.open("/");
        browser.click("#news a");
        browser.reaches("/news/1");
        assert_eq!(browser.text("h1"), TITLE);
        assert_eq!(browser.text(".prose > p"), "One <line> and more.");
        assert_eq!(browser.count("p a[href='https://example.org/a?b&c']"), 1);
        let entries = &feed(&project, &server, "/news.atom")[1];
        assert_eq!((list(entries).len(), &entries[0][0]), (1, &json!(TITLE)));
        assert!(
            entries[0][1]
                .as_str()
                .unwrap()
                .starts_with("<p>One &lt;line&gt; and more.</p><p>See <a")
        );
        assert_eq!(api(&server, "/news")["news"], project.json(&["news", "list"])["news"]);
        assert_eq!(
            project.json(&["news", "add", &"w".repeat(80)])["id"],
            3,
            "no address is used twice"
        );
        every_page_fits_a_phone(&browser, &["/", "/news", "/news/3"]);
    }
}

/// The id is the first half of the BLAKE3 hash of the key.
#[test]
fn a_constant_has_one_address_in_all_projects_and_keeps_its_old_one() {
    let id = &blake3::hash(PROPOSAL.as_bytes()).to_hex()[..32];
    for (project, others) in [(Project::new(), ["C[1/(n + 11)]"]), (Project::new(), [PROPOSAL])] {
        project.import("own", &[others[0], PROPOSAL]);
        let (shown, server) = (project.json(&["constants", "show", id]), project.serve());
        assert_eq!((&shown["key"], &shown["permanent_id"]), (&json!(PROPOSAL), &json!(id)));
        for reference in [id, &shown["id"].to_string()] {
            assert_eq!(api(&server, &format!("/constants/{reference}"))["permanent_id"], id);
        }
        assert!(body(&server, "/constants?tag=own").contains(&format!("\"/constants/{id}\"")));
        assert_eq!(api(&server, &asking("/search", id))["constants"][0]["key"], PROPOSAL);
    }
}

#[test]
fn a_proposal_is_listed_once_it_is_accepted_and_can_be_renamed_and_untagged() {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    let server = project.serve();
    let browser = Browser::start(&server.url, true);
    let rows = |path: &str| {
        browser.open(path);
        browser.count("tbody tr")
    };
    browser.open("/propose");
    browser.type_in("#q", &format!("{PROPOSAL}{ENTER}"));
    ramanujan_tests::wait_until("the receipt", || browser.count(".notice.green") == 1);
    assert_eq!(
        [rows("/constants"), rows("/constants?sort=value"), rows("/constants?tag=proposed")],
        [0, 0, 1]
    );
    project.ok(&["constants", "accept", PROPOSAL]);
    assert_eq!(rows("/constants"), 1);

    project.ok(&["constants", "rename", "1", "rude word"]);
    project.ok(&["constants", "rename", "1", "Zoë's <number>", "--forget"]);
    project.ok(&["constants", "rename", "1", "fair"]);
    project.run(&["constants", "show", "rude word"]).exits(1);
    browser.open("/constants/Zo%C3%AB's%20%3Cnumber%3E");
    assert!(browser.text("header.heading").contains("fair"));
    project.run(&["constants", "rename", "1", "pi"]).fails_with("already means the constant pi");
    project.ok(&["constants", "untag", "fair", "accepted"]);
    project.run(&["constants", "untag", "fair", "accepted"]).fails_with("has no tag");
    assert_eq!(rows("/constants"), 0);

    // Its own tail gives it a relation.
    project.import("own", &["C[(n + 4)/(n^2 + 2n + 12)]"]);
    project.run(&["constants", "accept", "2"]).fails_with("is no proposal");
    project.run(&["constants", "rename", "2", "fair"]).fails_with("fair already means");
    project.ok(&["batch", "create", "--from", "own", "--from", "proposed"]);
    Client::named(&server, "Rude <name>").work();
    project.ok(&["batch", "wait"]);
    assert_eq!(rows("/constants"), 2);

    project.ok(&["volunteers", "hide", "1"]);
    let volunteer = &project.json(&["volunteers", "list"])["volunteers"][0];
    assert_eq!([&volunteer["name"], &volunteer["hidden_name"]], ["Volunteer 1", "Rude <name>"]);
    project.ok(&["volunteers", "erase", "1"]);
    assert_eq!(project.json(&["volunteers", "list"])["volunteers"], json!([]));
    assert!(project.json(&["hosts", "list"])["hosts"][0]["release"].is_null());
}
