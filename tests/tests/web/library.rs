//! A small project whose relations a real client has found.

use ramanujan_tests::{Client, Project, Server};
use reqwest::Url;
use serde_json::Value;

/// It is 1/(2G), by the paper.
pub(crate) const CATALAN_FRACTION: &str = "C[-2n^4/(9n^4 - 3n^2 + 1)]";
/// The second is the first's tail, so they are related. Neither has a known closed form.
pub(crate) const LEAD: [&str; 2] = ["C[(n + 5)/(n^2 + 7)]", "C[(n + 6)/(n^2 + 2n + 8)]"];
/// Three closed forms, one lead, and the polynomial of the square root of 2.
pub(crate) const RELATIONS: usize = 5;

pub(crate) struct Library {
    pub client: Client,
    pub server: Server,
    pub project: Project,
}

impl Library {
    pub(crate) fn new() -> Self {
        Self::searched(Project::new(), "Tester")
    }

    pub(crate) fn searched(project: Project, volunteer: &str) -> Self {
        project.import("few", &[CATALAN_FRACTION, "C[1/n]", "C[n^2/(4n^2 - 1)]", LEAD[0], LEAD[1]]);
        project.ok(&["batch", "create", "--from", "few", "--from", "named"]);
        project.ok(&["batch", "create", "--from", "few", "--from", "few"]);
        project.ok(&["batch", "create", "--from", "sqrt2", "--order", "2"]);
        let server = project.serve();
        let client = Client::named(&server, volunteer);
        client.run(&["team", "create", volunteer]).ok();
        client.work();
        project.ok(&["batch", "wait"]);
        project.ok(&["relations", "prove"]);
        Self { client, server, project }
    }

    /// The id of the one relation on a constant, by the command line's export.
    pub(crate) fn relation_on(&self, key: &str) -> String {
        let mut relations = self.project.relations().into_iter();
        let relation = relations.find(|r| list(&r["constants"]).iter().any(|c| c == key));
        relation.expect(key)["id"].as_str().unwrap().to_owned()
    }

    /// One of each kind of page.
    pub(crate) fn pages(&self) -> Vec<String> {
        let mut pages = Vec::from(PAGES_WITHOUT_DATA.map(String::from));
        pages.extend(
            ["/constants/catalan", "/graph?around=catalan", "/volunteers/1", "/teams/1"]
                .map(String::from),
        );
        pages.push(asking("/search", CATALAN_FRACTION));
        pages.push(format!("/relations/{}", self.relation_on("catalan")));
        pages
    }
}

pub(crate) const PAGES_WITHOUT_DATA: [&str; 24] = [
    "/",
    "/search?q=zeta+of+nothing",
    "/constants",
    "/relations",
    "/leads",
    "/families",
    "/sporadic",
    "/parametric",
    "/fields",
    "/explorer",
    "/graph",
    "/identify",
    "/calculator?q=1/3",
    "/propose",
    "/status",
    "/volunteers",
    "/teams",
    "/hosts?sort=recent",
    "/account",
    "/join",
    "/about",
    "/news",
    "/privacy",
    "/api",
];

/// A path with `text` as its parameter `q`.
pub(crate) fn asking(path: &str, text: &str) -> String {
    let url = Url::parse_with_params("http://127.0.0.1", [("q", text)]).unwrap();
    format!("{path}?{}", url.query().unwrap())
}

#[track_caller]
pub(crate) fn body(server: &Server, path: &str) -> String {
    let reply = server.get(path);
    let (status, text) = (reply.status(), reply.text().unwrap());
    assert_eq!(status, 200, "{path}: {text}\n{}", server.stderr());
    text
}

/// The answer at a path under `/api/v1`.
#[track_caller]
pub(crate) fn api(server: &Server, path: &str) -> Value {
    serde_json::from_str(&body(server, &format!("/api/v1{path}"))).unwrap()
}

#[track_caller]
pub(crate) fn list(value: &Value) -> &[Value] {
    value.as_array().expect("a list")
}
