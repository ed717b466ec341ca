//! What visitors do, in Chromium.

use ramanujan_tests::{Browser, ENTER, Project, wait_until};

use crate::library::{Library, PAGES_WITHOUT_DATA, RELATIONS};

/// The first digits of Catalan's constant, from OEIS A006752.
const CATALAN: &str = "0.915965594177219015054603514932384110774";
/// 3*pi - 2*ln(2) + 5/7.
const PASTED: &str = "8.7527693139352033822677516212078698021547936436905";
const DRAWING: &str = ".canvas svg";

fn view(browser: &Browser) -> [f64; 2] {
    let part =
        |name| browser.eval(&format!("document.querySelector('{DRAWING}').viewBox.baseVal.{name}"));
    ["x", "width"].map(|name| part(name).as_f64().unwrap())
}

fn explore_the_graph(browser: &Browser) {
    let whole = view(browser);
    browser.click("[data-zoom=in]");
    assert!(view(browser)[1] < whole[1]);
    browser.click("[data-zoom=fit]");
    browser.drag("a[href='/constants/catalan']", 80);
    assert!(view(browser)[0] < whole[0], "dragging to the right shows more on the left");
    assert_eq!(browser.eval("location.pathname"), "/graph", "a drag is no click");

    browser.open("/graph");
    assert_eq!(browser.count(".canvas .edge"), RELATIONS as u64);
    // The polynomial of the square root of 2 has order 2 and one constant.
    assert_eq!(browser.count(".canvas a:has([stroke-dasharray]):has(rect)"), 1);
    assert_eq!(browser.count(".canvas [stroke-dasharray]"), 1);
    assert_eq!(browser.count(".canvas circle.hollow"), 4, "G, e, pi and the square root of 2");
    browser.type_in("#around", "catalan");
    assert_eq!(browser.count(".canvas a.match"), 2, "the constant and its fraction");
    browser.click("a.match[href='/constants/catalan']");
    browser.reaches("/constants/catalan");
}

pub(crate) fn every_page_fits_a_phone(browser: &Browser, pages: &[impl AsRef<str>]) {
    browser.narrow(360);
    for page in pages.iter().map(AsRef::as_ref) {
        browser.open(page);
        assert_eq!(browser.count("h1"), 1, "{page}");
        assert_eq!(
            browser.eval("document.documentElement.scrollWidth <= innerWidth"),
            true,
            "{page}"
        );
        let foreign =
            "performance.getEntriesByType('resource').filter(r => !r.name.startsWith(origin))";
        assert_eq!(browser.eval(&format!("{foreign}.length")), 0, "{page}");
        assert_eq!(browser.complaints(), [""; 0], "{page}");
    }
}

#[test]
fn a_search_leads_to_a_constant_a_relation_and_the_graph_and_a_number_is_identified() {
    let library = Library::new();
    let browser = Browser::start(&library.server.url, true);
    browser.open("/");
    browser.type_in("#q", &format!("A006752{ENTER}"));
    browser.reaches("/constants/catalan");
    assert!(browser.text("#value").starts_with(CATALAN));
    browser.click("[data-copy=value]");
    wait_until("the button to answer", || browser.text("[data-copy=value]") == "Copied");

    browser.click("td a[href^='/relations/']");
    browser.reaches(&format!("/relations/{}", library.relation_on("catalan")));
    assert_eq!(browser.text("h1 math:last-of-type").replace('\u{2062}', ""), "=12G");
    let heights = "[...document.querySelector('h1 math:last-of-type mfrac').children]
        .map(part => part.getBoundingClientRect().top)";
    let heights = browser.eval(heights);
    assert!(heights[0].as_f64() < heights[1].as_f64(), "the fraction is typeset");
    let text = browser.text("main");
    for fact in ["Proved.", "Tester", "Confirmed by the validator", "@misc{", "sympy"] {
        assert!(text.contains(fact), "no {fact:?} in {text}");
    }

    browser.click("a[href^='/graph?around=']");
    browser.reaches("/graph?around=");
    explore_the_graph(&browser);

    browser.click("nav a[href='/identify']");
    browser.reaches("/identify");
    browser.type_in("#q", &format!("{PASTED}{ENTER}"));
    browser.reaches("/identify?q=");
    assert_eq!(browser.text("#answer-0"), "x = (21*pi - 14*ln2 + 5)/7");
    assert_eq!(browser.complaints(), [""; 0]);

    every_page_fits_a_phone(&browser, &library.pages());
}

#[test]
fn the_keyboard_alone_reaches_a_citation_without_javascript() {
    let library = Library::new();
    let browser = Browser::start(&library.server.url, false);
    browser.open("/");
    assert_eq!(browser.count("button[data-copy]:not([hidden])"), 0, "scripts are off");
    browser.tab_to("#q");
    browser.press(&format!("0.91596559{ENTER}"));
    browser.reaches("/search?q=");
    browser.tab_to("a[href='/constants/catalan']");
    browser.press(ENTER);
    browser.reaches("/constants/catalan");
    browser.tab_to("td a[href^='/relations/']");
    browser.press(ENTER);
    browser.reaches("/relations/");
    browser.tab_to("details:has(#snippet-3) summary");
    browser.press(ENTER);
    assert!(browser.text("details[open] pre").starts_with("@misc{"));

    browser.open("/graph");
    browser.tab_to("a.vertex[href='/constants/pi']");
    browser.press(ENTER);
    browser.reaches("/constants/pi");

    browser.open("/relations");
    browser.tab_to("input[name=constant]");
    browser.press(&format!("pi{ENTER}"));
    browser.reaches("/relations?constant=pi");
    assert_eq!(browser.count("tbody tr"), 1);
}

#[test]
fn a_project_with_nothing_in_it_has_every_page() {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    let server = project.serve();
    let browser = Browser::start(&server.url, true);
    every_page_fits_a_phone(&browser, &PAGES_WITHOUT_DATA);
    browser.open("/constants/pi");
    assert_eq!(browser.text("h1"), "Not found");
    assert_eq!(browser.complaints().len(), 1, "the console does report a failure");
}
