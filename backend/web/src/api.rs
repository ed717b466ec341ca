//! The routes of the API. One table gives both the router and the OpenAPI description.

use std::sync::{Arc, LazyLock};

use axum::handler::Handler;
use axum::routing::{MethodRouter, get, post};
use ramanujan_research::Format;
use schemars::generate::{SchemaGenerator, SchemaSettings};
use schemars::{JsonSchema, Schema};
use serde_json::{Value, json};

use crate::Site;
use crate::json::Reply;
use crate::pages::{
    about, boards, calculator, constant, constants, download, explorer, families, fields, graph,
    home, identify, join, news, parametric, proof, propose, records, relation, relations, search,
    sporadic, status, teams, volunteers,
};
use crate::visit::{Parameter, Visit};

const ABOUT: &str = "Everything on the site is also JSON. No key is needed. Lists reach 10,000 rows deep: \
    for more, filter them or download the whole library.";
const COMPUTING: &str = "It shares a limit of 20 computations at once and one every 5 seconds for each \
    address, and gets about 5 seconds.";
const PROPOSING: &str = "The body is a form whose field q holds the fraction. An address may add 10 a day, \
    and all together 200.";
const FAILING: &str =
    "400 for bad input, 404 for what the library lacks, 429 with Retry-After past a limit.";

/// A handler whose answer has the shape of `T`. `More` is what it takes beside the visit.
trait Answering<More, T> {}

impl<F: Fn(Visit) -> R, R: Future<Output = Reply<T>>, T> Answering<(), T> for F {}
impl<F: Fn(Visit, More) -> R, R: Future<Output = Reply<T>>, More, T> Answering<(More,), T> for F {}

pub(crate) struct Route {
    pub(crate) path: &'static str,
    pub(crate) handler: MethodRouter<Arc<Site>>,
    /// Whether it waits for an allowance of its own, and not for its turn among the pages.
    pub(crate) is_rationed: bool,
    method: &'static str,
    answer: fn(&mut SchemaGenerator) -> Schema,
    operation: Value,
}

fn route<H, Input, More, T>(path: &'static str, handler: H, name: &str, summary: &str) -> Route
where
    H: Handler<Input, Arc<Site>> + Answering<More, T>,
    Input: 'static,
    T: JsonSchema,
{
    let mut operation = json!({ "operationId": name, "summary": summary, "parameters": [] });
    let (method, path, handler) = match path.strip_prefix("POST ") {
        Some(path) => ("post", path, post(handler)),
        None => ("get", path, get(handler)),
    };
    if method == "get" && !path.contains('{') {
        operation["x-example"] = path.into();
    }
    let answer = SchemaGenerator::subschema_for::<T>;
    Route { path, handler, is_rationed: false, method, answer, operation }
}

impl Route {
    fn with(mut self, field: &str, value: impl Into<Value>) -> Self {
        self.operation[field] = value.into();
        self
    }

    fn example(self, address: &str) -> Self {
        self.with("x-example", address)
    }

    fn taking(mut self, parameters: impl IntoIterator<Item = Parameter>) -> Self {
        let known = self.operation["parameters"].as_array_mut();
        known.expect("it starts as a list").extend(parameters.into_iter().map(|one| json!(one)));
        self
    }

    fn text(self, name: &'static str, description: &'static str) -> Self {
        self.taking([Parameter::text(name, description)])
    }

    fn numbered(self, description: &'static str) -> Self {
        self.taking([Parameter::number("id", description, u32::MAX)])
    }

    fn paged(self) -> Self {
        self.taking(Parameter::paging())
    }

    fn ranked(self) -> Self {
        let about = "Which credit to rank by. The first is the default.";
        self.taking([Parameter::choice("sort", about, &boards::SORTS)]).paged()
    }

    fn rationed(self, how: &str) -> Self {
        Self { is_rationed: true, ..self.with("description", how) }
    }
}

#[rustfmt::skip]
pub(crate) fn routes() -> Vec<Route> {
    let highest = |name, about| Parameter::number(name, about, identify::MAX_DEGREE);
    let formats = Format::ALL.map(|format| (format.name(), "", ()));
    let form = json!({ "type": "object", "required": ["q"], "properties": { "q": { "type": "string" } } });
    let form = json!({ "required": true, "content": { "application/x-www-form-urlencoded": { "schema": form } } });
    let in_pieces = "Downloads are rationed for each address.";
    vec![
        route("/totals", home::api, "totals", "The size of the project"),
        route("/search", search::api, "search", "Look up a name, an OEIS number, leading digits, a definition or a relation's id")
            .text("q", "What to look for.").example("/search?q=A002117"),
        route("/constants", constants::api, "listConstants", "A page of the constants")
            .taking(constants::filters()).paged().example("/constants?kind=fraction&limit=5"),
        route("/constants/{id}", constant::api, "getConstant", "One constant, with its digits, class and searches")
            .text("id", "Its permanent id, its number in this project, its name or its definition.").example("/constants/pi"),
        route("/relations", relations::api, "listRelations", "A page of the relations")
            .taking(relations::filters(false)).paged().example("/relations?constant=pi&limit=5"),
        route("/relations/{id}", relation::api, "getRelation", "One relation, with its history and its notations")
            .text("id", "Its permanent id."),
        route("/relations/{id}/certificate", proof::certificate, "getCertificate", "The certificate of a relation that is proved or reduced, for ramanujan verify")
            .text("id", "Its permanent id."),
        route("/graph", graph::api, "graph", "The part of the hypergraph that the site draws")
            .text("around", "A constant, for its neighbourhood in place of the overview.").example("/graph?around=catalan"),
        route("/status", status::api, "status", "Batches, throughput and queues"),
        route("/volunteers", volunteers::list_api, "listVolunteers", "A page of the volunteers, most credit first").ranked(),
        route("/volunteers/{id}", volunteers::api, "getVolunteer", "One volunteer, with a page of finds")
            .numbered("The volunteer's number.").paged(),
        route("/teams", teams::list_api, "listTeams", "A page of the teams, most credit first").ranked(),
        route("/teams/{id}", teams::api, "getTeam", "One team, with a page of its members").numbered("The team's number.").ranked(),
        route("/hosts", boards::host_list_api, "listHosts", "A page of the hosts, most credit first").ranked(),
        route("/families", families::list_api, "listFamilies", "The families that are sieved: all the admins', and a page of the explorer's").paged(),
        route("/families/{id}", families::api, "getFamily", "One family, with its 500 smallest hits and then its other sporadic ones")
            .numbered("The number of the family's batch."),
        route("/sporadic", sporadic::api, "listSporadicHits", "A page of the hits that nothing accounts for, the highest delta first").paged(),
        route("/parametric", parametric::list_api, "listParametricFamilies", "A page of the parametric families, the oldest first").paged(),
        route("/parametric/{id}", parametric::api, "getParametricFamily", "One parametric family, with a page of its members")
            .numbered("The family's number.").paged(),
        route("/explorer", explorer::api, "explorer", "The explorer's totals and backlogs, and a page of its searches").paged(),
        route("/records", records::api, "listRecords", "The best computed delta for each of up to 500 constants, beside the published results"),
        route("/fields", fields::list_api, "listFields", "The matrix fields that are surveyed: all the admins', and a page of the explorer's").paged(),
        route("/fields/{id}", fields::api, "getField", "One field: its surveys, what each has searched completely, and their best directions")
            .numbered("The number of any survey's batch in the field.").paged(),
        route("/news", news::api, "listNews", "A page of the project's news, the newest first").paged(),
        route("/project", about::api, "project", "The project's name, who runs it, and how to reach them"),
        route("/join", join::api, "join", "How to attach a client"),
        route("/identify", identify::api, "identify", "Look for a closed form").rationed(COMPUTING)
            .text("q", "Digits or an expression. Semicolons separate several.")
            .text("with", "The only constants to try, separated by commas.")
            .taking([highest("degree", "The highest degree."), highest("order", "The highest order.")])
            .example("/identify?q=1.7182818284590452353602874713526624977572"),
        route("/check", identify::check_api, "check", "Test an equation").rationed(COMPUTING)
            .text("q", "The equation.").example("/check?q=zeta(2)%3Dpi%5E2/6"),
        route("/eval", calculator::api, "eval", "The digits of an expression").rationed(COMPUTING)
            .text("q", "The expression.").example("/eval?q=zeta(3)&digits=50")
            .taking([Parameter::number("digits", "How many. The default is 100.", calculator::MAX_DIGITS)]),
        route("POST /proposals", propose::api, "propose", "Propose a continued fraction").rationed(PROPOSING).with("requestBody", form),
        route("/export", download::relations, "exportRelations", "Every edge of the hypergraph, or a whole filtered list, as a file")
            .taking([Parameter::choice("format", "The first is the default.", &formats)])
            .taking([Parameter::choice("fractions", "Whether each fraction is its C-transform, which is the default, or a GCF with integer polynomials.", &download::NOTATIONS)])
            .taking(relations::filters(true)).rationed(in_pieces).example("/export?format=json"),
        route("/export/constants", download::constants, "exportConstants", "Every constant, or a whole filtered list, as a file")
            .taking(constants::filters()).rationed(in_pieces),
    ]
}

pub(crate) static DESCRIPTION: LazyLock<Value> = LazyLock::new(|| {
    let mut settings = SchemaSettings::draft2020_12().for_serialize();
    settings.definitions_path = "/components/schemas".into();
    let (mut schemas, mut paths) = (settings.into_generator(), json!({}));
    let response = |about, schema| json!({ "description": about, "content": { "application/json": { "schema": schema } } });
    let failure = json!({ "type": "object", "required": ["error"], "properties": { "error": { "type": "string" } } });
    for Route { path, method, answer, mut operation, .. } in routes() {
        let answer = response("The answer.", json!(answer(&mut schemas)));
        operation["responses"] =
            json!({ "200": answer, "default": { "$ref": "#/components/responses/Error" } });
        paths[path][method] = operation;
    }
    paths["/export"]["get"]["responses"]["200"]["content"]["*/*"] =
        json!({ "schema": { "type": "string" } });
    json!({
        "openapi": "3.1.0",
        "info": { "title": "Ramanujan@home", "version": "1", "description": ABOUT },
        "servers": [{ "url": "/api/v1" }],
        "paths": paths,
        "components": { "schemas": schemas.definitions(), "responses": { "Error": response(FAILING, failure) } },
    })
});
