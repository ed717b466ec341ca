//! The client's own page, in a real browser.

use std::os::unix::fs::PermissionsExt;

use ramanujan_tests::{Browser, Client, Process, wait_for, wait_until};

use crate::project::project_with_a_relation;
use crate::status_when;

fn open(client: &Client) -> (Process, String) {
    let running = client.spawn(&["open", "--no-browser"]);
    let url = wait_for("the address", || {
        Some(running.stdout().strip_suffix('\n')?.rsplit(' ').next()?.to_owned())
    });
    (running, url)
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
    browser.click("#save");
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
