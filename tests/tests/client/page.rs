//! The client's own page, in a real browser.

use std::os::unix::fs::PermissionsExt;

use ramanujan_tests::{Browser, Client, Process, Project, free_port, wait_for, wait_until};

use crate::mock::Mock;
use crate::project::project_with_a_relation;
use crate::status_when;

fn open(client: &Client) -> (Process, String) {
    let running = client.spawn(&["open", "--no-browser"]);
    let url = wait_for("the address", || {
        Some(running.stdout().strip_suffix('\n')?.rsplit(' ').next()?.to_owned())
    });
    (running, url)
}

/// Waits until the page has a text, and is in plain words.
#[track_caller]
fn shows(browser: &Browser, text: &str) {
    let shown =
        wait_for(text, || Some(browser.visible_text()?).filter(|shown| shown.contains(text)));
    for word in ["ramanujan-client", "--", "setting:", "os error", "_"] {
        assert!(!shown.contains(word), "{shown}");
    }
}

#[test]
fn one_form_leads_to_credit_and_a_typeset_find_and_the_page_controls_the_client() {
    let (project, client) = (project_with_a_relation(), Client::empty());
    let server = project.serve();
    let (mut running, url) = open(&client);
    let browser = Browser::start(&url, true);
    browser.open("");
    browser.type_in("[name=link]", "ftp://wrong");
    browser.type_in("[name=name]", "<b>Zoë</b>");
    browser.click("#join");
    wait_until("the refusal", || browser.count("#error") == 1);
    assert!(browser.text("#error").contains("not a project's link"));
    browser.eval("document.querySelector('[name=link]').value = ''");
    browser.type_in("[name=link]", &server.url);
    browser.complaints();
    browser.click("#join");
    wait_until("the find", || browser.count("#finds math") > 0);
    assert!(browser.text("#live").contains("Credit of <b>Zoë</b>"));
    assert_ne!(browser.text("#credit"), "0");

    browser.click("#pause");
    assert_eq!(
        status_when(&client, "the pause", |status| status["state"] == "paused")["version"],
        1
    );
    wait_until("the new button", || browser.count("#resume") == 1);
    browser.click("#resume");
    status_when(&client, "the end of the pause", |status| status["state"] != "paused");
    wait_until("the old button", || browser.count("#pause") == 1);
    browser.type_in("[name=cores]", "7");
    browser.type_in("[name=cpu_share]", "200");
    browser.click("#save");
    wait_until("the refusal", || browser.count("label:has([name=cpu_share]) + #error") == 1);
    assert_eq!(browser.text("#error"), "expected a percentage from 1 to 100");
    browser.complaints();
    browser.eval("document.activeElement.value = ''");
    browser.click("#save");
    wait_until("the confirmation", || browser.count("#save + #done") == 1);
    status_when(&client, "the new limit", |status| status["cores"] == 7);
    let settings = std::fs::read_to_string(client.dir().join("settings.toml")).unwrap();
    assert!(
        settings.contains("cores = 7\n") && settings.contains("# When to compute"),
        "{settings}"
    );
    assert_eq!(browser.complaints(), [""; 0]);

    browser.click("#account");
    wait_until("the account on the project's site", || browser.count("#erase") == 1);
    browser.open("");

    assert_eq!(client.json(&["open", "--no-browser"])["page"], url);
    browser.click("#quit");
    running.wait().ok();
    assert!(!client.dir().join("page.json").exists());
}

#[test]
fn no_other_site_or_user_can_drive_the_page() {
    let client = Client::empty();
    let (mut running, url) = open(&client);
    assert_eq!(
        client.dir().join("page.json").metadata().unwrap().permissions().mode() & 0o777,
        0o600
    );
    let (origin, _token) = url.trim_end_matches('/').rsplit_once('/').unwrap();
    assert!(origin.starts_with("http://127.0.0.1:"));
    let http = reqwest::blocking::Client::builder().no_proxy().build().unwrap();
    let pause = |url: &str| http.post(format!("{url}pause")).form(&[("", "")]);
    for request in [
        http.get(format!("{origin}/")),
        http.get(format!("{origin}/{:032}/live", 0)),
        http.get(&url).header("host", "rebound.example"),
        pause(&format!("{origin}/{:032}/", 0)).header("origin", origin),
        pause(&url).header("origin", "http://other.example"),
        pause(&url).header("origin", "null"),
        pause(&url),
    ] {
        assert_eq!(request.send().unwrap().status(), 403);
    }
    assert!(!client.dir().join("paused").exists());
    assert_eq!(pause(&url).header("origin", origin).send().unwrap().status(), 200);
    assert!(client.dir().join("paused").exists());

    let limits = http.post(format!("{url}limits")).header("origin", origin);
    let refused = limits.form(&[("cores", "2"), ("hours", "\"\nproxy = 'x")]).send().unwrap();
    assert_eq!(refused.status(), 400);
    assert!(!client.dir().join("settings.toml").exists());
    assert_eq!(client.json(&["stop"])["stopped"], true);
    running.wait().ok();
}

#[test]
fn the_page_links_a_computer_follows_a_rename_and_starts_anew_after_an_erasure() {
    let project = project_with_a_relation();
    let server = project.serve();
    let (first, second) = (Client::named(&server, "Ann Real"), Client::named(&server, "Laptop"));
    first.work();
    project.ok(&["batch", "wait"]);
    let (_running, url) = open(&second);
    let browser = Browser::start(&url, true);
    browser.open("");
    browser.click("#link summary");
    browser.type_in("[name=code]", &browser.text("#own-code"));
    browser.click("#take-code");
    wait_until("the refusal", || browser.count("label:has([name=code]) + #error") == 1);
    browser.eval("document.activeElement.value = ''");
    browser.type_in("[name=code]", first.run(&["link"]).ok().stdout.trim());
    browser.click("#take-code");
    shows(&browser, "Linked.");
    shows(&browser, "on 2 computers. This one has earned 0.");
    assert_ne!(browser.text("#credit"), "0");

    second.run(&["pause"]).ok();
    shows(&browser, "Resume");
    first.run(&["account", "rename", "Pen Name"]).ok();
    shows(&browser, "Credit of Pen Name");
    first.run(&["account", "erase", "--yes"]).ok();
    shows(&browser, "account has been erased");
    shows(&browser, "Start anew");
    assert!(!browser.text("body").contains("Pen Name") && browser.count(".problem") == 0);

    project.ok(&["batch", "create", "--from", "few", "--from", "few", "--digits", "80"]);
    browser.type_in("[name=name]", "A former volunteer");
    browser.click("#anew");
    wait_until("the refusal", || browser.count("label:has([name=name]) + #error") == 1);
    browser.eval("document.querySelector('[name=name]').value = ''");
    browser.type_in("[name=name]", "Phoenix");
    browser.click("#anew");
    shows(&browser, "Credit of Phoenix");
    status_when(&second, "new credit", |status| status["valid_results"] == 1);
}

#[test]
fn a_paused_client_learns_that_an_outage_is_over() {
    let project = Project::new();
    let mut server = project.serve();
    let client = Client::attached(&server);
    client.run(&["pause"]).ok();
    server.kill();
    let (_running, url) = open(&client);
    let browser = Browser::start(&url, true);
    browser.open("");
    shows(&browser, "Connection refused");
    server.restart();
    wait_until("the end of the outage", || browser.count(".problem") == 0);
    drop(browser);

    server.kill();
    std::fs::write(client.dir().join("refresh"), "").unwrap();
    status_when(&client, "another outage", |status| status["offline"] == true);
    server.restart();
    status_when(&client, "its end, with no page", |status| status["offline"] == false);
}

#[test]
fn the_first_form_takes_a_proxy() {
    let (bypassed, proxy, client) = (Mock::with(&[]), Mock::with(&[]), Client::empty());
    proxy.world().password = Some("Basic bWU6cEBzcw==");
    let (_running, url) = open(&client);
    let browser = Browser::start(&url, true);
    browser.open("");
    browser.type_in("[name=link]", &bypassed.url);
    browser.click("summary");
    browser.type_in("[name=proxy]", &format!("127.0.0.1:{}", free_port()));
    browser.click("#join");
    shows(&browser, "through the proxy http://127.0.0.1:");
    browser.eval("document.querySelector('[name=proxy]').value = ''");
    browser.type_in("[name=proxy]", &proxy.url);
    browser.click("#join");
    shows(&browser, "the proxy wants a name and a password");
    browser.eval("document.querySelector('[name=proxy]').value = ''");
    browser.type_in("[name=proxy]", &proxy.url.replace("://", "://me:p%40ss@"));
    browser.click("#join");
    shows(&browser, "This computer works for Mock");
    assert_eq!(bypassed.world().log, []);
}

#[test]
fn an_older_client_shows_the_news_and_the_recommended_release_and_works_on() {
    let (project, own) = (project_with_a_relation(), env!("CARGO_PKG_VERSION"));
    project.ok(&["news", "add", "<b>Records</b> & more"]);
    project.run(&["hosts", "recommend", "99.0.0", "--link", "javascript:x"]).fails_with("https://");
    project.ok(&["hosts", "recommend", "99.0.0", "--link", "https://example.org/get"]);
    let server = project.serve();
    let client = Client::attached(&server);
    let (_running, url) = open(&client);
    let browser = Browser::start(&url, true);
    browser.open("");
    shows(&browser, "The project recommends release 99.0.0");
    assert_eq!(browser.count("#upgrade a[href='https://example.org/get']"), 1);
    assert_eq!(
        browser.text(&format!("#news a[href='{}/news/1']", server.url)),
        "<b>Records</b> & more"
    );
    wait_until("the find", || browser.count("#finds math") > 0);
    assert_eq!(project.json(&["hosts", "list"])["hosts"][0]["release"], own);
    let metrics = server.get("/metrics").text().unwrap();
    assert!(metrics.contains(&format!("ramanujan_clients{{release=\"{own}\"}} 1\n")), "{metrics}");

    for (release, is_told) in [("99.0.0", true), (own, false), ("--none", false)] {
        project.ok(&["hosts", "recommend", release]);
        let status = client.run(&["status"]).ok().stdout;
        assert_eq!(status.contains(&format!("{}/join", server.url)), is_told, "{status}");
    }
}
